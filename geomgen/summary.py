"""The verdicts in words, for the terminal, the pages and the assembly sheet."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from geomgen.as_drawn.verdicts import AsDrawn
from geomgen.calculation import Calculation
from geomgen.clearance.verdicts import Clearance, Pair
from geomgen.outcome import Outcome
from geomgen.paths import shown_names
from geomgen.ratings import failing
from geomgen.stitch import Stitch

if TYPE_CHECKING:
    from geomgen.solids.assembly import Assembly

OUT_OF_RANGE = "out of range"

Labels = Mapping[str, str]
"""For each instance's name, what its owner calls it: with its sub-assemblies, where names repeat."""


@dataclass(frozen=True)
class Standing:
    """A verdict that is shown beside the clearance's."""

    subject: str  # "As drawn", "Stitch" or "Ratings"
    word: str
    passes: bool
    text: str


def standings(calculation: Calculation | None, as_drawn: Standing | None = None) -> list[Standing]:
    """Clearance as drawn, and then the stitch and the ratings, for a design that has them."""
    found = [as_drawn] if as_drawn else []
    if calculation and calculation.stitch:
        found.append(_stitch(calculation.stitch))
    if calculation and calculation.ratings:
        found.append(_ratings(calculation))
    return found


def as_drawn_word(found: AsDrawn) -> str:
    """Its verdict, unless that is `clear` while a result may leave its limits."""
    return OUT_OF_RANGE if found.verdict == "clear" and found.out_of_range else found.verdict


def as_drawn_standing(outcome: Outcome) -> Standing | None:
    """None for a STEP file that has no tolerances: it would only repeat the verdict."""
    found = outcome.as_drawn
    if found is None or not found.has_tolerances:
        return None
    said = [f"All tolerances and play are {found.scale:g} times those drawn."] if found.scale != 1 else []
    labels = labels_of(outcome.assembly)
    if found.pairs:
        pair = found.pairs[0]
        at = f" at {pair.angle:.0f}°" if outcome.clearance.cycle else ""
        heading = (
            f"{_counted(len(found.colliding), 'pair')} may collide. Worst" if found.colliding else "Closest"
        )
        names = " and ".join(labels[name] for name in pair.parts)
        said.append(f"{heading}: {names}, {pair.worst_gap:.3f} mm{at} (nominal {pair.gap:.3f}).")
    if found.binding:
        said.append(
            f"{_counted(len(found.binding), 'stack')} may not go together. Worst: {found.binding[0].text}"
        )
    elif found.stacks:
        said.append("The parts go together.")
    if outside := found.out_of_range:
        said.append(f"{_counted(len(outside), 'result')} may be out of range: {outside[0].text}")
    if found.verdict == "incomplete":
        said += found.notes or ["Not every part was checked."]
    word = as_drawn_word(found)
    return Standing("As drawn", word, word == "clear", " ".join(said) or "No two parts come close.")


def _counted(count: int, thing: str) -> str:
    return f"1 {thing}" if count == 1 else f"{count:,} {thing}s"


def _stitch(stitch: Stitch) -> Standing:
    if not stitch.failed:
        text = f"All {len(stitch.checks)} checks hold. Nearest: {stitch.least.text}"
        return Standing("Stitch", stitch.verdict, True, text)
    names = ", ".join(check.name for check in stitch.failed)
    text = f"Failed: {names}. {stitch.least.text}" if len(stitch.failed) > 1 else stitch.least.text
    return Standing("Stitch", stitch.verdict, False, f"{text} {stitch.advice}".strip())


def _ratings(calculation: Calculation) -> Standing:
    ratings = calculation.ratings
    failed = failing(ratings)
    least = min(ratings, key=lambda rating: rating.margin)
    if failed:
        text = f"{len(failed)} of {len(ratings)} failed. The worst is {least.text}"
    else:
        text = f"All {len(ratings)} hold. Least margin {margin(least.margin)}: {least.part}, {least.check}."
    top_speed = calculation.results.get("top_speed_rpm")
    if top_speed is not None:
        text += f" Top speed {top_speed:g} rpm." if top_speed else " No speed meets them all."
    return Standing("Ratings", "not met" if failed else "met", not failed, text)


def margin(value: float) -> str:
    """A rating's margin, rounded down so that one which fails never reads 1.00."""
    return "over 100" if value > 100 else f"{math.floor(round(value * 100, 9)) / 100:.2f}"


def labels_of(assembly: "Assembly") -> Labels:
    return shown_names({instance.name: instance.path for instance in assembly.instances})


def faults(clearance: Clearance) -> list[Pair]:
    """The collisions, the deepest first, and then the tight pairs."""
    return [pair for pair in clearance.pairs if pair.verdict in ("collision", "tight")]


def sentences(clearance: Clearance, labels: Labels) -> list[str]:
    """The finding that decides the verdict, then what else the reader should know."""
    counts = Counter[str](pair.verdict for pair in clearance.pairs)
    least = f"{clearance.min_gap:g} mm"
    said = []
    for verdict, finding in (("collision", "in collision"), ("tight", f"not proven {least} apart")):
        if counts[verdict]:
            worst = next(pair for pair in clearance.pairs if pair.verdict == verdict)
            said.append(f"{_pairs(counts[verdict])} {finding}. Worst: {described(worst, clearance, labels)}.")
    said += caveats(clearance)
    if counts["clear"]:
        proven = "not to overlap" if clearance.interference else f"at least {least} apart"
        when = "in this pose"
        if clearance.cycle:
            when = "at every shaft angle from {:g}° to {:g}°".format(*clearance.cycle)
        said.append(f"{_pairs(counts['clear'])} proven {proven} {when}.")
    measured = [pair for pair in clearance.pairs if pair.verdict == "clear" and pair.gap is not None]
    if measured and clearance.verdict == "clear":
        said.append(f"Closest: {described(measured[0], clearance, labels)}.")
    if counts["contact"]:
        state = "in contact" if clearance.interference else "allowed to touch"
        said.append(f"{_pairs(counts['contact'])} {state}.")
    said += allowed_overlaps(clearance, labels)
    if not clearance.pairs:
        said.append("There is no pair of parts to check.")
    if not clearance.cycle:
        said.append("No motion was checked.")
    return said


def caveats(clearance: Clearance) -> list[str]:
    """How many faults only touch, and what kept the check from being whole."""
    said = []
    if touching := sum(pair.touches for pair in clearance.pairs):
        total = len(faults(clearance))
        which = "The fault" if total == 1 else f"{touching:,} of the {total:,} faults"
        verb = "touches" if touching == 1 else "touch"
        said.append(f"{which} only {verb}. With check --interference, only overlaps fail.")
    if clearance.interrupted:
        said.append("The check was interrupted.")
    if count := len(clearance.unchecked):
        things = "1 thing was" if count == 1 else f"{count:,} things were"
        said.append(f"{things} not checked, and may hide a fault.")
    return said


def allowed_overlaps(clearance: Clearance, labels: Labels) -> list[str]:
    """A sentence on the contacts that overlap, if there are any."""
    allowed = [pair for pair in clearance.pairs if pair.verdict == "contact" and pair.depth]
    if not allowed:
        return []
    deepest = max(allowed, key=lambda pair: pair.depth or 0)
    overlaps = "1 overlap is" if len(allowed) == 1 else f"{len(allowed):,} overlaps are"
    return [f"{overlaps} allowed. Deepest: {described(deepest, clearance, labels)}."]


def _pairs(count: int) -> str:
    return "1 pair is" if count == 1 else f"{count:,} pairs are"


def described(pair: Pair, clearance: Clearance, labels: Labels) -> str:
    first, second = (labels[name] for name in pair.parts)
    at = f" at {pair.angle:.1f}°" if clearance.cycle and pair.angle is not None else ""
    return f"{first} and {second}, {measure(pair)}{at}"


def measure(pair: Pair) -> str:
    """How far a pair overlaps, or how near it comes."""
    if pair.depth:
        return f"{pair.depth:.3g} mm deep"
    if pair.verdict == "collision":
        return f"overlap {pair.volume:.4g} mm³" if pair.volume else "overlap"
    if pair.touches:
        return "touching"
    return f"at least {proven_gap(pair):.3f} mm" if pair.gap is None else f"{pair.gap:.3f} mm"


def stretch(pair: Pair) -> str:
    """The first shaft angles between which a pair collides, if it moves."""
    if pair.angle_from is None or pair.angle_to is None:
        return ""
    return f"{pair.angle_from:.1f}° to {pair.angle_to:.1f}°"


def proven_gap(pair: Pair) -> float:
    """The proven gap to three decimals. It is rounded down, so that the figure shown is proven too."""
    return math.floor(round(pair.gap_at_least * 1000, 6)) / 1000
