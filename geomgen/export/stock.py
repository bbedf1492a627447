"""The metal that a cutting file leaves on fitted faces, to be reamed or ground away."""

from collections.abc import Iterator, Sequence

import cadquery as cq

from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.standards.fits import limits

STOCK = 0.25
"""On each wall, mm."""

_STOCK_SHARE = 0.1  # of a small opening's width, at most
_ON_OUTLINE = 0.02  # mm
_LEVEL = 1e-4  # mm
_SAME = 1e-6


def opening_stock(opening: cq.Wire, dimensions: Sequence[Dimension]) -> float:
    """What goes all round a bore, a keyway or a slot that has a fit."""
    level = opening.Vertices()[0].Z
    widths = []
    for each in dimensions:
        if isinstance(each, Diameter) and each.fit[:1].isupper():
            widths += [2 * edge.radius() for edge in opening.Edges() if _has_fit(edge, each)]
        elif isinstance(each, Length) and each.fit[:1].isupper() and _is_across(each):
            walls = (cq.Vertex.makeVertex(x, y, level) for x, y, _ in (each.start, each.end))
            widths += [each.value] if all(opening.distance(wall) < _ON_OUTLINE for wall in walls) else []
    return _stock(min(widths, default=0.0))


def stocked_outline(face: cq.Face, dimensions: Sequence[Dimension]) -> cq.Wire:
    """The outer loop, with a strip along each fitted face on it: a fork's jaws, or a split bore."""
    outline = face.outerWire()
    if not (fitted := dict(_fitted_edges(outline, dimensions))):
        return outline
    plate = cq.Face.makeFromWires(outline)
    strips = [_strip(plate, edge, _stock(size)) for edge, size in fitted.items()]
    return max(plate.fuse(*strips).clean().Faces(), key=cq.Face.Area).outerWire()


def _stock(size: float) -> float:
    return min(STOCK, _STOCK_SHARE * size)


def _is_across(length: Length) -> bool:
    """Whether it is measured in the plane of the outline."""
    return length.along in ("x", "y") or abs(length.start[2] - length.end[2]) < _LEVEL


def _has_fit(edge: cq.Edge, diameter: Diameter) -> bool:
    """A fitted size is modelled within its limits, and never at its nominal size."""
    if edge.geomType() != "CIRCLE":
        return False
    low, high = limits(diameter.value, diameter.fit)
    size = 2 * edge.radius()
    return low <= size <= high and abs(size - diameter.value) > _SAME


def _fitted_edges(outline: cq.Wire, dimensions: Sequence[Dimension]) -> Iterator[tuple[cq.Edge, float]]:
    """Each with the size that it bounds."""
    edges = outline.Edges()
    level = outline.Vertices()[0].Z
    for each in dimensions:
        if isinstance(each, Diameter) and each.fit:
            yield from ((edge, each.value) for edge in edges if _has_fit(edge, each))
        elif isinstance(each, Length) and each.fit and _is_across(each):
            start, end = (cq.Vector(x, y, level) for x, y, _ in (each.start, each.end))
            along = {"x": cq.Vector(1, 0, 0), "y": cq.Vector(0, 1, 0)}.get(each.along or "", end - start)
            walls = [_wall(edges, point, along.normalized()) for point in (start, end)]
            if all(walls):
                yield from ((edge, each.value) for wall in walls for edge in wall)


def _wall(edges: Sequence[cq.Edge], point: cq.Vector, normal: cq.Vector) -> list[cq.Edge]:
    """The straight edges that lie in the line through a point, square to a normal."""
    return [
        edge
        for edge in edges
        if edge.geomType() == "LINE"
        and all(abs((end.Center() - point).dot(normal)) < _ON_OUTLINE for end in edge.Vertices())
    ]


def _strip(plate: cq.Face, edge: cq.Edge, stock: float) -> cq.Face:
    """Along a line or an arc, on the side that is away from the plate."""

    def beside(share: float, offset: float) -> cq.Vector:
        return edge.positionAt(share) + edge.tangentAt(share).cross(cq.Vector(0, 0, offset))

    if plate.distance(cq.Vertex.makeVertex(*beside(0.5, _ON_OUTLINE).toTuple())) < _LEVEL:
        stock = -stock
    if edge.IsClosed():
        centre = edge.arcCenter()
        return cq.Face.makeFromWires(
            cq.Wire.makeCircle((beside(0, stock) - centre).Length, centre, (0, 0, 1))
        )
    start, middle, end = (beside(share, stock) for share in (0, 0.5, 1))
    is_line = edge.geomType() == "LINE"
    far = cq.Edge.makeLine(start, end) if is_line else cq.Edge.makeThreePointArc(start, middle, end)
    sides = cq.Edge.makeLine(edge.positionAt(0), start), cq.Edge.makeLine(edge.positionAt(1), end)
    strip = cq.Face.makeFromWires(cq.Wire.assembleEdges([edge.copy(), *sides, far]))
    return strip if strip.normalAt().dot(plate.normalAt()) > 0 else cq.Face(strip.wrapped.Reversed())
