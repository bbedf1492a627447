"""The solids that joints call for, and the refusal of solids that do not mate."""

from dataclasses import replace
from functools import cache

import cadquery as cq
import pytest

import geomgen
from geomgen.dimensioning.parts import dimension_faults
from geomgen.errors import GeomgenError
from geomgen.joints import JointError, Link, Skeleton, Sketch, Slide, solve
from geomgen.kinematics.motion import slide, turn
from geomgen.solids.assembly import Assembly, Contact
from geomgen.solids.dimensions import Diameter
from geomgen.solids.hinges import holes, journal_shaft
from geomgen.solids.layout import Layout
from geomgen.solids.mating import require_mating
from geomgen.solids.outlines import rectangle
from geomgen.solids.plates import bore, link, plate
from geomgen.solids.shafts import ShaftSection, shaft
from geomgen.standards.bushes import Bush, thrust_washer
from tests.feed.exported import exported

PLAIN = {"size": 5, "fits": ("E7", "h6")}
FLANGED = Bush("sintered_bronze", 5, 8, 7, 11, 1)
HINGES = {
    "sunk": {"size": 5, "fits": ("D7", "p6"), "seat": ("H7", "p6"), "held": ("head", "press")},
    "head and ring": {**PLAIN, "seat": ("H7", "s6"), "held": ("head", "ring")},
    "two rings": {**PLAIN, "seat": ("E7", "h6"), "held": ("ring",)},
    "bushed": {
        "bearing": FLANGED,
        "washers": (thrust_washer(5), None),
        "seat": ("H7", "s6"),
        "held": ("head", "ring"),
    },
}


@cache
def lever_on_crank(style):
    """A shaft in two bearings, a crank, and a lever that swings on the crank's pin."""
    layers = {"rear": (-30, -20), "front": (-10, 0), "crank": (6, 11), "lever": (12.2, 18.2)}
    sketch = Sketch(layers=layers, drive="main")
    sketch.link("wall", {"O": 0}, "front")
    sketch.link("rear_wall", {"O": 0}, "rear")
    sketch.link("shaft", round=True)
    sketch.link("crank", {"O": 0, "B": 20}, "crank")
    sketch.link("lever", {"B": 0}, "lever")
    journal = {"size": 8, "fits": ("H7", "g6"), "end_play": 0.1}
    sketch.fixed("stay", "wall", "rear_wall", "O", held=("screws",))
    sketch.pin("main", "wall", "shaft", "O", held=("collar",), **journal)
    sketch.pin("tail", "rear_wall", "shaft", "O", held=("ring",), **journal)
    sketch.fixed("hub", "crank", "shaft", "O", size=8, fits=("H7", "s6"), held=("press",))
    sketch.pin("pin", "lever", "crank", "B", law=lambda shaft: -shaft, end_play=0.1, **HINGES[style])
    motion = solve(sketch)
    skeleton, layout = motion.skeleton, Layout(motion)
    layout.link(plate("wall", rectangle((-15, 15), (-15, 15)), 10, holes(skeleton, "wall")))
    rear = plate("rear_wall", rectangle((-15, 15), (-15, 15)), 10, holes(skeleton, "rear_wall"))
    layout.link(replace(rear, solid=rear.solid.fuse(cq.Solid.makeBox(30, 4, 10, (-15, -15, 10))).clean()))
    layout.link(journal_shaft(skeleton, "shaft"))
    layout.link(link("crank", holes(skeleton, "crank"), 5))
    layout.link(plate("lever", rectangle((-8, 30), (-8, 8)), 6, holes(skeleton, "lever")))
    return layout.assembly()


def fits_on(part):
    return {(each.value, each.fit) for each in part.dimensions if isinstance(each, Diameter) and each.fit}


@pytest.mark.parametrize("style", HINGES)
def test_each_style_of_pin_is_clear_and_truly_dimensioned(style):
    assembly = lever_on_crank(style)
    assert geomgen.check(assembly).verdict == "clear"
    for name in ("pin", "shaft", "lever"):
        assert dimension_faults(assembly[name].part) == []
    rings = [each.name for each in assembly.instances if each.name.startswith("pin_ring")]
    assert len(rings) == {"sunk": 0, "two rings": 2}.get(style, 1)


def test_a_bush_and_its_washer_come_from_the_joint():
    assembly = lever_on_crank("bushed")
    for name, levels in {"pin_bush": (12.2, 19.2), "pin_back_washer": (11.2, 12.2)}.items():
        box = assembly[name].solid.BoundingBox()
        assert (box.zmin, box.zmax) == pytest.approx(levels)
    assert 19.3 <= assembly["pin_ring"].solid.BoundingBox().zmin < 19.4
    assert fits_on(assembly["lever"].part) == {(8, "H7")}
    assert fits_on(assembly["pin"].part) >= {(5, "s6"), (5, "f7")}
    assert fits_on(assembly["shaft"].part) >= {(8, "g6"), (8, "s6")}
    assert {Contact("pin_bush", "pin", "pin"), Contact("crank", "pin", "fixed")} <= set(assembly.contacts)


def spoiled(assembly, name, **changes):
    instances = [replace(each, **changes) if each.name == name else each for each in assembly.instances]
    return replace(assembly, instances=instances)


def shifted(assembly, name, *offset):
    return spoiled(assembly, name, location=cq.Location(offset) * assembly[name].location)


@pytest.mark.parametrize(
    ("offset", "message"),
    [((200, 0, 0), "has no hole of 5 mm on its axis"), ((0.02, 0, 0), "no hole"), ((0, 0, 200), "short of")],
)
def test_a_bore_that_is_not_on_its_pin_is_an_error(offset, message):
    with pytest.raises(JointError, match=message):
        require_mating(shifted(lever_on_crank("sunk"), "lever", *offset))


def test_a_joint_that_opens_during_the_cycle_is_an_error():
    assembly = lever_on_crank("sunk")
    drifting = (slide((0, 1, 0), lambda angle: 0.05 * (abs(angle - 200) < 3)), *assembly["lever"].motion)
    with pytest.raises(
        JointError, match=r"'pin' of lever and pin comes 0\.05 mm apart at shaft angle (19|20)"
    ):
        require_mating(spoiled(assembly, "lever", motion=drifting))


def test_a_sheet_that_contradicts_its_joint_is_an_error():
    assembly = lever_on_crank("sunk")
    part = assembly["lever"].part
    tight = [replace(each, fit="H7") if getattr(each, "fit", "") else each for each in part.dimensions]
    with pytest.raises(JointError, match="needs 5 D7 on the sheet of lever, which has 5 H7"):
        require_mating(spoiled(assembly, "lever", part=replace(part, dimensions=tight)))


def test_a_bar_slides_in_a_bush_until_it_leaves_it():
    def assembled(length, housing="H7"):
        guide = Slide("guide", "block", "bar", (0, 0, 3), width=6, bearing=FLANGED)
        motion = solve(Skeleton([Link("block"), Link("bar")], [guide], ["block"], "guide"))
        layout = Layout(motion)
        layout.link(plate("block", rectangle((-9, 9), (-9, 9)), 6, [bore(8, fit=housing)]))
        layout.link(shaft("bar", [ShaftSection(5, length, "f7")], start=7 - length))
        return layout.assembly()

    assert Contact("guide_bush", "bar", "slide") in assembled(400).contacts
    with pytest.raises(JointError, match="bar stops 260 mm short of guide_bush"):
        assembled(100.2)
    with pytest.raises(JointError, match="needs 8 H7 on the sheet of block, which has 8 E7"):
        assembled(400, "E7")


def test_a_part_that_floats_beside_what_it_is_fixed_to_is_an_error():
    assembly = exported(mechanism="M4", element="toothed", turned_to=-30).assembly
    with pytest.raises(JointError, match="of feed_bar and feed_element does not mate: the parts are 5 mm"):
        require_mating(shifted(assembly, "feed_element", 0, 0, 5))


def test_a_roller_off_its_cam_and_a_block_out_of_its_slot_are_errors():
    assembly = exported(mechanism="M4", element="toothed", turned_to=-30).assembly
    rollers, slides = (
        replace(assembly, joints=[each for each in assembly.joints if each.kind == kind], contacts=[])
        for kind in ("follower", "slide")
    )
    with pytest.raises(JointError, match="the roller is off the cam"):
        require_mating(shifted(rollers, "feed_cam", 0, -30, 0))
    for offset, message in (((0, 0, 1), "no two faces 10 mm apart"), ((0, -12, 0), "short of lift_table")):
        with pytest.raises(JointError, match=message):
            require_mating(shifted(slides, "slider_block_1", *offset))


def test_a_bare_pin_contact_must_mate_too():
    whole = lever_on_crank("sunk")
    pair = Assembly([whole["lever"], whole["pin"]], [Contact("lever", "pin", "pin")])
    require_mating(pair)
    wandering = spoiled(pair, "lever", motion=(turn((0, 5, 0), (0, 0, 1), lambda angle: angle),))
    for wrong in (shifted(pair, "pin", 200, 0, 0), shifted(pair, "pin", 0, 0, 200), wandering):
        with pytest.raises(JointError, match="declared as a pin joint"):
            require_mating(wrong)
    with pytest.raises(GeomgenError, match="no kind of contact 'pinn'"):
        Assembly(pair.instances, [Contact("lever", "pin", "pinn")])
