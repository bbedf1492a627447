"""The solved method's spreader: one profile cut from ground flat stock, and two bevels at its nose.

It lies on its near flank, Z = 0. That one ground face passes the needles and seats on the holder, so the
blade's thickness has no part in the gap. The lug is a shoulder that runs on to the shank: no face looks
backward to hook a thread, and a polishing stick reaches all of it along straight lines.
"""

from dataclasses import replace
from math import radians, tan

import cadquery as cq

from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.spreader.mounting import ADJUSTMENT, Shank
from geomgen.mechanisms.spreader.parts.spreaders import (
    SHANK_CORNER,
    mirrored_pair,
    rounded,
    slot_ends,
    tab_corners,
    tab_slot,
)
from geomgen.mechanisms.spreader.workings import Blade
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Angle, Datum, Dimension, Feature, Frame, Length
from geomgen.solids.drafting import Detail
from geomgen.solids.outlines import Point, polygon
from geomgen.solids.placing import along
from geomgen.solids.shapes import face, machined, prism

_BEVEL_LENGTH = 0.8  # of the near flank's lead-in
_CROWN_SHARE = 0.75  # of the ramp's length, over which the top rises to full height
_STEEPEST_CROWN = 4.0  # its length over its rise, at most
_ROOT_RADIUS = 0.15  # between underside and lug, where the thread lies
_NECK_RADIUS = 1.5  # between blade and shank
_OVERRUN = 0.5  # of a cutter
_TOLERANCE = 0.05
_PROFILE = 0.04  # the whole zone
_DETAIL = 0.85  # the radius of the circle round nose and lug, over their length


def spreaders(blade: Blade, tab: Shank, edge_radius: float) -> tuple[Part, Part]:
    """Spreaders 1 and 2."""
    blank = _profile(blade, tab)
    sharp = machined("spreader", prism(blank, (0, blade.width)), cut=_bevels(blade))
    solid = machined(
        "spreader", rounded(sharp, edge_radius, _outside_edges(sharp, blade, tab)), input="edge_radius"
    )
    notes = (
        "Wire-erode the profile from hardened flat stock, then grind the two bevels of the nose.",
        "The profile holds all over but for the slot, and governs where a size allows more.",
        "Face A passes the needles and seats the shank.",
        f"Round every edge to R{edge_radius:g}. Polish lengthwise to Ra 0.2, from nose to shank.",
        f"Leave R{_ROOT_RADIUS:g} in the lug's root, for the thread, and R{_NECK_RADIUS:g} at the shank.",
        "Sizes at the nose and the lug are to the sharp corners.",
    )
    behind = (blade.seat + tab.start) / 2
    polished = [
        Feature((behind, blade.height, blade.width / 2), (0, 1, 0)),
        Feature((behind, 0, 0), (0, 0, -1)),
    ]
    reach = max(_toe(blade)[0], blade.taper, blade.width)
    nose = (reach / 2, 0, blade.width / 2)
    details = [Detail(nose, _DETAIL * reach, "z"), Detail(nose, _DETAIL * reach, "y")]
    first, second = mirrored_pair(
        solid, blank, lambda hand: _dimensions(blade, tab, hand), notes, polished, details
    )
    return _with_profile(first, blade, tab, -1), _with_profile(second, blade, tab, +1)


def _with_profile(part: Part, blade: Blade, tab: Shank, hand: int) -> Part:
    """Its datums are the faces that it is set by: the flat side, the underside at the seat, and the nose."""
    land, arm = hand * (blade.taper + blade.seat) / 2, hand * (blade.seat + tab.start) / 2
    datums = [
        Datum("A", Feature((arm, 0, 0), (0, 0, -1))),
        Datum("B", Feature((land, 0, blade.width / 2), (0, -1, 0))),
        Datum("C", Feature((0, blade.point / 2, blade.bevel + blade.point / 2), (-hand, 0, 0))),
    ]
    top = Feature((arm / 2, blade.height, blade.width / 2), (0, 1, 0))
    return replace(part, datums=datums, frames=[Frame("profile", _PROFILE, top, ("A", "B", "C"))])


def _crown(blade: Blade) -> float:
    """How far back the nose reaches full height."""
    return round(min(_CROWN_SHARE * blade.taper, _STEEPEST_CROWN * (blade.height - blade.point)), 1)


def _toe(blade: Blade) -> Point:
    """The foot of the lug's face."""
    return blade.seat + blade.lug_height / tan(radians(blade.lug_angle)), -blade.lug_height


def _profile(blade: Blade, tab: Shank) -> cq.Face:
    nose = [(_crown(blade), blade.height), (0, blade.point), (0, 0)]
    underside = [(blade.seat, 0), _toe(blade), (tab.start, -blade.lug_height)]
    corners = [*nose, *underside, *tab_corners(blade.height, tab)]
    radii = [0, 0, 0, _ROOT_RADIUS, 0, _NECK_RADIUS, *[SHANK_CORNER] * 3]
    return face(polygon(corners, radii), [tab_slot(blade.height, tab)])


def _bevels(blade: Blade) -> list[cq.Shape]:
    """The ramp on the far flank and the lead-in on the near one, as cutters."""

    def cutter(start: Point, end: Point, outward: int) -> cq.Shape:
        """Takes all that lies outside the line between two points (X, Z)."""
        beyond = end[1] + outward * _OVERRUN
        corners = [start, end, (end[0], beyond), (-_OVERRUN, beyond), (-_OVERRUN, start[1])]
        stock = prism(polygon([(x, -z) for x, z in corners]), (-_OVERRUN, blade.height + _OVERRUN))
        return stock.moved(along((0, 0, 0), (0, 1, 0), (1, 0, 0)))

    return [
        cutter((0, blade.bevel + blade.point), (blade.taper, blade.width), +1),
        cutter((0, blade.bevel), (_BEVEL_LENGTH, 0), -1),
    ]


def _outside_edges(sharp: cq.Solid, blade: Blade, tab: Shank) -> list[cq.Edge]:
    """Those ahead of the neck, but for the seams of the lug's root. The rounding runs on round the tab."""
    toe = cq.Vector(*_toe(blade), blade.width / 2)

    def outside(edge: cq.Edge) -> bool:
        box = edge.BoundingBox()
        at_root = box.zlen > blade.width - _TOLERANCE and box.xmin > blade.taper
        return box.xmin < tab.start - 2 * _NECK_RADIUS and (not at_root or (box.center - toe).Length < 1e-3)

    return [edge for edge in sharp.Edges() if outside(edge)]


def _dimensions(blade: Blade, tab: Shank, hand: int) -> list[Dimension]:
    """Every length from the nose, and every thickness from the near flank. `hand` is −1 for the mirror."""
    middle, level = blade.width / 2, blade.height / 2

    def at(x: float, y: float, z: float = middle) -> Vector:
        return hand * x, y, z

    nose = at(0, blade.point / 2, blade.bevel + blade.point / 2)
    root = at(blade.seat, 0, 0)
    toe = at(*_toe(blade), 0)
    arm = (blade.seat + tab.start) / 2
    land = (blade.taper + blade.seat) / 2
    base = blade.height - tab.height
    first, second = (at(*centre, 0) for centre in slot_ends(blade.height, tab))
    flank, crown = at(_BEVEL_LENGTH, level / 2, 0), at(_crown(blade), blade.height, blade.bevel)
    near, far = at(0, blade.point / 2, blade.bevel), at(0, blade.point / 2, blade.bevel + blade.point)
    return [
        Length(blade.height, at(land, 0), at(land, blade.height), "y", "b", _TOLERANCE, view="top"),
        Length(blade.lug_height, root, toe, "y", "l4", _TOLERANCE, view="top"),
        Length(blade.seat, nose, root, "x", "l3", _TOLERANCE, view="top"),
        Angle(blade.lug_angle, root, at(arm, 0, 0), toe, "τ", view="top"),
        Length(_crown(blade), nose, crown, "x", view="top"),
        Length(blade.point, at(0, 0, near[2]), at(0, blade.point, near[2]), "y", "", _TOLERANCE, view="top"),
        Length(
            blade.width, at(arm, level, 0), at(arm, level, blade.width), "z", "w", _TOLERANCE, view="front"
        ),
        Length(blade.taper, nose, at(blade.taper, level, blade.width), "x", "l2", view="front"),
        Length(_BEVEL_LENGTH, nose, flank, "x", view="front"),
        Length(near[2], flank, near, "z", "", _TOLERANCE, view="front"),
        Length(far[2], flank, far, "z", "", _TOLERANCE, view="front"),
        Length(
            tab.height, at(tab.middle, base), at(tab.middle, blade.height), "y", "", _TOLERANCE, view="top"
        ),
        Length(tab.start, nose, at(tab.start, base + tab.height / 3), "x", view="top"),
        Length(tab.middle - ADJUSTMENT, nose, first, "x", view="top"),
        Length(2 * ADJUSTMENT, first, second, "x", view="top"),
    ]
