"""The solid of a helical compression spring."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Pnt
from OCP.TColgp import TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal, TColStd_Array2OfReal

from geomgen.errors import DesignError
from geomgen.kinematics.motion import Floats
from geomgen.solids.assembly import Part
from geomgen.solids.colours import SPRING_STEEL
from geomgen.solids.shapes import one_solid, tube
from geomgen.standards.springs import Spring

_SECTIONS_PER_COIL = 12
_CLOSED_PITCH = 1.03  # of the wire: the end coils must not touch in a valid solid
_ENVELOPE_MARGIN = 0.002  # of the mean diameter: the spline strays a little from the helix
# Half a unit circle as one rational cubic: its poles (outward, upward) and their weights.
_HALF_CIRCLE = np.array([(1, 0), (1, 2), (-1, 2), (-1, 0)])
_WEIGHTS = (1, 1 / 3, 1 / 3, 1)
_CUBIC_BASIS = np.array([(1, 4, 1, 0), (-3, 0, 3, 0), (3, -6, 3, 0), (-1, 3, -3, 1)]) / 6


@dataclass(frozen=True, eq=False, kw_only=True)
class SpringPart(Part):
    """A spring, which meshes itself: the kernel takes seconds over a coil, and many more triangles."""

    spring: Spring
    length: float

    def triangles(self, chord: float, turn: float) -> Floats:
        """A closed mesh (n, 3, 3) that strays about `chord` mm and bends under `turn` radians."""
        along, around = (
            math.ceil(math.tau / min(turn / 3, math.sqrt(16 * chord / diameter)))
            for diameter in (self.spring.outer_diameter, self.spring.wire)
        )
        around += -around % 4  # so that the mesh has points on the ground ends and at both diameters
        coils = self.spring.total_coils
        angles = np.arange(around) * math.tau / around
        sections = _wire(self.spring, self.length)(np.linspace(0, coils, math.ceil(along * coils) + 1))
        grid = _points(self.spring, sections, np.c_[np.cos(angles), np.sin(angles)])
        next_round = np.roll(grid, -1, axis=1)
        first, last = (np.broadcast_to(ring.mean(axis=0), ring.shape) for ring in (grid[0], grid[-1]))
        corners = (
            (grid[:-1], grid[1:], next_round[1:]),
            (grid[:-1], next_round[1:], next_round[:-1]),
            (first, grid[0], next_round[0]),
            (last, next_round[-1], grid[-1]),
        )
        return np.concatenate([np.stack(three, axis=-2).reshape(-1, 3, 3) for three in corners])


def compression_spring(name: str, spring: Spring, length: float, fitted_length: float | None = None) -> Part:
    """A right-hand spring on the Z axis, from Z = 0 to `length`, its shortest working length.

    Its data sheet gives the force there, and at `fitted_length` if that is longer.
    """
    if not spring.solid_length * _CLOSED_PITCH <= length <= spring.free_length:
        raise DesignError(
            f"The spring {name!r} cannot be {length:.4g} mm long: it is {spring.free_length:.4g} mm free "
            f"and {spring.solid_length:.4g} mm solid."
        )
    lengths = [fitted_length, length] if fitted_length and fitted_length > length else [length]
    data = [
        ("Wire diameter", f"{spring.wire:g} mm"),
        ("Mean diameter", f"{spring.mean_diameter:g} mm"),
        ("Active coils", f"{spring.active_coils:g}"),
        ("Total coils", f"{spring.total_coils:g}"),
        ("Ends", "closed and ground"),
        ("Hand", "right"),
        ("Free length", f"{spring.free_length:.2f} mm"),
        ("Solid length", f"{spring.solid_length:.2f} mm"),
        ("Rate", f"{spring.rate:.4g} N/mm"),
        *((f"Force at {each:.2f} mm", f"{spring.force(each):.4g} N") for each in lengths),
        ("Greatest stress (Wahl)", f"{spring.stress(spring.force(length)):.0f} MPa"),
    ]
    margin = _ENVELOPE_MARGIN * spring.mean_diameter
    return SpringPart(
        name,
        one_solid(_coil(spring, _wire(spring, length)), name),
        "spring_wire",
        SPRING_STEEL,
        finish="Stress-relieve after coiling",
        data=data,
        notes=("Drawn at its shortest working length. Coil to the free length.",),
        envelope=tube(spring.outer_diameter + margin, spring.inner_diameter - margin, (0, length)),
        spring=spring,
        length=length,
    )


@dataclass(frozen=True, eq=False)
class _Spline:
    """A cubic spline with even knots, `step` apart. Its first pole belongs one step before zero."""

    step: float
    poles: Floats

    @property
    def knots(self) -> Floats:
        return np.arange(-3, len(self.poles) + 1, dtype=np.float64) * self.step

    def __call__(self, places: Floats) -> Floats:
        span = np.minimum(places // self.step, len(self.poles) - 4).astype(int)
        powers = (places / self.step - span)[:, None] ** np.arange(4)
        return np.einsum("nk,nkd->nd", powers @ _CUBIC_BASIS, self.poles[span[:, None] + np.arange(4)])


def _wire(spring: Spring, length: float) -> _Spline:
    """Against coils from the lower end: the unit vector to the wire, its middle's height and its half height.

    The wire is flattened where it would stand out beyond the ends, which stands for their grinding.
    """
    coils = spring.total_coils
    radius = spring.wire / 2
    closed = _CLOSED_PITCH * spring.wire
    spans = math.ceil(coils * _SECTIONS_PER_COIL)
    step = coils / spans
    places = step * np.arange(-1, spans + 2)
    # Poles this far outside the unit circle put the spline on it at every knot.
    plan = np.exp(1j * math.tau * places) * 3 / (2 + math.cos(math.tau * step))
    # Each pole takes the height at its own place along the wire, so that no height overshoots.
    height = np.interp(places, [0, 1, coils - 1, coils], [0, closed, length - closed, length])
    bottom, top = np.maximum(height - radius, 0), np.minimum(height + radius, length)
    return _Spline(step, np.c_[plan.real, plan.imag, (top + bottom) / 2, (top - bottom) / 2])


def _points(spring: Spring, sections: Floats, around: Floats) -> Floats:
    """Points (n, m, 3) from values (n, 4) of `_wire` and places (m, 2) on a unit circle round it."""
    reach = (spring.mean_diameter + spring.wire * around[:, 0]) / 2
    x, y, middle, half = sections.T[:, :, None]
    return np.stack([x * reach, y * reach, middle + half * around[:, 1]], axis=-1)


def _coil(spring: Spring, wire: _Spline) -> cq.Solid:
    """The wire as spline faces, each about a coil long and half the way round."""
    faces = []
    for half in (_HALF_CIRCLE, -_HALF_CIRCLE):
        whole = _surface(_points(spring, wire.poles, half), wire.knots)
        for start, end in pairwise(np.linspace(0, spring.total_coils, math.ceil(spring.total_coils) + 1)):
            surface = whole.Copy()
            surface.Segment(start, end, 0, 1)
            faces.append(cq.Face(BRepBuilderAPI_MakeFace(surface, 1e-7).Face()))
    skin = cq.Shell.makeShell(faces)
    uses = Counter(edge for face in skin.Faces() for edge in face.Edges())
    caps = [cq.Face.makeFromWires(rim) for rim in cq.Wire.combine(e for e in uses if uses[e] == 1)]
    return cq.Solid.makeSolid(cq.Shell.makeShell([*skin.Faces(), *caps]))


def _surface(poles: Floats, knots: Floats) -> Geom_BSplineSurface:
    """The bicubic surface with poles (n, 4, 3): a spline along the wire, and half a circle round it."""
    points, weights = TColgp_Array2OfPnt(1, len(poles), 1, 4), TColStd_Array2OfReal(1, len(poles), 1, 4)
    for row, column in np.ndindex(poles.shape[:2]):
        points.SetValue(row + 1, column + 1, gp_Pnt(*poles[row, column]))
        weights.SetValue(row + 1, column + 1, _WEIGHTS[column])
    (along, along_counts), (across, across_counts) = _knots(knots), _knots(np.repeat([0.0, 1.0], 4))
    return Geom_BSplineSurface(points, weights, along, across, along_counts, across_counts, 3, 3)


def _knots(knots: Floats) -> tuple[TColStd_Array1OfReal, TColStd_Array1OfInteger]:
    distinct, repeats = np.unique(knots, return_counts=True)
    values, counts = TColStd_Array1OfReal(1, len(distinct)), TColStd_Array1OfInteger(1, len(distinct))
    for index, (value, count) in enumerate(zip(distinct, repeats, strict=True), 1):
        values.SetValue(index, float(value))
        counts.SetValue(index, int(count))
    return values, counts
