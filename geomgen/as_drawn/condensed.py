"""The loops' programmes made smaller for one pair of parts, with the same answers.

Sizes in one stack enter every equation alike, so they can be one variable with the sum of their limits.
"""

from typing import NamedTuple

import numpy as np

from geomgen.as_drawn.loops import NEGLIGIBLE
from geomgen.as_drawn.shares import Shares, Terms
from geomgen.as_drawn.simplex import Programs, Waiting, waiting_programs
from geomgen.clearance.mesh.tables import Indices, Mask
from geomgen.kinematics.motion import Floats

_LEAST_MARK = 1e-8  # below this, a variable's effects on the two parts have cancelled
_DIGITS = 8  # to which two variables must act alike


class Deviations(NamedTuple):
    """What some variables do to a twist. Those of the programs come first."""

    programs: Programs
    twists: Floats  # (angles, 6, columns)
    low: Floats  # (angles, columns)
    high: Floats


class Condenser:
    def __init__(self, shares: Shares) -> None:
        rows, self._basic, loops = shares.rows, shares.basic, shares.loops
        self._row_of_term, self._column_of_term = np.nonzero((np.abs(rows) > NEGLIGIBLE).any(axis=0))
        self._factors = rows[:, self._row_of_term, self._column_of_term]  # (angles, terms)
        weights = np.random.default_rng(1).uniform(1, 2, (len(rows), 3, rows.shape[1]))
        self._marks = np.zeros((len(loops.variables), 3))
        self._marks[: loops.looped] = (weights @ rows).sum(axis=0).T
        self._limits = np.stack([loops.low[: shares.count].T, loops.high[: shares.count].T], axis=1)
        self._varying = np.flatnonzero(np.ptp(self._limits, axis=2).max(axis=1) > 0)

    def condensed(
        self, terms: Terms, frames: Floats, kept: Indices, added: Floats
    ) -> tuple[Deviations, Indices]:
        """A sum of shares, carried by the matrices `frames` (angles, 6, 6), for as many angles as they have.

        `added` are the limits (variables, 2) of any variables that follow the loops' own. The `kept` columns
        stay by themselves, and their new places are returned too.
        """
        count = len(frames)
        marks = np.zeros((len(self._marks) + len(added), 3))
        for sign, share in terms:
            marks[share.columns] += sign * share.marks
        in_rows = np.zeros(len(marks), bool)
        in_rows[self._column_of_term] = True
        matters = in_rows | (np.abs(marks).max(axis=1) > _LEAST_MARK)
        marks[: len(self._marks)] += self._marks
        sets = _alike(marks, matters, in_rows, kept)

        twists = np.zeros((int(sets.is_chief.sum()), count, 6))
        for sign, share in terms:
            chiefs = np.flatnonzero(sets.is_chief[share.columns])
            twists[sets.number[share.columns[chiefs]]] += sign * share.twists[chiefs, :count]
        low, high = self._summed_limits(sets, count, added)
        looped = int((in_rows & sets.is_chief).sum())
        programs = waiting_programs(self._equations(sets, count), low[:, :looped], high[:, :looped])
        return Deviations(programs, frames @ twists.transpose(1, 2, 0), low, high), sets.number[kept]

    def _summed_limits(self, sets: "_Sets", count: int, added: Floats) -> tuple[Floats, Floats]:
        """Few variables have other limits at other angles, so all are first summed at the first angle."""
        at_first = np.concatenate([self._limits[:, :, 0], added])[sets.members]
        ends = np.sort(at_first * sets.factors[sets.members, None], axis=1)
        low, high = (
            np.tile(np.bincount(sets.number[sets.members], each).astype(float), (count, 1)) for each in ends.T
        )
        for column in self._varying[np.isin(self._varying, sets.members)].tolist():
            own_low, own_high = np.sort(self._limits[column, :, :count] * sets.factors[column], axis=0)
            low[:, sets.number[column]] += own_low - own_low[0]
            high[:, sets.number[column]] += own_high - own_high[0]
        return low, high

    def _equations(self, sets: "_Sets", count: int) -> Waiting:
        terms = np.flatnonzero(sets.is_chief[self._column_of_term])
        basic = self._basic[:count]
        return Waiting(
            np.searchsorted(self._row_of_term[terms], np.arange(basic.shape[1] + 1)),
            sets.number[self._column_of_term[terms]],
            np.take(self._factors[:count], terms, axis=1),
            np.where(basic >= 0, sets.number[basic], -1),
        )


class _Sets(NamedTuple):
    """Variables that act alike. The first of each set, its chief, stands for it."""

    members: Indices  # the variables, set after set
    is_chief: Mask  # (variables,)
    number: Indices  # (variables,) each one's set
    factors: Floats  # (variables,) how much of its chief each counts for


def _alike(marks: Floats, matters: Mask, in_rows: Mask, kept: Indices) -> _Sets:
    """`marks` (variables, 3) are random sums of each one's rates. Like variables have them in proportion."""
    can_merge = matters & (np.abs(marks[:, 0]) > 1e-5)
    can_merge[kept] = False
    wanted = matters.copy()
    wanted[kept] = True
    proportions = np.zeros((len(marks), 2))
    proportions[can_merge] = (marks[can_merge, 1:] / marks[can_merge, :1]).round(_DIGITS)
    members = np.lexsort((*proportions.T, can_merge, ~in_rows))
    members = members[wanted[members]]
    keys = np.column_stack([proportions, can_merge, in_rows])[members]
    begins = ~can_merge[members]
    begins[:1] = True
    begins[1:] |= (keys[1:] != keys[:-1]).any(axis=1)
    is_chief, number = np.zeros(len(marks), bool), np.zeros(len(marks), np.intp)
    is_chief[members], number[members] = begins, np.cumsum(begins) - 1
    factors = np.ones(len(marks))
    factors[can_merge] = marks[can_merge, 0] / marks[members[begins][number[can_merge]], 0]
    return _Sets(members, is_chief, number, factors)
