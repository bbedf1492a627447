"""What may vary, and quantities that are linear in it.

A twist is a small rigid movement (v, ω): a point p moves by v + ω × p. A wrench (n, p × n) reads from a twist
how far the point p moves along n.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from geomgen.as_drawn.verdicts import Contributor
from geomgen.kinematics.motion import Floats, cross

DIGITS = 4

Role = Literal["size", "form", "play", "gap", "float", "free"]
"""size    the same at every shaft angle: a size, a position or a setting
form    differs from one place on a face to the next
play    radial play, which may be taken up any way at any time
gap     the opening of two thrust faces
float   a ring's place in its groove, which is as favourable as can be while it is fitted
free    a joint's own freedom, which the loops decide
"""


@dataclass(frozen=True, eq=False)
class Source:
    """Something that a sheet says."""

    part: str
    what: str
    tolerance: float
    is_play: bool = False


@dataclass(frozen=True, eq=False)
class Variable:
    """A deviation from the solids as modelled. Its effect is shared among its sources by their weights."""

    low: float
    high: float
    sources: tuple[tuple[Source, float], ...]
    role: Role = "size"

    def of_part(self, part: str) -> "Variable":
        return replace(self, sources=tuple((replace(each, part=part), share) for each, share in self.sources))


def plus_minus(part: str, what: str, tolerance: float, role: Role = "size") -> Variable:
    source = Source(part, what, tolerance, role not in ("size", "form"))
    return Variable(-tolerance, tolerance, ((source, 1.0),), role)


def together(shares: Iterable[tuple[Source, float]], role: Role, factor: float = 1.0) -> Variable:
    """One variable for several sources that act alike. Each comes with how far it reaches either way."""
    kept = [(source, reach) for source, reach in shares if reach > 0]
    total = sum(reach for _, reach in kept)
    sources = tuple((source, reach / total) for source, reach in kept)
    return Variable(-factor * total, factor * total, sources, role)


class Linear:
    """A sum of variables, each times a number, a vector or a twist."""

    __array_ufunc__ = None  # so that `matrix @ linear` comes here

    def __init__(self, terms: Mapping[Variable, Any] | None = None) -> None:
        self.terms: dict[Variable, Any] = dict(terms or {})

    def __add__(self, other: "Linear") -> "Linear":
        total = Linear(self.terms)
        for variable, factor in other.terms.items():
            total.terms[variable] = total.terms[variable] + factor if variable in total.terms else factor
        return total

    def __sub__(self, other: "Linear") -> "Linear":
        return self + other * -1.0

    def __mul__(self, factor: float | Floats) -> "Linear":
        return Linear({variable: own * factor for variable, own in self.terms.items()})

    def __rmatmul__(self, matrix: Floats) -> "Linear":
        return Linear({variable: matrix @ own for variable, own in self.terms.items()})

    def reach(self) -> Any:
        """The most that it, or each of its components, can be either way."""
        return sum(abs(own) * max(-variable.low, variable.high) for variable, own in self.terms.items())


def one(variable: Variable, factor: float | Floats = 1.0) -> Linear:
    return Linear({variable: factor})


def wrench(point: Floats, direction: Floats) -> Floats:
    return np.concatenate([direction, cross(point, direction)], axis=-1)


def couple(axis: Floats) -> Floats:
    """The wrench that reads a turn about an axis."""
    return np.concatenate([0 * axis, axis], axis=-1)


def sliding(direction: Floats) -> Floats:
    return np.concatenate([direction, 0 * direction])


def turning(point: Floats, axis: Floats) -> Floats:
    return np.concatenate([cross(point, axis), axis])


SLIDING = np.eye(6, 3)
"""Makes a twist of a translation."""


def carrying(poses: Floats) -> Floats:
    """The matrices (n, 6, 6) that move a twist with each of the poses (n, 4, 4)."""
    rotations = poses[:, :3, :3]
    matrices = np.zeros((len(poses), 6, 6))
    matrices[:, :3, :3] = matrices[:, 3:, 3:] = rotations
    matrices[:, :3, 3:] = cross(poses[:, None, :3, 3], rotations.swapaxes(1, 2)).swapaxes(1, 2)
    return matrices


def square_to(axis: Floats) -> tuple[Floats, Floats]:
    """Two unit vectors square to a unit axis and to each other, along X, Y or Z if they can be."""
    first = np.eye(3)[np.abs(axis).round(6).argmin()]
    first = first - (first @ axis) * axis
    first = first / np.linalg.norm(first)
    return first, cross(axis, first)


def rounded(value: float) -> float:
    return round(float(value), DIGITS) + 0.0


class Tally:
    """The effects on one sum, source by source."""

    def __init__(self, scale: float) -> None:
        self._scale = scale
        self._effects: dict[Source, float] = defaultdict(float)
        self._senses: dict[Source, int] = {}

    def add(self, variable: Variable, rate: float, effect: float) -> None:
        for source, share in variable.sources:
            self._effects[source] += share * effect
            if variable.role == "size":
                self._senses[source] = 1 if rate > 0 else -1

    def add_all(self, variables: Sequence[Variable], rates: Floats, low: Floats, high: Floats) -> None:
        effects = np.maximum(rates * low, rates * high)
        for column in np.flatnonzero(effects > 1e-9).tolist():
            self.add(variables[column], rates[column], effects[column])

    @property
    def sources(self) -> list[Source]:
        return list(self._effects)

    def take_out(self, sources: Iterable[Source]) -> float:
        """Returns the effect that they had."""
        return sum(self._effects.pop(source, 0.0) for source in sources)

    @property
    def total(self) -> float:
        return sum(self._effects.values())

    @property
    def root_sum_square(self) -> float:
        """Play is not a matter of chance, so it is added in full."""
        play = sum(effect for source, effect in self._effects.items() if source.is_play)
        squares = sum(effect**2 for source, effect in self._effects.items() if not source.is_play)
        return play + math.sqrt(squares)

    def contributors(self) -> list[Contributor]:
        """The greatest effect first."""
        found = [
            Contributor(
                source.part,
                source.what,
                rounded(source.tolerance * self._scale),
                rounded(effect),
                self._senses.get(source, 0),
            )
            for source, effect in self._effects.items()
            if rounded(effect)
        ]
        return sorted(found, key=lambda each: (-each.effect, each.part, each.what))
