"""An imported assembly has no sheets. Its parts grow all round by what [[tolerance]] gives them."""

import math
from collections.abc import Callable

from geomgen.as_drawn.gaps import colliding
from geomgen.as_drawn.limits import CLOSE
from geomgen.as_drawn.linear import rounded
from geomgen.as_drawn.verdicts import AsDrawn, Contributor, DrawnPair
from geomgen.clearance.bodies import MeshedBody
from geomgen.clearance.limits import CANDIDATES_FOR_GAP
from geomgen.clearance.pairing import Clock, Pairing
from geomgen.clearance.relative import Relative
from geomgen.clearance.selection import Selection
from geomgen.clearance.verdicts import Clearance, Pair
from geomgen.progress import Progress
from geomgen.solids.assembly import Assembly


def grown(
    assembly: Assembly,
    clearance: Clearance,
    selection: Callable[[], Selection],
    scale: float,
    progress: Progress,
) -> AsDrawn:
    """Parts that are declared to touch or to overlap are meant to, whatever their tolerances."""
    declared = assembly.may_touch
    bodies = {body.name: body for body in selection().bodies} if assembly.growth else {}
    pairs = []
    for done, nominal in enumerate(clearance.pairs):
        if nominal.verdict == "incomplete":
            continue
        growths = {name: scale * assembly.growth[name] for name in nominal.parts if name in assembly.growth}
        if nominal.verdict == "collision":
            pairs.append(_grown(colliding(nominal.parts, nominal).gap, nominal.angle, nominal, growths))
        elif frozenset(nominal.parts) in declared or (nominal.verdict == "contact" and not growths):
            continue
        elif nominal.gap is not None:
            pairs.append(_grown(nominal.gap, nominal.angle, nominal, growths))
        elif growths and nominal.gap_at_least < (far := sum(growths.values()) + CLOSE):
            progress("Checking clearance as drawn", done, len(clearance.pairs))
            first, second = nominal.parts
            gap, angle = _least_gap(bodies[first], bodies[second], clearance, far)
            if gap < far:
                pairs.append(_grown(gap, angle, nominal, growths))
    count = len(assembly.instances) - len(assembly.growth)
    notes = [f"{count} of {len(assembly.instances)} parts have no [[tolerance]], and are taken as exact."]
    return AsDrawn(
        sorted(pairs, key=lambda pair: pair.worst_gap),
        scale=scale,
        notes=notes if count else [],
        has_tolerances=bool(assembly.growth),
        complete=not clearance.unchecked,
    )


def _least_gap(
    first: MeshedBody, second: MeshedBody, clearance: Clearance, far: float
) -> tuple[float, float]:
    motion = Relative(first.chain, second.chain, clearance.cycle or (0.0, 0.0))
    pairing = Pairing(first, second, motion, Clock())
    found = pairing.search(pairing.scene(), far, 0.0, CANDIDATES_FOR_GAP)
    return found.lower, motion.angle(found.witness.place) if found.witness else 0.0


def _grown(gap: float, angle: float | None, nominal: Pair, growths: dict[str, float]) -> DrawnPair:
    """A gap is known within 0.01 mm, so where that decides, the proven bound is taken in its place."""
    contributors = [
        Contributor(name, "all round", rounded(each), rounded(each), 1) for name, each in growths.items()
    ]
    total = sum(each.effect for each in contributors)
    if gap > total >= nominal.gap_at_least and nominal.gap is not None:
        gap = nominal.gap_at_least
    statistical = rounded(gap - math.hypot(*growths.values()))
    contributors.sort(key=lambda each: -each.effect)
    return DrawnPair(
        nominal.parts, rounded(gap), rounded(gap - total), statistical, angle or 0.0, contributors
    )
