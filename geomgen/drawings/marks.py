"""The ways to draw each kind of dimension, for a canvas to choose from. Points are on paper."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from heapq import merge
from operator import itemgetter

import numpy as np

from geomgen.dimensioning.body import SAME, length, unit
from geomgen.dimensioning.measures import Measure
from geomgen.drawings.canvas import Canvas, CrowdedError, Draft, Option, cheapest_first
from geomgen.drawings.lettering import width
from geomgen.drawings.sheet import (
    ARROW,
    FIGURES,
    Arc,
    Line,
    Mark,
    Text,
    angle_of,
    arrow,
    heading,
    leftward,
    line,
)
from geomgen.kinematics.motion import Floats

FIRST_ROW = 9.0  # from the view to the nearest dimension line
ROW = 7.0
_ROWS = 18
_LIFT = 0.75 * FIGURES + 0.6  # from a line to the middle of the text above it
_GAP = 0.8  # between a feature and its extension line
_OVERSHOOT = 1.5
_FAR_VERTEX = 60.0  # an angle's legs are not drawn back to a vertex farther than this
_ORDINATE_PITCH = 1.4 * FIGURES + 1.0
_AMONG_ORDINATES = 90.0  # the cost of a line there, whose figure could be read as one of them
_TEXT_OUTSIDE = 20.0  # of a figure beyond the end of a line that is long enough for it
_LONG_WITNESS = 200.0  # ordinates take both sides of a view to save this much of one line
_CLOSE, _CLOSE_WITNESS = 2.0, 15.0  # or this much of a line that is so close to another
_LEADERS = (7, 11, 16, 22, 29, 37, 46, 58, 72, 90, 115, 150, 200)


def readable(direction: Floats) -> Floats:
    """The sense of a direction in which text reads from the bottom or from the right of the sheet."""
    return direction if -89.99 < angle_of(direction) <= 90.01 else -direction


def ends_toward(measure: Measure, to_paper: Floats, side: Floats) -> Floats:
    """A length's two ends in the model, as near to one side of the view as they can be."""
    if not measure.spots:
        return measure.points
    return np.array([spots[np.round(spots @ to_paper @ side, 4).argmax()] for spots in measure.spots])


def _anchors(measure: Measure, to_paper: Floats, along: Floats) -> Floats:
    """The ends on paper, exactly the stated value apart: a fitted guide is modelled a little wider."""
    ends = measure.points @ to_paper
    reach = float((ends[1] - ends[0]) @ along)
    excess = reach - math.copysign(measure.value * length(to_paper[:, 0]), reach)
    return ends + np.outer((0.5, -0.5), excess * along)


def length_options(
    canvas: Canvas, measure: Measure, to_paper: Floats, seat: Floats | None = None
) -> Iterator[Option]:
    """Rows on either side of the view, or straight across at `seat`. The cheapest come first."""
    along = readable(unit(measure.direction @ to_paper))
    sides = () if measure.zoned else (1, -1)
    options = [
        _in_rows(canvas, measure, to_paper, along, side, 0.25 if seat is None else 0.8) for side in sides
    ]
    if seat is not None:
        options.append(_straight_across(canvas, measure, to_paper, along, seat))
    return merge(*options, key=itemgetter(0))


def _in_rows(
    canvas: Canvas, measure: Measure, to_paper: Floats, along: Floats, side: int, witness_cost: float
) -> Iterator[Option]:
    """Above the view as the text reads (`side` 1) or below it (−1). `witness_cost` is for each millimetre."""
    outward = side * leftward(along)
    chosen = replace(measure, points=ends_toward(measure, to_paper, outward))
    ends = _anchors(chosen, to_paper, along)
    reaches = (ends @ outward).tolist()
    first = canvas.extent(outward) + FIRST_ROW - 2 * (side > 0)
    taken = canvas.ordinates_reach(outward)
    rows = []
    for row in range(-int((first - max(reaches) - 5) // ROW), _ROWS):
        level = first + row * ROW
        among = taken is not None and first - ROW - 3 < level < taken + 5
        cost = (
            (_AMONG_ORDINATES if among else 12.0 * (taken is not None))
            + witness_cost * ((level - reaches[0]) + (level - reaches[1]))
            + 1.5 * max(row, 0)
            + 6 * (row < 0)
        )
        rows.append((cost, side * level))
    places = _text_places(measure, ends @ along, far=False)
    return cheapest_first(rows, places, partial(_length, canvas, chosen, ends, along))


def _straight_across(
    canvas: Canvas, measure: Measure, to_paper: Floats, along: Floats, seat: Floats
) -> Iterator[Option]:
    ends = _anchors(measure, to_paper, along)
    across = leftward(along)
    low, high = sorted((seat @ to_paper @ across).tolist())
    levels = [(2 + 8 * abs(share - 0.5), low + share * (high - low)) for share in (0.5, 0.3, 0.7, 0.15, 0.85)]

    def make(level: float, middle: float) -> Draft | None:
        moved = ends + (level - ends @ across)[:, None] * across
        return _length(canvas, measure, moved, along, level, middle)

    return cheapest_first(levels, _text_places(measure, ends @ along, far=True), make)


def _text_places(measure: Measure, ends: Floats, far: bool) -> list[tuple[float, float]]:
    """Where the middle of the figure may be, along a line between two `ends`, each after its cost."""
    low, high = sorted(ends.tolist())
    half = width(measure.text, FIGURES) / 2
    spare = (high - low) / 2 - half - 1.2
    places = [(0.0, (low + high) / 2)] if spare > 0 else []
    if spare > 5:
        places += [(3.0, (low + high) / 2 + spare * share) for share in (0.5, 0.9, -0.5, -0.9)]
    for extra in (0, 6, 14, 24, 40) if far else (0, 7):
        out = ARROW + 1.2 + half + extra
        toll = 5.0 + extra + _TEXT_OUTSIDE * (spare > 10 and not far)
        places += [(toll, high + out), (toll + 0.5, low - out)]
    return places


def _length(
    canvas: Canvas, measure: Measure, ends: Floats, along: Floats, level: float, middle: float
) -> Draft | None:
    """Its line runs `level` to the left of the origin, and its figure stands `middle` along that."""
    dx, dy = along.tolist()

    def at(ahead: float, left: float) -> tuple[float, float]:
        return ahead * dx - left * dy, ahead * dy + left * dx

    label = Text(measure.text, np.array(at(middle, level + _LIFT)), angle=angle_of(along))
    if not canvas.is_free(label.room):
        return None
    places = [(x * dx + y * dy, y * dx - x * dy) for x, y in ends.tolist()]
    low, high = sorted(ahead for ahead, _ in places)
    half = width(measure.text, FIGURES) / 2
    inside = high - low > 2 * ARROW + 1
    tail, pointing = (0.0, along) if inside else (ARROW + 1.5, -along)
    lane = np.array([at(min(low - tail, middle - half), level), at(max(high + tail, middle + half), level)])
    witnesses = []
    for ahead, left in places:
        if abs(level - left) > _GAP:
            way = math.copysign(1, level - left)
            witnesses.append(np.array([at(ahead, left + way * _GAP), at(ahead, level + way * _OVERSHOOT)]))
    heads = arrow(np.array(at(low, level)), -pointing), arrow(np.array(at(high, level)), pointing)
    foot = np.array(at(places[1][0], level))
    mark = Mark(measure, ends, foot, label, [Line(lane), *map(Line, witnesses), *heads], label.angle)
    return Draft([mark], label, [lane], witnesses, lane)


def add_ordinates(canvas: Canvas, measures: Sequence[Measure], to_paper: Floats) -> None:
    """Figures from a common zero, which is the first measure.

    They stand in one row. If a line would cross most of a long view to reach it, each takes its nearer side.
    So does one whose line would run close beside another's.
    """
    along = np.abs(np.round(unit(measures[0].direction @ to_paper)))

    def distance(measure: Measure, side: Floats) -> float:
        return canvas.extent(side) - ends_toward(measure, to_paper, side)[1] @ to_paper @ side

    ahead, behind = (sum(distance(each, along[::-1] * sense) for each in measures) for sense in (1, -1))
    side = along[::-1] * (1 if ahead < 0.7 * behind else -1)
    savings = {each: distance(each, side) - distance(each, -side) for each in measures[1:]}
    levels = np.array([each.points[1] @ to_paper @ along for each in measures])
    close = (np.abs(levels[1:, None] - levels) < _CLOSE).sum(axis=1) > 1
    long = max(savings.values()) > _LONG_WITNESS
    far = [
        each
        for each, beside in zip(savings, close, strict=True)
        if savings[each] > 0 and (long or (beside and savings[each] > _CLOSE_WITNESS))
    ]
    rows = [(side, [each for each in measures if each not in far]), (-side, [measures[0], *far])]
    rows = [(way, row) for way, row in rows if len(row) > 1]
    for way, row in rows:
        tries = (_ordinate_row(row, to_paper, way, canvas.extent(way) + gap) for gap in range(4, 200, 8))
        drafts = next((each for each in tries if all(map(canvas.admits, each))), None)
        if drafts is None:
            raise CrowdedError
        canvas.add_row(drafts, way)


def _ordinate_row(measures: Sequence[Measure], to_paper: Floats, side: Floats, edge: float) -> list[Draft]:
    """Figures beyond `edge`, on lines that are jogged where they crowd."""
    along = np.abs(side[::-1])
    chosen = [replace(each, points=ends_toward(each, to_paper, side)) for each in measures]
    chosen.sort(key=lambda each: each.points[1] @ to_paper @ along)
    levels = np.array([each.points[1] @ to_paper @ along for each in chosen])
    spread = _spread(levels, _ORDINATE_PITCH)
    jog = max(3.0, 0.5 * np.abs(spread - levels).max())
    drafts = []
    for measure, level, moved in zip(chosen, levels, spread, strict=True):
        ends = _anchors(measure, to_paper, along)
        tip = (edge + jog + 1.5) * side + moved * along
        witness = np.array([ends[1] + _GAP * side, edge * side + level * along])
        bend = np.array([witness[1], tip - 1.5 * side, tip])
        label = Text(
            measure.text, tip + (1 + width(measure.text, FIGURES) / 2) * side, angle=angle_of(np.abs(side))
        )
        lines = [Line(witness), Line(bend)]
        if abs(moved - level) < SAME:  # in one piece, or its tip may be taken for a minus sign
            witness[1] = tip
            lines = lines[:1]
        mark = Mark(measure, ends, tip, label, lines, angle_of(along))
        drafts.append(Draft([mark], label, [bend], [witness]))
    return drafts


def _spread(levels: Floats, pitch: float) -> Floats:
    """The places nearest to sorted levels that are at least a pitch apart."""
    steps = pitch * np.arange(len(levels))
    pools: list[list[float]] = []
    for value in levels - steps:
        pools.append([value])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    return np.concatenate([np.full(len(pool), np.mean(pool)) for pool in pools]) + steps


def leader_options(canvas: Canvas, measure: Measure, to_paper: Floats) -> Iterator[Option]:
    """Radial leaders to a circle or an arc seen round, with level text on a shoulder. The cheapest first."""
    centre = measure.points[0] @ to_paper
    radius = measure.value * length(to_paper[:, 0]) / (2 if measure.kind == "diameter" else 1)
    if measure.rim is not None:
        spokes = measure.rim @ to_paper - centre
        angles = np.unique(np.round(np.degrees(np.arctan2(spokes[:, 1], spokes[:, 0])), 1))
        angles = angles[:: len(angles) // 24 + 1]
    elif measure.kind == "radius":
        angles = np.array([angle_of(measure.points[1] @ to_paper - centre)])
    else:
        angles = np.arange(15.0, 360, 15)
    senses = (1, -1) if measure.kind == "radius" else (1,)
    starts = []
    for angle in angles.tolist():
        slant = abs(angle % 90 - 45)
        for sense in senses:
            toll = 0.08 * slant + 12 * (slant > 38) + 8 * (len(senses) > 1 and (sense < 0) != measure.inside)
            starts.append((toll, (angle, sense)))
    runs = [(0.5 * reach + 15 * (flip < 0), (reach, flip)) for reach in _LEADERS for flip in (1, -1)]
    return cheapest_first(starts, runs, partial(_leader, canvas, measure, centre, radius))


def _leader(
    canvas: Canvas,
    measure: Measure,
    centre: Floats,
    radius: float,
    start: tuple[float, int],
    run: tuple[int, int],
) -> Draft | None:
    """It starts at an angle, outward (1) or inward (−1). Its shoulder runs on (1) or turns back (−1)."""
    (angle, sense), (reach, flip) = start, run
    outward = heading(angle)
    dx, dy = outward.tolist()
    x, y = centre.tolist()
    tip = x + radius * dx, y + radius * dy
    knee_x, knee_y = tip[0] + sense * reach * dx, tip[1] + sense * reach * dy
    shoulder = math.copysign(width(measure.text, FIGURES) + 2, sense * dx) * flip
    lift = -_LIFT if flip < 0 and sense * dy < 0 else _LIFT  # or the text would sit on its own leader
    label = Text(measure.text, np.array([knee_x + shoulder / 2, knee_y + lift]))
    if not canvas.is_free(label.room):
        return None
    path = np.array([tip, (knee_x, knee_y), (knee_x + shoulder, knee_y)])
    anchors = np.array([2 * centre - path[0] if measure.kind == "diameter" else centre, path[0]])
    strokes = Line(path), arrow(path[0], -sense * outward)
    return Draft([Mark(measure, anchors, path[1], label, strokes)], label, [path])


def angle_options(measure: Measure, to_paper: Floats) -> Iterator[Option]:
    """An arc between the legs, with level text outside it or past one of its ends."""
    points = measure.points @ to_paper
    first, second = points[1:] - points[0]
    if (leftward(first) @ second < 0) != (measure.value > 180):
        points = points[[0, 2, 1]]
    legs = sorted((length(first), length(second)))
    radii = {*range(10, 130, 6), *(round(legs[1]) + step for step in range(-12, 60, 6))}
    for radius in (each for each in radii if each >= 10):
        cost = 0.3 * max(radius - legs[0], 0) + 0.25 * max(legs[0] - radius, 0)
        cost += 10 * (math.radians(measure.value) * radius < 2 * ARROW + 1)
        for toll, share, out in (
            (0, 0.5, 0),
            (3, 0.25, 0),
            (3, 0.75, 0),
            (6, -1, 0),
            (6, 2, 0),
            (14, 0.5, 9),
            (22, 0.5, 20),
            (32, 0.5, 40),
        ):
            yield cost + toll, partial(_angle, measure, points, radius, share, out)


def _angle(measure: Measure, points: Floats, radius: float, share: float, out: float) -> Draft:
    vertex = points[0]
    sweep = measure.value
    start = angle_of(points[1] - vertex)
    inside = math.radians(sweep) * radius > 2 * ARROW + 1
    tail = math.degrees((ARROW + 2) / radius)
    before, after = (tail * (not inside or beyond) for beyond in (share < 0, share > 1))
    arc = Arc(vertex, radius, start - before, start + sweep + after)
    heads = []
    witnesses = []
    for leg, angle, sense in ((points[1], start, -1), (points[2], start + sweep, 1)):
        outward = heading(angle)
        turn = sense if inside else -sense
        heads.append(arrow(vertex + radius * outward, turn * leftward(heading(angle - turn * tail / 4))))
        reach = length(leg - vertex)
        near = min(radius - _OVERSHOOT, reach) if min(radius, reach) > _FAR_VERTEX else 0.0
        witnesses.append(vertex + np.outer((near, max(radius + _OVERSHOOT, reach)), outward))
    angle = arc.start if share < 0 else arc.end if share > 1 else start + share * sweep
    root = vertex + radius * heading(angle)
    away = heading(angle + (-90 if share < 0 else 90 if share > 1 else 0))
    half = np.array([width(measure.text, FIGURES) / 2 + 1.2, _LIFT + 0.3])
    shift = half * np.clip(4 * away, -1, 1)  # the text's nearest corner or side comes to the arc
    label = Text(measure.text, root + shift + (np.abs(away) @ half - shift @ away + out) * away)
    lines: list[Line | Arc] = [arc, line(root, root + out * away)] if out else [arc]
    at = vertex + radius * heading(start + sweep / 2)
    mark = Mark(measure, points, at, label, [*lines, *map(Line, witnesses), *heads])
    return Draft([mark], label, [each.points for each in lines], witnesses)
