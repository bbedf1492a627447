"""The exact curves round a face, in its own (u, v), and points whose convex hull holds a stretch of one.

A place on an edge is a share, from 0 at its start to 1 at its end.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from OCP.GeomAbs import GeomAbs_CurveType as CurveType

from geomgen.clearance.compiled import inner
from geomgen.clearance.mesh import CannotMesh
from geomgen.clearance.mesh.splines import read_curve
from geomgen.clearance.mesh.tables import Record, Records
from geomgen.clearance.vectors import add, along, blend, dot, row, set_row, sub, times
from geomgen.kinematics.motion import Floats, Vector

LINE, ELLIPSE, HYPERBOLA, PARABOLA, SPLINE = range(5)

CURVE = np.dtype(
    [
        ("kind", np.intp),
        ("in_space", np.bool_),  # it gives (x, y, z) on a flat face, and not (u, v, 0)
        ("start", float),  # the parameters at the edge's ends
        ("end", float),
        ("frame", float, (3, 3)),  # an origin, and the two vectors that a line or a conic is a sum of
        ("degree", np.intp),
        ("first_knot", np.intp),
        ("first_pole", np.intp),
        ("poles", np.intp),
        ("period", float),  # zero if it has none
    ],
    align=True,
)
USE = np.dtype(
    [("face", np.intp), ("wire", np.intp), ("edge", np.intp), ("curve", np.intp), ("reversed", np.bool_)],
    align=True,
)
"""One edge as part of one face's outline."""

_NOTHING = (0.0, 0.0, 0.0)
_HIGHEST_DEGREE = 25  # the kernel's


class Edges(NamedTuple):
    uses: Records
    curves: Records
    knots: Floats
    poles: Floats  # (n, 4): a weighted position, then its weight
    blossom: Floats  # room to work
    hull: Floats  # where `hull_of` leaves its points


class CurveReader:
    def __init__(self) -> None:
        self._curves: list[tuple[Any, ...]] = []
        self._knots, self._poles = [np.empty(0)], [np.empty((0, 4))]
        self._knot_count = self._pole_count = 0
        self._most_points = 4

    def add(self, curve: Any, in_space: bool) -> int:
        """Read a curve's adaptor, and give its number."""
        kind = curve.GetType()
        head = (in_space, curve.FirstParameter(), curve.LastParameter())
        if kind in (CurveType.GeomAbs_BSplineCurve, CurveType.GeomAbs_BezierCurve):
            self._curves.append((SPLINE, *head, (_NOTHING,) * 3, *self._add_spline(curve)))
        else:
            own_kind, frame = _line_or_conic(curve, kind)
            self._curves.append((own_kind, *head, frame, 0, 0, 0, 0, 0))
        return len(self._curves) - 1

    def _add_spline(self, curve: Any) -> tuple[int, int, int, int, float]:
        knots, poles = read_curve(curve)
        layout = knots.degree, self._knot_count, self._pole_count, len(poles), knots.period * knots.periodic
        self._knots.append(knots.sequence)
        self._poles.append(poles if poles.shape[1] == 4 else np.insert(poles, 2, 0, axis=1))
        self._knot_count += len(knots.sequence)
        self._pole_count += len(poles)
        self._most_points = max(self._most_points, 2 * (len(poles) + 2) * (knots.degree + 1))
        return layout

    def tables(self, uses: Records) -> Edges:
        room = np.empty((_HIGHEST_DEGREE + 1, 4)), np.empty((self._most_points, 3))
        splines = np.concatenate(self._knots), np.concatenate(self._poles)
        return Edges(uses, np.array(self._curves, CURVE), *splines, *room)


def _line_or_conic(curve: Any, kind: Any) -> tuple[int, tuple[Any, ...]]:
    if kind == CurveType.GeomAbs_Line:
        line = curve.Line()
        return LINE, (_three(line.Location()), _three(line.Direction()), _NOTHING)
    if kind == CurveType.GeomAbs_Circle:
        own_kind = ELLIPSE
        conic = curve.Circle()
        major = minor = conic.Radius()
    elif kind == CurveType.GeomAbs_Ellipse:
        own_kind = ELLIPSE
        conic = curve.Ellipse()
        major, minor = conic.MajorRadius(), conic.MinorRadius()
    elif kind == CurveType.GeomAbs_Hyperbola:
        own_kind = HYPERBOLA
        conic = curve.Hyperbola()
        major, minor = conic.MajorRadius(), conic.MinorRadius()
    elif kind == CurveType.GeomAbs_Parabola:
        start, slope, bend = curve.Value(0.0), curve.DN(0.0, 1), curve.DN(0.0, 2)
        return PARABOLA, (_three(start), _three(slope), _three(bend, 0.5))
    else:
        raise CannotMesh(f"it has an edge of a kind that has no derived bound ({kind.name}).")
    x, y = conic.XAxis().Direction(), conic.YAxis().Direction()
    return own_kind, (_three(conic.Location()), _three(x, major), _three(y, minor))


def _three(vector: Any, factor: float = 1.0) -> Vector:
    x, y, *z = vector.Coord()
    return x * factor, y * factor, z[0] * factor if z else 0.0


@inner
def _conic_at(curve: Record, t: float) -> Vector:
    if curve.kind == ELLIPSE:
        weights = 1.0, math.cos(t), math.sin(t)
    elif curve.kind == HYPERBOLA:
        weights = 1.0, math.cosh(t), math.sinh(t)
    else:  # a parabola, or a line, whose last vector is zero
        weights = 1.0, t, t * t
    return blend(row(curve.frame, 0), row(curve.frame, 1), row(curve.frame, 2), weights)


@inner
def _span(edges: Edges, curve: Record, t: float) -> tuple[int, float]:
    """The knot that starts the span which holds a parameter, and the whole periods taken off to reach it."""
    periods = 0.0
    if curve.period:
        periods = curve.period * math.floor((t - edges.knots[curve.first_knot + curve.degree]) / curve.period)
    low, high = curve.degree, curve.poles - 1
    while low < high:
        middle = (low + high + 1) // 2
        if edges.knots[curve.first_knot + middle] <= t - periods:
            low = middle
        else:
            high = middle - 1
    return low, periods


@inner
def _control_point(edges: Edges, curve: Record, start: float, end: float, k: int) -> Vector:
    """Bézier point k of a stretch of a spline that crosses no knot. With start = end, the curve's own point.

    This is de Boor's algorithm, with `end` as the parameter in its first k rounds and `start` in the rest.
    """
    span, periods = _span(edges, curve, (start + end) / 2)
    degree = curve.degree
    points = edges.blossom
    for i in range(degree + 1):
        for axis in range(4):
            points[i, axis] = edges.poles[curve.first_pole + span - degree + i, axis]
    for round_ in range(1, degree + 1):
        t = (end if round_ <= k else start) - periods
        for i in range(degree, round_ - 1, -1):
            low = edges.knots[curve.first_knot + span - degree + i]
            high = edges.knots[curve.first_knot + span + 1 + i - round_]
            share = (t - low) / (high - low)
            for axis in range(4):
                points[i, axis] = (1 - share) * points[i - 1, axis] + share * points[i, axis]
    return times(row(points, degree), 1 / points[degree, 3])


@inner
def _on_face(curve: Record, frame: Floats, point: Vector) -> Vector:
    if not curve.in_space:
        return point
    offset = sub(point, row(frame, 0))
    return dot(offset, row(frame, 1)), dot(offset, row(frame, 2)), 0.0


@inner
def edge_at(edges: Edges, curve: Record, frame: Floats, share: float) -> Vector:
    """The (u, v, 0) of a place on an edge. `frame` is that of the face."""
    t = curve.start + share * (curve.end - curve.start)
    point = _control_point(edges, curve, t, t, 0) if curve.kind == SPLINE else _conic_at(curve, t)
    return _on_face(curve, frame, point)


@inner
def hull_of(edges: Edges, curve: Record, frame: Floats, first: float, last: float) -> int:
    """Put points whose convex hull holds a stretch of an edge into `edges.hull`, and say how many.

    An arc of a conic under half a turn is farthest from its chord at its middle parameter, so a
    parallelogram holds it. A spline's spans are each held by their Bézier points.
    """
    start, end = (
        curve.start + first * (curve.end - curve.start),
        curve.start + last * (curve.end - curve.start),
    )
    middle = (start + end) / 2
    if curve.kind != SPLINE:
        a, b = _conic_at(curve, start), _conic_at(curve, end)
        bulge = along(_conic_at(curve, middle), add(a, b), -0.5)
        for index, point in enumerate((a, b, add(a, bulge), add(b, bulge))):
            set_row(edges.hull, index, _on_face(curve, frame, point))
        return 4
    count = 0
    step = 1e-9 * (end - start)
    while count == 0 or start < end:
        span, periods = _span(edges, curve, start + step)
        until = edges.knots[curve.first_knot + span + 1] + periods
        if until <= start or until > end - step or (span == curve.poles - 1 and not curve.period):
            until = end
        if start + step < middle < until:  # halves have a closer hull
            until = middle
        for k in range(curve.degree + 1):
            point = _control_point(edges, curve, start, until, k)
            set_row(edges.hull, count + k, _on_face(curve, frame, point))
        count += curve.degree + 1
        start = until
    return count
