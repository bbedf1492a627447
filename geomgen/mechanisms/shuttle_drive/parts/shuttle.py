"""The shuttle, the carriage that drives it and the race that it runs in. Each stands on Z = 0, round Z."""

import math

from geomgen.mechanisms.shuttle_drive import proportions as p
from geomgen.mechanisms.shuttle_drive.parts.hubs import with_pinned_hub
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BRIGHT_STEEL, DARK_STEEL, RED
from geomgen.solids.dimensions import Angle, Diameter, Dimension, Feature, Length, Radius
from geomgen.solids.drafting import Detail, Section, Surface
from geomgen.solids.outlines import Point, arc, path, polar, ring_segment
from geomgen.solids.placing import Fitted
from geomgen.solids.plates import bore, hole_dimensions, plate
from geomgen.solids.screw_holes import roomy_hole
from geomgen.solids.shapes import box, face, machined, prism, rod, turned
from geomgen.standards.fits import modelled
from geomgen.standards.materials import MATERIALS

NEEDLE_SLOT = 5.0
"""Across the race and its cover, for the needle and both legs of its loop."""

_AXIS = (0.0, 0.0)
_STUD = 3.0  # the bobbin case hangs on it
_STUD_GROOVE = (2.0, 1.0)  # for the case's latch: diameter and width
_STUD_TIP = 1.0
_HEEL_RAMP = 8.0  # degrees over which the rib rises, so that the thread slips off the heel
_TIP_WIDTH = 0.1
_POINT_WIDTH = 1.4  # at the throat: it passes outside a horn
_THREAD_WAY_WIDTH = 3.0  # behind the track, for the leg of the loop that passes behind the rib
_THREAD_WAY_DEPTH = 1.5
_SLOT_EDGE = 0.3  # radius
_GAP_TOLERANCE = 0.1  # ± degrees, on each of the two angles that leave the gap

_MIRROR = 0.2  # Ra, µm, where the thread runs
_POINT_DETAIL = 5.0  # radius
_POLISHED = "Harden to 58–62 HRC; polish every edge that the thread can touch"
_SLOT_NOTE = "The needle and its thread pass through the slot: round and polish its edges."


def race_screws(sizes: Proportions) -> list[Point]:
    return [polar(sizes.race_radius + p.RACE_WALL / 2, angle) for angle in p.RACE_SCREW_ANGLES]


def shuttle(sizes: Proportions) -> Part:
    """A half bowl from its heel on +X round to its throat. The rib runs on past the throat as the point."""
    radius, top = sizes.race_radius, sizes.shuttle_depth
    body = p.BODY_ANGLE
    tip = p.BODY_ANGLE + p.POINT_ANGLE
    bowl = radius - p.RIB_WIDTH
    under_rib = top - sizes.sections.rib
    rim = modelled(2 * radius, "g6") / 2
    pin = modelled(_STUD, "g6")
    floor = prism(path(arc(_AXIS, bowl, 0, body), arc(_AXIS, p.FLOOR_HUB, body, 360)), (0, p.SHUTTLE_FLOOR))
    wall = prism(ring_segment(bowl - p.SHUTTLE_WALL, bowl, 0, body), (p.SHUTTLE_FLOOR, under_rib))
    middle = (body + tip) / 2
    point = radius - p.TIP_RELIEF
    back = polar(rim, middle), polar(radius - p.TIP_RELIEF / 3, (middle + tip) / 2), polar(point, tip)
    root = radius - _POINT_WIDTH
    hollow = polar(point - _TIP_WIDTH, tip), polar(root, middle), polar(root, body)
    outline = path(
        (bowl, 0),
        arc(_AXIS, rim, _HEEL_RAMP, middle),
        back,
        hollow,
        arc(_AXIS, bowl - p.SHUTTLE_WALL, body, 0),
    )
    rib = prism(outline, (under_rib, top))
    neck, width = _STUD_GROOVE
    groove = top + 1.0
    latch = [(pin, groove), (neck, groove), (neck, groove + width), (pin, groove + width)]
    end = groove + width + _STUD_TIP
    stud = turned([(0, p.SHUTTLE_FLOOR), (pin, p.SHUTTLE_FLOOR), *latch, (pin - _STUD_TIP, end), (0, end)])
    solid = machined("shuttle", floor, wall, rib, stud)

    centre = (0.0, 0.0, top)
    heel = (bowl, 0.0, top)
    ramp = polar(rim, _HEEL_RAMP)
    dimensions: list[Dimension] = [
        Diameter(2 * radius, (0, 0, top - sizes.sections.rib / 2), fit="g6", symbol="2R"),
        Diameter(_STUD, (0, 0, top / 2), fit="g6"),
        Radius(bowl - p.SHUTTLE_WALL, centre, (*polar(bowl - p.SHUTTLE_WALL, body / 3), top)),
        Length(sizes.sections.rib, (*ramp, under_rib), (*ramp, top), "z", tolerance=p.RIB_PLAY / 2),
        Angle(360 - body, centre, (*polar(bowl, body), top), heel, tolerance=_GAP_TOLERANCE),
        Angle(_HEEL_RAMP, centre, heel, (*ramp, top)),
        Angle(p.POINT_ANGLE, centre, (*polar(bowl, body), top), (*polar(point, tip), top)),
    ]
    steel = MATERIALS["bearing_steel"]
    mass = steel.mass(solid.Volume())
    inertia = (
        steel.mass(solid.matrixOfInertia(solid)[2][2]) + mass * math.hypot(*solid.Center().toTuple()[:2]) ** 2
    )
    return Part(
        "shuttle",
        solid,
        "bearing_steel",
        BRIGHT_STEEL,
        _POLISHED,
        dimensions=dimensions,
        surfaces=[Surface(Feature((*polar(bowl, body / 2), top)), _MIRROR, "polish")],
        views=[Section((0, 0, 0), "x"), Detail((*polar(point, tip - 5), top), _POINT_DETAIL, "z")],
        data=[
            ("Mass, without bobbin case", f"{mass:.1f} g"),
            ("Inertia about the stud", f"{inertia:.0f} g·mm²"),
        ],
        notes=[f"The point is {_TIP_WIDTH:g} mm wide as machined. Stone it sharp after hardening."],
    )


def carriage(sizes: Proportions) -> Fitted:
    """A hub, a spoke along +X and a bow, with a horn at each end. The bow's spring takes the blow."""
    inner, outer = sizes.horn_radii
    half = sizes.carriage_angle / 2
    thickness = sizes.sections.bow
    hub = sizes.carriage_hub
    side = sizes.spoke_width / 2
    fillet = p.BOW_FILLET
    at_bow = math.degrees(math.asin((side + fillet) / (inner - fillet)))
    at_hub = math.degrees(math.asin(2 * side / hub.diameter))
    outline = path(
        arc(_AXIS, outer, -half, half),
        arc(_AXIS, inner, half, at_bow),
        arc(polar(inner - fillet, at_bow), fillet, at_bow, -90),
        arc(_AXIS, hub.diameter / 2, at_hub, 360 - at_hub),
        arc(polar(inner - fillet, -at_bow), fillet, 90, -at_bow),
        arc(_AXIS, inner, -at_bow, -half),
    )
    blank = face(outline, [bore(hub.bore).outline])
    top = thickness + sizes.horn_height
    horns = [
        prism(ring_segment(inner, outer, start, start + p.HORN_ANGLE), (thickness, top))
        for start in (-half, half - p.HORN_ANGLE)
    ]
    centre = (0.0, 0.0, top)
    first, last = ((*polar(outer, way * half), top) for way in (-1, 1))
    dimensions: list[Dimension] = [
        Diameter(hub.bore, (0, 0, thickness / 2), fit="H7"),
        Radius(outer, (0, 0, thickness), (*polar(outer, -half / 2), thickness)),
        Radius(inner, (0, 0, thickness), (*polar(inner, half / 2), thickness)),
        Angle(sizes.carriage_angle, centre, first, last, tolerance=_GAP_TOLERANCE),
        Angle(p.HORN_ANGLE, centre, (*polar(outer, half - p.HORN_ANGLE), top), last),
    ]
    notes = [
        f"The horns' outer faces are radial. They leave the shuttle {sizes.inputs.gap:g}° of play.",
        f"The bow flexes at every impact: leave no scratch in its R{fillet:g} fillets.",
    ]
    solid = machined("carriage", prism(blank, (0, thickness)), *horns)
    part = Part(
        "carriage", solid, "tool_steel", RED, _POLISHED, blank=blank, dimensions=dimensions, notes=notes
    )
    return with_pinned_hub(part, hub, 0.0, -1)


def race(sizes: Proportions) -> Part:
    """A ring that sits on the bridge's spigot, with a step for the rib and a slot for the needle."""
    back, front = sizes.layers["race"]
    depth = sizes.sections.rib + 2 * p.RIB_PLAY
    inside = modelled(sizes.race_bore)
    track = modelled(2 * sizes.race_radius)
    outside = sizes.race_outside
    height = front - back
    step = height - depth
    floor = height - depth - _THREAD_WAY_DEPTH
    side = NEEDLE_SLOT / 2
    ring = turned(
        [(inside, 0), (outside, 0), (outside, height), (track, height), (track, step), (inside, step)]
    )
    screws = [roomy_hole(p.RACE_SCREW, at) for at in race_screws(sizes)]
    drilled = [rod(hole.diameter, (*hole.at, 0), (*hole.at, height)) for hole in screws]
    way = _THREAD_WAY_WIDTH / 2
    wall = sizes.race_radius + p.RACE_WALL / 2
    slots = [
        box((-side, side), (0, outside), (step, height)),
        box((-way, way), (0, outside), (floor, height)),
    ]
    dimensions: list[Dimension] = [
        *hole_dimensions([bore(sizes.race_bore), *screws], step / 2),
        Diameter(2 * sizes.race_radius, (0, 0, height - depth / 2), fit="H7", symbol="2R"),
        Diameter(outside, (0, 0, height / 2)),
        Length(depth, (track / 2, 0, step), (track / 2, 0, height), "z", tolerance=p.RIB_PLAY / 2),
        Length(NEEDLE_SLOT, (-side, wall, height), (side, wall, height), "x"),
        Length(2 * way, (-way, wall, step), (way, wall, step), "x"),
        Length(height - floor, (way, wall, floor), (side, wall, height), "z"),
    ]
    return Part(
        "race",
        machined("race", ring, cut=[*drilled, *slots]),
        "bearing_steel",
        DARK_STEEL,
        "Harden to 58–62 HRC; grind the track and both bores in one setting",
        dimensions=dimensions,
        views=[Section((0, 0, 0), "x")],
        notes=[
            _SLOT_NOTE,
            f"Stone R{_SLOT_EDGE:g} where the slot breaks the track and the step: the rib crosses there.",
        ],
    )


def race_cover(sizes: Proportions) -> Part:
    """A ring that is cut through where the needle comes in."""
    inner = sizes.race_bore / 2
    outer = sizes.race_outside / 2
    side = NEEDLE_SLOT / 2
    at_inner, at_outer = (
        p.NEEDLE_DIRECTION + math.degrees(math.asin(side / radius)) for radius in (inner, outer)
    )
    outline = path(arc(_AXIS, outer, at_outer, 540 - at_outer), arc(_AXIS, inner, 540 - at_inner, at_inner))
    top = p.COVER_THICKNESS
    wall = (inner + outer) / 2
    dimensions: list[Dimension] = [
        Diameter(sizes.race_bore, (0, 0, top / 2)),
        Diameter(sizes.race_outside, (0, 0, top / 2)),
        Length(NEEDLE_SLOT, (-side, wall, top), (side, wall, top), "x"),
    ]
    return plate(
        "race_cover",
        outline,
        top,
        [roomy_hole(p.RACE_SCREW, at) for at in race_screws(sizes)],
        dimensions=dimensions,
        colour=DARK_STEEL,
        material="tool_steel",
        finish="Harden to 58–62 HRC, lap the underside",
        notes=[_SLOT_NOTE],
    )
