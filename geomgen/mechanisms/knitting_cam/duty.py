"""How the machine runs: the speed in each zone of the sock, the flank angles and the blows they deal."""

import math
from dataclasses import dataclass, replace
from typing import Self

from geomgen.errors import DesignError
from geomgen.mechanisms.knitting_cam.impact import MM, Impact, PerNeedle, lift_speed
from geomgen.mechanisms.knitting_cam.inputs import FASTEST, SLOWEST, KnittingCamInputs

HEEL = "heel and toe"
WELT = "welt"
BODY = "body"

BLOW_INPUTS = {
    (zone, cam): f"{zone.split()[0]}_{cam}_blows"
    for zone in (BODY, WELT, HEEL)
    for cam in ("raising", "stitch")
}

_HEEL_PASSES = {"0-1305": 1, "0-1306": 2, "0-1308": 0}  # stitch-cam blows a row; raising cams deal twice that
_FOOT_PASSES = {"0-1305": 1.12, "0-1306": 1.12, "0-1308": 0.68}
_LEG_PASSES = 0.91
_WELT_PASSES = 1.33


@dataclass(frozen=True)
class Duty:
    """Surface speeds in m/s and flank angles in degrees."""

    speed: float  # in the body
    welt_speed: float
    heel_speed: float
    raising_angle: float
    stitch_angle: float

    @classmethod
    def of(cls, inputs: KnittingCamInputs) -> Self:
        for zone in ("welt", "heel"):
            if getattr(inputs, f"{zone}_speed") and getattr(inputs, f"{zone}_rpm"):
                raise DesignError(f"{zone}_speed and {zone}_rpm are both given. Keep one.", f"{zone}_rpm")
        body = _from_rpm(inputs, "cylinder_rpm") or inputs.surface_speed
        welt = _from_rpm(inputs, "welt_rpm") or inputs.welt_speed or body
        heel = _from_rpm(inputs, "heel_rpm") or inputs.heel_speed or body
        return cls(body, welt, heel, inputs.raising_angle, inputs.stitch_angle)

    @property
    def zones(self) -> dict[str, float]:
        return {BODY: self.speed, WELT: self.welt_speed, HEEL: self.heel_speed}

    @property
    def angles(self) -> dict[str, float]:
        return {"raising": self.raising_angle, "stitch": self.stitch_angle}

    @property
    def top_speed(self) -> float:
        return max(self.zones.values())

    def at_speed(self, speed: float) -> Self:
        """With this speed in the body, and the other zones in proportion."""
        welt, heel = self.welt_speed / self.speed, self.heel_speed / self.speed
        return replace(self, speed=speed, welt_speed=welt * speed, heel_speed=heel * speed)


def rpm(inputs: KnittingCamInputs, surface_speed: float) -> float:
    return 60 * surface_speed / (math.pi * inputs.cylinder_diameter * MM)


def _from_rpm(inputs: KnittingCamInputs, name: str) -> float | None:
    turns: float | None = getattr(inputs, name)
    if turns is None:
        return None
    speed = turns / rpm(inputs, 1)
    if not SLOWEST <= speed <= FASTEST:
        raise DesignError(
            f"{name} = {turns:g} gives a surface speed of {speed:.3g} m/s on this cylinder. "
            f"Allowed: {SLOWEST:g} to {FASTEST:g} m/s. Change {name} or cylinder_diameter.",
            name,
        )
    return speed


def _extra_rows(inputs: KnittingCamInputs) -> int:
    return inputs.reinforcement_rows + inputs.ranging_rows + inputs.ravel_rows


def zone_rows(inputs: KnittingCamInputs) -> dict[str, int]:
    return {
        BODY: inputs.leg_rows + inputs.foot_rows + _extra_rows(inputs),
        WELT: inputs.welt_rows,
        HEEL: inputs.heel_rows + inputs.toe_rows,
    }


def sock_time(inputs: KnittingCamInputs, duty: Duty) -> float:
    """Minutes a sock: as entered, or one turn of the cylinder for every row."""
    rows = zone_rows(inputs)
    return inputs.minutes_per_sock or sum(rows[zone] / rpm(inputs, v) for zone, v in duty.zones.items())


def _jacquard_passes(inputs: KnittingCamInputs, needle_type: str) -> dict[tuple[str, str], float]:
    """Berezin's counts, which are those of a jacquard sock on a machine with three knitting systems."""
    leg = inputs.leg_rows
    foot = inputs.foot_rows
    extra = 2 * _extra_rows(inputs)
    heel = _HEEL_PASSES[needle_type] * (inputs.heel_rows + inputs.toe_rows)
    return {
        (BODY, "raising"): leg + foot + extra,
        (BODY, "stitch"): _LEG_PASSES * leg + _FOOT_PASSES[needle_type] * foot + extra,
        (WELT, "raising"): 2 * inputs.welt_rows,
        (WELT, "stitch"): _WELT_PASSES * inputs.welt_rows,
        (HEEL, "raising"): 2 * heel,
        (HEEL, "stitch"): heel,
    }


def passes(inputs: KnittingCamInputs, needle_type: str) -> dict[tuple[str, str], float]:
    """How often a needle meets each sort of cam in each zone of one sock."""
    counts = _jacquard_passes(inputs, needle_type)
    rows = zone_rows(inputs)
    for (zone, cam), name in BLOW_INPUTS.items():
        if (each_row := getattr(inputs, name)) is not None:
            counts[zone, cam] = each_row * rows[zone]
    return counts


def counts_left_out(inputs: KnittingCamInputs) -> list[str]:
    return [name for name in BLOW_INPUTS.values() if getattr(inputs, name) is None]


@dataclass(frozen=True)
class SpectrumStep:
    """One step of the load spectrum."""

    zone: str
    cam: str
    force: PerNeedle  # N
    blows: PerNeedle  # a sock


def spectrum(
    inputs: KnittingCamInputs, duty: Duty, needle_type: str, drag: PerNeedle = None
) -> list[SpectrumStep]:
    """Every kind of blow that a needle takes in one sock, at the mean drag unless another is given.

    A rebound doubles the blows. In the heel and toe the method counts neither rebound nor the limiter.
    """
    impact = Impact.of(inputs, drag)
    loads = []
    for (zone, cam), count in passes(inputs, needle_type).items():
        if not count:
            continue
        v = lift_speed(duty.zones[zone], duty.angles[cam])
        repeats = 1.0 if zone == HEEL else 1.0 + impact.rebounds(v)
        loads.append(SpectrumStep(zone, cam, impact.force(v), repeats * count))
        if cam == "stitch" and zone != HEEL:
            arrival = impact.limiter_speed(v, inputs.limiter_gap * MM)
            if arrival.any():
                force = impact.limiter_force_bound(arrival)
                loads.append(SpectrumStep(zone, "limiting", force, float(count) * (arrival > 0)))
    return loads
