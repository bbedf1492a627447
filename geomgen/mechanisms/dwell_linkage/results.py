"""The linkage's public results."""

from collections.abc import Sequence
from dataclasses import dataclass

from geomgen.mechanisms.dwell_linkage.machine import Machine
from geomgen.ratings import TOP_SPEED, Rating
from geomgen.results import result, section


@dataclass(frozen=True)
class Geometry:
    crank_radius: float = result(
        "mm", "Throw of the eccentric", "r", "(AC1² − AC2²) / (2·(AC1 − AC2·cos(φ12 + Δφ)))"
    )
    rod_length: float = result("mm", "From B to C", "l", "AC1 − r")
    frame_length: float = result("mm", "Between the shafts", "AD", "√(xD² + yD²)")
    start_angle: float = result("°", "Angle ADC at the far extreme", "ψ1", "root of ∠C2AC1 = Δφ")
    swing: float = result("°", "Of the output shaft", "ψ", "∠ADC1 − ∠ADC2")
    back_phase: float = result("°", "From the far extreme to the stop", "φ12", "180° − φ23/2 − Δφ")
    dwell_phase: float = result("°", "On the stop", "φ23", "360° − φ12 − φ31")
    forward_phase: float = result(
        "°", "From the stop to the far extreme", "φ31", "acos((AC2² + r² − l²)/(2·AC2·r)) + Δφ"
    )
    phase_offset: float = result("°", "Angle from AC2 to AC1, with the crank", "Δφ", "(φ31 − φ12)/2")
    slider_travel: float = result("mm", "From its seat, along the guide", "s", "where AC = l − r")
    longest_rocker: float = result("mm", "Greatest length of DC", "", "√(R² + s² + 2·R·s·cos γ), or R")
    pressure_angle: float = result(
        "°", "Greatest between rod and guide in the dwell", "θ", "asin(distance of B from the guide / l)"
    )
    locking_angle: float = result("°", "Pressure angle at which friction locks the guide", "", "90° − atan μ")
    least_transmission_angle: float = result("°", "Least angle BCD")
    greatest_transmission_angle: float = result("°", "Greatest angle BCD")
    needle_stroke: float = result("mm", "Chord through which the needles' eyes swing", "", "2·ρ·sin(ψ/2)")


@dataclass(frozen=True)
class Speeds:
    peak_speed: float = result("rad/s", "Of the output shaft")
    peak_acceleration: float = result("rad/s²", "Of the output shaft, between the blows")
    peak_jerk: float = result("rad/s³", "Of the output shaft, between the blows")
    arrival_speed: float = result("rad/s", "Of the output shaft as it meets the stop", "ω2")
    stop_impact_speed: float = result("m/s", "Of the rocker's tail against the stop", "", "ω2·stop_radius")
    stop_impact_energy: float = result(
        "J", "Lost at the stop in each cycle", "", "(J + rocker_inertia)·ω2²/2"
    )
    seat_impact_speed: float = result("m/s", "Of the slider as it returns to its seat")


@dataclass(frozen=True)
class Stillness:
    overswing: float = result("mm", "Of the needles' eyes beyond their place, as the buffer takes the blow")
    rebound: float = result("mm", "Of the eyes back from their place, after that blow")
    still_phase: float = result("°", "Longest part of the dwell with the eyes within still_tolerance")
    seat_rebound: float = result("mm", "Of the eyes ahead of their swing, after the blow on the seat")


@dataclass(frozen=True)
class PeakForces:
    pin_force: float = result("N", "Greatest on pin C, with the blows", "FC")
    eccentric_force: float = result("N", "Greatest on the eccentric, B, with the blows", "FB")
    output_bearing_force: float = result(
        "N", "Greatest of the rocker on the output shaft, with the blows", "FD"
    )
    stop_force: float = result("N", "Greatest on the stop, with the blow", "", "two masses on the buffer")
    holding_force: float = result("N", "Greatest on the stop after the blow")
    main_torque: float = result("N·m", "Greatest on the main shaft, with the blows")
    output_torque: float = result("N·m", "Greatest on the output shaft, with the blows", "", "two masses")
    swing_torque: float = result("N·m", "Greatest on the output shaft between the blows", "", "J·ε + M")
    least_preload: float = result("N", "That keeps the slider seated, and the arm on the stop", "F0")


@dataclass(frozen=True)
class SpringData:
    spring_preload: float = result("N", "With the slider seated", "F1", "at least S·F0")
    spring_force: float = result("N", "At full travel", "F2", "F1 + k·s")
    spring_rate: float = result("N/mm", "Of the spring", "k", "G·d⁴ / (8·D³·n)")
    spring_wire: float = result("mm", "Diameter of the wire", "d")
    spring_mean_diameter: float = result("mm", "Of the coils", "D")
    spring_active_coils: float = result("", "Besides a closed and ground coil at each end", "n")
    spring_free_length: float = result("mm", "Unloaded")
    spring_fitted_length: float = result("mm", "With the slider seated")
    spring_shortest_length: float = result("mm", "At full travel", "", "fitted length − s")
    spring_solid_length: float = result("mm", "With the coils closed", "", "(n + 2)·d")
    spring_stress: float = result("MPa", "At full travel, with Wahl's factor K", "τ", "K·8·F2·D / (π·d³)")
    spring_surge_frequency: float = result("Hz", "First natural frequency of the spring")


@dataclass(frozen=True)
class PartSizes:
    pin_diameter: float = result("mm", "Of pin C")
    pin_pressure: float = result("MPa", "In the cheeks of the fork", "", "FC / (2·cheek·pin_diameter)")
    main_shaft_diameter: float = result("mm", "Under the eccentric")
    output_shaft_diameter: float = result("mm", "Under the rocker")
    sheave_diameter: float = result("mm", "Of the eccentric, in the strap")
    guide_width: float = result("mm", "Of the slot in the rocker")
    stop_radius: float = result("mm", "From D to the axis of the stop screw")
    buffer_diameter: float = result("mm", "Of the polyurethane pad on the stop")
    buffer_thickness: float = result("mm", "Of that pad")
    buffer_hardness: float = result("Shore A", "Of that pad")
    buffer_stiffness: float = result("N/mm", "Of that pad, by its shape factor S", "", "E·(1 + 2·S²)·A/t")
    rod_buckling_load: float = result("N", "Euler's load on the shank", "", "π²·E·I / l²")
    rod_mass: float = result("g", "With the cap and shells of its strap")
    slider_mass: float = result("g", "With the pin and a third of the spring")
    rocker_inertia: float = result("kg·m²", "About D, with the spring and its retainer")


@dataclass(frozen=True)
class DwellSizing:
    machine: Machine
    notes: Sequence[str]
    ratings: tuple[Rating, ...]
    geometry: Geometry = section()
    speeds: Speeds = section()
    stillness: Stillness = section()
    forces: PeakForces = section()
    spring: SpringData = section()
    parts: PartSizes = section()
    top_speed_rpm: float = result(*TOP_SPEED)
