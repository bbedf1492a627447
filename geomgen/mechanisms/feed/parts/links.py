"""Links, rockers and slider blocks. Their fitted holes are those that the skeleton's joints need."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import cadquery as cq

from geomgen.joints import Joint, Pin, Skeleton
from geomgen.kinematics.plane import heading, unit, xy
from geomgen.mechanisms.feed import outlines, stock
from geomgen.mechanisms.feed.dimensions import Advance, Lift
from geomgen.mechanisms.feed.layers import PAD
from geomgen.mechanisms.feed.outlines import Belt
from geomgen.mechanisms.feed.parts.drive import on_a_flat
from geomgen.mechanisms.feed.stock import BLOCK, BOSS_WALL, BUSHED_EYE, SHANK, Sections
from geomgen.solids import plates
from geomgen.solids.assembly import Colour, Part
from geomgen.solids.colours import BLUE, BRONZE, GREEN, ORANGE, VIOLET
from geomgen.solids.dimensions import Angle, Diameter, Dimension, Length
from geomgen.solids.hinges import holes, own_point
from geomgen.solids.outlines import circle, hull, rectangle
from geomgen.solids.placing import Fitted
from geomgen.solids.plates import CENTRE_TOLERANCE, Hole
from geomgen.solids.shapes import Span, face, prism, reworked
from geomgen.standards.fits import modelled

ADVANCE = BLUE
LIFT = GREEN
REGULATOR = VIOLET
BAR = ORANGE
REGULATOR_SCREW_ANGLE = 270.0

_CORNER = 1.0  # of a slider block and its slot
_FILLET = 3.0
_FACE_TOLERANCE = 0.02  # between faces that locate the feed bar along its pins
_PAD_TOLERANCE = 0.05
_GROUND = "Grind both faces, black oxide"
_ANODISED = "Anodise, with the bores masked"
_HARD_SLOT = "Case-harden 0.5 to 0.8 mm deep to 58–62 HRC, grind the slot and both faces"


def between(start: complex, end: complex, symbol: str = "") -> Length:
    """The distance between two bores, for reference: their X and Y place them."""
    first, second = ((*xy(point), 1.0) for point in (start, end))
    return Length(abs(end - start), first, second, symbol=symbol, reference=True)


def belted(belt: Belt) -> cq.Wire:
    return hull([(diameter, xy(centre)) for diameter, centre in belt])


def ground(part: Part, hole: Hole, thickness: float) -> Part:
    """The part with a close tolerance on its thickness, beside one of its holes."""
    x, y = hole.at[0], hole.at[1] + hole.diameter / 2 + 1
    declared = Length(thickness, (x, y, 0), (x, y, thickness), "z", tolerance=_FACE_TOLERANCE)
    return replace(part, dimensions=(*part.dimensions, declared))


def joined(*outlines: cq.Wire) -> cq.Face:
    """Rounded outlines as one face, with a fillet in each corner where two meet, if there is room."""
    first, *others = map(face, outlines)
    union = first.fuse(*others).clean().Faces()[0] if others else first
    whole = face(union.outerWire())
    corners = [vertex for vertex in whole.Vertices() if _is_corner(whole, vertex)]
    try:
        rounded = whole.fillet2D(_FILLET, corners).Faces()[0] if corners else whole
    except Exception:  # the kernel has no one exception for a fillet that does not fit
        return whole
    return rounded if rounded.isValid() else whole


def _is_corner(outline: cq.Face, vertex: cq.Vertex) -> bool:
    at = vertex.Center()
    edges = vertex.ancestors(outline, "Edge").Edges()
    tangents = [edge.tangentAt(0 if (edge.startPoint() - at).Length < 1e-4 else 1) for edge in edges]
    return len(tangents) == 2 and tangents[0].cross(tangents[1]).Length > math.sin(math.radians(5))


def _named(part: Part, symbol: str, length: float) -> Part:
    """The part with a symbol on the distance along X that its holes already declare."""
    dimensions = [
        replace(each, symbol=symbol)
        if isinstance(each, Length) and each.along == "x" and math.isclose(each.value, length)
        else each
        for each in part.dimensions
    ]
    return replace(part, dimensions=dimensions)


def _flat(
    skeleton: Skeleton, name: str, eyes: Sequence[Hole], discs: Sequence[float], symbol: str, **details: Any
) -> Part:
    walls = [(disc - eye.diameter) / 2 for eye, disc in zip(eyes, discs, strict=True)]
    own = skeleton.link(name)
    details = {
        "material": own.material,
        "finish": _ANODISED if own.material == "aluminium" else _GROUND,
        **details,
    }
    part = plates.link(name, eyes, own.thickness, wall=walls, **details)
    return ground(_named(part, symbol, eyes[1].at[0]), eyes[1], own.thickness)


def _eye(skeleton: Skeleton, name: str, hole: Hole) -> float:
    """The diameter of the metal round a hole: a pin's eye, or the boss on a shaft."""
    link = skeleton.link(name)
    joint = next(
        each
        for each in skeleton.joints
        if name in each.links and each.size and math.dist(own_point(link, each.origin)[:2], hole.at) < 0.01
    )
    return stock.eye(joint.size) if isinstance(joint, Pin) else joint.size + 2 * BOSS_WALL


def link(skeleton: Skeleton, name: str, symbol: str, colour: Colour) -> Part:
    """Two eyes on a shank."""
    eyes = holes(skeleton, name)
    return _flat(
        skeleton,
        name,
        eyes,
        [_eye(skeleton, name, each) for each in eyes],
        symbol,
        shank=SHANK,
        colour=colour,
    )


def eccentric_rod(skeleton: Skeleton, train: str, symbol: str, colour: Colour) -> Part:
    """A link whose strap, at the origin, is as wide as the needle cup in it."""
    name = f"{train}_rod"
    strap = skeleton[f"{train}_strap"]
    eyes = holes(skeleton, name)
    outer = eyes[0].diameter + 2 * stock.STRAP_WALL
    part = _flat(skeleton, name, eyes, [outer, BUSHED_EYE], symbol, shank=SHANK, colour=colour)
    level = float(own_point(skeleton.link(name), strap.origin)[2])
    low = level - strap.width / 2
    high = level + strap.width / 2
    x = (stock.STRAP_WALL - outer) / 2
    ring = prism(face(circle(outer), [eyes[0].outline]), (low, high))
    # The rod's own bore is measured within the strap, which may begin beyond the rod's back.
    kept = [
        each for each in part.dimensions if not (isinstance(each, Diameter) and each.value == strap.hole[0])
    ]
    declared: list[Dimension] = [
        Diameter(strap.hole[0], (0, 0, level), fit=strap.hole[1]),
        Length(strap.width, (x, 0, low), (x, 0, high), "z"),
    ]
    solid = reworked(name, part.solid, ring)
    return replace(part, solid=solid, dimensions=(*declared, *kept), blank=None, finish="Black oxide")


def _on_shaft(skeleton: Skeleton, name: str, part: Part, angle: float) -> Fitted:
    shaft = skeleton[f"{name}_hub"].size
    return on_a_flat(part, shaft, shaft + 2 * BOSS_WALL, (0, skeleton.link(name).thickness), angle)


def screw_angle(driven: complex) -> float:
    """Where a bell crank with its working arm along +X has its set screw: opposite both arms, in degrees."""
    return round(heading(driven) / 2 + 180) % 360


def lever(skeleton: Skeleton, name: str, symbol: str, colour: Colour, **details: Any) -> Fitted:
    """One arm on a rock shaft at the origin."""
    eyes = holes(skeleton, name)
    part = _flat(
        skeleton, name, eyes, [_eye(skeleton, name, each) for each in eyes], symbol, colour=colour, **details
    )
    return _on_shaft(skeleton, name, part, 180)


def regulator(skeleton: Skeleton, advance: Advance, sections: Sections) -> Fitted:
    """Carries its link's pivot on +X. Opposite, the locking screw clamps its pad to the frame."""
    tail = plates.tapped(sections.lock_screw.name, (-stock.REGULATOR_TAIL, 0))
    eyes = [*holes(skeleton, "regulator"), tail]
    boss = sections.rock_boss
    end = stock.eye(sections.lock_screw.diameter)
    pointing = advance.regulator_neutral - advance.regulator_angle
    setting = f"Lock it with its pin {pointing:.2f}° counter-clockwise of +X, seen from the front."
    details = {"colour": REGULATOR, "notes": (setting,)}
    part = _flat(skeleton, "regulator", eyes, [boss, stock.eye(sections.pivot), end], "", **details)
    sole = face(hull([(boss, (0, 0)), (end, tail.at)]), [eyes[0].outline, tail.outline])
    height = Length(PAD, (-boss / 2, 0, -PAD), (boss / 2, boss / 3, 0), "z", tolerance=_PAD_TOLERANCE)
    solid = reworked("regulator", part.solid, prism(sole, (-PAD, 0)))
    padded = replace(part, solid=solid, dimensions=(*part.dimensions, height), blank=None)
    hub = _on_shaft(skeleton, "regulator", padded, REGULATOR_SCREW_ANGLE)
    return replace(hub, fittings=[replace(each, name="set_screw") for each in hub.fittings])


def _driven_arm(driven: complex, arm: float, symbol: str) -> list[Dimension]:
    """The dimensions of a rocker's driven arm. A square one is given by its holes."""
    angle = abs(heading(driven))
    if math.isclose(angle % 90, 0, abs_tol=1e-6) or math.isclose(angle % 90, 90):
        return []
    vertex, first, second = ((*xy(point), 1.0) for point in (0j, complex(arm), driven))
    return [between(0, driven, symbol), Angle(angle, vertex, first, second, reference=True)]


def _rocker(skeleton: Skeleton, name: str, belts: Sequence[Belt], joint: complex, **details: Any) -> Fitted:
    own = skeleton.link(name)
    bores = holes(skeleton, name)
    outline = joined(*map(belted, belts)).outerWire()
    part = plates.plate(name, outline, own.thickness, bores, material=own.material, **details)
    return _on_shaft(skeleton, name, ground(part, bores[1], own.thickness), screw_angle(joint))


def rocker(
    skeleton: Skeleton,
    name: str,
    joint: complex,
    arm: float,
    symbols: Sequence[str],
    colour: Colour,
    sections: Sections,
) -> Fitted:
    """A bell crank on a rock shaft at the origin, with its working arm along +X. It is driven at `joint`."""
    belts = [outlines.arm(arm, sections), outlines.arm(joint, sections)]
    dimensions = _driven_arm(joint, arm, symbols[0])
    made = _rocker(skeleton, name, belts, joint, dimensions=dimensions, colour=colour, finish=_GROUND)
    return replace(made, part=_named(made.part, symbols[1], arm))


def _slot(slide: Joint, centres: Span, level: float) -> tuple[cq.Wire, Length]:
    """For blocks that move between two values of X, with its width."""
    start, end = outlines.slot_ends(centres)
    half = modelled(BLOCK) / 2
    floor, roof = (((start + end) / 2, level + y, 0.0) for y in (-half, half))
    width = Length(BLOCK, floor, roof, "y", fit=slide.hole[1])
    return rectangle((start, end), (level - half, level + half), _CORNER), width


def _slot_ends(centres: Span, level: float) -> list[Length]:
    """From the bore at the origin."""
    return [Length(abs(x), (0, 0, 0), (x, level, 0), "x") for x in outlines.slot_ends(centres) if x]


def guide_rocker(skeleton: Skeleton, lift: Lift, travel: Span, sections: Sections) -> Fitted:
    """M3's lift rocker, with the slot for the slider block along +X."""
    joint = lift.lift_rocker * unit(-lift.lift_arm_angle)
    slot, width = _slot(skeleton["slot"], travel, 0)
    return _rocker(
        skeleton,
        "lift_rocker",
        [[(sections.rock_boss, 0j), *outlines.slot_wall(travel, 0)], outlines.arm(joint, sections)],
        joint,
        cutouts=[slot],
        dimensions=[width, *_slot_ends(travel, 0), *_driven_arm(joint, sum(travel) / 2, "l10–9")[:1]],
        finish=_HARD_SLOT,
        colour=LIFT,
        notes=("The slot's centre line passes through the shaft's axis, within 0.02 mm.",),
    )


def lift_table(skeleton: Skeleton, travel: Span, level: float) -> Part:
    """M4's table, with its roller at the origin, two pivots, and the slot that guides the feed bar."""
    own = skeleton.link("lift_table")
    bores = holes(skeleton, "lift_table")
    slot, width = _slot(skeleton["slot_block_1"], travel, level)
    floor = level - modelled(BLOCK) / 2
    height = Length(abs(floor), (0, 0, 0), (sum(travel) / 2, floor, 0), "y", tolerance=CENTRE_TOLERANCE)
    pivots = [complex(*bore.at) for bore in bores[1:]]
    belts = outlines.table(stock.eye(bores[0].diameter), pivots, outlines.slot_wall(travel, level))
    table = plates.plate(
        "lift_table",
        joined(*map(belted, belts)).outerWire(),
        own.thickness,
        bores,
        [slot],
        dimensions=[width, height, *_slot_ends(travel, level)],
        material=own.material,
        finish=_HARD_SLOT,
        colour=LIFT,
        notes=("The slot is square to the line between the two pivots, within 0.01 mm over its length.",),
    )
    return ground(table, bores[0], own.thickness)


def parallel_arm(skeleton: Skeleton) -> Fitted:
    """One of the two arms that keep M4's table level."""
    note = "Bore both arms together: unequal arms tilt the element."
    arm = lever(skeleton, "lower_arm", "l10–11", LIFT, notes=(note,))
    return replace(arm, part=replace(arm.part, name="lift_arm"))


def slider_block(skeleton: Skeleton, slide: Joint) -> Part:
    """It is too long to go into its slot a quarter turn wrong."""
    half = modelled(slide.size, slide.journal_fit) / 2
    length = skeleton.link(slide.second).thickness
    [bore] = holes(skeleton, slide.second)
    edge = half - _CORNER
    dimensions: list[Dimension] = [
        Length(slide.size, (0, -half, length / 2), (0, half, length / 2), "y", fit=slide.journal_fit),
        Length(length, (edge, 0, 0), (edge, 0, length), "z", tolerance=_FACE_TOLERANCE),
    ]
    outline = rectangle((-slide.width / 2, slide.width / 2), (-half, half), _CORNER)
    return plates.plate(
        "slider_block", outline, length, [bore], dimensions=dimensions, material="bronze", colour=BRONZE
    )
