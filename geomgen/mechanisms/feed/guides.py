"""Where the guides stand that locate the feed bar sideways, inside the arms of the plate's bracket."""

import math
from dataclasses import dataclass

import numpy as np

from geomgen.mechanisms.feed import stock
from geomgen.mechanisms.feed.element import Element
from geomgen.mechanisms.feed.linkage import FeedPose

GUIDE = 6.0  # its thickness, along the feed
LAND = 4.0  # how far its cheeks reach down the bar, when that is lowest
_PAST_SLOT = 1.0
_RAIL_END = 4.5  # how far the bar's end stays beyond its guide
_PAST_BLOCK = stock.BLOCK_LENGTH / 2 + stock.SLOT_ROOM + stock.GUIDE_WALL + 2 * stock.ROOM  # and M4's table
_EYE_ROOM = 6.0 + stock.ROOM  # round a joint of the bar, for its washer


@dataclass(frozen=True)
class Guides:
    """X and Z are the assembly's."""

    middle: float  # the X of the plate's slots
    reach: float  # from there to each arm of the bracket
    sides: tuple[int, ...]  # -1 or +1 for each arm that has a guide
    bottom: float  # the Z at which the cheeks end
    rails: tuple[float, ...]  # how far the bar must reach for each, along its face from the middle

    @property
    def places(self) -> list[float]:
        """The X of the middle of each."""
        return [self.middle + side * (self.reach - GUIDE / 2) for side in self.sides]


def placed_guides(posed: FeedPose, element: Element) -> Guides:
    """A hinge keeps its bar square, so one guide will do. M4's bar has none, and takes two where they fit."""
    middle = posed.on_face().value
    hinged = "block_1" not in posed.position
    inner = element.slot_length / 2 + _PAST_SLOT
    if not hinged:
        blocks = np.real([posed[name].value for name in ("block_1", "block_2")])
        inner = max(inner, float(np.abs(blocks - element.slot_x).max()) + _PAST_BLOCK)
    reach = math.ceil(inner) + GUIDE

    def lowest(side: int) -> float:
        return float(posed.on_face(side * reach, element.element_height).value.imag.min())

    def is_free(side: int) -> bool:
        centre = element.slot_x + side * (reach - GUIDE / 2)
        joints = [posed[name].value for name in ("hinge", "bar_eye") if name in posed.position]
        return all(
            np.abs(joint.real - centre).min() > GUIDE / 2 + _EYE_ROOM
            or joint.imag.max() - posed.depth < lowest(side) - LAND - _EYE_ROOM
            for joint in joints
        )

    near = -1 if posed["hinge"].value.real.mean() < element.slot_x else 1
    sides = [side for side in (near, -near) if is_free(side)] or [-near]
    sides = sides[:1] if hinged else sides
    ends = [element.slot_x + side * reach - middle.real for side in sides]
    return Guides(
        element.slot_x,
        reach,
        tuple(sides),
        math.floor(2 * (min(map(lowest, sides)) - LAND)) / 2,
        tuple(side * math.ceil(np.abs(end).max() + _RAIL_END) for side, end in zip(sides, ends, strict=True)),
    )
