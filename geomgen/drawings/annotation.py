"""Dimensions shared out among the views, and drawn on them with their centre lines and threads."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from geomgen.dimensioning.body import SAME, Flags, length, parallel, unit
from geomgen.dimensioning.features import AXES, ON, Round, is_axis
from geomgen.dimensioning.measures import VIEW_ALONG, Measure
from geomgen.drawings.canvas import Canvas
from geomgen.drawings.leaders import dot_options, face_options, place_with_tag
from geomgen.drawings.linework import clipped, joined_lines
from geomgen.drawings.marks import (
    add_ordinates,
    angle_options,
    ends_toward,
    leader_options,
    length_options,
)
from geomgen.drawings.pointers import add_trace, letter_options
from geomgen.drawings.projection import View
from geomgen.drawings.sheet import Arc, Line, Pen, angle_of, leftward, line, scaled
from geomgen.drawings.symbols import Tag
from geomgen.kinematics.motion import Floats

_NORMALS = dict(zip(VIEW_ALONG, AXES, strict=True))
_COMPASS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
_LEAST_ORDINATES = 4
_PAST_THE_EDGE = 2.0  # a centre line runs this far on paper beyond its feature
_HATCH_PITCH = 2.0
_IN_LINE = 40.0  # on paper: a leader this far beyond the end of a centre line still seems to continue it

Trace = tuple[str, Floats, Floats]
"""Where a section is cut: its letter, a point of its plane, and the direction of sight."""


@dataclass(frozen=True, eq=False)
class Window:
    """A circle in a view's plane."""

    centre: Floats
    radius: float

    def holds(self, points: Floats) -> Flags:
        return np.linalg.norm(points - self.centre, axis=1) < self.radius

    def rim(self, scale: float) -> Arc:
        return Arc(self.centre * scale, self.radius * scale, pen="thin")


@dataclass(frozen=True, eq=False)
class FaceTag:
    """A tag, with points (n, 3) of its face that a leader may end on. An edge-on face has normals too."""

    tag: Tag
    points: Floats
    normals: Floats | None = None


@dataclass(eq=False)
class Panel:
    """A view and all that is to be drawn on it, at whatever scale."""

    view: View
    measures: list[Measure] = field(default_factory=list)
    centres: list[Floats] = field(default_factory=list)  # centre lines (2, 2) in the view's plane
    threads: list[Measure] = field(default_factory=list)
    cut: shapely.Geometry | None = None  # the face of a section
    plane: Floats | None = None  # a point of that face's plane
    caption: str = ""
    tags: dict[Measure, Tag] = field(default_factory=dict)
    face_tags: list[FaceTag] = field(default_factory=list)
    window: Window | None = None  # all that a detail shows of the view
    circles: list[tuple[str, Window]] = field(default_factory=list)  # its details, by their letters
    traces: list[Trace] = field(default_factory=list)


def shows(view: View, measure: Measure) -> bool:
    """Whether a dimension appears at its true size."""
    if measure.kind == "diameter":
        return parallel(measure.direction, view.frame[2]) or not measure.construction
    if measure.kind == "length":
        return view.shows(measure.direction)
    if length(measure.direction):
        return parallel(measure.direction, view.frame[2])
    return view.shows(*(unit(leg) for leg in measure.points[1:] - measure.points[0]))


def best_view(measure: Measure, views: Sequence[View], rounds: Sequence[Round], turned: bool) -> int | None:
    """The view that shows a dimension best, the earlier of equals; None if none shows it true."""
    able = [number for number, view in enumerate(views) if shows(view, measure)]
    if len(able) < 2:
        return next(iter(able), None)
    if measure.kind == "diameter":
        return max(able, key=lambda number: _diameter_merit(measure, views[number], turned, number == 0))
    for number in able:
        if measure.view in _NORMALS and parallel(_NORMALS[measure.view], views[number].frame[2]):
            return number
    if measure.kind != "length":
        return able[0]
    # An end counts most as the centre of a circle, and next on a visible line.
    best = able[0]
    most = -1
    axes = [[each.axis for each in rounds if each.has_axis(point)] for point in measure.points]
    for number in able:
        view = views[number]
        centred = [any(parallel(axis, view.frame[2]) for axis in found) for found in axes]
        if 2 + sum(centred) > most:
            ends = zip(centred, measure.spots or measure.points[:, None], strict=True)
            merit = sum(2 if centre else in_sight(view, spots) for centre, spots in ends)
            best, most = (number, merit) if merit > most else (best, most)
    return best


def in_sight(view: View, spots: Floats) -> bool:
    probes = shapely.points(view.flat(spots[:: len(spots) // 4 + 1]))
    return bool(shapely.dwithin(view.visible, probes, view.screen.size / 500).mean() > 0.5)


def _diameter_merit(measure: Measure, view: View, turned: bool, main: bool) -> float:
    """Holes are best seen round, and journals from the side, provided that both their sides are there."""
    if parallel(measure.direction, view.frame[2]):
        if measure.zoned:
            return -1.0
        if turned or not (measure.inside or main):
            return 0.8
        ring = measure.points[0] + measure.value / 2 * _COMPASS @ view.frame[:2]
        seen = (
            measure.inside or measure.thread or in_sight(view, ring if measure.rim is None else measure.rim)
        )
        return 3.0 if seen else 0.8
    if measure.rim is not None:
        reach = (measure.rim - measure.points[0]) @ unit(np.cross(measure.direction, view.frame[2]))
        if min(reach.max(), -reach.min()) < 0.48 * (measure.thread or measure.value):
            return 0.0
    return 1.0 if view.shows(measure.direction) else 0.5


def axis_lines(view: View, rounds: Sequence[Round]) -> list[Floats]:
    """A cross on each round that is seen end on, and the axis of each other."""
    lines = []
    for each in rounds:
        if parallel(each.axis, view.frame[2]):
            centre = view.flat(each.centre)
            low, high = np.minimum(view.box[0], centre - SAME), np.maximum(view.box[1], centre + SAME)
            lines += [np.clip(centre + np.outer((-1, 1), way * each.radius), low, high) for way in np.eye(2)]
        elif each.whole and view.shows(each.axis):
            lines.append(view.flat(each.ends))
    return lines


def aligned(centres: Floats) -> list[Floats]:
    """Lines through the centres (n, 2) that stand in one row or column, which one figure places."""
    lines = []
    for index in range(2):
        levels = np.round(centres[:, index], 3)
        for level in np.unique(levels):
            row = centres[levels == level]
            if np.ptp(row[:, 1 - index]) > ON:
                lines.append(row[[row[:, 1 - index].argmin(), row[:, 1 - index].argmax()]])
    return lines


def annotated(panel: Panel, scale: float) -> Canvas:
    """The panel on paper. Raises CrowdedError if a dimension finds no room at this scale."""
    view = panel.view
    to_paper = panel.view.frame[:2].T * scale
    strokes = [scaled(stroke, scale) for stroke in view.lines]
    for extra in (_centre_lines, _threads, _zone_limits, _hatching):
        strokes += extra(panel, scale)
    if panel.window:
        rim = panel.window.rim(scale)
        strokes = [*clipped(strokes, rim), rim]
    canvas = Canvas([*strokes, *(window.rim(scale) for _, window in panel.circles)])
    for letter, point, sight in panel.traces:
        add_trace(canvas, letter, point * scale, sight)
    rows, rest = _ordinates(panel.measures)
    for row in rows:
        add_ordinates(canvas, row, to_paper)
    flat = [each for each in rest if each.kind == "diameter" and not parallel(each.direction, view.frame[2])]
    lengths = sorted((each for each in rest if each.kind == "length"), key=lambda each: each.value)
    awaited = [_likely_witnesses(canvas, measure, to_paper) for measure in lengths]
    for done, measure in enumerate([*lengths, *flat], 1):
        canvas.awaited = awaited[done:]
        if measure.kind == "length":
            options = length_options(canvas, measure, to_paper)
        else:
            options = length_options(canvas, _across(measure, view), to_paper, measure.points)
        place_with_tag(canvas, options, panel.tags.get(measure), linear=True)
    for measure in rest:
        if measure.kind == "angle":
            canvas.place(angle_options(measure, to_paper))
    for measure in sorted(rest, key=lambda each: each.value):
        if measure.kind in ("diameter", "radius") and measure not in flat:
            place_with_tag(
                canvas, leader_options(canvas, measure, to_paper), panel.tags.get(measure), linear=False
            )
    axes = shapely.MultiLineString([_prolonged(each * scale) for each in panel.centres if panel.face_tags])
    for each in panel.face_tags:
        if each.normals is None:
            canvas.place(dot_options(canvas, each.tag, each.points @ to_paper))
        else:
            canvas.place_first(
                face_options(canvas, each.tag, each.points @ to_paper, view.flat(each.normals), axes)
            )
    for letter, window in panel.circles:
        canvas.place(letter_options(letter, window.rim(scale)))
    return canvas


def _prolonged(ends: Floats) -> Floats:
    reach = ends[1] - ends[0]
    return ends + np.outer((-1, 1), reach) * _IN_LINE / max(length(reach), SAME)


def _across(measure: Measure, view: View) -> Measure:
    """A diameter as the length across its cylinder, from either end of that."""
    direction = unit(np.cross(measure.direction, view.frame[2]))
    spots = [measure.points + side * measure.value / 2 * direction for side in (-1, 1)]
    return replace(measure, kind="length", points=np.mean(spots, axis=1), direction=direction, spots=spots)


def _likely_witnesses(canvas: Canvas, measure: Measure, to_paper: Floats) -> shapely.Geometry:
    side = leftward(unit(measure.direction @ to_paper))

    def distance(side: Floats) -> float:
        reach = ends_toward(measure, to_paper, side) @ to_paper @ side
        return float((canvas.extent(side) - reach).sum()) + 100 * (canvas.ordinates_reach(side) is not None)

    side = min(side, -side, key=distance)
    ends = ends_toward(measure, to_paper, side) @ to_paper
    return shapely.multilinestrings(np.stack([ends, ends + 1000 * side], axis=1))


def _ordinates(measures: Sequence[Measure]) -> tuple[list[list[Measure]], list[Measure]]:
    """Rows of plain lengths that start from one level, each with its zero; and all the other measures."""
    plain = defaultdict(list)
    for measure in measures:
        worded = measure.prefix or measure.fit or "×" in measure.suffix
        if measure.kind == "length" and not worded and is_axis(measure.direction):
            plain[int(measure.direction.argmax())].append(measure)
    rows = []
    taken = set()
    for index, group in plain.items():
        zero, _ = Counter(round(each.points[0, index], 4) for each in group).most_common(1)[0]
        row = [each for each in group if abs(each.points[0, index] - zero) < ON / 10]
        if len(row) >= _LEAST_ORDINATES:
            taken |= {*row}
            first = row[0]
            origin = replace(
                first, value=0.0, points=first.points[[0, 0]], suffix="", spots=[*first.spots[:1]] * 2
            )
            rows.append([replace(each, kind="ordinate") for each in (origin, *row)])
    return rows, [measure for measure in measures if measure not in taken]


def _centre_lines(panel: Panel, scale: float) -> list[Line | Arc]:
    lines: list[Line | Arc] = []
    if panel.centres:
        pieces = np.array(panel.centres) * scale
        reach = pieces[:, 1] - pieces[:, 0]
        reach *= _PAST_THE_EDGE / np.maximum(np.linalg.norm(reach, axis=1, keepdims=True), SAME)
        lines += joined_lines(
            pieces + np.stack([-reach, reach], axis=1), np.zeros(len(pieces), bool), "centre"
        )
    for measure in (each for each in panel.measures if each.construction):
        centre, point = panel.view.flat(measure.points) * scale
        if measure.kind == "diameter":
            lines.append(Arc(centre, measure.value * scale / 2, pen="centre"))
        else:
            middle = angle_of(point - centre)
            lines.append(Arc(centre, measure.value * scale, middle - 25, middle + 25, "centre"))
    return lines


def _threads(panel: Panel, scale: float) -> list[Line | Arc]:
    """Threads are modelled at their core. This adds the major diameter, in the manner of ISO 6410."""
    view = panel.view
    lines: list[Line | Arc] = []
    for thread in panel.threads:
        ends = view.flat(thread.points) * scale
        radius = thread.value * scale / 2
        if parallel(thread.direction, view.frame[2]):
            lines.append(Arc(ends[0], radius, *((100.0, 370.0) if thread.inside else (0.0, 360.0)), "thin"))
        elif view.shows(thread.direction) and length(ends[1] - ends[0]) > SAME:
            pen: Pen = "hidden" if thread.inside and panel.cut is None else "thin"
            core = leftward(unit(ends[1] - ends[0])) * thread.thread * scale / 2
            for side in (core, -core):
                crest = ends + side * thread.value / thread.thread
                lines.append(
                    Line(crest, pen)
                    if thread.inside
                    else line(ends[0] + side, *crest, ends[1] + side, pen=pen)
                )
    return lines


def _zone_limits(panel: Panel, scale: float) -> list[Line]:
    """Thin lines across a cylinder, where one fit gives way to another."""
    lines = []
    for measure in panel.measures:
        if measure.zoned and panel.view.shows(measure.direction):
            ends = np.stack(_across(measure, panel.view).spots, axis=1)
            lines += [Line(panel.view.flat(end) * scale, "thin") for end in ends]
    return lines


def _hatching(panel: Panel, scale: float) -> list[Line]:
    if panel.cut is None:
        return []
    cut = panel.cut
    if panel.window:
        cut = cut.intersection(shapely.Point(panel.window.centre).buffer(panel.window.radius))
    if cut.is_empty:
        return []
    left, bottom, right, top = np.array(cut.bounds) * scale
    starts = np.arange(left - (top - bottom), right, _HATCH_PITCH * 2**0.5)
    rules = shapely.MultiLineString([[(x, bottom), (x + top - bottom, top)] for x in starts])
    pieces = shapely.get_parts(rules.intersection(shapely.transform(cut, lambda points: points * scale)))
    return [Line(shapely.get_coordinates(piece), "thin") for piece in pieces if piece.length > 0]
