"""The distance between a moving piece and a fixed one, over an interval of the cycle.

The bound rests on one fact. Along any fixed direction, two sets are at least as far apart as the lowest point
of one is above the highest point of the other. The method of Gilbert, Johnson and Keerthi only looks for a
good direction: whichever it finds, the bound holds.
"""

import math
from typing import NamedTuple

from geomgen.clearance.compiled import inner
from geomgen.clearance.mesh.curved import Piece
from geomgen.clearance.timeline import Span
from geomgen.clearance.tree import farthest
from geomgen.clearance.vectors import (
    ZERO,
    along,
    blend,
    cross,
    dot,
    length,
    nearest_on_segment,
    nearest_on_triangle,
    posed,
    sub,
    times,
    turned_back,
)
from geomgen.kinematics.motion import Vector

_MOST_ROUNDS = 24
_MEETING = 1e-10  # mm


class Apart(NamedTuple):
    """The hull of a moving piece at both ends of an interval, against a fixed piece. It counts no errors."""

    at_least: float  # along `direction`; negative if no direction that was tried parts them
    direction: Vector  # a unit vector toward the moving piece
    between: Vector  # from `on_fixed` to a point of the moving hull: they are no farther apart than this
    on_fixed: Vector


@inner
def _lowest(moving: Piece, span: Span, direction: Vector) -> Vector:
    down = times(direction, -1.0)
    at_start = posed(span.start_pose, farthest(moving, turned_back(span.start_pose, down)))
    if span.start == span.end:
        return at_start
    at_end = posed(span.end_pose, farthest(moving, turned_back(span.end_pose, down)))
    return at_start if dot(at_start, direction) <= dot(at_end, direction) else at_end


@inner
def hulls_apart(moving: Piece, fixed: Piece, span: Span, guess: Vector, enough: float, rough: bool) -> Apart:
    """Stop once the hulls are proven `enough` apart. If `rough`, stop too when it is plain that they are not.

    p, q and r are differences between a point of each hull, and fixed_p, fixed_q and fixed_r are those
    differences' points on the fixed hull. The nearest difference to zero gives the next direction to try.
    """
    best = -math.inf
    best_direction = guess
    direction = guess
    p = q = r = fixed_p = fixed_q = fixed_r = between = on_fixed = ZERO
    distance = math.inf
    for count in range(_MOST_ROUNDS):
        fixed_new = farthest(fixed, direction)
        new = sub(_lowest(moving, span, direction), fixed_new)
        if dot(new, direction) > best:
            best, best_direction = dot(new, direction), direction
        if count and (best >= enough or distance - best < _MEETING):
            break
        if rough and distance < enough and best > distance / 2:
            break
        if count == 0:
            p = q = r = nearest = new
            fixed_p = fixed_q = fixed_r = on_fixed = fixed_new
        elif count == 1:
            nearest, share = nearest_on_segment(p, new)
            q, fixed_q = new, fixed_new
            on_fixed = along(fixed_p, sub(fixed_q, fixed_p), share)
        else:
            nearest, weights = nearest_on_triangle(p, q, new)
            dropped = 2
            if count > 2:
                inside, shares = zero_within(p, q, r, new)
                if inside:
                    on_fixed = along(blend(fixed_p, fixed_q, fixed_r, shares), fixed_new, 1 - sum(shares))
                    return Apart(best, best_direction, ZERO, on_fixed)
                other, other_weights = nearest_on_triangle(p, new, r)
                if dot(other, other) < dot(nearest, nearest):
                    nearest = other
                    weights = other_weights
                    dropped = 1
                other, other_weights = nearest_on_triangle(new, q, r)
                if dot(other, other) < dot(nearest, nearest):
                    nearest = other
                    weights = other_weights
                    dropped = 0
            if length(nearest) >= distance:
                break
            if dropped == 0:
                p, fixed_p = new, fixed_new
            elif dropped == 1:
                q, fixed_q = new, fixed_new
            else:
                r, fixed_r = new, fixed_new
            on_fixed = blend(fixed_p, fixed_q, fixed_r, weights)
        between = nearest
        distance = length(nearest)
        if best >= enough or distance < _MEETING:
            break
        direction = times(between, 1 / distance)
    return Apart(best, best_direction, between, on_fixed)


@inner
def zero_within(p: Vector, q: Vector, r: Vector, apex: Vector) -> tuple[bool, Vector]:
    """Whether a tetrahedron holds the origin, and the weights of p, q and r in it."""
    a, b, c = sub(p, apex), sub(q, apex), sub(r, apex)
    volume = dot(a, cross(b, c))
    if volume * volume <= 1e-24 * dot(a, a) * dot(b, b) * dot(c, c):
        return False, ZERO
    shares = times((dot(apex, cross(b, c)), dot(apex, cross(c, a)), dot(apex, cross(a, b))), -1 / volume)
    return min(shares) >= 0 and sum(shares) <= 1, shares
