"""The shuttle drive put together at shaft angle 0: a part for each link, and what fastens them."""

import math
from dataclasses import replace

import cadquery as cq
import numpy as np

from geomgen.joints import Motion, Pin, Skeleton, solve
from geomgen.kinematics.motion import Floats, Vector, moved
from geomgen.mechanisms.shuttle_drive import proportions as p
from geomgen.mechanisms.shuttle_drive import setting
from geomgen.mechanisms.shuttle_drive.inputs import ShuttleDriveInputs
from geomgen.mechanisms.shuttle_drive.parts import frame, gears, linkage, shuttle
from geomgen.mechanisms.shuttle_drive.parts.hubs import pinned_shaft
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.mechanisms.shuttle_drive.sizing import ShuttleDriveSizing
from geomgen.mechanisms.shuttle_drive.skeleton import heel_start, sketch
from geomgen.mechanisms.shuttle_drive.timing import needle_line
from geomgen.solids.assembly import Assembly, Curve, Drive, Part
from geomgen.solids.dimensions import Dimension, Length
from geomgen.solids.hardware import dowel, longest_screw
from geomgen.solids.hinges import journal_shaft
from geomgen.solids.layout import Layout
from geomgen.solids.outlines import Point, polar
from geomgen.solids.screw_holes import with_placed_holes
from geomgen.solids.treatments import HARDENED
from geomgen.standards.sizes import DOWEL_LENGTHS, at_most

_DOWEL_GRIP = 6.0  # about how deep a dowel reaches into the part behind


def assemble(inputs: ShuttleDriveInputs, sizing: ShuttleDriveSizing) -> Assembly:
    """The shuttle moves as in steady running at the design's speed, which takes it from horn to horn."""
    sizes = sizing.sizes
    cycle = sizing.running.cycle

    def lead(shaft: Floats) -> Floats:
        return np.degrees(cycle.states(np.ravel(shaft))[0]).reshape(np.shape(shaft))

    motion = solve(sketch(sizes, lead))
    layout = Layout(motion)
    skeleton = motion.skeleton
    _add_frame(layout, skeleton, sizes)
    _add_linkage(layout, skeleton, sizes)
    _add_gears(layout, skeleton, sizes)
    _add_race(layout, sizes)
    assembly = layout.assembly(
        dimensions=_dimensions(skeleton, sizes),
        curves=[Curve("shuttle_point", _path_of_point(motion, sizing))],
        drives=[
            Drive(name, "deg", motion.law(joint))
            for name, joint in (
                ("sector", "rocker_front"),
                ("carriage", "shuttle_front"),
                ("shuttle", "track"),
            )
        ],
        settings=setting.settings(skeleton, sizing),
        thrusts=setting.SMALL_END_FACES,
        ranges=setting.ranges(skeleton, sizing),
        instructions=setting.instructions(sizing),
        moving_lines=needle_line(sizes, sizing.timing),
    )
    return replace(assembly, order=setting.order(sizing, [each.name for each in assembly.instances]))


def _seats(layout: Layout, link: str, places: list[Point], level: float) -> list[cq.Location]:
    """Places in a link's own frame."""
    return [layout.frame(link) * cq.Location((*at, level)) for at in places]


def _dowel_through(diameter: float, thickness: float) -> tuple[Part, float]:
    """A dowel for a plate of this thickness, and its length."""
    length = at_most(thickness + _DOWEL_GRIP, DOWEL_LENGTHS)
    return dowel(diameter, length), length


def _add_frame(layout: Layout, skeleton: Skeleton, sizes: Proportions) -> None:
    layout.link(frame.frame(skeleton, sizes))
    layout.link(with_placed_holes(frame.bridge(skeleton, sizes), shuttle.race_screws(sizes)))
    dowels, screws = frame.pillar_holes(sizes.pillar - sizes.gears.centre_distance)
    top = p.BRIDGE_THICKNESS
    held = ["bridge", "frame"]
    pin, length = _dowel_through(frame.PILLAR_DOWEL, top)
    layout.fasten("bridge_dowel", pin, _seats(layout, "bridge", dowels, top - length), held, "dowels")
    cap = longest_screw(p.PILLAR_SCREW, top + frame.PILLAR_HOLE_DEPTH)
    layout.fasten("bridge_screw", cap, _seats(layout, "bridge", screws, top), held)


def _add_linkage(layout: Layout, skeleton: Skeleton, sizes: Proportions) -> None:
    layout.link(linkage.main_shaft(skeleton, sizes))
    arm = sizes.arm_hub, sizes.cross_pin_levels["sector_arm"], 90.0
    layout.link(pinned_shaft(skeleton, "rocker_shaft", [arm]))
    layout.link(linkage.rod(skeleton, sizes))
    for name, symbol in (("crank", "r1"), ("rocker", "r3")):
        layout.link(linkage.clamped_lever(skeleton, name, symbol))
        layout.link(journal_shaft(skeleton, f"{name}_pin", **HARDENED))


def _add_gears(layout: Layout, skeleton: Skeleton, sizes: Proportions) -> None:
    layout.link(gears.sector_arm(sizes))
    layout.link(gears.sector(sizes))
    dowels, screws = ([hole.at for hole in holes] for holes in gears.rim_holes(sizes))
    top = sizes.inputs.face_width
    held = ["sector", "sector_arm"]
    pin, length = _dowel_through(gears.RIM_DOWEL, top)
    layout.fasten("sector_dowel", pin, _seats(layout, "sector", dowels, top - length), held, "dowels")
    cap = longest_screw(p.RIM_SCREW, top + p.ARM_PAD + p.ARM_THICKNESS)
    layout.fasten("sector_screw", cap, _seats(layout, "sector", screws, top), held)

    x, y = (skeleton.link("shuttle_shaft").frame.T @ skeleton.link("pinion").frame)[:2, 1]
    hubs = [
        (sizes.pinion_hub, sizes.cross_pin_levels["pinion"], math.degrees(math.atan2(y, x))),
        (sizes.carriage_hub, sizes.cross_pin_levels["carriage"], 90.0),
    ]
    layout.link(pinned_shaft(skeleton, "shuttle_shaft", hubs))
    layout.link(gears.pinion(sizes))
    layout.link(shuttle.carriage(sizes))


def _add_race(layout: Layout, sizes: Proportions) -> None:
    for part in (shuttle.race(sizes), shuttle.race_cover(sizes)):
        layout.link(with_placed_holes(part, shuttle.race_screws(sizes)))
    layout.link(shuttle.shuttle(sizes))
    cap = longest_screw(p.RACE_SCREW, sizes.layers["cover"][1] - sizes.layers["bridge"][0])
    seats = _seats(layout, "race_cover", shuttle.race_screws(sizes), p.COVER_THICKNESS)
    layout.fasten("race_screw", cap, seats, ["race_cover", "race", "bridge"])
    on_axis = (sizes.shuttle_axis, 0.0, sizes.layers["cover"][0])
    layout.join(Pin("under_cover", "race_cover", "shuttle", on_axis, held=("cover",), oil="drop"))


def _dimensions(skeleton: Skeleton, sizes: Proportions) -> list[Dimension]:
    def between(first: str, second: str, level: float, symbol: str) -> Dimension:
        start, end = ((*skeleton[joint].origin[:2], level) for joint in (first, second))
        return Length(math.dist(start, end), start, end, symbol=symbol, view="top")

    levers, rod = sizes.layers["levers"][0], sizes.layers["rod"][0]
    return [
        between("main_front", "rocker_front", 0.0, "l"),
        between("rocker_front", "shuttle_front", sizes.layers["pinion"][0], "a"),
        between("main_front", "big_end", levers, "r1"),
        between("big_end", "small_end", rod, "l1"),
        between("rocker_front", "small_end", levers, "r3"),
    ]


def _path_of_point(motion: Motion, sizing: ShuttleDriveSizing) -> Floats:
    """On the forward stroke, with the shuttle on its driving horn."""
    sizes = sizing.sizes
    tip = polar(
        sizes.race_radius - p.TIP_RELIEF,
        heel_start(sizes) + p.BODY_ANGLE + p.POINT_ANGLE,
        (sizes.shuttle_axis, 0),
    )
    start: Vector = (*tip, sizes.layers["shuttle"][1])
    return moved(motion.chains["carriage"], [start], np.linspace(0, sizing.forward_stroke, 91))[:, 0]
