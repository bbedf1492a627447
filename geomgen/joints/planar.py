"""A sketch's position in closed form, one dyad after another. Points are complex jets.

Links that are fixed together, or joined by a law, make one body. A dyad is two bodies that are joined to
each other, and each to a body that is already placed. Three kinds have a closed form: three pins, two pins
and a slide at one end, and a slide between two pins.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geomgen.joints.laws import still
from geomgen.joints.model import Fixed, Follower, Joint, JointError, OpenLoopError, Pin, Slide
from geomgen.kinematics.dyads import ReachError, hinged, sliding
from geomgen.kinematics.jet import Jet, Operand, jet
from geomgen.kinematics.plane import unit


@dataclass(eq=False)
class Coupling:
    """A joint of a sketch. Its two points are each in their own link's frame."""

    kind: type[Joint]
    name: str
    links: tuple[str, str]
    points: tuple[complex, complex]
    direction: float | None  # of a guide, in the first link's frame
    angle: Any  # of the second link's frame in the first's
    branch: int
    layer: str
    details: dict[str, Any]

    def other(self, link: str) -> str:
        return self.links[1] if link == self.links[0] else self.links[0]

    def point_of(self, link: str) -> complex:
        return self.points[0] if link == self.links[0] else self.points[1]

    def is_known(self, drive: str | None) -> bool:
        """Whether its value is given, not found from a loop."""
        return self.kind is Fixed or self.name == drive or bool(self.details.get("law"))

    @property
    def guide(self) -> complex:
        return unit(self.direction or 0.0)


@dataclass(frozen=True, eq=False)
class Pose:
    """A frame that has its own point `anchor` at `at`, and its own vector `reach` along `along`."""

    anchor: Operand = 0j
    at: Operand = 0j
    along: Operand = 1 + 0j
    reach: Operand = 1 + 0j

    @property
    def turn(self) -> Operand:
        """The unit vector along its X axis."""
        return self.turned(1 + 0j)

    def place(self, point: Operand) -> Operand:
        if self is _UNMOVED:
            return point
        if isinstance(point, complex) and isinstance(self.anchor, complex) and point == self.anchor:
            return self.at
        return self.turned(point - self.anchor) + self.at

    def turned(self, vector: Operand) -> Operand:
        if self is _UNMOVED:
            return vector
        own = vector / self.reach
        return self.along if isinstance(own, complex) and own == 1 else self.along * own


_UNMOVED = Pose()


@dataclass(frozen=True)
class _Arm:
    """One side of a dyad: its link at the middle joint, and its link and joint at the outer end."""

    inner: str
    outer: str
    joint: Coupling

    def is_at(self, middle: Coupling) -> bool:
        """Whether its two joints are on one pin, so that it is no arm at all."""
        same_place = self.joint.point_of(self.outer) == middle.point_of(self.inner)
        return self.joint.kind is Pin and self.inner == self.outer and same_place


class Position:
    """Where the links of a sketch are at some shaft angles. Derivatives are per radian of the shaft."""

    def __init__(
        self,
        points: Mapping[str, Mapping[str, complex]],
        couplings: Sequence[Coupling],
        drive: str | None,
        angles: ArrayLike,
        drawn: bool,
    ) -> None:
        self.angles = np.asarray(angles, dtype=float)
        self.shaft = Jet.shaft(angles)
        self.dyads: dict[str, tuple[Operand, Operand]] = {}  # by middle joint: what a toggle lines up
        self._points = points
        self._drive = drive
        self._drawn = drawn
        self._body: dict[str, str] = {}  # each link's body, by the name of that body's first link
        self._in_body: dict[str, Pose] = {}
        self._poses: dict[str, Pose] = {}  # of the bodies that are placed
        self._open = self._gather(_with_shared_pins(list(_with_blocks(couplings)), drive))
        while self._close_a_dyad():
            pass

    def __getitem__(self, point: str) -> Jet:
        """A named point, on the first link that has it."""
        for link, points in self._points.items():
            if point in points and self.has(link):
                return self.point(link, point)
        raise KeyError(point)

    def __contains__(self, point: str) -> bool:
        return any(point in points and self.has(link) for link, points in self._points.items())

    def has(self, link: str) -> bool:
        """Whether the dyads place a link."""
        return self._body[link] in self._poses

    def point(self, link: str, point: str) -> Jet:
        return self.place(link, complex(self._points[link][point]))

    def place(self, link: str, point: complex) -> Jet:
        """Any point of a link's own frame."""
        return jet(self._pose(link).place(self._in_body[link].place(point)))

    def turn(self, link: str) -> Jet:
        """The unit vector along the X axis of a link's own frame."""
        return jet(self._pose(link).turned(self._in_body[link].turn))

    def transmission(self, joint: str) -> Jet:
        """The sine of the transmission angle of the dyad that has this joint in its middle."""
        first, second = self.dyads[joint]
        product = jet(first).conjugate() * second
        return product.imag / abs(product)

    def hang_the_rest(self) -> None:
        """Put each link that no dyad places on a pin or slide that reaches it, at that joint's `angle`."""
        while reaching := [each for each in self._open if self.has(each.links[0]) != self.has(each.links[1])]:
            joint = reaching[0]
            placed = joint.links[0] if self.has(joint.links[0]) else joint.links[1]
            self._settle(joint.other(placed), _across(self._own_pose(placed), joint, placed, None))

    def _pose(self, link: str) -> Pose:
        if not self.has(link):
            raise JointError(f"No chain of dyads places the link {link!r}.")
        return self._poses[self._body[link]]

    def _own_pose(self, link: str) -> Pose:
        """The pose of a link's own frame."""
        body = self._pose(link)
        own = self._in_body[link]
        return Pose(own.anchor, body.place(own.at), body.turned(own.turn))

    def _settle(self, link: str, pose: Pose) -> None:
        """Place a body by the pose of one of its links."""
        own = self._in_body[link]
        turn = pose.turn if own is _UNMOVED else pose.turn * own.turn.conjugate()
        self._poses[self._body[link]] = Pose(own.place(pose.anchor), pose.at, turn)

    def _gather(self, couplings: list[Coupling]) -> list[Coupling]:
        """Join the links into bodies, and return the pins and slides between bodies."""
        rigid: dict[str, list[Coupling]] = {link: [] for link in self._points}
        for joint in couplings:
            for link in joint.links:
                rigid.setdefault(link, [])
                if joint.is_known(self._drive):
                    rigid[link].append(joint)
        for first in rigid:
            if first in self._body:
                continue
            members = [first]
            self._body[first] = first
            self._in_body[first] = _UNMOVED
            for link in members:
                for joint in rigid[link]:
                    if (other := joint.other(link)) not in self._body:
                        members.append(other)
                        self._body[other] = first
                        self._in_body[other] = _across(self._in_body[link], joint, link, self._value(joint))
        self._poses[next(iter(rigid))] = _UNMOVED
        moving = [joint for joint in couplings if joint.kind in (Pin, Slide)]
        return [joint for joint in moving if self._body[joint.links[0]] != self._body[joint.links[1]]]

    def _value(self, joint: Coupling) -> Jet | None:
        law = joint.details.get("law")
        if law is still:
            return None
        if law:
            return law(self.shaft) - law(Jet.shaft(0.0)).value if self._drawn else law(self.shaft)
        if joint.name == self._drive:
            return self.shaft if joint.kind is Pin else self.shaft * math.degrees(1)
        return None

    def _close_a_dyad(self) -> bool:
        held: dict[str, tuple[str, Coupling]] = {}  # by body: its link and joint on a placed body
        unplaced = []
        for joint in self._open:
            loose = [link for link in joint.links if self._body[link] not in self._poses]
            if len(loose) == 1:
                held.setdefault(self._body[loose[0]], (loose[0], joint))
            elif loose:
                unplaced.append(joint)
        for middle in unplaced:
            if all(self._body[link] in held for link in middle.links):
                first, second = (_Arm(link, *held[self._body[link]]) for link in middle.links)
                try:
                    if self._closed(middle, first, second):
                        return True
                except ReachError as error:
                    angles, failing = np.broadcast_arrays(self.angles, error.failing)
                    angle = float(angles[failing][0])
                    raise OpenLoopError(middle, angle, f"shaft angle {angle:.4g}°", str(error)) from None
        return False

    def _closed(self, middle: Coupling, first: _Arm, second: _Arm) -> bool:
        kinds = first.joint.kind, middle.kind, second.joint.kind
        if middle.kind is Pin and any(arm.is_at(middle) for arm in (first, second)):
            return False
        if kinds == (Pin, Pin, Pin):
            self._three_pins(middle, first, second)
        elif kinds == (Pin, Pin, Slide):
            self._rod_and_slider(middle, first, second)
        elif kinds == (Slide, Pin, Pin):
            self._rod_and_slider(middle, second, first)
        elif kinds == (Pin, Slide, Pin):
            self._swinging_guide(middle, first, second)
        else:
            return False
        return True

    def _pivot(self, arm: _Arm) -> tuple[Operand, Operand]:
        """An arm's outer pin, in its body's frame and where it stands."""
        carrier = arm.joint.other(arm.outer)
        own = self._in_body[arm.outer].place(arm.joint.point_of(arm.outer))
        return own, self._pose(carrier).place(self._in_body[carrier].place(arm.joint.point_of(carrier)))

    def _reach(self, arm: _Arm, middle: Coupling, pivot: Operand) -> Operand:
        """From an arm's outer pin to its middle one, in its body's frame."""
        return self._in_body[arm.inner].place(middle.point_of(arm.inner)) - pivot

    def _branch(self, middle: Coupling, as_drawn: float) -> int:
        if middle.branch or self._drawn:
            return middle.branch or (1 if as_drawn > 0 else -1)
        raise JointError(f"The joint {middle.name!r} closes a dyad, so it needs a branch of +1 or −1.")

    def _three_pins(self, middle: Coupling, first: _Arm, second: _Arm) -> None:
        (first_own, driver), (second_own, pivot) = self._pivot(first), self._pivot(second)
        rod, rocker = self._reach(first, middle, first_own), self._reach(second, middle, second_own)
        ends = [arm.joint.points[0] for arm in (first, second)]
        branch = self._branch(middle, ((middle.points[0] - ends[1]).conjugate() * (ends[0] - ends[1])).imag)
        point = hinged(driver, pivot, _length(rod), _length(rocker), branch)
        arms = self.dyads[middle.name] = point - driver, point - pivot
        self._poses[self._body[first.inner]] = Pose(first_own, driver, arms[0], rod)
        self._poses[self._body[second.inner]] = Pose(second_own, pivot, arms[1], rocker)

    def _rod_and_slider(self, middle: Coupling, rod: _Arm, slider: _Arm) -> None:
        slide = slider.joint
        carrier = slider.joint.other(slider.outer)
        self._settle(slider.outer, _across(self._own_pose(carrier), slide, carrier, None))
        start = self.place(slider.inner, middle.point_of(slider.inner))
        guide = self._guide(slide)
        own, driver = self._pivot(rod)
        reach = self._reach(rod, middle, own)
        branch = self._branch(middle, ((middle.points[0] - rod.joint.points[0]) / slide.guide).real)
        shift = guide * sliding(driver, start, guide, _length(reach), branch)
        unshifted = self._pose(slider.inner)
        self._poses[self._body[slider.inner]] = replace(unshifted, at=shift + unshifted.at)
        along = shift + start - driver
        self._poses[self._body[rod.inner]] = Pose(own, driver, along, reach)
        self.dyads[middle.name] = along, guide * 1j

    def _guide(self, slide: Coupling) -> Operand:
        link = slide.links[0]
        return self._pose(link).turned(self._in_body[link].turned(slide.guide))

    def _swinging_guide(self, slide: Coupling, guide: _Arm, block: _Arm) -> None:
        """Solved in the frame of the guide's body, where the block's pin runs on a straight line."""
        (guide_own, pivot), (block_own, pin) = self._pivot(guide), self._pivot(block)
        frame, own = self._in_body[guide.inner], self._in_body[block.inner]
        seated = _across(frame, slide, guide.inner, None)
        start = seated.place((block_own - own.at) * own.turn.conjugate() + own.anchor)
        direction = frame.turned(slide.guide)
        span = pin - pivot
        branch = self._branch(slide, ((block.joint.points[0] - guide.joint.points[0]) / slide.guide).real)
        try:
            run = sliding(guide_own, start, direction, _length(span), branch)
        except ReachError as error:
            offset = np.abs(jet((start - guide_own) / direction).value.imag).max()
            nearest = np.abs(jet(span).value).min()
            cause = f"two pins come within {nearest:.2f} mm, and their guide is offset by {offset:.2f} mm"
            raise ReachError(cause, error.failing) from None
        reach = run * direction + (start - guide_own)
        turn = span / reach
        self._poses[self._body[guide.inner]] = Pose(guide_own, pivot, turn)
        self._poses[self._body[block.inner]] = Pose(
            block_own, pin, turn * (seated.turn * own.turn.conjugate())
        )
        self.dyads[slide.name] = reach, direction * 1j


def _length(vector: Operand) -> Operand:
    return vector.__abs__()  # mypy loses the type of abs(vector)


def _across(pose: Pose, joint: Coupling, link: str, value: Jet | None) -> Pose:
    """The pose of the link beyond a joint, from that of `link` and the joint's value, if it has one."""
    forward = link == joint.links[0]
    on_first, on_second = joint.points
    turn: Operand = np.exp(1j * np.radians(joint.angle)) if np.ndim(joint.angle) else unit(joint.angle)
    seat: Operand = on_first
    if value is not None:
        if joint.kind is Slide:
            seat = value * joint.guide + on_first
        else:
            turn = value.direction() * turn
    if forward:
        return Pose(on_second, pose.place(seat), pose.turned(turn))
    return Pose(seat, pose.place(on_second), pose.turned(turn.conjugate()))


def _with_shared_pins(couplings: list[Coupling], drive: str | None) -> list[Coupling]:
    """Any two links that turn on one pin are hinged to each other too, under the earlier joint's name."""
    sharing: dict[tuple[str, complex], list[Coupling]] = {}
    for joint in couplings:
        if joint.kind is Pin and not joint.is_known(drive):
            for end in zip(joint.links, joint.points, strict=True):
                sharing.setdefault(end, []).append(joint)
    implied = []
    for (holder, _), joints in sharing.items():
        for earlier, later in combinations(joints, 2):
            first, second = earlier.other(holder), later.other(holder)
            points = earlier.point_of(first), later.point_of(second)
            implied.append(replace(earlier, links=(first, second), points=points))
    return couplings + implied


def _with_blocks(couplings: Sequence[Coupling]) -> Iterator[Coupling]:
    """A roller on a flat face moves as if it were pinned to a block that slides there."""
    for joint in couplings:
        if joint.kind is Follower and joint.direction is not None:
            block = f"the roller of {joint.name}"
            yield replace(joint, kind=Slide, links=(joint.links[0], block), points=joint.points[:1] * 2)
            yield replace(joint, kind=Pin, links=(block, joint.links[1]))
        else:
            yield joint
