"""The knots and poles of the kernel's splines. A pole is its weighted position, then its weight."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.GeomAbs import GeomAbs_CurveType, GeomAbs_SurfaceType

from geomgen.kinematics.motion import Floats

_SAME = 1e-12  # of the range of a parameter


@dataclass(frozen=True)
class Knots:
    """One direction of a spline. A periodic one is held as one period."""

    degree: int
    sequence: Floats  # each knot as often as its multiplicity
    periodic: bool = False

    @property
    def start(self) -> float:
        return float(self.sequence[self.degree])

    @property
    def period(self) -> float:
        return float(self.sequence[-self.degree - 1]) - self.start

    def wrapped(self, parameters: Floats) -> Floats:
        return self.start + (parameters - self.start) % self.period if self.periodic else parameters

    def between(self, low: float, high: float) -> tuple[Floats, Floats]:
        """The knots strictly between two parameters, and their multiplicities."""
        values, counts = np.unique(self.sequence, return_counts=True)
        end = self.sequence[-self.degree - 1]
        keep = (values >= self.start if self.periodic else values > self.start) & (values < end)
        values, counts = values[keep], counts[keep]
        if self.periodic:
            first, last = np.floor((np.array([low, high]) - self.start) / self.period)
            turns = np.arange(first, last + 1)
            values = (turns[:, None] * self.period + values).ravel()
            counts = np.tile(counts, len(turns))
        margin = _SAME * (high - low)
        inside = (values > low + margin) & (values < high - margin)
        return values[inside], counts[inside].astype(float)


def read_curve(curve: Any) -> tuple[Knots, Floats]:
    """A B-spline or Bézier curve from its adaptor, in two dimensions or three."""
    if curve.GetType() == GeomAbs_CurveType.GeomAbs_BezierCurve:
        spline = curve.Bezier()
        knots = _bezier(spline.Degree())
    else:
        spline = curve.BSpline()
        periodic = spline.IsPeriodic()
        if periodic:
            spline = spline.Copy()
            spline.SetNotPeriodic()
        knots = Knots(spline.Degree(), _numbers(spline.KnotSequence()), periodic)
    numbers = range(1, spline.NbPoles() + 1)
    points = np.array([spline.Pole(n).Coord() for n in numbers])
    weights = np.array([spline.Weight(n) for n in numbers]) if spline.IsRational() else np.ones(len(points))
    return knots, _weighted(points, weights)


def read_surface(surface: Any) -> tuple[Knots, Knots, Floats]:
    """A B-spline or Bézier surface from its adaptor: the knots in u and in v, and poles (u, v, 4)."""
    if surface.GetType() == GeomAbs_SurfaceType.GeomAbs_BezierSurface:
        spline = surface.Bezier()
        u, v = _bezier(spline.UDegree()), _bezier(spline.VDegree())
    else:
        spline = surface.BSpline()
        u_periodic, v_periodic = spline.IsUPeriodic(), spline.IsVPeriodic()
        if u_periodic or v_periodic:
            spline = spline.Copy()
            spline.SetUNotPeriodic()
            spline.SetVNotPeriodic()
        u = Knots(spline.UDegree(), _numbers(spline.UKnotSequence()), u_periodic)
        v = Knots(spline.VDegree(), _numbers(spline.VKnotSequence()), v_periodic)
    rows, columns = range(1, spline.NbUPoles() + 1), range(1, spline.NbVPoles() + 1)
    points = np.array([[spline.Pole(i, j).Coord() for j in columns] for i in rows])
    weights = np.ones(points.shape[:2])
    if spline.IsURational() or spline.IsVRational():
        weights = np.array([[spline.Weight(i, j) for j in columns] for i in rows])
    return u, v, _weighted(points, weights)


def _bezier(degree: int) -> Knots:
    return Knots(degree, np.repeat([0.0, 1.0], degree + 1))


def _numbers(array: Any) -> Floats:
    return np.array([array.Value(n) for n in range(array.Lower(), array.Upper() + 1)])


def _weighted(points: Floats, weights: Floats) -> Floats:
    return np.concatenate([points * weights[..., None], weights[..., None]], axis=-1)
