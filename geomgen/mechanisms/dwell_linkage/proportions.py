"""The sizes of the parts, in mm, as they follow from the pin, the two shafts and the spring.

Z = 0 is the front of the frame plate. The linkage lies in front of it, symmetric about one middle plane so
that the rod does not tip the slider. The guide bar lies behind it.
"""

import math
from dataclasses import dataclass

from geomgen.standards.bushes import Bush, ThrustWasher, sintered_bush, thrust_washer
from geomgen.standards.fasteners import Thread, thread_within
from geomgen.standards.fits import LARGEST_SIZE
from geomgen.standards.keys import KEY_LENGTHS, key_for
from geomgen.standards.pads import Pad
from geomgen.standards.sizes import DOWELS, at_most
from geomgen.standards.springs import Spring

ROOM = 2.0  # between parts that pass each other
FORK_PLAY = 1.5  # on each side of the slider, for the errors in the levels of the two shafts
SHEAVE_FLANGE = 2.0  # its height and thickness
SHELL_FLANGE = 1.5  # likewise
STRAP_PLAY = 0.25  # on each side of the shells
SHAFT_PLAY = 0.2  # at each end of a housing
HOUSING_SCREWS = (45.0, 135.0, 225.0, 315.0)  # degrees. They leave the top free for the oil hole
_TWO_CLAMP_SCREWS = 25.0  # the shaft from which one screw holds less than the rocker's key
_BUSH_LENGTH = 1.7  # at most, in diameters
_OIL_CHAMBER = 6.0  # its least length, between the two bushes of a housing
_SLIDER_RIM = 3.0  # the least that the slider stands out from the rocker, with room for an oil hole
_SPRING_ROOM = 1.5  # all round the spring, which swells as it closes


def even(size: float) -> float:
    """The size rounded up to an even number, so that its half is whole."""
    return 2.0 * math.ceil(size / 2 - 1e-9)


def tapped_depth(thread: Thread) -> float:
    """Of a blind hole, with room for the tap beyond the screw."""
    return math.ceil(2.5 * thread.diameter)


@dataclass(frozen=True)
class Guide:
    """The rocker's head with the slider and spring in its slot. X runs along it from the seated pin."""

    pin: float
    spring: Spring
    spring_length: float  # with the slider seated
    width: float  # of the slot
    thickness: float  # of the rocker, and of the rod
    screw: Thread
    prong: float  # the wall beside the slot and behind the seat
    slider_length: float
    slider_height: float
    lip: float  # how far the slider's flanges reach over the prongs
    retainer: float  # its thickness

    @property
    def seat(self) -> float:
        return -self.slider_length / 2

    @property
    def back(self) -> float:
        return self.seat - self.prong

    @property
    def mouth(self) -> float:
        """The ends of the prongs, where the retainer holds the spring."""
        return self.slider_length / 2 + self.spring_length

    @property
    def front(self) -> float:
        """The tops of the retainer's screws."""
        return self.mouth + self.retainer + self.screw.head_height

    @property
    def half_width(self) -> float:
        return self.width / 2 + self.prong

    @property
    def screw_offset(self) -> float:
        return (self.width + self.prong) / 2

    @property
    def seat_radius(self) -> float:
        """Of the cutter, in the corners of the seat."""
        return math.floor(2 * self.width / 9) / 2

    @property
    def seat_chamfer(self) -> float:
        """On the slider, to clear those corners."""
        return self.seat_radius + 2.5

    @property
    def retainer_height(self) -> float:
        return self.slider_height - 2 * ROOM


def guide_for(pin: float, spring: Spring, spring_length: float) -> Guide:
    width = even(max(2.25 * pin, spring.outer_diameter + 2 * _SPRING_ROOM))
    screw = thread_within(max(3.0, pin / 2, width / 6))
    thickness = even(max(2.5 * screw.diameter, 0.4 * width))
    lip = math.ceil(width / 10)
    return Guide(
        pin=pin,
        spring=spring,
        spring_length=spring_length,
        width=width,
        thickness=thickness,
        screw=screw,
        prong=math.ceil(screw.head_diameter + ROOM),
        slider_length=even(max(3 * pin, 0.65 * width)),
        slider_height=max(even(spring.outer_diameter + ROOM), thickness + 2 * max(lip, _SLIDER_RIM)),
        lip=lip,
        retainer=math.ceil(1.25 * screw.diameter),
    )


@dataclass(frozen=True)
class Hub:
    """A keyed hub in the middle plane."""

    shaft: float
    diameter: float
    length: float
    key_length: float


def hub_for(shaft: float, thickness: float, lengths: float) -> Hub:
    """It is so many shaft diameters long, or enough for the flanges of a sheave."""
    length = even(max(lengths * shaft, thickness + 2 * (SHELL_FLANGE + SHEAVE_FLANGE + 1)))
    diameter = even(shaft + 2 * (key_for(shaft).hub_depth + max(3.0, shaft / 4)))
    return Hub(shaft, diameter, length, at_most(length - 2 * ROOM, KEY_LENGTHS))


def front_bush(shaft: float) -> Bush:
    """Its flange is the thrust face behind the hub."""
    return sintered_bush(shaft, _BUSH_LENGTH * shaft, flanged=True)


@dataclass(frozen=True)
class Housing:
    """A sleeve through the plate, with a bush at each end. Its flange is screwed to the plate's back."""

    front_bush: Bush
    rear_bush: Bush
    washer: ThrustWasher  # behind the rear bush
    diameter: float
    screw: Thread
    flange: float  # its thickness
    front: float  # the levels of its two ends
    rear: float

    @property
    def screw_circle(self) -> float:
        return even(self.diameter + self.screw.head_diameter + ROOM)

    @property
    def flange_diameter(self) -> float:
        return even(self.screw_circle + self.screw.head_diameter + 1)

    @property
    def front_seat(self) -> tuple[float, float]:
        return self.front - self.front_bush.width + self.front_bush.flange_thickness, self.front

    @property
    def rear_seat(self) -> tuple[float, float]:
        return self.rear, self.rear + self.rear_bush.width

    @property
    def oil_level(self) -> float:
        return self.rear_seat[1] + _OIL_CHAMBER / 2

    @property
    def thrust_level(self) -> float:
        """Of the face that runs against the washer."""
        return self.rear - self.washer.width - SHAFT_PLAY


def housing_for(hub: Hub, level: float, plate: float, rearmost: float, lengths: float = 3.0) -> Housing:
    """It is so many shaft diameters long, and reaches to `rearmost` at least."""
    shaft = hub.shaft
    bush = front_bush(hub.shaft)
    plain = sintered_bush(shaft, _BUSH_LENGTH * shaft)
    screw = thread_within(max(4.0, shaft / 3))
    front = round(level - hub.length / 2 - SHAFT_PLAY - bush.flange_thickness, 6)
    flange = screw.diameter + 1
    chamber = min(front - bush.width + bush.flange_thickness, -plate - flange)
    rear = min(front - lengths * shaft, chamber - _OIL_CHAMBER - plain.width, rearmost)
    diameter = even(bush.outer + 2 * max(4, shaft // 4))
    return Housing(bush, plain, thrust_washer(shaft), diameter, screw, flange, front, math.floor(rear))


@dataclass(frozen=True)
class Rod:
    """The rod with its split strap at B and its fork at C. X runs from B to C."""

    length: float
    depth: float  # of the shank, in the plane of motion
    sheave: float
    strap_bore: float  # which holds the two bronze shells
    shell_width: float
    strap_radius: float
    ear: float  # its length on each side of the split
    screw_offset: float
    dowel: float
    dowel_offset: float
    fork_gap: float
    cheek: float
    fork_depth: float  # from C to the crotch

    @property
    def strap_fits(self) -> tuple[str, str] | None:
        """None beyond the table of fits, where the shells are bedded in by hand."""
        return ("H7", "h6") if self.strap_bore <= LARGEST_SIZE else None

    @property
    def groove(self) -> float:
        """The width of the sheave between its flanges."""
        return self.shell_width + 2 * STRAP_PLAY

    @property
    def half_span(self) -> float:
        """Over the ears."""
        return math.ceil(self.dowel_offset + self.dowel / 2 + ROOM)

    @property
    def fork_width(self) -> float:
        return self.fork_gap + 2 * self.cheek

    @property
    def fork_root(self) -> float:
        """From C to where the fork has tapered down to the shank."""
        return self.fork_depth + self.cheek + math.ceil(self.fork_gap / 2)

    @property
    def strap_reach(self) -> float:
        """From B to the farthest corner of the strap or its screws."""
        return max(math.hypot(self.half_span, self.ear), math.hypot(self.dowel_offset, 1.5 * self.ear))


def shank_depth(length: float, pin: float) -> float:
    return even(max(2 * pin + 2, length / 32))


def rod_for(length: float, throw: float, guide: Guide, main: Hub, fork_depth: float) -> Rod:
    depth = shank_depth(length, guide.pin)
    screw = guide.screw
    sheave = math.ceil(max(main.diameter + 2 * throw, 1.5 * depth, 7 * screw.diameter))
    strap_bore = sheave + 2 * max(2.5, math.ceil(sheave / 30))
    strap_radius = strap_bore / 2 + math.ceil(max(4.0, sheave / 10))
    screw_offset = math.ceil(strap_radius + screw.head_diameter / 2 + 0.5)
    dowel = at_most(0.75 * screw.diameter, DOWELS)
    return Rod(
        length=length,
        depth=depth,
        sheave=float(sheave),
        strap_bore=strap_bore,
        shell_width=guide.thickness + 2 * SHELL_FLANGE,
        strap_radius=strap_radius,
        ear=2 * screw.diameter,
        screw_offset=float(screw_offset),
        dowel=dowel,
        dowel_offset=float(math.ceil(screw_offset + (screw.head_diameter + dowel) / 2 + 0.75)),
        fork_gap=guide.slider_height + 2 * FORK_PLAY,
        cheek=float(math.ceil(0.6 * guide.pin)),
        fork_depth=fork_depth,
    )


@dataclass(frozen=True)
class StopSizes:
    """The stop screw with its buffer, and its block. The buffer bears squarely on the rocker's anvil."""

    radius: float  # along the tail, from D
    flank: float  # from the centre line of the rocker
    pad: Pad
    thread: Thread
    block_screw: Thread

    @property
    def face(self) -> float:
        """The diameter of the screw's platen."""
        return even(max(self.pad.diameter + 2, 1.2 * self.thread.nut_width))

    @property
    def anvil(self) -> float:
        """The side of its square face. The whole buffer lands on it, wherever the tolerances put that."""
        return even(self.pad.diameter + 6)

    @property
    def platen(self) -> float:
        """Its thickness."""
        return math.ceil(self.face / 5)

    @property
    def head(self) -> float:
        """The length of the platen and its hexagon."""
        return self.platen + math.ceil(0.6 * self.thread.diameter)

    @property
    def adjustment(self) -> float:
        """The free thread between the hexagon and the lock nut."""
        return self.thread.diameter / 2

    @property
    def standoff(self) -> float:
        """From the anvil to the block."""
        return self.pad.thickness + self.head + self.adjustment + self.thread.nut_height

    @property
    def block_length(self) -> float:
        return 6 * self.block_screw.diameter

    @property
    def block_width(self) -> float:
        return 2.5 * self.thread.diameter

    @property
    def block_screws(self) -> tuple[float, float]:
        """From the front of the block. They stand in line with the blow."""
        return self.block_screw.diameter, self.block_length - self.block_screw.diameter

    @property
    def dowel(self) -> float:
        """Between the screws. It takes the blow, which their friction might not."""
        return self.block_screw.diameter

    @property
    def tail(self) -> float:
        return self.radius + self.anvil / 2


def stop_for(rocker_length: float, output: Hub, pad: Pad, block_screw: Thread) -> StopSizes:
    thread = thread_within(max(1.4 * block_screw.diameter, pad.diameter / 2))
    beside_hub = (output.diameter + max(pad.diameter, 2 * thread.diameter)) / 2 + 3 * ROOM
    radius = float(math.ceil(max(rocker_length / 2, output.diameter, beside_hub)))
    return StopSizes(radius, output.diameter / 2 + 1, pad, thread, block_screw)


@dataclass(frozen=True)
class GuideBar:
    """The clamp coupling, and the arm, bar and needles that it carries. X runs from D to the eyes."""

    eye_radius: float
    clamp_screw: Thread
    clamp_screws: int
    coupling_screw: Thread  # for the arm, as is the dowel
    dowel: float
    coupling_diameter: float
    coupling_length: float
    arm_thickness: float
    needle_reach: float = 16.0  # from the bar to the eyes
    bar_depth: float = 16.0
    bar_width: float = 8.0

    @property
    def bar_radius(self) -> float:
        """From D to the middle of the bar."""
        return self.eye_radius - self.needle_reach - self.bar_depth / 2


def guide_bar_for(eye_radius: float, shaft: float) -> GuideBar:
    clamp, screw = thread_within(0.6 * shaft), thread_within(max(3.0, shaft / 3))
    count = 1 if shaft < _TWO_CLAMP_SCREWS else 2
    diameter = even(shaft + 2 * (screw.head_diameter + ROOM))
    length = even(max(shaft, tapped_depth(screw) + ROOM, count * (clamp.head_diameter + 1) - 1))
    return GuideBar(eye_radius, clamp, count, screw, screw.diameter, diameter, length, even(shaft / 2.5))
