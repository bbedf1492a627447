"""Plain bearings, slides and thrust faces: pressure, sliding speed and their product, pV.

Forces are in N and sizes in mm. A force or a speed is one figure, or an array over one cycle at even steps of
time; signs do not matter, and a force in a plane may be complex. So one function serves a shaft that turns
and a pin that rocks. `shock` is a blow that comes on top of the force, too brief to heat anything.

The method is that of Mott, Machine Elements in Mechanical Design, chapter 16. It holds for boundary
lubrication near room temperature, and takes no credit for a full film of oil.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from geomgen.ratings.rating import Rating, peak
from geomgen.standards.linings import Lining

PV_SAFETY = 2.0
"""On the published pV, at which a bearing runs hot. Assumed."""

THRUST_SHARE = 0.4
"""Of a journal's pV that a flat ring may have, since it draws in no oil. Assumed."""


def rubbing_speed(diameter: float, rpm: ArrayLike) -> np.ndarray:
    """v = π·d·n, in m/s.

    >>> float(rubbing_speed(19.05, 200).round(2))  # Fiber-Lube's example: 39.3 ft/min on 0.75 in
    0.2
    """
    return math.pi * diameter * np.abs(rpm) / 60_000


def journal(
    part: str,
    lining: Lining,
    diameter: float,
    length: float,
    force: ArrayLike,
    rpm: ArrayLike,
    shock: float = 0.0,
) -> list[Rating]:
    """A bore round a shaft, with p = F/(d·l). `rpm` is the speed of one against the other."""
    return slide(part, lining, diameter * length, force, rubbing_speed(diameter, rpm), shock)


def slide(
    part: str, lining: Lining, area: float, force: ArrayLike, speed: ArrayLike, shock: float = 0.0
) -> list[Rating]:
    """A face of `area` mm² that slides at `speed` m/s, with p = F/A. pV is the cycle's mean of p·v."""
    return _face(part, "bearing", lining, np.abs(force) / area, np.abs(speed), shock / area, lining.pv)


def thrust_face(
    part: str, lining: Lining, inner: float, outer: float, force: ArrayLike, rpm: ArrayLike
) -> list[Rating]:
    """A washer or a flange, by its diameters: p = 4·F/(π·(D² − d²)), and v at the mean diameter."""
    pressure = np.abs(force) / (math.pi / 4 * (outer**2 - inner**2))
    speed = rubbing_speed((inner + outer) / 2, rpm)
    return _face(part, "thrust", lining, pressure, speed, 0.0, THRUST_SHARE * lining.pv)


def _face(
    part: str, face: str, lining: Lining, pressure: np.ndarray, speed: np.ndarray, shock: float, pv: float
) -> list[Rating]:
    basis = f"{lining.name}: {lining.source}"
    ratings = [
        Rating(part, f"{face} pressure", peak(pressure), lining.pressure, "MPa", basis),
        Rating(part, f"{face} sliding speed", peak(speed), lining.speed, "m/s", basis),
        Rating(part, f"{face} pV", float(np.mean(pressure * speed)), pv / PV_SAFETY, "MPa·m/s", basis),
    ]
    if shock:
        blow = peak(pressure) + shock
        ratings.append(Rating(part, f"{face} pressure in a blow", blow, lining.shock_pressure, "MPa", basis))
    return ratings
