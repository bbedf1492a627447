"""Points against one part's exact faces: how far they are from them, and whether they are inside."""

import math
from typing import NamedTuple

import numpy as np

from geomgen.clearance.compiled import compiled, inner
from geomgen.clearance.mesh.curved import PIECE, Piece
from geomgen.clearance.mesh.tables import Mask, Records
from geomgen.clearance.tree import Tree, divide, load
from geomgen.clearance.vectors import (
    add,
    blend,
    cross,
    dot,
    length,
    nearest_on_triangle,
    row,
    set_row,
    sub,
)
from geomgen.kinematics.motion import Floats, Vector

QUICK = 100
THOROUGH = 30_000

_DEPTH = 256
_FINEST = 1e-5  # mm of sag, below which a triangle is not cut
_SHARE = 0.004  # of a distance, within which it is found
_WIDEST_SHARE = 0.03


class Nearest(NamedTuple):
    """For each point, the nearest point that was found on the part's faces."""

    feet: Floats
    depths: Floats  # the distance, negative outside. The sign is a good guess: `contains` settles it.
    at_least: Floats  # the distance is proven to lie between these two
    at_most: Floats


def nearest(tree: Tree, points: Floats, within: float = _FINEST, effort: int = QUICK) -> Nearest:
    """Distances are found `within` some mm, and a small share of themselves.

    Where many pieces are about equally near, a point settles for a wider share after `effort` of them.
    """
    points = np.ascontiguousarray(points)
    found = Nearest(np.zeros_like(points), *np.zeros((3, len(points))))
    room = np.empty(_DEPTH, PIECE), np.empty(_DEPTH)
    _find_nearest(tree, points, *room, max(float(within), _FINEST), effort, found)
    return found


def contains(tree: Tree, outward: Floats, points: Floats) -> Mask:
    """By the winding number of the part's solids, which unlike a ray has no unlucky direction."""
    angles = np.zeros((len(points), max(int(tree.surfaces.faces["solid"].max()) + 1, 1)))
    _add_solid_angles(tree, outward, np.ascontiguousarray(points), np.empty(_DEPTH, PIECE), angles)
    return np.asarray((np.abs(angles) > 2 * np.pi).any(axis=1))


@inner
def _from_box(box: Piece, point: Vector) -> float:
    offset = sub(point, row(box.points, 3))
    squared = 0.0
    for index in range(3):
        half = length(row(box.points, index))
        squared += max(abs(dot(offset, row(box.points, index))) / half - half, 0.0) ** 2
    return math.sqrt(squared)


@inner
def _to_triangle(piece: Piece, point: Vector) -> tuple[Vector, Vector]:
    """From a point to the nearest point of the flat triangle, and the corners' weights in that."""
    return nearest_on_triangle(
        sub(row(piece.points, 0), point), sub(row(piece.points, 1), point), sub(row(piece.points, 2), point)
    )


@inner
def _lower_bound(piece: Piece, point: Vector) -> float:
    return _from_box(piece, point) if piece.is_box else length(_to_triangle(piece, point)[0]) - piece.error


@compiled
def _find_nearest(
    tree: Tree, points: Floats, pieces: Records, bounds: Floats, within: float, effort: int, found: Nearest
) -> None:
    for index in range(len(points)):
        point = row(points, index)
        best = lower = math.inf
        load(tree, tree.root, pieces, 0)
        bounds[0] = 0.0
        top = divided = 0
        while top >= 0:
            piece = pieces[top]
            share = min(_SHARE * (1 + divided / effort), _WIDEST_SHARE)
            settled = bounds[top] >= best * (1 - share) - 2 * within
            if not (settled or piece.is_box):
                offset = _to_triangle(piece, point)[0]
                distance = length(offset)
                settled = piece.sag <= within + distance * share / 2
                if settled and distance < best:
                    best = distance
                    foot = add(point, offset)
                    set_row(found.feet, index, foot)
                    found.depths[index] = distance if _is_behind(tree, piece, foot, offset) else -distance
                    found.at_most[index] = distance + piece.error
            if settled or top > _DEPTH - 4:
                lower = min(lower, bounds[top])
                top -= 1
                continue
            pieces[top + 2] = piece
            divide(tree, pieces, top + 2, top, top + 1)
            divided += 1
            first, second = _lower_bound(pieces[top], point), _lower_bound(pieces[top + 1], point)
            if first < second:  # the nearer one goes on top
                pieces[top + 2] = pieces[top]
                pieces[top] = pieces[top + 1]
                pieces[top + 1] = pieces[top + 2]
            bounds[top] = max(first, second)
            bounds[top + 1] = min(first, second)
            top += 1
        found.at_least[index] = max(lower, 0.0)


@inner
def _is_behind(tree: Tree, piece: Piece, foot: Vector, offset: Vector) -> bool:
    """Whether a point is on the side to which its nearest point would move if the part were shrunk."""
    whole = tree.triangles[piece.node]
    if tree.surfaces.faces[whole.face].solid < 0:
        return False
    weights = _to_triangle(whole, foot)[1]
    return dot(blend(row(whole.shift, 0), row(whole.shift, 1), row(whole.shift, 2), weights), offset) < 0


@inner
def _solid_angle(a: Vector, b: Vector, c: Vector, point: Vector) -> float:
    """Of a triangle, by the formula of Van Oosterom and Strackee."""
    a, b, c = sub(a, point), sub(b, point), sub(c, point)
    to_a, to_b, to_c = length(a), length(b), length(c)
    below = to_a * to_b * to_c + dot(a, b) * to_c + dot(b, c) * to_a + dot(c, a) * to_b
    return 2 * math.atan2(dot(a, cross(b, c)), below)


@inner
def _is_outside_error(piece: Piece, point: Vector) -> bool:
    """Most points are plainly off the triangle's plane, which is quick to see."""
    a = row(piece.points, 0)
    normal = cross(sub(row(piece.points, 1), a), sub(row(piece.points, 2), a))
    is_off_plane = dot(sub(point, a), normal) ** 2 > piece.error**2 * dot(normal, normal)
    return is_off_plane or _lower_bound(piece, point) > 0


@compiled
def _add_solid_angles(tree: Tree, outward: Floats, points: Floats, pieces: Records, angles: Floats) -> None:
    """A triangle is cut until the point is outside its error, so the flat one is on the same side of it."""
    for index in range(len(points)):
        point = row(points, index)
        for triangle in range(len(tree.triangles)):
            face = tree.triangles[triangle].face
            solid = tree.surfaces.faces[face].solid
            total = 0.0
            load(tree, triangle, pieces, 0)
            top = 0 if solid >= 0 else -1
            while top >= 0:
                piece = pieces[top]
                if piece.sag <= _FINEST or top > _DEPTH - 4 or _is_outside_error(piece, point):
                    total += _solid_angle(
                        row(piece.points, 0), row(piece.points, 1), row(piece.points, 2), point
                    )
                    top -= 1
                    continue
                start, end = piece.cut_side, (piece.cut_side + 1) % 3
                side_start, side_end = row(piece.points, start), row(piece.points, end)
                pieces[top + 2] = piece
                divide(tree, pieces, top + 2, top, top + 1)
                # The cut opens a crack between the old side and the new corner. This triangle closes it.
                total += _solid_angle(side_start, side_end, row(pieces[top].points, end), point)
                top += 1
            angles[index, max(solid, 0)] += outward[face] * total
