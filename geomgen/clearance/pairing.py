"""Two parts set up for searching: the smaller one moving, in the frame of the other."""

import time
from dataclasses import dataclass, field
from functools import cached_property
from threading import Event

import numpy as np

from geomgen.clearance import limits
from geomgen.clearance.alignment import Alignment, align
from geomgen.clearance.bodies import MeshedBody, Product
from geomgen.clearance.gauges import NO_GAUGE, Gauge, node_ranges, nodes_within
from geomgen.clearance.mesh.tables import Mask
from geomgen.clearance.points import contains
from geomgen.clearance.relative import Relative
from geomgen.clearance.search import Bracket, Scene, search
from geomgen.clearance.symmetry import Datum
from geomgen.clearance.timeline import Timeline, pose_at, timeline_of
from geomgen.kinematics.motion import Floats

Shrink = tuple[float, float]
"""How far the faces of the moving part, and of the fixed one, are moved inward."""

AS_IS: Shrink = (0.0, 0.0)
_RUNNING = 0.05  # mm from the datum, within which a cylinder or a sphere is gauged closely


class OutOfTime(Exception):
    """The pair's time limit has passed, or the whole check has been stopped."""


@dataclass(frozen=True)
class Clock:
    deadline: float = np.inf
    stopped: Event = field(default_factory=Event)

    @property
    def expired(self) -> bool:
        return self.stopped.is_set() or time.monotonic() > self.deadline

    def check(self) -> None:
        if self.expired:
            raise OutOfTime


class Pairing:
    def __init__(
        self, a: MeshedBody, b: MeshedBody, motion: Relative, clock: Clock, finest: bool = False
    ) -> None:
        self.a = a
        self.b = b
        self.motion = motion
        self.clock = clock
        self.moving = a.product.finest if finest else a.product
        self.fixed = b.product.finest if finest else b.product
        self._scenes: dict[Shrink, Scene] = {}

    @cached_property
    def finest(self) -> "Pairing":
        """The same, with meshes that follow the edges more closely."""
        return Pairing(self.a, self.b, self.motion, self.clock, finest=True)

    @cached_property
    def alignment(self) -> Alignment | None:
        return align(self.a, self.b, self.motion)

    @cached_property
    def timeline(self) -> Timeline:
        return timeline_of(self.motion, self.a.placement, self.b.placement, self.moving.corners)

    def pose(self, place: float) -> Floats:
        return pose_at(self.timeline, place)

    def scene(self, shrink: Shrink = AS_IS) -> Scene:
        if shrink not in self._scenes:
            trees = self.moving.tree(shrink[0]), self.fixed.tree(shrink[1])
            self._scenes[shrink] = Scene(*trees, self.timeline, self._gauge(shrink))
        return self._scenes[shrink]

    def search(
        self, scene: Scene, far: float, required: float, most: int, between: tuple[float, float] | None = None
    ) -> Bracket:
        self.clock.check()
        return search(scene, far, required, most, (0, 0) if self.motion.still else between, self.clock.check)

    def meeting(self, shrink: Shrink, between: tuple[float, float] | None = None) -> Bracket:
        """Search for a place where the surfaces meet. There is none if `lower` is at least APART."""
        return self.search(self.scene(shrink), limits.APART, limits.APART, limits.MOST_CANDIDATES, between)

    def buried_point(self, shrink: Shrink, place: float = 0.0) -> Floats | None:
        """A point of one part's surface that is inside the other part, in the fixed part's frame.

        Surfaces that never meet keep each shell inside or outside the other part, so one point of each tells.
        """
        pose = self.pose(place)
        rotation, offset = pose[:, :3], pose[:, 3]
        mine = self.moving.shell_points(shrink[0]) @ rotation.T + offset
        theirs = self.fixed.shell_points(shrink[1])
        found = np.concatenate(
            [
                mine[_inside(self.fixed, shrink[1], mine)],
                theirs[_inside(self.moving, shrink[0], (theirs - offset) @ rotation)],
            ]
        )
        return found[0] if len(found) else None

    def _gauge(self, shrink: Shrink) -> Gauge:
        kept = self.alignment
        if kept is None:
            return NO_GAUGE
        widening = np.array([*kept.rise, -kept.wander, kept.wander])
        gauge = NO_GAUGE._replace(
            moving=ranges_of(self.moving, shrink[0], kept.moving) + widening,
            fixed=ranges_of(self.fixed, shrink[1], kept.fixed),
        )
        if not kept.is_pure_turn:
            return gauge
        return gauge._replace(
            round_moving=_round_nodes(self.moving, kept.moving),
            round_fixed=_round_nodes(self.fixed, kept.fixed),
        )


def ranges_of(product: Product, shrink: float, datum: Datum) -> Floats:
    """The heights and radii of every node of a part's tree."""

    def make() -> Floats:
        symmetry = product.symmetry
        running = symmetry.about(datum, _RUNNING) & (
            symmetry.cylinders if datum.is_line else symmetry.spheres
        )
        return node_ranges(product.tree(shrink), datum, running)

    return product.kept(("ranges", shrink, datum), make)


def _round_nodes(product: Product, line: Datum) -> Mask:
    return product.kept(
        ("round", line), lambda: nodes_within(product.tree(), product.symmetry.all_round(line))
    )


def _inside(product: Product, shrink: float, points: Floats) -> Mask:
    low, high = product.mesh.box
    inside = np.asarray(((points >= low) & (points <= high)).all(axis=1)) & product.mesh.has_solids
    if inside.any():
        inside[inside] = contains(product.tree(shrink), product.mesh.outward, points[inside])
    return inside
