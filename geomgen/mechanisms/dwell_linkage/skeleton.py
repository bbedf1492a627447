"""The links and joints, drawn as they stand at shaft angle 0. Each link's frame has the assembly's X and Y.

The change of structure is the slider's law. The seat bears in the swings, and the stop in the dwell.
"""

import math

from geomgen.joints import Sketch
from geomgen.joints.model import JointLaw
from geomgen.kinematics.plane import heading
from geomgen.mechanisms.dwell_linkage import masses
from geomgen.mechanisms.dwell_linkage.inputs import DwellInputs
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.plan import Plan, at_start, stop_axis
from geomgen.mechanisms.dwell_linkage.proportions import SHAFT_PLAY, STRAP_PLAY, Housing, Hub

HUB_FITS = SPIGOT_FITS = ("H7", "h6")  # a hub's seat must pass through the bushes
RUNNING_FITS = ("H7", "f7")
PIN_FITS, PIN_SEAT = ("F7", "h6"), ("P7", "h6")  # a plain pin, which runs in the slider and not in the fork


def declare(inputs: DwellInputs, linkage: Linkage, plan: Plan, travel: JointLaw) -> Sketch:
    """`travel` is the law of the slider in its guide."""
    guide, stop = plan.guide, plan.stop
    points = {
        "main_shaft": 0j,
        "output_shaft": linkage.pivot,
        "crank_pin": linkage.crank_pin(0),
        "pin": linkage.start_pin,
        "seat": linkage.start_pin + guide.seat * linkage.start_guide,
        "anvil": at_start(linkage, complex(-stop.radius, -stop.flank)),
        "platen": stop_axis(linkage, stop, stop.pad.thickness),
        "block": stop_axis(linkage, stop, stop.standoff),
    }
    layers = {
        "plate": (-plan.plate, 0.0),
        "main_front": plan.main_housing.front_seat,
        "main_rear": plan.main_housing.rear_seat,
        "main_hub": plan.span(plan.main.length),
        "output_front": plan.output_housing.front_seat,
        "output_rear": plan.output_housing.rear_seat,
        "output_hub": plan.span(plan.output.length),
        "web": plan.span(guide.thickness),
        "shells": plan.span(plan.rod.shell_width),
        "slider": plan.span(guide.slider_height),
        "fork": plan.span(plan.rod.fork_width),
        "coupling": plan.coupling,
        "arm": (plan.coupling[0] - plan.bar.arm_thickness, plan.coupling[0]),
    }
    sketch = Sketch(layers=layers, points=points, drive="main")
    sketch.link("frame_plate", layer="plate", material="structural_steel")
    sketch.link("eccentric", material=masses.SHEAVE_MATERIAL, mass=masses.eccentric_mass(linkage, plan))
    sketch.link("rod", layer="fork", material=masses.ROD_MATERIAL, mass=masses.rod_mass(linkage, plan))
    sketch.link("slider", material=masses.SLIDER_MATERIAL, mass=masses.slider_mass(linkage, plan))
    sketch.link("rocker", material=masses.ROCKER_MATERIAL, mass=masses.rocker_mass(linkage, plan))

    _add_shaft(sketch, "main", plan.main_housing, law=lambda shaft: shaft * linkage.sense)
    _add_shaft(sketch, "output", plan.output_housing, law=None)
    _add_hub(sketch, "main", "eccentric", plan.main)
    _add_hub(sketch, "output", "rocker", plan.output)
    _add_rod(sketch, plan)
    _add_slider(sketch, linkage, plan, travel, inputs.friction)
    _add_stop(sketch, linkage)
    _add_coupling(sketch, linkage, plan, inputs.driven_inertia)
    return sketch


def _add_shaft(sketch: Sketch, name: str, housing: Housing, law: JointLaw | None) -> None:
    """The hub runs against the front bush. Behind, the main shaft has a ring and the output its coupling."""
    shaft, sleeve = f"{name}_shaft", f"{name}_housing"
    sketch.link(sleeve, material="cast_iron")
    sketch.link(shaft, round=True, material=masses.SHAFT_MATERIAL)
    spigot = {"size": housing.diameter, "fits": SPIGOT_FITS, "held": ("screws", "shoulder")}
    sketch.fixed(f"{name}_spigot", "frame_plate", sleeve, shaft, **spigot)
    oiled = {"oil": "oil hole", "end_play": SHAFT_PLAY}
    front = {"bearing": housing.front_bush, "held": ("neighbour",), "law": law}
    sketch.pin(name, sleeve, shaft, shaft, layer=f"{name}_front", **front, **oiled)
    keeper = "ring" if name == "main" else "collar"
    rear = {"bearing": housing.rear_bush, "held": (keeper,), "washers": (housing.washer, None)}
    sketch.pin(f"{name}_rear", sleeve, shaft, shaft, layer=f"{name}_rear", **rear, **oiled)


def _add_hub(sketch: Sketch, name: str, link: str, hub: Hub) -> None:
    keyed = {"size": hub.shaft, "fits": HUB_FITS, "held": ("key", "ring", "neighbour")}
    sketch.fixed(f"{name}_hub", link, f"{name}_shaft", f"{name}_shaft", layer=f"{name}_hub", **keyed)


def _add_rod(sketch: Sketch, plan: Plan) -> None:
    rod = plan.rod
    sketch.link("rod_shell", material=masses.SHELL_MATERIAL)
    clamped = {"size": rod.strap_bore, "fits": rod.strap_fits, "held": ("screws", "dowels", "shoulder")}
    sketch.fixed("shell_seat", "rod", "rod_shell", "crank_pin", layer="web", **clamped)
    running = {"size": rod.sheave, "fits": RUNNING_FITS, "held": ("groove",), "end_play": STRAP_PLAY}
    sketch.pin("strap", "rod_shell", "eccentric", "crank_pin", layer="shells", oil="oil hole", **running)
    pinned = {"size": plan.guide.pin, "fits": PIN_FITS, "seat": PIN_SEAT, "held": ("head", "ring")}
    sketch.pin("pin", "slider", "rod", "pin", layer="slider", oil="oil hole", **pinned)


def _add_slider(sketch: Sketch, linkage: Linkage, plan: Plan, travel: JointLaw, friction: float) -> None:
    guide = plan.guide
    direction = heading(linkage.start_guide)
    slot = {"size": guide.width, "width": guide.slider_length, "fits": RUNNING_FITS, "held": ("groove",)}
    running = {"law": travel, "friction": friction, "oil": "drop"}
    sketch.slide("guide", "rocker", "slider", "pin", direction, layer="web", **slot, **running)
    sketch.stop("seat", "rocker", "slider", "seat", direction, layer="web", engaged=linkage.swinging)


def _add_stop(sketch: Sketch, linkage: Linkage) -> None:
    sketch.link("stop_block", material="carbon_steel")
    sketch.link("stop", material="alloy_steel")
    sketch.link("stop_buffer", material="polyurethane")
    sketch.fixed("block_foot", "frame_plate", "stop_block", "block", held=("screws", "dowels"))
    sketch.fixed("stop_thread", "stop_block", "stop", "block", layer="web", held=("thread", "nut"))
    sketch.fixed("platen", "stop", "stop_buffer", layer="web", held=("bond",))
    square_to_tail = math.degrees(linkage.stop_arm) + 90 * linkage.hand
    sketch.stop(
        "anvil", "stop_buffer", "rocker", "anvil", square_to_tail, layer="web", engaged=linkage.dwelling
    )


def _add_coupling(sketch: Sketch, linkage: Linkage, plan: Plan, inertia: float) -> None:
    """The arm stands for all that the output drives."""
    shaft = "output_shaft"
    sketch.link("clamp_coupling", material="carbon_steel")
    sketch.link("guide_bar_arm", material="aluminium", mass=masses.driven_mass(linkage, inertia))
    clamped = {"size": plan.output.shaft, "fits": HUB_FITS, "held": ("clamp",)}
    sketch.fixed("clamp", "clamp_coupling", shaft, shaft, layer="coupling", **clamped)
    sketch.fixed("arm_face", "clamp_coupling", "guide_bar_arm", shaft, layer="arm", held=("screws", "dowels"))
