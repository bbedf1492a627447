"""The faces by which parts mate: cylinders, spheres and flats. Also the axes of all a part's round faces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_CurveType, GeomAbs_SurfaceType
from OCP.gp import gp_Cylinder, gp_Pnt, gp_Vec
from OCP.ShapeAnalysis import ShapeAnalysis_CanonicalRecognition
from OCP.TopAbs import TopAbs_REVERSED
from OCP.TopExp import TopExp

from geomgen.kinematics.motion import Floats
from geomgen.solids.assembly import Instance, Part, bounds, box_corners, matrix_of

PARALLEL = 1e-3
"""The sine of the angle within which two axes count as parallel."""

COAXIAL = 0.01
"""How far apart, in mm, two axes may be and still count as one."""

_CURVE_POINTS = 17
_SPLINE_TOLERANCE = 1e-4  # mm, within which a spline counts as the cylinder that it stands for
_Surface = GeomAbs_SurfaceType
_Curve = GeomAbs_CurveType
_AXES = {
    _Surface.GeomAbs_Cylinder: lambda surface: surface.Cylinder().Axis(),
    _Surface.GeomAbs_Cone: lambda surface: surface.Cone().Axis(),
    _Surface.GeomAbs_Torus: lambda surface: surface.Torus().Axis(),
    _Surface.GeomAbs_SurfaceOfRevolution: lambda surface: surface.AxeOfRevolution(),
}
_MAYBE_CYLINDERS = (_Surface.GeomAbs_BSplineSurface, _Surface.GeomAbs_SurfaceOfExtrusion)


def sine(directions: Floats, axis: Floats) -> Floats:
    """Of the angle between unit vectors (..., 3) and one more."""
    return np.linalg.norm(directions - (directions @ axis)[..., None] * axis, axis=-1)


def are_parallel(first: Floats, second: Floats) -> bool:
    return bool(sine(first, second) <= PARALLEL)


def are_square(first: Floats, second: Floats) -> bool:
    return bool(abs(first @ second) <= PARALLEL)


@dataclass(frozen=True, eq=False)
class Line:
    origin: Floats
    axis: Floats  # of unit length

    def height(self, points: Floats) -> Floats:
        """How far along the line points (..., 3) lie."""
        return (points - self.origin) @ self.axis

    def foot(self, point: Floats) -> Floats:
        """The point of the line that is nearest to `point`."""
        return self.origin + self.axis * self.height(point)

    def distance(self, points: Floats) -> Floats:
        return sine(points - self.origin, self.axis)

    def holds(self, other: "Line", within: float = COAXIAL) -> bool:
        """Whether the other line is this one."""
        return are_parallel(self.axis, other.axis) and bool(self.distance(other.origin) <= within)

    def placed(self, matrix: Floats) -> Self:
        return replace(self, origin=_moved(self.origin, matrix), axis=matrix[:3, :3] @ self.axis)


@dataclass(frozen=True, eq=False)
class Cylinder(Line):
    """A hole or a shaft, of one face or of several. It runs from its origin along its axis."""

    length: float
    radius: float
    is_hole: bool
    wrap: float  # how far it reaches round its axis, in degrees

    @property
    def ends(self) -> Floats:
        return np.array([self.origin, self.origin + self.length * self.axis])

    def shared(self, other: "Cylinder") -> tuple[float, float]:
        """The heights between which both lie. They come in the wrong order if there is a gap."""
        heights = self.height(other.ends)
        return max(0.0, float(heights.min())), min(self.length, float(heights.max()))


@dataclass(frozen=True, eq=False)
class Sphere:
    centre: Floats
    radius: float
    is_hole: bool


@dataclass(frozen=True, eq=False)
class Flats:
    """A part's flat faces: a point (n, 3) and the outward normal (n, 3) of each, and its box (n, 2, 3)."""

    points: Floats
    normals: Floats
    boxes: Floats


class Features:
    """One instance's features, in the assembly's frame."""

    def __init__(self, own: "_Own", instance: Instance) -> None:
        self._own = own
        self.matrix = matrix_of(instance.location)

    @cached_property
    def box(self) -> Floats:
        return self._placed_box(self._own.box)

    @cached_property
    def lines(self) -> list[Line]:
        """The axes of its round faces and edges."""
        return [line.placed(self.matrix) for line in self._own.lines]

    @cached_property
    def directions(self) -> Floats:
        """Its axes, its straight edges and the normals of its flats, as unit vectors (n, 3)."""
        own = np.array([line.axis for line in (*self._own.lines, *self._own.straight_edges)]).reshape(-1, 3)
        return np.concatenate([own @ self.matrix[:3, :3].T, self.flats.normals])

    @cached_property
    def cylinders(self) -> list[Cylinder]:
        return [cylinder.placed(self.matrix) for cylinder in self._own.cylinders]

    @cached_property
    def spheres(self) -> list[Sphere]:
        return [replace(one, centre=_moved(one.centre, self.matrix)) for one in self._own.spheres]

    @cached_property
    def flats(self) -> Flats:
        own = self._own.flats
        boxes = np.array([self._placed_box(box) for box in own.boxes]).reshape(-1, 2, 3)
        return Flats(_moved(own.points, self.matrix), own.normals @ self.matrix[:3, :3].T, boxes)

    def edges_of_flat(self, index: int) -> list[Floats]:
        """The edges of one of `flats`, each as points (n, 3). Edges that meet share their end exactly."""
        return [_moved(points, self.matrix) for points in self._own.edges_of_flat(index)]

    @cached_property
    def points(self) -> Floats:
        """Points (n, 3) along all its edges."""
        return _moved(self._own.points, self.matrix)

    def forward(self, axis: Floats) -> Floats:
        """The axis or its opposite: whichever is nearer to X, Y or Z of the part's own frame."""
        in_own_frame = axis @ self.matrix[:3, :3]
        return axis * np.sign(in_own_frame[np.abs(in_own_frame).round(6).argmax()])

    def is_turned_about(self, line: Line) -> bool:
        """Whether each of its faces keeps its place in a turn about the line."""
        axes = [own.placed(self.matrix) for own in self._own.face_axes]
        return (
            len(axes) + len(self.flats.normals) + len(self.spheres) == len(self._own.surfaces)
            and all(map(line.holds, axes))
            and all(are_parallel(normal, line.axis) for normal in self.flats.normals)
            and all(line.distance(sphere.centre) <= COAXIAL for sphere in self.spheres)
        )

    def _placed_box(self, box: Floats) -> Floats:
        corners = _moved(box_corners(box), self.matrix)
        return np.array([corners.min(axis=0), corners.max(axis=0)])


def features_of(instances: Sequence[Instance]) -> dict[str, Features]:
    """Nothing is worked out until it is asked for, and then once for all the copies of a part."""
    own: dict[Part, _Own] = {instance.part: _Own(instance.part.solid) for instance in instances}
    return {instance.name: Features(own[instance.part], instance) for instance in instances}


class _Own:
    """A part's features in its own frame."""

    def __init__(self, shape: cq.Shape) -> None:
        self._shape = shape
        self._edges_of_flats: dict[int, list[Floats]] = {}

    @cached_property
    def box(self) -> Floats:
        return bounds(self._shape)

    @cached_property
    def surfaces(self) -> list[tuple[cq.Face, Any]]:
        return [(face, BRepAdaptor_Surface(face.wrapped)) for face in self._shape.Faces()]

    def _faces(self, *kinds: Any) -> list[tuple[cq.Face, Any]]:
        return [(face, surface) for face, surface in self.surfaces if surface.GetType() in kinds]

    def _curves(self, kind: Any) -> list[Any]:
        curves = (BRepAdaptor_Curve(edge.wrapped) for edge in self._shape.Edges())
        return [curve for curve in curves if curve.GetType() == kind]

    @cached_property
    def face_axes(self) -> list[Line]:
        return [_line(_AXES[surface.GetType()](surface)) for _, surface in self._faces(*_AXES)]

    @cached_property
    def lines(self) -> list[Line]:
        return self.face_axes + [
            _line(curve.Circle().Axis()) for curve in self._curves(_Curve.GeomAbs_Circle)
        ]

    @cached_property
    def straight_edges(self) -> list[Line]:
        return [_line(curve.Line().Position()) for curve in self._curves(_Curve.GeomAbs_Line)]

    @cached_property
    def points(self) -> Floats:
        return np.concatenate([np.empty((0, 3)), *map(_edge_points, self._shape.Edges())])

    @cached_property
    def cylinders(self) -> list[Cylinder]:
        """Faces of one cylinder are put together where they lie side by side, as the halves of a bore do."""
        faces = [_cylinder(face, surface) for face, surface in self._faces(_Surface.GeomAbs_Cylinder)]
        faces += filter(None, (_spline_cylinder(*each) for each in self._faces(*_MAYBE_CYLINDERS)))
        alike: dict[tuple[float, bool], list[Cylinder]] = {}
        for face in sorted(faces, key=lambda face: -face.length):
            found = alike.setdefault((round(face.radius, 3), face.is_hole), [])
            for index, other in enumerate(found):
                low, high = other.shared(face)
                if high - low > COAXIAL and other.holds(face):
                    found[index] = replace(other, wrap=min(360.0, other.wrap + face.wrap))
                    break
            else:
                found.append(face)
        return [cylinder for found in alike.values() for cylinder in found]

    @cached_property
    def spheres(self) -> list[Sphere]:
        spheres = []
        for face, surface in self._faces(_Surface.GeomAbs_Sphere):
            centre = np.array(surface.Sphere().Location().Coord())
            point, normal = _middle(face, surface)
            spheres.append(Sphere(centre, surface.Sphere().Radius(), bool((point - centre) @ normal < 0)))
        return spheres

    @cached_property
    def _flat_faces(self) -> list[tuple[cq.Face, Any]]:
        return self._faces(_Surface.GeomAbs_Plane)

    @cached_property
    def flats(self) -> Flats:
        middles = np.array([_middle(*each) for each in self._flat_faces]).reshape(-1, 2, 3)
        boxes = np.array([bounds(face) for face, _ in self._flat_faces]).reshape(-1, 2, 3)
        return Flats(middles[:, 0], middles[:, 1], boxes)

    def edges_of_flat(self, index: int) -> list[Floats]:
        if index not in self._edges_of_flats:
            self._edges_of_flats[index] = list(map(_edge_points, self._flat_faces[index][0].Edges()))
        return self._edges_of_flats[index]


def _moved(points: Floats, matrix: Floats) -> Floats:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def _line(axis: Any) -> Line:
    return Line(np.array(axis.Location().Coord()), np.array(axis.Direction().Coord()))


def _ranges(surface: Any) -> tuple[tuple[float, float], tuple[float, float]]:
    along_u = surface.FirstUParameter(), surface.LastUParameter()
    return along_u, (surface.FirstVParameter(), surface.LastVParameter())


def _middle(face: cq.Face, surface: Any) -> tuple[Floats, Floats]:
    """A point of the face's surface, and the normal there that points out of the part."""
    point = gp_Pnt()
    along_u = gp_Vec()
    along_v = gp_Vec()
    surface.D1(*(sum(ends) / 2 for ends in _ranges(surface)), point, along_u, along_v)
    normal = np.array(along_u.Crossed(along_v).Coord())
    sign = -1 if face.wrapped.Orientation() == TopAbs_REVERSED else 1
    return np.array(point.Coord()), sign * normal / (np.linalg.norm(normal) or 1)


def _is_hole(face: cq.Face, surface: Any, line: Line) -> bool:
    point, normal = _middle(face, surface)
    return bool((point - line.foot(point)) @ normal < 0)


def _cylinder(face: cq.Face, surface: Any) -> Cylinder:
    line = _line(surface.Cylinder().Axis())
    angles, heights = _ranges(surface)
    return Cylinder(
        origin=line.origin + heights[0] * line.axis,
        axis=line.axis,
        length=heights[1] - heights[0],
        radius=surface.Cylinder().Radius(),
        is_hole=_is_hole(face, surface, line),
        wrap=math.degrees(angles[1] - angles[0]),
    )


def _spline_cylinder(face: cq.Face, surface: Any) -> Cylinder | None:
    """Some programs write every curved face as a spline."""
    found = gp_Cylinder()
    if not ShapeAnalysis_CanonicalRecognition(face.wrapped).IsCylinder(_SPLINE_TOLERANCE, found):
        return None
    line = _line(found.Axis())
    us, vs = (np.linspace(*ends, 9) for ends in _ranges(surface))
    grid = np.array([[surface.Value(u, v).Coord() for v in vs] for u in us])
    heights = line.height(grid)
    spokes = (grid - line.origin - heights[..., None] * line.axis) / found.Radius()
    # One way across the grid runs round the axis, and the other along it.
    chords = max((np.linalg.norm(np.diff(row, axis=0), axis=1) for row in (spokes[4], spokes[:, 4])), key=sum)
    return Cylinder(
        origin=line.origin + heights.min() * line.axis,
        axis=line.axis,
        length=float(np.ptp(heights)),
        radius=found.Radius(),
        is_hole=_is_hole(face, surface, line),
        wrap=sum(math.degrees(2 * math.asin(min(chord / 2, 1))) for chord in chords),
    )


def _edge_points(edge: cq.Edge) -> Floats:
    curve = BRepAdaptor_Curve(edge.wrapped)
    count = 2 if curve.GetType() == _Curve.GeomAbs_Line else _CURVE_POINTS
    places = np.linspace(curve.FirstParameter(), curve.LastParameter(), count)
    points = np.array([curve.Value(place).Coord() for place in places])
    for end, vertex in ((0, TopExp.FirstVertex_s(edge.wrapped)), (-1, TopExp.LastVertex_s(edge.wrapped))):
        if not vertex.IsNull():
            points[end] = BRep_Tool.Pnt_s(vertex).Coord()
    return points
