"""The forces in the joints at a steady speed, with rigid links. Newtons, N·mm and mm.

Each moving body is in equilibrium under its joints' reactions, its loads, its weight and its inertia:

    Σ F + m·(g − a) = 0
    Σ (r × F + M) + c × m·(g − a) − (I·α + ω × I·ω) = 0

A wrench is such a pair, a force and its moment, as six numbers. Where joints are redundant, as two bearings
of one shaft are, they share the load as equal springs would.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from geomgen.joints.model import Fixed, Joint, JointError, LowerPair, Pin
from geomgen.joints.motion import State
from geomgen.joints.supports import support
from geomgen.joints.tree import GROUND
from geomgen.kinematics.jet import Array
from geomgen.kinematics.motion import Floats, Vector, cross
from geomgen.standards.physics import GRAVITY, angular_speed

_NEWTONS = 1e-6  # in 1 g·mm/s²
_RIDGE = 1e-13
_UNBALANCED = 1e-5  # of the greatest load
_FRICTION_ROUNDS = 400  # enough for a slide within 2° of locking


@dataclass(frozen=True, eq=False)
class Load:
    """A force and a torque on a link, each (3,) or (n, 3). `at` is the force's point at shaft angle 0."""

    link: str
    force: ArrayLike = (0.0, 0.0, 0.0)
    at: Vector = (0.0, 0.0, 0.0)
    torque: ArrayLike = (0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class JointLoad:
    """A spring or a brake in a pin or slide: the torque or force (n,) that would raise the joint's value."""

    joint: str
    amount: ArrayLike


@dataclass(frozen=True, eq=False)
class Reaction:
    """What a joint's first link does to its second, at each shaft angle, in the assembly's frame."""

    joint: Joint
    force: Floats  # (n, 3)
    moment: Floats  # (n, 3), about the joint's origin
    axis: Floats  # (n, 3)
    speed: Floats  # rad/s in a pin; mm/s in a slide, over a cam, or at a gear's pitch point

    @property
    def magnitude(self) -> Floats:
        return _length(self.force)

    @cached_property
    def axial(self) -> Floats:
        """Along the axis: a pin's thrust, the push in a powered slide or a stop, or a gear's tooth load."""
        return _dot(self.force, self.axis)

    @cached_property
    def radial(self) -> Floats:
        return _length(self.force - self.axial[:, None] * self.axis)

    @cached_property
    def torque(self) -> Floats:
        """About the axis: what a drive gives, or a hub holds."""
        return _dot(self.moment, self.axis)

    @cached_property
    def tilting(self) -> Floats:
        return _length(self.moment - self.torque[:, None] * self.axis)


@dataclass(frozen=True, eq=False)
class Forces:
    angles: Floats
    joints: dict[str, Reaction]
    drive: Floats  # the torque that turns the drive, or the force that slides it
    shaking_force: Floats  # (n, 3), of the links' inertia on the frame
    shaking_moment: Floats  # (n, 3), about the assembly's origin
    power_error: float  # how far the power put in is from the growth of kinetic energy, as a share of it

    def __getitem__(self, joint: str) -> Reaction:
        return self.joints[joint]


class Equilibrium:
    """The equations at some shaft angles. They are set up once, and solved for any speed by `at`."""

    def __init__(
        self, state: State, loads: Sequence[Load | JointLoad] = (), down: Vector | None = None
    ) -> None:
        """`down` is the direction of gravity. Without it the links weigh nothing."""
        self.state = state
        self._tree = state.motion.tree
        self._count = len(state.angles)
        skeleton, carrier = self._tree.skeleton, self._tree.carrier
        self._supports = {joint.name: support(state, joint) for joint in skeleton.joints}
        self._rows = {body: row for row, body in enumerate(sorted(set(carrier.values()) - {GROUND}))}
        self._scale = np.repeat([1.0, 1 / self._tree.size], 3)  # so that moments compare with forces
        origins = [each.origin[0] for each in self._supports.values()]
        self._centre = np.mean(origins, axis=0) if origins else np.zeros(3)  # moments are taken about it

        self._applied = {link.name: np.zeros((self._count, 6)) for link in skeleton.links}
        self._inertia = {link.name: np.zeros((self._count, 6)) for link in skeleton.links}  # at 1 rad/s
        self._work = np.zeros(self._count)  # of the loads, for each radian of the shaft
        self._growth = np.zeros(self._count)  # of the kinetic energy, for each radian at 1 rad/s
        self._springs = {joint.name: np.zeros(self._count) for joint in skeleton.joints}
        self._latest: tuple[float, Forces] | None = None
        self._add_masses(down)
        for load in loads:
            self._add_load(load)

        self._ends = np.cumsum([each.wrenches.shape[1] for each in self._supports.values()])
        self._subsystems = _independent_subsystems(self._matrix())

    def _wrench(self, at: Floats, force: Floats, moment: Floats) -> Floats:
        turning = moment + cross(at - self._centre, force)
        wrench = np.empty((*turning.shape[:-1], 6))
        wrench[..., :3], wrench[..., 3:] = force, turning
        return wrench

    def _add_masses(self, down: Vector | None) -> None:
        for link in self._tree.skeleton.links:
            if link.mass is None or self._tree.carrier[link.name] == GROUND:
                continue
            mass = link.mass.moved(link.frame)
            turned = self.state.pose(link.name).value[:, :3, :3]
            centre = self.state.point(link.name, mass.centre)
            omega, alpha = self.state.spin(link.name)
            momentum, turning = (
                _times(turned, _times(turned.swapaxes(1, 2), rate) @ (_NEWTONS * mass.inertia))
                for rate in (omega, alpha)
            )
            pushing = _NEWTONS * mass.grams * centre.d2
            self._inertia[link.name] = -self._wrench(centre.value, pushing, turning + cross(omega, momentum))
            self._growth += _dot(pushing, centre.d1) + _dot(turning, omega)
            if down:
                weight = np.array(down) / math.hypot(*down) * mass.grams * GRAVITY / 1000
                self._applied[link.name] += self._wrench(centre.value, weight, np.zeros(3))
                self._work += centre.d1 @ weight

    def _add_load(self, load: Load | JointLoad) -> None:
        if isinstance(load, JointLoad):
            self._springs[load.joint] += np.asarray(load.amount, dtype=float)
            return
        point = self.state.point(load.link, load.at)
        shape = (self._count, 3)
        force, torque = (
            np.broadcast_to(np.asarray(each, float), shape) for each in (load.force, load.torque)
        )
        self._applied[load.link] += self._wrench(point.value, force, torque)
        self._work += _dot(force, point.d1) + _dot(torque, self.state.spin(load.link)[0])

    def _matrix(self) -> Floats:
        """What a unit of each of the joints' unknowns adds to the equations: (n, equations, unknowns)."""
        matrix = np.zeros((self._count, self._ends[-1], len(self._rows), 6))
        for held, end in zip(self._supports.values(), self._ends, strict=True):
            rows = [self._rows.get(self._tree.carrier[link]) for link in held.joint.links]
            if own := held.wrenches.shape[1]:
                wrenches = self._wrench(held.origin[:, None], held.wrenches[..., :3], held.wrenches[..., 3:])
                for row, sign in zip(rows, (-1, 1), strict=True):
                    if row is not None:
                        matrix[:, end - own : end, row] += wrenches * (sign * self._scale)
        return matrix.reshape(self._count, self._ends[-1], 6 * len(self._rows)).swapaxes(1, 2)

    def at(self, rpm: float) -> Forces:
        """The forces when the shaft angle grows by 360 `rpm` times a minute. The last answer is kept."""
        if self._latest is None or self._latest[0] != rpm:
            self._latest = rpm, self._forces(angular_speed(rpm))
        return self._latest[1]

    def holding(self, load: Load) -> dict[str, Floats]:
        """The wrench (n, 6) in each moving joint under one load alone, at rest and without friction."""
        at = self.state.place(load.link, load.at)
        wrench = self._wrench(at, np.asarray(load.force, dtype=float), np.asarray(load.torque, dtype=float))
        return self._solved({load.link: wrench})

    def _forces(self, speed: float) -> Forces:
        loads = {link: applied + speed**2 * self._inertia[link] for link, applied in self._applied.items()}
        # Friction and the parting force of gear teeth follow from the reactions, so they are iterated.
        induced = self._induced({name: np.zeros((self._count, 6)) for name in self._supports})
        for _ in range(_FRICTION_ROUNDS):
            solved = self._solved(self._with_joints(loads, induced))
            earlier = induced
            induced = self._induced(solved)
            change = max(float(np.abs(induced[name] - earlier[name]).max()) for name in induced)
            if change <= 1e-10 * max(float(np.abs(each).max()) for each in solved.values()):
                break
        else:
            raise JointError("Friction locks the mechanism: no force on the drive would move it.")
        wrenches = {name: solved[name] + induced[name] for name in solved}
        wrenches |= self._in_fixed_joints(self._with_joints(loads, wrenches))
        reactions = {
            name: Reaction(
                held.joint, wrenches[name][:, :3], wrenches[name][:, 3:], held.axis, speed * held.speed
            )
            for name, held in self._supports.items()
        }
        return self._summed(reactions, speed)

    def _induced(self, reactions: dict[str, Floats]) -> dict[str, Floats]:
        return {
            name: held.induced(reactions[name], self._springs[name]) for name, held in self._supports.items()
        }

    def _with_joints(self, loads: dict[str, Floats], wrenches: dict[str, Floats]) -> dict[str, Floats]:
        """The load on each link, with some wrenches in the joints added."""
        total = dict(loads)
        for name, own in wrenches.items():
            if own.any():
                held = self._supports[name]
                wrench = self._wrench(held.origin, own[:, :3], own[:, 3:])
                total[held.joint.first] = total[held.joint.first] - wrench
                total[held.joint.second] = total[held.joint.second] + wrench
        return total

    def _solved(self, loads: dict[str, Floats]) -> dict[str, Floats]:
        """The least reactions x for which matrix · x + loads = 0, as each joint's wrench."""
        sums = np.zeros((self._count, len(self._rows), 6))
        for link, load in loads.items():
            if (row := self._rows.get(self._tree.carrier[link])) is not None:
                sums[:, row] += load * self._scale
        wanted = sums.reshape(self._count, -1)
        left = wanted.copy()
        unknowns = np.zeros((self._count, self._ends[-1]))
        for each in self._subsystems:
            unknowns[:, each.unknowns], left[:, each.equations] = each.solved(wanted[:, each.equations])
        if np.abs(left).max(initial=0) > _UNBALANCED * np.abs(wanted).max(initial=0):
            raise self._unbalanced(np.abs(left).reshape(sums.shape).max(axis=2))
        shares = zip(self._supports.items(), np.split(unknowns, self._ends[:-1], axis=1), strict=True)
        return {name: _times(held.wrenches.swapaxes(1, 2), share) for (name, held), share in shares}

    def _unbalanced(self, left: Floats) -> JointError:
        index, row = np.unravel_index(left.argmax(), left.shape)
        link = next(link for link, body in self._tree.carrier.items() if self._rows.get(body) == row)
        return JointError(
            f"Nothing carries the load on {link} at {self._tree.skeleton.place(self.state.angles[index])}. "
            "The links lie in line there, or a joint that follows a law needs a follower, a stop or power."
        )

    def _in_fixed_joints(self, loads: dict[str, Floats]) -> dict[str, Floats]:
        """A fixed joint carries all that acts on the links beyond it."""
        found = {}
        for link, joint in reversed(self._tree.hung_by.items()):
            if isinstance(joint, Fixed):
                parent = joint.first if link == joint.second else joint.second
                loads[parent] = loads[parent] + loads[link]
                force, moment = np.hsplit(-loads[link] if link == joint.second else loads[link], 2)
                arm = self._supports[joint.name].origin - self._centre
                found[joint.name] = np.hstack([force, moment - cross(arm, force)])
        return found

    def _summed(self, reactions: dict[str, Reaction], speed: float) -> Forces:
        efforts = {
            name: each.torque if isinstance(each.joint, Pin) else each.axial
            for name, each in reactions.items()
            if isinstance(each.joint, LowerPair)
        }
        works = [self._work, -(speed**2) * self._growth]
        works += [effort * self._supports[name].speed for name, effort in efforts.items()]
        works += [
            _dot(reactions[name].force, held.running) * held.speed
            for name, held in self._supports.items()
            if held.running is not None
        ]
        greatest = float(np.abs(works).max())
        force, moment = np.hsplit(speed**2 * np.sum(list(self._inertia.values()), axis=0), 2)
        supplied = np.zeros(self._count)
        if drive := self._tree.skeleton.drive:
            supplied = self._supports[drive].supplied(
                reactions[drive].radial, efforts[drive], self._springs[drive]
            )
        return Forces(
            self.state.angles,
            reactions,
            drive=supplied,
            shaking_force=force,
            shaking_moment=moment + cross(self._centre, force),
            power_error=float(np.abs(np.sum(works, axis=0)).max()) / greatest if greatest else 0.0,
        )


class _Subsystem:
    """Some of the equations, with the unknowns that appear in no others."""

    def __init__(self, matrix: Floats, equations: Array, unknowns: Array) -> None:
        self.equations = equations
        self.unknowns = unknowns
        self._matrix = np.ascontiguousarray(matrix[:, equations[:, None], unknowns])
        square = self._matrix @ self._matrix.swapaxes(1, 2)
        self._inverse = np.asarray(np.linalg.inv(square + _RIDGE * np.eye(len(equations))), dtype=float)

    def solved(self, loads: Floats) -> tuple[Floats, Floats]:
        """The least unknowns that balance some loads, and what they leave unbalanced."""
        left = loads
        unknowns = np.zeros((len(loads), len(self.unknowns)))
        for _ in range(2):  # the second pass removes the rounding of the first
            unknowns -= _times(self._matrix.swapaxes(1, 2), _times(self._inverse, left))
            left = loads + _times(self._matrix, unknowns)
        return unknowns, left


def _independent_subsystems(matrix: Floats) -> list[_Subsystem]:
    """A planar mechanism's equations fall apart: those in its plane, and those that tilt it."""
    used = np.asarray(matrix.any(axis=0))
    subsystems = []
    waiting = used.any(axis=1)
    while waiting.any():
        equations = np.arange(len(used)) == waiting.argmax()
        count = 0
        while equations.sum() > count:
            count = equations.sum()
            unknowns = used[equations].any(axis=0)
            equations = used[:, unknowns].any(axis=1)
        subsystems.append(_Subsystem(matrix, np.flatnonzero(equations), np.flatnonzero(unknowns)))
        waiting &= ~equations
    return subsystems


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("ni,ni->n", first, second)


def _length(vectors: Floats) -> Floats:
    return np.sqrt(_dot(vectors, vectors))


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.einsum("nij,nj->ni", matrices, vectors)
