"""Rigid motion as a chain of turns and slides, each driven by the shaft angle.

Origins and axes are in the assembly's frame, as it stands before anything has moved. Steps apply in
order, so a part's own step comes first and its carrier's steps follow: `(slide(...), *rocker_motion)`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geomgen.errors import GeomgenError

Floats = NDArray[np.float64]
Vector = tuple[float, float, float]
Law = Callable[[Floats], Floats]
"""Shaft angles in degrees, in any order, to degrees turned or millimetres slid. It must not jump."""

PATH_ERROR = 0.001
"""How far (mm) a part following its tables may stray from one following its laws."""

_PROBES = np.array([0.25, 0.5, 0.75])
_MOST_HALVINGS = 20
_MOST_KNOTS = 100_000


@dataclass(frozen=True, eq=False)
class Tabulated:
    """A law that is linear between its rows and holds its end values beyond them."""

    angle: Floats
    value: Floats

    def __call__(self, angle: Floats) -> Floats:
        return np.interp(angle, self.angle, self.value)


@dataclass(frozen=True, eq=False)
class Step:
    """One turn (right-handed about `axis` through `origin`) or one slide (along the unit `axis`)."""

    kind: Literal["turn", "slide"]
    origin: Vector
    axis: Vector
    law: Law

    def move(self, points: Floats, value: Floats) -> Floats:
        """Points (n, m, 3) or (m, 3), moved by each of the values (n,), as (n, m, 3)."""
        axis = np.array(self.axis)
        amount = value[:, None, None]
        if self.kind == "slide":
            return points + amount * axis
        x, y, z = self.axis
        cross = np.array([[0, z, -y], [-z, 0, x], [y, -x, 0]])
        flat = (points - self.origin).reshape(-1, 3) @ cross
        tangent, inward = flat.reshape(points.shape), (flat @ cross).reshape(points.shape)
        radians = np.radians(amount)
        return points + np.sin(radians) * tangent + (1 - np.cos(radians)) * inward


Chain = tuple[Step, ...]


def table(step: Step) -> Tabulated:
    if not isinstance(step.law, Tabulated):
        raise TypeError("this step has not been tabulated")
    return step.law


def as_vector(values: ArrayLike) -> Vector:
    x, y, z = np.asarray(values, dtype=float).tolist()
    return x + 0.0, y + 0.0, z + 0.0


def cross(first: Floats, second: Floats) -> Floats:
    """np.cross of vectors (..., 3), which is slow on arrays as short as a cycle's."""
    a, b, c = first[..., 0], first[..., 1], first[..., 2]
    x, y, z = second[..., 0], second[..., 1], second[..., 2]
    along_x = b * z - c * y
    product = np.empty((*along_x.shape, 3))
    product[..., 0], product[..., 1], product[..., 2] = along_x, c * x - a * z, a * y - b * x
    return product


def _unit(axis: ArrayLike) -> Vector:
    return as_vector(np.asarray(axis, dtype=float) / np.linalg.norm(as_vector(axis)))


def turn(origin: ArrayLike, axis: ArrayLike, law: Law) -> Step:
    return Step("turn", as_vector(origin), _unit(axis), law)


def slide(axis: ArrayLike, law: Law) -> Step:
    return Step("slide", (0.0, 0.0, 0.0), _unit(axis), law)


def moved(chain: Iterable[Step], points: ArrayLike, angles: ArrayLike) -> Floats:
    """Where points (m, 3) are at each shaft angle (n,), as (n, m, 3)."""
    shaft = np.atleast_1d(np.asarray(angles, dtype=float))
    result = np.asarray(points, dtype=float)
    for step in chain:
        result = step.move(result, step.law(shaft))
    return np.broadcast_to(result, (len(shaft), *result.shape[-2:]))


def poses(chain: Iterable[Step], angles: ArrayLike) -> Floats:
    """The chain's transform at each shaft angle, as matrices (n, 4, 4)."""
    return matrices_of(moved(chain, np.eye(4, 3), angles))


def matrices_of(frame: Floats) -> Floats:
    """The transforms (n, 4, 4) that take the three unit points and the origin to `frame` (n, 4, 3)."""
    matrices = np.zeros((len(frame), 4, 4))
    matrices[:, :3, :3] = (frame[:, :3] - frame[:, 3:]).transpose(0, 2, 1)
    matrices[:, :3, 3] = frame[:, 3]
    matrices[:, 3, 3] = 1
    return matrices


def tabulate(
    chains: Sequence[Chain],
    corners: Sequence[Floats],
    travel: tuple[float, float] = (0.0, 360.0),
    knots: ArrayLike = (),
) -> list[Chain]:
    """The chains as tables over the travel, measured from shaft angle 0, on one grid at most 1° apart.

    It holds `knots`, such as the rows of a table that drives a joint.
    The grid is halved wherever a chain's `corners` (m, 3) stray more than half of PATH_ERROR.
    """
    steps = {step for chain in chains for step in chain}
    whole = np.arange(np.ceil(travel[0]), travel[1])
    grid = np.unique(np.concatenate([travel, whole, np.clip(np.ravel(knots), *travel)]))
    start = grid[:-1]
    width = np.diff(grid)
    zero = {step: step.law(np.zeros(1))[0] for step in steps}
    for _ in range(_MOST_HALVINGS):
        probes = (start[:, None] + width[:, None] * _PROBES).ravel()
        angles = np.unique(np.concatenate([grid, probes]))
        exact = {step: _with_table(step, angles, step.law(angles) - zero[step]) for step in steps}
        tables = {step: _with_table(step, grid, exact[step].law(grid)) for step in steps}
        stray = np.zeros(len(probes))
        for chain, points in zip(chains, corners, strict=True):
            true, linear = (moved([form[s] for s in chain], points, probes) for form in (exact, tables))
            stray = np.maximum(stray, np.linalg.norm(true - linear, axis=2).max(axis=1))
        coarse = ~(stray.reshape(len(start), -1).max(axis=1) <= PATH_ERROR / 2)
        if not coarse.any():
            return [tuple(tables[step] for step in chain) for chain in chains]
        start = start[coarse]
        width = width[coarse] / 2
        grid = np.union1d(grid, start + width)
        start = np.concatenate([start, start + width])
        width = np.tile(width, 2)
        if len(grid) > _MOST_KNOTS:
            break
    raise GeomgenError(f"The motion jumps or is undefined near shaft angle {start.min():.3f}°.")


def _with_table(step: Step, angles: Floats, values: Floats) -> Step:
    return replace(step, law=Tabulated(angles, values))
