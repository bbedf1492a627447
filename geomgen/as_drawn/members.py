"""An instance with its errors, as it stands at shaft angle 0 in the assembly's frame."""

from dataclasses import dataclass
from functools import cached_property

import cadquery as cq
import numpy as np
from trimesh.triangles import closest_point

from geomgen.as_drawn.linear import Linear, Source, Variable, one, square_to
from geomgen.as_drawn.parts import DrawnPart, frame_source
from geomgen.dimensioning.body import across, length
from geomgen.dimensioning.features import HALF_TURN, ON, Round
from geomgen.kinematics.motion import Chain, Floats
from geomgen.standards import general

_PARALLEL = 1 - 1e-6
_STEP = 0.1  # a face with less area for each mm of its length is only the step between two fits
_SQUARER = 0.001  # mm by which a face that is square to a direction is preferred to a nearer one
_BOUGHT_RUN_OUT = 0.01  # assumed, mm


def aligned(first: Floats, second: Floats) -> bool:
    return abs(float(first.dot(second))) > _PARALLEL


@dataclass(frozen=True, eq=False)
class Flat:
    member: "Member"
    face: int
    normal: Floats
    points: Floats

    @property
    def outward(self) -> Linear:
        """How far it may stand proud. A face that is asked this is a seat."""
        self.member.seats.add(self.face)
        return self.normal @ self.member.shift(self.face) + self.member.unplaced(self.face)

    def gap_to(self, other: "Flat") -> float:
        return float((other.points[0] - self.points[0]) @ self.normal)

    def overlap(self, other: "Flat") -> Floats | None:
        """Two opposite corners (2, 3) of what the rectangles round two parallel faces share, on this one."""
        axes = np.array(square_to(self.normal))
        own, theirs = self.points @ axes.T, other.points @ axes.T
        low = np.maximum(own.min(axis=0), theirs.min(axis=0))
        high = np.minimum(own.max(axis=0), theirs.max(axis=0))
        if (high - low).min() < 10 * ON:
            return None
        return np.asarray(np.array([low, high]) @ axes + self.normal * (self.normal @ self.points[0]))


@dataclass(frozen=True, eq=False)
class Cylinder:
    member: "Member"
    drawn: DrawnPart
    own: Round
    ends: Floats
    axis: Floats

    @property
    def diameter(self) -> float:
        return 2 * self.own.radius

    @property
    def is_hole(self) -> bool:
        return self.own.concave

    @property
    def shift(self) -> Linear:
        return self.member.shift(self.own.faces[0])

    @property
    def thread(self) -> float:
        """The nominal diameter, if it is threaded."""
        measure = self.drawn.measure_of(self.own)
        return measure.value if measure and measure.thread else 0.0

    @property
    def is_matched(self) -> bool:
        measure = self.drawn.measure_of(self.own)
        return bool(measure and measure.together)

    def limits(self, scale: float = 1.0) -> tuple[float, float]:
        """Its least and greatest diameter, with its tolerance multiplied by `scale`."""
        [(size, share)] = self.drawn.growth_of(self.own).terms.items()
        middle = self.diameter + share * (size.low + size.high)
        half = scale * share * (size.high - size.low)
        return middle - half, middle + half

    @cached_property
    def squareness(self) -> tuple[Source, float]:
        """What keeps its axis true, and how far either end may be off. A datum is true by definition."""
        name = self.member.name
        measure = self.drawn.measure_of(self.own)
        if frame := self.drawn.frames.get(self.own.faces[0]):
            return frame_source(name, frame), frame.zone / 2
        if self.drawn.part.standard:
            return Source(name, "run-out, assumed", _BOUGHT_RUN_OUT), _BOUGHT_RUN_OUT / 2
        zone = 0.0 if measure and measure.fit else general.squareness(self.own.depth)
        return Source(name, "general squareness", zone), zone / 2

    def is_on(self, origin: Floats, axis: Floats) -> bool:
        return aligned(self.axis, axis) and length(across(self.ends[0] - origin, axis)) < ON

    def span(self, origin: Floats, axis: Floats) -> tuple[float, float]:
        low, high = sorted(((self.ends - origin) @ axis).tolist())
        return low, high


class Member:
    """A virtual link, or the user's own part, has no sheet and so no `drawn`."""

    def __init__(
        self, name: str, chain: Chain, drawn: DrawnPart | None = None, pose: Floats | None = None
    ) -> None:
        self.name = name
        self.chain = chain
        self.drawn = drawn
        self.pose = np.eye(4) if pose is None else pose
        self.seats: set[int] = set()
        self._rotation = self.pose[:3, :3]
        self._variables: dict[Variable, Variable] = {}

    @property
    def is_bought(self) -> bool:
        return bool(self.drawn and self.drawn.part.standard)

    @property
    def size(self) -> float:
        return self.drawn.body.size if self.drawn else 0.0

    def variable(self, of_part: Variable) -> Variable:
        """Two instances of one part vary each by itself."""
        if of_part not in self._variables:
            self._variables[of_part] = of_part.of_part(self.name)
        return self._variables[of_part]

    def _vector(self, of_part: Linear) -> Linear:
        return Linear({self.variable(each): self._rotation @ own for each, own in of_part.terms.items()})

    def placed(self, points: Floats) -> Floats:
        return np.asarray(points @ self._rotation.T + self.pose[:3, 3])

    def own(self, point: Floats) -> Floats:
        return np.asarray((point - self.pose[:3, 3]) @ self._rotation)

    def shift(self, face: int) -> Linear:
        return self._vector(self.drawn.faces[face].shift) if self.drawn else Linear()

    def growth(self, face: int) -> Linear:
        terms = self.drawn.faces[face].growth.terms if self.drawn else {}
        return Linear({self.variable(each): own for each, own in terms.items()})

    def zone(self, face: int) -> Variable | None:
        """A flat face lies within the limits of its size, so its flatness adds only where that cancels."""
        if not self.drawn or (zone := self.drawn.faces[face].zone) is None:
            return None
        level = self.drawn.faces[face].level
        if level and all(self.drawn.faces[seat].level != level for seat in self.seats):
            return None
        return self.variable(zone)

    def unplaced(self, face: int) -> Linear:
        """The zone of a face that no size places, such as one with a profile frame."""
        error = self.drawn.faces[face] if self.drawn else None
        return one(self.variable(error.zone)) if error and error.zone and not error.is_sized else Linear()

    @cached_property
    def flats(self) -> list[Flat]:
        faces = enumerate(self.drawn.body.faces) if self.drawn else ()
        return [
            Flat(self, count, self._rotation @ face.axis, self.placed(face.points))
            for count, face in faces
            if face.kind == "plane" and face.area > _STEP * np.ptp(face.points, axis=0).max()
        ]

    @cached_property
    def cylinders(self) -> list[Cylinder]:
        """Bores and journals, without the fillets and the arcs of a sector."""
        if not self.drawn:
            return []
        arcs = self.drawn.sector.arcs if self.drawn.sector else []
        return [
            Cylinder(self, self.drawn, each, self.placed(each.ends), self._rotation @ each.axis)
            for each in self.drawn.rounds
            if each.sweep > HALF_TURN and each not in arcs
        ]

    def facing(self, direction: Floats) -> list[Flat]:
        return [flat for flat in self.flats if flat.normal @ direction > _PARALLEL]

    def nearest_flat(self, point: Floats, axis: Floats) -> Flat | None:
        square = (flat for flat in self.flats if aligned(flat.normal, axis))
        return min(square, key=lambda flat: abs((flat.points[0] - point) @ axis), default=None)

    def axis_shift(self, origin: Floats, axis: Floats) -> Linear:
        """How far the part's bore or journal on a line may be off it."""
        if found := next((each for each in self.cylinders if each.is_on(origin, axis)), None):
            return found.shift
        if not self.drawn:
            return Linear()
        return self._vector(self.drawn.place(self.own(origin), axis @ self._rotation))

    def nearest_face(self, point: Floats, direction: Floats) -> tuple[int, float, float] | None:
        """Of the faces that look along a direction or against it: the nearest, its distance and its sense."""
        if not self.drawn:
            return None
        body = self.drawn.body
        looks = body.normals @ (direction @ self._rotation)
        facets = np.flatnonzero(np.abs(looks) > 0.5)
        if not len(facets):
            return None
        away = np.linalg.norm(body.middles[facets] - self.own(point), axis=1)
        facets = facets[away - body.facet_radii[facets] <= away.min() + _SQUARER]
        points = np.tile(self.own(point), (len(facets), 1))
        distances = np.linalg.norm(closest_point(body.corners[facets], points) - points, axis=1)
        best = np.nanargmin(distances - _SQUARER * np.abs(looks[facets]))
        return int(body.face_of[facets[best]]), float(distances[best]), float(looks[facets[best]])

    def flat_at(self, point: Floats) -> Flat | None:
        """The flat face that a point lies on."""
        if not self.drawn:
            return None
        body = self.drawn.body
        vertex = cq.Vertex.makeVertex(*self.own(point))
        level = (flat for flat in self.flats if abs((point - flat.points[0]) @ flat.normal) < ON)
        return next(
            (flat for flat in level if body.shape_of(body.faces[flat.face]).distance(vertex) < ON), None
        )

    def movement(self, point: Floats, direction: Floats) -> Linear:
        """How far a point of the part, on a face or not, may be out of place along a direction."""
        if not self.drawn:
            return Linear()
        found = self.nearest_face(point, direction)
        if found is None or found[1] > 10 * ON + self.drawn.body.sags[found[0]]:
            for each in self.cylinders:
                if abs(each.axis @ direction) < ON and each.is_on(point, each.axis):
                    return direction @ each.shift
            return direction @ self._vector(self.drawn.place(self.own(point)))
        face, _, sense = found
        self.seats.add(face)
        moved = direction @ self.shift(face) + self.growth(face) * sense
        if self.drawn.faces[face].level is None and (zone := self.zone(face)):
            moved += Linear({zone: sense})
        return moved
