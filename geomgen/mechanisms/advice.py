"""Refusals that go on to say which values of the input at fault would work.

Where a formula gives the limit, a mechanism raises a DesignError that states it. Where none does, it raises
a `Refusal` inside `advising`, and the values are found by trial.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import groupby

import numpy as np

from geomgen.design.inputs import span_text
from geomgen.errors import DesignError
from geomgen.mechanisms import InputsT

Stage = Callable[[InputsT], object]
"""A part of a calculation. It raises a DesignError for inputs that do not get through it."""

_SAMPLES = 48
_COSTLY_SAMPLES = 12


class Refusal(DesignError):
    """A design that cannot exist. `window` narrows the search for values of `input` that work."""

    def __init__(self, cause: str, input: str, window: tuple[float, float] = (-math.inf, math.inf)) -> None:
        super().__init__(cause, input)
        self.name = input
        self.window = window


@contextmanager
def advising(inputs: InputsT, whole: Stage[InputsT], quick: Stage[InputsT] | None = None) -> Iterator[None]:
    """Add the range that works to a Refusal. `whole` holds every refusal; `quick` is a cheap first part."""
    try:
        yield
    except Refusal as refusal:
        advice = _advice(refusal, inputs, whole, quick)
        raise DesignError(f"{refusal} {advice}", refusal.name) from None


def passes(stage: Stage[InputsT], inputs: InputsT, name: str, value: float) -> bool:
    """Whether the inputs get through a stage with one of them changed."""
    try:
        stage(inputs.model_copy(update={name: round(value) if inputs.declarations()[name].whole else value}))
    except DesignError:
        return False
    return True


def last_working(works: Callable[[float], bool], good: float, limit: float, digits: int) -> float:
    """The last figure of so many decimal `digits` that works on the way from `good` to `limit`."""
    trial = bad = round(limit, digits)
    while trial != good:
        if works(trial):
            good = trial
        else:
            bad = trial
        trial = round((good + bad) / 2, digits)
        if trial == bad:
            break
    return good


def _advice(refusal: Refusal, inputs: InputsT, whole: Stage[InputsT], quick: Stage[InputsT] | None) -> str:
    name = refusal.name
    declared = inputs.declarations()[refusal.name]
    low, high = max(declared.low, refusal.window[0]), min(declared.high, refusal.window[1])

    def works(stage: Stage[InputsT], value: float) -> bool:
        return declared.low <= value <= declared.high and passes(stage, inputs, name, value)

    digits = 0 if declared.whole or low >= high else 2 - math.floor(math.log10(high - low))
    cured = _widest_range(partial(works, quick or whole), low, high, digits, _SAMPLES)
    if cured is None:
        return f"No {name} was found that works with the other inputs as they are."
    span = _widest_range(partial(works, whole), *cured, digits, _COSTLY_SAMPLES) if quick else cured
    if span is None:
        return f"That is cured with {name} from {span_text(*cured, declared.unit)}, but more must change."
    return f"With the other inputs as they are, {name} works from {span_text(*span, declared.unit)}."


def _widest_range(
    works: Callable[[float], bool], low: float, high: float, digits: int, samples: int
) -> tuple[float, float] | None:
    """The longest run of even samples that work, with both its ends carried on to the last round figure."""
    if low > high:
        return None
    values = np.unique(np.linspace(low, high, samples).round(digits)).tolist()
    runs = [list(run) for passed, run in groupby(range(len(values)), lambda n: works(values[n])) if passed]
    if not runs:
        return None
    run = max(runs, key=len)
    first, last = run[0], run[-1]
    return (
        last_working(works, values[first], values[max(first - 1, 0)], digits),
        last_working(works, values[last], values[min(last + 1, len(values) - 1)], digits),
    )
