"""From a declaration to its motion: in closed form if it is a sketch of dyads, and by continuation if not."""

import math

import numpy as np

from geomgen.joints.closure import Closure
from geomgen.joints.continuation import Continuation
from geomgen.joints.mobility import unknowns
from geomgen.joints.model import OpenLoopError, Pin, Skeleton
from geomgen.joints.motion import Motion, State
from geomgen.joints.planar import Position
from geomgen.joints.sketch import Sketch
from geomgen.joints.tree import Tree
from geomgen.kinematics.jet import Jet
from geomgen.kinematics.motion import Floats

_LEAST_SINE = 0.02  # of a transmission angle; nearer to a toggle than this, continuation decides


def solve(mechanism: Skeleton | Sketch) -> Motion:
    """The motion over the whole travel. Raises OpenLoopError if it jams, and LooseError if a part is free."""
    closure = Closure(Tree(mechanism.skeleton() if isinstance(mechanism, Sketch) else mechanism))
    free = unknowns(closure)
    idle = [number for number in range(len(closure.scale)) if number not in (*free, *closure.given)]
    if not closure.joints:
        return Motion(closure, _Laws(closure), idle)
    if isinstance(mechanism, Sketch):
        dyads = _Dyads(mechanism, closure, free)
        if dyads.apply():
            return Motion(closure, dyads, idle)
    path = Continuation(closure, free)
    return Motion(closure, path, idle, sorted((bridge.start + bridge.end) / 2 for bridge in path.bridges))


def restack(sketch: Sketch, solved: State) -> State:
    """The state of a sketch that differs from a `solved` one only in its layers, sizes and masses.

    Its pins may be seated in other links, and it may have more links that are fixed to those. Its slides
    keep their names. A sizing that tries many such sketches then follows the loops only once.
    """
    closure = Closure(Tree(sketch.skeleton()))
    solution = _Restacked(closure.tree, solved.motion, np.array(sketch.plane.normal))
    motion = Motion(closure, solution, (), solved.motion.change_points)
    return State(motion, solved.angles, solved.values.each(solution.converted))


class _Restacked:
    """Each of a tree's freedoms is a sum of another's: a pin's turn is the difference of its links' turns."""

    def __init__(self, tree: Tree, solved: Motion, normal: Floats) -> None:
        self._solution, old = solved.solution, solved.tree

        def turn(link: str) -> Floats:
            known = next(each for each in tree.body(link) if each in old.carrier)
            shares = np.zeros(len(old.freedoms))
            for number in old.path(old.carrier[known]):
                if old.freedoms[number].kind == "turn":
                    shares[number] = old.freedoms[number].axis @ normal
            return shares

        self._sums = np.zeros((len(old.freedoms), len(tree.freedoms)))
        for number, freedom in enumerate(tree.freedoms):
            if freedom.kind == "turn":
                self._sums[:, number] = turn(freedom.joint.second) - turn(freedom.joint.first)
            else:
                self._sums[old.number[freedom.joint.name], number] = 1

    def converted(self, values: Floats) -> Floats:
        return values @ self._sums

    def values(self, angles: Floats) -> Floats:
        return self.converted(self._solution.values(angles))

    def jets(self, angles: Floats) -> Jet:
        return self._solution.jets(angles).each(self.converted)


class _Laws:
    """The solution of a mechanism that has no loops."""

    def __init__(self, closure: Closure) -> None:
        self._closure = closure

    def values(self, angles: Floats) -> Floats:
        return self._closure.from_laws(angles, derivatives=False).value

    def jets(self, angles: Floats) -> Jet:
        return self._closure.from_laws(angles)


class _Dyads:
    """The joints' values, read off a sketch's closed form. Gears then turn what the dyads leave."""

    def __init__(self, sketch: Sketch, closure: Closure, free: list[int]) -> None:
        self._sketch = sketch
        self._closure = closure
        self._free = free
        self._couplings = {coupling.name: coupling for coupling in sketch.couplings}
        low, high = min(sketch.travel[0], 0), max(sketch.travel[1], 0)
        self._grid = np.array(sorted({0.0, *np.linspace(low, high, math.ceil(high - low) + 1)}))
        self._rough: dict[int, Floats] = {}  # each reading on the grid, with its whole turns
        self._zero: dict[int, float] = {}

    def apply(self) -> bool:
        """Whether the dyads close every joint all the way, and stay clear of their toggles."""
        try:
            position = self._sketch.at(self._grid)
        except OpenLoopError:
            return False
        step = math.radians(np.diff(self._grid).max())
        for joint in position.dyads:
            sine = position.transmission(joint)
            if np.any(np.abs(sine.value) - np.abs(sine.d1) * step < _LEAST_SINE):
                return False
        for number in self._free:
            if all(map(position.has, self._closure.tree.freedoms[number].joint.links)):
                reading = np.broadcast_to(self._reading(position, number, 0.0).value, self._grid.shape)
                turns = self._closure.tree.freedoms[number].kind == "turn"
                self._rough[number] = np.unwrap(reading) if turns else reading
                self._zero[number] = float(self._rough[number][self._grid == 0][0])
        gaps = self._closure.gaps(self._closure.residual(self._read(position).value))
        return bool(gaps.max() <= self._closure.tree.skeleton.slack)

    def values(self, angles: Floats) -> Floats:
        return self.jets(angles).value

    def jets(self, angles: Floats) -> Jet:
        return self._read(self._sketch.at(angles))

    def _read(self, position: Position) -> Jet:
        found = self._closure.from_laws(position.angles)
        gearing = self._closure.gearing
        for number, rough in self._rough.items():
            reading = self._reading(position, number, np.interp(position.angles, self._grid, rough))
            for term, own in zip(found.terms, (reading - self._zero[number]).terms, strict=True):
                term[:, number] = own
        if len(gearing) and (geared := [number for number in self._free if number not in self._rough]):
            for term in found.terms:
                term[:, geared] = -term @ gearing.T @ np.linalg.pinv(gearing[:, geared]).T
            self._turn_second_bearings(found, geared)
        return found

    def _turn_second_bearings(self, found: Jet, geared: list[int]) -> None:
        """The gearing turns one pin of a shaft. Another between the same two links turns as far."""
        freedoms = self._closure.tree.freedoms
        turned = np.abs(self._closure.gearing).sum(axis=0)
        by_links = {freedoms[number].joint.links: number for number in geared if turned[number]}
        for number in geared:
            if not turned[number] and (twin := by_links.get(freedoms[number].joint.links)) is not None:
                for term in found.terms:
                    term[:, number] = term[:, twin] * (freedoms[number].axis @ freedoms[twin].axis)

    def _reading(self, position: Position, number: int, near: Floats | float) -> Jet:
        """A freedom's value, from an arbitrary zero. A turn is taken within half a turn of `near`."""
        freedom = self._closure.tree.freedoms[number]
        coupling = self._couplings[freedom.joint.name]
        first, second = coupling.links
        back = position.turn(first).conjugate()
        if coupling.kind is Pin:
            return (position.turn(second) * back).angle(near)
        offset = (
            position.place(second, coupling.points[1]) - position.place(first, coupling.points[0])
        ) * back
        frame = self._closure.tree.skeleton.link(first).frame
        axis = freedom.joint.axis if freedom.joint.kind == "slide" else freedom.axis
        return (offset * complex(*(axis @ frame[:3, :2])).conjugate()).real
