"""The parts on their links, the small parts that ride on them, and the rebound for the proof."""

import math
from dataclasses import replace

import cadquery as cq
import numpy as np

from geomgen.joints import Fixed, JointError, laws, solve
from geomgen.kinematics.motion import PATH_ERROR, Vector
from geomgen.kinematics.plane import heading, xy
from geomgen.mechanisms.dwell_linkage import fitting
from geomgen.mechanisms.dwell_linkage.inputs import DwellInputs
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.machine import Machine
from geomgen.mechanisms.dwell_linkage.parts import drive, guide_bar, rocker, rod, stop
from geomgen.mechanisms.dwell_linkage.plan import Plan, stop_axis
from geomgen.mechanisms.dwell_linkage.proportions import ROOM, tapped_depth
from geomgen.mechanisms.dwell_linkage.results import DwellSizing
from geomgen.mechanisms.dwell_linkage.skeleton import HUB_FITS, PIN_FITS, PIN_SEAT, declare
from geomgen.solids import hardware, shafts
from geomgen.solids.assembly import Allowance, Assembly, Contact, Curve, Disturbance, Drive, Part
from geomgen.solids.dimensions import Dimension, Length
from geomgen.solids.drafting import Detail
from geomgen.solids.layout import Layout
from geomgen.solids.placing import XY, along
from geomgen.solids.settings import Thrust
from geomgen.solids.shapes import tube
from geomgen.solids.springs import compression_spring
from geomgen.standards.fasteners import Thread
from geomgen.standards.fits import play
from geomgen.standards.sizes import DOWEL_LENGTHS, SCREW_LENGTHS, at_most
from geomgen.unchecked import Unchecked

_X: Vector = (1, 0, 0)
_Y: Vector = (0, 1, 0)
_MINUS_X: Vector = (-1, 0, 0)
_MINUS_Z: Vector = (0, 0, -1)
_RING_ROOM = 0.7  # between the fork and the pin's ring. The head is pressed home
_PEG_PLAY = 0.5  # under its point, so that it does not press on the shell
_SQUEEZE_MARGIN = 0.01  # mm, for what the samples of the rebound miss


def assemble(inputs: DwellInputs, sizing: DwellSizing) -> Assembly:
    machine = sizing.machine
    linkage = machine.linkage
    plan = machine.plan
    layout = Layout(machine.motion)
    _add_frame(layout, linkage, plan)
    _add_crank(layout, linkage, plan)
    _add_rod(layout, machine)
    _add_rocker(layout, machine)
    _add_stop(layout, linkage, plan)
    _add_guide_bar(layout, machine)
    drives = [
        Drive("rocker", "deg", machine.motion.law("output")),
        Drive("slider", "mm", machine.motion.law("guide")),
    ]
    assembly = layout.assembly(
        dimensions=_dimensions(linkage, plan),
        curves=_curves(linkage, plan),
        drives=drives,
        thrusts=[Thrust("rod", "slider", (0, 0, 1))],
        settings=fitting.settings(linkage, plan, inputs.needle_direction),
        instructions=fitting.instructions(linkage),
        views=[
            Detail(
                (*xy(linkage.start_pin + plan.guide.mouth / 3 * linkage.start_guide), plan.level),
                plan.guide.front,
                "z",
            )
        ],
    )
    order = fitting.order([each.name for each in assembly.instances])
    # The spring rubs on the slider's spigot as well as on its end, and bends to follow it.
    contacts = [*assembly.contacts, Contact("spring", "slider")]
    # The pin is pressed into the fork, and may be as tight there as its fit allows.
    tightest = -play(plan.guide.pin, *PIN_SEAT)[0] / 2000
    others = [each for each in assembly.allowances if (each.first, each.second) != ("rod", "pin")]
    allowances = [*others, Allowance("rod", "pin", tightest)]
    return _with_rebound(replace(assembly, contacts=contacts, allowances=allowances, order=order), machine)


def _screw(thread: Thread, through: float) -> Part:
    """The longest screw that passes `through` a part and stops short of the end of its blind hole."""
    return hardware.longest_screw(thread.name, through + tapped_depth(thread) - thread.pitch)


def _touch(layout: Layout, name: str, *others: str) -> None:
    """Parts that lie against each other, and that other joints hold."""
    for other in others:
        layout.join(Fixed(f"{other} against {name}", name, other))


def _add_frame(layout: Layout, linkage: Linkage, plan: Plan) -> None:
    layout.link(drive.frame_plate(linkage, plan))
    for name, sizes, centre in (
        ("main_housing", plan.main_housing, 0j),
        ("output_housing", plan.output_housing, linkage.pivot),
    ):
        layout.link(drive.housing(name, sizes, plan.plate), at=XY.place(xy(centre)))
        screw = hardware.longest_screw(sizes.screw.name, sizes.flange + plan.plate - 1)
        level = -plan.plate - sizes.flange
        seats = [XY.place(at, level, flip=True) for at in drive.housing_screws(sizes, centre)]
        layout.fasten(f"{name}_screw", screw, seats, ["frame_plate", name])


def _add_crank(layout: Layout, linkage: Linkage, plan: Plan) -> None:
    line = heading(linkage.start_pin)
    layout.link(drive.main_shaft(plan), at=XY.place((0, 0), angle=line))
    layout.link(drive.eccentric(linkage.crank_radius, plan), at=XY.place((0, 0), plan.level, angle=line))
    _touch(layout, "eccentric", "main_shaft_key", "main_shaft_ring_2")


def _add_rod(layout: Layout, machine: Machine) -> None:
    """The rod and its cap, with their shells, dowels and screws, and the pin in its fork."""
    linkage, plan = machine.linkage, machine.plan
    sizes, guide = plan.rod, plan.guide
    strap = XY.place(xy(linkage.crank_pin(0)), plan.level, angle=heading(linkage.start_pin))
    in_rod = layout.frame("rod").inverse * strap
    turned_round = strap * XY.place((0, 0), angle=180)
    upper_side = 1 if linkage.start_pin.real >= 0 else -1
    layout.link(rod.connecting_rod(plan, upper_side), at=in_rod)
    layout.link(rod.rod_shell(plan, upper_side), at=strap)
    layout.fix(
        rod.strap_cap(plan),
        turned_round * XY.place((0, 0), -guide.thickness / 2),
        "rod",
        ("screws", "dowels"),
    )
    layout.fix(rod.cap_shell(plan), turned_round, "strap_cap", ("screws", "shoulder"))
    _touch(layout, "cap_shell", "rod_shell", "rod")
    _touch(layout, "rod_shell", "strap_cap")
    layout.join(replace(machine.motion.skeleton["strap"], name="strap_in_cap", first="cap_shell"))

    screw = hardware.longest_screw(guide.screw.name, 2 * sizes.ear)
    seats = [strap * along((-sizes.ear, side * sizes.screw_offset, 0), _MINUS_X) for side in (1, -1)]
    layout.fasten("strap_screw", screw, seats, ["rod", "strap_cap"])
    length = at_most(2 * sizes.ear - 1, DOWEL_LENGTHS)
    seats = [strap * along((-length / 2, side * sizes.dowel_offset, 0), _X) for side in (1, -1)]
    layout.fasten("strap_dowel", hardware.dowel(sizes.dowel, length), seats, ["rod", "strap_cap"], "bond")
    point = sizes.strap_bore / 2 - rod.PEG_DEPTH + _PEG_PLAY
    peg = hardware.set_screw(rod.PEG.name, at_most(sizes.strap_radius - point, SCREW_LENGTHS))
    peg = replace(peg, data=[("Torque", "none: it must not press the shell")])
    layout.fix(
        peg, turned_round * along((point, 0, 0), _X), ["strap_cap", "cap_shell"], "thread", "shell_screw"
    )

    grip = sizes.fork_width + _RING_ROOM
    layout.pin(
        "pin",
        shafts.pin("pin", guide.pin, grip, PIN_FITS[1]),
        in_rod * XY.place((sizes.length, 0), -sizes.fork_width / 2),
    )


def _add_rocker(layout: Layout, machine: Machine) -> None:
    """The output shaft, and the rocker with all that is in its guide, turned over for the right hand."""
    linkage, plan = machine.linkage, machine.plan
    guide = plan.guide
    direction = heading(linkage.start_guide)
    layout.link(drive.output_shaft(plan), at=XY.place(xy(linkage.pivot), angle=direction))

    middle = XY.place(xy(linkage.start_pin), plan.level, angle=direction, flip=linkage.hand < 0)
    web = middle * XY.place((0, 0), -guide.thickness / 2)
    layout.link(rocker.rocker(linkage, plan), at=web)
    _touch(layout, "rocker", "output_shaft_key", "output_shaft_ring")
    farthest = machine.greatest_travel(machine.loads, machine.inputs.speed_rpm)
    farthest = min(farthest, guide.spring_length - guide.spring.solid_length)
    layout.link(rocker.slider(guide, farthest), at=web)

    outside = guide.mouth + guide.retainer
    retainer = rocker.spring_retainer(guide, farthest)
    layout.fix(retainer, middle * along((outside, 0, 0), _MINUS_X, _Y), "rocker", "screws")
    seats = [middle * along((outside, side * guide.screw_offset, 0), _X) for side in (1, -1)]
    layout.fasten("retainer_screw", _screw(guide.screw, guide.retainer), seats, ["rocker", "spring_retainer"])
    shortest = guide.spring_length - linkage.slider_travel()
    spring = compression_spring("spring", guide.spring, shortest, guide.spring_length)
    layout.fix(spring, middle * along((guide.mouth, 0, 0), _MINUS_X), "spring_retainer", "spring")


def _add_stop(layout: Layout, linkage: Linkage, plan: Plan) -> None:
    sizes, level = plan.stop, plan.level
    anvil, front = (stop_axis(linkage, sizes, distance) for distance in (0, sizes.standoff))
    block = XY.place(xy(front), angle=heading(front - anvil))
    layout.link(stop.stop_block(sizes, level), at=block)
    seats = [block * along((x, 0, -plan.plate), _MINUS_Z) for x in sizes.block_screws]
    held = ["frame_plate", "stop_block"]
    layout.fasten("stop_block_screw", _screw(sizes.block_screw, plan.plate), seats, held)
    length = at_most(plan.plate + tapped_depth(sizes.block_screw) - 1, DOWEL_LENGTHS)
    seat = block * XY.place((sizes.block_length / 2, 0), -plan.plate)
    layout.fix(hardware.dowel(sizes.dowel, length), seat, held, "bond", "stop_dowel")

    platen = sizes.pad.thickness - sizes.standoff
    layout.link(stop.stop_screw(sizes), at=block * along((platen, 0, level), _X, _Y))
    pad = stop.buffer(sizes, sizes.pad.thickness)
    layout.link(pad, "stop_buffer", block * along((platen, 0, level), _MINUS_X, _Y))
    seat = block * along((0, 0, level), _MINUS_X, _Y)
    layout.fix(hardware.nut(sizes.thread.name), seat, ["stop", "stop_block"], "thread", "stop_nut")


def _add_guide_bar(layout: Layout, machine: Machine) -> None:
    """Behind the plate, where the coupling also holds the output shaft against its thrust washer."""
    inputs, linkage, plan = machine.inputs, machine.linkage, machine.plan
    bar = plan.bar
    shaft = plan.output.shaft
    direction = inputs.needle_direction - linkage.hand * linkage.swing
    origin = XY.place(xy(linkage.pivot), plan.coupling[1], angle=direction, flip=True)
    arm_level, bar_level = bar.coupling_length, bar.coupling_length + bar.arm_thickness

    def at(x: float, y: float, z: float, flip: bool = False) -> cq.Location:
        return origin * XY.place((x, y), z, flip=flip)

    layout.link(guide_bar.clamp_coupling(bar, shaft), at=origin)
    layout.link(guide_bar.guide_bar_arm(bar, shaft), at=at(0, 0, arm_level))
    centred = replace(machine.motion.skeleton["arm_face"], size=shaft, fits=HUB_FITS)
    layout.join(replace(centred, name="arm_bore", first="guide_bar_arm", second="output_shaft"))
    held = ["clamp_coupling", "guide_bar_arm"]
    seats = [at(*centre, bar_level) for centre in guide_bar.coupling_screws(bar, shaft)]
    layout.fasten("arm_screw", _screw(bar.coupling_screw, bar.arm_thickness), seats, held)
    length = at_most(bar.arm_thickness + tapped_depth(bar.coupling_screw) - 1, DOWEL_LENGTHS)
    seat = at(*guide_bar.coupling_dowel(bar, shaft), bar_level, flip=True)
    layout.fix(hardware.dowel(bar.dowel, length), seat, held, "bond", "arm_dowel")

    carrier = guide_bar.guide_bar(bar, inputs.needle_count, inputs.needle_pitch)
    layout.fix(carrier, at(bar.bar_radius, 0, bar_level), "guide_bar_arm", "screws")
    seats = [at(bar.bar_radius + x, 0, arm_level, flip=True) for x in guide_bar.bar_screws()]
    layout.fasten(
        "bar_screw", _screw(guide_bar.BAR_SCREW, bar.arm_thickness), seats, ["guide_bar", "guide_bar_arm"]
    )
    first = bar_level + (guide_bar.SLIT - guide_bar.NEEDLE_THICKNESS) / 2
    slits = [
        at(bar.eye_radius, 0, first + z)
        for z in guide_bar.needle_levels(inputs.needle_count, inputs.needle_pitch)
    ]
    layout.fasten("guide_needle", guide_bar.guide_needle(bar), slits, ["guide_bar"], "bond")


def _with_rebound(assembly: Assembly, machine: Machine) -> Assembly:
    """The same joints under the slider's law with both rebounds. The buffer and the spring give way."""
    inputs, linkage, plan = machine.inputs, machine.linkage, machine.plan
    try:
        motion = solve(declare(inputs, linkage, plan, laws.sampled(machine.rebound.travel, "mm")))
    except JointError as error:
        return replace(assembly, unchecked=[Unchecked("the rebound", f"{error} Raise seating_safety.")])
    chains = {machine.motion.chains[link]: chain for link, chain in motion.chains.items() if chain}
    moving = {each.name: chains[each.motion] for each in assembly.instances if each.motion}

    angles = np.concatenate([machine.rebound.dwell_angles, machine.rebound.swing_angles % 360])
    overswing = math.radians((linkage.hand * motion.law("output")(angles)).max() - linkage.swing)
    outer_edge = plan.stop.radius + plan.stop.pad.diameter / 2
    tipped = plan.stop.flank * (1 / math.cos(overswing) - 1)
    squeeze = outer_edge * math.tan(max(overswing, 0)) + tipped + _SQUEEZE_MARGIN
    spring = plan.guide.spring
    shortest = plan.guide.spring_length - float(machine.rebound.travel(angles).max()) - _SQUEEZE_MARGIN
    squeezed = {
        "stop_buffer": stop.buffer(plan.stop, max(plan.stop.pad.thickness - squeeze, _SQUEEZE_MARGIN)),
        "spring": Part(
            "spring",
            tube(spring.outer_diameter, spring.inner_diameter, (0, max(shortest, spring.solid_length))),
        ),
    }
    rebound = Disturbance("the rebound", moving, squeezed, PATH_ERROR / 2 + motion.error)
    return replace(assembly, disturbances=[rebound])


def _dimensions(linkage: Linkage, plan: Plan) -> list[Dimension]:
    a, b, c, d = (
        (*xy(point), plan.level) for point in (0j, linkage.crank_pin(0), linkage.start_pin, linkage.pivot)
    )
    frame = [Length(abs(d[0]), a, d, "x", "xD"), Length(abs(d[1]), a, d, "y", "yD")]
    return [
        *(length for length in frame if length.value > ROOM),
        Length(linkage.rod_length, b, c, symbol="l"),
        Length(linkage.rocker_length, c, d, symbol="R"),
    ]


def _curves(linkage: Linkage, plan: Plan) -> list[Curve]:
    """The path of pin C: the arc of the swing, and then the run along the guide."""
    swing = linkage.pivot + linkage.rocker_length * np.exp(
        1j * np.linspace(linkage.start_arm, linkage.stop_arm, 9)
    )
    run = linkage.stop_pin + linkage.stop_guide * np.array([0, linkage.slider_travel()])
    return [
        Curve(name, np.column_stack([points.real, points.imag, np.full(len(points), plan.level)]))
        for name, points in (("pin_swing", swing), ("pin_run", run))
    ]
