"""The eccentric, the two shafts with their housings, and the plate that carries them."""

import cmath
import math
from dataclasses import replace

import cadquery as cq

from geomgen.kinematics.plane import xy
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.masses import SHAFT_MATERIAL
from geomgen.mechanisms.dwell_linkage.plan import Plan, stop_axis
from geomgen.mechanisms.dwell_linkage.proportions import HOUSING_SCREWS, ROOM, SHEAVE_FLANGE, Housing, Hub
from geomgen.mechanisms.dwell_linkage.skeleton import HUB_FITS, RUNNING_FITS, SPIGOT_FITS
from geomgen.solids import plates, shafts
from geomgen.solids.assembly import Part
from geomgen.solids.colours import IRON
from geomgen.solids.dimensions import Diameter, Dimension, Feature, Frame, Length
from geomgen.solids.keys import keyed_bore, keyed_bore_dimensions, with_key
from geomgen.solids.machining import with_oil_hole
from geomgen.solids.outlines import Point, polar, rectangle
from geomgen.solids.placing import Fitted
from geomgen.solids.plates import CENTRE_TOLERANCE
from geomgen.solids.shapes import face, machined, prism, rod, turned
from geomgen.solids.treatments import HARD_SHEAVE
from geomgen.standards.fasteners import ring, thread_within
from geomgen.standards.fits import modelled

_PATTERN_TOLERANCE = 0.05  # ± mm, from a spigot to its screws
_FLANGE_HOLE = 1.25  # in screw diameters: the spigot locates the housing
_SQUARE = 0.02  # mm
_FACE_TOLERANCE = 0.05  # ± mm, on the lengths that make up an end play


def eccentric(throw: float, plan: Plan) -> Part:
    """A keyed hub on the Z axis, centred on Z = 0, and a sheave between two flanges at X = `throw`."""
    hub = plan.main
    sheave = plan.rod.sheave
    groove = plan.rod.groove / 2
    end = hub.length / 2
    rim = sheave + 2 * SHEAVE_FLANGE
    outer = groove + SHEAVE_FLANGE
    half = [(modelled(sheave, RUNNING_FITS[1]), groove), (rim, groove), (rim, outer), (0, outer)]
    disc = turned([*((diameter, -z) for diameter, z in reversed(half)), *half]).translate(
        cq.Vector(throw, 0, 0)
    )
    boss = rod(hub.diameter, (0, 0, -end), (0, 0, end))
    solid = machined("eccentric", disc, boss, cut=[prism(keyed_bore(hub.shaft), (-end, end))])
    edge = throw + rim / 2
    thrust_face = (-hub.diameter / 2, 0.0, -end)
    dimensions: list[Dimension] = [
        *keyed_bore_dimensions(hub.shaft, 0),
        Diameter(sheave, (throw, 0, 0), fit=RUNNING_FITS[1]),
        Length(throw, (0, 0, 0), (throw, 0, 0), "x", "r", CENTRE_TOLERANCE),
        Length(hub.length, thrust_face, (-hub.diameter / 2, 0, end), "z", tolerance=_FACE_TOLERANCE),
        Length(end - groove, thrust_face, (edge, 0, -groove), "z"),
        Length(2 * groove, (edge, 0, -groove), (edge, 0, groove), "z", tolerance=_FACE_TOLERANCE),
    ]
    notes = ("The keyway points at the centre of the sheave.",)
    return Part("eccentric", solid, dimensions=dimensions, notes=notes, **HARD_SHEAVE)


def main_shaft(plan: Plan) -> Fitted:
    """With a ring behind its housing, and beyond that a keyed end for its drive."""
    hub, housing = plan.main, plan.main_housing
    groove = housing.thrust_level - ring(hub.shaft).groove_width
    seat_end = math.floor(groove - ROOM)
    shaft = _shaft("main_shaft", hub, housing, plan.level, (seat_end - hub.length, seat_end), [groove])
    keyed = with_key(shaft, hub.shaft, seat_end - hub.length / 2, hub.key_length)
    return Fitted(keyed.part, [*shaft.fittings, replace(keyed.fittings[-1], name="drive_key")])


def output_shaft(plan: Plan) -> Fitted:
    back, front = plan.coupling
    seat = math.floor(back - plan.bar.arm_thickness - 1), math.floor(front - ROOM)
    return _shaft("output_shaft", plan.output, plan.output_housing, plan.level, seat, [])


def _shaft(
    name: str, hub: Hub, housing: Housing, level: float, rear_seat: tuple[float, float], grooves: list[float]
) -> Fitted:
    """In the assembly's own Z: a seat, the journal for both bushes, and the keyed seat with its ring."""
    size = hub.shaft
    back = level - hub.length / 2
    front = level + hub.length / 2
    sections = [
        shafts.ShaftSection(size, rear_seat[1] - rear_seat[0], HUB_FITS[1]),
        shafts.ShaftSection(size, back - rear_seat[1], housing.front_bush.shaft_fit),
        shafts.ShaftSection(size, math.ceil(front + shafts.ring_room(size)) - back, HUB_FITS[1]),
    ]
    finish = "Quench and temper to 32–38 HRC; harden the journal to 50–55 HRC, 1 mm deep, and grind"
    made = shafts.shaft(
        name, sections, start=rear_seat[0], rings=[*grooves, front], material=SHAFT_MATERIAL, finish=finish
    )
    return with_key(made, size, level, hub.key_length)


def housing_screws(housing: Housing, centre: complex = 0j) -> list[Point]:
    return [polar(housing.screw_circle / 2, angle, xy(centre)) for angle in HOUSING_SCREWS]


def housing(name: str, sizes: Housing, plate: float) -> Part:
    """In the assembly's own Z. The space between its two bushes holds oil for both."""
    bush, outer, rim = sizes.front_bush, sizes.diameter, sizes.flange_diameter
    bore, spigot = modelled(bush.outer, bush.housing_fit), modelled(outer, SPIGOT_FITS[1])
    seat = -plate
    back = -plate - sizes.flange
    section = [
        *((bore, sizes.rear), (outer, sizes.rear), (outer, back), (rim, back)),
        *((rim, seat), (spigot, seat), (spigot, sizes.front), (bore, sizes.front)),
    ]
    hole = round(_FLANGE_HOLE * sizes.screw.diameter, 1)
    screws = housing_screws(sizes)
    solid = machined(name, turned(section), cut=[rod(hole, (*at, back), (*at, seat)) for at in screws])
    nose = (outer / 2, 0.0, sizes.front)
    in_flange = (seat + back) / 2
    dimensions: list[Dimension] = [
        Diameter(outer, (0, 0, (seat + sizes.front) / 2), fit=SPIGOT_FITS[1]),
        Diameter(bush.outer, (0, 0, seat), fit=bush.housing_fit),
        Diameter(outer, (0, 0, back - 1)),
        Diameter(rim, (0, 0, in_flange)),
        Diameter(hole, (*screws[0], in_flange), count=len(screws)),
        Diameter(sizes.screw_circle, (0, 0, in_flange), construction=True),
        Length(sizes.front - sizes.rear, nose, (outer / 2, 0, sizes.rear), "z", tolerance=_FACE_TOLERANCE),
        Length(sizes.front - seat, nose, (rim / 2, 0, seat), "z"),
        Length(sizes.flange, (rim / 2, 0, seat), (rim / 2, 0, back), "z"),
    ]
    # An error in squareness grows over the length of the rod.
    faces = [(seat, (outer + rim) / 4, 1), (sizes.front, outer / 2 - 1, 1), (sizes.rear, outer / 2 - 1, -1)]
    frames = [
        Frame("perpendicularity", _SQUARE, Feature((radius, 0, z), (0, 0, side)), ("A",))
        for z, radius, side in faces
    ]
    part = Part(
        name,
        solid,
        "cast_iron",
        IRON,
        dimensions=dimensions,
        frames=frames,
        notes=("Fit it with the oil hole upward.",),
    )
    return with_oil_hole(part, bush.outer, outer, sizes.oil_level)


def frame_plate(linkage: Linkage, plan: Plan) -> Part:
    """A rectangle square to the machine round both housings and the stop, tapped in each corner."""
    stop = plan.stop
    mounting = thread_within(max(5.0, 0.7 * plan.plate))
    screws = [stop_axis(linkage, stop, stop.standoff + along) for along in stop.block_screws]
    carried = [
        (0j, plan.main_housing.flange_diameter / 2),
        (linkage.pivot, plan.output_housing.flange_diameter / 2),
        *((at, stop.block_width) for at in screws),
    ]
    border = mounting.head_diameter
    right, top, left, bottom = (
        math.ceil(max((at * cmath.rect(1, -quarter * math.pi / 2)).real + size for at, size in carried))
        for quarter in range(4)
    )
    corners = [plates.tapped(mounting.name, (x, y)) for x in (-left, right) for y in (-bottom, top)]
    main, output = (
        [
            plates.bore(each.diameter, xy(centre), SPIGOT_FITS[0]),
            *(plates.tapped(each.screw.name, at) for at in housing_screws(each, centre)),
        ]
        for each, centre in ((plan.main_housing, 0j), (plan.output_housing, linkage.pivot))
    )
    dowel = plates.bore(stop.dowel, xy(sum(screws) / 2), together="stop_block")
    block = [dowel, *(plates.clearance_hole(stop.block_screw.name, xy(at)) for at in screws)]
    holes = [*main, *output, *block, *corners]
    middle = plan.plate / 2

    def places(group: list[plates.Hole], tolerance: float | None = None) -> list[Dimension]:
        """From the first hole. The stop and the coupling take up the general tolerance of the rest."""
        found = plates.hole_dimensions(group, middle)
        return [replace(each, tolerance=tolerance) for each in found if isinstance(each, Length)]

    dimensions = [
        *(each for each in plates.hole_dimensions(holes, middle) if isinstance(each, Diameter)),
        *places([main[0], output[0], *corners]),
        *places(main, _PATTERN_TOLERANCE),
        *places(output, _PATTERN_TOLERANCE),
        *places([output[0], dowel]),
        *places(block),
    ]
    outline = rectangle((-left - border, right + border), (-bottom - border, top + border), border)
    blank = face(outline, [hole.outline for hole in holes])
    solid = machined("frame_plate", prism(blank, (0, plan.plate)), input="frame_y")
    notes = ("The four corner holes fix the plate from behind. No screw may stand out of its front.",)
    return Part(
        "frame_plate", solid, "structural_steel", IRON, blank=blank, dimensions=dimensions, notes=notes
    )
