"""The ratings of the flanks, butts, slots, screws and garter spring. N, mm and MPa.

Loads are those of the fastest zone. What one blow can harm is rated for a stiff needle, and what takes
millions of them, fatigue and wear, for a needle of mean drag.
"""

import math
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import Self

import numpy as np

from geomgen.joints import Skeleton, solve
from geomgen.mechanisms.knitting_cam.duty import BODY, Duty, passes, zone_rows
from geomgen.mechanisms.knitting_cam.fatigue import Hook, design_life
from geomgen.mechanisms.knitting_cam.garter import GARTERS, Garter, retention
from geomgen.mechanisms.knitting_cam.impact import Impact, lift_speed
from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.jamming import Land
from geomgen.mechanisms.knitting_cam.loads import Push, pushes
from geomgen.mechanisms.knitting_cam.skeleton import skeleton
from geomgen.mechanisms.knitting_cam.surround import BED_BOLT, BED_BOLTS, CLAMP_THREAD, Surround
from geomgen.mechanisms.knitting_cam.track import Cam, Track
from geomgen.ratings import Rating, contact, fatigue, governing, screws, sliding
from geomgen.ratings.rating import smallest
from geomgen.standards.fasteners import Thread, thread
from geomgen.standards.linings import HARD_STEEL
from geomgen.standards.strength import strength

_STIFF = 3.0  # standard deviations of drag above the mean
_DENTING = 4000.0  # MPa on a line, which leaves a dent of 0.0001 of a roller's diameter (ISO 76)
_STATIC_SAFETY = 1.5  # on the load. Assumed
_LAPPED = 2.0  # the radius to which a butt's edge may be lapped, over that of a half-round one. Assumed
_SLOT_NOTCH = 2.0  # at the foot of a wall. Assumed
_CAM_THREADS = tuple(map(thread, ("M3", "M4", "M5")))
_BETWEEN_HEADS = 0.5
_SAMPLES = 720  # from one pass of the cams to the next


@dataclass(frozen=True)
class Hardware:
    """What is chosen to meet the ratings."""

    threads: dict[str, Thread]  # of each cam's screws
    garter: Garter | None


@dataclass(frozen=True)
class System:
    """One knitting system at one duty."""

    inputs: KnittingCamInputs
    duty: Duty
    track: Track
    around: Surround
    land: Land
    skeleton: Skeleton
    pushes: dict[str, Push]
    edge_radius: float  # of a butt, where it meets a flank

    @property
    def is_lapped(self) -> bool:
        """Whether the butts need a flatter edge than the half-round one with which they are bought."""
        return self.edge_radius > self.inputs.needle_thickness / 2

    def at_speed(self, speed: float) -> Self:
        return replace(self, duty=self.duty.at_speed(speed))

    def hardware(self) -> Hardware:
        """The smallest screws and the lightest spring that will do."""
        threads = {cam.name: self._thread(cam) for cam in self.track.cams}
        garter = smallest(GARTERS, lambda each: [retention(self.inputs, each, self.duty.top_speed)])
        return Hardware(threads, garter if self.track.garter_seat else None)

    def ratings(self, hardware: Hardware) -> tuple[Rating, ...]:
        holding = retention(self.inputs, hardware.garter, self.duty.top_speed)
        return governing([*self.driving(hardware), holding, *self._hook()])

    def driving(self, hardware: Hardware) -> list[Rating]:
        """All that follows from the push of the flanks."""
        limit = self.land.safe_angle
        found = [
            Rating(cam, "jamming", flank.angle, limit, "°", "friction on the flank and in the slot")
            for cam, flank in self.track.flanks.items()
        ]
        for cam in self.pushes:
            found += [self._denting(cam), self._butt(cam), self._wall(cam)]
        for each in self.track.cams:
            found += self._screws(each, hardware.threads[each.name])
        return [*found, *self._slot(), *self._mounting()]

    def butt_fatigue(self) -> list[Rating]:
        """For unlimited life. It is only advice, since a needle's life rests on its maker's data."""
        stresses = [self._butt_stress(cam, self._mean_blow(cam)) for cam in self.pushes]
        material = self._material("needle_1")
        depth = self.inputs.needle_thickness
        return [fatigue.section("needle_1", material, [0, each], depth, ground=True) for each in stresses]

    def _butt_stress(self, cam: str, blow: float) -> float:
        """σ = 6·T·e/(h·t²), where the butt leaves the slot."""
        modulus = self.inputs.butt_height * self.inputs.needle_thickness**2 / 6
        return blow * self.pushes[cam].across * self.land.overhang / modulus

    def _lift_speed(self, cam: str) -> float:
        return lift_speed(self.duty.top_speed, self.track.flanks[cam].angle)

    def _blow(self, cam: str) -> float:
        stiff = self.inputs.drag_force * (1 + _STIFF * self.inputs.drag_spread)
        return Impact.of(self.inputs, stiff).force(self._lift_speed(cam))

    def _mean_blow(self, cam: str) -> float:
        return Impact.of(self.inputs).force(self._lift_speed(cam))

    def _steady(self, cam: str) -> float:
        return Impact.of(self.inputs).steady_force(self._lift_speed(cam))

    def _on_all_butts(self, cam: str) -> float:
        """One butt strikes the flank while the others on it are driven steadily."""
        flank = self.track.flanks[cam]
        others = math.floor((flank.corner - flank.strike) / self.track.pitch)
        return self._blow(cam) + others * self._steady(cam)

    def _material(self, link: str) -> str:
        return self.skeleton.link(link).material

    def _denting(self, cam: str) -> Rating:
        """Hertz's pressure under a butt's rounded edge."""
        modulus = contact.contact_modulus((self._material(cam), self._material("needle_1")))
        force = self._blow(cam) * self.pushes[cam].normal
        curvature = 1 / self.edge_radius
        pressure = float(contact.line_pressure(force, self.land.width, curvature, modulus))
        limit = _DENTING / math.sqrt(_STATIC_SAFETY)
        return Rating(cam, "contact stress in a blow", pressure, limit, "MPa", "Hertz; denting by ISO 76")

    def _butt(self, cam: str) -> Rating:
        """Up to first yield. A rectangle takes a set at 1.5 times that moment, which is the safety."""
        limit = strength(self._material("needle_1")).yield_strength
        return Rating(
            "needle_1",
            "butt bending",
            self._butt_stress(cam, self._blow(cam)),
            limit,
            "MPa",
            "yield, assumed",
        )

    def _pressed_length(self) -> float:
        """The butt's height, and 2/β for the shank as a beam on the wall as an elastic foundation.

        β⁴ = k/(4·E·I), with k = E·w³/(4·b³) for a wall of thickness w and depth b, and I = b·t³/12.
        """
        inputs = self.inputs
        beta = (0.75 * (self.around.slot_wall / inputs.needle_thickness) ** 3) ** 0.25 / inputs.shank_width
        return min(inputs.butt_height + 2 / beta, self.skeleton["needle_1_lift"].width)

    def _wall(self, cam: str) -> Rating:
        """A wall is a cantilever from the slot's floor, and the load spreads down it at 45°."""
        depth = self.inputs.shank_width
        thickness = self.around.slot_wall
        moment = self._mean_blow(cam) * self.pushes[cam].across * (depth + self.land.overhang)
        stress = 6 * moment / ((self._pressed_length() + 2 * depth) * thickness**2)
        material = self._material("cylinder_sector")
        return fatigue.section("cylinder_sector", material, [0, stress], thickness, _SLOT_NOTCH, ground=True)

    def _slot(self) -> list[Rating]:
        """Each wall bears on half its depth. A needle meets the cams as often as it does in the body."""
        if not self.pushes:
            return []
        inputs = self.inputs
        leverage = (self.land.wall_leverage + 1) / 2  # on the wall that bears more
        each_row = passes(inputs, inputs.needle_type)[BODY, "stitch"] / zone_rows(inputs)[BODY]
        period = max(2 * math.pi * self.track.radius / each_row, self.track.stitch.corner)
        s = period * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
        force, speed = np.zeros(_SAMPLES), np.zeros(_SAMPLES)
        for cam, push in self.pushes.items():
            flank = self.track.flanks[cam]
            driven = (flank.strike <= s) & (s <= flank.corner)
            force[driven] = leverage * push.across * self._steady(cam)
            speed[driven] = self._lift_speed(cam)
        blow = leverage * max(push.across * self._blow(cam) for cam, push in self.pushes.items())
        area = inputs.shank_width / 2 * self.skeleton["needle_1_lift"].width
        return sliding.slide("cylinder_sector", HARD_STEEL, area, force, speed, blow - force.max())

    def _thread(self, cam: Cam) -> Thread:
        under_heads = self.track.radius + self.around.head_depth(cam)
        pitch = abs(cam.screws[1] - cam.screws[0]) * under_heads / self.track.radius
        fitting = [each for each in _CAM_THREADS if each.head_diameter + _BETWEEN_HEADS <= pitch]
        return smallest(fitting, lambda each: self._screws(cam, each))

    def _screws(self, cam: Cam, size: Thread) -> list[Rating]:
        """A cam's ledge takes the force along the needles. Its screws keep it from sliding and tipping."""
        if cam.name not in self.pushes:
            return []
        flank = self.track.flanks[cam.name]
        push = self.pushes[cam.name]
        force = self._on_all_butts(cam.name)
        height = abs(cam.corners["blend"].point.imag - cam.seat) - flank.stroke / 2
        to_far_end = cam.end - (flank.strike + flank.corner) / 2
        tipping = force * max(push.across * height - push.along * to_far_end, 0.0)
        shear = math.hypot(force * push.across, 2 * tipping / (cam.end - cam.start))
        return [screws.screwed_joint(cam.name, size.name, len(cam.screws), shear)]

    def _mounting(self) -> list[Rating]:
        """The adjusting screw takes the slide's upward load, so friction holds only what is sideways."""
        sideways = {cam: self._on_all_butts(cam) * push.across for cam, push in self.pushes.items()}
        clamps = len(self.around.clamps)
        return [
            screws.screwed_joint("stitch_slide", CLAMP_THREAD.name, clamps, sideways.get("stitch_cam", 0.0)),
            screws.screwed_joint("cam_carrier", BED_BOLT.name, BED_BOLTS, sum(sideways.values())),
        ]

    def _hook(self) -> list[Rating]:
        """Placeholder data can neither pass a needle nor fail it."""
        if Hook.of(self.inputs).placeholders:
            return []
        hours = design_life(self.inputs, self.duty)
        return [Rating("needle_1", "hook life", self.inputs.required_life, hours, "h", "Berezin")]


def sized_system(inputs: KnittingCamInputs, duty: Duty, track: Track, around: Surround) -> System:
    """With the widest land that meets the ratings, and with lapped butts only if none does without.

    Every needle is loaded alike, so one is followed.
    """
    single = replace(track, needles=1)
    half_round = inputs.needle_thickness / 2

    @cache
    def system(land: Land) -> System:
        motion = solve(skeleton(inputs, single, around, land))
        return System(
            inputs, duty, track, around, land, motion.skeleton, pushes(land, single, motion), half_round
        )

    lands = Land.choices(inputs)
    running = [land for land in lands if max(duty.angles.values()) <= land.safe_angle] or lands[:1]

    def chosen(choice: tuple[float, Land]) -> System:
        edge_radius, land = choice
        return replace(system(land), edge_radius=edge_radius)

    choices = list(product((half_round, _LAPPED * half_round), running))
    return chosen(smallest(choices, lambda each: chosen(each).driving(chosen(each).hardware())))
