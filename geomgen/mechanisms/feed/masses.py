"""The mass of each moving link with what it carries, in its own frame.

A plate is weighed by a grid of points within its outline. A bush counts as part of its link.
"""

import math
from collections.abc import Sequence

import numpy as np

from geomgen.joints import Pin, Sketch
from geomgen.joints.masses import Mass, Span, disc, lump, slab
from geomgen.joints.planar import Coupling
from geomgen.kinematics.jet import Array
from geomgen.mechanisms.feed import cams, outlines, stock
from geomgen.mechanisms.feed.element import (
    BRIDGE,
    FLANGE,
    FLANGE_EDGE,
    FLANGE_LENGTH,
    ROW_GAP,
    SCREW_SLOT,
    SLOT_END,
    UNDER_TONGUE,
    WEB,
    WEB_SETBACK,
    Element,
)
from geomgen.mechanisms.feed.fitting import fork_of, grooves, slider_range
from geomgen.mechanisms.feed.guides import Guides
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.layers import groove_depth
from geomgen.mechanisms.feed.outlines import SEAT, Belt
from geomgen.mechanisms.feed.results import FeedMotion
from geomgen.mechanisms.feed.skeleton import HARD
from geomgen.mechanisms.feed.stock import BAR_OFFSET, BLOCK, BUSHED_EYE, SHANK, Sections
from geomgen.standards.materials import MATERIALS

_DIRECTIONS = np.exp(1j * np.radians(np.arange(0, 360, 7.5)))
_GRID = 1.0
_LEAST_WAISTED = 21.0  # a shorter link has no room for a shank
_PIN_ENDS = 1.6  # g: the head of a pin, its ring and its washers
_ELEMENT_FITTINGS = 1.6  # g: its two screws


def _within(belt: Belt, points: Array) -> Array:
    """A point is in a belt unless it lies beyond all its discs in some direction."""
    centres = np.array([centre for _, centre in belt])
    across = 1j * (centres[:, None] - centres).ravel()
    directions = np.append(_DIRECTIONS, across[across != 0] / np.abs(across[across != 0])).conj()
    reach = np.max([(centre * directions).real + diameter / 2 for diameter, centre in belt], axis=0)
    return ((points[:, None] * directions).real <= reach).all(axis=1)


def _plate(material: str, thickness: float, belts: Sequence[Belt], cutouts: Sequence[Belt] = ()) -> Mass:
    discs = [each for belt in belts for each in belt]
    radius = max(diameter for diameter, _ in discs) / 2
    centres = np.array([centre for _, centre in discs])
    x, y = (
        np.arange(each.min() - radius, each.max() + radius, _GRID) for each in (centres.real, centres.imag)
    )
    points = (x[:, None] + 1j * y).ravel() + _GRID * (0.47 + 0.47j)
    points = points[np.any([_within(belt, points) for belt in belts], axis=0)]
    for cutout in cutouts:
        points = points[~_within(cutout, points)]
    grams = MATERIALS[material].mass(len(points) * _GRID**2 * thickness)
    spread = np.diag([0.0, 0.0, thickness**2 / 12])
    spread[:2, :2] = np.cov(points.real, points.imag, bias=True)
    centre = np.array([points.real.mean(), points.imag.mean(), thickness / 2])
    return Mass(grams, centre, grams * (np.trace(spread) * np.eye(3) - spread))


def _box(material: str, x: Span, y: Span, z: Span, at: complex = 0j) -> Mass:
    corners = [complex(x[0], y[0]), complex(x[1], y[0]), complex(x[1], y[1]), complex(x[0], y[1])]
    return slab(material, [at + corner for corner in corners], z)


def _within_layer(sketch: Sketch, layer: str, link: str) -> Span:
    back = sketch.layers[sketch.links[link].layer][0]
    return sketch.layers[layer][0] - back, sketch.layers[layer][1] - back


def _pin_at(sketch: Sketch, link: str, at: complex) -> float:
    """The diameter of the separate pin at a point of a link, or 0."""
    pins = [each for each in sketch.couplings if "seat" in each.details and link in each.links]
    return max((_size(each) for each in pins if each.points[each.links.index(link)] == at), default=0.0)


def _size(pin: Coupling) -> float:
    return float(pin.details["bearing"].bore if "bearing" in pin.details else pin.details["size"])


def _element(inputs: FeedInputs, element: Element, face: complex, thickness: float) -> Mass:
    """It hangs in front of the bar, by a web and a flange."""
    half = inputs.element_length / 2
    near = thickness / 2 + BAR_OFFSET
    shoulder = -element.shoulder_depth - (UNDER_TONGUE if element.teeth else 0)
    seat = -element.element_height
    middle = near + inputs.element_width / 2
    across = (near, near + inputs.element_width)
    gap = (middle - ROW_GAP / 2, middle + ROW_GAP / 2)
    depth, gap_end = (
        (shoulder - BRIDGE, half) if element.teeth else (shoulder, element.needle_slot_length - half)
    )
    body = _box(HARD, (-half, half), (depth, 0), across, face)
    body -= _box(HARD, (-half, gap_end), (shoulder, 0), gap, face)
    if element.teeth and gap[1] + BRIDGE < across[1]:
        body -= _box(
            HARD, (-half, half), (depth, -element.shoulder_depth), (gap[1] + BRIDGE, across[1]), face
        )
    inner = near + WEB_SETBACK
    middle_of_bar = thickness / 2
    sole = (seat, seat + FLANGE)
    web = _box(HARD, (-SEAT / 2, SEAT / 2), (seat, depth), (inner, inner + WEB), face)
    flange = _box(
        HARD, (-FLANGE_LENGTH / 2, FLANGE_LENGTH / 2), sole, (middle_of_bar - FLANGE_EDGE, inner), face
    )
    reach = SLOT_END + math.pi * SCREW_SLOT / 8  # of a rectangle as large as the slot
    flange -= _box(
        HARD, (-reach, reach), sole, (middle_of_bar - SCREW_SLOT / 2, middle_of_bar + SCREW_SLOT / 2), face
    )
    return body + web + flange + lump(_ELEMENT_FITTINGS, face + 1j * seat, thickness / 2)


def _cam(sketch: Sketch, motion: FeedMotion, sections: Sections) -> Mass:
    """A disc, less its two grooves. Its rim is off centre, to balance them."""
    both = grooves(motion.linkage)
    roller = motion.linkage.advance.roller
    back, front = sketch.layers["cam"]
    width, depth = front - back, groove_depth(roller)
    diameter, centre = cams.rim(both, roller.outer, depth / width)
    mass = disc(HARD, diameter, (0, width), centre)
    for groove, span in zip(both, ((0, depth), (width - depth, width)), strict=True):
        outer, inner = (groove.centre + side * roller.outer / 2 * groove.outward for side in (1, -1))
        mass -= slab(HARD, outer[::8].tolist(), span) - slab(HARD, inner[::8].tolist(), span)
    return mass + disc(HARD, sections.hub, (width, width + stock.HUB_LENGTH))


def _shape(
    sketch: Sketch,
    name: str,
    inputs: FeedInputs,
    motion: FeedMotion,
    element: Element,
    guides: Guides,
    sections: Sections,
) -> Mass:
    link = sketch.links[name]
    train = name.split("_")[0]
    thickness = _within_layer(sketch, link.layer, name)[1]
    material = link.details["material"]
    points = link.points
    ends = [complex(at) for at in points.values() if at]
    bearings = {each.name: each.details["bearing"] for each in sketch.couplings if "bearing" in each.details}
    if name == "feed_cam":
        return _cam(sketch, motion, sections)
    if name.endswith("eccentric"):
        bearing = bearings.get(f"{train}_strap") or bearings["fork"]
        sheave = disc(HARD, bearing.bore, _within_layer(sketch, link.layer, name), ends[0])
        return sheave + disc(HARD, sections.hub, _within_layer(sketch, f"{train}_hub", name))
    if name.endswith("roller"):
        row = bearings["fork"] if name == "fork_roller" else motion.linkage.advance.roller
        return disc(material, row.outer, (0, row.width)) - disc(material, row.bore, (0, row.width))
    if name.startswith("slider"):
        half = (-BLOCK / 2, BLOCK / 2)
        top = _within_layer(sketch, "block", name)[1]
        along = -stock.BLOCK_LENGTH / 2, stock.BLOCK_LENGTH / 2
        return _box(material, along, half, (0, top))
    if name == "feed_bar":
        face = complex(points["face"])
        joints = [complex(at) for point, at in points.items() if point not in ("face", "fork")]
        fork = fork_of(motion, bearings["fork"].outer) if "fork" in points else None
        belts = outlines.bar(face - 1j * element.element_height, joints, guides.rails, fork)
        opening = [[(fork.roller, fork.at(along)) for along in (fork.throat, 2 * fork.tip)]] if fork else []
        plate = _plate(material, thickness, [*belts, fork.jaws()] if fork else belts, opening)
        if "hinge" in points:
            plate += disc(material, BUSHED_EYE, (thickness, stock.HINGE))
        return plate + _element(inputs, element, face, thickness)
    if name == "lift_table" or (name == "lift_rocker" and inputs.mechanism == "M3"):
        travel = slider_range(motion.linkage, motion.sweep.posed)
        level = complex(points.get("slot", 0)).imag
        wall = outlines.slot_wall(travel, level)
        if name == "lift_table":
            pivots = [complex(points[point]) for point in ("arm_end", "upper_end")]
            belts = outlines.table(stock.eye(motion.linkage.advance.roller.bore), pivots, wall)
        else:
            belts = [[*wall, (sections.rock_boss, 0j)], outlines.arm(complex(points["lift_eye"]), sections)]
        return _plate(material, thickness, belts, [[(0.0, centre) for _, centre in wall]])
    if any(point.endswith("shaft") for point in points):
        return _plate(material, thickness, [outlines.arm(end, sections) for end in ends])
    first, second = (stock.eye(_pin_at(sketch, name, at)) for at in (0j, ends[0]))
    shank = (
        [(SHANK, 0j), (SHANK, ends[0])]
        if abs(ends[0]) >= _LEAST_WAISTED
        else [(first, 0j), (second, ends[0])]
    )
    if not (cup := bearings.get(f"{train}_strap")) or not name.endswith("rod"):
        return _plate(material, thickness, [shank, [(first, 0j)], [(second, ends[0])]])
    strap = _within_layer(sketch, f"{train}_strap", name)
    outer = cup.outer + 2 * stock.STRAP_WALL
    rod = _plate(material, thickness, [shank, [(second, ends[0])]], [[(outer, 0j)]])
    return rod + disc(material, outer, strap) - disc(material, cup.bore, strap)


def _add_pin(masses: dict[str, Mass], sketch: Sketch, pin: Coupling, sharing: Sequence[Coupling]) -> None:
    """A pin belongs to the link that seats it, and leaves a hole in each that is `sharing` it."""
    (eye, seat), (in_eye, in_seat) = pin.links, map(complex, pin.points)
    size = _size(pin)
    if eye in masses and not eye.endswith("roller"):
        bore = _within_layer(sketch, pin.layer, eye)
        hole = pin.details["bearing"].outer if "bearing" in pin.details else size
        masses[eye] -= disc(sketch.links[eye].details["material"], hole, bore, in_eye)
        if hole > size:
            masses[eye] += disc("bronze", hole, bore, in_eye) - disc("bronze", size, bore, in_eye)
    if seat in masses and pin is sharing[0]:
        own = _within_layer(sketch, sketch.links[seat].layer, seat)
        levels = [*own, *(level for each in sharing for level in _within_layer(sketch, each.layer, seat))]
        whole = min(levels), max(levels)
        ends = lump(_PIN_ENDS * (size / stock.PIN) ** 2, in_seat, sum(whole) / 2)
        masses[seat] += disc(HARD, size, whole, in_seat) + ends
        masses[seat] -= disc(sketch.links[seat].details["material"], size, own, in_seat)


def weigh(
    sketch: Sketch,
    inputs: FeedInputs,
    motion: FeedMotion,
    element: Element,
    guides: Guides,
    sections: Sections,
    carried: float,
) -> dict[str, Mass]:
    """By link. `carried` is the mass that goes along with the element's face, in grams."""
    masses = {
        name: _shape(sketch, name, inputs, motion, element, guides, sections)
        for name in sketch.links
        if name not in ("frame", "regulator") and not name.endswith("shaft")
    }
    pins = [each for each in sketch.couplings if each.kind is Pin and "seat" in each.details]
    for pin in pins:
        sharing = [each for each in pins if (each.links[1], each.points[1]) == (pin.links[1], pin.points[1])]
        _add_pin(masses, sketch, pin, sharing)
    needle_line = stock.BAR / 2 + BAR_OFFSET + inputs.element_width / 2
    masses["feed_bar"] += lump(carried, complex(sketch.links["feed_bar"].points["face"]), needle_line)
    return masses
