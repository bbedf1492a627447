"""A shape's faces, the edges round them and those edges' curves, read from the kernel into tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_FORWARD, TopAbs_REVERSED, TopAbs_SOLID, TopAbs_WIRE
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from geomgen.clearance.mesh import REPAIR, CannotMesh
from geomgen.clearance.mesh.edges import USE, CurveReader, Edges
from geomgen.clearance.mesh.tables import Indices, Mask


@dataclass(frozen=True)
class Topology:
    surfaces: list[Any]  # each face's adaptor
    solids: list[int]  # which solid each face bounds, or -1 on an open surface
    reversed: Mask  # the faces whose normal points into their solid
    edges: Edges
    ends: Indices  # (edges, 2): the vertices at each edge's start and end
    poles: Mask  # the edges that are a single point in space
    vertex_count: int


def read_topology(shape: Any) -> Topology:
    reader = _Reader()
    for solid, whole in enumerate(explore(shape, TopAbs_SOLID)):
        reader.add(explore(whole, TopAbs_FACE), solid)
    reader.add(explore(shape, TopAbs_FACE, TopAbs_SOLID), -1)
    return reader.topology()


def explore(shape: Any, kind: Any, *avoid: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, kind, *avoid)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


class _Reader:
    def __init__(self) -> None:
        self._surfaces: list[Any] = []
        self._solids: list[int] = []
        self._reversed: list[bool] = []
        self._curves = CurveReader()
        self._uses: list[tuple[int, int, int, int, bool]] = []
        self._ends: list[tuple[int, int]] = []
        self._poles: list[bool] = []
        self._in_space: dict[int, int] = {}  # each edge's curve in three dimensions, which flat faces use
        self._wires = self._vertex_count = 0

    def add(self, faces: Iterator[Any], solid: int) -> None:
        """Edges and vertices are shared within one solid only."""
        edges, vertices = TopTools_IndexedMapOfShape(), TopTools_IndexedMapOfShape()
        first_edge = len(self._ends)
        for shape in faces:
            face = TopoDS.Face(shape.Oriented(TopAbs_FORWARD))
            surface = BRepAdaptor_Surface(face, False)
            uses = len(self._uses)
            flat = surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Plane
            for wire in explore(face, TopAbs_WIRE):
                for edge in map(TopoDS.Edge, explore(wire, TopAbs_EDGE)):
                    sense = edge.Orientation()
                    if sense != TopAbs_FORWARD and sense != TopAbs_REVERSED:  # a line drawn on the face
                        continue
                    index = first_edge + edges.Add(edge) - 1
                    if index == len(self._ends):
                        self._add_edge(edge, vertices)
                    curve = self._curve(edge, index, None if flat and not self._poles[index] else face)
                    self._uses.append(
                        (len(self._surfaces), self._wires, index, curve, sense == TopAbs_REVERSED)
                    )
                self._wires += 1
            if len(self._uses) == uses:
                raise CannotMesh("it has a face with no outline.")
            self._surfaces.append(surface)
            self._solids.append(solid)
            self._reversed.append(shape.Orientation() == TopAbs_REVERSED)
        self._vertex_count += vertices.Extent()

    def _add_edge(self, edge: Any, vertices: Any) -> None:
        first, last = TopExp.FirstVertex_s(edge), TopExp.LastVertex_s(edge)
        if first.IsNull() or last.IsNull():
            raise CannotMesh("it has an edge with no end.")
        offset = self._vertex_count - 1
        self._ends.append((offset + vertices.Add(first), offset + vertices.Add(last)))
        self._poles.append(BRep_Tool.Degenerated_s(edge))

    def _curve(self, edge: Any, index: int, face: Any | None) -> int:
        if face is not None:
            return self._curves.add(BRepAdaptor_Curve2d(edge, face), in_space=False)
        if index not in self._in_space:
            self._in_space[index] = self._curves.add(BRepAdaptor_Curve(edge), in_space=True)
        return self._in_space[index]

    def topology(self) -> Topology:
        if not self._surfaces:
            raise CannotMesh("it has no faces.")
        edges = self._curves.tables(np.array(self._uses, USE))
        turned_over, poles = np.array(self._reversed), np.array(self._poles)
        uses = edges.uses[np.array(self._solids)[edges.uses["face"]] >= 0]
        senses = np.where(uses["reversed"] == turned_over[uses["face"]], 1, -1)
        if np.bincount(uses["edge"], senses, len(poles))[~poles].any():  # each edge is run once each way
            raise CannotMesh(f"its faces do not close round one inside. {REPAIR}")
        ends = np.array(self._ends)
        return Topology(self._surfaces, self._solids, turned_over, edges, ends, poles, self._vertex_count)
