"""From the joints between a STEP file's parts to their motion, by the solver of `geomgen.joints`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from geomgen.errors import GeomgenError
from geomgen.importing.linkage.connection import Connection, is_round, rigid_bodies, size
from geomgen.importing.linkage.features import Features, sine
from geomgen.joints import Ball, Follower, Gear, Joint, Link, Motion, Pin, Skeleton, Slide, solve
from geomgen.joints.laws import sampled
from geomgen.kinematics.motion import PATH_ERROR, Chain, Floats, as_vector, table, tabulate
from geomgen.solids.assembly import box_corners

SLACK = 0.01
"""How far, in mm, a loop may stay open because the axes in the file are not quite parallel."""

_SAME_DIRECTION = 1e-6  # a sine; axes this nearly parallel differ only by the file's last digits


@dataclass(frozen=True)
class FoundLinkage:
    """All that the motion follows from."""

    features: Mapping[str, Features]
    ground: Sequence[str]
    joints: Sequence[Connection]
    drive: Connection | None
    travel: tuple[float, float]
    tables: Mapping[str, Chain] = field(default_factory=dict)  # of the parts that [[motion]] moves


@dataclass(frozen=True)
class Solved:
    linkage: FoundLinkage
    motion: Motion
    links: Mapping[str, str]  # for each part, the link that it is in

    def chains(self) -> dict[str, Chain]:
        """The tables of each part that the joints move."""
        linkage = self.linkage
        ruled = {self.links[part]: chain for part, chain in linkage.tables.items()}
        corners: dict[str, list[Floats]] = {}
        for part, link in self.links.items():
            if link not in ruled and self.motion.chains.get(link):
                corners.setdefault(link, []).append(linkage.features[part].box)
        knots = [angle for chain in ruled.values() for step in chain for angle in table(step).angle.tolist()]
        tabulated = tabulate(
            [self.motion.chains[link] for link in corners],
            [box_corners(np.concatenate(boxes)) for boxes in corners.values()],
            linkage.travel,
            knots,
        )
        chains = dict(zip(corners, tabulated, strict=True)) | ruled
        return {part: chains[link] for part, link in self.links.items() if link in chains}

    @property
    def error(self) -> float:
        """How far the tables may be from the true motion, mm."""
        return PATH_ERROR + self.motion.error


def solved(linkage: FoundLinkage) -> Solved:
    """Raises LooseError or OpenLoopError. Each rigid body is one link, named after its largest part."""
    features = linkage.features
    still = [part for part in linkage.ground if part not in linkage.tables]
    bodies = rigid_bodies(features, still, linkage.joints)
    moving = [joint for joint in linkage.joints if joint.kind != "fixed"]
    named = {part for joint in moving for part in joint.parts}
    links: dict[str, str] = {}
    for body in bodies.subsets():
        name = max(sorted(body), key=lambda part: (part in named, size(features[part])))
        links |= dict.fromkeys(body, name)
    ground = links[still[0]] if still else "the ground"
    joints: list[Joint] = []
    directions: list[Floats] = []
    drive = None
    for connection in moving:
        first, second = (links[part] for part in connection.parts)
        if first == second:
            both = " and ".join(connection.parts)
            raise GeomgenError(f"{both} are fixed to each other, so their {connection.kind} cannot move.")
        joints.append(_joint(connection, f"{len(joints) + 1}", first, second, directions))
        drive = joints[-1].name if connection is linkage.drive else drive
    used = {link for joint in joints for link in joint.links}
    joints += _table_joints(linkage.tables, links, used, ground)
    names = dict.fromkeys([ground, *(link for joint in joints for link in joint.links)])
    members = [
        Link(name, round=name in links and _only_spins(bodies.subset(name), linkage)) for name in names
    ]
    return Solved(linkage, solve(Skeleton(members, joints, [ground], drive, linkage.travel, SLACK)), links)


def _joint(connection: Connection, name: str, first: str, second: str, directions: list[Floats]) -> Joint:
    if connection.line is None:
        return Gear(name, first, second, ratio=connection.ratio or 0.0)
    axis = connection.line.axis
    if same := [known for known in directions if sine(known, axis) < _SAME_DIRECTION]:
        axis = same[0] * np.sign(same[0] @ axis)
    directions.append(axis)
    place = name, first, second, as_vector(connection.line.origin), as_vector(axis)
    if connection.normal is not None:
        return Follower(*place, normal=as_vector(connection.normal))
    return {"pin": Pin, "slide": Slide, "ball": Ball}[connection.kind](*place)


def _table_joints(
    tables: Mapping[str, Chain], links: Mapping[str, str], used: set[str], ground: str
) -> list[Joint]:
    """A table moves its part as a row of joints from the ground would, each with a law."""
    joints: list[Joint] = []
    ruling: dict[str, str] = {}
    for part, chain in tables.items():
        link = links[part]
        other = ruling.setdefault(link, part)
        if link == ground or tables[other] != chain:
            held_by = ground if link == ground else other
            raise GeomgenError(f"{part} is fixed to {held_by}, but a [[motion]] moves it in another way.")
        if other != part or link not in used:
            continue
        if any(abs(step.law(np.zeros(1))[0]) > 1e-9 for step in chain):
            raise GeomgenError(
                f"{part} has joints, so its [[motion]] must have the value 0 at shaft angle 0."
            )
        carriers = [ground, *(f"{part}, table {number}" for number in range(len(chain), 1, -1)), link]
        for step, first, second in zip(reversed(chain), carriers, carriers[1:], strict=False):
            kind, unit = (Pin, "deg") if step.kind == "turn" else (Slide, "mm")
            law = sampled(step.law, unit)
            joints.append(kind(f"table of {second}", first, second, step.origin, step.axis, law=law))
    return joints


def _only_spins(parts: set[str], linkage: FoundLinkage) -> bool:
    """Whether a body is a pin or a roller, which may be free to turn about its own axis."""
    pins = [one.line for one in linkage.joints if one.kind == "pin" and not parts.isdisjoint(one.parts)]
    lines = list(filter(None, pins))
    return bool(lines) and all(map(lines[0].holds, lines)) and is_round(parts, lines[0], linkage.features)
