"""A part as both the proof and the loops know it."""

from functools import cached_property

import numpy as np

from geomgen.as_drawn.limits import SECOND_ORDER
from geomgen.as_drawn.linear import Variable, carrying, plus_minus
from geomgen.as_drawn.loops import Loops
from geomgen.as_drawn.members import Member
from geomgen.as_drawn.sides import Corners, Side, corners_of
from geomgen.as_drawn.slack import Slacks
from geomgen.clearance.bodies import MeshedBody
from geomgen.clearance.gauges import NO_FLAGS, nodes_within
from geomgen.clearance.mesh.tables import Indices, Mask
from geomgen.clearance.relative import Relative
from geomgen.kinematics.motion import Floats, poses

_OUTWARD = np.array([0.0, 0.0, 0.0, 1.0])


class Party:
    def __init__(
        self,
        body: MeshedBody,
        loops: Loops,
        angles: Floats,
        slacks: Slacks,
        motion: Relative,
    ) -> None:
        self.body = body
        self.member = loops.network.members[body.name]
        self._angles = angles
        self.errors = _face_errors(self.member, loops.network.assembly.growth.get(body.name, 0.0))
        self.variables = list(dict.fromkeys(each for face in self.errors for each in face))
        reaches = [
            sum((np.abs(own) * max(-each.low, each.high) for each, own in face.items()), np.zeros(4))
            for face in self.errors
        ]
        self.of_faces = np.max([reach[:3] + reach[3] for reach in reaches], axis=0) * loops.scale
        turned = np.abs((loops.poses(self.member) @ self.member.pose)[:, :3, :3]).max(axis=0)
        self.box = slacks.carried(self.member, body.corners)
        names = body.name, loops.network.root
        own = slacks.of_groups(*names), slacks.within_groups(*names, self.box.mean(axis=1))
        shift = np.sum([each.shift_within(self.box) for each in own], axis=0)
        self.slack = (shift.max(axis=0) + turned @ self.of_faces) * (1 + SECOND_ORDER)
        self.sweep = motion.sweep(body.corners)

    @cached_property
    def corners(self) -> Corners:
        product = self.body.product
        return product.kept(
            ("corners", self.member.drawn is None), lambda: corners_of(product, self.member.drawn)
        )

    @cached_property
    def poses(self) -> Floats:
        """Of the part's own frame, without any spin about its own axis."""
        return poses(self.body.chain, self._angles) @ self.body.placement

    @cached_property
    def to_own_frame(self) -> Floats:
        """The matrices (angles, 6, 6) that take a twist from the assembly's frame to the part's."""
        return carrying(np.asarray(np.linalg.inv(self.poses), float))

    @cached_property
    def exact_side(self) -> Side:
        product = self.body.product
        starts = np.zeros(len(self.corners.drawn_faces) + 1, np.intp)
        none = np.zeros(0, np.intp)
        return Side(
            product.tree(), product.mesh.outward, *self.corners[:6], starts, none, NO_FLAGS, np.zeros((0, 4))
        )

    @cached_property
    def _side(self) -> Side:
        """With its own variables' numbers as its columns."""
        faces = [self.errors[number] for number in self.corners.drawn_faces.tolist()]
        numbers = {each: number for number, each in enumerate(self.variables)}
        return self.exact_side._replace(
            starts=np.cumsum([0, *map(len, faces)], dtype=np.intp),
            columns=np.array([numbers[each] for face in faces for each in face], np.intp),
            errors=np.array([own for face in faces for own in face.values()], float).reshape(-1, 4),
        )

    def round_about(self, origin: Floats, axis: Floats) -> Mask:
        """The nodes whose faces go all the way round a line."""
        product = self.body.product
        line = self.body.own(origin, axis)
        closed = [each for each in self.member.cylinders if each.own.closed and each.is_on(origin, axis)]
        faces = np.isin(self.corners.drawn_faces, [face for each in closed for face in each.own.faces])
        return product.kept(
            ("wholly round", line),
            lambda: nodes_within(product.tree(), faces | product.symmetry.all_round(line)),
        )

    def side(self, columns: Indices, round: Mask) -> Side:
        """`columns` are those of its `variables`."""
        return self._side._replace(columns=columns[self._side.columns], round=round)


def _face_errors(member: Member, growth: float) -> list[dict[Variable, Floats]]:
    """For each drawn face, what each variable gives it: a shift in the part's frame, then a growth."""
    grown = {plus_minus(member.name, "all round", growth): _OUTWARD} if growth else {}
    if member.drawn is None:
        return [grown]
    found = []
    for number, face in enumerate(member.drawn.faces):
        errors = {member.variable(each): np.append(own, 0.0) for each, own in face.shift.terms.items()}
        for each, own in member.growth(number).terms.items():
            errors[each] = errors.get(each, 0.0) + own * _OUTWARD
        if zone := member.zone(number):
            errors[zone] = _OUTWARD
        found.append(errors | grown)
    return found
