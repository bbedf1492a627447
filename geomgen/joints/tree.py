"""The joints as a tree of single turns and slides that grows from the ground.

Each link hangs from one freedom of the tree. A joint between two links that are both in the tree already
closes a loop: its freedoms hang from its first link, and must bring that link's markers onto the second's.
"""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from geomgen.joints.model import Ball, Fixed, Follower, Joint, LooseError, LowerPair, Pin, Skeleton, Slide
from geomgen.kinematics.motion import Floats, cross

GROUND = -1
_STEEPEST_ROD = 0.85  # the cosine to its crank's axis beyond which a ball-ended rod counts as along it


@dataclass(frozen=True, eq=False)
class Freedom:
    """One turn or slide of a joint. It is carried by the freedom numbered `parent`, or by the GROUND."""

    joint: Joint
    kind: Literal["turn", "slide"]
    axis: Floats
    parent: int

    @cached_property
    def twist(self) -> Floats:
        """The matrix (4, 4) that gives a point's velocity when the freedom moves at unit speed."""
        twist = np.zeros((4, 4))
        if self.kind == "slide":
            twist[:3, 3] = self.axis
        else:
            x, y, z = self.axis
            twist[:3, :3] = [[0, -z, y], [z, 0, -x], [-y, x, 0]]
            twist[:3, 3] = -twist[:3, :3] @ self.joint.origin
        return twist

    @cached_property
    def powers(self) -> Floats:
        """The identity, the twist and its square, each as a row of 16. A slide's square is zero."""
        return np.array([np.eye(4), self.twist, self.twist @ self.twist]).reshape(3, 16)


@dataclass(frozen=True)
class Loop:
    """Two freedoms that must agree at a joint: at its origin alone, or in direction too if `rigid`."""

    joint: Joint
    ends: tuple[int, int]
    rigid: bool


class Tree:
    def __init__(self, skeleton: Skeleton) -> None:
        self.skeleton = skeleton
        self.freedoms: list[Freedom] = []
        self.loops: list[Loop] = []
        self.carrier = dict.fromkeys(skeleton.ground, GROUND)  # the freedom from which each link hangs
        self.hung_by: dict[str, Joint] = {}  # the joint by which the tree reaches each link, in that order
        self.joints_of: dict[str, list[Joint]] = defaultdict(list)
        for joint in skeleton.joints:
            for link in joint.links:
                self.joints_of[link].append(joint)
        self._grow()
        self._leave_the_rest_still()
        self._close_loops()

    @cached_property
    def number(self) -> dict[str, int]:
        """The freedom of each pin and slide."""
        numbered = enumerate(self.freedoms)
        return {each.joint.name: number for number, each in numbered if isinstance(each.joint, LowerPair)}

    @cached_property
    def size(self) -> float:
        """A length that is typical of the mechanism, mm."""
        origins = [each.joint.origin for each in self.freedoms if each.kind == "turn"] or [(0.0, 0.0, 0.0)]
        return max(10.0, float(np.linalg.norm(np.ptp(origins, axis=0))))

    def path(self, number: int) -> list[int]:
        """A freedom and those that carry it, down to the ground."""
        path = []
        while number != GROUND:
            path.append(number)
            number = self.freedoms[number].parent
        return path

    def body(self, link: str) -> list[str]:
        """A link and all that are fixed to it."""
        body = [link]
        for member in body:
            for joint in self.joints_of[member]:
                if isinstance(joint, Fixed):
                    body += [other for other in joint.links if other not in body]
        return body

    def outer_joints(self, link: str) -> list[Joint]:
        """The joints between a link's body and the rest."""
        body = self.body(link)
        return [joint for each in body for joint in self.joints_of[each] if not set(joint.links) <= set(body)]

    def _grow(self) -> None:
        """Take fixed joints first, then laws, slides, pins and balls: of each, the nearest to the ground."""
        order = {joint: place for place, joint in enumerate(self.skeleton.joints)}
        waiting: list[tuple[int, int, int, str]] = []

        def offer(link: str) -> None:
            for joint in self.joints_of[link]:
                if isinstance(joint, Fixed | LowerPair | Ball):
                    depth = len(self.path(self.carrier[link]))
                    heapq.heappush(waiting, (self._rank(joint), depth, order[joint], link))

        for link in self.skeleton.ground:
            offer(link)
        while waiting:
            _, _, place, reached = heapq.heappop(waiting)
            joint = self.skeleton.joints[place]
            link = joint.second if reached == joint.first else joint.first
            if link not in self.carrier:
                self.carrier[link] = self._hang(joint, reached, link)
                self.hung_by[link] = joint
                offer(link)

    def _rank(self, joint: Joint) -> int:
        if isinstance(joint, Fixed):
            return 0
        if self.skeleton.law(joint):
            return 1
        if isinstance(joint, Slide):
            return 2
        return 3 if isinstance(joint, Pin) else 4

    def _hang(self, joint: Joint, parent: str, link: str) -> int:
        number = self.carrier[parent]
        if isinstance(joint, LowerPair):
            axis = np.array(joint.axis) * (1 if parent == joint.first else -1)
            return self._add(joint, "turn" if isinstance(joint, Pin) else "slide", axis, number)
        if isinstance(joint, Ball):
            for axis in self._ball_axes(joint, number, link):
                number = self._add(joint, "turn", axis, number)
        return number

    def _add(self, joint: Joint, kind: Literal["turn", "slide"], axis: Floats, parent: int) -> int:
        self.freedoms.append(Freedom(joint, kind, axis, parent))
        return len(self.freedoms) - 1

    def _ball_axes(self, ball: Ball, parent: int, link: str) -> list[Floats]:
        """Gimbals that do not lock: the outer one undoes the crank's turn, and the inner one is the rod."""
        reaches = [np.subtract(joint.origin, ball.origin) for joint in self.outer_joints(link)]
        rod = max(reaches, key=lambda reach: float(reach @ reach))
        rod = rod / np.linalg.norm(rod) if rod.any() else np.array(ball.axis)
        outer = square_to(rod)[0]
        if parent != GROUND and self.freedoms[parent].kind == "turn":
            crank = self.freedoms[parent].axis
            outer = crank if abs(crank @ rod) < _STEEPEST_ROD else square_to(crank)[0]
        middle = cross(outer, rod)
        return [outer, middle / np.linalg.norm(middle), rod]

    def _leave_the_rest_still(self) -> None:
        rest = [link.name for link in self.skeleton.links if link.name not in self.carrier]
        adrift = [link for link in rest if self.outer_joints(link)]
        if adrift:
            raise LooseError(adrift, 6)
        self.carrier |= dict.fromkeys(rest, GROUND)

    def _close_loops(self) -> None:
        in_tree = set(self.hung_by.values())
        for joint in self.skeleton.joints:
            if joint in in_tree:
                continue
            start, end = self.carrier[joint.first], self.carrier[joint.second]
            if isinstance(joint, LowerPair):
                self.loops.append(Loop(joint, (self._hang(joint, joint.first, joint.second), end), True))
            elif isinstance(joint, Ball):
                self.loops.append(Loop(joint, (start, end), False))
            elif isinstance(joint, Follower) and joint.normal:
                for axis in square_to(np.array(joint.normal)):
                    start = self._add(joint, "slide", axis, start)
                self.loops.append(Loop(joint, (start, end), False))


def square_to(direction: Floats) -> tuple[Floats, Floats]:
    """Two unit vectors that are square to a direction and to each other."""
    first = cross(direction, np.eye(3)[np.abs(direction).argmin()])
    second = cross(direction, first)
    return first / np.linalg.norm(first), second / np.linalg.norm(second)
