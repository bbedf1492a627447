"""Which points and lines a mesh hides. Coordinates are a view's: right, up and toward the eye."""

import math

import numpy as np

from geomgen.clearance.compiled import compiled, inner
from geomgen.dimensioning.body import Flags, Indices
from geomgen.kinematics.motion import Floats

_MOST_CELLS = 255  # along each side of the grid that points are sorted into
_SAMPLES = 350  # tests along a line as long as the view
_REFINEMENT = 48  # further tests between two that disagree
_INSET = 0.002  # of a step: a line is tested just inside its ends, which other lines share
_LEVEL = 2e-5  # of the view: a point no farther than this behind a facet lies on it
_SLIVER = 1e-7  # of the view: a facet smaller than the square of this hides nothing
_ON_SIDE = 1e-7  # of a facet: a point this far outside it is still covered


def _runs(counts: Indices) -> tuple[Indices, Indices]:
    """For runs of the given lengths laid end to end: each item's run, and its place in that run."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - (np.cumsum(counts) - counts)[run]


@inner
def _cell(place: float, cells: int) -> int:
    return min(max(int(place), 0), cells - 1)


@inner
def _span(facet: Floats, bottom: float, top: float) -> tuple[float, float]:
    """The least and the greatest x of a facet (3, 3) between two levels of y."""
    left, right = math.inf, -math.inf
    for corner in range(3):
        x0, y0 = facet[corner, 0], facet[corner, 1]
        x1, y1 = facet[corner - 1, 0], facet[corner - 1, 1]
        low, high = max(min(y0, y1), bottom), min(max(y0, y1), top)
        if low <= high and y0 != y1:
            slope = (x1 - x0) / (y1 - y0)
            first, second = x0 + slope * (low - y0), x0 + slope * (high - y0)
            left, right = min(left, first, second), max(right, first, second)
    return left, right


@compiled
def _hide(facets: Floats, size: float, cells: int, starts: Indices, points: Floats, hidden: Flags) -> None:
    """Mark the points (n, 3) that lie behind a facet. Both lie in a square from (0, 0) to (size, size).

    The points are sorted into a grid of cells, row after row. `starts` has the first point of each cell.
    """
    pitch = size / cells
    margin = _ON_SIDE * size
    for number in range(len(facets)):
        facet = facets[number]
        x, y, z = facet[0, 0], facet[0, 1], facet[0, 2]
        ax, ay, az = facet[1, 0] - x, facet[1, 1] - y, facet[1, 2] - z
        bx, by, bz = facet[2, 0] - x, facet[2, 1] - y, facet[2, 2] - z
        area = ax * by - ay * bx
        if area <= (_SLIVER * size) ** 2:
            continue
        z -= _LEVEL * size
        nearest = z + max(0.0, az, bz)
        first_row = _cell((y + min(0.0, ay, by) - margin) / pitch, cells)
        last_row = _cell((y + max(0.0, ay, by) + margin) / pitch, cells)
        for row in range(first_row, last_row + 1):
            left, right = _span(facet, row * pitch - margin, (row + 1) * pitch + margin)
            if left > right:
                continue
            first = row * cells + _cell((left - margin) / pitch, cells)
            last = row * cells + _cell((right + margin) / pitch, cells)
            for point in range(starts[first], starts[last + 1]):
                if hidden[point] or points[point, 2] >= nearest:
                    continue
                dx, dy = points[point, 0] - x, points[point, 1] - y
                u, v = (dx * by - dy * bx) / area, (dy * ax - dx * ay) / area  # its shares of the two sides
                if u > -_ON_SIDE and v > -_ON_SIDE and u + v < 1 + _ON_SIDE:
                    hidden[point] = z + u * az + v * bz > points[point, 2]


class Screen:
    """The facets (n, 3, 3) that face the eye. A point behind one is hidden."""

    def __init__(self, facets: Floats) -> None:
        x, y = facets[:, :, 0], facets[:, :, 1]
        self.size = float(max(np.ptp(x), np.ptp(y)))
        self._origin = np.array([x.min(), y.min(), 0.0])
        self._facets = np.ascontiguousarray(facets - self._origin)

    def hides(self, points: Floats) -> Flags:
        """Whether each point (n, 3) is hidden."""
        points = points - self._origin
        cells = min(math.isqrt(len(points)) + 1, _MOST_CELLS)
        column, row = np.clip(points[:, :2] * (cells / self.size), 0, cells - 1).astype(np.uint16).T
        cell = row * cells + column
        order = np.argsort(cell, kind="stable")
        starts = np.concatenate([[0], np.cumsum(np.bincount(cell, minlength=cells**2))])
        in_order = np.zeros(len(points), dtype=bool)
        _hide(self._facets, self.size, cells, starts, points.take(order, axis=0), in_order)
        hidden = np.empty_like(in_order)
        hidden[order] = in_order
        return hidden

    def split(self, lines: Floats) -> tuple[Indices, Floats, Flags]:
        """Cut lines (n, 2, 3) where they pass out of sight.

        Returns each piece's line (k,), its range on that line from 0 to 1 (k, 2), and whether it is hidden.
        """
        start = lines[:, 0]
        reach = lines[:, 1] - lines[:, 0]
        steps = (np.hypot(reach[:, 0], reach[:, 1]) * _SAMPLES / self.size).astype(np.intp) + 1
        line, place = _runs(steps + 1)
        at = np.clip(place, _INSET, steps[line] - _INSET) / steps[line]
        hidden = self.hides(start[line] + at[:, None] * reach[line])
        change = np.flatnonzero((hidden[1:] != hidden[:-1]) & (place[1:] > 0))
        gap = at[change + 1] - at[change]
        fine = at[change, None] + gap[:, None] * (np.arange(_REFINEMENT) + 0.5) / _REFINEMENT
        probes = start[line[change], None] + fine[:, :, None] * reach[line[change], None]
        unchanged = self.hides(probes.reshape(-1, 3)).reshape(fine.shape) == hidden[change, None]
        begins = np.where(place == 0, 0.0, np.nan)
        begins[change + 1] = at[change] + gap * unchanged.mean(axis=1)
        piece = np.flatnonzero(~np.isnan(begins))
        ends = np.where(np.roll(place[piece], -1) == 0, 1.0, np.roll(begins[piece], -1))
        return line[piece], np.stack([begins[piece], ends], axis=1), hidden[piece]
