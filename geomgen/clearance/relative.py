"""One part's motion as another part sees it, with bounds that hold between the rows of the tables."""

from functools import cached_property

import numpy as np

from geomgen.kinematics.motion import Chain, Floats, Step, matrices_of, table

_LARGEST_TURN = 4.0  # degrees in one segment of the grid
_PARALLEL = 1e-10
_CLOSE = 0.0002  # mm
_MOST_CUTS = 16
_MOST_PLACES = 200_000


def parallel(a: Floats, b: Floats) -> bool:
    return bool(np.abs(a - b).max() < _PARALLEL or np.abs(a + b).max() < _PARALLEL)


class Relative:
    """The chain `moving`, then `seen_from` undone. Every step is linear between two knots of `angles`.

    A place in the cycle is a fractional index into `angles`.
    """

    def __init__(self, moving: Chain, seen_from: Chain, cycle: tuple[float, float]) -> None:
        tables = {id(table(step).angle): table(step).angle for step in moving + seen_from}
        angles = np.unique(np.concatenate([cycle, *tables.values()]))
        steps: list[tuple[Step, Floats]] = []
        for sign, chain in ((1, moving), (-1, seen_from[::-1])):
            for step in chain:
                value = sign * step.law(angles)
                if steps and _same_line(steps[-1][0], step):
                    before, earlier = steps.pop()
                    step, value = before, earlier + value * np.sign(np.dot(before.axis, step.axis))
                if np.abs(value).max() > 1e-12:
                    steps.append((step, value))
        self.still = all(np.ptp(value) == 0 for _, value in steps)
        if self.still:
            places = np.zeros(2)
        else:
            turned = sum(
                (np.abs(np.diff(v)) for s, v in steps if s.kind == "turn"), np.zeros(len(angles) - 1)
            )
            marks = np.concatenate([[0], np.cumsum(np.maximum(np.ceil(turned / _LARGEST_TURN), 1))])
            places = np.interp(np.arange(marks[-1] + 1), marks, np.arange(len(angles)))
        index = np.arange(len(angles))
        self.angles = np.interp(places, index, angles)
        self.steps = [(step, np.interp(places, index, value)) for step, value in steps]
        self.segments = len(places) - 1
        self.turn_axes = [np.array(step.axis) for step, _ in steps if step.kind == "turn"]
        self._knots = np.arange(len(places), dtype=float)

    def angle(self, place: float) -> float:
        return float(np.interp(place, self._knots, self.angles))

    def place(self, angles: Floats) -> Floats:
        return np.zeros(len(angles)) if self.still else np.interp(angles, self.angles, self._knots)

    def path(self, points: Floats, places: Floats) -> Floats:
        """Points (m, 3) at each place, as (n, m, 3)."""
        for step, value in self.steps:
            points = step.move(points, np.interp(places, self._knots, value))
        return np.broadcast_to(points, (len(places), *points.shape[-2:]))

    def poses(self, places: Floats) -> Floats:
        """The transforms (n, 4, 4) at some places."""
        return matrices_of(self.path(np.eye(4, 3), places))

    @cached_property
    def knot_poses(self) -> Floats:
        return self.poses(self._knots)

    def keeps(self, direction: Floats) -> bool:
        """Whether every turn is about this direction, so that only slides change heights along it."""
        return all(parallel(axis, direction) for axis in self.turn_axes)

    @cached_property
    def main_axis(self) -> Floats:
        """The first turn's axis; or the line of a lone slide; or the normal of two slides' plane."""
        if self.turn_axes:
            return self.turn_axes[0]
        axes = [np.array(step.axis) for step, _ in self.steps] or [np.array([0.0, 0.0, 1.0])]
        normal = np.cross(axes[0], axes[-1])
        return normal / np.linalg.norm(normal) if np.linalg.norm(normal) > 1e-6 else axes[0]

    def bend(self, points: Floats) -> Floats:
        """Per segment, how far any point in the hull of `points` can leave the chord of its path.

        That is at most an eighth of its greatest acceleration, with the segment as the unit of time. A turn
        at rate ω, of a point at radius r with speed v, adds ω·r to the speed and ω²·r + 2·ω·v to the
        acceleration. The radius grows by at most v within the segment.
        """
        speed, acceleration = np.zeros(self.segments), np.zeros(self.segments)
        if not self.turn_axes:
            return acceleration
        centre = points.mean(axis=0, keepdims=True)
        offsets = points - centre
        if self.keeps(axis := self.turn_axes[0]):
            offsets = offsets - np.outer(offsets @ axis, axis)
        reach = np.linalg.norm(offsets, axis=1).max()
        for step, value in self.steps:
            rate = np.abs(np.diff(value))
            if step.kind == "turn":
                arm = (centre - step.origin).reshape(-1, 3)
                distance = np.sqrt(np.maximum(np.einsum("ni,ni->n", arm, arm) - (arm @ step.axis) ** 2, 0))
                rate = np.radians(rate)
                radius = distance + reach + speed
                acceleration = acceleration + rate * (rate * radius + 2 * speed)
                rate = rate * radius
            speed = speed + rate
            centre = step.move(centre, value[:-1])
        return acceleration / 8

    def knot_path(self, points: Floats) -> Floats:
        """Points (m, 3) at every knot, as (knots, m, 3)."""
        rows = self.knot_poses[:, :3].reshape(-1, 4)
        moved = rows @ np.column_stack([points, np.ones(len(points))]).T
        return moved.reshape(-1, 3, len(points)).transpose(0, 2, 1)

    def close_path(self, points: Floats) -> tuple[Floats, float]:
        """Points (m, 3) at many places, as (n, m, 3), and how far they may leave the chords between those."""
        bend = float(self.bend(points).max())
        cuts = min(int(np.ceil(np.sqrt(bend / _CLOSE))), _MOST_CUTS, _MOST_PLACES // self.segments)
        if cuts <= 1:
            return self.knot_path(points), bend
        return self.path(points, np.linspace(0, self.segments, cuts * self.segments + 1)), bend / cuts**2

    def sweep(self, points: Floats) -> Floats:
        """The low and high corners (2, 3) of a box that holds the hull of `points` through the cycle."""
        path = self.knot_path(points)
        margin = self.bend(points).max() * np.ones(3)
        if self.keeps(self.main_axis):  # planar motion does not bend along its axis
            margin *= np.sqrt(np.maximum(1 - self.main_axis**2, 0))
        return np.array([path.min(axis=(0, 1)) - margin, path.max(axis=(0, 1)) + margin])


def _same_line(a: Step, b: Step) -> bool:
    return a.kind == b.kind and a.origin == b.origin and parallel(np.array(a.axis), np.array(b.axis))
