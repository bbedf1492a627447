"""Two parts set up for the search: as they are modelled, and as they are drawn."""

import numpy as np

from geomgen.as_drawn.candidates import DrawnScene
from geomgen.as_drawn.corners import EXACT, Rough, Sums, sums_of
from geomgen.as_drawn.effort import AS_MODELLED
from geomgen.as_drawn.excused import Working
from geomgen.as_drawn.pair_errors import PairErrors
from geomgen.as_drawn.parties import Party
from geomgen.as_drawn.search import search
from geomgen.as_drawn.simplex import programs_of
from geomgen.clearance.bodies import MeshedBody
from geomgen.clearance.mesh.tables import Mask
from geomgen.clearance.pairing import Clock
from geomgen.clearance.relative import Relative
from geomgen.clearance.timeline import timeline_of
from geomgen.kinematics.motion import Floats

_SPINNING_STRIDE = 3  # a turned part that only spins looks the same at every angle
_REACH, _OFF_LINE = 20.0, 0.002  # mm


class Scenes:
    def __init__(
        self, moving: Party, fixed: Party, motion: Relative, working: Working | None, clock: Clock
    ) -> None:
        self.moving = moving
        self.fixed = fixed
        self.motion = motion
        self._clock = clock
        first, second = moving.body, fixed.body
        sides = moving.exact_side, fixed.exact_side
        if not motion.still and (line := _kept_line(first, second, motion, working)):
            sides = (
                sides[0]._replace(round=moving.round_about(*line)),
                sides[1]._replace(round=fixed.round_about(*line)),
            )
        timeline = timeline_of(motion, first.placement, second.placement, first.product.corners)
        excused = np.zeros((len(moving.corners.drawn_faces), len(fixed.corners.drawn_faces)), bool)
        self.exact = DrawnScene(*sides, timeline, _no_sums(), excused, np.zeros(1), int(motion.still))
        if working:
            self._excuse(working)

    def least_gap(self) -> float:
        """Between the solids as they are modelled, working faces aside."""
        state = search(self.exact, AS_MODELLED, np.inf, self._clock).state[0]
        return max(float(state["found"] if state["found"] < np.inf else state["lower"]), 0.0)

    def _excuse(self, working: Working) -> None:
        excused = self.exact.excused
        for faces in working.faces:
            own, theirs = (
                np.isin(each.corners.drawn_faces, list(faces[each.body.name]))
                for each in (self.moving, self.fixed)
            )
            excused[np.ix_(own, theirs)] = True
        if working.touching:
            search(self.exact, AS_MODELLED[:1], np.inf, self._clock, working.touching)
        for party, rows in ((self.moving, excused), (self.fixed, excused.T)):
            if party.body.name in working.cams:
                _along_curves(party, rows)

    def as_drawn(self, errors: PairErrors, angles: Floats, rough: Rough) -> DrawnScene:
        moving = self.moving
        fixed = self.fixed
        count = len(errors.condensed.twists)
        own, theirs = np.split(errors.face_columns, [len(moving.variables)])
        spins = any(len(each.body.chain) < len(each.member.chain) for each in (moving, fixed))
        return self.exact._replace(
            moving=moving.side(own, self.exact.moving.round),
            fixed=fixed.side(theirs, self.exact.fixed.round),
            sums=sums_of(*errors.condensed, rough),
            places=self.motion.place(angles[:count]),
            stride=(_SPINNING_STRIDE if spins else 1) * self.motion.still,
        )


def _kept_line(
    first: MeshedBody, second: MeshedBody, motion: Relative, working: Working | None
) -> tuple[Floats, Floats] | None:
    """A line about which the parts only turn on each other: a pin's axis, or the Z of either part."""
    lines = [(each.placement[:3, 3], each.placement[:3, 2]) for each in (first, second)]
    for origin, axis in [*(working.axes if working else ()), *lines]:
        ends = origin + np.outer([-_REACH, _REACH], axis)
        if np.abs(motion.knot_path(ends) - ends).max() < _OFF_LINE:
            return origin, axis
    return None


def _no_sums() -> Sums:
    none = np.zeros((1, 0))
    programs = programs_of(np.zeros((1, 0, 0)), np.zeros((1, 0), np.intp), none, none)
    return sums_of(programs, np.zeros((1, 6, 0)), none, none, EXACT)


def _along_curves(cam: Party, excused: Mask) -> None:
    """Carry what is excused on a cam's face (a row) to the faces that run smoothly on from it."""
    if cam.member.drawn is None:
        return
    numbers = cam.corners.drawn_faces
    done = set[int]()
    for first in numbers[excused.any(axis=1)].tolist():
        if first not in done:
            curve = cam.member.drawn.body.smooth_with({first})
            rows = np.isin(numbers, list(curve))
            excused[rows] = excused[rows].any(axis=0)
            done |= curve
