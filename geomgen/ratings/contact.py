"""Hertz pressure between cams, rollers, teeth and stops, against pitting. In mm, N and MPa.

The formulas are Hertz's (Carvill, Mechanical Engineer's Data Handbook). They hold for oiled, elastic
faces whose contact is narrow beside their radii. A curvature is 1/radius, summed over both faces: positive
where a face is convex, zero for a flat, negative in a hollow.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from geomgen.errors import DesignError
from geomgen.ratings.rating import Rating, peak
from geomgen.standards.strength import strength

LONG_LIFE = 0.85
"""The share of a strength that is left at 10¹⁰ cycles (ISO 6336-2 and -3)."""


def contact_modulus(materials: tuple[str, str]) -> float:
    """E* = 1/((1 − ν1²)/E1 + (1 − ν2²)/E2)."""
    return 1 / sum((1 - each.poisson**2) / each.modulus for each in map(strength, materials))


def line_pressure(force: ArrayLike, width: float, curvature: ArrayLike, modulus: float) -> np.ndarray:
    """p = √(F·E*·κ/(π·b)), between two cylinders."""
    return np.sqrt(np.abs(force) * modulus * _convex(curvature) / (math.pi * width))


def point_pressure(force: ArrayLike, curvature: ArrayLike, modulus: float) -> np.ndarray:
    """p = ∛(6·F·E*²·κ²)/π, between two spheres.

    Cornell's benchmark of a ball on a flat touches over a radius a = √(1.5·F/(π·p)) of 1.010 mm:

    >>> pressure = point_pressure(60 * math.pi, 1 / 8, 1000 / (1 - 0.3**2))
    >>> round(math.sqrt(1.5 * 60 / pressure), 3)
    1.01
    """
    return np.cbrt(6 * np.abs(force) * (modulus * _convex(curvature)) ** 2) / math.pi


def line_contact(
    part: str, force: ArrayLike, width: float, curvature: ArrayLike, materials: tuple[str, str]
) -> Rating:
    """A roller on a cam. Force and curvature may be arrays over the same cycle. The weaker face governs."""
    return _rating(part, line_pressure(force, width, curvature, contact_modulus(materials)), materials)


def point_contact(part: str, force: ArrayLike, curvature: ArrayLike, materials: tuple[str, str]) -> Rating:
    """A domed stop on its anvil. It is held to the limit of a line, which is on the safe side."""
    return _rating(part, point_pressure(force, curvature, contact_modulus(materials)), materials)


def _convex(curvature: ArrayLike) -> np.ndarray:
    if np.min(curvature) <= 0:
        raise DesignError("A hollow is as tight as the face that it bears on, so they do not meet in a line.")
    return np.asarray(curvature)


def _rating(part: str, pressure: np.ndarray, materials: tuple[str, str]) -> Rating:
    weaker = min(map(strength, materials), key=lambda each: each.contact)
    limit = LONG_LIFE * weaker.contact
    return Rating(part, "contact stress", peak(pressure), limit, "MPa", f"Hertz; limit {weaker.source}")
