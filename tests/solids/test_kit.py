import math
from itertools import combinations

import cadquery as cq
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from geomgen.dimensioning.parts import dimension_faults
from geomgen.errors import DesignError
from geomgen.joints import Fixed, Link, Skeleton, solve
from geomgen.solids import hardware, hubs, outlines, plates, shafts
from geomgen.solids.assembly import Contact
from geomgen.solids.layout import Layout
from geomgen.solids.placing import XY, XZ, YZ
from geomgen.solids.plates import bore
from geomgen.solids.shapes import box, face, machined, prism, rod
from geomgen.solids.springs import compression_spring
from geomgen.standards.springs import Spring

DISCS = st.tuples(st.integers(1, 12), st.tuples(st.integers(-9, 9), st.integers(-9, 9)))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(DISCS, min_size=1, max_size=5))
def test_a_hull_matches_shapely(discs):
    belt = face(outlines.hull(discs))
    expected = shapely.union_all([shapely.Point(at).buffer(d / 2, 256) for d, at in discs]).convex_hull
    assert belt.isValid()
    assert belt.Area() == pytest.approx(expected.area, rel=1e-4)


@pytest.mark.parametrize("order", [1, -1])
def test_corners_are_rounded_inside_and_out(order):
    corners = [(0, 0), (40, 0), (40, 10), (15, 10), (15, 30), (0, 30)][::order]
    assert face(outlines.polygon(corners, 3)).Area() == pytest.approx(700 - (5 - 1) * 9 * (1 - math.pi / 4))
    with pytest.raises(DesignError, match="no room"):
        outlines.polygon(corners, 6)


@pytest.mark.parametrize("outer", [1, -1])
@pytest.mark.parametrize("inner", [1, -1])
def test_a_hole_is_a_hole_whichever_way_the_outlines_run(outer, inner):
    outline = outlines.polygon([(0, 0), (9, 0), (9, 9), (0, 9)][::outer])
    hole = outlines.polygon([(1, 1), (3, 1), (3, 4)][::inner])
    for heights in ((0, 2), (5, 3)):
        solid = prism(face(outline, [hole]), heights)
        assert solid.isValid()
        assert solid.Volume() == pytest.approx(2 * (81 - 3))


def test_a_part_in_pieces_is_refused():
    with pytest.raises(DesignError, match=r"'bar' falls into 2 pieces\. Change width"):
        machined("bar", box((0, 9), (0, 1), (0, 1)), cut=[box((4, 5), (0, 1), (0, 1))], input="width")


@pytest.mark.parametrize("at", [(2, 1), (9, 0), (30, 0)], ids=["on another", "on the edge", "outside"])
def test_a_hole_out_of_place_is_refused(at):
    with pytest.raises(DesignError, match="'p'"):
        plates.plate("p", outlines.circle(20), 2, [bore(4), bore(4, at)])


@pytest.mark.parametrize(("plane", "tip"), [(XY, (4, 6, 7)), (XZ, (4, -7, 6)), (YZ, (7, 4, 6))])
def test_a_link_is_placed_between_two_points(plane, tip):
    for flip, height in ((False, 1), (True, -1)):
        location = plane.place((1, 2), 7 - height, toward=(4, 6), flip=flip)
        assert cq.Vertex.makeVertex(5, 0, 1).moved(location).toTuple() == pytest.approx(tip)


def test_a_waisted_link_has_its_shank_and_falls_back_to_a_belt():
    strap = plates.link("strap", [bore(20), bore(5, (60, 0))], 4, wall=3, shank=6)
    assert strap.solid.intersect(box((30, 31), (-20, 20), (0, 4))).Volume() == pytest.approx(6 * 4)
    short = plates.link("short", [bore(4), bore(4, (10, 0))], 1, wall=2, shank=4)
    assert short.solid.Volume() == pytest.approx(80 + 16 * math.pi - 2 * math.pi * 2.003**2)


def test_equal_bought_parts_are_one_part():
    assert hardware.screw("M3", 8) is hardware.screw("M3", 8.0)
    assert hardware.retaining_ring(5) is hardware.retaining_ring(6)
    assert hardware.screw("M2.5", 8).name == "screw_m2p5x8"


def test_a_layout_declares_the_contacts_of_fittings():
    hub = Fixed("hub", "collar", "pin", size=4, held=("set screw",))
    layout = Layout(solve(Skeleton([Link("pin"), Link("collar")], [hub], ["pin"])))
    layout.link(shafts.pin("pin", 4, 12))
    collar = hubs.with_set_screw(shafts.spacer("collar", 4, 12, 6, fits=("H7", "")), 4, 12, (0, 6))
    layout.link(collar, at=XY.place((0, 0), 1))
    assembly = layout.assembly()
    pairs = [("pin", "pin_ring"), ("collar", "collar_screw"), ("pin", "collar_screw"), ("collar", "pin")]
    assert list(assembly.contacts) == [Contact(*pair, "fixed") for pair in pairs]
    assert assembly["collar_screw"].solid.Center().z == pytest.approx(4)


def fitted_parts(size):
    arm = [bore(size / 2, (5 * size, 0))]
    return [
        hubs.lever("lever", size, arm, size / 2, hub_length=1.5 * size),
        hubs.lever("clamp_lever", size, arm, size / 2, hub_length=1.5 * size, clamp=True),
        hubs.lever("flat_lever", size, arm, size),
    ]


@pytest.fixture(scope="module")
def fitted():
    return {size: fitted_parts(size) for size in (4, 20)}


@pytest.mark.parametrize("size", [4, 20])
def test_hubs_and_their_screws_touch_without_overlap(fitted, size):
    shaft = rod(size, (0, 0, -5), (0, 0, 50))
    for item in fitted[size]:
        (screw,) = item.fittings
        held = screw.part.solid.moved(screw.location)
        for first, second in combinations([item.part.solid, shaft, held], 2):
            assert first.intersect(second).Volume() < 1e-6, item.part.name
        assert held.distance(shaft if screw.grips else item.part.solid) < 0.006


@pytest.mark.parametrize("size", [2, 6, 8, 50])
def test_a_pin_holds_its_ring_beyond_the_grip(size):
    item = shafts.pin("pin", size, 10)
    ring = item.fittings[0].part.solid.moved(item.fittings[0].location)
    assert item.part.solid.intersect(ring).Volume() < 1e-9
    assert 10 < ring.BoundingBox().zmin < 10.12  # in the middle of a groove of up to H13
    assert item.part.solid.intersect(ring.translate((0, 0, 0.2))).Volume() > 0


def test_a_groove_off_the_shaft_is_refused():
    for groove in (19.8, 25):
        with pytest.raises(DesignError, match="groove"):
            shafts.shaft("s", [shafts.ShaftSection(8, 20)], rings=[groove])


def test_declared_dimensions_measure_the_solids(fitted):
    sections = [shafts.ShaftSection(8, 20, "g6"), shafts.ShaftSection(12, 5), shafts.threaded("M6", 8)]
    parts = [
        *(item.part for items in fitted.values() for item in items),
        shafts.shaft("shaft", sections, rings=[2, 15]).part,
        shafts.pin("pin", 3, 6).part,
        shafts.spacer("bush", 8, 12, 10, fits=("H7", "p6"), flange=(16, 2)),
        plates.link("rod", [bore(20), bore(5, (60, 0))], 4, shank=6),
        plates.link("crank", [bore(8), bore(5, (30, 0)), plates.tapped("M4", (10, 20))], 4),
    ]
    for part in parts:
        assert dimension_faults(part) == []


@pytest.mark.parametrize("length", [10.3, 30])
def test_a_spring_has_its_wire_and_stays_in_its_envelope(length):
    part = compression_spring("spring", Spring(1, 16, 8, 30), length)
    # Each ground end tapers to half the wire over half a coil, so it loses an eighth of a coil.
    assert part.solid.Volume() == pytest.approx(math.pi / 4 * math.pi * 16 * 9.75, rel=0.002)
    points, envelope = part.triangles(0.005, 0.3).reshape(-1, 3), part.envelope
    inner, outer = sorted(
        {round(edge.radius(), 9) for edge in envelope.Edges() if edge.geomType() == "CIRCLE"}
    )
    radii = np.hypot(points[:, 0], points[:, 1])
    assert inner < radii.min() < 7.51 and 8.49 < radii.max() < outer
    assert (points[:, 2].min(), points[:, 2].max()) == pytest.approx((0, length), abs=1e-9)
    assert cq.Vertex.makeVertex(*points[len(points) // 3]).distance(part.solid.Shells()[0]) < 1e-6


def test_a_spring_cannot_be_shorter_than_solid():
    with pytest.raises(DesignError, match="solid"):
        compression_spring("spring", Spring(1, 16, 8, 30), 9.9)
