"""The needles. Each has its tip at the origin and its eye along Y."""

from dataclasses import replace

import cadquery as cq

from geomgen.mechanisms.spreader.mounting import NEEDLE_FITS
from geomgen.mechanisms.spreader.needle import (
    EYE_LENGTH,
    EYE_WIDTH,
    FABRIC_ROOM,
    SCARF_DEPTH,
    SHOULDER,
    TIP_RADIUS,
    Needle,
    cone_length,
)
from geomgen.mechanisms.spreader.stations import Station
from geomgen.mechanisms.spreader.workings import Workings
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BRIGHT_STEEL
from geomgen.solids.dimensions import Datum, Diameter, Dimension, Feature, Frame, Length
from geomgen.solids.outlines import polygon, slot
from geomgen.solids.placing import XZ, YZ
from geomgen.solids.shapes import box, machined, prism, turned

# In needle diameters.
_GROOVE_WIDTH = 0.42
_GROOVE_DEPTH = 0.3

_SCARF_RUN_OUT = 0.5  # mm, beyond each end of its floor
_MADE_LENGTH = 0.05  # ± mm, from the tip to the eye and the butt of a needle that is made to its drawing

# The limits that a bought needle is assumed to keep, in mm.
_STOCK_DIAMETER = 0.01  # ±
_STOCK_LENGTH = 0.1  # ±, from the butt to the tip, the eye and the scarf's ends
_POINT_PROFILE = 0.04  # the whole zone, about the shank's axis


def needle(workings: Workings, station: Station, sizes: Needle) -> Part:
    """The scarf, if it has one, faces the blades, and the long groove faces away from them."""
    diameter = workings.needle_diameter
    shank = sizes.shank_diameter
    eye_top = station.point_length
    cone = cone_length(diameter, eye_top)
    tip = 2 * TIP_RADIUS * diameter
    length = eye_top + sizes.butt_to_eye
    blade = length - sizes.shank_length - SHOULDER
    point = [(0, 0), (tip, 0), (diameter, cone)]
    stock = turned([*point, (diameter, blade), (shank, blade + SHOULDER), (shank, length), (0, length)])

    width = EYE_WIDTH * diameter
    eye_foot = eye_top - EYE_LENGTH * diameter
    eye = prism(slot(width, (0, eye_foot + width / 2), (0, eye_top - width / 2)), (-diameter, diameter))
    half = _GROOVE_WIDTH * diameter / 2
    away = -workings.blade.side
    middle = (eye_foot + eye_top) / 2
    across = away * (0.5 - _GROOVE_DEPTH) * diameter, away * diameter
    cuts: list[cq.Shape] = [
        eye.moved(XZ.place((0, 0))),
        box((-half, half), across, (middle, blade - FABRIC_ROOM)),
    ]
    if workings.scarf:
        cuts.append(_scarf(diameter, workings.blade.side, *(eye_top + end for end in workings.scarf)))

    name = f"needle_{station.number}"
    origin = (0, 0, 0)
    part = Part(name, machined(name, stock, cut=cuts, input="needle_diameter"), "needle_steel", BRIGHT_STEEL)
    on_blade, on_shank = (0, 0, blade - FABRIC_ROOM / 2), (0, 0, length - sizes.shank_length / 2)
    on_point = Feature(((tip + diameter) / 4, 0, cone / 2), (1, 0, 0))
    part = replace(
        part,
        datums=[Datum("A", Feature(on_shank, diameter=shank))],
        frames=[Frame("profile", _POINT_PROFILE, on_point, ("A",))],
    )
    if sizes.designation:
        butt = (0, 0, length)
        assumed: list[Dimension] = [
            Diameter(diameter, on_blade, tolerance=_STOCK_DIAMETER),
            Diameter(shank, on_shank, tolerance=_STOCK_DIAMETER),
            Length(length, butt, origin, "z", tolerance=_STOCK_LENGTH),
            Length(sizes.butt_to_eye, butt, (0, 0, eye_top), "z", tolerance=_STOCK_LENGTH),
        ]
        eye_centre = (0, 0, eye_foot + width / 2)
        assumed.append(Length(length - eye_centre[2], butt, eye_centre, "z", tolerance=_STOCK_LENGTH))
        floor = workings.blade.side * (0.5 - SCARF_DEPTH) * diameter
        assumed += [
            Length(sizes.butt_to_eye - end, butt, (0, floor, eye_top + end), "z", tolerance=_STOCK_LENGTH)
            for end in workings.scarf or ()
        ]
        return replace(part, standard=sizes.designation, dimensions=assumed)
    dimensions: list[Dimension] = [
        Diameter(diameter, on_blade, fit="h8", symbol="d"),
        Diameter(shank, on_shank, fit=NEEDLE_FITS[1]),
        Length(eye_top, origin, (0, 0, eye_top), "z", f"h{station.number}", _MADE_LENGTH, view="front"),
        Length(eye_top - eye_foot, (0, 0, eye_foot), (0, 0, eye_top), "z", view="front"),
        Length(width, (-width / 2, 0, middle), (width / 2, 0, middle), "x", view="front"),
        Length(cone, origin, (diameter / 2, 0, cone), "z"),
        Length(blade, origin, (diameter / 2, 0, blade), "z"),
        Length(SHOULDER, (diameter / 2, 0, blade), (shank / 2, 0, blade + SHOULDER), "z"),
        Length(length, origin, (0, 0, length), "z", tolerance=_MADE_LENGTH),
    ]
    notes = ["Round and polish the eye and the groove."]
    if workings.scarf:
        notes.append(
            f"Opposite the groove, grind a scarf {SCARF_DEPTH * diameter:.2f} deep, from "
            f"{workings.scarf[0]:g} to {workings.scarf[1]:.3g} above the eye."
        )
    return replace(
        part, finish="Harden to 58–60 HRC, polish, hard chrome", dimensions=dimensions, notes=notes
    )


def _scarf(diameter: float, side: int, start: float, end: float) -> cq.Shape:
    floor, outside = side * (0.5 - SCARF_DEPTH) * diameter, side * (0.5 + SCARF_DEPTH / 4) * diameter
    corners = [
        (outside, start - _SCARF_RUN_OUT),
        (floor, start),
        (floor, end),
        (outside, end + _SCARF_RUN_OUT),
    ]
    return prism(polygon(corners), (-diameter, diameter)).moved(YZ.place((0, 0)))
