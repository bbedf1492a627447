"""Which of a part's faces are surfaces of revolution about a line, and which go all the way round."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import trimesh

from geomgen.clearance.mesh.mesh import Mesh
from geomgen.clearance.mesh.surfaces import FLAT, ROUND
from geomgen.clearance.mesh.tables import Indices, Mask
from geomgen.kinematics.motion import Floats, Vector

EXACT = 1e-7
"""How far, in mm, a face may be off an axis and still count as symmetric about it."""


@dataclass(frozen=True)
class Datum:
    """What heights and radii are measured from, in a part's frame: a line, or with a zero `axis`, a point."""

    origin: Vector
    axis: Vector

    @staticmethod
    def of(origin: Floats, axis: Floats) -> "Datum":
        x, y, z, i, j, k = (np.concatenate([origin, axis]) + 0.0).tolist()
        return Datum((x, y, z), (i, j, k))

    @property
    def is_line(self) -> bool:
        return any(self.axis)

    def measure(self, points: Floats) -> tuple[Floats, Floats]:
        """The heights and the radii of points (..., 3)."""
        offsets = points - self.origin
        heights = offsets @ self.axis
        return heights, np.linalg.norm(offsets - heights[..., None] * self.axis, axis=-1)


class Symmetry:
    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        faces = mesh.surfaces.faces
        self._origins, self._axes = faces["frame"][:, 0], faces["frame"][:, 3]
        self._middle = mesh.box.mean(axis=0)
        self._size = float(np.linalg.norm(mesh.box[1] - mesh.box[0]))
        self._flat = faces["kind"] == FLAT
        self.spheres = (faces["kind"] == ROUND) & (faces["tube"] > 0) & (faces["radius"] == 0)
        self.cylinders = (faces["kind"] == ROUND) & (faces["tube"] == 0) & (faces["flare"] == 0)
        self._revolved = faces["revolved"] & ~self.spheres

    @cached_property
    def centres(self) -> Floats:
        """The centres (n, 3) of the spherical faces."""
        return np.unique(self._origins[self.spheres], axis=0)

    @cached_property
    def lines(self) -> Floats:
        """The axes (n, 2, 3) of the other revolved faces: a point near the part, and a direction."""
        axes = self._axes[self._revolved]
        return np.stack([self._near_middle[self._revolved], axes], axis=1)

    @cached_property
    def _near_middle(self) -> Floats:
        heights = np.einsum("ij,ij->i", self._middle - self._origins, self._axes)
        return np.asarray(self._origins + heights[:, None] * self._axes)

    def about(self, datum: Datum, within: float = EXACT) -> Mask:
        """The curved faces whose surfaces turn into themselves about a line, or every way about a point."""
        found = self.spheres & (datum.measure(self._origins)[1] <= within)
        if datum.is_line:
            found |= self._revolved & (datum.measure(self._near_middle)[1] + self._tilts(datum) <= within)
        return np.asarray(found)

    def is_turned(self, line: Datum) -> bool:
        """Whether the whole part is a solid of revolution about a line."""
        return not self._mesh.has_sheets and bool(self._symmetric(line).all())

    def all_round(self, line: Datum) -> Mask:
        """The faces that, alone or together, are turned into themselves about a line.

        Two different surfaces of revolution meet only in circles. So a face goes all the way round if its
        neighbours are symmetric too, and so do all the faces that share its surface along an edge.
        """
        symmetric = self._symmetric(line)
        if self.is_turned(line):
            return symmetric
        if not (symmetric & ~self._flat & ~self.cylinders).any():  # heights and radii settle those as quickly
            return np.zeros_like(symmetric)
        first, second, ends, open_faces = self._borders
        found = symmetric.copy()
        found[open_faces] = False
        found[first[~symmetric[second]]] = False
        heights, radii = line.measure(self._mesh.welded.vertices.view(np.ndarray)[ends])
        on_circle = np.ptp(heights, axis=1) + np.ptp(radii, axis=1) < 100 * EXACT
        same_surface = ~on_circle | (self._flat[first] & self._flat[second])
        first, second = first[same_surface], second[same_surface]
        while (spoilt := found[first] & ~found[second]).any():
            found[first[spoilt]] = False
        return found

    def _symmetric(self, line: Datum) -> Mask:
        return np.asarray(self.about(line) | (self._flat & (self._tilts(line) <= EXACT)))

    def _tilts(self, line: Datum) -> Floats:
        """How far each face's axis or normal strays from the line's direction, over the size of the part."""
        return np.asarray(np.linalg.norm(np.cross(self._axes, line.axis), axis=1) * self._size)

    @cached_property
    def _borders(self) -> tuple[Indices, Indices, Indices, Indices]:
        """For each side between two faces, each way round: both faces and its ends. Then the open faces."""
        triangles = self._mesh.welded.faces.view(np.ndarray)
        proper = (triangles != triangles[:, [1, 2, 0]]).all(axis=1)
        sides = np.sort(trimesh.geometry.faces_to_edges(triangles[proper]), axis=1)
        face_of = np.repeat(self._mesh.triangles["face"][proper], 3)
        twins = trimesh.grouping.group_rows(sides, require_count=2).reshape(-1, 2)
        open_faces = np.unique(np.delete(face_of, twins.ravel()))
        twins = twins[face_of[twins[:, 0]] != face_of[twins[:, 1]]]
        twins = np.concatenate([twins, twins[:, ::-1]])
        return face_of[twins[:, 0]], face_of[twins[:, 1]], sides[twins[:, 0]], open_faces
