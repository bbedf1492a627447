"""Spur teeth: the stress at the root, and the pressure on the flanks. In mm, N, N·m and MPa.

The root is rated by Lewis's method, with one tooth taking the whole load at its tip (Shigley's Mechanical
Engineering Design, 14-1). The form factor is found on the tooth as it is cut, so it holds for internal and
shifted teeth too. The face is taken as evenly loaded, and the rim as thicker than a tooth is high.
"""

import cmath
import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from geomgen.ratings.contact import LONG_LIFE, line_contact
from geomgen.ratings.rating import Rating, peak
from geomgen.standards.gears import Gear, InternalMesh
from geomgen.standards.strength import strength
from geomgen.standards.tooth_form import fillet_centre, form_radius

ROOT_SAFETY = 1.4
REVERSING = 0.7
"""The share of its strength that a tooth has when it is bent both ways. This and the safety are assumed."""

_POINTS = 40


@cache
def _weakest_section(gear: Gear) -> tuple[float, float, float]:
    """The thickness t of the section that is stressed most, and the load's arm h above it and angle αL."""
    centre_radius, centre_angle = fillet_centre(gear)
    centre = cmath.rect(centre_radius, centre_angle)
    form = form_radius(gear)
    foot, top = cmath.rect(gear.root_radius, centre_angle), cmath.rect(form, gear.half_angle(form))
    sweep = np.linspace(0, cmath.phase((top - centre) / (foot - centre)), _POINTS)
    fillet = centre + (foot - centre) * np.exp(1j * sweep)
    flank = [cmath.rect(at, gear.half_angle(at)) for at in np.linspace(form, gear.tip_radius, _POINTS)]
    side = np.concatenate([fillet, flank])
    if gear.internal:  # the points are round a space, and the tooth is half a pitch on
        side = (side * cmath.rect(1, -gear.pitch_angle / 2)).conjugate()
    load_angle = gear.pressure_angle_at(gear.tip_radius) - gear.side * cmath.phase(side[-1])
    arm = gear.side * (gear.base_radius / math.cos(load_angle) - side.real)
    weakest = np.argmax(arm / side.imag**2)
    return float(2 * side.imag[weakest]), float(arm[weakest]), load_angle


def form_factor(gear: Gear) -> float:
    """Lewis's Y = t²·cos α/(6·h·m·cos αL).

    >>> round(form_factor(Gear(48, 2, fillet=0.76)), 1)  # Shigley, Table 14-2: 0.4056
    0.4
    """
    thickness, arm, load_angle = _weakest_section(gear)
    return thickness**2 * math.cos(gear.pressure_angle) / (6 * arm * gear.module * math.cos(load_angle))


def fillet_factor(gear: Gear) -> float:
    """Dolan and Broghamer's Kf = 0.18 + (t/r)^0.15·(t/h)^0.45, which they found for 20° teeth."""
    thickness, arm, _ = _weakest_section(gear)
    return 0.18 + (thickness / gear.fillet) ** 0.15 * (thickness / arm) ** 0.45


def speed_factor(pitch_speed: float) -> float:
    """Barth's Kv = (6.1 + v)/6.1 for cut teeth, with v in m/s."""
    return (6.1 + pitch_speed) / 6.1


def lewis_stress(gear: Gear, width: float, force: float) -> float:
    """σ = Ft/(b·m·Y), for a force along the reference circle."""
    return force / (width * gear.module * form_factor(gear))


def tooth_root(part: str, gear: Gear, material: str, width: float, force: ArrayLike) -> Rating:
    """Give the force along the reference circle with its sign. A polymer's limit is on the Lewis stress."""
    known = strength(material)
    stress = lewis_stress(gear, width, peak(force)) * (1.0 if known.polymer else fillet_factor(gear))
    share = REVERSING if np.min(force) < 0 < np.max(force) else 1.0
    limit = share * LONG_LIFE * known.root / ROOT_SAFETY
    return Rating(part, "tooth root stress", stress, limit, "MPa", f"Lewis; limit {known.source}")


def flank_curvature(mesh: InternalMesh) -> float:
    """1/ρ1 − 1/ρ2 where it is greatest with one pair of teeth in mesh: a base pitch before contact ends."""
    start, end = mesh.contact_path
    on_ring = max(start, end - mesh.ring.base_radius * mesh.ring.pitch_angle)
    return 1 / (on_ring - mesh.centre_distance * math.sin(mesh.working_angle)) - 1 / on_ring


def internal_mesh(
    parts: tuple[str, str],
    mesh: InternalMesh,
    materials: tuple[str, str],
    width: float,
    torque: ArrayLike,
    rpm: ArrayLike,
    shock: float = 0.0,
) -> list[Rating]:
    """Both roots and the flanks. `parts` and `materials` are the pinion's and then the ring's.

    `torque`, with its sign, and `rpm` are the pinion's over a cycle. `shock` is the torque of a blow, which
    comes on top in either direction.
    """
    pinion = mesh.pinion
    running = np.asarray(torque) * speed_factor(peak(rpm) * math.pi * pinion.radius / 30_000)
    force = 1000 * np.array([running.min() - shock, running.max() + shock]) / pinion.radius
    normal = force / math.cos(pinion.pressure_angle)
    return [
        tooth_root(parts[0], pinion, materials[0], width, force),
        tooth_root(parts[1], mesh.ring, materials[1], width, force),
        line_contact(parts[0], normal, width, flank_curvature(mesh), materials),
    ]
