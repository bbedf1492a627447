"""How deep two parts overlap at one pose.

A point's depth is its distance inside one part plus its distance inside the other, each negative outside.
That is the thickness of the overlap there. A point with a depth above zero proves a collision, without any
boolean. The deepest point is climbed to from many starts, so a deeper one may exist elsewhere.
"""

from dataclasses import dataclass

import numpy as np

from geomgen.clearance.bodies import Product
from geomgen.clearance.limits import CONTACT_DEPTH
from geomgen.clearance.pairing import Pairing
from geomgen.clearance.points import THOROUGH, contains, nearest
from geomgen.kinematics.motion import Floats

_STARTS = 60  # on each part's surface
_CLIMBERS = 3
_STEPS = 9  # tried round each climber in each round
_ROUNDS = 12
_ROUGHLY = 0.002  # mm, within which the starts are measured
_SHARE = 0.005  # of the depth so far, within which trials are measured


@dataclass(frozen=True)
class Overlap:
    depth: float  # proven: the parts overlap at least this deep
    point: Floats  # in the overlap, in the fixed part's frame
    place: float


@dataclass(frozen=True)
class Placed:
    """A part at a pose (3, 4). Points are in the fixed part's frame."""

    product: Product
    pose: Floats

    def own(self, points: Floats) -> Floats:
        return (points - self.pose[:, 3]) @ self.pose[:, :3]

    def placed(self, points: Floats) -> Floats:
        return points @ self.pose[:, :3].T + self.pose[:, 3]

    def depths(self, points: Floats, within: float) -> Floats:
        """About how far points are inside the part; negative outside."""
        return nearest(self.product.tree(), self.own(points), within).depths

    def tested(self, points: Floats, depths: Floats) -> Floats:
        """The `depths` of some points, with the sign put right where one only seems to be inside."""
        is_wrong = depths > 0
        if is_wrong.any():
            is_wrong[is_wrong] = ~self._contains(points[is_wrong])
        return np.where(is_wrong, -depths, depths)

    def feet(self, points: Floats, within: float = 0.0) -> Floats:
        return self.placed(nearest(self.product.tree(), self.own(points), within).feet)

    def proven_depth(self, point: Floats) -> float:
        found = nearest(self.product.tree(), self.own(point[None]), effort=THOROUGH)
        return float(found.at_least[0] if self._contains(point[None])[0] else -found.at_most[0])

    def _contains(self, points: Floats) -> np.ndarray:
        return contains(self.product.tree(), self.product.mesh.outward, self.own(points))


def placed_pair(pairing: Pairing, place: float) -> tuple[Placed, Placed]:
    return Placed(pairing.moving, pairing.pose(place)), Placed(pairing.fixed, np.eye(3, 4))


def shared_box(moving: Placed, fixed: Placed) -> Floats:
    """The corners (2, 3) of a box that holds all that the parts can share."""
    corners = moving.placed(moving.product.corners)
    low, high = fixed.product.mesh.box
    low = np.maximum(low, corners.min(axis=0))
    return np.array([low, np.maximum(np.minimum(high, corners.max(axis=0)), low)])


def deepest(pairing: Pairing, place: float, hints: Floats, rounds: int = _ROUNDS) -> Overlap | None:
    """The deepest overlap found at a place in the cycle. `hints` (n, 3) are points that may be in it."""
    found: list[Overlap] = []
    for careful in (False, True):
        pairing.clock.check()
        moving, fixed = placed_pair(pairing, place)
        top, seeming = _climb(moving, fixed, hints, rounds, careful)
        proven = [_proven(moving, fixed, point, place) for point in (top, *hints)]
        found += proven
        if seeming < 1.2 * proven[0].depth + CONTACT_DEPTH or seeming <= 0:
            break
    best = max(found, key=lambda overlap: overlap.depth)
    return best if best.depth > 0 else None


def _climb(moving: Placed, fixed: Placed, hints: Floats, rounds: int, careful: bool) -> tuple[Floats, float]:
    """The point that seems deepest, and its depth. Steps are random, and grow while they gain.

    Beside a thin wall a point may only seem to be inside. If `careful`, each that would gain is tested.
    """

    def summed(points: Floats, in_moving: Floats, in_fixed: Floats, to_beat: Floats | float) -> Floats:
        total = in_moving + in_fixed
        if careful and (doubted := total > to_beat).any():
            total[doubted] = moving.tested(points[doubted], in_moving[doubted])
            total[doubted] += fixed.tested(points[doubted], in_fixed[doubted])
        return total

    box = shared_box(moving, fixed)
    random = np.random.default_rng(0)
    starts = _starts(moving, fixed, box, random)
    at_starts = summed(starts, moving.depths(starts, _ROUGHLY), fixed.depths(starts, _ROUGHLY), 0.0)
    points = np.concatenate([hints, starts[np.argsort(-at_starts)[:_CLIMBERS]]])
    depths = summed(points, moving.depths(points, 0.0), fixed.depths(points, 0.0), -np.inf)
    reach = np.full(len(points), np.linalg.norm(box[1] - box[0]) / 8)
    reach[: len(hints)] = CONTACT_DEPTH  # a hint may be in an overlap that is no larger
    for _ in range(rounds):
        steps = random.normal(size=(len(points), _STEPS, 3)) * reach[:, None, None]
        within = _SHARE * depths.max()
        to_beat = depths + 0.01 * np.abs(depths)
        stepped = np.clip(points[:, None] + steps, box[0], box[1])
        trials, in_moving, in_fixed = _tried(moving, fixed, stepped, within)
        found = summed(trials, in_moving, in_fixed, to_beat[:, None])
        better = found.max(axis=1) > to_beat
        points[better] = trials[better, found.argmax(axis=1)[better]]
        depths[better] = found.max(axis=1)[better]
        reach *= np.where(better, 1.6, 0.4)
    return points[depths.argmax()], float(depths.max())


def _starts(moving: Placed, fixed: Placed, box: Floats, random: np.random.Generator) -> Floats:
    """Points of both surfaces in the box, and points anywhere in it, for parts that coincide."""
    found = [random.uniform(box[0], box[1], (_STARTS // 2, 3))]
    for part in (moving, fixed):
        points = part.placed(part.product.mesh.landmarks)
        within = points[((points >= box[0]) & (points <= box[1])).all(axis=1)]
        found.append(within[random.permutation(len(within))[:_STARTS]])
    return np.concatenate(found)


def _tried(moving: Placed, fixed: Placed, trials: Floats, within: float) -> tuple[Floats, Floats, Floats]:
    """Trials (n, _STEPS, 3), and their depths (n, _STEPS) in each part.

    Two in three are first moved onto one surface or the other, which is how a climber finds a corner.
    """
    points = trials.reshape(-1, 3, 3).copy()
    points[:, 0] = moving.feet(points[:, 0], within)
    points[:, 1] = fixed.feet(points[:, 1], within)
    in_moving, in_fixed = np.zeros((2, len(points), 3))
    in_moving[:, 1:] = moving.depths(points[:, 1:].reshape(-1, 3), within).reshape(-1, 2)
    in_fixed[:, ::2] = fixed.depths(points[:, ::2].reshape(-1, 3), within).reshape(-1, 2)
    return points.reshape(trials.shape), in_moving.reshape(-1, _STEPS), in_fixed.reshape(-1, _STEPS)


def _proven(moving: Placed, fixed: Placed, point: Floats, place: float) -> Overlap:
    """A point outside one part stands for its nearest point on that part, which is no less deep."""
    in_moving, in_fixed = moving.proven_depth(point), fixed.proven_depth(point)
    if min(in_moving, in_fixed) < 0:
        outer = moving if in_moving < in_fixed else fixed
        point = outer.feet(outer.feet(point[None]))[0]  # the second is exact, as it is so near
    return Overlap(in_moving + in_fixed, point, place)
