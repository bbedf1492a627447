"""A compression spring that works between two forces at every turn: fatigue and surge. In N and MPa.

Fatigue is by Zimmerli's endurance of unpeened wire up to 10 mm, on Goodman's line (Shigley's Mechanical
Engineering Design, chapter 10).
"""

from geomgen.ratings.rating import Rating
from geomgen.standards.springs import Spring

SAFETY = 1.2
"""On the stress. Assumed."""

SURGE_HARMONIC = 13
"""The spring's own frequency must be this many times that of its motion. Assumed."""

_AMPLITUDE, _MEAN = 241.0, 379.0  # Zimmerli's point
_SHEAR_SHARE = 0.67  # of the tensile strength


def shear_endurance(shear_strength: float) -> float:
    """Sse = Ssa/(1 − Ssm/Ssu): where Goodman's line through Zimmerli's point has no mean stress.

    >>> round(shear_endurance(1129))  # Shigley, 8th edition, problem 10-24: 52.7 of 163.7 kpsi
    363
    """
    return _AMPLITUDE / (1 - _MEAN / shear_strength)


def fatigue_stress(spring: Spring, least: float, greatest: float) -> tuple[float, float]:
    """τa + τm·Sse/Ssu with Wahl's stresses, and its limit. The spring's sizes may be arrays."""
    shear_strength = _SHEAR_SHARE * spring.tensile_strength
    endurance = shear_endurance(shear_strength)
    amplitude, mean = spring.stress(abs(greatest - least) / 2), spring.stress((greatest + least) / 2)
    return amplitude + mean * endurance / shear_strength, endurance / SAFETY


def spring_fatigue(part: str, spring: Spring, least: float, greatest: float) -> Rating:
    stress, limit = fatigue_stress(spring, least, greatest)
    return Rating(part, "spring fatigue", stress, limit, "MPa", "Zimmerli, Goodman line")


def spring_surge(part: str, spring: Spring, rpm: float) -> Rating:
    """For a spring that is worked once in a turn."""
    limit = spring.surge_frequency / SURGE_HARMONIC
    return Rating(part, "spring surge", rpm / 60, limit, "Hz", f"harmonic {SURGE_HARMONIC}, assumed")
