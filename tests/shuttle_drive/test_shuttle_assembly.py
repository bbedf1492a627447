"""The shuttle drive's solids: they mesh, they move as calculated, and they are proven clear."""

import math
from dataclasses import replace

import cadquery as cq
import ezdxf
import numpy as np
import pytest
import shapely

import geomgen
from benchmarks.draws import near
from geomgen.dimensioning.parts import dimension_faults
from geomgen.export.flat import write_flat
from geomgen.kinematics.motion import moved
from geomgen.mechanisms.shuttle_drive.proportions import CLAMP_REACH
from geomgen.solids.assembly import matrix_of
from geomgen.solids.shapes import rod
from tests.assemblies import only
from tests.gears.outlines import off_involute
from tests.ratings.held import check_held

PLAY = math.degrees(0.05 / 10.5)  # the default pinion's backlash, flank to flank
PINION_AXIS = (180 + 31.5, 0, 0), (180 + 31.5, 0, 1)


def assembled(**inputs):
    return geomgen.assemble(geomgen.new("shuttle-drive", **inputs))


@pytest.fixture(scope="module")
def drive():
    return assembled()


@pytest.fixture(scope="module")
def clearance(drive):
    return geomgen.check(drive)


def outline_at(drive, name):
    """A function from the shaft angle to the instance's blank as a polygon."""
    wire = drive[name].part.blank.outerWire()
    lines = [shapely.LineString([p.toTuple()[:2] for p in e.positions(np.linspace(0, 1, 9))]) for e in wire]
    (polygon,) = shapely.polygonize(shapely.set_precision(lines, 1e-6)).geoms
    points = shapely.get_coordinates(polygon)

    def posed(angle):
        pose = matrix_of(drive.location(drive[name], angle))
        return shapely.Polygon(points @ pose[:2, :2].T + pose[:2, 3])

    return posed


def nudged(drive, name, other, degrees):
    """Two instances alone, one of them turned on about the shuttle shaft."""
    turn = cq.Location(PINION_AXIS[0]) * cq.Location((0, 0, 0), (0, 0, 1), degrees)
    location = turn * cq.Location(PINION_AXIS[0]).inverse * drive[name].location
    return only(drive, replace(drive[name], location=location), other)


def test_the_assembly_is_proven_clear(clearance):
    assert clearance.verdict == "clear"
    assert not [pair.parts for pair in clearance.pairs if pair.sampled_step]
    teeth = clearance.pair("sector", "pinion")
    assert teeth.gap_at_least > 0
    assert teeth.gap == pytest.approx(0.05 / 2 * math.cos(math.radians(20)), abs=0.003)


def test_teeth_stay_in_mesh_and_never_overlap(drive):
    sector, pinion = outline_at(drive, "sector"), outline_at(drive, "pinion")
    for angle in np.arange(0, 360, 2.5):
        ring, gear = sector(angle), pinion(angle)
        assert not ring.intersects(gear)
        for direction in (1, -1):
            within, past = (
                shapely.affinity.rotate(gear, direction * share * PLAY / 2, PINION_AXIS[0][:2])
                for share in (0.9, 1.1)
            )
            assert not ring.intersects(within)
            assert ring.intersects(past)


@pytest.mark.parametrize("direction", [1, -1])
def test_the_solids_overlap_when_the_pinion_is_nudged_past_the_backlash(drive, direction):
    gears = nudged(drive, "pinion", "sector", direction * PLAY)
    assert gears.posed("pinion", 40).intersect(gears.posed("sector", 40)).Volume() > 0.01


def test_the_sector_has_few_teeth_to_spare(drive):
    """At each end of the swing its last tooth is out of the pinion's reach or just entering it."""
    for angle, side in ((0, 1), (179.78, -1)):
        corners = shapely.get_coordinates(outline_at(drive, "sector")(angle)) - (180, 0)
        end = np.degrees(np.max(side * np.arctan2(corners[:, 1], corners[:, 0])))
        working = 20 - math.degrees(math.acos(42 * math.cos(math.radians(20)) / 41))
        assert 1 <= (end - working) / (360 / 84) <= 1.5


@pytest.mark.parametrize("direction", [1, -1])
def test_the_exported_shuttle_uses_its_whole_gap(drive, direction):
    """It touches both horns in the cycle, so the least turn either way drives it into one."""
    (pair,) = geomgen.check(nudged(drive, "shuttle", "carriage", direction * 0.1)).pairs
    assert pair.verdict == "collision"


def test_the_horns_leave_the_gap(drive):
    shuttle, carriage = drive["shuttle"].solid, drive["carriage"].solid  # on the heel's horn at angle 0
    volumes = [
        shuttle.rotate(*PINION_AXIS, lead).intersect(carriage).Volume() for lead in (-0.05, 2.95, 3.05)
    ]
    assert [volume > 1e-6 for volume in volumes] == [True, False, True]


def test_the_rod_joins_the_pins_and_the_carriage_swings(drive):
    angles = np.arange(0, 360.1, 0.5)

    def track(name, point):
        start = matrix_of(drive[name].location) @ (*point, 0, 1)
        return moved(drive.motion[name], [start[:3]], angles)[:, 0, :2] @ (1, 1j)

    assert abs(track("rod", (0, 0)) - track("crank", (14, 0))).max() < 0.002
    assert abs(track("rod", (177, 0)) - track("rocker", (32, 0))).max() < 0.002
    assert abs(track("rocker", (32, 0))[0]) == pytest.approx(191)
    turned = np.degrees(np.unwrap(np.angle(track("carriage", (10, 0)) - PINION_AXIS[0][0])))
    assert turned.max() - turned[0] == pytest.approx(207.620, abs=0.005)


@pytest.mark.parametrize(
    ("name", "teeth", "band"), [("pinion", 21, (9.9, 11.49)), ("sector", 84, (41.01, 42.9))]
)
def test_flat_dxf_is_a_true_involute(drive, tmp_path, name, teeth, band):
    write_flat(drive[name].part.blank, tmp_path / "gear.dxf")
    loops = [
        each for each in ezdxf.readfile(tmp_path / "gear.dxf").modelspace() if each.dxftype() != "CIRCLE"
    ]
    assert all(loop.dxftype() == "LWPOLYLINE" and loop.closed for loop in loops)
    arcs = [piece for piece in max(loops, key=len).virtual_entities() if piece.dxftype() == "ARC"]
    points = np.array([complex(p.x, p.y) for arc in arcs for p in arc.vertices(arc.angles(15))])
    points = points[(band[0] < abs(points)) & (abs(points) < band[1])]
    # The pinion has a tooth on +X. So has this sector, whose spaces lie half a pitch on.
    lobes, width = (points, -0.025) if name == "pinion" else (points * np.exp(1j * math.pi / teeth), 0.025)
    assert len(points) > 500
    assert off_involute(lobes, teeth, 1, 20, math.pi / 2 + width).max() < 0.0005


def test_gears_carry_their_data(drive):
    sector, pinion = (dict(drive[name].part.data) for name in ("sector", "pinion"))
    assert (sector["Tip diameter"], sector["Root diameter"]) == ("82.000 mm", "86.500 mm")
    assert (pinion["Teeth"], pinion["Tip diameter"]) == ("21", "23.000 mm")
    assert pinion["Tooth thickness, reference arc"] == sector["Tooth thickness, reference arc"] == "1.546 mm"


def test_the_default_shuttle_has_about_the_default_inertia(drive):
    assert float(dict(drive["shuttle"].part.data)["Inertia about the stud"].split()[0]) == pytest.approx(
        2600, rel=0.05
    )


def test_every_part_is_held_and_oiled(drive):
    check_held(drive, ["frame"])
    assert [each.kind for each in drive.contacts if {each.first, each.second} == {"race", "shuttle"}] == [
        "pin"
    ]


def test_the_order_of_assembly_adds_each_part_once(drive):
    added = [part for step in drive.order for part in step.parts]
    assert sorted(["frame", *added]) == sorted(each.name for each in drive.instances)
    assert added.index("pinion") < added.index("bridge_dowel_1") < added.index("race")


def about_z(instance, x):
    """Its moment of inertia about an axis along Z through (x, 0), g·mm²."""
    solid, density = instance.solid, 2.7e-3 if instance.part.material == "aluminium" else 7.85e-3
    centre, own = solid.Center(), cq.Shape.matrixOfInertia(solid)[2][2]
    return density * (own + solid.Volume() * ((centre.x - x) ** 2 + centre.y**2))


def test_the_reduced_inertia_is_that_of_the_solids(drive):
    def moving_with(name):
        return [each for each in drive.instances if each.motion == drive[name].motion]

    fast = sum(about_z(each, 211.5) for each in moving_with("carriage"))
    slow = sum(about_z(each, 180) for each in moving_with("sector"))
    slow += sum(7.85e-3 * each.solid.Volume() for each in moving_with("rod")) * 32**2
    results = geomgen.calculate(geomgen.new("shuttle-drive")).results
    assert results["reduced_inertia"] == pytest.approx(fast + slow / 16, rel=0.03)


def test_a_needle_passes_through_the_slot_and_the_point_crosses_it(drive):
    results = geomgen.calculate(geomgen.new("shuttle-drive")).results
    level = results["point_level"] + 0.1 + 0.45
    needle = rod(0.9, (211.5, 12, level), (211.5, 60, level))
    for name in ("race", "race_cover", "race_screw_1", "race_screw_2"):
        assert needle.distance(drive[name].solid) > 2
    shuttle = drive.posed("shuttle", results["steady_catch_angle"])
    assert needle.distance(shuttle) == pytest.approx(0.1, abs=1e-3)
    above = [corner for corner in shuttle.Vertices() if 19.1 < corner.Y < 19.5]
    assert min(corner.X for corner in above) == pytest.approx(211.5, abs=0.01)
    # The thread's leg behind the rib has a way out too.
    behind = rod(0.5, (211.5, 19, level - 3), (211.5, 60, level - 3))
    assert behind.distance(drive["race"].solid) > 0.3


def test_the_shuttle_stays_within_its_track_all_the_way_round(drive):
    """The slot's edges make these two a plain contact, so the proof asks no gap of them."""
    (pair,) = geomgen.check(replace(only(drive, "shuttle", "race"), contacts=(), joints=())).pairs
    assert pair.verdict == "tight" and pair.gap > 0.002


def assert_clamps_within_reach(drive, shaft):
    corners = [v for name in ("crank", "crank_screw") for v in drive[name].solid.tessellate(0.01)[0]]
    assert max(math.hypot(v.x, v.y) for v in corners if v.x < 0) <= CLAMP_REACH * shaft


def test_dimensions_lie_on_their_parts(drive):
    assert [fault for part in drive.parts for fault in dimension_faults(part)] == []
    assert_clamps_within_reach(drive, 10)


def test_the_point_can_be_set_on_a_drive_with_coarse_teeth_and_a_wide_race():
    """Its carriage has more play than the shuttle leaves it, toward the shuttle."""
    found = geomgen.check_as_drawn(assembled(**near("shuttle-drive", 0)))
    assert found.verdict == "clear", found.notes


def test_a_small_drive_with_an_even_sector_and_close_gears_is_clear():
    small = assembled(
        frame_length=60,
        rod_length=58,
        crank_radius=5,
        rocker_length=9,
        ring_teeth=34,
        pinion_teeth=26,
        ring_shift=0.4,
        module=0.6,
        race_radius=12,
        speed_rpm=60,
        pinion_material="acetal",
    )
    assert int(dict(small["sector"].part.data)["Teeth on the sector"]) % 2 == 0
    assert geomgen.check(small).verdict == "clear"
    assert [fault for part in small.parts for fault in dimension_faults(part)] == []
    assert_clamps_within_reach(small, 4)
    check_held(small, ["frame"])
