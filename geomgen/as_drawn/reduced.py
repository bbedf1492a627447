"""The loops' equations, each solved for one variable: a joint's freedom, if the loops decide it."""

from typing import NamedTuple

import numpy as np

from geomgen.as_drawn.simplex import LEAST_PIVOT, pivot, programs_of
from geomgen.clearance.compiled import compiled
from geomgen.clearance.mesh.tables import Indices
from geomgen.kinematics.motion import Floats


class Reduced(NamedTuple):
    rows: Floats  # (angles, equations, variables), each with 1 under its own basic variable
    basic: Indices  # (angles, equations); −1 for an equation that the others imply
    low: Floats  # (angles, variables)
    high: Floats

    def balanced(self, angle: int, rates: Floats) -> Floats:
        """The rates of a sum, once the equations are taken into account as well as they can be."""
        own = slice(angle, angle + 1)
        return programs_of(self.rows[own], self.basic[own], self.low[own], self.high[own]).balanced(0, rates)


def reduced(rows: Floats, low: Floats, high: Floats, freedoms: Indices, unless: Floats) -> Reduced:
    """The `freedoms` become basic, in their order. One that no equation decides keeps within ± `unless`.

    The rows and the limits are changed in place.
    """
    found = Reduced(rows, np.full(rows.shape[:2], -1), low, high)
    _reduce(found, freedoms, unless)
    return found


@compiled
def _reduce(found: Reduced, freedoms: Indices, unless: Floats) -> None:
    for angle in range(len(found.rows)):
        rows, basic = found.rows[angle], found.basic[angle]
        low, high = found.low[angle], found.high[angle]
        for index in range(len(freedoms)):
            column = freedoms[index]
            best = -1
            largest = LEAST_PIVOT
            for row in range(len(rows)):
                if basic[row] < 0 and abs(rows[row, column]) > largest and low[column] < high[column]:
                    best = row
                    largest = abs(rows[row, column])
            if best >= 0:
                pivot(rows, basic, best, column)
            else:
                low[column] = max(low[column], -unless[index])
                high[column] = min(high[column], unless[index])
        for row in range(len(rows)):
            best = -1
            largest = 0.0
            for column in range(rows.shape[1] if basic[row] < 0 else 0):
                reach = abs(rows[row, column]) * (high[column] - low[column])
                if abs(rows[row, column]) > LEAST_PIVOT and reach > largest:
                    best = column
                    largest = reach
            if best >= 0:
                pivot(rows, basic, row, best)
