"""The greatest value of a linear sum, over all the deviations that keep every loop closed.

    maximise c·y,  where A·y = 0  and  low ≤ y ≤ high

Adding rows of A to c does not change the sum, and Σ max(d·low, d·high) is a bound for any d made so. The dual
simplex method looks for the d with the least bound. It may stop at any step, and the bound still holds.
In mechanics d is a set of joint forces that balance a unit load, and each term is virtual work.

Few of a machine's equations bear on any one sum. So an equation may wait outside the tableau, and is taken
in only when a solution breaks it.
"""

import math
from typing import NamedTuple

import numpy as np

from geomgen.clearance.compiled import compiled, inner, large, summing
from geomgen.clearance.mesh.tables import Indices, Mask
from geomgen.kinematics.motion import Floats

_ZERO = 1e-10
_LEAST_RATE = 1e-7
LEAST_PIVOT = 1e-4
_OUTSIDE = 1e-5  # mm
_ALIKE = 1.15
_MOST_STEPS = 200
_MOST_IDLE = 50  # steps in a row that gain nothing


class Waiting(NamedTuple):
    """Equation e has the terms from starts[e] to starts[e + 1]."""

    starts: Indices
    columns: Indices  # (terms,)
    factors: Floats  # (angles, terms)
    own: Indices  # (angles, equations): a variable that is in no other equation; −1 if it waits no more


class Programs(NamedTuple):
    """One program for each of some shaft angles. Each keeps its last solution, as a start for the next."""

    rows: Floats  # (angles, equations, variables), each with 1 under its own basic variable
    basic: Indices  # (angles, equations); −1 for an equation that the others imply
    taken: Indices  # (angles,) how many of the rows are in use
    waiting: Waiting
    low: Floats  # (angles, variables)
    high: Floats
    values: Floats
    is_solved: Mask  # (angles,) whether the values meet all the equations and limits
    steps: Indices  # (angles,) how many have been made
    rates: Floats  # (variables,) the last d
    costs: Floats  # (variables,) room for the ratio test
    helpers: Indices  # (variables,) and for the columns that it compares

    def balanced(self, angle: int, rates: Floats) -> Floats:
        """The d of a sum's least bound. Rates beyond those of the programs' variables stay as they are."""
        count = len(self.rates)
        self.rates[:] = rates[:count]
        greatest(self, angle, -np.inf)
        return np.concatenate([self.rates, rates[count:]])


def programs_of(rows: Floats, basic: Indices, low: Floats, high: Floats) -> Programs:
    """From equations that are solved for their basic variables."""
    none = np.zeros((len(rows), 0), np.intp)
    waiting = Waiting(np.zeros(1, np.intp), none[0], none.astype(float), none)
    return _programs(rows.copy(), basic.copy(), rows.shape[1], waiting, low, high)


def waiting_programs(waiting: Waiting, low: Floats, high: Floats) -> Programs:
    """With every equation still outside the tableau."""
    rows = np.empty((*waiting.own.shape, low.shape[1]))
    return _programs(rows, np.full(waiting.own.shape, -1), 0, waiting, low, high)


def _programs(
    rows: Floats, basic: Indices, taken: int, waiting: Waiting, low: Floats, high: Floats
) -> Programs:
    angles, count = low.shape
    return Programs(
        rows=rows,
        basic=basic,
        taken=np.full(angles, taken),
        waiting=waiting,
        low=low.copy(),
        high=high.copy(),
        values=np.zeros((angles, count)),
        is_solved=np.ones(angles, bool),
        steps=np.zeros(angles, np.intp),
        rates=np.zeros(count),
        costs=np.zeros(count),
        helpers=np.zeros(count, np.intp),
    )


@large
def pivot(rows: Floats, basic: Indices, row: int, column: int) -> None:
    own, divisor = rows[row], rows[row, column]
    for index in range(len(own)):
        own[index] = own[index] / divisor if abs(own[index]) > _ZERO else 0.0
    for other in range(len(rows)):
        factor = rows[other, column]
        if other != row and abs(factor) > _ZERO:
            _take(rows[other], own, factor)
        if other != row:
            rows[other, column] = 0.0
    basic[row] = column


@inner
def _take(target: Floats, row: Floats, factor: float) -> None:
    for index in range(len(row)):
        target[index] -= factor * row[index]


@inner
def _tableau(programs: Programs, angle: int) -> tuple[Floats, Indices]:
    """The rows in use, and their basic variables."""
    return programs.rows[angle][: programs.taken[angle]], programs.basic[angle]


@inner
def eliminate(programs: Programs, angle: int, rates: Floats) -> None:
    """Add rows of A to a sum until it has no basic variable. Rates beyond the programs' own are left."""
    rows, basic = _tableau(programs, angle)
    for row in range(len(rows)):
        if basic[row] >= 0 and abs(rates[basic[row]]) > _ZERO:
            _take(rates, rows[row], rates[basic[row]])


@summing
def greatest_sum(rates: Floats, low: Floats, high: Floats) -> float:
    """With every variable at its worse limit."""
    total = 0.0
    for column in range(len(rates)):
        rate, at_low, at_high = rates[column], low[column], high[column]
        total += rate * (at_high if rate > 0 else at_low)
    return total


@compiled
def greatest(programs: Programs, angle: int, enough: float) -> float:
    """A bound for the sum in `rates`, which become its d. It is the least, unless it is below `enough`."""
    rates = programs.rates
    low = programs.low[angle]
    high = programs.high[angle]
    values = programs.values[angle]
    eliminate(programs, angle, rates)
    least = math.inf
    gained = 0
    for step in range(_MOST_STEPS + 1):
        bound = greatest_sum(rates, low, high)
        if bound < least - _OUTSIDE:
            least = bound
            gained = step
        if bound <= enough or step == _MOST_STEPS or step - gained > _MOST_IDLE:
            break
        if _move_to_limits(rates, low, high, values) > _LEAST_RATE:
            _set_basic(programs, angle)
        elif step == 0 and programs.is_solved[angle]:
            break
        programs.is_solved[angle] = False
        programs.steps[angle] += 1
        leaving, excess = _farthest_outside(programs, angle)
        if leaving < 0 and _take_in_broken(programs, angle):
            least = math.inf  # a new row may raise the bound at first
        elif leaving < 0 or not _exchange(programs, angle, leaving, excess):  # only rounding keeps it outside
            programs.is_solved[angle] = leaving < 0
            break
        if step - gained == _MOST_IDLE // 2:  # it may be going round in circles
            for column in range(len(rates)):
                values[column] = 0.0
    return bound


@inner
def _set_basic(programs: Programs, angle: int) -> None:
    """Meet each row by its basic variable."""
    rows, basic = _tableau(programs, angle)
    values = programs.values[angle]
    for row in range(len(rows)):
        if basic[row] >= 0:
            values[basic[row]] = values[basic[row]] - sum_of(rows[row], values)


@inner
def _move(rows: Floats, basic: Indices, values: Floats, column: int, change: float) -> None:
    """Change a variable that is not basic, and keep the rows met."""
    values[column] += change
    for row in range(len(rows)):
        if basic[row] >= 0:
            values[basic[row]] -= rows[row, column] * change


@inner
def _farthest_outside(programs: Programs, angle: int) -> tuple[int, float]:
    """The row whose basic variable is farthest outside its limits, or −1; and how far that is."""
    low, high, values = programs.low[angle], programs.high[angle], programs.values[angle]
    worst = -1
    most = _OUTSIDE
    for row in range(programs.taken[angle]):
        column = programs.basic[angle, row]
        outside = max(values[column] - high[column], low[column] - values[column])
        if column >= 0 and outside > most:
            worst = row
            most = outside
    return worst, most


@summing
def _move_to_limits(rates: Floats, low: Floats, high: Floats, values: Floats) -> float:
    """Put every variable that has a rate at its worse limit. Returns how far they moved in all."""
    moved = 0.0
    for column in range(len(rates)):
        rate = rates[column]
        at_low = low[column]
        at_high = high[column]
        value = values[column]
        worse = at_high if rate > _LEAST_RATE else at_low if rate < -_LEAST_RATE else value
        moved += abs(worse - value)
        values[column] = worse
    return moved


@summing
def sum_of(rates: Floats, values: Floats) -> float:
    total = 0.0
    for column in range(len(rates)):
        total += rates[column] * values[column]
    return total


@large
def _take_in_broken(programs: Programs, angle: int) -> bool:
    """Give each waiting equation's own variable the value that meets it. Those that cannot are taken in."""
    waiting = programs.waiting
    values = programs.values[angle]
    taken = programs.taken[angle]
    factors, owns = waiting.factors[angle], waiting.own[angle]
    for equation in range(len(owns)):
        own = owns[equation]
        start = waiting.starts[equation]
        end = waiting.starts[equation + 1]
        if own < 0:
            continue
        error = _sum_at(factors[start:end], waiting.columns[start:end], values)
        if abs(error) < _ZERO:
            continue
        place = start
        while waiting.columns[place] != own:
            place += 1
        values[own] -= error / factors[place]
        is_outside = (
            not programs.low[angle, own] - _OUTSIDE <= values[own] <= programs.high[angle, own] + _OUTSIDE
        )
        if is_outside or abs(programs.rates[own]) > _LEAST_RATE:
            row = programs.rows[angle, programs.taken[angle]]
            for column in range(len(row)):
                row[column] = 0.0
            for term in range(start, end):
                row[waiting.columns[term]] = factors[term] / factors[place]
            eliminate(programs, angle, row)
            _take(programs.rates, row, programs.rates[own])
            programs.basic[angle, programs.taken[angle]] = own
            programs.taken[angle] += 1
            owns[equation] = -1
    return programs.taken[angle] > taken


@summing
def _sum_at(factors: Floats, columns: Indices, values: Floats) -> float:
    total = 0.0
    for term in range(len(factors)):
        total += factors[term] * values[np.uintp(columns[term])]
    return total


@large
def _exchange(programs: Programs, angle: int, leaving: int, excess: float) -> bool:
    """Bring a basic variable back to its limit, by those others whose moving costs the sum least."""
    rows, basic = _tableau(programs, angle)
    rates = programs.rates
    low = programs.low[angle]
    high = programs.high[angle]
    values = programs.values[angle]
    own = basic[leaving]
    row = rows[leaving]
    costs = programs.costs
    helpers = programs.helpers
    way = 1.0 if values[own] > high[own] else -1.0
    _set_costs(row, way, rates, low, high, values, costs)
    costs[own] = math.inf
    count = 0
    for column in range(len(row)):  # gather those that can help
        cost = costs[column]
        helpers[np.uintp(count)], costs[np.uintp(count)] = column, cost
        count += cost < math.inf
    for left in range(count, 0, -1):
        cheapest = _place_of_least(costs[:left])
        entering = helpers[cheapest]
        pull = way * row[entering]
        room = (high[entering] if pull > 0 else low[entering]) - values[entering]
        is_enough = pull * room >= excess - _ZERO
        _move(rows, basic, values, entering, excess / pull if is_enough else room)
        excess -= pull * room
        if is_enough:
            pivot(rows, basic, leaving, entering)
            _take(rates, row, rates[entering])
            return True
        helpers[cheapest], costs[cheapest] = helpers[left - 1], costs[left - 1]
    return False


@summing
def _set_costs(
    row: Floats, way: float, rates: Floats, low: Floats, high: Floats, values: Floats, costs: Floats
) -> None:
    """What the sum loses as each variable mends a row by 1. Of two alike, the one that can do most wins."""
    for column in range(len(row)):
        pull = way * row[column]
        rate = abs(rates[column])
        value = values[column]
        above, below = high[column] - value, value - low[column]
        room = above if pull > 0 else below
        cost = (rate if rate > _LEAST_RATE else 0.0) / abs(pull) - 1e-9 * abs(pull) * room
        costs[column] = cost if (abs(pull) > LEAST_PIVOT) & (room > _ZERO) else math.inf


@inner
def _place_of_least(costs: Floats) -> int:
    place = 0
    least = costs[0]
    for index in range(len(costs)):
        if costs[index] < least:
            place = index
            least = costs[index]
    return place


@compiled
def greatest_of_each(programs: Programs, sums: Floats, found: Floats) -> None:
    """For sums (angles, n, variables), a close bound on how far each can go either way: `found` (angles, n).

    Most limits are alike on both sides, so the d for one way, reversed, is as a rule good for the other.
    """
    rates = programs.rates
    for angle in range(len(sums)):
        for index in range(sums.shape[1]):
            for column in range(len(rates)):
                rates[column] = sums[angle, index, column]
            one_way = greatest(programs, angle, 0.0)
            for column in range(len(rates)):
                rates[column] = -rates[column]
            found[angle, index] = max(one_way, greatest(programs, angle, _ALIKE * one_way))
