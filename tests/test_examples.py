"""Every example is built once, and everything that it writes is read back."""

import json
import re
import tomllib

import numpy as np
import pytest
from pytest import approx

import geomgen
from geomgen.dimensioning.parts import dimensioned
from tests.as_drawn.reading import check_contributors, check_fitted_sizes
from tests.examples import EXAMPLES, example_build
from tests.readback import check_assembly_step, check_build
from tests.release import facts
from tests.release.pins import assert_kept, released
from tests.sheets import check_sheets

NAMES = sorted(path.stem for path in EXAMPLES.glob("*.toml"))


@pytest.fixture(scope="module", params=[pytest.param(n, marks=pytest.mark.xdist_group(n)) for n in NAMES])
def built(request):
    return request.param, *example_build(request.param)


def test_the_verdict_is_proven(built):
    name, _, outcome = built
    faults = {
        pair.parts: pair.verdict for pair in outcome.clearance.pairs if pair.verdict in ("tight", "collision")
    }
    if name == "spreader-published":
        assert outcome.clearance.pair("needle_2", "spreader_2").verdict == "collision"
    else:
        assert not faults
    assert outcome.clearance.cycle == (0, 360)
    assert not outcome.clearance.unchecked
    assert not [pair for pair in outcome.clearance.pairs if pair.sampled_step]


def test_released_instances_and_files_keep_their_names(built):
    name = built[0]
    if f"output {name} assembly.step" not in released():
        pytest.skip("This example is newer than the release.")
    assert_kept(facts.example(*built), f"instance {name}", f"output {name}")


def test_solids_and_cutting_files(built):
    _, folder, outcome = built
    check_build(folder, outcome)
    check_assembly_step(folder / "worst.step", outcome.assembly, outcome.name, outcome.clearance.worst.angle)


def test_drawings(built):
    check_sheets(*built[1:])


def test_no_sheet_has_an_idle_datum_or_a_needless_thousandth(built):
    for part in (each for each in built[2].assembly.parts if not each.standard):
        sheet = dimensioned(part)
        named = {letter for frame in sheet.frames for letter in frame.datums}
        named |= set(re.findall(r"(?<=\w )A\b|\b[B-D]\b", " ".join(part.notes)))
        assert {each.letter for each in sheet.datums} <= named, part.name
        for length in (each.text for each in sheet.measures if each.kind == "length"):
            coarse = re.search(r"\.\d{3} ±(\d\.\d\d?)$", length)
            assert not coarse or float(coarse[1]) < 0.02, (part.name, length)


def test_fitted_sizes_are_modelled_within_their_limits(built):
    check_fitted_sizes(built[1])


def test_clearance_as_drawn_adds_up_from_what_the_sheets_print(built):
    _, folder, outcome = built
    assert outcome.as_drawn.verdict != "incomplete", outcome.as_drawn.notes
    for pair in json.loads((folder / "results.json").read_bytes())["as_drawn"]["pairs"]:
        effects = sum(each["effect"] for each in pair["contributors"])
        assert effects == approx(pair["gap"] - pair["worst_gap"], abs=1e-6), pair["parts"]
        assert pair["worst_gap"] <= pair["rss_gap"] <= pair["gap"], pair["parts"]
    check_contributors(folder, outcome)


def test_examples_are_clear_as_drawn(built):
    name, _, outcome = built
    if name == "spreader-published":
        assert outcome.as_drawn.verdict == "collision"
    else:
        assert (outcome.as_drawn.verdict, outcome.as_drawn.shortfalls) == ("clear", [])


def test_gears_cannot_bind_in_the_tightest_bearings(built):
    """Both shafts have 0.013 or more of play, which the teeth push back: 2·tan 20° of that is backlash."""
    name, _, outcome = built
    meshes = [each for each in outcome.as_drawn.ranges if each.name == "backlash"]
    assert len(meshes) == (name == "shuttle-drive")
    for mesh in meshes:
        [eased] = [-each.effect for each in mesh.contributors if each.effect < 0]
        overhang = 2  # the gears stand beyond their bearings, by less than half of either span
        assert 1 < eased / (2 * np.tan(np.radians(20)) * 2 * 0.013) < 1.25 * overhang
        assert mesh.least == approx(mesh.nominal - sum(each.effect for each in mesh.contributors), abs=2e-3)
        assert 0 < mesh.least < mesh.nominal < mesh.most


def test_results_and_the_resolved_design(built):
    _, folder, outcome = built
    results = json.loads((folder / "results.json").read_bytes())
    assert list(results) == [*outcome.calculation.as_dict(), "parts", "clearance", "as_drawn"]
    again = geomgen.load(folder / "design.toml")
    assert again == outcome.calculation.design
    assert geomgen.calculate(again).results == results["results"]
    count = len(outcome.assembly.instances)
    assert sum(part["quantity"] for part in results["parts"]) == count
    assert len(results["clearance"]["pairs"]) == count * (count - 1) // 2
    assert all((folder / name).exists() for name in ("bom.csv", "report.html", "solidworks"))


def test_the_exported_assembly_and_motion_give_the_same_verdicts(built):
    _, folder, outcome = built
    for entry in tomllib.loads((folder / "motion.toml").read_text("utf-8"))["motion"]:
        assert (entry["angle"][0], entry["angle"][-1]) == (0, 360) and np.diff(entry["angle"]).max() <= 1
    again = geomgen.check(folder / "assembly.step", motion=folder / "motion.toml")
    assert again.verdict == outcome.clearance.verdict
    found = {frozenset(pair.parts): pair for pair in again.pairs}
    springs = {one.name for one in outcome.assembly.instances if one.part.envelope is not None}
    for pair in outcome.clearance.pairs:
        read = found[frozenset(pair.parts)]
        assert read.verdict == pair.verdict, pair
        if None not in (pair.gap, read.gap) and not springs & set(pair.parts):  # a STEP file has the coils
            assert read.gap == approx(pair.gap, abs=0.01), pair
