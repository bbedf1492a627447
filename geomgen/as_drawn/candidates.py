"""What the search as drawn works on. A candidate is a piece of each part, and an interval of the cycle."""

import math
from typing import Any, NamedTuple

import numpy as np

from geomgen.as_drawn.corners import Sums
from geomgen.as_drawn.effort import Effort
from geomgen.as_drawn.sides import Side
from geomgen.clearance.compiled import inner
from geomgen.clearance.mesh.tables import Indices, Mask, Records
from geomgen.clearance.timeline import (
    Timeline,
)
from geomgen.kinematics.motion import Floats

DEPTH = 200  # candidates that may wait. The slot after theirs is for trials.
RESOLUTION = 0.0015  # mm
_SURELY_APART = 0.006  # mm
_PROVEN = 0.1  # the share of such a gap that is proven, however wide the bracket has grown

CANDIDATE = np.dtype([("apart", float), ("nearness", float), ("direction", float, (2, 3))], align=True)
"""Its directions are the nearest in the solids, and the last that was best as drawn."""

STATE = np.dtype(
    [
        ("far", float),  # a gap as drawn that is of no interest
        ("touching", float),  # if above zero, only excuse the faces that come this near in the solids
        *((name, float) for name in Effort._fields),
        ("lower", float),
        ("found", float),  # the gap as drawn is about this at the worst corner
        ("closing", float),
        ("direction", float, (1, 3)),  # the last that had to be searched for, and settled a candidate
        ("tried", np.intp),
        ("solved", np.intp),
        ("waiting", np.intp),
    ],
    align=True,
)


class DrawnScene(NamedTuple):
    """All in the fixed part's frame."""

    moving: Side
    fixed: Side
    timeline: Timeline
    sums: Sums
    excused: Mask  # (moving faces, fixed faces)
    places: Floats  # (angles,) where in the cycle the loops were made linear
    stride: int  # if the solids do not move on each other, every so many angles are taken; otherwise 0


class Work(NamedTuple):
    slots: Indices
    moving: Records
    fixed: Records
    spans: Records
    candidates: Records
    corners: Records  # the lowest along a direction, of a candidate, of one point of it, and the worst so far
    faces: Floats  # (4, columns): the faces' own errors at those
    state: Records


OF_DIRECTION, OF_CANDIDATE, OF_POINT, WORST = range(4)


@inner
def goal_of(state: Any) -> float:
    """A candidate that is proven this far apart is settled. The goal stays above zero while it can."""
    if state.touching > 0 or state.found == math.inf:
        return state.touching if state.touching > 0 else state.far
    bracket = state.least + state.of_closing * state.closing + state.of_gap * abs(state.found)
    spent = state.solved / state.easy * (state.haste if state.found < 0 else 1.0)
    goal = state.found - bracket * min(max(1.0, spent), state.widest)
    if state.found > _SURELY_APART and spent < state.patience:
        goal = max(goal, state.found * _PROVEN)
    return min(goal, state.far)


@inner
def copy_corner(work: Work, source: int, target: int) -> None:
    work.corners[target] = work.corners[source]
    for column in range(work.faces.shape[1]):
        work.faces[target, column] = work.faces[source, column]
