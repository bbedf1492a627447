"""A blow on the rocker, and the bouncing that follows it. In radians, seconds and N·mm.

The rocker (1) and the driven inertia (2) are two masses, joined by the output shaft. The spring pushes the
rocker against a contact, which is a spring and a damper that cannot pull:

    J1·ẍ1 = push − k_spring·x1 − contact − twist        contact = push(0) + k_contact·x1 + c_contact·ẋ1, or 0
    J2·ẍ2 = twist                                       twist = k_shaft·(x1 − x2) + c_shaft·(ẋ1 − ẋ2)

x counts into the contact from where the rocker rests on it. Both masses start there, at the speed of the
blow. The equations are linear on the contact and off it, so each step is exact but for the instant of a
change from one to the other.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from geomgen.kinematics.jet import Array
from geomgen.kinematics.roots import root

METAL_DAMPING = 0.02
"""The share of critical damping in metal parts and their joints. Assumed."""

_STEPS_PER_WAVE = 48  # of the quicker of the two vibrations
_MOST_STEPS_PER_PERIOD = 600  # of the slower
_MOST_STEPS = 20_000
_DOUBLINGS = 6  # 2⁶ steps are taken at a time
_SUBSTEPS = 1024
_FIRST_STRIKE = 0.75  # periods, in which both peaks are past


@dataclass(frozen=True)
class Bouncing:
    """Each at the same even steps of time."""

    time: Array
    rocker: Array  # x1
    driven: Array  # x2
    contact: Array
    twist: Array


@dataclass(frozen=True)
class TwoMasses:
    """Inertias are in N·mm·s², and stiffnesses in N·mm for each radian."""

    rocker: float
    driven: float
    shaft: float
    contact: float
    spring: float
    contact_damping: float = METAL_DAMPING  # as a share of the critical
    shaft_damping: float = METAL_DAMPING

    @property
    def period(self) -> float:
        """Of the slower vibration on the contact, by Dunkerley's sum."""
        return math.tau * math.sqrt((self.rocker + self.driven) / self.contact + self.driven / self.shaft)

    @property
    def contact_damper(self) -> float:
        """c = 2·ζ·k/ω: a material loses the same share of its strain energy at any frequency."""
        return self.contact_damping * self.contact * self.period / math.pi

    @property
    def shaft_damper(self) -> float:
        return self.shaft_damping * self.shaft * self.period / math.pi

    def strike(self, speed: float, push: float) -> tuple[float, float]:
        """The greatest torques on the contact and in the shaft."""
        first = self.bounce(speed, [0, _FIRST_STRIKE * self.period], [push, push])
        return float(first.contact.max()), float(np.abs(first.twist).max())

    def bounce(self, speed: float, times: ArrayLike, pushes: ArrayLike) -> Bouncing:
        """The motion while the push follows a table, from time 0 to the table's end."""
        times, pushes = np.asarray(times, dtype=float), np.asarray(pushes, dtype=float)
        quick = math.tau / math.sqrt((self.contact + self.shaft) / self.rocker + self.shaft / self.driven)
        step = max(quick / _STEPS_PER_WAVE, self.period / _MOST_STEPS_PER_PERIOD)
        count = min(math.ceil(times[-1] / step), _MOST_STEPS)
        time = np.linspace(0, times[-1], count + 1)
        push = np.interp(time, times, pushes)
        ahead = {touching: _powers(self._rates(touching), time[1]) for touching in (True, False)}

        states = np.zeros((count + 1, 4))
        now = 0
        touching = True
        states[0, 2:] = speed
        while now < count:
            steps = min(2**_DOUBLINGS, count - now)
            slope = (push[now + steps] - push[now]) / time[steps]
            start = [*states[now], push[now] - touching * push[0], slope]
            block = (ahead[touching][:steps] @ start)[:, :4]
            changes = np.flatnonzero((self._on_contact(block, push[0]) > 0) != touching)
            if len(changes):
                steps = changes[0] + 1
                touching = not touching
            states[now + 1 : now + steps + 1] = block[:steps]
            now += steps
        x1, x2, v1, v2 = states.T
        twist = self.shaft * (x1 - x2) + self.shaft_damper * (v1 - v2)
        return Bouncing(time, x1, x2, self._on_contact(states, push[0]), twist)

    def _on_contact(self, states: Array, resting: float) -> Array:
        elastic = resting + self.contact * states[:, 0]
        return np.where(elastic > 0, np.maximum(elastic + self.contact_damper * states[:, 2], 0), 0)

    def _rates(self, touching: bool) -> Array:
        """The matrix that gives the rate of (x1, x2, ẋ1, ẋ2, the unbalanced push, its slope)."""
        twist = np.array([self.shaft, -self.shaft, self.shaft_damper, -self.shaft_damper, 0, 0])
        contact = touching * np.array([self.contact, 0, self.contact_damper, 0, 0, 0])
        push = np.array([-self.spring, 0, 0, 0, 1, 0])
        rates = np.zeros((6, 6))
        rates[0, 2] = rates[1, 3] = rates[4, 5] = 1
        rates[2] = (push - contact - twist) / self.rocker
        rates[3] = twist / self.driven
        return rates


@cache
def damping_for(restitution: float) -> float:
    """The ζ at which a rigid mass leaves the contact with this share of its speed."""

    def excess(damping: float) -> float:
        return math.exp(-2 * damping * math.acos(damping) / math.sqrt(1 - damping**2)) - restitution

    return root(excess, 0, 0.999)


def _powers(rates: Array, step: float) -> Array:
    """The matrices that carry a state on by 1, 2, 3… steps."""
    half = rates * step / _SUBSTEPS / 2
    one = np.eye(len(rates))
    powers = np.linalg.matrix_power(np.linalg.solve(one - half, one + half), _SUBSTEPS)[None]
    for _ in range(_DOUBLINGS):
        powers = np.concatenate([powers, powers @ powers[-1]])
    return powers
