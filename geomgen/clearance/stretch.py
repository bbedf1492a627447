"""When in the cycle two colliding parts first overlap, and where they overlap most."""

from collections.abc import Callable

import numpy as np

from geomgen.clearance.depth import Overlap, deepest
from geomgen.clearance.limits import APART
from geomgen.clearance.pairing import AS_IS, Pairing, Shrink
from geomgen.kinematics.motion import Floats

_CLOSE = 0.01  # both in degrees and in segments of the motion
_STEP = 0.5  # degrees between the poses at which an overlap is followed to its end
_MOST_STEPS = 1500
_GRAZING = 8.0  # degrees by which the ends of a stretch may be moved out to where the parts first touch
_POSES = 48  # spread over the cycle, in search of a deeper overlap
_DEEPER = 1.05


class Stretches:
    """Of two parts that overlap while their surfaces, so shrunk, meet or one is inside the other."""

    def __init__(self, pairing: Pairing, shrink: Shrink) -> None:
        self._pairing = pairing
        self._shrink = shrink
        self._motion = pairing.motion

    def first(self, known: float) -> tuple[float, float]:
        """The places where the first stretch starts and ends. The parts overlap at `known`."""
        start = self._earliest(known)
        first, last = self._motion.angle(start), self._motion.angles[-1]
        angles = np.linspace(first, last, min(int((last - first) / _STEP), _MOST_STEPS) + 2)
        knots = np.arange(np.ceil(start), self._motion.segments + 1)
        places = np.union1d(self._motion.place(angles), knots[:: len(knots) // _MOST_STEPS + 1])
        end = start
        for place in places[places > start].tolist():
            if not self._overlaps(place):
                end = self._boundary(end, place, self._overlaps)
                break
            end = place
        return start, end

    def widened(self, inside: float, direction: int) -> float:
        """The end of a stretch, moved out to where the parts part, if they do so soon."""
        reach = _CLOSE
        while reach < _GRAZING:
            place = float(self._motion.place(np.array([self._motion.angle(inside) + direction * reach]))[0])
            if not self._touches(place):
                return self._boundary(inside, place, self._touches)
            reach *= 3
        return inside

    def worst(self, known: Overlap | None, stretch: tuple[float, float]) -> Overlap | None:
        """The deepest overlap at some poses in the first stretch, and some in the rest of the cycle."""
        spread = self._motion.place(np.linspace(self._motion.angles[0], self._motion.angles[-1], _POSES + 1))
        places = [*np.interp([0.5, 0.25, 0.75], [0, 1], stretch).tolist(), *spread.tolist()]
        hints = {place: hint for place in places if (hint := self._point_in_both(place)) is not None}
        kept = [*list(hints)[:3], *list(hints)[3:][:: len(hints) // 12 + 1], *list(hints)[-1:]]
        best = None
        for place in dict.fromkeys(kept):
            found = deepest(self._pairing, place, hints[place][None], rounds=8)
            if found and (best is None or found.depth > _DEEPER * best.depth):
                best = found
        if best is None or (known and known.depth > _DEEPER * best.depth):
            return known
        closer = deepest(self._pairing, best.place, best.point[None])
        return closer if closer and closer.depth > best.depth else best

    def _earliest(self, known: float) -> float:
        """By halving: the surfaces are proven not to meet before `clear`, and do meet at `known`."""
        if self._overlaps(0.0):
            return 0.0
        clear = 0.0
        while not self._close(clear, known):
            middle = (clear + known) / 2
            found = self._pairing.meeting(self._shrink, (clear, middle))
            if found.lower >= APART:
                clear = middle
            else:
                known = min(found.witness.place, middle) if found.witness else middle
        return known

    def _boundary(self, inside: float, outside: float, holds: Callable[[float], bool]) -> float:
        while not self._close(inside, outside):
            middle = (inside + outside) / 2
            if holds(middle):
                inside = middle
            else:
                outside = middle
        return inside

    def _close(self, first: float, second: float) -> bool:
        return max(abs(first - second), abs(self._motion.angle(first) - self._motion.angle(second))) < _CLOSE

    def _point_in_both(self, place: float) -> Floats | None:
        found = self._pairing.meeting(self._shrink, (place, place))
        if found.lower < APART and found.witness:
            return np.asarray(found.witness.points[1])
        return self._pairing.buried_point(self._shrink, place)

    def _overlaps(self, place: float) -> bool:
        return self._point_in_both(place) is not None

    def _touches(self, place: float) -> bool:
        return self._pairing.meeting(AS_IS, (place, place)).lower < APART
