"""Hubs that a cross pin holds, and the plain shafts that they are pinned to."""

from collections.abc import Sequence
from dataclasses import replace

from geomgen.joints import Skeleton
from geomgen.mechanisms.shuttle_drive.proportions import Hub
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Diameter, Length
from geomgen.solids.hinges import journal_shaft
from geomgen.solids.machining import cross_pin_fitting, with_cross_hole
from geomgen.solids.placing import Fitted
from geomgen.solids.shapes import reworked, tube
from geomgen.standards.fits import modelled

_SOFT_ENDS = "Harden the journals to 50–55 HRC and leave the ends soft, to be drilled; grind"


def with_pinned_hub(part: Part, hub: Hub, face: float, way: int) -> Fitted:
    """The part with a boss on the level `face`, toward +Z or −Z, and the pin across that along Y."""
    end, level = face + way * hub.length, face + way * hub.length / 2
    boss = tube(hub.diameter, modelled(hub.bore), (min(face, end), max(face, end)))
    edge = hub.diameter / 2
    dimensions = (
        *part.dimensions,
        Diameter(hub.diameter, (0, 0, end - way * hub.length / 10)),
        Length(hub.length, (edge, 0, end), (edge, 0, face), "z"),
    )
    # The boss is drilled by itself, which is far quicker than with a gear's teeth on it.
    drilled = with_cross_hole(replace(part, solid=boss, dimensions=dimensions), hub.pin, hub.bore, level)
    solid = reworked(part.name, part.solid, drilled.solid)
    note = f"Drill Ø{hub.pin.diameter:g} before any hardening: at assembly it guides the shaft's drill."
    return Fitted(
        replace(drilled, solid=solid, notes=(*part.notes, note)), [cross_pin_fitting(hub.pin, level)]
    )


def pinned_shaft(skeleton: Skeleton, name: str, hubs: Sequence[tuple[Hub, float, float]]) -> Part:
    """A shaft with a cross hole for each hub, at its level and its angle from X."""
    part = journal_shaft(skeleton, name, finish=_SOFT_ENDS).part
    for hub, level, angle in hubs:
        part = with_cross_hole(part, hub.pin, hub.bore, level, angle)
    return part
