"""The ratings of every joint of a declared mechanism, from its joint forces and sliding speeds.

The states must be at even steps over one turn of the shaft. Forces are in N, sizes in mm.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from geomgen.joints import Ball, Fixed, Follower, Gear, Joint, JointError, Pin, Slide, Stop
from geomgen.joints.forces import Equilibrium, Reaction
from geomgen.kinematics.motion import Floats, cross
from geomgen.ratings import contact, fatigue, hubs, screws, sliding, teeth
from geomgen.ratings.bearings import bearing
from geomgen.ratings.rating import Rating, governing, peak
from geomgen.ratings.shafts import coaxial, rate_shaft, shaft_seats
from geomgen.standards.bearings import BallBearing, NeedleBearing, TrackRoller
from geomgen.standards.bushes import Bush
from geomgen.standards.gears import InternalMesh
from geomgen.standards.keys import KEY_LENGTHS
from geomgen.standards.linings import BRONZE, HARD_STEEL, LININGS, Lining
from geomgen.standards.pins import cross_pin
from geomgen.standards.sizes import at_most
from geomgen.standards.strength import strength

_PIN_STEEL = "bearing_steel"
_RPM = 30 / math.pi  # in 1 rad/s
_THRUST_ON_BALLS = 2.3  # the radial load that does as much harm as a unit of thrust, at most. Assumed
_STRAY_THRUST = 0.01  # of the radial load. Less than this comes only from how redundant joints share
_BARE_FACE = 1.4  # the diameter of an eye's rubbing face, in bores
_TIGHTEST_CAM = 0.99  # a roller's radius over its path's. At 1 the cam comes to a point


@dataclass(frozen=True)
class Detail:
    """What the rating of a joint needs beyond its declaration. Each kind of joint reads its own fields."""

    arm: float | None = None  # Pin: see `fatigue.pin`; by default it is overhung beside its seat
    area: float | None = None  # Slide: the loaded face, by default size × width. Stop: a flat face
    curvature: float | None = None  # Stop: of a domed face
    mesh: InternalMesh | None = None  # Gear
    screw: str = ""  # Fixed: of a clamp, of set screws, or of screwed faces, such as "M3"
    count: int = 1  # Fixed: of those screws
    outer: float | None = None  # Fixed: the diameter of a pressed or pinned hub, or of a circle of screws
    key_length: float | None = None  # Fixed: by default the longest within the joint's width
    length: float | None = None  # Pin: of a bearing that is shorter than its hole


def rate_joints(
    equilibrium: Equilibrium,
    rpm: float,
    details: Mapping[str, Detail] | None = None,
    shocks: Mapping[str, float] | None = None,
    bending_shocks: Mapping[str, float] | None = None,
) -> tuple[Rating, ...]:
    """Bearings, pins, shafts, slides, cams, teeth and hubs, with the worst of each check for each part.

    Links need their `material`. `details` and `shocks` are by joint. A shock is the force of a blow, which
    the rigid analysis lacks; for a fixed joint it is a torque in N·m. `bending_shocks` gives the blow's
    moment in a shaft at its bearings and hubs, in N·m, where that is known. A joint that lacks what its
    rating needs is refused. Left out are the joints of virtual links, parts that are bonded or screwed in by
    their own thread, and a stop with no detail, whose buffer is rated by `stops.buffer`.
    """
    skeleton = equilibrium.state.motion.skeleton
    details, shocks, bending = details or {}, shocks or {}, bending_shocks or {}
    if unknown := {*details, *shocks, *bending} - {joint.name for joint in skeleton.joints}:
        raise JointError(f"There is no joint {unknown.pop()!r} to rate.")
    cycle = _Cycle(equilibrium, rpm)
    ratings = []
    for joint in skeleton.joints:
        if not any(skeleton.link(link).virtual for link in joint.links):
            ratings += cycle.rate(joint, details.get(joint.name, Detail()), shocks.get(joint.name, 0.0))
    for link, seats in cycle.shafts.items():
        material = cycle.material(seats[0], link)
        ratings += rate_shaft(equilibrium.state, cycle.forces, seats, material, shocks, bending)
    return governing(ratings)


class _Cycle:
    """A mechanism over one turn at one speed."""

    def __init__(self, equilibrium: Equilibrium, rpm: float) -> None:
        self.state = equilibrium.state
        self.rpm = rpm
        self.skeleton = self.state.motion.skeleton
        self.forces = equilibrium.at(rpm)
        self.shafts = shaft_seats(self.skeleton)

    def material(self, joint: Joint, link: str) -> str:
        if not (material := self.skeleton.link(link).material):
            raise joint.error(f"cannot be rated without the material of {link}")
        return material

    def pair(self, joint: Joint) -> tuple[str, str]:
        return self.material(joint, joint.first), self.material(joint, joint.second)

    def rate(self, joint: Joint, detail: Detail, shock: float) -> list[Rating]:
        reaction = self.forces[joint.name]
        match joint:
            case Fixed():
                return self._fixed(joint, reaction, detail, shock)
            case Gear():
                return self._gear(joint, reaction, detail, shock)
            case Stop():
                return self._stop(joint, peak(reaction.magnitude) + shock, detail)
        if not (joint.size > 0 and (joint.width > 0 or isinstance(joint, Ball))):
            raise joint.error("cannot be rated without its size and width")
        match joint:
            case Pin():
                return self._pin(joint, reaction, detail, shock)
            case Follower():
                return self._follower(joint, reaction, shock)
            case Slide():
                force = _on_one_half(reaction)
                if joint.across:  # a block in a slot takes a twist as a couple on its two faces
                    force = force + 2 * np.abs(reaction.torque) / joint.size
                area = detail.area or joint.size * joint.width
                speed = reaction.speed / 1000
            case _:
                force = reaction.magnitude
                area = math.pi * joint.size**2 / 4
                speed = sliding.rubbing_speed(joint.size, self._turning(joint))
        return sliding.slide(joint.first, _lining(joint, *self._faces(joint)), area, force, speed, shock)

    def _faces(self, joint: Joint) -> tuple[str, str]:
        """The materials of the hole and of what runs in it."""
        separate = isinstance(joint, Pin) and bool(joint.seat)
        inner = _PIN_STEEL if separate else self.material(joint, joint.second)
        if isinstance(joint.bearing, Bush):
            return joint.bearing.material, inner
        return ("bearing_steel" if joint.bearing else self.material(joint, joint.first)), inner

    def _turning(self, joint: Joint) -> Floats:
        """The rpm of one link against the other."""
        first, second = (self.state.spin(link)[0] for link in joint.links)
        return self.rpm * np.linalg.norm(second - first, axis=1)

    def _rolling(self, follower: Follower) -> Floats:
        """A roller's rpm on its stud. The cam's own turning is added, as on the outer wall of a groove."""
        return _RPM * self.forces[follower.name].speed / (follower.size / 2) + self._turning(follower)

    def _pin(self, joint: Pin, reaction: Reaction, detail: Detail, shock: float) -> list[Rating]:
        rpm = _RPM * reaction.speed
        force = _on_one_half(reaction, detail.length)
        faces = self._faces(joint)
        for other in self.skeleton.joints:  # a loose roller is turned by its cam, which the motion leaves out
            if isinstance(other, Follower) and other.second in joint.links and self._is_round(other.second):
                rpm = self._rolling(other)
        _check_seats(joint, self.skeleton.link(joint.first).material, faces[1])
        if isinstance(joint.bearing, BallBearing):
            force = force + _THRUST_ON_BALLS * np.abs(reaction.axial)
        bought = joint.bearing and not isinstance(joint.bearing, TrackRoller)
        part = f"{joint.name}_bush" if bought else joint.first
        if joint.bearing:
            ratings = bearing(part, joint.bearing, force, rpm, shock)
        else:
            ratings = sliding.journal(
                part, _lining(joint, *faces), joint.size, joint.width, force, rpm, shock
            )
        if not isinstance(joint.bearing, BallBearing):
            ratings += _thrust(part, joint, reaction, rpm, faces)
        if joint not in self.shafts.get(joint.second, ()):
            ratings.append(self._bent_pin(joint, faces[1], detail, shock))
        return ratings

    def _bent_pin(self, joint: Pin, material: str, detail: Detail, shock: float) -> Rating:
        """The eyes on one pin may pull against each other, so their moments are summed as vectors.

        A blow has no known direction. With one, those of different links are added, whichever way each pulls.
        """
        eyes = self._sharing(joint) if joint.seat else [joint]
        in_one_link = len({eye.first for eye in eyes}) == 1
        if len(eyes) > 1 and (in_one_link or not (shock or detail.arm)):
            return self._pin_in_one_bore(eyes, material, shock)
        force = moment = 0.0
        for eye in eyes:
            reaction = self.forces[eye.name]
            pull = peak(reaction.radial) + (shock if eye is joint else 0.0)
            arm = detail.arm if eye is joint and detail.arm is not None else self._overhang(eye)
            force += pull
            moment += pull * arm + peak(reaction.tilting)
        part = eyes[0].name if joint.seat else joint.second
        return fatigue.pin(part, material, joint.size, force, moment / force if force else 0.0)

    def _pin_in_one_bore(self, eyes: list[Pin], material: str, shock: float) -> Rating:
        """The bending moment at the seat and at each bush, from all that acts beyond it."""
        holder = self.skeleton.link(eyes[0].second)
        arms = [self._overhang(eye) for eye in eyes]
        side = np.sign(np.subtract(eyes[0].origin, holder.frame[:3, 3]) @ eyes[0].axis)
        reactions = [self.forces[eye.name] for eye in eyes]
        moments = []
        for section in (0.0, *arms):
            beyond = [
                (arm - section, each) for arm, each in zip(arms, reactions, strict=True) if arm >= section
            ]
            total = sum(each.moment + side * arm * cross(each.axis, each.force) for arm, each in beyond)
            moments.append(peak(np.linalg.norm(cross(np.asarray(total), reactions[0].axis), axis=1)))
        force, moment = max(peak(each.radial) for each in reactions) + shock, max(moments) + shock * min(arms)
        return fatigue.pin(eyes[0].name, material, eyes[0].size, force, moment / force if force else 0.0)

    def _sharing(self, joint: Pin) -> list[Pin]:
        """The joints that turn on the same separate pin."""
        pins = [each for each in self.skeleton.joints if isinstance(each, Pin) and each.seat]
        return [each for each in pins if each.second == joint.second and coaxial(joint, each)]

    def _overhang(self, joint: Pin) -> float:
        """From the middle of the eye to the nearer face of the link that holds the pin."""
        holder = self.skeleton.link(joint.second)
        beside = joint.width / 2 + joint.end_play
        if not (joint.seat and holder.thickness):
            return beside
        level = (np.linalg.inv(holder.frame) @ (*joint.origin, 1))[2]
        return max(-level, level - holder.thickness, beside)

    def _is_round(self, link: str) -> bool:
        return self.skeleton.link(link).round

    def _follower(self, joint: Follower, reaction: Reaction, shock: float) -> list[Rating]:
        roller = joint.bearing
        radius = joint.size / 2
        force = reaction.magnitude
        bulge = 0.0 if joint.normal else radius * self._path_curvature(joint, reaction)
        curvature = 1 / (radius * (1 - np.minimum(bulge, _TIGHTEST_CAM)))
        width = min(joint.width, roller.tread) if isinstance(roller, TrackRoller) else joint.width
        cam = self.material(joint, joint.first)
        materials = (cam, "bearing_steel") if roller else self.pair(joint)
        part = joint.second
        ratings = [contact.line_contact(part, force + shock, width, curvature, materials)]
        return ratings + (bearing(part, roller, force, self._rolling(joint), shock) if roller else [])

    def _path_curvature(self, joint: Follower, reaction: Reaction) -> Floats:
        """Of the roller's centre over the cam. It is positive where the flank that pushes is convex."""
        cam = self.state.pose(joint.first).value
        centre = self.state.point(joint.second, joint.origin).value
        path = np.einsum("nji,nj->ni", cam[:, :3, :3], centre - cam[:, :3, 3])
        push = np.einsum("nji,nj->ni", cam[:, :3, :3], reaction.force)
        step = np.gradient(path, axis=0, edge_order=2)
        bend = np.gradient(step, axis=0, edge_order=2)
        scale = np.sum(step**2, axis=1) * reaction.magnitude
        return np.divide(-np.sum(bend * push, axis=1), scale, out=np.zeros_like(scale), where=scale > 0)

    def _gear(self, joint: Gear, reaction: Reaction, detail: Detail, shock: float) -> list[Rating]:
        if detail.mesh is None or not joint.width > 0:
            raise joint.error("cannot be rated without its mesh and width")
        pinion, ring = joint.links[::-1] if abs(joint.ratio) > 1 else joint.links
        radius = detail.mesh.pinion.radius * detail.mesh.working_scale
        torque = reaction.axial * radius / 1000
        rpm = _RPM * reaction.speed / radius
        materials = self.material(joint, pinion), self.material(joint, ring)
        blow = shock * radius / 1000
        return teeth.internal_mesh((pinion, ring), detail.mesh, materials, joint.width, torque, rpm, blow)

    def _stop(self, joint: Stop, force: float, detail: Detail) -> list[Rating]:
        if detail.curvature:
            return [contact.point_contact(joint.first, force, detail.curvature, self.pair(joint))]
        if detail.area:
            limit = min(strength(each).yield_strength for each in self.pair(joint)) / hubs.KEY_SAFETY
            return [
                Rating(joint.first, "stop pressure", force / detail.area, limit, "MPa", "as a key's flank")
            ]
        return []

    def _fixed(self, joint: Fixed, reaction: Reaction, detail: Detail, shock: float) -> list[Rating]:
        """Where a hub is held in several ways, the strongest alone is counted."""
        torque = np.array([reaction.torque.min() / 1000 - shock, reaction.torque.max() / 1000 + shock])
        ways = [self._hold(joint, keeper, torque, reaction, detail) for keeper in joint.held]
        if held := [way for way in ways if way]:
            return [max(held, key=lambda rating: rating.margin)]
        if any(map(self._is_round, joint.links)) and joint.second not in self.shafts:
            return []  # a pin or a washer, which may creep round
        if set(joint.held) & {"bond", "thread", "nut"}:
            return []
        raise joint.error("cannot be rated: nothing in `held` carries a torque")

    def _hold(
        self, joint: Fixed, keeper: str, torque: Floats, reaction: Reaction, detail: Detail
    ) -> Rating | None:
        def need(**given: object) -> None:
            if lacking := [name for name, value in given.items() if not value]:
                raise joint.error(f"is held by {keeper!r}, and cannot be rated without its {lacking[0]}")

        part = joint.first
        size = joint.size
        outer = detail.outer or 0.0
        match keeper:
            case "key":
                need(size=size, width=joint.width)
                length = detail.key_length or at_most(joint.width, KEY_LENGTHS)
                return hubs.keyed(part, size, length, torque, self.pair(joint))
            case "cross pin":
                need(size=size, outer=outer)
                return hubs.pinned(part, size, cross_pin(size, outer), torque, self.pair(joint))
            case "clamp":
                need(size=size, screw=detail.screw)
                return hubs.clamped(part, size, detail.screw, torque, detail.count)
            case "set screw":
                need(size=size, screw=detail.screw)
                return hubs.set_screwed(
                    part, size, detail.screw, torque, detail.count, flat="flat" in joint.held
                )
            case "press" if joint.fits:
                need(width=joint.width, outer=outer)
                return hubs.pressed(part, size, outer, joint.width, joint.fits, torque, self.pair(joint))
            case "screws":
                need(screw=detail.screw, outer=outer)
                shear = 0.0 if "dowels" in joint.held else peak(reaction.radial) + 2000 * peak(torque) / outer
                tension = peak(reaction.axial) + 4 * peak(reaction.tilting) / outer
                return screws.screwed_joint(part, detail.screw, detail.count, shear, tension)
        return None


def _on_one_half(reaction: Reaction, length: float | None = None) -> Floats:
    """F + 4·M/w: the even load that presses a bearing as hard as a tilting moment does its worse half."""
    return reaction.radial + 4 * reaction.tilting / (length or reaction.joint.width)


def _check_seats(joint: Pin, housing: str, journal: str) -> None:
    """A bought bearing has its ratings only on the materials that its makers ask for."""
    row = joint.bearing
    hard = LININGS.get(journal) is HARD_STEEL
    if isinstance(row, NeedleBearing) and not hard:
        raise joint.error(f"has needles, which need a hardened journal, not {journal}")
    if isinstance(row, NeedleBearing) and housing in ("aluminium", "pom"):
        raise joint.error(f"has a drawn cup, which {row.housing_fit} does not hold in {housing}")
    if isinstance(row, Bush) and row.sintered and not (hard or journal == "alloy_steel"):
        raise joint.error(f"has a sintered bush, which needs a hardened journal, not {journal}")


def _lining(joint: Joint, hole: str, inner: str) -> Lining:
    """A bearing metal or a polymer on steel, or else hard steel on its like."""
    for material, mate in ((hole, inner), (inner, hole)):
        lining = LININGS.get(material)
        if lining and mate.endswith("steel") and (lining is not HARD_STEEL or LININGS.get(mate) is lining):
            return lining
    raise joint.error(f"runs {inner} in {hole}, which would pick up. Give it a bush, or harden both")


def _thrust(part: str, joint: Pin, reaction: Reaction, rpm: Floats, faces: tuple[str, str]) -> list[Rating]:
    """On either face: the washer if there is one, or else on the end of the bush or the eye."""
    if peak(reaction.axial) <= max(_STRAY_THRUST * peak(reaction.radial), 1e-6):
        return []
    row = joint.bearing
    found = []
    for washer, flange in zip(joint.washers, joint.flanges, strict=True):
        if washer:
            lining = BRONZE
            outer = washer.outer
        elif isinstance(row, Bush):
            lining = row.lining
            outer = row.flange_diameter if flange else row.outer
        elif row:
            return [
                Rating(part, "thrust", peak(reaction.axial), 0, "N", "needles need a washer on each side")
            ]
        else:
            lining = _lining(joint, *faces)
            outer = _BARE_FACE * joint.size
        found += sliding.thrust_face(part, lining, joint.size, outer, reaction.axial, rpm)
    return found
