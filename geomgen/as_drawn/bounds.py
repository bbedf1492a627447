"""The gap as drawn of one candidate: a bound for all of it, and what one of its points really comes to.

Any direction gives a bound. A few likely ones are tried first. For two triangles the method of Gilbert,
Johnson and Keerthi then looks for a better one, among all the places to which the sheets let them move.
"""

import math

from geomgen.as_drawn.candidates import (
    DEPTH,
    OF_CANDIDATE,
    OF_DIRECTION,
    OF_POINT,
    RESOLUTION,
    DrawnScene,
    Work,
    copy_corner,
    goal_of,
)
from geomgen.as_drawn.corners import (
    displacement,
    lowest_corner,
)
from geomgen.as_drawn.directions import DIRECTIONS, apart_along, layers_of, trial_direction
from geomgen.as_drawn.sides import add_face_error
from geomgen.clearance.compiled import inner, large
from geomgen.clearance.hulls import zero_within
from geomgen.clearance.mesh.curved import Piece
from geomgen.clearance.timeline import (
    set_instant,
)
from geomgen.clearance.tree import farthest
from geomgen.clearance.vectors import (
    ZERO,
    add,
    along,
    dot,
    length,
    nearest_on_triangle,
    posed,
    row,
    set_row,
    sub,
    times,
    turned_back,
)
from geomgen.kinematics.motion import Floats, Vector

_MOST_ROUNDS = 6

Angles = tuple[int, int, int]
"""The range of the loops' angles that bracket a candidate's interval."""


@inner
def quick_bound(scene: DrawnScene, work: Work, slot: int, angles: Angles, of_moving: bool) -> float:
    """A bound that reaches the goal, by a likely direction; or else −inf.

    The loops are solved at the corners of the moving piece, or of the fixed one.
    """
    _try_directions(scene, work, slot, (angles, of_moving, goal_of(work.state[0]), OF_CANDIDATE), False)
    return work.corners[OF_CANDIDATE].gap


@large
def best_bound(scene: DrawnScene, work: Work, slot: int, angles: Angles, of_moving: bool) -> float:
    """The same, but found even if it is below the goal. It is left in OF_CANDIDATE."""
    goal = goal_of(work.state[0])
    best = work.corners[OF_CANDIDATE]
    task = angles, of_moving, goal, OF_CANDIDATE
    _try_directions(scene, work, slot, task, True)
    if -math.inf < best.gap < goal:
        _improve(scene, work, slot, task, goal)
        set_row(work.candidates[slot].direction, 1, row(best.vectors, 1))
        if best.gap >= goal:
            set_row(work.state[0].direction, 0, row(best.vectors, 1))
    return best.gap


@large
def gap_at_a_point(scene: DrawnScene, work: Work, slot: int, of_moving: bool, enough: float) -> float:
    """After the `best_bound` of two triangles: a gap that the parts can come to near its worst corner.

    A gap above `enough` is not found exactly. Any other is left in OF_POINT.
    """
    corner = work.corners[OF_CANDIDATE]
    best = work.corners[OF_POINT]
    instant = work.spans[DEPTH]
    work.moving[DEPTH] = work.moving[slot]
    work.fixed[DEPTH] = work.fixed[slot]
    work.candidates[DEPTH] = work.candidates[slot]
    moving, fixed = work.moving[DEPTH], work.fixed[DEPTH]
    set_instant(scene.timeline, instant, corner.place)
    pose = instant.start_pose
    point = row(corner.vectors, 0)
    for _ in range(2):  # a corner may overhang the other triangle
        if of_moving:
            point = _nearest_on(moving, pose, _nearest_on_fixed(fixed, point))
        else:
            point = _nearest_on_fixed(fixed, _nearest_on(moving, pose, point))
    for index in range(3):
        if of_moving:
            set_row(moving.points, index, turned_back(pose, sub(point, row(pose.T, 3))))
        else:
            set_row(fixed.points, index, point)
    errors = 2 * (moving.sag + fixed.sag)
    task = (corner.angle, corner.angle + 1, 1), of_moving, enough - errors, OF_POINT
    _try_directions(scene, work, DEPTH, task, True)
    if -math.inf < best.gap < enough - errors:
        return max(_improve(scene, work, DEPTH, task, -math.inf), best.gap) + errors
    return best.gap + errors if best.gap > -math.inf else math.inf


@large
def _nearest_on_fixed(piece: Piece, point: Vector) -> Vector:
    a, b, c = row(piece.points, 0), row(piece.points, 1), row(piece.points, 2)
    return add(point, nearest_on_triangle(sub(a, point), sub(b, point), sub(c, point))[0])


@inner
def _nearest_on(moving: Piece, pose: Floats, point: Vector) -> Vector:
    return posed(pose, _nearest_on_fixed(moving, turned_back(pose, sub(point, row(pose.T, 3)))))


_Task = tuple[Angles, bool, float, int]
"""The angles; whether to solve at the moving piece; a gap that is enough; and where to keep the best."""


@large
def _try_directions(scene: DrawnScene, work: Work, slot: int, task: _Task, whole: bool) -> None:
    moving, fixed, span = work.moving[slot], work.fixed[slot], work.spans[slot]
    enough = task[2]
    best = work.corners[task[3]]
    known = work.candidates[slot].direction
    layers = layers_of(scene.timeline.axis, scene.moving.levels[moving.node], scene.fixed.levels[fixed.node])
    best.gap = -math.inf
    tried = ZERO
    alike = 1 - 1e-9 if whole else work.state[0].alike
    for index in range(-2, DIRECTIONS):
        direction = row(known, 1) if index == -2 else row(work.state[0].direction, 0)
        if index >= 0:
            direction = trial_direction(moving, fixed, span.start_pose, row(known, 0), index)
        is_new = index == -2 or max(dot(direction, row(known, 1)), dot(direction, tried)) < alike
        useless = best.gap if whole else enough
        if (
            not is_new
            or length(direction) == 0
            or apart_along(moving, fixed, span, layers, direction)[0] <= useless
        ):
            continue
        tried = direction
        if _gap_along(scene, work, slot, task, direction, useless, True) > useless:
            copy_corner(work, OF_DIRECTION, task[3])
            if best.gap >= enough:
                break


@large
def _gap_along(
    scene: DrawnScene, work: Work, slot: int, task: _Task, direction: Vector, useless: float, parted: bool
) -> float:
    """Left in OF_DIRECTION. It is −inf if `useless`, or if the solids must be `parted` and are not."""
    moving, fixed, span = work.moving[slot], work.fixed[slot], work.spans[slot]
    angles, of_moving, enough, _ = task
    corner = work.corners[OF_DIRECTION]
    layers = layers_of(scene.timeline.axis, scene.moving.levels[moving.node], scene.fixed.levels[fixed.node])
    apart, of_hulls, error = apart_along(moving, fixed, span, layers, direction)
    if apart <= useless or (parted and apart <= -error - RESOLUTION):
        return -math.inf
    faces = work.faces[OF_DIRECTION]
    for column in range(len(faces)):
        faces[column] = 0.0
    own = add_face_error(scene.moving, moving, turned_back(span.start_pose, times(direction, -1.0)), faces)
    corner.faces = own * 2**31 + add_face_error(scene.fixed, fixed, direction, faces)
    set_row(corner.vectors, 1, direction)
    limits = (apart if apart > of_hulls + RESOLUTION else -math.inf, error, enough, useless)
    solved = lowest_corner(scene.sums, (moving, fixed, span), of_moving, faces, angles, limits, corner)
    work.state[0].solved += solved
    return corner.gap


@large
def _improve(scene: DrawnScene, work: Work, slot: int, task: _Task, hopeless: float) -> float:
    """Look for a better direction, until one gives enough or none can give more than `hopeless`.

    p, q and r each run from a point of the fixed piece to where one of the moving piece may come.
    Returns a gap that no direction can better, or −inf if the pieces may overlap.
    """
    enough = task[2]
    best = work.corners[task[3]]
    p = q = r = nearest = _worst_difference(scene, work, slot, task[1], task[3])
    for _ in range(_MOST_ROUNDS):
        distance = length(nearest)
        if distance < RESOLUTION:
            return -math.inf
        if distance < max(hopeless, best.gap + RESOLUTION):
            break
        if _gap_along(scene, work, slot, task, times(nearest, 1 / distance), -math.inf, False) > best.gap:
            copy_corner(work, OF_DIRECTION, task[3])
        if best.gap >= enough:
            break
        new = _worst_difference(scene, work, slot, task[1], OF_DIRECTION)
        if zero_within(p, q, r, new)[0]:
            return -math.inf
        least_needed = 0
        for dropped in range(3):  # keep the triangle that comes nearest
            point = nearest_on_triangle(new, q if dropped == 0 else p, q if dropped == 2 else r)[0]
            if dropped == 0 or length(point) < length(nearest) - 1e-12:
                nearest = point
                least_needed = dropped
        if _is_spare(p, q, r, 1):
            least_needed = 1
        elif _is_spare(p, q, r, 2):
            least_needed = 2
        p = new if least_needed == 0 else p
        q = new if least_needed == 1 else q
        r = new if least_needed == 2 else r
    return length(nearest)


@inner
def _is_spare(p: Vector, q: Vector, r: Vector, index: int) -> bool:
    """Whether q or r is still only a copy of p."""
    return length(sub(q if index == 1 else r, p)) == 0


@large
def _worst_difference(scene: DrawnScene, work: Work, slot: int, of_moving: bool, index: int) -> Vector:
    """From the fixed piece to the moving one, as they stand when a corner's gap is at its worst."""
    moving = work.moving[slot]
    fixed = work.fixed[slot]
    span = work.spans[slot]
    corner = work.corners[index]
    point, direction = row(corner.vectors, 0), row(corner.vectors, 1)
    pose = span.start_pose if corner.place == span.start else span.end_pose
    if of_moving:
        between = sub(point, farthest(fixed, direction))
    else:
        between = sub(posed(pose, farthest(moving, turned_back(pose, times(direction, -1.0)))), point)
    between = sub(between, displacement(scene.sums, work.faces[index], corner.angle, point, direction))
    work.state[0].solved += 1
    of_faces = corner.gap - dot(between, direction)  # their own errors, and the mesh's
    return along(between, direction, of_faces)
