"""The six checks of a stitch: catch, carry, feed timing, entry, shedding and chain-off.

Each has several conditions, and reports the one with the least margin. They are the geometry of taut
thread: tension, twist and the fabric's stretch are not modelled.
"""

from collections.abc import Callable, Iterator
from math import cos, hypot, pi, radians, sin, sqrt
from typing import NamedTuple

from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.spreader import loops
from geomgen.mechanisms.spreader.loops import FAR, NEAR, Leg
from geomgen.mechanisms.spreader.needle import TIP_RADIUS
from geomgen.mechanisms.spreader.stations import Station
from geomgen.mechanisms.spreader.workings import Workings
from geomgen.mechanisms.spreader.zeros import zero_of
from geomgen.stitch import StitchCheck

Legs = Callable[[Workings, Station, float, float], tuple[Leg, Leg]]

_TOLERANCE = 5e-4  # mm, in finding where two things meet
_PLATE_STEPS = 12
_FRICTION = 0.2  # assumed, of thread on polished steel


class Condition(NamedTuple):
    margin: float
    angle: float
    description: str
    name: str = ""  # of its range as drawn, after the check's
    on_plate: tuple[float, float] = (0.0, 0.0)  # the place on the opening's edge that it is measured to


def stitch_checks(workings: Workings) -> list[StitchCheck]:
    checks = []
    for name, each in conditions(workings).items():
        least = min(each)
        unit = "°" if name == "feed_timing" else "mm"
        checks.append(StitchCheck(name, least.margin, unit, least.angle % 360, least.description))
    return checks


def conditions(workings: Workings) -> dict[str, list[Condition]]:
    """By their check. Entries are numbered by the needle that enters, and the others by the spreader."""
    both = workings.stations
    entries = {f"entry_{needle.number}": list(_entry(workings, workings.other(needle))) for needle in both}
    entered = [entry for entry in entries.values() if min(entry).margin >= 0]
    first_entry = min((condition.angle for entry in entered for condition in entry), default=None)
    return {
        **{f"catch_{station.number}": list(_catch(workings, station)) for station in both},
        **{f"carry_{station.number}": list(_carry(workings, station)) for station in both},
        "feed_timing": list(_feed_timing(workings, first_entry)),
        **entries,
        **{f"shedding_{station.number}": list(_shedding(workings, station)) for station in both},
        "chain_off": list(_chain_off(workings)),
    }


def _catch(workings: Workings, station: Station) -> Iterator[Condition]:
    blade = workings.blade
    angle = station.passing(0)
    yield drawing_back(workings, station)

    above_eye = station.underside_z - workings.eye(station, angle)
    yield Condition(above_eye - workings.thread, angle, "the nose passes above the eye and its thread", "eye")
    if workings.scarf:
        start, end = workings.scarf
        within = "the nose passes within the scarf"
        yield Condition(above_eye - start, angle, within, "scarf_foot")
        yield Condition(end - above_eye - blade.point, angle, within, "scarf_top")
    yield throwing(workings, station)

    other = workings.other(station)
    arrival = other.passing(workings.pitch)
    out_of_reach = workings.eye(station, arrival) - other.underside_z - blade.height
    yield Condition(
        max(station.passed(arrival), out_of_reach),
        arrival,
        "the other spreader does not take this loop first",
        "first",
    )


def throwing(workings: Workings, station: Station) -> Condition:
    blade = workings.blade
    angle = station.passing(0)
    eye = workings.eye(station, angle)
    bow = _bow(-eye, workings.rise.at(angle), station.underside_z - eye)
    out_of_place = blade.side * (station.spreader_y - station.needle_y)
    standoff = blade.point_offset + out_of_place - workings.needle_diameter / 2
    return Condition(
        bow - standoff, angle, "the needle has risen enough to throw its thread beyond the nose", "bow"
    )


def _bow(span: float, slack: float, height: float) -> float:
    """How far slack thread stands off the needle, at a height above the eye.

    Between the eye and the fabric it buckles into half a sine wave, which is longer than its `span` by
    (π·amplitude)²/(4·span). The fabric holds its upper end, so the slack is the needle's rise.

    >>> round(_bow(span=pi**2, slack=1, height=pi**2 / 2), 6)
    2.0
    """
    if not 0 < height < span:
        return 0.0
    return 2 / pi * sqrt(span * max(slack, 0.0)) * sin(pi * height / span)


def drawing_back(workings: Workings, station: Station) -> Condition:
    rearmost = station.rear_end
    behind = -station.passed(rearmost) - workings.thread / 2
    return Condition(behind, rearmost, "the nose draws back behind the thread before it catches", "draw_back")


def _carry(workings: Workings, station: Station) -> Iterator[Condition]:
    blade = workings.blade
    far_end = station.far_end
    other = workings.other(station)
    yield Condition(blade.lug_height - workings.thread, far_end, "the lug is higher than the thread")
    yield climbing(workings, station)
    yield staying_seated(workings, station)
    yield _passing_needle(workings, station)
    yield from _through_plate(workings, station)

    if station.number == 1:
        yield from passing_through(workings)
        reach = loops.carried(workings, station, far_end)
        leg = loops.straight_legs(workings, station, far_end, reach)[NEAR]
        behind = other.behind_nose(loops.at_level(leg, other.underside_z)[0], far_end)
        spare = blade.straight - behind - workings.thread
        yield Condition(spare, far_end, "the upper spreader's shank stops short of the lower loop", "shank")
    else:
        room = station.underside_z - workings.thread - other.underside_z - blade.height
        yield Condition(room, far_end, "the lower spreader passes under the upper loop", "under")


def climbing(workings: Workings, station: Station) -> Condition:
    """Both legs pull the loop up the ramp with the sine of their lean. Its slope and friction resist."""
    blade = workings.blade
    reach = loops.carried(workings, station, station.far_end)
    pull = 2 * reach / hypot(reach, station.underside_z) - _FRICTION
    rise = blade.width - blade.bevel - blade.point
    return Condition(
        pull * blade.taper - rise, station.far_end, "the loop is drawn up the ramp to its seat", "ramp"
    )


def staying_seated(workings: Workings, station: Station) -> Condition:
    """With no friction, the loop stays while the puncture lies above the normal to the lug's face."""
    face = radians(workings.blade.lug_angle)
    reach = loops.carried(workings, station, station.far_end)
    above = -station.underside_z * sin(face) - reach * cos(face)
    return Condition(
        above, station.far_end, "the loop does not slide off the lug at the end of the stroke", "lug"
    )


def _passing_needle(workings: Workings, station: Station) -> Condition:
    """The near leg lies on the flank, so it must fit in the gap if the other needle is still down."""
    blade = workings.blade
    other = workings.other(station)
    angle = station.passing(blade.seat + workings.pitch)
    tip_above = workings.tip(other, angle) - station.underside_z - blade.height
    out_of_place = blade.side * (station.spreader_y - other.needle_y)
    gap = blade.face + out_of_place - workings.needle_diameter / 2 - workings.thread
    return Condition(
        max(tip_above, gap), angle, "the loop gets past the other needle as that rises", "needle"
    )


def _through_plate(workings: Workings, station: Station) -> Iterator[Condition]:
    """The room in the opening, and then to each of its straight edges. The fabric comes from the front."""
    opening = workings.openings[station.number - 1]
    radius = workings.thread / 2
    points = [(angle, x, y) for angle, (x, y, _) in legs_in_plate(workings, station)]
    clear = "the legs pass through the plate without touching it"
    yield min(Condition(opening.room(x, y) - radius, angle, clear) for angle, x, y in points)

    (left, right), (front, back) = opening.x, opening.y
    to_edges = {
        "left": ((x - left, angle, (left, y)) for angle, x, y in points),
        "right": ((right - x, angle, (right, y)) for angle, x, y in points),
        "front": ((y - front, angle, (x, front)) for angle, x, y in points),
        "back": ((back - y, angle, (x, back)) for angle, x, y in points),
    }
    for edge, rooms in to_edges.items():
        room, angle, place = min(rooms)
        yield Condition(room - radius, angle, clear, f"plate_{edge}", place)


def legs_in_plate(workings: Workings, station: Station) -> Iterator[tuple[float, Vector]]:
    """The points of the legs at the plate's two faces, with their shaft angles, while the loop is out."""
    first = station.passing(0)
    last = station.leaving(workings.blade.seat + workings.pitch)
    even = (first + (last - first) * step / _PLATE_STEPS for step in range(_PLATE_STEPS + 1))
    for angle in (*even, station.far_end, workings.feed.start):
        for leg in loops.draped_legs(workings, station, angle, loops.carried(workings, station, angle)):
            yield angle, loops.at_level(leg, -workings.plate_thickness)
            yield angle, leg[-1]


def passing_through(workings: Workings) -> Iterator[Condition]:
    """The upper nose must go between the legs of the lower loop. Its far flank then opens that loop."""
    blade, (lower, upper) = workings.blade, workings.stations
    level = upper.underside_z + blade.point / 2

    def legs(angle: float) -> tuple[Leg, Leg]:
        return loops.straight_legs(workings, lower, angle, loops.carried(workings, lower, angle))

    def beyond(angle: float) -> float:
        return upper.behind_nose(loops.at_level(legs(angle)[FAR], level)[0], angle)

    angle = zero_of(beyond, upper.rear_end, upper.far_end, _TOLERANCE)
    near, far = (blade.side * loops.at_level(leg, level)[1] for leg in legs(angle))
    nose = blade.point_offset + blade.side * upper.spreader_y
    between = "the upper nose passes between the legs of the lower loop"
    yield Condition(nose - near - workings.thread / 2, angle, between, "near_leg")
    yield Condition(far - nose - workings.thread / 2, angle, between, "far_leg")


def _feed_timing(workings: Workings, first_entry: float | None) -> Iterator[Condition]:
    feed = workings.feed
    rise = max(workings.fabric_thickness - station.tip_z for station in workings.stations)
    out, back = workings.rise.going(rise), workings.rise.returning(rise)
    yield Condition(feed.start - out, feed.start, "both needles are out of the fabric before it moves")
    yield Condition(back - feed.end, feed.end, "the fabric has stopped before a needle meets it")
    if first_entry is not None:
        yield Condition(
            first_entry - feed.end, feed.end, "the fabric has stopped before a needle enters a loop"
        )


def _entry(workings: Workings, station: Station) -> Iterator[Condition]:
    """The other needle against this station's loop.

    Legs that bend over the blades are held farther open, but the entry must not depend on that.
    """
    depth = staying_in(workings, station)
    shortfall = workings.pitch - loops.carried(workings, station, station.far_end)
    if shortfall > 0:
        yield Condition(-shortfall, depth.angle, "the loop reaches the other needle")
    yield depth
    if depth.margin > 0:
        for legs in (loops.straight_legs, loops.draped_legs):
            yield from (inside_leg(workings, station, legs, index) for index in (NEAR, FAR))


def staying_in(workings: Workings, station: Station) -> Condition:
    """The legs sink along the needle as the loop goes back, and must not overtake its tip."""
    last = station.leaving(workings.blade.seat + workings.pitch)
    below = station.underside_z - workings.thread / 2 - workings.tip(workings.other(station), last)
    return Condition(below, last, "the tip is in the loop before that has gone back past the needle", "depth")


def entry_room(workings: Workings, station: Station) -> float:
    """What a leg's centre line must keep from the needle's axis: the radii of the tip and the thread.

    The upper loop runs through the lower one, which may press its legs inward by one more radius.
    """
    return TIP_RADIUS * workings.needle_diameter + workings.thread / 2 * (2 if station.number == 2 else 1)


def entry_angle(
    workings: Workings, station: Station, legs: Legs = loops.straight_legs, index: int = NEAR
) -> float:
    """When the other tip reaches a leg of this station's loop, or if it is late, when the loop has gone."""
    needle = workings.other(station)
    last = station.leaving(workings.blade.seat + workings.pitch)

    def below_leg(angle: float) -> float:
        leg = legs(workings, station, angle, loops.carried(workings, station, angle))[index]
        return loops.at_needle(leg, needle)[2] - workings.tip(needle, angle)

    return zero_of(below_leg, station.far_end, min(last, 360), _TOLERANCE)


def inside_leg(workings: Workings, station: Station, legs: Legs, index: int) -> Condition:
    angle = entry_angle(workings, station, legs, index)
    leg = legs(workings, station, angle, loops.carried(workings, station, angle))[index]
    outward = workings.blade.side * (1 if index == FAR else -1)
    inside = outward * loops.beside_needle(leg, workings.other(station)) - entry_room(workings, station)
    which = ("near", "far")[index]
    return Condition(inside, angle, f"the tip comes down inside the {which} leg", f"{which}_leg")


def _shedding(workings: Workings, station: Station) -> Iterator[Condition]:
    yield eye_through(workings, station)
    if station.number == 2:
        return
    # Once shed, the lower loop is left round the upper spreader, which has to let it go as well.
    blade = workings.blade
    upper = workings.stations[1]
    angle = station.leaving(workings.pitch)
    yield letting_go(workings)
    if blade.lug_has_back:
        withdrawn = blade.seat - upper.passed(angle)
        yield Condition(withdrawn, angle, "the back of the upper lug does not hook the shed loop")


def eye_through(workings: Workings, station: Station) -> Condition:
    angle = station.leaving(workings.pitch)
    below = station.underside_z - workings.thread - workings.eye(workings.other(station), angle)
    return Condition(
        below, angle, "the other needle's eye is through the loop before the nose lets it go", "eye"
    )


def letting_go(workings: Workings) -> Condition:
    upper = workings.stations[1]
    behind = -upper.passed(upper.rear_end) - workings.needle_diameter / 2 - workings.thread
    return Condition(behind, upper.rear_end, "the upper nose draws right out of the shed loop", "draw_back")


def _chain_off(workings: Workings) -> Iterator[Condition]:
    (first, second), feed = workings.openings, workings.feed
    if first != second:
        bridge = second.x[0] - first.x[1]
        yield Condition(
            -bridge, feed.start, "no bridge of the plate lies between the crossed threads and the fabric"
        )
    for station, opening in zip(workings.stations, workings.openings, strict=True):
        room = opening.room(station.needle_x, station.needle_y + feed.length) - workings.thread
        drawn_up = "the last stitch can be drawn up through the plate"
        yield Condition(room, feed.end, drawn_up, str(station.number), (station.needle_x, opening.y[1]))
