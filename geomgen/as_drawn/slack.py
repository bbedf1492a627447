"""Rough bounds on how far parts can be out of place, which settle most pairs and most faces."""

from functools import cache
from typing import NamedTuple

import numpy as np

from geomgen.as_drawn.condensed import Condenser
from geomgen.as_drawn.linear import couple, wrench
from geomgen.as_drawn.loops import Loops
from geomgen.as_drawn.members import Member
from geomgen.as_drawn.shares import Shares
from geomgen.as_drawn.simplex import Programs, greatest_of_each
from geomgen.kinematics.motion import Floats

_BETWEEN_ANGLES = 1.1  # for what the angles at which it is worked out may miss


class Slack(NamedTuple):
    """The greatest shift of a point, and the greatest turn, along X, Y and Z. All are (angles, 3)."""

    point: Floats
    shift: Floats
    turn: Floats

    def shift_within(self, corners: Floats) -> Floats:
        """The greatest shift of any point in the hull of some corners (angles, n, 3)."""
        arm = np.abs(corners - self.point[:, None]).max(axis=1)
        turn = self.turn
        return self.shift + turn[:, [1, 2, 0]] * arm[:, [2, 0, 1]] + turn[:, [2, 0, 1]] * arm[:, [1, 2, 0]]


def _rates(twists: Floats, points: Floats) -> Floats:
    """What each variable does to the shift of some points (angles, 3) and to the turn."""
    axes = np.broadcast_to(np.eye(3), (len(points), 3, 3))
    return np.asarray(np.concatenate([wrench(points[:, None], axes), couple(axes)], axis=1) @ twists)


def _slack(points: Floats, greatest: Floats) -> Slack:
    return Slack(points, _BETWEEN_ANGLES * greatest[:, :3], _BETWEEN_ANGLES * greatest[:, 3:])


def slack_at(points: Floats, twists: Floats, programs: Programs, reach: Floats) -> Slack:
    """By the loops, which hold the first of the variables. The others go as far as their `reach`."""
    rates = _rates(twists, points)
    looped = len(programs.rates)
    greatest = np.zeros((len(points), 6))
    if looped:
        greatest_of_each(programs, np.ascontiguousarray(rates[:, :, :looped]), greatest)
    return _slack(points, greatest + (np.abs(rates[:, :, looped:]) @ reach[:, looped:, None])[:, :, 0])


class Slacks:
    """At the loops' first `count` angles. A part's slack is that of its group, and its own within that."""

    def __init__(self, loops: Loops, count: int) -> None:
        self._loops = loops
        self._count = count
        self._reach = np.maximum(-loops.low[:count], loops.high[:count])
        self.shares = Shares(loops, count)
        self.condenser = Condenser(self.shares)
        self._between = cache(self._between_groups)

    def carried(self, member: Member, points: Floats) -> Floats:
        """Points (n, 3) of a member at each angle."""
        poses = self._loops.poses(member)[: self._count]
        return np.asarray(points @ poses[:, :3, :3].swapaxes(1, 2) + poses[:, None, :3, 3])

    def of_groups(self, first: str, second: str) -> Slack:
        """Between the groups of two members."""
        return self._between(*sorted(map(self._loops.network.group_of, (first, second))))

    def _between_groups(self, first: str, second: str) -> Slack:
        """At the middle of the smaller group's first part."""
        loops = self._loops
        member = min(
            (loops.network.members[name] for name in (first, second)), key=lambda each: each.size or np.inf
        )
        middle = member.drawn.body.box.mean(axis=0) if member.drawn else np.zeros(3)
        points = self.carried(member, member.placed(middle[None]))[:, 0]
        if first == second:
            return _slack(points, np.zeros((self._count, 6)))
        unmoved = np.tile(np.eye(6), (self._count, 1, 1))
        found, _ = self.condenser.condensed(
            self.shares.of_groups(first, second), unmoved, np.zeros(0, np.intp), np.zeros((0, 2))
        )
        return slack_at(points, found.twists, found.programs, np.maximum(-found.low, found.high))

    def within_groups(self, first: str, second: str, points: Floats) -> Slack:
        """What two members' places in their groups add, at some points (angles, 3)."""
        own_columns, own = self._loops.within_group(first)
        other_columns, other = self._loops.within_group(second)
        columns = np.union1d(own_columns, other_columns)
        twists = np.zeros((self._count, 6, len(columns)))
        twists[:, :, np.searchsorted(columns, own_columns)] = own[: self._count]
        twists[:, :, np.searchsorted(columns, other_columns)] -= other[: self._count]
        return _slack(points, (np.abs(_rates(twists, points)) @ self._reach[:, columns, None])[:, :, 0])
