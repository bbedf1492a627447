"""General tolerances to ISO 2768: what holds wherever a sheet gives no tolerance of its own."""

from bisect import bisect_left
from typing import Literal

TITLE = "ISO 2768-fH"

SMALLEST = 0.5  # mm; ISO 2768 has no tolerance below this size
UNDER_SMALLEST = 0.02  # ± mm
IN_LINE = 0.05  # ± mm between features that are drawn in line: half the run-out of class H
FITTED_IN_LINE = 0.02
SQUARE, LEAST_SQUARE = 0.001, 0.01  # how far out of square a face or a hole may be: per mm, and at least
SET_PLACE, SET_ANGLE = 0.1, 0.5  # ± mm and ± degrees, for what is set at assembly

PART_NOTES = (
    "Each face lies wholly within the limits of its dimension.",
    f"Features drawn in line are so within ±{IN_LINE:g}, and fitted ones within ±{FITTED_IN_LINE:g}.",
    f"Faces and holes are square or parallel within {100 * SQUARE:g} in 100, "
    f"or {LEAST_SQUARE:g} if that is more.",
)
ASSEMBLY_NOTES = (
    "Where no fit, dowel, seat, screw or setting places a part, set it "
    f"within ±{SET_PLACE:g} mm and ±{SET_ANGLE:g}° of where it is drawn, "
    f"from the nearest face, and square within {100 * SQUARE:g} in 100.",
    "The same limits hold for the stroke, the middle and the timing of any motion that comes from outside.",
    f"A screwed part with no setting may lie anywhere that its screws allow, within ±{SET_ANGLE:g}°.",
)

# Each column holds the sizes over the step before it, up to and including its own. Class f ends at 2000 mm,
# and class m stands in above that.
_STEPS = (6, 30, 120, 400, 1000, 2000)
_LENGTHS = {"f": (0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 2.0), "m": (0.1, 0.2, 0.3, 0.5, 0.8, 1.2, 2.0)}
_LEG_STEPS = (10, 50, 120, 400)
_ANGLES = (1.0, 1 / 2, 1 / 3, 1 / 6, 1 / 12)
_FLAT_STEPS = (10, 30, 100, 300, 1000)
_FLATNESS = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4)


def length_tolerance(size: float, grade: Literal["f", "m"] = "f") -> float:
    """± mm.

    >>> length_tolerance(40)
    0.15
    """
    if size < SMALLEST - 1e-9:
        return UNDER_SMALLEST
    return _LENGTHS[grade][bisect_left(_STEPS, round(size, 6))]


def angle_tolerance(shorter_leg: float) -> float:
    """± degrees."""
    return _ANGLES[bisect_left(_LEG_STEPS, round(shorter_leg, 6))]


def flatness(longest_side: float) -> float:
    """The whole width of the zone in class H, mm."""
    return _FLATNESS[bisect_left(_FLAT_STEPS, round(longest_side, 6))]


def squareness(length: float) -> float:
    """The whole width of the zone for a face or a hole of this length, mm."""
    return round(max(SQUARE * length, LEAST_SQUARE), 3)
