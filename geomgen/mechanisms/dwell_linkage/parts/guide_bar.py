"""The output: a clamp coupling, its arm, and a length of guide bar with its needles.

All have X from the output shaft toward the needles' eyes, and Z running away behind the frame plate.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from geomgen.mechanisms.dwell_linkage.proportions import ROOM, GuideBar, tapped_depth
from geomgen.mechanisms.dwell_linkage.skeleton import HUB_FITS
from geomgen.solids import plates
from geomgen.solids.assembly import Part
from geomgen.solids.colours import ALUMINIUM, BRASS
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hubs import with_clamp
from geomgen.solids.outlines import Point, arc, hull, path, polar
from geomgen.solids.placing import Fitted
from geomgen.solids.screw_holes import roomy_hole, with_placed_holes
from geomgen.solids.shapes import box, machined, rod, tube
from geomgen.standards.fasteners import thread
from geomgen.standards.fits import modelled

BAR_SCREW = thread("M4")
NEEDLE_THICKNESS = 0.25
SLIT = 0.35  # with room for the solder
NEEDLE_ROOT = 5.0  # the depth of its slit in the bar
_NEEDLE_WIDTH = 5.0
_TIP_WIDTH = 2.4
_EYE = 1.2
_BAR_SCREW_PITCH = 9.0
_SCREW_SPREAD = 50.0  # degrees from the arm's centre line, on the side away from the slit
_PITCH_TOLERANCE = 0.02  # ± mm
_ROOT_TOLERANCE = 0.05


def coupling_screws(bar: GuideBar, shaft: float) -> list[Point]:
    return [polar((bar.coupling_diameter + shaft) / 4, angle) for angle in (_SCREW_SPREAD, -_SCREW_SPREAD)]


def coupling_dowel(bar: GuideBar, shaft: float) -> Point:
    return (bar.coupling_diameter + shaft) / 4, 0.0


def bar_screws() -> list[float]:
    """Along X, from the middle of the bar."""
    return [-_BAR_SCREW_PITCH / 2, _BAR_SCREW_PITCH / 2]


def needle_levels(count: int, pitch: float) -> list[float]:
    """The Z of each slit's lower wall in the bar, beyond the holes for the bar's screws."""
    return [tapped_depth(BAR_SCREW) + ROOM + index * pitch for index in range(count)]


def clamp_coupling(bar: GuideBar, shaft: float) -> Fitted:
    """A slit hub, tapped in its top face for the arm. Slackening it lets the needles be set."""
    screw, length, outer = bar.coupling_screw, bar.coupling_length, bar.coupling_diameter
    depth = tapped_depth(screw)
    centres = coupling_screws(bar, shaft)
    holes = [rod(screw.tap_drill, (*at, length - depth), (*at, length)) for at in centres]
    dowel = coupling_dowel(bar, shaft)
    holes.append(rod(modelled(bar.dowel), (*dowel, length - depth), (*dowel, length)))
    dimensions: list[Dimension] = [
        Diameter(shaft, (0, 0, length / 2), fit=HUB_FITS[0]),
        Diameter(bar.dowel, (*dowel, length - depth / 2), fit="H7", depth=depth, together="guide_bar_arm"),
        Diameter(outer, (0, 0, length / 2)),
        Diameter(screw.tap_drill, (*centres[0], length - depth / 2), count=2, thread=screw.name, depth=depth),
        Length(centres[0][0], (0, 0, length), (*centres[0], length), "x"),
        *(Length(abs(y), (0, 0, length), (x, y, length), "y") for x, y in centres),
    ]
    solid = machined("clamp_coupling", tube(outer, modelled(shaft), (0, length)), cut=holes)
    part = with_placed_holes(Part("clamp_coupling", solid, "carbon_steel", dimensions=dimensions), centres)
    fittings = []
    for name, span in zip(
        ("screw", "screw_2"), pairwise(np.linspace(0, length, bar.clamp_screws + 1)), strict=False
    ):
        clamped = with_clamp(part, shaft, outer, span, bar.clamp_screw)
        part = clamped.part
        fittings.append(replace(clamped.fittings[0], name=name))
    return Fitted(part, fittings)


def guide_bar_arm(bar: GuideBar, shaft: float) -> Part:
    holes = [
        plates.bore(shaft),
        plates.bore(bar.dowel, coupling_dowel(bar, shaft), together="clamp_coupling"),
        *(roomy_hole(bar.coupling_screw.name, at) for at in coupling_screws(bar, shaft)),
        *(plates.clearance_hole(BAR_SCREW.name, (bar.bar_radius + x, 0)) for x in bar_screws()),
    ]
    outline = hull([(bar.coupling_diameter, (0, 0)), (bar.bar_depth + ROOM, (bar.bar_radius, 0))])
    near, far = ((bar.bar_radius + x, 0.0, bar.arm_thickness / 2) for x in bar_screws())
    arm = plates.plate(
        "guide_bar_arm",
        outline,
        bar.arm_thickness,
        holes,
        dimensions=plates.radii(outline),
        material="aluminium",
        colour=ALUMINIUM,
    )
    # The bar's two screws are measured from each other, as they are on the bar.
    kept = [each for each in arm.dimensions if not (isinstance(each, Length) and each.end == far)]
    arm = replace(arm, dimensions=[*kept, Length(_BAR_SCREW_PITCH, near, far, "x")])
    return with_placed_holes(arm, coupling_screws(bar, shaft))


def guide_bar(bar: GuideBar, count: int, pitch: float) -> Part:
    """A bar along Z, centred on that axis, with a slit across its outer edge for each needle."""
    levels = needle_levels(count, pitch)
    depth = tapped_depth(BAR_SCREW)
    edge = bar.bar_depth / 2
    side = bar.bar_width / 2
    length = math.ceil(levels[-1] + 2 * ROOM)
    screws = bar_screws()
    cuts = [
        *(box((edge - NEEDLE_ROOT, edge), (-side, side), (z, z + SLIT)) for z in levels),
        *(rod(BAR_SCREW.tap_drill, (x, 0, 0), (x, 0, depth)) for x in screws),
    ]
    solid = machined("guide_bar", box((-edge, edge), (-side, side), (0, length)), cut=cuts)
    first = (edge, side, levels[0])
    dimensions: list[Dimension] = [
        Diameter(BAR_SCREW.tap_drill, (screws[0], 0, depth / 2), count=2, thread=BAR_SCREW.name, depth=depth),
        Length(screws[1] - screws[0], (screws[0], 0, 0), (screws[1], 0, 0), "x"),
        Length(levels[0], (edge, side, 0), first, "z"),
        Length(NEEDLE_ROOT, (edge - NEEDLE_ROOT, side, levels[0]), first, "x"),
    ]
    if count > 1:
        dimensions.append(Length(pitch, first, (edge, side, levels[1]), "z", "t", tolerance=_PITCH_TOLERANCE))
    data = [("Slits", f"{count}"), ("Pitch", f"{pitch:g} mm"), ("Width of a slit", f"{SLIT:g} mm")]
    notes = ("Solder the needles into the slits, with their eyes in line.",)
    return Part("guide_bar", solid, "brass", BRASS, dimensions=dimensions, data=data, notes=notes)


def guide_needle(bar: GuideBar) -> Part:
    """A blade with its eye at the origin and its root toward −X."""
    shoulder = -bar.needle_reach
    side = _NEEDLE_WIDTH / 2
    root = shoulder - NEEDLE_ROOT
    reach = math.hypot(shoulder, side)
    tangent = math.degrees(math.atan2(side, shoulder) - math.acos(_TIP_WIDTH / 2 / reach))
    tip = arc((0, 0), _TIP_WIDTH / 2, -tangent, tangent)
    outline = path((root, side), (root, -side), (shoulder, -side), tip, (shoulder, side))
    dimensions: list[Dimension] = [
        *plates.radii(outline),
        Length(-root, (root, 0, 0), (0, 0, 0), "x", tolerance=_ROOT_TOLERANCE),
        Length(NEEDLE_ROOT, (root, side, 0), (shoulder, side, 0), "x"),
    ]
    return plates.plate(
        "guide_needle",
        outline,
        NEEDLE_THICKNESS,
        [plates.Hole(_EYE)],
        dimensions=dimensions,
        material="needle_steel",
        colour=(0.9, 0.9, 0.92),
        finish="Harden to 52–56 HRC; round and polish the eye",
    )
