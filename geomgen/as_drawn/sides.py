"""A part's mesh, with the errors of the faces that meet at each of its corners."""

from typing import NamedTuple

import numpy as np

from geomgen.as_drawn.parts import DrawnPart
from geomgen.clearance.bodies import Product
from geomgen.clearance.compiled import inner, large
from geomgen.clearance.mesh.curved import Piece, surface_at
from geomgen.clearance.mesh.tables import Indices, Mask
from geomgen.clearance.pairing import ranges_of
from geomgen.clearance.symmetry import Datum
from geomgen.clearance.tree import Tree
from geomgen.clearance.vectors import ZERO, along, dot, length, row, sub, times
from geomgen.kinematics.motion import Floats, Vector

_MOST_FACES = 4  # that are kept at one vertex
_SHARP = 0.3  # the sine of the least angle between two faces that make an edge
_SEARCHED = 64  # of a box's triangles, for the corner that stands out


class Corners(NamedTuple):
    """What the instances of one part share."""

    faces: Indices  # (nodes,) the one face that a node of the tree is on, or −1
    walls: Mask  # (nodes,) whether all its faces run along Z
    levels: Floats  # (nodes, 2) its least and greatest Z
    vertices: Indices  # (triangles, 3)
    meeting: Indices  # (vertices, 4) the faces there, then −1
    normals: Floats  # (vertices, 4, 3)
    drawn_faces: Indices  # (faces,) each one's number in the part's DrawnPart


class Side(NamedTuple):
    """One of a pair. Face f has the rows starts[f] to starts[f + 1] of `columns` and `errors`."""

    tree: Tree
    outward: Floats
    faces: Indices
    walls: Mask
    levels: Floats
    vertices: Indices
    meeting: Indices
    normals: Floats
    starts: Indices
    columns: Indices
    round: Mask  # (nodes,) whether the motion turns its faces into themselves; or empty
    errors: Floats  # (n, 4): a shift, then a growth


def corners_of(product: Product, drawn: DrawnPart | None) -> Corners:
    mesh = product.mesh
    tree = product.tree()
    faces = mesh.triangles["face"]
    vertices = np.ascontiguousarray(mesh.corner_vertices, np.intp)
    normals = mesh.normals[mesh.corners] * mesh.outward[faces, None, None]
    keys = (vertices * len(mesh.outward) + faces[:, None]).ravel()  # one for each face at each vertex
    keys, firsts = np.unique(keys, return_index=True)
    at, face = np.divmod(keys, len(mesh.outward))
    rank = np.arange(len(at)) - np.searchsorted(at, at)
    kept = rank < _MOST_FACES
    meeting = np.full((at.max() + 1, _MOST_FACES), -1)
    meeting_normals = np.zeros((*meeting.shape, 3))
    meeting[at[kept], rank[kept]] = face[kept]
    meeting_normals[at[kept], rank[kept]] = normals.reshape(-1, 3)[firsts[kept]]

    in_order = faces[tree.order]
    starts, ends = tree.runs[:, :2].T
    changes = np.concatenate([[0], np.cumsum(in_order[1:] != in_order[:-1])])
    node_faces = np.concatenate([faces, np.where(changes[starts] == changes[ends - 1], in_order[starts], -1)])
    leaning = np.bincount(faces, np.abs(normals[:, :, 2]).max(axis=1) > 1e-6) > 0
    others = np.concatenate([[0], np.cumsum(leaning[in_order])])
    walls = np.concatenate([~leaning[faces], others[starts] == others[ends]])
    levels = np.ascontiguousarray(
        ranges_of(product, 0.0, Datum.of(np.zeros(3), np.array([0.0, 0.0, 1.0])))[:, :2]
    )
    return Corners(
        node_faces, walls, levels, vertices, meeting, meeting_normals, _drawn_faces(product, drawn)
    )


def _drawn_faces(product: Product, drawn: DrawnPart | None) -> Indices:
    """The two readings of a solid number its faces alike, unless one leaves out a sliver."""
    boxes = product.mesh.face_boxes
    if drawn is None or len(drawn.faces) == 1:
        return np.zeros(len(boxes), np.intp)
    theirs = np.array([(face.points.min(axis=0), face.points.max(axis=0)) for face in drawn.body.faces])
    unlike = np.abs(boxes[:, None] - theirs).sum(axis=(2, 3))
    if (
        len(boxes) == len(theirs)
        and (np.diag(unlike) < 2 * np.ptp(boxes, axis=1).max(axis=1) * 0.2 + 0.1).all()
    ):
        return np.arange(len(boxes))
    return np.asarray(unlike.argmin(axis=1))


@large
def add_face_error(side: Side, piece: Piece, direction: Vector, sums: Floats) -> int:
    """Add to `sums` how far a piece of one face may stand out along a direction, in its part's frame.

    At an edge, the direction is shared among the normals of the faces that meet there.
    Returns a number that is the same whenever the same faces are used.
    """
    tree = side.tree
    face = side.faces[piece.node]
    triangle = piece.node
    corner = 0
    highest = -np.inf
    start, end = piece.node, piece.node + 1
    if piece.is_box:
        start, end = (
            tree.runs[piece.node - len(tree.triangles), 0],
            tree.runs[piece.node - len(tree.triangles), 1],
        )
    for place in range(start, end, (end - start) // _SEARCHED + 1):
        each = tree.order[place] if piece.is_box else piece.node
        for index in range(3):
            if dot(row(tree.triangles[each].points, index), direction) > highest + 1e-9:
                triangle = each
                corner = index
                highest = dot(row(tree.triangles[each].points, index), direction)
    uv = tree.triangles[triangle].uv if piece.is_box else piece.uv
    own = surface_at(tree.surfaces, tree.surfaces.faces[face], uv[corner, 0], uv[corner, 1])[1]
    own = times(own, side.outward[face])
    vertex = side.vertices[triangle, corner]
    rest = along(direction, own, -dot(direction, own))
    second, second_normal, second_off = _neighbour(side, vertex, face, own, ZERO, rest)
    second_unit = times(second_off, 1 / (length(second_off) + 1e-30))
    rest = along(rest, second_unit, -dot(rest, second_unit))
    third, third_normal, third_off = _neighbour(side, vertex, face, own, second_unit, rest)
    left = direction
    for each, normal, off in ((third, third_normal, third_off), (second, second_normal, second_off)):
        if each >= 0:
            share = dot(left, off) / dot(off, off)
            _add(side, each, times(normal, share), share, sums)
            left = sub(left, times(normal, share))
    _add(side, face, left, dot(left, own), sums)
    return face + len(side.outward) * (second + 1)


@large
def _neighbour(
    side: Side, vertex: int, face: int, own: Vector, taken: Vector, rest: Vector
) -> tuple[int, Vector, Vector]:
    """The face at a vertex that looks most along `rest`: its number, its normal, and what is new in that."""
    best = -1
    best_normal = ZERO
    best_off = ZERO
    most = 1e-6
    for index in range(_MOST_FACES):
        normal = row(side.normals[vertex], index)
        off = along(along(normal, own, -dot(normal, own)), taken, -dot(normal, taken))
        if (
            side.meeting[vertex, index] not in (-1, face)
            and length(off) > _SHARP
            and dot(off, rest) > most * length(off)
        ):
            best = side.meeting[vertex, index]
            best_normal = normal
            best_off = off
            most = dot(off, rest) / length(off)
    return best, best_normal, best_off


@inner
def _add(side: Side, face: int, direction: Vector, share: float, sums: Floats) -> None:
    for index in range(side.starts[face], side.starts[face + 1]):
        sums[side.columns[index]] += dot(row(side.errors, index), direction) + share * side.errors[index, 3]
