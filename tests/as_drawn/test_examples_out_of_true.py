"""Parts of the examples, put out of true within their sheets, pushed home and measured by the kernel.

The limits are written here as the sheets and ISO 286 give them. Nothing is shared with the analysis.
"""

import math

import cadquery as cq
import numpy as np
import pytest

from tests.as_drawn.rigs import block
from tests.examples import example_build

X, Y, Z = np.eye(3)
RANDOM_CORNERS = 4


def moved(vector):
    return cq.Location(tuple(vector))


def tilted(origin, axis, slope):
    return (
        moved(origin) * cq.Location((0, 0, 0), tuple(axis), math.degrees(math.atan(slope))) * moved(-origin)
    )


def face_toward(solid, way, beside=None):
    """The largest flat face that looks that way, or the one that is nearest to another shape."""
    flats = [each for each in solid.Faces() if each.geomType() == "PLANE"]
    looking = [each for each in flats if np.dot(each.normalAt().toTuple(), way) > 0.999]
    return min(looking, key=beside.distance) if beside else max(looking, key=cq.Face.Area)


def home(moving, fixed, way):
    """The move along `way` that brings two nearly parallel faces to touch."""
    return moved(way * (moving.moved(moved(-way)).distance(fixed) - 1))


def least_gaps(gap, limits):
    """At the worst of some random corners, and after each error has been reversed where that closes it."""

    def at(senses):
        return gap({name: sense * limit for (name, limit), sense in zip(limits.items(), senses, strict=True)})

    corners = np.random.default_rng(0).choice([-1, 1], (RANDOM_CORNERS, len(limits)))
    found = [at(each) for each in corners]
    senses, least = corners[np.argmin(found)], min(found)
    for flip in np.tile(1 - 2 * np.eye(len(limits)), (2, 1)):
        if (flipped := at(senses * flip)) < least:
            senses, least = senses * flip, flipped
    return min(found), least


def check(pair, random, closed, share):
    """No gap is below the worst, and the closing corner takes up this share of what the contributors name."""
    named = sum(each.effect for each in pair.contributors if each.part)
    assert pair.worst_gap <= min(closed, random)
    assert pair.gap - closed >= share * named


def joint(assembly, name):
    return next(each for each in assembly.joints if each.name == name)


def point_at(assembly, instance, point, angle):
    carried = assembly.location(assembly[instance], angle) * assembly[instance].location.inverse
    return np.array((carried * moved(point)).toTuple()[0])


# A link's slope on a Ø6 pin: the play, the frame of its bore, and the run-out of its bush.
IN_ITS_BUSH = (0.024 + 0.01 + 0.01) / 6


@pytest.mark.xdist_group("feed")
@pytest.mark.parametrize(
    ("front", "back", "pin", "washer", "slope", "flatness"),
    [
        ("advance_link", "advance_rod", "pin_3", "pin_3_front_washer", 2 * IN_ITS_BUSH, 0.02 + 0.05),
        ("lift_rod", "lift_rocker", "pin_9", "pin_9_back_washer", IN_ITS_BUSH, 0.1 + 0.02),
    ],
)
def test_a_rod_of_the_feed_and_its_neighbour_on_one_pin(front, back, pin, washer, slope, flatness):
    """The thinnest washer is pinched between them, they lean on the pin, and each has a high spot."""
    outcome = example_build("feed")[1]
    assembly, pair = outcome.assembly, outcome.as_drawn.pair(front, back)
    centre = point_at(assembly, pin, joint(assembly, pin).origin, pair.angle)
    ring = face_toward(assembly.posed(washer, pair.angle), -Y)
    near = face_toward(assembly.posed(front, pair.angle), Y, beside=ring)
    far = face_toward(assembly.posed(back, pair.angle), -Y, beside=ring)
    ring = ring.moved(moved(Y * (far.Center().y - 0.45 - ring.Center().y)))

    def gap(toward):
        leaning = near.moved(tilted(centre, math.cos(toward) * X + math.sin(toward) * Z, slope))
        return leaning.moved(moved(flatness * Y) * home(leaning, ring, Y)).distance(far)

    round_the_pin = np.radians(np.arange(0, 360, 30))
    at_random = np.random.default_rng(0).uniform(0, math.tau, RANDOM_CORNERS)
    check(pair, min(map(gap, at_random)), min(map(gap, round_the_pin)), share=0.65)


@pytest.mark.xdist_group("feed")
def test_the_two_rods_of_the_feed_stay_far_apart():
    """Each may float 2.5 on its sheave. A pair that is not listed keeps 0.25."""
    outcome = example_build("feed")[1]
    assembly = outcome.assembly
    assert not [each for each in outcome.as_drawn.pairs if {*each.parts} == {"advance_rod", "lift_rod"}]
    for angle in (0, 190):
        rods = [assembly.posed(name, angle) for name in ("advance_rod", "lift_rod")]
        assert rods[0].moved(moved(-2.5 * Y)).distance(rods[1].moved(moved(2.5 * Y))) > 0.25


@pytest.mark.xdist_group("dwell-linkage")
def test_the_thickest_guide_needle_enters_the_narrowest_slit():
    assembly = example_build("dwell-linkage")[1].assembly
    needle, bar = assembly["guide_needle_1"].solid, assembly["guide_bar"].solid
    walls = cq.Compound.makeCompound(
        each for each in bar.Faces() if each.geomType() == "PLANE" and abs(each.normalAt().z) > 0.999
    )
    for way in (Z, -Z):  # each side of each part is 0.01 proud
        assert face_toward(needle, way).moved(moved(0.02 * way)).distance(walls) > 0.025


@pytest.mark.xdist_group("dwell-linkage")
def test_guide_needles_that_lean_in_their_slits():
    """The widest slit and the thinnest needle leave 0.14 over the root's 5, which the solder may keep."""
    outcome = example_build("dwell-linkage")[1]
    names = "guide_needle_4", "guide_needle_5"
    assembly, pair = outcome.assembly, outcome.as_drawn.pair(*names)
    root = assembly[names[0]].part.solid.BoundingBox().xmin + 2.5
    blades = {
        name: face_toward(assembly[name].part.solid, Z).thicken(-0.23).moved(moved(-0.01 * Z))
        for name in names
    }

    def gap(errors):
        placed = []
        for name in names:
            at_floor, at_mouth = errors[f"{name} at the floor"], errors[f"{name} at the mouth"]
            lift = errors[f"{name}'s slit"] + (at_floor + at_mouth) / 2
            lean = tilted(root * X, -Y, (at_mouth - at_floor) / 5)
            placed.append(blades[name].moved(assembly[name].location * moved(lift * Z) * lean))
        return placed[0].distance(placed[1])

    limits = {f"{name} at the {end}": 0.07 for name in names for end in ("floor", "mouth")}
    limits |= {f"{name}'s slit": 0.1 for name in names}
    check(pair, *least_gaps(gap, limits), share=0.8)


@pytest.mark.xdist_group("shuttle-drive")
def test_the_shuttle_shaft_keeps_end_play_over_the_bridge():
    """The carriage is pinned askew, with the feeler on the side where it stands off. Then the shaft turns."""
    outcome = example_build("shuttle-drive")[1]
    assembly = outcome.assembly
    [stack] = [
        each for each in outcome.as_drawn.stacks if each.check == "end play" and "carriage" in each.parts
    ]
    [feeler] = [each for each in assembly.settings if each.joint == "carriage_hub"]
    hub, spot = joint(assembly, "carriage_hub"), np.array(feeler.gauge.start)
    centre = np.array(hub.origin)
    flange = face_toward(assembly["shuttle_front_bush"].solid, Z)
    end = face_toward(assembly["carriage"].solid, -Z, beside=flange)
    blade = block((-0.01, 0.01), (-0.01, 0.01), (-5, 5)).moved(moved(spot))

    def play(errors):
        boss = end.moved(tilted(centre, Y, errors["carriage"] / hub.width))
        seat = flange.moved(tilted(centre, Y, errors["bush"] / joint(assembly, "shuttle_front").width))
        read = boss.intersect(blade).Center().z - seat.intersect(blade).Center().z
        pinned = boss.moved(moved(Z * (feeler.value + errors["feeler"] - read)))
        half_a_turn = moved(centre) * cq.Location((0, 0, 0), (0, 0, 1), 180) * moved(-centre)
        return min(pinned.distance(seat), pinned.moved(half_a_turn).distance(seat))

    limits = {"feeler": 0.05, "carriage": 0.043 + 0.01 + 0.01, "bush": 0.01 + 0.01}  # 8 H7/f7, and frames
    found = min(least_gaps(play, limits))
    assert 0 < stack.least <= found < stack.nominal - 0.05


@pytest.mark.xdist_group("knitting-cam")
@pytest.mark.parametrize(
    ("cam", "holder"), [("raising_cam", "raising_block"), ("stitch_cam", "stitch_slide")]
)
def test_a_cam_and_the_cylinder(cam, holder):
    """Each curved face is ±0.01, so each seat may be 0.02 out at its top and at its bottom."""
    outcome = example_build("knitting-cam")[1]
    assembly, pair = outcome.assembly, outcome.as_drawn.pair(cam, "cylinder_sector")
    curved = [each for each in assembly[cam].solid.Faces() if each.geomType() == "CYLINDER"]
    inner = min(curved, key=lambda each: max(math.hypot(*one.toTuple()[:2]) for one in each.Vertices()))
    cylinder = assembly.posed("cylinder_sector", pair.angle)
    middle = np.array(cylinder.Center().toTuple()) * (1, 1, 0)
    inward = -middle / np.linalg.norm(middle)
    lands = cq.Compound.makeCompound(each for each in cylinder.Faces() if each.geomType() == "CYLINDER")

    def leaning(low, high, at_low, at_high):
        return moved(at_low * inward) * tilted(
            middle + low * Z, np.cross(Z, inward), (at_high - at_low) / (high - low)
        )

    def gap(errors):
        place = moved(inward * (errors["clock"] + errors["run-out"] + errors["the two faces"]))
        place *= tilted(middle, np.cross(Z, inward), math.radians(errors["lean"]))
        for name in (holder, cam):
            box = assembly[name].solid.BoundingBox()
            place *= leaning(box.zmin, box.zmax, errors[f"{name}, bottom"], errors[f"{name}, top"])
        return inner.moved(place).distance(lands)

    limits = {"clock": 0.01, "run-out": 0.015, "the two faces": 0.02, "lean": 0.015}
    limits |= {f"{name}, {end}": 0.02 for name in (holder, cam) for end in ("bottom", "top")}
    check(pair, *least_gaps(gap, limits), share=0.55)
