"""The frame's bosses, which carry the shafts out to their links, as cantilevers."""

import math
from dataclasses import dataclass

import numpy as np

from geomgen.joints import Pin
from geomgen.joints.forces import Forces
from geomgen.kinematics.plane import unit
from geomgen.mechanisms.feed.dimensions import Linkage
from geomgen.mechanisms.feed.stock import BOSS_WALL, Sections
from geomgen.ratings import Rating, fatigue
from geomgen.ratings.rating import peak

LEAST_WALL = 0.8  # where a boss is relieved for the regulator
_GROWTHS = (0.0, 4.0, 8.0, 12.0, 16.0, 20.0)  # of its diameter
_ROOT_NOTCH = 1.3  # of a cast fillet in grey iron, which feels a notch little. Assumed


@dataclass(frozen=True)
class Boss:
    """A stout one grows away from the links, so its middle is `offset` from the shaft."""

    diameter: float
    bore: float
    offset: complex = 0j
    relief: float = 0.0  # how much may be cut from its thin side

    @property
    def modulus(self) -> float:
        """The least of its section, mm³."""
        outer = self.diameter - self.relief
        apart = abs(self.offset) + self.relief / 2
        whole, hole = math.pi * outer**2 / 4, math.pi * self.bore**2 / 4
        shift = hole * apart / (whole - hole)  # of the centroid, away from the bore
        inertia = whole * (outer**2 / 16 + shift**2) - hole * (self.bore**2 / 16 + (apart + shift) ** 2)
        return inertia / (outer / 2 + shift)


def choices(linkage: Linkage, sections: Sections, bearing: Pin) -> list[Boss]:
    """For the shaft that runs in this bearing, the lightest first."""
    bore = bearing.hole[0]
    advance = linkage.advance
    least = bore + 2 * BOSS_WALL if bearing.second == "main_shaft" else sections.rock_boss
    pivot = advance.regulator_shaft + advance.regulator_arm * unit(advance.regulator_neutral)
    ways = {"advance_shaft": advance.shaft - pivot, "follower_shaft": -1j, "main_shaft": 1}
    away = ways.get(bearing.second, linkage.lift.lift_shaft_x) or 1
    relief = (least - bore) / 2 - LEAST_WALL if bearing.second == "advance_shaft" else 0.0
    return [Boss(least + growth, bore, away / abs(away) * growth / 2, relief) for growth in _GROWTHS]


def root_moment(forces: Forces, bearing: Pin) -> float:
    """N·mm where the boss of this front bearing meets the wall, whose face is Z = 0 of the sketch."""
    reaction = forces[bearing.name]
    moment = reaction.moment + np.cross((0, 0, bearing.origin[2]), reaction.force)
    return peak(np.linalg.norm(moment[:, :2], axis=1))


def rate_boss(boss: Boss, moment: float) -> Rating:
    """The moment is taken as fully reversed."""
    stress = moment / boss.modulus
    return fatigue.section("frame", "cast_iron", (-stress, stress), boss.diameter, _ROOT_NOTCH)
