"""The ratings of the blades and of what holds them, under inertia and the thread's pull.

Weight is left out: at sewing speeds it is a hundredth of the inertia.
"""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from geomgen.joints import Equilibrium, Load, Motion
from geomgen.kinematics.motion import Floats
from geomgen.mechanisms.spreader import loops
from geomgen.mechanisms.spreader.inputs import SpreaderInputs
from geomgen.mechanisms.spreader.mounting import BAR, CLAMP_SCREW, HOLDER_SCREW, SHANK_HEIGHT
from geomgen.mechanisms.spreader.results import Sizes
from geomgen.mechanisms.spreader.skeleton import clamp
from geomgen.mechanisms.spreader.stations import Station
from geomgen.mechanisms.spreader.workings import Workings
from geomgen.ratings import TOP_SPEED, Rating, fatigue, hubs, screws, top_speed
from geomgen.results import result
from geomgen.standards.materials import MATERIALS
from geomgen.standards.strength import strength

_STEP = 30.0  # degrees; the ends of each stroke and of each loop's pull are added
_NECK = 1.6  # the stress concentration where the blade meets its shank. Assumed
_RESONANCE_SHARE = 0.5  # of the blade's first natural frequency, that the shaft may turn at. Assumed
_CANTILEVER = 1.875**2 / (2 * pi)  # f = this·√(E·I/(ρ·A))/L²


@dataclass(frozen=True)
class Loads:
    needle_bar_force: float = result("N", "Greatest force to drive the needle bar", "", "inertia")
    spreader_bar_force: float = result(
        "N", "Greatest force to drive a spreader's bar", "", "inertia and thread"
    )
    spreader_bar_moment: float = result(
        "N·mm", "Greatest tilting moment on that bar's bearings", "", "about their middle"
    )
    bar_speed: float = result("m/s", "Greatest sliding speed of any bar", "", "π·n·stroke")
    top_speed_rpm: float = result(*TOP_SPEED)


@dataclass(frozen=True)
class _Wrench:
    """A joint's force and moment over the cycle (n, 6), as a steady part and a part that grows with rpm²."""

    steady: Floats
    inertial: Floats

    def peaks(self, rpm: float) -> list[float]:
        """The greatest size of each of the six, in N and N·mm."""
        return np.abs(self.steady + rpm**2 * self.inertial).max(axis=0).tolist()


def rated(inputs: SpreaderInputs, sizes: Sizes, motion: Motion) -> tuple[Loads, tuple[Rating, ...]]:
    workings = sizes.workings
    rpm = inputs.speed_rpm
    ends = [
        angle
        for station in workings.stations
        for angle in (station.rear_end, station.far_end, *_taut(workings, station))
    ]
    angles = np.array([*np.arange(0, 360, _STEP), *ends])
    pulls = [_pull(workings, station, angles, inputs.thread_tension) for station in workings.stations]
    equilibrium = Equilibrium(motion.at(angles), pulls)
    still, running = equilibrium.at(0), equilibrium.at(rpm)
    wrenches = {}
    for name, reaction in running.joints.items():
        steady = np.hstack([still[name].force, still[name].moment])
        wrenches[name] = _Wrench(steady, (np.hstack([reaction.force, reaction.moment]) - steady) / rpm**2)

    blades = [rating for number, pull in enumerate(pulls, 1) for rating in _blade(sizes, number, pull)]

    def rate(speed: float) -> list[Rating]:
        return [*_fastenings(sizes, wrenches, speed), *blades, *_resonance(sizes, speed)]

    guides = [running[f"spreader_bar_{station.number}_guide"] for station in workings.stations]
    loads = Loads(
        needle_bar_force=float(np.abs(running["needle_bar_guide"].axial).max()),
        spreader_bar_force=max(float(np.abs(guide.axial).max()) for guide in guides),
        spreader_bar_moment=max(float(guide.tilting.max()) for guide in guides),
        bar_speed=pi * rpm / 60_000 * max(workings.rise.stroke, sizes.spreaders.spreader_stroke),
        top_speed_rpm=top_speed(rate, rpm),
    )
    return loads, tuple(rate(rpm))


def _taut(workings: Workings, station: Station) -> tuple[float, float]:
    """A loop is slack until it has been carried as far as the other needle. It pulls until it is shed."""
    return station.passing(workings.blade.seat + workings.pitch), station.leaving(workings.pitch)


def _pull(workings: Workings, station: Station, angles: Floats, tension: float) -> Load:
    """Both legs pull the seat toward the puncture."""
    blade = workings.blade
    first, last = _taut(workings, station)
    y = blade.side * (blade.face + blade.width / 2)
    forces = np.zeros((len(angles), 3))
    for row, angle in enumerate(angles.tolist()):
        if first <= angle <= last:
            reach = max(loops.carried(workings, station, angle), workings.pitch)
            toward = np.array([-station.heading * reach, workings.feed.at(angle) - y, -station.underside_z])
            forces[row] = 2 * tension * toward / np.linalg.norm(toward)
    seat = (station.nose_x - station.heading * blade.seat, y, station.underside_z)
    return Load(f"spreader_{station.number}", forces, seat)


def _blade(sizes: Sizes, number: int, pull: Load) -> list[Rating]:
    """A cantilever from the shank, loaded at the seat. It may bend until it would touch its neighbour."""
    blade = sizes.workings.blade
    lower, upper = sizes.workings.stations
    part = f"spreader_{number}"
    _, sideways, upward = np.abs(pull.force).max(axis=0).tolist()
    arm = sizes.shank.start - blade.seat
    length = sizes.shank.start
    width = blade.width
    depth = blade.depth
    # The nose moves F·a²(3L − a)/(6·E·I). This is that for a force of 1, times the square of the bent size.
    at_nose = 2 * arm**2 * (3 * length - arm) / (strength("tool_steel").modulus * width * depth)
    stress = 6 * arm / (width * depth) * (upward / depth + sideways / width)

    gap = blade.face - sizes.workings.needle_diameter / 2
    ratings = [
        fatigue.section(part, "tool_steel", [0.0, stress], depth, _NECK),
        Rating(part, "bending toward the needles", sideways * at_nose / width**2, gap, "mm", "the gap"),
    ]
    if number == 1:
        spacing = upper.underside_z - blade.lug_height - lower.underside_z - blade.height
        ratings.append(Rating(part, "bending upward", upward * at_nose / depth**2, spacing, "mm", "the gap"))
    return ratings


def _resonance(sizes: Sizes, rpm: float) -> list[Rating]:
    """Of the blade on its shank, across its thinner way."""
    blade = sizes.workings.blade
    sound = 1e6 * sqrt(strength("tool_steel").modulus / 1000 / MATERIALS["tool_steel"].density)  # mm/s
    natural = _CANTILEVER * sound * min(blade.width, blade.depth) / sqrt(12) / sizes.shank.start**2
    limit = _RESONANCE_SHARE * 60 * natural
    basis = "half the first natural frequency; assumed"
    return [
        Rating(f"spreader_{number}", "speed against resonance", rpm, limit, "rpm", basis) for number in (1, 2)
    ]


def _fastenings(sizes: Sizes, wrenches: dict[str, _Wrench], rpm: float) -> list[Rating]:
    """Each set screw holds its part along the bar or needle, and each shank is held by friction."""
    ratings = [
        hubs.set_screwed_lengthwise(
            "needle_clamp", CLAMP_SCREW.name, wrenches["needle_clamp_bore"].peaks(rpm)[2]
        )
    ]
    needle_screw = clamp(sizes).needle_screw.name
    for number in (1, 2):
        lengthwise = wrenches[f"needle_{number}_socket"].peaks(rpm)[2]
        ratings.append(hubs.set_screwed_lengthwise(f"needle_{number}", needle_screw, lengthwise, flat=False))

        along, _, _, torque, _, _ = wrenches[f"holder_{number}_bore"].peaks(rpm)
        ratings.append(
            hubs.set_screwed_lengthwise(f"holder_{number}", HOLDER_SCREW.name, along + 2 * torque / BAR)
        )

        x, y, z, about_x, about_y, about_z = wrenches[f"spreader_{number}_seat"].peaks(rpm)
        lever = SHANK_HEIGHT / 2  # from the screw to the nearest edge, about which the shank would tip
        shear = x + z + about_y / lever
        tension = y + (about_x + about_z) / lever
        ratings.append(
            screws.screwed_joint(f"holder_{number}_shank_screw", sizes.shank.screw.name, 1, shear, tension)
        )
    return ratings
