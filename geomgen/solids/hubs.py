"""Parts that are fixed on a shaft along Z by a set screw or a clamp."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from geomgen.errors import DesignError
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Diameter, Length
from geomgen.solids.hardware import longest_screw, set_screw
from geomgen.solids.outlines import hull, polar, rectangle
from geomgen.solids.placing import Fitted, Fitting, along
from geomgen.solids.plates import Hole, bore, eye_diameter, link, plate, radii
from geomgen.solids.shapes import Span, box, face, prism, reworked, rod, tube
from geomgen.standards.fasteners import Thread
from geomgen.standards.fits import modelled
from geomgen.standards.hubs import hub_diameter, hub_thread
from geomgen.standards.sizes import SCREW_LENGTHS, at_most

_LUG_SHARE = 0.72  # the width of a clamp's lug, of the hub's diameter
_SLIT = 1.0
_CLAMP_WALL = 1.0


def with_set_screw(part: Part, shaft: float, outer: float, z: Span, angle: float = 180.0) -> Fitted:
    """The part with a radial set screw, sunk in the hub of diameter `outer` that spans `z`."""
    thread = hub_thread(shaft, outer, abs(z[1] - z[0]))
    level = sum(z) / 2
    seat, wall = modelled(shaft) / 2, (outer - shaft) / 2

    def at(radius: float) -> tuple[float, float, float]:
        return (*polar(radius, angle), level)

    solid = reworked(part.name, part.solid, cut=[rod(thread.tap_drill, at(0), at(outer / 2 + thread.pitch))])
    outward = (*polar(1, angle), 0.0)
    middle = at(seat + wall / 2)
    dimensions = (
        *part.dimensions,
        Diameter(thread.tap_drill, middle, outward, thread=thread.name),
        Length(abs(z[1] - level), (*middle[:2], z[1]), middle, "z"),
    )
    grub = set_screw(thread.name, at_most(max(wall, SCREW_LENGTHS[0]), SCREW_LENGTHS))
    fitting = Fitting("screw", grub, along(at(seat), outward), grips=True)
    return Fitted(replace(part, solid=solid, dimensions=dimensions), [fitting])


def with_clamp(part: Part, shaft: float, outer: float, z: Span, screw: Thread | None = None) -> Fitted:
    """The part with a slit lug toward −X over the span `z` of its hub, and a screw whose head faces +Y.

    The slit runs through the part's whole height on that side. By default the screw is `hub_thread`.
    """
    thread = screw or hub_thread(shaft, outer, abs(z[1] - z[0]))
    level = sum(z) / 2
    half = round(_LUG_SHARE * outer) / 2
    x = -(outer + thread.head_diameter + _CLAMP_WALL) / 2
    end = x - thread.head_diameter / 2 - _CLAMP_WALL / 2
    extent = part.solid.BoundingBox()
    footprint = rectangle((end, -(shaft + _CLAMP_WALL) / 2), (-half, half))
    cuts = [
        box((min(end, extent.xmin), 0), (-_SLIT / 2, _SLIT / 2), (extent.zmin, extent.zmax)),
        rod(thread.clearance_hole, (x, 0, level), (x, half, level)),
        rod(thread.tap_drill, (x, 0, level), (x, -half, level)),
    ]
    jaw = (half + _SLIT / 2) / 2
    dimensions = (
        *part.dimensions,
        Diameter(thread.clearance_hole, (x, jaw, level), "y"),
        Diameter(thread.tap_drill, (x, -jaw, level), "y", thread=thread.name),
        Length(-x, (0, 0, level), (x, jaw, level), "x"),
        Length(abs(z[1] - level), (x, jaw, z[1]), (x, jaw, level), "z"),
        Length(2 * half, (end, -half, z[1]), (end, half, z[1]), "y"),
        Length(_SLIT, (end, -_SLIT / 2, z[1]), (end, _SLIT / 2, z[1]), "y"),
    )
    blank = part.blank and part.blank.fuse(face(footprint)).clean().Faces()[0]
    clamped = replace(
        part,
        solid=reworked(part.name, part.solid, prism(footprint, z), cut=cuts),
        blank=blank,
        dimensions=dimensions,
    )
    cap = longest_screw(thread.name, 2 * half)
    return Fitted(clamped, [Fitting("screw", cap, along((x, half, level), (0, 1, 0)))])


def lever(
    name: str,
    shaft: float,
    eyes: Sequence[Hole],
    thickness: float,
    *,
    hub_length: float | None = None,
    wall: float | None = None,
    clamp: bool = False,
    **details: Any,
) -> Fitted:
    """A lever or crank on a shaft at the origin. Its arm is `thickness` high and its hub `hub_length`.

    The screw is on the −X side, in the hub above the arm if there is room, so keep the eyes toward +X.
    """
    outer = hub_diameter(shaft)
    top = max(hub_length or thickness, thickness)
    if top == thickness:
        walls = [(outer - shaft) / 2, *((eye_diameter(e.diameter, wall) - e.diameter) / 2 for e in eyes)]
        part = link(name, [bore(shaft), *eyes], thickness, wall=walls, **details)
    else:
        outline = hull([(outer, (0, 0)), *((eye_diameter(eye.diameter, wall), eye.at) for eye in eyes)])
        tip = max(outline.Vertices(), key=lambda corner: corner.X)
        declared = [
            *radii(outline),
            Diameter(outer, (0, 0, (thickness + top) / 2)),
            Length(thickness, (tip.X, tip.Y, 0), (tip.X, tip.Y, thickness), "z"),
            *details.pop("dimensions", ()),
        ]
        for eye in eyes:
            if math.hypot(*eye.at) < (outer + eye.diameter) / 2:
                raise DesignError(f"An eye of the part {name!r} lies under its {outer:g} mm hub.")
        part = plate(name, outline, thickness, [bore(shaft), *eyes], dimensions=declared, **details)
        part = replace(part, solid=reworked(name, part.solid, tube(outer, modelled(shaft), (thickness, top))))
    if clamp:
        return with_clamp(part, shaft, outer, (0, top))
    return with_set_screw(part, shaft, outer, (thickness if top >= 2 * thickness else 0, top))
