"""Limits and fits to ISO 286, and how a fitted size is modelled.

A drawing gives the nominal size and its class. The solid has the middle of that zone.
"""

import re
from bisect import bisect_left

from geomgen.errors import GeomgenError

RUNNING_CLEARANCE = 0.01
"""Left in the solids between faces that meet but have no fit, such as a screw and its tapped hole, mm."""

AS_FITTED = 0.002
"""By how much a bought part that is pressed in is modelled smaller than its seat, mm."""

END_PLAY = 0.1
"""The axial gap between a moving part and its neighbour on a pin, mm."""

# Each column holds the sizes over the step before it, up to and including its own. Figures are in µm.
_STEPS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250)
_GRADES = {
    5: (4, 5, 6, 8, 9, 11, 13, 15, 18, 20),
    6: (6, 8, 9, 11, 13, 16, 19, 22, 25, 29),
    7: (10, 12, 15, 18, 21, 25, 30, 35, 40, 46),
    8: (14, 18, 22, 27, 33, 39, 46, 54, 63, 72),
    9: (25, 30, 36, 43, 52, 62, 74, 87, 100, 115),
    10: (40, 48, 58, 70, 84, 100, 120, 140, 160, 185),
    11: (60, 75, 90, 110, 130, 160, 190, 220, 250, 290),
    12: (100, 120, 150, 180, 210, 250, 300, 350, 400, 460),
    13: (140, 180, 220, 270, 330, 390, 460, 540, 630, 720),
}
# How far a shaft's zone lies below the nominal size, and the zone of the hole of that letter above it.
_LOOSE = {
    "d": (20, 30, 40, 50, 65, 80, 100, 120, 145, 170),
    "e": (14, 20, 25, 32, 40, 50, 60, 72, 85, 100),
    "f": (6, 10, 13, 16, 20, 25, 30, 36, 43, 50),
    "g": (2, 4, 5, 6, 7, 9, 10, 12, 14, 15),
    "h": (0,) * len(_STEPS),
}
# How far a shaft's zone lies above the nominal size, in grades 5 to 7.
_TIGHT = {
    "k": (0, 1, 1, 1, 2, 2, 2, 3, 3, 4),
    "m": (2, 4, 6, 7, 8, 9, 11, 13, 15, 17),
    "n": (4, 8, 10, 12, 15, 17, 20, 23, 27, 31),
    "p": (6, 12, 15, 18, 22, 26, 32, 37, 43, 50),
    "r": (10, 15, 19, 23, 28, 34),  # above 50 mm these two go in finer steps
    "s": (14, 19, 23, 28, 35, 43),
}
_COARSEST_TIGHT_GRADE = 7
_ROUNDING = 0.001  # mm
LARGEST_SIZE = _STEPS[-1]


def deviations(size: float, fit: str) -> tuple[int, int]:
    """The lower and upper deviation in µm of a size in mm.

    >>> deviations(12, "g6")
    (-17, -6)
    """
    if not 0 < size <= LARGEST_SIZE:
        raise GeomgenError(f"The table of fits covers sizes up to {LARGEST_SIZE} mm, not {size:g} mm.")
    match = re.fullmatch(r"([A-Za-z]+)(\d+)", fit)
    zone = _zone(match[1], int(match[2]), bisect_left(_STEPS, round(size, 9))) if match else None
    if zone is None:
        raise GeomgenError(
            f"There is no tolerance class {fit!r} for {size:g} mm in the table. It has holes D to H and "
            "shafts d to h in grades 5 to 13, shafts k, m, n, p, r and s in grades 5 to 7, holes K, M, N, P, "
            "R and S in grades 6 and 7, and holes P from grade 8. Letters r and s end at 50 mm."
        )
    return zone


def _zone(letter: str, grade: int, column: int) -> tuple[int, int] | None:
    if grade not in _GRADES:
        return None
    width = _GRADES[grade][column]
    hole = letter.isupper()
    if letter.lower() in _LOOSE:
        offset = _LOOSE[letter.lower()][column]
        return (offset, offset + width) if hole else (-offset - width, -offset)
    if column >= len(_TIGHT.get(letter.lower(), ())):
        return None
    offset = _TIGHT[letter.lower()][column]
    if not hole:
        return (offset, offset + width) if grade <= _COARSEST_TIGHT_GRADE else None
    if grade > _COARSEST_TIGHT_GRADE:
        return (-offset - width, -offset) if letter == "P" else None
    if grade - 1 not in _GRADES:
        return None
    # The standard shifts these holes, so that P7/h6 is the same fit as H7/p6. It does not up to 3 mm.
    upper = -offset + (width - _GRADES[grade - 1][column] if column else 0)
    return upper - width, upper


def limits(size: float, fit: str) -> tuple[float, float]:
    """The least and greatest size, mm."""
    lower, upper = deviations(size, fit)
    return round(size + lower / 1000, 9), round(size + upper / 1000, 9)


def either_way(size: float, grade: int) -> tuple[float, float]:
    """The deviations of class js in mm. Five grades coarser is ten times as wide."""
    column = bisect_left(_STEPS, min(round(size, 9), LARGEST_SIZE))
    width = _GRADES[grade][column] if grade in _GRADES else 10 * _GRADES[grade - 5][column]
    return -width / 2000, width / 2000


def play(size: float, hole: str, shaft: str) -> tuple[int, int]:
    """The least and greatest clearance of a fit in µm. Interference is negative.

    >>> play(8, "H7", "f7")
    (13, 43)
    """
    (hole_lower, hole_upper), (shaft_lower, shaft_upper) = deviations(size, hole), deviations(size, shaft)
    return hole_lower - shaft_upper, hole_upper - shaft_lower


def least_interference(size: float, hole: str, shaft: str) -> int:
    """In µm, of the loosest pair that the fit allows. Unless it is above zero, the fit holds nothing."""
    return -play(size, hole, shaft)[1]


def modelled(size: float, fit: str = "H7") -> float:
    """The size in the solid of a feature whose drawing says `size` and `fit`: the middle of its zone.

    A shaft of class m stays near its lower limit, where it does not overlap an H7 hole.
    """
    if not fit:
        return size
    lower, upper = deviations(min(size, LARGEST_SIZE), fit)
    return round(size + (lower + 1 if fit[0] == "m" else (lower + upper) / 2) / 1000, 9)


def overlap(size: float, hole: str, shaft: str) -> float:
    """The interference of a fit as it is modelled, on the diameter, mm; or 0."""
    return round(max(modelled(size, shaft) - modelled(size, hole), 0.0), 9)


def is_modelled(found: float, size: float, fit: str) -> bool:
    """Whether a solid's size may stand for a sheet's: the nominal, a plain bore, or within its limits."""
    low, high = limits(size, fit) if fit and 0 < size <= LARGEST_SIZE else (size, size)
    plain = modelled(size) if fit[:1].isupper() and size > 0 else size
    return min(abs(found - size), abs(found - plain)) <= _ROUNDING or low - 1e-6 <= found <= high + 1e-6
