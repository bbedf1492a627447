"""What the spreaders of every method share: the slotted tab, rounded edges, and the two hands.

In a spreader's own frame the nose is at the origin, X runs back from it and Y is up from the underside.
That is spreader 2. Spreader 1 is its mirror image in X.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import cadquery as cq
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet

from geomgen.errors import DesignError
from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.spreader.mounting import ADJUSTMENT, SHANK_LENGTH, Shank
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BLUE, ORANGE
from geomgen.solids.dimensions import Dimension, Feature
from geomgen.solids.drafting import Detail, Surface
from geomgen.solids.outlines import Point, polygon, slot
from geomgen.solids.screw_holes import roomy_width
from geomgen.solids.shapes import face

SHANK_CORNER = 1.5
POLISH = 0.2  # Ra in µm, wherever the thread runs

_COLOURS = {1: ORANGE, 2: BLUE}


def mirrored_pair(
    solid: cq.Shape,
    blank: cq.Face,
    dimensions: Callable[[int], list[Dimension]],
    notes: Sequence[str],
    polished: Sequence[Feature],
    details: Sequence[Detail],
) -> tuple[Part, Part]:
    """Spreaders 1 and 2, from spreader 2. `dimensions` takes −1 for the mirror image and +1 otherwise."""

    def handed(vector: Vector, hand: int) -> Vector:
        return hand * vector[0], vector[1], vector[2]

    def part(number: int, hand: int) -> Part:
        faces = [Feature(handed(each.point, hand), handed(each.direction, hand)) for each in polished]
        return Part(
            f"spreader_{number}",
            solid if hand > 0 else solid.mirror("YZ"),
            "tool_steel",
            _COLOURS[number],
            finish="Harden to 56–60 HRC, polish",
            blank=blank if hand > 0 else blank.mirror("YZ").Faces()[0],
            dimensions=dimensions(hand),
            notes=notes,
            surfaces=[Surface(each, POLISH, "polish") for each in faces],
            views=[replace(each, centre=handed(each.centre, hand)) for each in details],
        )

    return part(1, -1), part(2, +1)


def rounded(solid: cq.Solid, radius: float, edges: list[cq.Edge]) -> cq.Shape:
    builder = BRepFilletAPI_MakeFillet(solid.wrapped)
    for edge in edges:
        builder.Add(radius, edge.wrapped)
    builder.Build()
    if not builder.IsDone():
        raise DesignError(
            f"The spreader's edges cannot be rounded to {radius:g} mm. Reduce edge_radius.", "edge_radius"
        )
    return cq.Shape.cast(builder.Shape())


def tab_corners(top: float, tab: Shank) -> list[Point]:
    """The three that are rounded, from the front of its foot."""
    bottom = top - tab.height
    end = tab.start + SHANK_LENGTH
    return [(tab.start, bottom), (end, bottom), (end, top)]


def slot_ends(top: float, tab: Shank) -> tuple[Point, Point]:
    level = top - tab.height / 2
    return (tab.middle - ADJUSTMENT, level), (tab.middle + ADJUSTMENT, level)


def tab_slot(top: float, tab: Shank) -> cq.Wire:
    return slot(roomy_width(tab.screw.name), *slot_ends(top, tab))


def tab_face(top: float, tab: Shank) -> cq.Face:
    outline = polygon([*tab_corners(top, tab), (tab.start, top)], [SHANK_CORNER] * 3 + [0])
    return face(outline, [tab_slot(top, tab)])
