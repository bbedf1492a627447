"""An order in which to put an assembly together, from its joints.

Bushes are pressed in first. The parts then go on from the ground outward: each shaft before what it
carries, and its parts from the inside out. A headed pin goes in once all its links are there, and a ring
once its shaft is full. A part brings with it what is fixed to it `on_bench`.
Whether a part or a tool can reach its place is not checked.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

import numpy as np

from geomgen.joints import Fixed, Follower, Gear, Joint, JointError, Pin
from geomgen.kinematics.motion import Vector
from geomgen.ratings.holding import washers

_FASTENINGS = {"thread", "groove", "key", "cross pin", "dowels", "nut", "press"}


@dataclass(frozen=True)
class Step:
    parts: tuple[str, ...]  # the instances that it adds
    text: str


def written_order(steps: Iterable[tuple[str, str]], instances: Collection[str]) -> list[Step]:
    """An order that a mechanism writes out. A step is the names or patterns that it adds, and a text."""

    def named(patterns: str) -> tuple[str, ...]:
        return tuple(name for pattern in patterns.split() for name in instances if fnmatchcase(name, pattern))

    return [Step(named(patterns), text) for patterns, text in steps]


def assembly_order(joints: Sequence[Joint], ground: Collection[str]) -> list[Step]:
    """Steps that add each instance of `Assembly.joints` once, apart from the `ground`."""
    bench = _Bench([joint for joint in joints if not isinstance(joint, Follower | Gear)], ground)
    steps = [Step((bush,), f"Press {bush} into {housing}.") for bush, housing in bench.bushes.items()]
    steps += bench.fasten()
    while waiting := [part for part in bench.main if part not in bench.placed]:
        ready = [part for part in waiting if bench.supports(part)]
        if not ready:
            raise JointError(f"No joint leads from the ground to {', '.join(waiting)}.")
        steps.append(bench.place(min(ready, key=bench.hindrance)))
        steps += bench.fasten()
    return steps


class _Bench:
    """The assembly as far as it has come. A bush or a washer counts with the part that carries it."""

    def __init__(self, joints: Sequence[Joint], ground: Collection[str]) -> None:
        bored = {joint.first for joint in joints if isinstance(joint, Pin) and joint.bearing}
        pressed = [joint for joint in joints if isinstance(joint, Fixed) and "press" in joint.held]
        self.bushes = {joint.second: joint.first for joint in pressed if joint.second in bored}
        self.washers = {washer: self.bushes.get(seat, seat) for washer, seat in washers(joints).items()}
        self.touching: dict[str, list[str]] = defaultdict(list)
        self.threaded: dict[str, dict[str, float]] = defaultdict(dict)  # on each shaft, by place along it
        axes: dict[str, Vector] = {}
        headed: set[str] = set()  # pins that go in last
        structural = set(ground)  # all that are not screws, rings or keys
        for joint in joints:
            hole, inner = (self.washers.get(link) or self.bushes.get(link) or link for link in joint.links)
            if hole == inner or joint.first in self.washers:
                continue
            self.touching[hole].append(inner)
            self.touching[inner].append(hole)
            if joint.size and isinstance(joint, Pin | Fixed):
                self.threaded[inner][hole] = float(np.dot(axes.setdefault(inner, joint.axis), joint.origin))
            if joint.size and "head" in joint.held:
                headed.add(inner)
            structural.add(hole)
            if joint.size or not isinstance(joint, Fixed) or not set(joint.held) <= _FASTENINGS:
                structural.add(inner)
        self.rings = {
            joint.second: joint.first for joint in joints if joint.held == ("groove",) and not joint.size
        }
        loose = headed.union(self.rings)  # a ring goes on after all that it touches
        self.main = [part for part in self.touching if part in structural - loose]
        self.fasteners = [part for part in self.touching if part not in self.main]
        self.on_bench = [joint.links for joint in joints if isinstance(joint, Fixed) and joint.on_bench]
        self.placed = set(ground)
        # The washers that are still to go on, each with its shaft.
        self.unlaid = {each.first: each.second for each in joints if each.first in self.washers}

    def supports(self, part: str) -> list[str]:
        """What is in place for it to go on, directly or by a pin or screw."""
        near = list(self.touching[part])
        through = [each for each in near if each in self.fasteners and each not in self.rings]
        near += [beyond for each in through for beyond in self.touching[each]]
        return [each for each in dict.fromkeys(near) if each in self.placed and each in self.main]

    def hindrance(self, part: str) -> tuple[int, int]:
        """How many parts it would shut out of their shafts, and how many of its shafts are still to come."""
        shut_out = early = 0
        for shaft, places in self.threaded.items():
            if part in places and shaft in self.main:
                shut_out += len(self._between(shaft, part))
                early += shaft not in self.placed
        return shut_out, early

    def _between(self, shaft: str, also: str = "") -> list[str]:
        """The parts that a shaft still lacks between those that it has."""
        places = self.threaded[shaft]
        there = [place for part, place in places.items() if part in self.placed or part == also]
        lacking = [part for part in places if part not in self.placed and part != also]
        return [part for part in lacking if there and min(there) < places[part] < max(there)]

    def place(self, part: str) -> Step:
        """A shaft takes with it whatever lies between the bores that it passes through."""
        if part in self.threaded and self.placed & self.threaded[part].keys():
            added = [part, *self._between(part)]
            self.placed.update(added)
            text = f"Pass {part} through {self._in_line(part)}"
        else:
            added = [part]
            text = f"Fit {part} to {', '.join(self.supports(part))}"
            if mates := [mate for holder, mate in self.on_bench if holder == part]:
                screws = [each for each in self.fasteners if {part, *mates}.issuperset(self.touching[each])]
                added += [*mates, *screws]
                text = f"Fix {', '.join(mates)} to {part} with {', '.join(screws)}. {text}"
            self.placed.update(added)
        return self._step(added, text)

    def fasten(self) -> list[Step]:
        """The pins, screws and rings that can go in now."""
        steps = []
        screws = []
        for part in sorted(self.fasteners, key=lambda each: each not in self.threaded):
            needs = [each for each in self.touching[part] if self.rings.get(each) != part]
            needs += self.threaded.get(self.rings.get(part, ""), {})
            if part not in self.placed and self.placed.issuperset(needs):
                self.placed.add(part)
                if part in self.threaded:
                    steps.append(self._step([part], f"Pass {part} through {self._in_line(part)}"))
                else:
                    screws.append(part)
        return [*steps, self._step(screws, f"Fit {', '.join(screws)}")] if screws else steps

    def _in_line(self, shaft: str) -> str:
        places = self.threaded[shaft]
        return ", ".join(sorted((part for part in places if part in self.placed), key=places.__getitem__))

    def _step(self, parts: list[str], text: str) -> Step:
        """A washer goes on when both its part and its shaft are there."""
        laid = [
            washer
            for washer, shaft in self.unlaid.items()
            if self.placed.issuperset([self.washers[washer], shaft])
        ]
        for washer in laid:
            del self.unlaid[washer]
        return Step((*parts, *laid), f"{text}, with {', '.join(laid)}." if laid else f"{text}.")
