"""What a machinist sees in a body: bores, bosses and arcs, and whether it is turned or cut from plate."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from geomgen.dimensioning.body import SAME, Body, Face, across, length, parallel, unit
from geomgen.kinematics.motion import Floats, cross

AXES = np.eye(3)
ON = 0.006
"""A point this near a feature (mm) is on it: a little over the running clearance on a bore's radius."""

HALF_TURN = 170.0
"""An arc of more degrees than this has its centre marked and located."""

_LEAST_TEETH = 8
_MOST_RADII = 10
_WIDEST_FACET = 0.55  # radians: a wider gap between nodes is a gap in the face


@dataclass(frozen=True, eq=False)
class Round:
    """One unbroken stretch of a cylinder, however many faces it has."""

    ends: Floats  # of its axis (2, 3)
    axis: Floats
    radius: float
    concave: bool
    faces: list[int]
    rim: Floats  # points of its surface, away from its edges
    sweep: float  # degrees round the axis, not counting narrow gaps
    closed: bool  # without any gap
    blend: bool  # a fillet, tangent to its neighbours on both sides
    floor: int | None  # the face at the bottom of a blind hole, if `depth` is its depth from the surface

    @cached_property
    def centre(self) -> Floats:
        return (self.ends[0] + self.ends[1]) / 2

    @cached_property
    def depth(self) -> float:
        return length(self.ends[1] - self.ends[0])

    @property
    def whole(self) -> bool:
        """Whether it takes a diameter rather than a radius."""
        return self.sweep > 300 or (self.sweep > 190 and not self.blend and self.concave)

    def has_axis(self, point: Floats) -> bool:
        return length(across(point - self.ends[0], self.axis)) < ON

    def same_cylinder(self, other: "Round") -> bool:
        same = abs(self.radius - other.radius) < SAME and self.concave == other.concave
        return same and parallel(self.axis, other.axis) and self.has_axis(other.centre)

    def beyond(self, point: Floats) -> float:
        """How far past the nearer end a point lies; negative between the ends."""
        return abs(float((point - self.centre) @ self.axis)) - self.depth / 2


ROUNDS: WeakKeyDictionary[Body, list[Round]] = WeakKeyDictionary()


def rounds_of(body: Body) -> list[Round]:
    if body not in ROUNDS:
        alike = defaultdict(list)
        for number, face in enumerate(body.faces):
            if face.kind == "cylinder":
                axis = forward(face.axis)
                key = np.round([*axis, *across(face.origin, axis), face.radius], 4) + 0.0
                alike[(*key, face.concave)].append(number)
        ROUNDS[body] = [_round(body, faces) for group in alike.values() for faces in _stretches(body, group)]
    return ROUNDS[body]


def distinct(rounds: Iterable[Round]) -> list[Round]:
    """The first stretch of each cylinder."""
    kept: list[Round] = []
    for each in rounds:
        if not any(map(each.same_cylinder, kept)):
            kept.append(each)
    return kept


def profile_arcs(body: Body) -> set[Round]:
    """Arcs that stand for a curve, such as the flanks of teeth or a cam: their own radii mean nothing."""

    def chained(arc: Round) -> bool:
        beside = (body.faces[n] for face in arc.faces for n in body.faces[face].tangents - {*arc.faces})
        return any(face.kind == "cylinder" and parallel(face.axis, arc.axis) for face in beside)

    arcs = [
        each for each in rounds_of(body) if each.sweep < HALF_TURN and len(each.faces) < 3 and chained(each)
    ]
    radii = Counter(round(each.radius, 3) for each in arcs)
    return {each for each in arcs if len(radii) > _MOST_RADII or radii[round(each.radius, 3)] >= _LEAST_TEETH}


def is_axis(direction: Floats) -> bool:
    """Whether a unit vector lies along X, Y or Z."""
    return max(map(abs, direction.tolist())) > 1 - SAME**2


def forward(axis: Floats) -> Floats:
    """An axis in the one of its two senses that every parallel axis is given."""
    return axis * np.sign(axis @ (1.0, 1.7, 2.9)) + 0.0


def _stretches(body: Body, numbers: list[int]) -> list[list[int]]:
    """The faces of one cylinder, in groups that overlap along its axis."""
    if len(numbers) == 1:
        return [numbers]
    axis = forward(body.faces[numbers[0]].axis)
    levels = {number: body.faces[number].points @ axis for number in numbers}
    groups: list[list[int]] = []
    reach = -math.inf
    for number in sorted(numbers, key=lambda number: levels[number].min()):
        if levels[number].min() > reach + SAME:
            groups.append([])
        groups[-1].append(number)
        reach = max(reach, levels[number].max())
    return groups


def _round(body: Body, numbers: list[int]) -> Round:
    faces = [body.faces[number] for number in numbers]
    first = faces[0]
    axis = forward(first.axis)
    foot = across(first.origin, axis)
    points = np.concatenate([face.points for face in faces])
    levels = points @ axis
    low, high = levels.min(), levels.max()
    ends = np.array([foot + low * axis, foot + high * axis])
    spokes = across(points - foot, axis)
    zero = unit(spokes[0])
    angles = np.sort(np.arctan2(spokes @ cross(axis, zero), spokes @ zero))
    gaps = np.append(angles[1:], angles[0] + 2 * np.pi) - angles
    sweep = math.degrees(gaps[gaps < _WIDEST_FACET].sum())
    middles = np.concatenate([body.middles[face.facets] for face in faces])
    outward = across(middles - foot, axis)
    rim = middles + outward * (first.radius / np.linalg.norm(outward, axis=1, keepdims=True) - 1)
    around = {number for face in faces for number in face.neighbours} - {*numbers}
    tangent = {number for face in faces for number in face.tangents} - {*numbers}
    sides = sum(
        abs(body.faces[number].axis @ axis) < SAME or body.faces[number].kind != "torus" for number in tangent
    )
    covered = sum(face.area for face in faces) / (2 * np.pi * first.radius * (high - low))
    floor = _floor(body, around, ends, axis, first.radius) if first.concave and sweep > 300 else None
    return Round(
        ends,
        axis,
        radius=first.radius,
        concave=first.concave,
        faces=numbers,
        rim=rim,
        sweep=sweep,
        closed=bool(covered > 0.97),
        blend=bool(sides >= 2),
        floor=floor,
    )


def _floor(body: Body, around: set[int], ends: Floats, axis: Floats, radius: float) -> int | None:
    """The one of the faces `around` a bore that is its bottom, if it is a blind hole from the surface."""
    floors = [number for number in around if _closes(body.faces[number], ends, axis, radius)]
    is_blind = len(floors) == 1 and _opens_outside(body, ends, axis, body.faces[floors[0]])
    return floors[0] if is_blind else None


def _closes(face: Face, ends: Floats, axis: Floats, radius: float) -> bool:
    """Whether a face is a flat bottom or a drill's point within a bore."""
    if face.kind not in ("plane", "cone") or not parallel(face.axis, axis):
        return False
    return bool(np.linalg.norm(across(face.points - ends[0], axis), axis=1).max() < radius + SAME)


def _opens_outside(body: Body, ends: Floats, axis: Floats, floor: Face) -> bool:
    """Whether no chamfer, counterbore or further stretch of hole lies beyond a blind hole's mouth."""
    bottom, mouth = sorted(ends, key=lambda end: abs((floor.points.mean(axis=0) - end) @ axis))
    outward = unit(mouth - bottom)
    return not any(
        face.concave
        and parallel(face.axis, axis)
        and length(across(face.origin - mouth, axis)) < ON
        and ((face.points - mouth) @ outward).max() > ON
        for face in body.faces
    )


@dataclass(frozen=True)
class Form:
    """The broad kind of a body."""

    body: Body

    @cached_property
    def turned_about(self) -> Floats | None:
        """The direction of the one axis that all its faces share, if it is X, Y or Z."""
        faces = self.body.faces
        first = next((face for face in faces if face.kind in ("cylinder", "cone")), None)
        if first is None or not is_axis(first.axis):
            return None
        for face in faces:
            centred = face.kind == "plane" or length(across(face.origin - first.origin, first.axis)) < SAME
            if not centred or not (face.kind == "sphere" or parallel(face.axis, first.axis)):
                return None
        return AXES[np.abs(first.axis).argmax()]

    def upright(self, axis: Floats) -> bool:
        """Whether every face is square to an axis or runs along it, as on a plate with steps."""
        for face in self.body.faces:
            tilt = np.abs(self.body.normals[face.facets] @ axis) @ self.body.areas[face.facets] / face.area
            if not (
                tilt < 0.005 or (face.kind in ("plane", "cylinder", "cone") and parallel(face.axis, axis))
            ):
                return False
        return True

    @cached_property
    def extruded_along(self) -> Floats | None:
        """The axis of a plate of one thickness."""
        for index in (2, 1, 0):
            levels = {
                round(float(face.origin[index]), 4)
                for face in self.body.faces
                if face.kind == "plane" and parallel(face.axis, AXES[index])
            }
            if len(levels) == 2 and self.upright(AXES[index]):
                return AXES[index]
        return None
