"""The mass of a link, built up from plain shapes. Grams and millimetres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from geomgen.kinematics.motion import Floats
from geomgen.standards.materials import MATERIALS

Span = tuple[float, float]

_IDENTITY = np.eye(3)
_AROUND = np.exp(2j * np.pi * np.arange(180) / 180)


@dataclass(frozen=True, eq=False)
class Mass:
    """Masses add, and a hole is taken away."""

    grams: float
    centre: Floats = field(default_factory=lambda: np.zeros(3))
    inertia: Floats = field(default_factory=lambda: np.zeros((3, 3)))  # about the centre, g·mm²

    def about(self, point: Floats) -> Floats:
        """The inertia tensor about another point, by the parallel-axis theorem."""
        arm = self.centre - point
        return self.inertia + self.grams * (arm @ arm * _IDENTITY - arm[:, None] * arm)

    def __add__(self, other: "Mass") -> "Mass":
        grams = self.grams + other.grams
        centre = (self.grams * self.centre + other.grams * other.centre) / grams if grams else self.centre
        return Mass(grams, centre, self.about(centre) + other.about(centre))

    def __sub__(self, other: "Mass") -> "Mass":
        return self + Mass(-other.grams, other.centre, -other.inertia)

    def moved(self, pose: Floats) -> "Mass":
        """The same body after a rigid transform (4, 4)."""
        turn = pose[:3, :3]
        return Mass(self.grams, turn @ self.centre + pose[:3, 3], turn @ self.inertia @ turn.T)


def lump(grams: float, at: complex = 0j, z: float = 0.0) -> Mass:
    return Mass(grams, np.array([at.real, at.imag, z]))


def disc(material: str, diameter: float, z: Span, at: complex = 0j) -> Mass:
    """A cylinder along Z, with its axis through the point x + iy."""
    height = abs(z[1] - z[0])
    grams = MATERIALS[material].mass(math.pi / 4 * diameter**2 * height)
    across = diameter**2 / 16 + height**2 / 12
    inertia = grams * np.diag([across, across, diameter**2 / 8])
    return Mass(grams, np.array([at.real, at.imag, sum(z) / 2]), inertia)


def slab(material: str, corners: Sequence[complex], z: Span) -> Mass:
    """A plate with a polygon for its outline, summed over the triangles from the origin to each edge."""
    start = np.array(corners, dtype=complex).view(float).reshape(-1, 2)
    end = np.roll(start, -1, axis=0)
    height = abs(z[1] - z[0])
    areas = (start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]) / 2
    shares = areas / areas.sum()
    centre = shares @ (start + end) / 3
    spread = np.diag([0.0, 0.0, height**2 / 12])  # the mean of r·rᵀ about the centre
    spread[:2, :2] = sum(shares * each.T @ each for each in (start, end, start + end)) / 12
    spread[:2, :2] -= np.outer(centre, centre)
    grams = MATERIALS[material].mass(abs(float(areas.sum())) * height)
    return Mass(grams, np.append(centre, sum(z) / 2), grams * (np.trace(spread) * np.eye(3) - spread))


def belt(material: str, circles: Sequence[tuple[float, complex]], z: Span) -> Mass:
    """A plate whose outline is a belt round some circles, each as (diameter, centre)."""
    radii, centres = np.array([each[0] / 2 for each in circles]), np.array([each[1] for each in circles])
    outermost = ((centres * _AROUND.conj()[:, None]).real + radii).argmax(axis=1)
    return slab(material, list(centres[outermost] + radii[outermost] * _AROUND), z)


def bar(material: str, start: complex, end: complex, width: float, z: Span) -> Mass:
    """A straight shank between two points."""
    side = 0.5j * width * (end - start) / abs(end - start)
    return slab(material, [start - side, end - side, end + side, start + side], z)
