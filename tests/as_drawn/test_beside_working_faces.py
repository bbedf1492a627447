"""Working faces may touch. A face beside them that comes too near must still be found."""

import cadquery as cq
import pytest
from pytest import approx

import geomgen
from geomgen.joints import Fixed, Follower, Link, Slide, Stop
from geomgen.joints.laws import still
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Feature, Frame
from tests.as_drawn.rigs import along, assembled, block, made
from tests.examples import example_build

STROKE = 4.0


def in_a_slot(on_guide=(), on_blade=(), spring=None, cam=None):
    """A blade 1 by 2, from Z = 10 to 70, that slides ±2 in a slot which ends at Z = 60."""
    walls = block((-5, 5), (-3, 2), (0, 60)).cut(block((-0.55, 0.55), (0, 2), (0, 60)))
    blade = block((-0.5, 0.5), (0, 2), (10, 70))
    parts = {
        "guide": made(
            "guide",
            walls.fuse(*on_guide) if on_guide else walls,
            along("x", (-0.55, 2, 30), (0.55, 2, 30), tolerance=0.02),
        ),
        "blade": made(
            "blade",
            blade.fuse(*on_blade) if on_blade else blade,
            along("x", (-0.5, 2, 10), (0.5, 2, 10), tolerance=0.01),
        ),
    }

    def law(shaft):
        return shaft.direction().imag * (STROKE / 2)

    sliding = {
        "across": (1, 0, 0),
        "size": 1,
        "held": ("spring",),
        "law": still if cam else law,
        "powered": not cam,
    }
    joints = [Slide("run", "guide", "blade", (0, 1, 35), **sliding)]
    if spring:
        parts["spring"] = Part("spring", spring, "spring_wire", standard="Garter spring")
        joints.append(Fixed("groove", "guide", "spring", (4, 2.7, 64), held=("groove",)))
        joints.append(Stop("keeper", "blade", "spring", (0, 2, 65), (0, 1, 0)))
    if cam:
        thickness = along("y", (0, 8, 61), (0, cam.BoundingBox().ymin, 61), tolerance=1.0)
        parts["cam"] = made("cam", cam, thickness, frames=[Frame("profile", 0.02, Feature((0, 6, 65)))])
        joints.append(Fixed("seat", "guide", "cam", (4, 6, 61), held=("screws",)))
        joints.append(Follower("on_cam", "cam", "blade", (0, 5, 65), (0, 1, 0), end_play=0.01))
    rig = assembled([Link(name) for name in parts], joints, parts, None)
    assert geomgen.check(rig, min_gap=0.01).verdict == "clear"
    return geomgen.check_as_drawn(rig)


def check(found, names, room, fails):
    """That pair alone fails, and where its faces are `room` apart; or none does."""
    failing = {frozenset(pair.parts): pair.gap for pair in found.pairs if pair.worst_gap <= 0}
    assert failing == ({frozenset(names): approx(room, abs=0.01)} if fails else {})


def test_a_blade_may_run_out_through_the_mouth_of_its_slot():
    assert in_a_slot().verdict == "clear"


@pytest.mark.parametrize(("room", "fails"), [(0.1, True), (1.5, False)])
def test_a_head_that_comes_down_on_the_mouth_is_found(room, fails):
    """The middle of the travel is only set within ±0.1."""
    head = block((-3, 3), (0.5, 1.5), (60 + STROKE / 2 + room, 70))
    check(in_a_slot(on_blade=[head]), ("guide", "blade"), room, fails)


@pytest.mark.parametrize(("room", "fails"), [(0.1, True), (1.5, False)])
def test_the_closed_end_of_a_slot_is_no_mouth(room, fails):
    plug = block((-1, 1), (0, 1.5), (0, 10 - STROKE / 2 - room))
    check(in_a_slot(on_guide=[plug]), ("guide", "blade"), room, fails)


@pytest.mark.parametrize(("room", "fails"), [(0.1, True), (1.5, False)])
def test_a_butt_that_runs_up_to_the_garter_spring_is_found(room, fails):
    """The coil is Ø2, and lies on the blade at Z = 65. The butt adjoins the face that it lies on."""
    spring = cq.Solid.makeTorus(31.005, 1, (0, -28, 65))
    ledge = block((3, 5), (0, 4), (50, 63.998))
    butt = block((-0.5, 0.5), (2, 5), (65 - 1 - STROKE / 2 - room - 3, 65 - 1 - STROKE / 2 - room))
    found = in_a_slot([ledge], [butt], spring)
    check(found, ("blade", "spring"), room, fails)


@pytest.mark.xdist_group("knitting-cam")
@pytest.mark.parametrize("cam", ["raising_cam", "stitch_cam"])
def test_the_shank_beside_a_butt_is_searched_against_the_cam_that_drives_it(cam):
    """It passes the cam's inner face by cam_clearance, right up to the edge on which the butt bears."""
    outcome = example_build("knitting-cam")[1]
    pair = outcome.as_drawn.pair("needle_1", cam)
    assert pair.gap == approx(outcome.calculation.design.inputs.cam_clearance, abs=0.005)
    assert pair.worst_gap < pair.gap - 0.1


@pytest.mark.parametrize(("room", "fails"), [(0.7, True), (2.5, False)])
def test_a_shank_that_may_rub_on_the_cam_under_its_butt_is_found(room, fails):
    """The butt stands on the cam's profile at Z = 65. Its inner face is `room` ±1 before the shank."""
    butt = block((-0.5, 0.5), (2, 7), (65, 68))
    ledge = block((3, 5), (0, 8), (50, 61))
    found = in_a_slot([ledge], [butt], cam=block((-5, 5), (2 + room, 8), (61, 65)))
    check(found, ("blade", "cam"), room, fails)
