"""The feed dog, or the magnetic feed's steel face. The feed runs along X."""

from functools import cache

import cadquery as cq

from geomgen.mechanisms.feed.element import (
    BRIDGE,
    FLANGE,
    FLANGE_EDGE,
    FLANGE_LENGTH,
    NEEDLE_ROOM,
    ROW_GAP,
    SCREW_SLOT,
    SLOT_END,
    UNDER_TONGUE,
    WEB,
    WEB_SETBACK,
    Element,
)
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.outlines import SEAT
from geomgen.mechanisms.feed.parts.surface import SCREW_LENGTH
from geomgen.mechanisms.feed.stock import BAR_OFFSET, SCREW
from geomgen.ratings.screws import tightening_torque
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BLACK_OXIDE, RED
from geomgen.solids.dimensions import Datum, Dimension, Feature, Frame, Length, along_z
from geomgen.solids.hardware import core, label
from geomgen.solids.outlines import hexagon, rectangle, slot
from geomgen.solids.shapes import box, face, machined, prism, turned
from geomgen.standards.fits import either_way

_HEAD, _HEAD_FLANGE, _HEAD_HEIGHT, _HEAD_RIM, _KEY = 5.2, 6.9, 1.65, 0.7, 2.0  # of its screws, assumed
_TOOTH_DEPTH, _TOOTH_LAND = 0.5, 0.08  # of the pitch
_SLOT_CORNER = 0.5
_GROUND = 0.01  # the zone of its face and its sole
_CLOSE = 0.02  # what passes through the needle plate is held to this, from the rear side
_LENGTH_TOLERANCE = 0.05  # ± mm


def feed_element(inputs: FeedInputs, element: Element) -> Part:
    """The face is centred on the origin. A web leads down to a flange on +Y, which is screwed to the bar."""
    half = inputs.element_length / 2
    side = inputs.element_width / 2
    seat = -element.element_height
    shoulder = -element.shoulder_depth
    screws = side + BAR_OFFSET
    gap = (-ROW_GAP / 2, ROW_GAP / 2)
    inner = side - WEB_SETBACK
    web = box((-SEAT / 2, SEAT / 2), (inner - WEB, inner), (seat, shoulder))
    ends = (-FLANGE_LENGTH / 2, FLANGE_LENGTH / 2)
    flange = box(ends, (inner, screws + FLANGE_EDGE), (seat, seat + FLANGE))
    cuts = [prism(slot(SCREW_SLOT, (-SLOT_END, screws), (SLOT_END, screws)), (seat, seat + FLANGE))]
    rear = (-half, side, shoulder)
    sole = Feature((0, side, seat), (0, 0, -1))
    dimensions: list[Dimension] = [
        Length(2 * half, (-half, -side, shoulder), (half, -side, shoulder), "x", "L", _LENGTH_TOLERANCE),
        Length(2 * side, rear, (-half, -side, shoulder), "y", "W", _CLOSE),
        *(Length(side - y, rear, (-half, y, shoulder), "y", tolerance=_CLOSE) for y in gap),
        Length(BAR_OFFSET, rear, (-SLOT_END, screws, seat), "y", tolerance=_CLOSE),
        Length(-seat, (half, side, 0), (SEAT / 2, side, seat), "z", tolerance=_CLOSE),
    ]
    frames = [
        Frame("flatness", _GROUND, sole),
        *(
            Frame("perpendicularity", _CLOSE, Feature((0, way * side, shoulder / 2), (0, way, 0)), ("A",))
            for way in (1, -1)
        ),
    ]
    if element.teeth is None:
        body = box((-half, half), (-side, side), (shoulder, 0))
        end = element.needle_slot_length - half
        cuts.append(prism(rectangle((-half - ROW_GAP, end), gap, _SLOT_CORNER), (seat, 0)))
        dimensions.append(
            Length(end + half, (-half, gap[0], 0), (end, 0, 0), "x", tolerance=_LENGTH_TOLERANCE)
        )
        frames.append(Frame("parallelism", _GROUND, Feature((half / 2, 0, 0)), ("A",)))
        material = "soft_magnetic_steel"
        finish = "Do not harden. Grind the face flat, blast it matt"
        data = []
    else:
        pitch = inputs.tooth_pitch
        floor = shoulder - UNDER_TONGUE
        body = _toothed(half, side, floor - BRIDGE, pitch, element.teeth)
        # Only the bridge needs that depth, so the front row is cut away under its shoulder.
        if -side < gap[0] - BRIDGE:
            cuts.append(box((-half, half), (-side, gap[0] - BRIDGE), (floor - BRIDGE, shoulder)))
        reach = (element.needle_slot_length - NEEDLE_ROOM) / 2
        cuts.append(prism(slot(NEEDLE_ROOM, (-reach, 0), (reach, 0)), (seat, 0)))
        cuts.append(box((-half, half), gap, (floor, 0)))
        dimensions.append(Length(pitch, (half - pitch, -side, 0), (half, -side, 0), "x", "p"))
        material = "tool_steel"
        finish = "Harden to 56–60 HRC"
        data = [
            ("Teeth in each row", f"{element.teeth}"),
            ("Pitch", f"{pitch:g} mm"),
            ("Tooth depth", f"{_TOOTH_DEPTH * pitch:.2f} mm"),
            ("Land at the tip", f"{_TOOTH_LAND * pitch:.2f} mm"),
        ]
    return Part(
        "feed_element",
        machined("feed_element", body, web, flange, cut=cuts, input="element_length"),
        material,
        RED,
        finish,
        dimensions=dimensions,
        data=data,
        datums=[Datum("A", sole)],
        frames=frames,
    )


@cache
def element_screw() -> Part:
    """A button head, whose flange spans the element's slot. That lies on Z = 0."""
    shank, length = core(SCREW.name), SCREW_LENGTH
    head = [(_HEAD_FLANGE, 0), (_HEAD_FLANGE, _HEAD_RIM), (_HEAD, _HEAD_RIM), (_HEAD / 1.5, _HEAD_HEIGHT)]
    body = turned([(0, -length), (shank, -length), (shank, 0), *head, (0, _HEAD_HEIGHT)])
    socket = prism(hexagon(_KEY), (_HEAD_RIM, _HEAD_HEIGHT))
    name = label("flanged_screw", f"{SCREW.name}x{length:g}")
    return Part(
        name,
        machined(name, body, cut=[socket]),
        "fastener_steel",
        BLACK_OXIDE,
        standard=f"Button head screw with collar ISO 7380-2 - {SCREW.name} x {length:g} - 8.8",
        data=[("Torque", f"{tightening_torque(SCREW.name):.2g} N·m")],
        dimensions=[along_z(-length, 0, either_way(length, 15))],
    )


def _toothed(half: float, side: float, bottom: float, pitch: float, teeth: int) -> cq.Solid:
    """A block with saw teeth whose upright flanks face +X."""
    root = -_TOOTH_DEPTH * pitch
    profile = [(-half, bottom), (half, bottom)]
    for tip in (half - index * pitch for index in range(teeth)):
        profile += [(tip, 0), (tip - _TOOTH_LAND * pitch, 0), (tip - pitch, root)]
    if profile[-1][0] > -half + _TOOTH_LAND * pitch:
        profile.append((-half, root))
    else:
        profile[-1] = (-half, root)
    section = cq.Wire.makePolygon([(x, -side, z) for x, z in profile], close=True)
    return cq.Solid.extrudeLinear(face(section), (0, 2 * side, 0))
