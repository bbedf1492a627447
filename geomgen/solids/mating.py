"""The check that an assembly's solids really meet at each joint, all cycle long, with the fits declared."""

import math
from functools import cache
from itertools import product

import cadquery as cq
import numpy as np

from geomgen.joints import Ball, Fixed, Follower, Gear, Joint, JointError, Pin, Slide, Stop
from geomgen.kinematics.motion import Chain, Floats, Tabulated, poses
from geomgen.solids.assembly import Assembly, Contact, Part, bounds, box_corners, matrix_of
from geomgen.solids.dimensions import Diameter, Length
from geomgen.solids.faces import Faces, Round, faces_of

_OFF_AXIS = 0.005  # how far a face may stand from its joint's axis, mm
_OFF_SIZE = 0.2  # how far its size may be from the nominal one: more than any running fit, mm
_OFF_BORE = 0.25  # the same for a bore: the middle of a large washer's is 0.205 over, mm
_NEAR = 0.6  # parts with no faces to check must come this close, mm
_STEP = 2.0  # degrees
_CAM_ANGLES = 12


def require_mating(assembly: Assembly) -> None:
    """Raise a JointError for the first joint, or `pin` contact, whose solids do not agree with it."""
    check = _Check(assembly)
    for joint in assembly.joints:
        check.joint(joint)
    joined = {frozenset(joint.links) for joint in assembly.joints}
    for contact in assembly.contacts:
        if contact.kind == "pin" and frozenset((contact.first, contact.second)) not in joined:
            check.bare_pin(contact)


class _Check:
    """Everything is judged as the joint's first instance sees it, standing where it does at shaft angle 0."""

    def __init__(self, assembly: Assembly) -> None:
        self.instances = {instance.name: instance for instance in assembly.instances}
        bushed = [joint for joint in assembly.joints if isinstance(joint, Pin | Slide)]
        self._housings = {joint.first: joint.bearing.housing_fit for joint in bushed if joint.bearing}
        self.path_error = assembly.path_error
        laws = [step.law for each in assembly.instances for step in each.motion]
        ends = [law.angle[[0, -1]] for law in laws if isinstance(law, Tabulated)] or [np.array([0, 360])]
        low, high = np.min(ends), np.max(ends)
        self.angles = np.linspace(low, high, min(int((high - low) / _STEP), 720) + 2)
        self._poses, self._own_faces = cache(self._poses_of), cache(self._faces_of)
        self._box = cache(self._box_of)

    def _poses_of(self, chain: Chain) -> Floats:
        return poses(chain, self.angles)

    def _faces_of(self, part: Part, flats: bool) -> Faces:
        return faces_of(part.solid, flats)

    def _box_of(self, part: Part) -> Floats:
        return bounds(part.solid)

    def faces(self, name: str, flats: bool = False) -> Faces:
        instance = self.instances[name]
        return self._own_faces(instance.part, flats).moved(matrix_of(instance.location))

    def path(self, first: str, second: str, points: Floats) -> Floats:
        """Points (m, 3) of the second instance through the cycle, as (n, m, 3)."""
        still, moving = (self.instances[name].motion for name in (first, second))
        if still == moving:
            return points[None]
        relative = np.linalg.solve(self._poses(still), self._poses(moving))
        return points @ relative[:, :3, :3].swapaxes(1, 2) + relative[:, None, :3, 3]

    def _when(self, amounts: Floats) -> str:
        return f"at shaft angle {self.angles[int(amounts.argmax())]:.0f}°"

    def joint(self, joint: Joint) -> None:
        if unknown := set(joint.links) - self.instances.keys():
            raise joint.error(f"names {unknown.pop()!r}, which is not in the assembly")
        self._motion(joint)
        if isinstance(joint, Gear):
            self._teeth(joint)
        elif isinstance(joint, Stop) or not joint.size:
            self._near(joint)
        elif isinstance(joint, Follower):
            self._roller(joint)
        elif isinstance(joint, Slide) and joint.across:
            self._slot(joint)
        else:
            self._bore(joint)

    def _motion(self, joint: Joint) -> None:
        """The parts move on each other only as the joint lets them."""
        if not isinstance(joint, Fixed | Pin | Slide | Ball):
            return
        origin = np.array(joint.origin)
        axis = np.array(joint.axis)
        reach = max(joint.width, 10.0)
        if isinstance(joint, Pin):
            markers = np.array([origin, origin + reach * axis])
        elif isinstance(joint, Ball):
            markers = np.array([origin, origin])
        else:
            markers = origin + reach * np.eye(4, 3)
        strays = self.path(*joint.links, markers) - markers
        if isinstance(joint, Slide):
            strays -= (strays[:, :1] @ axis)[:, :, None] * axis
        apart = np.linalg.norm(strays, axis=2).max(axis=1)
        if apart.max() > _OFF_AXIS + self.path_error:
            raise joint.error(f"comes {apart.max():.3g} mm apart {self._when(apart)}")

    def _bore(self, joint: Joint) -> None:
        """A hole and a journal of the joint's size on its axis, one within the other."""
        origin, axis = np.array(joint.origin), np.array(joint.axis)
        spans = []
        for name, hole in zip(joint.links, (True, False), strict=True):
            faces = self.faces(name)
            levels = [
                (each.ends - origin) @ axis
                for each in (faces.spheres if isinstance(joint, Ball) else faces.cylinders)
                if each.hole == hole
                and abs(each.diameter - joint.size) <= _OFF_BORE
                and _off_axis(each, origin, 0 * axis if isinstance(joint, Ball) else axis) <= _OFF_AXIS
            ]
            if not levels:
                what = "hole" if hole else "journal"
                raise joint.error(f"does not mate: {name} has no {what} of {joint.size:g} mm on its axis")
            spans.append(np.sort(levels, axis=1))
        if not isinstance(joint, Ball):
            self._engaged(joint, spans[0], spans[1])
        housing = self._housings.get(joint.second, "") if isinstance(joint, Fixed) else ""
        self._diameter_on_sheet(joint, joint.first, joint.fits[0] if joint.fits else housing)
        self._diameter_on_sheet(joint, joint.second, joint.journal_fit)

    def _engaged(self, joint: Joint, holes: Floats, journals: Floats) -> None:
        """Some stretch (m, 2) of the one lies within some stretch of the other, at every shaft angle."""
        origin = np.array(joint.origin)
        shift = (self.path(*joint.links, origin[None])[:, 0] - origin) @ joint.axis
        overlaps = [
            np.minimum(hole[1], journal[1] + shift) - np.maximum(hole[0], journal[0] + shift)
            for hole, journal in product(holes, journals)
        ]
        short = -np.max(overlaps, axis=0)
        if short.max() >= 0:
            raise joint.error(
                f"does not mate: {joint.second} stops {short.max():.3g} mm short of {joint.first} "
                + self._when(short)
            )

    def _diameter_on_sheet(self, joint: Joint, name: str, fit: str) -> None:
        instance = self.instances[name]
        origin = np.array(joint.origin)
        axis = np.array(joint.axis)
        on_axis = set()
        elsewhere = set()
        for each in instance.part.dimensions:
            if fit and isinstance(each, Diameter) and math.isclose(each.value, joint.size):
                centre = Round(np.array([each.centre]), 0, False).moved(matrix_of(instance.location))
                if _off_axis(centre, origin, axis) <= _OFF_AXIS:
                    on_axis.add(each.fit)
                elif each.count > 1:  # one dimension stands for all the holes of its kind
                    elsewhere.add(each.fit)
        _require_fit(joint, instance.part, fit, on_axis or elsewhere)

    def _width_on_sheet(self, joint: Joint, name: str, fit: str) -> None:
        part = self.instances[name].part
        widths = [each for each in part.dimensions if isinstance(each, Length)]
        _require_fit(joint, part, fit, {each.fit for each in widths if math.isclose(each.value, joint.size)})

    def _cheeks(self, joint: Joint, name: str, across: Floats, inward: bool) -> list[Floats]:
        """The corners of a part's flat faces that stand half the joint's size to each side of its origin."""
        found = []
        for side in (1, -1):
            corners = [
                flat.corners
                for flat in self.faces(name, flats=True).flats
                if flat.normal @ across * side * (-1 if inward else 1) > 0.9999
                and abs((flat.corners[0] - joint.origin) @ across * side - joint.size / 2) <= _OFF_SIZE / 2
            ]
            if corners:
                found.append(np.vstack(corners))
        return found

    def _slot(self, joint: Slide) -> None:
        origin, axis, across = np.array(joint.origin), np.array(joint.axis), np.array(joint.across)
        sides = []
        for name, inward in zip(joint.links, (True, False), strict=True):
            cheeks = self._cheeks(joint, name, across, inward)
            if len(cheeks) < 2:
                raise joint.error(f"does not mate: {name} has no two faces {joint.size:g} mm apart there")
            sides.append(np.vstack(cheeks) - origin)
        for direction in (axis, np.cross(axis, across)):
            slot, block = (np.array([[min(side @ direction), max(side @ direction)]]) for side in sides)
            self._engaged(Slide(joint.name, *joint.links, joint.origin, tuple(direction)), slot, block)
        for name, fit in zip(joint.links, joint.fits or ("", ""), strict=True):
            self._width_on_sheet(joint, name, fit)

    def _roller(self, joint: Follower) -> None:
        """The roller has the joint's size, and a face of the cam stays half of that from its centre."""
        origin, axis = np.array(joint.origin), np.array(joint.axis)
        if not any(
            abs(each.diameter - joint.size) <= _OFF_SIZE and _off_axis(each, origin, axis) <= _OFF_AXIS
            for each in self.faces(joint.second).cylinders
        ):
            raise joint.error(f"does not mate: {joint.second} has no tread of {joint.size:g} mm on its axis")
        if joint.fits:
            self._width_on_sheet(joint, joint.first, joint.fits[0])
            self._diameter_on_sheet(joint, joint.second, joint.fits[1])
        centres = np.broadcast_to(self.path(*joint.links, origin[None])[:, 0], (len(self.angles), 3))
        bearing = np.flatnonzero(joint.engaged(self.angles)) if joint.engaged else np.arange(len(centres))
        faces = self.instances[joint.first].solid.Faces()
        boxes = np.array([bounds(face) for face in faces])
        radius = joint.size / 2
        for index in bearing[:: max(1, len(bearing) // _CAM_ANGLES)]:
            centre = centres[index]
            outside = np.linalg.norm(np.clip(centre, boxes[:, 0], boxes[:, 1]) - centre, axis=1)
            vertex = cq.Vertex.makeVertex(*centre)
            likely = np.argsort(np.abs(outside - radius))
            reached = (faces[each] for each in likely if outside[each] <= radius + _OFF_SIZE)
            if not any(abs(vertex.distance(face) - radius) <= _OFF_SIZE for face in reached):
                raise joint.error(
                    f"does not mate: the roller is off the cam at shaft angle {self.angles[index]:.0f}°"
                )

    def _box_gaps(self, first: str, second: str) -> Floats:
        """The gap between the two parts' boxes at each shaft angle, along the axes of the first's."""
        own, other = self.instances[first], self.instances[second]
        placed = matrix_of(other.location)
        back = np.linalg.inv(matrix_of(own.location))
        corners = box_corners(self._box(other.part)) @ placed[:3, :3].T + placed[:3, 3]
        seen = self.path(first, second, corners) @ back[:3, :3].T + back[:3, 3]
        low, high = self._box(own.part)
        return np.maximum(low - seen.max(axis=1), seen.min(axis=1) - high).max(axis=1)

    def _near(self, joint: Joint) -> None:
        """Stops and followers need only meet at some time, and other joints at all times."""
        gaps = self._box_gaps(*joint.links)
        if isinstance(joint, Stop | Follower):
            if gaps.min() > _NEAR and (isinstance(joint, Follower) or joint.engaged):
                raise joint.error(f"does not mate: the parts stay {gaps.min():.3g} mm apart")
        elif gaps.max() > _NEAR:
            raise joint.error(f"does not mate: the parts are {gaps.max():.3g} mm apart {self._when(gaps)}")

    def _teeth(self, joint: Gear) -> None:
        gaps = np.maximum(self._box_gaps(*joint.links), self._box_gaps(joint.second, joint.first))
        if gaps.max() > 0:
            raise joint.error(f"does not mate: the teeth are out of mesh {self._when(gaps)}")

    def bare_pin(self, contact: Contact) -> None:
        """A `pin` contact names no axis, so any round faces of the two parts that stay coaxial will do."""
        first, second = contact.first, contact.second
        for own, other in product(self.faces(first).cylinders, self.faces(second).cylinders):
            axis = own.ends[1] - own.ends[0]
            axis = axis / np.linalg.norm(axis)
            slack = abs(own.diameter - other.diameter) / 2 + _OFF_SIZE
            if _off_axis(other, own.ends[0], axis) <= min(slack, _NEAR):
                ends = self.path(first, second, other.ends) - own.ends[0]
                if np.linalg.norm(np.cross(ends, axis), axis=2).max() <= min(slack, _NEAR) + self.path_error:
                    break
        else:
            raise JointError(
                f"{first} and {second} are declared as a pin joint, but no round face of the one stays on "
                "the axis of a round face of the other."
            )
        gaps = self._box_gaps(first, second)
        if gaps.max() > _NEAR:
            raise JointError(
                f"{first} and {second} are declared as a pin joint, but are {gaps.max():.3g} mm apart "
                f"{self._when(gaps)}."
            )


def _require_fit(joint: Joint, part: Part, fit: str, printed: set[str]) -> None:
    """A made part's sheet has the joint's size in the joint's class."""
    if fit and not part.standard and fit not in printed:
        found = " and ".join(f"{joint.size:g} {each}".strip() for each in sorted(printed)) or "no such size"
        raise joint.error(f"needs {joint.size:g} {fit} on the sheet of {part.name}, which has {found}")


def _off_axis(face: Round, origin: Floats, axis: Floats) -> float:
    """How far a round face's ends stand from a line, or from a point if `axis` is zero."""
    offsets = face.ends - origin
    return float(np.linalg.norm(offsets - np.outer(offsets @ axis, axis), axis=1).max())
