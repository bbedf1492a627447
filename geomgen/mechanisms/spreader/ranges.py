"""How the stitch's margins move when parts are out of place.

Each needle, each spreader and the plate is moved a little along each axis, and the stitch is checked again.
The change of a margin is the weight of that movement, which is read at the feature that the thread meets.
"""

from collections.abc import Iterator
from dataclasses import replace

from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.spreader import checks
from geomgen.mechanisms.spreader.checks import Condition
from geomgen.mechanisms.spreader.needle import SCARF_DEPTH
from geomgen.mechanisms.spreader.stations import Station
from geomgen.mechanisms.spreader.workings import Workings
from geomgen.solids.settings import Range, Reading

_X, _Y, _Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_NUDGE = 0.05  # mm
_NO_WEIGHT = 0.02  # the noise of the root searches
_ANGLE_STEP = 5  # degrees. Readings at the same angle share their work.
_PLACES = {
    "needle": {"needle_x": _X, "needle_y": _Y, "tip_z": _Z},
    "spreader": {"nose_x": _X, "spreader_y": _Y, "underside_z": _Z},
}
_AT_THE_TIP = ("near_leg", "far_leg", "depth", "needle")  # conditions on the tip of the other needle


def ranges(workings: Workings) -> list[Range]:
    """One for each named condition of the stitch check. Each must stay above zero."""
    nudged = [(part, axis, checks.conditions(moved)) for part, axis, moved in _nudged(workings)]
    found = []
    for check, conditions in checks.conditions(workings).items():
        for name in dict.fromkeys(each.name for each in conditions if each.name):
            least = min(each for each in conditions if each.name == name)
            index = conditions.index(least)
            readings = []
            for part, axis, after in nudged:
                # An entry that is moved until its tip misses the loop has no legs left to measure.
                moved = after[check][index] if index < len(after[check]) else least
                weight = (moved.margin - least.margin) / _NUDGE
                if abs(weight) > _NO_WEIGHT:
                    point, angle = _feature(workings, part, check, least)
                    readings.append(
                        Reading(part, point, axis, _ANGLE_STEP * round(angle / _ANGLE_STEP) % 360, weight)
                    )
            found.append(Range(f"{check}_{name}", least.margin, "mm", readings, least=0.0))
    return found


def _nudged(workings: Workings) -> Iterator[tuple[str, Vector, Workings]]:
    """An instance, a direction, and the workings with that instance moved that way."""
    for station in workings.stations:
        for part, places in _PLACES.items():
            for field, axis in places.items():
                moved = replace(station, **{field: getattr(station, field) + _NUDGE})
                first, second = (moved if each is station else each for each in workings.stations)
                yield f"{part}_{station.number}", axis, replace(workings, stations=(first, second))
    opening = workings.openings[0]
    along_x = replace(opening, x=(opening.x[0] + _NUDGE, opening.x[1] + _NUDGE))
    along_y = replace(opening, y=(opening.y[0] + _NUDGE, opening.y[1] + _NUDGE))
    for axis, shifted in ((_X, along_x), (_Y, along_y)):
        yield "needle_plate", axis, replace(workings, openings=(shifted, shifted))


def _feature(workings: Workings, part: str, check: str, condition: Condition) -> tuple[Vector, float]:
    """The point of an instance that a condition depends on, and the shaft angle at which it does."""
    if part == "needle_plate":
        return (*condition.on_plate, -workings.plate_thickness / 2), 0.0
    station = workings.stations[int(part[-1]) - 1]
    # A check has the number of the station with the loop, but an entry that of the other needle.
    numbered = workings.other(station) if check.startswith("entry") else station
    has_loop = check == "chain_off" or check.endswith(str(numbered.number))
    if part.startswith("spreader"):
        at_seat = has_loop and check.startswith(("carry", "entry"))
        return _on_spreader(workings, station, at_seat, condition.name), condition.angle
    if has_loop and not check.startswith("catch"):
        return (station.needle_x, 0.0, 0.0), 0.0  # where it left its puncture
    return _on_needle(workings, station, condition.name), condition.angle


def _on_spreader(workings: Workings, station: Station, at_seat: bool, condition: str) -> Vector:
    blade = workings.blade
    if not at_seat:
        return station.nose_x, blade.side * blade.point_offset, station.underside_z
    flank = blade.face + (blade.width if condition in ("far_leg", "plate_front") else 0.0)
    return station.nose_x - station.heading * blade.seat, blade.side * flank, station.underside_z


def _on_needle(workings: Workings, station: Station, condition: str) -> Vector:
    eye = workings.eye(station, 0)
    if workings.scarf and condition.startswith("scarf"):
        floor = workings.blade.side * (0.5 - SCARF_DEPTH) * workings.needle_diameter
        foot, top = workings.scarf
        return station.needle_x, floor, eye + (top if condition == "scarf_top" else foot)
    return station.needle_x, 0.0, station.tip_z if condition in _AT_THE_TIP else eye
