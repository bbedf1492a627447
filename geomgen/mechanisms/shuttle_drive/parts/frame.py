"""The frame, which carries the main and rocker shafts, and the bridge, which carries the shuttle shaft."""

import math
from collections.abc import Sequence
from dataclasses import replace

import cadquery as cq

from geomgen.joints import Skeleton
from geomgen.mechanisms.shuttle_drive import proportions as p
from geomgen.mechanisms.shuttle_drive.parts.shuttle import race_screws
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.solids.assembly import Part
from geomgen.solids.colours import IRON
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hinges import holes
from geomgen.solids.machining import OilHole, with_oil_hole, with_oil_holes
from geomgen.solids.outlines import Point, hull, polygon, slot
from geomgen.solids.plates import Hole, bore, clearance_hole, hole_dimensions, plate, tapped
from geomgen.solids.screw_holes import with_placed_holes
from geomgen.solids.shapes import Span, machined, prism, reworked, tube
from geomgen.standards.fits import modelled

PILLAR_DOWEL = 4.0
PILLAR_HOLE_DEPTH = 14.0

_PILLAR_DOWELS = 16.0  # to each side
_PILLAR_SCREWS = 6.5
_SLIDING_HOLE = 6.0  # round a pillar's screw, so that the bridge can slide to its mesh
_MOUNTING_SCREW = "M6"
_LUG = 10.0  # round a mounting hole
_LEDGE = 3.0  # of bar round the bosses and the pillar
_CORNER = 3.0


def pillar_holes(x: float) -> tuple[list[Point], list[Point]]:
    """Where the dowels and the screws are that hold the bridge, if the pillar stands at `x`."""
    return [(x, side * _PILLAR_DOWELS) for side in (-1, 1)], [(x, side * _PILLAR_SCREWS) for side in (-1, 1)]


def _boss(hole: Hole, span: Span) -> cq.Solid:
    outer = hole.diameter + 2 * p.HOUSING_WALL
    return tube(outer, modelled(hole.diameter, hole.fit), span).translate(cq.Vector(*hole.at))


def _boss_dimensions(hole: Hole, span: Span) -> list[Dimension]:
    """Its diameter, and its length between the two faces that locate its shaft."""
    outer = hole.diameter + 2 * p.HOUSING_WALL
    x, y = hole.at
    return [
        Diameter(outer, (x, y, span[0] + p.ROOM)),
        Length(span[1] - span[0], (x + outer / 2, y, span[0]), (x + outer / 2, y, span[1]), "z"),
    ]


def _reamed_with(other: str, dowels: Sequence[Point], level: float, depth: float | None = None) -> Diameter:
    return Diameter(PILLAR_DOWEL, (*dowels[0], level), fit="H7", count=2, depth=depth, together=other)


def frame(skeleton: Skeleton, sizes: Proportions) -> Part:
    """A bar behind Z = 0, with the main shaft at the origin, two housings and a pillar for the bridge."""
    pillar = sizes.links.frame + sizes.pillar
    bottom = -p.BAR_THICKNESS
    top = sizes.layers["bridge"][0]
    spans = sizes.layers["main_housing"], sizes.layers["rocker_housing"]
    housings = dict(zip(holes(skeleton, "frame"), spans, strict=True))
    side = max(hole.diameter for hole in housings) / 2 + p.HOUSING_WALL + _LEDGE
    cross = p.PILLAR_WIDTH / 2 + _LEDGE
    foot = max(_PILLAR_DOWELS + cross, side + 2 * _CORNER)
    lugs = -math.ceil(sizes.crank_sweep + _LUG), pillar + cross + _LUG
    mounting = [clearance_hole(_MOUNTING_SCREW, (x, 0)) for x in lugs]
    half = [
        (lugs[0] - _LUG, side),
        (pillar - cross, side),
        (pillar - cross, foot),
        (pillar + cross, foot),
        (pillar + cross, side),
        (lugs[1] + _LUG, side),
    ]
    outline = polygon([*((x, -y) for x, y in half), *reversed(half)], _CORNER)
    dowels, screws = pillar_holes(pillar)
    blind = [*(bore(PILLAR_DOWEL, at) for at in dowels), *(tapped(p.PILLAR_SCREW, at) for at in screws)]
    bar = plate("frame", outline, p.BAR_THICKNESS, [*housings, *mounting], material="cast_iron", colour=IRON)

    solid = machined(
        "frame",
        bar.solid.translate((0, 0, bottom)),
        *(_boss(hole, span) for hole, span in housings.items()),
        prism(slot(p.PILLAR_WIDTH, *dowels), (0, top)),
        cut=[prism(hole.outline, (top - PILLAR_HOLE_DEPTH, top)) for hole in blind],
    )
    level = top - PILLAR_HOLE_DEPTH / 2
    thrust = spans[1][1]
    dimensions: list[Dimension] = [
        *hole_dimensions([*housings, *mounting], bottom + p.ROOM),
        *(each for hole, span in housings.items() for each in _boss_dimensions(hole, span)),
        _reamed_with("bridge", dowels, level, PILLAR_HOLE_DEPTH),
        Diameter(
            blind[-1].diameter, (*screws[1], level), count=2, thread=p.PILLAR_SCREW, depth=PILLAR_HOLE_DEPTH
        ),
        Length(sizes.pillar, (sizes.links.frame, 0, 0), (*screws[1], top), "x"),
        Length(top - thrust, (sizes.links.frame + side - _LEDGE - p.ROOM, 0, thrust), (pillar, 0, top), "z"),
    ]
    part = replace(bar, solid=solid, dimensions=dimensions, notes=["Bore both housings in one setting."])
    part = with_placed_holes(part, screws)
    return with_oil_holes(
        part, [OilHole(hole.diameter, 2 * side, bottom / 2, centre=hole.at) for hole in housings]
    )


def bridge(skeleton: Skeleton, sizes: Proportions) -> Part:
    """A plate from the pillar to in front of the pinion, with the shuttle shaft's housing at the origin."""
    [housing] = holes(skeleton, "bridge")
    thickness = p.BRIDGE_THICKNESS
    foot, spigot = (level - sizes.layers["bridge"][0] for level in sizes.layers["shuttle_housing"])
    dowels, screws = pillar_holes(sizes.pillar - sizes.gears.centre_distance)
    drilled = [
        housing,
        *(Hole(_SLIDING_HOLE, at) for at in screws),
        *(tapped(p.RACE_SCREW, at) for at in race_screws(sizes)),
    ]
    outline = hull([(sizes.race_outside, (0, 0)), *((p.PILLAR_WIDTH, at) for at in dowels)])
    outer = housing.diameter + 2 * p.HOUSING_WALL
    edge = (housing.diameter + p.ROOM) / 2
    dimensions: list[Dimension] = [
        Diameter(sizes.race_bore, (0, 0, (thickness + spigot) / 2), fit="h6"),
        Diameter(outer, (0, 0, foot + p.ROOM)),
        Length(spigot - foot, (edge, 0, foot), (edge, 0, spigot), "z"),
        _reamed_with("frame", dowels, thickness / 2),
    ]
    reamed = [bore(PILLAR_DOWEL, at).outline for at in dowels]
    part = plate(
        "bridge",
        outline,
        thickness,
        drilled,
        reamed,
        dimensions=dimensions,
        material="cast_iron",
        colour=IRON,
    )
    bosses = _boss(housing, (foot, 0)), tube(sizes.race_bore, modelled(housing.diameter), (thickness, spigot))
    bossed = replace(with_placed_holes(part, screws), solid=reworked("bridge", part.solid, *bosses))
    return with_oil_hole(bossed, housing.diameter, outer, (foot + spigot) / 2)
