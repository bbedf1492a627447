"""The feed element's body and the needle plate's slots, from the space that the element sweeps."""

import math
from dataclasses import dataclass

import numpy as np

from geomgen.errors import DesignError
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.linkage import FeedPose
from geomgen.mechanisms.feed.stock import SCREW
from geomgen.results import result

SIDE_ROOM, END_ROOM = 1.0, 2.8  # round the element in the plate
NEEDLE_ROOM = 2.4  # the width of the element's needle slot
ROW_GAP = 5.8  # between a feed dog's two rows of teeth, or the two prongs of a magnetic element
TONGUE = 2.0  # how far the plate and the foot of a magnetic feed reach past the needle, between the prongs
FLANGE = 2.0  # the thickness of the flange by which the element is screwed to the bar
FLANGE_LENGTH = 23.0
FLANGE_EDGE = 4.0  # beyond the screws
SCREW_SLOT = 5.0  # the width of the flange's slot. It takes up the errors of the whole linkage
SLOT_END = 7.5  # from the middle to the centre of each of its ends
WEB = 2.5  # the thickness of the web that leads down to that flange
WEB_SETBACK = 1.0  # from the element's side, so that the screws' heads clear the web wherever it is set
BRIDGE = 1.5  # that joins the two rows of a feed dog, under the plate
UNDER_TONGUE = 1.2  # how much deeper than the shoulder that bridge begins
_UNDER_PLATE = 0.5  # the least gap between the plate and what passes under it
_END_WALL = 1.5
_PRONGS = 4.0  # their least length
_SEAT = SCREW.head_height + FLANGE + 1.0  # from the shoulder


def _half_millimetres(length: float) -> float:
    return math.ceil(round(2 * length, 4)) / 2


def shoulder_depth(inputs: FeedInputs, highest: float) -> float:
    """How far under the face the element may grow wider than its slots."""
    return _half_millimetres(highest + inputs.plate_thickness + _UNDER_PLATE)


def seat_depth(inputs: FeedInputs, highest: float) -> float:
    """From the face down to the bar, past the heads of the screws and the flange."""
    return shoulder_depth(inputs, highest) + _SEAT


@dataclass(frozen=True, kw_only=True)
class Element:
    slot_length: float = result(
        "mm", "Length of the plate's slots.", "", "the element's sweep at every setting + 2 × 2.8"
    )
    slot_width: float = result("mm", "Width of each slot.", "", "the face, or a row of teeth, + 2 × 1")
    slot_x: float = result("mm", "X of the middle of the slots.")
    needle_x: float = result("mm", "X of the needle. It stands at Y = 0.")
    needle_slot_length: float = result("mm", "Length of the needle's slot in the element.")
    element_height: float = result("mm", "From the element's face down to its seat on the feed bar.")
    teeth: int | None = result("", "Teeth in each row of a feed dog.", "", "⌊L / p⌋")
    needle_slot_middle: float  # along the face, from its middle
    shoulder_depth: float
    highest: float  # that any point of the face comes over the plate


def sized_element(inputs: FeedInputs, posed: FeedPose) -> Element:
    """`posed` holds every setting of the regulator, so that one plate serves them all."""
    half = inputs.element_length / 2
    toothed = inputs.element == "toothed"
    middle = posed.on_face().value
    face = posed.face.value

    def sweep(along: float, depth: float) -> tuple[float, float]:
        """The range of X of the element's upright line at `along`, from the face down to `depth`."""
        x = np.real([middle + face * along, middle + face * (along - 1j * depth)])
        return float(x.min()), float(x.max())

    if not np.all(face.real > math.cos(math.radians(30))):
        raise DesignError(
            "The element's face tilts by more than 30°. Change face_angle, or lengthen the feed bar.",
            "face_angle",
        )
    highest = float((middle.imag + half * np.abs(face.imag)).max())
    shoulder, seat = shoulder_depth(inputs, highest), seat_depth(inputs, highest)
    start, end = sweep(-half, shoulder)[0], sweep(half, shoulder)[1]
    back, ahead = sweep(0, seat)
    # A magnet needs the face for itself, so there the slot is short, and open where the fabric enters.
    needle_slot = _half_millimetres(
        ahead - back + NEEDLE_ROOM if toothed else max(ahead - back - END_ROOM, _PRONGS)
    )
    if needle_slot + 2 * _END_WALL > inputs.element_length:
        raise DesignError(
            f"The needle needs a slot {needle_slot:g} mm long, which does not fit in the element. Raise "
            f"element_length to {needle_slot + 2 * _END_WALL:g} mm or shorten longest_stitch.",
            "element_length",
        )
    needle_slot_middle = 0.0 if toothed else -half + needle_slot / 2
    needle = (back + ahead) / 2 if toothed else back - half + needle_slot - END_ROOM - TONGUE
    row = (inputs.element_width - ROW_GAP) / 2 if toothed else inputs.element_width
    return Element(
        slot_length=math.ceil(10 * (end - start + 2 * END_ROOM)) / 10,
        slot_width=row + 2 * SIDE_ROOM,
        slot_x=round((start + end) / 2, 2) + 0.0,
        needle_x=round(needle, 2) + 0.0,
        needle_slot_length=needle_slot,
        element_height=seat,
        teeth=int(inputs.element_length / inputs.tooth_pitch + 1e-9) if toothed else None,
        needle_slot_middle=needle_slot_middle,
        shoulder_depth=shoulder,
        highest=highest,
    )
