"""The shuttle between the horns of its carriage: riding, release, flight, impact and rebound.

The main shaft turns steadily and impacts do not disturb the carriage. Time is the shaft angle, and all
angles are radians, so speeds are per radian of the shaft. The shuttle's *lead* over the carriage runs from
0, on the horn behind its heel, to the gap, on the horn under its point. A flight has a closed form; the
events that end one are bracketed by steps too short to miss a horn, then found by a root search.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geomgen.kinematics.jet import Array, Jet
from geomgen.kinematics.roots import root

HEEL, POINT = 1, -1
"""The two horns, each as the direction in which it can push the shuttle."""

_KNOTS = 1440
_SKIN = 1e-10  # a horn is struck once the shuttle is this far into it, which rounding alone never does
_SHORTEST_STEP = 1e-3
_LOWEST_HOP = 1000 * _SKIN  # rebounds come ever faster without end, so a lower one is dropped
_NUDGE = 1e-9  # past a root, so that a sign has surely changed


class Carriage:
    """A periodic law of motion, as quintic pieces that are quick to evaluate one angle at a time.

    `law` takes shaft angles in degrees. The forward stroke starts at 0 and the return at `reversal`.
    """

    def __init__(self, law: Callable[[Array], Jet], reversal: float) -> None:
        self.reversal = reversal
        self.step = h = math.tau / _KNOTS
        turn, speed, acceleration, _ = law(np.linspace(0, 360, _KNOTS + 1)).terms
        self.speeds, self.accelerations = speed[:-1], acceleration[:-1]
        self.top_speed = float(np.abs(speed).max())
        self.top_acceleration = float(np.abs(acceleration).max())
        # What a parabola from each knot leaves over at the next, in value, slope and curvature.
        p = np.diff(turn) - h * self.speeds - h * h * self.accelerations / 2
        v, a = h * (np.diff(speed) - h * self.accelerations), h * h * np.diff(acceleration)
        higher = (10 * p - 4 * v + a / 2) / h**3, (7 * v - 15 * p - a) / h**4, (6 * p - 3 * v + a / 2) / h**5
        self._pieces = np.column_stack([turn[:-1], self.speeds, self.accelerations / 2, *higher]).tolist()

    def at(self, shaft: float) -> tuple[float, float, float]:
        """The carriage's angle, speed and acceleration."""
        index, t = divmod(shaft, self.step)
        c0, c1, c2, c3, c4, c5 = self._pieces[int(index) % _KNOTS]
        return (
            c0 + t * (c1 + t * (c2 + t * (c3 + t * (c4 + t * c5)))),
            c1 + t * (2 * c2 + t * (3 * c3 + t * (4 * c4 + t * 5 * c5))),
            2 * c2 + t * (6 * c3 + t * (12 * c4 + t * 20 * c5)),
        )


@dataclass(frozen=True)
class Drag:
    """Friction in the race slows a free shuttle by `weight` + `whirl`·speed²."""

    weight: float
    whirl: float

    def deceleration(self, speed: float) -> float:
        return self.weight + self.whirl * speed * speed

    def coast(self, speed: float, time: float) -> tuple[float, float]:
        """How far a free shuttle turns in `time`, and its speed then. Once stopped, it stays."""
        rate = math.sqrt(self.weight * self.whirl)
        start = abs(speed)
        if rate == 0:
            return speed * time, speed
        phase = min(rate * time, math.atan2(self.whirl * start, rate))
        tangent = math.tan(phase) / rate
        growth = self.whirl * start * math.sin(phase) / rate - 2 * math.sin(phase / 2) ** 2
        remaining = max(0.0, start - self.weight * tangent) / (1 + self.whirl * start * tangent)
        return math.copysign(math.log1p(growth) / self.whirl, speed), math.copysign(remaining, speed)


@dataclass(frozen=True)
class Flight:
    """The shuttle on its own, from the horn that it leaves to the horn that it strikes."""

    start: float
    end: float
    leaves: int
    strikes: int
    position: float  # of the shuttle, at the start
    speed: float  # of the shuttle, at the start
    rebound: bool  # it bounced off, and was not riding the horn before
    shuttle_speed: float  # at the end
    carriage_speed: float  # at the end

    @property
    def impact_speed(self) -> float:
        return abs(self.shuttle_speed - self.carriage_speed)


@dataclass(frozen=True)
class Shuttle:
    """A shuttle in its carriage at one speed of the main shaft."""

    carriage: Carriage
    drag: Drag
    gap: float
    restitution: float

    def lead_on(self, horn: int) -> float:
        return 0.0 if horn == HEEL else self.gap

    def state(self, flight: Flight, shaft: float) -> tuple[float, float]:
        """The shuttle's lead and its own speed during a flight."""
        turned, speed = self.drag.coast(flight.speed, shaft - flight.start)
        return flight.position + turned - self.carriage.at(shaft)[0], speed

    def flights(self, shaft: float, horn: int) -> Iterator[Flight]:
        """Every flight from now on, of a shuttle that is at rest on a horn."""
        rebound = 0.0
        while True:
            if not rebound:
                release = self.release(shaft, horn)
                if release is None:
                    return
                shaft = release
            flight = self._fly(shaft, horn, rebound)
            if flight is None:
                return
            yield flight
            shaft = flight.end
            horn = flight.strikes
            rebound = self.restitution * flight.impact_speed
            if rebound**2 < 2 * _LOWEST_HOP * self._closing_bound(flight.carriage_speed):
                rebound = 0.0

    def release(self, shaft: float, horn: int) -> float | None:
        """When a shuttle that rides on a horn leaves it: as soon as the horn would have to pull."""

        def push(angle: float) -> float:
            _, speed, acceleration = self.carriage.at(angle)
            return horn * (acceleration + math.copysign(self.drag.deceleration(speed), speed)) + _SKIN

        shaft += _NUDGE
        if push(shaft) < 0:
            return shaft
        step = self.carriage.step
        pulling = self._pulling[horn]
        turns, knot = divmod(int(shaft // step), _KNOTS)
        later = bisect_right(pulling, knot)
        for knot in (*pulling[later:], *(index + _KNOTS for index in pulling[:later])):
            end = (turns * _KNOTS + knot) * step
            if push(end) < 0:
                start = max(shaft, end - step)
                return start if push(start) < 0 else root(push, start, end)
        return None

    @cached_property
    def _pulling(self) -> dict[int, list[int]]:
        """For each horn, the carriage's knots at which it could not hold the shuttle."""
        speeds = self.carriage.speeds
        friction = self.drag.weight + self.drag.whirl * speeds**2
        needed = self.carriage.accelerations + np.copysign(friction, speeds)
        return {horn: np.flatnonzero(horn * needed < 0).tolist() for horn in (HEEL, POINT)}

    def _closing_bound(self, speed: float) -> float:
        """The most that a shuttle at this speed can accelerate toward a horn for the rest of its flight."""
        return self.carriage.top_acceleration + (self.drag.deceleration(speed) if speed else 0.0)

    def _fly(self, start: float, horn: int, rebound: float) -> Flight | None:
        """The flight off a horn, or None if the shuttle meets no horn for two turns."""
        carried, carriage_speed, _ = self.carriage.at(start)
        position = carried + self.lead_on(horn)
        launch = carriage_speed + horn * rebound

        def state(shaft: float) -> tuple[float, float, float]:
            turned, speed = self.drag.coast(launch, shaft - start)
            carried, carriage_speed, _ = self.carriage.at(shaft)
            return position + turned - carried, speed, carriage_speed

        before = start
        lead = self.lead_on(horn)
        speed = launch
        while before < start + 2 * math.tau:
            bound = self._closing_bound(speed)
            gaining = speed - carriage_speed
            safe = min(_soonest(lead, gaining, bound), _soonest(self.gap - lead, -gaining, bound))
            after = before + max(safe, _SHORTEST_STEP)
            lead, speed, carriage_speed = state(after)
            if not -_SKIN < lead < self.gap + _SKIN:
                break
            before = after
        else:
            return None
        strikes = HEEL if lead < 0 else POINT
        face = self.lead_on(strikes) - strikes * _SKIN
        end = root(lambda shaft: state(shaft)[0] - face, before, after)
        return Flight(start, end, horn, strikes, position, launch, rebound > 0, *state(end)[1:])


def _soonest(distance: float, parting: float, acceleration: float) -> float:
    """The least time in which a distance that grows at the speed `parting` can close."""
    return (parting + math.sqrt(parting * parting + 2 * acceleration * max(distance, 0.0))) / acceleration
