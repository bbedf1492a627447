"""The shuttle drive's links and joints, from which come its motion, forces, bearings, fits and contacts."""

import cmath
import math
from functools import partial
from typing import Any

import numpy as np

from geomgen.joints import Sketch
from geomgen.joints.laws import sampled
from geomgen.joints.model import JointLaw
from geomgen.kinematics.jet import Array, Jet
from geomgen.kinematics.motion import Floats, Law
from geomgen.mechanisms.shuttle_drive import masses
from geomgen.mechanisms.shuttle_drive import proportions as p
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.standards.bushes import thrust_washer

DOWN = (0.0, -1.0, 0.0)
HARD = "bearing_steel"

_ON_THE_HORN = 1e-6  # degrees
_SLIDING_HUB = ("H7", "h6")
_BUSHED_HUB = ("H7", "f7")  # on the end of a shaft that must pass through its bushes
_CENTRED_HUB = ("H7", "k6")


def sketch(sizes: Proportions, lead: Law | None = None) -> Sketch:
    """The whole drive. `lead` is how far the shuttle is off the horn at its heel, in degrees.

    Without it the shuttle rides on that horn all the time, as the steady forces take it to.
    """
    drive = _linkage(sizes)
    _add_gears(drive, sizes)
    _add_shuttle(drive, sizes, lead)
    return drive


class CarriageTurn:
    """The carriage's turn since shaft angle 0 in radians, at shaft angles in degrees."""

    def __init__(self, sizes: Proportions) -> None:
        self._linkage = _linkage(sizes)
        self._ratio = sizes.gears.gear_ratio
        self._start = math.pi - sizes.links.stretched

    def __call__(self, shaft: Floats) -> Jet:
        return (self._linkage.at(shaft).turn("rocker").angle(near=math.pi / 2) - self._start) * self._ratio


def _linkage(sizes: Proportions) -> Sketch:
    links, sections = sizes.links, sizes.sections
    drive = Sketch(layers=sizes.layers, drive="main_front")
    axes = {"main_axis": 0, "rocker_axis": links.frame, "shuttle_axis": sizes.shuttle_axis}
    drive.link("frame", axes, material="cast_iron")

    main = masses.shaft(sizes, sections.main_shaft, "shaft_seat", "main_front")
    drive.link("main_shaft", round=True, material=HARD, mass=main)
    washer = thrust_washer(sections.main_shaft, p.WASHER)
    needles: dict[str, Any] = {"bearing": sizes.main_bearing, "end_play": p.END_PLAY, "oil": "oil hole"}
    on_main = "frame", "main_shaft", "main_axis"
    drive.pin("main_front", *on_main, layer="main_front", held=("ring",), washers=(None, washer), **needles)
    drive.pin(
        "main_back", *on_main, layer="main_back", held=("neighbour",), washers=(washer, None), **needles
    )

    rocking = masses.shaft(sizes, sections.rocker_shaft, "shaft_seat", "arm_seat")
    drive.link("rocker_shaft", round=True, material="alloy_steel", mass=rocking)
    _add_bushes(drive, "rocker", "frame", sizes)

    ends = {"crank_pin": 0, "rocker_pin": links.rod}
    drive.link("rod", ends, "rod", material="carbon_steel", mass=masses.rod(sizes))
    # The rocker shaft has the direction of the sector's centre line, which is +X half-way through the swing.
    to_rocker = 180 - math.degrees(links.stretched - links.swing / 2)
    for lever, shaft, length, diameter, fits, angle in (
        ("crank", "main", links.crank, sections.main_shaft, _SLIDING_HUB, math.degrees(links.crank_start)),
        ("rocker", "rocker", links.rocker, sections.rocker_shaft, _BUSHED_HUB, to_rocker),
    ):
        axis = f"{shaft}_axis"
        pin = f"{lever}_pin"
        mass = masses.lever(sizes, length, diameter)
        drive.link(lever, {axis: 0, pin: length}, "levers", material="carbon_steel", mass=mass)
        clamp = {"size": diameter, "fits": fits, "held": ("clamp",), "layer": "shaft_seat"}
        drive.fixed(f"{lever}_hub", lever, f"{shaft}_shaft", axis, angle=-angle, **clamp)
        drive.link(pin, round=True, material=HARD)
        pressed = {"size": sections.pin, "fits": ("H7", "s6"), "held": ("press",), "layer": "pin_seat"}
        drive.fixed(f"{pin}_seat", lever, pin, pin, **pressed)

    eye: dict[str, Any] = {"held": ("neighbour", "ring"), "oil": "drop"}
    located = {"washers": (thrust_washer(sections.pin, p.ROD_WASHER),) * 2, "end_play": p.END_PLAY}
    floating = {"floating": True, "end_play": p.END_PLAY + p.ROD_WASHER}
    drive.pin("big_end", "rod", "crank_pin", "crank_pin", bearing=sizes.big_end, **eye, **located)
    drive.pin(
        "small_end", "rod", "rocker_pin", "rocker_pin", bearing=sizes.small_end, branch=+1, **eye, **floating
    )
    return drive


def _add_bushes(drive: Sketch, shaft: str, housing: str, sizes: Proportions, angle: float = 0.0) -> None:
    """Two flanged bushes. The hubs at the ends of the shaft run on their flanges."""
    for end in ("front", "back"):
        drive.pin(
            f"{shaft}_{end}",
            *(housing, f"{shaft}_shaft", f"{shaft}_axis"),
            layer=f"{shaft}_{end}",
            angle=angle,
            bearing=sizes.rocker_bush if shaft == "rocker" else sizes.shuttle_bush,
            flange_behind=end == "back",
            held=("neighbour",),
            end_play=p.END_PLAY,
            oil="oil hole",
        )


def _add_pinned_hub(drive: Sketch, link: str, shaft: str, layer: str, hub: p.Hub, angle: float = 0.0) -> None:
    """The carriage goes on the end that has passed through the bushes. The gears need a closer fit."""
    held = {
        "size": hub.bore,
        "fits": _BUSHED_HUB if link == "carriage" else _CENTRED_HUB,
        "held": ("cross pin",),
    }
    drive.fixed(f"{link}_hub", link, f"{shaft}_shaft", f"{shaft}_axis", layer=layer, angle=angle, **held)


def heel_start(sizes: Proportions) -> float:
    """The direction of the horn behind the heel at shaft angle 0, which sets the point behind the needle."""
    return p.NEEDLE_DIRECTION - sizes.point_lead - p.POINT_ANGLE - p.BODY_ANGLE


def _add_gears(drive: Sketch, sizes: Proportions) -> None:
    """The teeth stand in the middle of their backlash."""
    gears, (pinion, sector) = sizes.gears, sizes.gear_materials
    drive.link("sector_arm", layer="arm", material=p.ARM_MATERIAL, mass=masses.sector_arm(sizes))
    _add_pinned_hub(drive, "sector_arm", "rocker", "arm_seat", sizes.arm_hub)
    drive.link("sector", layer="sector", material=sector, mass=masses.sector(sizes))
    drive.fixed("sector_rim", "sector", "sector_arm", "rocker_axis", held=("screws", "dowels"))

    drive.link("bridge", layer="bridge", material="cast_iron")
    drive.fixed("bridge_foot", "bridge", "frame", "shuttle_axis", held=("screws", "dowels"))
    spindle = masses.shaft(sizes, sizes.sections.shuttle_shaft, "pinion_seat", "carriage_seat")
    drive.link("shuttle_shaft", round=True, material="alloy_steel", mass=spindle)
    carriage_start = heel_start(sizes) - sizes.carriage_angle / 2
    _add_bushes(drive, "shuttle", "bridge", sizes, carriage_start)

    # In mid-swing a sector with an odd number of teeth has one on +X, so the pinion needs a space there.
    half_swing = math.degrees(sizes.links.swing) * gears.gear_ratio / 2
    pinion_start = gears.sector_teeth % 2 * 180 / gears.mesh.pinion.teeth - half_swing
    drive.link("pinion", layer="pinion", material=pinion, mass=masses.pinion(sizes))
    _add_pinned_hub(
        drive, "pinion", "shuttle", "pinion_seat", sizes.pinion_hub, carriage_start - pinion_start
    )
    mesh = {"ratio": gears.gear_ratio, "pressure_angle": gears.working_pressure_angle, "oil": "grease"}
    drive.gear(
        "teeth", "sector", "pinion", ("rocker_axis", "shuttle_axis"), end_play=sizes.inputs.backlash, **mesh
    )


def _add_shuttle(drive: Sketch, sizes: Proportions, lead: Law | None) -> None:
    drive.link("carriage", layer="carriage", material="tool_steel", mass=masses.carriage(sizes))
    _add_pinned_hub(drive, "carriage", "shuttle", "carriage_seat", sizes.carriage_hub)

    drive.link("race", layer="race", material=HARD)
    spigot = {"size": sizes.race_bore, "fits": _SLIDING_HUB, "held": ("screws",), "layer": "spigot"}
    drive.fixed("race_spigot", "race", "bridge", "shuttle_axis", **spigot)
    drive.link("race_cover", layer="cover", material="tool_steel")
    drive.fixed("race_face", "race_cover", "race", "shuttle_axis", held=("screws",))

    throat = cmath.rect(sizes.bow_radius, math.radians(p.BODY_ANGLE))
    points = {"shuttle_axis": 0, "heel": sizes.bow_radius, "throat": throat}
    drive.link("shuttle", points, "shuttle", material=HARD, mass=masses.shuttle(sizes))
    drive.pin(
        "track",
        *("race", "shuttle", "shuttle_axis"),
        layer="rib",
        angle=heel_start(sizes),
        law=_shuttle_law(sizes, lead),
        size=2 * sizes.race_radius,
        fits=("H7", "g6"),
        held=("shoulder", "cover"),
        end_play=p.RIB_PLAY,
        oil="drop",
    )
    # A riding shuttle stays on the horn at its heel, which may then pull, and so stands for both.
    square_to_horn = sizes.carriage_angle / 2 + 90
    for name, point, direction, place in (
        ("heel_horn", "heel", square_to_horn, 0.0),
        ("throat_horn", "throat", -square_to_horn, sizes.inputs.gap),
    ):
        bearing = partial(_bears, lead or np.zeros_like, place)
        drive.stop(
            name, "carriage", "shuttle", point, direction, layer="floor" if lead else "rib", engaged=bearing
        )


def _shuttle_law(sizes: Proportions, lead: Law | None) -> JointLaw:
    carriage = CarriageTurn(sizes)

    def law(shaft: Jet) -> Jet:
        riding = shaft.through(*carriage(np.degrees(shaft.value)).terms)
        return riding + sampled(lead, "deg")(shaft) if lead else riding

    return law


def _bears(lead: Law, horn: float, angles: Floats) -> Array:
    return np.abs(lead(angles) - horn) < _ON_THE_HORN
