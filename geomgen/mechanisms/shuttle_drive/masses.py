"""The masses of the moving parts, each in its own frame, from the sizes that also shape their solids.

Small holes count as filled, as they are by their pins, bushes and screws.
"""

import math
from dataclasses import replace

import numpy as np

from geomgen.joints.masses import Mass, Span, bar, belt, disc, slab
from geomgen.mechanisms.shuttle_drive import proportions as p
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.standards.hubs import hub_diameter

STEEL = "carbon_steel"  # for the density of any steel part

_ARC_POINTS = 40
_LUG = 0.72  # the width of a clamp's lug, of its hub's diameter
_POINT_SHARE = 0.55  # the mean width of the shuttle's point, of its rib's


def polar_inertia(mass: Mass) -> float:
    """About its own Z axis, g·mm²."""
    return float(mass.about(np.zeros(3))[2, 2])


def _arc(radius: float, start: float, end: float) -> list[complex]:
    return (radius * np.exp(1j * np.radians(np.linspace(start, end, _ARC_POINTS)))).tolist()


def _segment(radii: Span, angles: Span, z: Span, material: str = STEEL) -> Mass:
    """The part of a ring between two radii and two angles."""
    return slab(material, [*_arc(radii[1], *angles), *_arc(radii[0], *angles[::-1])], z)


def _ring(outer: float, bore: float, z: Span, material: str = STEEL) -> Mass:
    return disc(material, outer, z) - disc(material, bore, z)


def shaft(sizes: Proportions, diameter: float, back: str, front: str) -> Mass:
    """From the back of one layer to the front of another."""
    return disc(STEEL, diameter, (sizes.layers[back][0], sizes.layers[front][1]))


def lever(sizes: Proportions, length: float, bore: float) -> Mass:
    """The crank or the rocker: a belt round its hub and its eye, and the lug of its clamp."""
    hub = hub_diameter(bore) / 2
    eye = sizes.sections.pin
    z = (0.0, sizes.lever_thickness)
    lug = bar(STEEL, -hub, -hub - sizes.clamp_screw(bore).head_diameter - p.ROOM, _LUG * 2 * hub, z)
    return belt(STEEL, [(2 * hub, 0j), (2 * eye, complex(length))], z) + lug - disc(STEEL, bore, z)


def rod(sizes: Proportions) -> Mass:
    length = sizes.links.rod
    z = (0.0, sizes.big_end.width)
    big, small = (bearing.outer + 2 * p.EYE_WALL for bearing in (sizes.big_end, sizes.small_end))
    shank = bar(STEEL, big / 2, length - small / 2, sizes.sections.shank, z)
    return shank + disc(STEEL, big, z) + disc(STEEL, small, z, complex(length))


def sector_arm(sizes: Proportions) -> Mass:
    hub = sizes.arm_hub
    half = sizes.rim_half_angle
    tangent = sizes.arm_tangent
    web = (0.0, p.ARM_THICKNESS)
    inner, outer = sizes.sector_root + p.PAD_RELIEF, sizes.sector_outside
    metal = p.ARM_MATERIAL
    fan = slab(metal, [*_arc(inner, -half, half), *_arc(hub.diameter / 2, tangent, 360 - tangent)], web)
    pad = _segment((inner, outer), (-half, half), (0, p.ARM_THICKNESS + p.ARM_PAD), metal)
    whole = fan + pad + _ring(hub.diameter, hub.bore, (-hub.length, 0), metal) - disc(metal, hub.bore, web)
    if sizes.lightening:
        diameter, centre = sizes.lightening
        return whole - disc(metal, diameter, web, complex(centre))
    return whole


def sector(sizes: Proportions) -> Mass:
    """Teeth weigh as much as a band that reaches to their middle."""
    ring = sizes.gears.mesh.ring
    half = sizes.rim_half_angle
    radii = (ring.tip_radius + ring.root_radius) / 2, sizes.sector_outside
    return _segment(radii, (-half, half), (0, sizes.inputs.face_width), sizes.gear_materials[1])


def pinion(sizes: Proportions) -> Mass:
    gear = sizes.gears.mesh.pinion
    hub = sizes.pinion_hub
    width = sizes.pinion_width
    material = sizes.gear_materials[0]
    teeth = _ring(gear.tip_radius + gear.root_radius, hub.bore, (0, width), material)
    return teeth + _ring(hub.diameter, hub.bore, (width, width + hub.length), material)


def horn(sizes: Proportions, side: int = 1) -> Mass:
    """With the end of the bow on which it stands."""
    half = sizes.carriage_angle / 2
    angles = side * (half - p.HORN_ANGLE), side * half
    return _segment(sizes.horn_radii, angles, (0, sizes.sections.bow + sizes.horn_height))


def carriage(sizes: Proportions) -> Mass:
    hub = sizes.carriage_hub
    z = (0.0, sizes.sections.bow)
    end = sizes.carriage_angle / 2 - p.HORN_ANGLE
    bow = _segment(sizes.horn_radii, (-end, end), z)
    spoke = bar(STEEL, hub.diameter / 2, sizes.horn_radii[0], sizes.spoke_width, z)
    return _ring(hub.diameter, hub.bore, (-hub.length, z[1])) + spoke + bow + horn(sizes) + horn(sizes, -1)


def bare_shuttle(sizes: Proportions) -> Mass:
    """As it is drawn, without a bobbin case."""
    radius = sizes.race_radius
    top = sizes.shuttle_depth
    body = (0.0, p.BODY_ANGLE)
    bowl = radius - p.RIB_WIDTH
    rib = (top - sizes.sections.rib, top)
    floor = (0.0, p.SHUTTLE_FLOOR)
    point = (radius - _POINT_SHARE * p.RIB_WIDTH, radius), (p.BODY_ANGLE, p.BODY_ANGLE + p.POINT_ANGLE)
    return (
        _segment((p.FLOOR_HUB, bowl), body, floor)
        + disc(STEEL, 2 * p.FLOOR_HUB, floor)
        + _segment((bowl - p.SHUTTLE_WALL, bowl), body, (p.SHUTTLE_FLOOR, top))
        + _segment((bowl, radius), body, rib)
        + _segment(*point, rib)
    )


def shuttle(sizes: Proportions) -> Mass:
    """The mass and inertia that are given, with the unbalance of the part: its bobbin case is on the axis.

    It is put level with the rib, since the rib's faces take the little that tilts it.
    """
    grams = sizes.inputs.shuttle_mass
    inertia = sizes.inputs.shuttle_inertia
    bare = bare_shuttle(sizes)
    offset = float(np.linalg.norm(bare.centre[:2]))
    kept = min(offset * min(1.0, bare.grams / grams), math.sqrt(inertia / grams))
    centre = np.append(bare.centre[:2] * kept / offset, sizes.shuttle_depth - sizes.sections.rib / 2)
    own = inertia - grams * kept**2
    return replace(bare, grams=grams, centre=centre, inertia=np.diag([own / 2, own / 2, own]))
