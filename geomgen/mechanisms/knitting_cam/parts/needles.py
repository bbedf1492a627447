"""The latch needle, the sector of the cylinder that guides it, and the spring that keeps it there."""

import math
from itertools import pairwise

import cadquery as cq
import numpy as np

from geomgen.mechanisms.knitting_cam import garter
from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.needle import (
    BUTT_TOLERANCE,
    HOOK_TOLERANCE,
    THICKNESS_TOLERANCE,
    WIDTH_LIMITS,
)
from geomgen.mechanisms.knitting_cam.parts import turned
from geomgen.mechanisms.knitting_cam.parts.curved import BREAKTHROUGH, sector
from geomgen.mechanisms.knitting_cam.surround import CYLINDER_WALL, SPARE_SLOTS, Surround
from geomgen.mechanisms.knitting_cam.wrap import UP, Wrap
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BLACK_OXIDE, DARK_STEEL, YELLOW
from geomgen.solids.dimensions import Angle, Datum, Dimension, Feature, Frame, Length, Radius
from geomgen.solids.drafting import Surface
from geomgen.solids.outlines import Point, arc, hull, path, polar
from geomgen.solids.shapes import box, face, machined, prism
from geomgen.standards.fits import RUNNING_CLEARANCE

# The head, in shares of the shank's width. It is a likeness: the calculation reads only the shank.
_WIRE = 0.2  # of the hook
_STEM = 0.4
_CHEEK = 0.66  # round the latch's pivot
_LATCH_EYE = 0.3
_LATCH_SPOON = 0.14
_LATCH_THICKNESS = 0.4  # of the needle's
_SLOT_TOLERANCE = 0.01  # ± mm
_SLOT_DEPTH = (0.0, 0.04)  # never so shallow that a needle stands proud
_END_TOLERANCE = 0.1  # ± degrees, which keeps each end within its wall
_SLOT_FINISH = 0.4  # Ra of the walls, µm
_COIL_ZONE = 0.1  # in which the garter spring's surface lies. Assumed


def latch_needle(inputs: KnittingCamInputs, around: Surround) -> Part:
    """The needle with its latch open, lying along X with its back on Y = 0 and its butt toward +Y."""
    width = inputs.shank_width
    half = inputs.needle_thickness / 2
    butt_start, butt_end = inputs.tail_length, inputs.tail_length + inputs.butt_height
    butt_tip = width + inputs.butt_reach
    pivot = around.head.latch_pivot
    outer, inner = around.head.hook_radius, around.head.hook_radius - _WIRE * width
    bend = inputs.needle_length - outer, outer
    front = [
        (pivot + inputs.latch_length / 2, _WIRE * width),
        (pivot + inputs.latch_length / 8, _CHEEK * width),
        (pivot - inputs.latch_length / 8, _CHEEK * width),
        (pivot - inputs.latch_length / 2, _STEM * width),
        (around.head.shank_end + around.head.neck / 2, _STEM * width),
        (around.head.shank_end, width),
    ]
    profile = path(
        (0, 0),
        arc(bend, outer, -90, 90),
        (bend[0] - outer, outer + inner),  # the hook's point
        arc(bend, inner, 90, -90),
        *front,
        (butt_end, width),
        (butt_end, butt_tip),
        (butt_start, butt_tip),
        (butt_start, width),
        (0, width),
    )
    eye = _LATCH_EYE * width, (pivot, _STEM * width)
    spoon = _LATCH_SPOON * width, (pivot - inputs.latch_length, _CHEEK * width)
    latch = prism(hull([eye, spoon]), (-_LATCH_THICKNESS * half, _LATCH_THICKNESS * half))
    return Part(
        "needle",
        machined("needle", prism(profile, (-half, half)), latch, input="latch_length"),
        "needle_steel",
        YELLOW,
        dimensions=[
            Length(width, (0, 0, 0), (0, width, 0), "y", deviations=WIDTH_LIMITS),
            Radius(outer, (*bend, 0), (inputs.needle_length, outer, 0), tolerance=BUTT_TOLERANCE),
            Length(2 * half, (0, 0, -half), (0, 0, half), "z", tolerance=THICKNESS_TOLERANCE),
            Length(
                inputs.butt_height,
                (butt_start, butt_tip, 0),
                (butt_end, butt_tip, 0),
                "x",
                tolerance=BUTT_TOLERANCE,
            ),
            Length(
                inputs.needle_length - butt_end,
                (butt_end, butt_tip, 0),
                (inputs.needle_length, outer, 0),
                "x",
                tolerance=HOOK_TOLERANCE,
            ),
        ],
        datums=[Datum("A", Feature((butt_end, butt_tip, 0), (1, 0, 0)))],
        frames=[
            *(Frame("flatness", BUTT_TOLERANCE, Feature((1, 0, way * half), (0, 0, way))) for way in (1, -1)),
            Frame("flatness", BUTT_TOLERANCE / 2, Feature((butt_start, butt_tip, 0), (-1, 0, 0))),
            Frame("flatness", BUTT_TOLERANCE / 2, Feature((butt_end, butt_tip, 0), (1, 0, 0))),
            *(_stamped(*side) for side in pairwise([(bend[0], _WIRE * width), *front])),
        ],
        standard=f"Latch needle {inputs.needle_type}, {inputs.needle_length:g} x {inputs.needle_thickness:g}",
    )


def _stamped(start: Point, end: Point) -> Frame:
    """The profile of one side of the head's outline, which runs toward the tail."""
    (x, y), (run, rise) = start, np.subtract(end, start)
    return Frame("profile", 2 * HOOK_TOLERANCE, Feature((x + run / 2, y + rise / 2, 0), (rise, -run, 0)))


def cylinder_sector(inputs: KnittingCamInputs, around: Surround, seat: garter.Seat | None) -> Part:
    """A sector standing on Z = 0, centred on +Y. Each end is cut through the middle of a slot's wall."""
    slots = inputs.modelled_needles + 2 * SPARE_SLOTS
    pitch = 360 / inputs.cylinder_needles
    radius = inputs.cylinder_diameter / 2
    bore = around.slot_radius - CYLINDER_WALL
    start, end = 90 - slots * pitch / 2, 90 + slots * pitch / 2
    half = around.slot_width / 2
    height = around.cylinder_top - around.cylinder_bottom
    level = seat.level - around.cylinder_bottom if seat else 0.0
    collars = _collars(level) if seat else []
    section = [(bore - radius, 0.0), (0.0, 0.0), *collars, (0.0, height), (bore - radius, height)]
    reach = math.radians(end - start) * radius / 2
    blank = sector(Wrap(radius, 1), section, -reach, reach)

    def floor(angle: float) -> tuple[Point, Point]:
        middle = polar(around.slot_radius, angle)
        return polar(half, angle - 90, middle), polar(half, angle + 90, middle)

    angles = [start + (slot + 0.5) * pitch for slot in range(slots)]
    outside = radius + garter.COLLAR_HEIGHT + BREAKTHROUGH
    saw = box((around.slot_radius, outside), (-half, half), (-BREAKTHROUGH, height + BREAKTHROUGH))
    solid = machined("cylinder_sector", blank, cut=[saw.rotate((0, 0, 0), UP, angle) for angle in angles])

    middle = angles[slots // 2]
    origin = (0.0, 0.0, 0.0)
    left, right = floor(middle)
    wall = angles[0] + pitch / 2
    surface = Feature((*polar(radius, wall), height / 4), (*polar(1, wall), 0))
    mouth, deepest = ((*polar(each, middle), 0) for each in (radius, around.slot_radius))
    dimensions: list[Dimension] = [
        turned.radius(surface, "D/2"),
        Radius(bore, origin, (0, bore, 0)),
        Length(
            around.slot_width, (*left, 0), (*right, 0), tolerance=_SLOT_TOLERANCE, count=slots, view="top"
        ),
        Length(inputs.shank_width, mouth, deepest, deviations=_SLOT_DEPTH, count=slots, view="top"),
        Angle(
            end - start,
            origin,
            (*polar(radius, start), 0),
            (*polar(radius, end), 0),
            tolerance=_END_TOLERANCE,
        ),
    ]
    if seat:
        root = radius - garter.GROOVE_DEPTH
        lower, upper = ((*polar(root, wall), level + side * garter.GROOVE_WIDTH / 2) for side in (-1, 1))
        top = *polar(radius, wall), height
        dimensions += [
            Radius(root, (0, 0, lower[2]), lower),
            Length(height - upper[2], top, upper, "z", tolerance=turned.STATION_TOLERANCE),
            Length(garter.GROOVE_WIDTH, upper, lower, "z"),
        ]
    return Part(
        "cylinder_sector",
        solid,
        "tool_steel",
        DARK_STEEL,
        finish="Harden to 56–60 HRC, then grind the slots",
        dimensions=dimensions,
        data=[
            ("Slots round the cylinder", str(inputs.cylinder_needles)),
            ("Slots in this sector", str(slots)),
            ("Pitch", f"{pitch:.4f}°"),
        ],
        datums=[Datum("A", Feature((*polar(bore + 1, 90), height))), Datum("B", surface)],
        frames=turned.true_faces(surface),
        surfaces=[
            Surface(
                Feature(
                    (*polar(half, middle + 90, polar(radius - inputs.shank_width / 2, middle)), height / 4),
                    (*polar(1, middle - 90), 0),
                ),
                _SLOT_FINISH,
                "grind",
            )
        ],
        notes=[
            "A sector of the needle cylinder. The slots run over its whole height, from its top A.",
            "B and its profile are the tops of all the walls. All slots have one finish.",
        ],
    )


def _collars(level: float) -> list[tuple[float, float]]:
    """The corners, from the cylinder's surface and its foot, of the two collars and the groove between."""
    half = [
        (-garter.GROOVE_DEPTH, garter.GROOVE_WIDTH / 2),
        (garter.COLLAR_HEIGHT, garter.GROOVE_WIDTH / 2),
        (garter.COLLAR_HEIGHT, garter.BAND / 2),
        (0.0, garter.BAND / 2),
    ]
    return [(out, level - up) for out, up in reversed(half)] + [(out, level + up) for out, up in half]


def garter_spring(inputs: KnittingCamInputs, spring: garter.Garter) -> Part:
    """The stretch of it that lies on the sector, as a solid ring about Z, centred on +Y."""
    span = (inputs.modelled_needles + 2 * SPARE_SLOTS) * 360 / inputs.cylinder_needles
    on_needles = math.hypot(inputs.cylinder_diameter, inputs.needle_thickness) / 2  # over their edges
    centre = on_needles + (garter.COIL + RUNNING_CLEARANCE) / 2
    coil = cq.Wire.makeCircle(garter.COIL / 2, (centre, 0, 0), (0, 1, 0))
    solid = cq.Solid.revolve(face(coil), span, (0, 0, 0), UP).rotate((0, 0, 0), UP, 90 - span / 2)
    sizes = f"{spring.wire:g} x {garter.COIL:g}, {spring.tension:g} N on Ø{inputs.cylinder_diameter:g}"
    surface = Frame("profile", _COIL_ZONE, Feature((0, centre, garter.COIL / 2)))
    return Part(
        "garter_spring",
        solid,
        "spring_wire",
        BLACK_OXIDE,
        standard=f"Garter spring {sizes}",
        datums=[Datum("A", Feature((0, 0, 0), diameter=2 * centre)), Datum("B", Feature((0, centre, 0)))],
        frames=[surface],
    )
