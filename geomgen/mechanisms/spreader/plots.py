"""Charts and tables of the cycle."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from geomgen.design.inputs import Value
from geomgen.mechanisms.charts import SHAFT_ANGLE, SHAFT_ANGLES, over_cycle
from geomgen.mechanisms.spreader import checks, loops
from geomgen.mechanisms.spreader.inputs import SpreaderInputs
from geomgen.mechanisms.spreader.mounting import CLAMP_SCREW, HOLDER_SCREW
from geomgen.mechanisms.spreader.sizing import SpreaderSizing
from geomgen.mechanisms.spreader.skeleton import clamp
from geomgen.mechanisms.spreader.stations import Station
from geomgen.mechanisms.spreader.workings import Workings
from geomgen.ratings import screws
from geomgen.results import Band, Event, Plot, Series, Table


def plots(inputs: SpreaderInputs, sizing: SpreaderSizing) -> list[Plot]:
    upper_first = list(reversed(sizing.workings.stations))
    if inputs.method == "solved":
        return [_timing(sizing), *(_loop_at_entry(sizing.workings, station) for station in upper_first)]
    return [_timing(sizing), *(_tip_paths(sizing, station) for station in upper_first)]


def tables(inputs: SpreaderInputs, sizing: SpreaderSizing) -> list[Table]:
    return [_timing_table(inputs, sizing), _torques(sizing)]


def _torques(sizing: SpreaderSizing) -> Table:
    set_screws = {"Holders": HOLDER_SCREW, "Needle clamp": CLAMP_SCREW, "Needles": clamp(sizing).needle_screw}
    rows = [
        (part, f"{screw.name} set screw", screws.seating_torque(screw.name))
        for part, screw in set_screws.items()
    ]
    shank = sizing.shank.screw.name
    rows.append(("Spreaders", f"{shank} cap screw", round(screws.tightening_torque(shank), 1)))
    return Table("Screws", ["Holding", "Screw", "Torque, N·m"], rows)


def _timing_table(inputs: SpreaderInputs, sizing: SpreaderSizing) -> Table:
    workings = sizing.workings
    events = {
        "Needles at the bottom": 0.0,
        **{
            f"Spreader {each.number} drawn back": each.rear_end for each in workings.stations if each.rear_end
        },
        **{name: angle for name, _, angle in _loop_events(sizing)},
        "Both needles out of the fabric": 180 - inputs.feed_phase / 2,
        "Feed starts": workings.feed.start,
        "Needles at the top": 180.0,
        "Feed ends": workings.feed.end,
        "First needle meets the fabric": 180 + inputs.feed_phase / 2,
    }
    rows: list[tuple[Value, ...]] = [
        (name, angle, workings.rise.at(angle), *(_advance(each, angle) for each in workings.stations))
        for name, angle in sorted(events.items(), key=lambda event: event[1])
    ]
    columns = ["Event", SHAFT_ANGLE, "Needle rise, mm", "Spreader advance, mm", "Spreader 2 advance, mm"]
    if inputs.method != "solved":  # both spreaders move alike
        return Table("Timing", columns[:-1], [row[:-1] for row in rows])
    columns[3] = "Spreader 1 advance, mm"
    return Table("Timing", columns, rows)


def _advance(station: Station, angle: float) -> float:
    """From the rear end of the stroke."""
    return station.advance.at(angle) - station.advance.at(station.rear_end)


def _loop_events(sizing: SpreaderSizing) -> list[tuple[str, str, float]]:
    """Each with its name in the table, its label in the diagram, and its shaft angle."""
    entries = sizing.needles.entry_angle_1, sizing.needles.entry_angle_2
    events = []
    for station, entry in zip(sizing.workings.stations, entries, strict=True):
        number = station.number
        shedding = station.leaving(sizing.workings.pitch) % 360
        events += [
            (f"Spreader {number} catches", f"Catch {number}", station.passing(0)),
            (f"Needle {number} enters", f"Entry {number}", entry),
            (f"Spreader {number} sheds", f"Shed {number}", shedding),
        ]
    return events


def _timing(sizing: SpreaderSizing) -> Plot:
    workings = sizing.workings
    curves: dict[str, ArrayLike] = {
        "Needle rise": workings.rise(SHAFT_ANGLES),
        **{
            f"Spreader {each.number} advance": [_advance(each, angle) for angle in SHAFT_ANGLES]
            for each in workings.stations
        },
        "Fabric": [workings.feed.at(angle) for angle in SHAFT_ANGLES],
    }
    feed = Band("Feed", workings.feed.start, workings.feed.end)
    plot = over_cycle("Timing of needles, spreaders and feed", "Displacement, mm", curves, [feed])
    return replace(plot, events=[Event(label, angle) for _, label, angle in _loop_events(sizing)])


def _loop_at_entry(workings: Workings, station: Station) -> Plot:
    """From above, as the other needle's tip reaches the loop."""
    needle = workings.other(station)
    angle = checks.entry_angle(workings, station)
    reach = loops.carried(workings, station, angle)
    turn = np.radians(np.arange(0, 361, 15))
    radius = workings.needle_diameter / 2
    blade = workings.blade
    behind = np.array([reach + blade.seat, blade.taper, 0, 0, reach + blade.seat])
    flanks = [*(blade.far_flank(each) for each in behind[:3]), blade.face, blade.face]
    nose = station.nose_x + station.heading * station.advance.at(angle)
    series = [
        Series(f"Spreader {station.number}", nose - station.heading * behind, blade.side * np.array(flanks)),
        Series(f"Needle {needle.number}", needle.needle_x + radius * np.cos(turn), radius * np.sin(turn)),
    ]
    for label, legs in (("Loop", loops.draped_legs), ("Loop with straight legs", loops.straight_legs)):
        near, far = legs(workings, station, angle, reach)
        x, y, _ = np.array([*reversed(near), *far]).T
        series.append(Series(label, x, y, "line" if legs is loops.draped_legs else "dashed"))
    title = f"Needle {needle.number} entering loop {station.number}, from above, at {angle:.0f}°"
    return Plot(title, "X, mm", "Y, mm", series, equal=True)


def _tip_paths(sizing: SpreaderSizing, spreader: Station) -> Plot:
    """Seen from one of the paper's spreaders, each tip runs on a straight line, ahead of the ramp."""
    shape = sizing.shape
    flat, length, height = shape.nose_flat, shape.nose_length, shape.height
    end = length + flat / 2
    series = [
        Series("Blade", [end, 0, flat, end], [0, 0, height, height]),
        Series("Ramp", [flat, length], [0, height]),
    ]
    levels = np.array([-height, 2 * height])
    for needle in sizing.workings.stations:
        rise = spreader.underside_z + levels - needle.tip_z
        rise = np.clip(rise, 0, sizing.needles.needle_stroke)
        behind_nose = spreader.behind_nose(needle.needle_x) + sizing.spreaders.stroke_ratio * rise
        above = needle.tip_z + rise - spreader.underside_z
        series.append(Series(f"Tip of needle {needle.number}", behind_nose, above, "dashed"))
    title = f"Needle tips seen from spreader {spreader.number}"
    return Plot(title, "Behind the nose, mm", "Above the underside, mm", series, equal=True)
