"""The upper half of a magnetic feed: the lightest magnet that holds the fabric, with carrier and spring."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from geomgen.errors import DesignError
from geomgen.kinematics.jet import Array
from geomgen.mechanisms.advice import last_working
from geomgen.mechanisms.feed import return_spring
from geomgen.mechanisms.feed.dimensions import Linkage
from geomgen.mechanisms.feed.element import TONGUE, Element
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.linkage import pose
from geomgen.mechanisms.feed.pull import pull
from geomgen.mechanisms.feed.stroke import RegulatorSweep, Stroke
from geomgen.ratings import Rating
from geomgen.ratings.springs import spring_fatigue, spring_surge
from geomgen.results import result
from geomgen.standards.materials import MATERIALS
from geomgen.standards.physics import angular_speed
from geomgen.standards.springs import Spring

Block = tuple[float, float, float]  # a magnet's length, width and thickness

WALL = 1.0  # of the carrier round the magnet
PROUD = 1.0  # of the magnet, under that wall
DECK = 1.2  # the thickness of the carrier's deck
LEDGE = 1.5  # how far the deck overhangs each side, to rest on the guide
POST_LENGTH, POST_WIDTH = 2.0, 1.2  # of the two posts that press the spring
PLAY = 0.2  # between the spring and the guide
HEADROOM = 2.0  # over the carrier at its highest, for the errors of the lift
SPRING_FLOOR = 1.0  # of the guide, under the spring
FOOT_ROOM = 1.4  # between the needle's foot and the carrier at its farthest
_OVERRUNS = (1.0, 2.0, 3.0, 5.0)  # how far the carrier may run on after the element lets go
OVER_ELEMENT = 1.2  # from the element at its highest to the underside of the guide's ledges, less the fabric
_LEDGE_THICKNESS = 1.0
_RETURN_SHARE = 0.8  # of the time between two strokes, in which the carrier must be home
_IDLE_STEPS, _HELD_STEPS = 16, 181
_NEAREST = 4  # how many magnets are fitted out, to find the best where none holds
_PRELOAD_STEP, _LEAST_PRELOAD = 0.05, 0.2
_SIDES = (4, 5, 6, 8, 10, 12, 15, 20, 25, 30)
_THICKNESSES = (2, 3, 4, 5, 6)
_GROUND_THICKNESSES = (4, 5, 6, 7, 8, 10)  # of a block that is made to order
_GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))
_NEWTONS = 1e-6  # in a gram times a millimetre per second squared


@dataclass(frozen=True)
class Carrier:
    """A pocket for the magnet, under a deck with two posts. Heights are from the magnet's underside."""

    block: Block
    rise: float  # the most that the element lifts it
    spring_length: float  # between the posts
    spring_diameter: float

    @property
    def deck_height(self) -> float:
        return max(self.block[2], math.ceil(2 * (self.rise + OVER_ELEMENT + _LEDGE_THICKNESS)) / 2)

    @property
    def deck_length(self) -> float:
        return max(self.block[0] + 2 * WALL, self.spring_length + 2 * POST_LENGTH)

    @property
    def deck_width(self) -> float:
        return self.block[1] + 2 * (WALL + LEDGE)

    @property
    def roof_height(self) -> float:
        """Of the guide's channel, which leaves the deck room to rise."""
        return self.deck_height + DECK + self.rise + HEADROOM

    @property
    def post_height(self) -> float:
        return self.roof_height + SPRING_FLOOR + self.spring_diameter + PLAY

    @property
    def mass(self) -> float:
        """With its magnet, in grams."""
        length, width, thickness = self.block
        magnet = math.prod(self.block)
        pocket = (length + 2 * WALL) * (width + 2 * WALL) * (self.deck_height - PROUD)
        pocket -= length * width * (thickness - PROUD)
        posts = 2 * POST_LENGTH * POST_WIDTH * (self.post_height - self.deck_height - DECK)
        body = pocket + self.deck_length * self.deck_width * DECK + posts
        return MATERIALS["ndfeb"].mass(magnet) + MATERIALS["aluminium"].mass(body)


@dataclass(frozen=True, kw_only=True)
class Magnet:
    magnet_length: float = result("mm", "The magnet along the feed.")
    magnet_width: float = result("mm", "The magnet across the feed.")
    magnet_thickness: float = result("mm", "The magnet along its poles, which is upright.")
    magnet_x: float = result("mm", "X of the magnet's middle at rest.")
    moving_mass: float = result("g", "The magnet, its carrier and a third of the spring.", "m")
    guide_drag: float = result(
        "N", "Friction on the carrier's way home, which the preload includes.", "", "μg · mean pull, C to B"
    )
    spring_preload: float = result("N", "Force of the return spring with the carrier at rest.", "F0")
    spring_rate: float = result("N/mm", "Rate of the return spring.", "c", "G·d⁴ / (8·D³·n)")
    spring_force: float = result("N", "Its force where the longest stitch ends.", "Fs", "F0 + c·travel")
    held_acceleration: float = result(
        "mm/rad²", "Greatest acceleration from A to C at any setting.", "a", "max |d²x/dφ²|"
    )
    inertia_force: float = result("N", "Force that accelerates the moving mass.", "Fi", "m·ω²·a")
    clamp_force: float = result(
        "N",
        "Pull needed at the worst instant from B to C.",
        "F",
        "max (|Fd + Fs + m·ẍ| / μ − m·z̈)",
    )
    magnet_pull: float = result(
        "N", "Pull through the fabric at the greatest tilt.", "P", "mirror image, mean from g to g + l·sin γ"
    )
    usable_pull: float = result("N", "Pull that is relied on.", "", "P / S ≥ F")
    carrier_travel: float = result("mm", "Room for the carrier to move, each way from rest.")
    return_angle: float = result("°", "Shaft angle in which the spring brings the carrier home.")
    carrier: Carrier
    spring: Spring
    frequency: float  # of the carrier on its spring, in radians per radian of the shaft
    duty: "Duty"

    def ratings(self, rpm: float) -> list[Rating]:
        duty, mass, preload = self.duty, self.moving_mass, self.spring_preload
        clamp = duty.clamp_force(mass, preload, self.spring_rate, rpm)
        homing = self.guide_drag + duty.braking_force(mass, rpm)
        return [
            Rating("magnet", "clamp force", clamp, self.usable_pull, "N", "mirror image, over pull_margin"),
            Rating("return_spring", "return force", homing, preload, "N", "home in 80 % of the idle time"),
            spring_fatigue("return_spring", self.spring, preload, preload + self.spring_rate * duty.travel),
            spring_surge("return_spring", self.spring, rpm),
        ]

    @property
    def margin(self) -> float:
        return min(rating.margin for rating in self.ratings(self.duty.inputs.speed_rpm))

    def coasting(self, start: float, speed: float, degrees: Array) -> Array:
        """The carrier's distance from rest, some degrees after it is let go at `start` with `speed`."""
        slack = self.spring_preload / self.spring_rate
        phase = self.frequency * np.radians(np.minimum(degrees, self.coasting_angle(start, speed)))
        return (start + slack) * np.cos(phase) + speed / self.frequency * np.sin(phase) - slack

    def coasting_angle(self, start: float, speed: float) -> float:
        slack = self.spring_preload / self.spring_rate
        swing = speed / self.frequency
        phase = math.atan2(swing, start + slack) + math.acos(min(1, slack / math.hypot(start + slack, swing)))
        return math.degrees(max(phase, 0) / self.frequency)


def release(stroke: Stroke) -> tuple[float, float]:
    """How far the element has carried the magnet when it lets go, and its speed away from rest in mm/rad."""
    carried = stroke.x.at(stroke.releases) - stroke.x.at(stroke.engages)
    return abs(carried), math.copysign(1, carried) * stroke.x.at(stroke.releases, 1)


@dataclass(frozen=True, eq=False)
class Duty:
    """What the stroke asks of any magnet, over the regulator's whole range."""

    inputs: FeedInputs
    fed: Array  # how far the element has taken it, at each setting and each instant from B to C
    forward: Array  # its acceleration that way, mm/rad²
    upward: Array
    tilt: float  # the sine of the face's greatest, from B to C
    acceleration: float  # the greatest along the feed, from A to C
    release_speed: float
    idle_angle: float  # from C to B, in radians
    idle_gaps: tuple[float, ...]  # from the magnet to the face, at even steps from C to B
    rise: float
    overrun: float

    @cached_property
    def carried(self) -> float:
        return float(self.fed[:, -1].max())

    @cached_property
    def worst(self) -> float:
        """The most that the accelerations add to the clamp force, for each unit of inertia."""
        return float((self.forward / self.inputs.friction - self.upward).max())

    @property
    def travel(self) -> float:
        return math.ceil(10 * (self.carried + self.overrun)) / 10

    def pull(self, block: Block) -> float:
        """The guide keeps the magnet level, so a tilted face meets it at one end and opens a wedge.

        The pull is the mean over that wedge, by Gauss's rule with two points.
        """
        gaps = [self.inputs.fabric_thickness + self.tilt * block[0] * share for share in _GAUSS]
        return self._mean_pull(block, gaps)

    def guide_drag(self, block: Block) -> float:
        """The sunken element still pulls the carrier down on to its ledges."""
        return self.inputs.guide_friction * self._mean_pull(block, self.idle_gaps)

    def _mean_pull(self, block: Block, gaps: Sequence[float]) -> float:
        return sum(pull(*block, gap, self.inputs.remanence) for gap in gaps) / len(gaps)

    def braking_force(self, mass: float, rpm: float) -> float:
        """The steady force that stops the carrier within its overrun, and has it home in time."""
        speed = self.release_speed
        way_home = 2 * (self.carried + self.overrun)
        time = _RETURN_SHARE * self.idle_angle
        # With a steady deceleration a, stopping and coming home takes speed/a + √(way_home/a).
        in_time = ((math.sqrt(way_home) + math.sqrt(way_home + 4 * speed * time)) / (2 * time)) ** 2
        return _inertia(mass, rpm) * max(in_time, speed**2 / (2 * self.overrun))

    def clamp_force(self, mass: float, preload: float, rate: float, rpm: float) -> float:
        """Friction must drive the carrier, and a face that slows on its way up takes from the clamp."""
        inertia = _inertia(mass, rpm)
        driving = self.inputs.fabric_drag + preload + rate * self.fed + inertia * self.forward
        return float((np.abs(driving) / self.inputs.friction - inertia * self.upward).max())


def _inertia(mass: float, rpm: float) -> float:
    """Newtons for each mm/rad²."""
    return mass * angular_speed(rpm) ** 2 * _NEWTONS


def _duty(inputs: FeedInputs, linkage: Linkage, sweep: RegulatorSweep, element: Element) -> Duty:
    strokes = [sweep.chosen, *sweep.strokes]
    angles = np.array([np.linspace(each.engages, each.releases, _HELD_STEPS) for each in strokes])
    posed = pose(linkage, angles, np.array([[each.setting] for each in strokes]))
    middle, end = posed.on_face(), posed.on_face(inputs.element_length / 2)  # the magnet lies between them
    way = np.array([[each.direction] for each in strokes])
    shallowest = max(sweep.strokes or strokes, key=lambda stroke: stroke.z.values.min())
    idling = np.linspace(shallowest.releases, shallowest.engages + 360, 2 * _IDLE_STEPS + 1)[1::2]
    level = inputs.fabric_thickness + inputs.magnet_height
    return Duty(
        inputs,
        fed=way * (middle.value - middle.value[:, :1]).real,
        forward=way * middle.d2.real,
        upward=np.minimum(middle.d2.imag, end.d2.imag),
        tilt=round(float(np.abs(posed.face.value.imag).max()), 9),
        acceleration=max(stroke.acceleration for stroke in strokes),
        release_speed=max(0.0, *(release(stroke)[1] for stroke in strokes)),
        idle_angle=math.radians(min(360 - stroke.releases + stroke.engages for stroke in strokes)),
        idle_gaps=tuple(level - shallowest.z.at(angle) for angle in idling),
        rise=math.ceil(round(10 * (element.highest - inputs.magnet_height), 6)) / 10,
        overrun=_OVERRUNS[0],
    )


@dataclass(frozen=True)
class _Trial:
    """A block that fits on the face, with its near end at X = `start`."""

    duty: Duty
    block: Block
    start: float

    @property
    def largest(self) -> Carrier:
        return Carrier(
            self.block, self.duty.rise, return_spring.longest(self.duty.travel), return_spring.OUTER
        )

    @cached_property
    def best_margin(self) -> float:
        """Its margin with the least carrier and spring, which no real one exceeds."""
        duty = self.duty
        rpm = self.duty.inputs.speed_rpm
        least = replace(self.largest, spring_length=0, spring_diameter=0).mass
        drag = duty.inputs.guide_friction * pull(*self.block, max(duty.idle_gaps), duty.inputs.remanence)
        preload = max(duty.braking_force(self.largest.mass, rpm) + drag, _LEAST_PRELOAD)
        inertia = _inertia(least, rpm) * duty.worst
        needed = (duty.inputs.fabric_drag + preload) / duty.inputs.friction + inertia
        return duty.pull(self.block) / duty.inputs.pull_margin / needed


def _blocks(lengths: Iterable[float], widths: Iterable[float], thicknesses: Iterable[float]) -> list[Block]:
    """Those that are not too slender, the lightest first."""
    blocks = [
        (length, width, thickness)
        for length, width, thickness in product(lengths, widths, thicknesses)
        if thickness <= min(length, width) and max(length, width) <= 3 * min(length, width)
    ]
    return sorted(blocks, key=lambda block: (math.prod(block), abs(block[0] - block[1]), -block[0]))


def _sides(room: float, stocked: bool) -> list[float]:
    """To order, a side may have any even length, or fill the room to the whole millimetre."""
    if stocked:
        return [side for side in _SIDES if side <= room]
    most = min(math.floor(room), _SIDES[-1])
    return [*range(_SIDES[0], most, 2), most] if most >= _SIDES[0] else []


def _trials(duty: Duty, sweep: RegulatorSweep, element: Element) -> Iterator[_Trial]:
    """Stock sizes, short overruns and light blocks first. Each lands wholly on the face, past the slot."""
    landings = [stroke.x.at(stroke.engages) for stroke in (sweep.chosen, *sweep.strokes)]
    half = duty.inputs.element_length / 2
    duties = [replace(duty, overrun=overrun) for overrun in _OVERRUNS]
    for stocked, longer in product((True, False), duties):
        past_foot = element.needle_x + TONGUE + FOOT_ROOM + longer.travel + WALL
        start = max(past_foot, max(landings) - half + element.needle_slot_length)
        room = min(landings) + half - start
        if room < _SIDES[0] and longer is duties[0]:
            raise DesignError(
                "The needle's slot leaves no room on the element for a magnet. Raise element_length by "
                f"{math.ceil(_SIDES[0] - room)} mm or more, shorten longest_stitch, or lower magnet_height.",
                "element_length",
            )
        sides = _sides(room, stocked), _sides(duty.inputs.element_width, stocked)
        for block in _blocks(*sides, _THICKNESSES if stocked else _GROUND_THICKNESSES):
            yield _Trial(longer, block, start)


def _lightest(duty: Duty, sweep: RegulatorSweep, element: Element) -> Magnet | None:
    """The first block whose pull holds the fabric, its own inertia and its spring."""
    fitted = (
        _fitted(trial, sweep.chosen) for trial in _trials(duty, sweep, element) if trial.best_margin >= 1
    )
    return next((magnet for magnet in fitted if magnet and magnet.margin >= 1), None)


def holding_magnet(
    inputs: FeedInputs, linkage: Linkage, sweep: RegulatorSweep, element: Element
) -> Magnet | None:
    """The lightest that serves every setting of the regulator, if any does."""
    return _lightest(_duty(inputs, linkage, sweep, element), sweep, element)


def nearest_magnet(
    inputs: FeedInputs, linkage: Linkage, sweep: RegulatorSweep, element: Element
) -> tuple[Magnet, list[str]]:
    """Where none holds: the nearest, with a note that says what would."""
    duty = _duty(inputs, linkage, sweep, element)

    def holds(speed: float) -> bool:
        slower = replace(duty, inputs=inputs.model_copy(update={"speed_rpm": speed}))
        return _lightest(slower, sweep, element) is not None

    trials = sorted(_trials(duty, sweep, element), key=lambda trial: -trial.best_margin)
    strongest = max(duty.pull(trial.block) for trial in trials) / inputs.pull_margin
    slowest = inputs.declarations()["speed_rpm"].low
    fault = "No magnet that fits on the element holds this fabric"
    otherwise = 'enlarge element_length or element_width, or set element = "toothed"'
    if holds(slowest):
        fastest = last_working(holds, slowest, inputs.speed_rpm, -1)
        advice = f"at {inputs.speed_rpm:g} rpm. Lower speed_rpm to {fastest:g}"
        name = "speed_rpm"
    else:
        advice = (
            f"at any speed: the strongest can be relied on for {strongest:.2g} N. Lower fabric_thickness or "
            "fabric_drag, raise friction or remanence"
        )
        name = "fabric_thickness"
    nearest = [magnet for trial in trials[:_NEAREST] if (magnet := _fitted(trial, sweep.chosen))]
    if not nearest or strongest * inputs.friction < inputs.fabric_drag:
        raise DesignError(f"{fault} {advice}, {otherwise}.", name)
    return max(nearest, key=lambda magnet: magnet.margin), [f"{fault} {advice}, {otherwise}."]


def _fitted(trial: _Trial, stroke: Stroke) -> Magnet | None:
    """The block with its carrier and spring, unless no spring that strong fits in the guide."""
    duty = trial.duty
    inputs = trial.duty.inputs
    rpm = trial.duty.inputs.speed_rpm
    drag = duty.guide_drag(trial.block)
    needed = max(_LEAST_PRELOAD, duty.braking_force(trial.largest.mass, rpm) + drag)
    preload = round(math.ceil(needed / _PRELOAD_STEP) * _PRELOAD_STEP, 6)
    if (spring := return_spring.return_spring(preload, duty.travel, rpm)) is None:
        return None
    fitted = round(spring.length(preload), 6)
    carrier = replace(trial.largest, spring_length=fitted, spring_diameter=spring.outer_diameter)
    wire = math.pi**2 / 4 * spring.wire**2 * spring.mean_diameter * spring.total_coils
    mass = carrier.mass + MATERIALS["spring_wire"].mass(wire) / 3
    length, width, thickness = map(float, trial.block)
    magnet = Magnet(
        magnet_length=length,
        magnet_width=width,
        magnet_thickness=thickness,
        magnet_x=trial.start + length / 2,
        moving_mass=mass,
        guide_drag=drag,
        spring_preload=preload,
        spring_rate=spring.rate,
        spring_force=preload + spring.rate * duty.carried,
        held_acceleration=duty.acceleration,
        inertia_force=_inertia(mass, rpm) * duty.acceleration,
        clamp_force=duty.clamp_force(mass, preload, spring.rate, rpm),
        magnet_pull=duty.pull(trial.block),
        usable_pull=duty.pull(trial.block) / inputs.pull_margin,
        carrier_travel=duty.travel,
        return_angle=0.0,
        carrier=carrier,
        spring=spring,
        frequency=math.sqrt(spring.rate / _inertia(mass, rpm)),
        duty=duty,
    )
    return replace(magnet, return_angle=magnet.coasting_angle(*release(stroke)))
