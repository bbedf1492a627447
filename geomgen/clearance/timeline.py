"""Intervals of the cycle, each with a bound on how far the moving part leaves the chord between its ends.

A place in the cycle is a fractional index into the knots of the motion, between which every step is linear.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from geomgen.clearance.compiled import compiled, inner
from geomgen.clearance.mesh.tables import Records
from geomgen.clearance.relative import Relative
from geomgen.clearance.vectors import (
    TINY,
    across,
    along,
    cross,
    dot,
    length,
    row,
    set_row,
    sub,
)
from geomgen.kinematics.motion import Floats, Vector

Span = Any
"""One record of SPAN."""

SPAN = np.dtype(
    [
        ("start", float),
        ("end", float),
        ("start_pose", float, (3, 4)),
        ("end_pose", float, (3, 4)),
        ("node", np.intp),  # 1 is the whole cycle, and the halves of node n are 2n and 2n + 1
        ("stray_across", float),  # how far a point may leave its chord, square to the timeline's axis
        ("stray_along", float),  # and along that axis
    ],
    align=True,
)


class Timeline(NamedTuple):
    """The pose of one part in the frame of another, through the cycle."""

    knot_poses: Floats  # (knots, 3, 4)
    home: Floats  # the pose before any step
    origins: Floats  # (steps, 3)
    axes: Floats  # (steps, 3)
    turns: Any  # (steps,) whether each step is a turn, or a slide
    values: Floats  # (steps, knots), in radians or mm
    axis: Vector  # strays are kept apart along and across this, as planar motion has none along it
    bends: Floats  # (knots − 1, 2): the strays within each segment
    strays: Floats  # (nodes, 2): those of the nodes that span several segments


def timeline_of(motion: Relative, moving: Floats, fixed: Floats, corners: Floats) -> Timeline:
    """`moving` and `fixed` place the parts in the assembly. The hull of `corners` holds the moving one."""
    back = np.linalg.inv(fixed)
    steps = [step for step, _ in motion.steps]
    turns = np.array([step.kind == "turn" for step in steps], bool)
    values = np.array([value for _, value in motion.steps]).reshape(len(steps), motion.segments + 1)
    values[turns] = np.radians(values[turns])
    bend = motion.bend(corners @ moving[:3, :3].T + moving[:3, 3])
    x, y, z = (back[:3, :3] @ motion.main_axis).tolist()
    timeline = Timeline(
        knot_poses=np.ascontiguousarray((back @ motion.knot_poses @ moving)[:, :3]),
        home=np.ascontiguousarray((back @ moving)[:3]),
        origins=np.array([step.origin for step in steps]).reshape(-1, 3) @ back[:3, :3].T + back[:3, 3],
        axes=np.array([step.axis for step in steps]).reshape(-1, 3) @ back[:3, :3].T,
        turns=turns,
        values=values,
        axis=(x, y, z),
        bends=np.column_stack([bend, bend * (not motion.keeps(motion.main_axis))]),
        strays=np.full((4 * motion.segments, 2), -1.0),
    )
    path = timeline.knot_poses @ np.vstack([corners.T, np.ones(len(corners))])
    _measure_strays(timeline, path, np.zeros((len(timeline.strays), 2), np.intp))
    return timeline


def pose_at(timeline: Timeline, place: float) -> Floats:
    pose = np.empty((3, 4))
    set_pose(timeline, float(place), pose)
    return pose


@compiled
def set_pose(timeline: Timeline, place: float, pose: Floats) -> None:
    knot = int(place)
    share = place - knot
    for i in range(3):
        for j in range(4):
            pose[i, j] = timeline.home[i, j] if share else timeline.knot_poses[knot, i, j]
    for step in range(len(timeline.turns) if share else 0):
        value = (1 - share) * timeline.values[step, knot] + share * timeline.values[step, knot + 1]
        axis, origin = row(timeline.axes, step), row(timeline.origins, step)
        if timeline.turns[step]:
            sine, cosine = math.sin(value), math.cos(value)
            for column in range(4):
                vector = row(pose.T, column)
                tangent = cross(axis, sub(vector, origin) if column == 3 else vector)
                set_row(pose.T, column, along(along(vector, tangent, sine), cross(axis, tangent), 1 - cosine))
        else:
            set_row(pose.T, 3, along(row(pose.T, 3), axis, value))


@compiled
def _measure_strays(timeline: Timeline, path: Floats, ends: Any) -> None:
    """The farthest that a corner is from its chord at any knot, plus the bend between knots.

    All corners are compared at one share of their chords, so the bound holds for every point in their hull.
    `path` is the corners (knots, 3, corners).
    """
    ends[1, 1] = len(timeline.knot_poses) - 1
    for node in range(1, len(ends)):
        start, end = ends[node, 0], ends[node, 1]
        if end - start < 2:
            continue
        ends[2 * node, 0] = start
        ends[2 * node, 1] = ends[2 * node + 1, 0] = (start + end) // 2
        ends[2 * node + 1, 1] = end
        most_across = most_along = bend_across = bend_along = 0.0  # the first is squared
        for knot in range(start, end):
            advance = squared = 0.0
            for index in range(path.shape[2]):
                origin = _corner(path, start, index)
                chord = sub(_corner(path, end, index), origin)
                advance += dot(sub(_corner(path, knot, index), origin), chord)
                squared += dot(chord, chord)
            share = min(max(advance / (squared + TINY), 0.0), 1.0)
            for index in range(path.shape[2]):
                origin = _corner(path, start, index)
                on_chord = along(origin, sub(_corner(path, end, index), origin), share)
                off = sub(_corner(path, knot, index), on_chord)
                sideways = across(off, timeline.axis)
                most_across = max(most_across, dot(sideways, sideways))
                most_along = max(most_along, abs(dot(off, timeline.axis)))
            bend_across = max(bend_across, timeline.bends[knot, 0])
            bend_along = max(bend_along, timeline.bends[knot, 1])
        timeline.strays[node, 0] = math.sqrt(most_across) + bend_across
        timeline.strays[node, 1] = most_along + bend_along


@inner
def _corner(path: Floats, knot: int, index: int) -> Vector:
    return path[knot, 0, index], path[knot, 1, index], path[knot, 2, index]


@inner
def set_strays(timeline: Timeline, span: Span) -> None:
    width = span.end - span.start
    if width > 1:
        span.stray_across = timeline.strays[span.node, 0]
        span.stray_along = timeline.strays[span.node, 1]
    else:  # within one segment, the stray falls with the square of the width
        segment = min(int(span.start), len(timeline.bends) - 1)
        span.stray_across = timeline.bends[segment, 0] * width * width
        span.stray_along = timeline.bends[segment, 1] * width * width


@inner
def middle_of(span: Span) -> float:
    """A knot while the span has any inside it."""
    middle = (span.start + span.end) / 2
    return float(math.floor(middle)) if span.end - span.start > 1 else middle


@inner
def halve(timeline: Timeline, spans: Records, whole: int, first: int, second: int) -> None:
    spans[first] = spans[whole]
    spans[second] = spans[whole]
    early, late = spans[first], spans[second]
    if early.end - early.start > 1:
        early.node = 2 * early.node
        late.node = early.node + 1
    early.end = late.start = middle_of(early)
    set_pose(timeline, early.end, early.end_pose)
    for i in range(3):
        for j in range(4):
            late.start_pose[i, j] = early.end_pose[i, j]
    set_strays(timeline, early)
    set_strays(timeline, late)


@inner
def set_instant(timeline: Timeline, span: Span, place: float) -> None:
    span.start = span.end = place
    span.stray_across = span.stray_along = 0.0
    set_pose(timeline, place, span.start_pose)
    for i in range(3):
        for j in range(4):
            span.end_pose[i, j] = span.start_pose[i, j]


@inner
def stray_along(timeline: Timeline, span: Span, direction: Vector) -> float:
    """How far beyond its chord's ends a point may reach in a unit direction."""
    sideways = length(across(direction, timeline.axis))
    return span.stray_across * sideways + span.stray_along * abs(dot(direction, timeline.axis))
