"""The rod with its split strap, the strap's cap, and the two bronze shells that line them.

Each has B at the origin and its half of the strap toward +X.
"""

import math
from dataclasses import replace

import cadquery as cq

from geomgen.mechanisms.dwell_linkage.masses import ROD_MATERIAL, SHELL_MATERIAL
from geomgen.mechanisms.dwell_linkage.plan import Plan
from geomgen.mechanisms.dwell_linkage.proportions import ROOM, SHELL_FLANGE, Rod
from geomgen.mechanisms.dwell_linkage.skeleton import PIN_SEAT, RUNNING_FITS
from geomgen.solids.assembly import Part
from geomgen.solids.colours import ALUMINIUM, BRONZE
from geomgen.solids.dimensions import Diameter, Dimension, Length, Radius
from geomgen.solids.machining import with_oil_hole
from geomgen.solids.outlines import Piece, arc, circle, path, polar, polygon
from geomgen.solids.placing import XZ
from geomgen.solids.shapes import box, face, machined, prism, reworked, rod, turned
from geomgen.standards.fasteners import thread
from geomgen.standards.fits import modelled

PEG = thread("M3")  # a set screw in the cap, which keeps the shells from turning
PEG_DEPTH = 1.5  # of its hole in the shell
_PEG_HOLE = 3.6  # with room for the errors in the places of both holes
_CAP_SHELL_RELIEF = 1.6  # on its width
_ROD_TOLERANCE = 0.1  # ± mm between its bores. The stop takes it up
_STRAP_NOTE = "Finish the bore with the rod and its cap dowelled and screwed together. Mark them as a pair."
_WIDTH_TOLERANCE = 0.05  # ± mm


def _half_strap(sizes: Rod, back: list[Piece]) -> cq.Wire:
    """Half of the strap, on the +X side of the split. `back` leads round from the lower ear to the upper."""
    span, ear = sizes.half_span, sizes.ear
    seat = arc((0, 0), modelled(sizes.strap_bore) / 2, 90, -90)
    return path(seat, (0, -span), (ear, -span), *back, (ear, span), (0, span))


def _ear_angle(sizes: Rod) -> float:
    """Where the ears leave the ring."""
    return math.degrees(math.acos(sizes.ear / sizes.strap_radius))


def _blend_angle(sizes: Rod) -> float:
    """Where the blends into the shank begin."""
    return math.degrees(math.asin(sizes.depth / (sizes.strap_radius + sizes.depth / 2)))


def _oil_angle(sizes: Rod) -> float:
    return round((_ear_angle(sizes) + _blend_angle(sizes)) / 2)


def _ear_holes(sizes: Rod, screw_hole: float, z: float) -> list[cq.Solid]:
    holes = (screw_hole, sizes.screw_offset), (modelled(sizes.dowel), sizes.dowel_offset)
    return [rod(size, (0, side * y, z), (sizes.ear, side * y, z)) for size, y in holes for side in (1, -1)]


def _strap_dimensions(sizes: Rod, z: float, mate: str) -> list[Dimension]:
    on_ring = polar(sizes.strap_radius, _ear_angle(sizes) - 2)
    return [
        Diameter(
            sizes.strap_bore, (0, 0, z), fit=sizes.strap_fits[0] if sizes.strap_fits else "", together=mate
        ),
        Radius(sizes.strap_radius, (0, 0, z), (*on_ring, z)),
        Diameter(sizes.dowel, (sizes.ear / 2, sizes.dowel_offset, z), "x", fit="H7", count=2, together=mate),
        *(Length(2 * y, (0, -y, z), (0, y, z), "y") for y in (sizes.screw_offset, sizes.dowel_offset)),
        Length(sizes.ear, (0, sizes.half_span, z), (sizes.ear, sizes.half_span, z), "x"),
    ]


def connecting_rod(plan: Plan, oil_side: int) -> Part:
    """The outline cut through the full width of the fork, then thinned and forked. Z = 0 is its middle.

    The oil hole is toward +Y for an `oil_side` of +1.
    """
    sizes = plan.rod
    screw = plan.guide.screw
    length = sizes.length
    side = sizes.depth / 2
    ring = sizes.strap_radius
    ear = _ear_angle(sizes)
    spread = _blend_angle(sizes)
    back: list[Piece] = [
        arc((0, 0), ring, -ear, -spread),
        arc(polar(ring + side, -spread), side, 180 - spread, 90),
        arc((length, 0), side, -90, 90),
        arc(polar(ring + side, spread), side, -90, spread - 180),
        arc((0, 0), ring, spread, ear),
    ]
    blank = face(_half_strap(sizes, back), [circle(modelled(plan.guide.pin, PIN_SEAT[0]), (length, 0))])

    thin = plan.guide.thickness / 2
    inner = sizes.fork_gap / 2
    outer = sizes.fork_width / 2
    root = length - sizes.fork_root
    crotch = length - sizes.fork_depth
    end = length + sizes.depth
    flank = [
        (-ROOM, thin),
        (root, thin),
        (crotch - sizes.cheek, outer),
        (end, outer),
        (end, inner),
        (crotch, inner),
    ]
    radii = [0, sizes.cheek, sizes.cheek, 0, 0, ROOM]
    edge_on = polygon([*flank, *((x, -z) for x, z in reversed(flank))], [*radii, *reversed(radii)])
    profile = prism(edge_on, (-sizes.half_span - ROOM, sizes.half_span + ROOM)).moved(XZ.place((0, 0)))
    forked = prism(blank, (-outer - ROOM, outer + ROOM)).intersect(profile)
    solid = machined("rod", forked, cut=_ear_holes(sizes, screw.tap_drill, 0), input="frame_y")

    eye = (length, 0.0, (inner + outer) / 2)
    shank = (ring + side + root) / 2
    dimensions: list[Dimension] = [
        *_strap_dimensions(sizes, 0, "strap_cap"),
        Diameter(plan.guide.pin, eye, fit=PIN_SEAT[0]),
        Diameter(screw.tap_drill, (sizes.ear / 2, sizes.screw_offset, 0), "x", count=2, thread=screw.name),
        Length(length, (0, 0, 0), eye, "x", "l", _ROD_TOLERANCE),
        Length(sizes.depth, (shank, -side, 0), (shank, side, 0), "y"),
        Length(2 * thin, (shank, side, -thin), (shank, side, thin), "z", fit="h9"),
        Length(sizes.fork_gap, (length, side, -inner), (length, side, inner), "z"),
        Length(sizes.fork_depth, (crotch, 0, 0), eye, "x"),
        Length(sizes.fork_root, (root, side, thin), eye, "x"),
        Length(sizes.fork_depth + sizes.cheek, (crotch - sizes.cheek, side, outer), eye, "x"),
    ]
    notes = (_STRAP_NOTE, "Ream both cheeks of the fork in line.")
    part = Part("rod", solid, ROD_MATERIAL, ALUMINIUM, blank=blank, dimensions=dimensions, notes=notes)
    return with_oil_hole(part, sizes.strap_bore, 2 * ring, 0, oil_side * _oil_angle(sizes))


def strap_cap(plan: Plan) -> Part:
    """The other half of the strap, lying on Z = 0."""
    sizes = plan.rod
    hole = plan.guide.screw.clearance_hole
    thickness = plan.guide.thickness
    ear = _ear_angle(sizes)
    middle = thickness / 2
    blank = face(_half_strap(sizes, [arc((0, 0), sizes.strap_radius, -ear, ear)]))
    peg = rod(PEG.tap_drill, (0, 0, middle), (sizes.strap_radius, 0, middle))
    solid = machined("strap_cap", prism(blank, (0, thickness)), cut=[*_ear_holes(sizes, hole, middle), peg])
    dimensions: list[Dimension] = [
        *_strap_dimensions(sizes, middle, "rod"),
        Diameter(
            PEG.tap_drill, ((sizes.strap_bore / 2 + sizes.strap_radius) / 2, 0, middle), "x", thread=PEG.name
        ),
        Diameter(hole, (sizes.ear / 2, sizes.screw_offset, middle), "x", count=2),
        Length(thickness, (0, sizes.half_span, 0), (0, sizes.half_span, thickness), "z", fit="h9"),
    ]
    return Part(
        "strap_cap", solid, ROD_MATERIAL, ALUMINIUM, blank=blank, dimensions=dimensions, notes=(_STRAP_NOTE,)
    )


def rod_shell(plan: Plan, oil_side: int) -> Part:
    sizes = plan.rod
    return with_oil_hole(
        _shell("rod_shell", plan, sizes.shell_width),
        sizes.sheave,
        sizes.strap_bore,
        0,
        oil_side * _oil_angle(sizes),
    )


def cap_shell(plan: Plan) -> Part:
    """It is narrower, so that the rod's shell alone meets the flanges of the sheave."""
    shell = _shell("cap_shell", plan, plan.rod.shell_width - _CAP_SHELL_RELIEF)
    back = plan.rod.strap_bore / 2
    solid = reworked(shell.name, shell.solid, cut=[rod(_PEG_HOLE, (back - PEG_DEPTH, 0, 0), (back, 0, 0))])
    hole = Diameter(_PEG_HOLE, (back - PEG_DEPTH / 2, 0, 0), "x", depth=PEG_DEPTH)
    return replace(shell, solid=solid, dimensions=(*shell.dimensions, hole))


def _shell(name: str, plan: Plan, width: float) -> Part:
    """Half of a bush with two flanges, which straddle the strap. Z = 0 is its middle."""
    sizes = plan.rod
    thickness = plan.guide.thickness
    back_fit = sizes.strap_fits[1] if sizes.strap_fits else ""
    bore, back = modelled(sizes.sheave, RUNNING_FITS[0]), modelled(sizes.strap_bore, back_fit)
    rim = sizes.strap_bore + 2 * SHELL_FLANGE
    end = width / 2
    groove = modelled(thickness, "H9") / 2
    half = [(back, groove), (rim, groove), (rim, end), (bore, end)]
    ring = turned([*((diameter, -z) for diameter, z in reversed(half)), *half]).rotate(
        (0, 0, 0), (0, 0, 1), 180
    )
    solid = machined(name, ring, cut=[box((-rim, 0), (-rim, rim), (-end, end))])
    dimensions: list[Dimension] = [
        Diameter(sizes.sheave, (0, 0, end / 2), fit=RUNNING_FITS[0]),
        Diameter(sizes.strap_bore, (0, 0, groove - 1), fit=back_fit),
        Diameter(rim, (0, 0, (groove + end) / 2)),
        Length(thickness, (rim / 2, 0, -groove), (rim / 2, 0, groove), "z", fit="H9"),
        Length(2 * end, (rim / 2, 0, -end), (rim / 2, 0, end), "z", tolerance=_WIDTH_TOLERANCE),
    ]
    notes = ("Turn both shells as a pair, and finish their bore clamped in the strap.",)
    return Part(name, solid, SHELL_MATERIAL, BRONZE, dimensions=dimensions, notes=notes)
