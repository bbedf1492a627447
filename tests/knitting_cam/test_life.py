"""Blows, life and the search back from a required life."""

import math

import numpy as np
import pytest

import geomgen
from geomgen.design_file import design_text
from geomgen.mechanisms.knitting_cam.duty import Duty
from geomgen.mechanisms.knitting_cam.fatigue import life
from tests.refusals import check_refused

ROWS = {
    "welt_rows": 100,
    "leg_rows": 200,
    "foot_rows": 50,
    "heel_rows": 30,
    "toe_rows": 40,
    "reinforcement_rows": 5,
    "ranging_rows": 3,
    "ravel_rows": 2,
}
FATIGUE = {"stress_factor": 20, "fatigue_strength": 400, "fatigue_cycles": 2e6, "fatigue_slope": 4}

# Blows a sock for ROWS, worked from the method's table.
RAISING = 2 * 100 + 200 + 50 + 2 * 10
STITCH = 133 + 182 + 56 + 2 * 10
STITCH_1308 = 133 + 182 + 34 + 2 * 10


def calculate(**inputs):
    return geomgen.calculate(geomgen.new("knitting-cam", **inputs))


@pytest.mark.parametrize(
    ("running", "raising", "stitch"),
    [
        ({"surface_speed": 1.2}, 1, 1),
        ({"surface_speed": 1.2, "limiter_gap": 0.05}, 1, 2),  # the limiter, without rebound
        ({"surface_speed": 1.5, "limiter_gap": 2}, 1, 2),  # rebound, without the limiter
        ({"surface_speed": 2.0, "limiter_gap": 0.1}, 2, 3),
    ],
)
def test_blows_per_sock_of_the_three_needles(running, raising, stitch):
    found = calculate(**ROWS, **running).results
    assert found["blows_0_1305"] == pytest.approx(raising * RAISING + stitch * STITCH + 140 + 70)
    assert found["blows_0_1306"] == pytest.approx(raising * RAISING + stitch * STITCH + 280 + 140)
    assert found["blows_0_1308"] == pytest.approx(raising * RAISING + stitch * STITCH_1308)


def test_each_zone_rebounds_at_its_own_speed():
    calculation = calculate(**ROWS, welt_speed=1.5, heel_speed=0.6, limiter_gap=2)
    assert calculation.results["blows_per_sock"] == pytest.approx(RAISING + STITCH + 133 + 420)
    assert [note for note in calculation.notes if "rebound" in note] == [
        "Butts rebound from the stitch cam in the welt: those blows count twice."
    ]


def test_life_worked_from_the_reference_forces():
    calculation = calculate(**ROWS, **FATIGUE, needle_type="0-1305", minutes_per_sock=4, required_life=500)
    raising, stitch = RAISING + 140, STITCH + 70
    blows = raising + stitch
    stress = 20 / (0.6 * 1.8) * ((14.725**4 * raising + 17.394**4 * stitch) / blows) ** 0.25
    cycles = blows * 60 * 500 / 4
    found = calculation.results
    assert found["equivalent_stress"] == pytest.approx(stress, rel=1e-4)
    assert found["required_cycles"] == pytest.approx(cycles)
    assert found["fatigue_limit"] == pytest.approx(400 * (2e6 / cycles) ** 0.25)
    assert found["needle_life"] == pytest.approx(2e6 * (400 / stress) ** 4 / blows * 4 / 60, rel=2e-4)
    spectrum = calculation.tables()[0]
    assert sum(row[spectrum.columns.index("cycles")] for row in spectrum.rows) == pytest.approx(cycles)
    assert sum(row[spectrum.columns.index("damage, %")] for row in spectrum.rows) == pytest.approx(100)


def test_the_life_takes_the_limiter_blow_at_its_safe_bound():
    """At 1.3 m/s on 45° there is no rebound, and the drag takes 2·Δ·F₀/m from the square of the speed."""
    found = calculate(surface_speed=1.3, stitch_angle=45, limiter_gap=0.01, limiter_stiffness=5e5)
    arrival = math.sqrt(1.3**2 - 2 * 1e-5 * 6.4 / 6e-4)
    squeeze = max(np.roots([5e5 / 2, 6.4, -6e-4 * arrival**2 / 2]))  # the spring and the drag take the energy
    spectrum = found.tables()[0]
    forces = [row[spectrum.columns.index("force, N")] for row in spectrum.rows if row[1] == "limiting"]
    assert forces == pytest.approx([5e5 * squeeze] * 2)
    assert forces[0] > 1.15 * found.results["limiter_force"]


def test_entered_blow_counts_replace_those_of_the_jacquard_sock():
    usual = calculate(**ROWS)
    assert usual.results["blow_counts"] == "three-system jacquard"
    assert any("jacquard sock on a three-system" in note for note in usual.notes)

    names = [f"{zone}_{cam}_blows" for zone in ("body", "welt", "heel") for cam in ("raising", "stitch")]
    plain = calculate(**ROWS, **dict(zip(names, (1, 2, 3, 4, 5, 0), strict=True)))
    assert plain.results["blows_per_sock"] == pytest.approx(3 * 260 + 7 * 100 + 5 * 70)
    assert plain.results["blow_counts"] == "given"
    assert not any("jacquard" in note for note in plain.notes)

    partly = calculate(**ROWS, welt_stitch_blows=1, surface_speed=1.5, limiter_gap=2).results
    assert partly["blows_per_sock"] == pytest.approx(RAISING + 2 * (STITCH - 133 + 100) + 420)  # with rebound
    assert partly["blow_counts"] == "partly given"


@pytest.mark.parametrize(("reliability", "deviations"), [(0.5, 0), (0.9, 1.28155), (0.99, 2.32635)])
def test_without_rebound_the_stiffest_needles_fail_first(reliability, deviations):
    found = calculate(surface_speed=0.5, drag_spread=0.15, reliability=reliability).results
    stiff = calculate(surface_speed=0.5, drag_force=6.4 * (1 + 0.15 * deviations)).results
    assert found["reliable_life"] == pytest.approx(stiff["needle_life"], rel=1e-3)


def test_with_rebound_the_reliable_life_is_that_of_a_random_batch_of_needles():
    """Needles just under the mean drag rebound, and fail before many stiffer ones."""
    design = geomgen.new("knitting-cam", surface_speed=1.33, drag_spread=0.05)
    drags = np.random.default_rng(3).normal(6.4, 0.32, 3000)
    lives = np.array([life(design.inputs, Duty.of(design.inputs), drag=drag) for drag in drags.tolist()])
    reliable = geomgen.calculate(design).results["reliable_life"]
    assert np.mean(lives >= reliable) == pytest.approx(0.9, abs=0.015)
    assert reliable < 0.9 * calculate(surface_speed=1.33, drag_force=6.4 + 1.28 * 0.32).results["needle_life"]


def test_with_no_spread_all_needles_last_alike():
    found = calculate(drag_spread=0).results
    assert found["reliable_life"] == pytest.approx(found["needle_life"])


def test_a_search_can_be_for_the_reliable_life():
    mean = calculate(solve_for="cam-angles", required_life=1500)
    assert mean.results["life_met"] and mean.results["reliable_life"] < 1500
    assert any("90 % of needles last" in note for note in mean.notes)
    reliable = calculate(solve_for="cam-angles", required_life=1500, life_basis="reliability").results
    assert reliable["reliable_life"] == pytest.approx(1500)
    assert reliable["design_stitch_angle"] < mean.results["design_stitch_angle"] - 2


def test_rpm_sets_the_speed_and_the_time_of_a_sock():
    found = calculate(**ROWS, cylinder_diameter=100, cylinder_rpm=260, welt_rpm=200, heel_rpm=70).results
    assert found["design_speed"] == pytest.approx(math.pi * 0.1 * 260 / 60)
    assert found["sock_time"] == pytest.approx(260 / 260 + 100 / 200 + 70 / 70)


def life_texts(calculation):
    """Everything that shows a life, by the text that goes with it."""
    figures = (
        "needle_life",
        "reliable_life",
        "life_met",
        "highest_speed",
        "steepest_stitch_angle",
        "equivalent_stress",
    )
    return [
        *(entry.description for entry in calculation.details if entry.name in figures),
        *(table.title for table in calculation.tables()),
        *(plot.title for plot in calculation.plots() if plot.y_label in ("Life, h", "Hook stress, MPa")),
        *(note for note in calculation.notes if "lasts" in note),
    ]


@pytest.mark.parametrize("missing", FATIGUE)
def test_any_missing_fatigue_datum_marks_every_life(missing):
    calculation = calculate(**FATIGUE | {missing: None})
    texts = life_texts(calculation)
    assert len(texts) == 13
    assert all("placeholder" in text for text in texts)
    assert calculation.results["fatigue_data"] == "placeholder"
    assert calculation.results["fatigue_placeholders"] == 1
    assert [name for name in FATIGUE if name in calculation.notes[0]] == [missing]


def test_given_fatigue_data_is_not_marked():
    calculation = calculate(**FATIGUE)
    assert calculation.results["fatigue_data"] == "given"
    assert not any("placeholder" in text.lower() for text in [*life_texts(calculation), *calculation.notes])


def test_placeholders_stay_marked_in_a_saved_design(tmp_path):
    saved = tmp_path / "design.toml"
    saved.write_text(design_text(geomgen.new("knitting-cam")), encoding="utf-8")
    assert geomgen.calculate(geomgen.load(saved)).results["fatigue_data"] == "placeholder"


@pytest.mark.parametrize(
    ("solve_for", "solved"),
    [
        ("cam-angles", {"raising_angle", "stitch_angle"}),
        ("raising-angle", {"raising_angle"}),
        ("stitch-angle", {"stitch_angle"}),
        ("speed", {"surface_speed"}),
    ],
)
def test_a_solved_design_just_gives_the_required_life(solve_for, solved):
    found = calculate(solve_for=solve_for, required_life=1500).results
    entered = {"surface_speed": 1.2, "raising_angle": 38, "stitch_angle": 47.5}
    answer = {name: found[f"design_{name.removeprefix('surface_')}"] for name in entered}
    assert {name for name in entered if answer[name] != entered[name]} == solved
    assert found["life_met"]
    assert calculate(**answer).results["needle_life"] == pytest.approx(1500, rel=1e-8)
    for name in solved:
        assert calculate(**answer | {name: 1.001 * answer[name]}).results["needle_life"] < 1500


def test_the_limits_are_reported_without_solving():
    found = calculate().results
    fast = calculate(surface_speed=found["highest_speed"])
    steep = calculate(
        raising_angle=found["steepest_raising_angle"], stitch_angle=found["steepest_stitch_angle"]
    )
    assert [fast.results["needle_life"], steep.results["needle_life"]] == pytest.approx([1000, 1000])
    slopes = [math.tan(math.radians(found[f"steepest_{cam}_angle"])) for cam in ("raising", "stitch")]
    assert slopes[0] / slopes[1] == pytest.approx(math.tan(math.radians(38)) / math.tan(math.radians(47.5)))


def test_a_search_stops_short_of_the_jump_at_rebound():
    calculation = calculate(solve_for="speed", required_life=700)
    assert calculation.results["design_speed"] == pytest.approx(1.338, abs=5e-4)
    assert not calculation.results["stitch_rebounds"]
    assert calculation.results["needle_life"] > 700
    assert any("onset of rebound" in note for note in calculation.notes)


def test_a_search_stops_at_the_angle_limit():
    calculation = calculate(solve_for="cam-angles", required_life=1, angle_limit=52)
    assert [calculation.results[f"design_{cam}_angle"] for cam in ("raising", "stitch")] == [52, 52]
    assert any("stopped at angle_limit" in note for note in calculation.notes)


@pytest.mark.parametrize("solve_for", ["cam-angles", "stitch-angle", "speed"])
def test_a_life_out_of_reach_is_refused_only_when_solving(solve_for):
    hopeless = {"required_life": 1e6, "stress_factor": 100}
    assert calculate(**hopeless).results["highest_speed"] is None
    solving = hopeless | {"solve_for": solve_for}
    check_refused("knitting-cam", solving, "required_life", r"out of reach.*placeholder")
