"""Telling parts that touch from parts that overlap by more than is allowed.

Both parts are shrunk, by the allowed depth between them. If the shrunk surfaces never meet and neither is
inside the other, the overlap is no deeper. If they do meet, a point that is deeper proves the collision.
"""

from dataclasses import dataclass

import numpy as np

from geomgen.clearance import limits
from geomgen.clearance.depth import Overlap, deepest
from geomgen.clearance.pairing import Pairing, Shrink
from geomgen.clearance.stretch import Stretches
from geomgen.kinematics.motion import Floats

_SHARE_MORE = 0.05  # of a large allowed depth, added for the second try
_ROUNDING = 1e-6
_MOST_SAMPLES = 20_000


@dataclass(frozen=True)
class Passed:
    shrink: Shrink  # with which the parts are proven never to meet


@dataclass(frozen=True)
class Collided:
    shrink: Shrink
    overlap: Overlap


@dataclass(frozen=True)
class Crossed:
    """Two open surfaces pass through each other. They have no inside, and so no depth."""

    place: float
    point: Floats


@dataclass(frozen=True)
class Undecided:
    place: float | None  # where the shrunk parts meet; None if the search gave up, and poses were sampled


Finding = Passed | Collided | Crossed | Undecided


def find_overlap(pairing: Pairing, allowed: float) -> Finding:
    depth = max(allowed, limits.CONTACT_DEPTH)
    shrinks = _shrinks(pairing, depth)
    for shrink in shrinks:
        found = pairing.meeting(shrink)
        place = 0.0
        point = None
        if not found.finished:
            return _sampled(pairing, shrink, allowed)
        if found.lower >= limits.APART:
            if (point := pairing.buried_point(shrink)) is None:
                return Passed(shrink)
        elif found.witness:
            place = found.witness.place
            point = found.witness.points[1]
        hints = np.empty((0, 3)) if point is None else point[None]
        overlap = deepest(pairing, place, hints)
        if not _too_deep(overlap, depth) and not pairing.motion.still:
            stretches = Stretches(pairing, shrink)  # they may have been caught just as they enter
            overlap = stretches.worst(overlap, stretches.first(place))
        if overlap and _too_deep(overlap, depth):
            return Collided(shrinks[0], overlap)
    if point is not None and not (pairing.moving.mesh.has_solids or pairing.fixed.mesh.has_solids):
        return Crossed(place, point)
    return Undecided(place)


def _too_deep(overlap: Overlap | None, allowed: float) -> bool:
    return overlap is not None and overlap.depth > allowed + _ROUNDING


def _shrinks(pairing: Pairing, depth: float) -> list[Shrink]:
    """The ways to share the depth between the parts, in the order in which they are tried.

    A thin wall or a sharp edge cannot shrink far, and an open surface not at all: then the other part must.
    Two open surfaces only touch if moving one of them to either side parts them.
    """
    more = depth + max(limits.SECOND_TRY, _SHARE_MORE * depth)
    moving, fixed = pairing.moving.mesh.has_solids, pairing.fixed.mesh.has_solids
    if moving and fixed:
        return [(depth / 2, depth / 2), (more / 2, more / 2), (more, 0.0), (0.0, more)]
    if moving or fixed:
        return [(depth * moving, depth * fixed), (more * moving, more * fixed)]
    return [(more, 0.0), (-more, 0.0), (0.0, more), (0.0, -more)]


def _sampled(pairing: Pairing, shrink: Shrink, allowed: float) -> Finding:
    """Samples prove nothing, but they may still find a collision."""
    motion = pairing.motion
    if motion.still:
        return Undecided(0.0)
    count = min(int(np.ceil((motion.angles[-1] - motion.angles[0]) / limits.SAMPLED_STEP)), _MOST_SAMPLES)
    for place in motion.place(np.linspace(motion.angles[0], motion.angles[-1], count + 1)).tolist():
        found = pairing.meeting(shrink, (place, place))
        if found.lower < limits.APART and found.witness:
            overlap = deepest(pairing, place, found.witness.points[1:])
            if overlap and _too_deep(overlap, max(allowed, limits.CONTACT_DEPTH)):
                return Collided(shrink, overlap)
    return Undecided(None)
