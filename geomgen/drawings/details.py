"""Enlarged details: a circle on a view, and what lies within it at a larger scale."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from geomgen.dimensioning.body import parallel, unit
from geomgen.dimensioning.features import AXES, ON, Form, is_axis
from geomgen.dimensioning.measures import Measure
from geomgen.drawings.annotation import Panel, Window
from geomgen.drawings.balloons import sightings
from geomgen.drawings.layout import SCALES
from geomgen.drawings.projection import View
from geomgen.kinematics.motion import Floats
from geomgen.solids.dimensions import Axis
from geomgen.solids.drafting import Detail

_SMALL = 2.5  # on paper: a size under this is hard to make out
_READABLE = 4.5  # what a detail makes of its smallest size, as far as its circle allows
_SMALLEST_CIRCLE, _LARGEST_CIRCLE = 36.0, 110.0  # diameters on paper
_SMALL_PART = 16.0  # on paper: a part under this size is hard to make out in an assembly
_PARTS_CIRCLE = 50.0  # the diameter on paper of a circle round such parts, at most
_LEAST_CLUSTER = 2
_WIDEST = 0.3  # of the view's length: a circle's diameter
_MARGIN = 1.3  # a circle's radius, over that which holds its dimensions
_MOST = 3


@dataclass(frozen=True, eq=False)
class Enlargement:
    """`measures` pairs each dimension of the parent that it takes with the same, kept within the window."""

    parent: Panel
    window: Window
    measures: dict[Measure, Measure]
    scale: float
    asked: bool = False

    def scale_beside(self, sheet: float) -> float | None:
        """Its scale on a sheet. None if the sheet's own shows as much."""
        if self.scale > sheet:
            return self.scale
        larger = [each for each in SCALES if each > sheet]
        return larger[-1] if self.asked and larger else None

    def panel(self) -> Panel:
        tags = {new: self.parent.tags[old] for old, new in self.measures.items() if old in self.parent.tags}
        measures = list(self.measures.values())
        return replace(self.parent, measures=measures, tags=tags, face_tags=[], window=self.window)


def _asked_for(detail: Detail, panels: Sequence[Panel]) -> tuple[Panel, Window] | None:
    """The panel that a detail enlarges: a section through its centre, or else the first along its axis."""
    centre = np.array(detail.centre, dtype=float)
    axis = AXES["xyz".index(detail.along)]
    able = [each for each in panels if parallel(each.view.frame[2], axis)]
    cuts = [each for each in able if each.plane is not None and abs((centre - each.plane) @ axis) < ON]
    parent = next(iter(cuts or able), None)
    if parent is None or not detail.radius > 0:
        return None
    window = Window(parent.view.flat(centre), detail.radius)
    nearest = np.clip(window.centre, *parent.view.box)
    return (parent, window) if window.holds(nearest[None]).all() else None


def enlargements(
    panels: Sequence[Panel], asked: Sequence[Detail], scale: float, largest: float = _LARGEST_CIRCLE
) -> list[Enlargement]:
    """Those asked for, or else one wherever several sizes would be too small at a scale."""
    windows = [pair for each in asked if (pair := _asked_for(each, panels))]
    if not asked:
        windows = [(panel, window) for panel in panels for window in _clusters(panel, scale)][:_MOST]
    found: list[Enlargement] = []
    for panel, window in windows:
        free = [each for each in panel.measures if not any(each in other.measures for other in found)]
        measures = {each: inside for each in free if (inside := _within(each, panel, window))}
        sizes = [_size(each) for each in measures if each.kind != "angle"]
        if measures or asked:
            wanted = max(_READABLE / min(sizes, default=np.inf), _SMALLEST_CIRCLE / (2 * window.radius))
            able = [each for each in SCALES if 2 * window.radius * each <= largest] or [SCALES[-1]]
            own = min((each for each in able if each >= wanted and sizes), default=able[0])
            found.append(Enlargement(panel, window, measures, own, bool(asked)))
    return found


def small_parts(views: Sequence[View], made: Sequence[int], scale: float) -> list[Detail]:
    """Circles round the bodies numbered in `made` that are too small at a scale, each in its best view."""
    bodies = views[0].bodies
    waiting = [number for number in made if bodies[number].body.size * scale < _SMALL_PART]
    waiting = [number for number in waiting if Form(bodies[number].body).turned_about is None]  # not pins
    shown = [sightings(view, range(len(bodies))) for view in views] if waiting else []
    details: list[Detail] = []
    while len(details) < _MOST and waiting:
        choices = []
        for view, seen in zip(views, shown, strict=True):
            boxes = {n: _corners(view.nodes[n][:, :2]) for n in waiting if n in seen}
            for first in boxes:
                group = _gathered(first, boxes, _PARTS_CIRCLE / (scale * _MARGIN))
                window = _round(np.concatenate([boxes[n] for n in group]))
                choices.append((len(group), sum(seen[n].area for n in group), group, view, window))
        if not choices:
            break
        *_, group, view, window = max(choices, key=lambda choice: choice[:2])
        x, y, z = (window.centre @ view.frame[:2]).tolist()
        along = get_args(Axis)[np.abs(view.frame[2]).argmax()]
        details.append(Detail((x, y, z), max(window.radius, _SMALL_PART / scale), along))
        drawn = {bodies[number].body for number in group}  # one of a kind is enough
        waiting = [number for number in waiting if bodies[number].body not in drawn]
    return details


def _corners(points: Floats) -> Floats:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _gathered(first: int, boxes: dict[int, Floats], widest: float) -> list[int]:
    """One box with its nearest neighbours, for as long as the box round them all has a short diagonal."""
    group = []
    box = boxes[first]
    for number in sorted(boxes, key=lambda each: np.abs(boxes[each] - boxes[first]).sum()):
        both = _corners(np.concatenate([box, boxes[number]]))
        if number == first or np.hypot(*np.ptp(both, axis=0)) < widest:
            group.append(number)
            box = both
    return group


def _round(points: Floats, least: float = 0.0) -> Window:
    centre = _corners(points).mean(axis=0)
    return Window(centre, max(_MARGIN * float(np.linalg.norm(points - centre, axis=1).max()), least))


def _size(measure: Measure) -> float:
    return measure.value * (2 if measure.kind == "radius" else 1)


def _places(measure: Measure, panel: Panel) -> Floats | None:
    """The points (n, 2) that a window must hold to show a dimension; None if none can."""
    view = panel.view
    if measure.construction or (
        measure.kind == "diameter" and not parallel(measure.direction, view.frame[2])
    ):
        return None
    if measure.kind == "diameter":
        return view.flat(measure.points[0]) + measure.value / 2 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    if measure.kind == "length" and measure.spots:  # the two ends that are nearest each other
        first, second = (view.flat(spots[:: len(spots) // 60 + 1]) for spots in measure.spots)
        apart = np.linalg.norm(first[:, None] - second, axis=2).round(4)
        one, other = np.unravel_index(apart.argmin(), apart.shape)
        return np.array([first[one], second[other]])
    return view.flat(measure.points)


def _clusters(panel: Panel, scale: float) -> list[Window]:
    extent = np.ptp(panel.view.box, axis=0)
    widest = min(_WIDEST * extent.max(), _LARGEST_CIRCLE / (2 * scale)) / _MARGIN
    groups: list[list[Floats]] = []
    for measure in sorted(panel.measures, key=_size):
        small = measure.kind in ("length", "radius") and _size(measure) * scale < _SMALL
        if small and (places := _places(measure, panel)) is not None:
            for group in groups:
                if np.hypot(*np.ptp(np.concatenate([*group, places]), axis=0)) < widest:
                    group.append(places)
                    break
            else:
                groups.append([places])
    return [_round(np.concatenate(group), widest / 8) for group in groups if len(group) >= _LEAST_CLUSTER]


def _within(measure: Measure, panel: Panel, window: Window) -> Measure | None:
    """The dimension with its ends in a window, if they can be."""

    def held(points: Floats) -> Floats:
        return points[window.holds(panel.view.flat(points))]

    if measure.kind == "length" and measure.spots:
        spots = [held(each) for each in measure.spots]
        if not all(map(len, spots)):
            return None
        return replace(measure, points=np.array([each[0] for each in spots]), spots=spots)
    if measure.kind == "angle":
        return _angle_within(measure, panel.view, window)
    places = _places(measure, panel)
    if places is None or not window.holds(places).all():
        return None
    if measure.rim is None:
        return measure
    return replace(measure, rim=rim) if len(rim := held(measure.rim)) else None


def _angle_within(measure: Measure, view: View, window: Window) -> Measure | None:
    """A leg that runs out of the window along an axis is cut short."""
    vertex, *ends = measure.points
    held = window.holds(view.flat(measure.points))
    if not held[0] or not all(held[n] or is_axis(unit(end - vertex)) for n, end in enumerate(ends, 1)):
        return None
    short = [
        end if held[n] else vertex + unit(end - vertex) * window.radius / 2 for n, end in enumerate(ends, 1)
    ]
    return replace(measure, points=np.array([vertex, *short]))
