"""The sizes of what surrounds the track: the slotted cylinder, and the parts that carry the cams."""

import math
from dataclasses import dataclass

from geomgen.errors import DesignError
from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.needle import Head
from geomgen.mechanisms.knitting_cam.track import JOINT, SCREW_BAND, SLIDE_LEDGE, Cam, Track
from geomgen.standards.fasteners import thread

SLOT_PLAY = 0.04  # a slot's width over the needle's thickness
LEAST_SLOT_WALL = 0.2
CYLINDER_WALL = 5.0  # behind the slots
SPARE_SLOTS = 2  # left empty on either side of the needles
TAIL_ROOM = 3.0  # of slot below the lowest tail
HEAD_ROOM = 3.0  # how far the lowest hook stands above the cylinder
GUIDED_SHANK = 5.0  # the least length of full shank above the butt, inside the slot

BUTT_ROOM = 1.0  # the cams are thicker than the butt's reach by at least this
LEAST_CAM_THICKNESS = 4.0
BACKING = 11.0  # the wall of the raising block and of the stitch slide, behind the cams
SLIDE_GRIP = 5.0  # the part of the slide's wall under a screw's head
CARRIER_WALL = 8.0
CARRIER_GRIP = 6.0
SLIDE_STEP = 1.0  # the slide overhangs the block, and reaches beyond the stitch cam, by at least this
SLIDE_ROOM = 0.5  # under the carrier's lip, with the slide right up
CARRIER_LIP = 5.0  # the height of the lip over the slide, which holds the adjusting screw
CARRIER_FOOT = 6.0  # the height of the foot, on which the block and the slide stand

CLAMP_THREAD = thread("M5")
ADJUSTING_THREAD = thread("M3")
BED_BOLT = thread("M5")
BED_BOLTS = 3


@dataclass(frozen=True)
class Surround:
    """Millimetres. Levels are the track's z."""

    head: Head
    slot_width: float
    slot_radius: float  # of the slots' floor
    slot_wall: float  # between two slots, at their floor
    cylinder_bottom: float
    cylinder_top: float
    cam_thickness: float
    carrier_floor: float  # the top of its foot
    carrier_roof: float  # the underside of its lip
    guide: float  # s of the block's end, along which the slide moves
    slide_start: float  # s of the slide's end over the block
    clamps: tuple[complex, ...]  # the screws that hold the slide, as it is set

    @property
    def carrier_bottom(self) -> float:
        return self.carrier_floor - CARRIER_FOOT

    @property
    def carrier_top(self) -> float:
        return self.carrier_roof + CARRIER_LIP

    @property
    def carrier_face(self) -> float:
        """From the cams' inner face to the carrier's wall."""
        return self.cam_thickness + BACKING

    def head_depth(self, cam: Cam) -> float:
        """From that face to under the heads of a cam's screws. The raising cam's hold its block too."""
        return (
            self.carrier_face + CARRIER_GRIP if cam.name == "raising_cam" else self.cam_thickness + SLIDE_GRIP
        )


def surround(inputs: KnittingCamInputs, track: Track) -> Surround:
    shank_end = Head.of(inputs).shank_end
    lowest_tail = track.lowest - inputs.tail_length
    cylinder_top = lowest_tail + inputs.needle_length - HEAD_ROOM
    guided = min(shank_end - inputs.tail_length, cylinder_top - inputs.raising_stroke) - inputs.butt_height
    if guided < GUIDED_SHANK:
        least = math.ceil(inputs.needle_length + GUIDED_SHANK - guided)
        raise DesignError(
            f"The needle is too short to keep {GUIDED_SHANK:g} mm of full shank in its slot above the butt. "
            f"Raise needle_length to {least} mm or more, or shorten tail_length, latch_length or a stroke.",
            "needle_length",
        )

    slot_width = inputs.needle_thickness + SLOT_PLAY
    slot_radius = inputs.cylinder_diameter / 2 - inputs.shank_width
    half_pitch = math.pi / inputs.cylinder_needles
    slot_wall = 2 * slot_radius * math.sin(half_pitch) - slot_width * math.cos(half_pitch)
    if slot_wall < LEAST_SLOT_WALL:
        most = math.floor(math.pi / math.asin((slot_width + LEAST_SLOT_WALL) / (2 * slot_radius)))
        raise DesignError(
            f"{inputs.cylinder_needles} slots of {slot_width:g} mm leave less than {LEAST_SLOT_WALL:g} mm of "
            f"wall between them. Lower cylinder_needles to {most} or fewer, lower needle_thickness or raise "
            "cylinder_diameter.",
            "cylinder_needles",
        )
    floor = track.raising_cam.seat - SLIDE_LEDGE
    guide = track.raising_cam.end + JOINT / 2
    clamp_level = (track.limiting_cam.seat + SCREW_BAND + track.shoulder) / 2
    highest_slide = track.stitch_cam.seat + SLIDE_LEDGE + inputs.stitch_adjustment
    return Surround(
        head=Head.of(inputs, track.garter_seat.neck) if track.garter_seat else Head.of(inputs),
        slot_width=slot_width,
        slot_radius=slot_radius,
        slot_wall=slot_wall,
        cylinder_bottom=min(lowest_tail - TAIL_ROOM, floor - CARRIER_FOOT),
        cylinder_top=cylinder_top,
        cam_thickness=max(LEAST_CAM_THICKNESS, float(math.ceil(inputs.butt_reach + BUTT_ROOM))),
        carrier_floor=floor,
        carrier_roof=highest_slide + SLIDE_ROOM - track.setting,
        guide=guide,
        slide_start=min(track.stitch_cam.start, guide) - SLIDE_STEP,
        clamps=tuple(complex(screw.real, clamp_level) for screw in track.limiting_cam.screws),
    )
