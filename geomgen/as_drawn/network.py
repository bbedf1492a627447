"""An assembly as its parts, their rigid groups, and the joints and faces between those."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from geomgen.as_drawn import bearing_on
from geomgen.as_drawn.bearing_on import Bearing
from geomgen.as_drawn.members import Member, aligned
from geomgen.as_drawn.parts import DrawnPart
from geomgen.as_drawn.running import Running, add_law_errors, running
from geomgen.as_drawn.seats import Groups
from geomgen.as_drawn.settings import Settings
from geomgen.as_drawn.thrust import Contact, thrust_faces
from geomgen.joints import Ball, Fixed, Follower, Gear, Joint, Pin, Slide, Stop
from geomgen.joints.model import LowerPair
from geomgen.kinematics.motion import Chain, Floats, Law, Step
from geomgen.solids.assembly import Assembly, Part, matrix_of

_MACHINE = "the machine"
_LAW_ANGLES = 361


class Network:
    """Joints with a virtual link, which the assembly leaves out, come from its skeletons."""

    def __init__(
        self, assembly: Assembly, cycle: tuple[float, float], drawn: Callable[[Part], DrawnPart] | None = None
    ) -> None:
        self.assembly = assembly
        self.cycle = cycle
        self.members = _members(assembly, drawn or cache(DrawnPart))
        grounds = [name for motion in assembly.motions for name in motion.skeleton.ground]
        self.root = grounds[0] if grounds else _MACHINE
        self.members.setdefault(self.root, Member(self.root, ()))
        self.joints = [*assembly.joints, *_virtual_joints(assembly)]
        self.joints += self._mountings(grounds)
        self.settings = Settings(assembly.settings)
        self.groups = Groups(self.members, self.joints, self.root, self.settings)
        self.contacts = thrust_faces(self.members, self.joints, self.groups, assembly.thrusts)
        moving = [joint for joint in self.joints if isinstance(joint, Pin | Slide | Ball)]
        self.running = [self._running(joint) for joint in moving]
        self.guiding = [each for each in self.running if not self._only_rides(each.joint)]
        self.drives = {motion.skeleton.drive for motion in assembly.motions}
        self._add_laws()
        self.bearings = [bearing for contact in self.holding() for bearing in bearing_on.thrust(contact)]
        self.bearings += [bearing for joint in self.joints for bearing in self._bearings(joint)]
        self.settings.require_all_taken()

    def group_of(self, member: Member | str) -> str:
        return self.groups.group[member if isinstance(member, str) else member.name]

    def _sides(self, joint: Joint) -> frozenset[str]:
        return frozenset(map(self.group_of, joint.links))

    def holding(self) -> list[Contact]:
        """The thrust faces that hold parts, without those that clamp a bearing which holds itself."""
        clamped = {self._sides(each.joint) for each in self.running if each.holds_itself}
        return [each for each in self.contacts if frozenset(map(self.group_of, each.members)) not in clamped]

    def _mountings(self, grounds: Sequence[str]) -> list[Fixed]:
        """What no joint ties to the ground is set in place on it, by the general tolerance."""
        added = []
        fixed = _reached({self.root}, [joint for joint in self.joints if isinstance(joint, Fixed)])
        placing = [joint for joint in self.joints if isinstance(joint, Fixed | Pin | Slide | Ball)]
        for name in grounds:
            if name not in fixed:
                added.append(self._mounting(self.root, name))
                fixed = _reached({*fixed, name}, [each for each in placing if isinstance(each, Fixed)])
        placed = _reached(fixed, placing)
        for member in sorted(self.members.values(), key=lambda member: -member.size):
            if member.name not in placed:
                fellows = [
                    name
                    for name in self.members
                    if name in placed and self.members[name].chain == member.chain
                ]
                added.append(
                    self._mounting(fellows[0] if member.chain and fellows else self.root, member.name)
                )
                placed = _reached({*placed, member.name}, placing)
        return added

    def _mounting(self, on: str, name: str) -> Fixed:
        x, y, z = self.members[name].pose[:3, 3].tolist()
        return Fixed(f"{name} on {on}", on, name, (x, y, z))

    def _running(self, joint: Joint) -> Running:
        first, second = (self.members[name] for name in joint.links)
        own = self.group_of(second)
        between = [
            each
            for each in self.contacts
            if frozenset(map(self.group_of, each.members)) == self._sides(joint)
        ]
        pushes = [
            (each.faces.first.normal * (1 if self.group_of(each.members[1]) == own else -1), each.faces.gap)
            for each in between
        ]
        return running(joint, first, second, pushes, self.settings)

    def _only_rides(self, joint: Joint) -> bool:
        """A washer is loose on its pin, and does not guide the link that it lies on."""
        return not (joint.fits or joint.bearing) and any(
            isinstance(other, Pin)
            and (other.fits or other.bearing)
            and self._sides(other) == self._sides(joint)
            and aligned(np.array(other.axis), np.array(joint.axis))
            for other in self.joints
        )

    def _add_laws(self) -> None:
        """The drive's own law has no errors: it only says what the shaft angle means."""
        laws = {
            joint.name: motion.law(joint.name)
            for motion in self.assembly.motions
            for joint in motion.skeleton.joints
            if isinstance(joint, LowerPair) and joint.law and joint.name not in self.drives
        }
        angles = np.linspace(*self.cycle, _LAW_ANGLES)
        for each in self.guiding:
            if (law := laws.get(each.joint.name)) is not None:
                add_law_errors(each, self.members[each.joint.first], law, angles, self.settings)

    def _bearings(self, joint: Joint) -> list[Bearing]:
        first, second = (self.members[name] for name in joint.links)
        if isinstance(joint, Stop):
            return bearing_on.stop(joint, first, second)
        if isinstance(joint, Follower):
            return bearing_on.follower(joint, first, second)
        if not isinstance(joint, Gear):
            return []
        own, other = self.group_of(first), self.group_of(second)
        guides = [each.joint for each in self.guiding]
        carriers = {name for each in guides if other in self._sides(each) for name in self._sides(each)}
        for pin in guides:
            if own in self._sides(pin) and (shared := self._sides(pin) & carriers - {own}):
                carrier = self.members[next(iter(shared))]
                return bearing_on.teeth(joint, first, second, pin if isinstance(pin, Pin) else None, carrier)
        return []


def _members(assembly: Assembly, drawn: Callable[[Part], DrawnPart]) -> dict[str, Member]:
    @cache
    def step_from_zero(step: Step) -> Step:
        zero = float(step.law(np.zeros(1))[0])
        return replace(step, law=_less(step.law, zero)) if zero else step

    def from_zero(chain: Chain) -> Chain:
        return tuple(map(step_from_zero, chain))

    members = {
        each.name: Member(
            each.name,
            from_zero(each.motion),
            None if each.obstacle else drawn(each.part),
            matrix_of(each.location),
        )
        for each in assembly.instances
    }
    for motion in assembly.motions:
        for link in (each for each in motion.skeleton.links if each.virtual):
            members.setdefault(link.name, Member(link.name, from_zero(motion.chains[link.name])))
    return members


def _less(law: Law, zero: float) -> Law:
    def shifted(angles: Floats) -> Floats:
        return law(angles) - zero

    return shifted


def _virtual_joints(assembly: Assembly) -> Iterator[Joint]:
    for motion in assembly.motions:
        virtual = {link.name for link in motion.skeleton.links if link.virtual}
        yield from (joint for joint in motion.skeleton.joints if virtual & {*joint.links})


def _reached(names: set[str], joints: Sequence[Joint]) -> set[str]:
    count = 0
    while len(names) > count:
        count = len(names)
        names = names | {name for joint in joints if names & {*joint.links} for name in joint.links}
    return names
