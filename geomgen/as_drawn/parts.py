"""How each face of a part may move, in the part's own frame, by the sizes and frames on its sheet."""

from dataclasses import dataclass, field
from functools import partial
from typing import Literal

import numpy as np

from geomgen.as_drawn.levels import Levels, Tie
from geomgen.as_drawn.linear import Linear, Source, Variable, one, plus_minus
from geomgen.as_drawn.sectors import Sector, curved_datum
from geomgen.dimensioning.body import SAME, Face, across, parallel
from geomgen.dimensioning.features import AXES, HALF_TURN, ON, Round, is_axis, profile_arcs, rounds_of
from geomgen.dimensioning.geometric import faces_at
from geomgen.dimensioning.measures import Measure, number
from geomgen.dimensioning.parts import dimensioned
from geomgen.kinematics.motion import Floats
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Frame
from geomgen.standards import general

_OWN_PLACE = ("profile", "position")  # frames that place a face from their datums
_ROUND_THE_AXIS = 3  # a sector's own direction, after X, Y and Z


@dataclass
class FaceError:
    """A face moves by the vector `shift`, and then outward by `growth` and by anything within its `zone`."""

    shift: Linear = field(default_factory=Linear)
    growth: Linear = field(default_factory=Linear)
    zone: Variable | None = None
    level: tuple[int, float] | None = None  # of a flat face whose own size bounds it, unless it is a seat
    is_sized: bool = False  # a flat face that lengths place


class DrawnPart:
    """A bought part has no sheet: where it declares no size, it takes ISO 2768-m."""

    def __init__(self, part: Part) -> None:
        if part.envelope is not None:  # a spring stands as the room that it may fill
            part = Part(part.name, part.envelope, standard="made to its table")
        sheet = dimensioned(part)
        self.part = part
        self.body = sheet.body
        self._sheet = sheet
        self.rounds = rounds_of(self.body)
        self._grade: Literal["f", "m"] = "m" if part.standard else "f"
        self._sizes: dict[tuple[Measure, int], Variable] = {}
        self._in_line: dict[tuple[int, bytes], Linear] = {}
        self._round_of = {face: each for each in self.rounds for face in each.faces}
        self._profile = profile_arcs(self.body)
        self._measures = {each: self._measures_of(each) for each in self.rounds}
        self._growths = {each: self._growth(each) for each in self.rounds}
        self.sector = Sector(sheet, arc, self._size) if (arc := curved_datum(sheet)) else None
        self.frames = {face: frame for frame in reversed(sheet.frames) for face in self._framed(frame)}
        self._zones = {frame: _zone(frame, 0.5) for frame in sheet.frames if self.sector}
        self._levels = [
            Levels(self._datum(index), self._ties(index), partial(self._unstated, "XYZ"[index]))
            for index in range(3)
        ]
        self.faces = [self._error(count, face) for count, face in enumerate(self.body.faces)]

    def measure_of(self, cylinder: Round) -> Measure | None:
        return next(iter(self._measures[cylinder]), None)

    def growth_of(self, cylinder: Round) -> Linear:
        """By how much its radius may be greater."""
        return self._growths[cylinder]

    def place(self, point: Floats, axis: Floats | None = None) -> Linear:
        """How far a point of the part may move; or the line through it along `axis`, sideways."""
        shift = Linear()
        for index in range(3):
            if axis is None or abs(axis[index]) < 1 - SAME:
                shift += self._levels[index].at(float(point[index])) * AXES[index]
        return shift

    def _general(self, size: float) -> float:
        return general.length_tolerance(size, self._grade)

    def _unstated(self, axis: str, distance: float) -> Linear:
        what = f"{number(distance)} along {axis}, general tolerance"
        return one(plus_minus("", what, self._general(distance)))

    def _size(self, measure: Measure, actual: float, copy: int = 0) -> Variable:
        """A size's limits, from the size that the solid has. Each hole of a counted callout is a `copy`."""
        if (measure, copy) not in self._sizes:
            lower, upper = measure.deviations or (0.0, 0.0)
            if not (measure.fit or measure.own_deviations):
                upper = self._general(measure.value)
                lower = -upper
            offset = 0.0 if measure.thread else measure.value - actual
            source = Source("", f"{self._noun(measure)} {measure.text}", (upper - lower) / 2)
            self._sizes[measure, copy] = Variable(lower + offset, upper + offset, ((source, 1.0),))
        return self._sizes[measure, copy]

    def _noun(self, measure: Measure) -> str:
        if measure.kind != "length":
            return "bore" if measure.inside and measure.kind == "diameter" else measure.kind
        extent = np.ptp(self.body.box, axis=0)
        through = abs(measure.direction[2]) > 1 - SAME and abs(measure.value - extent[2]) < ON
        return "thickness" if through and extent[2] < extent.max() else "length"

    def _measures_of(self, cylinder: Round) -> list[Measure]:
        """The callouts that size a cylinder. A journal may have two fits."""
        callouts = [each for each in self._sheet.measures if each.kind in ("diameter", "radius")]
        if declared := [each for each in callouts if each.faces & {*cylinder.faces}]:
            return declared
        alike = [
            each
            for each in callouts
            if not (each.faces or each.reference or each.construction)
            and abs(each.value / (1 + (each.kind == "diameter")) - cylinder.radius) < ON
        ]
        return alike[:1]

    def _growth(self, cylinder: Round) -> Linear:
        if not (measures := self._measures[cylinder]):
            tolerance = self._general(cylinder.radius)
            return one(plus_minus("", f"radius R{number(cylinder.radius)}, general tolerance", tolerance))
        share = 0.5 if measures[0].kind == "diameter" else 1.0
        first = next(count for count, each in enumerate(self.rounds) if each.same_cylinder(cylinder))
        sizes = [self._size(each, cylinder.radius / share, first) for each in measures]
        if len(sizes) == 1:
            return one(sizes[0], share)
        widest = Variable(min(each.low for each in sizes), max(each.high for each in sizes), sizes[0].sources)
        return one(widest, share)

    def _framed(self, frame: Frame) -> set[int]:
        faces = faces_at(self.body, frame.feature)
        if frame.feature.diameter and frame.count > 1:
            callouts = [each.faces for each in self._sheet.measures if each.faces & faces]
            return faces.union(*callouts)
        arcs = self.sector.arcs if self.sector else []
        if arc := next(
            (each for each in arcs if faces & {*each.faces}), None
        ):  # slots may cut it into strips
            return {face for each in arcs if each.same_cylinder(arc) for face in each.faces}
        return self.body.smooth_with(faces) if frame.characteristic == "profile" else faces

    def _datum(self, index: int) -> float:
        """A datum's level; else that of the chief bore or journal; else where the first length starts."""
        if self.sector and abs(self.sector.axis[index]) < SAME:
            return float(self.sector.origin[index])
        for datum in self._sheet.datums:
            along = abs(datum.feature.direction[index])
            if along < SAME if datum.feature.diameter else along > 1 - SAME:
                return float(datum.feature.point[index])
        whole = [each for each in self.rounds if each.sweep > HALF_TURN and abs(each.axis[index]) < SAME]
        if whole:
            return float(max(whole, key=lambda each: (self._is_fitted(each), each.radius)).centre[index])
        starts = (each.points[0, index] for each in self._lengths(index))
        return float(next(starts, self.body.box[0, index]))

    def _is_fitted(self, cylinder: Round) -> bool:
        return any(each.fit for each in self._measures[cylinder])

    def _lengths(self, index: int) -> list[Measure]:
        return [
            each
            for each in self._sheet.measures
            if each.kind == "length" and not each.reference and parallel(each.direction, AXES[index])
        ]

    def _ties(self, index: int) -> list[Tie]:
        """The lengths along an axis; and radii, where an arc's crest is level with something else."""
        ties = []
        for measure in self._lengths(index):
            low, high = sorted(measure.points[:, index].tolist())
            size = self._size(measure, high - low)
            tolerance = general.FITTED_IN_LINE if measure.fit else general.IN_LINE
            centring = one(plus_minus("", f"{measure.text} on its centre line", tolerance))
            ties.append(Tie(low, high, one(size), (0, size.high - size.low), centring))
        marks = [end for tie in ties for end in (tie.low, tie.high)]
        marks += [float(face.origin[index]) for face in self.body.faces if _is_square(face, index)]
        for each in self.rounds:
            if abs(each.axis[index]) < SAME and each not in self._profile and self._is_located(each):
                centre = float(each.centre[index])
                for crest in (centre - each.radius, centre + each.radius):
                    reached = np.abs(each.rim[:, index] - crest).min() < 0.1 * each.radius
                    if reached and any(abs(crest - mark) < ON for mark in marks):
                        ties.append(Tie(min(centre, crest), max(centre, crest), self._growths[each], (1, 0)))
        return ties

    def _is_located(self, cylinder: Round) -> bool:
        """Whether the sheet places its centre. A fillet's follows from the faces beside it."""
        if not is_axis(cylinder.axis) or cylinder in self._profile:
            return False
        return cylinder.sweep > HALF_TURN or not cylinder.blend or bool(self._coaxial(cylinder))

    def _coaxial(self, cylinder: Round) -> list[Round]:
        return [
            each
            for each in self.rounds
            if each.sweep > HALF_TURN
            and not each.same_cylinder(cylinder)
            and parallel(each.axis, cylinder.axis)
            and each.has_axis(cylinder.centre)
        ]

    def _error(self, count: int, face: Face) -> FaceError:
        frame, cylinder = self.frames.get(count), self._round_of.get(count)
        if self.sector and (error := self._about_axis(self.sector, count, face)):
            return error
        if frame and frame.characteristic in _OWN_PLACE and not frame.feature.diameter:
            return FaceError(self._datum_shift(frame), zone=_zone(frame, 0.5))
        if face.kind == "plane" and is_axis(face.axis):
            index = int(np.abs(face.axis).argmax())
            level = float(face.origin[index])
            levels = self._levels[index]
            shift = levels.at(level) * AXES[index]
            zone = _flatness(face, frame)
            return FaceError(
                shift, zone=zone, level=None if levels.is_base(level) else (index, level), is_sized=True
            )
        if cylinder and self._is_located(cylinder):
            growth = self._growths[cylinder] * (-1.0 if cylinder.concave else 1.0)
            return FaceError(self._axis_shift(cylinder), growth, self._cylinder_zone(cylinder, frame))
        return self._between_levels(face, cylinder in self._profile or face.kind == "free")

    def _about_axis(self, sector: Sector, count: int, face: Face) -> FaceError | None:
        """A sector's arcs, its radial holes, and its flat faces that run along the axis."""
        frame, cylinder = self.frames.get(count), self._round_of.get(count)
        if cylinder in sector.arcs:
            if frame and frame.characteristic == "profile":
                return FaceError(zone=self._zones[frame])
            growth = self._growths[cylinder] * (-1.0 if cylinder.concave else 1.0)
            return FaceError(growth=growth, zone=self._cylinder_zone(cylinder, frame))
        if cylinder and cylinder.sweep > HALF_TURN and sector.is_radial(cylinder):
            index = int(np.abs(sector.axis).argmax())
            level = self._levels[index].at(float(cylinder.centre[index])) * AXES[index]
            growth = self._growths[cylinder] * (-1.0 if cylinder.concave else 1.0)
            return FaceError(
                sector.sideways(cylinder.centre) + level, growth, self._cylinder_zone(cylinder, frame)
            )
        if not sector.is_upright(face) or (frame and frame.characteristic in _OWN_PLACE):
            return None
        is_base = sector.is_end(face) and sector.is_base(face)
        return FaceError(
            sector.upright_shift(face, self._radius_error),
            zone=_flatness(face, frame),
            level=None if is_base else (_ROUND_THE_AXIS, count),
            is_sized=True,
        )

    def _radius_error(self, arc: Round) -> Linear:
        frame = self.frames.get(arc.faces[0])
        if frame and frame.characteristic == "profile":
            return one(self._zones[frame], -1.0 if arc.concave else 1.0)
        return self._growths[arc]

    def _datum_shift(self, frame: Frame) -> Linear:
        """What a frame's datums fix, each in turn."""
        shifts: dict[int, Linear] = {}
        features = {datum.letter: datum.feature for datum in self._sheet.datums}
        for feature in (features[letter] for letter in frame.datums if letter in features):
            for index, along in enumerate(np.abs(feature.direction)):
                if self.sector and abs(self.sector.axis[index]) < SAME:
                    continue  # across its axis, a sector is measured from these very datums
                if along < SAME if feature.diameter else along > 1 - SAME:
                    shifts.setdefault(index, self._levels[index].at(feature.point[index]) * AXES[index])
        return sum(shifts.values(), Linear())

    def _axis_shift(self, cylinder: Round) -> Linear:
        """Of several axes on one centre line, the length to that line holds for one. The rest are in line."""
        shift = self.place(cylinder.centre, cylinder.axis)
        for index in np.flatnonzero(np.abs(cylinder.axis) < SAME).tolist():
            rivals = [
                each
                for each in self.rounds
                if each.sweep > HALF_TURN
                and abs(each.axis[index]) < SAME
                and abs(each.centre[index] - cylinder.centre[index]) < ON
            ]
            ends = [end for each in self._lengths(index) for end in each.points]
            chief = max(
                rivals,
                key=lambda each: (self._is_fitted(each), any(map(each.has_axis, ends))),
                default=cylinder,
            )
            if not (parallel(chief.axis, cylinder.axis) and chief.has_axis(cylinder.centre)):
                key = index, (across(cylinder.centre, cylinder.axis).round(3) + 0.0).tobytes()
                if key not in self._in_line:
                    fitted = any(map(self._is_fitted, [cylinder, *self._coaxial(cylinder)]))
                    tolerance = general.FITTED_IN_LINE if fitted else general.IN_LINE
                    self._in_line[key] = one(plus_minus("", "centres in line", tolerance), AXES[index])
                shift += self._in_line[key]
        return shift

    def _cylinder_zone(self, cylinder: Round, frame: Frame | None) -> Variable | None:
        if frame:
            return _zone(frame, 0.5)
        if self._is_fitted(cylinder):
            return None
        if any(self._is_fitted(each) or each.depth >= cylinder.depth for each in self._coaxial(cylinder)):
            return plus_minus("", "diameters in line", general.IN_LINE, "form")
        return plus_minus("", "general squareness", general.squareness(cylinder.depth) / 2, "form")

    def _between_levels(self, face: Face, is_curve: bool) -> FaceError:
        """A slope, a fillet or a curve. It follows its ends if they are placed, and else the datum."""
        normals = np.abs(self.body.normals[face.facets]).max(axis=0)
        low, high = face.points.min(axis=0), face.points.max(axis=0)
        turned = face.kind in ("cone", "torus") and is_axis(face.axis)
        shift = Linear()
        slack = np.zeros(3)
        for index in np.flatnonzero(normals > 0.01).tolist():
            levels = self._levels[index]
            if turned and abs(face.axis[index]) < SAME and levels.known(face.origin[index]) is not None:
                shift += levels.at(face.origin[index]) * AXES[index]
                slack[index] = general.IN_LINE
                continue
            ends = [] if is_curve else [levels.known(low[index]), levels.known(high[index])]
            placed = [end for end in ends if end is not None]
            if len(placed) == 2:
                slack[index] = (placed[1] - placed[0]).reach() / 2
            elif placed:
                slack[index] = self._general(high[index] - low[index])
            else:
                slack[index] = self._general(max(abs(end[index] - levels.datum) for end in (low, high)))
            for end in placed:
                shift += end * (AXES[index] / len(placed))
        tolerance = round(float((np.abs(self.body.normals[face.facets]) @ slack).max()), 3)
        if is_curve:
            tolerance = float(slack.max())
        what = "curve" if is_curve else "slope" if face.kind == "plane" else "radius or chamfer"
        return FaceError(shift, zone=plus_minus("", f"{what}, general tolerance", tolerance, "form"))


def frame_source(part: str, frame: Frame) -> Source:
    of = f" of Ø{number(frame.feature.diameter)}" if frame.feature.diameter else ""
    return Source(part, f"{frame.characteristic} {number(frame.zone, 3)}{of}", frame.zone)


def _zone(frame: Frame, share: float) -> Variable:
    """A flat face may have its seat at one side of the zone and its near spot at the other: a share of 1."""
    return Variable(-share * frame.zone, share * frame.zone, ((frame_source("", frame), 1.0),), "form")


def _flatness(face: Face, frame: Frame | None) -> Variable:
    flatness = general.flatness(float(np.ptp(face.points, axis=0).max()))
    return _zone(frame, 1.0) if frame else plus_minus("", "general flatness", flatness, "form")


def _is_square(face: Face, index: int) -> bool:
    return face.kind == "plane" and parallel(face.axis, AXES[index])
