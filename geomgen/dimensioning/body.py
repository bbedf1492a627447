"""A solid read once into arrays: its faces, its edges and a mesh that keeps track of both."""

import io
import struct
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal
from weakref import WeakKeyDictionary

import cadquery as cq
import numpy as np
from numpy.typing import NDArray
from OCP.BinTools import BinTools_ShapeSet
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepLib import BRepLib
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GeomAbs import GeomAbs_CurveType, GeomAbs_Shape, GeomAbs_SurfaceType
from OCP.TopAbs import TopAbs_EDGE, TopAbs_REVERSED
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from geomgen.errors import GeomgenError
from geomgen.kinematics.motion import Floats, cross
from geomgen.solids.assembly import Part, bounds, matrix_of
from geomgen.solids.springs import SpringPart

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

SAME = 1e-4
"""Lengths (mm) and direction cosines closer than this are equal."""

_PARALLEL = 1 - SAME**2
_TANGENT = np.radians(1.0)
_CHORD = 1 / 2000  # how far the mesh may be from the solid, as a share of its size
_FACET_ANGLE = 0.5  # radians
_SAG = 1 - np.cos(_FACET_ANGLE / 2)  # of a facet, as a share of its cylinder's radius
_MESH_HEADER = struct.Struct("<ii??d")  # nodes, triangles, whether it has (u, v) and normals, and its sag
_BREP_VERSION = 4
_SPRING_TURN = 1.5  # radians: so wide that the chord decides how fine a coil's mesh is


@dataclass(eq=False)
class Face:
    """`axis` is a plane's outward normal, or the axis of a surface of revolution through `origin`."""

    number: int  # among the solid's faces
    kind: Literal["plane", "cylinder", "cone", "torus", "sphere", "free"]
    origin: Floats
    axis: Floats
    radius: float  # of a cylinder, a sphere or a torus's tube
    points: Floats
    facets: slice
    area: float = 0.0
    concave: bool = False
    neighbours: set[int] = field(default_factory=set)
    tangents: set[int] = field(default_factory=set)

    @cached_property
    def box(self) -> Floats:
        """The low and high corners (2, 3) of its mesh."""
        return np.array([self.points.min(axis=0), self.points.max(axis=0)])


@dataclass(eq=False)
class Edge:
    nodes: Indices
    faces: list[int]
    straight: bool
    circle: Floats | None  # centre, axis and radius in one row of 7
    sharp: bool = True


class Body:
    """`nodes` (n, 3) are shared by `triangles` (m, 3), each on the face numbered in `face_of` (m,)."""

    def __init__(self, solid: cq.Shape, mesh: Floats | None = None) -> None:
        """A `mesh` (n, 3, 3), if one is given, is drawn as one smooth face, and `solid` only bounds it."""
        self.solid = solid
        self.size = float(np.linalg.norm(np.ptp(bounds(solid), axis=0)))
        self.chord = self.size * _CHORD
        self.faces: list[Face] = []
        self.edges: list[Edge] = []
        points, triangles = self._read() if mesh is None else self._adopt(mesh)
        first, welded = distinct_rows(*np.round(points, 6).T[::-1])
        self.nodes: Floats = points[first]
        self.triangles: Indices = welded[triangles]
        counts = [face.facets.stop - face.facets.start for face in self.faces]
        self.face_of: Indices = np.repeat(np.arange(len(counts)), counts)
        self.corners: Floats = self.nodes[self.triangles]
        self.middles: Floats = (self.corners[:, 0] + self.corners[:, 1] + self.corners[:, 2]) / 3
        doubled = cross(self.corners[:, 1] - self.corners[:, 0], self.corners[:, 2] - self.corners[:, 0])
        self.areas: Floats = np.linalg.norm(doubled, axis=1) / 2
        self.normals: Floats = doubled / np.maximum(2 * self.areas, 1e-30)[:, None]
        for edge in self.edges:
            edge.nodes = welded[edge.nodes]
        for face in self.faces:
            self._orient(face)

    def _adopt(self, mesh: Floats) -> tuple[Floats, Indices]:
        points = mesh.reshape(-1, 3)
        self.faces.append(Face(0, "free", np.zeros(3), np.zeros(3), 0.0, points, slice(0, len(mesh))))
        return points, np.arange(len(points)).reshape(-1, 3)

    def _read(self) -> tuple[Floats, Indices]:
        meshed = unmeshed_copy(self.solid)
        BRepMesh_IncrementalMesh(meshed.wrapped, self.chord, False, _FACET_ANGLE, False)
        shapes = meshed.Faces()
        known = TopTools_IndexedMapOfShape()
        triangles: list[Indices] = []
        node_count = facet_count = 0
        for count, shape in enumerate(shapes):
            place = TopLoc_Location()
            mesh = BRep_Tool.Triangulation_s(shape.wrapped, place)
            if mesh is None:
                if shape.Area() > self.chord**2:
                    raise GeomgenError("A face cannot be meshed for its drawing. Change an input slightly.")
                continue
            points, facets = _arrays(shape, place)
            flipped = shape.wrapped.Orientation() == TopAbs_REVERSED
            triangles.append((facets[:, ::-1] if flipped else facets) + node_count)
            self.faces.append(_face(count, shape, points, slice(facet_count, facet_count + len(facets))))
            walk = TopExp_Explorer(shape.wrapped, TopAbs_EDGE)
            while walk.More():
                edge = TopoDS.Edge(walk.Current())
                walk.Next()
                polygon = BRep_Tool.PolygonOnTriangulation_s(edge, mesh, place)
                if BRep_Tool.Degenerated_s(edge) or polygon is None:
                    continue
                number = known.Add(edge) - 1
                if number < len(self.edges):
                    self._join(self.edges[number], edge, shapes)
                else:
                    nodes = np.array(list(map(polygon.Node, range(1, polygon.NbNodes() + 1))))
                    self.edges.append(_edge(edge, nodes - 1 + node_count, len(self.faces) - 1))
            node_count, facet_count = node_count + len(points), facet_count + len(facets)
        return np.concatenate([face.points for face in self.faces]), np.concatenate(triangles)

    def _join(self, edge: Edge, shape: Any, faces: list[cq.Face]) -> None:
        """Record the latest face as an edge's second face."""
        first, second = edge.faces[0], len(self.faces) - 1
        edge.faces.append(second)
        if first == second:  # the seam of a closed surface
            edge.sharp = False
            return
        sides = faces[self.faces[first].number].wrapped, faces[self.faces[second].number].wrapped
        edge.sharp = BRepLib.ContinuityOfFaces_s(shape, *sides, _TANGENT) == GeomAbs_Shape.GeomAbs_C0
        for one, other in ((first, second), (second, first)):
            self.faces[one].neighbours.add(other)
            if not edge.sharp:
                self.faces[one].tangents.add(other)

    def _orient(self, face: Face) -> None:
        areas = self.areas[face.facets]
        face.area = float(areas.sum())
        largest = face.facets.start + int(areas.argmax())
        normal = self.normals[largest]
        if face.kind == "plane":
            face.axis = face.axis * np.sign(face.axis @ normal) + 0.0
        else:
            face.concave = bool(across(self.middles[largest] - face.origin, face.axis) @ normal < 0)

    def shape_of(self, face: Face) -> cq.Face:
        return self.solid.Faces()[face.number]

    @cached_property
    def facet_radii(self) -> Floats:
        """How far each facet reaches from its middle."""
        return np.asarray(np.linalg.norm(self.corners - self.middles[:, None], axis=2).max(axis=1))

    @cached_property
    def sags(self) -> Floats:
        """How far each face's facets may lie from it."""
        rounded = [_SAG * face.radius if face.kind == "cylinder" else np.inf for face in self.faces]
        return np.minimum(rounded, [self.chord * (face.kind != "plane") for face in self.faces])

    @cached_property
    def box(self) -> Floats:
        return tight_box(self.solid)

    @cached_property
    def circles(self) -> Floats:
        """The centre, axis and radius (n, 7) of each circular edge."""
        return np.reshape([edge.circle for edge in self.edges if edge.circle is not None], (-1, 7))

    @cached_property
    def vertices(self) -> Floats:
        return self.nodes[np.unique([edge.nodes[[0, -1]] for edge in self.edges])]

    @cached_property
    def creases(self) -> tuple[Indices, Indices, Indices]:
        """Every line of the mesh: its nodes (k, 2), its facets (k, 2), and the edge it is on (k,) or -1."""
        a, b, c = self.triangles.T
        whole = np.flatnonzero((a != b) & (b != c) & (c != a))
        ends = self.triangles[whole][:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
        keys = self._keys(ends)
        order = np.argsort(keys, kind="stable")
        unique, first, count = np.unique(keys[order], return_index=True, return_counts=True)
        facets = whole[np.stack([order[first], order[first + count - 1]], axis=1) // 3]
        steps = [np.stack([edge.nodes[:-1], edge.nodes[1:]], axis=1) for edge in self.edges]
        wanted = self._keys(np.concatenate([np.zeros((0, 2), dtype=np.intp), *steps]))
        numbers = np.repeat(np.arange(len(steps)), np.array([len(step) for step in steps], dtype=np.intp))
        at = np.minimum(np.searchsorted(unique, wanted), len(unique) - 1)
        found = unique[at] == wanted
        on_edge = np.full(len(unique), -1)
        on_edge[at[found]] = numbers[found]
        return ends[order[first]], facets, on_edge

    def smooth_with(self, faces: set[int]) -> set[int]:
        """Some faces, with all that run on from them without an edge."""
        fresh = faces
        while fresh := {each for face in fresh for each in self.faces[face].tangents} - faces:
            faces = faces | fresh
        return faces

    def _keys(self, ends: Indices) -> Indices:
        return ends.min(axis=1) * len(self.nodes) + ends.max(axis=1)


def unmeshed_copy(solid: cq.Shape) -> cq.Shape:
    """A copy to be meshed. A mesh stays on its shape, where other writers would pick it up."""
    return cq.Shape.cast(BRepBuilderAPI_Copy(solid.wrapped, False, False).Shape())


def distinct_rows(*columns: NDArray[np.number]) -> tuple[Indices, Indices]:
    """The first row of each distinct kind, and the kind of every row. Kinds sort by the last column first."""
    order = np.lexsort(columns)
    starts = np.ones(len(order), bool)
    starts[1:] = np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
    kinds = np.empty(len(order), np.intp)
    kinds[order] = np.cumsum(starts) - 1
    return order[starts], kinds


def _arrays(face: cq.Face, place: TopLoc_Location) -> tuple[Floats, Indices]:
    """The points (n, 3) and the triangles (m, 3) of a face's mesh.

    They are read in the kernel's binary BREP format, which is ten times as quick as asking for each.
    """
    shapes = BinTools_ShapeSet()
    stream = io.BytesIO()
    shapes.SetFormatNb(_BREP_VERSION)
    shapes.SetWithTriangles(True)
    shapes.AddShape(face.wrapped)
    shapes.WriteTriangulation(stream)
    _, _, data = stream.getvalue().partition(b"\n")  # after a line of heading
    nodes, triangles, has_uv, _, _ = _MESH_HEADER.unpack_from(data)
    points = np.frombuffer(data, "<f8", 3 * nodes, _MESH_HEADER.size).reshape(-1, 3).copy()
    start = _MESH_HEADER.size + points.itemsize * nodes * (5 if has_uv else 3)
    corners = np.frombuffer(data, "<i4", 3 * triangles, start).reshape(-1, 3).astype(np.intp) - 1
    if not place.IsIdentity():
        matrix = matrix_of(cq.Location(place))
        points = points @ matrix[:3, :3].T + matrix[:3, 3]
    return points, corners


def _face(number: int, shape: cq.Face, points: Floats, facets: slice) -> Face:
    surface = BRepAdaptor_Surface(shape.wrapped, False)
    kind: Any
    match surface.GetType():
        case GeomAbs_SurfaceType.GeomAbs_Plane:
            kind = "plane"
            form = surface.Plane()
            radius = 0.0
        case GeomAbs_SurfaceType.GeomAbs_Cylinder:
            kind = "cylinder"
            form = surface.Cylinder()
            radius = surface.Cylinder().Radius()
        case GeomAbs_SurfaceType.GeomAbs_Cone:
            kind = "cone"
            form = surface.Cone()
            radius = 0.0
        case GeomAbs_SurfaceType.GeomAbs_Torus:
            kind = "torus"
            form = surface.Torus()
            radius = surface.Torus().MinorRadius()
        case GeomAbs_SurfaceType.GeomAbs_Sphere:
            kind = "sphere"
            form = surface.Sphere()
            radius = surface.Sphere().Radius()
        case _:
            return Face(number, "free", np.zeros(3), np.zeros(3), 0.0, points, facets)
    origin, axis = np.array(form.Location().Coord()), np.array(form.Position().Direction().Coord())
    return Face(number, kind, origin, axis, radius, points, facets)


def _edge(shape: Any, nodes: Indices, face: int) -> Edge:
    curve = BRepAdaptor_Curve(shape)
    circle = None
    if curve.GetType() == GeomAbs_CurveType.GeomAbs_Circle:
        form = curve.Circle()
        circle = np.array([*form.Location().Coord(), *form.Axis().Direction().Coord(), form.Radius()])
    return Edge(nodes, [face], curve.GetType() == GeomAbs_CurveType.GeomAbs_Line, circle)


def tight_box(solid: cq.Shape) -> Floats:
    """The low and high corners (2, 3) of the least box round the exact solid."""
    box = Bnd_Box()
    BRepBndLib.AddOptimal_s(solid.wrapped, box, False, False)
    return np.array([box.CornerMin().Coord(), box.CornerMax().Coord()])


def across(vectors: Floats, axis: Floats) -> Floats:
    """The part of each vector (..., 3) that is square to a unit axis."""
    return vectors - vectors.dot(axis)[..., None] * axis


def length(vector: Floats) -> float:
    return float(vector.dot(vector)) ** 0.5


def unit(vector: Floats) -> Floats:
    return vector / length(vector)


def parallel(first: Floats, second: Floats) -> bool:
    """Whether two unit vectors lie along one line."""
    return abs(float(first.dot(second))) > _PARALLEL


BODIES: WeakKeyDictionary[Part, Body] = WeakKeyDictionary()


def body_of(part: Part) -> Body:
    """A part's body, read once for all its views and notes."""
    if part not in BODIES:
        if isinstance(part, SpringPart) and part.envelope:  # the kernel takes seconds to mesh a coil
            chord = _CHORD * length(np.ptp(bounds(part.envelope), axis=0))
            BODIES[part] = Body(part.envelope, part.triangles(chord, _SPRING_TURN))
        else:
            BODIES[part] = Body(part.solid)
    return BODIES[part]
