"""The shafts and the eccentrics."""

from collections.abc import Iterator
from dataclasses import replace

import cadquery as cq

from geomgen.joints import Fixed, Joint, Pin, Skeleton
from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.feed import stock
from geomgen.mechanisms.feed.layers import FLOAT
from geomgen.mechanisms.feed.skeleton import HARD
from geomgen.mechanisms.feed.stock import KEY_LENGTH
from geomgen.solids.assembly import Colour, Part
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hardware import label
from geomgen.solids.hinges import hinges, journal_shaft, own_point
from geomgen.solids.hubs import with_set_screw
from geomgen.solids.keys import with_key
from geomgen.solids.machining import flat_depth, with_flat
from geomgen.solids.placing import Fitted
from geomgen.solids.plates import CENTRE_TOLERANCE
from geomgen.solids.shafts import ShaftSection, pin_head, ring_room, shaft
from geomgen.solids.shapes import Span, machined, rod
from geomgen.solids.treatments import GROUND_JOURNAL, HARDENED
from geomgen.standards.bearings import BallBearing
from geomgen.standards.fasteners import ring
from geomgen.standards.fits import END_PLAY, modelled

_PULLEY_SEAT = 24.0  # behind the rear bearing
_PAST_FLOAT = 0.3  # so that a floating eye never runs on the chamfer of its pin
_SHOULDER_HEIGHT = 1.5
_UNDERCUT, _UNDERCUT_DEPTH = 1.1, 0.6  # its length, and what it takes off the diameter
_FLAT_MARGIN = 1.0  # from a flat to each face of its hub
_CASE = "Case-harden 0.5 to 0.8 mm deep to 58–62 HRC, grind"


def span(skeleton: Skeleton, link: str, joint: Joint) -> Span:
    """Where a joint bears, along Z of a link."""
    level = float(own_point(skeleton.link(link), joint.origin)[2])
    return round(level - joint.width / 2, 6), round(level + joint.width / 2, 6)


def on_a_flat(part: Part, shaft: float, outer: float, z: Span, angle: float = 180.0) -> Fitted:
    """A hub whose set screw bears on a flat of its shaft."""
    hub = with_set_screw(part, shaft, outer, z, angle)
    deeper = cq.Location((0, 0, -flat_depth(shaft)))
    return replace(hub, fittings=[replace(each, location=each.location * deeper) for each in hub.fittings])


def _with_flats(made: Fitted, skeleton: Skeleton, link: str, angles: dict[str, float]) -> Fitted:
    """A flat under each hub. `angles` are those of their set screws, by hub, where they are not 180°."""
    part = made.part
    for hub in skeleton.joints:
        if isinstance(hub, Fixed) and hub.second == link and "flat" in hub.held:
            low, high = span(skeleton, link, hub)
            middle = (low + high) / 2
            half = min(high - low, stock.HUB_LENGTH) / 2 - _FLAT_MARGIN
            part = with_flat(part, hub.size, (middle - half, middle + half), angles.get(hub.first, 180.0))
    return replace(made, part=part)


def main_shaft(skeleton: Skeleton, front: float, lead: float | None) -> Fitted:
    """Z = 0 is the frame's face. Its keyed tail takes a pulley. The lift's flat leads by `lead` degrees."""
    rear = skeleton["main_rear_bearing"]
    tail = span(skeleton, "main_shaft", rear)[0] - ring_room(rear.size) - _PULLEY_SEAT
    notes = []
    if lead is not None:
        notes.append(
            f"The front flat lies {abs(lead):g}° ±0.5° {'counter-' if lead > 0 else ''}clockwise of the "
            "other, seen from the front. That times the lift."
        )
    made = journal_shaft(skeleton, "main_shaft", ends=(tail, front), finish=_CASE, notes=notes)
    made = _with_flats(made, skeleton, "main_shaft", {"lift_eccentric": 180 + (lead or 0.0)})
    return with_key(made, rear.size, tail + _PULLEY_SEAT / 2 - 1, KEY_LENGTH)


def _rock_shaft(skeleton: Skeleton, hub: Fixed, name: str) -> Fitted:
    """A journal with a ring behind, and the rocker's seat. An undercut lets each be ground to its own fit."""
    bearings = [each for each in skeleton.joints if isinstance(each, Pin) and each.second == hub.second]
    front, rear = bearings[0], bearings[-1]
    behind = sum(span(skeleton, hub.second, rear)) / 2 + rear.faces[0] - rear.end_play
    start = round(behind - ring_room(hub.size), 6)
    journal_end = span(skeleton, hub.second, front)[1]
    sections = [
        ShaftSection(hub.size, round(journal_end - start, 6), front.journal_fit),
        ShaftSection(hub.size - _UNDERCUT_DEPTH, _UNDERCUT),
        ShaftSection(
            hub.size, round(span(skeleton, hub.second, hub)[1] - journal_end - _UNDERCUT, 6), hub.journal_fit
        ),
    ]
    groove = round(behind - ring(hub.size).groove_width, 6)
    return shaft(name, sections, start=start, rings=[groove], **GROUND_JOURNAL)


def rock_shafts(skeleton: Skeleton) -> dict[str, Fitted]:
    """Z = 0 is the frame's face, and the flat faces −X. Those as long as the advance shaft are one part."""
    hubs = [each for each in skeleton.joints if isinstance(each, Fixed) and "flat" in each.held]
    hubs = [each for each in hubs if each.second != "main_shaft"]
    by_length: dict[Span, Fitted] = {}
    for hub in sorted(hubs, key=lambda each: each.second != "advance_shaft"):
        link = hub.second
        name = "rock_shaft" if hub.second == "advance_shaft" else hub.second
        if (seat := span(skeleton, link, hub)) not in by_length:
            by_length[seat] = _with_flats(_rock_shaft(skeleton, hub, name), skeleton, link, {})
    return {hub.second: by_length[span(skeleton, hub.second, hub)] for hub in hubs}


def driven_pins(skeleton: Skeleton) -> Iterator[tuple[str, Fitted, cq.Location]]:
    """The headed pins on which eyes float, each with its joint and its place in the link that seats it."""
    made: dict[str, Fitted] = {}
    for hinge in hinges(skeleton):
        if (joint := hinge.main).seat and "shoulder" in joint.held:
            link = skeleton.link(joint.second)
            head = pin_head(joint.size)
            levels = [level for each in hinge.joints for level in span(skeleton, link.name, each)]
            behind = min(levels) < 0
            free = round((-min(levels) if behind else max(levels) - link.thickness) + FLOAT + _PAST_FLOAT, 6)
            sections = [
                head,
                ShaftSection(joint.size, link.thickness, joint.seat[1]),
                ShaftSection(joint.size, free, joint.journal_fit),
            ]
            name = label("driven_pin", f"{joint.size:g}x{link.thickness + free:g}")
            if name not in made:
                made[name] = shaft(name, sections, start=-head.length, **HARDENED)
            x, y, _ = own_point(link, joint.origin).tolist()
            yield (
                joint.name,
                made[name],
                cq.Location((x, y, link.thickness), (1, 0, 0), 180) if behind else cq.Location((x, y, 0)),
            )


def eccentric(skeleton: Skeleton, train: str, throw: float, outer: float, colour: Colour) -> Fitted:
    """A hardened sheave at X = `throw` for a needle cup or a ball bearing, with its hub beside it."""
    name = f"{train}_eccentric"
    hub = skeleton[f"{name}_hub"]
    width = skeleton.link(name).thickness
    [carried] = [each for each in skeleton.joints if each.second == name]
    z = span(skeleton, name, hub)
    centre = (throw, 0.0)
    fittings = []
    dimensions: list[Dimension] = [
        Diameter(hub.size, (0, 0, width / 2), fit="H7"),
        Diameter(outer, (0, 0, z[0] + _FLAT_MARGIN / 2)),
        Length(throw, (0, 0, width / 2), (*centre, width / 2), "x", tolerance=CENTRE_TOLERANCE),
    ]
    sheave: cq.Shape
    if isinstance(carried, Pin):
        sheave = rod(modelled(carried.size, carried.journal_fit), (*centre, 0), (*centre, width))
        dimensions.append(Diameter(carried.size, (*centre, width / 2), fit=carried.journal_fit))
    else:
        shoulder = ShaftSection(carried.size + 2 * _SHOULDER_HEIGHT, width - carried.width)
        seat = ShaftSection(
            carried.size, carried.width + 2 * END_PLAY + ring_room(carried.size), BallBearing.shaft_fit
        )
        turned = shaft(name, [shoulder, seat], rings=[width + 2 * END_PLAY])
        sheave = turned.part.solid.translate((*centre, 0))
        fittings = [
            replace(each, location=cq.Location((*centre, 0)) * each.location) for each in turned.fittings
        ]
        dimensions += [_shifted(each, throw) for each in turned.part.dimensions]
    reach = 2 * (width + stock.HUB_LENGTH)
    bore = rod(modelled(hub.size), (0, 0, -reach), (0, 0, reach))
    solid = machined(name, sheave, rod(outer, (0, 0, z[0]), (0, 0, z[1])), cut=[bore])
    fitted = on_a_flat(Part(name, solid, HARD, colour, _CASE, dimensions=dimensions), hub.size, outer, z)
    return replace(fitted, fittings=[*fitted.fittings, *fittings])


def _shifted(dimension: Dimension, x: float) -> Dimension:
    """A length or a diameter of a turned part, once that is moved along X."""

    def moved(point: Vector) -> Vector:
        return point[0] + x, point[1], point[2]

    if isinstance(dimension, Length):
        return replace(dimension, start=moved(dimension.start), end=moved(dimension.end))
    return (
        replace(dimension, centre=moved(dimension.centre)) if isinstance(dimension, Diameter) else dimension
    )
