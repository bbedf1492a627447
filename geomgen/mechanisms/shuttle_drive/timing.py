"""The shuttle's point against the needle, which a crank above it drives from the same main shaft."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from geomgen.kinematics.motion import Floats
from geomgen.kinematics.plane import wrapped
from geomgen.kinematics.roots import root
from geomgen.mechanisms.shuttle_drive.cycles import Cycle
from geomgen.mechanisms.shuttle_drive.inputs import ShuttleDriveInputs
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.results import MovingLine, result

_RISE_ERROR = 0.3  # mm: more than this off loop_rise gets a note
_HALF_WAY_ROUND = 180.0
# The needle that the 3-D view shows, in mm: about a size 90.
_NEEDLE_LENGTH = 25.0
_NEEDLE_OFFSET = 0.55
_TIP_BEYOND_POINT = 6.0


def needle_rise(inputs: ShuttleDriveInputs, from_bottom: ArrayLike) -> Floats:
    """s = r·(1 − cos θ) + l − √(l² − r²·sin² θ), at θ degrees after the needle's lowest point."""
    crank = inputs.needle_stroke / 2
    rod = inputs.needle_rod
    angle = np.radians(from_bottom)
    return crank * (1 - np.cos(angle)) + rod - np.sqrt(rod**2 - (crank * np.sin(angle)) ** 2)


@dataclass(frozen=True)
class Timing:
    notes: tuple[str, ...]

    point_level: float = result(
        "mm", "Z of the face of the shuttle's point, which the needle passes in front of."
    )
    catch_angle: float | None = result(
        "°", "Shaft angle at which the point reaches the needle, with the shuttle on its driving horn."
    )
    needle_bottom_angle: float | None = result(
        "°",
        "Shaft angle at which the needle must be lowest, to have risen by loop_rise then.",
        equation="s = rn·(1 − cos θ) + ln − √(ln² − rn²·sin² θ)",
    )
    steady_catch_angle: float | None = result("°", "When the point reaches the needle in steady running.")
    steady_loop_rise: float | None = result(
        "mm", "How far the needle has risen then. Negative if it still sinks."
    )
    loop_carry: float | None = result("°", "How far past the needle the point goes in steady running.")


def timing(sizes: Proportions, cycle: Cycle) -> Timing:
    inputs = sizes.inputs
    carriage = cycle.shuttle.carriage
    needle = math.radians(sizes.point_lead)
    level = sizes.layers["shuttle"][1]
    if carriage.at(carriage.reversal)[0] <= needle:
        note = "The point never reaches the needle. Lower point_lead, or swing more."
        return Timing((note,), level, None, None, None, None, None)
    catch = math.degrees(root(lambda shaft: carriage.at(shaft)[0] - needle, 0.0, carriage.reversal))
    bottom = catch - root(lambda angle: float(needle_rise(inputs, angle)) - inputs.loop_rise, 0.0, 180.0)

    def beyond(shaft: float) -> float:
        return cycle.position(shaft) - needle

    places = {shaft: beyond(shaft) for shaft in cycle.grid}
    carry = math.degrees(max(places.values()))
    notes = []
    crossings = [root(beyond, a, b) for a, b in pairwise(places) if places[a] < 0 <= places[b]]
    steady = rise = None
    if crossings:
        steady = math.degrees(min(crossings, key=lambda shaft: abs(wrapped(math.degrees(shaft) - catch))))
        after_bottom = wrapped(steady - bottom)
        rise = math.copysign(float(needle_rise(inputs, after_bottom)), after_bottom)
    if rise is None:
        notes.append(
            "In steady running the point never gets behind the needle. Raise point_lead, or lower gap."
        )
    elif abs(rise - inputs.loop_rise) > _RISE_ERROR:
        notes.append(
            f"In steady running the shuttle is off its horn at the needle, which has then risen "
            f"{rise:.2f} mm and not {inputs.loop_rise:g}. Raise point_lead, or lower gap or restitution."
        )
    if carry < _HALF_WAY_ROUND:
        notes.append(
            f"The point takes the loop only {carry:.1f}° past the needle. Below {_HALF_WAY_ROUND:g}° it is "
            "drawn back the way it came, and makes no stitch. Lower point_lead, or swing more."
        )
    return Timing(tuple(notes), level, catch, bottom % 360, steady, rise, carry)


def needle_line(sizes: Proportions, timed: Timing) -> list[MovingLine]:
    """The needle's centre line for the 3-D view, if the point reaches it."""
    if timed.needle_bottom_angle is None:
        return []
    angles = np.arange(0.0, 361.0, 5.0)
    lowest = sizes.race_radius - _TIP_BEYOND_POINT - sizes.inputs.loop_rise
    heights = lowest + needle_rise(sizes.inputs, angles - timed.needle_bottom_angle)
    x, z = sizes.shuttle_axis, timed.point_level + _NEEDLE_OFFSET
    return [MovingLine("needle", angles, [[(x, y, z), (x, y + _NEEDLE_LENGTH, z)] for y in heights])]
