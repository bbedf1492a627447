"""Whether parts go together, and what settings and ranges do, on cases that can be worked by hand."""

import pytest
from pytest import approx

import geomgen
from geomgen.solids.dimensions import Diameter
from geomgen.solids.hardware import dowel, screw
from geomgen.solids.settings import Gauge, Range, Reading, Setting
from tests.as_drawn import rigs

INCH = 25.4


def shigley(d):
    """Example 1–3 of Shigley's Mechanical Engineering Design (Budynas and Nisbett), in inches."""
    sizes = [
        (INCH * size, INCH * limit)
        for size, limit in [(1.75, 0.003), (0.75, 0.001), (0.12, 0.005), (d, 0.001)]
    ]
    found = geomgen.check_as_drawn(rigs.sleeves_on_a_bolt(sizes[0], sizes[1:]))
    [stack] = found.stacks
    return found.verdict, [value / INCH for value in (stack.least, stack.nominal, stack.most)]


def test_a_textbook_stack_gives_its_published_answer():
    assert shigley(0.875) == ("collision", approx([-0.005, 0.005, 0.015], abs=1e-5))
    assert shigley(0.867) == ("clear", approx([0.003, 0.013, 0.023], abs=1e-5))


def pattern(holes, fastener, seat):
    stacks = geomgen.check_as_drawn(rigs.plates(holes, fastener, seat)).stacks
    [stack] = [each for each in stacks if each.check != "reach"]
    assert stack.check == "pattern"
    return stack


def test_two_dowels_will_not_go_in_unless_their_holes_are_reamed_together():
    def holes(together):
        return [(Diameter(4, (0, 0, z), fit="H7", count=2, together=together), 0.02) for z in (-3, 3)]

    assert pattern(holes(""), dowel(4, 10), -5).least == approx(-0.04)
    matched = geomgen.check_as_drawn(rigs.plates(holes("the other"), dowel(4, 10), -5))
    assert (matched.verdict, matched.stacks) == ("clear", [])


@pytest.mark.parametrize(("tolerance", "least"), [(None, 0.45 - 0.3), (0.25, 0.45 - 0.5)])
def test_screws_need_play_for_both_pitches(tolerance, least):
    """An M4 screw has 0.45 mm of play in a hole of 4.5 ±0.05, and 32 mm is ±0.15 in general."""
    holes = Diameter(3.3, (0, 0, -3), thread="M4", count=2), Diameter(4.5, (0, 0, 3), count=2)
    assert pattern([(hole, tolerance) for hole in holes], screw("M4", 10), 6).least == approx(least)


def blade_gap(**details):
    return geomgen.check_as_drawn(rigs.blade(**details)).pair("guide", "blade")


def test_a_gauge_takes_out_the_sizes_between_its_faces():
    gauge = Gauge("blade", "guide", (14.7, 0, 41), (15, 0, 41), (1, 0, 0))
    feeler = Setting("clamp", "place", 0.3, 0.02, "Set the blade with a feeler gauge.", (1, 0, 0), gauge)
    unset, gauged = blade_gap(), blade_gap(settings=[feeler])
    assert {"length 15", "place on bar, as assembled"} <= {each.what for each in unset.contributors}
    assert not unset.passes and gauged.passes
    effects = {each.what: each.effect for each in gauged.contributors}
    assert effects["setting 0.3 ±0.02"] == approx(0.02) and "length 15" not in effects


def test_a_gauge_that_is_read_under_load_does_not_count_the_play_twice():
    """Pushed home, the blade can only move away from where it was set. The form of its guide still counts."""

    def nearest(loaded):
        gauge = Gauge(
            "blade", "guide", (14.7, 0, 41), (15, 0, 41), (1, 0, 0), pushed="together", loaded=loaded
        )
        pair = blade_gap(settings=[Setting("clamp", "place", 0.3, 0.02, "Set the blade.", (1, 0, 0), gauge)])
        return {each.what: each.effect for each in pair.contributors}

    free, pushed = nearest(False), nearest(True)
    play = sum(effect for what, effect in free.items() if what.startswith("play at"))
    unsure = "play and form while setting 0.3 ±0.02"
    assert play > 0.01 and free[unsure] - pushed.get(unsure, 0) == approx(play, abs=0.005)


def test_a_stroke_has_its_own_tolerance_and_nothing_else():
    ends = [Reading("bar", (0, 0, 40), (0, 0, 1), angle, weight) for angle, weight in ((90, 1), (270, -1))]
    stroke = Setting("run", "stroke", 6, 0.2, "Set the stroke.")
    found = geomgen.check_as_drawn(
        rigs.blade(settings=[stroke], ranges=[Range("stroke", 6, "mm", ends, least=5.9)])
    )
    [lift] = found.ranges
    assert (lift.least, lift.most) == approx((6 - 0.2 * 1.05, 6 + 0.2 * 1.05), abs=1e-3)
    assert any("stroke may be 5.790 to 6.210 mm" in each for each in found.shortfalls)


def test_a_phase_counts_by_the_speed():
    """At mid stroke the bar moves 3 mm for each radian, and its place is set within ±0.1."""
    height = Range("height", 0, "mm", [Reading("bar", (0, 0, 40), (0, 0, 1), 0)])
    phase = Setting("run", "phase", 0, 2, "Time it.")
    [found] = geomgen.check_as_drawn(rigs.blade(settings=[phase], ranges=[height])).ranges
    effects = {each.what: each.effect for each in found.contributors}
    assert effects["setting 0° ±2°"] == approx(3 * 2 / 57.296, abs=1e-3)
    assert effects["middle of run, as assembled"] == approx(0.1)


def test_a_setting_of_nothing_leaves_the_analysis_incomplete_and_says_why(monkeypatch):
    monkeypatch.delenv("GEOMGEN_DEBUG", raising=False)
    found = geomgen.check_as_drawn(rigs.blade(settings=[Setting("clamb", "place", 0, 0.1, "Set it.")]))
    assert found.verdict == "incomplete" and "'clamb'" in found.notes[0]


@pytest.mark.parametrize("rig", [rigs.Arm(bridge=8.4), rigs.FourBar(post=68.5 + 49.5j)])
def test_tolerances_twelve_times_as_wide_fail_and_none_leave_the_solids(rig):
    assembly = rig.assembly()
    none, drawn, wide = (geomgen.check_as_drawn(assembly, tolerance_scale=scale) for scale in (0, 1, 12))
    assert (none.verdict, drawn.verdict, wide.verdict) == ("clear", "clear", "collision")
    assert all(pair.worst_gap > 0.9 * pair.gap - 0.02 for pair in none.pairs)
