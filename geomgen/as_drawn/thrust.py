"""Thrust faces: the flat faces that are meant to rub, and that hold the parts along their pins and slots."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from geomgen.as_drawn.mates import TOUCHING, Facing, facings
from geomgen.as_drawn.members import Flat, Member, aligned
from geomgen.as_drawn.seats import Groups
from geomgen.dimensioning.body import across, length
from geomgen.errors import GeomgenError
from geomgen.joints import Fixed, Joint, Pin, Slide
from geomgen.kinematics.motion import Floats, cross
from geomgen.solids.settings import Thrust

WIDEST = 0.6 + TOUCHING
"""Faces that are farther apart in the solids only pass, unless they are declared, mm."""

_WIDEST_DECLARED = 2.0
_BESIDE = 3.0  # a thrust face starts within this of its journal, mm
_OFF_AXIS = 0.01


@dataclass(frozen=True, eq=False)
class Contact:
    """Two thrust faces. They cannot pass each other at any of `points`, which move with `carrier`."""

    faces: Facing
    points: Floats
    carrier: Member

    @property
    def members(self) -> tuple[Member, Member]:
        return self.faces.first.member, self.faces.second.member


def thrust_faces(
    members: dict[str, Member], joints: Sequence[Joint], groups: Groups, declared: Sequence[Thrust]
) -> list[Contact]:
    found: dict[frozenset[Flat], Contact] = {}
    seated = {frozenset(joint.links) for joint in joints if isinstance(joint, Fixed)}
    for contact in _all(members, joints, groups, declared):
        if frozenset(each.name for each in contact.members) not in seated:
            found.setdefault(frozenset((contact.faces.first, contact.faces.second)), contact)
    return list(found.values())


def _all(
    members: dict[str, Member], joints: Sequence[Joint], groups: Groups, declared: Sequence[Thrust]
) -> Iterator[Contact]:
    done: set[Joint] = set()
    for joint in joints:
        if isinstance(joint, Pin) and joint not in done:
            stack = _stack(joint, joints)
            done |= {*stack}
            yield from _on_axis(members, stack)
        elif isinstance(joint, Slide) and joint.across:
            sides = [
                [each for each in members.values() if groups.group[each.name] == groups.group[name]]
                for name in joint.links
            ]
            axis = np.array(joint.axis)
            for faces in _nearest(sides[0], sides[1], cross(axis, np.array(joint.across)), WIDEST):
                middle = faces.corners.mean(axis=0)
                half = abs(np.subtract(*faces.corners) @ axis) / 2
                yield Contact(faces, middle + np.outer([-half, half], axis), _smaller(faces))
    for thrust in declared:
        if unknown := {thrust.first, thrust.second} - members.keys():
            raise GeomgenError(f"A thrust face names {unknown.pop()!r}, which is not in the assembly.")
        axis = np.array(thrust.axis) / np.linalg.norm(thrust.axis)
        rubbing = list(_nearest([members[thrust.first]], [members[thrust.second]], axis, _WIDEST_DECLARED))
        if not rubbing:
            raise GeomgenError(
                f"{thrust.first} and {thrust.second} are declared to rub, but have no flat faces within "
                f"{_WIDEST_DECLARED:g} mm of each other along that axis."
            )
        for faces in rubbing:
            yield Contact(faces, faces.corners.mean(axis=0, keepdims=True), _smaller(faces))


def _smaller(faces: Facing) -> Member:
    return min(faces.first, faces.second, key=lambda flat: length(np.ptp(flat.points, axis=0))).member


def _nearest(
    firsts: Sequence[Member], seconds: Sequence[Member], axis: Floats, most: float
) -> Iterator[Facing]:
    for direction in (axis, -axis):
        own = [flat for each in firsts for flat in each.facing(direction)]
        theirs = [flat for each in seconds for flat in each.facing(-direction)]
        yield from _least(facings(own, theirs, most))


def _least(candidates: Iterable[Facing]) -> list[Facing]:
    found = list(candidates)
    least = min((each.gap for each in found), default=0.0)
    return [each for each in found if each.gap < least + TOUCHING]


def _stack(pin: Pin, joints: Sequence[Joint]) -> list[Joint]:
    """The joints on a pin's axis that are linked to it through one another."""
    origin, axis = np.array(pin.origin), np.array(pin.axis)
    coaxial = [
        each
        for each in joints
        if isinstance(each, Pin | Fixed)
        and aligned(np.array(each.axis), axis)
        and length(across(each.origin - origin, axis)) < _OFF_AXIS
    ]
    names = {*pin.links}
    count = 0
    while len(names) > count:
        count = len(names)
        names |= {name for each in coaxial if names & {*each.links} for name in each.links}
    return [each for each in coaxial if each.first in names]


def _on_axis(members: dict[str, Member], stack: Sequence[Joint]) -> Iterator[Contact]:
    """Between any two things that turn on each other, the nearest faces each way."""
    origin, axis = np.array(stack[0].origin), np.array(stack[0].axis)
    radius = max(joint.size for joint in stack) / 2
    radii: dict[Flat, tuple[float, float]] = {}
    bodies = _turning_together(stack)
    for name in bodies:
        for flat in (each for each in members[name].flats if aligned(each.normal, axis)):
            reach = np.linalg.norm(across(flat.points - origin, axis), axis=1)
            if reach.min() < radius + _BESIDE:
                radii[flat] = float(reach.min()), float(reach.max())

    def meet(faces: Facing) -> bool:
        (low, high), (other_low, other_high) = radii[faces.first], radii[faces.second]
        return min(high, other_high) - max(low, other_low) > 4 * TOUCHING

    for behind, ahead in permutations(dict.fromkeys(bodies.values()), 2):
        own = [flat for flat in radii if bodies[flat.member.name] == behind and flat.normal @ axis > 0]
        theirs = [flat for flat in radii if bodies[flat.member.name] == ahead]
        for faces in _least(filter(meet, facings(own, theirs, WIDEST))):
            point = origin + axis * ((faces.first.points[0] - origin) @ axis)
            yield Contact(faces, point[None], faces.first.member)


def _turning_together(stack: Sequence[Joint]) -> dict[str, str]:
    """Each part of a stack, with one that stands for all that are fixed to it.

    A lever that is locked to the frame still leaves its shaft free to turn in that frame while it is set.
    """
    body = {name: name for joint in stack for name in joint.links}
    pins = [joint for joint in stack if isinstance(joint, Pin)]
    for joint in sorted((each for each in stack if isinstance(each, Fixed)), key=lambda each: not each.size):
        old, new = body[joint.second], body[joint.first]
        if all({body[pin.first], body[pin.second]} != {old, new} for pin in pins):
            body = {name: new if each == old else each for name, each in body.items()}
    return body
