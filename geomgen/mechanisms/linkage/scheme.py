"""A linkage as its designer gives it: points, links, sliders, loads and masses. Points are x + iy, in mm."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from geomgen.errors import DesignError


@dataclass(frozen=True)
class Slider:
    """A block that is pinned at `point`. It runs in a guide on the frame, or in a slot of the link `on`."""

    point: str
    direction: float
    on: str | None = None
    toward: str | None = None  # the point that gives its direction, if one does


@dataclass(frozen=True)
class PointLoad:
    """A force in N that keeps its direction, and acts from one shaft angle on to another."""

    force: complex
    during: tuple[float, float] = (0.0, 360.0)


@dataclass(frozen=True)
class Carried:
    """A mass at a point of its link, or else in the middle of that link's points."""

    grams: float
    point: str | None = None


@dataclass(frozen=True)
class Scheme:
    points: dict[str, complex]  # at shaft angle 0
    frame: tuple[str, ...]
    drive: str
    trace: tuple[str, ...]
    links: dict[str, tuple[str, ...]]
    sliders: dict[str, Slider]
    loads: dict[str, PointLoad]  # by point
    masses: dict[str, Carried]  # by link or slider

    def __hash__(self) -> int:
        return hash((*self.points.values(), self.drive))

    @cached_property
    def bodies(self) -> dict[str, tuple[str, ...]]:
        """The points of all that moves: the links, then the sliders."""
        return self.links | {name: (slider.point,) for name, slider in self.sliders.items()}

    @cached_property
    def guided(self) -> dict[str, Slider]:
        """The sliders whose guides stand still."""
        return {name: slider for name, slider in self.sliders.items() if not slider.on}

    def slots(self, link: str) -> list[str]:
        """The sliders that run in a link."""
        return [name for name, slider in self.sliders.items() if slider.on == link]

    def neighbours(self, body: str) -> list[str]:
        """The links and sliders that have a joint with it."""
        near = [other for point in self.bodies[body] for other in self.at(point) if other != body]
        host = self.sliders[body].on if body in self.sliders else None
        return list(dict.fromkeys([*near, *self.slots(body), *([host] if host else [])]))

    def joined_to(self, bodies: Iterable[str]) -> list[str]:
        """Some links and sliders, and then all that joints lead to from those, the nearest first."""
        reached = list(dict.fromkeys(bodies))
        for name in reached:
            reached += [other for other in self.neighbours(name) if other not in reached]
        return reached

    @cached_property
    def centre(self) -> str:
        """The point about which the crank turns."""
        return next(point for point in self.links[self.drive] if point in self.frame)

    @cached_property
    def pins(self) -> dict[str, tuple[str, ...]]:
        """What each pin joins, by its point. The crank is on the main shaft, and on no pin at its centre."""
        found = {}
        for point in self.points:
            joined = tuple(name for name in self.at(point) if (name, point) != (self.drive, self.centre))
            if len(joined) + (point in self.frame) > 1:
                found[point] = joined
        return found

    @cached_property
    def lone_pins(self) -> set[str]:
        """The points at which one bearing alone keeps a slotted link from tilting. A block does not help."""
        blocks = self.sliders.keys() - self.guided.keys()
        found = set()
        for link in self.links.keys() - {self.drive}:
            held = [at for at in self.links[link] if at in self.frame or set(self.at(at)) - blocks - {link}]
            if self.slots(link) and len(held) == 1:
                found.add(held[0])
        return found

    @cached_property
    def longest_link(self) -> float:
        reaches = (
            [*points, *(self.sliders[name].point for name in self.slots(link))]
            for link, points in self.links.items()
        )
        pairs = (pair for points in reaches for pair in combinations(points, 2))
        return max(abs(self.points[first] - self.points[second]) for first, second in pairs)

    def at(self, point: str) -> list[str]:
        """The links and sliders that have a point."""
        return [name for name, points in self.bodies.items() if point in points]


def move(point: str, cause: str, otherwise: str = "") -> DesignError:
    """A refusal that asks for a point to be moved."""
    advice = f"Move {point} ({point}.x, {point}.y), or the points round it.{otherwise}"
    return DesignError(f"{cause} {advice}", f"{point}.x")
