"""The forces in a feed at both ends of its regulator, its ratings, and the sections that meet them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from geomgen.joints import Equilibrium, Fixed, Follower, Load, Pin, Skeleton, Sketch, Slide, Stop, solve
from geomgen.joints.forces import Forces
from geomgen.joints.masses import Mass
from geomgen.kinematics.motion import Floats
from geomgen.mechanisms.feed import bosses, skeleton, stock
from geomgen.mechanisms.feed.bosses import Boss
from geomgen.mechanisms.feed.dimensions import Linkage, entered
from geomgen.mechanisms.feed.element import Element
from geomgen.mechanisms.feed.fitting import fits_cam
from geomgen.mechanisms.feed.guides import GUIDE, LAND, Guides
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.lift_law import lift_law
from geomgen.mechanisms.feed.magnet import Magnet
from geomgen.mechanisms.feed.masses import weigh
from geomgen.mechanisms.feed.results import FeedMotion
from geomgen.mechanisms.feed.stock import KEY_LENGTH, SECTIONS, SHANK, Sections
from geomgen.mechanisms.feed.stroke import Stroke
from geomgen.ratings import Rating, failing, fatigue, governing, hubs, screws, sliding, smallest, top_speed
from geomgen.ratings.joints import Detail, rate_joints
from geomgen.ratings.rating import peak
from geomgen.standards.hubs import hub_thread
from geomgen.standards.linings import BRONZE
from geomgen.standards.physics import angular_speed
from geomgen.standards.strength import strength

_INDUSTRIAL_SPEED = 5000.0  # rpm, for which a feed with a dog is sized if it can be
_FOOT_FRICTION = 0.25  # of the fabric under a presser foot. Assumed
_CRANK_STEP, _CAM_STEP = 10.0, 3.0  # between the shaft angles at which the forces are found
_BOSS_RESERVE = 1.5  # on its load: iron is cheap, and should not set the top speed
_EYE_NOTCH = 2.0  # where a shank runs into its eye. Assumed
_SOLID = ("eccentric", "cam", "roller", "block", "block_1", "block_2")  # the links that are not plates
_STRUTS = ("advance_rod", "regulator_link", "advance_link", "lift_rod", "lift_link", "drive_link")


@dataclass(frozen=True, eq=False)
class Rated:
    sections: Sections
    bosses: Mapping[str, Boss]
    ratings: tuple[Rating, ...]
    top_speed: float


@dataclass(eq=False)
class _Guided(Sketch):
    """The guides bear square to the sketch's plane. They take the bar's yaw, and no part in its motion."""

    guides: tuple[tuple[float, float, float], ...] = ()

    def skeleton(self) -> Skeleton:
        plain = super().skeleton()
        cheeks = [
            Stop(f"bar_guide_{number}", "frame", "feed_bar", at, engaged=np.isfinite)
            for number, at in enumerate(self.guides, 1)
        ]
        return replace(plain, joints=[*plain.joints, *cheeks])


def rated(
    inputs: FeedInputs, motion: FeedMotion, element: Element, guides: Guides, magnet: Magnet | None
) -> Rated:
    """The lightest sections that meet every rating at any setting of the regulator, or else the nearest."""
    linkage = motion.linkage
    strokes = motion.sweep.strokes or [motion.stroke]

    @cache
    def balances(sections: Sections) -> list[Equilibrium]:
        sketch = skeleton.feed(linkage, sections=sections)
        carried = magnet.moving_mass if magnet else 0.0
        masses = weigh(sketch, inputs, motion, element, guides, sections, carried)
        ends = dict.fromkeys([strokes[0], strokes[-1]])
        return [_balance(inputs, motion, stroke, guides, magnet, sections, masses) for stroke in ends]

    @cache
    def of_linkage(sections: Sections, rpm: float) -> tuple[list[Rating], dict[str, float]]:
        """The ratings of all but the frame, and the moment in the boss of each shaft."""
        ratings = []
        moments = dict[str, float]()
        for balance in balances(sections):
            ratings += _rate(balance, sections, rpm)
            ratings += _guides(balance, inputs.fabric_drag, rpm)
            for shaft, bearing in _front_bearings(balance).items():
                moments[shaft] = max(moments.get(shaft, 0.0), bosses.root_moment(balance.at(rpm), bearing))
        return ratings, moments

    def lightest(rpm: float) -> Sections:
        return smallest(allowed, lambda sections: of_linkage(sections, rpm)[0])

    allowed = list(SECTIONS)
    speed = inputs.speed_rpm
    if linkage.mechanism == "M4":
        allowed += [stock.FAST_SECTIONS] if linkage.advance.roller is stock.FAST_ROLLER else []
        allowed = [each for each in allowed if fits_cam(linkage, each)]
    if linkage.mechanism != "M2":  # whose bar is always steel
        allowed.append(replace(allowed[-1], bar=skeleton.SOFT))
    if not magnet and not entered(inputs):
        speed = max(speed, _INDUSTRIAL_SPEED)
    if failing(of_linkage(sections := lightest(speed), speed)[0]):
        sections = lightest(speed := inputs.speed_rpm)
    stout = {
        shaft: smallest(
            bosses.choices(linkage, sections, bearing),
            lambda boss: [bosses.rate_boss(boss, _BOSS_RESERVE * of_linkage(sections, speed)[1][shaft])],  # noqa: B023
        )
        for shaft, bearing in _front_bearings(balances(sections)[0]).items()
    }

    def of_machine(rpm: float) -> list[Rating]:
        ratings, moments = of_linkage(sections, rpm)
        return [*ratings, *(bosses.rate_boss(boss, moments[shaft]) for shaft, boss in stout.items())]

    ratings = of_machine(inputs.speed_rpm)
    fastest = math.inf
    if magnet:  # it usually sets the top speed, and is far quicker to rate
        ratings += magnet.ratings(inputs.speed_rpm)
        fastest = top_speed(magnet.ratings, inputs.speed_rpm)
    # No load grows faster than the cube of the speed.
    is_safe = min(each.margin for each in of_machine(speed)) >= max(1.0, (fastest / speed) ** 3)
    if not is_safe and (not magnet or failing(of_machine(fastest))):
        fastest = min(fastest, top_speed(of_machine, speed))
    return Rated(sections, stout, governing(ratings), fastest)


def _front_bearings(balance: Equilibrium) -> dict[str, Pin]:
    """By shaft."""
    joints = balance.state.motion.skeleton.joints
    return {
        each.second: each
        for each in joints
        if isinstance(each, Pin) and each.bearing and each.held == ("neighbour",)
    }


def _angles(linkage: Linkage) -> Floats:
    """Of the crank, at even steps. One is at the sharp peak of the acceleration of M4's lift."""
    if linkage.mechanism != "M4":
        return np.arange(0, 360, _CRANK_STEP)
    lift = linkage.lift
    law = lift_law(lift.working_share, lift.lift_eccentricity, lift.level_share)
    return np.arange((90 + math.degrees(law.hardest) - lift.lift_phase) % _CAM_STEP, 360, _CAM_STEP)


def _balance(
    inputs: FeedInputs,
    motion: FeedMotion,
    stroke: Stroke,
    guides: Guides,
    magnet: Magnet | None,
    sections: Sections,
    masses: dict[str, Mass],
) -> Equilibrium:
    """In the sketch's plane, where Y is up. A dog carries the foot; a magnet pulls up while it is idle."""
    sketch = skeleton.feed(motion.linkage, stroke.setting, sections=sections)
    for name, mass in masses.items():
        sketch.links[name].details["mass"] = mass
    angles = _angles(motion.linkage)
    takes, leaves = stroke.holding
    holding = (angles - takes) % 360 <= leaves - takes
    if magnet:
        drag = inputs.fabric_drag + magnet.spring_force
        upward = magnet.magnet_pull * ~holding
    else:
        drag = inputs.fabric_drag + _FOOT_FRICTION * inputs.presser_force
        upward = -inputs.presser_force * holding
    force = np.column_stack([-stroke.direction * drag * holding, upward, np.zeros_like(angles)])
    needle_line = sum(sketch.layers["bar"]) / 2 + stock.BAR_OFFSET + inputs.element_width / 2
    face = stroke.x.at(0), stroke.z.at(0) + motion.linkage.mount.shaft_depth, needle_line
    level = sum(sketch.layers["bar"]) / 2
    depth = motion.linkage.mount.shaft_depth
    places = tuple((x, depth + guides.bottom + LAND, level) for x in guides.places)
    guided = _Guided(layers=sketch.layers, drive=sketch.drive, guides=places)
    guided.links, guided.couplings = sketch.links, sketch.couplings
    return Equilibrium(solve(guided).at(angles), [Load("feed_bar", force, face)])


def _rate(balance: Equilibrium, sections: Sections, rpm: float) -> list[Rating]:
    declared = balance.state.motion.skeleton
    forces = balance.at(rpm)
    details = {"regulator_lock": Detail(screw=sections.lock_screw.name, outer=2 * stock.REGULATOR_TAIL)}
    details |= {
        each.name: Detail(area=each.width * declared.link(each.first).thickness)
        for each in declared.joints
        if isinstance(each, Slide)
    }
    for hub in declared.joints:
        if isinstance(hub, Fixed) and "set screw" in hub.held:
            outer = sections.hub if hub.second == "main_shaft" else sections.rock_boss
            details[hub.name] = Detail(screw=hub_thread(hub.size, outer, hub.width).name)
    # The regulator's shaft takes the force of its link, which leaves only the moments to its screw.
    ratings = [each for each in rate_joints(balance, rpm, details) if each.part != "frame"]
    lock = forces["regulator_lock"]
    tail = stock.REGULATOR_TAIL
    shear, tension = peak(lock.torque) / tail, peak(lock.tilting) / tail
    ratings.append(screws.screwed_joint("regulator_screw", sections.lock_screw.name, 1, shear, tension))
    steels = skeleton.SOFT, skeleton.HARD
    ratings.append(hubs.keyed("main_shaft_key", sections.main_shaft, KEY_LENGTH, forces.drive / 1000, steels))
    return ratings + _plates(balance, forces) + _seats(balance, forces)


def _guides(balance: Equilibrium, drag: float, rpm: float) -> list[Rating]:
    """A cheek covers more of the bar as that rises. The fabric's drag may act sideways, as the seam turns."""
    state = balance.state
    ratings = []
    for guide in (each for each in state.motion.skeleton.joints if isinstance(each, Stop)):
        path = state.point("feed_bar", guide.origin)
        covered = LAND + path.value[:, 1] - path.value[:, 1].min()
        force = (balance.at(rpm)[guide.name].magnitude + drag) * LAND / covered
        speed = np.linalg.norm(path.d1, axis=1) * angular_speed(rpm) / 1000
        ratings += sliding.slide(guide.name, BRONZE, GUIDE * LAND, force, speed)
    return ratings


def _seats(balance: Equilibrium, forces: Forces) -> list[Rating]:
    """An overhung pin presses on the mouth of its seat with p = F/(d·t) + 6·M/(d·t²), M about its middle."""
    declared = balance.state.motion.skeleton
    loads = dict[tuple[str, float, float], list[Pin]]()
    for pin in declared.joints:
        if isinstance(pin, Pin) and pin.seat:
            loads.setdefault((pin.second, round(pin.origin[0], 3), round(pin.origin[1], 3)), []).append(pin)
    ratings = []
    for (name, _, _), eyes in loads.items():
        link = declared.link(name)
        middle = link.frame[2, 3] + link.thickness / 2
        force = sum(forces[eye.name].force for eye in eyes)
        moment = sum(
            forces[eye.name].moment + np.cross((0, 0, eye.origin[2] - middle), forces[eye.name].force)
            for eye in eyes
        )
        across, tilting = (np.linalg.norm(np.asarray(each)[:, :2], axis=1) for each in (force, moment))
        pressure = peak(across + 6 * tilting / link.thickness) / (eyes[0].size * link.thickness)
        limit = strength(link.material).yield_strength / fatigue.SAFETY
        ratings.append(
            Rating(name, "seat pressure", pressure, limit, "MPa", "an overhung pin; limit assumed")
        )
    return ratings


def _plates(balance: Equilibrium, forces: Forces) -> list[Rating]:
    """A strut is rated in its shank. Any other plate is taken to bend under its worst pin."""
    declared = balance.state.motion.skeleton
    ratings = []
    for link in declared.links:
        pins = [
            each for each in declared.joints if isinstance(each, Pin | Follower) and link.name in each.links
        ]
        if link.mass is None or link.name.endswith(_SOLID):
            continue
        thickness = link.thickness
        force = max(peak(forces[pin.name].radial) for pin in pins)
        tilting = max(peak(forces[pin.name].tilting) for pin in pins)
        reaches = [float(np.linalg.norm(np.subtract(pin.origin, link.frame[:3, 3])[:2])) for pin in pins]
        # M4's bar has no leg, and its blocks are under the element.
        if is_beam := link.name == "feed_bar" and "pin_block_1" in forces.joints:
            reaches = [stock.BLOCK_SPACING / 2 for _ in pins]
        if link.name in _STRUTS:
            depth = SHANK
            bending = 0.0
            ratings.append(fatigue.buckling(link.name, link.material, force, max(reaches), SHANK, thickness))
        else:
            depth = stock.BUSHED_EYE if is_beam else stock.EYE
            bending = max(
                peak(forces[pin.name].radial) * reach for pin, reach in zip(pins, reaches, strict=True)
            )
        stress = (force + 6 * bending / depth + 6 * tilting / thickness) / (depth * thickness)
        notch = _EYE_NOTCH if link.name in _STRUTS else 1.0
        ratings.append(fatigue.section(link.name, link.material, (-stress, stress), depth, notch))
    return ratings
