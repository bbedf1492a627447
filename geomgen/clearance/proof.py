"""The clearance of a whole assembly: swept boxes settle most pairs, and an Encounter each of the rest."""

import os
import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace
from functools import cache
from threading import Event

import cadquery as cq
import numpy as np

from geomgen.clearance.bodies import MeshedBody
from geomgen.clearance.compiled import compile_once
from geomgen.clearance.encounter import Encounter, Terms
from geomgen.clearance.limits import NEAR, TOUCHING
from geomgen.clearance.pairing import Clock, OutOfTime, Pairing
from geomgen.clearance.relative import Relative
from geomgen.clearance.rules import Rules
from geomgen.clearance.selection import PairFilter, Products, Selection, every_pair, select
from geomgen.clearance.threads import threads
from geomgen.clearance.verdicts import Clearance, Pair, Verdict, floored, urgency
from geomgen.kinematics.motion import Chain, Floats, Tabulated, Vector, moved, table, turn
from geomgen.progress import Progress, silent
from geomgen.solids.assembly import Assembly, Instance, Part
from geomgen.unchecked import Unchecked

_MOST_TABLE_ERROR = 0.002  # mm
_STEP = "Proving clearance"
_INTERRUPTED = "The check was stopped before this pair was proven."

Motions = Callable[[Chain, Chain], Relative]


@dataclass(frozen=True)
class _NearPair:
    """`moving` is the smaller part, which strays less from its chords."""

    moving: MeshedBody
    fixed: MeshedBody
    terms: Terms
    swapped: bool  # the moving part comes second in the assembly


def cycle_of(assembly: Assembly) -> tuple[float, float] | None:
    """The range of shaft angles that the motion's tables cover."""
    angles = [table(step).angle for chain in assembly.motion.values() for step in chain]
    return (float(min(a[0] for a in angles)), float(max(a[-1] for a in angles))) if angles else None


def prove(
    assembly: Assembly,
    rules: Rules,
    progress: Progress = silent,
    products: Products | None = None,
    wanted: PairFilter = every_pair,
) -> Clearance:
    """Judge the pairs of instances over the whole cycle. Obstacles are not checked against each other."""
    compile_once(_exercise, lambda: progress("Compiling the proof, on this first run only", 0, 1))
    return _prove(assembly, rules, progress, {} if products is None else products, wanted)


@cache
def _exercise() -> None:
    """A pin that turns in too small a hole takes every path, so compiling counts against no pair's time."""
    pin = cq.Solid.makeCylinder(1.01, 1, (0, 0, 0), angleDegrees=270)
    plate = cq.Solid.makeBox(4, 4, 1, (-2, -2, 0)).cut(cq.Solid.makeCylinder(1, 1))
    swing = turn((0, 0, 0), (0, 0, 1), Tabulated(np.array([0.0, 1.0]), np.array([0.0, 10.0])))
    parts = [Instance("pin", Part("pin", pin), motion=(swing,)), Instance("plate", Part("plate", plate))]
    _prove(Assembly(parts), Rules(0.05), silent, {}, every_pair)


def _prove(
    assembly: Assembly, rules: Rules, progress: Progress, products: Products, wanted: PairFilter
) -> Clearance:
    cycle = cycle_of(assembly)

    @cache
    def motions(moving: Chain, seen_from: Chain) -> Relative:
        return Relative(moving, seen_from, cycle or (0.0, 0.0))

    selection = select(assembly, rules, progress, products)
    pairs = []
    near = []
    for found in _by_boxes(assembly, selection, rules, motions):
        if isinstance(found, Pair):
            pairs.append(found)
        elif wanted(found.moving.name, found.fixed.name):
            near.append(found)
    judged, interrupted = _judge_all(near, rules, motions, progress)
    unproven = [pair for pair in judged if pair.verdict == "incomplete"]
    unchecked = [*selection.unchecked, *(Unchecked(" / ".join(p.parts), p.note or "") for p in unproven)]
    return Clearance(
        sorted(pairs + judged, key=urgency),
        rules.min_gap,
        cycle,
        unchecked,
        [*assembly.notes, *selection.notes],
        rules.interference,
        interrupted,
    )


def _by_boxes(
    assembly: Assembly, selection: Selection, rules: Rules, motions: Motions
) -> Iterator[Pair | _NearPair]:
    """Each pair, settled if the boxes that its parts sweep are far apart."""
    bodies = selection.bodies
    contacts = {frozenset((contact.first, contact.second)): contact.kind for contact in assembly.contacts}
    allowed: dict[frozenset[str], float] = {}
    for one in assembly.allowances:
        names = frozenset((one.first, one.second))
        allowed[names] = max(one.depth, allowed.get(names, 0.0))
    slacks = [assembly.path_error * bool(assembly.motion[body.name]) for body in bodies]
    boxes = np.array([motions(body.chain, ()).sweep(body.corners) for body in bodies]).reshape(-1, 2, 3)
    low, high = boxes[:, 0] - np.array(slacks)[:, None], boxes[:, 1] + np.array(slacks)[:, None]
    far = TOUCHING if rules.interference else max(NEAR, rules.min_gap)
    for i, first in enumerate(bodies):
        apart = np.maximum(np.maximum(low[i] - high[i + 1 :], low[i + 1 :] - high[i]), 0)
        for j, gap in enumerate(np.linalg.norm(apart, axis=1).tolist(), i + 1):
            second = bodies[j]
            if not selection.includes(first, second):
                continue
            names = frozenset((first.name, second.name))
            contact = contacts.get(names)
            if gap >= far and contact not in ("pin", "slide"):
                verdict: Verdict = "contact" if contact else "clear"
                yield Pair((first.name, second.name), verdict, floored(gap), paths=_paths(first, second))
                continue
            slack = slacks[i] + slacks[j]
            depth = rules.allow_depth
            if names in allowed:  # two tables may carry a press fit a little deeper than it is
                tables = min(slack, _MOST_TABLE_ERROR) if first.chain != second.chain else 0.0
                depth = max(depth, allowed[names] + tables)
            terms = Terms(rules.min_gap, rules.interference, contact, depth, slack)
            swapped = second.product.size < first.product.size
            yield _NearPair(second if swapped else first, first if swapped else second, terms, swapped)


def _judge_all(
    near: list[_NearPair], rules: Rules, motions: Motions, progress: Progress
) -> tuple[list[Pair], bool]:
    """The near pairs' verdicts, and whether Ctrl-C cut them short. Copies of a pair are judged once."""
    jobs: dict[Hashable, Future[Pair]] = {}
    keys = [_likeness(pair, motions) for pair in near]
    interrupted = False
    with threads() as (pool, stopped):
        try:
            for key, pair in zip(keys, near, strict=True):
                if key not in jobs:
                    jobs[key] = pool.submit(_judge, pair, motions, rules.time_limit, stopped)
            waiting = set(jobs.values())
            while waiting:
                progress(_STEP, len(jobs) - len(waiting), len(jobs))
                waiting = wait(waiting, timeout=0.5).not_done
            progress(_STEP, len(jobs), len(jobs))
        except KeyboardInterrupt:
            if not rules.answer_on_interrupt:
                raise
            interrupted = True
    done = {key: job.result() for key, job in jobs.items() if not job.cancelled()}
    found = [
        _named(done.get(key) or _unproven(_INTERRUPTED), pair) for key, pair in zip(keys, near, strict=True)
    ]
    return found, interrupted


def _likeness(pair: _NearPair, motions: Motions) -> Hashable:
    """Equal for copies of two parts that stand alike and move alike, to within rounding."""
    motion = motions(pair.moving.chain, pair.fixed.chain)
    back = np.linalg.inv(pair.fixed.placement)
    pose = back @ (motion.knot_poses[0] if motion.still else np.eye(4)) @ pair.moving.placement
    corners = pair.moving.product.corners @ pose[:3, :3].T + pose[:3, 3]
    travel = None if motion.still else (motion, back.round(9).tobytes())
    return pair.moving.product, pair.fixed.product, pair.terms, travel, (corners.round(7) + 0.0).tobytes()


def _judge(pair: _NearPair, motions: Motions, time_limit: float | None, stopped: Event) -> Pair:
    clock = Clock(time.monotonic() + (np.inf if time_limit is None else time_limit), stopped)
    motion = motions(pair.moving.chain, pair.fixed.chain)
    try:
        return Encounter(Pairing(pair.moving, pair.fixed, motion, clock), pair.terms).judge()
    except OutOfTime:
        return _unproven(_INTERRUPTED if stopped.is_set() else f"It took over the limit of {time_limit:g} s.")
    except (MemoryError, ImportError):
        raise
    except Exception as error:  # the kernel's exceptions share no base class
        if os.environ.get("GEOMGEN_DEBUG"):
            raise
        return _unproven(f"It could not be checked ({error!r}).")


def _unproven(reason: str) -> Pair:
    return Pair(("", ""), "incomplete", 0.0, note=reason)


def _named(found: Pair, pair: _NearPair) -> Pair:
    """An Encounter's answer, with the parts' names and with its points in the assembly's frame."""
    first, second = (pair.fixed, pair.moving) if pair.swapped else (pair.moving, pair.fixed)
    points = None
    if found.points:
        mine, theirs = moved(pair.fixed.chain, pair.fixed.placed(np.array(found.points)), found.angle or 0.0)[
            0
        ]
        points = (_rounded(theirs), _rounded(mine)) if pair.swapped else (_rounded(mine), _rounded(theirs))
    return replace(found, parts=(first.name, second.name), points=points, paths=_paths(first, second))


def _paths(first: MeshedBody, second: MeshedBody) -> tuple[str, str] | None:
    if not (first.instance.path or second.instance.path):
        return None
    return first.instance.path or first.name, second.instance.path or second.name


def _rounded(point: Floats) -> Vector:
    x, y, z = (np.round(point, 4) + 0.0).tolist()
    return x, y, z
