"""A solved mechanism: the value of every joint at any shaft angle, and what follows for its links."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from geomgen.joints.closure import Closure, frames
from geomgen.joints.laws import still
from geomgen.joints.tree import GROUND, Tree
from geomgen.kinematics.jet import Jet
from geomgen.kinematics.motion import Chain, Floats, Law, Step, cross, slide, turn

_ERROR_STEP = 0.5  # degrees between the angles at which the loops' closure is measured
_MOST_ERROR_ANGLES = 2000


class Solution(Protocol):
    """The values (n, freedoms) of a tree's freedoms at shaft angles (n,), alone or with derivatives."""

    def values(self, angles: Floats) -> Floats: ...

    def jets(self, angles: Floats) -> Jet: ...


class State:
    """The mechanism at some shaft angles. Derivatives are per radian of the shaft."""

    def __init__(self, motion: "Motion", angles: Floats, values: Jet) -> None:
        self.motion = motion
        self.angles = angles
        self.values = values
        self._tree: Tree = motion.tree
        self._spins: dict[int, tuple[Floats, Floats]] = {}

    @cached_property
    def _frames(self) -> dict[int, Jet]:
        return frames(self._tree, self.values)

    def value(self, joint: str) -> Jet:
        """How far a pin has turned since shaft angle 0, in radians, or a slide has moved, in mm."""
        return self.values[:, self._tree.number[joint]]

    def pose(self, link: str) -> Jet:
        """The transform (n, 4, 4) that takes a link from where it stands at shaft angle 0."""
        return self._frames[self._tree.carrier[link]]

    def point(self, link: str, point: ArrayLike) -> Jet:
        """The path (n, 3) of the link's point that stands at `point` at shaft angle 0."""
        return self.pose(link).each(partial(_carried, np.append(point, 1.0)))

    def direction(self, link: str, direction: ArrayLike) -> Jet:
        return self.pose(link).each(partial(_carried, np.append(direction, 0.0)))

    def place(self, link: str, point: ArrayLike) -> Floats:
        """`point` without its derivatives."""
        return _carried(np.append(point, 1.0), self.pose(link).value)

    def turned(self, link: str, direction: ArrayLike) -> Floats:
        """`direction` without its derivatives."""
        return _carried(np.append(direction, 0.0), self.pose(link).value)

    def axis(self, freedom: int) -> Floats:
        """The direction (n, 3) of one of the tree's freedoms."""
        return _carried(np.append(self._tree.freedoms[freedom].axis, 0.0), self._frames[freedom].value)

    def spin(self, link: str) -> tuple[Floats, Floats]:
        """A link's angular velocity and angular acceleration, each (n, 3)."""
        return self._spin(self._tree.carrier[link])

    def _spin(self, number: int) -> tuple[Floats, Floats]:
        """Each turn adds its own rate to that of its carrier, which also swings its axis round."""
        if number == GROUND:
            return np.zeros((len(self.angles), 3)), np.zeros((len(self.angles), 3))
        if number not in self._spins:
            freedom = self._tree.freedoms[number]
            omega, alpha = self._spin(freedom.parent)
            if freedom.kind == "turn":
                axis = self.axis(number)
                value = self.values[:, number, None]
                own = value.d1 * axis
                omega, alpha = omega + own, alpha + value.d2 * axis + cross(omega, own)
            self._spins[number] = omega, alpha
        return self._spins[number]


def _carried(column: Floats, poses: Floats) -> Floats:
    """A point or direction (4,) under transforms (n, 4, 4). One flat product is quicker than n small ones."""
    return (poses.reshape(-1, 4) @ column).reshape(-1, 4)[:, :3]


class Motion:
    """What `solve` returns."""

    def __init__(
        self, closure: Closure, solution: Solution, idle: Sequence[int], change_points: Sequence[float] = ()
    ) -> None:
        self.tree, self.skeleton = closure.tree, closure.tree.skeleton
        self.idle = tuple(idle)  # the freedoms that only spin a roller or a rod, and are held at zero
        self.change_points = tuple(change_points)  # shaft angles at which it could have gone two ways
        self._closure = closure
        self.solution = solution
        self._latest = np.empty(0), np.empty((0, len(self.tree.freedoms)))

    def at(self, angles: ArrayLike) -> State:
        shaft = np.atleast_1d(np.asarray(angles, dtype=float))
        return State(self, shaft, self.solution.jets(shaft))

    def law(self, joint: str) -> Law:
        """A pin's turn in degrees, or a slide's travel in mm."""
        return partial(self._value, self.tree.number[joint])

    @cached_property
    def chains(self) -> dict[str, Chain]:
        """Each link's motion. Links that move together share their steps."""
        steps = {
            number: self._step(number)
            for number, freedom in enumerate(self.tree.freedoms)
            if number not in self.idle and self.skeleton.law(freedom.joint) is not still
        }
        return {
            link: tuple(steps[number] for number in self.tree.path(carrier) if number in steps)
            for link, carrier in self.tree.carrier.items()
        }

    @cached_property
    def error(self) -> float:
        """The solver's share of `path_error`, mm: how far the links must move to close every joint."""
        low, high = self.skeleton.travel
        count = min(int((high - low) / _ERROR_STEP) + 2, _MOST_ERROR_ANGLES)
        angles = np.append(np.linspace(low, high, count), self.change_points)
        return self._closure.error(self._closure.residual(self.solution.values(angles)))

    def _step(self, number: int) -> Step:
        """A step keeps its joint's axis, whichever of the two links it moves."""
        freedom = self.tree.freedoms[number]
        sign = -1 if np.array_equal(-freedom.axis, freedom.joint.axis) else 1
        axis = sign * freedom.axis

        def law(angles: Floats) -> Floats:
            return sign * self._value(number, angles)

        if freedom.kind == "slide":
            return slide(axis, law)
        # Turns about one line get one origin, by which the proof knows that they can be added.
        return turn(freedom.joint.origin - axis * (axis @ freedom.joint.origin), axis, law)

    def _value(self, number: int, angles: Floats) -> Floats:
        """Every law is asked for the same angles in turn, so the last solution is kept."""
        shaft = np.asarray(angles, dtype=float)
        asked, values = self._latest
        if not np.array_equal(asked, shaft.ravel()):
            values = self.solution.values(shaft.ravel())
            self._latest = shaft.flatten(), values
        own = values[:, number].reshape(shaft.shape)
        return np.degrees(own) if self.tree.freedoms[number].kind == "turn" else own.copy()
