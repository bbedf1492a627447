"""The torque that a hub holds on its shaft, by a key, a cross pin, a clamp, set screws or a press fit.

Sizes are in mm and torques in N·m. Give the torque over a cycle with its sign: one that reverses works a
key or a pin loose, and is allowed less. Each rating of a torque is called "hub torque".
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from geomgen.ratings import screws
from geomgen.ratings.rating import Rating, peak
from geomgen.standards import fits
from geomgen.standards.fasteners import thread
from geomgen.standards.keys import Key, key_for
from geomgen.standards.pins import CrossPin
from geomgen.standards.strength import Strength, strength

KEY_SAFETY = 3.0  # on the yield strength (Mott, Machine Elements in Mechanical Design, 11-4)
REVERSING = 0.6  # the share that is allowed when the torque reverses. Assumed
SMOOTHING = 0.003  # mm of interference that is lost as ground and reamed faces are pressed. Assumed

_NUT_FACTOR = 0.2  # a set screw's torque over its force and diameter
_SET_SCREW_GRIP = 0.55  # holding power over that force: below Unbrako's tests of cup points
_FLAT_POINT, _HARD_SHAFT = 0.92, 0.85  # Unbrako's factors
_ROUND_SAFETY = 4.0  # Unbrako's least for a changing load
_FLAT_SAFETY = 2.0  # Unbrako's for a steady load; assumed to serve on a flat, which cannot slip round
_SECOND_SCREW = 0.5  # what each further screw adds. Assumed


def key_torque(key: Key, shaft: float, length: float, pressure: float, shear: float) -> float:
    """T = (d/2)·l·min(p·h', τ·b), for the straight length l and the lower of the two flanks, h'.

    >>> round(key_torque(Key(13.6, 12, 6, 6), 60, 105, 1e6, 40), -2)  # Jindal, example 14-5: 36 kW at 200 rpm
    1700.0
    """
    flank = min(key.shaft_depth, key.height - key.shaft_depth)
    return shaft / 2 * length * min(pressure * flank, shear * key.width) / 1000


def keyed(part: str, shaft: float, length: float, torque: ArrayLike, materials: tuple[str, str]) -> Rating:
    """A round-ended key of this whole length, between the `materials` of hub and shaft."""
    key = key_for(shaft)
    steel = strength("carbon_steel").yield_strength
    softest = min(steel, *(strength(material).yield_strength for material in materials))
    limit = key_torque(key, shaft, max(length - key.width, 0), softest, steel / 2) / KEY_SAFETY
    return _rating(part, torque, limit * _share(torque), "key: Mott")


def pin_torque(pin: CrossPin, shaft: float, on_hub: float, on_shaft: float, shear_force: float) -> float:
    """The least of p·dp·s·(d + s) on the hub's wall s, p·dp·d²/6 in the shaft, and F·d/2 in double shear.

    >>> round(pin_torque(CrossPin(8, 64, 1.5, 1e9), 32, 5.2, 23.44, 1e9))  # BS-Wiki's shift lever
    32
    """
    wall = (pin.length - shaft) / 2
    hub = on_hub * pin.diameter * wall * (shaft + wall)
    return min(hub, on_shaft * pin.diameter * shaft**2 / 6, shear_force * shaft / 2) / 1000


def pinned(part: str, shaft: float, pin: CrossPin, torque: ArrayLike, materials: tuple[str, str]) -> Rating:
    """A pin across hub and shaft, of those two `materials`. It has a key's factor of safety."""
    on_hub, on_shaft = (strength(material).yield_strength for material in materials)
    limit = pin_torque(pin, shaft, on_hub, on_shaft, pin.double_shear) / KEY_SAFETY
    return _rating(part, torque, limit * _share(torque), "cross pin: limits assumed")


def clamped(
    part: str, shaft: float, screw: str, torque: ArrayLike, count: int = 1, leverage: float = 2.0
) -> Rating:
    """A slit hub: T = μ·d·F·leverage, with the least preload F of its screws.

    `leverage` is the screws' distance from the back of the hub over the shaft's. For a cap that is screwed
    on at both sides it is 1, and `count` is all its screws halved.
    """
    force = count * screws.least_preload(screw) * leverage
    limit = screws.JOINT_FRICTION * force * shaft / 1000 / screws.SLIP_SAFETY
    return _rating(part, torque, limit, f"clamp, {screw}: VDI 2230; friction assumed")


def holding_power(screw: str) -> float:
    """The force in N, along or round the shaft, at which one cup-point set screw slips."""
    return _SET_SCREW_GRIP * 1000 * screws.seating_torque(screw) / (_NUT_FACTOR * thread(screw).diameter)


def set_screwed(
    part: str, shaft: float, screw: str, torque: ArrayLike, count: int = 1, *, flat: bool = True
) -> Rating:
    """Flat-point set screws, each on a `flat` or on the round of the shaft: T = holding power·d/2."""
    limit = _grip(screw, flat) * (1 + _SECOND_SCREW * (count - 1)) * shaft / 2000
    return _rating(part, torque, limit, f"set screw, {screw}: after Unbrako")


def set_screwed_lengthwise(part: str, screw: str, force: float, *, flat: bool = True) -> Rating:
    """One such screw against a force in N along the shaft."""
    return Rating(
        part, "set screw grip", force, _grip(screw, flat), "N", f"set screw, {screw}: after Unbrako"
    )


def _grip(screw: str, flat: bool) -> float:
    return holding_power(screw) * _FLAT_POINT * _HARD_SHAFT / (_FLAT_SAFETY if flat else _ROUND_SAFETY)


def fit_pressure(
    interference: float, diameter: float, outer: float, hub: Strength, shaft: Strength, bore: float = 0.0
) -> float:
    """Lamé's pressure in MPa from an interference on the diameter, while both parts stay elastic.

    p = δ/d / (((D² + d²)/(D² − d²) + νh)/Eh + ((d² + di²)/(d² − di²) − νs)/Es), for a shaft with a bore di.
    """
    hub_give = ((outer**2 + diameter**2) / (outer**2 - diameter**2) + hub.poisson) / hub.modulus
    shaft_give = ((diameter**2 + bore**2) / (diameter**2 - bore**2) - shaft.poisson) / shaft.modulus
    return max(interference, 0.0) / diameter / (hub_give + shaft_give)


def pressed(
    part: str,
    shaft: float,
    outer: float,
    length: float,
    fit: tuple[str, str],
    torque: ArrayLike,
    materials: tuple[str, str],
) -> Rating:
    """T = μ·p·π·d²·l/2 at the least interference of the `fit` of hole and shaft. H7/p6 holds nothing.

    `materials` are those of hub and shaft. p is at most what starts the hub's bore yielding.
    """
    hub, inner = (strength(material) for material in materials)
    interference = fits.least_interference(shaft, *fit) / 1000 - SMOOTHING
    yielding = hub.yield_strength * (1 - (shaft / outer) ** 2) / math.sqrt(3)
    pressure = min(fit_pressure(interference, shaft, outer, hub, inner), yielding)
    limit = screws.JOINT_FRICTION * pressure * math.pi * shaft**2 * length / 2000 / screws.SLIP_SAFETY
    return _rating(part, torque, limit, f"press fit {'/'.join(fit)}: Lamé; friction assumed")


def _share(torque: ArrayLike) -> float:
    return REVERSING if np.min(torque) < 0 < np.max(torque) else 1.0


def _rating(part: str, torque: ArrayLike, limit: float, basis: str) -> Rating:
    return Rating(part, "hub torque", peak(torque), limit, "N·m", basis)
