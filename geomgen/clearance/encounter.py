"""The verdict on one pair of parts that come near each other."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from geomgen.clearance import limits
from geomgen.clearance.declared import NotAJoint, beside_pin, blocked_end, pin_alignment, stroke_of
from geomgen.clearance.depth import Overlap, deepest
from geomgen.clearance.overlap import Collided, Crossed, Passed, Undecided, find_overlap
from geomgen.clearance.pairing import AS_IS, OutOfTime, Pairing, Shrink
from geomgen.clearance.search import Bracket, Scene
from geomgen.clearance.stretch import Stretches
from geomgen.clearance.verdicts import Pair, Verdict, floored
from geomgen.clearance.volume import estimated_volume, kernel_volume
from geomgen.design.contacts import ContactKind
from geomgen.kinematics.motion import as_vector

_ROUNDING = 1e-9
_SHALLOWEST = 1e-5  # mm of overlap that is told from none


@dataclass(frozen=True)
class Terms:
    """What one pair must meet."""

    min_gap: float
    interference: bool
    contact: ContactKind | None
    allowed: float  # depth of overlap, mm
    slack: float  # how far the true motion may be from the tables, mm


class Encounter:
    """Its Pair has no names, and has its points in the fixed part's frame, so that copies can share it."""

    def __init__(self, pairing: Pairing, terms: Terms) -> None:
        self._pairing = pairing
        self._terms = terms
        self._motion = pairing.motion
        self._slack = 0.0 if pairing.motion.still else terms.slack
        least = limits.TOUCHING if terms.interference else max(terms.min_gap - _ROUNDING, limits.APART)
        self._required = least + self._slack
        near = 0.0 if terms.interference else limits.NEAR - _ROUNDING + self._slack
        self._far = max(near, self._required)
        self._shrink: Shrink = (limits.CONTACT_DEPTH / 2, limits.CONTACT_DEPTH / 2)

    def judge(self) -> Pair:
        terms = self._terms
        distance = self._distance(self._far, 0.0 if terms.contact else self._required)
        if distance.lower < limits.APART or self._pairing.buried_point(AS_IS) is not None:
            pair = self._touching(distance)
        elif terms.contact or (terms.interference and distance.lower < self._required):
            pair = self._pair("contact", distance)
        elif distance.lower >= self._required:
            pair = self._pair("clear", distance)
        else:
            pair = self._short_of_min_gap(distance)
        if pair.verdict != "contact" or terms.contact not in ("pin", "slide"):
            return pair
        try:
            return self._as_joint(pair, distance)
        except NotAJoint as error:
            return replace(pair, verdict="incomplete", note=f"{error} Correct the motion, or the kind.")

    def _distance(self, far: float, required: float, beside: bool = False) -> Bracket:
        """The least distance. A pair that is left undecided is searched again with a finer mesh."""
        found = self._bracket(self._pairing, far, required, beside)
        undecided = found.finished and found.witness and found.lower < required <= found.witness.at_most
        if (
            undecided
            and not self._terms.interference
            and found.witness
            and found.witness.gap > limits.TOUCHING
        ):
            return self._bracket(self._pairing.finest, far, required, beside)
        return found

    def _bracket(self, pairing: Pairing, far: float, required: float, beside: bool) -> Bracket:
        scene: Scene = beside_pin(pairing, pin_alignment(pairing)) if beside else pairing.scene()
        found = pairing.search(scene, far, required, limits.CANDIDATES_FOR_GAP)
        if found.finished or not required:
            return found
        decided = pairing.search(scene, required, required, limits.MOST_CANDIDATES)
        witnesses = filter(None, (found.witness, decided.witness))
        return replace(decided, witness=min(witnesses, key=lambda witness: witness.at_most, default=None))

    def _short_of_min_gap(self, distance: Bracket) -> Pair:
        if distance.finished or (distance.witness and distance.witness.at_most < self._required):
            return self._pair("tight", distance)
        note = "They do not overlap, but it was too costly to prove that they keep min_gap."
        return replace(self._pair("incomplete", distance), note=note)

    def _touching(self, distance: Bracket) -> Pair:
        """The verdict on parts that are not proven apart."""
        match find_overlap(self._pairing, self._terms.allowed):
            case Passed(shrink):
                self._shrink = shrink
                return self._within_depth(distance)
            case Collided(shrink, overlap):
                return self._collision(overlap, shrink)
            case Crossed(place, point):
                points = as_vector(point), as_vector(point)
                note = "These open surfaces pass through each other."
                return Pair(("", ""), "collision", 0.0, 0.0, self._angle(place), points, note=note)
            case Undecided(None):
                note = f"Too costly to prove: sampled every {limits.SAMPLED_STEP:g}° with no overlap found."
                return replace(self._not_proven(distance), sampled_step=limits.SAMPLED_STEP, note=note)
            case Undecided(place):
                note = "They touch, and an overlap was neither confirmed nor ruled out. Look at them in CAD."
                return replace(self._not_proven(distance), angle=self._angle(place or 0.0), note=note)

    def _not_proven(self, distance: Bracket) -> Pair:
        too_close = distance.witness is not None and distance.witness.at_most < self._required
        return self._pair("tight" if too_close and not self._may_touch else "incomplete", distance)

    @property
    def _may_touch(self) -> bool:
        return bool(self._terms.contact or self._terms.interference or self._terms.allowed)

    def _within_depth(self, distance: Bracket) -> Pair:
        """Parts that pass when shrunk are measured where they are nearest, if a shallower overlap matters."""
        terms = self._terms
        overlap = None
        allowed = max(terms.allowed, limits.CONTACT_DEPTH) if terms.contact else terms.allowed
        if distance.witness and (allowed != limits.CONTACT_DEPTH or sum(self._shrink) > allowed):
            overlap = deepest(self._pairing, distance.witness.place, distance.witness.points[1:])
        if overlap and overlap.depth > allowed + _SHALLOWEST:
            confirmed = overlap.depth > limits.CONTACT_DEPTH or kernel_volume(self._pairing, overlap)
            if confirmed:
                return self._collision(overlap, (allowed / 2, allowed / 2))
        if not self._may_touch:
            return self._short_of_min_gap(distance)
        depth = _figure(overlap.depth) if overlap and overlap.depth > _SHALLOWEST else None
        return replace(self._pair("contact", distance), depth=depth)

    def _collision(self, overlap: Overlap, shrink: Shrink) -> Pair:
        """A collision stands even if time runs out while it is being measured."""
        pairing = self._pairing
        angle_from = angle_to = volume = note = None
        with suppress(OutOfTime):
            if not self._motion.still:
                stretches = Stretches(pairing, shrink)
                start, end = stretches.first(overlap.place)
                overlap = stretches.worst(overlap, (start, end)) or overlap
                if sum(shrink) <= limits.CONTACT_DEPTH:
                    start, end = stretches.widened(start, -1), stretches.widened(end, 1)
                angle_from, angle_to = self._angle(start), self._angle(end)
            if pairing.moving.mesh.has_solids and pairing.fixed.mesh.has_solids:
                volume = kernel_volume(pairing, overlap)
                if volume is None:
                    volume = float(f"{estimated_volume(pairing, overlap):.2g}") or None
                    note = "The kernel finds no common solid here, so the volume is an estimate."
        if pairing.moving.part.envelope is not None or pairing.fixed.part.envelope is not None:
            note = "The overlap is with the room that the spring needs."
        return Pair(
            ("", ""),
            "collision",
            gap_at_least=0.0,
            gap=0.0,
            angle=self._angle(overlap.place),
            points=(as_vector(overlap.point), as_vector(overlap.point)),
            volume=volume and float(f"{volume:.6g}"),
            note=note,
            depth=_figure(overlap.depth),
            angle_from=angle_from,
            angle_to=angle_to,
        )

    def _as_joint(self, pair: Pair, distance: Bracket) -> Pair:
        kind = self._terms.contact
        if distance.lower >= limits.NEAR or (self._terms.interference and self._never_near()):
            raise NotAJoint(f"They are declared a {kind}, but never come within {limits.NEAR:g} mm.")
        if self._motion.still:
            return pair
        nothing_near = self._terms.interference or distance.lower >= self._required
        if kind == "slide":
            stroke = stroke_of(self._pairing)
            knot = None if nothing_near else blocked_end(self._pairing, stroke, self._required, self._shrink)
            if knot is None:
                return pair
            note = "The slide comes within min_gap of the end of its travel."
            return replace(pair, verdict="tight", angle=self._angle(knot), points=None, note=note)
        pin_alignment(self._pairing)
        if (
            nothing_near
            or (rest := self._distance(self._required, self._required, True)).lower >= self._required
        ):
            return pair
        found = replace(self._short_of_min_gap(rest), gap_at_least=pair.gap_at_least)
        if found.verdict == "incomplete":
            return found
        return replace(found, note="Faces that are not part of the pin joint come closer than min_gap.")

    def _never_near(self) -> bool:
        scene = self._pairing.scene()
        return (
            self._pairing.search(scene, limits.NEAR, 0.0, limits.CANDIDATES_FOR_GAP, (0, 0)).lower
            >= limits.NEAR
        )

    def _pair(self, verdict: Verdict, distance: Bracket) -> Pair:
        lower = floored(distance.lower - self._slack)
        found = distance.witness
        pair = Pair(("", ""), verdict, lower)
        if found is None or (distance.lower >= self._far and verdict != "tight"):
            return pair
        note = None
        if min(self._far, found.gap) - distance.lower > limits.GAP_BRACKET + limits.EDGE_ERROR:
            note = f"The least gap is only known to lie between {lower:.3f} and {found.at_most:.3f} mm."
        elif (
            verdict == "tight"
            and found.at_most >= self._required - self._slack
            and found.gap > limits.TOUCHING
        ):
            note = "The gap is too close to min_gap to prove."
        points = as_vector(found.points[0]), as_vector(found.points[1])
        gap = max(round(found.gap, 4), lower)
        return replace(pair, gap=gap, angle=self._angle(found.place), points=points, note=note)

    def _angle(self, place: float) -> float:
        """To six decimals, or as many more as it takes to tell places within a very short row apart."""
        knot = min(int(place), self._motion.segments - 1)
        row = self._motion.angles[knot + 1] - self._motion.angles[knot]
        return round(self._motion.angle(place), 6 if row == 0 or row > 0.01 else 12)


def _figure(depth: float) -> float:
    return float(np.format_float_positional(depth, 3, fractional=False))
