"""The force of the shuttle's impact on a horn, and the torque that it sends back through the drive.

The drive is a chain of inertias and torsion springs, all reduced to the shuttle shaft:

    shuttle ─ bow ─ carriage ─ shuttle shaft ─ pinion ─ teeth ─ sector ─ rocker shaft ─ rocker ─ rod ─ crank

The crank does not yield. The bow pushes the shuttle, but cannot pull it. Nothing is damped, and bearings and
frame are rigid. Every load of the blow is then in proportion to the speed of the impact. Sizes are in mm.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geomgen.kinematics.motion import Floats
from geomgen.mechanisms.shuttle_drive import masses
from geomgen.mechanisms.shuttle_drive import proportions as p
from geomgen.mechanisms.shuttle_drive.masses import polar_inertia
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.ratings.contact import contact_modulus
from geomgen.ratings.stops import blow_force
from geomgen.standards.strength import strength

TOOTH_STIFFNESS = 14_000.0
"""Of one pair of steel teeth along the line of action, N/mm for each mm of face. Assumed."""

BOW_SHARES = (0.7, 0.85, 1.0, 1.2)
"""Of the bow's stiffness by beam theory. Whether the carriage rings back into the shuttle turns on small
changes of it, so each load is the greatest that any of these gives."""

_STEEL = strength("tool_steel")
_SHEAR_MODULUS = _STEEL.modulus / (2 * (1 + _STEEL.poisson))
_STEEL_PAIR = contact_modulus(("tool_steel", "tool_steel"))
_SECONDS = 1e-6  # g·mm² to N·mm·s²
_STEPS_IN_A_PERIOD = 60  # of the fastest vibration
_MOST_STEPS = 20_000


@dataclass(frozen=True)
class Bow:
    """Half of the carriage's bow: a curved cantilever from the spoke, with a tangential force at its end."""

    radius: float
    arc: float  # radians
    width: float  # along the radius
    thickness: float
    height: float  # of the force, above the bow's middle plane

    @property
    def _torsion_constant(self) -> float:
        long, short = max(self.width, self.thickness), min(self.width, self.thickness)
        return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))

    @property
    def compliance(self) -> float:
        """mm/N, by Castigliano's theorem.

        At φ from its end, a unit force bends it by r·(1 − cos φ) in its plane and by h·cos φ across that,
        and twists it by h·sin φ.
        """
        arc = self.arc
        half_sine = math.sin(2 * self.arc) / 4
        in_plane = self.radius**2 * (1.5 * arc - 2 * math.sin(arc) + half_sine)
        across, twist = (self.height**2 * (arc / 2 + sign * half_sine) for sign in (1, -1))
        return self.radius * (
            12 * in_plane / (_STEEL.modulus * self.thickness * self.width**3)
            + 12 * across / (_STEEL.modulus * self.width * self.thickness**3)
            + twist / (_SHEAR_MODULUS * self._torsion_constant)
        )

    @property
    def stress(self) -> float:
        """For 1 N: von Mises's, as if the greatest bending and torsion of a section met in one place."""
        angle = np.linspace(0, self.arc, 20)
        area = self.width * self.thickness
        in_plane = 6 * self.radius * (1 - np.cos(angle)) / (area * self.width)
        across = 6 * self.height * np.cos(angle) / (area * self.thickness)
        long, short = max(self.width, self.thickness), min(self.width, self.thickness)
        shear = self.height * np.sin(angle) * (3 + 1.8 * short / long) / (long * short**2)
        return float(np.hypot(in_plane + across + np.cos(angle) / area, math.sqrt(3) * shear).max())


def bow(sizes: Proportions) -> Bow:
    """A horn leans away under load, so that it bears on the shuttle's floor."""
    thickness = sizes.sections.bow
    radius = sizes.bow_radius
    arc = math.radians(sizes.carriage_angle / 2) - math.asin(sizes.spoke_width / 2 / radius)
    return Bow(radius, arc, p.HORN_WIDTH, thickness, thickness / 2 + p.SHUTTLE_LIFT + p.SHUTTLE_FLOOR / 2)


def _spoke_compliance(sizes: Proportions) -> float:
    """mm/N at the horn, from the spoke's bending in its plane: ∫ M²/(E·I) dx, with M at its middle."""
    start, end = sizes.carriage_hub.diameter / 2, sizes.horn_radii[0]
    arm = sizes.bow_radius - (start + end) / 2 * math.cos(math.radians(sizes.carriage_angle / 2))
    return 12 * arm**2 * (end - start) / (_STEEL.modulus * sizes.sections.bow * sizes.spoke_width**3)


@dataclass(frozen=True)
class Train:
    """Inertias in g·mm², each with its spring in N·mm/rad to the next. The last spring ends on the ground."""

    inertias: Sequence[float]
    springs: Sequence[float]

    def with_first_spring(self, share: float) -> "Train":
        return Train(self.inertias, (share * self.springs[0], *self.springs[1:]))

    def peak_torques(self) -> Floats:
        """The greatest in each spring, N·mm, when the first body meets the others at 1 rad/s.

        The motion is a sum of normal modes, which change whenever the first spring opens or closes. It is
        followed for one period of the slowest.
        """
        closed, opened = _Modes(self, self.springs), _Modes(self, [0.0, *self.springs[1:]])
        period = math.tau / closed.rates.min()
        steps = min(math.ceil(_STEPS_IN_A_PERIOD * closed.rates.max() / closed.rates.min()), _MOST_STEPS)
        times = np.arange(1, steps + 1) * period / steps
        angles, speeds = np.zeros(len(self.inertias)), np.eye(len(self.inertias))[0]
        peaks = np.zeros(len(self.springs))
        touching = True
        while steps:
            modes = closed if touching else opened
            path, rates = modes.motion(angles, speeds, times[:steps])
            twists = -np.diff(path, axis=1, append=0.0)
            changes = np.flatnonzero((twists[:, 0] > 0) != touching)
            last = changes[0] if changes.size else steps - 1
            peaks = np.maximum(peaks, np.abs(twists[: last + 1]).max(axis=0) * modes.springs)
            angles = path[last]
            speeds = rates[last]
            touching = not touching
            steps = steps - last - 1
        return peaks


class _Modes:
    """The free vibration of a train with these springs: I·θ″ + K·θ = 0."""

    def __init__(self, train: Train, springs: Sequence[float]) -> None:
        self.springs = np.array(springs)
        self._inertias = _SECONDS * np.array(train.inertias)
        twist = (np.eye(len(springs)) - np.eye(len(springs), k=1)) / np.sqrt(self._inertias)
        squares, vectors = np.linalg.eigh(twist.T @ np.diag(self.springs) @ twist)
        self.rates = np.sqrt(np.maximum(squares, 0.0))  # rad/s; zero for a body that coasts
        self._shapes = vectors / np.sqrt(self._inertias)[:, None]

    def motion(self, angles: Floats, speeds: Floats, times: Floats) -> tuple[Floats, Floats]:
        """Angles and speeds (times, bodies), from those at time 0."""
        start, launch = (self._shapes.T @ (self._inertias * each) for each in (angles, speeds))
        phases = np.outer(times, self.rates)
        cosines, swings = np.cos(phases), times[:, None] * np.sinc(phases / math.pi)  # sin(ω·t)/ω
        path = start * cosines + launch * swings
        rates = launch * cosines - start * self.rates**2 * swings
        return path @ self._shapes.T, rates @ self._shapes.T


def _torsion(sizes: Proportions, diameter: float, back: str, front: str) -> float:
    """G·Ip/l of a shaft, between the hubs in two layers."""
    return _SHEAR_MODULUS * math.pi * diameter**4 / 32 / (sizes.layers[front][0] - sizes.layers[back][1])


def _rod_compliance(sizes: Proportions) -> float:
    """mm/N along the rod: its own stretch, and the bending of the two overhung shafts, a²·(a + l)/(3·E·I)."""
    sections = sizes.sections
    total = sizes.links.rod / (sections.shank * sizes.big_end.width)
    for shaft, diameter in (("main", sections.main_shaft), ("rocker", sections.rocker_shaft)):
        back, front = sizes.middle(f"{shaft}_back"), sizes.middle(f"{shaft}_front")
        overhang = back - sizes.middle("rod")
        total += overhang**2 * (overhang + front - back) / (3 * math.pi * diameter**4 / 64)
    return total / _STEEL.modulus


def _rod_arm(sizes: Proportions) -> float:
    """From the rocker shaft to the rod's line. The rod's force is greatest where this is least."""
    return sizes.links.rocker * math.sin(sizes.links.transmission_angle)


def train(sizes: Proportions) -> Train:
    """The rod moves as the rocker pin does."""
    sections, gears = sizes.sections, sizes.gears
    spindle = polar_inertia(masses.shaft(sizes, sections.shuttle_shaft, "pinion_seat", "carriage_seat"))
    teeth = TOOTH_STIFFNESS * sizes.inputs.face_width * contact_modulus(sizes.gear_materials) / _STEEL_PAIR
    shaft = masses.shaft(sizes, sections.rocker_shaft, "shaft_seat", "arm_seat")
    rocker = polar_inertia(masses.lever(sizes, sizes.links.rocker, sections.rocker_shaft) + shaft)
    return Train(
        inertias=(
            sizes.inputs.shuttle_inertia,
            polar_inertia(masses.carriage(sizes)) + spindle / 2,
            polar_inertia(masses.pinion(sizes)) + spindle / 2,
            polar_inertia(masses.sector(sizes) + masses.sector_arm(sizes)) / gears.gear_ratio**2,
            (rocker + masses.rod(sizes).grams * sizes.links.rocker**2) / gears.gear_ratio**2,
        ),
        springs=(
            sizes.bow_radius**2 / (bow(sizes).compliance + _spoke_compliance(sizes)),
            _torsion(sizes, sections.shuttle_shaft, "pinion_seat", "carriage_seat"),
            teeth * gears.mesh.pinion.base_radius**2,
            _torsion(sizes, sections.rocker_shaft, "shaft_seat", "arm_seat") / gears.gear_ratio**2,
            _rod_arm(sizes) ** 2 / _rod_compliance(sizes) / gears.gear_ratio**2,
        ),
    )


@dataclass(frozen=True)
class Blow:
    """The peaks of an impact at 1 rad/s. Forces are in N, and torques in N·mm on their own shafts."""

    touch: float  # on the horn's face, in the microseconds before the bow bends
    horn: float
    shuttle_shaft: float
    pinion: float  # on the teeth
    rocker_shaft: float
    rod: float


HORN_FACE = p.HORN_WIDTH * p.SHUTTLE_FLOOR
"""Where a horn and the shuttle's floor meet, mm²."""


def unit_blow(sizes: Proportions) -> Blow:
    nominal = train(sizes)
    trains = [nominal.with_first_spring(share) for share in BOW_SHARES]
    horn, spindle, teeth, rocker, rod = np.max([each.peak_torques() for each in trains], axis=0).tolist()
    # At first the shuttle meets only the horn's own mass, on faces that yield as under a flat punch.
    reduced = 1 / (1 / sizes.inputs.shuttle_inertia + 1 / polar_inertia(masses.horn(sizes)))
    faces = 2 * _STEEL_PAIR * math.sqrt(HORN_FACE / math.pi)
    touch = blow_force(reduced * _SECONDS / 2 / 1000, faces)
    ratio = sizes.gears.gear_ratio
    return Blow(touch, horn / sizes.bow_radius, spindle, teeth, rocker * ratio, rod * ratio / _rod_arm(sizes))
