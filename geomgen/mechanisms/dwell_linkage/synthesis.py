"""The lengths from the swing and phases, or those from the lengths, after Kotliarov and Dvorzhak."""

import cmath
import math

from geomgen.errors import DesignError
from geomgen.kinematics.plane import heading, included_angle
from geomgen.kinematics.roots import root
from geomgen.mechanisms.advice import Refusal
from geomgen.mechanisms.dwell_linkage.inputs import DwellInputs
from geomgen.mechanisms.dwell_linkage.linkage import Linkage

LEAST_TRANSMISSION = 10.0
"""Degrees. A rod nearer than this to the line of the rocker cannot drive it."""

LOCKING_MARGIN = 2.0
"""Degrees by which the pressure angle must stay short of self-locking, where the rod's force has no limit."""


def solve(inputs: DwellInputs) -> Linkage:
    """A linkage that turns right round, or a Refusal."""
    frame = math.hypot(inputs.frame_x, inputs.frame_y)
    if frame <= inputs.rocker_length:
        raise Refusal(
            f"The shafts are {frame:.4g} mm apart (frame_x, frame_y), so a rocker_length of "
            f"{inputs.rocker_length:g} mm reaches past the main shaft.",
            "rocker_length",
            window=(0, frame),
        )
    if inputs.crank_radius is not None and inputs.rod_length is not None:
        linkage = analyse(inputs, inputs.crank_radius, inputs.rod_length)
    elif inputs.crank_radius is None and inputs.rod_length is None:
        linkage = synthesise(inputs)
    else:
        raise DesignError(
            "Give both crank_radius and rod_length to analyse a linkage, or neither to have them found.",
            "rod_length" if inputs.rod_length is None else "crank_radius",
        )
    _check_crank(linkage, inputs)
    check_guide(linkage, inputs.friction)
    return linkage


def synthesise(inputs: DwellInputs) -> Linkage:
    """Find the start angle at which AC1 and AC2 are Δφ apart; the two lengths follow from it."""
    frame = math.hypot(inputs.frame_x, inputs.frame_y)
    rocker = inputs.rocker_length
    back, forward, swing = inputs.back_phase, inputs.forward_phase, inputs.swing
    dwell = _dwell(inputs)
    if abs(back + dwell + forward - 360) > 1e-6:
        raise DesignError(
            f"dwell_phase = {dwell:g}° disagrees with back_phase and forward_phase, which leave "
            f"{360 - back - forward:g}°. Set both to {180 - dwell / 2:g}°, or give crank_radius and "
            "rod_length to have them found.",
            "dwell_phase",
        )

    def difference(start: float) -> float:
        """φ31 − φ12 = 2·Δφ. It is monotonic in the start angle, as the frame is longer than the rocker."""
        return 2 * _offset(inputs, start, start - swing)

    low, high = sorted((difference(swing), difference(180)))
    if not low < forward - back < high:
        raise Refusal(
            f"back_phase = {back:g}° and forward_phase = {forward:g}° are out of reach: with this frame, "
            f"rocker and swing, forward_phase − back_phase can only lie between {low:.2f}° and {high:.2f}°.",
            "forward_phase",
            window=(back + low, back + high),
        )
    start = root(lambda angle: difference(angle) - (forward - back), swing, 180)
    far, near = (abs(_seen_from_shaft(frame, rocker, angle)) for angle in (start, start - swing))
    radius = (far**2 - near**2) / (2 * (far - near * math.cos(math.radians((back + forward) / 2))))
    return _linkage(inputs, radius, far - radius, start, swing, back, forward)


def analyse(inputs: DwellInputs, radius: float, rod: float) -> Linkage:
    """Put the stop where it gives the dwell; the swing and the other two phases follow."""
    frame = math.hypot(inputs.frame_x, inputs.frame_y)
    rocker = inputs.rocker_length
    half_swinging = 180 - _dwell(inputs) / 2
    if radius >= rod:
        raise _stuck(inputs, f"it is no shorter than the rod ({rod:g} mm)")
    at_stop = cmath.rect(radius, math.radians(half_swinging))
    far, near = rod + radius, at_stop.real + math.sqrt(rod**2 - at_stop.imag**2)
    if far >= frame + rocker or near <= frame - rocker:
        raise _stuck(
            inputs,
            f"crank and rod take C from {near:.2f} to {far:.2f} mm from the main shaft, and the rocker "
            f"reaches only from {frame - rocker:.2f} to {frame + rocker:.2f} mm",
        )
    start, stop = (included_angle(frame, rocker, reach) for reach in (far, near))
    offset = _offset(inputs, start, stop)
    return _linkage(inputs, radius, rod, start, start - stop, half_swinging - offset, half_swinging + offset)


def check_dwell(linkage: Linkage) -> None:
    """As the slider runs, the rod must go on pulling the arm against the stop."""
    nearest = float((90 - abs(90 - linkage.transmission(linkage.cycle(1)))).min())
    if nearest < LEAST_TRANSMISSION - 1e-6:
        raise Refusal(
            f"At guide_angle = {linkage.guide_angle:g}° the slider brings the rod within "
            f"{nearest:.1f}° of the line DC, where its pull no longer holds the arm on the stop.",
            "guide_angle",
        )


def pressure_angle(linkage: Linkage) -> float:
    """The greatest angle between the rod and the guide while the slider runs, in degrees."""
    return math.degrees(math.asin(linkage.guide_offset() / linkage.rod_length))


def locking_angle(friction: float) -> float:
    """The pressure angle at which friction holds the slider against any pull, in degrees."""
    return 90 - math.degrees(math.atan(friction))


def _dwell(inputs: DwellInputs) -> float:
    return inputs.dwell_phase or 360 - inputs.back_phase - inputs.forward_phase


def _signs(inputs: DwellInputs) -> tuple[int, int]:
    """A Linkage's hand and sense."""
    hand = 1 if inputs.assembly_side == "left" else -1
    sense = -1 if inputs.turning_direction == "clockwise" else 1
    return hand, sense


def _seen_from_shaft(frame: float, rocker: float, angle: float) -> complex:
    """AC at ∠ADC = `angle`, with AD along the real axis and C above it."""
    return frame - cmath.rect(rocker, -math.radians(angle))


def _offset(inputs: DwellInputs, start: float, stop: float) -> float:
    """Δφ: the angle from AC2 to AC1, in the direction in which the crank turns."""
    frame = math.hypot(inputs.frame_x, inputs.frame_y)
    far, near = (_seen_from_shaft(frame, inputs.rocker_length, angle) for angle in (start, stop))
    return math.prod(_signs(inputs)) * heading(far / near)


def _linkage(
    inputs: DwellInputs, radius: float, rod: float, start: float, swing: float, back: float, forward: float
) -> Linkage:
    pivot = complex(inputs.frame_x, inputs.frame_y)
    rocker = inputs.rocker_length
    hand, sense = _signs(inputs)
    return Linkage(pivot, radius, rod, rocker, start, swing, back, forward, inputs.guide_angle, hand, sense)


def _stuck(inputs: DwellInputs, cause: str) -> Refusal:
    """The refusal of a crank that cannot turn, which blames the input most likely to be at fault."""
    message = f"The crank cannot turn: {cause}."
    frame = math.hypot(inputs.frame_x, inputs.frame_y)
    rocker = inputs.rocker_length
    if inputs.crank_radius is None:
        back = inputs.back_phase
        reach = 2 * inputs.swing * rocker / (frame - rocker)
        if inputs.forward_phase == back:
            return Refusal(message, "swing")
        return Refusal(message, "forward_phase", window=(back - reach, back + reach))
    if inputs.rod_length is not None and abs(inputs.rod_length - frame) < rocker / 2:
        return Refusal(message, "crank_radius", window=(0, rocker))
    return Refusal(message, "rod_length", window=(frame - rocker, frame + rocker))


def _check_crank(linkage: Linkage, inputs: DwellInputs) -> None:
    """The four-bar must close from the end of one dwell to the start of the next, clear of dead points."""
    rod, rocker, seat = linkage.rod_length, linkage.rocker_length, linkage.stop_pin
    if linkage.crank_radius >= rod or min(linkage.back_phase, linkage.forward_phase) <= 0:
        raise _stuck(inputs, f"it is too long ({linkage.crank_radius:.4g} mm) for the rod ({rod:.4g} mm)")
    spans = [abs(linkage.crank_pin(angle) - linkage.pivot) for angle in linkage.swinging_extremes()]
    least = min(90 - abs(90 - included_angle(rod, rocker, span)) for span in spans)
    for angle in (linkage.back_phase, linkage.dwell_end):
        if linkage.hand * ((linkage.pivot - seat) / (linkage.crank_pin(angle) - seat)).imag <= 0:
            least = 0  # the stop lies on the four-bar's other branch
    if least < LEAST_TRANSMISSION:
        raise _stuck(
            inputs,
            f"the rod comes within {least:.1f}° of the line of the rocker, a dead point, "
            f"and must stay {LEAST_TRANSMISSION:g}° from it",
        )


def check_guide(linkage: Linkage, friction: float) -> None:
    """The rod must be able to draw the slider off its seat and along the guide, through the whole dwell."""
    locks = f"The guide locks at guide_angle = {linkage.guide_angle:g}°"
    offset = linkage.guide_offset()
    seat = linkage.stop_pin
    if offset >= linkage.rod_length:
        raise Refusal(
            f"{locks}: the crank pin goes {offset:.2f} mm from the line of the guide, and the rod is only "
            f"{linkage.rod_length:.2f} mm long.",
            "guide_angle",
        )
    ends = (linkage.back_phase, linkage.dwell_end)
    if any(((linkage.crank_pin(angle) - seat) / linkage.stop_guide).real <= 0 for angle in ends):
        raise Refusal(f"{locks}: the rod pulls the slider onto its seat instead of off it.", "guide_angle")
    limit = locking_angle(friction) - LOCKING_MARGIN
    if pressure_angle(linkage) > limit:
        raise Refusal(
            f"{locks}, by friction: the rod pulls at {pressure_angle(linkage):.1f}° to the guide, and "
            f"friction = {friction:g} allows {limit:.1f}°.",
            "guide_angle",
        )
