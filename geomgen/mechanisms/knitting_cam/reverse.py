"""From a required life back to the steepest cams or the highest speed."""

import math
from collections.abc import Callable
from dataclasses import replace

from geomgen.errors import DesignError
from geomgen.mechanisms.knitting_cam.duty import Duty
from geomgen.mechanisms.knitting_cam.fatigue import Hook, design_life
from geomgen.mechanisms.knitting_cam.inputs import FASTEST, FLATTEST, SLOWEST, STEEPEST, KnittingCamInputs
from geomgen.mechanisms.knitting_cam.jamming import search_limit

SOLVED_ANGLES = {
    "cam-angles": ("raising_angle", "stitch_angle"),
    "raising-angle": ("raising_angle",),
    "stitch-angle": ("stitch_angle",),
}

_HALVINGS = 40
_SLOPE_SPAN = 2 * math.tan(math.radians(STEEPEST)) / math.tan(math.radians(FLATTEST))  # reaches either end


def _hardest(
    inputs: KnittingCamInputs, duty: Callable[[float], Duty], low: float, high: float
) -> Duty | None:
    """The last duty from `low` to `high` that still gives the required life.

    Life falls all the way, but it jumps where rebound starts. Halving, unlike a root search, always ends
    on the safe side of such a jump.
    """

    def lasts(value: float) -> bool:
        return design_life(inputs, duty(value)) >= inputs.required_life

    if lasts(high):
        return duty(high)
    if not lasts(low):
        return None
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if lasts(middle) else (low, middle)
    return duty(low)


def steepest(inputs: KnittingCamInputs, duty: Duty, which: str = "cam-angles") -> Duty | None:
    """The steepest flanks. Their slopes keep their ratio until one of them reaches a limit."""
    limit = search_limit(inputs)

    def steepened(factor: float) -> Duty:
        slopes = {name: factor * math.tan(math.radians(getattr(duty, name))) for name in SOLVED_ANGLES[which]}
        angles = {name: math.degrees(math.atan(slope)) for name, slope in slopes.items()}
        return replace(duty, **{n: min(max(a, FLATTEST), limit) for n, a in angles.items()})

    return _hardest(inputs, steepened, 1 / _SLOPE_SPAN, _SLOPE_SPAN)


def fastest(inputs: KnittingCamInputs, duty: Duty) -> Duty | None:
    """The highest speed in the body. The other zones keep their proportion to it."""
    return _hardest(inputs, duty.at_speed, SLOWEST, FASTEST * duty.speed / duty.top_speed)


def solved(inputs: KnittingCamInputs) -> Duty:
    """The duty that the parts are built for."""
    entered = Duty.of(inputs)
    if inputs.solve_for == "life":
        return entered
    if inputs.solve_for == "speed":
        found = fastest(inputs, entered)
        easiest = entered.at_speed(SLOWEST)
        remedy = "the cam angles"
        setting = f"a speed of {SLOWEST:g} m/s"
    else:
        flattest = dict.fromkeys(SOLVED_ANGLES[inputs.solve_for], FLATTEST)
        found = steepest(inputs, entered, inputs.solve_for)
        easiest = replace(entered, **flattest)
        setting = f"{' and '.join(flattest)} at {FLATTEST:g}°"
        remedy = "the speed"
    if found is None:
        best = Hook.of(inputs).marked(f"{design_life(inputs, easiest):.4g} h")
        raise DesignError(
            f"required_life = {inputs.required_life:g} h is out of reach: even with {setting} a needle lasts "
            f"{best}. Lower required_life, drag_force or {remedy}.",
            "required_life",
        )
    return found
