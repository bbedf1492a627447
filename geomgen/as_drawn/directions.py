"""Directions along which two pieces may stay apart, and how far apart the solids are along one."""

import math

from geomgen.as_drawn.candidates import RESOLUTION
from geomgen.as_drawn.corners import lowest
from geomgen.clearance.compiled import inner, large
from geomgen.clearance.mesh.curved import Piece
from geomgen.clearance.timeline import (
    Span,
)
from geomgen.clearance.tree import centre, farthest
from geomgen.clearance.vectors import (
    ZERO,
    across,
    cross,
    dot,
    length,
    posed,
    row,
    sub,
    times,
    unit,
)
from geomgen.kinematics.motion import Floats, Vector

DIRECTIONS = 8
_LEVEL = 1e-6  # mm
_ALONG = 1 - 1e-12  # the cosine between two directions that are the same

Layers = tuple[Vector, float, float, float, float]
"""The timeline's axis, and the least and greatest Z of the moving piece and of the fixed one."""


@large
def apart_along(moving: Piece, fixed: Piece, span: Span, layers: Layers, direction: Vector) -> Vector:
    """How far apart the exact faces surely are along a direction; the same by their hulls; and its error.

    A box may stand askew, so along a part's Z the levels of its faces are used.
    """
    axis, own_low, own_high, other_low, other_high = layers
    error = span.stray_across * length(across(direction, axis)) + span.stray_along * abs(dot(direction, axis))
    error += moving.error + fixed.error
    hull_low = low = math.inf
    for pose in (span.start_pose, span.end_pose):
        own = lowest(moving, pose, direction)
        along = dot(row(pose.T, 2), direction)
        hull_low = min(hull_low, own)
        if moving.is_box and abs(along) > _ALONG:
            own = max(own, dot(row(pose.T, 3), direction) + min(along * own_low, along * own_high))
        low = min(low, own)
    hull_high = high = dot(farthest(fixed, direction), direction)
    if fixed.is_box and abs(direction[2]) > _ALONG:
        high = min(high, max(direction[2] * other_low, direction[2] * other_high))
    return low - high - error, hull_low - hull_high - error, error


@inner
def layers_of(axis: Vector, own: Floats, other: Floats) -> Layers:
    return axis, own[0], own[1], other[0], other[1]


@large
def trial_direction(moving: Piece, fixed: Piece, pose: Floats, nearest: Vector, index: int) -> Vector:
    """Directions to try, from the fixed piece to the moving one. Zero for one that repeats another.

    They are its Z, the nearest direction, that one's share across Z, each piece's normal, the other's Z,
    and each one's own radius: edges that pass each other round an axis stay apart along that.
    """
    if index == 1 or index == 2:
        is_new = abs(nearest[2]) < _ALONG if index == 1 else 0.001 < abs(nearest[2]) < 0.9998
        return ZERO if not is_new else nearest if index == 1 else unit((nearest[0], nearest[1], 0.0))
    trial = (0.0, 0.0, 1.0) if index == 0 else row(pose.T, 2)
    if index == 3 or index == 4:
        piece = fixed if index == 3 else moving
        a, b, c = row(piece.points, 0), row(piece.points, 1), row(piece.points, 2)
        trial = unit(a if piece.is_box else cross(sub(b, a), sub(c, a)))
        trial = trial if index == 3 else sub(posed(pose, trial), row(pose.T, 3))
    if index >= 6:
        trial = across(centre(fixed if index == 6 else moving), (0.0, 0.0, 1.0))
        if length(trial) < RESOLUTION:
            return ZERO
        trial = unit(trial if index == 6 else sub(posed(pose, trial), row(pose.T, 3)))
    if index and max(abs(trial[2]), abs(dot(trial, nearest))) > 1 - 1e-6:
        return ZERO
    way = dot(trial, nearest)
    if abs(way) < 0.02:
        way = dot(trial, sub(posed(pose, centre(moving)), centre(fixed)))
    return times(trial, math.copysign(1.0, way))


@large
def is_hidden(moving: Piece, fixed: Piece, span: Span, layers: Layers, walls: tuple[bool, bool]) -> bool:
    """Whether two pieces cannot meet before the faces at their edges do.

    A wall along its part's Z is reached from beyond its end by way of the face at that end. It meets a face
    square to it only at an edge of the one or of the other.
    """
    axis, own_low, own_high, other_low, other_high = layers
    own_z = row(span.start_pose.T, 2)
    keeps_z = span.start == span.end or (span.stray_along == 0 and abs(dot(own_z, axis)) > _ALONG)
    are_square = (walls[0] and other_high - other_low < _LEVEL) or (walls[1] and own_high - own_low < _LEVEL)
    if are_square and keeps_z and abs(own_z[2]) > _ALONG:
        return True
    for index in range(4):
        direction = times((0.0, 0.0, 1.0) if index < 2 else own_z, 1.0 - 2 * (index % 2))
        is_wall = walls[1] if index < 2 else walls[0] and keeps_z
        if is_wall and apart_along(moving, fixed, span, layers, direction)[0] > RESOLUTION:
            return True
    return False
