"""The linkage at some crank angles, as the sizing reads it. Points are x + iz from the main shaft."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from geomgen.errors import DesignError
from geomgen.joints import OpenLoopError, Sketch
from geomgen.joints.planar import Position
from geomgen.kinematics.jet import Array, Jet
from geomgen.mechanisms.feed import skeleton
from geomgen.mechanisms.feed.dimensions import Advance, Linkage

_REGULATOR = ("regulator_link", "regulator_arm", "regulator_x", "regulator_z", "regulator_neutral")
_ROCKER = ("advance_rocker", "advance_shaft_x", "advance_shaft_z", "advance_eccentricity")
_LIFT_SHAFT = ("lift_shaft_x", "lift_shaft_z", "lift_eccentricity")
_LIFT_ARM = ("lift_arm", "lift_arm_angle", *_LIFT_SHAFT)

# The loop that each joint closes, and the inputs that shape it.
_LOOPS = {
    "pin_3": ("1-2-3-4", ("advance_rod", "advance_eccentricity", *_REGULATOR)),
    "pin_5": ("4-3-5-6", ("advance_link", *_ROCKER, *_REGULATOR)),
    "pin_9": ("1-8-9-10", ("lift_rod", "lift_rocker", *_LIFT_SHAFT)),
    "fork": ("1-8-7", ("fork_offset", "advance_shaft_x", "advance_shaft_z", "lift_eccentricity")),
    "pin_11_upper": ("of the parallel arms", ("lift_arm", "lift_eccentricity")),
}
_BAR_LOOPS = {
    "M1": ("10-11-12-7", ("bar_length", "lift_link", *_LIFT_ARM)),
    "M3": ("10-12-7", ("bar_length", *_LIFT_ARM)),
    "M4": ("6-7-12", ("drive_link", "guide_height", "advance_arm", "advance_shaft_z")),
}


class LoopError(DesignError):
    """A loop that does not close. `suspects` are the inputs that shape it."""

    def __init__(self, loop: str, suspects: tuple[str, ...], cause: str) -> None:
        super().__init__(f"The loop {loop} does not close through the whole turn: {cause}.", suspects[0])
        self.suspects = suspects


def closed(sketch: Sketch, crank_angles: ArrayLike, mechanism: str = "") -> Position:
    """Some or all of the linkage, at angles of the advance crank in degrees from +X."""
    try:
        return sketch.at(crank_angles)
    except OpenLoopError as error:
        raise LoopError(*(_LOOPS.get(error.joint) or _BAR_LOOPS[mechanism]), error.cause) from None


def _check_lever(loop: str, arm: tuple[str, float], throw: tuple[str, float]) -> None:
    """A cam cannot move a roller farther sideways than its lever is long."""
    if throw[1] >= arm[1]:
        raise LoopError(loop, (arm[0], throw[0]), f"its links cannot reach {throw[1]:.2f} mm sideways")


def _check_follower(advance: Advance) -> None:
    if advance.cam_share is not None:
        throw = "advance_eccentricity", advance.advance_eccentricity
        _check_lever("of the cam follower", ("follower_arm", advance.follower_arm), throw)


def hinge_path(advance: Advance, crank_angles: ArrayLike, setting: ArrayLike | None = None) -> Jet:
    """The end of the advance rocker. `setting` stands in for the regulator's angle, and may be an array."""
    _check_follower(advance)
    return closed(skeleton.advance_train(advance, setting), crank_angles)["hinge"]


@dataclass(frozen=True, eq=False)
class FeedPose:
    position: Position
    depth: float  # of the main shaft under the top of the needle plate

    def __getitem__(self, point: str) -> Jet:
        return self.position[point]

    @cached_property
    def middle(self) -> Jet:
        """Of the element's face."""
        return self.position.point("feed_bar", "face")

    @cached_property
    def face(self) -> Jet:
        """The unit vector along the element's face."""
        return self.position.turn("feed_bar") + np.zeros_like(self.middle.value)

    def on_face(self, along: float | Array = 0.0, below: float = 0.0) -> Jet:
        """A point of the element, with its height measured from the top of the needle plate."""
        return self.middle + self.face * (along - 1j * below) - 1j * self.depth


def pose(linkage: Linkage, crank_angles: ArrayLike, setting: ArrayLike | None = None) -> FeedPose:
    """The linkage at angles of the advance crank, in degrees from +X."""
    lift = linkage.lift
    _check_follower(linkage.advance)
    if linkage.mechanism == "M4":
        throw = "lift_eccentricity", lift.lift_eccentricity
        _check_lever("of the parallel arms", ("lift_arm", lift.lift_arm), throw)
    position = closed(skeleton.feed(linkage, setting), crank_angles, linkage.mechanism)
    return FeedPose(position, linkage.mount.shaft_depth)


def least_transmission_angle(linkage: Linkage, posed: FeedPose) -> float:
    """How near any pair of hinged links comes to lying in line, in degrees."""
    joints = ["pin_3", "pin_5", *{"M1": ["pin_9", "pin_12"], "M3": ["pin_9"]}.get(linkage.mechanism, [])]
    return math.degrees(
        math.asin(min(np.abs(posed.position.transmission(each).value).min() for each in joints))
    )
