"""M4's lift: the gentlest way down from a face that stays level while it feeds. It runs between −1 and +1.

The least jerk comes from using all that is allowed. The face feeds at the bottom of the band of a straight
stroke, swells to its top, and so is already accelerating downward when the stitch ends. The fall ends deep
in the idle part of the turn. The jerk has one size and changes sign three times. The rise mirrors it.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geomgen.kinematics.jet import Array, Jet
from geomgen.kinematics.roots import root

ABOVE_PLATE = 1 / 3  # the share of the stroke that lies over the plate
STRAIGHT_STROKE = 0.02  # the change of height that M4 stays within over the middle 90 % of its stitch, mm
_SWELL = 0.019  # of that, what the law takes for itself
_MOST_SWELL = 0.02  # of the stroke
LEVEL_SHARE = 0.64  # of the working phase: about what that 90 % takes
_CREST = 2 + math.sqrt(2)  # when the swell is highest, in lengths of its first piece


def _steps(first: float) -> list[tuple[float, int]]:
    """When a unit jerk steps, and by how much, for a fall from rest to rest whose acceleration reaches −1."""
    braking = math.sqrt(1 - first**2)
    turn = 2 * first + 1
    return [(0, 1), (first, -2), (turn, 2), (turn + 1 + braking, -2), (turn + 1 + 2 * braking, 1)]


def _height(first: float, time: float) -> float:
    return sum(step * (time - start) ** 3 / 6 for start, step in _steps(first) if time > start)


@dataclass(frozen=True)
class LiftLaw:
    """Angles are radians from the middle of the working phase."""

    first: float  # the length of the first piece of the fall, in the time of `_steps`
    pace: float  # radians in a unit of that time
    start: float  # of the fall
    bottom: float  # the height at which it ends, as `_height` gives it
    stroke: float  # in the same unit

    @property
    def ramp(self) -> float:
        """The angle of the fall, and of the rise."""
        return self.pace * _steps(self.first)[-1][0]

    @property
    def hardest(self) -> float:
        """Where the fall's acceleration is greatest."""
        return self.start + self.pace * _steps(self.first)[2][0]

    @property
    def peak_speed(self) -> float:
        return 2 * (1 - self.first**2) / self.stroke / self.pace

    @property
    def peak_acceleration(self) -> float:
        return 2 / self.stroke / self.pace**2

    def __call__(self, crank: Jet) -> Jet:
        """The working phase is centred on 90° of the crank."""
        away = (crank.value + math.pi / 2) % math.tau - math.pi
        time = (Jet(away, crank.d1, crank.d2, crank.d3) * np.sign(away) - self.start) / self.pace
        terms: list[Array] = [np.zeros_like(time.value) for _ in range(4)]
        for start, step in _steps(self.first):
            since = np.maximum(time.value - start, 0)
            for order, term in enumerate((since**3 / 6, since**2 / 2, since, since > 0)):
                terms[order] = terms[order] + step * term
        return (time.through(*terms) - self.bottom) * (2 / self.stroke) - 1


@lru_cache(maxsize=32)
def lift_law(share: float, throw: float, level_share: float = LEVEL_SHARE) -> LiftLaw:
    """The element is over the plate for `share` of a turn, and level for `level_share` of that."""
    swell = _SWELL / max(2 * throw, _SWELL / _MOST_SWELL)

    def ends(first: float) -> tuple[float, float]:
        return _height(first, _CREST * first), _height(first, _steps(first)[-1][0])

    first = root(lambda first: ends(first)[0] * (1 - swell) + ends(first)[1] * swell, 0, 0.5)
    top, bottom = ends(first)
    end = _steps(first)[-1][0]

    def falls_to(level: float) -> float:
        return root(lambda time: _height(first, time) - level, _CREST * first, end)

    leaves_band, sinks = falls_to(0), falls_to(top - ABOVE_PLATE * (top - bottom))
    half = math.pi * share
    gentlest = (1 - level_share) * half / (sinks - leaves_band)
    pace = min(gentlest, half / sinks, (math.pi - half) / (end - sinks))  # rise and fall must not overlap
    return LiftLaw(first, pace, half - sinks * pace, bottom, top - bottom)
