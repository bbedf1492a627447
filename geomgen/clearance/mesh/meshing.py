"""Meshing a part: fine along its edges, and coarse inside curved faces, where a search refines it.

The kernel's own mesher is not used. It keeps no bound on its error, and sometimes leaves out triangles.
"""

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.TopAbs import TopAbs_VERTEX

from geomgen.clearance.compiled import compiled
from geomgen.clearance.mesh import REPAIR, CannotMesh
from geomgen.clearance.mesh.curved import PIECE, derivatives_over, measure, surface_at
from geomgen.clearance.mesh.filling import fill
from geomgen.clearance.mesh.mesh import Mesh
from geomgen.clearance.mesh.outlines import Outlines, first_sides, outlines_of, parameter_boxes
from geomgen.clearance.mesh.refining import refine
from geomgen.clearance.mesh.surfaces import FLAT, SurfaceReader, Surfaces
from geomgen.clearance.mesh.tables import Indices, Records
from geomgen.clearance.mesh.topology import read_topology
from geomgen.clearance.vectors import row, set_row
from geomgen.kinematics.motion import Floats

_SEAM = 0.05  # mm by which faces may fail to meet, beyond the file's own tolerance
_FOLD = 0.002  # mm by which an outline may fold over itself, on average along it


def mesh_part(shape: cq.Shape, edge_error: float) -> Mesh:
    """The mesh of a shape's solids and open surfaces, aiming at `edge_error` along its edges."""
    topology = read_topology(shape.wrapped)
    first_cut = first_sides(topology)
    boxes = parameter_boxes(topology, first_cut)
    reader = SurfaceReader()
    for surface, box, solid in zip(topology.surfaces, boxes, topology.solids, strict=True):
        reader.add(surface, box, solid)
    surfaces = reader.tables()
    outlines = outlines_of(topology, surfaces, first_cut, edge_error)
    uv = outlines.nodes.uv
    faces = np.repeat(outlines.loop_faces, np.diff(outlines.loop_starts))
    following = np.arange(1, len(uv) + 1)
    following[outlines.loop_starts[1:] - 1] = outlines.loop_starts[:-1]
    uv, faces, corners = refine(surfaces, boxes, uv, faces, fill(outlines, following))
    corners = corners[np.argsort(faces[corners[:, 0]], kind="stable")]
    points, normals = np.empty((2, len(uv), 3))
    _place_nodes(surfaces, boxes, uv, faces, points, normals)
    triangles, folded = np.zeros(len(corners), PIECE), np.zeros(len(boxes))
    _make_triangles(surfaces, corners, uv, faces, points, following, outlines.nodes.rim, triangles, folded)
    if not (np.isfinite(triangles["error"]).all() and np.isfinite(points + normals).all()):
        raise CannotMesh("it has a face whose curvature has no bound.")
    on_outline = points[: len(following)]
    sides = on_outline[following] - on_outline
    perimeters = np.bincount(faces[: len(following)], np.linalg.norm(sides, axis=1))
    if (folded > _FOLD * perimeters + 1e-9).any():
        raise CannotMesh(f"it has a face whose outline crosses itself. {REPAIR}")
    seam = _widest_seam(on_outline, sides, outlines)
    if seam > _SEAM and seam > _SEAM + 2 * BRep_Tool.MaxTolerance_s(shape.wrapped, TopAbs_VERTEX):
        raise CannotMesh(f"its faces miss each other by {seam:.3g} mm. {REPAIR}")
    inside = outlines.vertex_count + np.arange(len(uv) - len(following))
    vertices = np.concatenate([outlines.nodes.vertex, inside])
    return Mesh(surfaces, triangles, corners, points, normals, vertices, topology.reversed)


def _widest_seam(points: Floats, sides: Floats, outlines: Outlines) -> float:
    """How far apart two faces are along an edge that they share. Being out of step along it is no gap."""
    shared = np.empty((outlines.vertex_count, 3))
    shared[outlines.nodes.vertex] = points
    misses = shared[outlines.nodes.vertex] - points
    if np.abs(misses).max() < _SEAM / 2:
        return 0.0
    sideways = np.linalg.norm(np.cross(misses, sides), axis=1) / (np.linalg.norm(sides, axis=1) + 1e-300)
    return float(sideways.max())


@compiled
def _place_nodes(
    surfaces: Surfaces, boxes: Floats, uv: Floats, faces: Indices, points: Floats, normals: Floats
) -> None:
    for node in range(len(uv)):
        face = surfaces.faces[faces[node]]
        u = uv[node, 0]
        v = uv[node, 1]
        point, normal = surface_at(surfaces, face, u, v)
        if (
            face.kind != FLAT
        ):  # a little toward the middle, because a pole or an apex has no normal of its own
            u += 1e-6 * (boxes[faces[node], 0, 0] + boxes[faces[node], 1, 0] - 2 * u)
            v += 1e-6 * (boxes[faces[node], 0, 1] + boxes[faces[node], 1, 1] - 2 * v)
            normal = surface_at(surfaces, face, u, v)[1]
        set_row(points, node, point)
        set_row(normals, node, normal)


@compiled
def _make_triangles(
    surfaces: Surfaces,
    corners: Indices,
    uv: Floats,
    faces: Indices,
    points: Floats,
    following: Indices,
    rims: Floats,
    triangles: Records,
    folded: Floats,
) -> None:
    """Also adds up, for each face, the area of the triangles that are folded over."""
    for index in range(len(corners)):
        piece = triangles[index]
        piece.face = faces[corners[index, 0]]
        for k in range(3):
            node = corners[index, k]
            set_row(piece.points, k, row(points, node))
            piece.uv[k, 0] = uv[node, 0]
            piece.uv[k, 1] = uv[node, 1]
            if node < len(following) and following[node] == corners[index, (k + 1) % 3]:
                piece.rim[k] = rims[node]
        measure(surfaces, piece)
        u, v = piece.uv[0, 0], piece.uv[0, 1]
        by_u, by_v = derivatives_over(surfaces, surfaces.faces[piece.face], (u, u, v, v))[:2]
        to_b = piece.uv[1, 0] - u, piece.uv[1, 1] - v
        to_c = piece.uv[2, 0] - u, piece.uv[2, 1] - v
        folded[piece.face] += max(to_b[1] * to_c[0] - to_b[0] * to_c[1], 0.0) * by_u * by_v / 2
