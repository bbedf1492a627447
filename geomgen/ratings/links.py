"""Flat links in fatigue and buckling, from the forces in their joints. In mm, N and MPa.

A link lies on Z = 0 of its own frame. Its body is a beam between its two farthest points. The greatest force
across that line, F, bends it by no more than F·x at x from an end, which takes in its own inertia too. The
moments that tilt its eyes bend it the other way. Every stress in the body is taken as reversing.

    body:  σ = Kt·(P/(h·t) + 6·M/(t·h²) + 6·Mt/(h·t²)),  M = F·x + T
    eye:   σ = Kt·(R + 6·Mt/t)/(2·w·t)

P is the pull, T a joint's torque, Mt its tilting moment and R its force. The body is h deep and t thick, and
an eye's wall is w. This is plain beam theory, for a link that is long beside its depth.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from geomgen.joints import Forces, Load, Slide, State
from geomgen.kinematics.motion import Floats, cross
from geomgen.ratings import fatigue
from geomgen.ratings.rating import Rating, peak

EYE_NOTCH, _BLEND_NOTCH = 3.0, 1.3  # assumed
_STATIONS = np.linspace(0.05, 0.5, 10)  # along a link, from its end
# M/(F·l) in a cheek that is fixed at both ends: 4/27 under its block, and 1/4 from half the link's shear.
_CHEEK_MOMENT = 4 / 27 + 1 / 4


@dataclass(frozen=True)
class Slot:
    length: float
    width: float
    cheek: float  # the depth of metal on each side


@dataclass(frozen=True)
class LinkShape:
    """Places are x + iy in the link's own frame."""

    places: Sequence[complex]  # all that its outline reaches to
    walls: Mapping[complex, float]  # round each eye
    depth: float  # of its body at the ends: its shank, or its smallest eye
    web: float  # the thickness of its body
    slots: Sequence[Slot] = ()


def rate_link(
    state: State, forces: Forces, name: str, shape: LinkShape, loads: Sequence[Load] = ()
) -> Iterator[Rating]:
    """`loads` are those of the equilibrium. The link needs its `material` and `thickness`."""
    link = state.motion.skeleton.link(name)
    material, thickness = link.material, link.thickness
    start, end = max(combinations(shape.places, 2), key=lambda pair: abs(pair[1] - pair[0]))
    length = abs(end - start)
    way = (end - start) / length
    normal = link.frame[:3, 2]
    along = state.turned(name, link.frame[:3, :2] @ (way.real, way.imag))

    acting = _acting(state, forces, name)
    pushes = [force for force, _ in acting.values()]
    pushes += [np.broadcast_to(each.force, along.shape) for each in loads if each.link == name]
    pull = max(peak(np.einsum("ni,ni->n", force, along)) for force in pushes)
    across = max(peak(cross(force, along) @ normal) for force in pushes)
    tilting = {place: _peak_across(moment, normal) for place, (_, moment) in acting.items()}
    torque = max(peak(moment @ normal) for _, moment in acting.values())

    height = np.ptp([((place - start) / way).imag for place in shape.places])
    depth = shape.depth + height * _STATIONS
    bending = across * length * _STATIONS + torque
    sideways = 6 * max(tilting.values()) / shape.web
    stress = _BLEND_NOTCH * float(np.max((pull + 6 * bending / depth + sideways) / depth)) / shape.web
    yield fatigue.section(name, material, [-stress, stress], float(depth[0]))
    net = min([float(depth[0]), *(2 * slot.cheek for slot in shape.slots)])
    yield fatigue.buckling(name, material, pull, length, net, shape.web)
    for place, (force, _) in acting.items():
        if isinstance(place, complex):
            wall = shape.walls[min(shape.walls, key=lambda each: abs(each - place))]
            stress = (_peak_across(force, normal) + 6 * tilting[place] / thickness) / (2 * wall * thickness)
            yield fatigue.section(name, material, [0, stress], thickness, EYE_NOTCH)
    for slot in shape.slots:
        direct = (pull + sideways) / 2 + bending[-1] / (slot.width + slot.cheek)
        local = 6 * _CHEEK_MOMENT * max(_peak_across(force, normal) for force in pushes) * slot.length
        stress = (direct + local / slot.cheek) / (slot.cheek * thickness)
        yield fatigue.section(name, material, [-stress, stress], slot.cheek, _BLEND_NOTCH)


def _acting(state: State, forces: Forces, name: str) -> dict[complex | str, tuple[Floats, Floats]]:
    """The force and moment at each eye, about the middle of the link's thickness. A slot goes by its name.

    A pin that is seated in the link passes on the sum of all that turn on it, from their own layers.
    """
    link = state.motion.skeleton.link(name)
    found: dict[complex | str, tuple[Floats, Floats]] = {}
    for joint in state.motion.tree.joints_of[name]:
        x, y, z = (np.subtract(joint.origin, link.frame[:3, 3]) @ link.frame[:3, :3]).round(6)
        reaction = forces[joint.name]
        sign = 1 if joint.second == name else -1
        arm = (z - link.thickness / 2) * link.frame[:3, 2]
        force, moment = sign * reaction.force, sign * (reaction.moment + cross(arm, reaction.force))
        place = joint.name if isinstance(joint, Slide) else complex(x, y)
        if place in found:
            force, moment = found[place][0] + force, found[place][1] + moment
        found[place] = force, moment
    return found


def _peak_across(vectors: Floats, normal: Floats) -> float:
    """The greatest part of some vectors that lies in the link's plane."""
    return float(
        np.sqrt(np.max(np.einsum("ni,ni->n", vectors, vectors) - (vectors @ normal) ** 2, initial=0))
    )
