"""The paper round one view, which judges where a dimension may go and keeps what has been placed."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import compress
from operator import itemgetter
from typing import Literal, TypeVar

import numpy as np
import shapely

from geomgen.drawings.sheet import Arc, Block, Fill, Item, Line, Mark, Text, as_shape
from geomgen.errors import GeomgenError
from geomgen.kinematics.motion import Floats

_LANE = 1.6  # a dimension line likes this much room on each side
_BESIDE = 2.5 * _LANE  # two dimension lines may run no closer than this
_ROW_ENDS = 30.0  # a figure this near the end of a row of ordinates seems to belong to it
# Costs, in the same coin as a millimetre of leader.
_OVER_OUTLINE = 22.0
_THROUGH_PART = 0.6  # for each millimetre of a dimension line
_TEXT_ON_PART = 14.0
_CROSSING = 5.0
_BREAK = 45.0
_IN_THE_WAY = 14.0
_LIKE_AN_ORDINATE = 50.0
_SIDE_BY_SIDE = 10.0
_NEAR_ENOUGH = 3.0  # the search ends when no draft can save more than this,
_PATIENCE = 36  # or after this many tries at bettering a fair one

Layer = Literal["text", "line", "witness"]
First = TypeVar("First")
Second = TypeVar("Second")


@dataclass(frozen=True, eq=False)
class Draft:
    """One way to draw a mark. Its `witnesses` (extension lines) may be broken for a text; `lines` may not."""

    items: Sequence[Item]
    label: Text
    lines: Sequence[Floats]
    witnesses: Sequence[Floats] = ()
    lane: Floats | None = None  # a straight dimension line, which no other may lie along
    area: shapely.Geometry | None = None  # of its symbols, which are kept as clear as its label

    @cached_property
    def room(self) -> shapely.Geometry:
        """The paper that its text and its symbols need to themselves."""
        if self.area is None:
            return self.label.room
        return shapely.union(self.label.room, self.area) if isinstance(self.items[0], Mark) else self.area

    @cached_property
    def shape(self) -> shapely.Geometry:
        """Its lines as one shape."""
        return _shape(self.lines)


Option = tuple[float, Callable[[], Draft | None]]
"""The least that a draft can cost, and how to make it. It may turn out to be impossible."""


def cheapest_first(
    firsts: Sequence[tuple[float, First]],
    seconds: Sequence[tuple[float, Second]],
    make: Callable[[First, Second], Draft | None],
) -> Iterator[Option]:
    """An option for each pairing of two choices, which are listed with their costs."""
    costs = np.add.outer([cost for cost, _ in firsts], [cost for cost, _ in seconds]).ravel()
    for index in np.argsort(costs, kind="stable").tolist():
        first, second = divmod(index, len(seconds))
        yield float(costs[index]), partial(make, firsts[first][1], seconds[second][1])


class Canvas:
    def __init__(self, strokes: Sequence[Line | Arc]) -> None:
        self.items: list[Item] = list(strokes)
        solid = [stroke for stroke in strokes if stroke.pen != "centre"]
        self.points = np.concatenate([stroke.points for stroke in solid])
        self.box = np.array([self.points.min(axis=0), self.points.max(axis=0)])
        self._drawing = _prepared(as_shape(strokes))
        self._outline = _prepared(as_shape(solid))
        self._hull = _prepared(shapely.convex_hull(self._outline))
        self._placed = np.empty(0, object)  # the shapes of the drafts that have been added
        self._layers: list[Layer] = []  # of each of those
        self._obstacles = np.array([self._drawing])  # what no text may touch
        self._texts: list[shapely.Geometry] = []
        self._lanes: list[list[list[float]]] = []
        self._breakable: set[int] = set()
        self._rows: list[tuple[Floats, shapely.Geometry]] = []  # of ordinates: each one's side and figures
        self.awaited: list[shapely.Geometry] = []  # where extension lines are likely to come

    def extent(self, direction: Floats) -> float:
        """How far the view reaches in a direction."""
        return float((self.points @ direction).max())

    def add_row(self, drafts: Sequence[Draft], side: Floats) -> None:
        """Draw a row of ordinates. Other figures then keep out of line with it."""
        for draft in drafts:
            self.add(draft)
        corners = np.concatenate([draft.label.points for draft in drafts])
        spare = _ROW_ENDS * np.abs(side[::-1])
        self._rows.append((side, shapely.box(*corners.min(axis=0) - spare, *corners.max(axis=0) + spare)))

    def ordinates_reach(self, side: Floats) -> float | None:
        """How far out the figures of the row of ordinates on a side go, if there is one."""
        rows = (shapely.get_coordinates(band) for way, band in self._rows if way @ side > 0.99)
        return next((float((corners @ side).max()) for corners in rows), None)

    def place(self, options: Iterable[Option]) -> Draft:
        """Draw the cheapest draft whose text is clear."""
        return self.place_first(sorted(options, key=itemgetter(0)))

    def place_first(self, options: Iterable[Option]) -> Draft:
        """The same for options that come cheapest first, of which few need then be made."""
        best: tuple[float, Draft | None] = (np.inf, None)
        patience = _PATIENCE
        for least, make in options:
            patience -= best[0] < least + _BREAK
            if least + _NEAR_ENOUGH >= best[0] or patience < 0:
                break
            if (draft := make()) and (cost := least + self._cost(draft, best[0] - least)) < best[0]:
                best = cost, draft
        if best[1] is None:
            raise CrowdedError
        self.add(best[1])
        return best[1]

    def is_free(self, room: shapely.Geometry) -> bool:
        """Whether a text may stand there. Most may not, so a draft asks this before it is made in full."""
        return not any(shapely.intersects(self._obstacles, room).tolist())

    def admits(self, draft: Draft) -> bool:
        return self._has_room(draft) and "text" not in self._met_by(draft.shape)

    def add(self, draft: Draft) -> None:
        self.items += draft.items
        lines = [shapely.linestrings(points) for points in draft.lines]
        shapes = np.array([draft.room, *lines, *map(shapely.linestrings, draft.witnesses)])
        shapely.prepare(shapes)
        self._placed = np.concatenate([self._placed, shapes])
        self._layers.append("text")
        self._layers.extend("line" for _ in lines)
        self._layers.extend("witness" for _ in draft.witnesses)
        self._obstacles = np.concatenate([self._obstacles, shapes[: 1 + len(lines)]])
        self._texts.append(draft.room)
        self._breakable |= {id(points) for points in draft.witnesses}
        if draft.lane is not None:
            self._lanes.append(draft.lane.tolist())

    def _met_by(self, shape: shapely.Geometry) -> list[Layer]:
        """The layer of each placed shape that another one meets."""
        if not self._layers:
            return []
        return list(compress(self._layers, shapely.intersects(self._placed, shape).tolist()))

    def _has_room(self, draft: Draft) -> bool:
        return (draft.lane is None or not self._lane_taken(draft.lane)) and self.is_free(draft.room)

    def _cost(self, draft: Draft, limit: float) -> float:
        """Infinite if the draft cannot be used, or as soon as it is known to cost more than `limit`."""
        if not self._has_room(draft) or (cost := self._text_cost(draft)) >= limit:
            return np.inf
        met = self._met_by(draft.shape)
        cost += _CROSSING * (2 * met.count("line") + met.count("witness"))
        if "text" in met or cost >= limit:
            return np.inf
        if draft.witnesses:
            witnesses = _shape(draft.witnesses)
            met = self._met_by(witnesses)
            cost += _BREAK * (met.count("text") + shapely.intersects(witnesses, draft.room))
            cost += _CROSSING * met.count("line")
            if cost < limit and shapely.dwithin(self._outline, draft.shape, _LANE):
                cost += _OVER_OUTLINE + _THROUGH_PART * draft.shape.length
        elif shapely.intersects(self._outline, draft.shape):
            crossings = shapely.get_num_geometries(shapely.intersection(self._outline, draft.shape))
            cost += _CROSSING * min(crossings - 1, 6)
        return float(cost)

    def _text_cost(self, draft: Draft) -> float:
        room = draft.room
        cost = _TEXT_ON_PART if shapely.intersects(self._hull, room) else 0.0
        cost += _BREAK * self._met_by(room).count("witness")
        if draft.lane is not None and draft.label.text[0].isdigit():
            cost += _LIKE_AN_ORDINATE * any(band.intersects(room) for _, band in self._rows)
        if not draft.witnesses and self._texts:  # two callouts side by side read as one
            cost += _SIDE_BY_SIDE * any(shapely.dwithin(self._texts, room, _LANE).tolist())
        if self.awaited:
            cost += _IN_THE_WAY * sum(shapely.intersects(self.awaited, room).tolist())
        return cost

    def _lane_taken(self, lane: Floats) -> bool:
        """Whether another dimension line runs close beside some of this one."""
        (x, y), (end_x, end_y) = lane.tolist()
        span = math.hypot(end_x - x, end_y - y)
        dx = (end_x - x) / span
        dy = (end_y - y) / span
        for (x0, y0), (x1, y1) in self._lanes:
            if abs((y0 - y) * dx - (x0 - x) * dy) < _BESIDE and abs((y1 - y) * dx - (x1 - x) * dy) < _BESIDE:
                start, end = sorted(((x0 - x) * dx + (y0 - y) * dy, (x1 - x) * dx + (y1 - y) * dy))
                if end > 0.1 and start < span - 0.1:
                    return True
        return False

    def block(self, scale: float | None = None) -> Block:
        """Everything drawn, with extension lines broken where they would cross a text."""
        texts = _prepared(shapely.union_all(self._texts))

        def broken(stroke: Line | Arc | Fill) -> Sequence[Line | Arc | Fill]:
            if id(stroke.points) not in self._breakable or not texts.intersects(
                whole := shapely.linestrings(stroke.points)
            ):
                return [stroke]
            pieces = shapely.get_parts(whole.difference(texts))
            return [Line(shapely.get_coordinates(piece)) for piece in pieces if not piece.is_empty]

        return Block(
            [
                replace(item, strokes=[piece for stroke in item.strokes for piece in broken(stroke)])
                if isinstance(item, Mark)
                else item
                for item in self.items
            ],
            scale,
        )


class CrowdedError(GeomgenError):
    """A view has no room for all of its dimensions at this scale."""


def _shape(lines: Sequence[Floats]) -> shapely.Geometry:
    if len(lines) == 1:
        return shapely.linestrings(lines[0])
    return shapely.multilinestrings([shapely.linestrings(points) for points in lines])


def _prepared(shape: shapely.Geometry) -> shapely.Geometry:
    shapely.prepare(shape)
    return shape
