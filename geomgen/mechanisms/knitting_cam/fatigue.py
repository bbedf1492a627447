"""From a load spectrum to the life of the hook, on an S-N line with no knee. N, mm, MPa and hours."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist
from typing import Self

import numpy as np

from geomgen.kinematics.motion import Floats
from geomgen.mechanisms.knitting_cam.duty import Duty, SpectrumStep, sock_time, spectrum
from geomgen.mechanisms.knitting_cam.impact import PerNeedle
from geomgen.mechanisms.knitting_cam.inputs import PLACEHOLDERS, KnittingCamInputs

PLACEHOLDER_MARK = "(placeholder fatigue data)"

_NEEDLES = 1000  # sample needles stand for the spread of drag; the freest is 3.3 deviations below the mean


@dataclass(frozen=True)
class Hook:
    shank_section: float
    stress_factor: float
    fatigue_strength: float
    fatigue_cycles: float
    fatigue_slope: float
    placeholders: tuple[str, ...]  # the inputs that were left out

    @classmethod
    def of(cls, inputs: KnittingCamInputs) -> Self:
        given = {name: value for name in PLACEHOLDERS if (value := getattr(inputs, name)) is not None}
        missing = tuple(name for name in PLACEHOLDERS if name not in given)
        return cls(inputs.needle_thickness * inputs.shank_width, **PLACEHOLDERS | given, placeholders=missing)

    def marked(self, title: str) -> str:
        """A title for anything that shows a life."""
        return f"{title} {PLACEHOLDER_MARK}" if self.placeholders else title

    def stress(self, force: PerNeedle) -> PerNeedle:
        """In the hook: σ = f·F/A."""
        return self.stress_factor * force / self.shank_section

    def fatigue_limit(self, cycles: float) -> float:
        """On the S-N line: σ = σ₀·(N₀/N)^(1/p)."""
        return self.fatigue_strength * (self.fatigue_cycles / cycles) ** (1 / self.fatigue_slope)

    def damage(self, load: SpectrumStep) -> PerNeedle:
        """The share of the hook's life that this load uses in one sock: (σ/σ₀)ᵖ·n/N₀."""
        severity = (self.stress(load.force) / self.fatigue_strength) ** self.fatigue_slope
        return severity * load.blows / self.fatigue_cycles

    def socks(self, loads: Sequence[SpectrumStep]) -> PerNeedle:
        """Until the damages add up to 1, by Miner's rule."""
        return 1 / sum(map(self.damage, loads))

    def equivalent_stress(self, loads: Sequence[SpectrumStep]) -> float:
        """The one stress that does the same damage in the same number of blows."""
        weighted = sum(self.stress(load.force) ** self.fatigue_slope * load.blows for load in loads)
        return (weighted / sum(load.blows for load in loads)) ** (1 / self.fatigue_slope)


def life(
    inputs: KnittingCamInputs, duty: Duty, needle_type: str | None = None, drag: PerNeedle = None
) -> PerNeedle:
    """Running hours until the equivalent stress reaches the fatigue limit, by default at the mean drag."""
    loads = spectrum(inputs, duty, needle_type or inputs.needle_type, drag)
    return Hook.of(inputs).socks(loads) * sock_time(inputs, duty) / 60


@cache
def _deviations() -> Floats:
    """The middles of equally likely slices of the standard normal distribution."""
    normal = NormalDist()
    return np.array([normal.inv_cdf((index + 0.5) / _NEEDLES) for index in range(_NEEDLES)])


def reliable_life(inputs: KnittingCamInputs, duty: Duty, needle_type: str | None = None) -> float:
    """The hours that the share `reliability` of needles reach, when their drags are normally distributed.

    A stiff needle is struck harder, but a free one rebounds and reaches the limiting cam. Either may fail
    first, so the lives are ranked, and not the drags.
    """
    drags = inputs.drag_force * (1 + inputs.drag_spread * _deviations())
    lives = np.sort(life(inputs, duty, needle_type, drags))
    return float(np.interp((1 - inputs.reliability) * _NEEDLES - 0.5, np.arange(_NEEDLES), lives))


def design_life(inputs: KnittingCamInputs, duty: Duty) -> float:
    """The life that must reach `required_life`."""
    return reliable_life(inputs, duty) if inputs.life_basis == "reliability" else float(life(inputs, duty))


def socks_required(inputs: KnittingCamInputs, duty: Duty) -> float:
    return 60 * inputs.required_life / sock_time(inputs, duty)
