"""The cam track, developed at the cams' inner face. Millimetres and degrees.

s runs with the butts and is zero where they strike the raising cam. z is up, and is zero at the lower
edge of an arriving butt. Flanks are radial, so a butt touches them at the inner face and nowhere else.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from geomgen.errors import DesignError
from geomgen.kinematics.motion import Floats
from geomgen.mechanisms.advice import Refusal
from geomgen.mechanisms.knitting_cam import garter
from geomgen.mechanisms.knitting_cam.duty import Duty
from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.outline import Corner, Segment, blended, outline, setback
from geomgen.mechanisms.knitting_cam.wrap import Wrap

LEAD = 2.0  # of each flank beyond the point where butts strike it
MOST_LEAD = 6.0  # of the stitch cam's flank, which grows to catch a needle that overruns the crest
EDGE_RADIUS = 0.5  # on corners that face the track and drive nothing
CREST_ROOM = 0.5  # from the raising cam's end to a butt that strikes the stitch cam
JOINT = 1.2  # between the raising cam and the limiting cam
GUARD_PLAY = 0.5  # beside the limiting cam's sloping guard, over and above the limiter gap
GUARD_LAND = 1.5  # the flat that blunts the top of that guard
FLOOR_RUN = 3.0  # of the limiting cam's floor beyond the stitch cam's nose, and at least of its fall
FLOOR_FALL = 0.5  # from there to its end, so that a cam that is not quite level lifts no butt
FLOOR_RADIUS = 10.0  # where that fall starts
SCREW_BAND = 9.0  # the strip of each cam that holds its screws
SLIDE_LEDGE = 3.0  # the height of the ledges that seat the cams on the stitch slide
SCREW_MARGIN = 4.0  # from a screw to the cam's end, at least
LEAST_WIDTH = 16.0  # of a cam with two screws
APPROACH = 2.0  # the needles' run before the first cam and after the last
MOST_TURN = 300.0  # degrees of the cylinder that the whole run may take


@dataclass(frozen=True)
class Flank:
    """A working flank, by the butt's leading edge: straight from `strike`, then blended into a flat."""

    strike: float
    angle: float
    stroke: float
    radius: float

    @property
    def slope(self) -> float:
        return math.tan(math.radians(self.angle))

    @property
    def corner(self) -> float:
        """Where the straight flank would meet the flat."""
        return self.strike + self.stroke / self.slope

    @property
    def flat(self) -> float:
        """Where the blend ends."""
        return self.corner + setback(self.radius, self.angle)

    def withdrawn(self, by: float) -> Self:
        """With its cam moved back along the needles, so that butts strike it later and go less far."""
        return replace(self, strike=self.strike + by / self.slope, stroke=self.stroke - by)

    def travel(self, s: Floats) -> Floats:
        """How far the flank has driven a butt whose leading edge is at `s`."""
        blend_length = self.radius * math.sin(math.radians(self.angle))
        to_go = np.clip(self.flat - s, 0, blend_length)
        on_blend = self.stroke - self.radius + np.sqrt(self.radius**2 - to_go**2)
        return np.where(s < self.flat - blend_length, np.maximum(s - self.strike, 0) * self.slope, on_blend)


@dataclass(frozen=True)
class Cam:
    name: str
    corners: dict[str, Corner]  # in order round the outline
    seat: float  # z of the edge that lies against the carrier
    screw_level: float

    def raised(self, by: float) -> Self:
        corners = {name: replace(each, point=each.point + 1j * by) for name, each in self.corners.items()}
        return replace(self, corners=corners, seat=self.seat + by, screw_level=self.screw_level + by)

    @property
    def outline(self) -> list[Segment]:
        return outline(list(self.corners.values()))

    def backed_off(self, by: float) -> list[Segment]:
        """The outline with all that faces the track moved toward the seat."""
        shift = 1j * math.copysign(by, self.seat - self.corners["entry"].point.imag)
        seat = self.corners["seat start"], self.corners["seat end"]
        corners = self.corners.values()
        return outline(
            [each if each in seat else replace(each, point=each.point + shift) for each in corners]
        )

    @property
    def blends(self) -> dict[str, Segment]:
        return dict(zip(self.corners, blended(list(self.corners.values())), strict=True))

    @property
    def working_edge(self) -> list[Segment]:
        """The smooth stretch of the outline that faces the track."""
        chain, blends = self.outline, self.blends
        return chain[chain.index(blends["entry"]) : chain.index(blends["exit"]) + 1]

    @property
    def start(self) -> float:
        return min(corner.point.real for corner in self.corners.values())

    @property
    def end(self) -> float:
        return max(corner.point.real for corner in self.corners.values())

    @property
    def set_end(self) -> float:
        """The end from which it is measured and set: the one by the joint of the block and the slide."""
        return self.end if self.name == "raising_cam" else self.start

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @property
    def screws(self) -> tuple[complex, complex]:
        """A whole number of millimetres apart, either side of the middle."""
        width = self.end - self.start
        pitch = math.floor(min(width - 2 * SCREW_MARGIN, 0.6 * width) + 1e-9)
        centre = complex(self.middle, self.screw_level)
        return centre - pitch / 2, centre + pitch / 2


@dataclass(frozen=True)
class Track:
    radius: float  # of the cams' inner face
    hand: int  # +1 where the cylinder turns counter-clockwise about +Z
    butt_width: float  # along s
    pitch: float  # of the needles, along s
    needles: int
    raising: Flank
    stitch: Flank
    raising_cam: Cam
    stitch_cam: Cam
    limiting_cam: Cam
    setting: float  # how far those last two stand above their lowest place
    garter_seat: garter.Seat | None

    @property
    def flanks(self) -> dict[str, Flank]:
        """By the name of their cam."""
        return {self.raising_cam.name: self.raising, self.stitch_cam.name: self.stitch}

    @property
    def shoulder(self) -> float:
        """The level at which the stitch cam's flank starts."""
        return self.stitch_cam.corners["entry"].point.imag

    @property
    def cams(self) -> tuple[Cam, Cam, Cam]:
        return self.raising_cam, self.stitch_cam, self.limiting_cam

    @property
    def start(self) -> float:
        return min(cam.start for cam in self.cams)

    @property
    def end(self) -> float:
        return max(cam.end for cam in self.cams)

    @property
    def wrap(self) -> Wrap:
        """The assembly's frame."""
        return Wrap(self.radius, self.hand, origin=(self.start + self.end) / 2)

    @property
    def lowest(self) -> float:
        """The lowest level of a butt's lower edge, at any setting."""
        return min(0.0, self.raising.stroke - self.stitch.stroke - self.setting)

    @property
    def run(self) -> float:
        """How far the needles travel from shaft angle 0 to 360: all of them past all the cams."""
        return self.end - self.start + 2 * APPROACH + self.butt_width + (self.needles - 1) * self.pitch

    def degrees(self, length: float) -> float:
        """The angle at the cylinder's axis of a developed length."""
        return math.degrees(length / self.radius)

    def position(self, needle: int, shaft_angle: Floats) -> Floats:
        """s of the middle of a butt. Needle 0 leads."""
        return (
            self.start - APPROACH - self.butt_width / 2 - needle * self.pitch + self.run * shaft_angle / 360
        )

    def first_position(self, needle: int) -> float:
        """The same at shaft angle 0."""
        return float(self.position(needle, np.zeros(1))[0])

    def shaft_angle(self, leading_edge: float) -> float:
        """When the first butt's leading edge is at this s."""
        return 360 * (leading_edge - self.butt_width / 2 - self.first_position(0)) / self.run

    def lift(self, position: Floats) -> Floats:
        """z of a butt's lower edge. Between the flanks the drag holds the needle where it was left."""
        leading = position + self.butt_width / 2
        return self.raising.travel(leading) - self.stitch.travel(leading)


def lay_out(inputs: KnittingCamInputs, duty: Duty, overrun: float) -> Track:
    """The three cams round the butt's path. `overrun` is how far a needle may fly above the crest."""
    setting = inputs.stitch_setting
    if setting > inputs.stitch_adjustment:
        raise DesignError(
            f"stitch_setting = {setting:g} mm is beyond the slide's travel. Lower it to "
            f"{inputs.stitch_adjustment:g} mm or less, or raise stitch_adjustment.",
            "stitch_setting",
        )
    radius = inputs.cylinder_diameter / 2 + inputs.cam_clearance
    butt_width = 2 * radius * math.asin(inputs.needle_thickness / (2 * radius))
    raising = Flank(0, duty.raising_angle, inputs.raising_stroke, inputs.blend_radius)
    bottom = inputs.raising_stroke - inputs.stitch_stroke
    toe = min(0, bottom) - LEAD  # low enough to pick up a needle that comes round again from the stitch cam
    base = min(toe, bottom - inputs.limiter_gap) - SCREW_BAND
    raising_cam = _raising_cam(inputs, raising, toe, base)
    strike = raising_cam.end + CREST_ROOM + butt_width
    stitch = Flank(strike, duty.stitch_angle, inputs.stitch_stroke, inputs.blend_radius)
    lead = min(LEAD + math.floor(overrun + 0.5), MOST_LEAD)
    shoulder = inputs.raising_stroke + inputs.butt_height + lead
    seat = garter.seat(inputs, shoulder, slide_top=shoulder + SCREW_BAND + SLIDE_LEDGE)
    stitch_cam = _stitch_cam(inputs, stitch, lead, relief=seat.relief if seat else 0.0)
    limiting_cam = _limiting_cam(inputs, stitch, raising_cam.end, stitch_cam.end, base)
    track = Track(
        radius=radius,
        hand=1 if inputs.rotation == "counter-clockwise" else -1,
        butt_width=butt_width,
        pitch=2 * math.pi * radius / inputs.cylinder_needles,
        needles=inputs.modelled_needles,
        raising=raising,
        stitch=stitch.withdrawn(setting),
        raising_cam=raising_cam,
        stitch_cam=stitch_cam.raised(setting),
        limiting_cam=limiting_cam.raised(setting),
        setting=setting,
        garter_seat=seat,
    )
    _refuse_misfits(track)
    return track


def _raising_cam(inputs: KnittingCamInputs, flank: Flank, toe: float, base: float) -> Cam:
    start = toe / flank.slope
    end = max(flank.flat + inputs.dwell_length + EDGE_RADIUS, start + LEAST_WIDTH)
    corners = {
        "seat start": Corner(complex(start, base)),
        "entry": Corner(complex(start, toe), EDGE_RADIUS),
        "blend": Corner(complex(flank.corner, flank.stroke), flank.radius),
        "exit": Corner(complex(end, flank.stroke), EDGE_RADIUS),
        "seat end": Corner(complex(end, base)),
    }
    return Cam("raising_cam", corners, base, base + SCREW_BAND / 2)


def _stitch_cam(inputs: KnittingCamInputs, flank: Flank, lead: float, relief: float) -> Cam:
    """A symmetrical wedge, unless its back must be longer to hold the screws."""
    struck = inputs.raising_stroke + inputs.butt_height
    shoulder = struck + lead
    nose = struck - flank.stroke
    top = shoulder + relief + SCREW_BAND
    start = flank.strike - lead / flank.slope
    heel = flank.flat + inputs.dwell_length + setback(flank.radius, flank.angle)
    end = max(heel + flank.corner - start, start + LEAST_WIDTH)
    corners = {
        "seat start": Corner(complex(start, top)),
        "entry": Corner(complex(start, shoulder), EDGE_RADIUS),
        "blend": Corner(complex(flank.corner, nose), flank.radius),
        "heel": Corner(complex(heel, nose), flank.radius),
        "exit": Corner(complex(end, shoulder), EDGE_RADIUS),
        "seat end": Corner(complex(end, top)),
    }
    return Cam("stitch_cam", corners, top, top - SCREW_BAND / 2)


def _limiting_cam(inputs: KnittingCamInputs, stitch: Flank, crest_end: float, end: float, base: float) -> Cam:
    """A floor under the stitch cam's nose, and a guard that faces its flank where there is room for one."""
    floor = inputs.raising_stroke - stitch.stroke - inputs.limiter_gap
    # The butt's trailing lower edge starts down at `descent`; the guard is parallel to its path.
    descent = crest_end + CREST_ROOM
    start = crest_end + JOINT
    end = max(end, start + LEAST_WIDTH)
    play = (inputs.limiter_gap + GUARD_PLAY) / math.cos(math.radians(stitch.angle))
    # The land lies low enough to pass under butts on the crest when the slide is right up.
    drop = inputs.stitch_adjustment + inputs.limiter_gap + GUARD_PLAY - play
    land = max(GUARD_LAND, drop / stitch.slope - (start - descent))
    top = inputs.raising_stroke - play - (start + land - descent) * stitch.slope
    guard_length = (top - floor) / math.sin(math.radians(stitch.angle))
    if guard_length > setback(stitch.radius + EDGE_RADIUS, stitch.angle) + GUARD_LAND:
        face = {
            "land": Corner(complex(start, top)),
            "entry": Corner(complex(start + land, top), EDGE_RADIUS),
            "blend": Corner(complex(start + land + (top - floor) / stitch.slope, floor), stitch.radius),
        }
    else:
        face = {"entry": Corner(complex(start, floor), EDGE_RADIUS)}
    level_end = min(stitch.flat + inputs.dwell_length + FLOOR_RUN, end - FLOOR_RUN)
    corners = {
        "seat start": Corner(complex(start, base)),
        **face,
        "floor": Corner(complex(level_end, floor), FLOOR_RADIUS),
        "exit": Corner(complex(end, floor - FLOOR_FALL), EDGE_RADIUS),
        "seat end": Corner(complex(end, base)),
    }
    return Cam("limiting_cam", corners, base, base + SCREW_BAND / 2)


def _refuse_misfits(track: Track) -> None:
    flanks = {"raising": track.raising, "stitch": track.stitch}
    for name, flank in flanks.items():
        largest = flank.stroke / 2 / (1 - math.cos(math.radians(flank.angle)))
        if flank.radius > largest:
            raise DesignError(
                f"A blend of {flank.radius:g} mm takes more than half of the {name} cam's stroke, so butts "
                f"would hardly meet its {flank.angle:.4g}° flank. Lower blend_radius to "
                f"{math.floor(100 * largest) / 100:g} mm or less, or raise {name}_stroke.",
                "blend_radius",
            )
    if (turn := track.degrees(track.run)) > MOST_TURN:
        name = max(flanks, key=lambda name: flanks[name].corner - flanks[name].strike)
        raise Refusal(
            f"The run through the track takes {turn:.0f}° of the cylinder, and {MOST_TURN:g}° is the most "
            f"that fits. Lower {name}_stroke or modelled_needles, or raise {name}_angle (now "
            f"{flanks[name].angle:.4g}°) or cylinder_diameter.",
            f"{name}_stroke",
        )
