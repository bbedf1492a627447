"""How far each face and centre of a part may be out of place along one axis, by the lengths on its sheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from geomgen.as_drawn.linear import Linear
from geomgen.dimensioning.features import ON


@dataclass(frozen=True, eq=False)
class Tie:
    """A size between two levels. `change` is by how much the high one may move from the low one."""

    low: float
    high: float
    change: Linear
    rank: tuple[int, float]  # where sizes make a closed chain, the lowest are used
    centring: Linear | None = None  # how far its middle may be off a centre line on which it is drawn


class Levels:
    """Everything is measured from the level `datum`, directly or along a chain of sizes.

    `unstated` gives the error of a level that no size reaches, from its distance to the datum.
    """

    def __init__(self, datum: float, ties: Sequence[Tie], unstated: Callable[[float], Linear]) -> None:
        self.datum = datum
        self._unstated = unstated
        self._errors: dict[float, Linear] = {datum: Linear()}
        self._middles: dict[float, Linear] = {}
        self._bases = [datum]
        self._waiting = sorted(ties, key=lambda tie: tie.rank)
        self._follow()

    def known(self, level: float) -> Linear | None:
        return _find(self._errors, level)

    def at(self, level: float) -> Linear:
        if (error := self.known(level)) is None:
            error = self._errors[level] = self._unstated(abs(level - self.datum))
            self._follow()
        return error

    def is_base(self, level: float) -> bool:
        """Whether other levels are measured from this one."""
        return any(abs(level - base) < ON for base in self._bases)

    def _follow(self) -> None:
        while tie := self._next_from_an_end() or self._next_from_its_middle():
            self._waiting.remove(tie)
            ends = self.at(tie.low) + self.at(tie.high)
            self._middles.setdefault((tie.low + tie.high) / 2, ends * 0.5)

    def _next_from_an_end(self) -> Tie | None:
        for tie in self._waiting:
            low, high = self.known(tie.low), self.known(tie.high)
            if low is not None and high is None:
                self._errors[tie.high] = low + tie.change
                self._bases.append(tie.low)
                return tie
            if high is not None and low is None:
                self._errors[tie.low] = high - tie.change
                self._bases.append(tie.high)
                return tie
        return None

    def _next_from_its_middle(self) -> Tie | None:
        for tie in self._waiting:
            if tie.centring is None or self.known(tie.low) is not None:
                continue
            level = (tie.low + tie.high) / 2
            if (centre := self.known(level) or _find(self._middles, level)) is not None:
                self._errors[tie.low] = centre + tie.centring - tie.change * 0.5
                self._errors[tie.high] = centre + tie.centring + tie.change * 0.5
                return tie
        return None


def _find(errors: dict[float, Linear], level: float) -> Linear | None:
    nearest = min(errors, key=lambda known: abs(known - level), default=None)
    return errors[nearest] if nearest is not None and abs(nearest - level) < ON else None
