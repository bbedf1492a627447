"""Meshes to look at: smooth within a face, with the faces' borders as lines. Nothing is measured on them."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Shape

from geomgen.dimensioning.body import Indices, body_of, distinct_rows
from geomgen.export import stl
from geomgen.kinematics.motion import Floats
from geomgen.solids.assembly import Assembly, Part, bounds
from geomgen.solids.springs import SpringPart

SAG = 0.02  # mm, on parts up to SAG / SAG_OF_SIZE across
SAG_OF_SIZE = 1 / 4000
TURN = 0.5
COARSE_SAG, COARSE_TURN = 0.1, 1.2  # for assemblies of over MANY_FACES
MANY_FACES = 4000
_SPRING_SAG, _SPRING_TURN = 0.05, 0.9  # a coil is long, and is checked by its envelope


@dataclass(frozen=True, eq=False)
class DisplayMesh:
    points: Floats  # (n, 3); no point is shared between two faces
    triangles: Indices  # (m, 3), anticlockwise from outside
    edges: Indices  # (k, 2)
    faces: Indices  # (m,) the face that each triangle lies on

    @property
    def normals(self) -> Floats:
        """Unit normals (n, 3): the mean of the triangles round each point, weighted by their angles."""
        corners = self.points[self.triangles]
        sides = _unit(np.roll(corners, -1, axis=1) - corners)
        angles = np.arccos(np.clip(-(sides * np.roll(sides, 1, axis=1)).sum(axis=2), -1, 1))
        flat = _unit(np.cross(sides[:, 0], sides[:, 1]))
        total = np.zeros_like(self.points)
        np.add.at(total, self.triangles, angles[:, :, None] * flat[:, None, :])
        return _unit(total)


Meshes = dict[Part, DisplayMesh]

_NOTHING = DisplayMesh(np.zeros((0, 3)), np.zeros((0, 3), int), np.zeros((0, 2), int), np.zeros(0, int))


def display_meshes(assembly: Assembly, drawn: Collection[Part] = ()) -> Meshes:
    """A mesh for each part, obstacles included. It is empty for a part that cannot be meshed.

    The parts in `drawn` take the meshes of their sheets, which are a little coarser and are already made.
    """
    parts = dict.fromkeys(instance.part for instance in assembly.instances)
    crowded = sum(len(part.solid.Faces()) for part in parts) > MANY_FACES
    sag, turn = (COARSE_SAG, COARSE_TURN) if crowded else (SAG, TURN)
    meshes = {}
    for part in parts:
        try:
            if part in drawn and not crowded:
                meshes[part] = _welded(body_of(part).corners.astype(np.float32), body_of(part).face_of)
            else:
                size = float(np.ptp(bounds(part.solid), axis=0).max())
                meshes[part] = display_mesh(part, max(sag, size * SAG_OF_SIZE), turn)
        except MemoryError:
            raise
        except Exception:  # the kernel's exceptions share no base class; the page lists the part as not drawn
            meshes[part] = _NOTHING
    return meshes


def has_open_faces(part: Part) -> bool:
    """Whether some of a part's faces bound no solid."""
    if part.solid.ShapeType() == "Solid":
        return False
    return len(part.solid.Faces()) > sum(len(solid.Faces()) for solid in part.solid.Solids())


def display_mesh(part: Part, sag: float, turn: float = TURN) -> DisplayMesh:
    """A mesh whose chords stay within about `sag` mm of the part and bend by about `turn` radians."""
    if isinstance(part, SpringPart):
        corners = part.triangles(max(sag, _SPRING_SAG), _SPRING_TURN).astype(np.float32)
        return _welded(corners, np.zeros(len(corners), np.int64))
    shape = stl.meshed(part.solid, sag, turn)
    counts = _triangle_counts(shape.wrapped)
    if not any(counts):
        return _NOTHING
    return _welded(stl.triangles(shape), np.repeat(np.arange(len(counts)), counts))


def _welded(corners: NDArray[np.float32], faces: Indices) -> DisplayMesh:
    """Loose triangles (m, 3, 3), joined within each face."""
    corners = corners.reshape(-1, 3)
    _, place = distinct_rows(*corners.T)
    first, point = distinct_rows(place, np.repeat(faces, 3))
    triangles = point.reshape(-1, 3)
    proper = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    triangles = triangles[proper]
    return DisplayMesh(
        corners[first].astype(float), triangles, _borders(triangles, place[first]), faces[proper]
    )


def _triangle_counts(shape: TopoDS_Shape) -> list[int]:
    counts = []
    explorer = TopExp_Explorer(shape, TopAbs_FACE)
    location = TopLoc_Location()
    while explorer.More():
        triangulation = BRep_Tool.Triangulation_s(TopoDS.Face(explorer.Current()), location)
        counts.append(triangulation.NbTriangles() if triangulation else 0)
        explorer.Next()
    return counts


def _borders(triangles: Indices, place: Indices) -> Indices:
    """The sides that have one triangle in their face, once for each pair of places."""
    sides = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    first, side = distinct_rows(*sides.T)
    borders = sides[first[np.bincount(side) == 1]]
    return borders[distinct_rows(*np.sort(place[borders], axis=1).T)[0]]


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), np.finfo(float).tiny)
