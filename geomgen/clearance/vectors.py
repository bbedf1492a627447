"""Arithmetic on (x, y, z) tuples, for compiled code. A pose is a (3, 4) array: a rotation, then a shift."""

import math

from geomgen.clearance.compiled import inner
from geomgen.kinematics.motion import Floats, Vector

ZERO = (0.0, 0.0, 0.0)
TINY = 1e-300  # added to a divisor that may be zero


@inner
def row(table: Floats, index: int) -> Vector:
    return table[index, 0], table[index, 1], table[index, 2]


@inner
def set_row(table: Floats, index: int, a: Vector) -> None:
    table[index, 0] = a[0]
    table[index, 1] = a[1]
    table[index, 2] = a[2]


@inner
def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inner
def sub(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inner
def times(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@inner
def along(start: Vector, direction: Vector, distance: float) -> Vector:
    return add(start, times(direction, distance))


@inner
def blend(a: Vector, b: Vector, c: Vector, weights: Vector) -> Vector:
    return along(along(times(a, weights[0]), b, weights[1]), c, weights[2])


@inner
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inner
def length(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@inner
def unit(a: Vector) -> Vector:
    return times(a, 1 / (length(a) + TINY))


@inner
def across(a: Vector, axis: Vector) -> Vector:
    """The part of `a` that is square to a unit axis."""
    return along(a, axis, -dot(a, axis))


@inner
def posed(pose: Floats, point: Vector) -> Vector:
    x = dot(row(pose, 0), point) + pose[0, 3]
    y = dot(row(pose, 1), point) + pose[1, 3]
    z = dot(row(pose, 2), point) + pose[2, 3]
    return x, y, z


@inner
def turned_back(pose: Floats, direction: Vector) -> Vector:
    """A direction as the posed part sees it."""
    return blend(row(pose, 0), row(pose, 1), row(pose, 2), direction)


@inner
def nearest_on_segment(a: Vector, b: Vector) -> tuple[Vector, float]:
    """The point of a segment that is nearest to the origin, and its share of the way from `a` to `b`."""
    side = sub(b, a)
    share = min(max(-dot(a, side) / (dot(side, side) + TINY), 0.0), 1.0)
    return along(a, side, share), share


@inner
def nearest_on_triangle(a: Vector, b: Vector, c: Vector) -> tuple[Vector, Vector]:
    """The point of a triangle that is nearest to the origin, and the weights of the corners in it."""
    ab, ac = sub(b, a), sub(c, a)
    normal = cross(ab, ac)
    squared = dot(normal, normal)
    if squared > 1e-20 * dot(ab, ab) * dot(ac, ac):
        weight_b = dot(cross(ac, a), normal) / squared
        weight_c = dot(cross(a, ab), normal) / squared
        if weight_b >= 0 and weight_c >= 0 and weight_b + weight_c <= 1:
            return times(normal, dot(a, normal) / squared), (1 - weight_b - weight_c, weight_b, weight_c)
    nearest, share = nearest_on_segment(a, b)
    weights = (1 - share, share, 0.0)
    point, share = nearest_on_segment(a, c)
    if dot(point, point) < dot(nearest, nearest):
        nearest = point
        weights = (1 - share, 0.0, share)
    point, share = nearest_on_segment(b, c)
    if dot(point, point) < dot(nearest, nearest):
        nearest = point
        weights = (0.0, 1 - share, share)
    return nearest, weights
