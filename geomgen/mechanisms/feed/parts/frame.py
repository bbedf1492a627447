"""The frame: a wall, with a boss for each running shaft. Z = 0 is its back."""

import math
from collections.abc import Sequence
from dataclasses import replace

import cadquery as cq
import numpy as np

from geomgen.joints import Skeleton
from geomgen.kinematics.plane import unit, xy
from geomgen.mechanisms.feed.bosses import LEAST_WALL, Boss
from geomgen.mechanisms.feed.fitting import frame_shafts, lock_screw
from geomgen.mechanisms.feed.layers import FLOAT
from geomgen.mechanisms.feed.parts.drive import span
from geomgen.mechanisms.feed.results import FeedSizing
from geomgen.mechanisms.feed.stock import REGULATOR_TAIL, SCREW, TAPPED_DEPTH, WALL, eye
from geomgen.solids.assembly import Part
from geomgen.solids.colours import IRON
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hinges import holes, own_point
from geomgen.solids.machining import OilHole, with_oil_holes
from geomgen.solids.outlines import arc, circle, path, polar, rectangle
from geomgen.solids.plates import CENTRE_TOLERANCE, clearance_hole, plate
from geomgen.solids.shafts import pin_head
from geomgen.solids.shapes import face, prism, reworked, rod
from geomgen.standards.fits import END_PLAY, modelled

_BORDER = 13.0  # from the outermost boss to the frame's edge
_BARE_BORDER = 20.0  # the same from a plain hole
_MOUNTING_INSET = 6.0
_FACE_TOLERANCE = 0.05  # of a boss's face, from the frame's
_OIL_HOLE_ROOM = 2.5  # from the wall to the oil hole of a boss, which lies between its two bearings
_PAST_PIVOT = 1.5  # of the relief in the advance shaft's boss
_NOSE = 3.0  # the end of a stout boss is as slim as a plain one for this length


def frame(skeleton: Skeleton, sizing: FeedSizing, swing: float, top: float, screws: Sequence[float]) -> Part:
    """The main shaft is at the origin. The edge at Y = `top` is tapped at each X of `screws`."""
    shafts = frame_shafts(sizing.motion.linkage)
    wall = _wall(skeleton, sizing, swing, top, screws)
    drills = [rod(SCREW.tap_drill, (x, top, WALL / 2), (x, top - TAPPED_DEPTH, WALL / 2)) for x in screws]
    inside = (screws[0], top - TAPPED_DEPTH / 2, WALL / 2)
    edge = (screws[1] + _MOUNTING_INSET, top, WALL)
    dimensions: list[Dimension] = [
        *wall.dimensions,
        Diameter(SCREW.tap_drill, inside, "y", count=len(screws), thread=SCREW.name, depth=TAPPED_DEPTH),
        *(
            Length(abs(x), (0, 0, WALL / 2), (x, *inside[1:]), "x", tolerance=_FACE_TOLERANCE)
            for x in screws
            if x
        ),
        Length(top, (0, 0, WALL), edge, "y", tolerance=CENTRE_TOLERANCE),
        Length(WALL, (*edge[:2], 0), edge, "z", tolerance=_FACE_TOLERANCE),
    ]
    stock = []
    bores = []
    oil_holes = []
    for name, boss in sizing.bosses.items():
        bearing = next(each for each in skeleton.joints if each.links == ("frame", name))
        front = span(skeleton, "frame", bearing)[1]
        at = shafts[name]
        stock += _boss(boss, at, front)
        bores.append(rod(modelled(*bearing.hole), (*xy(at), WALL), (*xy(at), front)))
        rim = (at.real + boss.bore / 2 + LEAST_WALL, at.imag, front)
        dimensions.append(Length(front - WALL, edge, rim, "z", tolerance=_FACE_TOLERANCE))
        height = boss.offset.imag + math.sqrt(boss.diameter**2 / 4 - boss.offset.real**2)
        oil_holes.append(OilHole(boss.bore, 2 * height, WALL + _OIL_HOLE_ROOM, 90.0, xy(at)))
    cuts = [*drills, *bores, *_relief(skeleton, sizing, swing)]
    part = replace(
        wall, solid=reworked(wall.name, wall.solid, *stock, cut=cuts), dimensions=dimensions, blank=None
    )
    return with_oil_holes(part, oil_holes)


def _wall(skeleton: Skeleton, sizing: FeedSizing, swing: float, top: float, screws: Sequence[float]) -> Part:
    linkage = sizing.motion.linkage
    shafts = frame_shafts(linkage)
    advance = linkage.advance
    plain = [*shafts.values(), *(lock_screw(linkage, setting) for setting in (-swing, 0, swing))]
    discs = [(shafts[name] + boss.offset, boss.diameter / 2) for name, boss in sizing.bosses.items()]
    xs = [x + side * _BARE_BORDER for x in (*(at.real for at in plain), *screws) for side in (-1, 1)]
    xs += [at.real + side * (radius + _BORDER) for at, radius in discs for side in (-1, 1)]
    left, right = math.floor(min(xs)), math.ceil(max(xs))
    lows = [
        *(at.imag - _BORDER for at in plain),
        *(at.imag - radius - _MOUNTING_INSET for at, radius in discs),
    ]
    bottom = math.floor(min(lows))
    upper = math.floor(top - _MOUNTING_INSET)
    bores = holes(skeleton, "frame")
    for x in (left + _MOUNTING_INSET, right - _MOUNTING_INSET):
        bores += [clearance_hole("M5", (x, y)) for y in (bottom + _MOUNTING_INSET, upper)]
    width = sizing.sections.lock_screw.clearance_hole
    return plate(
        "frame",
        rectangle((left, right), (bottom, top), _MOUNTING_INSET),
        WALL,
        bores,
        [_arc_slot(xy(advance.regulator_shaft), advance.regulator_neutral + 180, swing, width)],
        material="cast_iron",
        colour=IRON,
        notes=("Bore every boss right through, all in one setting. Leave a casting's fillet at each root.",),
    )


def _boss(boss: Boss, at: complex, front: float) -> list[cq.Solid]:
    if not boss.offset:
        return [prism(face(circle(boss.diameter, xy(at))), (WALL, front))]
    # The nose is a little slimmer than the thin side, so that the two do not meet in a line.
    nose = boss.diameter - 2 * abs(boss.offset) - 4 * END_PLAY
    return [
        prism(face(circle(boss.diameter, xy(at + boss.offset))), (WALL, front - _NOSE)),
        prism(face(circle(nose, xy(at))), (front - _NOSE, front)),
    ]


def _relief(skeleton: Skeleton, sizing: FeedSizing, swing: float) -> list[cq.Solid]:
    """Room in the advance shaft's boss for the regulator's pivot, where it swings nearest."""
    advance = sizing.motion.linkage.advance
    sections = sizing.sections
    radius = eye(sections.pivot) / 2 + _PAST_PIVOT
    pointing = np.radians(advance.regulator_neutral + np.linspace(-swing, swing, 61))
    pivots = advance.regulator_shaft + advance.regulator_arm * np.exp(1j * pointing) - advance.shaft
    nearest = complex(pivots[np.abs(pivots).argmin()])
    distance = max(abs(nearest), radius + sections.rock_bush.outer / 2 + LEAST_WALL)
    if distance > radius + sections.rock_boss / 2 - END_PLAY:
        return []
    x, y = xy(advance.shaft + distance * unit(float(np.angle(nearest, deg=True))))
    link = skeleton.link("regulator_link")
    front = (
        float(own_point(skeleton.link("frame"), link.frame[:3, 3])[2])
        + link.thickness
        + pin_head(sections.pivot).length
        + FLOAT
    )
    return [rod(2 * radius, (x, y, WALL), (x, y, front))]


def _arc_slot(centre: tuple[float, float], middle: float, swing: float, width: float) -> cq.Wire:
    half = width / 2
    start = middle - swing
    end = middle + swing
    return path(
        arc(centre, REGULATOR_TAIL + half, start, end),
        arc(polar(REGULATOR_TAIL, end, centre), half, end, end + 180),
        arc(centre, REGULATOR_TAIL - half, end, start),
        arc(polar(REGULATOR_TAIL, start, centre), half, start + 180, start + 360),
    )
