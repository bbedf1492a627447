"""Bearings in line, screws that reach their setting, and screws in blind holes, each worked by hand."""

import math

import cadquery as cq
import pytest
from pytest import approx

import geomgen
from geomgen.joints import Link, Pin, Skeleton, solve
from geomgen.solids.dimensions import Diameter
from geomgen.solids.hardware import screw
from geomgen.solids.layout import Layout
from geomgen.solids.settings import Range, Reading, Setting
from geomgen.standards.fits import modelled
from tests.as_drawn import rigs
from tests.as_drawn.rigs import along, bar, block, made, rod


def stack(assembly, check):
    return min(
        (each for each in geomgen.check_as_drawn(assembly).stacks if each.check == check),
        key=lambda each: each.least,
    )


def shaft_in_two_walls(rear_size, fit):
    """The walls are 10 thick and 20 apart. The front bore is Ø8."""
    walls = {"front": (8, (0, 10)), "rear": (rear_size, (30, 40))}
    frame, journals, bores, turned, joints = block((10, 14), (-10, 10), (0, 40)), [], [], [], []
    for name, (size, z) in walls.items():
        middle = (0, 0, sum(z) / 2)
        frame = frame.fuse(block((-10, 10), (-10, 10), z).cut(rod(modelled(size, "H7"), 0j, *z)))
        journals.append(rod(modelled(size, fit), 0j, *z))
        bores.append(Diameter(size, middle, fit="H7"))
        turned.append(Diameter(size, middle, fit=fit))
        joints.append(
            Pin(name, "frame", "shaft", middle, size=size, width=10, fits=("H7", fit), held=("cover",))
        )
    shaft = rod(6, 0j, 10, 30).fuse(*journals)
    parts = {"frame": made("frame", frame, *bores), "shaft": made("shaft", shaft, *turned)}
    return rigs.assembled([Link(name) for name in parts], joints, parts, "front")


def test_a_straight_shaft_in_one_bore_keeps_its_least_play():
    assert stack(shaft_in_two_walls(8, "g6"), "alignment").least == approx(0.005)


@pytest.mark.parametrize(("fit", "play", "verdict"), [("g6", 0.005, False), ("d7", 0.04, True)])
def test_two_sizes_bind_unless_their_play_covers_their_frames(fit, play, verdict):
    """Each end of a bore may be 0.005 out, and the two bores 0.02 out of line. The Ø9 journal is the datum.

    The line from the front bearing's outer end to the rear one's inner end passes the end between at a third.
    """
    found = stack(shaft_in_two_walls(9, fit), "alignment")
    worst = 0.005 * (2 / 3 + 1 + 1 / 3) + 0.02 / 3 + 0.005 * (2 / 3 + 1)
    assert (found.nominal, found.least) == approx((play, play - worst), abs=1e-4)
    assert found.passes == verdict


def covered(hole, depth=8.0, length=10, slot=0.0, across=False, **details):
    """A cover 4 thick, on one M4 screw that is 40 from the end of the base and 20 from the cover's.

    A `slot` reaches that far each way along X. With `across`, the screw is 7 from one side of each part.
    """
    drilled = rod(3.3, 40 + 0j, -depth, 0)
    side = [along("y", (40, -7, 0), (40, 0, 0))] * across
    base = made(
        "base",
        block((0, 70), (-7, 8), (-12, 0)).cut(drilled),
        Diameter(3.3, (40, 0, -2), thread="M4", depth=depth),
        along("x", (0, 0, 0), (40, 0, 0)),
        along("x", (0, 0, 0), (70, 0, 0)),
        along("z", (0, 0, 0), (0, 0, -12)),
        along("z", (0, 0, 0), (40, 0, -depth)),
        *side,
    )
    opening = bar(2 * slot, hole / 2, 0, 4).translate((40 - slot, 0, 0)) if slot else rod(hole, 40 + 0j, 0, 4)
    cover = made(
        "cover",
        block((20, 45), (-7, 4), (0, 4)).cut(opening),
        *([] if slot else [Diameter(hole, (40, 0, 2))]),
        *(along("x", (20, 0, 0), (x, 0, 0)) for x in {40 - slot, 40 + slot, 45}),
        *side,
    )
    layout = Layout(solve(Skeleton([Link("base")], [], ["base"])))
    layout.link(base)
    layout.fix(cover, cq.Location(), "base", "screws")
    layout.fasten("screw", screw("M4", length), [cq.Location((40, 0, 4))], ["base", "cover"])
    return layout.assembly(**details)


@pytest.mark.parametrize(("hole", "passes"), [(4.3, False), (4.8, True)])
def test_a_screwed_part_needs_play_to_reach_its_setting(hole, passes):
    """It is set from the nearest ends. 40 is ±0.15 and 20 is ±0.1, and the setting gives 0.02 back."""
    setting = Setting("cover", "place", 20, 0.02, "Set the cover from the base's end.", (1, 0, 0))
    found = stack(covered(hole, settings=[setting]), "reach")
    lean = 2 * (0.001 + 0.001)  # of the two faces, up to the middle of the cover
    assert found.least == approx((hole - 0.05 - 4) / 2 + 0.02 - 0.15 - 0.1 - lean, abs=1e-4)
    assert found.passes == passes


def test_a_screw_that_is_out_both_ways_needs_play_for_the_diagonal():
    """Along X it is 0.25 out and along Y 0.2, less 0.02 of each setting. Either alone would go in."""
    settings = [Setting("cover", "place", 0, 0.02, "Set the cover.", way) for way in ((1, 0, 0), (0, 1, 0))]
    settings.append(Setting("cover", "turn", 0, 0.01, "Square the cover."))
    turn = 40 * math.radians(0.01)
    found = stack(covered(4.6, across=True, settings=settings), "reach")
    lean = 2 * (0.001 + 0.001)
    assert found.least == approx((4.55 - 4) / 2 - math.hypot(0.23 + lean, 0.18 - turn + lean), abs=0.003)
    assert not found.passes


def test_a_slot_gives_reach_along_its_length():
    """Its screw is 40 ±0.15 along the base, and the slot's ends are ±0.1 from the end of the cover."""
    setting = Setting("cover", "place", 20, 0.02, "Set the cover from the base's end.", (1, 0, 0))
    short, long = (stack(covered(4.2, slot=slot, settings=[setting]), "reach") for slot in (0.1, 0.5))
    assert long.passes
    assert not short.passes and short.least <= 0.1 + (4.2 - 4) / 2 + 0.02 - 0.15 - 0.1


def test_a_screwed_part_with_no_setting_lies_anywhere_that_its_screw_allows():
    """The hole is at most Ø4.85, 20 ±0.1 from the end that is read, and the screw 40 ±0.15 along the base."""
    ends = [Reading("cover", (20, 0, 2), (1, 0, 0)), Reading("base", (0, 0, -6), (1, 0, 0), weight=-1)]
    [found] = geomgen.check_as_drawn(covered(4.8, ranges=[Range("end", 20, "mm", ends)])).ranges
    flatness = 0.05 + 0.05  # of the two ends
    assert found.most - 20 == approx(1.05 * ((4.85 - 4) / 2 + 0.1 + 0.15 + flatness), abs=0.005)


@pytest.mark.parametrize(("depth", "passes"), [(6.2, False), (7, True)])
def test_a_screw_must_not_bottom(depth, passes):
    """It stands 6 out of the cover. The depth is ±0.1, the cover ±0.05, and the screw ±0.29 (js15)."""
    found = stack(covered(4.5, depth), "screw depth")
    assert (found.nominal, found.least) == approx((depth - 6, depth - 6 - 0.44), abs=0.02)
    assert found.passes == passes


def test_a_shim_takes_the_place_of_the_seat_under_it():
    shim = Setting("cover", "place", 0, 0.01, "Shim the cover.", (0, 0, 1))
    height = Range("height", 0, "mm", [Reading("cover", (32.5, 0, 0), (0, 0, 1))])
    [found] = geomgen.check_as_drawn(covered(4.5, settings=[shim], ranges=[height])).ranges
    tilt = 0.001 + 0.001  # of the two faces, from the setting at X = 0
    assert found.most == approx(1.05 * (0.01 + 32.5 * tilt + 0.05), abs=0.005)
