"""Bounds on how far one pair of parts can close, that hold for all their faces and the whole cycle."""

import numpy as np

from geomgen.as_drawn.corners import Rough, Sums
from geomgen.as_drawn.limits import SECOND_ORDER
from geomgen.as_drawn.parties import Party
from geomgen.as_drawn.slack import Slack, Slacks, slack_at
from geomgen.kinematics.motion import Floats, as_vector, cross

_UNKNOWN = (1e9, 1e9, 1e9)  # mm


class RoughBounds:
    """In the fixed part's frame."""

    def __init__(self, moving: Party, fixed: Party, slacks: Slacks) -> None:
        self._moving = moving
        self._fixed = fixed
        self._to_own = fixed.to_own_frame[:, :3, :3]
        names = moving.body.name, fixed.body.name
        self._groups = slacks.of_groups(*names)
        self._within = slacks.within_groups(*names, moving.box.mean(axis=1))
        turned = np.abs(self._to_own @ moving.poses[:, :3, :3]).max(axis=0)
        self._of_faces = (fixed.of_faces + turned @ moving.of_faces) * (1 + SECOND_ORDER)

    def by_groups(self) -> Rough:
        """Quick, but it adds up sizes that cancel, such as those that place both parts."""
        moving = self._moving
        both = (self._groups, self._within)
        shift = np.sum([each.shift_within(moving.box) for each in both], axis=0)
        on_ground = np.abs(self._to_own).max(axis=0) @ (moving.slack + self._fixed.slack)
        anywhere = as_vector(np.minimum(self._along_own_axes(shift) + self._of_faces, on_ground))
        turn = as_vector(self._along_own_axes(self._groups.turn + self._within.turn))
        return Rough(anywhere, (0.0, 0.0, 0.0), _UNKNOWN, turn)

    def by_loops(self, sums: Sums) -> Rough:
        """Closer, for a pair that is slow to settle."""
        count = len(sums.twists)
        reach = np.maximum(-sums.low, sums.high)
        corners = self._own(self._moving.box)[:count]
        at_middle = slack_at(corners.mean(axis=1), sums.twists, sums.programs, reach)
        pivot = _pivot(sums, at_middle)
        at_pivot = slack_at(np.tile(pivot, (count, 1)), sums.twists, sums.programs, reach)
        anywhere = _greatest(at_middle.shift_within(corners)) + self._of_faces
        return Rough(
            as_vector(np.minimum(anywhere, sums.rough.anywhere)),
            as_vector(pivot),
            as_vector(_greatest(at_pivot.shift) + self._of_faces),
            as_vector(np.minimum(_greatest(at_pivot.turn), sums.rough.turn)),
        )

    def _own(self, points: Floats) -> Floats:
        """Points (angles, n, 3) of the assembly."""
        return np.asarray((points - self._fixed.poses[:, None, :3, 3]) @ self._to_own.swapaxes(1, 2))

    def _along_own_axes(self, components: Floats) -> Floats:
        return _greatest((np.abs(self._to_own) @ components[:, :, None])[:, :, 0])


def _pivot(sums: Sums, slack: Slack) -> Floats:
    """A point on the axis of the greatest turn that the parts can make: a shaft with backlash, as a rule."""
    angle, axis = np.unravel_index(slack.turn.argmax(), slack.turn.shape)
    twists = sums.twists[angle]
    looped = len(sums.programs.rates)
    ends = []
    for rates in (twists[3 + axis], -twists[3 + axis]):
        sums.programs.balanced(int(angle), rates)
        values = np.sign(rates) * (sums.high[angle] - sums.low[angle]) / 2
        values[:looped] = sums.programs.values[angle]
        ends.append(twists @ values)
    shift, turn = (ends[0] - ends[1]).reshape(2, 3)
    point = slack.point[angle]
    return np.asarray(point + cross(turn, shift + cross(turn, point)) / (turn @ turn + 1e-12))


def _greatest(at_each_angle: Floats) -> Floats:
    return np.asarray(at_each_angle.max(axis=0) * (1 + SECOND_ORDER))
