"""Parts that are fixed together, and how far each may be out of place on the others.

A part is located by six conditions. They are taken from what is set at assembly, then from its seats, fits,
dowels and screws, and last from the general tolerance on settings. Any further condition could only leave
less room, so it is safe to leave it out.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from geomgen.as_drawn.curved_seats import Ring, between_ends, curved_seat
from geomgen.as_drawn.linear import (
    Linear,
    Source,
    Variable,
    couple,
    one,
    plus_minus,
    square_to,
    together,
    wrench,
)
from geomgen.as_drawn.mates import TOUCHING, Facing, Fit, facings, fits_between, shared_holes
from geomgen.as_drawn.members import Flat, Member, aligned
from geomgen.as_drawn.parts import frame_source
from geomgen.as_drawn.passages import Pattern, passages, split_bore
from geomgen.as_drawn.settings import Settings
from geomgen.dimensioning.body import length, unit
from geomgen.dimensioning.features import ON
from geomgen.joints import Fixed, Joint, Pin, Stop
from geomgen.kinematics.motion import Floats, cross
from geomgen.standards import general

GROOVE_ROOM = 0.3  # a ring is at most this far from the walls of its groove in the solids, mm
_GUIDING = 0.4  # a fit this long, in diameters, squares a part better than the face beside it
_THREAD_PLAY = 0.1  # assumed, mm
_INDEPENDENT = 0.05


@dataclass(frozen=True, eq=False)
class _Condition:
    """What `reads` finds in the part's twist is what it finds in that of `on`, plus `error`."""

    reads: Floats
    on: Member
    error: Linear


class Groups:
    """`group` names the first part of each member's rigid group, and `twist` is its twist on that part."""

    def __init__(
        self, members: dict[str, Member], joints: Sequence[Joint], root: str, settings: Settings
    ) -> None:
        self._members = members
        self._settings = settings
        self._pins = [joint for joint in joints if isinstance(joint, Pin)]
        self._stops = [joint for joint in joints if isinstance(joint, Stop)]
        self._fixed: dict[str, list[Fixed]] = {name: [] for name in members}
        for joint in joints:
            if isinstance(joint, Fixed):
                for name in joint.links:
                    self._fixed[name].append(joint)
        self.group: dict[str, str] = {}
        self.twist: dict[str, Linear] = {}
        self._assembled: set[Variable] = set()
        self.grooves: list[tuple[Facing, Facing]] = []  # each ring's two faces, with the walls beside them
        for name in sorted(members, key=lambda name: (name != root, *self._seniority(members[name]))):
            if name not in self.group:
                self._gather(name)

    def _seniority(self, member: Member) -> tuple[bool, bool, int, float]:
        """A shaft comes before its hubs."""
        hubs = sum(bool(joint.size) and joint.second == member.name for joint in self._fixed[member.name])
        return member.is_bought, self._settings.names(member.name), -hubs * (hubs > 1), -member.size

    def is_set(self, variable: Variable) -> bool:
        """Whether it is the fitter's to choose, within its tolerance."""
        is_setting = variable.role == "size" and variable in self._settings.variables.values()
        return is_setting or variable in self._assembled

    def _as_assembled(self, part: str, what: str, tolerance: float) -> Variable:
        self._assembled.add(variable := plus_minus(part, what, tolerance))
        return variable

    def neighbours(self, name: str) -> list[Member]:
        others = (joint.links[joint.first == name] for joint in self._fixed[name])
        return [self._members[other] for other in dict.fromkeys(others)]

    def fasteners(self, first: Member, second: Member) -> list[Member]:
        theirs = self.neighbours(second.name)
        return [each for each in self.neighbours(first.name) if each.is_bought and each in theirs]

    def _gather(self, first: str) -> None:
        self.group[first], self.twist[first] = first, Linear()
        waiting = self.neighbours(first)
        while waiting := [each for each in waiting if each.name not in self.group]:
            member = min(waiting, key=self._turn_to_be_placed)
            self.twist[member.name] = self._locate(member)
            self.group[member.name] = first
            waiting += self.neighbours(member.name)

    def _turn_to_be_placed(self, member: Member) -> tuple[bool, bool, bool]:
        """A hub comes first, and before a part that is only centred on its shaft and is screwed to it."""
        joint = self._placing(member)[0]
        return member.is_bought, not joint.size, bool(joint.size) and "screws" in joint.held

    def _placing(self, member: Member) -> list[Fixed]:
        """Its joints to the parts that are in place, those with a fit first."""
        joints = [each for each in self._fixed[member.name] if any(n in self.group for n in each.links)]
        return sorted(joints, key=lambda joint: not joint.size)

    def _other(self, joint: Joint, member: Member) -> Member:
        return self._members[joint.links[joint.first == member.name]]

    def _locate(self, member: Member) -> Linear:
        joints = self._placing(member)
        origin = np.array(joints[0].origin)
        reach = max(min(member.size, 50.0), 1.0)
        chosen: list[_Condition] = []
        basis = np.zeros((0, 6))
        for tier in self._conditions(member, joints):
            rows = np.array([each.reads for each in tier]).reshape(-1, 6)
            turns = (rows[:, 3:] - wrench(origin, rows[:, :3])[:, 3:]) / reach
            rows = np.hstack([rows[:, :3], turns])
            rows /= np.linalg.norm(rows, axis=1, keepdims=True)
            while len(tier) and len(chosen) < 6:
                rows = rows - rows @ basis.T @ basis
                fresh = np.linalg.norm(rows, axis=1)
                best = int(fresh.round(6).argmax())
                if fresh[best] < _INDEPENDENT:
                    break
                chosen.append(tier[best])
                basis = np.vstack([basis, rows[best] / fresh[best]])
            if len(chosen) == 6:
                break
        inverse = np.linalg.inv([each.reads for each in chosen])
        twist = Linear()
        for each, column in zip(chosen, inverse.T, strict=True):
            twist += (each.reads @ self.twist[each.on.name] + each.error) * column
        return Linear({each: own for each, own in twist.terms.items() if np.abs(own).max() > 1e-9})

    def _conditions(self, member: Member, joints: Sequence[Fixed]) -> Iterator[list[_Condition]]:
        """In tiers, the best first."""
        settings = list(self._set(member, joints))
        yield settings
        holding = [each for each in joints if each.held or each.size] or joints  # the rest only touch it
        others = {self._other(joint, member): joint for joint in reversed(holding)}
        fits = [(fit, on, joint) for on, joint in others.items() for fit in fits_between(on, member)]
        fits.sort(key=lambda each: (not each[2].size, -each[0].length))
        guiding = [each for each in fits if each[0].length >= _GUIDING * each[0].holes[0].diameter]
        for fit, on, joint in guiding[:1]:
            yield _fitted(member, on, joint, fit, fit.ends)
        for joint in (each for each in joints if "groove" in each.held):
            yield from self._in_groove(member, self._other(joint, member), joint)
        if ring := Ring.of(member):
            yield from self._as_sector(ring, list(others))
        seats = [each for on in others for each in facings(on.flats, member.flats, TOUCHING)]
        for seat in sorted(seats, key=lambda each: -each.area):
            on_it, square = _seated(seat, Linear())
            if not any(aligned(each.reads[:3], seat.first.normal) for each in settings):  # else it is shimmed
                yield on_it
            yield square
        for fit, on, joint in fits:
            yield _fitted(member, on, joint, fit, fit.ends.mean(axis=0, keepdims=True))
        for on in others:
            yield _bored_together(member, on)
        yield list(self._dowelled(member, list(others)))
        yield from self._screwed(member)
        yield from self._unstated(member, joints[0])

    def _set(self, member: Member, joints: Sequence[Fixed]) -> Iterator[_Condition]:
        for joint in joints:
            on = self._other(joint, member)
            origin = np.array(joint.origin)
            for kind, direction, error in self._settings.adjusting(joint, member.name):
                if kind == "turn":
                    yield _Condition(couple(direction), on, error)
                else:
                    yield _Condition(
                        wrench(origin, direction), on, _flush(member, on, origin, direction) + error
                    )

    def _as_sector(self, ring: Ring, others: Sequence[Member]) -> Iterator[list[_Condition]]:
        """It lies on a curved face, and may be pushed round that until its end meets a stop."""
        for on in filter(None, map(Ring.of, others)):
            yield [_Condition(reads, on.member, error) for reads, error in curved_seat(on, ring)]
        for stop in self._stops:
            if stop.second == ring.member.name and self.group.get(stop.first) == self.group[others[0].name]:
                for seat in facings(self._members[stop.first].flats, ring.ends, TOUCHING):
                    yield from _seated(seat, Linear())

    def _in_groove(self, member: Member, on: Member, joint: Fixed) -> Iterator[list[_Condition]]:
        """A ring bears on the wall that is away from what it holds, or floats in the groove."""
        walls = list(facings(on.flats, member.flats, GROOVE_ROOM))
        if len(walls) < 2:
            return
        shaft = joint.first
        origin = np.array(joint.origin)
        held = [np.array(pin.origin) for pin in self._pins if pin.second == shaft]
        held += [np.array(hub.origin) for hub in self._fixed[shaft] if hub.size]
        inward = min(held, key=lambda each: np.linalg.norm(each - origin), default=origin) - origin
        outer = max(walls, key=lambda wall: wall.first.normal @ inward)
        inner = min(walls, key=lambda wall: wall.first.normal @ outer.first.normal)
        self.grooves.append((outer, inner))
        room = outer.gap + inner.gap + (outer.closing + inner.closing).reach()
        source = Source(joint.second, "play in its groove", room, is_play=True)
        yield from _seated(outer, one(Variable(-outer.gap, room - outer.gap, ((source, 1.0),), "float")))

    def _dowelled(self, member: Member, others: Sequence[Member]) -> Iterator[_Condition]:
        """Screws have room in their holes. Dowels that are reamed together keep the place that was set."""
        for on in others:
            for shared in shared_holes(on, member, self.fasteners(on, member)):
                theirs, own = shared.holes
                if shared.is_matched or theirs.thread or own.thread:
                    continue
                play = shared.play()[1]
                source = Source(member.name, f"play round {shared.fastener.name}", 2 * play, is_play=True)
                for direction in square_to(own.axis) if play < general.SET_PLACE else ():
                    error = direction @ (theirs.shift - own.shift) + one(together([(source, play)], "size"))
                    yield _Condition(wrench(own.ends.mean(axis=0), direction), on, error)

    def _screwed(self, member: Member) -> Iterator[list[_Condition]]:
        """The middle of its screws may be anywhere that their holes allow. They may also limit its angle."""
        screws = [each for each in self.neighbours(member.name) if each.is_bought]
        held = dict.fromkeys(part for screw in screws for part in self.neighbours(screw.name))
        for on in (each for each in held if each.name in self.group):
            if found := passages(on, member, self.fasteners(on, member)):
                pattern = Pattern(member, on, found)
                places = [pattern.place(direction) for direction in square_to(pattern.axis)]
                turn = pattern.turn()
                self._assembled.update(each.play for each in (*places, turn) if each)
                if turn and (pattern.is_centred or turn.error.reach() < math.radians(general.SET_ANGLE)):
                    yield [_Condition(turn.reads, on, turn.error)]
                else:
                    yield [_Condition(couple(pattern.axis), on, self._angle_as_assembled(member, on))]
                yield [_Condition(each.reads, on, each.error) for each in places]

    def _angle_as_assembled(self, member: Member, on: Member) -> Linear:
        what = f"angle on {on.name}, as assembled (degrees)"
        return one(self._as_assembled(member.name, what, general.SET_ANGLE), math.radians(1))

    def _unstated(self, member: Member, joint: Fixed) -> Iterator[list[_Condition]]:
        on = self._other(joint, member)
        origin = np.array(joint.origin)
        axis = np.array(joint.axis)
        name = member.name
        directions = [axis, *square_to(axis)]
        if (ring := Ring.of(member)) and length(ring.from_axis(origin)) > ON:
            directions.insert(0, cross(ring.axis, unit(ring.from_axis(origin))))
        for direction in directions:
            error = one(self._as_assembled(name, f"place on {on.name}, as assembled", general.SET_PLACE))
            reads = wrench(origin, direction)
            yield [_Condition(reads, on, _flush(member, on, origin, direction) + error)]
        for direction in square_to(axis):
            tilt = plus_minus(name, f"squareness on {on.name}, per 100 mm", 100 * general.SQUARE)
            yield [_Condition(couple(direction), on, one(tilt, 0.01))]
        turn = Linear()
        if self._has_timing(member, on, joint):
            turn = self._angle_as_assembled(member, on)
        elif not joint.held:
            turn = one(plus_minus(name, f"squareness on {on.name}, per 100 mm", 100 * general.SQUARE), 0.01)
        yield [_Condition(couple(axis), on, turn)]

    def _has_timing(self, member: Member, on: Member, joint: Fixed) -> bool:
        """Whether it matters how a part is turned on a joint. It does not for a screw, a bush or a pin."""
        if not joint.held or member.is_bought:
            return False
        if not joint.size:
            return True
        shaft = self._members[joint.second]
        hubs = [each for each in self._fixed[shaft.name] if each.size and each.second == shaft.name]
        origin, axis = np.array(joint.origin), np.array(joint.axis)
        is_plain = all(each.is_on(origin, axis) for each in shaft.cylinders) and all(
            aligned(flat.normal, axis) for flat in shaft.flats
        )
        return not shaft.is_bought and (len(hubs) > 1 or not is_plain or shaft.drawn is None)


def _fitted(member: Member, on: Member, joint: Fixed, fit: Fit, points: Floats) -> list[_Condition]:
    hole, journal = fit.holes[0], fit.journals[0]
    own, theirs = (hole, journal) if hole.member is member else (journal, hole)
    is_thread = bool(hole.thread or journal.thread)
    if "clamp" in joint.held:
        play = 0.0
    elif joint.fits:
        play = max(joint.play[1], 0.0)
    else:
        play = _THREAD_PLAY if is_thread else 0.0 if {"press", "groove"} & {*joint.held} else fit.play
    label = f"play of {joint.fit_label}" if joint.fits else "play"
    loose = [(Source(hole.member.name, f"{label} round {journal.member.name}", play, is_play=True), play / 2)]
    # A set screw presses the whole length of a journal to one side, and a screw's head pulls it square.
    lies_flat = is_thread or "set screw" in joint.held
    found = []
    for direction in square_to(hole.axis):
        aside = direction @ (theirs.shift - own.shift) + one(together(loose * lies_flat, "size"))
        for point in points:
            at_end = one(together([*loose * (not lies_flat), *fit.squareness], "size"))
            found.append(_Condition(wrench(point, direction), on, aside + at_end))
    return found


def _bored_together(member: Member, on: Member) -> list[_Condition]:
    """The two halves of a split bore have one centre."""
    if not (halves := split_bore(on, member)):
        return []
    theirs, own = halves
    centre = own.ends.mean(axis=0)
    aside = theirs.shift - own.shift
    return [_Condition(wrench(centre, way), on, way @ aside) for way in square_to(own.axis)]


def _seated(seat: Facing, play: Linear) -> Iterator[list[_Condition]]:
    """The second face lies on the first."""
    on, normal = seat.first.member, seat.first.normal
    yield [_Condition(wrench(seat.corners.mean(axis=0), normal), on, seat.closing + play)]
    first, second = square_to(normal)
    yield [
        _Condition(couple(axis), on, _tilt(seat.first, along) + _tilt(seat.second, along))
        for axis, along in ((first, second), (second, first))
    ]


def _tilt(flat: Flat, along: Floats) -> Linear:
    width = float(np.ptp(flat.points @ along))
    zone = general.squareness(width)
    source = Source(flat.member.name, "general squareness", zone)
    frame = flat.member.drawn and flat.member.drawn.frames.get(flat.face)
    if frame and frame.zone < zone:
        source = frame_source(flat.member.name, frame)
        zone = frame.zone
    return one(together([(source, zone)], "size"), 1 / max(width, 1.0))


def _flush(member: Member, on: Member, origin: Floats, direction: Floats) -> Linear:
    """A place is set between the two parts' nearest faces, or else where the joint is."""
    if (ring := Ring.of(member)) and abs(direction @ ring.axis) < ON:
        if length(ring.from_axis(origin)) < ON:  # it is clocked from the axis, on its curved datum
            datum = ring.sector.datum
            return ring.proud(datum) * (1.0 if datum.concave else -1.0)
        if other_ring := Ring.of(on):
            return between_ends(other_ring, ring, origin, direction)
    own, theirs = ([flat for flat in each.flats if aligned(flat.normal, direction)] for each in (member, on))
    if not own or not theirs:
        return on.movement(origin, direction) - member.movement(origin, direction)
    mine, other = min(
        ((first, second) for first in own for second in theirs),
        key=lambda pair: round(abs(pair[0].gap_to(pair[1])), 3),
    )
    return other.outward * (other.normal @ direction) - mine.outward * (mine.normal @ direction)
