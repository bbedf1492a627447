"""A blow on a stop, and the buffer that takes it. In mm, N and J.

A bare steel stop is rated by `contact.point_contact`, with the force of the blow.
"""

import math

from geomgen.ratings.rating import Rating
from geomgen.standards.pads import Pad

PAD_STRAIN = 0.10
"""PSI Urethanes allow 5 to 15 %, and less when it is quickly repeated."""

PAD_WARMING = 50.0
"""K above the machine, which keeps polyurethane near 70 °C. Assumed."""

_CONDUCTIVITY = 0.2e-3  # of polyurethane, W/(mm·K). Assumed


def blow_force(energy: float, stiffness: float, push: float = 0.0) -> float:
    """F = P + √(P² + 2·k·E): the peak on a linear stop of k N/mm, while a steady force P pushes on.

    `energy` is ½·m·v², with the reduced mass if both bodies are free. Damping is left out, which errs on the
    safe side down to a restitution of 0.3.

    >>> blow_force(0, 2000, push=50)  # a load that comes all at once counts twice
    100.0
    """
    return push + math.sqrt(push**2 + 2000 * stiffness * energy)


def buffer(
    part: str, pad: Pad, energy: float, rpm: float, push: float = 0.0, *, held: bool = False
) -> list[Rating]:
    """A pad that is struck once in a turn: its strain, and its warming ΔT = Q·t/(2·λ·A).

    It keeps 1 − e² of each blow as heat, and is cooled through its bonded face alone. If metal is `held`
    against its other face for part of each turn, ΔT is taken as half: two cool faces would make it a quarter.
    """
    strain = blow_force(energy, pad.stiffness, push) / pad.stiffness / pad.thickness
    heat = (1 - pad.restitution**2) * energy * rpm / 60
    warming = heat * pad.thickness / (2 * _CONDUCTIVITY * pad.area) / (2 if held else 1)
    return [
        Rating(part, "buffer strain", 100 * strain, 100 * PAD_STRAIN, "%", "PSI Urethanes; modulus assumed"),
        Rating(part, "buffer warming", warming, PAD_WARMING, "K", "conduction; limit assumed"),
    ]
