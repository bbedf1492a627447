"""What a gear joint asks of the pins on which its two gears turn."""

import math

import numpy as np

from geomgen.joints.model import Gear, LowerPair, Pin
from geomgen.joints.tree import Tree

_PARALLEL = 0.999  # the cosine between two axes


def mountings(tree: Tree, gear: Gear) -> list[tuple[LowerPair, int]]:
    """Each gear's pin on their common carrier, with −1 if the carrier is that pin's second link."""
    options = []
    for link in gear.links:
        found: dict[int, tuple[LowerPair, int]] = {}
        for joint in tree.outer_joints(link):
            if isinstance(joint, LowerPair):
                sign = 1 if tree.carrier[joint.second] == tree.carrier[link] else -1
                found.setdefault(tree.carrier[joint.first if sign > 0 else joint.second], (joint, sign))
        options.append(found)
    shared = options[0].keys() & options[1].keys()
    if not shared:
        raise gear.error("needs both to turn on pins of one carrier, such as the frame")
    return [option[min(shared)] for option in options]


def coupling(tree: Tree, gear: Gear) -> tuple[int, int, float]:
    """The freedoms of the first and the second gear, and the factor from the one's value to the other's."""
    (first, first_sign), (second, second_sign) = mountings(tree, gear)
    factor = gear.ratio * first_sign * second_sign
    if isinstance(first, Pin) != isinstance(second, Pin):
        factor *= math.degrees(1) if isinstance(first, Pin) else math.radians(1)
    elif np.dot(first.axis, second.axis) < -_PARALLEL:
        factor = -factor
    return tree.number[first.name], tree.number[second.name], factor
