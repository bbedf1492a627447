"""Holes for screws whose patterns must match in parts that are made apart."""

import math
from collections.abc import Sequence
from dataclasses import replace

from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Dimension, Length
from geomgen.solids.outlines import Point
from geomgen.solids.plates import Hole
from geomgen.standards.fasteners import thread

_MORE_ROOM = 0.2  # than a medium clearance hole
_PLACE_TOLERANCE = 0.05  # ± mm


def roomy_width(size: str) -> float:
    return round(thread(size).clearance_hole + _MORE_ROOM, 1)


def roomy_hole(size: str, at: Point) -> Hole:
    return Hole(roomy_width(size), at)


def with_placed_holes(part: Part, places: Sequence[Point]) -> Part:
    """The part with a closer tolerance on every length that ends at one of these holes."""

    def placed(each: Dimension) -> Dimension:
        if isinstance(each, Length) and any(math.dist(each.end[:2], at) < 1e-6 for at in places):
            return replace(each, tolerance=_PLACE_TOLERANCE)
        return each

    return replace(part, dimensions=[placed(each) for each in part.dimensions])
