"""The joints that a motion file names. An axis that it leaves out is taken from the parts."""

from collections.abc import Sequence

import numpy as np

from geomgen.design.inputs import shown
from geomgen.errors import GeomgenError
from geomgen.importing.linkage import guesses
from geomgen.importing.linkage.connection import Connection, size
from geomgen.importing.linkage.features import Line, are_parallel
from geomgen.importing.linkage.mates import ALL_ROUND, Mates
from geomgen.importing.linkage.rig import Facts, Rig
from geomgen.importing.linkage.snapping import snap, vector_text
from geomgen.importing.motion_file import DeclaredJoint
from geomgen.importing.step import StepFile
from geomgen.importing.step_names import meaning
from geomgen.kinematics.motion import Floats

Sides = tuple[list[str], list[str]]


def one_body(name: str, step: StepFile, mates: Mates) -> list[str]:
    """The instances of the one part or sub-assembly of this name, the largest first."""
    nodes = meaning(name, step.nodes)
    if len(nodes) > 1:
        ways = ", ".join(f'"{node.name or "/" + node.path}"' for node in nodes[:6])
        raise GeomgenError(f"{shown(name)} could mean any of {len(nodes)} parts. Write one of {ways}.")
    if not nodes[0].instances:
        raise GeomgenError(f"{shown(name)} could not be read, so it can have no joint.")
    return sorted(nodes[0].instances, key=lambda part: -size(mates.features[part]))


def held_together(parts: Sequence[str]) -> list[Connection]:
    return [Connection("fixed", (parts[0], part)) for part in parts[1:]]


def connections_of(joint: DeclaredJoint, step: StepFile, mates: Mates, notes: list[str]) -> list[Connection]:
    """The joint itself, then those that make each sub-assembly that it names rigid."""
    if joint.kind == "fixed":
        parts = list(dict.fromkeys(part for name in joint.parts for part in step.named(name)))
        if len(parts) == 1 and all(map(step.named, joint.parts)):
            raise GeomgenError(f"It names {shown(joint.parts[0])} twice.")
        return held_together(parts)
    firsts, seconds = (one_body(name, step, mates) for name in joint.parts)
    if not set(firsts).isdisjoint(seconds):
        raise GeomgenError(f"It joins {shown(joint.parts[0])} to itself.")
    line = None if joint.kind == "gear" else _line(joint, (firsts, seconds), mates, notes)
    normal = None if joint.normal is None else np.array(joint.normal) / np.linalg.norm(joint.normal)
    own = Connection(joint.kind, (firsts[0], seconds[0]), line, ratio=joint.ratio, normal=normal)
    return [own, *held_together(firsts), *held_together(seconds)]


def _line(joint: DeclaredJoint, sides: Sides, mates: Mates, notes: list[str]) -> Line:
    up = np.array([0.0, 0.0, 1.0])
    if joint.kind in ("ball", "follower"):
        if joint.origin is not None:
            return Line(_nearest_centre(np.array(joint.origin), sides, mates), up)
        return _only(_centres(sides, mates), joint, "origin")
    axis = None
    if joint.axis is not None:
        parts = {part: mates.features[part] for side in sides[::-1] for part in side}
        origin, axis, note = snap(joint.origin if joint.kind == "pin" else None, joint.axis, parts)
        notes += filter(None, [note])
        if joint.kind == "slide":
            return Line(mates.features[sides[1][0]].box.mean(axis=0), axis)
        if joint.origin is not None:
            return Line(origin, axis)
    lines = _common_axes(sides, mates)
    if joint.kind == "slide":
        return _only(_slides(sides, mates) or _directions(lines), joint, "axis")
    if axis is not None:
        lines = [
            Line(one.origin, one.axis * np.sign(one.axis @ axis))
            for one in lines
            if are_parallel(one.axis, axis)
        ]
    elif joint.origin is not None:
        lines = sorted(lines, key=lambda line: float(line.distance(np.array(joint.origin))))[:1]
        lines = [line for line in lines if line.distance(np.array(joint.origin)) <= 0.1]
    return _only(lines, joint, "origin" if axis is not None else "origin = [x, y, z] and axis")


def _only(lines: Sequence[Line], joint: DeclaredJoint, keys: str) -> Line:
    if len(lines) == 1:
        return lines[0]
    first, second = map(shown, joint.parts)
    if not lines:
        raise GeomgenError(
            f"No faces of {first} and {second} make a {joint.kind}. Give its {keys} = [x, y, z]."
        )
    places = " or ".join(
        f"origin = {vector_text(line.origin, 4)}, axis = {vector_text(line.axis)}" for line in lines[:4]
    )
    raise GeomgenError(
        f"{first} and {second} could have their {joint.kind} in {len(lines)} places. Give {places}."
    )


def _common_axes(sides: Sides, mates: Mates) -> list[Line]:
    """The axes on which both sides have a cylinder. Where the two mate, only those count."""
    lines: list[Line] = [
        bore for bore in mates.bores if all(not set(side).isdisjoint(bore.parts) for side in sides)
    ]
    if not lines:
        firsts, seconds = (
            [one for part in side for one in mates.features[part].cylinders if one.wrap >= ALL_ROUND]
            for side in sides
        )
        lines = [Line(one.ends.mean(axis=0), one.axis) for one in seconds if any(map(one.holds, firsts))]
    distinct: list[Line] = []
    for line in lines:
        if not any(known.holds(line) for known in distinct):
            distinct.append(Line(line.origin, mates.features[sides[1][0]].forward(line.axis)))
    return distinct


def _directions(lines: Sequence[Line]) -> list[Line]:
    return [
        line for n, line in enumerate(lines) if not any(are_parallel(line.axis, o.axis) for o in lines[:n])
    ]


def _slides(sides: Sides, mates: Mates) -> list[Line]:
    rig = Rig(Facts(mates, sides[0], declared=held_together(sides[1])), (), with_riders=False)
    found = [
        Line(guide.line.origin, mates.features[sides[1][0]].forward(guide.line.axis))
        for guide in guesses.guides(rig)
        if guide.kind == "slide" and guide.line
        if {rig.bodies[part] for part in guide.parts} == {rig.bodies[side[0]] for side in sides}
    ]
    return _directions(found)


def _centres(sides: Sides, mates: Mates) -> list[Line]:
    """The centres of the spheres that both sides have, or else of those that either has."""
    firsts, seconds = (
        {
            tuple(one.centre.round(3) + 0.0): one.centre
            for part in side
            for one in mates.features[part].spheres
        }
        for side in sides
    )
    centres = [centre for key, centre in firsts.items() if key in seconds] or list(
        (firsts | seconds).values()
    )
    return [Line(centre, np.array([0.0, 0.0, 1.0])) for centre in centres]


def _nearest_centre(typed: Floats, sides: Sides, mates: Mates) -> Floats:
    near = (line.origin for line in _centres(sides, mates) if np.linalg.norm(line.origin - typed) < 0.01)
    return next(near, typed)
