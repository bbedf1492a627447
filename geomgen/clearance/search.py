"""The least distance between two parts through the cycle, by branch and bound.

A candidate is a piece of the moving part, a piece of the fixed one, and an interval of the cycle. Its lower
bound holds for the exact faces. A candidate whose bound reaches the goal is settled. Any other is divided
in two, by a piece or by its interval, and the nearer half is taken first.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from geomgen.clearance.compiled import compiled, inner
from geomgen.clearance.gauges import NO_GAUGE, Gauge, is_round, range_gap
from geomgen.clearance.hulls import hulls_apart
from geomgen.clearance.limits import GAP_BRACKET, RESOLUTION
from geomgen.clearance.mesh.curved import PIECE, Piece
from geomgen.clearance.mesh.tables import Indices, Records
from geomgen.clearance.timeline import (
    SPAN,
    Span,
    Timeline,
    halve,
    middle_of,
    set_instant,
    set_pose,
    set_strays,
    stray_along,
)
from geomgen.clearance.tree import Tree, centre, divide, load
from geomgen.clearance.vectors import add, dot, length, posed, row, set_row, sub
from geomgen.kinematics.motion import Floats

_DEPTH = 400  # candidates that may wait
_BETWEEN_CHECKS = 100_000  # candidates between two looks at the clock
_EASY = 3000  # candidates for which the bracket is kept narrow, so that a simple gap comes out exact
_EASY_CONTACT = 600  # the same for curved faces of a pair that may touch, whose gap decides nothing
_NARROW_BRACKET = 0.00004
_MOVING, _FIXED, _INTERVAL, _NOTHING = range(4)

_CANDIDATE = np.dtype([("bound", float), ("nearness", float), ("direction", float, (1, 3))], align=True)
_STATE = np.dtype(
    [
        ("far", float),
        ("required", float),
        ("start", float),
        ("end", float),
        ("waiting", np.intp),
        ("tried", np.intp),
        ("lower", float),
        ("ceiling", float),  # the bound of a candidate that could not be divided: no use proving more
        ("gap", float),
        ("error", float),
        ("place", float),
        ("points", float, (2, 3)),
    ],
    align=True,
)


class Scene(NamedTuple):
    moving: Tree
    fixed: Tree
    timeline: Timeline
    gauge: Gauge = NO_GAUGE


class _Stack(NamedTuple):
    """Candidates by slot. `slots` lists those that wait, then the free ones. One more is for sampling."""

    slots: Indices
    moving: Records
    fixed: Records
    spans: Records
    candidates: Records


@dataclass(frozen=True)
class Witness:
    """Two mesh points that were `gap` apart at a place in the cycle, in the fixed part's frame."""

    gap: float
    error: float
    place: float
    points: Floats

    @property
    def at_most(self) -> float:
        """The exact faces come at least this close."""
        return self.gap + self.error


@dataclass(frozen=True)
class Bracket:
    lower: float  # proven
    witness: Witness | None
    finished: bool  # if not, the search ran out of candidates to try, and `lower` may be far too low


def search(
    scene: Scene,
    far: float,
    required: float,
    most: int,
    between: tuple[float, float] | None = None,
    check_clock: Callable[[], None] = lambda: None,
) -> Bracket:
    """Bracket the least distance, trying at most `most` candidates.

    Distances over `far` are of no interest. The bracket is closed on one side of `required` if it can be.
    `between` limits the search to some places in the cycle, or to one.
    """
    start, end = between or (0, len(scene.timeline.knot_poses) - 1)
    arrays = (np.empty(_DEPTH + 1, kind) for kind in (PIECE, PIECE, SPAN, _CANDIDATE))
    stack = _Stack(np.arange(_DEPTH), *arrays)
    states = np.array([(far, required, start, end, 0, 0, math.inf, math.inf, math.inf, 0, 0, 0)], _STATE)
    state = states[0]
    while True:
        _run(scene, stack, states, min(int(state["tried"]) + _BETWEEN_CHECKS, most))
        if not state["waiting"] or state["tried"] >= most or state["waiting"] > _DEPTH - 3:
            break
        check_clock()
    unsettled = stack.candidates["bound"][stack.slots[: state["waiting"]]]
    lower = max(min([float(state["lower"]), *unsettled.tolist()]), 0.0)
    witness = None
    if state["gap"] < math.inf:
        witness = Witness(float(state["gap"]), float(state["error"]), float(state["place"]), state["points"])
    return Bracket(lower, witness, finished=not state["waiting"])


@compiled
def _run(scene: Scene, stack: _Stack, states: Records, until: int) -> None:
    state = states[0]
    slots = stack.slots
    if state.tried == 0:
        _start(scene, stack, state)
    while state.waiting and state.tried < until and state.waiting <= _DEPTH - 3:
        state.waiting -= 1
        top = state.waiting
        slot, first, second = slots[top], slots[top + 1], slots[top + 2]
        candidate = stack.candidates[slot]
        choice = _NOTHING
        if max(candidate.bound, 0.0) < _goal(state):
            choice = _what_to_divide(scene, stack, state, slot)
        if choice == _NOTHING:
            state.lower = min(state.lower, candidate.bound)
            continue
        _divide(scene, stack, slot, first, second, choice)
        _bound(scene, stack, state, first)
        _bound(scene, stack, state, second)
        if stack.candidates[first].nearness < stack.candidates[second].nearness:
            first, second = second, first
        slots[top] = first
        slots[top + 1] = second
        slots[top + 2] = slot
        state.waiting += 2


@inner
def _is_easy(state: Any) -> bool:
    is_curved_contact = state.required == 0 and state.error > 0
    return state.tried < (_EASY_CONTACT if is_curved_contact else _EASY)


@inner
def _goal(state: Any) -> float:
    """A candidate that is proven this far apart is settled."""
    at_most = state.gap + state.error
    if _is_easy(state):
        goal = min(at_most - _NARROW_BRACKET, state.ceiling)
    else:
        goal = min(at_most - GAP_BRACKET, state.ceiling - GAP_BRACKET / 3)
    if min(at_most, state.ceiling) >= state.required:
        goal = max(goal, state.required)
    return min(goal, state.far)


@inner
def _start(scene: Scene, stack: _Stack, state: Any) -> None:
    load(scene.moving, scene.moving.root, stack.moving, 0)
    load(scene.fixed, scene.fixed.root, stack.fixed, 0)
    span = stack.spans[0]
    set_instant(scene.timeline, span, state.start if state.start == state.end else 0.0)
    if state.start < state.end:
        span.node = 1
        span.end = len(scene.timeline.knot_poses) - 1
        set_pose(scene.timeline, span.end, span.end_pose)
        set_strays(scene.timeline, span)
    stack.candidates[0].bound = 0.0
    set_row(stack.candidates[0].direction, 0, (0.0, 0.0, 1.0))
    _bound(scene, stack, state, 0)
    state.waiting = 1


@inner
def _divide(scene: Scene, stack: _Stack, slot: int, first: int, second: int, choice: int) -> None:
    for half in (first, second):
        stack.candidates[half] = stack.candidates[slot]
        if choice != _MOVING:
            stack.moving[half] = stack.moving[slot]
        if choice != _FIXED:
            stack.fixed[half] = stack.fixed[slot]
        if choice != _INTERVAL:
            stack.spans[half] = stack.spans[slot]
    if choice == _MOVING:
        divide(scene.moving, stack.moving, slot, first, second)
    elif choice == _FIXED:
        divide(scene.fixed, stack.fixed, slot, first, second)
    else:
        halve(scene.timeline, stack.spans, slot, first, second)


@inner
def _bound(scene: Scene, stack: _Stack, state: Any, slot: int) -> None:
    """Raise a candidate's lower bound, which it has from its parent, by the gauge and then by its hulls."""
    moving, fixed, span = stack.moving[slot], stack.fixed[slot], stack.spans[slot]
    candidate = stack.candidates[slot]
    gauge = scene.gauge
    state.tried += 1
    candidate.nearness = math.inf
    if span.start < span.end:
        if span.end <= state.start or span.start >= state.end:
            candidate.bound = math.inf
            return
        if is_round(gauge.round_moving, moving.node) or is_round(gauge.round_fixed, fixed.node):
            # Such faces look the same at every place, so the first place stands for all.
            if span.start > state.start:
                candidate.bound = math.inf
                return
            set_instant(scene.timeline, span, state.start)
    if range_gap(gauge.mating_moving, gauge.mating_fixed, moving.node, fixed.node) > 0:
        candidate.bound = math.inf
        return
    goal = _goal(state)
    candidate.bound = max(candidate.bound, range_gap(gauge.moving, gauge.fixed, moving.node, fixed.node))
    if candidate.bound >= goal:
        return
    errors = moving.error + fixed.error
    enough = (state.far if _is_easy(state) else goal) + errors + span.stray_across + span.stray_along
    rough = (moving.is_box or fixed.is_box) and not _is_easy(state)
    apart = hulls_apart(moving, fixed, span, row(candidate.direction, 0), enough, rough)
    bound = apart.at_least - errors - stray_along(scene.timeline, span, apart.direction)
    candidate.bound = max(candidate.bound, bound)
    set_row(candidate.direction, 0, apart.direction)
    at_start, at_end = posed(span.start_pose, centre(moving)), posed(span.end_pose, centre(moving))
    centres = length(sub(at_start, centre(fixed))) + length(sub(at_end, centre(fixed)))
    candidate.nearness = max(length(apart.between) - errors, candidate.bound) + 1e-6 * centres


@inner
def _what_to_divide(scene: Scene, stack: _Stack, state: Any, slot: int) -> int:
    """Whichever leaves the bound weakest. Two triangles are first measured, in search of a witness."""
    moving, fixed, span = stack.moving[slot], stack.fixed[slot], stack.spans[slot]
    candidate = stack.candidates[slot]
    of_moving, of_fixed = _looseness(moving), _looseness(fixed)
    if moving.is_box or fixed.is_box:
        of_interval = _travel(scene, moving, span, candidate)
    else:
        at_middle = _measure(scene, stack, state, slot)
        if max(candidate.bound, 0.0) >= _goal(state):
            return _NOTHING
        of_interval = 0.0
        if span.start < span.end and span.start < middle_of(span) < span.end:
            of_interval = at_middle - candidate.bound
            if at_middle <= 0 and candidate.bound <= 0:
                of_interval = _travel(scene, moving, span, candidate) / 30
            if span.start < state.start or span.end > state.end:
                of_interval = max(of_interval, min(_travel(scene, moving, span, candidate), 1.0))
        if max(of_moving, of_fixed, of_interval) < RESOLUTION:
            state.ceiling = min(state.ceiling, candidate.bound)
            return _NOTHING
    if of_interval > max(of_moving, of_fixed):
        return _INTERVAL
    return _MOVING if of_moving >= of_fixed else _FIXED


@inner
def _looseness(piece: Piece) -> float:
    """About how much dividing a piece can raise a bound."""
    if not piece.is_box:
        return 2 * piece.sag
    a, b, c = length(row(piece.points, 0)), length(row(piece.points, 1)), length(row(piece.points, 2))
    thinnest, longest = min(a, b, c), max(a, b, c)
    return 2 * thinnest + 0.75 * (a + b + c - thinnest - longest) + 0.02 * longest + RESOLUTION


@inner
def _travel(scene: Scene, moving: Piece, span: Span, candidate: Any) -> float:
    """About how much dividing an interval can raise a bound."""
    if span.start == span.end or not span.start < middle_of(span) < span.end:
        return 0.0
    direction = row(candidate.direction, 0)
    shift = sub(posed(span.end_pose, centre(moving)), posed(span.start_pose, centre(moving)))
    swing = 0.0
    for index in range(3):
        arm = row(moving.points, index)
        tip = add(centre(moving), arm) if moving.is_box else arm
        swing = max(swing, length(sub(sub(posed(span.end_pose, tip), posed(span.start_pose, tip)), shift)))
    stray = stray_along(scene.timeline, span, direction) + span.stray_across
    return 0.06 * (length(shift) + swing) + 0.1 * abs(dot(shift, direction)) + 2 * stray


@inner
def _measure(scene: Scene, stack: _Stack, state: Any, slot: int) -> float:
    """Measure two triangles inside their interval, and keep the best witness. Returns their bound there."""
    moving = stack.moving[slot]
    fixed = stack.fixed[slot]
    sample = stack.spans[_DEPTH]
    set_instant(scene.timeline, sample, min(max(middle_of(stack.spans[slot]), state.start), state.end))
    apart = hulls_apart(moving, fixed, sample, row(stack.candidates[slot].direction, 0), math.inf, False)
    gap = length(apart.between)
    error = moving.error + fixed.error
    if gap + error < state.gap + state.error - 1e-9:
        state.gap = gap
        state.error = error
        state.place = sample.start
        set_row(state.points, 0, add(apart.on_fixed, apart.between))
        set_row(state.points, 1, apart.on_fixed)
    return gap - error
