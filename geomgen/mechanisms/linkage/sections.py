"""The sizes that the loads decide, and the outlines that follow from them. In mm."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from geomgen.kinematics.plane import unit
from geomgen.kinematics.sweeps import Sweep
from geomgen.mechanisms.linkage.movement import Movement
from geomgen.mechanisms.linkage.scheme import Scheme, move
from geomgen.standards.bearings import Bearing
from geomgen.standards.bushes import ThrustWasher, thrust_washer
from geomgen.standards.fasteners import ring

Disc = tuple[str, float]
"""A circle round a point, by its diameter."""

Circle = tuple[float, complex]
"""A diameter and a centre."""

LINK_THICKNESSES = (4, 5, 6, 8, 10, 12, 15, 20, 25)
_WEBS = (2, 2.5, 3, 4, 5, 6, 8, 10, 12)
_SLENDEREST = 40.0  # a web's length over its thickness
SLIDER_LENGTHS = (1.25, 1.75, 2.5, 3.5)  # in widths
PLATES = (8.0, 12.0, 16.0, 20.0)  # of the frame and the bridge
SHEAVE_RELIEF = 0.4  # on the diameter of its bore, so that pressing the crank on does not swell it
SUNK = 0.25  # a bearing lies this deep in its bore, so that a long one does not stand out
TIP_HOLE = 2.0  # at a point that has no pin
LIP = 3.0  # of a guide, over its slider
FLANGE = 2.0  # of the main bearings' housing, behind the frame
GUIDE_WALL = 9.0
_OVERRUN, _OVERRUN_SHARE = 3.0, 0.04  # beyond a stroke, and of the longest link, which may magnify errors
SLOT_CORNER = 2.0
_CHEEK, _CHEEK_STEP = 4.0, 1.5  # the metal beside a slot
_LEAST_WALL = 2.0
_WALL_SHARE = 0.2  # an eye's wall, of its hole's diameter
_WALL_STEP = 0.75
_SHANK_SHARE = 0.55  # a shank's width, of its smaller eye's diameter
_HOUSING_WALL = 4.0
_SEAT_SHARE = 0.8  # the least length of a pressed seat, of its diameter
_PASSING = 1.5  # between parts that pass each other
_TILT = 0.03  # or this share of the longest link, which the play of its bearings can tilt
_MOST_BESIDE = 8.0  # between a pin and the lips of its guide, however long the links
_CUTTER = 3.0  # the least room between two bosses
_SIDE_BY_SIDE = 0.8  # between the washers and rings of two pins on one link


def washer(bore: float) -> ThrustWasher:
    """For a pin or an eccentric. A wide one is thicker, since the parts beside it may tilt."""
    return thrust_washer(bore, 0.5 if bore < 10 else 1.0)


@dataclass(frozen=True)
class Sections:
    movement: Movement
    shaft: Bearing  # each of the main shaft's two
    pins: dict[str, Bearing]  # in every eye at a point
    steps: dict[str, int]  # how often each link has been made stouter, or each slider longer
    eccentrics: tuple[str, ...] = ()  # the crank's points that are sheaves round the shaft, and no pins
    hardened: frozenset[str] = frozenset()  # the sliders that are too fast for bronze
    frame_step: int = 0  # in PLATES
    webbed: bool = False  # the links are milled thin between their eyes

    @property
    def scheme(self) -> Scheme:
        return self.movement.scheme

    @cached_property
    def thickest_pin(self) -> float:
        return max((row.bore for point, row in self.pins.items() if point not in self.eccentrics), default=3)

    @property
    def passing(self) -> float:
        return max(_PASSING, _TILT * self.scheme.longest_link)

    @property
    def proud(self) -> float:
        """How far a block stands out of its slot on each side. Its link may shift and tilt."""
        return round(2 * self.passing + 1) / 2

    @property
    def plate_step(self) -> int:
        return max(self.frame_step, int(self.thickest_pin > 8))

    def throw(self, point: str) -> float:
        return abs(self.scheme.points[point] - self.scheme.points[self.scheme.centre])

    def least_sheave(self, point: str) -> float:
        """The diameter of an eccentric that leaves a wall round the shaft."""
        return self.shaft.bore + 2 * (self.throw(point) + _LEAST_WALL)

    def _is_sheave(self, link: str, point: str) -> bool:
        return link == self.scheme.drive and point in self.eccentrics

    def thickness(self, body: str) -> float:
        scheme = self.scheme
        slider = self.scheme.sliders.get(body)
        needs = [float(LINK_THICKNESSES[0 if slider else self.steps[body]])]
        if slider and slider.on:
            needs.append(self.thickness(slider.on) + 2 * self.proud)
        for point in scheme.bodies[body]:
            if (row := self.pins.get(point)) and not self._is_sheave(body, point):
                needs.append(row.width + 2 * SUNK)
                needs.append(0 if point in self.eccentrics else math.ceil(_SEAT_SHARE * row.bore))
        if body == scheme.drive:
            needs.append(math.ceil(_SEAT_SHARE * self.shaft.bore))
        return float(max(needs))

    def web(self, link: str) -> float:
        """The thickness between the eyes, in the middle of the link's own."""
        thickness = self.thickness(link)
        if not self.webbed or link == self.scheme.drive or self.scheme.slots(link):
            return thickness
        places = [self.scheme.points[each] for each in self.scheme.links[link]]
        length = max(abs(first - second) for first, second in combinations(places, 2))
        web = max(_WEBS[self.steps[link]], math.ceil(2 * length / _SLENDEREST) / 2)
        apart = all(
            abs(self.scheme.points[first] - self.scheme.points[second]) > (one + other) / 2 + _CUTTER
            for (first, one), (second, other) in combinations(self.bosses(link), 2)
        )
        return web if apart and web <= thickness - 2 else thickness

    def bosses(self, link: str) -> list[Disc]:
        """The eyes that keep the whole thickness."""
        return [(point, diameter) for point, diameter in self.eyes[link] if point in self.pins]

    def hole(self, link: str, point: str) -> float:
        """The widest hole that a link may have at a point. It is narrower where the link seats the pin."""
        if (link, point) == (self.scheme.drive, self.scheme.centre):
            return self.shaft.bore
        if self._is_sheave(link, point):  # it has none, but its sheave stands there
            return self.pins[point].bore
        return self.pins[point].outer if point in self.pins else TIP_HOLE

    def wall(self, link: str, point: str) -> float:
        hole = self.hole(link, point)
        if (link, point) == (self.scheme.drive, self.scheme.centre):
            return math.ceil(hole / 2) + _WALL_STEP * self.steps[link]
        if self._is_sheave(link, point):  # a shoulder for the strap's spacer
            return (thrust_washer(hole).outer - hole) / 2
        return max(_LEAST_WALL, math.ceil(2 * _WALL_SHARE * hole) / 2) + _WALL_STEP * self.steps[link]

    @cached_property
    def eyes(self) -> dict[str, tuple[Disc, ...]]:
        """Of each link, as its outline has them. A bare point gets one only if its hole has room."""
        found = {}
        for link, points in self.scheme.links.items():
            kept = [point for point in points if point in self.pins or point == self.scheme.centre]
            for point in points:
                if point not in kept and all(self._has_room(link, point, other) for other in kept):
                    kept.append(point)
            found[link] = tuple((each, self.hole(link, each) + 2 * self.wall(link, each)) for each in kept)
        return found

    def outline(self, link: str) -> list[Circle]:
        """A link's outline is a belt round these: its eyes, and the corners of its slots."""
        circles = [(diameter, self.scheme.points[point]) for point, diameter in self.eyes[link]]
        for block in self.scheme.slots(link):
            diameter = 2 * (SLOT_CORNER + self.cheek(link))
            circles += [(diameter, corner) for corner in self.guide_corners(block, SLOT_CORNER)]
        return circles

    def _has_room(self, link: str, first: str, second: str) -> bool:
        if link == self.scheme.drive and {first, second} <= {self.scheme.centre, *self.eccentrics}:
            return True
        return abs(self.scheme.points[first] - self.scheme.points[second]) >= self._room(link, first, second)

    def _room(self, link: str, first: str, second: str) -> float:
        """How far apart two points of a link must be, for their holes and for what stands on their pins."""
        holes = (self.hole(link, first) + self.hole(link, second)) / 2 + _LEAST_WALL / 2
        standing = [
            self.shaft.bore
            if (link, point) == (self.scheme.drive, self.scheme.centre)
            else self.column(point)
            for point in (first, second)
        ]
        return max(holes, sum(standing) / 2 + _SIDE_BY_SIDE)

    def shank(self, link: str) -> float | None:
        """The width between the two eyes of a plain rod or rocker."""
        eyes = self.eyes[link]
        if len(eyes) != 2 or link == self.scheme.drive or self.scheme.slots(link):
            return None
        width = float(math.ceil(_SHANK_SHARE * min(diameter for _, diameter in eyes)) + self.steps[link])
        span = abs(self.scheme.points[eyes[0][0]] - self.scheme.points[eyes[1][0]])
        blends = sum(diameter / 2 + width for _, diameter in eyes)
        return width if span > blends + width and all(width < diameter for _, diameter in eyes) else None

    def column(self, point: str) -> float:
        """The diameter that a pin takes up with its head, washers and ring."""
        if point not in self.pins:
            return 0.0
        bore = self.pins[point].bore
        return max(thrust_washer(bore).outer, ring(bore).outer_diameter)

    def neck(self, slider: str) -> float:
        """The opening in a guide, through which its slider's pin passes."""
        beside = min(self.passing, _MOST_BESIDE)
        return float(math.ceil(self.column(self.scheme.sliders[slider].point) + 2 * beside))

    def block(self, slider: str) -> tuple[float, float]:
        """A slider's length and width."""
        own = self.scheme.sliders[slider]
        if own.on:  # its washers must pass between the cheeks
            around = max(self.pins[own.point].outer + 2 * _LEAST_WALL, self.column(own.point) + 2)
            width = float(math.ceil(around))
        else:
            width = self.neck(slider) + 2 * LIP
        return float(math.ceil(SLIDER_LENGTHS[self.steps[slider]] * width)), width

    def guide(self, slider: str) -> tuple[tuple[float, float], float]:
        """The two ends of a guide or a slot, from its slider's place at shaft angle 0, and its width."""
        travel = self.movement.travel(slider)
        length, width = self.block(slider)
        corner, walls = (SLOT_CORNER, 0.0) if self.scheme.sliders[slider].on else (0.0, 2 * GUIDE_WALL)
        reach = length / 2 + max(_OVERRUN, _OVERRUN_SHARE * self.scheme.longest_link) + corner
        ends = round(travel.min() - reach, 6), round(travel.max() + reach, 6)
        return (math.floor(ends[0]), math.ceil(ends[1])), width + walls

    def guide_corners(self, slider: str, inset: float = 0.0) -> list[complex]:
        """Of a guide or a slot at shaft angle 0, in their order round it."""
        own = self.scheme.sliders[slider]
        (start, end), width = self.guide(slider)
        start = start + inset
        end = end - inset
        side = (width / 2 - inset) * 1j
        corners = [start - side, end - side, end + side, start + side]
        return [self.scheme.points[own.point] + corner * unit(own.direction) for corner in corners]

    def cheek(self, link: str) -> float:
        return _CHEEK + _CHEEK_STEP * self.steps[link]

    @property
    def housing(self) -> float:
        """The diameter of the spigot that holds the main bearings in the frame."""
        return self.shaft.outer + 2 * _HOUSING_WALL

    def require_room(self) -> None:
        """Refuse points that are too near each other for their pins."""
        for link, eyes in self.eyes.items():
            for (first, _), (second, _) in combinations(eyes, 2):
                if not self._has_room(link, first, second):
                    apart = abs(self.scheme.points[first] - self.scheme.points[second])
                    raise move(
                        second,
                        f"{first} and {second} are {apart:.3g} mm apart on {link}, and what stands there "
                        f"needs {self._room(link, first, second):.3g} mm.",
                    )
            for block in self.scheme.slots(link):
                self._require_slot_clear(link, block)

    def _require_slot_clear(self, link: str, block: str) -> None:
        """Of the link's holes and of what stands on their pins, and of its other slots."""
        slider = self.scheme.sliders[block]
        corners = self.guide_corners(block)
        slot = Sweep(np.array([corners]), np.zeros(4))
        for point, _ in self.eyes[link]:
            needed = max(self.hole(link, point) / 2 + _LEAST_WALL, self.column(point) / 2 + _SIDE_BY_SIDE)
            apart = slot.gap(Sweep(np.array([[self.scheme.points[point]]]), np.zeros(1)))
            if apart < needed:
                raise move(
                    point,
                    f"The slot of {block} in {link} runs too near {point}: its block needs "
                    f"{needed - apart:.3g} mm more room there.",
                )
        for other in self.scheme.slots(link):
            if (
                other != block
                and slot.gap(Sweep(np.array([self.guide_corners(other)]), np.zeros(4))) < _CHEEK
            ):
                raise move(slider.point, f"The slots of {block} and {other} in {link} run into each other.")
