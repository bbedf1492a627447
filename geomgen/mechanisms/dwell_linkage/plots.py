"""The cycle as charts and as a table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geomgen.design.inputs import Value
from geomgen.errors import DesignError
from geomgen.joints import State
from geomgen.kinematics.jet import Array, Jet
from geomgen.mechanisms.charts import over_cycle
from geomgen.mechanisms.dwell_linkage.inputs import DwellInputs
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.rebound import Rebound
from geomgen.mechanisms.dwell_linkage.results import DwellSizing
from geomgen.mechanisms.dwell_linkage.synthesis import check_guide, pressure_angle
from geomgen.mechanisms.dwell_linkage.two_masses import Bouncing
from geomgen.results import Band, Plot, Series, Table
from geomgen.standards.physics import angular_speed

_TABLE_STEP = 15
_REBOUND_POINTS = 361
_GUIDE_ANGLES = (0.0, 10.0, 30.0, 45.0, 60.0, 90.0, 120.0)


def _curves(inputs: DwellInputs, linkage: Linkage, state: State) -> dict[tuple[str, str], Array]:
    """The designed motion by name and unit."""
    output = state.value("output") * linkage.hand
    speed = angular_speed(inputs.speed_rpm)
    return {
        ("Output angle", "°"): np.degrees(output.value),
        ("Output speed", "rad/s"): output.d1 * speed,
        ("Output acceleration", "rad/s²"): output.d2 * speed**2,
        ("Output jerk", "rad/s³"): output.d3 * speed**3,
        ("Transmission angle", "°"): linkage.transmission(state.angles),
        ("Rocker length", "mm"): np.abs(linkage.rocker_arm(state.angles)),
        ("Slider travel", "mm"): state.value("guide").value,
    }


def plots(inputs: DwellInputs, sizing: DwellSizing) -> Sequence[Plot]:
    machine = sizing.machine
    linkage = machine.linkage
    loads = machine.loads
    forces = machine.loads.forces
    dwell = [Band("Dwell", linkage.back_phase, linkage.dwell_end)]

    def chart(title: str, label: str, curves: dict[str, Array], angles: Array = forces.angles) -> Plot:
        """The two sides of a jump are drawn at one angle."""
        return over_cycle(title, label, curves, dwell, angles=angles.round(5))

    joints = {"Pin C": "pin", "Eccentric": "strap", "Output shaft": "output_hub", "Stop": "anvil"}
    torques = {
        "Main shaft": linkage.sense * forces.drive / 1000,
        "Output shaft": linkage.hand * forces["output_hub"].torque / 1000,
    }
    return [
        *(
            chart(name, f"{name}, {unit}", {name: values}, machine.cycle.angles)
            for (name, unit), values in _curves(inputs, linkage, machine.cycle).items()
        ),
        _straying(inputs, machine.rebound),
        chart(
            "Joint forces",
            "Force between the blows, N",
            {label: forces[name].magnitude for label, name in joints.items()},
        ),
        chart("Spring force", "Force, N", {"Given": loads.spring, "Needed": loads.spring_needed}),
        chart("Shaft torques", "Torque between the blows, N·m", torques),
        _scheme(linkage),
    ]


def _straying(inputs: DwellInputs, rebound: Rebound) -> Plot:
    linkage = rebound.linkage
    tolerance = inputs.still_tolerance

    def series(label: str, angles: Array, bouncing: Bouncing) -> Series:
        shown = np.linspace(angles[0], angles[-1], _REBOUND_POINTS)
        return Series(label, shown, inputs.needle_radius * np.interp(shown, angles, bouncing.driven))

    band = np.array([linkage.back_phase, linkage.dwell_end])[[0, 1, 1, 0]]
    lines = [
        series("Off the stop", rebound.dwell_angles, rebound.off_the_stop),
        series("Off the seat", rebound.swing_angles, rebound.off_the_seat),
        Series("Still", band, tolerance * np.array([1, 1, -1, -1])),
    ]
    return Plot("Rebound of the needles' eyes", "Shaft angle, °", "Toward the stop, mm", lines)


def _scheme(linkage: Linkage) -> Plot:
    def series(label: str, points: Sequence[complex] | Array) -> Series:
        return Series(label, np.real(points), np.imag(points))

    middle = (linkage.back_phase + linkage.dwell_end) / 2
    running = linkage.stop_pin + linkage.stop_guide * float(linkage.travel(Jet.shaft(middle)).value)
    lines = [
        series("Far extreme", [0, linkage.crank_pin(0), linkage.start_pin, linkage.pivot]),
        series("Mid-dwell", [0, linkage.crank_pin(middle), running, linkage.stop_pin, linkage.pivot]),
        series("Crank circle", linkage.crank_radius * np.exp(2j * np.pi * np.linspace(0, 1, 49))),
    ]
    return Plot("The linkage", "x, mm", "y, mm", lines, equal=True)


def tables(inputs: DwellInputs, sizing: DwellSizing) -> Sequence[Table]:
    linkage = sizing.machine.linkage
    angles = np.arange(0.0, 361, _TABLE_STEP)
    curves = {("Shaft angle", "°"): angles, **_curves(inputs, linkage, sizing.machine.motion.at(angles))}
    rows = np.column_stack(list(curves.values())).round(9).tolist()
    guides = [
        _guide_row(replace(linkage, guide_angle=angle), inputs.friction)
        for angle in sorted({*_GUIDE_ANGLES, linkage.guide_angle})
    ]
    columns = ["Guide angle, °", "Slider travel, mm", "Longest DC, mm", "Worst pressure angle, °"]
    return [
        Table("Other guide angles", columns, guides),
        Table("The cycle", [f"{name}, {unit}" for name, unit in curves], rows),
    ]


def _guide_row(linkage: Linkage, friction: float) -> list[Value]:
    try:
        check_guide(linkage, friction)
    except DesignError:
        return [linkage.guide_angle, "locks", None, None]
    return [linkage.guide_angle, linkage.slider_travel(), linkage.longest_rocker(), pressure_angle(linkage)]
