"""The shuttle's dynamics as results: the first stroke, the method's estimate, and steady running."""

import math
from dataclasses import dataclass
from functools import partial

from geomgen.mechanisms.shuttle_drive.blow import Blow
from geomgen.mechanisms.shuttle_drive.cycles import (
    MOST_TURNS,
    Cycle,
    Mode,
    SpeedRange,
    first_contact,
    mode_map,
    steady_cycle,
)
from geomgen.mechanisms.shuttle_drive.dynamics import HEEL, POINT, Carriage, Drag, Flight, Shuttle
from geomgen.mechanisms.shuttle_drive.inputs import ShuttleDriveInputs
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.results import result
from geomgen.standards.physics import GRAVITY, angular_speed

_GRAVITY = 1000 * GRAVITY  # mm/s²
_MILLIJOULES = 1e-6  # in a g·mm²/s²


def shuttle_at(inputs: ShuttleDriveInputs, carriage: Carriage, rpm: float) -> Shuttle:
    """The design's shuttle at some speed. Friction slows it by μ·m·R·(g + ω²·R)/I."""
    share = inputs.friction * inputs.shuttle_mass * inputs.race_radius / inputs.shuttle_inertia
    drag = Drag(share * _GRAVITY / angular_speed(rpm) ** 2, share * inputs.race_radius)
    return Shuttle(carriage, drag, math.radians(inputs.gap), inputs.restitution)


def hardest_impact(inputs: ShuttleDriveInputs, carriage: Carriage, rpm: float) -> float:
    """In rad/s, from a start at rest until the motion repeats."""
    return steady_cycle(shuttle_at(inputs, carriage, rpm)).hardest * angular_speed(rpm)


@dataclass(frozen=True)
class Striking:
    """What an impact of some speed in rad/s comes to, in this drive."""

    shuttle_inertia: float
    carriage_inertia: float
    blow: Blow

    def absorbed_energy(self, speed: float) -> float:
        """In mJ, against a carriage that its drive holds to its motion."""
        return self.shuttle_inertia * speed**2 / 2 * _MILLIJOULES

    def relative_energy(self, speed: float) -> float:
        """In mJ, against a free carriage."""
        return (
            self.absorbed_energy(speed)
            * self.carriage_inertia
            / (self.shuttle_inertia + self.carriage_inertia)
        )

    def force(self, speed: float) -> float:
        return self.blow.horn * speed


@dataclass(frozen=True)
class Stroke:
    """The first forward stroke. Only the mode is given if the shuttle stays on its horn."""

    mode: int = result(
        "",
        "First contact: 0 the shuttle never leaves; it strikes the far horn 1 on the forward stroke, 2 at "
        "the carriage's standstill, 3 on its return; 4 the carriage catches it up.",
    )
    release_angle: float | None = result(
        "°", "Shaft angle at which the shuttle leaves the driving horn.", "φ0", "εk = εs"
    )
    release_speed: float | None = result("rad/s", "Speed of the shuttle as it leaves.", "ω0")
    impact_angle: float | None = result("°", "Shaft angle of the first contact.", "φi")
    impact_speed: float | None = result(
        "rad/s", "Speed of the shuttle against the carriage at that contact.", "Δω", "|ωs − ωk|"
    )
    impact_energy: float | None = result(
        "mJ", "The method's impact energy. It can be negative.", "E", "½·I·ωs² − ½·Ik·ωk²"
    )
    relative_energy: float | None = result(
        "mJ", "Energy of the relative motion, if the carriage were free.", "Er", "½·I·Ik/(I + Ik)·Δω²"
    )
    absorbed_energy: float | None = result(
        "mJ", "The most that the impact can absorb, since the carriage is driven.", "Ea", "½·I·Δω²"
    )
    impact_force: float | None = result(
        "N", "The greatest force with which the horn's bow stops the shuttle.", "F"
    )


def first_stroke(striking: Striking, mode: Mode, flight: Flight | None, rpm: float) -> Stroke:
    if flight is None:
        return Stroke(int(mode), None, None, None, None, None, None, None, None)
    rate = angular_speed(rpm)
    shuttle, carriage = flight.shuttle_speed * rate, flight.carriage_speed * rate
    energy = (striking.shuttle_inertia * shuttle**2 - striking.carriage_inertia * carriage**2) / 2
    return Stroke(
        mode=int(mode),
        release_angle=math.degrees(flight.start),
        release_speed=flight.speed * rate,
        impact_angle=math.degrees(flight.end),
        impact_speed=flight.impact_speed * rate,
        impact_energy=energy * _MILLIJOULES,
        relative_energy=striking.relative_energy(flight.impact_speed * rate),
        absorbed_energy=striking.absorbed_energy(flight.impact_speed * rate),
        impact_force=striking.force(flight.impact_speed * rate),
    )


@dataclass(frozen=True)
class Estimate:
    """The method's closed form, which holds both decelerations constant."""

    shuttle_deceleration: float | None = result(
        "rad/s²", "Estimate: what friction does to the shuttle as it leaves.", "εs", "μ·m·R·(g + ω0²·R)/I"
    )
    carriage_deceleration: float | None = result(
        "rad/s²", "Estimate: the carriage's mean from release to standstill.", "εk", "ω0 / time to standstill"
    )
    estimated_flight_time: float | None = result(
        "ms", "Estimate: time to cross the gap.", "t", "√(2·δ/(εk − εs))"
    )
    estimated_impact_angle: float | None = result("°", "Estimate of impact_angle.", "", "φ0 + 6·n·t")
    estimated_impact_speed: float | None = result(
        "rad/s", "Estimate of impact_speed.", "", "(ω0 − εs·t) − (ω0 − εk·t)"
    )


def estimate(shuttle: Shuttle, flight: Flight | None, rpm: float) -> Estimate:
    if flight is None:
        return Estimate(None, None, None, None, None)
    rate = angular_speed(rpm)
    of_shuttle = shuttle.drag.deceleration(flight.speed) * rate**2
    of_carriage = flight.speed / (shuttle.carriage.reversal - flight.start) * rate**2
    if of_carriage <= of_shuttle:
        return Estimate(of_shuttle, of_carriage, None, None, None)
    time = math.sqrt(2 * shuttle.gap / (of_carriage - of_shuttle))
    angle = math.degrees(flight.start + rate * time)
    return Estimate(of_shuttle, of_carriage, 1000 * time, angle, (of_carriage - of_shuttle) * time)


@dataclass(frozen=True)
class Running:
    """The return stroke, the steady cycle, and the other speeds."""

    cycle: Cycle
    speed_ranges: tuple[SpeedRange, ...]
    notes: tuple[str, ...]

    return_mode: int = result("", "The mode of the return stroke, for a shuttle that starts it on its horn.")
    return_release_angle: float | None = result("°", "Shaft angle of release on that stroke.")
    return_impact_angle: float | None = result("°", "Shaft angle of its first contact; above 360° in mode 3.")
    return_impact_speed: float | None = result("rad/s", "Relative speed at that contact.")
    settling_turns: int | None = result("", "Turns from rest before the motion repeats every turn.")
    steady_impact_speed: float = result("rad/s", "The hardest impact in steady running, with rebounds.")
    steady_impact_angle: float | None = result("°", "Its shaft angle.")
    steady_relative_energy: float = result("mJ", "Its energy of relative motion.")
    steady_absorbed_energy: float = result("mJ", "The most that it can absorb.")
    steady_impact_force: float = result("N", "Its force on the horn's bow.")
    touch_force: float = result(
        "N", "Its force on the horn's face, in the microseconds before the bow bends."
    )
    impact_tooth_force: float = result(
        "N", "What it adds to the force between the teeth, square to their flanks."
    )
    steady_swing: float = result("°", "The shuttle's own travel in steady running, with gap and overrun.")
    horn_opening: float = result("mm", "The gap as a width, at the horns' inner edge.")
    thread_window_start: float | None = result(
        "°", "Shaft angle from which the thread can leave past the shuttle's heel, in steady running."
    )
    thread_window_end: float | None = result("°", "Shaft angle at which that opening closes on the thread.")
    thread_window: float = result("°", "How long it stays open: the longest spell, if rebounds split it.")
    mode_3_from_rpm: float | None = result(
        "rpm", "The lowest speed at which the forward stroke is in mode 3."
    )
    mode_3_to_rpm: float | None = result("rpm", "The highest such speed.")


def speed_ranges(inputs: ShuttleDriveInputs, carriage: Carriage) -> list[SpeedRange]:
    """The forward stroke's mode over all the speeds that `speed_rpm` allows."""
    allowed = inputs.declarations()["speed_rpm"]
    at = partial(shuttle_at, inputs, carriage)
    return mode_map(lambda rpm: first_contact(at(rpm))[0], allowed.low, allowed.high, [inputs.speed_rpm])


def running(sizes: Proportions, striking: Striking, cycle: Cycle, mode: Mode) -> Running:
    inputs = sizes.inputs
    shuttle = cycle.shuttle
    horn_radius = sizes.horn_radii[0]
    rate = angular_speed(inputs.speed_rpm)
    return_mode, back = first_contact(shuttle, POINT)
    impacts = cycle.impacts(1 if cycle.repeats else MOST_TURNS // 2)
    hardest = max(impacts, key=lambda flight: flight.impact_speed, default=None)
    hardest_speed = hardest.impact_speed * rate if hardest else 0.0
    travel = [cycle.position(shaft) for shaft in cycle.grid]
    windows = cycle.windows(HEEL, inputs.thread_diameter / horn_radius)
    window = max(windows, key=lambda ends: ends[1] - ends[0], default=None)
    ranges = speed_ranges(inputs, shuttle.carriage)
    avoid = [span for span in ranges if span.mode == Mode.RETURN]

    notes = _mode_notes(inputs.speed_rpm, mode, return_mode, avoid)
    if hardest:
        notes.insert(0, _blow_note(inputs, striking, hardest_speed, shuttle.carriage, avoid))
    if not cycle.repeats:
        notes.append(
            f"After {MOST_TURNS} turns the shuttle's rebounds still differ from turn to turn. The steady "
            f"impact is the hardest of the last {MOST_TURNS // 2} turns; the thread window and the exported "
            "motion are those of the last one."
        )
    if window is None:
        notes.append(
            f"The thread cannot leave: the horn opens at most {shuttle.gap * horn_radius:.2f} mm, and "
            f"thread_diameter is {inputs.thread_diameter:g} mm. Raise gap."
        )
    return Running(
        cycle=cycle,
        speed_ranges=tuple(ranges),
        notes=tuple(notes),
        return_mode=int(return_mode),
        return_release_angle=math.degrees(back.start) if back else None,
        return_impact_angle=math.degrees(back.end) if back else None,
        return_impact_speed=back.impact_speed * rate if back else None,
        settling_turns=cycle.turn if cycle.repeats else None,
        steady_impact_speed=hardest_speed,
        steady_impact_angle=math.degrees(hardest.end) % 360 if hardest else None,
        steady_relative_energy=striking.relative_energy(hardest_speed),
        steady_absorbed_energy=striking.absorbed_energy(hardest_speed),
        steady_impact_force=striking.force(hardest_speed),
        touch_force=striking.blow.touch * hardest_speed,
        impact_tooth_force=striking.blow.pinion * hardest_speed / sizes.gears.mesh.pinion.base_radius,
        steady_swing=math.degrees(max(travel) - min(travel)),
        horn_opening=shuttle.gap * horn_radius,
        thread_window_start=math.degrees(window[0]) if window else None,
        thread_window_end=math.degrees(window[1]) % 360 if window else None,
        thread_window=math.degrees(window[1] - window[0]) if window else 0.0,
        mode_3_from_rpm=avoid[0].low if avoid else None,
        mode_3_to_rpm=avoid[-1].high if avoid else None,
    )


def _mode_notes(rpm: float, forward: Mode, back: Mode, avoid: list[SpeedRange]) -> list[str]:
    spans = " and ".join(f"{span.low:.0f} to {span.high:.0f}" for span in avoid)
    if forward == Mode.RETURN:
        return [
            f"Mode 3 at {rpm:g} rpm: the shuttle meets the far horn after the carriage has turned back. "
            f"Keep speed_rpm outside {spans} rpm, or lower gap or friction."
        ]
    notes = []
    if back == Mode.RETURN:
        notes.append(
            f"Mode 3 on the return stroke at {rpm:g} rpm: the shuttle meets the far horn after the carriage "
            "has started forward again. Raise speed_rpm, or lower gap or friction."
        )
    if avoid:
        notes.append(f"Mode 3 occurs from {spans} rpm, where the shuttle meets the carriage coming back.")
    return notes


def _blow_note(
    inputs: ShuttleDriveInputs, striking: Striking, speed: float, carriage: Carriage, avoid: list[SpeedRange]
) -> str:
    """The impact at the design's own speed, beside that in the mode which the method warns of."""
    note = (
        f"At {inputs.speed_rpm:g} rpm the shuttle strikes a horn with {striking.force(speed):.3g} N and "
        f"{striking.absorbed_energy(speed):.3g} mJ. A smaller gap, speed or shuttle_inertia softens that."
    )
    if not avoid:
        return note
    in_mode_3 = hardest_impact(inputs, carriage, avoid[-1].high)
    return (
        f"{note} At {avoid[-1].high:.0f} rpm, the top of mode 3, it is {striking.force(in_mode_3):.2g} N and "
        f"{striking.absorbed_energy(in_mode_3):.2g} mJ."
    )
