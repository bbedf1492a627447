"""Overall sizes, and the places of the faces and centres that no other dimension fixes.

Along each axis, a dimension ties two levels together. Whatever is not yet tied to the datum gets one
dimension from it, so nothing is left free and nothing added here is given twice.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from geomgen.dimensioning.body import SAME, Body, Face, parallel
from geomgen.dimensioning.features import AXES, HALF_TURN, ON, profile_arcs, rounds_of
from geomgen.dimensioning.measures import VIEW_ALONG, Measure, number, times
from geomgen.dimensioning.sizes import Taper
from geomgen.dimensioning.slopes import Slope, Slopes, slopes_of
from geomgen.kinematics.motion import Floats
from geomgen.standards.fits import modelled

_MOST_LEVELS = 18  # added along one axis
_LEAST_REPEATS = 5
_MOST_WIDTHS = 4  # given across a plane of symmetry


@dataclass(eq=False)
class Level:
    value: float
    spots: Floats
    kind: Literal["face", "centre", "corner", "extreme"]
    area: float = 0.0
    view: str | None = None  # the only one in which it can be made out


class _Ties:
    """Which levels along one axis are fixed relative to each other."""

    def __init__(self) -> None:
        self.values: list[float] = []
        self.groups: list[int] = []

    def group(self, value: float) -> int:
        for known, group in zip(self.values, self.groups, strict=True):
            if abs(known - value) < ON:
                return group
        self.values.append(value)
        self.groups.append(len(self.groups))
        return self.groups[-1]

    def tied(self, first: float, second: float) -> bool:
        return self.group(first) == self.group(second)

    def tie(self, first: float, second: float) -> None:
        old, new = self.group(first), self.group(second)
        self.groups = [new if group == old else group for group in self.groups]


@dataclass
class Positions:
    measures: list[Measure]
    mirrors: list[int]  # the axes about whose middle the part is dimensioned
    complete: bool


def missing_positions(body: Body, given: Sequence[Measure], tapers: Sequence[Taper]) -> Positions:
    slopes = slopes_of(body, given)
    found = Positions([*slopes.angles], [], slopes.complete)
    ties = [_given_ties(body, given, index) for index in range(3)]
    for slope in slopes.faces:
        _tie_by_angle(slope, ties)
    for index in range(3):
        _add_axis(found, body, index, _levels(body, index, slopes, tapers), ties[index], given)
    return found


def overall(points: Floats, box: Floats, index: int) -> Measure:
    """The size along one axis of a box, between the points (n, 3) that come nearest its sides."""
    low, high = (_extreme(points, side[index], index) for side in box)
    return _between(low, high, index)


def _extreme(points: Floats, value: float, index: int) -> Level:
    gaps = np.abs(points[:, index] - value)
    spots = points[gaps < gaps.min() + SAME].copy()
    spots[:, index] = value
    return Level(value, spots, "extreme")


def _between(first: Level, second: Level, index: int) -> Measure:
    points = np.array([first.spots[0], second.spots[0]])
    spots = [first.spots, second.spots]
    return Measure(
        "length", abs(second.value - first.value), points, AXES[index], view=second.view, spots=spots
    )


def _lengths(given: Sequence[Measure], index: int) -> list[Measure]:
    return [each for each in given if each.kind == "length" and parallel(each.direction, AXES[index])]


def _given_ties(body: Body, given: Sequence[Measure], index: int) -> _Ties:
    """The given lengths; and radii, where an arc ends the part, a given length, or a slot's straight side."""
    ties = _Ties()
    for measure in _lengths(given, index):
        ties.tie(*measure.points[:, index])
    ends = [*ties.values, *body.box[:, index]]
    guides = [each.points[:, index] for each in _lengths(given, index) if each.fit]
    for each in rounds_of(body):
        if abs(each.axis[index]) < SAME:
            centre = each.centre[index]
            reach = each.rim[:, index]
            for walls in guides:  # a keyway lies on the centre line of its bore or shaft
                if each.whole and abs(walls.mean() - centre) < SAME:
                    ties.tie(centre, walls[0])
            beside = [body.faces[n] for face in each.faces for n in body.faces[face].tangents]
            for edge, nearest in ((centre - each.radius, reach.min()), (centre + each.radius, reach.max())):
                if abs(nearest - edge) < 0.1 * each.radius:
                    flat = any(_is_level(face, index, edge) for face in beside)
                    if each.sweep > HALF_TURN if flat else any(abs(edge - end) < ON for end in ends):
                        ties.tie(centre, edge)
    return ties


def _is_level(face: Face, index: int, value: float) -> bool:
    return face.kind == "plane" and parallel(face.axis, AXES[index]) and abs(face.origin[index] - value) < ON


def _tie_by_angle(slope: Slope, ties: Sequence[_Ties]) -> None:
    """A face whose angle is given needs its rise or its run, not both."""
    if slope.has_angle and len(slope.corners) > 1:
        first, last = slope.corners[0][0], slope.corners[-1][0]
        for index in np.flatnonzero(np.abs(slope.normal) > SAME).tolist():
            if not ties[index].tied(first[index], last[index]):
                ties[index].tie(first[index], last[index])
                return


def _levels(body: Body, index: int, slopes: Slopes, tapers: Sequence[Taper]) -> list[Level]:
    """Everything that needs a place along one axis."""
    rounds = rounds_of(body)
    found = []
    floors = {each.floor for each in rounds}
    near = body.box.mean(axis=0), np.ptp(body.box, axis=0) / 2 + body.size / 4
    profile = profile_arcs(body)
    for each in rounds:
        placing = (not each.blend or each in slopes.tangent_to) and each not in profile
        located = each.sweep > HALF_TURN or (placing and (abs(each.centre - near[0]) < near[1]).all())
        if located and abs(each.axis[index]) < SAME:
            found.append(Level(each.centre[index], each.ends, "centre", each.radius * (1 + each.concave)))
    for count, face in enumerate(body.faces):
        if count not in floors and _is_level(face, index, face.origin[index]):
            found.append(Level(face.origin[index], face.points, "face", face.area))
    for slope in slopes.faces:
        if abs(slope.normal[index]) > SAME:
            square = [ends for ends in slope.corners if np.ptp(ends[:, index]) < SAME]
            found += [
                Level(ends[0, index], ends, "corner", view=VIEW_ALONG[np.ptp(ends, axis=0).argmax()])
                for ends in square
            ]
    for axis, rims in tapers:
        if parallel(axis, AXES[index]):
            found += [Level(rim[index], rim[None], "corner") for rim in rims]
    merged: list[Level] = []
    for level in found:
        same = next((other for other in merged if abs(other.value - level.value) < ON), None)
        if same is None:
            merged.append(level)
        elif same.kind == level.kind and abs(same.value - level.value) < SAME:
            same.spots, same.area = np.concatenate([same.spots, level.spots]), max(same.area, level.area)
    return sorted(merged, key=lambda level: level.value)


def _add_axis(
    found: Positions, body: Body, index: int, levels: list[Level], ties: _Ties, given: Sequence[Measure]
) -> None:
    low, high = body.box[:, index]
    lengths = _lengths(given, index)
    spans = [each.points[:, index] for each in lengths] + [
        each.points[0, index] + np.array([-0.5, 0.5]) * size
        for each in given
        if each.kind == "diameter" and abs(each.direction[index]) < SAME
        for size in (each.thread or each.value, modelled(each.value, each.fit))
    ]
    earlier = len(found.measures)
    flat_ends = sum(any(_is_level(face, index, end) for face in body.faces) for end in (low, high))

    def add(measure: Measure) -> None:
        found.measures.append(measure)
        ties.tie(*measure.points[:, index])

    def add_overall() -> None:
        stated = [*spans, *(each.points[:, index] for each in found.measures[earlier:])]
        if not any(np.abs(np.sort(span) - (low, high)).max() < ON for span in stated):
            measure = overall(body.nodes, body.box, index)
            add(measure.for_reference() if flat_ends < 2 or ties.tied(low, high) else measure)

    if flat_ends == 2:
        add_overall()
    for measure, members in _repeats(levels, index):
        # A pitch is needed until the whole row is placed. A width, whose row has its pitch, is needed once.
        placed = members if "=" in measure.prefix else []
        if not ties.tied(*measure.points[:, index]) or not all(
            ties.tied(each.value, members[0].value) for each in placed
        ):
            add(measure)
        for member in members:
            ties.tie(member.value, members[0].value)
    if _mirrored(body, index) and _add_widths(found, levels, ties, (low + high) / 2, index):
        found.mirrors.append(index)
    if levels:
        datum = _datum(levels, lengths, index, low)
        loose = [level for level in levels if not ties.tied(level.value, datum.value)]
        loose.sort(key=lambda level: (level.kind != "centre", -level.area))
        for count, level in enumerate(loose):
            if not ties.tied(level.value, datum.value):
                if count < _MOST_LEVELS:
                    add(_between(datum, level, index))
                else:
                    found.complete = False
    if flat_ends < 2:
        add_overall()


def _datum(levels: Sequence[Level], lengths: Sequence[Measure], index: int, low: float) -> Level:
    """The level that most declared lengths start from; else the first flat end; else the chief bore."""
    starts = Counter(round(each.points[0, index], 2) for each in lengths)
    return max(
        levels,
        key=lambda level: (
            starts[round(level.value, 2)],
            level.kind == "face" and abs(level.value - low) < ON,
            level.kind == "centre",
            round(level.area, 3),
        ),
    )


def _repeats(levels: Sequence[Level], index: int) -> list[tuple[Measure, list[Level]]]:
    """Rows of like features at one pitch, each as a single dimension. A row of slots has their width too."""
    alike = defaultdict(list)
    for level in levels:
        alike[level.kind, round(level.area, 3)].append(level)
    rows = []
    for group in alike.values():
        group = _filled(group, levels)
        members = group if _evenly(group) else group[::2]
        if _evenly(members):
            measure = _between(members[0], members[-1], index)
            steps = len(members) - 1
            rows.append(
                (replace(measure, prefix=f"{steps} × {number(measure.value / steps, 3)} = "), members)
            )
            if members is not group and _evenly(group[1::2]):
                rows.append(
                    (replace(_between(group[0], group[1], index), prefix=times(len(group) // 2)), group[1::2])
                )
    return rows


def _filled(group: list[Level], levels: Sequence[Level]) -> list[Level]:
    """A row, with those of its members that happen to be level with some other feature."""
    if len(group) < _LEAST_REPEATS:
        return group
    pitch = np.diff([level.value for level in group]).min()
    first, last = group[0].value, group[-1].value
    row = [
        level
        for level in levels
        if first <= level.value <= last and abs(math.remainder(level.value - first, pitch)) < SAME
    ]
    return row if _evenly(row) and {*group} <= {*row} else group


def _evenly(levels: Sequence[Level]) -> bool:
    return len(levels) >= _LEAST_REPEATS and np.ptp(np.diff([level.value for level in levels])) < SAME


def _mirrored(body: Body, index: int) -> bool:
    """Whether every face has a twin beyond the middle of an axis, to judge by the faces' boxes."""
    boxes = np.array([face.box for face in body.faces])
    twins = boxes.copy()
    twins[:, :, index] = body.box[:, index].sum() - boxes[:, ::-1, index]
    flat = np.array([face.kind != "cylinder" for face in body.faces])  # a seam may split a cylinder unevenly
    return bool((np.abs(twins[flat, None] - boxes).max(axis=(2, 3)).min(axis=1) < 3 * body.chord).all())


def _add_widths(found: Positions, levels: Sequence[Level], ties: _Ties, middle: float, index: int) -> bool:
    """Dimension a symmetrical part across its middle. Returns whether it is one."""
    pairs = list(zip(levels[: len(levels) // 2], levels[::-1], strict=False))
    if not 1 < len(levels) <= 2 * _MOST_WIDTHS + 1 or [level.kind for level in levels] == ["face"] * 2:
        return False
    for first, second in zip(levels, levels[::-1], strict=True):
        if abs(first.value + second.value - 2 * middle) > SAME or first.kind != second.kind:
            return False
    if all(ties.tied(level.value, levels[0].value) for level in levels):
        return False
    for first, second in pairs:
        if not ties.tied(first.value, second.value):
            found.measures.append(_between(first, second, index))
        ties.tie(first.value, middle)
        ties.tie(second.value, middle)
    return True
