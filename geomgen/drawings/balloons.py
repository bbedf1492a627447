"""Item numbers in circles, each on a leader to a spot where its part can be seen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely

from geomgen.dimensioning.body import unit
from geomgen.drawings.canvas import Canvas, Draft
from geomgen.drawings.projection import View
from geomgen.drawings.sheet import Arc, Text, dot, line
from geomgen.kinematics.motion import Floats

RADIUS = 4.2
_STANDOFF = 13.0  # from the view to the ring of balloons
_PITCH = 2 * RADIUS + 2.5
_PROBES = 24  # facets tried on each instance
_BLENDS = np.array([(1, 1, 1), (4, 1, 1), (1, 4, 1), (1, 1, 4)]) / np.array([[3], [6], [6], [6]])


@dataclass(frozen=True, eq=False)
class Sighting:
    """Points (n, 2) at which a part shows in a view, and roughly how much of its area does."""

    points: Floats
    area: float


def sightings(view: View, numbers: Sequence[int]) -> dict[int, Sighting]:
    """For each item that shows, its best seen instance. `numbers` has the item of each body."""
    probes = []
    weights = []
    for facets in view.facets:
        sides = facets[:, 1:, :2] - facets[:, :1, :2]
        areas = np.cumsum(np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]))
        picks = np.searchsorted(areas, (np.arange(_PROBES) + 0.5) / _PROBES * areas[-1])
        probes.append((_BLENDS @ facets[picks]).reshape(-1, 3))
        weights.append(areas[-1] / 2)
    seen = ~view.screen.hides(np.concatenate(probes)).reshape(len(probes), -1)
    found: dict[int, Sighting] = {}
    for number, points, shown, weight in zip(numbers, probes, seen, weights, strict=True):
        area = weight * shown.mean()
        if shown.mean() > 0.03 and (number not in found or area > 1.001 * found[number].area):
            found[number] = Sighting(points[shown, :2], area)
    return found


def clearest(view: View, sighting: Sighting) -> Floats:
    """The point of a sighting that is farthest from any line, so that a dot there is on one part only."""
    points = sighting.points[:: len(sighting.points) // 16 + 1]
    _, room = view.line_tree.query_nearest(shapely.points(points), return_distance=True, all_matches=False)
    return points[room.argmax()]


def add_ring(canvas: Canvas, spots: Mapping[int, Floats]) -> None:
    """Balloons all round a view that has no dimensions. The shortest leaders in sum never cross."""
    hull = shapely.convex_hull(shapely.multipoints(canvas.points))
    standoff = _STANDOFF
    while (ring := hull.buffer(standoff).exterior).length < 1.3 * _PITCH * len(spots):
        standoff += 3
    places = np.linspace(0, ring.length, int(ring.length / _PITCH), endpoint=False)
    slots = shapely.get_coordinates(shapely.line_interpolate_point(ring, places))
    distance = np.zeros((len(slots), len(slots)))  # rows past the last spot stand for the empty slots
    distance[: len(spots)] = np.linalg.norm(np.array(list(spots.values()))[:, None] - slots, axis=2)
    taken = _assignment(distance.tolist())
    for (number, spot), slot in zip(spots.items(), taken, strict=False):
        canvas.add(_balloon(number, spot, slots[slot]))


def _assignment(cost: Sequence[Sequence[float]]) -> list[int]:
    """A column for each row, such that no exchange between two rows lowers the total."""
    taken = list(range(len(cost)))
    improved = True
    while improved:
        improved = False
        for a, b in combinations(range(len(cost)), 2):
            if cost[a][taken[b]] + cost[b][taken[a]] < cost[a][taken[a]] + cost[b][taken[b]] - 1e-9:
                taken[a], taken[b], improved = taken[b], taken[a], True
    return taken


def _balloon(number: int, spot: Floats, centre: Floats) -> Draft:
    leader = line(spot, centre + RADIUS * unit(spot - centre))
    circle = Arc(centre, RADIUS)
    label = Text(str(number), centre)
    return Draft([leader, dot(spot), circle, label], label, [leader.points, circle.points])
