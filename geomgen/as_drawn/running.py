"""What a moving joint lets happen: its own freedom, its play, and the errors of its two features."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np

from geomgen.as_drawn.linear import (
    SLIDING,
    Linear,
    Source,
    Variable,
    one,
    plus_minus,
    sliding,
    square_to,
    together,
    turning,
)
from geomgen.as_drawn.mates import SAME_SIZE, TOUCHING, Fit, fit_on
from geomgen.as_drawn.members import Cylinder, Flat, Member
from geomgen.as_drawn.settings import Settings
from geomgen.joints import Ball, Joint, Pin, Slide
from geomgen.joints.model import LowerPair
from geomgen.kinematics.motion import Floats, Law, cross
from geomgen.standards import general

ADRIFT = 10.0
"""How far a part that nothing holds is taken to wander, mm."""

ARM = 50.0
"""Turns are counted as millimetres at this radius, so that all equations are of one magnitude."""

_ADRIFT = "nothing holds it"
_UNBOUNDED = 200.0  # mm, for a freedom that the loops decide
_UNSTATED_PLAY = 2 * general.IN_LINE
_UNSTATED_WIDTH = 100.0
_UNSEEN_KEEPERS = {"bearing", "spring", "cover", "gib"}  # they may hold a joint with no faces to show for it
_SPOKES = np.radians([0, 45, 90, 135])  # their sum is an octagon round the circle of play
_OCTAGON = 1 / (1 + math.sqrt(2))
_RATE_STEP = 0.05  # degrees

Gaps = Sequence[tuple[Floats, float]]
"""The thrust faces between a joint's two groups: the way that each can push the second, and its gap."""


@dataclass(frozen=True, eq=False)
class Term:
    """A twist that moves with a member, times a factor at each shaft angle."""

    twist: Linear
    carrier: Member
    factor: Law | None = None


@dataclass
class Running:
    """The second member's twist is the first's, plus the terms.

    The loops decide each of `freedoms` if they can. If they cannot, it keeps within the figure beside it.
    """

    joint: Joint
    terms: list[Term] = field(default_factory=list)
    freedoms: list[tuple[Variable, float]] = field(default_factory=list)
    holds_itself: bool = False  # along its axis, without thrust faces
    room: tuple[float, Linear] | None = None  # the clearance of a fit that has no class, and its error
    own: Variable | None = None  # the turn of a pin, or the travel of a slide
    working: tuple[set[int], set[int]] = field(default_factory=lambda: (set(), set()))  # each member's faces


def running(joint: Joint, first: Member, second: Member, gaps: Gaps, settings: Settings) -> Running:
    found = Running(joint)
    if isinstance(joint, Ball):
        _ball(found, first, second)
    elif isinstance(joint, Slide) and joint.across:
        _slot(found, first, second, gaps)
    else:
        _round(found, first, second, gaps, settings)
    origin = np.array(joint.origin)
    for kind, direction, error in settings.adjusting(joint):
        twist = turning(origin, direction) if kind == "turn" else sliding(direction)
        found.terms.append(Term(error * twist, first))
    return found


def _free(joint: Joint, what: str) -> Variable:
    reach = ADRIFT if what == _ADRIFT else _UNBOUNDED
    return Variable(
        -reach, reach, ((Source(joint.second, f"{what} at {joint.name}", reach, True), 1.0),), "free"
    )


def _play(joint: Joint, measured: float | None) -> tuple[Source, float]:
    """The greatest clearance across the joint, as a source with its reach to either side."""
    if joint.fits or joint.bearing:
        play = joint.play[1]
        label = joint.bearing.designation if joint.bearing else joint.fit_label
    elif measured is not None:
        play = measured
        label = f"{joint.size:g}"
    else:
        play = _UNSTATED_PLAY
        label = "general tolerance"
    return Source(joint.first, f"play at {joint.name}, {label}", play, is_play=True), play / 2


def _at_one_end(end: Floats, other: Floats, direction: Floats) -> Floats:
    """The twist that moves one end of an axis by a unit direction, and leaves the other."""
    reach = end - other
    return turning(other, cross(reach, direction) / (reach @ reach))


def _round(found: Running, first: Member, second: Member, gaps: Gaps, settings: Settings) -> None:
    joint = found.joint
    origin, axis = np.array(joint.origin), np.array(joint.axis)
    is_pin = isinstance(joint, Pin)
    fit = fit_on(first, second, origin, axis, joint.size, joint.width * is_pin)
    ends = fit.ends if fit else origin + np.outer([-0.5, 0.5], axis) * (joint.width or _UNSTATED_WIDTH)
    shares = [_play(joint, fit.play if fit else None), *(fit.squareness if fit else ())]
    if run_out := settings.of_law(joint, "run-out"):
        shares[0] = replace(run_out.sources[0][0], is_play=True), run_out.high
    if is_pin and {"shoulder", "cover"} <= {*joint.held} and joint.size and joint.end_play:
        ends = _between_faces(joint, ends, sum(reach for _, reach in shares))
    across = np.array(square_to(axis))
    play = Linear()
    for end, other in (ends, ends[::-1]):
        for spoke in np.column_stack([np.cos(_SPOKES), np.sin(_SPOKES)]) @ across:
            play += one(together(shares, "play", _OCTAGON), _at_one_end(end, other, spoke))
    hole = fit.holes[0].shift if fit else first.axis_shift(origin, axis)
    journal = fit.journals[0].shift if fit else second.axis_shift(origin, axis)
    found.terms += [Term(SLIDING @ hole, first), Term(SLIDING @ journal * -1.0, second)]
    found.terms.append(Term(play, second if fit and not is_pin and _journal_is_shorter(fit) else first))
    if fit:
        found.working = _faces(fit.holes), _faces(fit.journals)
    if fit and not (joint.fits or joint.bearing or first.is_bought or second.is_bought):
        closing = first.growth(fit.holes[0].own.faces[0]) + second.growth(fit.journals[0].own.faces[0])
        found.room = fit.holes[0].diameter - fit.journals[0].diameter, closing * -2.0
    spin = _free(joint, "turn")
    if is_pin:
        found.own = spin
        along = _held(found, first, second, axis, gaps) * sliding(axis)
    else:
        found.own = _free(joint, "travel")
        backlash = settings.of_law(joint, "backlash")
        what = f"free turn in {joint.name}, as assembled (degrees)"
        source = backlash.sources[0][0] if backlash else Source(joint.second, what, general.SET_ANGLE)
        spin = replace(spin, sources=((replace(source, is_play=True), 1.0),))
        found.freedoms.append((spin, math.radians(source.tolerance) * ARM))
        along = one(found.own, sliding(axis))
    found.terms.append(Term(along + one(spin, turning(origin, axis) / ARM), first))


def _between_faces(joint: Joint, ends: Floats, reach: float) -> Floats:
    """The ends of a bore that would let a rib tilt as far as its shoulder and cover do, over one radius."""
    tilt = (2 * joint.end_play + _UNSTATED_PLAY) / (joint.size / 2)
    middle = ends.mean(axis=0)
    half = float(np.linalg.norm(ends[1] - ends[0])) / 2
    return middle + (ends - middle) * max(1.0, reach / tilt / half)


def _faces(cylinders: Sequence[Cylinder]) -> set[int]:
    return {face for each in cylinders for face in each.own.faces}


def _journal_is_shorter(fit: Fit) -> bool:
    holes, journals = (
        np.ptp(np.concatenate([each.ends for each in side]) @ side[0].axis)
        for side in (fit.holes, fit.journals)
    )
    return bool(journals < holes)


def _held(found: Running, first: Member, second: Member, axis: Floats, gaps: Gaps) -> Linear:
    """How far the second member may move along an axis: between its thrust faces, or by `end_play`."""
    joint = found.joint
    sides = [[gap for push, gap in gaps if push @ axis * way > 0.99] for way in (1, -1)]
    has_room = all(sides) and min(sides[0]) + min(sides[1]) > 2 * TOUCHING
    if first.drawn and second.drawn and (has_room or not _UNSEEN_KEEPERS & {*joint.held}):
        found.freedoms.append((adrift := _free(joint, _ADRIFT), ADRIFT))
        return one(adrift)
    found.holds_itself = True
    play = joint.end_play or _UNSTATED_PLAY
    source = Source(joint.first, f"end play at {joint.name}", play, is_play=True)
    origin = np.array(joint.origin)
    faces = first.nearest_flat(origin, axis), second.nearest_flat(origin, axis)
    seats = [Linear() if face is None else face.outward * (face.normal @ axis) for face in faces]
    return one(together([(source, play / 2)], "play")) + seats[0] - seats[1]


def _cheeks(member: Member, joint: Joint, across: Floats, sense: int) -> list[Flat]:
    """The two faces of a slot (`sense` −1) or of its block (1), or none."""
    found = []
    for side in (1, -1):
        near = [
            flat
            for flat in member.facing(side * sense * across)
            if abs((flat.points[0] - joint.origin) @ across * side - joint.size / 2) <= SAME_SIZE / 2
        ]
        found.append(near)
    return [*found[0][:1], *found[1][:1], *found[0][1:], *found[1][1:]] if all(found) and joint.size else []


def _slot(found: Running, first: Member, second: Member, gaps: Gaps) -> None:
    joint = cast(Slide, found.joint)
    origin, axis, across = np.array(joint.origin), np.array(joint.axis), np.array(joint.across)
    depth = cross(axis, across)
    slot, block = _cheeks(first, joint, across, -1), _cheeks(second, joint, across, 1)
    halves = np.full(2, joint.width or _UNSTATED_WIDTH) / 2
    middle = origin
    measured = None
    carrier = second
    if slot and block:
        axes = np.array([axis, depth])
        extents = [
            (np.concatenate([each.points for each in side]) - origin) @ axes.T for side in (slot, block)
        ]
        low = np.maximum(extents[0].min(axis=0), extents[1].min(axis=0))
        high = np.minimum(extents[0].max(axis=0), extents[1].max(axis=0))
        halves = (high - low) / 2
        middle = origin + (low + high) / 2 @ axes
        carrier = second if np.ptp(extents[1][:, 0]) < np.ptp(extents[0][:, 0]) else first
        closing = sum((each.outward for each in (*slot[:2], *block[:2])), Linear())
        widest = sum(max(-own * each.low, -own * each.high) for each, own in closing.terms.items())
        room = slot[0].gap_to(block[0]) + slot[1].gap_to(block[1])
        measured = max(room + widest, 0.0)
        found.room = None if joint.fits else (room, closing * -1.0)
        found.working = {each.face for each in slot}, {each.face for each in block}
    for member, cheeks, sign in ((first, slot, 1.0), (second, block, -1.0)):
        centre = sum((each.outward * (each.normal @ across / 2) for each in cheeks[:2]), Linear())
        found.terms.append(
            Term((centre if cheeks else member.movement(origin, across)) * sliding(sign * across), member)
        )
    play = _play(joint, measured)
    shares = [play]
    rolling = [play]
    for member in (first, second) if slot and block else ():
        for own, half in zip((shares, rolling), halves, strict=True):  # over the length, and over the depth
            zone = general.squareness(2 * half)
            own.append((Source(member.name, "general squareness", zone), zone / 2))
    found.own = _free(joint, "travel")
    twist = one(found.own, sliding(axis))
    ends = middle + np.outer([-halves[0], halves[0]], axis)
    for end, other in (ends, ends[::-1]):
        twist += one(together(shares, "play"), _at_one_end(end, other, across))
        twist += _held(found, first, second, depth, gaps) * _at_one_end(end, other, depth)
    twist += one(together(rolling, "play"), turning(middle, axis) / halves[1])
    found.terms.append(Term(twist, carrier))


def _ball(found: Running, first: Member, second: Member) -> None:
    joint = found.joint
    twist = Linear()
    origin = np.array(joint.origin)
    for direction in np.eye(3):
        found.freedoms.append((spin := _free(joint, "turn"), 0.0))
        twist += one(together([_play(joint, None)], "play"), sliding(direction))
        twist += one(spin, turning(origin, direction) / ARM)
        found.terms.append(Term(first.movement(origin, direction) * sliding(direction), first))
        found.terms.append(Term(second.movement(origin, direction) * sliding(-direction), second))
    found.terms.append(Term(twist, first))


def add_law_errors(found: Running, first: Member, law: Law, angles: Floats, settings: Settings) -> None:
    """The stroke, the timing and the middle of a travel that something outside the assembly makes.

    Where a loop decides the joint's value, its own freedom takes these up, and they have no effect.
    """
    joint = cast(LowerPair, found.joint)
    origin = np.array(joint.origin)
    axis = np.array(joint.axis)
    values = law(angles)
    is_pin = isinstance(joint, Pin)
    twist = turning(origin, axis) * math.radians(1) if is_pin else sliding(axis)
    stroke = float(np.ptp(values))
    middle = float(values.max() + values.min()) / 2
    unstated = general.SET_ANGLE if is_pin else general.SET_PLACE

    def error(kind: str, tolerance: float) -> Linear:
        what = f"{kind} of {joint.name}, as assembled"
        return one(settings.of_law(joint, kind) or plus_minus(joint.second, what, tolerance), twist)

    def rate(shaft: Floats) -> Floats:
        return (law(shaft + _RATE_STEP) - law(shaft - _RATE_STEP)) / (2 * _RATE_STEP)

    if not settings.adjusts(joint, "turn" if is_pin else "place"):
        found.terms.append(Term(error("middle", unstated), first))
    if stroke > 1e-9:
        found.terms.append(Term(error("phase", general.SET_ANGLE), first, rate))
    if stroke > 1e-9 and not (
        is_pin and abs(values[-1] - values[0]) > 359
    ):  # a shaft that goes round has none
        found.terms.append(
            Term(error("stroke", unstated), first, lambda shaft: (law(shaft) - middle) / stroke)
        )
