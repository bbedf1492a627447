"""The ratings of the drive's parts: the joint forces of steady running, with the shuttle's blow on top."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from geomgen.joints import Equilibrium, solve
from geomgen.kinematics.motion import Floats
from geomgen.mechanisms.shuttle_drive import proportions as p
from geomgen.mechanisms.shuttle_drive.blow import HORN_FACE, Blow, bow, unit_blow
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.mechanisms.shuttle_drive.skeleton import DOWN, HARD, sketch
from geomgen.ratings import Rating, fatigue, governing, hubs
from geomgen.ratings.joints import Detail, rate_joints
from geomgen.standards.fasteners import ring
from geomgen.standards.hubs import hub_diameter
from geomgen.standards.materials import MATERIALS
from geomgen.standards.physics import angular_speed

_ANGLES = np.arange(0.0, 360.0, 5.0)
_FILLET = 1.5  # the stress concentration where the bow leaves its spoke. Assumed
_EYE = 3.0  # and beside the bore of an eye


class Loads:
    """The drive with one set of sizes, ready to be rated at any speed."""

    def __init__(self, sizes: Proportions) -> None:
        self.sizes = sizes
        self.blow = unit_blow(sizes)
        self.equilibrium = Equilibrium(solve(sketch(sizes)).at(_ANGLES), down=DOWN)
        self._details = _details(sizes)
        self._shocks, self._bending = _shocks(sizes, self.blow)

    def ratings(self, rpm: float, impact_speed: float) -> tuple[Rating, ...]:
        """With the main shaft at `rpm`, and impacts of `impact_speed` rad/s."""
        shocks = {joint: shock * impact_speed for joint, shock in self._shocks.items()}
        bending = {joint: moment * impact_speed for joint, moment in self._bending.items()}
        forces = self.equilibrium.at(rpm)
        joints = rate_joints(self.equilibrium, rpm, self._details, shocks, bending)
        on_horn = forces["heel_horn"].magnitude.max() + self.blow.horn * impact_speed
        in_rod = max(forces[end].radial.max() for end in ("big_end", "small_end")) + shocks["small_end"]
        half_bow = bow(self.sizes)
        return governing(
            [
                *(each for each in joints if each.part != "shuttle"),  # its rib is no pin, to be bent
                fatigue.section(
                    "carriage", "tool_steel", [0, on_horn * half_bow.stress], half_bow.width, _FILLET
                ),
                *self._drive_end(forces.drive / 1000, shocks["crank_hub"]),
                *self._rod(float(in_rod), rpm),
                *self._levers(float(in_rod)),
            ]
        )

    def _drive_end(self, torque: Floats, shock: float) -> list[Rating]:
        """The torque (N·m) comes in by the key and passes the ring's groove. A belt's pull is unknown."""
        shaft = self.sizes.sections.main_shaft
        key = self.sizes.key_length
        swing = [torque.min() - shock, torque.max() + shock]
        groove = fatigue.shaft("main_shaft", HARD, ring(shaft).groove_diameter, 0.0, swing, fatigue.GROOVE)
        if key is None:
            return [groove]
        return [groove, hubs.keyed("main_shaft_key", shaft, key, swing, ("carbon_steel", HARD))]

    def _rod(self, force: float, rpm: float) -> list[Rating]:
        """Its own inertia, q at the crank pin and none at the rocker, bends it by M = q·l²/(9·√3)."""
        sizes = self.sizes
        material = "carbon_steel"
        length = sizes.links.rod
        width = sizes.sections.shank
        thickness = sizes.big_end.width
        grams = MATERIALS[material].mass(width * thickness)  # in each mm
        whirl = 1e-6 * grams * sizes.links.crank * angular_speed(rpm) ** 2
        moment = whirl * length**2 / (9 * math.sqrt(3))
        shank = force / (width * thickness) + moment / (thickness * width**2 / 6)
        return [
            fatigue.section("rod", material, [-shank, shank], thickness),
            fatigue.section("rod", material, [0, force / (2 * p.EYE_WALL * thickness)], thickness, _EYE),
            fatigue.buckling("rod", material, force, length, width, thickness),
        ]

    def _levers(self, force: float) -> list[Rating]:
        """Each is a cantilever that widens from its eye to its hub."""
        sizes = self.sizes
        width = 2 * self.sizes.sections.pin
        found = []
        for name, length, shaft in (
            ("crank", sizes.links.crank, sizes.sections.main_shaft),
            ("rocker", sizes.links.rocker, sizes.sections.rocker_shaft),
        ):
            along = np.linspace(0, max(length - hub_diameter(shaft) / 2, 0.0), 20)
            widths = width + (hub_diameter(shaft) - width) * along / length
            stress = float(np.max(6 * force * along / (sizes.lever_thickness * widths**2)))
            found.append(fatigue.section(name, "carbon_steel", [-stress, stress], width))
        return found


def _shocks(sizes: Proportions, blow: Blow) -> tuple[dict[str, float], dict[str, float]]:
    """What a blow adds to each joint (N, or N·m for a hub), and the moment in the shaft there (N·m).

    The forces on a shaft are added as if they peaked together, each in its worst direction.
    """
    mesh = sizes.gears.mesh
    tooth = blow.pinion / mesh.pinion.base_radius
    rod = blow.rod
    shocks = {
        "heel_horn": blow.touch,
        "track": blow.horn,
        "carriage_hub": blow.shuttle_shaft / 1000,
        "pinion_hub": blow.shuttle_shaft / 1000,
        "teeth": blow.pinion / (mesh.pinion.radius * mesh.working_scale),
        "sector_arm_hub": blow.rocker_shaft / 1000,
        "rocker_hub": blow.rocker_shaft / 1000,
        "crank_hub": rod * sizes.links.crank / 1000,
        "big_end": rod,
        "small_end": rod,
    }
    bending = {}
    clamp = sizes.layers["shaft_seat"][1]
    pins = sizes.cross_pin_levels
    for shaft, forces, notches in (
        ("main", {"rod": rod}, {"crank_hub": clamp}),
        (
            "rocker",
            {"rod": rod, "sector": tooth},
            {"rocker_hub": clamp, "sector_arm_hub": pins["sector_arm"]},
        ),
        (
            "shuttle",
            {"sector": tooth, "shuttle": blow.horn},
            {"pinion_hub": pins["pinion"], "carriage_hub": pins["carriage"]},
        ),
    ):
        back, front = f"{shaft}_back", f"{shaft}_front"
        beam = _Beam(sizes.middle(back), sizes.middle(front), {sizes.middle(at): forces[at] for at in forces})
        shocks[back], shocks[front] = beam.reactions
        for joint, level in {back: beam.back, front: beam.front, **notches}.items():
            bending[joint] = beam.moment(level) / 1000
    return shocks, bending


@dataclass(frozen=True)
class _Beam:
    """A shaft on two bearings at these levels, with forces at levels outside them."""

    back: float
    front: float
    forces: Mapping[float, float]

    @property
    def reactions(self) -> tuple[float, float]:
        """By the lever rule."""
        on_back, on_front = (
            sum(force * abs(level - other) for level, force in self.forces.items()) / (self.front - self.back)
            for other in (self.front, self.back)
        )
        return on_back, on_front

    def moment(self, section: float) -> float:
        """Each force's grows from where it acts to the nearer bearing, and falls to nothing at the other."""
        total = 0.0
        for level, force in self.forces.items():
            if level < self.back:
                total += force * np.interp(section, [level, self.back, self.front], [0, self.back - level, 0])
            else:
                total += force * np.interp(
                    section, [self.back, self.front, level], [0, level - self.front, 0]
                )
        return total


def _details(sizes: Proportions) -> dict[str, Detail]:
    sections = sizes.sections
    eye = Detail(outer=2 * sizes.sections.pin)
    race = Detail(screw=p.RACE_SCREW, count=len(p.RACE_SCREW_ANGLES), outer=sizes.race_outside - p.RACE_WALL)
    return {
        "crank_hub": Detail(screw=sizes.clamp_screw(sections.main_shaft).name),
        "rocker_hub": Detail(screw=sizes.clamp_screw(sections.rocker_shaft).name),
        "crank_pin_seat": eye,
        "rocker_pin_seat": eye,
        "sector_arm_hub": Detail(outer=sizes.arm_hub.diameter),
        "pinion_hub": Detail(outer=sizes.pinion_hub.diameter),
        "carriage_hub": Detail(outer=sizes.carriage_hub.diameter),
        "sector_rim": Detail(screw=p.RIM_SCREW, count=len(sizes.rim_screws), outer=2 * p.RIM_WIDTH),
        "bridge_foot": Detail(screw=p.PILLAR_SCREW, count=2, outer=2 * p.PILLAR_WIDTH),
        "race_spigot": race,
        "race_face": race,
        "teeth": Detail(mesh=sizes.gears.mesh),
        "heel_horn": Detail(area=HORN_FACE),
    }
