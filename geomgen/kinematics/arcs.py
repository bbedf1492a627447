"""A plane curve as a chain of arcs, which any milling or cutting machine can follow. Points are x + iy."""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]

_SHORTEST = 1e-6  # mm
_LINE_SHARE = 0.1  # of the tolerance: points that lie this near their chord get a line


@dataclass(frozen=True)
class Arc:
    """`lean` is the angle from its chord to its tangent at the start, in radians. A line has none."""

    start: complex
    end: complex
    lean: float = 0.0

    @classmethod
    def through(cls, start: complex, middle: complex, end: complex) -> "Arc":
        return cls(start, end, cmath.phase((middle - start) * (end - middle).conjugate()))

    @classmethod
    def leaving(cls, start: complex, tangent: complex, end: complex) -> "Arc":
        return cls(start, end, cmath.phase(tangent / (end - start)))

    @property
    def tangent(self) -> complex:
        """The unit tangent at the start."""
        return cmath.rect(1, cmath.phase(self.end - self.start) + self.lean)

    @property
    def end_tangent(self) -> complex:
        return cmath.rect(1, cmath.phase(self.end - self.start) - self.lean)

    @property
    def bulge(self) -> float:
        """As in DXF: the tangent of a quarter of the angle that it turns anticlockwise."""
        return -math.tan(self.lean / 2) + 0.0

    @property
    def middle(self) -> complex:
        return self.start + (self.end - self.start) / 2 * complex(1, -self.bulge)

    def offset(self, left: float) -> "Arc":
        """The parallel arc, `left` mm to the left of this one."""
        return Arc(self.start + 1j * left * self.tangent, self.end + 1j * left * self.end_tangent, self.lean)

    def distance(self, points: Points) -> NDArray[np.float64]:
        """How far points near the arc's circle are from it."""
        local = (points - self.start) / self.tangent
        return np.abs(local.imag + np.abs(local) ** 2 * math.sin(self.lean) / abs(self.end - self.start))


def fitted(points: Points, tolerance: float, tangents: Points | None = None) -> list[Arc]:
    """Arcs that pass within `tolerance` of close points along a curve. A closed one repeats its first.

    Given the curve's unit `tangents`, the arcs meet without corners, so that their offsets meet too. That
    takes about a third more of them.
    """

    def span(first: int, last: int) -> list[Arc]:
        within = slice(first, last + 1)
        if last - first > 1 and not _runs_along_its_chord(points[within]):
            return []
        if tangents is None:
            return _one_arc(points[within], tolerance)
        return _two_arcs(points[within], tangents[within], tolerance)

    def reach(first: int, limit: int) -> int:
        good, bad = first + 1, limit + 1
        while bad - good > 1:
            trial = (good + bad) // 2
            good, bad = (trial, bad) if span(first, trial) else (good, trial)
        return good

    arcs: list[Arc] = []
    start = 0
    last = len(points) - 1
    while start < last:
        end = reach(start, last)
        if 0 < last - end < (end - start) / 2:  # share the rest evenly, or its last arc would be a sliver
            end = reach(start, (start + last) // 2)
        arcs += span(start, end)
        start = end
    return arcs


def _runs_along_its_chord(points: Points) -> bool:
    """Whether no point lies beyond an end of the chord, as some do on more than half a turn."""
    chord = points[-1] - points[0]
    if abs(chord) < _SHORTEST:
        return False
    along = ((points - points[0]) * abs(chord) / chord).real
    return bool(along.min() > -_SHORTEST and along.max() < abs(chord) + _SHORTEST)


def _one_arc(points: Points, tolerance: float) -> list[Arc]:
    """A line or an arc from the first point to the last, or nothing if it misses the others."""
    start, end = complex(points[0]), complex(points[-1])
    if len(points) == 2 or Arc(start, end).distance(points).max() <= _LINE_SHARE * tolerance:
        return [Arc(start, end)]
    middle = points[1 + np.abs(((points[1:-1] - start) / (end - start)).real - 0.5).argmin()]
    arc = Arc.through(start, complex(middle), end)
    return [arc] if abs(arc.bulge) <= 1 and arc.distance(points).max() <= tolerance else []


def _two_arcs(points: Points, tangents: Points, tolerance: float) -> list[Arc]:
    """The same for two tangent arcs with equal chords, which keep the tangents at both ends."""
    start, end = complex(points[0]), complex(points[-1])
    turn = (cmath.phase(tangents[0] / (end - start)) - cmath.phase(tangents[-1] / (end - start))) / 4
    joint = start + (end - start) / 2 * complex(1, math.tan(turn))
    first = Arc.leaving(start, complex(tangents[0]), joint)
    second = Arc.leaving(joint, first.end_tangent, end)
    beyond = ((points - joint) / second.tangent).real > 0
    miss = np.where(beyond, second.distance(points), first.distance(points)).max()
    return [first, second] if len(points) == 2 or miss <= tolerance else []
