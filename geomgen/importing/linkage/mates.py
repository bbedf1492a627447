"""Where the faces of two parts fit each other, as the parts stand."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import shapely
from scipy.spatial import KDTree

from geomgen.importing.linkage.features import COAXIAL, PARALLEL, Cylinder, Features, Line, are_square
from geomgen.joints.tree import square_to
from geomgen.kinematics.motion import Floats

RESTING = 0.02
"""Flats no farther apart than this, in mm, rest on each other."""

PLAY = 0.3
"""The widest gap, in mm, between two faces that guide each other."""

ALL_ROUND = 300
"""A cylinder that reaches this many degrees round is a whole one, though it may have a slit or a keyway."""

_HALF_ROUND = 170  # degrees; less is a fillet
_NEARLY = 0.12  # diameters that differ by this share are nearly one
_TAP_DRILL = 0.75  # the least hole, as a share of the screw in it
_WIDEST = 1.75  # the widest hole round a screw or a bearing's inner ring, as a share of that
_HOLE_GAP = 5  # how many diameters apart two holes may be, with the pin left out
_LEAST_AREA = 0.01  # mm²


@dataclass(frozen=True, eq=False)
class Bore(Line):
    """A shaft in a hole; or two holes in line, whose pin was not drawn. The origin is their middle."""

    parts: tuple[str, str]  # the one with the hole comes first
    fit: Literal["close", "wide", "holes"]
    hole: Cylinder
    shaft: Cylinder

    @property
    def play(self) -> float:
        """Across the diameter, to the micrometre."""
        return round(2 * (self.hole.radius - self.shaft.radius), 3)


@dataclass(frozen=True, eq=False)
class Touch:
    """Two flats that face each other closely."""

    parts: tuple[str, str]
    point: Floats
    normal: Floats  # out of the first part
    gap: float
    area: float

    def reversed(self) -> "Touch":
        return Touch(self.parts[::-1], self.point, -self.normal, self.gap, self.area)


@dataclass(frozen=True, eq=False)
class Socket:
    parts: tuple[str, str]  # the socket's part, then the ball's
    centre: Floats


@dataclass(frozen=True, eq=False)
class PinInSlot:
    """A pin or a roller between two flats."""

    parts: tuple[str, str]  # the slot's part, then the pin's
    pin: Line
    normal: Floats


class Mates:
    """Each kind of mate is looked for when it is first asked for."""

    def __init__(self, features: Mapping[str, Features]) -> None:
        self.features = features

    @cached_property
    def _neighbours(self) -> list[tuple[str, str]]:
        names = list(self.features)
        boxes = np.array([one.box for one in self.features.values()]).reshape(-1, 2, 3)
        firsts, seconds = np.nonzero(np.triu(_boxes_meet(boxes, boxes), 1))
        return [(names[first], names[second]) for first, second in zip(firsts, seconds, strict=True)]

    @cached_property
    def bores(self) -> list[Bore]:
        found = []
        hole_pairs = []
        for (first, one), (second, other) in self._nearly_coaxial():
            if one.is_hole and other.is_hole:
                hole_pairs.append(_hole_pair((first, second), one, other))
            elif one.is_hole:
                found.append(_shaft_in_hole((first, second), one, other))
            elif other.is_hole:
                found.append(_shaft_in_hole((second, first), other, one))
        bores = list(filter(None, found))
        filled = {bore.hole for bore in bores}
        return bores + [pair for pair in hole_pairs if pair and not {pair.hole, pair.shaft} <= filled]

    def without_empty_holes(self) -> "Mates":
        """The same, but two holes in line are no joint unless a pin is in them."""
        mates = Mates(self.features)
        mates.bores = [bore for bore in self.bores if bore.fit != "holes"]
        mates.touches = self.touches
        return mates

    @cached_property
    def holes_of(self) -> dict[str, list[Bore]]:
        """The bores under the part that has the hole."""
        found: dict[str, list[Bore]] = {}
        for bore in self.bores:
            found.setdefault(bore.parts[0], []).append(bore)
        return found

    def _nearly_coaxial(self) -> Iterator[tuple[tuple[str, Cylinder], tuple[str, Cylinder]]]:
        """Pairs of cylinders, of different parts, whose axes may be one."""
        found = [
            (name, cylinder)
            for name, features in self.features.items()
            for cylinder in features.cylinders
            if cylinder.wrap >= _HALF_ROUND
        ]
        if not found:
            return
        centre = np.mean([cylinder.origin for _, cylinder in found], axis=0)
        # A line is known by its point nearest the centre, and by a product that is blind to its axis's sign.
        keys = [[*one.foot(centre), *(100 * np.outer(one.axis, one.axis).ravel())] for _, one in found]
        for first, second in sorted(KDTree(keys).query_pairs(PLAY)):
            if found[first][0] != found[second][0]:
                yield found[first], found[second]

    @cached_property
    def touches(self) -> list[Touch]:
        """Each is listed both ways round."""
        found = [touch for pair in self._neighbours for touch in self._touches(pair)]
        return found + [touch.reversed() for touch in found]

    @cached_property
    def touches_of(self) -> dict[str, list[Touch]]:
        """The touches under their first part."""
        found: dict[str, list[Touch]] = {name: [] for name in self.features}
        for touch in self.touches:
            found[touch.parts[0]].append(touch)
        return found

    def _touches(self, parts: tuple[str, str]) -> Iterator[Touch]:
        first, second = (self.features[name] for name in parts)
        own, other = first.flats, second.flats
        facing = own.normals @ other.normals.T < PARALLEL**2 / 2 - 1
        gaps = own.normals @ other.points.T - (own.normals * own.points).sum(axis=1)[:, None]
        close = facing & (gaps > -RESTING) & (gaps <= PLAY) & _boxes_meet(own.boxes, other.boxes)
        for index, other_index in zip(*np.nonzero(close), strict=True):
            point, normal = own.points[index], own.normals[index]
            plane = np.array(square_to(normal))
            common = _outline(first, index, point, plane) & _outline(second, other_index, point, plane)
            if common.area > _LEAST_AREA:
                middle = point + np.array(common.centroid.coords[0]) @ plane
                yield Touch(parts, middle, normal, float(gaps[index, other_index]), common.area)

    @cached_property
    def sockets(self) -> list[Socket]:
        found = {}
        for first, second in self._neighbours:
            for parts in ((first, second), (second, first)):
                hollows = [one for one in self.features[parts[0]].spheres if one.is_hole]
                for hollow in hollows:
                    for ball in self.features[parts[1]].spheres:
                        is_close = np.linalg.norm(ball.centre - hollow.centre) <= COAXIAL
                        if not ball.is_hole and is_close and _are_nearly_one(hollow.radius, ball.radius):
                            found[parts] = Socket(parts, ball.centre)
        return list(found.values())

    @cached_property
    def slots(self) -> list[PinInSlot]:
        pairs = [*self._neighbours, *(pair[::-1] for pair in self._neighbours)]
        return [slot for pair in pairs for slot in self._slots(pair)]

    def _slots(self, parts: tuple[str, str]) -> Iterator[PinInSlot]:
        slotted = self.features[parts[0]]
        flats = slotted.flats
        for pin in self.features[parts[1]].cylinders:
            if pin.is_hole or pin.wrap < ALL_ROUND:
                continue
            gaps = ((pin.origin - flats.points) * flats.normals).sum(axis=1) - pin.radius
            walls = []
            for index in np.flatnonzero((gaps > -RESTING) & (gaps <= PLAY)).tolist():
                point, normal = flats.points[index], flats.normals[index]
                plane = np.array(square_to(normal))
                line_of_contact = shapely.LineString((pin.ends - point) @ plane.T)
                is_wall = are_square(normal, pin.axis)
                if is_wall and (_outline(slotted, index, point, plane) & line_of_contact).length > RESTING:
                    walls.append(normal)
            if any(wall @ walls[0] < PARALLEL - 1 for wall in walls):
                yield PinInSlot(parts, Line(pin.ends.mean(axis=0), pin.axis), walls[0])


def _boxes_meet(firsts: Floats, seconds: Floats) -> Any:
    """Which of the boxes (n, 2, 3) come within PLAY of which of the boxes (m, 2, 3), as (n, m)."""
    apart = (firsts[:, None, 0] > seconds[None, :, 1] + PLAY) | (
        seconds[None, :, 0] > firsts[:, None, 1] + PLAY
    )
    return ~apart.any(axis=2)


def _outline(features: Features, index: int, point: Floats, plane: Floats) -> shapely.Geometry:
    """A flat face, seen in a plane through `point` whose two directions are `plane` (2, 3)."""
    edges = [np.round((points - point) @ plane.T, 6) for points in features.edges_of_flat(index)]
    return shapely.make_valid(shapely.build_area(shapely.MultiLineString(edges)))


def _are_nearly_one(first: float, second: float) -> bool:
    return abs(first - second) <= _NEARLY * max(first, second)


def _shaft_in_hole(parts: tuple[str, str], hole: Cylinder, shaft: Cylinder) -> Bore | None:
    low, high = shaft.shared(hole)
    ratio = hole.radius / shaft.radius
    is_close = _TAP_DRILL <= ratio <= 1 or _are_nearly_one(hole.radius, shaft.radius)
    is_wide = 1 < ratio <= _WIDEST and min(hole.wrap, shaft.wrap) >= ALL_ROUND
    room = max(hole.radius - shaft.radius, 0) if is_close else 0  # a pin may lie against the side of its hole
    middle = Line(shaft.origin + shaft.axis * (low + high) / 2, shaft.axis)
    if high - low > COAXIAL and (is_close or is_wide) and hole.holds(middle, COAXIAL + room):
        return Bore(middle.origin, middle.axis, parts, "close" if is_close else "wide", hole, shaft)
    return None


def _hole_pair(parts: tuple[str, str], first: Cylinder, second: Cylinder) -> Bore | None:
    low, high = first.shared(second)
    small, large = sorted((first.radius, second.radius))
    is_pair = small >= _TAP_DRILL * large and min(first.wrap, second.wrap) >= ALL_ROUND
    if is_pair and low - high <= _HOLE_GAP * 2 * small and first.holds(second):
        return Bore(first.origin + first.axis * (low + high) / 2, first.axis, parts, "holes", first, second)
    return None
