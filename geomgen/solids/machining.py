"""What is cut in a finished part to oil it or to hold it: oil holes, flats, and cross holes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import cadquery as cq

from geomgen.errors import DesignError
from geomgen.kinematics.motion import Vector
from geomgen.solids.assembly import Part
from geomgen.solids.bought import spring_pin
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.outlines import Point, polar
from geomgen.solids.placing import Fitting, along
from geomgen.solids.shapes import Span, box, less, one_solid, rod
from geomgen.standards.fits import modelled
from geomgen.standards.pins import CrossPin

OIL_HOLE = 1.5


class OilHole(NamedTuple):
    """A radial hole into a bore along Z, from the face at the diameter `outer`.

    It lies at the height `level`, `angle` degrees from X. Aim it upward, and away from the load. It wets a
    sintered bush from outside. Lead it beside a needle bearing, or between two.
    """

    bore: float
    outer: float
    level: float
    angle: float = 90.0
    centre: Point = (0, 0)

    def at(self, radius: float) -> Vector:
        return *polar(radius, self.angle, self.centre), self.level


def with_oil_hole(
    part: Part, bore: float, outer: float, level: float, angle: float = 90.0, centre: Point = (0, 0)
) -> Part:
    """The part with one `OilHole`."""
    return with_oil_holes(part, [OilHole(bore, outer, level, angle, centre)])


def with_oil_holes(part: Part, holes: Sequence[OilHole]) -> Part:
    drills = [rod(OIL_HOLE, each.at(0), each.at(each.outer / 2 + OIL_HOLE)) for each in holes]
    declared = [
        Diameter(OIL_HOLE, each.at((each.bore + each.outer) / 4), (*polar(1, each.angle), 0.0))
        for each in holes
    ]
    note = f"Ø{OIL_HOLE:g} is an oil hole: countersink it, and deburr it in the bore."
    return _cut(part, "oil hole", drills, declared, [note])


def flat_depth(diameter: float) -> float:
    """Deep enough for the point of a set screw of half the shaft's diameter."""
    return 0.3 if diameter < 6 else 0.5 if diameter < 14 else 1.0


def with_flat(part: Part, diameter: float, z: Span, angle: float = 180.0) -> Part:
    """A shaft on the Z axis with a flat of `flat_depth` over the span `z`, facing `angle` degrees from X."""
    radius = diameter / 2
    level = sum(z) / 2
    face = radius - flat_depth(diameter)
    cutter = box((face, diameter), (-radius, radius), z).rotate((0, 0, 0), (0, 0, 1), angle)
    on_flat = polar(face, angle)
    declared: list[Dimension] = [
        Length(radius + face, (*polar(-radius, angle), level), (*on_flat, level)),
        Length(abs(z[1] - z[0]), (*on_flat, z[0]), (*on_flat, z[1]), "z"),
    ]
    return _cut(part, "flat", [cutter], declared, [])


def with_cross_hole(part: Part, pin: CrossPin, shaft: float, level: float, angle: float = 90.0) -> Part:
    """A shaft or its hub, on the Z axis, drilled right through for a cross pin at the height `level`."""
    reach = part.solid.BoundingBox().DiagonalLength
    hole = rod(modelled(pin.diameter), (*polar(-reach, angle), level), (*polar(reach, angle), level))
    is_shaft = part.solid.Solids()[0].isInside((0, 0, level))
    inside = (*polar(0 if is_shaft else (shaft + pin.length) / 4, angle), level)
    declared = Diameter(pin.diameter, inside, (*polar(1, angle), 0.0), fit=pin.hole_fit)
    note = f"Drill Ø{pin.diameter:g} through hub and shaft together, once they are set."
    return _cut(part, "cross hole", [hole], [declared], [note])


def cross_pin_fitting(pin: CrossPin, level: float, angle: float = 90.0) -> Fitting:
    """The pin in the holes of `with_cross_hole`, as a fitting of the hub."""
    seat = along((0, 0, level), (*polar(1, angle), 0.0))
    return Fitting("cross_pin", spring_pin(pin), seat, grips=True, held="cross pin")


def _cut(
    part: Part, feature: str, cutters: Sequence[cq.Shape], declared: Sequence[Dimension], notes: list[str]
) -> Part:
    solid = one_solid(less(part.solid, cutters), part.name, sound=part.solid)
    if len(solid.Faces()) < len(part.solid.Faces()) + len(cutters):
        raise DesignError(f"The {feature} of the part {part.name!r} cuts nothing.")
    added = [note for note in notes if note not in part.notes]
    return replace(part, solid=solid, dimensions=(*part.dimensions, *declared), notes=(*part.notes, *added))
