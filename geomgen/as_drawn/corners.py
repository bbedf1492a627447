"""The gap as drawn between two pieces of faces, along one direction.

Two pieces that are s apart along a direction stay s − h apart, where h is the most that the sheets let them
close along it. That is the greatest value of a linear sum, so over a piece it is greatest at a corner.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from geomgen.as_drawn.limits import SECOND_ORDER
from geomgen.as_drawn.simplex import Programs, eliminate, greatest, greatest_sum, sum_of
from geomgen.clearance.compiled import inner, large, summing
from geomgen.clearance.mesh.curved import Piece
from geomgen.clearance.mesh.tables import Indices, Records
from geomgen.clearance.timeline import Span
from geomgen.clearance.tree import centre, farthest
from geomgen.clearance.vectors import (
    ZERO,
    add,
    blend,
    cross,
    dot,
    length,
    posed,
    row,
    set_row,
    sub,
    times,
    turned_back,
)
from geomgen.kinematics.motion import Floats, Vector

_REMEMBERED = 24

CORNER = np.dtype(
    [
        ("gap", float),  # as drawn
        ("closing", float),  # at most
        ("least", float),  # and at least
        ("angle", np.intp),  # which of the loops' angles
        ("place", float),
        ("vectors", float, (2, 3)),  # the point, and the direction from the fixed part to the moving one
        ("faces", np.intp),  # a number for the faces whose errors are in it
    ],
    align=True,
)


class Rough(NamedTuple):
    """Two bounds on the closing that need no loops solved. Each vector holds the most along X, Y and Z."""

    anywhere: Vector  # the shift of any point of the moving part
    pivot: Vector  # a point
    at_pivot: Vector  # its shift
    turn: Vector  # in radians


EXACT = Rough(ZERO, ZERO, ZERO, ZERO)

Wrench = tuple[Vector, Vector]
"""A direction, and its moment about the origin."""


class Seen(NamedTuple):
    """The last few solutions of the loops at each angle. The parts can close at least as far as in any."""

    values: Floats  # (angles, _REMEMBERED, the loops' columns)
    twists: Floats  # (angles, _REMEMBERED, 6)
    solutions: Indices  # (angles,) how many there have been


class Sums(NamedTuple):
    """How two parts may move on each other, in the fixed one's frame. The loops' own columns come first."""

    programs: Programs
    twists: Floats  # (angles, 6, columns): of the fixed part on the moving one
    low: Floats  # (angles, columns)
    high: Floats
    rough: Rough
    latest: Records  # (angles,) the corner last solved at each
    seen: Seen
    rates: Floats  # (columns,) room for one sum


def sums_of(programs: Programs, twists: Floats, low: Floats, high: Floats, rough: Rough) -> Sums:
    angles, looped = programs.low.shape
    seen = Seen(
        np.empty((angles, _REMEMBERED, looped)), np.empty((angles, _REMEMBERED, 6)), np.zeros(angles, np.intp)
    )
    return Sums(programs, twists, low, high, rough, np.zeros(angles, CORNER), seen, np.zeros(low.shape[1]))


@inner
def reach(vector: Vector, direction: Vector) -> float:
    """How far a box of these half sides reaches along a direction."""
    return abs(vector[0] * direction[0]) + abs(vector[1] * direction[1]) + abs(vector[2] * direction[2])


@inner
def _corner_of(piece: Piece, count: int) -> Vector:
    """One of a box's eight, or of a triangle's three."""
    if not piece.is_box:
        return row(piece.points, count)
    signs = (count & 1) * 2.0 - 1, (count & 2) - 1.0, (count & 4) / 2 - 1
    return add(centre(piece), blend(row(piece.points, 0), row(piece.points, 1), row(piece.points, 2), signs))


@large
def closing_by_pivot(rough: Rough, moving: Piece, span: Span, direction: Vector) -> float:
    """A turn about the pivot closes nothing along a radius, so this sees through backlash."""
    most = 0.0
    for end in range(2 if span.start < span.end else 1):
        pose = span.end_pose if end else span.start_pose
        for count in range(8 if moving.is_box else 3):
            arm = sub(posed(pose, _corner_of(moving, count)), rough.pivot)
            most = max(most, reach(rough.turn, cross(arm, direction)))
    off_chord = span.stray_across + span.stray_along + moving.error
    return reach(rough.at_pivot, direction) + most + length(rough.turn) * off_chord


@inner
def lowest(moving: Piece, pose: Floats, direction: Vector) -> float:
    return dot(posed(pose, farthest(moving, turned_back(pose, times(direction, -1.0)))), direction)


@large
def lowest_corner(
    sums: Sums,
    pieces: tuple[Piece, Piece, Span],
    of_moving: bool,
    faces: Floats,
    angles: tuple[int, int, int],
    limits: tuple[float, float, float, float],
    corner: Any,
) -> int:
    """Put into `corner`, which has its direction, the least gap at the corners of the moving or fixed piece.

    `faces` are the faces' own errors. `limits` are how far apart to take every corner, if not as the hulls
    are; the meshes' error; a gap that need not be known exactly; and one at which to give up.
    Returns how many times the loops were solved.
    """
    (moving, fixed, span), (level, error, goal, useless) = pieces, limits
    piece = moving if of_moving else fixed
    direction = row(corner.vectors, 1)
    highest = dot(farthest(fixed, direction), direction)
    solved = 0
    corner.gap = math.inf
    for end in range(2 if span.start < span.end else 1):
        pose = span.end_pose if end else span.start_pose
        for count in range(8 if piece.is_box else 3):
            point = _corner_of(piece, count)
            if of_moving:
                point = posed(pose, point)
                apart = dot(point, direction) - highest - error
            else:
                apart = lowest(moving, pose, direction) - dot(point, direction) - error
            if level > -math.inf:
                apart = level
            for angle in range(angles[0], angles[1], angles[2]):
                latest = sums.latest[angle]
                enough = apart - min(goal, corner.gap)
                closing = change = math.inf
                if latest.faces == corner.faces and dot(row(latest.vectors, 1), direction) > 1 - 1e-12:
                    change = reach(sums.rough.turn, cross(sub(point, row(latest.vectors, 0)), direction))
                    closing = latest.closing + change
                if apart - (latest.least - change) < useless:
                    corner.gap = -math.inf
                    return solved
                if closing > enough + 1e-9 and not (change < 1e-9 and latest.least > 0):
                    closing = _closing(sums, faces, angle, point, direction, enough, apart - useless)
                    solved += 1
                    if closing == math.inf:
                        corner.gap = -math.inf
                        return solved
                    latest.closing = closing
                    latest.least = closing if closing > enough else 0.0
                    latest.faces = corner.faces
                    set_row(latest.vectors, 0, point)
                    set_row(latest.vectors, 1, direction)
                if apart - closing < corner.gap:
                    corner.gap = apart - closing
                    corner.closing = closing
                    corner.angle = angle
                    corner.place = span.end if end else span.start
                    set_row(corner.vectors, 0, point)
                if corner.gap < useless:
                    corner.gap = -math.inf
                    return solved
    return solved


@inner
def _closing(
    sums: Sums, faces: Floats, angle: int, point: Vector, direction: Vector, enough: float, too_much: float
) -> float:
    """The most that the parts can close at a point along a direction.

    It may be any bound for that below `enough`, and inf if they are known to close `too_much`.
    """
    twists = sums.twists[angle]
    looped = len(sums.programs.rates)
    wrench = (direction, cross(point, direction))
    widened = 1 + SECOND_ORDER
    _set_rates(sums.rates[looped:], faces, twists, looped, wrench)
    closing = greatest_sum(sums.rates[looped:], sums.low[angle, looped:], sums.high[angle, looped:])
    if looped and widened * (closing + _most_seen(sums.seen, faces, angle, wrench)) > too_much:
        return math.inf
    if looped:
        closing += _by_loops(
            sums.programs, sums.seen, faces, twists, angle, wrench, enough / widened - closing
        )
    return widened * closing


@large
def _by_loops(
    programs: Programs, seen: Seen, faces: Floats, twists: Floats, angle: int, wrench: Wrench, enough: float
) -> float:
    """What the loops' own columns add to the closing."""
    for index in range(6):  # this leaves the sums as they are, and seldom has anything to do
        eliminate(programs, angle, twists[index])
    _set_rates(programs.rates, faces, twists, 0, wrench)
    steps = programs.steps[angle]
    closing = greatest(programs, angle, enough)
    if programs.is_solved[angle] and programs.steps[angle] > steps:
        _remember(seen, programs.values[angle], twists, angle)
    return closing


@summing
def _set_rates(rates: Floats, faces: Floats, twists: Floats, start: int, wrench: Wrench) -> None:
    """Of as many columns from `start` as there is room for."""
    (x, y, z), (about_x, about_y, about_z) = wrench
    for index in range(len(rates)):
        column = np.uintp(start + index)
        shift = x * twists[0, column] + y * twists[1, column] + z * twists[2, column]
        turn = about_x * twists[3, column] + about_y * twists[4, column] + about_z * twists[5, column]
        rates[index] = faces[column] + shift + turn


@inner
def _most_seen(seen: Seen, faces: Floats, angle: int, wrench: Wrench) -> float:
    """What the loops' columns close, in the remembered solution whose twist closes most."""
    best = -1
    most = 0.0
    for index in range(min(seen.solutions[angle], _REMEMBERED)):
        twist = seen.twists[angle, index]
        closing = dot((twist[0], twist[1], twist[2]), wrench[0]) + dot(
            (twist[3], twist[4], twist[5]), wrench[1]
        )
        if closing > most:
            best = index
            most = closing
    return most + sum_of(seen.values[angle, best], faces) if best >= 0 else 0.0


@inner
def _remember(seen: Seen, values: Floats, twists: Floats, angle: int) -> None:
    index = seen.solutions[angle] % _REMEMBERED
    seen.solutions[angle] += 1
    kept = seen.values[angle, index]
    for column in range(len(values)):
        kept[column] = values[column]
    for part in range(6):
        seen.twists[angle, index, part] = sum_of(values, twists[part])


@large
def displacement(sums: Sums, faces: Floats, angle: int, point: Vector, direction: Vector) -> Vector:
    """How a point of the fixed part moves on the moving one, when they close most along a direction."""
    _closing(sums, faces, angle, point, direction, -math.inf, math.inf)
    values = sums.rates
    twists = sums.twists[angle]
    for column in range(len(values)):
        if column < len(sums.programs.rates):
            values[column] = sums.programs.values[angle, column]
        elif abs(values[column]) > 1e-9:
            values[column] = sums.high[angle, column] if values[column] > 0 else sums.low[angle, column]
    shift = sum_of(twists[0], values), sum_of(twists[1], values), sum_of(twists[2], values)
    turn = sum_of(twists[3], values), sum_of(twists[4], values), sum_of(twists[5], values)
    return times(add(shift, cross(turn, point)), 1 + SECOND_ORDER)
