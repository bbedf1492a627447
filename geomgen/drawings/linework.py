"""Many short pieces of line, joined into the fewest lines and arcs. A visible one covers a hidden one."""

from collections.abc import Sequence

import numpy as np
import shapely

from geomgen.dimensioning.body import SAME, Flags, Indices
from geomgen.drawings.sheet import Arc, Line, Pen, angle_of
from geomgen.kinematics.motion import Floats


def _groups(*columns: Floats) -> Indices:
    """A number for each row, shared by the rows that agree in every column."""
    group = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        order = np.lexsort((column, group))
        fresh = (np.diff(column[order]) > SAME) | (np.diff(group[order]) != 0)
        group[order] = np.concatenate([[0], np.cumsum(fresh)])
    return group


def _cover(group: Indices, ranges: Floats, hidden: Flags, slack: float) -> list[tuple[Indices, Indices]]:
    """The visible and the hidden stretches of each group, as places in the flattened `ranges` (n, 2)."""
    padded = (ranges + np.array([-slack, slack])).ravel()
    order = np.lexsort((padded, np.repeat(group, 2)))
    step = np.tile([1, -1], len(group))[order]
    is_hidden = np.repeat(hidden, 2)[order]
    seen = np.cumsum(step * ~is_hidden) > 0
    stretches = []
    for state in (seen, (np.cumsum(step * is_hidden) > 0) & ~seen):
        change = np.diff(state.astype(int), prepend=0)
        start, stop = order[change == 1], order[change == -1]
        real = ranges.ravel()[stop] - ranges.ravel()[start] > 3 * slack
        stretches.append((start[real], stop[real]))
    return stretches


def joined_lines(pieces: Floats, hidden: Flags, pen: Pen, shortest: float = 0.0) -> list[Line]:
    """Pieces (n, 2, 2) as polylines. Hidden ones below `shortest` are dropped."""
    if not len(pieces):
        return []
    reach = pieces[:, 1] - pieces[:, 0]
    real = np.hypot(*reach.T) > SAME / 10
    if not real.any():
        return []
    pieces, reach, hidden = pieces[real], reach[real], hidden[real]
    angle = (np.arctan2(reach[:, 1], reach[:, 0]) + 0.123) % np.pi - 0.123  # wraps where few lines point
    along = np.stack([np.cos(angle), np.sin(angle)], axis=1)
    pieces = np.where(((reach * along).sum(axis=1) < 0)[:, None, None], pieces[:, ::-1], pieces)
    group = _groups(angle, pieces[:, 0, 1] * along[:, 0] - pieces[:, 0, 0] * along[:, 1])
    ends = np.round(pieces.reshape(-1, 2), 6)
    stretches = _cover(group, (pieces * along[:, None]).sum(axis=2), hidden, SAME)
    lines: list[Line] = []
    pens: tuple[Pen, Pen] = (pen, "hidden")
    for (start, stop), style in zip(stretches, pens, strict=True):
        if len(start):
            segments = shapely.multilinestrings(np.stack([ends[start], ends[stop]], axis=1))
            merged = shapely.get_parts(shapely.line_merge(segments))
            merged = merged[shapely.length(merged) > (shortest if style == "hidden" else shortest / 8)]
            points, owner = shapely.get_coordinates(merged, return_index=True)
            if len(points):
                lines += [Line(run, style) for run in np.split(points, np.flatnonzero(np.diff(owner)) + 1)]
    return lines


def joined_arcs(pieces: Floats, circles: Floats, hidden: Flags, pen: Pen, shortest: float) -> list[Arc]:
    """Chords (n, 2, 2) of circles (n, 3: x, y, radius) as arcs."""
    if not len(pieces):
        return []
    spokes = pieces - circles[:, None, :2]
    angles = np.degrees(np.arctan2(spokes[..., 1], spokes[..., 0]))
    sweep = (angles[:, 1] - angles[:, 0] + 180) % 360 - 180
    low = np.where(sweep > 0, angles[:, 0], angles[:, 1]) % 360
    ranges = np.stack([low, low + np.abs(sweep)], axis=1)
    wraps = np.flatnonzero(ranges[:, 1] > 360)
    ranges = np.clip(np.concatenate([ranges, ranges[wraps] - 360]), 0, 360)
    circles, hidden = np.concatenate([circles, circles[wraps]]), np.concatenate([hidden, hidden[wraps]])
    group = _groups(*circles.T)
    arcs: list[Arc] = []
    pens: tuple[Pen, Pen] = (pen, "hidden")
    for (starts, stops), style in zip(_cover(group, ranges, hidden, 0.01), pens, strict=True):
        for number in np.unique(group[starts // 2]):
            mine = group[starts // 2] == number
            x, y, radius = circles[starts[mine][0] // 2]
            spans = np.stack([ranges.ravel()[starts[mine]], ranges.ravel()[stops[mine]]], axis=1).tolist()
            if len(spans) > 1 and spans[0][0] < 0.02 and spans[-1][1] > 359.98:
                spans = [*spans[1:-1], [spans[-1][0], 360 + spans[0][1]]]
            least = shortest if style == "hidden" else shortest / 8
            arcs += [
                Arc(np.array([x, y]), radius, start, end, style)
                for start, end in spans
                if np.radians(end - start) * radius > least
            ]
    return arcs


def clipped(strokes: Sequence[Line | Arc], circle: Arc) -> list[Line | Arc]:
    """What lies of some strokes within a circle."""
    disc = shapely.Point(circle.centre).buffer(circle.radius)
    kept: list[Line | Arc] = []
    for stroke in strokes:
        if np.linalg.norm(stroke.points - circle.centre, axis=1).max() < circle.radius:
            kept.append(stroke)
        elif isinstance(stroke, Arc):
            kept += _arcs_within(stroke, circle)
        elif disc.intersects(whole := shapely.linestrings(stroke.points)):
            pieces = shapely.get_parts(whole.intersection(disc))
            kept += [Line(shapely.get_coordinates(each), stroke.pen) for each in pieces if each.length > 0]
    return kept


def _arcs_within(arc: Arc, circle: Arc) -> list[Arc]:
    reach = circle.centre - arc.centre
    apart = max(float(np.hypot(*reach)), SAME)
    cosine = (apart**2 + arc.radius**2 - circle.radius**2) / (2 * apart * arc.radius)
    half = float(np.degrees(np.arccos(np.clip(cosine, -1, 1))))
    middles = angle_of(reach) + 360 * np.arange(-1, 3)
    spans = [(max(arc.start, middle - half), min(arc.end, middle + half)) for middle in middles]
    return [Arc(arc.centre, arc.radius, start, end, arc.pen) for start, end in spans if end > start]
