"""What a flank and a slot bear while a needle is driven, from the equilibrium of the joints. N and mm."""

import math
from dataclasses import dataclass

import numpy as np

from geomgen.joints import Equilibrium, JointLoad, Motion
from geomgen.mechanisms.knitting_cam.jamming import Land
from geomgen.mechanisms.knitting_cam.track import Track


@dataclass(frozen=True)
class Push:
    """The force of a flank on a butt, for each newton that is left to drive the needle."""

    normal: float  # square to the flank
    along: float  # along the slot
    across: float  # across the slot


def pushes(land: Land, track: Track, motion: Motion) -> dict[str, Push]:
    """By the name of the cam. A flank that may jam is left out, since its force has no sure bound."""
    flanks = {cam: flank for cam, flank in track.flanks.items() if flank.angle <= land.safe_angle}
    if not flanks:
        return {}
    on_the_straight = [flank.strike + flank.stroke / 4 / flank.slope for flank in flanks.values()]
    state = motion.at([track.shaft_angle(leading_edge) for leading_edge in on_the_straight])
    resistance = JointLoad("needle_1_lift", -np.sign(state.value("needle_1_lift").d1))
    forces = Equilibrium(state, [resistance]).at(0)
    found = {}
    for row, cam in enumerate(flanks):
        on_butt = forces[f"needle_1_on_{cam}"]
        found[cam] = Push(
            normal=float(on_butt.magnitude[row]) / math.hypot(1, land.inputs.friction),
            along=abs(float(on_butt.force[row, 2])),
            across=float(forces["needle_1_lift"].radial[row]),
        )
    return found
