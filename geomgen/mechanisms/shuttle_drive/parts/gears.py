"""The sector, its arm and the pinion. Each stands on Z = 0, with its axis of rotation along Z."""

import math
from dataclasses import replace

from geomgen.mechanisms.shuttle_drive import proportions as p
from geomgen.mechanisms.shuttle_drive.parts.hubs import with_pinned_hub
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.solids import gears
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BLUE, ORANGE, YELLOW
from geomgen.solids.dimensions import Angle, Diameter, Dimension, Length, Radius
from geomgen.solids.outlines import arc, circle, path, polar, ring_segment
from geomgen.solids.placing import Fitted
from geomgen.solids.plates import CENTRE_TOLERANCE, Hole, bore, plate, tapped
from geomgen.solids.screw_holes import roomy_hole, with_placed_holes
from geomgen.solids.shapes import face, prism, reworked
from geomgen.solids.treatments import WIRE_CUT, Treatment

RIM_DOWEL = 3.0

_TREATMENTS = {
    "tool_steel": WIRE_CUT,
    "pom": Treatment(material="pom", finish="Anneal the blank, then mill or shape the teeth"),
}


def rim_holes(sizes: Proportions) -> tuple[list[Hole], list[Hole]]:
    """The dowel holes at the ends of the sector's rim, and the screws' clearance holes between them."""
    radius = sizes.rim_middle
    dowel = sizes.rim_half_angle - math.degrees(p.RIM_DOWEL_INSET / radius)
    return (
        [bore(RIM_DOWEL, polar(radius, side * dowel)) for side in (-1, 1)],
        [roomy_hole(p.RIM_SCREW, polar(radius, angle)) for angle in sizes.rim_screws],
    )


def _from_axis(dowel: Hole, z: float) -> list[Dimension]:
    """What sets the teeth concentric with the rocker shaft."""
    axis = (0.0, 0.0, z)
    centre = (*dowel.at, z)
    return [
        Length(abs(dowel.at[0]), axis, centre, "x", tolerance=CENTRE_TOLERANCE / 2),
        Length(abs(dowel.at[1]), axis, centre, "y", tolerance=CENTRE_TOLERANCE / 2),
    ]


def sector_arm(sizes: Proportions) -> Fitted:
    """A fan from the rocker shaft out to a raised pad, on which the sector is dowelled and screwed."""
    hub = sizes.arm_hub
    inner = sizes.sector_root + p.PAD_RELIEF
    outer = sizes.sector_outside
    half = sizes.rim_half_angle
    tangent = sizes.arm_tangent
    top = p.ARM_THICKNESS + p.ARM_PAD
    rim, heel = arc((0, 0), outer, -half, half), arc((0, 0), hub.diameter / 2, tangent, 360 - tangent)
    outline = path(polar(inner, -half), rim, polar(inner, half), heel)

    windows = [circle(sizes.lightening[0], (sizes.lightening[1], 0))] if sizes.lightening else []
    dowels, screws = rim_holes(sizes)
    holes = [*dowels, *(tapped(p.RIM_SCREW, screw.at) for screw in screws)]
    centre = (0.0, 0.0, top)
    first, last = ((*polar(outer, side * half), top) for side in (-1, 1))
    dimensions: list[Dimension] = [
        Diameter(RIM_DOWEL, (*dowels[0].at, top / 2), fit="H7", count=2, together="sector"),
        Radius(outer, centre, (*polar(outer, -half / 2), top)),
        Radius(inner, centre, (*polar(inner, half / 2), top)),
        Angle(min(2 * half, 360 - 2 * half), centre, first, last),
    ]
    web = plate(
        "sector_arm",
        outline,
        p.ARM_THICKNESS,
        [bore(hub.bore), *holes[len(dowels) :]],
        [*windows, *(dowel.outline for dowel in dowels)],
        dimensions=dimensions,
        material=p.ARM_MATERIAL,
        finish="Hard-anodise the end of the hub, which runs on a bush",
        colour=BLUE,
    )
    pad = face(ring_segment(inner, outer, -half, half), [hole.outline for hole in holes])
    padded = replace(web, solid=reworked(web.name, web.solid, prism(pad, (p.ARM_THICKNESS, top))))
    return with_pinned_hub(with_placed_holes(padded, [screw.at for screw in screws]), hub, 0.0, -1)


def sector(sizes: Proportions) -> Part:
    dowels, screws = rim_holes(sizes)
    width = sizes.inputs.face_width
    part = gears.sector(
        "sector",
        sizes.gears.mesh,
        sizes.gears.sector_teeth,
        width,
        (sizes.sector_outside, sizes.rim_half_angle),
        [*dowels, *screws],
        _from_axis(dowels[0], width / 2),
        notes=["Cut the teeth and the dowel holes in one setting."],
        colour=YELLOW,
        **_TREATMENTS[sizes.gear_materials[1]],
    )
    return with_placed_holes(part, [screw.at for screw in screws])


def pinion(sizes: Proportions) -> Fitted:
    """Its hub lies within the root circle, so that a wire can cut the teeth past it."""
    hub, width = sizes.pinion_hub, sizes.pinion_width
    teeth = gears.pinion(
        "pinion",
        sizes.gears.mesh,
        width,
        bore(hub.bore).outline,
        [Diameter(hub.bore, (0, 0, width / 2), fit="H7")],
        notes=["Cut the teeth and the bore in one setting."],
        colour=ORANGE,
        **_TREATMENTS[sizes.gear_materials[0]],
    )
    return with_pinned_hub(teeth, hub, width, +1)
