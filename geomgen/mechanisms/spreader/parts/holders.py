"""The holder of a spreader, and the bars that carry it and the needle clamp."""

from dataclasses import replace
from math import ceil

import cadquery as cq

from geomgen.mechanisms.spreader.mounting import (
    BAR,
    BAR_FITS,
    HOLDER_WALL,
    LEDGE,
    SHANK_LENGTH,
    TO_GUIDE,
    Guiding,
    Shank,
    bar_length,
)
from geomgen.solids.assembly import Part
from geomgen.solids.colours import GREEN
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hardware import longest_screw
from geomgen.solids.hubs import with_set_screw
from geomgen.solids.machining import flat_depth, with_flat
from geomgen.solids.outlines import arc, path
from geomgen.solids.placing import Fitted, Fitting, along
from geomgen.solids.plates import bore, plate
from geomgen.solids.shafts import ShaftSection, shaft
from geomgen.solids.shapes import Span, reworked, rod
from geomgen.solids.treatments import HARDENED

_RELIEF = 1.0
_SEAT_TOLERANCE = 0.02  # ± mm, from the bar's axis to the ledge and to the face behind it
_FLAT = 4.0  # long; its ends keep a slack screw from sliding off


def holder(tab: Shank) -> Fitted:
    """A block on a bar along Z. The shank rests on its ledge and is screwed to the face behind, at +X."""
    seat = tab.holder_seat
    half = tab.holder_width / 2
    level = LEDGE + tab.height / 2
    bottom = -BAR / 2 - HOLDER_WALL
    middle = SHANK_LENGTH / 2
    top = level + HOLDER_WALL
    relief = arc((seat, LEDGE), _RELIEF, 90, -180)
    outline = path((-half, bottom), (half, bottom), (half, top), (seat, top), relief, (-half, LEDGE))
    dimensions: list[Dimension] = [
        Diameter(tab.screw.tap_drill, (half - 1, level, middle), "x", thread=tab.screw.name),
        Length(LEDGE, (0, 0, 0), (-half, LEDGE, 0), "y", tolerance=_SEAT_TOLERANCE),
        Length(-seat, (0, 0, 0), (seat, top, 0), "x", tolerance=_SEAT_TOLERANCE),
        Length(level - LEDGE, (-half, LEDGE, middle), (half, level, middle), "y"),
    ]
    hole = bore(BAR, fit=BAR_FITS[0])
    part = plate("spreader_holder", outline, SHANK_LENGTH, [hole], dimensions=dimensions, colour=GREEN)
    tapped = rod(tab.screw.tap_drill, (seat, level, middle), (half, level, middle))
    part = replace(part, solid=reworked(part.name, part.solid, cut=[tapped]))
    held = on_flat(part, -2 * bottom, (0, SHANK_LENGTH))
    cap = longest_screw(tab.screw.name, 2 * half)
    return Fitted(
        held.part, [*held.fittings, Fitting("shank_screw", cap, along((-half, level, middle), (-1, 0, 0)))]
    )


def on_flat(part: Part, outer: float, z: Span) -> Fitted:
    """A hub with its set screw on the −Y side, run in to the flat of its bar."""
    hub = with_set_screw(part, BAR, outer, z, angle=270)
    inward = cq.Location((0, 0, -flat_depth(BAR)))
    return Fitted(hub.part, [replace(screw, location=screw.location * inward) for screw in hub.fittings])


def bar(name: str, gripped: float, stroke: float, guides: Guiding, flat_angle: float) -> Part:
    """It runs up Z from the origin, with a flat in the middle of the length that is `gripped`."""
    notes = (
        f"Only its working end is drawn. Make it at least {ceil(gripped + stroke + TO_GUIDE + guides.span)} "
        f"long, plus the drive's grip. Its oiled {guides.bearing} bearings span {guides.span:g}.",
        "The drive must clamp the bar and keep it from turning. It is set by turning it in that clamp.",
    )
    plain = shaft(
        name, [ShaftSection(BAR, bar_length(gripped, stroke), BAR_FITS[1])], notes=notes, **HARDENED
    ).part
    start = (gripped - _FLAT) / 2
    flatted = with_flat(plain, BAR, (start, start + _FLAT), flat_angle)
    return replace(flatted, dimensions=[*flatted.dimensions, Length(start, (0, 0, 0), (0, 0, start), "z")])
