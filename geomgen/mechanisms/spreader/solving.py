"""The search for the stroke, lag and blade that leave the stitch its best least margin.

For a given stroke, each condition that depends on them is solved for its limit at a wanted margin:

- More lag delays the shedding, but leaves the noses less room to draw back before the catch.
- A seat farther back puts the needle nearer the near leg, and one farther forward nearer the far leg.
- The two needles catch and enter at different angles. The difference of the lags lets one seat suit both.

The margin is raised until those limits meet. Some conditions lose more of it to tolerances than others, so
each must keep its own multiple of that margin. The stitch check then judges the design on its own.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from math import acos, ceil, cos, degrees, floor, hypot, radians, tan

from geomgen.mechanisms.spreader import checks
from geomgen.mechanisms.spreader.inputs import SpreaderInputs
from geomgen.mechanisms.spreader.stations import Harmonic, Station
from geomgen.mechanisms.spreader.workings import Blade, Workings
from geomgen.mechanisms.spreader.zeros import zero_of

WIDEST_BLADE = 6.0
STEEPEST_RAMP = 50.0  # degrees; checks.climbing says whether the loop gets up it
GENTLEST_RAMP = 25.0  # degrees: the lower loop is wide by the time that the upper nose meets it
SEAT_LAND = 0.4  # of parallel flank, ahead of the lug
SHORTEST_SEAT = 2.0
PASSING_GAP = 4.5  # from a nose to the other shank, which covers both slots' adjustment
ENOUGH = 0.8  # mm: a little more than a far leg loses as drawn

# What the other conditions need, for each mm at a far leg. They follow the ranges as drawn.
_NEAR_LEG = 0.87
_DRAW_BACK = 0.7
_SHEDDING = {1: 1.1, 2: 1.8}  # by spreader: the needles' height is set from the lower one

_STROKES = (*range(12, 30), *range(30, 50, 2), *range(50, 100, 5))
_LAG = (0.15, 1.0)  # the margins between which a lag is sought
_ENTRY = (-1.0, 2.0)  # the margins between which the seat is sought
_USUAL_WIDTH = 3.0  # places the entry while the lags are sought, before the blade is known
_WORTHWHILE = 0.01  # mm of margin, for which the next longer stroke is taken
_TOLERANCE = 0.002  # mm


def solve(inputs: SpreaderInputs, draft: Workings) -> tuple[float, Workings]:
    """The least margin, and the `draft` with its stroke, lags and blade. Any that are given are kept."""

    @cache
    def margin(stroke: float) -> float:
        return _trial(inputs, draft, stroke, _lags(inputs, draft, stroke))[0]

    stroke = inputs.spreader_stroke or _shortest_stroke(margin)
    first, second = (round(2 * lag) / 2 for lag in _lags(inputs, draft, stroke))
    least, best = _trial(inputs, draft, stroke, [inputs.phase_lag_1 or first, inputs.phase_lag_2 or second])
    return least, replace(best, blade=_blade(inputs, best))


def _shortest_stroke(margin: Callable[[float], float]) -> float:
    """The margin rises with the stroke, levels off and falls. Stop where it is enough, or rises no more."""
    low, high = 0, len(_STROKES) - 1
    while low < high:
        middle = (low + high) // 2
        here = margin(_STROKES[middle])
        if here < ENOUGH and margin(_STROKES[middle + 1]) - here > (_WORTHWHILE if here > 0 else _TOLERANCE):
            low = middle + 1
        else:
            high = middle
    return float(_STROKES[low])


def _trial(
    inputs: SpreaderInputs, draft: Workings, stroke: float, lags: list[float]
) -> tuple[float, Workings]:
    """The least margin, and the workings with their lags and seat."""
    first, second = map(_driven, draft.stations, (stroke, stroke), lags)
    driven = replace(draft, stations=(first, second))
    seat, entry = _seat(inputs, driven)
    width = _width(inputs, driven.blade, seat)
    seated = replace(driven, blade=replace(driven.blade, seat=seat, taper=seat - SEAT_LAND, width=width))
    margins = [entry, checks.letting_go(seated).margin / _DRAW_BACK]
    for station in seated.stations:
        margins += [
            checks.drawing_back(seated, station).margin / _DRAW_BACK,
            checks.climbing(seated, station).margin,
            checks.staying_seated(seated, station).margin,
            checks.eye_through(seated, station).margin / _SHEDDING[station.number],
        ]
    return min(margins), seated


def _driven(station: Station, stroke: float, lag: float) -> Station:
    """The nose is set so that it still crosses its needle at the same catch angle."""
    advance = Harmonic(stroke, lag)
    nose_x = station.needle_x - station.heading * advance.at(station.passing(0))
    return replace(station, nose_x=nose_x, advance=advance)


def _lags(inputs: SpreaderInputs, draft: Workings, stroke: float) -> list[float]:
    """Each has the most that its catch allows, less what it takes to share a seat."""
    given = inputs.phase_lag_1, inputs.phase_lag_2
    ranges = [
        _lag_range(draft, station, stroke) if lag is None else (lag, lag)
        for station, lag in zip(draft.stations, given, strict=True)
    ]
    stitch = abs(draft.feed.length)
    midway = stitch / (stitch + draft.blade.face + (inputs.blade_width or _USUAL_WIDTH) / 2)

    def travel(station: Station) -> Callable[[float], float]:
        """From the catch to an entry midway between the legs, for any lag."""
        catch = station.passing(0)
        entry = _tip_down(draft, station, midway * station.underside_z)
        return lambda lag: stroke * (cos(radians(catch - lag)) - cos(radians(entry - lag))) / 2

    travels = [travel(station) for station in draft.stations]
    shared = min(each(most) for each, (_, most) in zip(travels, ranges, strict=True))

    def sharing(travel: Callable[[float], float], least: float, most: float) -> float:
        return zero_of(lambda lag: travel(lag) - shared, least, most, _TOLERANCE)

    return [sharing(each, *limits) for each, limits in zip(travels, ranges, strict=True)]


def _lag_range(draft: Workings, station: Station, stroke: float) -> tuple[float, float]:
    """The least lag that the shedding allows and the most that the catch does, at one margin for both."""
    catch = station.passing(0)
    needle = draft.other(station)
    # How far the nose must draw back: see checks.drawing_back and checks.letting_go.
    behind = draft.thread / 2 if station.number == 1 else draft.needle_diameter / 2 + draft.thread

    def most(margin: float) -> float:
        """A nose that draws back by r has been moving for acos(1 − 2r/Lx) when it catches."""
        return max(catch - degrees(acos(max(1 - 2 * (behind + _DRAW_BACK * margin) / stroke, -1))), 0.0)

    def shedding(lag: float) -> float:
        advance = Harmonic(stroke, lag)
        angle = advance.returning(advance.at(catch) + draft.pitch)
        return (station.underside_z - draft.thread - draft.eye(needle, angle)) / _SHEDDING[station.number]

    margin = zero_of(lambda margin: margin - shedding(most(margin)), *_LAG, _TOLERANCE)
    latest = most(margin)
    return zero_of(lambda lag: shedding(lag) - margin, 0.0, latest, _TOLERANCE), latest


def _tip_down(workings: Workings, station: Station, level: float) -> float:
    """The shaft angle at which the other needle's tip has come down to a level."""
    return workings.rise.returning(level - workings.other(station).tip_z)


def _seat(inputs: SpreaderInputs, driven: Workings) -> tuple[float, float]:
    """The seat that leaves the needles as far from the near legs as from the far ones.

    A needle that meets a straight leg at the share f of its length finds it at t − f·(t + flank). The loop
    is then z/f from its own needle, and the tip at f times the loop's depth. Also returns the margin.
    """
    stitch = abs(driven.feed.length)
    pitch = driven.pitch
    radius = driven.thread / 2
    least_rise = (inputs.blade_width or inputs.blade_thickness) - driven.blade.bevel - driven.blade.point
    shortest = max(SHORTEST_SEAT, ceil(10 * least_rise / tan(radians(STEEPEST_RAMP))) / 10 + SEAT_LAND)
    rooms = [(station, checks.entry_room(driven, station)) for station in driven.stations]

    def seat_for(station: Station, share: float, beyond: float = 0.0) -> float:
        """The seat at which the tip meets the legs at this share of their length, or is `beyond` them."""
        angle = _tip_down(driven, station, min(share, 1.0) * (station.underside_z - radius) - beyond)
        return station.passed(angle) - pitch / share

    def share(flank: float, offset: float) -> float:
        """The f at which a leg passes `offset` from the needle's axis, on the side that the feed goes to."""
        slant = hypot(1, (stitch - offset) / pitch)  # the leg's length over its run along X, seen from above
        return max((stitch - offset * slant) / (stitch + flank), _TOLERANCE)

    def farthest_back(margin: float) -> float:
        flank = driven.blade.face - radius
        near = (seat_for(station, share(flank, room + _NEAR_LEG * margin)) for station, room in rooms)
        in_time = (seat_for(station, 1.0, margin) for station in driven.stations)
        return min(*near, *in_time)

    def overlap(margin: float) -> float:
        """By how much the seat that the far legs need lies behind the one that the near legs allow."""
        seat = farthest_back(margin)
        flank = driven.blade.face + _width(inputs, driven.blade, seat) + radius
        far = (seat_for(station, share(flank, -room - margin)) for station, room in rooms)
        return max(*far, shortest) - seat

    margin = zero_of(overlap, *_ENTRY, _TOLERANCE)
    shortfall = max(overlap(margin), 0.0) if margin == _ENTRY[0] else 0.0
    return max(farthest_back(margin), shortest), margin - shortfall


def _width(inputs: SpreaderInputs, blade: Blade, seat: float) -> float:
    """A wider blade always opens the loop more, so it is as wide as the ramp ahead of the seat allows."""
    widest = blade.bevel + blade.point + (seat - SEAT_LAND) * tan(radians(STEEPEST_RAMP))
    return inputs.blade_width or max(min(widest, WIDEST_BLADE), inputs.blade_thickness)


def _blade(inputs: SpreaderInputs, driven: Workings) -> Blade:
    """With its sizes to a tenth of a millimetre."""
    blade = driven.blade
    seat = round(driven.blade.seat, 1)
    width = inputs.blade_width or max(floor(10 * _width(inputs, blade, seat)) / 10, inputs.blade_thickness)
    taper = min(seat - SEAT_LAND, (width - blade.bevel - blade.point) / tan(radians(GENTLEST_RAMP)))
    reaches = [station.passed(station.far_end) for station in driven.stations]
    straight = ceil(max(sum(reaches) - driven.pitch, *reaches, seat) + PASSING_GAP)
    return replace(blade, width=width, seat=seat, taper=round(taper, 1), straight=float(straight))
