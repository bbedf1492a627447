"""The frame and the bridge: the room that they need, and their ratings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geomgen.joints import Forces, Reaction
from geomgen.kinematics.motion import Floats, cross
from geomgen.mechanisms.linkage.sections import Circle
from geomgen.mechanisms.linkage.skeleton import PILLAR, PILLAR_THREAD, Plan
from geomgen.ratings import Rating, fatigue, screws
from geomgen.ratings.links import EYE_NOTCH
from geomgen.ratings.rating import peak
from geomgen.standards.fasteners import thread

RIM = 8.0  # of a plate, round what it carries
MATERIAL = "carbon_steel"
_MOUNTING = ("M6", "M8", "M10", "M12")  # for each of PLATES


def carried(plan: Plan, plate: str) -> list[Circle]:
    """The circles that the outline of the frame or the bridge must take in."""
    scheme, sections = plan.scheme, plan.sections
    holes = [(sections.housing, scheme.points[scheme.centre])] if plate == "frame" else []
    holes += [(thread(PILLAR_THREAD).diameter, at) for at in plan.pillars]
    for point, row in sections.pins.items():
        if point in scheme.frame and plan.mount(point) == plate:
            holes.append((row.bore, scheme.points[point]))
    circles = [(diameter + 2 * RIM, at) for diameter, at in holes]
    for name, slider in scheme.guided.items():
        if plan.mount(slider.point) == plate:
            circles += [(RIM, corner) for corner in sections.guide_corners(name)]
    return circles


@dataclass(frozen=True)
class FramePlate:
    """A rectangle, with a tapped hole in each corner by which the machine holds it."""

    plan: Plan

    @property
    def screw(self) -> str:
        return _MOUNTING[self.plan.sections.plate_step]

    @cached_property
    def extent(self) -> tuple[complex, complex]:
        """Its lower left and upper right corners."""
        margin = thread(self.screw).diameter + 2
        reaches = [(diameter / 2 + margin, at) for diameter, at in carried(self.plan, "frame")]
        left, low = min(at.real - far for far, at in reaches), min(at.imag - far for far, at in reaches)
        right, high = max(at.real + far for far, at in reaches), max(at.imag + far for far, at in reaches)
        return complex(math.floor(left), math.floor(low)), complex(math.ceil(right), math.ceil(high))

    @property
    def mounting(self) -> list[complex]:
        inset = (thread(self.screw).diameter + 1) * (1 + 1j)
        low, high = self.extent[0] + inset, self.extent[1] - inset
        return [complex(x, y) for x in (low.real, high.real) for y in (low.imag, high.imag)]

    def ratings(self, forces: Forces) -> Iterator[Rating]:
        """The drive's torque is taken to react on the frame too, as that of a motor on the housing would."""
        plan = self.plan
        size = self.extent[1] - self.extent[0]
        first, *_, last = self.mounting
        middle = (first + last) / 2
        pitch = last - first
        force, moment = _sum(_on(forces, "frame"), "frame", (middle.real, middle.imag, -plan.plate))
        shear = np.hypot(force[:, 0], force[:, 1]) + 2 * np.abs(moment[:, 2]) / abs(pitch)
        tension = 2 * (np.abs(moment[:, 0]) / pitch.imag + np.abs(moment[:, 1]) / pitch.real)
        yield screws.screwed_joint("frame", self.screw, 4, peak(shear), peak(tension))
        yield from self._plate(forces, "frame", abs(pitch), min(size.real, size.imag) - plan.sections.housing)
        if plan.pillars:
            yield from self._plate(forces, "bridge", abs(plan.pillars[1] - plan.pillars[0]), 2 * RIM)
            held = forces["bridge on pillars"]  # each pillar is fixed at both ends, and carries it all
            bending = peak(held.radial) * plan.spans["bridge"][0] / 2 + peak(held.tilting) / 2
            for name in ("pillar_1", "pillar_2"):
                yield screws.screwed_joint(name, PILLAR_THREAD, 1, 0, 4 * bending / PILLAR)

    def _plate(self, forces: Forces, plate: str, span: float, width: float) -> Iterator[Rating]:
        """As a beam of its least net `width`, bent by all that it carries at once; and at each seat.

        A force F in its plane bends it by F·span/4 at most, and presses on a seat with (F + 6·M/t)/(d·t).
        """
        thickness = self.plan.plate
        level = sum(self.plan.spans[plate]) / 2
        seats: dict[tuple[float, ...], list[Reaction]] = {}
        for each in _on(forces, plate):
            if each.joint.name != "bridge on pillars":
                seats.setdefault((*each.joint.origin[:2], each.joint.size), []).append(each)
        stress = np.zeros(len(forces.angles))
        for (x, y, diameter), reactions in seats.items():
            force, moment = _sum(reactions, plate, (x, y, level))
            push, tilt = np.hypot(force[:, 0], force[:, 1]), np.hypot(moment[:, 0], moment[:, 1])
            flat = push * span / 4 + np.abs(moment[:, 2])
            stress += (push + 6 * flat / width + 6 * tilt / thickness) / (width * thickness)
            if diameter:
                pressure = peak(push + 6 * tilt / thickness) / (diameter * thickness)
                yield fatigue.section(plate, MATERIAL, [0, pressure], thickness, EYE_NOTCH)
        yield fatigue.section(plate, MATERIAL, [-stress.max(), stress.max()], thickness, EYE_NOTCH)


def _on(forces: Forces, plate: str) -> list[Reaction]:
    return [each for each in forces.joints.values() if plate in each.joint.links]


def _sum(reactions: list[Reaction], plate: str, about: tuple[float, float, float]) -> tuple[Floats, Floats]:
    """The force on a plate, and its moment about a point."""
    forces = []
    moments = []
    for each in reactions:
        sign = 1 if each.joint.second == plate else -1
        forces.append(sign * each.force)
        moments.append(sign * (each.moment + cross(np.subtract(each.joint.origin, about), each.force)))
    return np.sum(forces, axis=0), np.sum(moments, axis=0)
