"""A parallel key, its seat in a shaft on the Z axis, and the bore of the hub that it drives."""

import math
from dataclasses import replace
from functools import cache

import cadquery as cq

from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hardware import label
from geomgen.solids.outlines import Point, arc, path, slot
from geomgen.solids.placing import Fitted, Fitting, along
from geomgen.solids.shapes import prism, reworked
from geomgen.standards.fits import AS_FITTED, modelled
from geomgen.standards.keys import Key, key_for

_WIDTH_FIT = "P9"  # the tight seat, since the torque reverses


@cache
def parallel_key(key: Key, length: float, /) -> Part:
    """A round-ended key as fitted, lying on Z = 0, centred on the origin, with its length along X."""
    size = f"{key.width:g} x {key.height:g} x {length:g}"
    half = (length - key.width) / 2
    solid = prism(slot(modelled(key.width, _WIDTH_FIT) - AS_FITTED, (-half, 0), (half, 0)), (0, key.height))
    standard = f"Parallel key DIN 6885 - A {size}"
    return Part(label("key", size.replace(" ", "")), solid, "carbon_steel", standard=standard)


def with_key(shaft: Fitted, diameter: float, level: float, length: float) -> Fitted:
    """The shaft with a key on its +X side, centred at Z = `level`, as the fitting `key`."""
    key = key_for(diameter)
    part = shaft.part
    # The depth may only be greater, and the solid has the middle of that zone.
    spare = key.depth_tolerance / 2
    floor = diameter / 2 - key.shaft_depth - spare
    half = (length - key.width) / 2
    side = modelled(key.width, _WIDTH_FIT) / 2
    seated = along((floor, 0, level), (1, 0, 0), (0, 0, 1))
    seat = prism(slot(2 * side, (-half, 0), (half, 0)), (0, key.height)).moved(seated)
    back = (-diameter / 2, 0.0, level)
    dimensions = (
        *part.dimensions,
        Length(key.width, (floor, -side, level), (floor, side, level), "y", fit=_WIDTH_FIT),
        Length(diameter - key.shaft_depth, back, (floor, 0, level), "x", deviations=(-2 * spare, 0)),
        Length(2 * half, (floor, 0, level - half), (floor, 0, level + half), "z"),
    )
    milled = replace(part, solid=reworked(part.name, part.solid, cut=[seat]), dimensions=dimensions)
    return Fitted(milled, [*shaft.fittings, Fitting("key", parallel_key(key, length), seated, held="key")])


def keyed_bore(diameter: float) -> cq.Wire:
    """The outline of an H7 bore at the origin, with its keyway toward +X."""
    key = key_for(diameter)
    radius = modelled(diameter) / 2
    side = modelled(key.width, _WIDTH_FIT) / 2
    floor = diameter + key.hub_depth + key.depth_tolerance / 2 - radius
    mouth = math.degrees(math.asin(side / radius))
    return path(arc((0, 0), radius, mouth, 360 - mouth), (floor, -side), (floor, side))


def keyed_bore_dimensions(diameter: float, z: float, centre: Point = (0, 0)) -> list[Dimension]:
    """The dimensions of a `keyed_bore` moved to `centre`, at a height inside the hub."""
    key = key_for(diameter)
    x, y = centre
    side = modelled(key.width, _WIDTH_FIT) / 2
    back = x - modelled(diameter) / 2
    spare = key.depth_tolerance / 2
    across = diameter + key.hub_depth + spare
    return [
        Diameter(diameter, (x, y, z), fit="H7"),
        Length(key.width, (back + across, y - side, z), (back + across, y + side, z), "y", fit=_WIDTH_FIT),
        Length(across - spare, (back, y, z), (back + across, y, z), "x", deviations=(0, 2 * spare)),
    ]
