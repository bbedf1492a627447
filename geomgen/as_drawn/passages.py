"""Screws that are tapped into one part and pass through another, and where they let the parts lie."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from geomgen.as_drawn.linear import Linear, Source, Variable, one, together, wrench
from geomgen.as_drawn.mates import hole_round, shank_of
from geomgen.as_drawn.members import Cylinder, Member, aligned
from geomgen.dimensioning.body import across, length, unit
from geomgen.dimensioning.features import ON
from geomgen.kinematics.motion import Floats, cross

_COUNTERSINK = 1.6  # its least diameter, in diameters of the screw. A smaller cone is a chamfer


@dataclass(frozen=True, eq=False)
class Passage:
    """The screw follows its `tapped` hole. `ends` is the clearance hole, or the slot's two round ends."""

    screw: Member
    tapped: Cylinder
    ends: Sequence[Cylinder]

    @property
    def axis(self) -> Floats:
        return self.tapped.axis

    @property
    def point(self) -> Floats:
        """On the screw, half-way through the hole."""
        middle = self.ends[0].ends.mean(axis=0)
        return middle - across(middle - self.tapped.ends[0], self.axis)

    @property
    def shift(self) -> Linear:
        """How far the errors of the two parts move the hole off the screw."""
        return (self.ends[0].shift + self.ends[-1].shift) * 0.5 - self.tapped.shift

    @property
    def is_countersunk(self) -> bool:
        """Whether its head sits in a cone, and so draws the hole over the screw."""
        hole = self.ends[0]
        faces = hole.drawn.body.faces
        beside = (faces[each] for face in hole.own.faces for each in faces[face].neighbours)
        widths = (np.ptp(face.points, axis=0).max() for face in beside if face.kind == "cone")
        return any(width > _COUNTERSINK * self.tapped.thread for width in widths)

    def play(self, directions: Floats, scale: float = 1.0) -> tuple[Floats, Floats]:
        """The least and the most that the screw can move in the hole, along each of the directions (n, 3)."""
        centres = np.array([each.ends.mean(axis=0) - self.point for each in self.ends])
        along_slot = (directions @ centres.T).max(axis=1)
        unsure = scale * (directions @ (self.ends[0].shift - self.ends[-1].shift)).reach() / 2
        narrowest, widest = self.ends[0].limits(scale)
        thread = self.tapped.thread
        return along_slot - unsure + (narrowest - thread) / 2, along_slot + unsure + (widest - thread) / 2


@dataclass(frozen=True, eq=False)
class Held:
    """What the wrench `reads` finds in a screwed part's twist is `error`, of which `play` is one term."""

    reads: Floats
    error: Linear
    play: Variable


@dataclass(frozen=True, eq=False)
class Pattern:
    """The screws that hold `member` to `on`, and where they let it lie."""

    member: Member
    on: Member
    screws: Sequence[Passage]

    @property
    def axis(self) -> Floats:
        """The mean of theirs, since they may be radial."""
        first = self.screws[0].axis
        return unit(np.sum([each.axis * np.sign(each.axis @ first) for each in self.screws], axis=0))

    @property
    def is_centred(self) -> bool:
        """Countersunk screws leave the fitter no choice."""
        return all(each.is_countersunk for each in self.screws)

    def place(self, direction: Floats) -> Held:
        """Of the middle of the screws, along a direction."""
        return self._mean(direction, dict.fromkeys(self.screws, 1 / len(self.screws)))

    def turn(self) -> Held | None:
        """In radians, by the two screws that are farthest apart."""
        if len(self.screws) < 2:
            return None
        first, second = max(combinations(self.screws, 2), key=lambda two: length(two[1].point - two[0].point))
        pitch = across(second.point - first.point, self.axis)
        return self._mean(
            cross(self.axis, unit(pitch)), {first: -1 / length(pitch), second: 1 / length(pitch)}
        )

    def _mean(self, direction: Floats, weights: dict[Passage, float]) -> Held:
        """A weighted sum of how far the part may be out of place at each screw."""
        reads = np.zeros(6)
        error = Linear()
        plays = []
        for screw, weight in weights.items():
            own = unit(across(direction, screw.axis))
            reads += weight * wrench(screw.point, own)
            error += own @ screw.shift * (weight if screw.tapped.member is self.member else -weight)
            plays.append(self._play(screw, own))
        source = Source(self.member.name, f"play round its screws in {self.on.name}", 2 * max(plays), True)
        play = together([(source, float(np.abs(list(weights.values())) @ plays))], "size")
        return Held(reads, error + one(play), play)

    def _play(self, screw: Passage, direction: Floats) -> float:
        """Between countersunk screws, a part is off each by half the error in their pitch, on the average."""
        loosest = float(screw.play(np.array([direction, -direction]))[1].max())
        if not self.is_centred:
            return loosest
        apart = max((direction @ (screw.shift - other.shift)).reach() for other in self.screws)
        return min(loosest, float(apart) / 2)


def passages(first: Member, second: Member, fasteners: Iterable[Member]) -> list[Passage]:
    """Those of the screws that are tapped into either of two made parts, and pass through the other."""
    found = []
    for screw in () if first.is_bought or second.is_bought else fasteners:
        if not (shank := shank_of(screw)):
            continue
        for holding, held in ((first, second), (second, first)):
            tapped, hole = hole_round(shank, holding), hole_round(shank, held)
            ends = [hole] if hole else _slot_round(shank, held)
            if tapped and tapped.thread and ends and not ends[0].thread:
                found.append(Passage(screw, tapped, ends))
    return found


def split_bore(first: Member, second: Member) -> tuple[Cylinder, Cylinder] | None:
    """The two halves of a split bore, which is finished once the parts are screwed together."""
    halves = (
        [each for each in member.cylinders if each.is_matched and not each.own.whole]
        for member in (first, second)
    )
    return next(
        ((one, other) for one, other in product(*halves) if one.is_on(other.ends[0], other.axis)), None
    )


def _slot_round(shank: Cylinder, member: Member) -> list[Cylinder]:
    """The two ends of the narrowest straight slot that a screw stands in, if there is one."""
    halves = [
        each
        for each in member.cylinders
        if each.is_hole and not each.own.whole and aligned(each.axis, shank.axis)
    ]

    def is_slot(first: Cylinder, second: Cylinder) -> bool:
        spokes = [across(each.ends[0] - shank.ends[0], shank.axis) for each in (first, second)]
        between = spokes[1] - spokes[0]
        if abs(first.diameter - second.diameter) > ON or length(between) < ON:
            return False
        return length(across(spokes[0], unit(between))) < ON and bool(spokes[0] @ spokes[1] < ON)

    def size(ends: Sequence[Cylinder]) -> tuple[float, float]:
        return round(ends[0].diameter, 3), length(ends[1].ends[0] - ends[0].ends[0])

    return min((list(ends) for ends in combinations(halves, 2) if is_slot(*ends)), key=size, default=[])
