"""The ways to lead a tag to its feature, for a canvas to choose from. Points are on paper.

The tag of an axis continues the line of its diameter. That of a face has an arrow square to the face.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from heapq import merge
from itertools import product, tee
from operator import itemgetter

import numpy as np
import shapely

from geomgen.dimensioning.body import unit
from geomgen.drawings.canvas import Canvas, Draft, Option, cheapest_first
from geomgen.drawings.sheet import ARROW, Line, Text, angle_of, arrow, dot, heading, strokes_of
from geomgen.drawings.symbols import Tag, datum_symbol, moved
from geomgen.kinematics.motion import Floats

_SHOULDER = 2.5
_MARGIN = 0.8  # kept free round a tag
_OFF_AXIS, _ON_AXIS = 2.5, 60.0  # a leader that ends this near a centre line has this cost
_EXTENSIONS = (3, 12, 28)  # of a dimension's line
_REACHES = (2, 7, 13, 21, 31, 44, 62, 90)  # of a leader, beyond its arrow
_TURNS = (0, 45, -45, 90, -90)  # degrees, by which it may bend there


def place_with_tag(canvas: Canvas, options: Iterable[Option], tag: Tag | None, linear: bool) -> None:
    """Draw a dimension, with its tag beyond an end of its line or of its leader's shoulder.

    The `options` are for the dimension alone, the cheapest first.
    """
    if tag is None:
        canvas.place_first(options)
        return

    @cache
    def admitted(make: Callable[[], Draft | None]) -> Draft | None:
        draft = make()
        return draft if draft and canvas.admits(draft) else None

    def continued(make: Callable[[], Draft | None], end: int, reach: float, side: int) -> Draft | None:
        draft = admitted(make)
        return draft and _continued(canvas, draft, tag, end, reach, side)

    def tagged(plain: Iterable[Option], end: int, reach: float, side: int) -> Iterator[Option]:
        for cost, make in plain:
            yield cost + 0.5 * reach + (side < 0), partial(continued, make, end, reach, side)

    ways = list(product((0, -1), _EXTENSIONS, (1, -1))) if linear else [(-1, 0, 1)]
    each_way = (tagged(plain, *way) for plain, way in zip(tee(options, len(ways)), ways, strict=True))
    canvas.place_first(merge(*each_way, key=itemgetter(0)))


def _continued(canvas: Canvas, draft: Draft, tag: Tag, end: int, reach: float, side: int) -> Draft | None:
    points = draft.lines[0] if end else draft.lines[0][::-1]
    way = unit(points[-1] - points[-2])
    if abs(way[0]) > 0.5:
        if side < 0:  # a level line leaves no choice
            return None
        side = 1 if way[0] > 0 else -1
    own = _ending_in(canvas, tag, [points[-1], points[-1] + reach * way], side)
    if own is None or shapely.intersects(own.area, shapely.linestrings(draft.lines[0])):
        return None
    if shapely.intersects(own.area, shapely.polygons(draft.label.points)):
        return None
    return replace(draft, items=[*draft.items, *own.items], lines=[*draft.lines, *own.lines], area=own.area)


def face_options(
    canvas: Canvas, tag: Tag, points: Floats, normals: Floats, axes: shapely.Geometry
) -> Iterator[Option]:
    """Leaders to some points (n, 2) of a face that is seen edge on, with its normals (n, 2) there.

    The cheapest come first. They keep off the centre lines `axes`, where one would seem the tag of an axis.
    """
    on_axis = shapely.dwithin(axes, shapely.points(points), _OFF_AXIS).tolist()
    bases = []
    starts = []
    for rank, (point, normal) in enumerate(zip(points, normals, strict=True)):
        toll = 0.5 * rank + _ON_AXIS * on_axis[rank]
        if tag.is_only_datum:
            bases.append((toll, (point, normal)))
        for turn in _TURNS:
            way = heading(angle_of(normal) + turn)
            for side in _sides(way):
                cost = toll + 0.05 * abs(turn) + (side < 0) + 8 * tag.is_only_datum
                starts.append((cost, (point, normal, way, side)))
    reaches = [(0.5 * reach, reach) for reach in _REACHES]
    return merge(
        cheapest_first(bases, reaches, lambda base, reach: _datum(tag.datum, *base, reach)),
        cheapest_first(starts, reaches, lambda start, reach: _pointing(canvas, tag, *start, reach)),
        key=itemgetter(0),
    )


def dot_options(canvas: Canvas, tag: Tag, points: Floats) -> Iterator[Option]:
    """A leader that ends in a dot, on a face that no view shows edge on."""
    for point, angle, reach in product(points, range(15, 360, 30), _REACHES[1:]):
        for side in _sides(heading(angle)):
            yield 0.5 * reach + (side < 0), partial(_dotted, canvas, tag, point, reach * heading(angle), side)


def _sides(way: Floats) -> tuple[int, ...]:
    """The ways in which a shoulder may run from a leader."""
    return (1, -1) if abs(way[0]) < 0.5 else (1 if way[0] > 0 else -1,)


def _pointing(
    canvas: Canvas, tag: Tag, point: Floats, normal: Floats, way: Floats, side: int, reach: float
) -> Draft | None:
    bend = point + (ARROW + 1.5) * normal
    draft = _ending_in(canvas, tag, [point, bend, bend + reach * way], side)
    return draft and replace(draft, items=[*draft.items, arrow(point, -normal)])


def _dotted(canvas: Canvas, tag: Tag, point: Floats, run: Floats, side: int) -> Draft | None:
    draft = _ending_in(canvas, tag, [point, point + run], side)
    return draft and replace(draft, items=[*draft.items, dot(point)])


def _datum(letter: str, point: Floats, normal: Floats, reach: float) -> Draft:
    """A datum's triangle on the face itself."""
    strokes = datum_symbol(letter, point, normal, ARROW + reach)
    _, stem, box, label = strokes
    area = shapely.box(*(box.points.min(axis=0) - _MARGIN), *(box.points.max(axis=0) + _MARGIN))
    return Draft(strokes, label, [stem.points], area=area)


def _ending_in(canvas: Canvas, tag: Tag, path: list[Floats], side: int) -> Draft | None:
    """A leader with a level shoulder and the tag. None if the tag has no room, or would lie on the leader."""
    x, y = path[-1].tolist()
    (left, bottom), (right, top) = tag.block.box.tolist()
    # The tag's origin. To the left, the leader meets its frame, beyond which there may be wider text.
    origin = x + _SHOULDER if side > 0 else x - _SHOULDER - right
    area = shapely.box(
        origin + left - _MARGIN, y + bottom - _MARGIN, origin + right + _MARGIN, y + top + _MARGIN
    )
    if not canvas.is_free(area) or shapely.intersects(area, shapely.linestrings(path)):
        return None
    leader = np.array([*path, (origin if side > 0 else origin + tag.right_edge, y)])
    shift = np.array([origin, y])
    strokes = [moved(stroke, shift) for stroke in strokes_of(tag.block.items)]
    label = next(stroke for stroke in strokes if isinstance(stroke, Text))
    return Draft([Line(leader), *strokes], label, [leader], area=area)
