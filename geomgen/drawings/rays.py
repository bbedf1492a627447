"""Short rays through a body's mesh, which find thin walls and narrow slots."""

import numpy as np

from geomgen.clearance.compiled import compiled
from geomgen.clearance.vectors import along, cross, dot, row, sub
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
    corners = body.corners if sense > 0 else body.corners[:, ::-1].copy()
    _cast(corners, sense * body.normals, starts, directions, runs, facets)
    return np.where(runs < reach, runs, np.inf), facets


@compiled
def _cast(
    corners: Floats, normals: Floats, starts: Floats, directions: Floats, runs: Floats, facets: Indices
) -> None:
    """Shorten each ray's run to the first facet that it passes through from behind."""
    for facet in range(len(corners)):
        a, b, c = row(corners[facet], 0), row(corners[facet], 1), row(corners[facet], 2)
        normal = row(normals, facet)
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
                first = dot(cross(to_a, to_b), normal)
                second = dot(cross(to_b, to_c), normal)
                third = dot(cross(to_c, to_a), normal)
                if min(first, second, third) > -_ON_SIDE:
                    runs[ray], facets[ray] = run, facet
