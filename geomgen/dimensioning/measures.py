"""A dimension that has been checked and given its wording: the one record of a size and its tolerance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

from geomgen.kinematics.motion import Floats
from geomgen.standards import fits, general

VIEW_ALONG = ("side", "front", "top")
"""The names of the views that look along X, Y and Z."""


@dataclass(frozen=True, eq=False)
class Measure:
    """Points are in the model's frame.

    length, ordinate   `points` are the two ends, measured along `direction`. An ordinate's first is its zero.
    diameter           `points` are the ends of the axis, which runs along `direction`.
    radius             `points` are the centre and a point of the arc; `direction` is square to the arc.
    angle              `points` are the vertex and a point on each leg; `direction` is square to both.
    """

    kind: Literal["length", "ordinate", "diameter", "radius", "angle"]
    value: float
    points: Floats
    direction: Floats
    prefix: str = ""
    suffix: str = ""
    fit: str = ""
    fine: bool = False  # held to a fit or a close tolerance, so given to a thousandth
    thread: float = 0.0  # the modelled diameter of a thread, whose `value` is its nominal one
    inside: bool = False  # a bore, or a concave arc
    construction: bool = False
    zoned: bool = False  # one of two fits of one size on one axis: it is drawn across its own stretch only
    view: str | None = None  # the view that was asked for
    spots: Sequence[Floats] = ()  # for each end of a length, points (n, 3) that would do as well
    rim: Floats | None = None  # points of an incomplete circle, where a leader may end
    own_deviations: tuple[float, float] | None = None  # printed after it, in place of the general tolerance
    reference: bool = False
    faces: frozenset[int] = frozenset()  # those of the part's body that a declared diameter or radius sizes
    together: str = ""  # the part with which its holes are reamed
    count: int = 1  # of the slots that a length holds for

    @property
    def deviations(self) -> tuple[float, float] | None:
        """The lower and the upper, in mm or degrees. A reference size has none."""
        if self.reference:
            return None
        if self.fit:
            lower, upper = fits.deviations(self.value, self.fit)
            return lower / 1000, upper / 1000
        if self.own_deviations:
            return self.own_deviations
        if self.kind == "angle":
            legs = self.points[1:] - self.points[0]
            tolerance = general.angle_tolerance(float((legs**2).sum(axis=1).min()) ** 0.5)
        else:
            tolerance = general.length_tolerance(self.value)
        return -tolerance, tolerance

    @property
    def places(self) -> int:
        exact = self.kind != "angle" and abs(self.value - round(self.value, 3)) < 1e-6
        return 3 if self.fine or (exact and abs(self.value - round(self.value, 2)) > 1e-6) else 2

    @cached_property
    def text(self) -> str:
        return f"{self.prefix}{number(self.value, self.places)}{self.unit}{self.suffix}"

    def for_reference(self) -> Self:
        """The same in brackets: it follows from other dimensions, and carries no tolerance."""
        return replace(self, prefix="(", suffix=")", reference=True)

    @property
    def unit(self) -> str:
        return "°" if self.kind == "angle" else ""


def number(value: float, places: int = 2) -> str:
    """A figure without trailing zeros."""
    return f"{round(value, places) + 0.0:.{places}f}".rstrip("0").rstrip(".")


def times(count: int) -> str:
    return f"{count}× " if count > 1 else ""


def place(point: Floats) -> str:
    return f"({', '.join(number(value) for value in point)})"
