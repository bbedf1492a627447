"""Faces that bear on each other, each as one equation: thrust faces, cams, stops and gear teeth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geomgen.as_drawn.linear import Linear, Source, Variable, one, plus_minus, together, wrench
from geomgen.as_drawn.mates import TOUCHING
from geomgen.as_drawn.members import Member
from geomgen.as_drawn.running import ADRIFT
from geomgen.as_drawn.thrust import Contact
from geomgen.joints import Follower, Gear, Joint, Pin, Stop
from geomgen.kinematics.motion import Floats, Law, cross, poses
from geomgen.standards import general

_STEP = 0.05  # degrees either way, between the places that give a roller's path its direction
_FINE_ANGLES = 73


@dataclass(frozen=True, eq=False)
class Bearing:
    """Along a line, `second` moves away from `first` by `opening`, and by how far its `features` move.

    `line` gives a point and a direction (n, 3) at shaft angles. The direction is zero where nothing bears.
    A feature is a member, with the shift of its face as it stands at shaft angle 0.
    """

    first: Member
    second: Member
    line: Callable[[Floats], tuple[Floats, Floats]]
    opening: Linear
    features: Sequence[tuple[Member, Linear]] = ()
    # For a stop: its room to close and then to open, each with its factor at each angle.
    varying: Sequence[tuple[Variable, Law]] = ()

    def wrenches(self, angles: Floats) -> Floats:
        return wrench(*self.line(angles))


def _carried(member: Member, angles: Floats, point: Floats, direction: Floats) -> tuple[Floats, Floats]:
    moved = poses(member.chain, angles)
    return moved[:, :3, :3] @ point + moved[:, :3, 3], moved[:, :3, :3] @ direction


def thrust(contact: Contact) -> list[Bearing]:
    (first, second), faces = contact.members, contact.faces
    source = Source(second.name, f"end play {round(faces.gap, 3):g} to {first.name}", faces.gap, is_play=True)

    def at(point: Floats) -> Bearing:
        opening = faces.closing + one(Variable(-faces.gap, 2 * ADRIFT, ((source, 1.0),), "gap"))
        return Bearing(
            first,
            second,
            lambda angles: _carried(contact.carrier, angles, point, faces.first.normal),
            opening,
        )

    return [at(point) for point in contact.points]


def stop(joint: Stop, first: Member, second: Member) -> list[Bearing]:
    """A stop places a part while it bears. At other times it only keeps the part from passing."""
    if (engaged := joint.engaged) is None:
        return []
    origin = np.array(joint.origin)
    axis = np.array(joint.axis)
    fine = np.linspace(0, 360, _FINE_ANGLES)

    def line(angles: Floats) -> tuple[Floats, Floats]:
        return _carried(second, angles, origin, axis)[0], _carried(first, angles, origin, axis)[1]

    def bearing(angles: Floats) -> tuple[Floats, Floats]:
        points, directions = line(angles)
        return points, directions * np.asarray(engaged(angles))[:, None]

    if (seat := _where_it_bears(first, bearing, fine)) is None:
        return []

    def lift(angles: Floats) -> Floats:
        points, directions = line(angles)
        return np.asarray(((points - _carried(first, angles, *seat)[0]) * directions).sum(axis=1))

    opening = first.movement(*seat) - second.movement(origin, axis)
    lifts = lift(fine)
    if lifts.min() < -TOUCHING and lifts.max() > TOUCHING:  # it goes round the stop, to both sides
        return [Bearing(first, second, bearing, opening)]
    way = 1.0 if lifts.max() > -lifts.min() else -1.0
    sources = ((Source(second.name, f"room to {joint.name}", 0.0, is_play=True), 1.0),)
    room: list[tuple[Variable, Law]] = [
        (Variable(-1.0, 0.0, sources, "gap"), lift),
        (Variable(0.0, 2 * ADRIFT, sources, "gap"), lambda angles: way * ~np.asarray(engaged(angles), bool)),
    ]
    return [Bearing(first, second, line, opening, varying=room)]


def _where_it_bears(
    member: Member, line: Callable[[Floats], tuple[Floats, Floats]], angles: Floats
) -> tuple[Floats, Floats] | None:
    """The line half way through the angles at which it bears, on a member as it stands at shaft angle 0."""
    points, directions = line(angles)
    bearing = np.flatnonzero(np.abs(directions).max(axis=1) > 0)
    if not len(bearing):
        return None
    index = bearing[len(bearing) // 2]
    pose = poses(member.chain, angles[index])[0]
    return (points[index] - pose[:3, 3]) @ pose[:3, :3], directions[index] @ pose[:3, :3]


def groove_play(joint: Joint) -> float:
    return joint.play[1] if joint.fits else joint.end_play or 2 * general.IN_LINE


def follower(joint: Follower, cam: Member, roller: Member) -> list[Bearing]:
    origin, axis = np.array(joint.origin), np.array(joint.axis)

    def on_cam(angles: Floats) -> Floats:
        relative = np.linalg.solve(poses(cam.chain, angles), poses(roller.chain, angles))
        return np.asarray(relative[:, :3, :3] @ origin + relative[:, :3, 3])

    def line(angles: Floats) -> tuple[Floats, Floats]:
        centres, axes = _carried(roller, angles, origin, axis)
        if joint.normal:
            normals = _carried(cam, angles, origin, np.array(joint.normal))[1]
        else:
            travel = on_cam(angles + _STEP) - on_cam(angles - _STEP)
            normals = cross(axes, np.einsum("nij,nj->ni", poses(cam.chain, angles)[:, :3, :3], travel))
        normals = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
        return centres, normals * (np.asarray(joint.engaged(angles))[:, None] if joint.engaged else 1)

    if (seat := _where_it_bears(cam, line, np.linspace(0, 360, _FINE_ANGLES))) is None:
        return []
    play = groove_play(joint)
    opening = one(together([(Source(cam.name, f"play at {joint.name}", play, True), play / 2)], "play"))
    if joint.bearing:
        inside = Source(roller.name, f"play of {joint.bearing.designation}", joint.play[1], is_play=True)
        opening += one(together([(inside, joint.play[1] / 2)], "play"))
    sides = [cam.nearest_face(seat[0] + way * joint.size / 2 * seat[1], seat[1]) for way in (1, -1)]
    track = min((side for side in sides if side), key=lambda side: side[1], default=None)
    if track is None:
        profile = one(plus_minus(cam.name, "curve, general tolerance", general.SET_PLACE, "form"))
        shift = Linear()
    else:
        zone = cam.zone(track[0])
        profile = cam.growth(track[0]) + (one(zone) if zone else Linear())
        shift = cam.shift(track[0])
    treads = [each for each in roller.cylinders if not each.is_hole and each.is_on(origin, axis)]
    if tread := min(treads, key=lambda each: abs(each.diameter - joint.size), default=None):
        own_shift = tread.shift
        opening = opening + roller.growth(tread.own.faces[0])
    elif not joint.size and (butt := roller.flat_at(origin)):
        own_shift = butt.outward * butt.normal
    else:
        own = _where_it_bears(roller, line, np.linspace(0, 360, _FINE_ANGLES)) or seat
        own_shift = roller.movement(origin, own[1]) * own[1]
    return [Bearing(cam, roller, line, opening + profile, [(cam, shift), (roller, own_shift * -1.0)])]


def teeth(joint: Gear, first: Member, second: Member, pin: Pin | None, carrier: Member) -> list[Bearing]:
    """Neither flank may pass its mate. `pin` is the first gear's, in their `carrier`."""
    origin, passing = np.array(joint.origin), np.array(joint.axis)
    parting = cross(np.array(pin.axis), passing) if pin else 0 * passing
    if pin and parting @ (origin - pin.origin) < 0:
        parting = -parting
    pressure = math.radians(joint.pressure_angle)
    backlash = joint.end_play or 2 * general.IN_LINE
    source = Source(first.name, f"backlash at {joint.name}", backlash, is_play=True)
    thickness = Linear()
    for member in (first, second):
        thickness += one(plus_minus(member.name, "tooth flank, assumed", general.UNDER_SMALLEST, "form"))

    def flank(way: int) -> Bearing:
        normal = way * math.cos(pressure) * passing + math.sin(pressure) * parting
        gap = Variable(-backlash / 2 * math.cos(pressure), 2 * ADRIFT, ((source, 1.0),), "gap")
        return Bearing(
            first, second, lambda angles: _carried(carrier, angles, origin, normal), thickness + one(gap)
        )

    return [flank(1), flank(-1)]
