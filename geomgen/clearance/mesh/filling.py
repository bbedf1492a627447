"""The first triangles of every face, on the nodes of its outline."""

from itertools import pairwise

import manifold3d
import numpy as np

from geomgen.clearance.compiled import compiled, inner
from geomgen.clearance.mesh import REPAIR, CannotMesh
from geomgen.clearance.mesh.outlines import Outlines
from geomgen.clearance.mesh.tables import Indices, Mask
from geomgen.kinematics.motion import Floats

_FLAT = 1e-9  # the sine of a corner that counts as straight


def fill(outlines: Outlines, following: Indices) -> Indices:
    """Triangles (n, 3). If their free sides are the outline, they cover all that it holds."""
    uv = outlines.nodes.uv
    starts = outlines.loop_starts
    first_loops = np.searchsorted(outlines.loop_faces, np.arange(outlines.loop_faces[-1] + 2))
    laced = np.diff(first_loops) == 1
    strips = np.empty((len(uv), 3), np.intp)
    found = [strips[: _lace_all(uv, starts[first_loops], laced, strips)]]
    for face in np.flatnonzero(~laced).tolist():
        limits = starts[first_loops[face] : first_loops[face + 1] + 1].tolist()
        start, end = limits[0], limits[-1]
        if end - start < 3:  # a face with no width
            found.append(np.array([[start, end - 1, end - 1]]))
            continue
        size = np.ptp(uv[start:end], axis=0) + 1e-300
        loops = [(uv[first:last] - uv[start]) / size for first, last in pairwise(limits)]
        found.append(manifold3d.triangulate(loops, -1, False).astype(np.intp) + start)
    corners = np.concatenate(found)
    # Every side must be undone by a side that runs the other way, once the outline is taken backward.
    begins = np.concatenate([corners.ravel(), following]).astype(np.int64)
    ends = np.concatenate([corners[:, [1, 2, 0]].ravel(), np.arange(len(following))]).astype(np.int64)
    if not np.array_equal(np.sort(begins * 2**32 + ends), np.sort(ends * 2**32 + begins)):
        raise CannotMesh(f"it has a face whose outline cannot be filled. {REPAIR}")
    return corners


@compiled
def _lace_all(uv: Floats, starts: Indices, laced: Mask, corners: Indices) -> int:
    """Lace the faces that are marked, and unmark those that cannot be. Returns the number of triangles."""
    count = 0
    for face in range(len(laced)):
        start, end = starts[face], starts[face + 1]
        wanted = laced[face] and end - start >= 3
        laced[face] = False
        for axis in range(2 if wanted else 0):
            laced[face] = laced[face] or _lace(uv, start, end, axis, corners, count)
        if laced[face]:
            count += end - start - 2
    return count


@inner
def _lace(uv: Floats, start: int, end: int, axis: int, corners: Indices, first: int) -> bool:
    """Join the two sides of one loop like a shoelace, going along u or v. This suits a bore or a disc.

    It fails if a triangle would be flat or turned over.
    """
    ahead = start
    count = end - start
    for node in range(start, end):
        if uv[node, axis] < uv[ahead, axis]:
            ahead = node
    before, after = start + (ahead - start - 1) % count, start + (ahead - start + 1) % count
    behind = before
    if uv[after, axis] < uv[before, axis]:
        behind, ahead = ahead, after
    for triangle in range(first, first + count - 2):
        onward, back = start + (ahead - start + 1) % count, start + (behind - start - 1) % count
        third = onward if uv[onward, axis] <= uv[back, axis] else back
        side_u, side_v = uv[ahead, 0] - uv[behind, 0], uv[ahead, 1] - uv[behind, 1]
        next_u, next_v = uv[third, 0] - uv[ahead, 0], uv[third, 1] - uv[ahead, 1]
        sides = (abs(side_u) + abs(side_v)) * (abs(next_u) + abs(next_v))
        if not side_u * next_v - side_v * next_u > _FLAT * sides:
            return False
        corners[triangle, 0] = behind
        corners[triangle, 1] = ahead
        corners[triangle, 2] = third
        if third == onward:
            ahead = onward
        else:
            behind = back
    return True
