"""The worst gap of two parts as drawn, by branch and bound over their faces and the cycle.

The pieces, the intervals and the nominal bounds are those of the proof. A candidate is settled by a rough
bound on the closing if it can be. Otherwise it is divided down to one face of each part, and to an interval
between neighbouring angles of the loops, and those are solved at its corners.
"""

import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from geomgen.as_drawn.bounds import best_bound, gap_at_a_point, quick_bound
from geomgen.as_drawn.candidates import (
    CANDIDATE,
    DEPTH,
    OF_CANDIDATE,
    OF_POINT,
    RESOLUTION,
    STATE,
    WORST,
    DrawnScene,
    Work,
    copy_corner,
    goal_of,
)
from geomgen.as_drawn.corners import (
    CORNER,
    Rough,
    Sums,
    closing_by_pivot,
    reach,
)
from geomgen.as_drawn.directions import DIRECTIONS, apart_along, is_hidden, layers_of, trial_direction
from geomgen.as_drawn.effort import BEFORE_CLOSER, SMALL_LOOPS, Effort
from geomgen.clearance.compiled import compiled, inner, large
from geomgen.clearance.gauges import is_round
from geomgen.clearance.hulls import hulls_apart
from geomgen.clearance.mesh.curved import PIECE, Piece
from geomgen.clearance.pairing import Clock
from geomgen.clearance.timeline import (
    SPAN,
    Span,
    halve,
    middle_of,
    set_instant,
    set_pose,
    set_strays,
)
from geomgen.clearance.tree import centre, divide, load
from geomgen.clearance.vectors import (
    ZERO,
    across,
    dot,
    length,
    posed,
    row,
    set_row,
    sub,
)
from geomgen.kinematics.motion import Floats

_BETWEEN_RETURNS = 50_000  # candidates, after which Ctrl-C is heard
_MOST_ANGLES = 3  # at which the loops are solved for one interval
_ROUND_ANGLES = 10  # of which one stands for all, where the motion turns a face into itself
_MOVING, _FIXED, _INTERVAL, _NOTHING = range(4)


def is_compiled() -> bool:
    """Whether this run or an earlier one has compiled the search."""
    run: Any = _run
    folder = run.stats.cache_path
    return bool(run.signatures or (folder and any(Path(folder).glob("search.*.nbi"))))


def search(
    scene: DrawnScene,
    passes: Sequence[Effort],
    far: float,
    clock: Clock,
    touching: float = 0.0,
    closer: Callable[[Sums], Rough] | None = None,
) -> Work:
    """`closer` gives better rough bounds. They are asked for once the pair proves slow to settle."""
    moving, fixed, spans, candidates = (np.empty(DEPTH + 1, kind) for kind in (PIECE, PIECE, SPAN, CANDIDATE))
    state, faces = np.zeros(1, STATE), np.zeros((4, scene.sums.low.shape[1]))
    state["far"], state["touching"], state["found"] = far, touching, math.inf
    work = Work(np.arange(DEPTH), moving, fixed, spans, candidates, np.zeros(4, CORNER), faces, state)
    scene.sums.latest["faces"] = -1
    for effort in passes:
        state[list(Effort._fields)], state["lower"], state["tried"] = tuple(effort), math.inf, 0
        for name in ("easy", "most_solved"):
            state[name] /= 1 + scene.sums.programs.rows[0].size / SMALL_LOOPS
        while not state["tried"][0] or state["waiting"][0]:
            clock.check()
            _run(scene, work, BEFORE_CLOSER if closer else sys.maxsize)
            if closer and state["solved"][0] >= BEFORE_CLOSER:
                scene = scene._replace(sums=scene.sums._replace(rough=closer(scene.sums)))
                closer = None
        if state["found"][0] == math.inf:
            break
    return work


@compiled
def _run(scene: DrawnScene, work: Work, most_solved: int) -> None:
    state = work.state[0]
    slots = work.slots
    until = state.tried + _BETWEEN_RETURNS
    while state.tried == 0 or (state.waiting and state.tried < until and state.solved < most_solved):
        top = max(state.waiting - 1, 0)
        slot, first, second = slots[top], slots[top + 1], slots[top + 2]
        if state.tried == 0:
            _start(scene, work, slot)
            first = second = slot
            state.waiting = 1
        else:
            is_spent = state.tried > state.most_tried or state.solved > state.most_solved
            choice = _judge(scene, work, slot, top > DEPTH - 5 or is_spent)
            state.waiting += -1 if choice == _NOTHING else 1
            if choice == _NOTHING:
                continue
            _divide(scene, work, slot, first, second, choice)
        for half in (first, second):
            _measure(scene, work, half)
        if first != second:
            is_nearer = work.candidates[first].nearness < work.candidates[second].nearness
            slots[top] = second if is_nearer else first
            slots[top + 1] = first if is_nearer else second
            slots[top + 2] = slot


@large
def _start(scene: DrawnScene, work: Work, slot: int) -> None:
    load(scene.moving.tree, scene.moving.tree.root, work.moving, slot)
    load(scene.fixed.tree, scene.fixed.tree.root, work.fixed, slot)
    span = work.spans[slot]
    set_instant(scene.timeline, span, 0.0)
    if not scene.stride:
        span.node = 1
        span.end = len(scene.timeline.knot_poses) - 1
        set_pose(scene.timeline, span.end, span.end_pose)
        set_strays(scene.timeline, span)
    set_row(work.candidates[slot].direction, 0, (0.0, 0.0, 1.0))
    set_row(work.candidates[slot].direction, 1, ZERO)


@inner
def _divide(scene: DrawnScene, work: Work, slot: int, first: int, second: int, choice: int) -> None:
    for half in (first, second):
        work.candidates[half] = work.candidates[slot]
        work.moving[half] = work.moving[slot]
        work.fixed[half] = work.fixed[slot]
        work.spans[half] = work.spans[slot]
    if choice == _INTERVAL:
        halve(scene.timeline, work.spans, slot, first, second)
    elif choice == _MOVING:
        divide(scene.moving.tree, work.moving, slot, first, second)
    else:
        divide(scene.fixed.tree, work.fixed, slot, first, second)


@inner
def _measure(scene: DrawnScene, work: Work, slot: int) -> None:
    moving = work.moving[slot]
    fixed = work.fixed[slot]
    span = work.spans[slot]
    candidate = work.candidates[slot]
    work.state[0].tried += 1
    if is_round(scene.moving.round, moving.node) or is_round(scene.fixed.round, fixed.node):
        first, end, _ = _angles(scene.places, scene.stride, span)
        if span.start < span.end and end - first <= _ROUND_ANGLES:
            set_instant(scene.timeline, span, scene.places[(first + end - 1) // 2])
    apart = hulls_apart(moving, fixed, span, row(candidate.direction, 0), math.inf, False)
    set_row(candidate.direction, 0, apart.direction)
    candidate.apart = apart.at_least
    centres = length(sub(posed(span.start_pose, centre(moving)), centre(fixed)))
    candidate.nearness = length(apart.between) - moving.error - fixed.error + 1e-6 * centres


@inner
def _angles(places: Floats, stride: int, span: Span) -> tuple[int, int, int]:
    """The range of the loops' angles that bracket an interval."""
    first, last = 0, len(places) - 1
    while not stride and first < last and places[first + 1] <= span.start:
        first += 1
    while not stride and last > first and places[last - 1] >= span.end:
        last -= 1
    return first, last + 1, max(stride, 1)


@inner
def _size(piece: Piece) -> float:
    """A box's diagonal, or a triangle's longest side. A flat triangle is then set to be cut at that side."""
    a, b, c = row(piece.points, 0), row(piece.points, 1), row(piece.points, 2)
    if piece.is_box:
        return 2 * math.sqrt(dot(a, a) + dot(b, b) + dot(c, c))
    sides = length(sub(b, a)), length(sub(c, b)), length(sub(a, c))
    longest = max(sides[0], sides[1], sides[2])
    if piece.sag < RESOLUTION:
        piece.cut_side = 0 if sides[0] == longest else 1 if sides[1] == longest else 2
        piece.cut_share = 0.5
    return longest


@inner
def _looseness(piece: Piece, state: Any) -> float:
    """About how much dividing a piece can raise a bound, tilt aside."""
    if not piece.is_box:
        return state.sag * piece.sag
    a, b, c = length(row(piece.points, 0)), length(row(piece.points, 1)), length(row(piece.points, 2))
    thinnest, longest = min(a, b, c), max(a, b, c)
    return (
        state.thinnest * thinnest + state.middle * (a + b + c - thinnest - longest) + state.longest * longest
    )


@large
def _judge(scene: DrawnScene, work: Work, slot: int, last: bool) -> int:
    """Settle a candidate, or say what to divide. The `last` must be settled, however low its bound is."""
    moving = work.moving[slot]
    fixed = work.fixed[slot]
    span = work.spans[slot]
    state = work.state[0]
    face, other = scene.moving.faces[moving.node], scene.fixed.faces[fixed.node]
    single = face >= 0 and other >= 0
    if single and scene.excused[face, other]:
        return _NOTHING
    nearest = row(work.candidates[slot].direction, 0)
    axis = scene.timeline.axis
    layers = layers_of(axis, scene.moving.levels[moving.node], scene.fixed.levels[fixed.node])
    goal = goal_of(state)
    bound = -math.inf
    rough = scene.sums.rough
    are_triangles = not (moving.is_box or fixed.is_box)
    least_reach = min(min(rough.anywhere), min(rough.at_pivot))
    may_settle = work.candidates[slot].nearness - least_reach >= goal
    # Along Z, the first direction, the faces' levels may part boxes that are near.
    for index in range(DIRECTIONS if may_settle or are_triangles or last else 1):
        direction = trial_direction(moving, fixed, span.start_pose, nearest, index)
        if bound < goal and length(direction) > 0:
            apart = apart_along(moving, fixed, span, layers, direction)[0]
            bound = max(bound, apart - reach(rough.anywhere, direction))
            if bound < goal <= apart - reach(rough.at_pivot, direction):
                bound = max(bound, apart - closing_by_pivot(rough, moving, span, direction))
    if bound >= goal or (last and not single):
        state.lower = min(state.lower, bound)
        return _NOTHING
    walls = scene.moving.walls[moving.node], scene.fixed.walls[fixed.node]
    if not state.touching and is_hidden(moving, fixed, span, layers, walls):
        return _NOTHING
    own_size, other_size = _size(moving), _size(fixed)
    angles = _angles(scene.places, scene.stride, span)
    can_halve = span.start < middle_of(span) < span.end
    travel = length(sub(posed(span.end_pose, centre(moving)), posed(span.start_pose, centre(moving))))
    travel += 2 * (span.stray_across + span.stray_along)
    travel += own_size / 2 * length(sub(row(span.end_pose, 0), row(span.start_pose, 0)))
    if not single:
        if can_halve and state.early * travel > max(own_size * (face < 0), other_size * (other < 0)):
            return _INTERVAL
        return _MOVING if other >= 0 or (face < 0 and own_size > other_size) else _FIXED
    if angles[1] - angles[0] > _MOST_ANGLES and can_halve and not last:
        return _INTERVAL
    if not state.touching:
        bound = max(bound, quick_bound(scene, work, slot, angles, own_size <= other_size))
    if last and bound < goal and not state.touching:
        bound = max(bound, best_bound(scene, work, slot, angles, own_size <= other_size))
    if bound >= goal or last:
        state.lower = min(state.lower, bound)
        return _NOTHING
    if not are_triangles:
        tilt = length(across(rough.turn, nearest))
        of_moving = _looseness(moving, state) + tilt * own_size * (own_size <= other_size)
        of_fixed = _looseness(fixed, state) + tilt * other_size * (own_size > other_size)
        if can_halve and (state.travel + tilt) * travel > max(of_moving, of_fixed):
            return _INTERVAL
        if max(of_moving, of_fixed) < 2 * RESOLUTION:
            return _MOVING if moving.is_box else _FIXED
        return _MOVING if of_moving > of_fixed else _FIXED
    return _judge_triangles(scene, work, slot, bound, travel)


@large
def _judge_triangles(scene: DrawnScene, work: Work, slot: int, bound: float, travel: float) -> int:
    """The same, for two triangles that no likely direction settles. They may be the worst place so far."""
    moving = work.moving[slot]
    fixed = work.fixed[slot]
    span = work.spans[slot]
    state = work.state[0]
    goal = goal_of(state)
    nearest = row(work.candidates[slot].direction, 0)
    layers = layers_of(scene.timeline.axis, scene.moving.levels[moving.node], scene.fixed.levels[fixed.node])
    own_size, other_size = _size(moving), _size(fixed)
    can_halve = span.start < middle_of(span) < span.end
    sample = work.spans[DEPTH]
    set_instant(scene.timeline, sample, middle_of(span) if can_halve else span.start)
    apart = length(hulls_apart(moving, fixed, sample, nearest, math.inf, False).between)
    if state.touching and apart + moving.error + fixed.error < state.touching + 4 * RESOLUTION:
        scene.excused[scene.moving.faces[moving.node], scene.fixed.faces[fixed.node]] = True
        return _NOTHING
    # By how much dividing each thing could raise the bound.
    of_moving, of_fixed = 2 * moving.sag, 2 * fixed.sag
    of_interval = apart - apart_along(moving, fixed, span, layers, nearest)[0] - moving.error - fixed.error
    smaller = min(own_size, other_size)
    of_tilt = 0.0
    room = state.least if state.found == math.inf else state.found - goal
    is_coarse = max(of_moving, of_fixed, of_interval * can_halve) > max(state.coarse * room, 2 * RESOLUTION)
    looks_closer = not (state.touching or is_coarse)
    if looks_closer:
        angles = _angles(scene.places, scene.stride, span)
        bound = max(bound, best_bound(scene, work, slot, angles, own_size <= other_size))
    if looks_closer and bound < goal and work.corners[OF_CANDIDATE].gap > -math.inf:
        found = gap_at_a_point(scene, work, slot, own_size <= other_size, state.found)
        if found < state.found:
            state.found = found
            state.closing = work.corners[OF_POINT].closing
            copy_corner(work, OF_POINT, WORST)
        of_tilt = max(min(found, state.found) - bound - of_moving - of_fixed - of_interval, 0.0)
    if not can_halve:
        of_tilt += of_interval
        of_interval = 0.0
    if can_halve and travel > smaller:
        of_interval += of_tilt
    elif own_size <= other_size:
        of_moving += of_tilt
    else:
        of_fixed += of_tilt
    if (
        bound >= goal_of(state)
        or max(of_moving, of_fixed, of_interval) < RESOLUTION
        or (smaller + travel < RESOLUTION and not is_coarse)
    ):
        state.lower = min(state.lower, bound)
        return _NOTHING
    if of_interval > max(of_moving, of_fixed):
        return _INTERVAL
    return _MOVING if of_moving >= of_fixed else _FIXED
