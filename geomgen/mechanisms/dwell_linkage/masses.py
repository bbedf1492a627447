"""The masses of the moving links, from their plain shapes, as they stand at shaft angle 0."""

import math

import numpy as np

from geomgen.joints.masses import Mass, bar, disc, lump, slab
from geomgen.kinematics.plane import xy
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.plan import Plan, at_start, on_rocker
from geomgen.mechanisms.dwell_linkage.proportions import SHEAVE_FLANGE, SHELL_FLANGE
from geomgen.standards.materials import MATERIALS

ROCKER_MATERIAL, SLIDER_MATERIAL, ROD_MATERIAL = "alloy_steel", "bronze", "aluminium"
SHAFT_MATERIAL, SHELL_MATERIAL, SHEAVE_MATERIAL = "alloy_steel", "bronze", "case_hardening_steel"


def rocker_mass(linkage: Linkage, plan: Plan) -> Mass:
    """With the spring and its retainer."""
    guide = plan.guide
    hub = plan.output
    stop = plan.stop
    web = plan.span(plan.guide.thickness)

    def on_guide(along: float) -> complex:
        return at_start(linkage, on_rocker(linkage, along, 0))

    retainer = 2 * guide.half_width * guide.retainer_height * (guide.retainer + guide.screw.head_height / 4)
    anvil = stop.anvil * guide.thickness * (plan.anvil_height - guide.thickness)
    steel = MATERIALS[ROCKER_MATERIAL]
    tail = complex(-stop.radius, guide.thickness / 2 - stop.flank)
    return (
        slab(ROCKER_MATERIAL, [at_start(linkage, corner) for corner in plan.outline], web)
        + disc(ROCKER_MATERIAL, hub.diameter, plan.span(hub.length - guide.thickness), linkage.pivot)
        - disc(ROCKER_MATERIAL, hub.shaft, plan.span(hub.length), linkage.pivot)
        + lump(steel.mass(anvil), at_start(linkage, tail), plan.level)
        + lump(steel.mass(retainer), on_guide(guide.mouth + guide.retainer / 2), plan.level)
        + lump(_spring_grams(plan), on_guide(guide.mouth - guide.spring_length / 2), plan.level)
    )


def rod_mass(linkage: Linkage, plan: Plan) -> Mass:
    """With the cap and the shells. Z = 0 is the back of the fork."""
    rod = plan.rod
    thickness = plan.guide.thickness
    crank_pin = linkage.crank_pin(0)
    along = linkage.start_pin / abs(linkage.start_pin)

    def span(width: float) -> tuple[float, float]:
        return (rod.fork_width - width) / 2, (rod.fork_width + width) / 2

    def stretch(start: float, end: float, width: float) -> Mass:
        return bar(ROD_MATERIAL, crank_pin + start * along, crank_pin + end * along, rod.depth, span(width))

    def ring(material: str, inner: float, outer: float, width: float) -> Mass:
        return disc(material, outer, span(width), crank_pin) - disc(material, inner, span(width), crank_pin)

    ears = MATERIALS[ROD_MATERIAL].mass(4 * rod.ear * (rod.half_span - rod.strap_radius) * thickness)
    screws = MATERIALS["fastener_steel"].mass(2 * _area(plan.guide.screw.diameter) * 3 * rod.ear)
    crotch, root = rod.length - rod.fork_depth, rod.length - rod.fork_root
    return (
        ring(ROD_MATERIAL, rod.strap_bore, 2 * rod.strap_radius, thickness)
        + ring(SHELL_MATERIAL, rod.sheave, rod.strap_bore, rod.shell_width)
        + ring(SHELL_MATERIAL, rod.strap_bore, rod.strap_bore + 2 * SHELL_FLANGE, 2 * SHELL_FLANGE)
        + lump(ears + screws, crank_pin, rod.fork_width / 2)
        + stretch(rod.strap_radius, root, thickness)
        + stretch(root, crotch, (thickness + 1.2 * rod.fork_width) / 2)
        + stretch(crotch, rod.length + rod.depth / 4, 2 * rod.cheek)
    )


def slider_mass(linkage: Linkage, plan: Plan) -> Mass:
    """With the pin, and the third of the spring that moves with it."""
    guide = plan.guide
    section = guide.width * guide.slider_height + 2 * guide.lip * (guide.slider_height - guide.thickness)
    block = section * guide.slider_length - _area(guide.pin) * guide.slider_height
    pin = _area(guide.pin) * (plan.rod.fork_width + guide.pin)
    grams = MATERIALS[SLIDER_MATERIAL].mass(block) + MATERIALS["bearing_steel"].mass(pin)
    return lump(grams + _spring_grams(plan) / 3, linkage.start_pin, plan.level)


def eccentric_mass(linkage: Linkage, plan: Plan) -> Mass:
    """Its sheave and flanges, which are not balanced."""
    rod = plan.rod
    centre = linkage.crank_pin(0)
    flanges = disc(SHEAVE_MATERIAL, rod.sheave + 2 * SHEAVE_FLANGE, plan.span(2 * SHEAVE_FLANGE), centre)
    return disc(SHEAVE_MATERIAL, rod.sheave, plan.span(rod.groove), centre) + flanges


def driven_mass(linkage: Linkage, inertia: float) -> Mass:
    """An inertia in kg·m² about the output shaft. Its weight is part of the load torque."""
    return Mass(0.0, np.array([*xy(linkage.pivot), 0.0]), np.diag([0, 0, 1e9 * inertia]))


def about_output(linkage: Linkage, mass: Mass) -> float:
    """In kg·m²."""
    return float(mass.about(np.array([*xy(linkage.pivot), 0.0]))[2, 2]) / 1e9


def _spring_grams(plan: Plan) -> float:
    spring = plan.guide.spring
    length = math.pi * spring.mean_diameter * spring.total_coils
    return MATERIALS["spring_wire"].mass(_area(spring.wire) * length)


def _area(diameter: float) -> float:
    return math.pi / 4 * diameter**2
