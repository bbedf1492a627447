"""The frame of a linkage, and the made parts that stand on it."""

import math
from dataclasses import replace

import cadquery as cq

from geomgen.joints import Skeleton
from geomgen.kinematics.plane import unit, xy
from geomgen.mechanisms.linkage.frame import MATERIAL, FramePlate, carried
from geomgen.mechanisms.linkage.sections import FLANGE, GUIDE_WALL
from geomgen.mechanisms.linkage.skeleton import (
    COLLAR,
    GUIDE_SCREW,
    LIP_THICKNESS,
    PILLAR,
    PILLAR_THREAD,
    PLAY,
    PRESS,
    SLIDE_FITS,
    Plan,
)
from geomgen.solids import colours, drafting
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hinges import holes, journal_shaft
from geomgen.solids.outlines import hull, rectangle
from geomgen.solids.placing import XY, Fitted
from geomgen.solids.plates import Hole, bore, plate, radii, tapped
from geomgen.solids.shafts import ShaftSection, pin_head, shaft, spacer, threaded
from geomgen.solids.shapes import box, machined, rod
from geomgen.solids.treatments import HARDENED
from geomgen.standards.bushes import thrust_washer
from geomgen.standards.fasteners import thread
from geomgen.standards.fits import modelled

Placed = tuple[Part, cq.Location]

TAPPED_DEPTH = 10.0
PILLAR_SPIGOT = thread(PILLAR_THREAD).diameter
SPIGOT_LENGTH = 2.5
CASE_HARDENED = "Case-harden to 58–62 HRC, grind the sliding faces"
STACKED = 0.05  # ± mm, on a length that takes from the end play
_GUIDE_SCREW_HOLE = 6.0  # wide, since the general tolerance of the pattern is long
_FRAME_CORNER = 5
_SHAFT_END = 3.0  # free behind the housing for a pulley or a coupling, in diameters


def thickness_of(value: float, at: tuple[float, float]) -> Length:
    return Length(value, (*at, 0), (*at, value), "z", tolerance=STACKED)


def guide_screws(plan: Plan, name: str) -> list[complex]:
    """In the guide's own frame, whose origin is its slider's point at shaft angle 0."""
    (start, end), width = plan.sections.guide(name)
    inset = GUIDE_WALL / 2 + 1
    side = (width - GUIDE_WALL) / 2
    return [complex(x, y) for x in (start + inset, end - inset) for y in (-side, side)]


def guide_screws_on_plate(plan: Plan, name: str) -> list[complex]:
    own = plan.scheme.sliders[name]
    return [plan.scheme.points[own.point] + each * unit(own.direction) for each in guide_screws(plan, name)]


def guide(plan: Plan, name: str) -> Placed:
    """A block with a T-slot, standing on Z = 0. The slot is relieved for the head of the slider's pin."""
    own = plan.scheme.sliders[name]
    sections = plan.sections
    (start, end), width = sections.guide(name)
    _, slot = sections.block(name)
    neck = sections.neck(name)
    bridged = own.point in plan.layers.bridged
    back, front = plan.spans[name]
    foot = plan.spans["bridge"][0] if bridged else 0.0
    floor = round((foot - front if bridged else back) - PLAY, 6)
    roof = round(floor + front - back + 2 * PLAY, 6)
    top = roof + LIP_THICKNESS
    half = modelled(slot, SLIDE_FITS[0]) / 2
    relief = round(floor - pin_head(sections.pins[own.point].bore).length - 1, 6)
    drill = thread(GUIDE_SCREW).tap_drill
    screws = guide_screws(plan, name)
    cuts = [
        box((start, end), (-half, half), (floor, roof)),
        box((start, end), (-neck / 2, neck / 2), (relief, top)),
        *(rod(drill, (*xy(at), 0), (*xy(at), TAPPED_DEPTH)) for at in screws),
    ]
    dimensions: list[Dimension] = [
        Length(slot, (start, -half, floor), (start, half, floor), "y", fit=SLIDE_FITS[0]),
        Length(floor, (start, width / 2, 0), (start, half, floor), "z", tolerance=STACKED),
        Length(roof - floor, (start, half, floor), (start, half, roof), "z", tolerance=STACKED),
        Length(neck, (start, -neck / 2, top), (start, neck / 2, top), "y"),
        Diameter(drill, (*xy(screws[0]), TAPPED_DEPTH / 2), count=4, thread=GUIDE_SCREW, depth=TAPPED_DEPTH),
    ]
    solid = machined(f"{name}_guide", box((start, end), (-width / 2, width / 2), (0, top)), cut=cuts)
    across = drafting.Section((*xy(screws[0]), 0), "x")
    hard = name in sections.hardened
    colour, finish = (colours.DARK_STEEL, CASE_HARDENED) if hard else (colours.BRONZE, "")
    part = Part(
        f"{name}_guide",
        solid,
        plan.guide_material(name),
        colour,
        finish,
        dimensions=dimensions,
        views=[across],
    )
    return part, XY.place(xy(plan.scheme.points[own.point]), foot, angle=own.direction, flip=bridged)


def _bored(plan: Plan, skeleton: Skeleton, name: str) -> list[Hole]:
    """The holes of the frame or the bridge, but for those that mount it."""
    bored = holes(skeleton, name)
    if name == "frame":
        bored.sort(key=lambda hole: hole.diameter != plan.sections.housing)
    other = "bridge" if name == "frame" else "frame"
    bored += [bore(PILLAR_SPIGOT, xy(at), together=other) for at in plan.pillars]
    for each, own in plan.scheme.guided.items():
        if plan.mount(own.point) == name:
            bored += [Hole(_GUIDE_SCREW_HOLE, xy(at)) for at in guide_screws_on_plate(plan, each)]
    return bored


def frame(plan: Plan, skeleton: Skeleton) -> Part:
    own = FramePlate(plan)
    low, high = own.extent
    return plate(
        "frame",
        rectangle((low.real, high.real), (low.imag, high.imag), _FRAME_CORNER),
        plan.plate,
        [*_bored(plan, skeleton, "frame"), *(tapped(own.screw, xy(at)) for at in own.mounting)],
        dimensions=[thickness_of(plan.plate, (low.real, low.imag + _FRAME_CORNER))],
        material=MATERIAL,
        colour=colours.IRON,
        notes=(
            f"The {own.screw} holes are for mounting. Their screws must not stand out of the front face.",
        ),
    )


def bridge(plan: Plan, skeleton: Skeleton) -> Part:
    outline = hull([(diameter, xy(at)) for diameter, at in carried(plan, "bridge")])
    dimensions = [*radii(outline), thickness_of(plan.plate, outline.Vertices()[0].toTuple()[:2])]
    bored = _bored(plan, skeleton, "bridge")
    return plate(
        "bridge", outline, plan.plate, bored, dimensions=dimensions, material=MATERIAL, colour=colours.IRON
    )


def _toleranced(part: Part, *more: Length) -> Part:
    """A turned part whose lengths all place a layer."""
    dimensions = [
        replace(each, tolerance=STACKED) if isinstance(each, Length) and not each.fit else each
        for each in (*part.dimensions, *more)
    ]
    return replace(part, dimensions=dimensions)


def pillar(plan: Plan) -> Fitted:
    """From the frame at Z = 0 to the bridge. Its spigots are short, so that its shoulders set it square."""
    spigot = ShaftSection(PILLAR_SPIGOT, SPIGOT_LENGTH, "h6")
    body = ShaftSection(PILLAR, plan.spans["bridge"][0])
    end = threaded(PILLAR_THREAD, math.ceil(plan.plate + thread(PILLAR_THREAD).nut_height))
    made = shaft("pillar", [end, spigot, body, spigot, end], start=-end.length - spigot.length)
    return replace(made, part=_toleranced(made.part))


def main_shaft(plan: Plan, skeleton: Skeleton) -> Fitted:
    bore = plan.sections.shaft.bore
    start, end = -plan.housing_length - _SHAFT_END * bore, plan.spans[plan.scheme.drive][1]
    collar = (thrust_washer(bore).outer, COLLAR)
    made = journal_shaft(skeleton, "main_shaft", collar=collar, ends=(start, None), **HARDENED)
    return replace(made, part=_toleranced(made.part, Length(end - start, (0, 0, start), (0, 0, end), "z")))


def housing(plan: Plan) -> Placed:
    """A sleeve for the two main bearings. It is pressed into the frame from behind, up to its shoulder."""
    row = plan.sections.shaft
    outer = plan.sections.housing
    length = plan.housing_length
    part = spacer(
        "housing",
        row.outer,
        outer,
        plan.plate,
        fits=(row.housing_fit, PRESS[1]),
        flange=(outer + 2 * FLANGE, length - plan.plate),
        colour=colours.DARK_STEEL,
        notes=("Finish the bore after pressing into the frame.",),
    )
    ends = (row.outer / 2 + 1, 0, plan.plate - length), (row.outer / 2 + 1, 0, plan.plate)
    at = XY.place(xy(plan.scheme.points[plan.scheme.centre]), -plan.plate)
    return _toleranced(part, Length(length, *ends, "z")), at
