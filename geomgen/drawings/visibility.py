"""Which points and lines a mesh hides. Coordinates are a view's: right, up and toward the eye."""

import numpy as np

from geomgen.dimensioning.body import Flags, Indices
from geomgen.kinematics.motion import Floats

_ROWS = 160  # strips that the facets are sorted into
_SAMPLES = 350  # tests along a line as long as the view
_REFINEMENT = 48  # further tests between two that disagree
_INSET = 0.002  # of a step: a line is tested just inside its ends, which other lines share
_LEVEL = 2e-5  # of the view: a point no farther than this behind a facet lies on it
_PAIRS = 40_000  # point-facet pairs tested at once
_FIRST_STRIPS = 1000  # tested before the hidden points are first put aside
_NARROW = 1 / _ROWS  # a facet no wider than this is filed by its box


def runs(counts: Indices) -> tuple[Indices, Indices]:
    """For runs of the given lengths laid end to end: each item's run, and its place in that run."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - (np.cumsum(counts) - counts)[run]


def _span(facets: Floats, row: Indices) -> tuple[Floats, Floats]:
    """The least and greatest x of each facet (n, 3, 2) between y = row and y = row + 1."""
    left, right = np.full(len(row), np.inf), np.full(len(row), -np.inf)
    for corner in range(3):
        (x0, y0), (x1, y1) = facets[:, corner].T, facets[:, corner - 1].T
        crosses = (np.maximum(y0, y1) >= row) & (np.minimum(y0, y1) <= row + 1)
        rise = np.where(np.abs(y1 - y0) < 1e-12, 1e-12, y1 - y0)
        for level in (row, row + 1):
            x = x0 + (x1 - x0) * np.clip((level - y0) / rise, 0, 1)
            left = np.where(crosses, np.minimum(left, x), left)
            right = np.where(crosses, np.maximum(right, x), right)
    return left, right


class Screen:
    """The facets (n, 3, 3) that face the eye. A point behind one is hidden."""

    def __init__(self, facets: Floats) -> None:
        x, y = facets[:, :, 0], facets[:, :, 1]
        self.low = np.array([x.min(), y.min()])
        self.size = float(max(np.ptp(x), np.ptp(y)))
        self.bias = _LEVEL * self.size
        sides = facets[:, 1:] - facets[:, :1]
        area = sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]
        facing = area > (1e-7 * self.size) ** 2
        facets, sides, area = facets[facing], sides[facing], area[facing]
        (ax, ay, az), (bx, by, bz) = sides[:, 0].T, sides[:, 1].T
        self._terms = np.stack([*facets[:, 0].T, by / area, -bx / area, -ay / area, ax / area, az, bz])
        self._nearest = facets[:, :, 2].max(axis=1)
        self._facet, self._start, self._stop = self._strips(self._scaled(facets))

    def _scaled(self, points: Floats) -> Floats:
        """x from 0 to 1/2 and y in strips, so that a strip's number plus x sorts points by both."""
        return (points[..., :2] - self.low) / self.size * (0.5, _ROWS)

    def _strips(self, flat: Floats) -> tuple[Indices, Floats, Floats]:
        """Each facet's range of sort keys in each strip that it crosses, the widest first."""
        a, b, c = flat.transpose(1, 2, 0)
        low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
        first, last = low[1].astype(np.intp), high[1].astype(np.intp)
        facet, step = runs(last - first + 1)
        row = first[facet] + step
        left, right = low[0, facet], high[0, facet]
        slanting = np.flatnonzero(((last - first > 1) & (high[0] - low[0] > _NARROW))[facet])
        left[slanting], right[slanting] = _span(flat[facet[slanting]], row[slanting])
        order = np.argsort((left - right).astype(np.float16), kind="stable")
        return facet[order], (row + left)[order] - 1e-9, (row + right)[order] + 1e-9

    def hides(self, points: Floats) -> Flags:
        """Whether each point (n, 3) is hidden. Wide facets go first, and leave few points for the rest."""
        x, y = self._scaled(points).T
        keys = np.floor(y) + np.clip(x, -0.1, 0.6)
        shown = np.argsort(keys)
        hidden = np.zeros(len(points), dtype=bool)
        px, py, pz = np.ascontiguousarray(points.T)
        done = 0
        size = _FIRST_STRIPS
        while done < len(self._facet):
            strips = slice(done, done + size)
            shown = shown[~hidden[shown]]
            done = done + size
            size = 3 * size
            start = np.searchsorted(keys[shown], self._start[strips])
            counts = np.maximum(np.searchsorted(keys[shown], self._stop[strips]) - start, 0)
            for batch in np.array_split(np.flatnonzero(counts), counts.sum() // _PAIRS + 1):
                strip, place = runs(counts[batch])
                facet = self._facet[strips][batch][strip]
                point = shown[start[batch][strip] + place]
                behind = self._nearest[facet] > pz[point] + self.bias
                facet, point = facet[behind], point[behind]
                x0, y0, z0, ux, uy, vx, vy, uz, vz = self._terms.take(facet, axis=1)
                dx = px[point] - x0
                dy = py[point] - y0
                u, v = dx * ux + dy * uy, dx * vx + dy * vy
                inside = (u > -1e-7) & (v > -1e-7) & (u + v < 1 + 1e-7)
                hidden[point[inside & (z0 + u * uz + v * vz > pz[point] + self.bias)]] = True
        return hidden

    def split(self, lines: Floats) -> tuple[Indices, Floats, Flags]:
        """Cut lines (n, 2, 3) where they pass out of sight.

        Returns each piece's line (k,), its range on that line from 0 to 1 (k, 2), and whether it is hidden.
        """
        start = lines[:, 0]
        reach = lines[:, 1] - lines[:, 0]
        steps = (np.hypot(reach[:, 0], reach[:, 1]) * _SAMPLES / self.size).astype(np.intp) + 1
        line, place = runs(steps + 1)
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
