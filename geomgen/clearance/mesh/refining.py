"""Improving a face's triangles: Delaunay flips, and on a curved face new nodes where a side is too long.

Neither changes which part of (u, v) the triangles cover, so nothing here bears on the proof but its speed.
Side k of triangle t has the number 3t + k, and starts at corner k.
"""

import math
from typing import NamedTuple

import numpy as np

from geomgen.clearance.compiled import compiled, inner
from geomgen.clearance.mesh.curved import derivatives_over, pieces_wanted
from geomgen.clearance.mesh.surfaces import FLAT, Surfaces
from geomgen.clearance.mesh.tables import Indices, Mask
from geomgen.kinematics.motion import Floats

_MOST_NODES = 400_000  # added to one part
_MOST_IN_A_FACE = 40_000
_MOST_PASSES = 40


class _Net(NamedTuple):
    corners: Indices  # the node at the start of each side
    twins: Indices  # the same side in the neighbouring triangle, or -1 on the outline
    uv: Floats
    faces: Indices  # of the nodes
    scales: Floats  # of u and v, for each face
    changed: Mask  # triangles whose sides have not been looked at
    pending: Indices  # sides that may want flipping


def refine(
    surfaces: Surfaces, boxes: Floats, uv: Floats, faces: Indices, triangles: Indices
) -> tuple[Floats, Indices, Indices]:
    """The nodes' (u, v) and faces, with the new ones last, and the new triangles."""
    room = len(triangles) + 2 * _MOST_NODES
    net = _Net(
        corners=_with_room(triangles.ravel(), 3 * room),
        twins=_with_room(_twins(triangles), 3 * room),
        uv=_with_room(uv, len(uv) + _MOST_NODES),
        faces=_with_room(faces, len(uv) + _MOST_NODES),
        scales=np.ones((len(boxes), 2)),
        changed=_with_room(np.ones(len(triangles), bool), room),
        pending=np.empty(3 * room, np.intp),
    )
    nodes, count = _refine(surfaces, boxes, net, len(uv), len(triangles), np.zeros(len(boxes), np.intp))
    return net.uv[:nodes].copy(), net.faces[:nodes].copy(), net.corners[: 3 * count].reshape(-1, 3).copy()


def _with_room(array: np.ndarray, size: int) -> np.ndarray:
    larger = np.empty((size, *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


def _twins(triangles: Indices) -> Indices:
    starts = triangles.ravel()
    ends = triangles[:, [1, 2, 0]].ravel()
    keys = np.minimum(starts, ends).astype(np.int64) * 2**32 + np.maximum(starts, ends)
    order = np.argsort(keys)
    same = np.concatenate([[False], keys[order[1:]] == keys[order[:-1]], [False]])
    just_two = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    first, second = order[just_two], order[just_two + 1]
    opposed = starts[first] == ends[second]
    twins = np.full(len(keys), -1, np.intp)
    twins[first[opposed]] = second[opposed]
    twins[second[opposed]] = first[opposed]
    return twins


@compiled
def _refine(
    surfaces: Surfaces, boxes: Floats, net: _Net, nodes: int, triangles: int, added: Indices
) -> tuple[int, int]:
    _choose_scales(surfaces, boxes, net.scales)
    for side in range(3 * triangles):
        net.pending[side] = side
    _flip_all(net, 3 * triangles)
    for _ in range(_MOST_PASSES):
        before = nodes
        for triangle in range(triangles):
            face = net.faces[net.corners[3 * triangle]]
            if not net.changed[triangle] or added[face] >= _MOST_IN_A_FACE or nodes == len(net.uv):
                continue
            net.changed[triangle] = False
            if surfaces.faces[face].kind == FLAT:
                continue
            longest = -1
            most = 1.0
            for side in range(3 * triangle, 3 * triangle + 3):
                if net.twins[side] >= 0:
                    a, b = net.corners[side], net.corners[_next(side)]
                    ends = net.uv[a, 0], net.uv[a, 1], net.uv[b, 0], net.uv[b, 1]
                    wanted = pieces_wanted(surfaces, surfaces.faces[face], *ends)
                    if wanted > most:
                        longest = side
                        most = wanted
            if longest >= 0:
                _split(net, longest, nodes, triangles)
                nodes += 1
                triangles += 2
                added[face] += 1
        if nodes == before:
            break
    return nodes, triangles


@inner
def _choose_scales(surfaces: Surfaces, boxes: Floats, scales: Floats) -> None:
    """Sides of one scaled length have about one error, so triangles grow long where a face is straight."""
    for face in range(len(boxes)):
        box = boxes[face, 0, 0], boxes[face, 1, 0], boxes[face, 0, 1], boxes[face, 1, 1]
        span_u, span_v = box[1] - box[0], box[3] - box[2]
        if span_u > 0 and span_v > 0:
            uu, uv, vv = derivatives_over(surfaces, surfaces.faces[face], box)[2:]
            from_u = (uu * span_u + uv * span_v) * span_u
            from_v = (vv * span_v + uv * span_u) * span_v
            least = 1e-4 * max(from_u, from_v) + 1e-12
            scales[face, 0] = math.sqrt(from_u + least) / span_u
            scales[face, 1] = math.sqrt(from_v + least) / span_v


@inner
def _next(side: int) -> int:
    return side - 2 if side % 3 == 2 else side + 1


@inner
def _join(net: _Net, side: int, twin: int) -> None:
    net.twins[side] = twin
    if twin >= 0:
        net.twins[twin] = side


@inner
def _from(net: _Net, origin: int, node: int) -> tuple[float, float]:
    face = net.faces[origin]
    u, v = net.uv[node, 0] - net.uv[origin, 0], net.uv[node, 1] - net.uv[origin, 1]
    return u * net.scales[face, 0], v * net.scales[face, 1]


@inner
def _wants_flip(net: _Net, a: int, b: int, c: int, d: int) -> bool:
    """Whether d is in the circle through a, b and c, and the side ab can become cd without a fold."""
    (ax, ay), (bx, by), (cx, cy) = _from(net, d, a), _from(net, d, b), _from(net, d, c)
    to_a = ax * ax + ay * ay
    to_b = bx * bx + by * by
    to_c = cx * cx + cy * cy
    with_a, with_b = cx * ay - cy * ax, bx * cy - by * cx  # twice the areas of the new triangles
    if min(with_a, with_b) <= 1e-12 * to_c:
        return False
    pull = to_a * with_b + to_b * with_a
    return pull + to_c * (ax * by - ay * bx) > 1e-9 * pull


@inner
def _flip_all(net: _Net, waiting: int) -> None:
    """Flip the first `waiting` sides of `pending` where they want it, and then the sides round each flip."""
    for _ in range(1000 * (waiting + 100)):
        if waiting == 0:
            break
        waiting -= 1
        ab = net.pending[waiting]
        ba = net.twins[ab]
        if ba < 0:
            continue
        bc, ad = _next(ab), _next(ba)
        ca, db = _next(bc), _next(ad)
        a, b, c, d = net.corners[ab], net.corners[bc], net.corners[ca], net.corners[db]
        if not _wants_flip(net, a, b, c, d):
            continue
        beyond_ca, beyond_db = net.twins[ca], net.twins[db]
        net.corners[ab] = d
        net.corners[ba] = c
        _join(net, ab, beyond_db)
        _join(net, ba, beyond_ca)
        _join(net, ca, db)
        net.changed[ab // 3] = net.changed[ba // 3] = True
        for side in (ab, bc, ba, ad):
            if waiting < len(net.pending):
                net.pending[waiting] = side
                waiting += 1


@inner
def _split(net: _Net, ab: int, node: int, triangles: int) -> None:
    """Put a node at the middle of a side. Each of its triangles keeps one half, and a new one the other."""
    ba = net.twins[ab]
    a, b = net.corners[ab], net.corners[ba]
    net.uv[node, 0] = (net.uv[a, 0] + net.uv[b, 0]) / 2
    net.uv[node, 1] = (net.uv[a, 1] + net.uv[b, 1]) / 2
    net.faces[node] = net.faces[a]
    for index, side in enumerate((ab, ba)):
        new = 3 * (triangles + index)
        onward = _next(side)
        net.corners[new] = node
        net.corners[new + 1] = net.corners[onward]
        net.corners[new + 2] = net.corners[_next(onward)]
        net.corners[onward] = node
        _join(net, new + 1, net.twins[onward])
        _join(net, new + 2, onward)
        net.changed[side // 3] = net.changed[new // 3] = True
        net.pending[2 * index] = new + 1
        net.pending[2 * index + 1] = _next(onward)
    _join(net, ab, 3 * (triangles + 1))
    _join(net, ba, 3 * triangles)
    _flip_all(net, 4)
