"""What the shuttle's flights add up to: a stroke's mode, the steady cycle, and the modes over all speeds."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from geomgen.kinematics.motion import Floats
from geomgen.kinematics.roots import root
from geomgen.mechanisms.shuttle_drive.dynamics import HEEL, Flight, Shuttle

STANDSTILL = 1e-3
"""The carriage counts as standing below this share of its top speed."""

MOST_TURNS = 24
"""How long the motion is followed before it is reported as not repeating."""

_SAME_STATE = 1e-6  # radians, and radians per radian
_OFF_CENTRE = 1e-5  # radians from a dead centre, where the carriage's direction is beyond doubt
_WINDOW_POINTS = 720
_MAP_POINTS = 25
_MAP_RESOLUTION = 1e-4  # of a speed


class Mode(IntEnum):
    """How a stroke's first contact comes about."""

    STAYS = 0
    FORWARD = 1
    STANDSTILL = 2
    RETURN = 3
    CAUGHT_UP = 4


MEANINGS = {
    Mode.STAYS: "stays on the driving horn",
    Mode.FORWARD: "strikes the far horn before the carriage stops",
    Mode.STANDSTILL: "strikes the far horn as the carriage stands",
    Mode.RETURN: "meets the far horn coming back: avoid",
    Mode.CAUGHT_UP: "is caught up by the driving horn",
}


def first_contact(shuttle: Shuttle, horn: int = HEEL) -> tuple[Mode, Flight | None]:
    """The stroke that `horn` drives, for a shuttle that starts it at rest on that horn."""
    carriage = shuttle.carriage
    start, end = (0.0, carriage.reversal) if horn == HEEL else (carriage.reversal, math.tau)
    start += _OFF_CENTRE
    release = shuttle.release(start, horn)
    if release is None or release > end - _OFF_CENTRE:
        return Mode.STAYS, None
    flight = next(shuttle.flights(start, horn))
    if flight.strikes == horn:
        return Mode.CAUGHT_UP, flight
    if abs(flight.carriage_speed) <= STANDSTILL * carriage.top_speed:
        return Mode.STANDSTILL, flight
    return Mode.FORWARD if flight.end < end else Mode.RETURN, flight


@dataclass(frozen=True)
class Cycle:
    """One turn of a running shuttle. Its methods take and give shaft angles from 0 to 2π."""

    shuttle: Shuttle
    history: tuple[Flight, ...]  # from the start at rest, on beyond this turn
    turn: int  # whole turns before this one
    repeats: bool

    @cached_property
    def _starts(self) -> list[float]:
        return [flight.start for flight in self.history]

    def state(self, shaft: float) -> tuple[float, float]:
        """The shuttle's lead over the carriage, and its own speed."""
        shuttle = self.shuttle
        angle = shaft + self.turn * math.tau
        index = bisect_right(self._starts, angle) - 1
        if index >= 0 and angle < self.history[index].end:
            lead, speed = shuttle.state(self.history[index], angle)
            return min(max(lead, 0.0), shuttle.gap), speed
        horn = self.history[index].strikes if index >= 0 else HEEL
        return shuttle.lead_on(horn), shuttle.carriage.at(angle)[1]

    def position(self, shaft: float) -> float:
        """How far the shuttle is from where it stands on the horn at its heel at shaft angle 0."""
        return self.shuttle.carriage.at(shaft)[0] + self.state(shaft)[0]

    @property
    def hardest(self) -> float:
        """The greatest speed of any impact since the start, for each radian of the shaft."""
        return max((flight.impact_speed for flight in self.history), default=0.0)

    def states(self, degrees: Floats) -> Floats:
        """`state` at each of some shaft angles in degrees, as (2, n)."""
        return np.array([self.state(shaft) for shaft in np.radians(degrees).tolist()]).T

    def impacts(self, turns: int = 1) -> list[Flight]:
        """The flights that end in this turn, or in the last few up to it."""
        end = (self.turn + 1) * math.tau
        return [flight for flight in self.history if end - turns * math.tau <= flight.end < end]

    @cached_property
    def grid(self) -> list[float]:
        """Evenly spaced shaft angles, and those of the impacts."""
        even = np.linspace(0, math.tau, _WINDOW_POINTS + 1).tolist()
        return sorted({*even, *(flight.end % math.tau for flight in self.impacts())})

    def windows(self, horn: int, opening: float) -> list[tuple[float, float]]:
        """From when to when the shuttle is more than `opening` off a horn. A window may end beyond 2π."""

        def spare(shaft: float) -> float:
            return abs(self.state(shaft)[0] - self.shuttle.lead_on(horn)) - opening

        is_open = {shaft: spare(shaft) > 0 for shaft in self.grid}
        edges = [root(spare, a, b) for a, b in pairwise(self.grid) if is_open[a] != is_open[b]]
        if is_open[0.0]:
            edges.insert(0, 0.0)
        if is_open[math.tau]:
            edges.append(math.tau)
        found = list(zip(edges[::2], edges[1::2], strict=True))
        if len(found) > 1 and is_open[0.0] and is_open[math.tau]:
            return [*found[1:-1], (found[-1][0], found[0][1] + math.tau)]
        return found


def steady_cycle(shuttle: Shuttle) -> Cycle:
    """The first turn that ends as it began, from a start at rest; the last one followed if none does."""
    flights = shuttle.flights(0.0, HEEL)
    history: list[Flight] = []
    for turn in range(MOST_TURNS):
        for flight in flights:
            history.append(flight)
            if flight.end >= (turn + 1) * math.tau:
                break
        cycle = Cycle(shuttle, tuple(history), turn, repeats=True)
        if math.dist(cycle.state(0.0), cycle.state(math.tau)) < _SAME_STATE:
            return cycle
    return Cycle(shuttle, tuple(history), MOST_TURNS - 1, repeats=False)


@dataclass(frozen=True)
class SpeedRange:
    low: float
    high: float
    mode: Mode


def mode_map(
    mode_at: Callable[[float], Mode], low: float, high: float, include: Iterable[float] = ()
) -> list[SpeedRange]:
    """The speeds from `low` to `high` in ranges of one mode. Each change of mode is narrowed by halving."""
    speeds = sorted({*np.geomspace(low, high, _MAP_POINTS).tolist(), *include})
    modes = {speed: mode_at(speed) for speed in speeds}
    open_steps = list(pairwise(speeds))
    while open_steps:
        slow, fast = open_steps.pop()
        if modes[slow] != modes[fast] and fast - slow > _MAP_RESOLUTION * slow:
            middle = math.sqrt(slow * fast)
            modes[middle] = mode_at(middle)
            open_steps += [(slow, middle), (middle, fast)]
    runs = [list(run) for _, run in groupby(sorted(modes), modes.__getitem__)]
    edges = [low, *((slower[-1] + faster[0]) / 2 for slower, faster in pairwise(runs)), high]
    return [SpeedRange(*ends, modes[run[0]]) for ends, run in zip(pairwise(edges), runs, strict=True)]
