"""Declared dimensions, held to their own points and to the solid, and put into words."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import cadquery as cq
import numpy as np

from geomgen.dimensioning.body import SAME, Body, Face, across, length, parallel, unit
from geomgen.dimensioning.features import AXES, ON, Round, distinct, forward, is_axis, rounds_of
from geomgen.dimensioning.measures import Measure, number, place, times
from geomgen.errors import GeomgenError
from geomgen.kinematics.motion import Floats
from geomgen.solids.dimensions import Angle, Diameter, Dimension, Length, Radius
from geomgen.standards.fits import is_modelled

LENGTH_ERROR = 0.001
ANGLE_ERROR = 0.01
_SQUARE = math.cos(math.radians(1))
_NEAR = 0.04  # of the part's size
_COARSE = 0.02  # ± mm. From here, a length whose tolerance is in hundredths is rounded to those too


def named(dimension: Dimension) -> str:
    """A dimension as a message refers to it."""
    symbol = f"{dimension.symbol} = " if dimension.symbol else ""
    return f"{type(dimension).__name__.lower()} {symbol}{dimension.value:.6g}"


def measure_of(dimension: Dimension, owner: str) -> Measure:
    """The dimension in words. Raises GeomgenError if its value is not what its own points give."""
    symbol = f"{dimension.symbol} = " if dimension.symbol else ""
    match dimension:
        case Length():
            measure, found = _length(dimension, symbol)
        case Diameter():
            measure = _diameter(dimension, symbol)
            found = dimension.value
        case Radius():
            points = np.array([dimension.centre, dimension.point], dtype=float)
            prefix = f"{times(dimension.count)}{symbol}R"
            found = length(points[1] - points[0])
            measure = Measure("radius", dimension.value, points, np.zeros(3), prefix, view=dimension.view)
            measure = replace(measure, construction=dimension.construction, suffix=_tolerance(dimension))
            measure = replace(measure, fine=bool(measure.suffix), own_deviations=_deviations(dimension))
        case Angle():
            measure, found = _angle(dimension, symbol)
    error = ANGLE_ERROR if isinstance(dimension, Angle) else LENGTH_ERROR
    if not abs(found - dimension.value) <= error:
        raise GeomgenError(
            f"The drawing of {owner!r} is refused: its {named(dimension)} measures {found:.6g} "
            "between its points."
        )
    if isinstance(dimension, Length | Angle) and dimension.reference:
        return replace(measure.for_reference(), prefix=f"{symbol}(")
    return measure


def _deviations(dimension: Length | Diameter | Radius | Angle) -> tuple[float, float] | None:
    if isinstance(dimension, Length) and dimension.deviations:
        return dimension.deviations
    return None if dimension.tolerance is None else (-dimension.tolerance, dimension.tolerance)


def _tolerance(dimension: Length | Diameter | Radius | Angle) -> str:
    if (deviations := _deviations(dimension)) is None:
        return ""
    lower, upper = deviations
    if lower == -upper:
        return f" ±{number(upper, 4)}"
    return " " + "/".join(f"{'+' * (each > 0)}{number(each, 4)}" for each in (upper, lower))


def _length(dimension: Length, symbol: str) -> tuple[Measure, float]:
    points = np.array([dimension.start, dimension.end], dtype=float)
    reach = points[1] - points[0]
    direction = AXES["xyz".index(dimension.along)] if dimension.along else reach / (length(reach) or 1)
    found = abs(float(reach @ direction))
    if dimension.fit and is_modelled(found, dimension.value, dimension.fit):
        found = dimension.value
    if dimension.deviations and dimension.deviations[0] <= found - dimension.value <= dimension.deviations[1]:
        found = dimension.value
    suffix = f" {dimension.fit}" if dimension.fit else _tolerance(dimension)
    measure = Measure("length", dimension.value, points, forward(direction), symbol, suffix, dimension.fit)
    measure = replace(measure, prefix=times(dimension.count) + symbol, count=dimension.count)
    measure = replace(measure, fine=bool(suffix), view=dimension.view, own_deviations=_deviations(dimension))
    tolerance = 0.0 if dimension.fit else dimension.tolerance or 0.0
    if tolerance >= _COARSE and tolerance == round(tolerance, 2):
        measure = replace(measure, value=round(dimension.value, 2), fine=False)
    return measure, found


def _diameter(dimension: Diameter, symbol: str) -> Measure:
    given = dimension.axis
    axis = AXES["xyz".index(given)] if isinstance(given, str) else forward(unit(np.array(given, dtype=float)))
    points = np.array([dimension.centre] * 2, dtype=float)
    prefix = times(dimension.count) + symbol
    measure = Measure("diameter", dimension.value, points, axis, f"{prefix}Ø")
    if metric := re.fullmatch(r"M(\d+(?:\.\d+)?)(.*)", dimension.thread):
        return replace(
            measure, value=float(metric[1]), prefix=f"{prefix}M", suffix=metric[2], thread=dimension.value
        )
    suffix = (
        f" {dimension.fit}" if dimension.fit else f", thread {dimension.thread}" if dimension.thread else ""
    )
    return replace(
        measure,
        suffix=suffix or _tolerance(dimension),
        own_deviations=_deviations(dimension),
        fit=dimension.fit,
        fine=bool(dimension.fit or dimension.tolerance),
        construction=dimension.construction,
        together=dimension.together,
    )


def _angle(dimension: Angle, symbol: str) -> tuple[Measure, float]:
    points = np.array([dimension.vertex, dimension.first, dimension.second], dtype=float)
    first, second = points[1:] - points[0]
    normal = np.cross(first, second)
    found = math.degrees(math.atan2(length(normal), first @ second))
    suffix = _tolerance(dimension) + ("" if dimension.tolerance is None else "°")
    direction = normal / (length(normal) or 1)
    measure = Measure("angle", dimension.value, points, direction, symbol, suffix, view=dimension.view)
    measure = replace(measure, own_deviations=_deviations(dimension))
    return measure, 360 - found if dimension.value > 180 else found


def on_body(dimension: Dimension, measure: Measure, body: Body) -> tuple[Measure, Sequence[Round]] | str:
    """The measure with what the solid adds to it, and the rounds that it sizes; or why it does not fit."""
    if measure.construction:
        return measure, ()
    if isinstance(dimension, Diameter):
        return _on_cylinder(dimension, measure, body)
    if isinstance(dimension, Radius):
        return _on_arc(measure, dimension.count, body)
    if isinstance(dimension, Length):
        stray = [point for point in measure.points if not _level(body, point, measure.direction)]
    else:
        vertex, *ends = measure.points
        stray = [end for end in ends if not _is_leg(body, vertex, end)]
    if stray:
        return f"{place(stray[0])} is not on the part"
    if isinstance(dimension, Length) and not dimension.symbol:  # a named size stays where it was declared
        measure = replace(measure, spots=[_spots(body, end, measure.direction) for end in measure.points])
    return measure, ()


def _spots(body: Body, point: Floats, direction: Floats) -> Floats:
    """The end of a length, and the nodes of the flat face that it lies on, if that is square to it."""
    faces = [
        face.points
        for face in body.faces
        if face.kind == "plane"
        and parallel(face.axis, direction)
        and abs((point - face.origin) @ direction) < SAME
        and _about(face, point, ON)
    ]
    return np.concatenate([point[None], *faces])


def _about(face: Face, point: Floats, margin: float) -> bool:
    """Whether a point is within a margin of the box round a face."""
    low, high = face.box
    return bool(((low - margin < point) & (point < high + margin)).all())


def _on_cylinder(dimension: Diameter, measure: Measure, body: Body) -> tuple[Measure, Sequence[Round]] | str:
    centre = measure.points[0]
    radii = {each.radius for each in rounds_of(body)}
    radii = {radius for radius in radii if is_modelled(2 * radius, dimension.value, dimension.fit)}
    alike = [each for each in rounds_of(body) if each.radius in radii]
    coaxial = [each for each in alike if parallel(each.axis, measure.direction) and each.has_axis(centre)]
    if not coaxial:
        for circle in body.circles:
            if length(circle[:3] - centre) < ON and abs(2 * circle[6] - dimension.value) <= LENGTH_ERROR:
                return measure, ()
        return f"no face of that size lies round {place(centre)}"
    own = min(coaxial, key=lambda each: each.beyond(centre))
    alike = [each for each in alike if each.concave == own.concave and abs(each.radius - own.radius) < SAME]
    if dimension.count > len(alike):
        return f"the part has {len(alike)} of that size, not {dimension.count}"
    alike.sort(
        key=lambda each: (
            each is not own,
            each.whole != own.whole,
            not parallel(each.axis, own.axis),
            own.concave and each in coaxial,
            abs(each.depth - own.depth),
        )
    )
    sized = alike[: dimension.count]
    if own.concave or dimension.count == 1:  # a groove or a slot does not make two sizes of one
        sized += [each for each in alike if any(_continues(each, other, body) for other in sized)]
    depth = own.depth if own.floor is not None and dimension.depth is None else dimension.depth
    if depth is not None and not _has_depth(own, depth, body):
        return f"the hole is {number(own.depth)} deep, not {number(depth)}"
    if any(each.floor is not None and abs(each.depth - (depth or 0.0)) > ON for each in sized):
        return "the holes are not all of one depth"
    if own.floor is not None and any(each.floor is None and not own.same_cylinder(each) for each in sized):
        return "the holes are not all blind"
    return with_round(measure, own, depth), sized


def zoned(measure: Measure, dimension: Diameter, others: Sequence[Dimension], body: Body) -> Measure:
    """A diameter, kept to its own stretch if another callout has its size and its axis.

    The stretch ends where its face does, or else at a declared length, or half way to the other callout.
    """
    centre = np.array(dimension.centre, dtype=float)
    axis = measure.direction
    rivals = [
        float((each.centre - centre) @ axis)
        for each in others
        if isinstance(each, Diameter)
        and abs(each.value - dimension.value) < ON
        and (each.fit, each.thread) != (dimension.fit, dimension.thread)
        and length(across(each.centre - centre, axis)) < ON
    ]
    if not rivals or dimension.construction:
        return measure
    marks = [rim[:3] for rim in body.circles if abs(2 * rim[6] - dimension.value) < 2 * ON]
    marks += [np.array(end) for each in others if isinstance(each, Length) for end in (each.start, each.end)]
    levels = (np.reshape(marks, (-1, 3)) - centre) @ axis
    low, high = np.sort((measure.points - centre) @ axis)
    for rival in (each for each in rivals if low < each < high):
        between = [level for level in levels if ON < level * np.sign(rival) < abs(rival)]
        limit = min(between, key=abs, default=rival / 2)
        low, high = (low, min(high, limit)) if rival > 0 else (max(low, limit), high)
    return replace(measure, points=centre + np.outer((low, high), axis), zoned=True)


def _continues(first: Round, second: Round, body: Body) -> bool:
    """Whether two stretches are one bore, or one journal either side of a narrow groove."""
    if not parallel(first.axis, second.axis) or not first.has_axis(second.centre):
        return False
    gap = min(first.beyond(end) for end in second.ends)
    return first.concave or gap < min(2 * first.radius, body.size / 5)


def _has_depth(hole: Round, depth: float, body: Body) -> bool:
    """Whether a face or an edge lies at that distance from the far end of a hole."""
    if abs(hole.depth - depth) < ON:
        return True
    mouths = hole.ends[0] + depth * hole.axis, hole.ends[1] - depth * hole.axis
    return depth > hole.depth and any(
        np.abs((body.vertices - mouth) @ hole.axis).min() < ON for mouth in mouths
    )


def with_round(measure: Measure, feature: Round, depth: float | None) -> Measure:
    """A diameter, given its cylinder."""
    verb = "drill " if measure.thread and depth == feature.depth else ""
    return replace(
        measure,
        points=feature.ends,
        suffix=measure.suffix + ("" if depth is None else f", {verb}{number(depth)} deep"),
        inside=feature.concave,
        rim=None if feature.closed else feature.rim,
    )


def _on_arc(measure: Measure, count: int, body: Body) -> tuple[Measure, Sequence[Round]] | str:
    centre, point = measure.points
    alike = [each for each in rounds_of(body) if abs(each.radius - measure.value) < ON]
    for own in alike:
        if own.has_axis(centre) and abs((point - centre) @ own.axis) < ON:
            arcs = distinct([own, *sorted(alike, key=lambda each: each.concave != own.concave)])
            if count > (faces := sum(len(each.faces) for each in alike)):
                return f"the part has {faces} of that size, not {count}"
            sized = [each for each in alike if any(map(each.same_cylinder, arcs[:count]))]
            rim = None if own.closed else own.rim
            return replace(measure, direction=own.axis, inside=own.concave, rim=rim), sized
    for circle in body.circles:
        if length(circle[:3] - centre) + abs(circle[6] - measure.value) < ON:
            return replace(measure, direction=circle[3:6]), alike
    # A spline, a ball or a ring can have the radius too, where the arc is tangent to its surface.
    outward = unit(point - centre)
    gaps = np.linalg.norm(body.middles - point, axis=1)
    curved = np.array([face.kind not in ("plane", "cylinder") for face in body.faces])[body.face_of]
    facing = curved & (np.abs(body.normals @ outward) > 0.95)
    if (facing & (gaps < body.size / 4)).any() and _on_surface(body, point):
        return measure, alike
    return f"no arc of that radius passes through {place(point)}"


def _on_surface(body: Body, point: Floats) -> bool:
    return body.solid.Shells()[0].distance(cq.Vertex.makeVertex(*point)) < ON


def _is_centre(body: Body, point: Floats) -> bool:
    return any(
        length(across(point - face.origin, face.axis)) < ON
        for face in body.faces
        if face.kind not in ("plane", "free")
    ) or any(length(circle[:3] - point) < ON for circle in body.circles)


def _level(body: Body, point: Floats, direction: Floats) -> bool:
    """Whether the end of a length is level with something that can be measured from."""
    level = float(point @ direction)
    if (np.abs(np.concatenate([body.vertices, body.circles[:, :3]]) @ direction - level) < ON).any():
        return True
    for each in rounds_of(body):
        if abs(each.axis @ direction) < ON:
            offset = abs(each.centre @ direction - level)
            nominal = round(2 * each.radius, 1) / 2
            if any(abs(offset - reach) < ON for reach in (0.0, each.radius, nominal)):
                return True
    if np.abs(direction).max() == 1 and np.abs(body.box @ direction - level).min() < ON:
        return True
    return _at_sharp_corner(body, point, direction) or _on_crest(body, point, direction)


def _on_crest(body: Body, point: Floats, direction: Floats) -> bool:
    """Whether the surface passes through a point, and is square to a direction there."""
    vertex = cq.Vertex.makeVertex(*point)
    margin = 2 * body.chord + ON
    return any(
        _about(face, point, margin)
        and body.shape_of(face).distance(vertex) < ON
        and abs(np.array(body.shape_of(face).normalAt(tuple(point)).toTuple()) @ direction) > _SQUARE
        for face in body.faces
    )


def _at_sharp_corner(body: Body, point: Floats, direction: Floats) -> bool:
    """Whether a point is level with a corner near it, where three flat faces would meet but for fillets."""
    reach = _NEAR * body.size
    planes = [face for face in body.faces if face.kind == "plane" and _about(face, point, reach)]
    if len(planes) < 3:
        return False
    rows = np.array([(*face.axis, face.axis @ (face.origin - point)) for face in planes])
    threes = rows[list(combinations(range(len(rows)), 3)),]
    threes = threes[np.abs(np.linalg.det(threes[:, :, :3])) > 0.01]
    offsets = np.linalg.solve(threes[:, :, :3], threes[:, :, 3:])[:, :, 0]
    return bool(((np.abs(offsets @ direction) < ON) & (np.linalg.norm(offsets, axis=1) < reach)).any())


def _is_leg(body: Body, vertex: Floats, end: Floats) -> bool:
    """Whether an angle's leg follows an axis or a face, or runs to a point of the part."""
    direction = unit(end - vertex)
    if is_axis(direction) or _is_centre(body, end):
        return True
    slope = [face for face in body.faces if face.kind == "plane" and abs(face.axis @ direction) < 2e-4]
    if any(not is_axis(face.axis) and abs((end - face.origin) @ face.axis) < ON for face in slope):
        return True
    return _on_surface(body, end)
