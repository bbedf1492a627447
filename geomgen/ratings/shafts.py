"""The shafts of a declared mechanism as beams, loaded by the forces in their joints."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from geomgen.joints import Fixed, Joint, Pin, Skeleton, State
from geomgen.joints.forces import Forces
from geomgen.kinematics.motion import Floats, Vector, cross
from geomgen.ratings import fatigue
from geomgen.ratings.rating import Rating, peak

_NOTCHES = {
    "cross pin": fatigue.CROSS_HOLE,
    "key": fatigue.KEYSEAT,
    "shoulder": fatigue.SHOULDER,
    **dict.fromkeys(("press", "clamp", "set screw"), fatigue.SEAT),
}
_IN_LINE = 1e-6


def coaxial(first: Joint, second: Joint) -> bool:
    apart = np.subtract(second.origin, first.origin)
    return bool(np.linalg.norm(cross(np.array(first.axis), np.array([second.axis, apart]))) < _IN_LINE)


@lru_cache(maxsize=8)  # a search for the top speed asks again at every speed
def shaft_seats(skeleton: Skeleton) -> dict[str, list[Joint]]:
    """Each link that goes through two or more bores in line, with those joints: its bearings and hubs."""
    found: dict[str, list[Joint]] = {}
    for link in skeleton.links:
        bores: list[Joint] = [
            joint
            for joint in skeleton.joints
            if joint.second == link.name
            and joint.size > 0
            and (isinstance(joint, Fixed) or (isinstance(joint, Pin) and not joint.seat))
        ]
        lines = [[other for other in bores if coaxial(joint, other)] for joint in bores]
        if len(seats := max(lines, key=len, default=[])) > 1:
            found[link.name] = seats
    return found


def rate_shaft(
    state: State,
    forces: Forces,
    seats: Sequence[Joint],
    material: str,
    shocks: Mapping[str, float],
    bending_shocks: Mapping[str, float],
) -> list[Rating]:
    """Fatigue at both edges of each seat, with the notches that the seat's keepers make.

    A section carries all that acts to one side of it. Both sides are summed and the worse is taken, so a
    load that is put on the shaft itself is counted too. A hub's shock adds to the torque everywhere. A
    bearing's is taken to act on an arm as long as the way to the nearest seat, except at the seats whose
    `bending_shocks` are given. Ring grooves are not seen: rate one that lies between the loads with
    `fatigue.shaft`.
    """
    link = seats[0].second
    axis = np.array(seats[0].axis)
    acting = [each for each in forces.joints.values() if link in each.joint.links]
    places = np.array([axis @ each.joint.origin for each in acting])
    signs = np.array([1 if each.joint.second == link else -1 for each in acting])[:, None, None]
    force, moment = signs * [each.force for each in acting], signs * [each.moment for each in acting]
    origins = np.array([_place(state, each.joint.second, each.joint.origin) for each in acting])
    along = state.pose(link).value[:, :3, :3] @ axis
    twist = max((shocks.get(seat.name, 0.0) for seat in seats if isinstance(seat, Fixed)), default=0.0)
    blow = max((_bending_blow(seat, seats, shocks) for seat in seats if isinstance(seat, Pin)), default=0.0)

    # Each section (seat, edge, side) sums the forces that it has on that side, and their moments.
    sections = [(seat, edge) for seat in seats for edge in (-seat.width / 2, seat.width / 2)]
    centres = np.array([_place(state, link, seat.origin) + edge * along for seat, edge in sections])
    behind = np.array([places < axis @ seat.origin + edge for seat, edge in sections])
    sides = np.stack([behind, ~behind], axis=1).astype(float)
    about_origin = np.tensordot(sides, moment + cross(origins, force), 1)
    totals = (about_origin - cross(centres[:, None], np.tensordot(sides, force, 1))) / 1000
    torques = np.sum(totals * along, axis=-1)
    bendings = np.linalg.norm(cross(totals, along), axis=-1)

    ratings = []
    for (seat, _), torque_by_side, bending_by_side in zip(sections, torques, bendings, strict=True):
        notches = [_NOTCHES[keeper] for keeper in seat.held if keeper in _NOTCHES] or [fatigue.PLAIN]
        notch = fatigue.Notch(max(each.bending for each in notches), max(each.torsion for each in notches))
        for torque, running in zip(torque_by_side, bending_by_side, strict=True):
            bending = peak(running) + bending_shocks.get(seat.name, blow)
            swing = [torque.min() - twist, torque.max() + twist]
            ratings.append(fatigue.shaft(link, material, seat.size, bending, swing, notch))
    return ratings


def _place(state: State, link: str, point: Vector) -> Floats:
    """Where a link's point is at each shaft angle."""
    return state.pose(link).value[:, :3] @ (*point, 1)


def _bending_blow(bearing: Joint, seats: Sequence[Joint], shocks: Mapping[str, float]) -> float:
    """In N·m."""
    arms = [np.linalg.norm(np.subtract(seat.origin, bearing.origin)) for seat in seats if seat is not bearing]
    return shocks.get(bearing.name, 0.0) * float(min(arms)) / 1000
