"""A part's exact surfaces, read from the kernel into tables that compiled code evaluates."""

import math
from typing import Any, NamedTuple

import numpy as np
from OCP.GeomAbs import GeomAbs_SurfaceType as SurfaceType
from OCP.GeomAdaptor import GeomAdaptor_Surface

from geomgen.clearance.mesh import CannotMesh
from geomgen.clearance.mesh.derivatives import Derivatives, derivatives
from geomgen.clearance.mesh.series import Range, Series, surface_series
from geomgen.clearance.mesh.tables import Records
from geomgen.kinematics.motion import Floats

FLAT = 0
ROUND = 1
"""A cylinder, cone, sphere or torus. At angle u about its axis, its radius is
`radius` + `flare`·v + `tube`·cos v, and its height is `rise`·v + `tube`·sin v."""
FREE_FORM = 2
"""Polynomials on cells (series.py), moved `offset` along their normal."""

FACE = np.dtype(
    [
        ("kind", np.intp),
        ("frame", float, (4, 3)),  # origin, x, y and z; z is the normal of a flat face, or the axis
        ("radius", float),
        ("flare", float),
        ("rise", float),
        ("tube", float),
        ("offset", float),
        ("first_break", np.intp, 2),  # in u and in v
        ("cells", np.intp, 2),
        ("powers", np.intp, 2),
        ("first_cell", np.intp),
        ("first_coefficient", np.intp),
        ("solid", np.intp),  # which solid of the part it bounds, or -1 on an open surface
        ("revolved", np.bool_),  # about its frame's z
    ],
    align=True,
)

_MOST_CUTS = 64
_MOST_TURN = 0.3  # radians in half a cell
_MOST_COEFFICIENTS = 4_000_000
_NO_FRAME = ((0.0,) * 3,) * 4


class Surfaces(NamedTuple):
    faces: Records
    breaks: Floats
    kinks: Floats  # at each break
    derivatives: Floats  # (cells, 5), as in derivatives.ORDERS
    coefficients: Floats  # (n, 4)


class SurfaceReader:
    """Collects the surfaces of one part, face by face."""

    def __init__(self) -> None:
        self._faces: list[tuple[Any, ...]] = []
        self._breaks, self._kinks = [np.empty(0)], [np.empty(0)]
        self._cells, self._coefficients = [np.empty((0, 5))], [np.empty((0, 4))]
        self._break_count = self._cell_count = self._coefficient_count = 0

    def add(self, surface: Any, box: Floats, solid: int) -> None:
        """Read a surface adaptor over a box (2, 2) of (u, v)."""
        offset = 0.0
        if surface.GetType() == SurfaceType.GeomAbs_OffsetSurface:
            surface, offset = _without_offset(surface)
        kind = surface.GetType()
        if kind == SurfaceType.GeomAbs_Plane:
            self._add_plain(FLAT, surface.Plane(), solid)
            return
        if kind == SurfaceType.GeomAbs_Cylinder:
            shape = surface.Cylinder()
            radius = shape.Radius()
            flare = 0.0
            rise = 1.0
            tube = 0.0
        elif kind == SurfaceType.GeomAbs_Cone:
            shape = surface.Cone()
            radius = shape.RefRadius()
            tube = 0.0
            flare, rise = math.sin(shape.SemiAngle()), math.cos(shape.SemiAngle())
        elif kind == SurfaceType.GeomAbs_Sphere:
            shape = surface.Sphere()
            radius = 0.0
            flare = 0.0
            rise = 0.0
            tube = shape.Radius()
        elif kind == SurfaceType.GeomAbs_Torus:
            shape = surface.Torus()
            radius = shape.MajorRadius()
            flare = 0.0
            rise = 0.0
            tube = shape.MinorRadius()
        else:
            self._add_free_form(surface, offset, box, solid)
            return
        self._add_plain(ROUND, shape, solid, (radius, flare, rise, tube))

    def tables(self) -> Surfaces:
        arrays = (self._breaks, self._kinks, self._cells, self._coefficients)
        return Surfaces(np.array(self._faces, FACE), *(np.concatenate(parts) for parts in arrays))

    def _add_plain(self, kind: int, shape: Any, solid: int, sizes: tuple[float, ...] = (0, 0, 0, 0)) -> None:
        frame = _frame(shape.Position())
        self._faces.append((kind, frame, *sizes, 0, (0, 0), (0, 0), (0, 0), 0, 0, solid, kind == ROUND))

    def _add_free_form(self, surface: Any, offset: float, box: Floats, solid: int) -> None:
        series, bounds = _bounded_series(surface, offset, _range(box[:, 0]), _range(box[:, 1]))
        revolved = surface.GetType() == SurfaceType.GeomAbs_SurfaceOfRevolution
        frame = _NO_FRAME
        if revolved:
            axis = surface.AxeOfRevolution()
            frame = (axis.Location().Coord(), *_NO_FRAME[:2], axis.Direction().Coord())
        first_break = self._break_count, self._break_count + len(series.u.at)
        shape = series.coefficients.shape
        layout = first_break, shape[:2], shape[2:4], self._cell_count, self._coefficient_count
        self._faces.append((FREE_FORM, frame, 0, 0, 0, 0, offset, *layout, solid, revolved))
        self._breaks += [series.u.at, series.v.at]
        self._kinks += [bounds.u_kinks, bounds.v_kinks]
        self._cells.append(bounds.cells.reshape(-1, 5))
        self._coefficients.append(series.coefficients.reshape(-1, 4))
        self._break_count += len(series.u.at) + len(series.v.at)
        self._cell_count += len(self._cells[-1])
        self._coefficient_count += len(self._coefficients[-1])


def _without_offset(surface: Any) -> tuple[Any, float]:
    """The base of an offset surface and its offset; or the plain surface that it equals, and no offset."""
    whole = surface.Surface().Surface().Transformed(surface.Trsf())
    if (equal := whole.Surface()) is not None:
        return GeomAdaptor_Surface(equal), 0.0
    return GeomAdaptor_Surface(whole.BasisSurface()), whole.Offset()


def _bounded_series(surface: Any, offset: float, u: Range, v: Range) -> tuple[Series, Derivatives]:
    """Cells are halved until the surface has bounds on them, and then while it turns much within one."""
    cuts = (1, 1)
    found = None
    while max(cuts) <= _MOST_CUTS:
        series = surface_series(surface, u, v, cuts)
        halve_u = halve_v = True
        if bounds := derivatives(series, offset):
            found = series, bounds
            by_u, by_v, uu, _, vv = np.moveaxis(bounds.cells, 2, 0)
            halve_u = (uu * series.u.half_widths[:, None]).max() > _MOST_TURN * by_u.max()
            halve_v = (vv * series.v.half_widths).max() > _MOST_TURN * by_v.max()
        if not (halve_u or halve_v) or series.coefficients.size > _MOST_COEFFICIENTS // (10 if found else 1):
            break
        cuts = cuts[0] * (1 + halve_u), cuts[1] * (1 + halve_v)
    if found is None:
        raise CannotMesh("it has a free-form face whose curvature has no bound.")
    return found


def _range(ends: Floats) -> Range:
    return float(ends[0]), float(max(ends[1], ends[0] + 1e-9))


def _frame(position: Any) -> tuple[Any, ...]:
    axes = position.Location(), position.XDirection(), position.YDirection(), position.Direction()
    return tuple(axis.Coord() for axis in axes)
