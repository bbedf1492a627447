"""Which layer each link lies in, found from the swept outlines.

Layer 0 is next to the frame. Links in one layer must never meet. A post is a pin, the main shaft or a guide:
it stands through all the layers between its links, and no other link may sweep over it there. A post on the
frame reaches back to it, or else forward to a bridge in front of the last layer. A block lies in the layer of
the link whose slot it runs in. An eccentric's straps lie all to one side of the crank.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, product

import numpy as np

from geomgen.errors import DesignError
from geomgen.kinematics.sweeps import Sweep
from geomgen.mechanisms.linkage.movement import Movement
from geomgen.mechanisms.linkage.scheme import Scheme, move
from geomgen.mechanisms.linkage.sections import FLANGE, Circle, Sections
from geomgen.standards.bushes import thrust_washer

SHAFT = "the main shaft"
CLEAR = 1.0  # mm between outlines that pass each other
_BRIDGE_SAVES = 2  # layers, or it is not worth its parts
_MOST_TRIALS = 20_000  # for each number of layers
_IMPROVING_TRIALS = 1_500  # more, once one arrangement is found


@dataclass(frozen=True, eq=False)
class Post:
    label: str
    point: str
    bodies: tuple[str, ...]
    sweep: Sweep
    key: str = ""  # of one that stands on the frame or the bridge: SHAFT, or its point
    through: tuple[str, ...] = ()  # the links that have an opening for it
    is_guide: bool = False

    @property
    def cost(self) -> int:
        """Of each layer that it spans. A long pin tilts its link, but a guide only grows taller."""
        if self.is_guide:
            return 1
        return 2 if self.key else 3


Spans = dict[Post, tuple[int, int]]
"""The first and last layer through which each post stands."""


@dataclass(frozen=True)
class Layers:
    layer: dict[str, int]  # by link and slider
    bridged: frozenset[str]  # the points of the pivots and guides that stand on the bridge
    wide: frozenset[int] = frozenset()  # the layers whose gap in front has a guide's lips and a pin's end too

    @property
    def count(self) -> int:
        return max(self.layer.values()) + 1


def sweeps(sections: Sections) -> dict[str, Sweep]:
    """Of each link, and of each guide on the frame by its slider's name. A block in a slot needs none."""
    movement, scheme = sections.movement, sections.scheme
    found = {link: _swept(movement, link, *sections.outline(link)) for link in scheme.links}
    for slider in scheme.guided:
        found[slider] = _swept(movement, "frame", *((0, at) for at in sections.guide_corners(slider)))
    return found


@lru_cache(maxsize=256)  # a sizing asks again for every outline that it has not changed
def _swept(movement: Movement, link: str, *circles: Circle) -> Sweep:
    centres = np.column_stack([movement.carried(link, at) for _, at in circles])
    return Sweep(centres[:1] if link == "frame" else centres, np.array([size / 2 for size, _ in circles]))


@lru_cache(maxsize=4096)
def _meet(first: Sweep, second: Sweep) -> bool:
    return first.meets(second, CLEAR)


def _round_post(sections: Sections, point: str, diameter: float) -> Sweep:
    scheme = sections.scheme
    link = "frame" if point in scheme.frame else scheme.at(point)[0]
    return _swept(sections.movement, link, (diameter, scheme.points[point]))


def _posts(sections: Sections, outlines: dict[str, Sweep]) -> list[Post]:
    scheme = sections.scheme
    collar = _round_post(sections, scheme.centre, thrust_washer(sections.shaft.bore).outer)
    straps = [name for point in sections.eccentrics for name in scheme.pins[point]]
    posts = [Post(SHAFT, scheme.centre, (scheme.drive,), collar, SHAFT, _with_hosts(scheme, straps))]
    for point, bodies in scheme.pins.items():
        sweep = _round_post(sections, point, sections.column(point))
        key = point if point in scheme.frame else ""
        label = f"the {'eccentric' if point in sections.eccentrics else 'pin'} at {point}"
        posts.append(Post(label, point, bodies, sweep, key, _with_hosts(scheme, bodies)))
    for name, slider in scheme.guided.items():
        posts.append(
            Post(f"the guide of {name}", slider.point, (name,), outlines[name], slider.point, is_guide=True)
        )
    return posts


def _with_hosts(scheme: Scheme, bodies: Sequence[str]) -> tuple[str, ...]:
    """With the links in whose slots any of them run."""
    return (*bodies, *(link for link in scheme.links if set(scheme.slots(link)) & set(bodies)))


def find_layers(sections: Sections, earlier: Layers | None = None) -> Layers:
    """The fewest layers, and then the shortest posts. `earlier` is kept if it still works."""
    search = _Search(sections)
    if earlier and (kept := search.again(earlier)):
        return kept
    most = len(sections.scheme.bodies) + 2

    def fewest(bridge: bool, most: int) -> Layers | None:
        if most < 1 or not (roomy := search.run(most, bridge, improve=False)):
            return None
        fewer = (search.run(count, bridge, improve=True) for count in range(1, most + 1))
        return next(filter(None, fewer), roomy)

    plain = fewest(False, most)
    bridged = fewest(True, plain.count - _BRIDGE_SAVES if plain else most)
    if found := bridged or plain:
        return found
    raise search.refusal()


class _Search:
    """Branch and bound. Posts only lengthen as links are placed, so a clash is never undone."""

    def __init__(self, sections: Sections) -> None:
        scheme = sections.scheme
        outlines = sweeps(sections)
        self.posts = _posts(sections, outlines)
        self.order = list(dict.fromkeys([*scheme.joined_to([scheme.drive]), *scheme.bodies]))
        self.apart: dict[str, list[str]] = {name: [] for name in self.order}
        for first, second in combinations([name for name in self.order if name in outlines], 2):
            if _meet(outlines[first], outlines[second]):
                self.apart[second].append(first)
        self.level = [(name, slider.on) for name, slider in scheme.sliders.items() if slider.on]
        self.crank = scheme.drive
        self.straps = [set(scheme.pins[point]) - {scheme.drive} for point in sections.eccentrics]
        self.crossing = {
            post: [
                name
                for name, outline in outlines.items()
                if name not in (*post.bodies, *post.through) and _meet(post.sweep, outline)
            ]
            for post in self.posts
        }
        # Posts on one link stand still on each other, and `require_room` has seen to them.
        self.neighbours: dict[Post, list[Post]] = {post: [] for post in self.posts}
        for one, other in combinations(self.posts, 2):
            if not set(one.bodies) & set(other.bodies) and _collide(sections, one, other):
                self.neighbours[one].append(other)
                self.neighbours[other].append(one)
        self.own = {name: [post for post in self.posts if name in post.bodies] for name in self.order}
        self.crossed = {
            name: [post for post in self.posts if name in self.crossing[post]] for name in self.order
        }
        self.clashes: Counter[tuple[str, Post]] = Counter()

    def again(self, layers: Layers) -> Layers | None:
        """The same order of layers, if it works with these outlines."""
        placed: dict[str, int] = {}
        spans: Spans | None = {}
        for name in self.order:
            placed[name] = layers.layer[name]
            if spans is not None:
                spans = self._with(name, placed, spans, layers.bridged, layers.count)
        return None if spans is None else self._found(placed, layers.bridged, spans)

    def _found(self, placed: dict[str, int], bridged: frozenset[str], spans: Spans) -> Layers:
        wide = {
            min(spans[post][1], spans[other][1])
            for post in self.posts
            for other in self.neighbours[post]
            if post.is_guide and _layers_between(spans[post], spans[other]) == 0
        }
        return Layers(placed, bridged, frozenset(wide))

    def run(self, count: int, bridge: bool, improve: bool) -> Layers | None:
        self.best: Layers | None = None
        self.least = np.inf
        self.trials = _MOST_TRIALS
        self.clashes.clear()
        self._place({}, {}, frozenset(), count, bridge, improve)
        return self.best

    def _place(
        self,
        placed: dict[str, int],
        spans: Spans,
        bridged: frozenset[str],
        count: int,
        bridge: bool,
        improve: bool,
    ) -> None:
        length = sum(post.cost * (high - low) for post, (low, high) in spans.items()) + 2 * len(bridged)
        if length >= self.least:
            return
        if len(placed) == len(self.order):
            self.best = self._found(placed, bridged, spans)
            self.least = length
            self.trials = min(self.trials, _IMPROVING_TRIALS) if improve else 0
            return
        name = self.order[len(placed)]
        free = [post.key for post in self.own[name] if bridge and post.key not in ("", SHAFT)]
        choices = [[(), (key,)] for key in free if all(post.key != key for post in spans)]
        for sides, layer in product(product(*choices), range(count)):
            if self.trials <= 0:
                return
            self.trials -= 1
            trial = placed | {name: layer}
            hung = bridged.union(*sides)
            if (longer := self._with(name, trial, spans, hung, count)) is not None:
                self._place(trial, longer, hung, count, bridge, improve)

    def _with(
        self,
        name: str,
        placed: dict[str, int],
        spans: Spans,
        bridged: frozenset[str],
        count: int,
    ) -> Spans | None:
        """The layers that each post spans once this link is placed too, or None if anything clashes."""
        layer = placed[name]
        spans = dict(spans)
        if any(placed[other] == layer for other in self.apart[name]) or not self._in_order(placed):
            return None
        for post in self.own[name]:
            foot = layer
            if post.key:  # it reaches on to the bridge, or back to the frame
                foot = count if post.key in bridged else -1
            low, high = spans.get(post, (foot, foot))
            spans[post] = min(low, layer), max(high, layer)
        passing = [(name, post) for post in self.crossed[name] if post in spans]
        passing += [
            (other, post) for post in self.own[name] for other in self.crossing[post] if other in placed
        ]
        for link, post in passing:
            if spans[post][0] <= placed[link] <= spans[post][1]:
                self.clashes[link, post] += 1
                return None
        for post in self.own[name]:
            for other in self.neighbours[post]:
                # A head or a ring stands out into the gap between layers. A guide gets a wider gap.
                needed = 0 if post.is_guide != other.is_guide else 1
                if other in spans and _layers_between(spans[post], spans[other]) < needed:
                    self.clashes[other.label, post] += 1
                    return None
        return spans

    def _in_order(self, placed: dict[str, int]) -> bool:
        """Whether each block is in its slot, and each eccentric has one side of the crank to itself."""
        for block, link in self.level:
            if block in placed and link in placed and placed[block] != placed[link]:
                return False
        crank = placed[self.crank]
        sides = [{placed[each] > crank for each in straps if each in placed} for straps in self.straps]
        return all(len(own) < 2 for own in sides) and not any(a & b for a, b in combinations(sides, 2))

    def refusal(self) -> DesignError:
        (link, post), _ = self.clashes.most_common(1)[0]
        found = "No order of layers works" if self.trials > 0 else "No order of layers was found"
        return move(post.point, f"{found}: {link} and {post.label} are in each other's way.")


def _collide(sections: Sections, one: Post, other: Post) -> bool:
    """Behind the frame, a pivot's head must clear the main bearings' housing too."""
    if one.key == SHAFT and other.key:
        return _meet(_round_post(sections, one.point, sections.housing + 2 * FLANGE), other.sweep)
    return _meet(one.sweep, other.sweep)


def _layers_between(first: tuple[int, int], second: tuple[int, int]) -> int:
    return max(first[0], second[0]) - min(first[1], second[1]) - 1
