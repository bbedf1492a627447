"""Following the loops from shaft angle 0 in small steps, so that they stay on the branch they start on.

A step is taken only if the Jacobian changes too little to have passed through a singular position. Steps
therefore shrink toward one. At a change point, such as a parallelogram's, a smooth bridge leads across and
closes every joint on the way. At a dead centre no bridge does, and the mechanism is refused.
"""

import math
from dataclasses import dataclass

import numpy as np

from geomgen.joints.closure import Closure
from geomgen.joints.mobility import folding_joint
from geomgen.joints.model import OpenLoopError
from geomgen.kinematics.jet import Array, Jet
from geomgen.kinematics.motion import Floats

_LONGEST_STEP, _SHORTEST_STEP = 4.0, 1e-5  # degrees
_BRIDGING_STEPS = (0.01, 1.0)  # steps this short mean that a singular position is near
_BRIDGE_REACHES = (0.7, 2.0, 6.0)  # degrees to either side of it
_MOST_CHANGE = 0.4  # of the Jacobian in one step, relative to itself
_CROSSED = -1.3  # a change this great has passed well beyond the singular position, where it is −1
_MOST_CORRECTION = 0.05  # of a prediction, in radians or in sizes of the mechanism
_MOST_STEPS = 20_000
_BRIDGE_SAMPLES = 41  # at which a bridge must close every joint
_DEAD_CENTRE = 0.1  # the Jacobian's least singular value at one, over that at shaft angle 0


@dataclass(frozen=True, eq=False)
class Knot:
    """A position that has been reached."""

    angle: float
    values: Floats
    jacobian: Floats
    response: Floats  # of the free values to the given ones (free, given)


@dataclass(frozen=True, eq=False)
class Bridge:
    """The values across a change point: a polynomial that matches three derivatives at both its ends."""

    start: float
    end: float
    coefficients: Floats  # (8, freedoms), in the share of the way across

    @staticmethod
    def between(start: float, end: float, ends: Jet) -> "Bridge":
        polynomial = np.polynomial.polynomial  # numpy loads it on first use, which is rare
        span = math.radians(end - start)
        powers = np.eye(8)
        rows = [polynomial.polyval([0.0, 1.0], polynomial.polyder(powers, order)).T for order in range(4)]
        terms = [term * span**order for order, term in enumerate(ends.terms)]
        return Bridge(start, end, np.linalg.solve(np.vstack(rows), np.vstack(terms)))

    def covers(self, angles: Floats) -> Array:
        return (angles - self.start) * (angles - self.end) < 0

    def at(self, angles: Floats) -> list[Floats]:
        polynomial = np.polynomial.polynomial
        share = (angles - self.start) / (self.end - self.start)
        span = math.radians(self.end - self.start)
        derivatives = (polynomial.polyder(self.coefficients, order) / span**order for order in range(4))
        return [polynomial.polyval(share, each).T for each in derivatives]


class Continuation:
    """The values of all freedoms over the travel."""

    def __init__(self, closure: Closure, free: list[int]) -> None:
        self.closure = closure
        self.free = free
        self.skeleton = closure.tree.skeleton
        self.bridges: list[Bridge] = []
        origin = np.zeros((1, len(closure.scale)))
        start = self._knot(0.0, origin[0], closure.linearised(origin)[1][0])
        low, high = self.skeleton.travel
        forward, back = self._follow(start, max(high, 0.0)), self._follow(start, min(low, 0.0))
        self.knots = [*back[:0:-1], *forward]
        self._angles = np.array([knot.angle for knot in self.knots])

    def values(self, angles: Floats) -> Floats:
        return self._solved(angles, derivatives=False).value

    def jets(self, angles: Floats) -> Jet:
        return self._solved(angles, derivatives=True)

    def _solved(self, angles: Floats, derivatives: bool) -> Jet:
        closure, free = self.closure, self.free
        if len(angles) and not self._angles[0] - 1 <= angles.min() <= angles.max() <= self._angles[-1] + 1:
            raise ValueError("a shaft angle lies outside the travel")
        found = closure.from_laws(angles, derivatives)
        regular = np.ones(len(angles), dtype=bool)
        for bridge in self.bridges:
            across = bridge.covers(angles)
            regular[across] = False
            for term, bridged in zip(found.terms, bridge.at(angles[across]), strict=True):
                term[np.ix_(np.flatnonzero(across), np.array(free))] = bridged[:, free]
        if regular.any():
            from_laws = found[regular]
            middles = (self._angles[1:] + self._angles[:-1]) / 2
            nearest = [self.knots[index] for index in np.searchsorted(middles, angles[regular])]
            values, residual, jacobian = closure.closed(self._predicted(nearest, from_laws.value), free)
            self._require_closed(angles[regular], residual)
            found.value[regular] = values
            if derivatives:
                solved = closure.with_derivatives(values, from_laws, jacobian, free)
                for term, own in zip(found.terms, solved.terms, strict=True):
                    term[regular] = own
        return found

    def _predicted(self, knots: list[Knot], from_laws: Floats) -> Floats:
        """A straight line from each knot. It follows the laws' values, so a kink in one does no harm."""
        given = self.closure.given
        guess = from_laws.copy()
        starts, responses = np.array([k.values for k in knots]), np.array([k.response for k in knots])
        change = (from_laws - starts)[:, given, None]
        guess[:, self.free] = starts[:, self.free] + (responses @ change)[:, :, 0]
        return guess

    def _knot(self, angle: float, values: Floats, jacobian: Floats) -> Knot:
        response = -np.linalg.pinv(jacobian[:, self.free]) @ jacobian[:, self.closure.given]
        return Knot(angle, values, jacobian, response)

    def _follow(self, start: Knot, end: float) -> list[Knot]:
        knots = [start]
        step = _LONGEST_STEP
        way = math.copysign(1, end)
        while (left := way * (end - knots[-1].angle)) > 0:
            here = knots[-1]
            if step < _SHORTEST_STEP or len(knots) > _MOST_STEPS:
                raise self._jammed(here, way)
            there = self._reached(here, end if left <= step else here.angle + way * step)
            change = self._change(here, there) if there else np.array([-1.0])
            if there and np.abs(change).max(initial=0) < _MOST_CHANGE:
                knots.append(there)
                step = min(2 * step, _LONGEST_STEP)
                continue
            ahead = min(step, left) / max(-change.real.min(), _MOST_CHANGE)  # to where the change reaches −1
            if not (_BRIDGING_STEPS[0] < step <= _BRIDGING_STEPS[1] and self._bridged(knots, way * ahead)):
                step /= 2
        return knots

    def _reached(self, start: Knot, angle: float) -> Knot | None:
        """The position at another angle, if there is one close to the prediction."""
        closure = self.closure
        guess = self._predicted([start], closure.from_laws(np.array([angle]), derivatives=False).value)
        if not np.isfinite(guess).all():
            return None
        values, residual, jacobian = closure.closed(guess, self.free)
        near = np.abs((values - guess) / closure.scale).max() <= _MOST_CORRECTION
        closed = closure.gaps(residual).max(initial=0) <= self.skeleton.slack
        return self._knot(angle, values[0], jacobian[0]) if near and closed else None

    def _change(self, here: Knot, there: Knot) -> Floats:
        """The eigenvalues of the Jacobian's change between two knots, relative to itself."""
        before, after = here.jacobian[:, self.free], there.jacobian[:, self.free]
        return np.linalg.eigvals(np.linalg.lstsq(before, after - before)[0])

    def _bridged(self, knots: list[Knot], ahead: float) -> bool:
        """Try to cross a singular position that lies `ahead` of the last knot. If so, add the far end."""
        closure = self.closure
        middle = knots[-1].angle + ahead
        way = math.copysign(1, ahead)
        first = self.bridges[-1].end if self.bridges and way * self.bridges[-1].end > 0 else 0.0
        for reach in _BRIDGE_REACHES:
            latest = max(way * middle - reach, way * first)
            near = [knot for knot in knots if way * knot.angle <= latest][-1]
            if way * near.angle < latest < way * knots[-1].angle:
                near = self._reached(near, way * latest) or near
            far = self._reached(near, middle + way * reach)
            if far is None or self._change(near, far).real.min(initial=0) > _CROSSED:
                continue
            angles = np.array([near.angle, far.angle])
            values, jacobians = np.array([near.values, far.values]), np.array([near.jacobian, far.jacobian])
            ends = closure.with_derivatives(values, closure.from_laws(angles), jacobians, self.free)
            bridge = Bridge.between(near.angle, far.angle, ends)
            across = np.linspace(near.angle, far.angle, _BRIDGE_SAMPLES)
            crossing = closure.from_laws(across).value
            crossing[:, self.free] = bridge.at(across)[0][:, self.free]
            if closure.gaps(closure.residual(crossing)).max() <= self.skeleton.slack:
                knots[:] = [*(knot for knot in knots if way * (near.angle - knot.angle) > 0), near, far]
                self.bridges.append(bridge)
                return True
        return False

    def _jammed(self, last: Knot, way: float) -> OpenLoopError:
        closure = self.closure
        place = self.skeleton.place(last.angle)
        if self.free:
            at_last = np.linalg.svd(last.jacobian[:, self.free] * closure.scale[self.free], compute_uv=False)
            start = closure.linearised(np.zeros((1, len(closure.scale))))[1][0]
            at_first = np.linalg.svd(start[:, self.free] * closure.scale[self.free], compute_uv=False)
            if at_last[-1] < _DEAD_CENTRE * at_first[-1]:
                joint = folding_joint(closure, last.values, last.jacobian, self.free)
                return OpenLoopError(joint, last.angle, place, "the links reach a dead centre")
        beyond = closure.from_laws(np.array([last.angle + way])).value
        residual = closure.closed(self._predicted([last], np.nan_to_num(beyond)), self.free)[1]
        joint = closure.joints[int(closure.gaps(residual).argmax())]
        return OpenLoopError(joint, last.angle, place, "the other joints pull the links apart")

    def _require_closed(self, angles: Floats, residual: Floats) -> None:
        gaps = self.closure.gaps(residual)
        if not gaps.max(initial=0) <= 2 * self.skeleton.slack:
            row, column = np.unravel_index(np.argmax(gaps), gaps.shape)
            angle = float(angles[row])
            joint = self.closure.joints[column]
            place = self.skeleton.place(angle)
            raise OpenLoopError(joint, angle, place, "the links do not reach")
