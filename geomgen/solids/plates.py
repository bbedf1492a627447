"""Flat parts: plates and links, lying on Z = 0, with their holes dimensioned."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import cadquery as cq

from geomgen.errors import DesignError
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Diameter, Dimension, Length, Radius
from geomgen.solids.outlines import Point, arc, bearing, circle, hull, path, polar
from geomgen.solids.shapes import face, prism
from geomgen.standards.fasteners import thread
from geomgen.standards.fits import modelled

CENTRE_TOLERANCE = 0.02  # ± mm, between two fitted bores
_LEAST_WALL = 1.5
_WALL_SHARE = 0.5  # of the bore's diameter
_LEVEL = 1e-6


@dataclass(frozen=True)
class Hole:
    """A round hole through a plate, by the size on its drawing."""

    diameter: float
    at: Point = (0, 0)
    fit: str = ""
    thread: str = ""
    together: str = ""  # the part with which it is reamed

    @property
    def outline(self) -> cq.Wire:
        return circle(modelled(self.diameter, self.fit), self.at)


def bore(diameter: float, at: Point = (0, 0), fit: str = "H7", together: str = "") -> Hole:
    return Hole(diameter, at, fit, together=together)


def tapped(size: str, at: Point) -> Hole:
    return Hole(thread(size).tap_drill, at, thread=size)


def clearance_hole(size: str, at: Point) -> Hole:
    return Hole(thread(size).clearance_hole, at)


def hole_dimensions(holes: Sequence[Hole], z: float) -> list[Dimension]:
    """Each size of hole once, with its count, and every centre measured from the first hole's."""
    alike: dict[Hole, list[Point]] = defaultdict(list)
    for hole in holes:
        alike[replace(hole, at=(0, 0))].append(hole.at)
    dimensions: list[Dimension] = [
        Diameter(
            kind.diameter,
            (*centres[0], z),
            fit=kind.fit,
            count=len(centres),
            thread=kind.thread,
            together=kind.together,
        )
        for kind, centres in alike.items()
    ]
    for index, axis in ((0, "x"), (1, "y")):
        measured = {0.0}
        for hole in sorted(holes[1:], key=lambda hole: not hole.fit):
            offset = hole.at[index] - holes[0].at[index]
            if all(abs(offset - other) > _LEVEL for other in measured):
                measured.add(offset)
                tolerance = CENTRE_TOLERANCE if hole.fit and holes[0].fit and not hole.together else None
                ends = (*holes[0].at, z), (*hole.at, z)
                dimensions.append(
                    Length(abs(offset), *ends, "x" if axis == "x" else "y", tolerance=tolerance)
                )
    return dimensions


def plate(
    name: str,
    outline: cq.Wire,
    thickness: float,
    holes: Sequence[Hole] = (),
    cutouts: Sequence[cq.Wire] = (),
    *,
    dimensions: Sequence[Dimension] = (),
    material: str = "carbon_steel",
    **details: Any,
) -> Part:
    """A plate with its blank. The first hole is the datum of the others; `dimensions` adds to theirs.

    `details` are further fields of the Part, such as `colour` and `finish`.
    """
    blank = face(outline, [*(hole.outline for hole in holes), *cutouts])
    if not blank.isValid():  # a valid blank gives a valid prism, and is far quicker to test
        raise DesignError(f"With these sizes the outline of the part {name!r} crosses itself or a hole.")
    solid = prism(blank, (0, thickness))
    declared = (*hole_dimensions(holes, thickness / 2), *dimensions)
    return Part(name, solid, material, blank=blank, dimensions=declared, **details)


def eye_diameter(bore: float, wall: float | None = None) -> float:
    """The outer diameter of a link's eye. By default its wall is half the bore, and 1.5 mm at least."""
    return bore + 2 * (max(_LEAST_WALL, _WALL_SHARE * bore) if wall is None else wall)


def link(
    name: str,
    eyes: Sequence[Hole],
    thickness: float,
    *,
    wall: float | Sequence[float] | None = None,
    shank: float | None = None,
    dimensions: Sequence[Dimension] = (),
    **details: Any,
) -> Part:
    """A link, rod or eccentric strap, with one `wall` round all its eyes or a wall for each.

    Its outline is a belt round the eyes. Two eyes are joined by a `shank` of that width, where one fits.
    """
    walls = wall if isinstance(wall, Sequence) else [wall] * len(eyes)
    discs = [(eye_diameter(eye.diameter, each), eye.at) for eye, each in zip(eyes, walls, strict=True)]
    waisted = _waisted(discs[0], discs[1], shank) if shank and len(discs) == 2 else None
    outline, declared = waisted or (hull(discs), [])
    return plate(
        name, outline, thickness, eyes, dimensions=[*radii(outline), *declared, *dimensions], **details
    )


def radii(outline: cq.Wire) -> list[Dimension]:
    """Each radius of an outline's arcs once, with its count."""
    alike = defaultdict(list)
    for edge in outline.Edges():
        if edge.geomType() == "CIRCLE":
            alike[round(edge.radius(), 6)].append(edge)
    return [
        Radius(radius, edges[0].arcCenter().toTuple(), edges[0].positionAt(0.35).toTuple(), len(edges))
        for radius, edges in alike.items()
    ]


def _waisted(
    first: tuple[float, Point], second: tuple[float, Point], width: float
) -> tuple[cq.Wire, list[Dimension]] | None:
    """Two eyes and a parallel shank, blended by radii of its width. None where there is no room."""
    if width >= min(first[0], second[0]):
        return None
    pieces = []
    runs = []
    for (diameter, centre), (_, other) in ((first, second), (second, first)):
        heading = bearing(centre, other)
        reach = diameter / 2 + width
        spread = math.degrees(math.asin(1.5 * width / reach))
        left, right = (polar(reach, heading + side * spread, centre) for side in (1, -1))
        pieces += [
            arc(left, width, heading - 90, heading - 180 + spread),
            arc(centre, diameter / 2, heading + spread, heading + 360 - spread),
            arc(right, width, heading + 180 - spread, heading + 90),
        ]
        runs.append(reach * math.cos(math.radians(spread)))
    straight = math.dist(first[1], second[1]) - sum(runs)
    if straight < width:
        return None
    heading = bearing(first[1], second[1])
    middle = polar(runs[0] + straight / 2, heading, first[1])
    sides = [(*polar(width / 2, heading + side, middle), 0.0) for side in (90, -90)]
    return path(*pieces), [Length(width, sides[0], sides[1])]
