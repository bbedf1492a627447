"""Each needle with its own spreader: where the two stand and how they move.

X runs along the needle line, Y is the feed, Z is up from the plate's top. Shaft angle 0 has the needles
at the bottom.
"""

from dataclasses import dataclass
from math import acos, cos, degrees, radians

import numpy as np

from geomgen.kinematics.motion import Floats


@dataclass(frozen=True)
class Harmonic:
    """Displacement from shaft angle 0. The stroke starts at the shaft angle `lag`."""

    stroke: float
    lag: float = 0.0

    def __call__(self, angle: Floats) -> Floats:
        return self.stroke * (cos(radians(self.lag)) - np.cos(np.radians(angle - self.lag))) / 2

    def at(self, angle: float) -> float:
        """The same for one angle, at a tenth of the cost."""
        return self.stroke * (cos(radians(self.lag)) - cos(radians(angle - self.lag))) / 2

    def going(self, displacement: float) -> float:
        """The shaft angle of a displacement on the way out, or of the end of the stroke nearest to it."""
        cosine = cos(radians(self.lag)) - 2 * displacement / self.stroke
        return self.lag + degrees(acos(min(max(cosine, -1.0), 1.0)))

    def returning(self, displacement: float) -> float:
        """The same on the way back."""
        return 360 + 2 * self.lag - self.going(displacement)


@dataclass(frozen=True)
class Station:
    """Positions at shaft angle 0. Station 1 has the lower spreader, on the −X side."""

    number: int
    heading: int  # +1 if the spreader advances along +X
    point_length: float
    needle_x: float
    tip_z: float
    nose_x: float
    underside_z: float
    advance: Harmonic
    needle_y: float = 0.0  # how far the two are out of place along Y, for the ranges as drawn
    spreader_y: float = 0.0

    @property
    def rear_end(self) -> float:
        """The shaft angle at which the spreader is farthest back."""
        return self.advance.lag

    @property
    def far_end(self) -> float:
        return self.advance.lag + 180

    def behind_nose(self, x: float, angle: float = 0.0) -> float:
        """How far a place on the needle line is behind this spreader's nose."""
        return self.heading * (self.nose_x - x) + self.advance.at(angle)

    def passed(self, angle: float) -> float:
        """How far the nose has passed its own needle's axis."""
        return self.behind_nose(self.needle_x, angle)

    def passing(self, distance: float) -> float:
        """The shaft angle at which the advancing nose is `distance` past its own needle."""
        return self.advance.going(distance - self.passed(0))

    def leaving(self, distance: float) -> float:
        """The same for the retreating nose."""
        return self.advance.returning(distance - self.passed(0))


def needle_stroke(travel: float, feed_phase: float) -> float:
    """The stroke that has `travel` below the fabric's top, and is above it for `feed_phase` degrees.

    Sx = 2·S/(1 − cos(180° − φt/2)). A needle that is out for half the turn has half its stroke below:

    >>> round(needle_stroke(travel=15, feed_phase=180), 6)
    30.0
    """
    return 2 * travel / (1 - cos(radians(180 - feed_phase / 2)))
