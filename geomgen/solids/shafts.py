"""Turned parts on the Z axis: shafts, pins, spacers and bushes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cadquery as cq

from geomgen.errors import DesignError
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BRIGHT_STEEL
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hardware import core, retaining_ring
from geomgen.solids.outlines import Point
from geomgen.solids.placing import Fitted, Fitting
from geomgen.solids.shapes import one_solid, turned
from geomgen.solids.treatments import HARDENED
from geomgen.standards.fasteners import ring
from geomgen.standards.fits import modelled

_GROOVE_TOLERANCE = 0.05


@dataclass(frozen=True)
class ShaftSection:
    """One length of a shaft. A threaded one comes from `threaded`."""

    diameter: float
    length: float
    fit: str = ""
    thread: str = ""


def threaded(size: str, length: float) -> ShaftSection:
    return ShaftSection(core(size), length, thread=size)


def ring_room(diameter: float) -> float:
    """The length of shaft that a retaining ring needs: its groove, a margin and the end's chamfer."""
    return round(ring(diameter).groove_width + ring(diameter).margin + _chamfer(diameter), 6)


def _chamfer(diameter: float) -> float:
    return 0.1 if diameter < 3 else 0.2 if diameter < 8 else 0.5 if diameter < 20 else 1.0


def shaft(
    name: str,
    sections: Sequence[ShaftSection],
    *,
    start: float = 0.0,
    rings: Sequence[float] = (),
    material: str = "carbon_steel",
    **details: Any,
) -> Fitted:
    """A stepped shaft that runs up Z from `start`, with chamfered ends.

    Each of `rings` is the Z of a groove's lower wall. The rings are the fittings `ring`, or `ring_1`...
    """
    profile: list[Point] = []
    dimensions: list[Dimension] = []
    fittings: list[Fitting] = []
    datum = (0.0, 0.0, start)
    low = start
    for section in sections:
        high = low + section.length
        diameter = modelled(section.diameter, section.fit)
        plain = [low]  # the ends of the stretches between grooves
        profile.append((diameter, low))
        for groove in sorted(z for z in rings if low <= z + 1e-9 < high):
            size = ring(section.diameter)
            root = modelled(size.groove_diameter, size.groove_fit)
            top = groove + modelled(size.groove_width, size.width_fit)
            if groove < plain[-1] - 1e-9 or top >= high:
                raise DesignError(f"The part {name!r} has no room for a ring groove at {groove:.4g} mm.")
            profile += [(diameter, groove), (root, groove), (root, top), (diameter, top)]
            plain += [groove, top]
            walls = (diameter / 2, 0.0, groove), (diameter / 2, 0.0, top)
            dimensions.append(Length(groove - start, datum, walls[0], "z", tolerance=_GROOVE_TOLERANCE))
            dimensions.append(Length(size.groove_width, *walls, "z", fit=size.width_fit))
            dimensions.append(Diameter(size.groove_diameter, (0, 0, (groove + top) / 2), fit=size.groove_fit))
            seat = cq.Location((0, 0, (groove + top - size.thickness) / 2))
            suffix = f"ring_{len(fittings) + 1}" if len(rings) > 1 else "ring"
            fittings.append(Fitting(suffix, retaining_ring(section.diameter), seat, held="groove"))
        profile.append((diameter, high))
        ends = max(zip(plain[::2], [*plain[1::2], high], strict=True), key=lambda pair: pair[1] - pair[0])
        dimensions.append(
            Diameter(section.diameter, (0, 0, sum(ends) / 2), fit=section.fit, thread=section.thread)
        )
        if low > start:
            shoulder = (min(diameter, profile[-2 * len(plain) - 1][0]) / 2, 0.0, low)
            dimensions.append(Length(low - start, datum, shoulder, "z"))
        low = high
    if len(fittings) != len(rings):
        raise DesignError(f"A ring groove lies beyond the end of the part {name!r}.")
    chamfer = _chamfer(min(section.diameter for section in sections))
    (first, _), (last, _) = profile[0], profile[-1]
    foot = [(0, start), (first - 2 * chamfer, start), (first, start + chamfer)]
    tip = [(last, low - chamfer), (last - 2 * chamfer, low), (0, low)]
    solid = one_solid(turned([*foot, *profile[1:-1], *tip]), name)
    notes = (f"Chamfer both ends {chamfer:g} × 45°.", *details.pop("notes", ()))
    details.setdefault("colour", BRIGHT_STEEL)
    return Fitted(Part(name, solid, material, dimensions=dimensions, notes=notes, **details), fittings)


def pin_head(diameter: float) -> ShaftSection:
    """The head of a `pin`."""
    return ShaftSection(diameter + max(1.5, round(0.4 * diameter)), max(1.0, round(diameter / 2) / 2))


def pin(name: str, diameter: float, grip: float, fit: str = "g6", **details: Any) -> Fitted:
    """A headed pin with its ring. The head is below Z = 0, and the groove starts at Z = `grip`.

    `grip` is the thickness of all that it holds, with END_PLAY beside each moving part.
    """
    head = pin_head(diameter)
    shank = ShaftSection(diameter, grip + ring_room(diameter), fit)
    details = {**HARDENED, **details}
    return shaft(name, [head, shank], start=-head.length, rings=[grip], **details)


def spacer(
    name: str,
    bore: float,
    outer: float,
    length: float,
    *,
    fits: tuple[str, str] = ("H11", ""),
    flange: tuple[float, float] | None = None,
    material: str = "carbon_steel",
    **details: Any,
) -> Part:
    """A sleeve from Z = 0 to `length`, with the `fits` of its bore and its outside.

    A `flange` (diameter, thickness) lies below Z = 0.
    """
    inner = modelled(bore, fits[0])
    middle = (0.0, 0.0, length / 2)
    dimensions: list[Dimension] = [Diameter(bore, middle, fit=fits[0]), Diameter(outer, middle, fit=fits[1])]
    outer = modelled(outer, fits[1])
    foot: list[Point] = [(inner, 0), (outer, 0)]
    if flange:
        rim, thickness = flange
        foot = [(inner, -thickness), (rim, -thickness), (rim, 0), (outer, 0)]
        dimensions.append(Diameter(rim, (0, 0, -thickness / 2)))
        dimensions.append(Length(thickness, (rim / 2, 0, -thickness), (rim / 2, 0, 0), "z"))
    solid = one_solid(turned([*foot, (outer, length), (inner, length)]), name)
    return Part(name, solid, material, dimensions=dimensions, **details)
