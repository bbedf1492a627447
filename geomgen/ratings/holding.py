"""A walk over an assembly's joints, for parts that are not held and joints that are not oiled.

It reads what each joint declares in `held` and `oil`. It checks fits, and that a ring or a screw which a
joint names is there. Only the solids can show a shoulder, a cover or a neighbour: `between_stops` says which
parts depend on one.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from geomgen.joints import Fixed, Follower, Gear, Joint, Pin, Slide, Stop
from geomgen.standards.bearings import BallBearing
from geomgen.standards.linings import LININGS

if TYPE_CHECKING:
    from scipy.cluster.hierarchy import DisjointSet

# Along a joint's axis a grip holds both ways. A stop holds one way, as a head or a ring does.
_GRIPS = {"set screw", "clamp", "cross pin", "screws", "thread", "groove", "bond", "bearing"}
_STOPS = {"collar", "shoulder", "neighbour", "cover", "nut", "spring"}
_CLOSES_SLOT = {"cover", "gib", "groove", "spring"}
_DRIVES = {"clamp", "key", "cross pin", "screws", "dowels", "thread", "bond", "nut"}
_ON_A_PIN = {"head", "ring", "press", "neighbour"}  # a pin that is held like this may creep round
_SCREWED = {"set screw", "clamp", "screws"}
_PARALLEL = 1e-6


@dataclass(frozen=True)
class Fault:
    kind: Literal["free", "fit", "dry"]
    parts: tuple[str, ...]
    text: str


def faults(joints: Sequence[Joint], materials: Mapping[str, str], ground: Collection[str]) -> list[Fault]:
    """All that is wrong with `Assembly.joints`.

    `materials` has every instance. `ground` is those that stand on the machine, or are carried by it.
    """
    walk = _Walk(joints)
    loose = [*walk.weak_fits(), *walk.turning(materials), *walk.sliding(list(materials), ground)]
    return [*loose, *walk.dry(materials)]


def between_stops(
    joints: Sequence[Joint], parts: Sequence[str], ground: Collection[str]
) -> Iterator[tuple[np.ndarray, list[set[str]]]]:
    """Each direction in which a joint is open, and the groups of parts that only stops hold along it."""
    walk = _Walk(joints)
    for direction in walk.open_directions():
        yield direction, walk.gripped(parts, ground, direction)[0].subsets()


def washers(joints: Sequence[Joint]) -> dict[str, str]:
    """Each washer, with the part that it lies against."""
    on_a_journal = {
        joint.first for joint in joints if isinstance(joint, Pin) and joint.held == ("neighbour",)
    }
    lying = [joint for joint in joints if isinstance(joint, Fixed) and not joint.size]
    return {
        each.second: each.first
        for each in lying
        if each.second in on_a_journal and each.held == ("neighbour",)
    }


class _Walk:
    def __init__(self, joints: Sequence[Joint]) -> None:
        loose = washers(joints)
        self.joints = [joint for joint in joints if not (isinstance(joint, Pin) and joint.first in loose)]
        self.fixed = [joint for joint in self.joints if isinstance(joint, Fixed)]
        self.rings = Counter(joint.first for joint in self.fixed if joint.held == ("groove",))
        self.screwed = {joint.first for joint in self.fixed if joint.held == ("thread",)}
        self.bearings = {
            each.first: each.bearing for each in self.joints if isinstance(each, Pin) and each.bearing
        }

    def grips(self, joint: Joint) -> set[str]:
        """The keepers that hold a joint both ways along its axis, apart from its fit."""
        absent = set() if self.screwed & set(joint.links) else _SCREWED
        return (_GRIPS - absent).intersection(joint.held)

    def stops(self, joints: Sequence[Joint]) -> int:
        """How many keepers stop one shaft or pin in these joints. Its head and each ring count once."""
        held = [keeper for joint in joints for keeper in joint.held]
        rings = 2 if set(held) == {"ring"} else held.count("ring")  # alone, it is one at each end
        seated = any(isinstance(joint, Pin) and "press" in joint.held for joint in joints)  # the seat's link
        others = sum(keeper in _STOPS for keeper in held)
        return others + ("head" in held) + min(rings, self.rings[joints[0].second]) + seated

    def is_pressed(self, joint: Joint) -> bool:
        """Whether it claims a press fit. A ball bearing's ring only slides into its housing."""
        claims = isinstance(joint, Fixed) and "press" in joint.held
        return claims and not isinstance(self.bearings.get(joint.second), BallBearing)

    def weak_fits(self) -> Iterator[Fault]:
        for joint in self.fixed:
            if not self.is_pressed(joint) or joint.second in self.bearings or joint.play[1] < 0:
                continue
            needs_drive = not set(joint.held) <= _ON_A_PIN and not set(joint.held) & _DRIVES
            if needs_drive or not (self.grips(joint) or self.stops([joint]) >= 2):
                fit = (
                    f"{joint.fit_label}, which may have no interference"
                    if joint.fits
                    else "a fit that is not given"
                )
                yield Fault("fit", joint.links, f"{joint.first} and {joint.second} are held only by {fit}.")

    def turning(self, materials: Mapping[str, str]) -> Iterator[Fault]:
        for joint in self.fixed:
            held = set(joint.held)
            if not joint.size or held <= _ON_A_PIN or joint.second in self.bearings or self.is_pressed(joint):
                continue
            if "set screw" in held and materials[joint.second] == "needle_steel":
                continue  # a sewing needle's shank is round, and carries no torque
            if not (held & _DRIVES or {"set screw", "flat"} <= held):
                cause = "its set screw has no flat" if "set screw" in held else "nothing carries its torque"
                yield Fault("free", joint.links, f"{joint.first} can turn on {joint.second}: {cause}.")

    def sliding(self, parts: Sequence[str], ground: Collection[str]) -> Iterator[Fault]:
        """Along each direction in which some joint is open, every part must be tied to the ground."""
        adrift = self._adrift(parts, ground, None)
        for group in adrift:
            yield Fault("free", group, f"Nothing holds {', '.join(group)}.")
        reported = {part for group in adrift for part in group}
        for direction in self.open_directions():
            for group in self._adrift(parts, ground, direction):
                if not reported.issuperset(group):
                    along = ", ".join(f"{each + 0.0:.2g}" for each in direction.round(9))
                    yield Fault("free", group, f"{', '.join(group)} can slide along ({along}).")

    def open_directions(self) -> list[np.ndarray]:
        return _distinct(axis for axis in map(_open_direction, self.joints) if axis is not None)

    def _adrift(
        self, parts: Sequence[str], ground: Collection[str], direction: np.ndarray | None
    ) -> list[tuple[str, ...]]:
        """The groups of parts that can move together along a direction, or are not joined at all."""
        groups, half_held = self.gripped(parts, ground, direction)
        for joint in half_held:
            if isinstance(joint, Slide) and set(joint.held) & _CLOSES_SLOT:
                groups.merge(*joint.links)
        on_shafts = [each for each in half_held if not isinstance(each, Slide)]
        while pair := self._stopped_both_ways(on_shafts, groups):
            groups.merge(*pair)
        datum = next(iter(ground))
        return [
            tuple(part for part in parts if part in group) for group in groups.subsets() if datum not in group
        ]

    def gripped(
        self, parts: Sequence[str], ground: Collection[str], direction: np.ndarray | None
    ) -> tuple["DisjointSet", list[Joint]]:
        """The groups that hold together along a direction with no stop, and the joints that need stops."""
        from scipy.cluster.hierarchy import DisjointSet  # slow to load, and every assembly loads this module

        groups = DisjointSet(parts)
        datum = next(iter(ground))
        for part in ground:
            groups.merge(datum, part)
        trapped = set()
        half_held = []
        for joint in self.joints:
            if isinstance(joint, Stop) or (isinstance(joint, Fixed) and not joint.size):
                if self.grips(joint) or self.is_pressed(joint):
                    groups.merge(*joint.links)
                elif set(joint.held) - _SCREWED and joint.second not in trapped:
                    trapped.add(joint.second)  # a key, dowel or spring stays put, but ties nothing together
                    groups.merge(*joint.links)
            elif not isinstance(joint, Follower | Gear):
                if direction is None or self._ties(joint, direction):
                    groups.merge(*joint.links)
                else:
                    half_held.append(joint)
        return groups, half_held

    def _ties(self, joint: Joint, direction: np.ndarray) -> bool:
        opening = _open_direction(joint)
        if opening is None or not _parallel(opening, direction):
            return True
        if isinstance(joint, Slide):
            return "spring" in joint.held
        return bool(self.grips(joint)) or self.is_pressed(joint)

    def _stopped_both_ways(self, joints: Sequence[Joint], groups: "DisjointSet") -> tuple[str, str] | None:
        """A group and a shaft with two stops between them, such as a shoulder at each of two bearings."""
        between = defaultdict(list)
        for joint in joints:
            if not groups.connected(*joint.links):
                between[groups[joint.first], joint.second].append(joint)
        return next((pair for pair, each in between.items() if self.stops(each) >= 2), None)

    def dry(self, materials: Mapping[str, str]) -> Iterator[Fault]:
        for joint in self.joints:
            if isinstance(joint, Fixed | Stop) or joint.oil not in ("", "dry", "self-lubricating"):
                continue
            if joint.bearing:
                needs_oil = joint.bearing.needs_oil or isinstance(joint, Follower)  # its cam does
            else:
                linings = [LININGS[materials[link]] for link in joint.links if materials[link] in LININGS]
                needs_oil = all(lining.needs_oil for lining in linings)
            if needs_oil:
                yield Fault("dry", joint.links, f"{joint.second} runs on {joint.first} with no oil.")


def _open_direction(joint: Joint) -> np.ndarray | None:
    """The way in which a joint would come apart without its keepers."""
    if isinstance(joint, Slide):
        return np.cross(joint.axis, joint.across) if joint.across else None
    is_on_shaft = isinstance(joint, Pin) or (isinstance(joint, Fixed) and joint.size)
    return np.array(joint.axis) if is_on_shaft else None


def _parallel(first: np.ndarray, second: np.ndarray) -> bool:
    return bool(np.linalg.norm(np.cross(first, second)) < _PARALLEL)


def _distinct(directions: Iterable[np.ndarray]) -> list[np.ndarray]:
    found: list[np.ndarray] = []
    for direction in directions:
        if not any(_parallel(direction, other) for other in found):
            found.append(direction)
    return found
