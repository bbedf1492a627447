"""The rigid bodies and joints that follow from an assembly's mates, given some assumptions.

A rider is a part with no joint of its own, such as a washer or a cover. It moves with what carries it.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from geomgen.importing.linkage.connection import Connection, is_round, rigid_bodies, size
from geomgen.importing.linkage.features import COAXIAL, Line, are_parallel
from geomgen.importing.linkage.mates import PLAY, RESTING, Bore, Mates
from geomgen.kinematics.motion import Chain

_UNBROKEN = 359.9  # degrees; a hole that reaches less far round has a slit, a keyway or a flat
_FLAT_AGAINST = 0.001  # mm


@dataclass(frozen=True)
class Facts:
    """What is known before anything is assumed."""

    mates: Mates
    ground: Sequence[str]
    drive: str | None = None
    declared: Sequence[Connection] = ()
    tables: Mapping[str, Chain] = field(default_factory=dict)  # of the parts that [[motion]] moves
    units: Sequence[Sequence[str]] = ()  # the parts of each sub-assembly, the smallest first


@dataclass(frozen=True, eq=False)
class Hinge:
    """The bodies that are threaded on one axis. A body is known by one of its parts."""

    line: Line
    bores: list[Bore]  # those between two different bodies
    bodies: list[str]


class Rig:
    def __init__(self, facts: Facts, assumed: Sequence[Connection], with_riders: bool = True) -> None:
        self.facts = facts
        self._mates = facts.mates
        self._features = facts.mates.features
        self._given = [*facts.declared, *assumed]
        self._moving = [joint for joint in self._given if joint.kind != "fixed"]
        self.bodies = rigid_bodies(self._features, facts.ground, facts.declared)
        self.fixed: list[Connection] = []  # those that were found or assumed
        self.could_slide: list[Connection] = []  # slides that were taken for something stiffer
        self._lines = _by_line(self._mates.bores)
        for joint in assumed:
            if joint.kind == "fixed" and self.bodies.merge(*joint.parts):
                self.fixed.append(joint)
        while self._fix_doubly_pinned():
            pass
        self.hinges = self._hinges()
        self._hinges_at: dict[str, list[Hinge]] = {}  # by body, as the bodies are before any rider is added
        for hinge in self.hinges:
            for body in hinge.bodies:
                self._hinges_at.setdefault(body, []).append(hinge)
        self.hardware = self._hardware()  # pins, bushes, washers and screws
        if with_riders:
            self._mount_hardware()
            self._seat_the_rest()

    def is_ground(self, part: str) -> bool:
        return bool(self.bodies.connected(part, self.facts.ground[0]))

    def hinges_of(self, part: str) -> list[Hinge]:
        """The hinges that the part's body is on."""
        own = (hinge for member in self.bodies.subset(part) for hinge in self._hinges_at.get(member, ()))
        return list(dict.fromkeys(own))

    def links(self, hinge: Hinge) -> list[str]:
        """A part of each body on the hinge that is no mere hardware: the ground's first, then the largest."""
        parts = [part for bore in hinge.bores for part in bore.parts if part not in self.hardware]
        parts.sort(key=lambda part: (not self.is_ground(part), -size(self._features[part])))
        found: dict[str, str] = {}
        for part in parts:
            found.setdefault(self.bodies[part], part)
        return list(found.values())

    def joints(self) -> list[Connection]:
        """The joints that let something move, apart from the declared ones."""
        joints = [joint for joint in self._moving if joint.reason and not self.bodies.connected(*joint.parts)]
        for hinge in self.hinges:
            links = self.links(hinge)
            joined = DisjointSet(links)
            for pair in combinations(links, 2):
                if self._is_given(pair):
                    joined.merge(*pair)
            for link in links[1:]:
                if joined.merge(links[0], link):
                    line = Line(hinge.line.origin, self._features[link].forward(hinge.line.axis))
                    joints.append(Connection("pin", (links[0], link), line, _pin_reason(hinge)))
        for socket in self._mates.sockets:
            if not (self.bodies.connected(*socket.parts) or self._is_given(socket.parts)):
                centre = Line(socket.centre, np.array([0.0, 0.0, 1.0]))
                joints.append(Connection("ball", socket.parts, centre, "a ball in a socket"))
        return joints

    def _fix(self, first: str, second: str, reason: str) -> None:
        if self.bodies.merge(first, second):
            self.fixed.append(Connection("fixed", (first, second), reason=reason))

    def _is_given(self, parts: tuple[str, str]) -> bool:
        """Whether tables, or a declared or assumed joint, already say how these two move on each other."""
        bodies = {self.bodies[part] for part in parts}
        ruled = {self.bodies[part]: chain for part, chain in self.facts.tables.items()}
        ruled.setdefault(self.bodies[self.facts.ground[0]], ())
        if bodies <= ruled.keys():
            return len({ruled[body] for body in bodies}) > 1
        return any(
            joint.kind != "gear" and {self.bodies[part] for part in joint.parts} == bodies
            for joint in self._moving
        )

    def _hinges(self) -> list[Hinge]:
        hinges = []
        for bores in self._lines:
            between = [bore for bore in bores if not self.bodies.connected(*bore.parts)]
            threaded = DisjointSet(self.bodies[part] for bore in between for part in bore.parts)
            for bore in between:
                threaded.merge(*(self.bodies[part] for part in bore.parts))
            for group in threaded.subsets():
                own = [bore for bore in between if self.bodies[bore.parts[0]] in group]
                closest = min(own, key=lambda bore: (bore.fit != "close", abs(bore.play)))
                hinges.append(Hinge(Line(closest.origin, closest.axis), own, sorted(group)))
        return hinges

    def _fix_doubly_pinned(self) -> bool:
        """Two bodies that share two axes cannot turn on each other. Returns whether any were found."""
        shared: dict[tuple[str, str], list[Hinge]] = {}
        for hinge in self._hinges():
            for pair in combinations(hinge.bodies, 2):
                shared.setdefault(pair, []).append(hinge)
        count = len(self.fixed)
        for pair, hinges in shared.items():
            if len(hinges) < 2 or self.bodies.connected(*pair) or self._is_given(pair):
                continue
            parts = self._part_on(hinges[0], pair[0]), self._part_on(hinges[0], pair[1])
            line = hinges[0].line
            if all(are_parallel(line.axis, one.line.axis) for one in hinges) and not self._abut(pair, line):
                self.could_slide.append(Connection("slide", parts, line, "it runs on parallel bars"))
            self._fix(*parts, "they are pinned or screwed together on two axes")
        return len(self.fixed) > count

    def _part_on(self, hinge: Hinge, body: str) -> str:
        return next(part for bore in hinge.bores for part in bore.parts if self.bodies.connected(part, body))

    def _abut(self, pair: tuple[str, str], line: Line) -> bool:
        """Whether two bodies meet in flats across a line, and so cannot slide along it."""
        smaller, larger = sorted(pair, key=self.bodies.subset_size)
        return any(
            self.bodies.connected(touch.parts[1], larger) and are_parallel(touch.normal, line.axis)
            for part in self.bodies.subset(smaller)
            for touch in self._mates.touches_of[part]
        )

    def _hardware(self) -> set[str]:
        """The parts of the round bodies that lie on one hinge and have no other joint."""
        kept = [*self.facts.ground, *self.facts.tables, *filter(None, [self.facts.drive])]
        kept += [part for joint in self._moving if joint.kind != "follower" for part in joint.parts]
        kept += [joint.parts[0] for joint in self._moving if joint.kind == "follower"]
        found: set[str] = set()
        for body, hinges in self._hinges_at.items():
            parts = self.bodies.subset(body)
            line = hinges[0].line
            centres = [socket.centre for socket in self._mates.sockets if not parts.isdisjoint(socket.parts)]
            has_other_joint = len(hinges) > 1 or any(line.distance(centre) > COAXIAL for centre in centres)
            if not has_other_joint and parts.isdisjoint(kept) and is_round(parts, line, self._features):
                found |= parts
        return found

    def _mount_hardware(self) -> None:
        """Each piece goes with the part that grips it best. Two links are never joined through one."""
        for hinge in self.hinges:
            links = self.links(hinge)
            shafts = {bore.parts[1] for bore in hinge.bores if bore.fit != "holes"}
            bushes = shafts & {bore.parts[0] for bore in hinge.bores}
            is_given = any(self._is_given(pair) for pair in combinations(links, 2))
            is_guide = is_given and self._is_one_of_two(hinge)
            for bore in sorted(hinge.bores, key=lambda bore: self._looseness(bore, bushes, is_guide)):
                held = [any(self.bodies.connected(part, link) for link in links) for part in bore.parts]
                if not all(held):
                    carrier, rider = bore.parts[::-1] if held[1] else bore.parts
                    if rider not in shafts and (seat := self._washer_seat(rider, carrier, links)):
                        self._fix(seat, rider, "it lies against it")
                    else:
                        self._fix(carrier, rider, "it is round, and sits on one axis")

    def _washer_seat(self, washer: str, shaft: str, links: Sequence[str]) -> str | None:
        """The link that a ring on a shaft lies flat against, if there is just one."""
        touched = [one.parts[1] for one in self._mates.touches_of[washer] if one.gap <= _FLAT_AGAINST]
        seats = {link for link in links for part in touched if self.bodies.connected(part, link)}
        return seats.pop() if len(seats) == 1 and shaft not in touched else None

    def _is_one_of_two(self, hinge: Hinge) -> bool:
        """Whether another hinge holds the same links, as the second guide bar of a carriage does."""
        bodies = {self.bodies[link] for link in self.links(hinge)}
        return sum({self.bodies[link] for link in self.links(one)} == bodies for one in self.hinges) > 1

    def _looseness(self, bore: Bore, bushes: set[str], is_guide: bool) -> tuple[float, ...]:
        """A sort key. Where the fits are alike, a pin is held at the end that is far from its head."""
        holder, shaft = bore.parts
        return (
            bore.fit != "close",
            shaft not in bushes,
            holder in self.hardware,  # a pin turns in a bush or a washer, and is held by the bare hole
            bore.play,
            bore.hole.wrap >= _UNBROKEN,
            self.facts.drive not in bore.parts,
            -self._distance_from_head(bore),
            self.is_ground(holder) != is_guide,
        )

    def _distance_from_head(self, bore: Bore) -> float:
        """0 if the shaft has no head: no step at its end that is wider than the rest."""
        cylinders = self._features[bore.parts[1]].cylinders
        steps = [one for one in cylinders if not one.is_hole and bore.holds(one)]
        steps.sort(key=lambda step: float(bore.height(step.ends).mean()))
        widest = max(steps, key=lambda step: step.radius, default=bore.shaft)
        is_head = widest.radius > bore.shaft.radius + PLAY and widest in (steps[0], steps[-1])
        return abs(float(bore.height(widest.ends).mean())) if is_head else 0.0

    def _placed(self) -> list[str]:
        """The parts whose motion is settled. The rail of a slide has yet to find its own seat."""
        parts = [self.facts.ground[0], *self.facts.tables]
        parts += [part for joint in self.facts.declared if joint.kind != "fixed" for part in joint.parts]
        for joint in self.joints():
            parts += joint.parts[1:] if joint.kind == "slide" else joint.parts
        return parts

    def _seat_the_rest(self) -> None:
        """What has no joint rides with what it rests on, or with its sub-assembly. The ground comes first."""
        seated = {part for one in self._placed() for part in self.bodies.subset(one)}
        resting = sorted(
            (one for one in self._mates.touches if one.gap <= RESTING), key=lambda one: -one.area
        )
        while offers := [one for one in resting if one.parts[0] in seated and one.parts[1] not in seated]:
            carrier, rider = next((one for one in offers if self.is_ground(one.parts[0])), offers[0]).parts
            seated |= self.bodies.subset(rider)
            self._fix(carrier, rider, "it rests on it")
        for unit in self.facts.units:
            carriers = [part for part in unit if part in seated]
            if len({self.bodies[part] for part in carriers}) == 1:
                for rider in [part for part in unit if part not in seated]:
                    seated |= self.bodies.subset(rider)
                    self._fix(carriers[0], rider, "they are in one sub-assembly")


def _by_line(bores: Iterable[Bore]) -> list[list[Bore]]:
    lines: list[list[Bore]] = []
    origins, axes = np.empty((0, 3)), np.empty((0, 3))
    for bore in bores:
        near = np.flatnonzero(bore.distance(origins) <= PLAY)
        index = next((index for index in near if are_parallel(axes[index], bore.axis)), None)
        if index is not None:
            lines[index].append(bore)
        else:
            lines.append([bore])
            origins, axes = np.vstack([origins, bore.origin]), np.vstack([axes, bore.axis])
    return lines


def _pin_reason(hinge: Hinge) -> str:
    bore = min(hinge.bores, key=lambda bore: (bore.fit != "close", -bore.hole.length))
    diameter = f"{round(2 * bore.hole.radius, 3):g}"
    return (
        f"two Ø{diameter} holes in line" if bore.fit == "holes" else f"{bore.parts[1]} in a Ø{diameter} hole"
    )
