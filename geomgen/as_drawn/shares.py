"""How two parts may move on each other, as a sum of a few twists that many pairs share.

A joint's own freedom has no limits, so its equation only defines it. It is substituted here, once for all.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from geomgen.as_drawn.loops import Loops, used_columns
from geomgen.as_drawn.running import ADRIFT
from geomgen.clearance.mesh.tables import Indices, Mask
from geomgen.kinematics.motion import Floats


class Share(NamedTuple):
    """A twist in the assembly's frame, by each variable that has any effect on it."""

    columns: Indices
    twists: Floats  # (columns, angles, 6)
    marks: Floats  # (columns, 3): random sums of each one's twists


Terms = list[tuple[float, Share]]
"""Shares, each with its sign."""


class Shares:
    """At the loops' first `count` angles. `rows` and `basic` are the equations that are not substituted."""

    def __init__(self, loops: Loops, count: int) -> None:
        self.loops = loops
        self.count = count
        rows, basic = loops.equations.rows[:count], loops.equations.basic[:count]
        is_wide = np.minimum(loops.high, -loops.low)[:count] >= ADRIFT * loops.scale
        settings = set(loops.network.settings.variables.values())  # a gauge's equation is its own limit
        is_wide |= np.array([each in settings for each in loops.variables], bool)
        unlimited = is_wide & np.array([each.role == "free" for each in loops.variables], bool)
        is_free = np.take_along_axis(unlimited, basic, axis=1) & (basic >= 0)
        self._free_rows, self._free = _rows_where(is_free, rows, basic)
        self._in_free_rows = np.asarray(self._free_rows.any(axis=0))
        self.rows, self.basic = _rows_where(~is_free & (basic >= 0), rows, basic)
        self._weights = np.random.default_rng(0).uniform(1, 2, (count * 6, 3))
        self._of_group = cache(lambda group: self._of_all(loops.group_twist(group)))
        self._late = cache(lambda group: self._of_all(loops.lateness[group]))
        self._within = cache(self._within_group)

    def of_groups(self, first: str, second: str) -> Terms:
        """The twist of the first member's group on the second's."""
        own, other = map(self.loops.network.group_of, (first, second))
        return [] if own == other else [(1.0, self._of_group(own)), (-1.0, self._of_group(other))]

    def of_members(self, first: str, second: str) -> Terms:
        """The twist of one member on another, without what only makes a follower early or late."""
        network = self.loops.network
        terms = [*self.of_groups(first, second), (1.0, self._within(first)), (-1.0, self._within(second))]
        own, other, ground = map(network.group_of, (first, second, network.root))
        for sign, group, against in ((-1.0, own, other), (1.0, other, own)):
            if group in self.loops.lateness and against == ground:
                terms.append((sign, self._late(group)))
        return terms

    def _within_group(self, name: str) -> Share:
        columns, twists = self.loops.within_group(name)
        return self._share(columns, twists[: self.count])

    def _of_all(self, twists: Floats) -> Share:
        """From a twist (angles, 6, variables) by every variable of the loops."""
        columns = used_columns(twists[: self.count])
        return self._share(columns, np.take(twists[: self.count], columns, axis=2))

    def _share(self, columns: Indices, twists: Floats) -> Share:
        """From a twist (angles, 6, columns), which may have the joints' freedoms in it."""
        is_free = self._free[:, :, None] == columns  # (angles, rows, columns)
        if len(rows := np.flatnonzero(is_free.any(axis=(0, 2)))):
            of_free = twists @ is_free[:, rows].swapaxes(1, 2)
            brought = np.flatnonzero(self._in_free_rows[rows].any(axis=0))
            columns, places = np.unique(np.concatenate([columns, brought]), return_inverse=True)
            by_column = np.zeros((len(columns), self.count, 6))
            by_column[places[: twists.shape[2]]] = twists.transpose(2, 0, 1)
            substituted = of_free @ self._free_rows[:, rows]
            by_column[places[twists.shape[2] :]] -= substituted.transpose(2, 0, 1)[brought]
        else:
            by_column = np.ascontiguousarray(twists.transpose(2, 0, 1))
        return Share(columns, by_column, by_column.reshape(len(columns), len(self._weights)) @ self._weights)


def _rows_where(wanted: Mask, rows: Floats, basic: Indices) -> tuple[Floats, Indices]:
    """Some rows of each angle, with their basic variables. Empty rows make up the number."""
    order = np.argsort(~wanted, axis=1, kind="stable")[:, : wanted.sum(axis=1).max()]
    angles = np.arange(len(rows))[:, None]
    is_wanted = wanted[angles, order]
    found = rows[angles, order]
    found[~is_wanted] = 0.0
    return found, np.where(is_wanted, basic[angles, order], -1)
