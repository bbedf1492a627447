"""The loops of the joints, made linear at some shaft angles (Chase, Magleby and Glancy, 1997).

A tree of joints from the ground gives each part a twist that is linear in the deviations. Every other joint,
and every pair of faces that bear on each other, gives equations that the deviations must meet.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import cast

import numpy as np

from geomgen.as_drawn.bearing_on import Bearing
from geomgen.as_drawn.linear import Linear, Source, Variable, carrying, wrench
from geomgen.as_drawn.members import Member
from geomgen.as_drawn.network import Network
from geomgen.as_drawn.passing import lateness
from geomgen.as_drawn.reduced import Reduced, reduced
from geomgen.as_drawn.running import ARM, Running, Term
from geomgen.as_drawn.settings import source_of
from geomgen.clearance.mesh.tables import Indices, Mask
from geomgen.errors import GeomgenError
from geomgen.joints.model import LowerPair
from geomgen.kinematics.motion import Chain, Floats, poses
from geomgen.solids.settings import Gauge, Setting

NEGLIGIBLE = 1e-9  # a rate
_LEAST_INFLUENCE = 1e-3  # of a setting on its gauge


def used_columns(rates: Floats) -> Indices:
    """The variables that have any effect in an array (angles, n, variables)."""
    most, least = rates.max(axis=(0, 1), initial=0.0), rates.min(axis=(0, 1), initial=0.0)
    return np.flatnonzero(most - least > NEGLIGIBLE)


class Loops:
    """Arrays run over `angles`, and last over `variables`. The first `looped` of those are in `equations`."""

    def __init__(self, network: Network, angles: Floats, scale: float) -> None:
        self.network = network
        self.angles = angles
        self.scale = scale
        self._poses = cache(self._poses_of)
        self._carrying = cache(lambda chain: carrying(self._poses(chain)))
        gauges = {each: self._gauged(each.gauge) for each in network.assembly.settings if each.gauge}
        self.variables = list(dict.fromkeys(self._all_variables(faces for _, faces in gauges.values())))
        self.columns = {variable: column for column, variable in enumerate(self.variables)}
        self._set_to: dict[Variable, Linear] = {}
        self._group_twists = {network.group_of(network.root): self._zeros()}
        rows = [self._closing(each) for each in self._grow_tree()]
        rows += [self._bearing_row(each)[:, None] for each in network.bearings]
        self._set_bounds()
        if gauges:
            rows.append(self._gauge_rows(rows, gauges))
        self.equations = self._put_looped_first(rows)
        self.lateness = lateness(network, angles, self.twist)

    def poses(self, member: Member) -> Floats:
        return self._poses(member.chain)

    def _poses_of(self, chain: Chain) -> Floats:
        return poses(chain, self.angles)

    def index_of(self, angle: float) -> int:
        return int(np.abs(self.angles - angle).argmin())

    def _all_variables(self, others: Iterable[Linear]) -> Iterator[Variable]:
        network = self.network
        sums = [*network.groups.twist.values(), *others]
        sums += [term.twist for each in network.guiding for term in each.terms]
        for bearing in network.bearings:
            sums += [bearing.opening, *(shift for _, shift in bearing.features)]
        yield from (variable for each in sums for variable in each.terms)
        yield from (variable for bearing in network.bearings for variable, _ in bearing.varying)
        yield from network.settings.variables.values()

    def _zeros(self) -> Floats:
        return np.zeros((len(self.angles), 6, len(self.variables)))

    def _add(self, total: Floats, term: Term) -> Floats:
        if term.twist.terms:
            moved = self._carrying(term.carrier.chain) @ np.array(list(term.twist.terms.values())).T
            factor = term.factor(self.angles)[:, None, None] if term.factor else 1.0
            total[:, :, [self.columns[each] for each in term.twist.terms]] += moved * factor
        return total

    def _add_inner(self, total: Floats, name: str, sign: float) -> Floats:
        columns, twists = self.within_group(name)
        total[:, :, columns] += sign * twists
        return total

    def within_group(self, name: str) -> tuple[Indices, Floats]:
        """The columns that place a member in its group, and its twist (angles, 6, columns) by each."""
        terms = self.network.groups.twist[name].terms
        twists = np.array(list(terms.values())).reshape(-1, 6).T
        columns = np.array([self.columns[each] for each in terms], np.intp)
        return columns, self._carrying(self.network.members[name].chain) @ twists

    def group_twist(self, name: str) -> Floats:
        return self._group_twists[self.network.group_of(name)]

    def twist(self, name: str) -> Floats:
        """A member's twist (angles, 6, variables), in the assembly's frame."""
        return self._add_inner(self.group_twist(name).copy(), name, 1.0)

    def _across(self, running: Running) -> Floats:
        """From the twist of a joint's first group to that of its second."""
        total = self._add_inner(self._zeros(), running.joint.first, 1.0)
        self._add_inner(total, running.joint.second, -1.0)
        for term in running.terms:
            self._add(total, term)
        return total

    def _grow_tree(self) -> list[Running]:
        """Returns the joints that close loops."""
        waiting = list(self.network.guiding)
        known = self._group_twists
        network = self.network
        while fresh := [
            each for each in waiting if sum(network.group_of(name) in known for name in each.joint.links) == 1
        ]:
            waiting.remove(fresh[0])
            first, second = map(network.group_of, fresh[0].joint.links)
            if first in known:
                known[second] = known[first] + self._across(fresh[0])
            else:
                known[first] = known[second] - self._across(fresh[0])
        return waiting

    def _closing(self, running: Running) -> Floats:
        """Six equations: three for the joint's middle, and three for its turn."""
        joint = running.joint
        opened = self.group_twist(joint.first) + self._across(running) - self.group_twist(joint.second)
        moved = self.poses(self.network.members[joint.first])
        middle = moved[:, :3, :3] @ joint.origin + moved[:, :3, 3]
        reads = wrench(middle[:, None], np.broadcast_to(np.eye(3), (len(middle), 3, 3)))
        return np.concatenate([reads @ opened, ARM * opened[:, 3:]], axis=1)

    def _read(self, wrenches: Floats, name: str) -> Floats:
        """What a wrench at each angle reads from a member's twist."""
        row = (wrenches[:, None] @ self.group_twist(name))[:, 0]
        columns, twists = self.within_group(name)
        row[:, columns] += (wrenches[:, None] @ twists)[:, 0]
        return np.asarray(row)

    def _bearing_row(self, bearing: Bearing) -> Floats:
        reads = bearing.wrenches(self.angles)
        row = self._read(reads, bearing.second.name) - self._read(reads, bearing.first.name)
        bears = np.abs(reads[:, :3]).max(axis=1) > 0
        for variable, factor in bearing.opening.terms.items():
            row[:, self.columns[variable]] -= factor * bears
        for variable, law in bearing.varying:
            row[:, self.columns[variable]] -= law(self.angles)
        for member, shift in bearing.features:
            directions = np.einsum("ni,nij->nj", reads[:, :3], self.poses(member)[:, :3, :3])
            for variable, vector in shift.terms.items():
                row[:, self.columns[variable]] -= directions @ vector
        return np.asarray(row)

    def limits(self, variables: Sequence[Variable]) -> tuple[Floats, Floats]:
        """The solids as modelled are always within them, so the equations always have a solution."""
        low, high = np.array([(each.low, each.high) for each in variables]).reshape(-1, 2).T
        return self.scale * np.minimum(low, 0), self.scale * np.maximum(high, 0)

    def _set_bounds(self) -> None:
        """A joint that something outside drives has no freedom of its own."""
        self.low, self.high = (np.tile(each, (len(self.angles), 1)) for each in self.limits(self.variables))
        for each in self.network.guiding:
            if each.own and isinstance(each.joint, LowerPair) and (powered := each.joint.powered):
                held = np.asarray(powered(self.angles), bool) if callable(powered) else slice(None)
                self.low[held, self.columns[each.own]] = self.high[held, self.columns[each.own]] = 0

    def _freedoms(self) -> list[tuple[Variable, float]]:
        """In the order in which the loops decide them: the drive last, so that it is the one left over."""
        network = self.network

        def rank(each: Running) -> tuple[bool, bool]:
            return each.joint.name in network.drives, bool(getattr(each.joint, "law", None))

        gauged = [(each, np.inf) for each in network.settings.variables.values() if each.role == "free"]
        own = [(each.own, 0.0) for each in sorted(network.guiding, key=rank) if each.own]
        return [*own, *(freedom for each in network.guiding for freedom in each.freedoms), *gauged]

    def _reduced(self, equations: Floats, low: Floats, high: Floats) -> Reduced:
        """The equations may have only the first of the variables. All three are changed in place."""
        count = equations.shape[2]
        freedoms = [(self.columns[each], self.scale * unless) for each, unless in self._freedoms()]
        for column, unless in (each for each in freedoms if each[0] >= count):
            low[:, column] = np.maximum(low[:, column], -unless)
            high[:, column] = np.minimum(high[:, column], unless)
        columns = np.array([column for column, _ in freedoms if column < count], np.intp)
        unless_decided = np.array([unless for column, unless in freedoms if column < count], float)
        bounds = low[:, :count].copy(), high[:, :count].copy()
        lifted = [self.columns[each.varying[-1][0]] for each in self.network.bearings if each.varying]
        if lifted := [column for column in lifted if column < count]:
            # A stop that does not bear decides no freedom, so those are settled without its equation first.
            bears = ~equations[:, :, lifted].any(axis=2, keepdims=True)
            reduced(equations * bears, *bounds, columns, unless_decided)
        found = reduced(equations, *bounds, columns, unless_decided)
        low[:, :count], high[:, :count] = bounds
        return found

    def _put_looped_first(self, rows: Sequence[Floats]) -> Reduced:
        """`rows` are the equations, a few at a time: (angles, n, variables)."""
        is_looped = np.zeros(len(self.variables), bool)
        for each in rows:
            is_looped[used_columns(each)] = True
        order = np.argsort(~is_looped, kind="stable")
        self.looped = int(is_looped.sum())
        self.variables = [self.variables[column] for column in order]
        self.columns = {variable: column for column, variable in enumerate(self.variables)}
        self._group_twists = {name: _in_order(each, order) for name, each in self._group_twists.items()}
        self.low, self.high = self.low[:, order], self.high[:, order]
        none = np.zeros((len(self.angles), 0, self.looped))
        equations = np.concatenate([none, *(_in_order(each, order[: self.looped]) for each in rows)], axis=1)
        return self._reduced(equations, self.low, self.high)

    def row(self, linear: Linear) -> Floats:
        row = np.zeros(len(self.variables))
        for variable, factor in linear.terms.items():
            row[self.columns[variable]] += factor
        return row

    def balanced(self, index: int, rates: Floats) -> Floats:
        """The rates of a sum at an angle, once the loops are taken into account as well as they can be."""
        return self.equations.balanced(index, rates)

    def lasting(self) -> Mask:
        """The variables that are the same at every angle."""
        settings = set(self.network.settings.variables.values())
        return np.array([each.role in ("size", "float") or each in settings for each in self.variables], bool)

    def as_set(self, linear: Linear) -> Linear:
        """A sum with each setting that is made to a gauge replaced by what that gauge makes it."""
        for setting, equal in self._set_to.items():
            if setting in linear.terms:
                rest = Linear({each: own for each, own in linear.terms.items() if each is not setting})
                linear = rest + equal * linear.terms[setting]
        return linear

    def _gauged(self, gauge: Gauge) -> tuple[Floats, Linear]:
        """The wrench that reads a gauge at its angle, and what the two faces add to its reading."""
        members = self.network.members
        if unknown := {gauge.first, gauge.second} - members.keys():
            raise GeomgenError(f"A gauge names {unknown.pop()!r}, which is not in the assembly.")
        first = members[gauge.first]
        second = members[gauge.second]
        index = self.index_of(gauge.angle)
        own = np.array(gauge.direction) / np.linalg.norm(gauge.direction)
        pose, other = self.poses(first)[index], self.poses(second)[index]
        direction = pose[:3, :3] @ own
        faces = second.movement(np.array(gauge.end), direction @ other[:3, :3])
        faces -= first.movement(np.array(gauge.start), own)
        return wrench(pose[:3, :3] @ gauge.start + pose[:3, 3], direction), faces

    def _gauge_rows(self, closing: Sequence[Floats], gauges: dict[Setting, tuple[Floats, Linear]]) -> Floats:
        """Each gauge gives an equation between the sizes, which holds at every angle from then on."""
        made = [self._gauge_row(setting, *gauged, closing) for setting, gauged in gauges.items()]
        added = [variable for _, variables in made for variable in variables]
        rows = np.zeros((len(made), len(self.variables) + len(added)))
        for count, (row, variables) in enumerate(made):
            rows[count, : len(row)] = row
            rows[count, [len(row) + added.index(each) for each in variables]] = -1
        self.variables += added
        for setting, row in zip(gauges, rows, strict=True):
            own = self.network.settings.variables[setting]
            terms = {
                self.variables[column]: row[column] for column in np.flatnonzero(np.abs(row) > NEGLIGIBLE)
            }
            equation = self.as_set(Linear(terms))
            self._set_to[own] = equation * (-1 / equation.terms.pop(own))
        low, high = (np.tile(each, (len(self.angles), 1)) for each in self.limits(added))
        self.low, self.high = np.hstack([self.low, low]), np.hstack([self.high, high])
        for own, equal in self._set_to.items():
            reach = self.scale * self.as_set(equal).reach()
            self.low[:, self.columns[own]], self.high[:, self.columns[own]] = -reach, reach
        return np.tile(rows, (len(self.angles), 1, 1))

    def _with_exact_sizes(self, closing: Sequence[Floats], index: int) -> Reduced:
        """The loops at one angle, with only their play."""
        none = np.zeros((1, 0, len(self.variables)))
        own = [index]
        equations = np.concatenate([none, *(each[own] for each in closing)], axis=1)
        found = self._reduced(equations, self.low[own], self.high[own])
        lasting = self.lasting()
        found.low[:, lasting] = found.high[:, lasting] = 0
        return found

    def _gauge_row(
        self, setting: Setting, reads: Floats, faces: Linear, closing: Sequence[Floats]
    ) -> tuple[Floats, list[Variable]]:
        gauge = cast(Gauge, setting.gauge)
        index = self.index_of(gauge.angle)
        way = 1 if gauge.pushed == "apart" else -1
        reading = reads @ (self.twist(gauge.second) - self.twist(gauge.first))[index] + self.row(faces)
        loops = self._with_exact_sizes(closing, index)
        rates = way * loops.balanced(0, way * reading)
        if abs(rates[self.columns[self.network.settings.variables[setting]]]) < _LEAST_INFLUENCE:
            raise GeomgenError(f"The setting {setting.text!r} does not change what its gauge reads.")
        low, high = loops.low[0], loops.high[0]
        taken_up = way * np.maximum(way * rates * low, way * rates * high)
        known = np.array([_share_taken_up(each, gauge) for each in self.variables])
        first, second = (
            self.poses(self.network.members[name])[index] for name in (gauge.first, gauge.second)
        )
        apart = second[:3, :3] @ gauge.end + second[:3, 3] - first[:3, :3] @ gauge.start - first[:3, 3]
        offset = setting.value - apart @ reads[:3] - taken_up @ known / (self.scale or 1)
        play = float(np.abs(taken_up) @ (1 - known)) / (self.scale or 1)
        unsure = Source(gauge.second, f"play and form while setting {setting.figure}", play)
        limits = offset - setting.tolerance, offset + setting.tolerance
        errors = [
            Variable(*limits, ((source_of(setting, gauge.second), 1.0),)),
            Variable(-play, play, ((unsure, 1.0),)),
        ]
        return rates * self.lasting(), errors


def _in_order(rates: Floats, order: Indices) -> Floats:
    """Some columns of an array (angles, n, variables). Those that it is too old to have are zero."""
    found = np.take(rates, order, axis=2, mode="clip")
    found[:, :, order >= rates.shape[2]] = 0.0
    return found


def _share_taken_up(variable: Variable, gauge: Gauge) -> float:
    """A load takes up a joint's clearance, but not the run-out that is counted with it."""
    if variable.role == "play" and gauge.loaded:
        return sum(share for source, share in variable.sources if source.is_play)
    return float(variable.role == "gap")
