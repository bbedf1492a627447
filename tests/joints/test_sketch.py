"""Planar sketches: the dyads and the continuation against each other, closed forms and pylinkage."""

import math

import numpy as np
import pytest
from scipy.optimize import fsolve

from geomgen.joints import JointError, OpenLoopError, Sketch, solve
from geomgen.joints.continuation import Continuation
from geomgen.kinematics.plane import Plane
from tests.joints.linkages import ANGLES, TRIAD, circles_meet, drawn, flat, skeleton, triad

TURNS = np.radians(ANGLES)
WATT = {"A": 0j, "B": 12 + 0j, "C": 58 + 36j, "D": 60 + 0j, "P": 40 + 50j, "E": 40 + 110j}


def four_bar(points, **details):
    links = {"frame": "AD", "crank": "AB", "coupler": "BC", "rocker": "DC"}
    return drawn(points, links, **details)


def take_up():
    sketch = drawn(
        WATT, {"frame": "AD", "crank": "AB", "coupler": "BCP", "rocker": "DC", "rod": "PE", "bar": "E"}
    )
    sketch.slide("guide", "frame", "bar", "E", 90)
    return sketch


def quick_return():
    """A slide between two pins, whose guide misses its pivot, and a gear on the lever."""
    points = {"A": 0j, "B": 10 + 5j, "D": -40j, "G": 30 - 40j}
    sketch = drawn(points, {"frame": "ADG", "crank": "AB", "block": "B", "lever": "D", "pinion": "G"})
    sketch.slide("slot", "lever", "block", "B", 70)
    sketch.gear("teeth", "lever", "pinion", ("D", "G"), ratio=-2.5)
    return sketch


def fork():
    sketch = drawn({"A": 0j, "B": 3j, "D": -40 + 10j}, {"frame": "AD", "crank": "AB", "fork": "D"})
    sketch.follower("jaws", "fork", "crank", "B", flat=10)
    return sketch


def variable_rocker():
    """A law moves the rocker's pin along it."""
    sketch = drawn(WATT, {"frame": "AD", "crank": "AB", "coupler": "BC", "slider": "C", "rocker": "D"})
    sketch.slide("guide", "rocker", "slider", "C", 60, law=lambda shaft: (shaft * 2).direction().real * 3)
    return sketch


def inverted_slide():
    """The guide is on the moving link, and the block is the frame."""
    points = {"A": 0j, "B": 10j, "C": 45 + 5j, "S": 70 + 0j}
    sketch = drawn(points, {"frame": "A", "crank": "AB", "ram": "C", "rod": "BC"})
    sketch.slide("guide", "ram", "frame", "S", 170)
    return sketch


def three_on_one_pin():
    """The pin at C is in the link that is placed last."""
    points = WATT | {"F": 100 + 60j, "G": 105 + 10j}
    sketch = drawn(
        points, {"frame": "ADG", "crank": "AB", "coupler": "B", "rocker": "D", "link": "F", "arm": "GF"}
    )
    sketch.pin("C1", "coupler", "link", "C")
    sketch.pin("C2", "rocker", "link", "C")
    return sketch


@pytest.mark.parametrize(
    "make", [three_on_one_pin, take_up, quick_return, fork, variable_rocker, inverted_slide]
)
def test_dyads_and_continuation_agree_to_the_jerk(make):
    sketch = make()
    sketch.plane = Plane((0.6, 0.8, 0), (0, 0, 1), (5, 6, 7))
    closed, followed = solve(sketch), solve(sketch.skeleton())
    assert not isinstance(closed.solution, Continuation)
    for link in sketch.links:
        ours, theirs = (motion.at(ANGLES).point(link, (1, 2, 3)) for motion in (closed, followed))
        for first, second in zip(ours.terms, theirs.terms, strict=True):
            assert first == pytest.approx(second, abs=1e-6)


def test_a_six_bar_agrees_with_pylinkage():
    pylinkage = pytest.importorskip("pylinkage")
    ground = [pylinkage.Ground(*at) for at in ((0, 0), (60, 0), (40, 0), (40, 200))]
    crank = pylinkage.Crank(ground[0], 12, angular_velocity=math.radians(2))
    c = pylinkage.RRRDyad(crank.output, ground[1], abs(46 + 36j), abs(2 - 36j), x=58, y=36)
    p = pylinkage.RRRDyad(crank.output, c, abs(28 + 50j), abs(18 - 14j), x=40, y=50)
    e = pylinkage.RRPDyad(p, ground[2], ground[3], 60, x=40, y=110)
    steps = pylinkage.Linkage([*ground, crank, c, p, e]).step(iterations=180)
    ours = solve(take_up().skeleton()).at(ANGLES[1:]).point("bar", (40, 110, 0))
    assert flat(ours.value) == pytest.approx([complex(*step[-1]) for step in steps], abs=1e-7)


def test_a_six_bar_that_is_not_made_of_dyads():
    """Against MINPACK on the six distances that hold the plate."""
    links = {"frame": "AFG", "crank": "AB", "rod": "BC", "plate": "CDE", "upper": "FD", "lower": "GE"}
    state = solve(drawn(TRIAD, links)).at(ANGLES)
    assert solve(skeleton(triad())).at(ANGLES).value("F").d3 == pytest.approx(state.value("F").d3)
    guess = np.array([TRIAD[name] for name in "CDE"]).view(float)
    for turn, pose in zip(TURNS, state.pose("plate").value, strict=True):

        def strain(unknown, turn=turn):
            at = TRIAD | dict(zip("CDE", unknown.view(complex), strict=True)) | {"B": 8j * np.exp(1j * turn)}
            return [
                abs(at[a] - at[b]) - abs(TRIAD[a] - TRIAD[b]) for a, b in ("BC", "FD", "GE", "CD", "DE", "EC")
            ]

        guess = fsolve(strain, guess, xtol=1e-12, full_output=True)[0]
        assert (pose @ (75, 45, 0, 1))[:2] == pytest.approx(guess[2:4], abs=1e-7)


def test_a_drawn_parallelogram_does_not_turn_over():
    motion = solve(four_bar({"A": 0j, "B": 7 + 19j, "C": 57 + 19j, "D": 50 + 0j}))
    assert abs(motion.law("D")(ANGLES)) == pytest.approx(ANGLES, abs=1e-5)
    assert len(motion.change_points) == 2


def dimensioned(rocker, branch=1):
    sketch = Sketch(layers={"back": (0, 4), "front": (4.5, 8.5)}, drive="A")
    sketch.link("frame", {"A": 0, "D": 60})
    sketch.link("crank", {"A": 0, "B": 12}, "back")
    sketch.link("coupler", {"B": 0, "C": 58}, "front")
    sketch.link("rocker", {"D": 0, "C": rocker}, "back")
    sketch.link("shaft")
    sketch.pin("A", "frame", "crank", law=lambda shaft: shaft + math.radians(40))
    sketch.pin("B", "coupler", "crank")
    sketch.pin("C", "coupler", "rocker", branch=branch)
    sketch.pin("D", "frame", "shaft")
    sketch.fixed("hub", "rocker", "shaft", "D", angle=25)
    return sketch


@pytest.mark.parametrize("branch", [1, -1])
def test_a_dimensioned_sketch_is_put_together_on_its_branch(branch):
    sketch = dimensioned(36, branch)
    expected = circles_meet(12 * np.exp(1j * (TURNS + math.radians(40))), 58, 60, 36, branch)
    assert sketch.at(ANGLES)["C"].value == pytest.approx(expected)
    motion = solve(sketch)
    pin = motion.skeleton["C"]
    assert (pin.origin[2], pin.width) == (6.5, 4)
    assert motion.skeleton.link("coupler").frame @ (58, 0, 2, 1) == pytest.approx([*pin.origin, 1])
    assert flat(motion.at(ANGLES).point("rocker", pin.origin).value) == pytest.approx(expected)


def test_a_sketch_that_jams_names_the_angle_and_the_joint():
    limit = math.degrees(math.acos((12**2 + 60**2 - 70**2) / (2 * 12 * 60))) - 40
    for attempt, within in ((lambda: dimensioned(12).at(ANGLES), 2), (lambda: solve(dimensioned(12)), 1e-3)):
        with pytest.raises(OpenLoopError) as refusal:
            attempt()
        assert (refusal.value.joint, refusal.value.angle) == ("C", pytest.approx(limit, abs=within))


def test_a_sketch_names_what_it_lacks():
    with pytest.raises(JointError, match="needs a branch"):
        solve(dimensioned(36, branch=0))
    with pytest.raises(JointError, match="no point 'Q'"):
        dimensioned(36).pin("Q", "frame", "crank")
    with pytest.raises(JointError, match="no link 'rod'"):
        dimensioned(36).pin("B", "rod", "crank")


def test_a_geared_shaft_in_two_bearings_keeps_the_closed_form(monkeypatch):
    monkeypatch.delattr("geomgen.joints.solver.Continuation")
    sketch = Sketch(drive="input")
    sketch.link("frame", {"A": 0, "B": 30})
    sketch.link("wheel"), sketch.link("pinion")
    sketch.pin("input", "frame", "wheel", "A")
    sketch.pin("front", "frame", "pinion", "B"), sketch.pin("back", "frame", "pinion", "B")
    sketch.gear("teeth", "wheel", "pinion", ("A", "B"), ratio=-2)
    motion = solve(sketch)
    assert [motion.law(name)(np.array([50.0]))[0] for name in ("front", "back")] == pytest.approx(
        [-100, -100]
    )
