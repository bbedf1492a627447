"""A cam's developed outline as lines and arcs. A point is s + iz: along the track, and up."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]


@dataclass(frozen=True)
class Segment:
    """A line, or an arc about `centre`."""

    start: complex
    end: complex
    centre: complex | None = None

    @property
    def sweep(self) -> float:
        """The arc's angle in radians, counter-clockwise; zero for a line."""
        if self.centre is None:
            return 0
        return cmath.phase((self.end - self.centre) / (self.start - self.centre))

    @property
    def arc_centre(self) -> complex:
        if self.centre is None:
            raise ValueError("a line has no centre")
        return self.centre

    def at(self, share: float) -> complex:
        if self.centre is None:
            return self.start + share * (self.end - self.start)
        return self.centre + (self.start - self.centre) * cmath.exp(1j * share * self.sweep)

    def velocity(self, share: float) -> complex:
        """The derivative of `at`."""
        if self.centre is None:
            return self.end - self.start
        return 1j * self.sweep * (self.at(share) - self.centre)


@dataclass(frozen=True)
class Corner:
    point: complex
    radius: float = 0.0


def setback(radius: float, turn: float) -> float:
    """How far from its corner a blend starts, where the outline turns by `turn` degrees."""
    return radius * math.tan(math.radians(abs(turn)) / 2)


def blended(corners: Sequence[Corner]) -> list[Segment]:
    """One segment for each corner of a closed polygon: its blend, or a point where it is sharp."""
    blends = []
    for index, corner in enumerate(corners):
        arriving = corner.point - corners[index - 1].point
        leaving = corners[(index + 1) % len(corners)].point - corner.point
        arriving = arriving / abs(arriving)
        leaving = leaving / abs(leaving)
        turn = math.degrees(cmath.phase(leaving / arriving))
        reach = setback(corner.radius, turn)
        start, end = corner.point - reach * arriving, corner.point + reach * leaving
        centre = start + 1j * arriving * math.copysign(corner.radius, turn)
        blends.append(Segment(start, end, centre if corner.radius else None))
    return blends


def outline(corners: Sequence[Corner]) -> list[Segment]:
    """The closed chain of sides and blends."""
    blends = blended(corners)
    chain = []
    for blend, following in pairwise([*blends, blends[0]]):
        if blend.centre is not None:
            chain.append(blend)
        chain.append(Segment(blend.end, following.start))
    return chain


def polyline(chain: Sequence[Segment], spacing: float = math.inf, arc_steps: int = 8) -> Points:
    """Points along a chain, from its start to its end, no more than `spacing` apart."""
    points = [chain[0].start]
    for segment in chain:
        steps = max(math.ceil(abs(segment.velocity(0)) / spacing), 1 if segment.centre is None else arc_steps)
        points += [*(segment.at(step / steps) for step in range(1, steps)), segment.end]
    return np.array(points)
