"""Sections of a part: where to cut it, and which dimensions the cut shows better than a hidden line."""

from collections.abc import Sequence
from dataclasses import replace

import cadquery as cq
import numpy as np
import shapely

from geomgen.dimensioning.body import SAME, Body, parallel
from geomgen.dimensioning.features import AXES, HALF_TURN, ON, rounds_of
from geomgen.dimensioning.measures import Measure
from geomgen.drawings.annotation import Panel, in_sight
from geomgen.drawings.projection import Placed, View
from geomgen.kinematics.motion import Floats
from geomgen.solids.drafting import Section


def section(body: Body, frame: Floats, point: Floats) -> Panel | None:
    """What lies behind a plane through a point, with the cut hatched. None if the plane cuts nothing."""
    middle = body.box.mean(axis=0)
    centre = middle + frame[2] * ((point - middle) @ frame[2])
    plane = cq.Plane(tuple(centre), tuple(frame[0]), tuple(frame[2]))
    corner = cq.Location(plane) * cq.Location((-body.size, -body.size, 0))
    near_side = cq.Solid.makeBox(2 * body.size, 2 * body.size, body.size).moved(corner)
    try:
        half = Body(body.solid.cut(near_side))
    except Exception:  # the kernel's exceptions share no base class, and the hidden lines will serve
        return None
    cut = [
        half.corners[face.facets]
        for face in half.faces
        if face.kind == "plane"
        and face.axis @ frame[2] > 0.99
        and abs((face.origin - centre) @ frame[2]) < SAME
    ]
    if not cut or ((half.nodes - centre) @ frame[2]).max() > ON:
        return None
    view = View([Placed(half, hidden_lines=False)], frame)
    hatched = shapely.union_all(shapely.polygons(view.flat(np.concatenate(cut))))
    return Panel(view, cut=hatched, plane=centre)


def sections(body: Body, panels: Sequence[Panel], asked: Sequence[Section]) -> list[Panel]:
    """Those asked for, or else the one that shows most hidden depths. They take these from the panels."""
    planes = [
        (panel.view.frame, np.array(each.point, dtype=float))
        for each in asked
        for panel in panels
        if panel.cut is None and parallel(panel.view.frame[2], AXES["xyz".index(each.along)])
    ]
    hidden = {
        measure: (panel, ends)
        for panel in panels
        for measure in panel.measures
        if panel.cut is None and (ends := _hidden_ends(measure, panel.view, body))
    }
    if hidden and not asked:
        planes = [_best_plane(list(hidden.values()), body)]
    found = []
    for cut in filter(None, (section(body, frame, point) for frame, point in planes)):
        for measure, (panel, ends) in hidden.items():
            if measure in panel.measures and (shown := _in_section(measure, ends, cut)):
                panel.measures.remove(measure)
                cut.measures.append(shown)
                if measure in panel.tags:
                    panel.tags[shown] = panel.tags[measure]
        if asked or cut.measures:
            found.append(cut)
    return found


def _hidden_ends(measure: Measure, view: View, body: Body) -> list[Floats]:
    """The points (n, 3) of each flat face that a length ends on, and that the view shows only dashed."""
    if measure.kind != "length":
        return []
    ends = []
    for point, spots in zip(measure.points, measure.spots or measure.points[:, None], strict=True):
        if in_sight(view, spots) or any(
            each.has_axis(point) and not parallel(each.axis, measure.direction) for each in rounds_of(body)
        ):
            continue
        level = [
            face
            for face in body.faces
            if face.kind == "plane"
            and parallel(face.axis, measure.direction)
            and abs((face.origin - point) @ measure.direction) < ON
        ]
        own = min(level, key=lambda face: np.linalg.norm(face.points - point, axis=1).min(), default=None)
        if own and not in_sight(view, body.middles[own.facets]):
            ends.append(own.points)
    return ends


def _crosses(points: Floats, sight: Floats, plane: Floats) -> bool:
    depths = (points - plane) @ sight
    return bool(depths.min() < -ON and depths.max() > ON)


def _best_plane(hidden: Sequence[tuple[Panel, list[Floats]]], body: Body) -> tuple[Floats, Floats]:
    """The plane that cuts most of the hidden faces: through an axis, or else through the middle of one."""
    faces = [face for _, ends in hidden for face in ends]
    rounds = sorted(
        (each for each in rounds_of(body) if each.sweep > HALF_TURN), key=lambda each: -each.radius
    )
    views = list(dict.fromkeys(panel.view for panel, _ in hidden))
    planes = [(view.frame, each.centre) for each in rounds for view in views if view.shows(each.axis)]
    planes += [
        (panel.view.frame, (f.min(axis=0) + f.max(axis=0)) / 2) for panel, ends in hidden for f in ends
    ]
    return max(planes, key=lambda plane: sum(_crosses(face, plane[0][2], plane[1]) for face in faces))


def _in_section(measure: Measure, hidden: Sequence[Floats], cut: Panel) -> Measure | None:
    """The length between corners of the section, if that cuts its hidden faces and shows both its ends."""
    view = cut.view
    half = cut.view.bodies[0].body
    assert cut.plane is not None
    if not view.shows(measure.direction) or not all(_crosses(f, view.frame[2], cut.plane) for f in hidden):
        return None
    on_plane = half.vertices[np.abs((half.vertices - cut.plane) @ view.frame[2]) < SAME]
    spots = [on_plane[np.abs((on_plane - point) @ measure.direction) < SAME] for point in measure.points]
    for end, point in enumerate(measure.points):  # one on a round face has no corner
        moved = point - view.frame[2] * ((point - cut.plane) @ view.frame[2])
        if not len(spots[end]) and view.visible.dwithin(shapely.Point(view.flat(moved)), half.chord):
            spots[end] = moved[None]
    if not all(map(len, spots)):
        return None
    spots = [_on_any(each, hidden, 2 * half.chord) for each in spots]
    return replace(measure, points=np.array([each[0] for each in spots]), spots=spots)


def _on_any(points: Floats, faces: Sequence[Floats], margin: float) -> Floats:
    """Those of some points (n, 3) that lie about one of the faces. Other faces may be at the same level."""
    for face in faces:
        within = ((face.min(axis=0) - margin < points) & (points < face.max(axis=0) + margin)).all(axis=1)
        if within.any():
            return points[within]
    return points
