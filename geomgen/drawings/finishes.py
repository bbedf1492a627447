"""The roughness that a part's work calls for: on its fits, its journals, its cam tracks and its thrust faces.

The figures are assumed, as usual for ground and reamed faces.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from weakref import WeakKeyDictionary

import numpy as np

from geomgen.dimensioning.body import SAME, across, body_of, length, parallel, unit
from geomgen.dimensioning.features import ON
from geomgen.dimensioning.geometric import flat_feature, locates
from geomgen.dimensioning.measures import Measure
from geomgen.dimensioning.parts import Dimensioned
from geomgen.joints import Fixed, Joint, Pin, Slide
from geomgen.kinematics.motion import Floats
from geomgen.ratings.holding import washers
from geomgen.solids.assembly import Assembly, Instance, Part, matrix_of
from geomgen.solids.drafting import Surface

GENERAL = 3.2  # Ra in µm, as are the next
_FITTED = 0.8
_RUNNING = 0.4
_THRUST = 0.8
_THRUST_GAP = 0.6  # mm; faces on one shaft that are nearer than this rub


def all_joints(assembly: Assembly) -> list[Joint]:
    """Those between instances, and those with a link that has no part, such as a bar's guide."""
    joints = list(assembly.joints)
    for skeleton in (motion.skeleton for motion in assembly.motions):
        virtual = {link.name for link in skeleton.links if link.virtual}
        joints += [joint for joint in skeleton.joints if virtual & set(joint.links)]
    return joints


def journals(part: Part, assembly: Assembly) -> list[Pin | Slide]:
    """The joints in which a part runs in a bore."""
    names = {each.name for each in assembly.instances if each.part is part}
    return [
        joint
        for joint in all_joints(assembly)
        if isinstance(joint, Pin | Slide) and joint.second in names and joint.journal_fit
    ]


def fitted_roughness(part: Part, found: Dimensioned, assembly: Assembly) -> dict[Measure, float]:
    running = {(joint.size, joint.journal_fit) for joint in journals(part, assembly)}
    return {
        each: _RUNNING if (each.value, each.fit) in running else _FITTED
        for each in found.measures
        if locates(each.fit)
    }


def surfaces_of(part: Part, found: Dimensioned, assembly: Assembly) -> list[Surface]:
    tracks = [Surface(each.feature, _RUNNING) for each in found.frames if each.characteristic == "profile"]
    if "Ra " in part.finish:  # it says itself how smooth its track is
        tracks = []
    if assembly not in _THRUST_FACES:
        _THRUST_FACES[assembly] = _thrust_faces(assembly)
    faces = [found.body.faces[number] for number in sorted(_THRUST_FACES[assembly].get(part, ()))]
    thrust = [Surface(flat_feature(found.body, face), _THRUST, "thrust") for face in faces]
    return [*part.surfaces, *tracks, *thrust]


_THRUST_FACES: WeakKeyDictionary[Assembly, dict[Part, set[int]]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class _Flat:
    """A face that is square to an axis, where its instance stands."""

    part: Part
    number: int
    facing: float  # +1 along the axis, or −1
    level: float
    points: Floats


def _flats(instance: Instance, axis: Floats) -> list[_Flat]:
    matrix = matrix_of(instance.location)
    found = []
    own_axis = axis @ matrix[:3, :3]
    for number, face in enumerate(body_of(instance.part).faces):
        if face.kind == "plane" and parallel(face.axis, own_axis):
            points = face.points @ matrix[:3, :3].T + matrix[:3, 3]
            facing = 1.0 if face.axis @ own_axis > 0 else -1.0
            found.append(_Flat(instance.part, number, facing, float(points[0] @ axis), points))
    return found


def _facing(first: Sequence[_Flat], second: Sequence[_Flat]) -> Iterator[tuple[float, _Flat, _Flat]]:
    """The pairs of faces that look at each other, each after its gap."""
    for one, other in product(first, second):
        if one.facing != other.facing and (gap := (other.level - one.level) * one.facing) > -ON:
            yield gap, one, other


def _thrust_faces(assembly: Assembly) -> dict[Part, set[int]]:
    instances = {each.name: each for each in assembly.instances}
    rubbing = list(_on_shafts(assembly, instances))
    for thrust in assembly.thrusts:
        axis = unit(np.array(thrust.axis, dtype=float))
        pairs = _facing(_flats(instances[thrust.first], axis), _flats(instances[thrust.second], axis))
        pairs_in_line = [pair for pair in pairs if _in_line(pair[1], pair[2], axis)]
        least = min((gap for gap, _, _ in pairs_in_line), default=0.0)
        rubbing += [flat for gap, *pair in pairs_in_line if gap < least + _THRUST_GAP for flat in pair]
    faces = defaultdict(set)
    for flat in rubbing:
        faces[flat.part].add(flat.number)
    return faces


def _in_line(first: _Flat, second: _Flat, axis: Floats) -> bool:
    """Whether the boxes round two faces overlap, seen along the axis."""
    one, other = across(first.points, axis), across(second.points, axis)
    return bool((np.minimum(one.max(0), other.max(0)) > np.maximum(one.min(0), other.min(0)) - SAME).all())


def _on_shafts(assembly: Assembly, instances: dict[str, Instance]) -> Iterator[_Flat]:
    """Close faces of neighbours on a pin or shaft, where one turns against the other."""
    loose = washers(assembly.joints).keys()  # they may turn with either neighbour
    seats = [joint for joint in assembly.joints if isinstance(joint, Pin | Fixed) and joint.size]
    for shaft, pin in {each.second: each for each in seats if isinstance(each, Pin)}.items():
        axis, origin = np.array(pin.axis), np.array(pin.origin)
        names = {shaft}
        for joint in assembly.joints:  # rings and washers too, whose joints have no size
            in_line = (
                parallel(np.array(joint.axis), axis) and length(across(joint.origin - origin, axis)) < ON
            )
            if in_line and isinstance(joint, Pin | Fixed):
                names.update(joint.links)
        flats = {name: _flats(instances[name], axis) for name in names}
        radii = {
            flat: np.linalg.norm(across(flat.points - origin, axis), axis=1)
            for each in flats.values()
            for flat in each
        }
        for first, second in combinations(names, 2):
            if instances[first].motion == instances[second].motion and not loose & {first, second}:
                continue
            for gap, one, other in _facing(flats[first], flats[second]):
                inner = max(radii[one].min(), radii[other].min())
                if (
                    gap < _THRUST_GAP
                    and inner < min(radii[one].max(), radii[other].max(), 1.5 * pin.size) - ON
                ):
                    yield from (one, other)
