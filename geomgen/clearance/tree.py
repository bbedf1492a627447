"""A tree of oriented boxes over a part's curved triangles. Each box holds its triangles and their errors.

With n triangles, nodes 0 to n − 1 are the triangles themselves and the rest are boxes. A box's number is
lower than those of the boxes in it.
"""

import math
from typing import NamedTuple

import numpy as np

from geomgen.clearance.compiled import compiled, inner
from geomgen.clearance.mesh.curved import Piece, cut
from geomgen.clearance.mesh.mesh import Mesh
from geomgen.clearance.mesh.surfaces import Surfaces
from geomgen.clearance.mesh.tables import Indices, Records
from geomgen.clearance.vectors import (
    ZERO,
    add,
    along,
    blend,
    cross,
    dot,
    length,
    row,
    set_row,
    sub,
    times,
    unit,
)
from geomgen.kinematics.motion import Floats, Vector

_LEAST_HALF = 1e-12  # so that a flat box keeps its normal
_DEEPEST = 100  # levels, below which a run of triangles is simply halved


class Tree(NamedTuple):
    surfaces: Surfaces
    triangles: Records
    order: Indices  # the triangles, so that each box holds a run of them
    runs: Indices  # (boxes, 3): where each box's run starts and ends, and its level
    children: Indices  # (boxes, 2)
    boxes: Floats  # (boxes, 4, 3): three half axes, then the centre
    root: int
    shrink: float  # how far every face is moved inward, mm


def tree_of(mesh: Mesh) -> Tree:
    count = len(mesh.triangles)
    runs, children = np.zeros((count - 1, 3), np.intp), np.zeros((count - 1, 2), np.intp)
    boxes = np.zeros((count - 1, 4, 3))
    root = count if count > 1 else 0
    tree = Tree(mesh.surfaces, mesh.triangles, np.arange(count), runs, children, boxes, root, 0.0)
    corners = np.ascontiguousarray(mesh.triangles["points"][:, :3])
    faces = np.ascontiguousarray(mesh.triangles["face"])
    _grow(tree, corners, faces, mesh.face_boxes.mean(axis=1), np.empty(count))
    _fit(tree, corners, np.ascontiguousarray(mesh.triangles["error"]))
    return tree


def shrunk(tree: Tree, shrink: float) -> Tree:
    """The same tree, round the part with its faces moved inward."""
    moved = tree._replace(boxes=tree.boxes.copy(), shrink=float(shrink))
    corners = tree.triangles["points"][:, :3] + shrink * tree.triangles["shift"]
    _fit(moved, corners, np.ascontiguousarray(tree.triangles["error"]))
    return moved


@inner
def load(tree: Tree, node: int, pieces: Records, slot: int) -> None:
    """Put a node of the tree into pieces[slot]."""
    count = len(tree.triangles)
    if node < count:
        pieces[slot] = tree.triangles[node]
    piece = pieces[slot]
    piece.node = node
    piece.is_box = node >= count
    if piece.is_box:
        piece.sag = piece.error = 0.0
        for index in range(4):
            box = tree.boxes
            set_row(
                piece.points,
                index,
                (box[node - count, index, 0], box[node - count, index, 1], box[node - count, index, 2]),
            )
    else:
        for corner in range(3):
            shift = times(row(piece.shift, corner), tree.shrink)
            set_row(piece.shift, corner, shift)
            set_row(piece.points, corner, add(row(piece.points, corner), shift))


@inner
def divide(tree: Tree, pieces: Records, whole: int, first: int, second: int) -> None:
    """Two pieces that together stand for pieces[whole]: a box's children, or a triangle's halves."""
    if pieces[whole].is_box:
        box = pieces[whole].node - len(tree.triangles)
        load(tree, tree.children[box, 0], pieces, first)
        load(tree, tree.children[box, 1], pieces, second)
    else:
        cut(tree.surfaces, pieces, whole, first, second)


@inner
def centre(piece: Piece) -> Vector:
    if piece.is_box:
        return row(piece.points, 3)
    return blend(row(piece.points, 0), row(piece.points, 1), row(piece.points, 2), (1 / 3, 1 / 3, 1 / 3))


@inner
def farthest(piece: Piece, direction: Vector) -> Vector:
    """The corner of a box or a flat triangle that is farthest in a direction."""
    a, b, c = row(piece.points, 0), row(piece.points, 1), row(piece.points, 2)
    at_a, at_b, at_c = dot(a, direction), dot(b, direction), dot(c, direction)
    if piece.is_box:
        signs = math.copysign(1.0, at_a), math.copysign(1.0, at_b), math.copysign(1.0, at_c)
        return add(row(piece.points, 3), blend(a, b, c, signs))
    if at_a >= at_b and at_a >= at_c:
        return a
    return b if at_b >= at_c else c


@inner
def _corner(corners: Floats, triangle: int, corner: int) -> Vector:
    return corners[triangle, corner, 0], corners[triangle, corner, 1], corners[triangle, corner, 2]


@inner
def _reach(corners: Floats, triangle: int, axis: Vector) -> tuple[float, float]:
    a = dot(_corner(corners, triangle, 0), axis)
    b = dot(_corner(corners, triangle, 1), axis)
    c = dot(_corner(corners, triangle, 2), axis)
    return min(a, b, c), max(a, b, c)


@compiled
def _fit(tree: Tree, corners: Floats, errors: Floats) -> None:
    """Size every box along the axes that it has. Only this step matters to the proof; the rest is speed."""
    for box in range(len(tree.boxes)):
        middle = ZERO
        for index in range(3):
            axis = unit(_corner(tree.boxes, box, index))
            low, high = math.inf, -math.inf
            for place in range(tree.runs[box, 0], tree.runs[box, 1]):
                triangle = tree.order[place]
                least, most = _reach(corners, triangle, axis)
                low = min(low, least - errors[triangle])
                high = max(high, most + errors[triangle])
            middle = along(middle, axis, (low + high) / 2)
            set_row(tree.boxes[box], index, times(axis, (high - low) / 2 + _LEAST_HALF))
        set_row(tree.boxes[box], 3, middle)


@compiled
def _grow(tree: Tree, corners: Floats, faces: Indices, face_centres: Floats, keys: Floats) -> None:
    """Choose each box's axes and children. Boxes are divided between faces first, then within a face."""
    count = len(corners)
    made = 1
    if count > 1:
        tree.runs[0, 1] = count
    for box in range(count - 1):
        start, end, level = tree.runs[box, 0], tree.runs[box, 1], tree.runs[box, 2]
        axes = _axes(tree.order, start, end, corners)
        for index in range(3):
            set_row(tree.boxes[box], index, axes[index])
        several_faces = False
        for place in range(start + 1, end):
            several_faces |= faces[tree.order[place]] != faces[tree.order[start]]
        best = 0
        widest = -1.0
        threshold = 0.0
        for index in range(3):
            low, high, mean = _keys(
                tree.order, start, end, corners, faces, face_centres, several_faces, axes[index], keys
            )
            if high - low > widest:
                best = index
                widest = high - low
                threshold = mean
        _keys(tree.order, start, end, corners, faces, face_centres, several_faces, axes[best], keys)
        middle = _partition(tree.order, start, end, keys, threshold)
        if not start < middle < end or level > _DEEPEST:
            middle = (start + end) // 2
        for side, first, last in ((0, start, middle), (1, middle, end)):
            if last - first == 1:
                tree.children[box, side] = tree.order[first]
            else:
                tree.children[box, side] = count + made
                tree.runs[made, 0] = first
                tree.runs[made, 1] = last
                tree.runs[made, 2] = level + 1
                made += 1


@inner
def _keys(
    order: Indices,
    start: int,
    end: int,
    corners: Floats,
    faces: Indices,
    face_centres: Floats,
    by_face: bool,
    axis: Vector,
    keys: Floats,
) -> Vector:
    """Where each triangle of a run, or its face, stands along an axis; the least, the most and the mean."""
    low = math.inf
    high = -math.inf
    total = 0.0
    for place in range(start, end):
        triangle = order[place]
        if by_face:
            key = dot(row(face_centres, faces[triangle]), axis) + 1e-9 * faces[triangle]
        else:
            least, most = _reach(corners, triangle, axis)
            key = (least + most) / 2
        keys[triangle] = key
        low = min(low, key)
        high = max(high, key)
        total = total + key
    return low, high, total / (end - start)


@inner
def _partition(order: Indices, start: int, end: int, keys: Floats, threshold: float) -> int:
    middle = start
    for place in range(start, end):
        if keys[order[place]] < threshold:
            order[place], order[middle] = order[middle], order[place]
            middle += 1
    return middle


@inner
def _axes(order: Indices, start: int, end: int, corners: Floats) -> tuple[Vector, Vector, Vector]:
    """Axes at right angles: the way that the triangles mostly face, and the way that they mostly run."""
    facing = longest = ZERO
    for place in range(start, end):
        a, b = _corner(corners, order[place], 0), _corner(corners, order[place], 1)
        normal = cross(sub(b, a), sub(_corner(corners, order[place], 2), a))
        facing = along(facing, normal, math.copysign(1.0, dot(facing, normal)))
    facing = unit(facing) if length(facing) > 1e-100 else (0.0, 0.0, 1.0)
    for place in range(start, end):
        for corner in range(3):
            side = sub(
                _corner(corners, order[place], corner), _corner(corners, order[place], (corner + 1) % 3)
            )
            side = cross(facing, side)
            longest = along(longest, side, math.copysign(dot(side, side), dot(longest, side)))
    width = cross(facing, unit(longest))
    if length(width) < 0.5:
        width = cross(facing, (1.0, 0.0, 0.0) if abs(facing[0]) < 0.7 else (0.0, 1.0, 0.0))
    width = unit(width)
    return facing, cross(width, facing), width
