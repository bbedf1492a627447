"""Short rays through a body's mesh, which find thin walls, narrow slots and a part's way out.

trimesh's rays would need one more library for their search tree, and have no limit to their length.
"""

import numpy as np

from geomgen.clearance.compiled import compiled
from geomgen.clearance.vectors import along, cross, dot, row, sub, times
from geomgen.dimensioning.body import SAME, Body, Indices
from geomgen.kinematics.motion import Floats

_GRAZING = 1e-6  # the cosine between a ray and a facet's normal, at least
_ON_SIDE = 1e-9  # mm²: a ray through a facet's very side meets it


def cast(
    body: Body, starts: Floats, directions: Floats, reach: float, sense: int = 1
) -> tuple[Floats, Indices]:
    """How far rays (n, 3) run in metal before they leave it, and by which facet. Infinite past `reach`.

    With a `sense` of −1 they run in air, until they enter metal.
    """
    runs = np.full(len(starts), float(reach))
    facets = np.zeros(len(starts), dtype=np.intp)
    ends = np.concatenate([starts, starts + reach * directions])
    low, high = ends.min(axis=0, initial=np.inf) - SAME, ends.max(axis=0, initial=-np.inf) + SAME
    _cast(body.corners, body.normals, float(sense), np.array([low, high]), starts, directions, runs, facets)
    return np.where(runs < reach, runs, np.inf), facets


@compiled
def _cast(
    corners: Floats,
    normals: Floats,
    sense: float,
    box: Floats,
    starts: Floats,
    directions: Floats,
    runs: Floats,
    facets: Indices,
) -> None:
    """Shorten each ray's run to the first facet that it passes through from behind. `box` holds the rays."""
    for facet in range(len(corners)):
        a, b, c = row(corners[facet], 0), row(corners[facet], 1), row(corners[facet], 2)
        is_outside = False
        for axis in range(3):
            is_outside |= max(a[axis], b[axis], c[axis]) < box[0, axis]
            is_outside |= min(a[axis], b[axis], c[axis]) > box[1, axis]
        if is_outside:
            continue
        outward = row(normals, facet)
        normal = times(outward, sense)
        for ray in range(len(starts)):
            start, direction = row(starts, ray), row(directions, ray)
            behind = dot(sub(a, start), normal)
            if behind <= 0 or behind >= runs[ray]:
                continue
            cosine = dot(direction, normal)
            run = behind / cosine
            if cosine > _GRAZING and SAME < run < runs[ray]:
                point = along(start, direction, run)
                to_a, to_b, to_c = sub(a, point), sub(b, point), sub(c, point)
                # Twice the areas of the three triangles round the point. Inside, none is negative.
                first = dot(cross(to_a, to_b), outward)
                second = dot(cross(to_b, to_c), outward)
                third = dot(cross(to_c, to_a), outward)
                if min(first, second, third) > -_ON_SIDE:
                    runs[ray], facets[ray] = run, facet
