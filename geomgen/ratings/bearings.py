"""The ratings of bought bearings.

Forces and speeds are given as in `sliding`: one figure, or an array over a cycle at even steps of time.
"""

import numpy as np
from numpy.typing import ArrayLike

from geomgen.ratings.rating import Rating, peak
from geomgen.ratings.sliding import journal
from geomgen.standards.bearings import Bearing, RollingBearing
from geomgen.standards.bushes import Bush

DESIGN_LIFE = 20_000.0
"""Hours that 90 % of rolling bearings must reach: the top of Copland's guide for general gears."""

_RATED_TURNS = 1e6


def needed_load_rating(
    force: ArrayLike, rpm: ArrayLike, exponent: float, hours: float = DESIGN_LIFE
) -> float:
    """The dynamic load rating in N that gives a basic rating life (ISO 281) of so many hours.

    C = (60·h·mean(n·F^p)/10⁶)^(1/p), with p = 3 for balls and 10/3 for rollers. A rocking bearing counts
    the turns that it rolls through. That holds only if it rocks further than from one roller to the next.

    >>> round(needed_load_rating(10_279, 480, 10 / 3, 50_000), -2)  # Shigley, 8th edition, problem 11-3
    91100.0
    """
    damage = np.mean(np.abs(rpm) * np.abs(force) ** exponent)
    return float(60 * hours * damage / _RATED_TURNS) ** (1 / exponent)


def rolling(
    part: str, row: RollingBearing, force: ArrayLike, rpm: ArrayLike, shock: float = 0.0
) -> list[Rating]:
    """Life, static load and speed under a radial force. For a roller, `rpm` is its own, about its stud."""
    needed = needed_load_rating(force, rpm, row.life_exponent)
    basis = f"{row.code}: {row.source}"
    return [
        Rating(part, "rolling life", needed, row.dynamic_load, "N", f"C for {DESIGN_LIFE:.0f} h; {basis}"),
        Rating(part, "static load", peak(force) + shock, row.static_load / row.static_safety, "N", basis),
        Rating(part, "bearing speed", peak(rpm), row.speed, "rpm", basis),
    ]


def bearing(part: str, row: Bearing, force: ArrayLike, rpm: ArrayLike, shock: float = 0.0) -> list[Rating]:
    """The ratings of a bush or a rolling bearing. The length under a flange is not counted."""
    if isinstance(row, Bush):
        return journal(part, row.lining, row.bore, row.width - row.flange_thickness, force, rpm, shock)
    return rolling(part, row, force, rpm, shock)
