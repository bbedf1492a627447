"""The parts put round the linkage: the rocker's outline, the depth of the fork, and whether all have room."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from geomgen.errors import DesignError
from geomgen.kinematics.jet import Array
from geomgen.kinematics.plane import heading, unit
from geomgen.mechanisms.dwell_linkage import proportions
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.overload import Overload
from geomgen.mechanisms.dwell_linkage.proportions import ROOM, Guide, GuideBar, Housing, Hub, Rod, StopSizes
from geomgen.standards.fasteners import Thread
from geomgen.standards.fits import LARGEST_SIZE
from geomgen.standards.pads import Pad
from geomgen.standards.sizes import PLATES, at_least
from geomgen.standards.springs import Spring

_POINTS_PER_EDGE = 48
_SLENDER_SHAFT = 0.2  # of the rocker's length
_STOUTEST_SHAFT = 50.0  # mm. It cannot grow to carry more, so its key does
_LONGEST_HOUSING = 6.0  # in shaft diameters


@dataclass(frozen=True)
class Sizes:
    """What the loads decide. Every other size is in proportion to these."""

    pin_diameter: float
    main_shaft_diameter: float
    output_shaft_diameter: float
    block_screw: Thread
    pad: Pad
    spring: tuple[Spring, float]  # with its fitted length


@dataclass(frozen=True)
class Plan:
    guide: Guide
    rod: Rod
    main: Hub
    output: Hub
    main_housing: Housing
    output_housing: Housing
    stop: StopSizes
    bar: GuideBar
    outline: list[complex]  # the rocker's corners, with D at the origin, X toward C and A on the side of +Y
    plate: float  # the thickness of the frame plate
    level: float  # of the linkage's middle plane

    def span(self, thickness: float) -> tuple[float, float]:
        """The back and the front of a part in the middle plane."""
        return self.level - thickness / 2, self.level + thickness / 2

    @property
    def coupling(self) -> tuple[float, float]:
        front = self.output_housing.thrust_level
        return front - self.bar.coupling_length, front

    @property
    def anvil_height(self) -> float:
        return max(self.stop.anvil, self.guide.thickness + 2)


def plan_for(linkage: Linkage, sizes: Sizes, needle_radius: float) -> Plan:
    guide = proportions.guide_for(sizes.pin_diameter, *sizes.spring)
    main = proportions.hub_for(sizes.main_shaft_diameter, guide.thickness, lengths=1.5)
    hub_lengths = 2.5 if sizes.output_shaft_diameter >= _STOUTEST_SHAFT else 2
    output = proportions.hub_for(sizes.output_shaft_diameter, guide.thickness, hub_lengths)
    stop = proportions.stop_for(linkage.rocker_length, output, sizes.pad, sizes.block_screw)
    outline = _rocker_outline(linkage, guide, stop)
    fork_depth = _fork_depth(linkage, guide, outline)
    rod = proportions.rod_for(linkage.rod_length, linkage.crank_radius, guide, main, fork_depth)
    heights = [
        rod.fork_width / 2 + guide.pin / 2 + ROOM,
        max(stop.face, stop.anvil) / 2 + ROOM,
        proportions.tapped_depth(stop.block_screw) + stop.thread.diameter / 2 + ROOM,
        *(hub.length / 2 + proportions.front_bush(hub.shaft).flange_thickness + 1 for hub in (main, output)),
    ]
    level = float(math.ceil(max(heights)))
    plate = at_least(max(8, 0.5 * main.shaft, 0.5 * output.shaft), PLATES)
    # The guide bar passes behind the main shaft's housing and the screws of the stop.
    main_housing = proportions.housing_for(main, level, plate, -plate - stop.block_screw.head_height - ROOM)
    # A stiffer output shaft makes the blows harder, so one that is stout for its rocker is also made longer.
    lengths = min(3 * max(output.shaft / (_SLENDER_SHAFT * linkage.rocker_length), 1) ** 2, _LONGEST_HOUSING)
    output_housing = proportions.housing_for(output, level, plate, main_housing.rear, lengths)
    bar = proportions.guide_bar_for(needle_radius, output.shaft)
    return Plan(guide, rod, main, output, main_housing, output_housing, stop, bar, outline, plate, level)


def on_rocker(linkage: Linkage, along: float, across: float) -> complex:
    """A point of the guide's frame, in the rocker's."""
    return linkage.rocker_length + complex(along, across) * unit(linkage.guide_angle)


def in_guide(linkage: Linkage, point: complex) -> complex:
    """A point of the rocker's frame, in the guide's."""
    return (point - linkage.rocker_length) * unit(-linkage.guide_angle)


def at_start(linkage: Linkage, point: complex) -> complex:
    """A point of the rocker's frame, in the machine's at shaft angle 0."""
    return linkage.pivot + complex(point.real, linkage.hand * point.imag) * cmath.rect(1, linkage.start_arm)


def in_dwell(linkage: Linkage, point: complex) -> complex:
    """A point of the rocker's frame, in the machine's while the arm is on the stop."""
    return linkage.pivot + complex(point.real, linkage.hand * point.imag) * cmath.rect(1, linkage.stop_arm)


def stop_axis(linkage: Linkage, stop: StopSizes, distance: float) -> complex:
    """The point on the axis of the stop screw that is `distance` behind the anvil."""
    return in_dwell(linkage, complex(-stop.radius, -stop.flank - distance))


def _rocker_outline(linkage: Linkage, guide: Guide, stop: StopSizes) -> list[complex]:
    """Counter-clockwise from the tail: the back of the arm, both prongs, and the side toward A."""
    flank = stop.flank
    outer = guide.half_width
    inner = guide.width / 2
    turn = math.radians(linkage.guide_angle)
    crook = (0.6 * flank - outer * math.cos(turn)) / max(math.sin(turn), 1e-9)
    crook = min(max(crook, guide.back / 2), guide.mouth - guide.prong)
    head = [
        on_rocker(linkage, *corner)
        for corner in (
            (guide.back, outer),
            (guide.back, -outer),
            (guide.mouth, -outer),
            (guide.mouth, -inner),
            (guide.seat, -inner),
            (guide.seat, inner),
            (guide.mouth, inner),
            (guide.mouth, outer),
            (crook, outer),
        )
    ]
    shoulder = complex(flank / 2, -flank)
    if cmath.phase((head[1] - head[0]) / (head[0] - shoulder)) < math.radians(2):
        del head[0]  # the arm covers this corner
    tail = [complex(-stop.tail, guide.thickness - flank), complex(-stop.tail, -flank)]
    return [*tail, shoulder, *head, shoulder.conjugate(), -shoulder]


def _fork_depth(linkage: Linkage, guide: Guide, outline: list[complex]) -> float:
    """The fork must straddle all of the rocker that ever comes into the rod's path."""
    front = [on_rocker(linkage, guide.front, side * guide.half_width) for side in (1, -1)]
    rear = [on_rocker(linkage, guide.mouth, side * guide.half_width) for side in (-1, 1)]
    points = np.concatenate([_along_edges(outline), _along_edges([*front, *rear])])
    pins, transmission = (each[:, None] for each in linkage.poses)
    toward_crank = -pins / np.abs(pins) * np.exp(-1j * np.radians(transmission))
    from_pin = (points - pins) / toward_crank
    in_path = np.abs(from_pin.imag) < proportions.shank_depth(linkage.rod_length, guide.pin) / 2 + ROOM
    return float(math.ceil(from_pin.real[in_path].max(initial=guide.slider_length) + 2 * ROOM))


def _along_edges(corners: list[complex]) -> Array:
    return np.linspace(corners, np.roll(corners, -1), _POINTS_PER_EDGE).ravel()


def _distance(point: complex, start: complex | Array, end: complex | Array) -> float:
    """From a point to the nearest of some segments."""
    share = np.asarray((point - start) / (end - start)).real.clip(0, 1)
    return float(np.abs(start + share * (end - start) - point).min())


def check_room(linkage: Linkage, plan: Plan) -> None:
    """Refuse a linkage that is too small for the parts which its loads need."""
    guide, rod, stop = plan.guide, plan.rod, plan.stop
    lighter = "or lessen the loads (speed_rpm, driven_inertia, load_torque) or the diameters given"
    if rod.sheave > LARGEST_SIZE:
        raise DesignError(
            f"A crank of {linkage.crank_radius:.4g} mm needs an eccentric {rod.sheave:g} mm across, and "
            f"{LARGEST_SIZE} mm is the most. Reduce swing, or crank_radius if it is given.",
            "swing",
        )
    shaft = in_guide(linkage, 0)
    beside = max(guide.back - shaft.real, shaft.real - guide.front, 0), max(shaft.imag - guide.half_width, 0)
    if math.hypot(*beside) < stop.flank + 2 * ROOM:
        raise Overload(
            f"A rocker {linkage.rocker_length:g} mm long has no room for its {2 * guide.half_width:g} mm "
            f"guide beside its {plan.output.diameter:g} mm hub. Raise rocker_length, {lighter}.",
            "rocker_length",
        )
    pins, transmission = linkage.poses
    if (
        np.abs(pins) * np.sin(np.radians(transmission.clip(max=90)))
    ).min() < stop.flank + rod.depth / 2 + ROOM:
        raise Overload(
            "The rod would strike the rocker's hub. Raise rocker_length, or bring the rod nearer square to "
            "the rocker with forward_phase nearer back_phase (in an analysis, with rod_length).",
            "rocker_length",
        )
    if (least := rod.strap_radius + rod.depth / 2 + rod.fork_root) > rod.length:
        raise Overload(
            f"The rod is {rod.length:.4g} mm long, and its strap and fork need {least:.4g} mm. Move the "
            f"shafts apart (frame_x, frame_y), shorten slider_travel by guide_angle, {lighter}.",
            "frame_y",
        )
    sweep = linkage.crank_radius + rod.strap_reach + ROOM
    tip, heel = (stop_axis(linkage, stop, back) for back in (0, stop.standoff + stop.block_length))
    to_stop = _distance(0, tip, heel) - max(stop.block_width, stop.face) / 2
    flanges = (plan.main_housing.flange_diameter + plan.output_housing.flange_diameter) / 2
    if min(abs(linkage.pivot) - stop.flank, to_stop) < sweep or abs(linkage.pivot) < flanges + ROOM:
        raise DesignError(
            f"The strap sweeps {sweep:.0f} mm round the main shaft and would strike the rocker's hub or the "
            "stop. Move the shafts apart (frame_x, frame_y).",
            "frame_y",
        )


def check_guide_bar(linkage: Linkage, plan: Plan, direction: float) -> None:
    """Refuse a guide bar that runs into its own coupling or into the main shaft."""
    bar = plan.bar
    if (short := (bar.coupling_diameter + bar.bar_depth) / 2 + ROOM - bar.bar_radius) > 0:
        raise DesignError(
            f"needle_radius = {bar.eye_radius:g} mm leaves no room for the guide bar beside its coupling. "
            f"It must be {bar.eye_radius + short:g} mm or more.",
            "needle_radius",
        )
    swept = np.radians(direction - linkage.hand * np.linspace(0, linkage.swing, _POINTS_PER_EDGE))
    eyes = linkage.pivot + bar.eye_radius * np.exp(1j * swept)
    if _distance(0, linkage.pivot, eyes) < (plan.main.diameter + bar.coupling_diameter) / 2:
        toward = heading(-linkage.pivot)
        raise DesignError(
            f"At needle_direction = {direction:g}° the guide bar swings into the main shaft, which lies at "
            f"{toward:.0f}° from the output shaft. Turn needle_direction away, or shorten needle_radius.",
            "needle_direction",
        )
