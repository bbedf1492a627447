"""Every pair of parts that could close, searched for its worst gap as drawn."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations

import numpy as np

from geomgen.as_drawn.candidates import WORST
from geomgen.as_drawn.effort import AS_DRAWN
from geomgen.as_drawn.excused import Working, working_faces
from geomgen.as_drawn.limits import CLOSE, MOST_FAULTS, WIDEST_TURN
from geomgen.as_drawn.linear import Tally, rounded, wrench
from geomgen.as_drawn.loops import Loops
from geomgen.as_drawn.pair_errors import PairErrors
from geomgen.as_drawn.parties import Party
from geomgen.as_drawn.rough import RoughBounds
from geomgen.as_drawn.scenes import Scenes
from geomgen.as_drawn.search import is_compiled, search
from geomgen.as_drawn.slack import Slack, Slacks
from geomgen.as_drawn.verdicts import Contributor, DrawnPair
from geomgen.clearance.limits import NEAR
from geomgen.clearance.pairing import Clock
from geomgen.clearance.relative import Relative
from geomgen.clearance.selection import PairFilter, Selection, every_pair
from geomgen.clearance.threads import threads
from geomgen.clearance.verdicts import Clearance, Pair
from geomgen.kinematics.motion import Chain
from geomgen.progress import Progress

_NARROWER = 0.03  # mm, from which the worst direction is said to be another than the nearest
_WIDER = 0.005  # mm, from which the worst place is said to be another than the nearest


class Gaps:
    """The loops' first `searched` angles span the cycle."""

    def __init__(self, loops: Loops, searched: int, selection: Selection, clearance: Clearance) -> None:
        self._loops = loops
        self._selection = selection
        self._angles = loops.angles[:searched]
        self._nominal = {frozenset(pair.parts): pair for pair in clearance.pairs}
        self.not_searched = 0  # pairs, once MOST_FAULTS had failed
        self._slacks = Slacks(loops, searched)
        self._on_ground = self._slacks_on_ground()
        self._working = working_faces(loops.network)
        self._motion: Callable[[Chain, Chain], Relative] = cache(
            lambda moving, seen_from: Relative(moving, seen_from, loops.network.cycle)
        )

    def all(self, progress: Progress, wanted: PairFilter = every_pair) -> list[DrawnPair]:
        parties = [
            Party(body, self._loops, self._angles, self._slacks, self._motion(body.chain, ()))
            for body in self._selection.bodies
        ]
        near = [pair for pair in self._near(parties) if wanted(pair[0].body.name, pair[1].body.name)]
        near.sort(key=lambda pair: self._nominal[frozenset(each.body.name for each in pair)].gap_at_least)
        found: list[DrawnPair] = []
        if near and not is_compiled():
            progress("Compiling the analysis as drawn, on this first run only", 0, 1)
        with threads() as (pool, stopped):
            for done, pair in enumerate(pool.map(partial(self._judge, Clock(stopped=stopped)), near)):
                progress("Checking clearance as drawn", done, len(near))
                found += [pair] if pair else []
                if sum(not each.passes for each in found) >= MOST_FAULTS:
                    self.not_searched = len(near) - done - 1
                    break
        return found

    def loose_parts(self) -> dict[str, float]:
        """The first part of each group that may turn more than WIDEST_TURN out of place, with its degrees."""
        turns = {name: np.degrees(slack.turn.max()) for name, slack in self._on_ground.items()}
        return {name: float(turn) for name, turn in turns.items() if turn > WIDEST_TURN}

    def _slacks_on_ground(self) -> dict[str, Slack]:
        """Of each group, by its first part. The parties will ask for these, so all cores find them first."""
        network = self._loops.network
        groups = list(dict.fromkeys(network.group_of(body.name) for body in self._selection.bodies))
        with threads() as (pool, _):
            return dict(
                zip(groups, pool.map(partial(self._slacks.of_groups, network.root), groups), strict=True)
            )

    def _near(self, parties: Sequence[Party]) -> Iterator[tuple[Party, Party]]:
        for first, second in combinations(parties, 2):
            names = frozenset((first.body.name, second.body.name))
            nominal = self._nominal.get(names)
            slack = first.slack + second.slack
            if nominal is None or nominal.verdict == "incomplete":
                continue
            apart = np.maximum(first.sweep[0] - second.sweep[1], second.sweep[0] - first.sweep[1])
            is_far = nominal.gap is None and nominal.verdict == "clear"
            if is_far and max((apart - slack).max(), nominal.gap_at_least - np.linalg.norm(slack)) > CLOSE:
                continue
            if nominal.verdict == "collision" or not self._working.get(names, Working()).whole:
                yield first, second

    def _judge(self, clock: Clock, pair: tuple[Party, Party]) -> DrawnPair | None:
        names = pair[0].body.name, pair[1].body.name
        nominal = self._nominal[frozenset(names)]
        working = self._working.get(frozenset(names))
        if nominal.verdict == "collision" or (nominal.touches and not working):
            return colliding(names, nominal)
        moving, fixed = sorted(pair, key=lambda each: each.body.product.size)
        gap = None if working else nominal.gap
        far = CLOSE if gap is None else 2 * NEAR
        bounds = RoughBounds(moving, fixed, self._slacks)
        rough = bounds.by_groups()
        if nominal.gap_at_least - np.linalg.norm(rough.anywhere) >= far:
            return None
        scenes = Scenes(moving, fixed, self._motion(moving.body.chain, fixed.body.chain), working, clock)
        errors = PairErrors(moving, fixed, self._slacks.shares, self._slacks.condenser)
        scene = scenes.as_drawn(errors, self._angles, rough)
        work = search(scene, AS_DRAWN, far, clock, closer=bounds.by_loops)
        state = work.state[0]
        corner = work.corners[WORST]
        worst = float(min(state["lower"], state["found"]))
        if worst >= far:
            return None
        gap = scenes.least_gap() if gap is None else gap
        tally = Tally(self._loops.scale)
        there = gap
        index = int(corner["angle"])
        if state["found"] < np.inf:
            there = float(corner["gap"] + corner["closing"])
            tally = errors.tally(index, wrench(*corner["vectors"]), work.faces[WORST])
        angle = self._angles[index] if scenes.motion.still else scenes.motion.angle(corner["place"])
        return _pair(names, gap, there, min(worst, gap), angle, tally)


def colliding(names: tuple[str, str], nominal: Pair) -> DrawnPair:
    """Parts that overlap or touch as they are modelled need no tolerance to do so."""
    gap = rounded(-(nominal.depth or 0.0))
    return DrawnPair(names, gap, gap, gap, nominal.angle or 0.0, ())


def _pair(
    names: tuple[str, str], gap: float, there: float, worst: float, angle: float, tally: Tally
) -> DrawnPair:
    """`there` is the gap in the solids at the worst place."""
    gap = rounded(gap)
    worst = float(np.floor(worst * 1e4) / 1e4)
    contributors = tally.contributors()
    if there > gap + _WIDER:
        what = f"the solids are {there:.2f} apart at the worst place"
        contributors.append(Contributor("", what, 0.0, rounded(gap - there)))
    elif there < gap - _NARROWER:
        what = f"the solids are {there:.2f} apart in the worst direction"
        contributors.append(Contributor("", what, 0.0, rounded(gap - there)))
    if rest := rounded(gap - worst - sum(each.effect for each in contributors)):
        contributors.append(Contributor("", "allowance for second order and the search", 0.0, rest))
    contributors.sort(key=lambda each: -each.effect)
    statistical = min(max(there - tally.root_sum_square, worst), gap)
    return DrawnPair(names, gap, worst, rounded(statistical), round(float(angle), 2), contributors)
