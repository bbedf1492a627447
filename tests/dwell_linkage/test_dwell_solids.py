"""The solids: they are clear, they hold each other, and they move as was asked."""

import math
import tomllib
from dataclasses import replace

import cadquery as cq
import numpy as np
import pytest

import geomgen
from benchmarks.draws import near
from geomgen.export.motion import write_motion
from geomgen.ratings import failing
from geomgen.solids.assembly import Instance, Part
from geomgen.solids.shapes import box, tube
from geomgen.standards.materials import MATERIALS
from tests.assemblies import only
from tests.dwell_linkage.designs import EXAMPLES, calculate
from tests.ratings.held import check_held


@pytest.fixture(scope="module", params=["dwell-linkage", "dwell-linkage-compact"])
def built(request):
    design = geomgen.load(EXAMPLES / f"{request.param}.toml")
    return geomgen.calculate(design), geomgen.assemble(design)


def test_the_examples_are_proven_clear(built):
    clearance = geomgen.check(built[1])
    assert clearance.verdict == "clear"
    assert not any(pair.sampled_step for pair in clearance.pairs)


def test_every_part_is_held_oiled_and_rated(built):
    calculation, assembly = built
    check_held(assembly, ["frame_plate"])
    assert not failing(calculation.ratings)
    assert {rating.part for rating in calculation.ratings} <= {each.name for each in assembly.instances}
    running = [joint for joint in assembly.joints if joint.kind in ("pin", "slide")]
    assert "aluminium" not in {assembly[link].part.material for joint in running for link in joint.links}


def test_the_order_adds_each_part_once_and_keys_before_their_rings(built):
    added = [part for step in built[1].order for part in step.parts]
    assert sorted(added) == sorted(each.name for each in built[1].instances)
    for sequence in (
        [
            "main_bush",
            "main_shaft",
            "main_shaft_key",
            "eccentric",
            "main_shaft_ring_2",
            "rod_shell",
            "strap_cap",
        ],
        ["slider", "spring", "spring_retainer", "rod", "pin", "output_shaft_ring", "stop_block"],
    ):
        assert sorted(sequence, key=added.index) == sequence


def test_the_proof_covers_the_overswing_that_the_exported_motion_leaves_out(built):
    calculation, assembly = built
    overswing, needle = calculation.results["overswing"], assembly["guide_needle_1"]

    def with_a_wall(distance):
        """Beside the first needle's eye, where it stands in the dwell. The eye is 2.4 mm wide."""
        wall = Part("wall", box((-0.1, 0.1), (-3, -1.25 - distance), (0, 0.25)))
        placed = Instance("wall", wall, assembly.location(needle, 180), obstacle=True)
        return replace(assembly, instances=[needle, placed], contacts=())

    near_wall = with_a_wall(overswing - 0.15)
    assert geomgen.check(replace(near_wall, disturbances=())).verdict == "clear"
    [struck] = geomgen.check(near_wall).pairs
    assert struck.verdict == "collision" and "in the rebound" in struck.note
    assert 0 < struck.angle - calculation.results["back_phase"] < 20
    assert geomgen.check(with_a_wall(overswing + 0.15)).verdict == "clear"


def test_the_proven_motion_rebounds_as_far_as_is_reported(built):
    calculation, assembly = built
    found, bouncing = calculation.results, assembly.disturbed(assembly.disturbances[0])
    angles = np.arange(0, 360, 0.1)
    designed, proven = (each["rocker"].motion[0].law(angles) for each in (assembly, bouncing))
    ahead = np.radians(designed - proven) * calculation.design.inputs.needle_radius
    dwell = (angles > found["back_phase"]) & (angles < 360 - found["forward_phase"])
    assert -ahead[dwell].min() == pytest.approx(found["overswing"], rel=0.01)
    assert 0.99 * found["rebound"] < ahead[dwell].max() < 1.3 * found["rebound"]
    assert 0.95 * found["seat_rebound"] < ahead[~dwell].max() < 1.3 * found["seat_rebound"]


@pytest.mark.parametrize("seed", [0, 1, 2, 5])
def test_random_designs_are_proven_clear(seed):
    assert geomgen.check(geomgen.new("dwell-linkage", **near("dwell-linkage", seed))).verdict == "clear"


def test_the_exported_motion_swings_and_dwells_as_asked(built, tmp_path):
    calculation, assembly = built
    asked = calculation.design.inputs
    write_motion(assembly, tmp_path / "motion.toml")
    entries = tomllib.loads((tmp_path / "motion.toml").read_text(encoding="utf-8"))["motion"]
    (rocker,) = (entry for entry in entries if entry["part"] == "rocker")
    angle, value = np.array(rocker["angle"]), np.array(rocker["value"])
    assert rocker["turn"]["origin"][:2] == [asked.frame_x, asked.frame_y]
    assert np.ptp(value) == pytest.approx(asked.swing, abs=1e-6)
    dwell = angle[value > asked.swing - 1e-6]
    assert (dwell[0], dwell[-1]) == pytest.approx((asked.back_phase, 360 - asked.forward_phase), abs=0.01)
    (slide,) = (entry for entry in entries if entry["part"] == "slider" and "slide" in entry)
    assert max(slide["value"]) == pytest.approx(calculation.results["slider_travel"], abs=0.001)
    assert not np.any(np.array(slide["value"])[(angle < dwell[0]) | (angle > dwell[-1])])


def test_the_stop_and_the_spring_touch_when_they_should(built):
    calculation, assembly = built
    found = calculation.results

    def gap(first, second, angle):
        shapes = [assembly[name].part.envelope or assembly[name].part.solid for name in (first, second)]
        a, b = (
            s.moved(assembly.location(assembly[n], angle))
            for s, n in zip(shapes, (first, second), strict=True)
        )
        return a.distance(b)

    assert gap("stop_buffer", "rocker", 180) < 1e-4
    assert gap("stop_buffer", "rocker", 0) > 0.5 * found["stop_radius"] * math.radians(found["swing"])
    assert gap("slider", "rocker", 30) < 1e-4  # on its seat
    assert gap("slider", "spring", 180) < 0.005


@pytest.mark.parametrize(
    ("name", "holder", "push"),
    [
        ("slider", "rocker", (0, 0, 0.05)),
        ("slider", "rocker", (0, 0, -0.05)),
        ("slider", "rocker", (0, 0.05, 0)),
        ("slider", "rocker", (-0.05, 0, 0)),
        ("rod_shell", "eccentric", (0, 0, 0.35)),
        ("rod_shell", "eccentric", (0, 0, -0.35)),
        ("rod", "rod_shell", (0, 0, 0.1)),
        ("cap_shell", "eccentric", (-0.1, 0, 0)),
        ("cap_shell", "shell_screw", (0, 0.8, 0)),
        ("strap_cap", "strap_dowel_1", (0, 0.02, 0)),
        ("rod", "strap_dowel_2", (0, 0, 0.02)),
        ("pin", "rod", (0, 0, 0.05)),
        ("pin_ring", "rod", (0, 0, -0.85)),
        ("eccentric", "main_bush", (0, 0, -0.3)),
        ("main_shaft_ring_1", "main_rear_back_washer", (0, 0, 0.3)),
        ("rocker", "output_bush", (0, 0, -0.3)),
        ("clamp_coupling", "output_rear_back_washer", (0, 0, -0.3)),
        ("guide_bar_arm", "arm_dowel", (0, 0.02, 0)),
        ("rocker", "output_shaft_ring", (0, 0, 0.2)),
        ("rocker", "output_shaft_key", (0, 0.05, 0)),
        ("eccentric", "main_shaft_ring_2", (0, 0, 0.2)),
    ],
)
def test_a_part_cannot_leave_what_holds_it(built, name, holder, push):
    assembly = built[1]
    pushed = assembly[name].part.solid.translate(cq.Vector(push)).moved(assembly[name].location)
    assert pushed.intersect(assembly[holder].solid).Volume() > 0.01


def test_a_slider_made_too_long_strikes_the_retainer_in_the_dwell(built):
    calculation, assembly = built
    found, slider = calculation.results, assembly["slider"].part.solid
    guide = calculation.sizing.machine.plan.guide
    nose = guide.slider_length / 2 + found["spring_shortest_length"] + 0.1
    longer = slider.fuse(
        box((guide.pin, nose), (guide.width / 2 - 1.5, guide.width / 2 - 0.5), (4, 5))
    ).clean()
    pair = geomgen.check(only(assembly, "spring_retainer", slider=longer)).pair("slider", "spring_retainer")
    assert pair.verdict == "collision"
    assert pair.angle == pytest.approx(180, abs=15)


def test_a_spring_made_too_long_is_caught_although_it_may_touch(built):
    found = built[0].results
    outer, inner = (found["spring_mean_diameter"] + side * found["spring_wire"] for side in (1, -1))
    longer = tube(outer, inner, (0, found["spring_shortest_length"] + 0.05))
    assert geomgen.check(only(built[1], "slider", spring=longer)).verdict == "collision"


def test_the_masses_in_the_calculation_are_those_of_the_solids(built):
    calculation, assembly = built
    found, pivot = calculation.results, calculation.sizing.machine.linkage.pivot

    def grams(name):
        return MATERIALS[assembly[name].part.material].mass(assembly[name].part.solid.Volume())

    def inertia(name):
        solid = assembly[name].solid
        centre, own = solid.Center(), cq.Shape.matrixOfInertia(solid)[2][2] / solid.Volume()
        return grams(name) * (own + abs(complex(centre.x, centre.y) - pivot) ** 2) / 1e9

    carried = ["rocker", "spring", "spring_retainer", "retainer_screw_1", "retainer_screw_2"]
    assert found["rocker_inertia"] == pytest.approx(sum(map(inertia, carried)), rel=0.05)
    assert found["slider_mass"] == pytest.approx(
        grams("slider") + grams("pin") + grams("spring") / 3, rel=0.05
    )
    rod = ["rod", "strap_cap", "rod_shell", "cap_shell", "strap_screw_1", "strap_screw_2"]
    assert found["rod_mass"] == pytest.approx(sum(map(grams, rod)), rel=0.08)


def test_the_stoutest_shafts_build_with_two_clamp_screws():
    assembly = geomgen.assemble(
        geomgen.new("dwell-linkage", main_shaft_diameter=35, output_shaft_diameter=40)
    )
    check_held(assembly, ["frame_plate"])
    assert assembly["clamp_coupling_screw_2"].part is assembly["clamp_coupling_screw"].part


def test_the_needles_stand_where_they_were_asked_for_in_the_dwell():
    inputs = {"assembly_side": "right", "needle_count": 2, "needle_pitch": 1.25, "needle_direction": -90}
    assembly = geomgen.assemble(calculate(**inputs).design)
    first, second = (assembly.location(assembly[f"guide_needle_{n}"], 180).toTuple()[0] for n in (1, 2))
    assert first[:2] == pytest.approx((46, 533 - 150), abs=1e-4)
    assert np.subtract(first, second) == pytest.approx((0, 0, 1.25), abs=1e-6)
