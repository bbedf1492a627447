"""Free-form surfaces as polynomials on a grid of cells, taken from their poles and knots.

A cell holds the coefficients c[i, j] of s^i · t^j, where s and t run from -1 to 1 across the cell. Each
coefficient is (w·x, w·y, w·z, w), so that rational splines fit too. Sines and cosines are Taylor series
on cells of at most 0.4 rad, whose remainder is under 1e-15 of the radius.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.GeomAbs import GeomAbs_CurveType as CurveType
from OCP.GeomAbs import GeomAbs_SurfaceType as SurfaceType

from geomgen.clearance.mesh import CannotMesh
from geomgen.clearance.mesh.splines import Knots, read_curve, read_surface
from geomgen.kinematics.motion import Floats

SMOOTH = 99
_TERMS = 12
_WIDEST_ANGLE = 0.4
_FEWEST_CELLS = 8

Range = tuple[float, float]


@dataclass(frozen=True)
class Breaks:
    """Where the cells end in one direction, and how many derivatives are continuous across each end."""

    at: Floats
    smoothness: Floats

    @property
    def middles(self) -> Floats:
        return (self.at[1:] + self.at[:-1]) / 2

    @property
    def half_widths(self) -> Floats:
        return np.diff(self.at) / 2


@dataclass(frozen=True)
class Series:
    u: Breaks
    v: Breaks
    coefficients: Floats  # (cells in u, cells in v, powers of s, powers of t, 4)


def surface_series(surface: Any, u_range: Range, v_range: Range, cuts: tuple[int, int]) -> Series:
    """The polynomials of a surface adaptor over a range, with its cells cut `cuts` times in u and v."""
    kind = surface.GetType()
    if kind in (SurfaceType.GeomAbs_BSplineSurface, SurfaceType.GeomAbs_BezierSurface):
        u_knots, v_knots, poles = read_surface(surface)
        u, along_u = _spline(u_knots, poles, u_range, cuts[0])
        v, both = _spline(v_knots, np.moveaxis(along_u, 2, 0), v_range, cuts[1])
        return Series(u, v, both.transpose(2, 0, 3, 1, 4))
    if kind == SurfaceType.GeomAbs_SurfaceOfExtrusion:
        u, curve = _curve(surface.BasisCurve(), u_range, cuts[0])
        v = _even(v_range, 1)
        direction = np.array([*surface.Direction().Coord(), 0.0])
        travel = curve[..., 3:] * direction
        terms = np.stack([curve + v.middles[0] * travel, v.half_widths[0] * travel], axis=2)
        return Series(u, v, terms[:, None])
    if kind == SurfaceType.GeomAbs_SurfaceOfRevolution:
        return _revolved(surface, u_range, v_range, cuts)
    raise CannotMesh(f"it has a surface of a kind that has no derived bound ({kind.name}).")


def _revolved(surface: Any, u_range: Range, v_range: Range, cuts: tuple[int, int]) -> Series:
    """A profile point = its foot on the axis + cos u · its radius + sin u · (axis × its radius)."""
    v, profile = _curve(surface.BasisCurve(), v_range, cuts[1])
    line = surface.AxeOfRevolution()
    origin, axis = np.array(line.Location().Coord()), np.array(line.Direction().Coord())
    offset = profile[..., :3] - profile[..., 3:] * origin
    radius, tangent = np.zeros_like(profile), np.zeros_like(profile)
    radius[..., :3] = offset - (offset @ axis)[..., None] * axis
    tangent[..., :3] = np.cross(axis, offset)
    u, cosine, sine = _waves(u_range, cuts[0])
    terms = np.einsum("ai,bjx->abijx", cosine, radius) + np.einsum("ai,bjx->abijx", sine, tangent)
    terms[:, :, 0] += profile - radius
    return Series(u, v, terms)


def _curve(curve: Any, span: Range, cuts: int) -> tuple[Breaks, Floats]:
    """A curve's cells, and their coefficients (cells, powers, 4)."""
    kind = curve.GetType()
    if kind in (CurveType.GeomAbs_BSplineCurve, CurveType.GeomAbs_BezierCurve):
        return _spline(*read_curve(curve), span, cuts)
    if kind in (CurveType.GeomAbs_Line, CurveType.GeomAbs_Parabola):  # its derivatives are its series
        breaks = _even(span, 1)
        middle, half = float(breaks.middles[0]), float(breaks.half_widths[0])
        terms = np.zeros((1, 3, 4))
        terms[0, 0] = (*curve.Value(middle).Coord(), 1)
        terms[0, 1, :3] = np.array(curve.DN(middle, 1).Coord()) * half
        terms[0, 2, :3] = np.array(curve.DN(middle, 2).Coord()) * half**2 / 2
        return breaks, terms
    if kind == CurveType.GeomAbs_Circle:
        conic = curve.Circle()
        major = minor = conic.Radius()
    elif kind in (CurveType.GeomAbs_Ellipse, CurveType.GeomAbs_Hyperbola):
        conic = curve.Ellipse() if kind == CurveType.GeomAbs_Ellipse else curve.Hyperbola()
        major, minor = conic.MajorRadius(), conic.MinorRadius()
    else:
        raise CannotMesh(f"it has a surface swept from a curve that has no derived bound ({kind.name}).")
    breaks, cosine, sine = _waves(span, cuts, hyperbolic=kind == CurveType.GeomAbs_Hyperbola)
    frame = conic.Position()
    x, y = (np.array([*axis.Coord(), 0.0]) for axis in (frame.XDirection(), frame.YDirection()))
    terms = major * cosine[..., None] * x + minor * sine[..., None] * y
    terms[:, 0] += (*frame.Location().Coord(), 1)
    return breaks, terms


def _waves(span: Range, cuts: int, hyperbolic: bool = False) -> tuple[Breaks, Floats, Floats]:
    """Cells, and the series (cells, powers) of the cosine and the sine on them."""
    breaks = _even(span, cuts * max(math.ceil((span[1] - span[0]) / _WIDEST_ANGLE), 1))
    order = np.arange(_TERMS)
    angle = breaks.middles[:, None]
    scale = breaks.half_widths[:, None] ** order / [math.factorial(n) for n in range(_TERMS)]
    if hyperbolic:
        rising = np.exp(angle) / 2
        falling = (-1) ** order * np.exp(-angle) / 2
        return breaks, scale * (rising + falling), scale * (rising - falling)
    return breaks, scale * np.cos(angle + order * np.pi / 2), scale * np.sin(angle + order * np.pi / 2)


def _spline(knots: Knots, poles: Floats, span: Range, cuts: int) -> tuple[Breaks, Floats]:
    """Cells that no knot crosses, and their coefficients (cells, powers, ...) from poles (n, ...)."""
    from scipy.interpolate import BSpline

    inside, multiplicities = knots.between(*span)
    ends = np.concatenate([[span[0]], inside, [span[1]]])
    if knots.degree > 1:
        cuts *= math.ceil(_FEWEST_CELLS / (len(ends) - 1))
    at = np.interp(np.arange(cuts * (len(ends) - 1) + 1) / cuts, np.arange(len(ends)), ends)
    smoothness = np.full(len(at), float(SMOOTH))
    smoothness[cuts:-1:cuts] = knots.degree - multiplicities
    breaks = Breaks(at, smoothness)
    spline = BSpline.construct_fast(knots.sequence, np.ascontiguousarray(poles), knots.degree)
    middles = knots.wrapped(breaks.middles)
    half = breaks.half_widths.reshape(-1, *[1] * (poles.ndim - 1))
    terms = [
        spline(middles, order) * half**order / math.factorial(order) for order in range(knots.degree + 1)
    ]
    return breaks, np.stack(terms, axis=1)


def _even(span: Range, count: int) -> Breaks:
    return Breaks(np.linspace(*span, count + 1), np.full(count + 1, float(SMOOTH)))
