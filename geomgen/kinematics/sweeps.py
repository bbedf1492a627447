"""Convex outlines that move in a plane, and the gaps between them. Points are x + iy, in mm."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

_COARSE = 10  # one angle in so many


@dataclass(frozen=True, eq=False)
class Sweep:
    """A belt round some circles through the cycle: their centres (angles, circles) as x + iy, and radii."""

    centres: np.ndarray
    radii: np.ndarray

    @cached_property
    def step(self) -> float:
        """The farthest that it moves from one angle to the next."""
        return float(np.abs(np.diff(self.centres, axis=0)).max(initial=0))

    @cached_property
    def normals(self) -> np.ndarray:
        """Of the common tangents of its circles, among which are its straight edges."""
        first, second = np.nonzero(~np.eye(len(self.radii), dtype=bool))
        chords = self.centres[:, second] - self.centres[:, first]
        cosines = np.clip((self.radii[first] - self.radii[second]) / np.abs(chords), -1, 1)
        return chords / np.abs(chords) * np.exp(1j * np.arccos(cosines))

    @cached_property
    def coarse(self) -> "Sweep":
        return Sweep(self.centres[::_COARSE], self.radii)

    def reach(self, directions: np.ndarray) -> np.ndarray:
        """How far it extends along unit directions (angles, m)."""
        centres = self.centres.T[:, :, None]
        along = centres.real * directions.real + centres.imag * directions.imag
        return (along + self.radii[:, None, None]).max(axis=0)

    def gap(self, other: "Sweep") -> float:
        """The least gap over all angles. At one angle it is the greatest separation along any direction."""
        between = other.centres[:, None, :] - self.centres[:, :, None]
        count = len(between)
        own, theirs = (np.broadcast_to(one.normals, (count, one.normals.shape[1])) for one in (self, other))
        directions = np.hstack([np.exp(1j * np.angle(between.reshape(count, -1))), own, -theirs])
        return float((-other.reach(-directions) - self.reach(directions)).max(axis=1).min())

    def meets(self, other: "Sweep", within: float) -> bool:
        """Whether they may come `within` mm of each other, at their angles or between them.

        Every tenth angle is tried first, which settles all but the close cases.
        """
        needed = within + (self.step + other.step) / 2
        sure = needed + _COARSE * (self.step + other.step) / 2
        first, second = self.coarse, other.coarse
        centres = np.abs(second.centres[:, None, :] - first.centres[:, :, None])
        if (centres - self.radii[:, None] - other.radii).min() < needed:
            return True
        rough = first.gap(second)
        return rough < needed or (rough <= sure and self.gap(other) < needed)
