"""The blow of a butt on a cam: a mass, a spring, viscous damping and a constant drag. SI units."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs

MM = 1e-3  # metres
GRAM = 1e-3  # kilograms

PerNeedle = Any
"""One figure, or an array with a figure for each of several needles that differ in their drag."""

REGRESSION_RANGE = {
    "surface_speed": (0.55, 1.7),
    "raising_angle": (25.0, 55.0),
    "stitch_angle": (25.0, 55.0),
    "needle_mass": (0.45, 0.75),
    "drag_force": (3.8, 9.0),
    "bending_factor": (-0.3, -0.1),
    "stiffness": (1e4, 6e4),
}
"""Where Berezin's regression was fitted, in each input's own unit."""


def lift_speed(surface_speed: float, angle: float) -> float:
    """How fast a flank at `angle` degrees drives a needle along its slot: v = V·tan α.

    >>> round(lift_speed(1.2, 45), 6)
    1.2
    """
    return surface_speed * math.tan(math.radians(angle))


@dataclass(frozen=True)
class Impact:
    """One needle's dynamics. `v` is always the flank's lift speed."""

    mass: float
    drag: PerNeedle
    bending: float  # K = 1 + Kc
    stiffness: float
    limiter_stiffness: float
    damping: float
    decrement: float

    @classmethod
    def of(cls, inputs: KnittingCamInputs, drag: PerNeedle = None) -> Self:
        """At the mean drag, unless another is given."""
        return cls(
            mass=inputs.needle_mass * GRAM,
            drag=inputs.drag_force if drag is None else drag,
            bending=1 + inputs.bending_factor,
            stiffness=inputs.stiffness,
            limiter_stiffness=inputs.limiter_stiffness,
            damping=inputs.damping,
            decrement=inputs.decrement,
        )

    @property
    def q(self) -> float:
        """The method's factor for damping: q = 1 − (δ/2π)²."""
        return 1 - (self.decrement / (2 * math.pi)) ** 2

    @property
    def frequency(self) -> float:
        """Of the needle on the flank, in rad/s: ω = √(K·C·q/m)."""
        return math.sqrt(self.bending * self.stiffness * self.q / self.mass)

    def steady_force(self, v: float) -> PerNeedle:
        """The force that is left when the vibration has died away."""
        return (self.drag + 2 * self.damping * v * self.mass) / self.bending

    def swing(self, v: float) -> float:
        """The amplitude of the force's vibration, its decay left out."""
        return v * math.sqrt(self.mass * self.stiffness / (self.q * self.bending))

    def force(self, v: float) -> PerNeedle:
        """The peak force along the needle."""
        return self.swing(v) + self.steady_force(v)

    def rebounds(self, v: float) -> PerNeedle:
        """Whether the force swings down to zero, so that the butt leaves the flank."""
        return self.swing(v) >= self.steady_force(v)

    def rebound_onset(self, angle: float) -> float | None:
        """The surface speed at which rebound starts. None where damping prevents it at any speed."""
        excess = math.sqrt(self.mass * self.stiffness * self.bending / self.q) - 2 * self.damping * self.mass
        return self.drag / (lift_speed(1, angle) * excess) if excess > 0 else None

    def flight_speed(self, v: float) -> PerNeedle:
        """The speed at which the needle flies on: that of its rebound, or else the flank's own."""
        sine = np.minimum(self.steady_force(v) / self.swing(v), 1)  # 1 where there is no rebound
        contact_time = (math.pi + np.arcsin(sine)) / self.frequency
        return v * (1 + np.exp(-self.damping * contact_time) * np.sqrt(1 - sine**2))

    def overrun(self, v: float) -> float:
        """How far the needle flies before the drag stops it."""
        return self.mass * self.flight_speed(v) ** 2 / (2 * self.drag)

    def limiter_speed(self, v: float, gap: float) -> PerNeedle:
        """The speed that is left after crossing `gap`; zero if the needle stops short."""
        return np.sqrt(np.maximum(0.0, self.flight_speed(v) ** 2 - 2 * gap * self.drag / self.mass))

    def limiter_force(self, speed: float) -> float:
        """The peak of a direct blow, a quarter of a period in, where e^(−h′t) = e^(−δ/4). It reads low."""
        swing = speed * math.sqrt(self.mass * self.limiter_stiffness / self.q)
        return max(0.0, math.exp(-self.decrement / 4) * swing - self.drag)

    def limiter_force_bound(self, speed: PerNeedle) -> PerNeedle:
        """The same peak if only the spring and the drag take up the needle's energy. It never reads low."""
        return np.hypot(self.drag, speed * math.sqrt(self.mass * self.limiter_stiffness)) - self.drag

    def holding_radius(self, surface_speed: float, angle: float) -> float:
        """The least blend at the end of a flank on which the drag alone slows the needle enough."""
        return self.mass * surface_speed**2 / (self.drag * math.cos(math.radians(angle)) ** 3)

    def regression_force(self, speed: float, angle: float) -> float:
        """Berezin's polynomial for the peak force, from the surface speed and the angle in degrees.

        It holds within REGRESSION_RANGE.
        """
        m = self.mass
        drag = self.drag
        kc = self.bending - 1
        c = self.stiffness
        linear = -5.164 * speed - 0.460 * angle + 4984 * m + 20.829 * kc + 0.149 * drag - 1.142e-4 * c
        squares = 4.395e-3 * angle**2 + 53.288 * kc**2 + 0.055 * drag**2
        products = 0.182 * speed * angle + 6.892e-5 * speed * c + 2.521e-6 * angle * c - 2.19 * kc * drag
        return 12.55 + linear + squares + products
