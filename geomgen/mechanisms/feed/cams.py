"""M4's advance law, which runs between −1 and +1, and the grooves of its cam.

The advance is a modified trapezoid, whose low peak acceleration keeps the magnet small.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geomgen.kinematics.jet import Array, Jet, where
from geomgen.mechanisms.feed.lift_law import LEVEL_SHARE, lift_law
from geomgen.mechanisms.feed.stock import CAM_RIM, SPIGOT, Sections

MOST_PRESSURE_ANGLE = 40.0
LEAST_BEND = 0.6  # of the roller's diameter: a groove's centre line that is any tighter nearly undercuts
_DESIGN_BEND = 0.75
_PAST_SPIGOT = 0.9
_LAND = 0.75  # between the hub and the lift groove
_DESIGN_PRESSURE_ANGLE = 28.0
_WAVE = 4 * math.pi  # the acceleration builds up, and dies away, along quarters of sin(_WAVE · progress)
_PEAK_SPEED, _PEAK_ACCELERATION = 2.0, 1 / (1 / 8 + 1 / _WAVE)  # for a unit stroke in unit time


def _rise(progress: Jet) -> Jet:
    """The modified trapezoid from −1 to +1. It holds its end values outside 0 to 1.

    In the first half, the acceleration builds up for 1/8 of the time, is steady for 1/4 and fades for 1/8.
    `travel` is that integrated twice. The second half mirrors the first.
    """
    side = np.where(progress.value < 0.5, 1, -1)
    from_end = 0.5 - np.abs(progress.value - 0.5)
    building, steady, fading = (
        np.clip(from_end - start, 0, span) for start, span in ((0, 1 / 8), (1 / 8, 1 / 4), (3 / 8, 1 / 8))
    )
    up, down = _WAVE * building, _WAVE * fading
    travel = (up - np.sin(up) + 1 - np.cos(down)) / _WAVE**2 + (steady + fading) / _WAVE
    travel += steady**2 / 2 + fading / 4
    scale = 2 * _PEAK_ACCELERATION
    return progress.through(
        side * (scale * travel - 1),
        scale * ((1 - np.cos(up) + np.sin(down)) / _WAVE + steady),
        side * scale * np.sin(up) * np.cos(down),
        scale * _WAVE * (np.cos(up) - np.sin(down)) * (from_end > 0),
    )


def _since(angle: Jet, start: float) -> Jet:
    """The angle turned since `start`, within one turn."""
    return Jet((angle.value - start) % math.tau, angle.d1, angle.d2, angle.d3)


def advance_law(crank: Jet, share: float) -> Jet:
    """Forward in `share` of the turn, centred on 270° as a crank's stroke is, and back in the rest."""
    working = share * math.tau
    turned = _since(crank, 1.5 * math.pi - working / 2)
    back = -_rise((turned - working) / (math.tau - working))
    return where(turned.value < working, _rise(turned / working), back)


def radius_round(sections: Sections, advance: float, lift: float, roller: float) -> float:
    """The mean radius at which grooves of these half-strokes clear the shaft and the hub."""
    return roller / 2 + max(
        advance + sections.main_shaft / 2 + SPIGOT + _PAST_SPIGOT, lift + sections.hub / 2 + _LAND
    )


def smooth_radius(advance: float, lift: float, share: float, advancing: float, roller: float) -> float:
    """The mean radius at which they run smoothly, if the advance takes `advancing` of the working `share`."""
    angle = min(advancing * share, 1 - advancing * share) * math.tau
    rising = lift_law(share, lift, advancing * LEVEL_SHARE)
    pushing = 2 * advance * _PEAK_SPEED / angle, 2 * advance * _PEAK_ACCELERATION / angle**2
    radii = []
    nose = _DESIGN_BEND * roller
    for speed, acceleration in (pushing, (lift * rising.peak_speed, lift * rising.peak_acceleration)):
        radii.append(speed / math.tan(math.radians(_DESIGN_PRESSURE_ANGLE)))
        # A nose has the radius R² / (R + acceleration).
        radii.append(nose / 2 + math.sqrt(nose**2 / 4 + nose * acceleration))
    return max(radii)


@dataclass(frozen=True, eq=False)
class Groove:
    """A roller's path in the frame of the cam, whose X axis is the advance crank's direction."""

    centre: Array  # complex points, once round
    outward: Array  # unit normals
    pressure_angle: float
    tightest_bend: float


def groove(roller: Jet, heading: Array, crank: Jet) -> Groove:
    """The groove for a roller that is free to move along the unit vectors `heading`."""
    back = (-crank).direction()
    path = roller * back
    speed = np.abs(path.d1)
    outward = 1j * path.d1 / speed  # the roller runs clockwise round the cam
    cosine = np.abs((outward * np.conj(heading * back.value)).real)
    curvature = np.abs((np.conj(path.d1) * path.d2).imag) / speed**3
    return Groove(path.value, outward, math.degrees(math.acos(cosine.min())), 1 / curvature.max())


def rim(grooves: Sequence[Groove], width: float, depth: float) -> tuple[float, complex]:
    """The diameter and centre of a disc that is in balance once these grooves are cut.

    Each is `width` mm wide, and as deep as the share `depth` of the disc's thickness.
    """
    missing = 0j  # the first moment of what they take out, for each mm of thickness
    for groove in grooves:
        for side in (1, -1):
            start = groove.centre + side * width / 2 * groove.outward
            end = np.roll(start, -1)
            areas = -(start.conj() * end).imag / 2  # of the triangles from the axis, which run clockwise
            missing += side * depth * complex(areas @ (start + end)) / 3
    outside = np.concatenate([groove.centre + width / 2 * groove.outward for groove in grooves])
    diameter = math.ceil(2 * (np.abs(outside).max() + CAM_RIM))
    centre = missing / (math.pi * diameter**2 / 4)
    centre = complex(round(centre.real, 1), round(centre.imag, 1))
    return float(math.ceil(2 * (np.abs(outside - centre).max() + CAM_RIM))), centre
