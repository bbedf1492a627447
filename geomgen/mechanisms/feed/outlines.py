"""The outlines of the larger plates, as belts round discs. Masses and solids both read them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from geomgen.joints.masses import Span
from geomgen.mechanisms.feed.stock import (
    BAR_DEPTH,
    BLOCK,
    BLOCK_LENGTH,
    BUSHED_EYE,
    EYE,
    FORK_JAW,
    GUIDE_WALL,
    SLOT_ROOM,
    Sections,
    eye,
)

Belt = list[tuple[float, complex]]  # each disc's diameter and centre

SEAT = 20.0  # the length of the feed bar on which the element's flange lies
CORNER = 2.0
_RAIL = 7.0  # the depth of the bar at the end of its way through a guide
_NECK = 10.0  # where the bar meets its fork
_FORK_ROOM = 2.5  # beyond the roller's travel, at each end of the jaws


def arm(end: complex, sections: Sections) -> Belt:
    """Of a rocker whose shaft is at the origin."""
    return [(sections.rock_boss, 0j), (eye(sections.pin), end)]


def slot_ends(centres: Span) -> Span:
    """For slider blocks that move between two values of X."""
    reach = BLOCK_LENGTH / 2 + SLOT_ROOM
    return float(math.floor(centres[0] - reach)), float(math.ceil(centres[1] + reach))


def slot_wall(centres: Span, level: float) -> Belt:
    return [
        (2 * GUIDE_WALL, complex(x, level + y)) for x in slot_ends(centres) for y in (-BLOCK / 2, BLOCK / 2)
    ]


def table(roller_eye: float, pivots: Sequence[complex], wall: Belt) -> list[Belt]:
    """M4's table, with its roller at the origin: a column up to the slot, and a strut to the arms' pivots."""
    eyes = [(BUSHED_EYE, at) for at in sorted(pivots, key=abs)]
    roller = (roller_eye, 0j)
    middle = sum(centre for _, centre in wall) / len(wall)
    return [wall, [roller, (EYE, middle)], [roller, eyes[0]], eyes]


@dataclass(frozen=True)
class Fork:
    """M2: the fork's centre line is `offset` to the right of the hinge, looking along `direction`."""

    direction: complex
    offset: float
    travel: Span  # of the roller's centre along that line
    roller: float  # its diameter

    def at(self, along: float, across: float = 0.0) -> complex:
        return self.direction * complex(along, across - self.offset)

    @property
    def throat(self) -> float:
        return self.travel[0] - _FORK_ROOM

    @property
    def mouth(self) -> float:
        return self.travel[1] + _FORK_ROOM

    @property
    def tip(self) -> float:
        return self.mouth + CORNER

    @property
    def outer(self) -> float:
        """From its centre line to the outside of a jaw."""
        return self.roller / 2 + FORK_JAW

    def jaws(self) -> Belt:
        tips = [(2 * CORNER, self.at(self.mouth, side * (self.outer - CORNER))) for side in (-1, 1)]
        return [(2 * self.outer, self.at(self.throat)), *tips]


def bar(seat: complex, joints: Sequence[complex], rails: Sequence[float], fork: Fork | None) -> list[Belt]:
    """A beam from the seat's middle to the joints near its level, and a leg to each other joint or a fork.

    The beam goes on at the seat's level to each X of `rails`, for the guides.
    """
    corners = [complex(x, y) for x in (-SEAT / 2, SEAT / 2) for y in (-CORNER, CORNER - BAR_DEPTH)]
    corners += [complex(x - math.copysign(CORNER, x), y) for x in rails for y in (-CORNER, CORNER - _RAIL)]
    near = [at for at in joints if BUSHED_EYE / 2 <= (seat - at).imag <= BAR_DEPTH + EYE / 2]
    beam = [*((2 * CORNER, seat + corner) for corner in corners), *((BUSHED_EYE, at) for at in near)]
    hip = (EYE, seat - complex(math.copysign(SEAT / 4, seat.real), BAR_DEPTH / 2))
    legs = [[hip, (BUSHED_EYE, at)] for at in joints if at not in near]
    if fork:
        legs.append([hip, (_NECK, fork.at(fork.throat))])
    return [beam, *legs]
