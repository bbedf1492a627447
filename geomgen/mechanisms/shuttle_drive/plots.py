"""The shuttle drive's charts and tables."""

import math
from functools import partial

import numpy as np

from geomgen.mechanisms.charts import SHAFT_ANGLE, over_cycle, phase
from geomgen.mechanisms.shuttle_drive.cycles import MEANINGS, Mode, first_contact
from geomgen.mechanisms.shuttle_drive.dynamics import HEEL, POINT
from geomgen.mechanisms.shuttle_drive.impacts import hardest_impact, shuttle_at
from geomgen.mechanisms.shuttle_drive.inputs import ShuttleDriveInputs
from geomgen.mechanisms.shuttle_drive.sizing import ShuttleDriveSizing
from geomgen.mechanisms.shuttle_drive.skeleton import CarriageTurn
from geomgen.mechanisms.shuttle_drive.timing import needle_rise
from geomgen.results import Band, Event, Plot, Series, Table
from geomgen.standards.physics import angular_speed

_HORNS = {HEEL: "heel", POINT: "point"}
_SPEED_POINTS = 30
_WORTH_LISTING = 0.05  # of the hardest impact


def plots(inputs: ShuttleDriveInputs, sizing: ShuttleDriveSizing) -> list[Plot]:
    return [*_cycle_plots(inputs, sizing), *_timing_plots(inputs, sizing), *_speed_plots(inputs, sizing)]


def _cycle_plots(inputs: ShuttleDriveInputs, sizing: ShuttleDriveSizing) -> list[Plot]:
    cycle = sizing.running.cycle
    rate = angular_speed(inputs.speed_rpm)
    radius = sizing.sizes.horn_radii[0]
    shaft = np.degrees(cycle.grid)
    carriage = CarriageTurn(sizing.sizes)(shaft)
    lead, speed = cycle.states(shaft)
    windows = np.degrees(cycle.windows(HEEL, inputs.thread_diameter / radius)).tolist()
    open_to_thread = [band for window in windows for band in phase("Thread can leave", *window)]
    thread = Series("Thread", [0, 360], [inputs.thread_diameter] * 2, "dashed")
    shuttle = Series("Shuttle", shaft, np.degrees(carriage.value + lead), "dashed")
    opening = {"Opening at the heel": lead * radius}
    speeds = {"Carriage": carriage.d1 * rate, "Shuttle": speed * rate}
    chart = partial(over_cycle, angles=shaft)
    return [
        chart("Shuttle in its gap, steady running", "Opening, mm", opening, open_to_thread, more=[thread]),
        chart("Swing", "Angle turned, °", {"Carriage": np.degrees(carriage.value)}, more=[shuttle]),
        chart("Speeds, steady running", "Speed, rad/s", speeds),
    ]


def _timing_plots(inputs: ShuttleDriveInputs, sizing: ShuttleDriveSizing) -> list[Plot]:
    timing = sizing.timing
    cycle = sizing.running.cycle
    if timing.needle_bottom_angle is None:
        return []
    shaft = np.degrees(cycle.grid)
    point = np.array([cycle.position(angle) for angle in cycle.grid]) * inputs.race_radius - inputs.point_lead
    series = [
        Series(
            "Needle above its lowest point", shaft, needle_rise(inputs, shaft - timing.needle_bottom_angle)
        ),
        Series("Point past the needle", shaft, point),
    ]
    marks = {"needle lowest": timing.needle_bottom_angle, "loop caught": timing.steady_catch_angle}
    events = [Event(label, angle) for label, angle in marks.items() if angle is not None]
    return [Plot("Needle and point, steady running", SHAFT_ANGLE, "Travel, mm", series, events=events)]


def _speed_plots(inputs: ShuttleDriveInputs, sizing: ShuttleDriveSizing) -> list[Plot]:
    ranges = sizing.running.speed_ranges
    carriage = sizing.running.cycle.shuttle.carriage
    avoid = [Band("mode 3", span.low, span.high) for span in ranges if span.mode == Mode.RETURN]
    modes = [
        Series(
            "mode",
            [rpm for span in ranges for rpm in (span.low, span.high)],
            [int(span.mode) for span in ranges for _ in range(2)],
        ),
        Series("this design", [inputs.speed_rpm], [sizing.stroke.mode], "points"),
    ]
    speeds = np.geomspace(ranges[0].low, ranges[-1].high, _SPEED_POINTS).tolist()
    speeds = sorted([*speeds, *((span.low + span.high) / 2 for span in ranges)])
    flights = {rpm: first_contact(shuttle_at(inputs, carriage, rpm))[1] for rpm in speeds}
    flown = {rpm: flight for rpm, flight in flights.items() if flight}
    events = [
        Series("release", list(flown), [math.degrees(flight.start) for flight in flown.values()]),
        Series("first contact", list(flown), [math.degrees(flight.end) for flight in flown.values()]),
        Series("carriage turns back", [speeds[0], speeds[-1]], [sizing.forward_stroke] * 2, "dashed"),
    ]
    forces = [sizing.striking.force(hardest_impact(inputs, carriage, rpm)) for rpm in speeds]
    blows = [
        Series("hardest impact", speeds, forces),
        Series("this design", [inputs.speed_rpm], [sizing.running.steady_impact_force], "points"),
    ]
    return [
        Plot("Impact force against speed", "Speed, rpm", "Force on the horn, N", blows, avoid, log_x=True),
        Plot("Mode against speed", "Speed, rpm", "Mode", modes, avoid, log_x=True),
        Plot("Release and first contact against speed", "Speed, rpm", SHAFT_ANGLE, events, avoid, log_x=True),
    ]


def tables(inputs: ShuttleDriveInputs, sizing: ShuttleDriveSizing) -> list[Table]:
    running = sizing.running
    rate = angular_speed(inputs.speed_rpm)
    modes = [
        (round(span.low, 2), round(span.high, 2), int(span.mode), MEANINGS[span.mode])
        for span in running.speed_ranges
    ]
    impacts = [
        (
            math.degrees(flight.start) % 360,
            "rebound" if flight.rebound else "release",
            math.degrees(flight.end) % 360,
            _HORNS[flight.strikes],
            flight.impact_speed * rate,
            sizing.striking.relative_energy(flight.impact_speed * rate),
            sizing.striking.force(flight.impact_speed * rate),
        )
        for flight in running.cycle.impacts()
        if flight.impact_speed * rate >= _WORTH_LISTING * running.steady_impact_speed
    ]
    thread = inputs.thread_diameter / sizing.sizes.horn_radii[0]
    windows = [
        (name, start, end % 360, end - start)
        for horn, name in _HORNS.items()
        for start, end in np.degrees(running.cycle.windows(horn, thread)).tolist()
    ]
    return [
        Table("Mode against speed", ("from, rpm", "to, rpm", "mode", "the shuttle"), modes),
        Table(
            f"Impacts in steady running, down to {_WORTH_LISTING:.0%} of the hardest",
            ("leaves, °", "by", "strikes, °", "horn at the", "speed, rad/s", "energy, mJ", "force, N"),
            impacts,
        ),
        Table(
            "Openings for the thread in steady running",
            ("horn at the", "from, °", "to, °", "for, °"),
            windows,
        ),
    ]
