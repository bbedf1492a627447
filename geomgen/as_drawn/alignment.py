"""Whether a shaft passes through two bearings, whose bores and journals may be out of line.

It is a straight line that keeps within the play at both ends of each. There is one if, for any three of those
ends, the middle one is no farther from the line through the other two than their plays allow.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from geomgen.as_drawn.linear import Linear, one, plus_minus, square_to, together, wrench
from geomgen.as_drawn.mates import TOUCHING, Fit, fit_on
from geomgen.as_drawn.members import Cylinder, Member
from geomgen.as_drawn.network import Network
from geomgen.joints import Joint, Pin, Slide
from geomgen.kinematics.motion import Floats
from geomgen.standards import general
from geomgen.standards.bushes import Bush

_SPOKES = np.radians(np.arange(0, 360, 45))

Room = tuple[float, Linear]
"""The room that there is in parts that are in line, and what their errors add to it."""


@dataclass(frozen=True, eq=False)
class _Bearing:
    joint: Joint
    fit: Fit
    housing: Cylinder  # the bore itself, or the one that its bush is pressed into

    @property
    def least_play(self) -> float:
        if self.joint.fits or self.joint.bearing:
            return self.joint.play[0]
        return self.fit.holes[0].limits()[0] - self.fit.journals[0].limits()[1]

    def run_out(self) -> Linear:
        """Of a bush's bore in its housing, at one end.

        A wrapped bush's least play is that of its thickest wall, and a solid one is reamed in place.
        """
        bush = self.joint.bearing
        bore = self.fit.holes[0]
        if bore is self.housing or (isinstance(bush, Bush) and not bush.sintered):
            return Linear()
        return one(together([bore.squareness], "size"))


def alignments(network: Network) -> Iterator[tuple[list[str], list[Room]]]:
    """For each two bearings of one shaft: their parts, and the rooms that must all stay open."""
    bearings = [each for running in network.guiding if (each := _bearing(running.joint, network))]
    for first, second in combinations(bearings, 2):
        groups = [[network.group_of(name) for name in each.joint.links] for each in (first, second)]
        origin = first.fit.ends[0]
        axis = first.housing.axis
        if {*groups[0]} != {*groups[1]} or not second.housing.is_on(origin, axis):
            continue
        own, other = (np.sort((each.fit.ends - origin) @ axis) for each in (first, second))
        if min(own[1], other[1]) - max(own[0], other[0]) < TOUCHING:  # else they are the halves of one
            parts = [name for each in (first, second) for name in each.joint.links]
            yield parts, list(_rooms(first, second, 1.0 if groups[0] == groups[1] else -1.0, network))


def _bearing(joint: Joint, network: Network) -> _Bearing | None:
    if not (isinstance(joint, Pin) or (isinstance(joint, Slide) and not joint.across)):
        return None
    bore, journal = (network.members[name] for name in joint.links)
    origin, axis = np.array(joint.origin), np.array(joint.axis)
    if not (fit := fit_on(bore, journal, origin, axis, joint.size, joint.width * isinstance(joint, Pin))):
        return None
    outer = joint.bearing.outer if joint.bearing else 0.0
    seats = (fit_on(each, bore, origin, axis, outer, 0.0) for each in network.groups.neighbours(bore.name))
    seat = next(filter(None, seats), None) if outer else None
    return _Bearing(joint, fit, (seat or fit).holes[0])


def _are_one(first: Cylinder, second: Cylinder) -> bool:
    """Two stretches of one diameter are finished as one, and so are holes that are reamed together."""
    if first.member is second.member:
        return first.own.same_cylinder(second.own)
    return first.is_matched and second.is_matched


def _in_line(first: Cylinder, second: Cylinder) -> Linear:
    """How far apart two axes of one part may be, if only the general note keeps them in line."""
    frames = [first.drawn.frames.get(each.own.faces[0]) for each in (first, second)]
    is_framed = any(frame and frame.characteristic == "coaxiality" for frame in frames)
    if first.member is not second.member or _are_one(first, second) or is_framed:
        return Linear()
    return one(plus_minus(first.member.name, "centres in line", general.FITTED_IN_LINE))


def _rooms(first: _Bearing, second: _Bearing, sense: float, network: Network) -> Iterator[Room]:
    """`sense` is −1 if the group with the one's bore has the other's journal."""
    axis = first.housing.axis
    ends = [(each, end) for each in (first, second) for end in each.fit.ends]
    ends.sort(key=lambda each: float(each[1] @ axis))
    one_bore = _are_one(first.housing, second.housing)
    one_journal = _are_one(first.fit.journals[0], second.fit.journals[0])
    stepped = _in_line(first.housing, second.housing) + _in_line(
        first.fit.journals[0], second.fit.journals[0]
    )

    def aside(member: Member, cylinder: Cylinder, point: Floats, direction: Floats) -> Linear:
        placed = wrench(point, direction) @ network.groups.twist[member.name] + direction @ cylinder.shift
        return placed + one(together([cylinder.squareness], "size"))

    def offset(bearing: _Bearing, point: Floats, direction: Floats) -> Linear:
        found = bearing.run_out()
        journal = bearing.fit.journals[0]
        if not one_bore:
            found += aside(bearing.housing.member, bearing.housing, point, direction)
        if not one_journal:
            found -= aside(journal.member, journal, point, direction)
        return (found + stepped) * sense if bearing is second else found

    across = np.array(square_to(axis))
    directions = np.column_stack([np.cos(_SPOKES), np.sin(_SPOKES)]) @ across
    for direction, three in product(directions, combinations(ends, 3)):
        low, middle, high = (float(point @ axis) for _, point in three)
        share = (middle - low) / (high - low)
        room = 0.0
        opening = Linear()
        for (bearing, point), weight in zip(three, (1 - share, -1.0, share), strict=True):
            room += abs(weight) * bearing.least_play / 2
            opening += offset(bearing, point, direction) * weight
        yield room, opening
