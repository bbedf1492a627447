"""The solved method: the paper's two spreaders, with a blade and a timing that form the stitch.

The blades have no lip. They run on the side that the fabric comes from, so that the feed slants each loop
across the needles' plane, and the other needle comes down between its legs.
"""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import atan, atan2, ceil, copysign, degrees, dist

from geomgen.mechanisms.spreader import checks, limits, loops, needle
from geomgen.mechanisms.spreader.catching import Catch, solve_catch
from geomgen.mechanisms.spreader.inputs import GAP_ALLOWANCE, SpreaderInputs
from geomgen.mechanisms.spreader.mounting import SHANK_HEIGHT, SHANK_SCREWS, Shank
from geomgen.mechanisms.spreader.notes import solved_notes
from geomgen.mechanisms.spreader.results import (
    Sizes,
    SolvedNeedleMotion,
    SolvedShape,
    SolvedSpreaderMotion,
    SolvedThread,
    thread_used,
)
from geomgen.mechanisms.spreader.stations import Harmonic, Station, needle_stroke
from geomgen.mechanisms.spreader.workings import BLUNT_END, Blade, Feed, Opening, Workings

BLADE_HEIGHT = 1.2
BLADE_SPACING = 1.0  # from the upper lug down to the lower blade
NOSE_BEVEL = 0.25  # turns a bent needle aside, and keeps the point off the other loop's near leg

_WIDEST_ON_SMALL_SCREW = 5.0
_OPENING_ROOM = 0.5  # from the plate's opening to a needle or a thread
_NEEDLE_WANDER = 0.5  # more for a needle, whose tilt adds to the errors of the plate's place
_LEG_WANDER = 0.5  # more along X, where a leg lies so flat that a small error moves it far
_OPENING_RADIUS = 0.5
_OPENING_STEP = 0.25
_LONGEST_OPENING = 8.0  # beyond each needle; the fabric would sink into a longer one


def size(inputs: SpreaderInputs) -> Sizes:
    depth = inputs.travel_depth or inputs.spreader_depth
    limits.check_needles(inputs, "point_length_1")
    limits.check_depth(inputs, depth)

    catch, workings = solve_catch(inputs, partial(_draft, inputs, depth))
    opening = _opening(workings)
    workings = replace(workings, openings=(opening, opening))
    lowest_eye = min(workings.eye(station, 0) for station in workings.stations)
    reach = inputs.fabric_thickness + needle.FABRIC_ROOM - lowest_eye
    small, large = SHANK_SCREWS
    screw = large if workings.blade.width > _WIDEST_ON_SMALL_SCREW else small
    stock = needle.choose(inputs.needle_diameter, inputs.shank_diameter, reach)

    first, second = (_entry_angle(workings, station) for station in reversed(workings.stations))
    shape = _shape(workings)
    needles = _needle_motion(workings, catch, depth, (first, second), stock)
    return Sizes(
        shape=shape,
        needles=needles,
        spreaders=_spreader_motion(workings, needles),
        printed=None,
        thread=_thread(inputs, workings, needles),
        workings=workings,
        shank=Shank(workings.blade.straight, 0.0, workings.blade.width, SHANK_HEIGHT, screw),
        needle_sizes=(stock, stock),
        notes=solved_notes(inputs, shape, needles, stock, reach),
    )


def _draft(inputs: SpreaderInputs, depth: float, catch: Catch) -> Workings:
    """All that the catch settles. The spreaders move with the needles, and the blade awaits its lengths."""
    upper = -depth - BLADE_HEIGHT
    lower = upper - inputs.lug_height - BLADE_SPACING - BLADE_HEIGHT

    point = inputs.point_length_1
    tip_1 = lower - catch.heights[0] - catch.rises[0] - point
    tip_2 = upper - catch.heights[1] - catch.rises[1] - point
    rise = Harmonic(needle_stroke(inputs.fabric_thickness - min(tip_1, tip_2), inputs.feed_phase))
    half = inputs.stitch_width / 2
    both = (
        Station(1, +1, point, -half, tip_1, -half - catch.rises[0], lower, rise),
        Station(2, -1, point, +half, tip_2, +half + catch.rises[1], upper, rise),
    )
    feed = Feed.within(inputs.feed_phase, inputs.stitch_length)
    blade = Blade(
        side=-int(copysign(1, feed.length)),  # on the other side, no loop would cross the needles' plane
        face=inputs.needle_diameter / 2 + inputs.needle_gap + GAP_ALLOWANCE,
        width=inputs.blade_thickness,
        height=BLADE_HEIGHT,
        point=BLUNT_END * inputs.edge_radius,
        bevel=NOSE_BEVEL,
        taper=1.0,
        seat=1.0,
        lug_height=inputs.lug_height,
        lug_angle=inputs.lug_angle,
        lug_has_back=False,
        straight=1.0,
    )
    uncut = Opening((0, 0), (0, 0), 0)
    return Workings(
        stations=both,
        rise=rise,
        blade=blade,
        feed=feed,
        openings=(uncut, uncut),
        plate_thickness=inputs.plate_thickness,
        fabric_thickness=inputs.fabric_thickness,
        needle_diameter=inputs.needle_diameter,
        scarf=needle.scarf(inputs.needle_diameter),
        thread=inputs.thread,
    )


def _opening(workings: Workings) -> Opening:
    """One opening round both needles and all that the legs sweep within the plate."""
    points = [point for each in workings.stations for _, point in checks.legs_in_plate(workings, each)]

    def edge(*reaches: float) -> float:
        return _OPENING_STEP * ceil((max(reaches) + _OPENING_ROOM) / _OPENING_STEP)

    thread = workings.thread
    half = workings.pitch / 2
    radius = workings.needle_diameter / 2 + _NEEDLE_WANDER
    beside = min(
        edge(radius, *(abs(x) - half + thread + _LEG_WANDER for x, _, _ in points)), _LONGEST_OPENING
    )
    front = edge(radius, *(thread - y for _, y, _ in points))
    back = edge(radius, *(thread + y for _, y, _ in points))
    return Opening((-half - beside, half + beside), (-front, back), _OPENING_RADIUS)


def _entry_angle(workings: Workings, station: Station) -> float:
    """Into this station's loop. For a tip that misses it, when that tip reaches the top of the spreaders."""
    other = workings.other(station)
    angle = checks.entry_angle(workings, station)
    if angle < min(station.leaving(workings.blade.seat + workings.pitch), 360):
        return angle
    return workings.rise.returning(workings.stations[1].underside_z + BLADE_HEIGHT - other.tip_z)


def _ramp_ratio(blade: Blade) -> float:
    return blade.taper / (blade.width - blade.bevel - blade.point)


def _shape(workings: Workings) -> SolvedShape:
    blade = workings.blade
    return SolvedShape(
        height=blade.height,
        overall_height=blade.height + blade.lug_height,
        nose_flat=0.0,
        ramp_length=blade.taper,
        nose_length=blade.taper,
        ramp_angle=degrees(atan(1 / _ramp_ratio(blade))),
        ramp_taper=0.0,
        lug_position=blade.seat,
        lip_width=0.0,
        blade_width=blade.width,
        blade_gap=blade.face - workings.needle_diameter / 2,
        blade_length=blade.straight,
        lug_angle=blade.lug_angle,
    )


def _needle_motion(
    workings: Workings, catch: Catch, depth: float, entries: tuple[float, float], stock: needle.Needle
) -> SolvedNeedleMotion:
    first, second = workings.stations
    return SolvedNeedleMotion(
        assembly_depth=depth,
        needle_travel_1=workings.fabric_thickness - first.tip_z,
        needle_travel_2=workings.fabric_thickness - second.tip_z,
        needle_stroke=workings.rise.stroke,
        catch_angle_1=first.passing(0),
        catch_angle_2=second.passing(0),
        entry_rise_1=workings.rise.at(entries[0]),
        entry_rise_2=workings.rise.at(entries[1]),
        entry_angle_1=entries[0],
        entry_angle_2=entries[1],
        butt_to_eye=stock.butt_to_eye,
        catch_height_1=catch.heights[0],
        catch_height_2=catch.heights[1],
        loop_rise_1=catch.rises[0],
        loop_rise_2=catch.rises[1],
    )


def _spreader_motion(workings: Workings, needles: SolvedNeedleMotion) -> SolvedSpreaderMotion:
    first, second = workings.stations
    advance = first.advance
    ratio = advance.stroke / workings.rise.stroke
    asked = workings.blade.seat + workings.pitch
    return SolvedSpreaderMotion(
        spreader_stroke=advance.stroke,
        speed_ratio=ratio,
        stroke_ratio=ratio,
        ramp_ratio=_ramp_ratio(workings.blade),
        entry_lag=abs(needles.entry_rise_1 - needles.entry_rise_2),
        spreader_lag=abs(advance.at(needles.entry_angle_1) - advance.at(needles.entry_angle_2)),
        travel_asked_1=asked,
        travel_asked_2=asked,
        travel_available_1=first.passed(needles.entry_angle_2),
        travel_available_2=second.passed(needles.entry_angle_1),
        phase_lag_1=first.advance.lag,
        phase_lag_2=second.advance.lag,
        shedding_angle_1=first.leaving(workings.pitch) % 360,
        shedding_angle_2=second.leaving(workings.pitch) % 360,
    )


def _thread(inputs: SpreaderInputs, workings: Workings, needles: SolvedNeedleMotion) -> SolvedThread:
    def lean(station: Station, angle: float) -> float:
        return degrees(atan2(loops.carried(workings, station, angle), -station.underside_z))

    def length(station: Station) -> float:
        reach = loops.carried(workings, station, station.far_end)
        near, far = loops.draped_legs(workings, station, station.far_end, reach)
        return sum(dist(start, end) for start, end in pairwise([*reversed(near), *far]))

    first, second = workings.stations
    leans = lean(second, needles.entry_angle_1), lean(first, needles.entry_angle_2)
    return SolvedThread(*leans, *thread_used(inputs), longest_loop=max(length(first), length(second)))
