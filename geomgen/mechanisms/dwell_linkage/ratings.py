"""What each part carries against what it may carry, with both blows. A blow comes in every cycle."""

from collections.abc import Iterator
from dataclasses import replace

from geomgen.mechanisms.dwell_linkage import masses
from geomgen.mechanisms.dwell_linkage.blows import Peaks
from geomgen.mechanisms.dwell_linkage.loads import Loads
from geomgen.mechanisms.dwell_linkage.machine import Machine
from geomgen.mechanisms.dwell_linkage.plan import Plan
from geomgen.mechanisms.dwell_linkage.proportions import FORK_PLAY, HOUSING_SCREWS, Housing, StopSizes
from geomgen.ratings import Rating, fatigue, governing, hubs, screws, springs, stops
from geomgen.ratings.joints import Detail, rate_joints
from geomgen.ratings.rating import peak
from geomgen.standards.fasteners import ring
from geomgen.standards.pads import Pad
from geomgen.standards.strength import strength

_BLOW_SAFETY = 2.0  # against buckling under a thrust that is over before the rod can bow. Assumed
_EYE = 3.0  # the stress concentration at a bore


def rate(machine: Machine, rpm: float) -> tuple[Rating, ...]:
    plan = machine.plan
    loads = machine.balance.at(rpm)
    peaks = machine.peaks if rpm == machine.inputs.speed_rpm else machine.blows.peaks(loads, rpm)
    details = _details(plan)
    shocks = _shocks(peaks)
    bending = _bending(plan, peaks)
    of_joints = rate_joints(machine.balance.equilibrium, rpm, details, shocks, bending)
    return governing(
        [
            # The screws in the plate are rated below, with the blows, under the parts that they hold.
            *(rating for rating in of_joints if rating.part != "frame_plate"),
            *_spring(machine, loads, rpm),
            *buffer_ratings(plan.stop.pad, peaks, rpm),
            *_stop(plan.stop, plan.level, stop_force(loads, peaks)),
            *_rod(plan, loads, peaks),
            *_rocker(plan, loads, peaks),
            _ring_groove(plan.main.shaft, hub_torque("main", loads, peaks)),
            _housing("main", plan.main_housing, loads, peaks),
            _housing("output", plan.output_housing, loads, peaks),
            *_guide_bar_arm(plan, hub_torque("output", loads, peaks)),
        ]
    )


def stop_force(loads: Loads, peaks: Peaks) -> float:
    """At a crawl the spring presses harder in mid-dwell than the blow does."""
    return max(peaks.stop, peak(loads.forces["anvil"].axial))


def joint_force(joint: str, loads: Loads, peaks: Peaks) -> float:
    """The greater blow, on top of the greatest steady force."""
    return peak(loads.forces[joint].radial) + peaks.force(joint)


def hub_torque(shaft: str, loads: Loads, peaks: Peaks) -> float:
    """Likewise, in N·m."""
    return peak(loads.forces[f"{shaft}_hub"].torque) / 1000 + _shocks(peaks)[f"{shaft}_hub"]


def _shocks(peaks: Peaks) -> dict[str, float]:
    """By joint: N, or N·m for a hub. A bush that is tilted takes the blow on its worse half."""
    bushes = [peaks.unit[joint] for joint in ("main", "main_rear", "output", "output_rear")]
    return {
        **{bush.joint.name: peaks.of(bush.radial + 4 * bush.tilting / bush.joint.width) for bush in bushes},
        **{joint: peaks.force(joint) for joint in ("strap", "pin", "guide", "seat")},
        "main_hub": peaks.of(peaks.unit["main_hub"].torque) / 1000,
        "output_hub": peaks.twist / 1000,
        "clamp": peaks.twist / 1000,
    }


def _bending(plan: Plan, peaks: Peaks) -> dict[str, float]:
    """The blow's moments in the overhung shafts, N·m: at the back of each hub, and in the front bush."""
    moments = {"clamp": 0.0}
    for name, hub, housing in (
        ("main", plan.main, plan.main_housing),
        ("output", plan.output, plan.output_housing),
    ):
        force = peaks.force(f"{name}_hub") / 1000
        moments[f"{name}_hub"] = force * hub.length / 2
        moments[name] = moments[f"{name}_rear"] = force * (plan.level - sum(housing.front_seat) / 2)
    return moments


def _details(plan: Plan) -> dict[str, Detail]:
    guide = plan.guide
    rod = plan.rod
    bar = plan.bar
    stop = plan.stop
    housings = {"main_spigot": plan.main_housing, "output_spigot": plan.output_housing}
    return {
        **{
            name: Detail(screw=housing.screw.name, count=len(HOUSING_SCREWS), outer=housing.screw_circle)
            for name, housing in housings.items()
        },
        "main_hub": Detail(key_length=plan.main.key_length),
        "output_hub": Detail(key_length=plan.output.key_length),
        "shell_seat": Detail(screw=guide.screw.name, count=2, outer=2 * rod.screw_offset),
        "pin": Detail(arm=fatigue.fork_arm(rod.cheek, FORK_PLAY, guide.slider_height)),
        "guide": Detail(area=(guide.slider_length - guide.seat_chamfer) * guide.thickness),
        "seat": Detail(area=(guide.width - 2 * guide.seat_chamfer) * guide.thickness),
        "block_foot": Detail(screw=stop.block_screw.name, count=2, outer=stop.block_length),
        "clamp": Detail(screw=bar.clamp_screw.name, count=bar.clamp_screws),
        "arm_face": Detail(screw=bar.coupling_screw.name, count=2, outer=bar.coupling_diameter),
    }


def _spring(machine: Machine, loads: Loads, rpm: float) -> Iterator[Rating]:
    guide = machine.plan.guide
    preload = float(loads.spring[0])
    travel = machine.greatest_travel(loads, rpm)
    greatest = preload + guide.spring.rate * travel
    limit = preload / machine.inputs.seating_safety
    yield Rating("spring", "seating force", loads.least_preload, limit, "N", "preload over seating_safety")
    room = guide.spring_length - guide.spring.least_length
    yield Rating(
        "spring", "spring travel", travel, room, "mm", "with the rebound, to the least working length"
    )
    yield springs.spring_fatigue("spring", guide.spring, preload, greatest)
    yield springs.spring_surge("spring", guide.spring, rpm)
    yield screws.screwed_joint("spring_retainer", guide.screw.name, 2, 0, greatest)


def buffer_ratings(pad: Pad, peaks: Peaks, rpm: float) -> list[Rating]:
    return stops.buffer("stop_buffer", pad, peaks.energy, rpm, peaks.push, held=True)


def _stop(stop: StopSizes, level: float, force: float) -> list[Rating]:
    """The blow tips the block about its heel, shears its dowel, and unloads the lock nut."""
    tipping = force * level / stop.block_screws[1]
    return [
        screws.screwed_joint("stop_block", stop.block_screw.name, 1, 0, tipping),
        screws.screwed_joint("stop", stop.thread.name, 1, 0, force),
        _dowel("stop_dowel", stop.dowel, 1.5 * stop.dowel, force, "structural_steel"),
    ]


def _dowel(part: str, diameter: float, length: float, force: float, softer: str) -> Rating:
    limit = strength(softer).yield_strength / hubs.KEY_SAFETY
    return Rating(part, "dowel pressure", force / (diameter * length), limit, "MPa", "as a key's flank")


def _rod(plan: Plan, loads: Loads, peaks: Peaks) -> Iterator[Rating]:
    rod, guide = plan.rod, plan.guide
    pull, steady = float(loads.tension.max()), -float(loads.tension.min())
    thrust = steady + peaks.force("pin")
    buckling = fatigue.buckling("rod", masses.ROD_MATERIAL, steady, rod.length, guide.thickness, rod.depth)
    yield buckling
    limit = buckling.limit * fatigue.BUCKLING_SAFETY / _BLOW_SAFETY
    yield replace(buckling, check="buckling in a blow", load=max(thrust, 0.0), limit=limit)
    eyes = 2 * rod.cheek * (rod.depth - guide.pin)
    yield fatigue.section("rod", masses.ROD_MATERIAL, [pull / eyes, -thrust / eyes], rod.depth, _EYE)
    yield screws.screwed_joint("strap_cap", guide.screw.name, 2, 0, peak(loads.forces["strap"].radial))


def _rocker(plan: Plan, loads: Loads, peaks: Peaks) -> Iterator[Rating]:
    """The web beside the hub, bent by the greater of the two blows."""
    depth = 2 * plan.stop.flank
    moment = max(stop_force(loads, peaks) * plan.stop.radius, peaks.seat)
    stress = 6 * moment / (plan.guide.thickness * depth**2)
    yield fatigue.section("rocker", masses.ROCKER_MATERIAL, [0, stress], depth, fatigue.SHOULDER.bending)


def _ring_groove(shaft: float, torque: float) -> Rating:
    """The main shaft's drive comes in through its rear groove."""
    root = ring(shaft).groove_diameter
    return fatigue.shaft("main_shaft", masses.SHAFT_MATERIAL, root, 0, [-torque, torque], fatigue.GROOVE)


def _housing(name: str, housing: Housing, loads: Loads, peaks: Peaks) -> Rating:
    """Its spigot takes the shear, and its screws the tilting."""
    tilting = peak(loads.forces[f"{name}_spigot"].tilting) + peaks.of(peaks.unit[f"{name}_spigot"].tilting)
    tension = 4 * tilting / housing.screw_circle
    return screws.screwed_joint(f"{name}_housing", housing.screw.name, len(HOUSING_SCREWS), 0, tension)


def _guide_bar_arm(plan: Plan, torque: float) -> Iterator[Rating]:
    """As if this one arm carried all the driven inertia. At its bore, σ = 6·M·D/(t·(D³ − d³))."""
    bar = plan.bar
    shaft = plan.output.shaft
    outer = plan.bar.coupling_diameter
    moment = 1000 * torque  # N·mm
    dowel_radius = (outer + shaft) / 4
    yield _dowel("arm_dowel", bar.dowel, bar.arm_thickness, moment / dowel_radius, "aluminium")
    stress = 6 * moment * outer / (bar.arm_thickness * (outer**3 - shaft**3))
    yield fatigue.section("guide_bar_arm", "aluminium", [-stress, stress], outer)
