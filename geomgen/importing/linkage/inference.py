"""Finding the joints with which the drive moves every part, and leaves none loose.

The pins follow from the geometry. Where they leave a part loose, or hold the drive fast, the other evidence
is tried, the best first. The solver is the judge of each trial.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from geomgen.errors import GeomgenError
from geomgen.importing.linkage import guesses
from geomgen.importing.linkage.connection import Connection
from geomgen.importing.linkage.features import Line
from geomgen.importing.linkage.rig import Facts, Rig
from geomgen.importing.linkage.solving import FoundLinkage, Solved, solved
from geomgen.joints import LooseError, OpenLoopError

FULL_TURN = (0.0, 360.0)

_NUDGE = (0.0, 0.2)  # mm; enough to show that a drive slides
_MOST_TRIALS = 60
_STUCK = 10.0  # degrees or mm; a mechanism that jams sooner never started: the solver's slack lets it creep


class HeldError(GeomgenError):
    """The drive cannot start."""


class AdriftError(GeomgenError):
    """The drive has no joint with the ground."""


def apparent_joints(facts: Facts) -> list[Connection]:
    """The joints that the geometry shows when no drive says which of them are needed."""
    locks = guesses.locks(Rig(facts, (), with_riders=False))
    bare = Rig(facts, locks, with_riders=False)
    guides = [guide for guide in guesses.guides(bare) if bare.hinges_of(guide.parts[1])]
    rig = Rig(facts, [*locks, *guides])
    return [*_reached(rig), *rig.fixed]


def infer(facts: Facts, travel: tuple[float, float] | None) -> Solved:
    try:
        return _Search(facts, travel).run()
    except (HeldError, OpenLoopError) as fault:
        if not _is_stuck(fault) or all(bore.fit != "holes" for bore in facts.mates.bores):
            raise
        # Two holes may be in line only in the saved pose, as timing holes are.
        with suppress(GeomgenError):
            return _Search(replace(facts, mates=facts.mates.without_empty_holes()), travel).run()
        raise


def _is_stuck(fault: HeldError | OpenLoopError) -> bool:
    return isinstance(fault, HeldError) or abs(fault.angle) <= _STUCK


class _Search:
    def __init__(self, facts: Facts, travel: tuple[float, float] | None) -> None:
        self._facts = facts
        self._travel = travel
        self._locks = guesses.locks(Rig(facts, (), with_riders=False))
        bare = Rig(facts, self._locks, with_riders=False)
        guides = guesses.guides(bare)
        seated = Rig(facts, self._locks)
        # A part with no joint but a slot, in which a moving pin lies, is a yoke. It rides on nothing.
        self._yokes = [
            slot
            for slot in guides
            if slot.kind == "follower"
            and not (bare.hinges_of(slot.parts[0]) or bare.is_ground(slot.parts[0]))
            if not seated.is_ground(slot.parts[1])
        ]
        if self._yokes:
            seated = Rig(facts, [*self._locks, *self._yokes])
        # Two rails guide a block only once they have been found to stand on one base.
        self._guides = _distinct([*guides, *guesses.guides(seated)])
        self._clamps = _distinct(guesses.clamps(bare))
        guided = [{bare.bodies[part] for part in guide.parts} for guide in self._guides]
        seats = _distinct(guesses.seats(bare))
        self._seats = [seat for seat in seats if {bare.bodies[part] for part in seat.parts} not in guided]
        self._tried: set[frozenset[tuple[str, tuple[str, str]]]] = set()
        self._faults: list[GeomgenError] = []

    def run(self) -> Solved:
        found = self._try([*self._locks, *self._yokes])
        if self._yokes and not found:
            self._tried = set()
            self._faults = []
            found = self._try(self._locks)
        if found:
            if self._travel is None and found.linkage.travel == _NUDGE:
                raise GeomgenError(f"{self._facts.drive} slides. Say how far, in mm, such as --travel 0:25.")
            return found
        first = self._faults[0]
        if isinstance(first, LooseError):  # name only the parts for which no evidence was found
            loose = [fault for fault in self._faults if isinstance(fault, LooseError)]
            raise min(loose, key=lambda fault: fault.freedoms)
        raise first

    def _try(self, assumed: Sequence[Connection]) -> Solved | None:
        key = frozenset((joint.kind, joint.parts) for joint in assumed)
        if key in self._tried or len(self._tried) >= _MOST_TRIALS:
            return None
        self._tried.add(key)
        rig = Rig(self._facts, assumed)
        try:
            return solved(self._linkage(rig))
        except (LooseError, AdriftError) as fault:
            self._faults.append(fault)
            loose = fault.links if isinstance(fault, LooseError) else list(self._facts.mates.features)
            return self._first_of(self._tighter(rig, assumed, loose))
        except (OpenLoopError, HeldError) as fault:
            if not _is_stuck(fault):
                raise  # it ran before it jammed, so these are its joints
            self._faults.append(fault)
            return self._first_of(self._freer(rig, assumed))

    def _first_of(self, trials: Iterable[Sequence[Connection]]) -> Solved | None:
        return next(filter(None, map(self._try, trials)), None)

    def _tighter(
        self, rig: Rig, assumed: Sequence[Connection], loose: Sequence[str]
    ) -> list[list[Connection]]:
        bodies = {rig.bodies[part] for part in loose if part in self._facts.mates.features}
        hubs = guesses.hubs(Rig(self._facts, assumed, with_riders=False))
        return [
            [*assumed, guess]
            for guess in (*self._guides, *self._clamps, *hubs, *self._seats)
            if guess not in assumed
            and not rig.bodies.connected(*guess.parts)
            and any(rig.bodies[part] in bodies for part in guess.parts)
        ]

    def _freer(self, rig: Rig, assumed: Sequence[Connection]) -> list[list[Connection]]:
        fixed_fast = [guide for guide in self._guides if rig.bodies.connected(*guide.parts)]
        slides = [[*assumed, slide] for slide in (*guesses.bars(rig), *fixed_fast) if slide not in assumed]
        # What looks like a set screw may be a wick in an oil hole.
        return slides + [
            [one for one in assumed if one is not lock] for lock in self._locks if lock in assumed
        ]

    def _linkage(self, rig: Rig) -> FoundLinkage:
        facts = self._facts
        joints = [*facts.declared, *_reached(rig), *rig.fixed]
        drive = self._drive(rig, joints)
        turned = _as_drive(drive, rig)
        joints[joints.index(drive)] = turned
        travel = self._travel or (_NUDGE if turned.kind == "slide" else FULL_TURN)
        return FoundLinkage(facts.mates.features, facts.ground, joints, turned, travel, facts.tables)

    def _drive(self, rig: Rig, joints: Sequence[Connection]) -> Connection:
        name = self._facts.drive or ""
        ground = self._facts.ground[0]
        if rig.is_ground(name):
            why = next((one.reason for one in rig.fixed if name in one.parts), "it is part of the ground")
            raise HeldError(f"The drive {name} seems to be fixed to the ground {ground}: {why}.")
        for joint in joints:
            joined = {rig.bodies[part] for part in joint.parts}
            if joint.kind in ("pin", "slide") and joined == {rig.bodies[name], rig.bodies[ground]}:
                return joint
        raise AdriftError(f"No pin or slide was found between the drive {name} and the ground {ground}.")


def _as_drive(joint: Connection, rig: Rig) -> Connection:
    """The joint from the ground to the drive. A found axis points the way that the part's own frame does."""
    parts = joint.parts if rig.is_ground(joint.parts[0]) else joint.parts[::-1]
    if not (joint.reason and joint.line):
        return replace(joint, parts=parts)
    axis = rig.facts.mates.features[rig.facts.drive or ""].forward(joint.line.axis)
    return replace(joint, parts=parts, line=Line(joint.line.origin, axis))


def _reached(rig: Rig) -> list[Connection]:
    """The found joints that lead to the ground. Parts that are joined only among themselves stay still."""
    found = rig.joints()
    reached = {rig.bodies[part] for part in (rig.facts.ground[0], *rig.facts.tables)}
    before = 0
    while len(reached) > before:
        before = len(reached)
        for joint in (*rig.facts.declared, *found):
            if not reached.isdisjoint(bodies := {rig.bodies[part] for part in joint.parts}):
                reached |= bodies
    return [joint for joint in found if rig.bodies[joint.parts[0]] in reached]


def _distinct(joints: Iterable[Connection]) -> list[Connection]:
    return list({(joint.kind, joint.parts): joint for joint in joints}.values())
