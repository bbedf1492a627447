"""A part's datums and geometric tolerances: those that it declares, and those that its fits call for.

A plate stands on its largest face, and its fitted bores are square to that. Any other part is held by its
longest fitted diameter, and the others run true with that one.
"""

from collections.abc import Sequence

import numpy as np

from geomgen.dimensioning.body import SAME, Body, Face, across, length, parallel
from geomgen.dimensioning.features import ON, Form, Round, rounds_of
from geomgen.dimensioning.measures import Measure
from geomgen.kinematics.motion import Floats, Vector
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Characteristic, Datum, Feature, Frame

_COARSEST_GRADE = 8  # a looser fit, such as a ring's groove, locates nothing
_SHORT_AXIS, _SMALL_FACE = 30.0, 100.0  # mm
_AXIS_ZONES = (0.01, 0.02)  # up to that length, and over it
_FACE_ZONES = (0.02, 0.05)
_ON_FACE = 0.06


def geometric_tolerances(
    part: Part, body: Body, measures: Sequence[Measure]
) -> tuple[list[Datum], list[Frame]]:
    fitted = [
        (each, max((one for one in rounds_of(body) if each.faces & {*one.faces}), key=lambda one: one.depth))
        for each in measures
        if each.kind == "diameter" and each.faces and not each.together and locates(each.fit)
    ]
    if not fitted or part.standard:
        return list(part.datums), list(part.frames)
    framed = {face for each in part.frames for face in faces_at(body, each.feature)}
    datum, frames = _derived(body, fitted, framed)
    datums = list(part.datums)
    letter = next((each.letter for each in datums if _same(body, each.feature, datum)), None)
    if letter is None:
        letter = next(each for each in "ABCDEFGH" if all(each != other.letter for other in datums))
    derived = [
        Frame(kind, zone, feature, () if kind == "flatness" else (letter,), count)
        for kind, zone, feature, count in frames
        if not any(_same(body, own.feature, feature) for own in part.frames)
    ]
    if any(letter in each.datums for each in (*derived, *part.frames)) and all(
        letter != each.letter for each in datums
    ):
        datums.append(Datum(letter, datum))
    return datums, [*part.frames, *derived]


def faces_at(body: Body, feature: Feature) -> set[int]:
    """The faces of a body that make up a feature. Flat ones in one plane count together."""
    point, direction = np.array(feature.point, dtype=float), np.array(feature.direction, dtype=float)
    direction /= length(direction)
    if feature.diameter:
        alike = [
            each
            for each in rounds_of(body)
            if abs(2 * each.radius - feature.diameter) < 2 * _ON_FACE
            and parallel(each.axis, direction)
            and each.has_axis(point)
        ]
        return {face for each in alike for face in each.faces}
    flats = {
        number
        for number, face in enumerate(body.faces)
        if face.kind == "plane"
        and face.axis @ direction > 1 - SAME
        and abs((point - face.origin) @ direction) < _ON_FACE
    }
    if flats:
        return flats
    facing = np.flatnonzero(body.normals @ direction > 0.8)
    if not len(facing):
        return set()
    offsets = point - body.corners[facing]
    off_plane = np.abs((offsets[:, 0] * body.normals[facing]).sum(axis=1))
    return {
        int(body.face_of[facing[(np.linalg.norm(offsets, axis=2).min(axis=1) + 10 * off_plane).argmin()]])
    }


def _same(body: Body, first: Feature, second: Feature) -> bool:
    return bool(faces_at(body, first) & faces_at(body, second))


def locates(fit: str) -> bool:
    return bool(fit) and int(fit.lstrip("ABCDEFGHJKMNPRSabcdefghjkmnprs")) <= _COARSEST_GRADE


_Derived = tuple[Characteristic, float, Feature, int]


def _derived(
    body: Body, fitted: Sequence[tuple[Measure, Round]], framed: set[int]
) -> tuple[Feature, list[_Derived]]:
    """A plate's sides are its largest flats, unless the part has frames on others: the `framed` faces."""
    chief, main = max(fitted, key=lambda pair: (round(pair[1].depth, 3), pair[0].value))
    flats = [face for face in body.faces if face.kind == "plane" and parallel(face.axis, main.axis)]
    flats.sort(key=lambda face: (-round(face.area, 3), face.axis @ main.axis))
    is_plate = bool(
        flats and Form(body).turned_about is None and flats[0].area > 2 * np.pi * main.radius * main.depth / 2
    )
    frames: list[_Derived] = []
    if is_plate:
        flats.sort(key=lambda face: not any(face is body.faces[each] for each in framed))
        datum = flat_feature(body, flats[0])
        frames.append(("flatness", _face_zone(flats[0]), datum, 1))
        if opposite := next((face for face in flats if face.axis @ flats[0].axis < 0), None):
            frames.append(("parallelism", _face_zone(opposite), flat_feature(body, opposite), 1))
    else:
        datum = _axis(chief)
    for measure, own in fitted:
        count = len(
            {tuple(across(body.faces[face].origin, own.axis).round(3) + 0.0) for face in measure.faces}
        )
        if not is_plate and own is main and count == 1:  # a second fit on the datum's own face is the datum
            continue
        kind: Characteristic
        if is_plate:
            kind = "perpendicularity" if parallel(own.axis, main.axis) else "parallelism"
        elif not parallel(own.axis, main.axis):
            kind = "perpendicularity"
        else:
            kind = "coaxiality" if main.has_axis(own.centre) and count == 1 else "parallelism"
        if parallel(own.axis, main.axis) or abs(own.axis @ main.axis) < ON:
            frames.append((kind, _AXIS_ZONES[own.depth > _SHORT_AXIS], _axis(measure), count))
    return datum, frames


def _face_zone(face: Face) -> float:
    return _FACE_ZONES[bool(np.ptp(face.points, axis=0).max() > _SMALL_FACE)]


def _vector(values: Floats) -> Vector:
    x, y, z = (values.round(6) + 0.0).tolist()
    return x, y, z


def _axis(measure: Measure) -> Feature:
    return Feature(_vector(measure.points.mean(axis=0)), _vector(measure.direction), measure.value)


def flat_feature(body: Body, face: Face) -> Feature:
    largest = face.facets.start + int(body.areas[face.facets].argmax())
    return Feature(_vector(body.middles[largest]), _vector(face.axis))
