"""A piece of a turned ring. Its sheet has a curved face as a datum, and places the rest about that axis."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from geomgen.as_drawn.levels import Levels, Tie
from geomgen.as_drawn.linear import Linear, Source, Variable, one, plus_minus
from geomgen.dimensioning.body import SAME, Face, across, length, parallel, unit
from geomgen.dimensioning.features import ON, Round, rounds_of
from geomgen.dimensioning.geometric import faces_at
from geomgen.dimensioning.measures import Measure, number
from geomgen.dimensioning.parts import Dimensioned
from geomgen.kinematics.motion import Floats, cross
from geomgen.standards import general


def curved_datum(sheet: Dimensioned) -> Round | None:
    faces = [faces_at(sheet.body, datum.feature) for datum in sheet.datums if not datum.feature.diameter]
    return next((each for own in faces for each in rounds_of(sheet.body) if own & {*each.faces}), None)


class Sector:
    """A *station* is a place round the axis, in mm along the datum face from the middle of that face.

    `size` gives the variable of a length, from the size that the solid has and the number of its copy.
    """

    def __init__(
        self, sheet: Dimensioned, datum: Round, size: Callable[[Measure, float, int], Variable]
    ) -> None:
        self.datum = datum
        self._sheet = sheet
        self._size = size
        self.origin, self.axis = datum.centre, datum.axis
        self._middle = unit(across(datum.rim.mean(axis=0) - self.origin, self.axis))
        self.arcs = [each for each in rounds_of(sheet.body) if self._is_about_axis(each)]
        ties = list(self._ties())
        self._stations = Levels(self._first_station(ties), ties, _unstated)

    def _is_about_axis(self, arc: Round) -> bool:
        return parallel(arc.axis, self.axis) and arc.has_axis(self.origin)

    def is_radial(self, hole: Round) -> bool:
        on_axis = hole.centre - across(hole.centre - self.origin, self.axis)
        return abs(float(hole.axis @ self.axis)) < SAME and hole.has_axis(on_axis)

    def outward(self, point: Floats) -> Floats:
        return unit(across(point - self.origin, self.axis))

    def station(self, point: Floats) -> float:
        outward = self.outward(point)
        return self.datum.radius * math.atan2(
            cross(self._middle, outward) @ self.axis, self._middle @ outward
        )

    def sideways(self, point: Floats) -> Linear:
        """How far the radial line through a point may be turned about the axis, as that point's shift."""
        way = cross(self.axis, point - self.origin) / self.datum.radius
        return self._stations.at(self.station(point)) * way

    def is_end(self, face: Face) -> bool:
        """Whether a face is flat and radial."""
        return self.is_upright(face) and abs(float((face.origin - self.origin) @ face.axis)) < ON

    def is_upright(self, face: Face) -> bool:
        """Whether a face is flat and runs along the axis."""
        return face.kind == "plane" and abs(float(face.axis @ self.axis)) < SAME

    def is_base(self, face: Face) -> bool:
        return self._stations.is_base(self.station(face.points.mean(axis=0)))

    def upright_shift(self, face: Face, of_arc: Callable[[Round], Linear]) -> Linear:
        """An end, or a wall or the floor of a slot. `of_arc` is how much greater an arc's radius may be."""
        centre = face.points.mean(axis=0)
        offset = float((centre - self.origin) @ face.axis)
        is_floor = abs(float(self.outward(centre) @ face.axis)) > 0.5
        on_line = centre if is_floor else centre - offset * face.axis  # the middle of its slot
        away = face.axis * math.copysign(1, offset)
        if abs(offset) < ON:
            return self.sideways(on_line)
        return self.sideways(on_line) + self._offset(abs(offset), on_line, is_floor, of_arc) * away

    def _offset(
        self, offset: float, on_line: Floats, is_floor: bool, of_arc: Callable[[Round], Linear]
    ) -> Linear:
        """How much farther a flat face may be from the axis: by its slot's width, or by its depth."""
        copy = round(self.station(on_line) / (10 * ON))
        for measure in self._sheet.measures:
            if measure.kind != "length" or measure.reference or abs(measure.direction @ self.axis) > SAME:
                continue
            is_own = abs(self.station(measure.points.mean(axis=0)) - self.station(on_line)) < ON
            low, high = sorted(((measure.points - self.origin) @ measure.direction).tolist())
            if not (is_own or measure.count > 1):
                continue
            if not is_floor and max(abs(low + offset), abs(high - offset)) < ON:
                return one(self._size(measure, high - low, copy), 0.5)
            floor, crest = sorted((abs(low), abs(high)))
            arc = next((each for each in self.arcs if abs(each.radius - crest) < ON), None)
            if is_floor and arc and abs(floor - offset) < ON:
                return of_arc(arc) - one(self._size(measure, high - low, copy))
        what = f"{number(offset)} from the axis, general tolerance"
        return one(plus_minus("", what, general.length_tolerance(offset)))

    def _ties(self) -> Iterator[Tie]:
        for measure in self._sheet.measures:
            vertex = measure.points[0]
            if (
                measure.kind != "angle"
                or not measure.deviations
                or not parallel(measure.direction, self.axis)
            ):
                continue
            if length(across(vertex - self.origin, self.axis)) < ON:
                low, high = sorted(map(self.station, measure.points[1:]))
                lower, upper = measure.deviations
                angle = Variable(
                    lower, upper, ((Source("", f"angle {measure.text}", (upper - lower) / 2), 1.0),)
                )
                yield Tie(low, high, one(angle, math.radians(self.datum.radius)), (0, upper - lower))

    def _first_station(self, ties: list[Tie]) -> float:
        """That of a datum, or else where the first angle starts."""
        body = self._sheet.body
        for datum in self._sheet.datums:
            if any(self.is_end(body.faces[face]) for face in faces_at(body, datum.feature)):
                return self.station(np.array(datum.feature.point))
        return ties[0].low if ties else 0.0


def _unstated(distance: float) -> Linear:
    what = f"{number(distance)} round the axis, general tolerance"
    return one(plus_minus("", what, general.length_tolerance(distance)))
