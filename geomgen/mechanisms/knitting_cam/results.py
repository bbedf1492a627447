"""The public results, in the order in which they are shown."""

from dataclasses import dataclass
from typing import Any

from geomgen.mechanisms.knitting_cam.fatigue import PLACEHOLDER_MARK
from geomgen.results import result

_FORCE = "v·√(m·C/(q·K)) + (F₀ + 2·h·v·m)/K"
_ONSET = "F₀/(tan α·(√(m·C·K/q) − 2·h·m))"
_NORMAL = "F/(cos α − μ·sin α − μ·λ·(sin α + μ·cos α))"
_FLIGHT = "v, or with rebound v·(1 + e^(−h·t)·√(1 − s²))"


@dataclass(frozen=True)
class DesignPoint:
    """What the parts are built for: as entered, or as solved."""

    design_speed: float = result("m/s", "Surface speed in the body, as entered or solved", "V")
    design_rpm: float = result("rpm", "Cylinder speed in the body", "", "60·V/(π·D)")
    design_raising_angle: float = result("°", "Raising cam's flank, as entered or solved", "α₁")
    design_stitch_angle: float = result("°", "Stitch cam's flank, as entered or solved", "α₂")


@dataclass(frozen=True)
class Blows:
    raising_force: float = result("N", "Peak force on the raising cam, in the body", "F₁", _FORCE)
    stitch_force: float = result("N", "Peak force on the stitch cam, in the body", "F₂", _FORCE)
    raising_force_regression: float = result("N", "F₁ by Berezin's regression")
    stitch_force_regression: float = result("N", "F₂ by Berezin's regression")
    raising_rebound_speed: float | None = result(
        "m/s", "Surface speed at which butts start to rebound from the raising cam", "", _ONSET
    )
    stitch_rebound_speed: float | None = result("m/s", "The same for the stitch cam", "", _ONSET)
    raising_rebounds: bool = result("", "Whether butts rebound from the raising cam in the body")
    stitch_rebounds: bool = result("", "Whether butts rebound from the stitch cam in the body")
    raising_flight_speed: float = result(
        "m/s", "Needle's speed off the raising cam, in the fastest zone", "vᵣ₁", _FLIGHT
    )
    stitch_flight_speed: float = result(
        "m/s", "Needle's speed off the stitch cam, in the fastest zone", "vᵣ₂", _FLIGHT
    )
    raising_overrun: float = result("mm", "Needle's flight above the raising cam", "", "m·vᵣ₁²/(2·F₀)")
    safe_limiter_gap: float = result("mm", "Least gap that avoids the limiter blow", "", "m·vᵣ₂²/(2·F₀)")
    limiter_speed: float = result(
        "m/s", "Needle's speed at the limiting cam; 0 if it stops short", "u", "√(vᵣ₂² − 2·Δ·F₀/m)"
    )
    limiter_force: float = result(
        "N",
        "Limiter blow by the method, which reads low",
        "F₃",
        "e^(−δ/4)·u·√(m·C′/q) − F₀, at least 0",
    )
    limiter_force_bound: float = result("N", "F₃ at most, which the life uses", "", "√(F₀² + m·C′·u²) − F₀")
    holding_radius: float = result(
        "mm", "Least blend_radius on which drag holds a butt to both cams", "", "m·V²/(F₀·cos³α)"
    )


@dataclass(frozen=True)
class Friction:
    land_width: float = result("mm", "Width of flank on which a butt bears")
    butt_edge_radius: float = result(
        "mm", "Radius of a butt's edge on the flanks: t/2, or t if it must be lapped"
    )
    locking_angle: float = result(
        "°", "Flank at which friction locks a needle", "", "90° − atan μ − atan(μ·λ)"
    )
    jams: bool = result("", "Whether a flank is too near that angle, or past it")
    raising_flank_load: float | None = result(
        "N", "Peak force square to the raising flank; none if it may jam", "N₁", _NORMAL
    )
    stitch_flank_load: float | None = result("N", "The same for the stitch flank", "N₂", _NORMAL)


@dataclass(frozen=True)
class Cycles:
    blow_counts: str = result("", "'given', 'partly given' or those of a 'three-system jacquard' sock")
    blows_per_sock: float = result("", "Blows that the chosen needle takes in a sock", "n")
    blows_0_1305: float = result("", "Blows a sock for needle 0-1305")
    blows_0_1306: float = result("", "Blows a sock for needle 0-1306")
    blows_0_1308: float = result("", "Blows a sock for needle 0-1308")
    sock_time: float = result("min", "Time to knit a sock", "tₛ", "minutes_per_sock, or Σ rows/rpm")
    required_cycles: float = result("", "Blows in the required life", "ΣN", "n·60·T/tₛ")
    shank_section: float = result("mm²", "Section of the shank at the butt", "A", "t·b")


@dataclass(frozen=True)
class Life:
    """The results that rest on fatigue data."""

    fatigue_data: str = result("", "'given', or 'placeholder' if any of f, σ₀, N₀ and p was left out")
    fatigue_placeholders: int = result("", "How many of those four were left out")
    peak_stress: float = result("MPa", "Highest stress in the hook", "σ", "f·F/A")
    equivalent_stress: float = result("MPa", "Equivalent stress", "σe", "(Σ σᵢᵖ·Nᵢ/ΣN)^(1/p)")
    fatigue_limit: float = result("MPa", "Fatigue limit at ΣN", "", "σ₀·(N₀/ΣN)^(1/p)")
    needle_life: float = result(
        "h", "Life of the chosen needle at the mean drag", "", "N₀·(σ₀/σe)ᵖ·tₛ/(60·n)"
    )
    reliable_life: float = result("h", "Life that the share reliability of needles reach")
    life_met: bool = result("", "Whether the life of life_basis reaches required_life, with no jam")
    steepest_raising_angle: float | None = result("°", "Steepest raising cam for required_life")
    steepest_stitch_angle: float | None = result("°", "Steepest stitch cam that goes with it")
    highest_speed: float | None = result("m/s", "Highest surface speed for required_life")
    highest_rpm: float | None = result("rpm", "The same as a cylinder speed")


def _marked(name: str) -> Any:
    unit, description, symbol, equation = Life.__dataclass_fields__[name].metadata["result"]
    return result(unit, f"{description} {PLACEHOLDER_MARK}", symbol, equation)


@dataclass(frozen=True)
class PlaceholderLife(Life):
    """The same results, each with a warning that travels with it into every table."""

    peak_stress: float = _marked("peak_stress")
    equivalent_stress: float = _marked("equivalent_stress")
    fatigue_limit: float = _marked("fatigue_limit")
    needle_life: float = _marked("needle_life")
    reliable_life: float = _marked("reliable_life")
    life_met: bool = _marked("life_met")
    steepest_raising_angle: float | None = _marked("steepest_raising_angle")
    steepest_stitch_angle: float | None = _marked("steepest_stitch_angle")
    highest_speed: float | None = _marked("highest_speed")
    highest_rpm: float | None = _marked("highest_rpm")


@dataclass(frozen=True)
class Geometry:
    cam_radius: float = result(
        "mm", "Radius of the cams' inner face, where they are developed", "R", "D/2 + cam_clearance"
    )
    cam_thickness: float = result("mm", "Radial thickness of the cams")
    raising_run: float = result("mm", "Developed length of the lift", "", "H₁/tan α₁")
    stitch_run: float = result("mm", "Developed length of the descent", "", "H₂/tan α₂")
    track_width: float = result("mm", "From the stitch cam's nose to the limiting cam", "", "butt_height + Δ")
    track_angle: float = result("°", "Angle of the cylinder that the three cams span")
    cylinder_turn: float = result("°", "Cylinder's turn from shaft angle 0 to 360")
    needle_pitch: float = result("mm", "Pitch of the slots on the cylinder's surface", "", "π·D/slots")
    slot_width: float = result("mm", "Width of a slot")
    slot_wall: float = result("mm", "Wall between two slots, at their floor")
    shortest_stroke: float = result("mm", "Stitch cam's stroke with its slide right up")
    full_shank: float = result("mm", "From the tail's end to the neck; the garter spring bears on this")
