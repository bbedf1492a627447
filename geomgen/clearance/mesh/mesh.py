"""A part's curved triangles, with the direction in which each corner moves when the part is shrunk."""

import math
from functools import cached_property

import numpy as np
import trimesh

from geomgen.clearance.compiled import compiled
from geomgen.clearance.mesh.surfaces import Surfaces
from geomgen.clearance.mesh.tables import Indices, Mask, Records
from geomgen.clearance.vectors import TINY, along, blend, cross, dot, length, row, set_row, sub, times
from geomgen.kinematics.motion import Floats

FARTHEST_SHIFT = 2.0
"""A sharp corner must move farther than its faces do, but never by more than this multiple."""

_LANDMARKS = 3000
_STIFFNESS = 0.002  # keeps a vertex from sliding along its faces


class Mesh:
    """`triangles` are records of curved.PIECE, face by face. Their `shift` would move every face 1 mm inward.

    `corners` are their nodes, and each node has a point, a normal, and a vertex that other faces share.
    """

    def __init__(
        self,
        surfaces: Surfaces,
        triangles: Records,
        corners: Indices,
        points: Floats,
        normals: Floats,
        vertices: Indices,
        reversed_faces: Mask,
    ) -> None:
        self.surfaces = surfaces
        self.triangles = triangles
        solids = surfaces.faces["solid"]
        self.has_solids, self.has_sheets = bool((solids >= 0).any()), bool((solids < 0).any())
        self.face_starts = np.searchsorted(triangles["face"], np.arange(len(solids)))
        self.corner_vertices, self._vertices = vertices[corners], np.tile(points[0], (vertices.max() + 1, 1))
        self._vertices[vertices] = points
        self.corners = corners
        self.normals = normals
        self.face_boxes, volumes = np.empty((len(solids), 2, 3)), np.zeros(len(solids))
        """The low and high corners of a box that holds each exact face."""
        _measure_faces(triangles, self.face_boxes, volumes)
        self.box = np.array([self.face_boxes[:, 0].min(axis=0), self.face_boxes[:, 1].max(axis=0)])
        senses = np.where(reversed_faces, -1.0, 1.0)
        inside_out = np.bincount(solids + 1, senses * volumes) < 0
        self.outward = np.where(inside_out[solids + 1], -senses, senses)
        """For each face, 1 if its triangles and its normal face out of the solid, and otherwise -1."""
        _set_shifts(
            triangles, corners, normals, vertices, self.outward, np.zeros((len(self._vertices), 4, 3))
        )

    @cached_property
    def welded(self) -> trimesh.Trimesh:
        """The same triangles, on the vertices that the faces share, and wound outward."""
        inward = self.outward[self.triangles["face"], None] < 0
        return trimesh.Trimesh(
            self._vertices,
            np.where(inward, self.corner_vertices[:, ::-1], self.corner_vertices),
            process=False,
        )

    @cached_property
    def shell_triangles(self) -> Indices:
        """One triangle of each of the part's separate surfaces."""
        count = len(self.face_starts)
        links = np.column_stack([np.repeat(self.triangles["face"], 3), count + self.corner_vertices.ravel()])
        shell_of = trimesh.graph.connected_component_labels(links, count + len(self._vertices))
        return self.face_starts[np.unique(shell_of[:count], return_index=True)[1]]

    @cached_property
    def landmarks(self) -> Floats:
        """Points that are spread over the surface: some vertices, and some anywhere by area."""
        anywhere = trimesh.sample.sample_surface(self.welded, _LANDMARKS, seed=0)[0]
        return np.concatenate([self._vertices[:: len(self._vertices) // _LANDMARKS + 1], anywhere])


@compiled
def _measure_faces(triangles: Records, boxes: Floats, volumes: Floats) -> None:
    """Each face's box, and six times the volume of the cone from one point to its triangles."""
    apex = row(triangles[0].points, 0)
    for index in range(len(triangles)):
        piece = triangles[index]
        fresh = index == 0 or triangles[index - 1].face != piece.face
        for axis in range(3):
            a, b, c = piece.points[0, axis], piece.points[1, axis], piece.points[2, axis]
            low, high = min(a, b, c) - piece.error, max(a, b, c) + piece.error
            boxes[piece.face, 0, axis] = low if fresh else min(boxes[piece.face, 0, axis], low)
            boxes[piece.face, 1, axis] = high if fresh else max(boxes[piece.face, 1, axis], high)
        side = cross(sub(row(piece.points, 1), apex), sub(row(piece.points, 2), apex))
        volumes[piece.face] += dot(sub(row(piece.points, 0), apex), side)


@compiled
def _set_shifts(
    triangles: Records, corners: Indices, normals: Floats, vertices: Indices, outward: Floats, sums: Floats
) -> None:
    """Each vertex moves by the least-squares solution of "normal · move = -1" over the corners that it has.

    A corner counts by its angle. `sums` holds each vertex's three equations, and then their right side.
    """
    for index in range(len(triangles)):
        piece = triangles[index]
        for k in range(3):
            node = corners[index, k]
            here = row(piece.points, k)
            onward, back = (
                sub(row(piece.points, (k + 1) % 3), here),
                sub(row(piece.points, (k + 2) % 3), here),
            )
            angle = math.atan2(length(cross(onward, back)), dot(onward, back)) + 1e-3
            normal = times(row(normals, node), outward[piece.face])
            equations = sums[vertices[node]]
            for axis in range(3):
                set_row(equations, axis, along(row(equations, axis), normal, angle * normal[axis]))
            set_row(equations, 3, along(row(equations, 3), normal, -angle))
    for vertex in range(len(sums)):
        equations = sums[vertex]
        for axis in range(3):
            equations[axis, axis] += _STIFFNESS
        a, b, c = row(equations, 0), row(equations, 1), row(equations, 2)
        move = times(blend(cross(b, c), cross(c, a), cross(a, b), row(equations, 3)), 1 / dot(a, cross(b, c)))
        set_row(equations, 3, times(move, min(1.0, FARTHEST_SHIFT / (length(move) + TINY))))
    for index in range(len(triangles)):
        for k in range(3):
            set_row(triangles[index].shift, k, row(sums[vertices[corners[index, k]]], 3))
