"""Shafts, pins and links in fatigue for unlimited life, and rods in buckling. In mm, N, N·m and MPa.

The method is that of Budynas and Nisbett, Shigley's Mechanical Engineering Design, 9th edition, chapters 6
and 7: von Mises stresses on Goodman's line, and a check that the first cycle does not yield. A load is one
figure, or an array over a cycle. It holds for sections of 3 to 250 mm, without corrosion or fretting.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geomgen.ratings.rating import Rating, peak
from geomgen.standards.strength import Strength, strength

SAFETY = 1.5
"""On the stress. Assumed."""

BUCKLING_SAFETY = 5.0
"""On the critical load, which is that of a perfectly straight rod. Assumed."""

_RELIABILITY = 0.814  # for 99 % to survive
_GROUND, _MACHINED = (1.58, -0.085), (4.51, -0.265)  # a and b of the surface factor a·Rm^b
_BASIS = "Shigley, Goodman line; strength assumed"


@dataclass(frozen=True)
class Notch:
    """Its stress concentrations. They are applied in full, which is on the safe side."""

    bending: float
    torsion: float


PLAIN = Notch(1.0, 1.0)
SHOULDER = Notch(2.7, 2.2)  # Shigley, 7-4: a fillet of 0.02·d
KEYSEAT = Notch(2.14, 3.0)  # the same
GROOVE = Notch(5.0, 3.0)  # Shigley, Table 7-1: for a retaining ring, on its root diameter
CROSS_HOLE = Notch(3.5, 2.5)  # of up to 0.3·d, on the whole diameter. This and the next are assumed
SEAT = Notch(2.0, 1.6)  # the edge of a pressed or clamped hub, or a flat


def endurance_limit(material: Strength, diameter: float, ground: bool = False) -> float:
    """Se = ka·kb·ke·Se', with the factors for surface, size and reliability.

    ka = a·Rm^b, and kb = 1.24·d^−0.107 up to 51 mm and 1.51·d^−0.157 above. Neither is taken over 1.
    """
    a, b = _GROUND if ground else _MACHINED
    size = 1.24 * diameter**-0.107 if diameter <= 51 else 1.51 * diameter**-0.157
    return min(a * material.tensile**b, 1) * min(size, 1) * _RELIABILITY * material.endurance


def reversed_stress(amplitude: float, mean: float, endurance: float, material: Strength) -> float:
    """The fully reversed stress that is as near to failure: σa + σm·Se/Rm, or (σa + σm)·Se/Re if more."""
    goodman = amplitude + mean * endurance / material.tensile
    return max(goodman, (amplitude + mean) * endurance / material.yield_strength)


def shaft_stresses(
    diameter: float, moment: ArrayLike, torque: ArrayLike, notch: Notch
) -> tuple[float, float]:
    """The amplitude and mean of √(σ² + 3·τ²), with σ = 32·Kf·M/(π·d³) and τ = 16·Kfs·T/(π·d³).

    The greatest bending moment is taken as fully reversed, as it is on a shaft that turns.

    Shigley's example 7-1 has 15,235 and 9988 psi, which are 105 and 69 MPa:

    >>> [round(stress) for stress in shaft_stresses(27.94, 142.4, 124.3, Notch(1.58, 1.37))]
    [105, 69]
    """
    modulus = math.pi * diameter**3 / 32 / 1000
    bending = notch.bending * peak(moment) / modulus
    amplitude, mean = (math.sqrt(3) * notch.torsion * each / (2 * modulus) for each in _swing(torque))
    return math.hypot(bending, amplitude), mean


def shaft(
    part: str,
    material: str,
    diameter: float,
    moment: ArrayLike,
    torque: ArrayLike = 0.0,
    notch: Notch = PLAIN,
    *,
    ground: bool = False,
) -> Rating:
    """One section of a solid shaft. Give the torque with its sign, so that a reversal counts."""
    known = strength(material, diameter)
    return _rating(part, known, diameter, *shaft_stresses(diameter, moment, torque, notch), ground)


def pin(
    part: str, material: str, diameter: float, force: ArrayLike, arm: float, notch: Notch = SEAT
) -> Rating:
    """A ground pin whose greatest force, taken as reversed, bends it with the moment F·arm.

    For an overhung pin, `arm` runs from its seat to the middle of the eye. In a fork it is `fork_arm`.
    A stub is rated by its shear instead, 4·F/(3·A), where that is the greater.
    """
    bending, _ = shaft_stresses(diameter, peak(force) * arm / 1000, 0.0, notch)
    shear = 4 / 3 * peak(force) / (math.pi * diameter**2 / 4)
    return _rating(part, strength(material), diameter, max(bending, math.sqrt(3) * shear), 0.0, ground=True)


def fork_arm(cheek: float, gap: float, eye: float) -> float:
    """M/F at the middle of a pin that lies in two cheeks, with a `gap` on each side of the `eye`."""
    return (cheek / 2 + gap + eye / 4) / 2


def section(
    part: str,
    material: str,
    stress: ArrayLike,
    depth: float,
    concentration: float = 1.0,
    *,
    ground: bool = False,
) -> Rating:
    """A machined link or arm of this `depth`, from the nominal stress with its sign. An eye has Kt ≈ 3."""
    amplitude, mean = _swing(stress)
    return _rating(part, strength(material), depth, concentration * amplitude, concentration * mean, ground)


def buckling(part: str, material: str, thrust: float, length: float, width: float, depth: float) -> Rating:
    """A rod of rectangular section, pinned at both ends: by Euler if it is slender, else by Johnson.

    σE = π²·E/λ², with λ = l·√12/t for the thinner side t. Above Re/2 it becomes Re − Re²/(4·σE).
    """
    known = strength(material)
    slenderness = length * math.sqrt(12) / min(width, depth)
    critical = math.pi**2 * known.modulus / slenderness**2
    if critical > known.yield_strength / 2:
        critical = known.yield_strength - known.yield_strength**2 / (4 * critical)
    limit = critical * width * depth / BUCKLING_SAFETY
    return Rating(part, "buckling", max(thrust, 0.0), limit, "N", "Euler and Johnson")


def _swing(load: ArrayLike) -> tuple[float, float]:
    """Its amplitude, and the size of its mean."""
    low, high = float(np.min(load)), float(np.max(load))
    return (high - low) / 2, abs(high + low) / 2


def _rating(part: str, known: Strength, size: float, amplitude: float, mean: float, ground: bool) -> Rating:
    endurance = endurance_limit(known, size, ground)
    stress = reversed_stress(amplitude, mean, endurance, known)
    return Rating(part, "fatigue", stress, endurance / SAFETY, "MPa", _BASIS)
