"""What each kind of joint can carry: the directions of its unknown forces and moments."""

import math
from dataclasses import dataclass

import numpy as np

from geomgen.joints.closure import LEVER
from geomgen.joints.gearing import mountings
from geomgen.joints.model import Ball, Follower, Gear, Joint, LowerPair, Phase, Pin, Slide, Stop
from geomgen.joints.motion import State
from geomgen.joints.tree import square_to
from geomgen.kinematics.motion import Floats, cross

_THRUST = 0.03  # a pin has end play, so it takes thrust only where nothing else can
_STILL = 1e-9


@dataclass(frozen=True, eq=False)
class Support:
    """A joint at some shaft angles. Its reaction is a sum of multiples of `wrenches` (n, unknowns, 6).

    The longer a wrench, the stiffer the joint is that way, and the more it takes of a load that is shared.
    """

    joint: Joint
    origin: Floats
    axis: Floats
    speed: Floats  # at 1 rad/s of the shaft
    wrenches: Floats
    parting: Floats | None = None  # the force (n, 3) that pushes the second gear off, for a tooth load of 1
    running: Floats | None = None  # the direction (n, 3) in which a follower passes over its cam

    def induced(self, reaction: Floats, spring: Floats) -> Floats:
        """The wrench (n, 6) that a spring, friction or the teeth's slope adds to a reaction."""
        added = np.zeros_like(reaction)
        force = reaction[:, :3]
        if self.parting is not None:
            added[:, :3] = self.parting * np.linalg.norm(force, axis=1, keepdims=True)
        elif isinstance(self.joint, Follower) and self.running is not None:
            added[:, :3] = -self.joint.friction * self.running * np.linalg.norm(force, axis=1, keepdims=True)
        elif isinstance(self.joint, LowerPair) and (self.joint.friction or spring.any()):
            amount = spring + self._friction(np.linalg.norm(cross(force, self.axis), axis=1))
            if isinstance(self.joint, Pin):
                added[:, 3:] = amount[:, None] * self.axis  # a torque
            else:
                added[:, :3] = amount[:, None] * self.axis  # a force
        return added

    def supplied(self, radial: Floats, effort: Floats, spring: Floats) -> Floats:
        """The part of a joint's torque or push that its motor gives."""
        return effort - spring - self._friction(radial)

    def _friction(self, radial: Floats) -> Floats:
        joint = self.joint
        coefficient = joint.friction if isinstance(joint, LowerPair) else 0.0
        way = np.sign(self.speed) * (np.abs(self.speed) > _STILL)
        return -coefficient * radial * way * (joint.size / 2 if isinstance(joint, Pin) else 1)


def support(state: State, joint: Joint) -> Support:
    if isinstance(joint, Gear):
        return _teeth(state, joint)
    origin = state.place(joint.second, joint.origin)
    holder = joint.second if isinstance(joint, Follower) else joint.first
    axis = state.turned(holder, joint.axis)
    speed = np.zeros(len(origin))
    forces: list[Floats] = []
    moments: list[Floats] = []
    running = None
    if isinstance(joint, LowerPair):
        speed = state.value(joint.name).d1
        forces = [state.turned(holder, across) for across in square_to(np.array(joint.axis))]
        lever = (joint.width or LEVER) / math.sqrt(12)  # of an evenly elastic bearing
        moments = [lever * across for across in forces]
        powered = axis * _during(state, joint.powered or joint.name == state.motion.skeleton.drive)
        if isinstance(joint, Pin):
            forces += [] if joint.floating else [_THRUST * axis]
            moments.append(lever * powered)
        elif joint.floating and isinstance(joint, Slide) and joint.across:  # only its two cheeks bear
            across = state.turned(holder, joint.across)
            forces = [across, powered]
            moments = [lever * cross(axis, across)]
        else:
            forces.append(powered)
            moments.append(lever * axis)
    elif isinstance(joint, Ball):
        forces = [state.turned(holder, each) for each in np.eye(3)]
    elif isinstance(joint, Stop):
        forces = [axis * _during(state, joint.engaged or False)]
    elif isinstance(joint, Follower):
        normal, running, speed = _on_cam(state, joint, origin, axis)
        forces = [normal * _during(state, joint.engaged or True)]
    moments += [LEVER * axis for axis in _against_spin(state, joint)]
    wrenches = np.zeros((len(origin), len(forces) + len(moments), 6))
    for column, force in enumerate(forces):
        wrenches[:, column, :3] = force
    for column, moment in enumerate(moments, len(forces)):
        wrenches[:, column, 3:] = moment
    return Support(joint, origin, axis, speed, wrenches, running=running)


def _against_spin(state: State, joint: Joint) -> list[Floats]:
    """What is only free to spin is held by a trace of friction: moments that do no work in the joint."""
    own = [number for number, each in enumerate(state.motion.tree.freedoms) if each.joint is joint]
    working = [number for number in own if number not in state.motion.idle]
    if isinstance(joint, Ball) and len(working) == 2:
        return [cross(state.axis(working[0]), state.axis(working[1]))]
    return [state.axis(number) for number in own if number not in working]


def _during(state: State, phase: Phase | bool) -> Floats:
    """One where a phase holds and zero elsewhere, as a column."""
    holds = phase if isinstance(phase, bool) else phase(state.angles)
    return np.full(state.angles.shape, holds, dtype=float)[:, None]


def _velocity(state: State, link: str, points: Floats) -> Floats:
    """Of whichever point of a link is passing each of `points` (n, 3), for each radian of the shaft."""
    pose = state.pose(link)
    own = np.linalg.solve(pose.value, np.column_stack([points, np.ones(len(points))])[:, :, None])
    return (pose.d1 @ own)[:, :3, 0]


def _on_cam(state: State, joint: Follower, origin: Floats, axis: Floats) -> tuple[Floats, Floats, Floats]:
    """The direction in which a cam pushes its roller, and the roller's direction and speed over it."""
    running = _velocity(state, joint.second, origin) - _velocity(state, joint.first, origin)
    speed = np.linalg.norm(running, axis=1)
    running = running / np.maximum(speed, _STILL)[:, None]
    if joint.normal:
        return state.pose(joint.first).value[:, :3, :3] @ joint.normal, running, speed
    return cross(axis, running), running, speed


def _teeth(state: State, gear: Gear) -> Support:
    """The pitch point stands still on the carrier. The smaller gear is pushed toward its own axis."""
    mounts = mountings(state.motion.tree, gear)
    pin, sign = mounts[0]
    carrier = pin.first if sign > 0 else pin.second
    carried = state.pose(carrier).value[:, :3]
    origin = carried @ (*gear.origin, 1)
    axis = carried[:, :, :3] @ gear.axis
    inward = []
    for (mount, _), side in zip(mounts, (-1, 1), strict=True):
        if isinstance(mount, Pin):
            reach = np.subtract(mount.origin, gear.origin)
            inward.append(side * (reach - (reach @ mount.axis) * np.array(mount.axis)))
    radius = min(inward, key=lambda each: float(each @ each))
    if not radius.any():
        raise gear.error("needs its pitch point as `origin` before its forces can be found")
    parting = (
        carried[:, :, :3] @ radius / np.linalg.norm(radius) * math.tan(math.radians(gear.pressure_angle))
    )
    running = _velocity(state, gear.first, origin) - _velocity(state, carrier, origin)
    wrenches = np.concatenate([axis, np.zeros_like(axis)], axis=1)[:, None]
    return Support(gear, origin, axis, np.einsum("ni,ni->n", running, axis), wrenches, parting)
