"""Clearance as drawn, for an assembly whose nominal clearance is proven."""

import os
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from geomgen.as_drawn.gaps import Gaps
from geomgen.as_drawn.grown import grown
from geomgen.as_drawn.limits import MOST_ANGLES, MOST_FAULTS, WIDEST_STEP
from geomgen.as_drawn.loops import Loops
from geomgen.as_drawn.network import Network
from geomgen.as_drawn.parts import DrawnPart
from geomgen.as_drawn.ranges import range_of
from geomgen.as_drawn.stacks import stacks_of
from geomgen.as_drawn.verdicts import AsDrawn, DrawnPair
from geomgen.clearance.disturbed import changed_by
from geomgen.clearance.rules import Rules
from geomgen.clearance.selection import Products, Selection, select
from geomgen.clearance.verdicts import Clearance
from geomgen.errors import GeomgenError
from geomgen.kinematics.motion import Floats
from geomgen.progress import Progress, silent
from geomgen.solids.assembly import Assembly, Part

_FINE_STEPS = 360
_RATE_CHANGE = 0.5  # within a step, as a share of that motion's greatest rate
_TURN = 25.0  # degrees that any part may turn within a step


def analyse(
    assembly: Assembly, clearance: Clearance, rules: Rules, progress: Progress, products: Products
) -> AsDrawn:
    """`products` are the meshes that the proof has made. An analysis that cannot be made is `incomplete`."""
    scale = 1.0 if rules.tolerance_scale is None else rules.tolerance_scale

    def selection(moving: Assembly = assembly) -> Selection:
        return select(moving, rules, silent, products)

    if clearance.interrupted:
        return AsDrawn(scale=scale, notes=["The check was interrupted."], complete=False)
    try:
        if all(instance.path for instance in assembly.instances):
            return grown(assembly, clearance, selection, scale, progress)
        return _by_the_sheets(assembly, clearance, selection, scale, progress)
    except (MemoryError, ImportError):
        raise
    except Exception as error:  # the nominal verdict and the files are still worth having
        if os.environ.get("GEOMGEN_DEBUG"):
            raise
        cause = str(error) if isinstance(error, GeomgenError) else f"{error!r}. This is a bug in geomgen."
        return AsDrawn(
            scale=scale, notes=[f"Clearance as drawn could not be worked out: {cause}"], complete=False
        )


def _by_the_sheets(
    assembly: Assembly,
    clearance: Clearance,
    selection: Callable[[Assembly], Selection],
    scale: float,
    progress: Progress,
) -> AsDrawn:
    progress("Reading the tolerances", 0, 1)
    drawn = cache(DrawnPart)
    loops, searched = _loops(assembly, clearance, scale, drawn)
    gaps = Gaps(loops, searched, selection(assembly), clearance)
    notes = []
    pairs = gaps.all(progress)
    if loose := [f"{name} by {turn:.0f}°" for name, turn in gaps.loose_parts().items()]:
        notes.append(
            f"These may turn far out of place, so their gaps as drawn are less exact: {', '.join(loose)}."
        )
    for disturbance in assembly.disturbances:
        if gaps.not_searched:
            break
        moving = assembly.disturbed(disturbance)
        gaps = Gaps(*_loops(moving, clearance, scale, drawn), selection(moving), clearance)
        pairs += gaps.all(progress, changed_by(disturbance, assembly))
    if gaps.not_searched:
        notes.append(
            f"The search stopped at {MOST_FAULTS} failing pairs, with {gaps.not_searched} near pairs to go. "
            "Mend these, and check again."
        )
    exact = [each.name for each in assembly.instances if each.obstacle and each.name not in assembly.growth]
    if exact:
        notes.append(f"Obstacles with no [[tolerance]] are taken as exact: {len(exact)} of them.")
    return AsDrawn(
        _worst_of_each(pairs),
        stacks_of(loops),
        [range_of(each, loops) for each in assembly.ranges],
        scale,
        notes,
        complete=not clearance.unchecked,
    )


def _worst_of_each(pairs: Sequence[DrawnPair]) -> list[DrawnPair]:
    worst: dict[tuple[str, str], DrawnPair] = {}
    for pair in sorted(pairs, key=lambda pair: (pair.worst_gap, pair.parts)):
        worst.setdefault(pair.parts, pair)
    return list(worst.values())


def _loops(
    assembly: Assembly, clearance: Clearance, scale: float, drawn: Callable[[Part], DrawnPart]
) -> tuple[Loops, int]:
    """The angles that span the cycle come first, and then those of gauges and readings."""
    cycle = clearance.cycle or (0.0, 0.0)
    spanning = _spanning(assembly, cycle)
    named = [each.gauge.angle for each in assembly.settings if each.gauge]
    named += [reading.angle for each in assembly.ranges for reading in each.readings]
    angles = np.concatenate([spanning, np.setdiff1d(named, spanning)])
    return Loops(Network(assembly, cycle, drawn), angles, scale), len(spanning)


def _spanning(assembly: Assembly, cycle: tuple[float, float]) -> Floats:
    """Angles over the cycle, closer together where a part turns fast or changes its speed."""
    fine = np.linspace(*cycle, _FINE_STEPS + 1)
    steps = dict.fromkeys(step for chain in assembly.motion.values() for step in chain)
    if not steps:
        return fine[:1]
    change = np.diff(fine) / WIDEST_STEP
    for step in steps:
        rates = np.diff(step.law(fine))
        change = np.maximum(change, np.abs(np.gradient(rates)) / (_RATE_CHANGE * np.abs(rates).max() + 1e-9))
        if step.kind == "turn":
            change = np.maximum(change, np.abs(rates) / _TURN)
    total = np.concatenate([[0.0], np.cumsum(change)])
    count = int(np.clip(np.ceil(total[-1] - 1e-6), 8, MOST_ANGLES))
    return np.interp(np.linspace(0, total[-1], count + 1), total, fine)
