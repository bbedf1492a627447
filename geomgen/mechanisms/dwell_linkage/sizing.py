"""From the inputs to the results: the lengths, then the parts that carry the loads."""

import math

from geomgen.mechanisms.advice import advising
from geomgen.mechanisms.dwell_linkage import masses
from geomgen.mechanisms.dwell_linkage.inputs import DwellInputs
from geomgen.mechanisms.dwell_linkage.machine import Machine
from geomgen.mechanisms.dwell_linkage.notes import notes
from geomgen.mechanisms.dwell_linkage.overload import Overload, slowed
from geomgen.mechanisms.dwell_linkage.plan import Sizes
from geomgen.mechanisms.dwell_linkage.ratings import hub_torque, joint_force, rate, stop_force
from geomgen.mechanisms.dwell_linkage.results import (
    DwellSizing,
    Geometry,
    PartSizes,
    PeakForces,
    Speeds,
    SpringData,
    Stillness,
)
from geomgen.mechanisms.dwell_linkage.strength import grown, least_sizes
from geomgen.mechanisms.dwell_linkage.synthesis import locking_angle, pressure_angle, solve
from geomgen.ratings import Rating, top_speed
from geomgen.ratings.rating import peak
from geomgen.standards.physics import angular_speed
from geomgen.standards.strength import strength


def size(inputs: DwellInputs) -> DwellSizing:
    try:
        with advising(inputs, _least, quick=solve):
            linkage = solve(inputs)
            sizes = least_sizes(inputs, linkage)
    except Overload as overload:
        raise slowed(overload, inputs, _least) from None
    machine, ratings = grown(Machine(inputs, linkage, sizes))

    def rated_at(rpm: float) -> tuple[Rating, ...]:
        return ratings if rpm == inputs.speed_rpm else rate(machine, rpm)

    geometry = _geometry(inputs, machine)
    speeds = _speeds(inputs, machine)
    stillness = _stillness(machine)
    return DwellSizing(
        machine=machine,
        notes=tuple(notes(machine, ratings, geometry, stillness)),
        ratings=ratings,
        geometry=geometry,
        speeds=speeds,
        stillness=stillness,
        forces=_forces(machine),
        spring=_spring(machine),
        parts=_parts(machine),
        top_speed_rpm=top_speed(rated_at, inputs.speed_rpm),
    )


def _least(inputs: DwellInputs) -> Sizes:
    return least_sizes(inputs, solve(inputs))


def _geometry(inputs: DwellInputs, machine: Machine) -> Geometry:
    linkage = machine.linkage
    transmission = linkage.transmission(machine.cycle.angles)
    return Geometry(
        crank_radius=linkage.crank_radius,
        rod_length=linkage.rod_length,
        frame_length=abs(linkage.pivot),
        start_angle=linkage.start_angle,
        swing=linkage.swing,
        back_phase=linkage.back_phase,
        dwell_phase=linkage.dwell_phase,
        forward_phase=linkage.forward_phase,
        phase_offset=(linkage.forward_phase - linkage.back_phase) / 2,
        slider_travel=linkage.slider_travel(),
        longest_rocker=linkage.longest_rocker(),
        pressure_angle=pressure_angle(linkage),
        locking_angle=locking_angle(inputs.friction),
        least_transmission_angle=float(transmission.min()),
        greatest_transmission_angle=float(transmission.max()),
        needle_stroke=2 * inputs.needle_radius * math.sin(math.radians(linkage.swing) / 2),
    )


def _speeds(inputs: DwellInputs, machine: Machine) -> Speeds:
    speed = angular_speed(inputs.speed_rpm)
    output = machine.cycle.value("output")
    blows = machine.blows
    return Speeds(
        peak_speed=peak(output.d1) * speed,
        peak_acceleration=peak(output.d2) * speed**2,
        peak_jerk=peak(output.d3) * speed**3,
        arrival_speed=blows.arrival * speed,
        stop_impact_speed=blows.arrival * speed * machine.plan.stop.radius / 1000,
        stop_impact_energy=machine.peaks.energy,
        seat_impact_speed=blows.departure * speed * blows.seat_lever / 1000,
    )


def _stillness(machine: Machine) -> Stillness:
    rebound = machine.rebound
    radius = machine.inputs.needle_radius
    return Stillness(
        overswing=float(rebound.off_the_stop.driven.max()) * radius,
        rebound=abs(float(rebound.off_the_stop.driven.min())) * radius,
        still_phase=rebound.still_phase(machine.inputs.still_tolerance / radius),
        seat_rebound=abs(float(rebound.off_the_seat.driven.min())) * radius,
    )


def _forces(machine: Machine) -> PeakForces:
    loads, peaks = machine.loads, machine.peaks
    return PeakForces(
        pin_force=joint_force("pin", loads, peaks),
        eccentric_force=joint_force("strap", loads, peaks),
        output_bearing_force=joint_force("output_hub", loads, peaks),
        stop_force=stop_force(loads, peaks),
        holding_force=peak(loads.forces["anvil"].axial),
        main_torque=hub_torque("main", loads, peaks),
        output_torque=hub_torque("output", loads, peaks),
        swing_torque=peak(loads.forces["output_hub"].torque) / 1000,
        least_preload=loads.least_preload,
    )


def _spring(machine: Machine) -> SpringData:
    spring, fitted = machine.plan.guide.spring, machine.plan.guide.spring_length
    shortest = fitted - machine.linkage.slider_travel()
    return SpringData(
        spring_preload=spring.force(fitted),
        spring_force=spring.force(shortest),
        spring_rate=spring.rate,
        spring_wire=spring.wire,
        spring_mean_diameter=spring.mean_diameter,
        spring_active_coils=spring.active_coils,
        spring_free_length=spring.free_length,
        spring_fitted_length=fitted,
        spring_shortest_length=shortest,
        spring_solid_length=spring.solid_length,
        spring_stress=spring.stress(spring.force(shortest)),
        spring_surge_frequency=spring.surge_frequency,
    )


def _parts(machine: Machine) -> PartSizes:
    linkage, plan = machine.linkage, machine.plan
    guide = plan.guide
    rod = plan.rod
    pad = plan.stop.pad
    thin, thick = sorted((guide.thickness, rod.depth))
    bending_stiffness = strength(masses.ROD_MATERIAL).modulus * thick * thin**3 / 12
    return PartSizes(
        pin_diameter=guide.pin,
        pin_pressure=joint_force("pin", machine.loads, machine.peaks) / (2 * rod.cheek * guide.pin),
        main_shaft_diameter=plan.main.shaft,
        output_shaft_diameter=plan.output.shaft,
        sheave_diameter=rod.sheave,
        guide_width=guide.width,
        stop_radius=plan.stop.radius,
        buffer_diameter=pad.diameter,
        buffer_thickness=pad.thickness,
        buffer_hardness=pad.hardness,
        buffer_stiffness=pad.stiffness,
        rod_buckling_load=math.pi**2 * bending_stiffness / rod.length**2,
        rod_mass=masses.rod_mass(linkage, plan).grams,
        slider_mass=masses.slider_mass(linkage, plan).grams,
        rocker_inertia=masses.about_output(linkage, masses.rocker_mass(linkage, plan)),
    )
