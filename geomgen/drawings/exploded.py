"""An assembly taken apart: each part is drawn off its support, along their joint, until it stands clear."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from geomgen.dimensioning.body import body_of, length
from geomgen.dimensioning.features import AXES
from geomgen.drawings.fitting import bases
from geomgen.drawings.rays import cast
from geomgen.joints import Fixed, Follower, Gear, Stop
from geomgen.kinematics.motion import Floats
from geomgen.solids.assembly import Assembly, Instance, matrix_of

_GAP = 0.4  # between parts, as a share of a typical one's size
_FARTHEST = 8.0  # typical sizes: a part that would have to slide farther is lifted off sideways
_MEETS = 1e-6
_PROBES = 32  # points of a part that try its way out
_SUNK = 0.1  # how far they lie under its surface, so that a fit does not stop them, mm


@dataclass(frozen=True)
class Explosion:
    shifts: Floats  # of each instance (n, 3)
    trails: Floats  # along which the parts go home (m, 2, 3)


def exploded(assembly: Assembly, instances: Sequence[Instance]) -> Explosion:
    bench = _Bench(instances)
    trails = []
    for part, support, axis in _supports(assembly, instances):
        start, move = bench.place(part, support, axis)
        if length(move) > 0:
            trails.append(bench.boxes[part].mean(axis=0) + np.array([start, start + move]))
    return Explosion(bench.shifts, np.reshape(trails, (-1, 2, 3)))


class _Bench:
    """The instances, by their numbers, as they are laid out one after another."""

    def __init__(self, instances: Sequence[Instance]) -> None:
        self._instances = instances
        self._typical = float(np.median([body_of(each).size for each in {each.part for each in instances}]))
        self._placed: list[int] = []
        self.boxes = np.array([_box(each) for each in instances])
        self.shifts = np.zeros((len(instances), 3))

    def place(self, part: int, support: int | None, axis: Floats | None) -> tuple[Floats, Floats]:
        """Take the first way out that passes through the fewest parts: a ring has no open one."""
        points = _points_in(self._instances[part])
        best = np.zeros(3), np.zeros(3)
        fewest = len(self._instances)
        for start, move in self._choices(part, support, axis):
            count = len(list(islice(self._in_the_way(part, points, start + move, axis), fewest)))
            if count < fewest:
                best = (start, move)
                fewest = count
            if not fewest:
                break
        self.shifts[part] = best[0] + best[1]
        self._placed.append(part)
        return best

    def _choices(
        self, part: int, support: int | None, axis: Floats | None
    ) -> Iterator[tuple[Floats, Floats]]:
        """Each start and move: along its joint, sideways from its support, and sideways from where it was."""
        boxes, instances = self.boxes, self._instances
        # Copies of a part need no gap. Those whose boxes overlap at home, like needles, go together.
        copies = [each for each in self._placed if instances[each].part is instances[part].part]
        avoided = [
            each for each in self._placed if each not in copies or _are_apart(boxes[each], boxes[part])
        ]
        gaps = [0.0 if each in copies else _GAP * self._typical for each in avoided]
        others = boxes[avoided] + self.shifts[avoided, None] + np.multiply.outer(gaps, [[-1], [1]])
        outward = (boxes[part] - (boxes.mean(axis=0) if support is None else boxes[support])).mean(axis=0)
        on_support = np.zeros(3) if support is None else self.shifts[support]
        if axis is not None:
            along = _ways_out(boxes[part] + on_support, others, [axis, -axis], outward)
            yield from ((on_support, move) for move in along if length(move) <= _FARTHEST * self._typical)
        for start in (on_support, np.zeros(3)):
            sideways = _ways_out(boxes[part] + start, others, [*AXES, *-AXES], outward, most=1)
            yield from ((start, move) for move in sideways)

    def _in_the_way(self, part: int, points: Floats, shift: Floats, axis: Floats | None) -> Iterator[int]:
        """The placed parts through which this one would pass to reach a shift, going first along its axis."""
        moves, boxes = shift - self.shifts[self._placed], self.boxes[self._placed]
        slides = 0 * moves if axis is None else np.outer(moves @ axis, axis)
        corners = np.array([0 * moves, slides, moves])
        low, high = self.boxes[part, 0] + corners.min(axis=0), self.boxes[part, 1] + corners.max(axis=0)
        for near in np.flatnonzero(((low <= boxes[:, 1]) & (boxes[:, 0] <= high)).all(axis=1)).tolist():
            other = self._instances[self._placed[near]]
            slid, move = slides[near], moves[near]
            if _passes_through(points, slid, other) or _passes_through(points + slid, move - slid, other):
                yield self._placed[near]


def _points_in(instance: Instance) -> Floats:
    """Just under its surface, spread by area."""
    body = body_of(instance.part)
    areas = np.cumsum(body.areas)
    facets = np.unique(np.searchsorted(areas, (np.arange(_PROBES) + 0.5) / _PROBES * areas[-1]))
    matrix = matrix_of(instance.location)
    points = body.middles[facets] - _SUNK * body.normals[facets]
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def _passes_through(points: Floats, move: Floats, instance: Instance) -> bool:
    if length(move) < _MEETS:
        return False
    matrix = matrix_of(instance.location)
    starts = (points - matrix[:3, 3]) @ matrix[:3, :3]
    directions = np.tile(move @ matrix[:3, :3] / length(move), (len(starts), 1))
    runs, _ = cast(body_of(instance.part), starts, directions, length(move))
    return bool(np.isfinite(runs).any())


def _box(instance: Instance) -> Floats:
    matrix = matrix_of(instance.location)
    nodes = body_of(instance.part).nodes @ matrix[:3, :3].T + matrix[:3, 3]
    return np.array([nodes.min(axis=0), nodes.max(axis=0)])


def _are_apart(first: Floats, second: Floats) -> bool:
    return bool((first[0] > second[1]).any() or (second[0] > first[1]).any())


def _supports(
    assembly: Assembly, instances: Sequence[Instance]
) -> list[tuple[int, int | None, Floats | None]]:
    """Each instance after the one that it is mounted on, with their joint's axis. Fasteners come last."""
    number = {each.name: count for count, each in enumerate(instances)}
    joined = defaultdict(list)
    for joint in assembly.joints:
        if not isinstance(joint, Follower | Gear | Stop) and number.keys() >= {*joint.links}:
            first, second = (number[link] for link in joint.links)
            joined[first].append((second, np.array(joint.axis)))
            joined[second].append((first, np.array(joint.axis)))
    running = {link for joint in assembly.joints if not isinstance(joint, Fixed) for link in joint.links}
    fasteners = [
        count
        for count, each in enumerate(instances)
        if each.part.standard and each.name not in running and joined[count]
    ]
    found: list[tuple[int, int | None, Floats | None]] = []
    seen = set(fasteners)
    alone = [each for each in range(len(instances)) if not joined[each]]  # the others must go round these
    for base in [*alone, *(number[name] for name in bases(assembly)), *range(len(instances))]:
        queue: list[tuple[int, int | None, Floats | None]] = [] if base in seen else [(base, None, None)]
        seen.add(base)
        for part, _, _ in queue:
            for other, axis in joined[part]:
                if other not in seen:
                    seen.add(other)
                    queue.append((other, part, axis))
        found += queue
    for fastener in fasteners:
        seat = matrix_of(instances[fastener].location)[:3, 3]
        holders = [each for each in joined[fastener] if each[0] not in fasteners or each[0] < fastener]
        holder, way = min(holders, key=lambda each: _distance(seat, instances[each[0]]), default=(None, None))
        found.append((fastener, holder, way))
    return found


def _distance(point: Floats, instance: Instance) -> float:
    """To the nearest node of its mesh."""
    matrix = matrix_of(instance.location)
    own = (point - matrix[:3, 3]) @ matrix[:3, :3]
    return float(np.linalg.norm(body_of(instance.part).nodes - own, axis=1).min())


def _ways_out(
    box: Floats, others: Floats, ways: Sequence[Floats], outward: Floats, most: int | None = None
) -> list[Floats]:
    """The moves that free a box (2, 3) of others (n, 2, 3), shortest first. One inward counts treble."""
    moves = [travel * way for way in ways for travel in islice(_travels(box, others, way), most)]
    return sorted(moves, key=lambda move: length(move) * (3 if move @ outward < -_MEETS else 1))


def _travels(box: Floats, others: Floats, way: Floats) -> Iterator[float]:
    """How far a box must go along a unit direction to reach each gap in which it meets none of the others."""
    speed = np.where(np.abs(way) < _MEETS, _MEETS**2, way)
    times = np.stack([others[:, 0] - box[1], others[:, 1] - box[0]]) / speed
    enters, leaves = times.min(axis=0).max(axis=1), times.max(axis=0).min(axis=1)
    travel = 0.0
    for enter, leave in sorted(zip(enters.tolist(), leaves.tolist(), strict=True)):
        if enter < leave and travel < leave:
            if travel <= enter:
                yield travel
            travel = leave
    yield travel
