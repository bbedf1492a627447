"""The loops of taut thread that the spreaders carry.

A loop runs from its needle's last puncture, under the blade, and back. Until the eye has left the plate the
near leg ends there, not at the puncture. Every edge that a leg can bend over runs along X, so a taut leg
is a taut string when seen along X, and gains X evenly along that string.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import hypot

import numpy as np

from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.spreader.stations import Station
from geomgen.mechanisms.spreader.workings import Workings
from geomgen.results import MovingLine

Leg = Sequence[Vector]
"""The corners of the thread's centre line, from the blade's underside upward."""

NEAR, FAR = 0, 1  # the legs, by the flank that they leave from

_COLOURS = {1: (0.76, 0.09, 0.36), 2: (0.0, 0.45, 0.25)}


def carried(workings: Workings, station: Station, angle: float) -> float:
    """How far the loop has been carried from its needle. It is slack, and waits there for the lug."""
    return max(station.passed(angle) - workings.blade.seat, 0.0)


def straight_legs(workings: Workings, station: Station, angle: float, reach: float) -> tuple[Leg, Leg]:
    """The near and the far leg of a loop that is `reach` from its needle, as if nothing bent them."""
    blade = workings.blade
    radius = workings.thread / 2
    x, z = station.needle_x + station.heading * reach, station.underside_z - radius
    far_flank = blade.far_flank(station.passed(angle) - reach)
    puncture = (station.needle_x, station.needle_y + workings.feed.at(angle), 0.0)
    near_end = puncture
    eye = workings.eye(station, angle)
    if eye < 0 and angle < 180:
        beside = blade.side * min(workings.needle_diameter / 2, -eye)
        near_end = (station.needle_x, station.needle_y + beside, eye)
    near = (x, station.spreader_y + blade.side * (blade.face - radius), z), near_end
    far = (x, station.spreader_y + blade.side * (far_flank + radius), z), puncture
    return near, far


def draped_legs(workings: Workings, station: Station, angle: float, reach: float) -> tuple[Leg, Leg]:
    """The same, bent over the top edges of its own blade and of the upper one, which passes through it."""
    near, far = straight_legs(workings, station, angle, reach)
    blade = workings.blade
    upper = workings.stations[1]
    radius = workings.thread / 2
    own_top = station.underside_z + blade.height + radius
    upper_top = upper.underside_z + blade.height + radius

    def draped(leg: Leg, outward: int, upper_flank: float | None) -> Leg:
        foot, head = leg
        first = _over_edge(foot[1:], head[1:], (foot[1], own_top), outward)
        second = (
            first if upper_flank is None else _over_edge(first, head[1:], (upper_flank, upper_top), outward)
        )
        return _along_x([foot[1:], first, second, head[1:]], foot[0], head[0])

    through = upper.behind_nose(at_level(far, upper_top)[0], angle)
    if station is upper or through < 0:
        return draped(near, -blade.side, None), draped(far, blade.side, None)
    near_flank = upper.spreader_y + blade.side * (blade.face - radius)
    far_flank = upper.spreader_y + blade.side * (blade.far_flank(through) + radius)
    return draped(near, -blade.side, near_flank), draped(far, blade.side, far_flank)


def _over_edge(
    foot: tuple[float, float], head: tuple[float, float], edge: tuple[float, float], outward: int
) -> tuple[float, float]:
    """The (Y, Z) of a string at an edge's level: on the edge if that pushes it `outward`, else straight."""
    if not foot[1] < edge[1] < head[1]:
        return foot
    y = foot[0] + (head[0] - foot[0]) * (edge[1] - foot[1]) / (head[1] - foot[1])
    return edge if outward * (edge[0] - y) > 0 else (y, edge[1])


def _along_x(string: Sequence[tuple[float, float]], first: float, last: float) -> Leg:
    runs = [0.0]
    for start, end in pairwise(string):
        runs.append(runs[-1] + hypot(end[0] - start[0], end[1] - start[1]))
    slope = (last - first) / runs[-1] if runs[-1] else 0.0
    return [(first + slope * run, y, z) for run, (y, z) in zip(runs, string, strict=True)]


def _crossing(leg: Leg, axis: int, value: float) -> tuple[Vector, Vector]:
    """Where a coordinate has a value on a leg, or the end nearest to it, and the leg's direction there."""
    onward = leg[-1][axis] - leg[0][axis]
    start, end = next((pair for pair in pairwise(leg) if (pair[1][axis] - value) * onward > 0), leg[-2:])
    run = end[0] - start[0], end[1] - start[1], end[2] - start[2]
    share = min(max((value - start[axis]) / run[axis], 0.0), 1.0) if run[axis] else 0.0
    return (start[0] + share * run[0], start[1] + share * run[1], start[2] + share * run[2]), run


def at_level(leg: Leg, z: float) -> Vector:
    return _crossing(leg, 2, z)[0]


def at_needle(leg: Leg, needle: Station) -> Vector:
    return _crossing(leg, 0, needle.needle_x)[0]


def beside_needle(leg: Leg, needle: Station) -> float:
    """The distance from a needle's axis to a leg, seen from above; positive if the leg passes at +Y."""
    (_, y, _), (run_x, run_y, _) = _crossing(leg, 0, needle.needle_x)
    return (y - needle.needle_y) * (abs(run_x) / hypot(run_x, run_y) if run_x else 1.0)


def moving_lines(workings: Workings, entered: Sequence[bool]) -> list[MovingLine]:
    """Both loops for the 3-D view. `entered` says of each whether the other needle takes it."""
    angles = np.arange(361.0)
    return [
        MovingLine(
            f"loop_{station.number}",
            angles,
            np.array([_outline(workings, station, angle, taken) for angle in angles.tolist()]),
            _COLOURS[station.number],
        )
        for station, taken in zip(workings.stations, entered, strict=True)
    ]


def _outline(workings: Workings, station: Station, angle: float, taken: bool) -> list[Vector]:
    """Nine corners, down the near leg and up the far one. They are NaN while there is no loop."""
    needle = workings.other(station)
    clear = (workings.needle_diameter + workings.thread) / 2
    if angle < station.passing(0) or (not taken and angle > station.leaving(0)):
        return [(np.nan, np.nan, np.nan)] * 9
    on_needle = taken and angle > station.far_end
    if on_needle and angle > station.leaving(workings.pitch):
        return _on_needle(workings, station, angle)

    reach = max(carried(workings, station, angle), workings.pitch + clear if on_needle else 0.0)
    near, far = draped_legs(workings, station, angle, reach)
    turn = at_needle(near, needle)
    free_side = -workings.blade.side
    if on_needle and workings.tip(needle, angle) < turn[2] and free_side * turn[1] < clear:
        turn = (needle.needle_x + station.heading * clear / 2, free_side * clear, turn[2])
        return [near[-1], turn, turn, turn, near[0], *far]
    return [*reversed(near), near[0], *far]


def _on_needle(workings: Workings, station: Station, angle: float) -> list[Vector]:
    """A loop that has been shed, as the take-up draws it up the needle to the plate."""
    needle = workings.other(station)
    upper = workings.stations[1]
    shed = station.leaving(workings.pitch)
    free = max(shed, upper.leaving(0)) if station is not upper else shed
    held = upper.underside_z - workings.blade.lug_height - workings.thread / 2
    levels = [station.underside_z, min(held, upper.underside_z), -workings.thread]
    z = float(np.interp(angle, [shed, free, max(free, 360)], levels))

    clear = (workings.needle_diameter + workings.thread) / 2
    blade = workings.blade
    on_upper = angle < free  # the upper nose is still in the lower loop
    far_flank = blade.far_flank(upper.passed(angle)) + workings.thread / 2 if on_upper else clear
    x = needle.needle_x
    beyond = needle.needle_x + station.heading * clear
    puncture = (station.needle_x, workings.feed.length, 0.0)
    near, far = -blade.side * clear, blade.side * far_flank
    half = station.heading * clear / 2
    round_needle = [(x, near, z), (x + half, near, z), (beyond, near / 2, z), (beyond, -near / 2, z)]
    top = (x - half, far, z + blade.height + blade.lug_height if on_upper else z)
    return [puncture, *round_needle, (x + half, far, z), (x, far, z), top, puncture]
