"""Closed outlines on XY, of lines and true arcs."""

import math
from collections.abc import Sequence

import cadquery as cq
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeVertex
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Pnt
from OCP.TopoDS import TopoDS_Wire

from geomgen.errors import DesignError
from geomgen.kinematics.plane import wrapped

Point = tuple[float, float]
Arc = tuple[Point, Point, Point]  # its start, a point on it, and its end
Piece = Point | Arc
_NOTHING = 1e-6  # mm or radians


def polar(radius: float, angle: float, centre: Point = (0, 0)) -> Point:
    """The point at `radius` from `centre`, `angle` degrees from +X."""
    radians = math.radians(angle)
    return centre[0] + radius * math.cos(radians), centre[1] + radius * math.sin(radians)


def bearing(start: Point, end: Point) -> float:
    """The direction from `start` to `end`, in degrees from +X."""
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def path(*pieces: Piece) -> cq.Wire:
    """The closed outline through points and arcs, joined by straight lines."""
    corners: list[Point] = []
    middles: dict[int, Point] = {}  # a point on each arc, by the corner that it starts from
    for piece in pieces:
        start, middle, end = piece if len(piece) == 3 else (piece, piece, piece)
        if not corners or math.dist(corners[-1], start) > _NOTHING:
            corners.append(start)
        if math.dist(start, end) > _NOTHING:
            middles[len(corners) - 1] = middle
            corners.append(end)
    if math.dist(corners[0], corners[-1]) <= _NOTHING:
        corners.pop()

    # Edges that share their vertices need no joining, which is slow on the hundreds that a gear has.
    points = [gp_Pnt(x, y, 0) for x, y in corners]
    vertices = [BRepBuilderAPI_MakeVertex(point).Vertex() for point in points]
    wire = TopoDS_Wire()
    builder = BRep_Builder()
    builder.MakeWire(wire)
    for index, point in enumerate(points):
        following = (index + 1) % len(points)
        curve = []
        if index in middles:
            curve = [GC_MakeArcOfCircle(point, gp_Pnt(*middles[index], 0), points[following]).Value()]
        builder.Add(wire, BRepBuilderAPI_MakeEdge(*curve, vertices[index], vertices[following]).Edge())
    wire.Closed(True)
    return cq.Wire(wire)


def arc(centre: Point, radius: float, start: float, end: float) -> Arc:
    """An arc for `path`, from one angle to another in degrees."""
    return polar(radius, start, centre), polar(radius, (start + end) / 2, centre), polar(radius, end, centre)


def circle(diameter: float, centre: Point = (0, 0)) -> cq.Wire:
    return cq.Wire.makeCircle(diameter / 2, cq.Vector(*centre), cq.Vector(0, 0, 1))


def polygon(points: Sequence[Point], radius: float | Sequence[float] = 0.0) -> cq.Wire:
    """A polygon with its corners, inside or outside, rounded to one radius or to a radius each."""
    radii = list(radius) if isinstance(radius, Sequence) else [radius] * len(points)
    pieces: list[Piece] = []
    setbacks = []
    for index, (corner, rounding) in enumerate(zip(points, radii, strict=True)):
        arriving = bearing(points[index - 1], corner)
        bend = wrapped(bearing(corner, points[(index + 1) % len(points)]) - arriving)
        setbacks.append(rounding * math.tan(math.radians(abs(bend)) / 2))
        inward = arriving + math.copysign(90, bend)
        centre = polar(rounding, inward, polar(-setbacks[-1], arriving, corner))
        pieces.append(arc(centre, rounding, inward + 180, inward + 180 + bend))
    for index, corner in enumerate(points):
        side = math.dist(points[index - 1], corner)
        if setbacks[index - 1] + setbacks[index] > side + _NOTHING:
            raise DesignError(f"A side {side:.3g} mm long has no room for the radii at its ends.")
    return path(*pieces)


def rectangle(x: tuple[float, float], y: tuple[float, float], radius: float = 0.0) -> cq.Wire:
    """The rectangle between two values of X and two of Y."""
    return polygon([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])], radius)


def hexagon(across_flats: float) -> cq.Wire:
    return polygon([polar(across_flats / math.sqrt(3), angle) for angle in range(0, 360, 60)])


def ring_segment(inner: float, outer: float, start: float, end: float) -> cq.Wire:
    """The part of a ring round the origin between two radii and two angles."""
    return path(arc((0, 0), outer, start, end), arc((0, 0), inner, end, start))


def slot(width: float, start: Point, end: Point) -> cq.Wire:
    """A slot with round ends, between the centres of those ends."""
    return hull([(width, start), (width, end)])


def hull(circles: Sequence[tuple[float, Point]]) -> cq.Wire:
    """The outline of a belt round some circles, each as (diameter, centre)."""

    def reach(disc: tuple[float, Point], angle: float) -> float:
        across, up = polar(1, angle)
        return disc[0] / 2 + disc[1][0] * across + disc[1][1] * up

    # The circle that reaches farthest can change only at the normal of a common tangent.
    normals = {
        round(bearing(a, b) + math.degrees(math.acos((first - second) / 2 / math.dist(a, b))), 9) % 360
        for first, a in circles
        for second, b in circles
        if math.dist(a, b) > abs(first - second) / 2 + _NOTHING
    }
    starts = sorted(normals) or [0.0]
    spans = [
        (max(circles, key=lambda disc: reach(disc, (start + end) / 2)), start)
        for start, end in zip(starts, [*starts[1:], starts[0] + 360], strict=True)
        if end - start > _NOTHING
    ]
    changes = [span for index, span in enumerate(spans) if span[0] != spans[index - 1][0]]
    if not changes:
        return circle(*spans[0][0])
    ends = [start for _, start in changes[1:]] + [changes[0][1] + 360]
    return path(
        *(
            arc(centre, diameter / 2, start, end)
            for ((diameter, centre), start), end in zip(changes, ends, strict=True)
        )
    )
