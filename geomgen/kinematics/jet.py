"""Quantities that carry their first three derivatives, so that a position formula also gives the jerk.

A point in a plane is a complex jet, x + iy. Angles inside jets are radians.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


class Jet:
    """`value`, with `d1`, `d2` and `d3`: its derivatives by one variable, usually the shaft angle."""

    __slots__ = ("d1", "d2", "d3", "value")
    __array_ufunc__ = None  # so that `array * jet` comes here

    def __init__(self, value: ArrayLike, d1: ArrayLike = 0, d2: ArrayLike = 0, d3: ArrayLike = 0) -> None:
        self.value: Array = np.asarray(value)
        self.d1: Array = np.asarray(d1)
        self.d2: Array = np.asarray(d2)
        self.d3: Array = np.asarray(d3)

    @staticmethod
    def shaft(degrees: ArrayLike) -> Jet:
        """The shaft angle itself, in radians. Derivatives of what is made from it are per radian."""
        value = np.radians(np.asarray(degrees, dtype=float))
        return Jet(value, np.ones_like(value), np.zeros_like(value), np.zeros_like(value))

    @property
    def terms(self) -> tuple[Array, Array, Array, Array]:
        return self.value, self.d1, self.d2, self.d3

    def through(self, f0: Array, f1: Array, f2: Array, f3: Array) -> Jet:
        """f(self) by the chain rule, given f and its three derivatives at `value`."""
        _, a, b, c = self.terms
        square = a * a
        return Jet(f0, f1 * a, f2 * square + f1 * b, (f3 * square + 3 * f2 * b) * a + f1 * c)

    def each(self, linear: Callable[[Array], Array]) -> Jet:
        """A linear function of this jet, which acts on each derivative as it does on the value."""
        return Jet(*map(linear, self.terms))

    def __getitem__(self, index: Any) -> Jet:
        shape = self.value.shape
        whole = (term if term.shape == shape else np.broadcast_to(term, shape) for term in self.terms)
        return Jet(*(term[index] for term in whole))

    def __add__(self, other: Operand) -> Jet:
        if not isinstance(other, Jet):
            return Jet(self.value + other, self.d1, self.d2, self.d3)
        return Jet(self.value + other.value, self.d1 + other.d1, self.d2 + other.d2, self.d3 + other.d3)

    def __mul__(self, other: Operand) -> Jet:
        if not isinstance(other, Jet):
            return Jet(self.value * other, self.d1 * other, self.d2 * other, self.d3 * other)
        (a, a1, a2, a3), (b, b1, b2, b3) = self.terms, other.terms
        return Jet(
            a * b, a1 * b + a * b1, a2 * b + 2 * a1 * b1 + a * b2, a3 * b + 3 * (a2 * b1 + a1 * b2) + a * b3
        )

    def __matmul__(self, other: Jet | Array) -> Jet:
        if not isinstance(other, Jet):
            return Jet(*(term @ other for term in self.terms))
        (a, a1, a2, a3), (b, b1, b2, b3) = self.terms, other.terms
        return Jet(
            a @ b, a1 @ b + a @ b1, a2 @ b + 2 * a1 @ b1 + a @ b2, a3 @ b + 3 * (a2 @ b1 + a1 @ b2) + a @ b3
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Jet:
        return self * -1

    def __sub__(self, other: Operand) -> Jet:
        if not isinstance(other, Jet):
            return self + -other
        return Jet(self.value - other.value, self.d1 - other.d1, self.d2 - other.d2, self.d3 - other.d3)

    def __rsub__(self, other: Operand) -> Jet:
        return -self + other

    def __truediv__(self, other: Operand) -> Jet:
        return self * (other.inverse() if isinstance(other, Jet) else 1 / other)

    def __rtruediv__(self, other: Operand) -> Jet:
        return self.inverse() * other

    def inverse(self) -> Jet:
        r = 1 / self.value
        square = r * r
        return self.through(r, -square, 2 * r * square, -6 * square * square)

    def sqrt(self) -> Jet:
        """By differentiating root² = self three times."""
        root = np.sqrt(self.value)
        d1 = self.d1 / (2 * root)
        d2 = (self.d2 / 2 - d1 * d1) / root
        return Jet(root, d1, d2, (self.d3 / 2 - 3 * d1 * d2) / root)

    def arcsin(self) -> Jet:
        x, r = self.value, 1 / np.sqrt(1 - self.value**2)
        return self.through(np.arcsin(x), r, x * r**3, (1 + 2 * x * x) * r**5)

    @property
    def real(self) -> Jet:
        return Jet(self.value.real, self.d1.real, self.d2.real, self.d3.real)

    @property
    def imag(self) -> Jet:
        return Jet(self.value.imag, self.d1.imag, self.d2.imag, self.d3.imag)

    def conjugate(self) -> Jet:
        return Jet(*(term.conjugate() for term in self.terms))

    def squared_length(self) -> Jet:
        back, speed = self.value.conjugate(), self.d1.conjugate()
        return Jet(
            (back * self.value).real,
            2 * (back * self.d1).real,
            2 * (back * self.d2 + speed * self.d1).real,
            2 * (back * self.d3 + 3 * speed * self.d2).real,
        )

    def __abs__(self) -> Jet:
        return self.squared_length().sqrt()

    def direction(self) -> Jet:
        """The unit vector at this angle, cos + i·sin."""
        unit = np.exp(1j * self.value)
        across = 1j * unit
        return self.through(unit, across, -unit, -across)

    def angle(self, near: ArrayLike = 0.0) -> Jet:
        """This vector's angle in radians, within half a turn of `near`: pick it so that no jump occurs."""
        r = 1 / self.value
        centre = np.asarray(near)
        value = centre + np.angle(self.value * np.exp(-1j * centre))
        return self.through(1j * value, r, -r * r, 2 * r * r * r).imag


Operand = Jet | complex | Array


def jet(value: Operand) -> Jet:
    """`value` as a jet: a constant, unless it already is one."""
    return value if isinstance(value, Jet) else Jet(value)


def where(condition: Array, yes: Operand, no: Operand) -> Jet:
    """One jet or the other at each shaft angle, for a mechanism that changes its structure."""
    return Jet(*(np.where(condition, a, b) for a, b in zip(jet(yes).terms, jet(no).terms, strict=True)))


def stacked(columns: Sequence[Jet]) -> Jet:
    """Jets (n, m) side by side."""
    return Jet(*(np.hstack(terms) for terms in zip(*(column.terms for column in columns), strict=True)))
