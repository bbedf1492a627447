"""Where two members meet: a journal in a bore, faces that look at each other, and holes with one screw."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from geomgen.as_drawn.linear import Linear, Source
from geomgen.as_drawn.members import Cylinder, Flat, Member, aligned
from geomgen.kinematics.motion import Floats

TOUCHING = 0.012
"""Faces this near in the solids are meant to bear on each other, mm."""

SAME_SIZE = 0.25
"""A bore and its journal differ by less than this in the solids, mm."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A journal in a bore. `ends` (2, 3) are those of the stretch that they share."""

    holes: Sequence[Cylinder]
    journals: Sequence[Cylinder]
    ends: Floats

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    @property
    def play(self) -> float:
        """The most that their two sheets allow."""
        return max(self.holes[0].limits()[1] - self.journals[0].limits()[0], 0.0)

    @property
    def squareness(self) -> list[tuple[Source, float]]:
        return [self.holes[0].squareness, self.journals[0].squareness]


def fit_on(
    hole: Member, journal: Member, origin: Floats, axis: Floats, size: float, width: float
) -> Fit | None:
    """The fit on a line, of `size` and within `width` round the origin where those are not 0."""
    holes = [each for each in hole.cylinders if each.is_hole and each.is_on(origin, axis)]
    journals = [each for each in journal.cylinders if not each.is_hole and each.is_on(origin, axis)]
    reach = width / 2 or np.inf
    shared = []
    for bore in (each for each in holes if not size or abs(each.diameter - size) < SAME_SIZE):
        for shaft in (each for each in journals if abs(each.diameter - bore.diameter) < SAME_SIZE):
            spans = bore.span(origin, axis), shaft.span(origin, axis), (-reach, reach)
            low, high = max(span[0] for span in spans), min(span[1] for span in spans)
            if high - low > TOUCHING:
                shared.append((low, high, bore, shaft))
    if not shared:
        return None
    _, _, bore, shaft = max(shared, key=lambda each: each[1] - each[0])
    alike = [each for each in shared if abs(each[2].diameter - bore.diameter) < SAME_SIZE]
    levels = min(each[0] for each in alike), max(each[1] for each in alike)

    def same_size(first: Cylinder, others: Sequence[Cylinder]) -> list[Cylinder]:
        rest = (each for each in others if each is not first)
        return [first, *(each for each in rest if abs(each.diameter - first.diameter) < SAME_SIZE)]

    return Fit(same_size(bore, holes), same_size(shaft, journals), origin + np.outer(levels, axis))


def fits_between(first: Member, second: Member) -> list[Fit]:
    """Every journal of the one in a bore of the other, the longest first."""
    found: list[Fit] = []
    for outer, inner in ((first, second), (second, first)):
        for shaft in (each for each in inner.cylinders if not each.is_hole):
            if not any(shaft in fit.journals for fit in found):
                fit = fit_on(outer, inner, shaft.ends[0], shaft.axis, shaft.diameter, 0.0)
                found += [fit] if fit else []
    return sorted(found, key=lambda fit: -fit.length)


@dataclass(frozen=True, eq=False)
class Facing:
    """Two flat faces that look at each other. `corners` (2, 3) span what they share, on the first."""

    first: Flat
    second: Flat
    gap: float
    corners: Floats

    @property
    def area(self) -> float:
        sides = np.sort(np.abs(self.corners[1] - self.corners[0]))
        return float(sides[1] * sides[2])

    @property
    def closing(self) -> Linear:
        """By how much the errors of the two parts may close the gap."""
        return self.first.outward + self.second.outward


def facings(firsts: Iterable[Flat], seconds: Sequence[Flat], most: float) -> Iterator[Facing]:
    for first in firsts:
        for second in seconds:
            if first.normal @ second.normal < 0 and aligned(first.normal, second.normal):
                gap = first.gap_to(second)
                if -TOUCHING < gap < most and (corners := first.overlap(second)) is not None:
                    yield Facing(first, second, max(gap, 0.0), corners)


@dataclass(frozen=True, eq=False)
class SharedHole:
    """The holes of two parts, with one screw or dowel through them."""

    fastener: Member
    holes: tuple[Cylinder, Cylinder]
    shank: Cylinder

    @property
    def is_matched(self) -> bool:
        return any(hole.is_matched for hole in self.holes)

    def play(self, scale: float = 1.0) -> tuple[float, float]:
        """The least and the most by which the two holes can be out of line."""
        thread = max(hole.thread for hole in self.holes)
        thinnest, thickest = (thread, thread) if thread else self.shank.limits(scale)
        limits = [hole.limits(scale) for hole in self.holes if hole.is_hole and not hole.thread]
        return (
            sum(max(low - thickest, 0.0) for low, _ in limits) / 2,
            sum(max(high - thinnest, 0.0) for _, high in limits) / 2,
        )


def shared_holes(first: Member, second: Member, fasteners: Iterable[Member]) -> list[SharedHole]:
    found = []
    for fastener in fasteners:
        if not (shank := shank_of(fastener)):
            continue
        holes = [hole_round(shank, member) for member in (first, second)]
        if holes[0] and holes[1]:
            found.append(SharedHole(fastener, (holes[0], holes[1]), shank))
    return found


def shank_of(fastener: Member) -> Cylinder | None:
    journals = (each for each in fastener.cylinders if not each.is_hole)
    return max(journals, key=lambda each: each.own.depth / each.diameter, default=None)


def hole_round(shank: Cylinder, member: Member) -> Cylinder | None:
    holes = [
        each
        for each in member.cylinders
        if each.is_hole and each.own.whole and each.is_on(shank.ends[0], shank.axis)
    ]
    return min(holes, key=lambda each: each.diameter, default=None)
