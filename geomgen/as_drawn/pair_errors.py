"""All that may move two parts on each other, or move their faces, in the fixed part's frame."""

import numpy as np

from geomgen.as_drawn.condensed import Condenser
from geomgen.as_drawn.linear import Tally
from geomgen.as_drawn.parties import Party
from geomgen.as_drawn.shares import Shares
from geomgen.kinematics.motion import Floats


class PairErrors:
    """The search works on `condensed`, where `face_columns` are one party's variables, then the other's."""

    def __init__(self, moving: Party, fixed: Party, shares: Shares, condenser: Condenser) -> None:
        self._loops = loops = shares.loops
        names = fixed.member.name, moving.member.name
        is_one_group = len({*map(loops.network.group_of, names)}) == 1
        self._frames = fixed.to_own_frame[:1] if is_one_group else fixed.to_own_frame
        self._terms = shares.of_members(*names)
        of_faces = [*moving.variables, *fixed.variables]
        self._added = [each for each in of_faces if each not in loops.columns]
        columns = {each: column for column, each in enumerate(self._added, len(loops.variables))}
        columns |= {each: loops.columns[each] for each in of_faces if each in loops.columns}
        self._of_faces = np.array([columns[each] for each in of_faces], np.intp)
        self.condensed, self.face_columns = condenser.condensed(
            self._terms, self._frames, self._of_faces, np.column_stack(loops.limits(self._added))
        )

    def tally(self, angle: int, wrench: Floats, faces: Floats) -> Tally:
        """Every variable's effect along a wrench. `faces` are the faces' own rates, by condensed column."""
        loops = self._loops
        reads = wrench @ self._frames[angle]
        variables = [*loops.variables, *self._added]
        rates = np.zeros(len(variables))
        for sign, share in self._terms:
            rates[share.columns] += sign * share.twists[:, angle] @ reads
        rates[self._of_faces] += faces[self.face_columns]
        low, high = np.hstack([(loops.low[angle], loops.high[angle]), loops.limits(self._added)])
        tally = Tally(loops.scale)
        tally.add_all(variables, loops.balanced(angle, rates), low, high)
        return tally
