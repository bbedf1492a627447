"""Bought plain bearings: sintered, wrapped and solid bushes, and thrust washers. In mm.

The sizes are those commonly stocked to ISO 2795, ISO 3547, ISO 4379 and DIN 988. They, and the bores of
fitted bushes, are assumed: they have not been checked against the text of those standards.
"""

from dataclasses import dataclass

from geomgen.errors import DesignError
from geomgen.standards import fits
from geomgen.standards.linings import LININGS, Lining
from geomgen.standards.sizes import listed, of_bore

_KINDS = {
    "sintered_bronze": "Sintered bronze bush ISO 2795",
    "lined_steel": "Wrapped bush, PTFE lined, ISO 3547",
    "bronze": "Solid bronze bush ISO 4379",
}


@dataclass(frozen=True)
class Bush:
    """A bush to press into its housing. `width` is its whole length, with any flange."""

    material: str
    bore: float
    outer: float
    width: float
    flange_diameter: float = 0.0
    flange_thickness: float = 0.0

    @property
    def sintered(self) -> bool:
        return self.material == "sintered_bronze"

    @property
    def reamed(self) -> bool:
        """A solid bush is reamed to H7 once it is pressed in, so it has a third of a wrapped one's play."""
        return self.material == "bronze"

    @property
    def lining(self) -> Lining:
        return LININGS[self.material]

    @property
    def needs_oil(self) -> bool:
        return self.lining.needs_oil

    @property
    def designation(self) -> str:
        text = f"{_KINDS[self.material]} - {self.bore:g} x {self.outer:g} x {self.width:g}"
        if self.flange_diameter:
            text += f", flange {self.flange_diameter:g} x {self.flange_thickness:g}"
        return text

    @property
    def shaft_fit(self) -> str:
        if self.reamed:
            return "g6"
        return "f7" if self.sintered or self.bore > 4 else "h6"

    @property
    def housing_fit(self) -> str:
        return "H7" if self.sintered or self.bore > 4 else "H6"

    @property
    def play(self) -> tuple[int, int]:
        """The least and greatest clearance on the diameter once it is fitted, µm."""
        if self.sintered or self.reamed:
            return fits.play(self.bore, "H7", self.shaft_fit)
        lower, upper = next(zone for largest, zone in _WRAPPED_BORES.items() if self.bore <= largest)
        thinnest, thickest = fits.deviations(self.bore, self.shaft_fit)
        return lower - thickest, upper - thinnest


# The deviations of a wrapped bush's bore once it is fitted, in µm, by the largest bore that they hold for.
_WRAPPED_BORES = {4: (0, 48), 18: (-10, 61), 25: (-10, 71), 40: (-10, 85), 50: (-10, 110)}

# Bore: outer diameter, lengths, and the flange's diameter and thickness if it is also made with one.
_SINTERED = {
    3: (6, (3, 4, 6), 9, 1.5),
    4: (8, (3, 4, 6, 8), 12, 2),
    5: (9, (4, 5, 8), 13, 2),
    6: (10, (4, 6, 10), 14, 2),
    8: (12, (6, 8, 12), 16, 2),
    10: (16, (8, 10, 16), 22, 3),
    12: (18, (8, 12, 20), 24, 3),
    14: (20, (10, 14, 20), 26, 3),
    15: (21, (10, 15, 25), 27, 3),
    16: (22, (12, 16, 25), 28, 3),
    18: (24, (12, 18, 30), 30, 3),
    20: (26, (15, 20, 25, 30), 32, 3),
    22: (28, (15, 20, 25, 30), 34, 3),
    25: (32, (20, 25, 30), 39, 3.5),
    28: (36, (20, 25, 30), 44, 4),
    30: (38, (20, 25, 30), 46, 4),
    35: (45, (25, 35, 40), 55, 5),
    40: (50, (30, 40, 50), 60, 5),
    45: (55, (35, 45, 55), 65, 5),
    50: (60, (35, 50), 70, 5),
}
# Bore: outer diameter and lengths.
_WRAPPED = {
    3: (4.5, (3, 4, 5, 6)),
    4: (5.5, (3, 4, 6, 10)),
    5: (7, (5, 8, 10)),
    6: (8, (4, 6, 8, 10)),
    8: (10, (6, 8, 10, 12)),
    10: (12, (8, 10, 12, 15, 20)),
    12: (14, (8, 10, 12, 15, 20, 25)),
    14: (16, (10, 12, 15, 20, 25)),
    15: (17, (10, 12, 15, 20, 25)),
    16: (18, (10, 12, 15, 20, 25)),
    18: (20, (10, 15, 20, 25)),
    20: (23, (10, 15, 20, 25, 30)),
    22: (25, (15, 20, 25, 30)),
    25: (28, (15, 20, 25, 30)),
    28: (32, (15, 20, 25, 30)),
    30: (34, (10, 15, 20, 25, 30, 40)),
    35: (39, (20, 30, 40, 50)),
    40: (44, (20, 30, 40, 50)),
    45: (50, (20, 30, 40, 50)),
    50: (55, (20, 30, 40, 50)),
}
# Bore: the flange's diameter, and lengths. The flange is as thick as the wall.
_WRAPPED_FLANGED = {
    6: (12, (4, 7, 8)),
    8: (15, (5.5, 7.5, 9.5)),
    10: (18, (7, 9, 12, 17)),
    12: (20, (7, 9, 12, 17)),
    14: (22, (12, 17)),
    15: (23, (9, 12, 17)),
    16: (24, (12, 17)),
    18: (26, (12, 17, 22)),
    20: (30, (11.5, 16.5, 21.5)),
    25: (35, (11.5, 16.5, 21.5)),
    30: (42, (16, 26)),
    35: (47, (16, 26)),
    40: (53, (16, 26)),
}

SINTERED_BUSHES = tuple(
    Bush("sintered_bronze", bore, outer, length)
    for bore, (outer, lengths, _, _) in _SINTERED.items()
    for length in lengths
)
FLANGED_SINTERED_BUSHES = tuple(
    Bush("sintered_bronze", bore, outer, length, rim, thickness)
    for bore, (outer, lengths, rim, thickness) in _SINTERED.items()
    for length in lengths
    if length >= 2 * thickness
)
WRAPPED_BUSHES = tuple(
    Bush("lined_steel", bore, outer, length)
    for bore, (outer, lengths) in _WRAPPED.items()
    for length in lengths
)
FLANGED_WRAPPED_BUSHES = tuple(
    Bush("lined_steel", bore, _WRAPPED[bore][0], length, rim, (_WRAPPED[bore][0] - bore) / 2)
    for bore, (rim, lengths) in _WRAPPED_FLANGED.items()
    for length in lengths
)
SOLID_BUSHES = tuple(
    Bush("bronze", bore, bore + 2, length)
    for bore, lengths in {
        5: (6, 8),
        6: (6, 8, 10, 12),
        8: (6, 8, 10, 12, 15),
        10: (10, 15, 20),
        12: (15, 20),
    }.items()
    for length in lengths
)
FLANGED_SOLID_BUSHES = tuple(Bush("bronze", bore, bore + 2, 10, bore + 6, 1) for bore in (6, 8, 10))


def solid_bush(bore: float, room: float, *, flanged: bool = False) -> Bush:
    """The longest solid bronze bush of this bore that is no longer than `room`."""
    return of_bore(FLANGED_SOLID_BUSHES if flanged else SOLID_BUSHES, "solid bush", bore, room)


def sintered_bush(bore: float, room: float, *, flanged: bool = False) -> Bush:
    """The longest sintered bush of this bore that is no longer than `room`."""
    return of_bore(FLANGED_SINTERED_BUSHES if flanged else SINTERED_BUSHES, "sintered bush", bore, room)


def wrapped_bush(bore: float, room: float, *, flanged: bool = False) -> Bush:
    """The longest wrapped bush of this bore that is no longer than `room`."""
    return of_bore(FLANGED_WRAPPED_BUSHES if flanged else WRAPPED_BUSHES, "wrapped bush", bore, room)


@dataclass(frozen=True)
class ThrustWasher:
    """A flat ring, `width` thick, to run against."""

    material: str
    bore: float
    outer: float
    width: float
    turned: bool = False  # it is made, not bought, and may be as long as a spacer

    bore_fit = "D12"
    width_deviations = (-0.05, 0.0)

    @property
    def designation(self) -> str:
        return f"Thrust washer, {self.material}, to DIN 988 - {self.bore:g} x {self.outer:g} x {self.width:g}"


_WASHER_DIAMETERS: dict[float, float] = {
    **{3: 6, 4: 8, 5: 10, 6: 12, 8: 14, 10: 16, 12: 18, 14: 20, 15: 21, 16: 22},
    **{18: 25, 20: 28, 22: 30, 25: 35, 28: 40, 30: 42, 35: 45, 40: 50, 45: 55, 50: 62},
}
WASHER_THICKNESSES = (0.5, 1, 1.5, 2)


def thrust_washer(bore: float, thickness: float = 1.0) -> ThrustWasher:
    if bore not in _WASHER_DIAMETERS or thickness not in WASHER_THICKNESSES:
        raise DesignError(
            f"No thrust washer has a bore of {bore:g} mm and is {thickness:g} mm thick. The bores are "
            f"{listed(_WASHER_DIAMETERS)} mm, and the thicknesses {listed(WASHER_THICKNESSES)} mm."
        )
    return ThrustWasher("bronze", bore, _WASHER_DIAMETERS[bore], thickness)
