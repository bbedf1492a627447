"""Which features of a part carry a datum, a frame or a surface symbol, and in which view each is shown."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from geomgen.dimensioning.body import Body, Indices, across, length, parallel, unit
from geomgen.dimensioning.features import ON
from geomgen.dimensioning.geometric import faces_at
from geomgen.dimensioning.measures import Measure, number, place
from geomgen.dimensioning.parts import Dimensioned
from geomgen.drawings.annotation import FaceTag, Panel
from geomgen.drawings.symbols import Tag
from geomgen.kinematics.motion import Floats
from geomgen.solids.dimensions import Feature
from geomgen.solids.drafting import Surface

_EDGE_ON = 0.03  # the cosine between a facet's normal and the line of sight, at most
_DASHED = 0.3  # the worth of a hidden line, against a visible one
_SHARES = (0.5, 0.7, 0.3, 0.85, 0.15, 0.94, 0.06)  # of a face's length, at which a leader may end
_BLENDS = np.array([(2, 2, 2), (4, 1, 1), (1, 4, 1), (1, 1, 4)]) / 6  # points of a facet


@dataclass
class Tags:
    """The tags of a part: on its dimensions, and on features that have none to carry them."""

    of_measures: dict[Measure, Tag] = field(default_factory=dict)
    of_features: list[tuple[Feature, set[int], Tag]] = field(default_factory=list)

    def notes(self) -> list[str]:
        """All of them in words."""
        sized = [f"{measure.text}: {tag.words}." for measure, tag in self.of_measures.items()]
        return [*sized, *(_note(feature, tag) for feature, _, tag in self.of_features)]


def tags_of(found: Dimensioned, surfaces: Sequence[Surface], fitted: dict[Measure, float]) -> Tags:
    """`fitted` is the roughness of fitted sizes. Of two for one feature, the finer holds."""
    tags = Tags({measure: Tag(roughness=roughness) for measure, roughness in fitted.items()})

    def tag_at(feature: Feature) -> Tag:
        faces = faces_at(found.body, feature)
        if measure := _diameter_of(feature, faces, found.measures):
            return tags.of_measures.setdefault(measure, Tag())
        for _, others, tag in tags.of_features:
            if faces & others:
                return tag
        tags.of_features.append((feature, faces, Tag()))
        return tags.of_features[-1][2]

    for frame in found.frames:
        tag_at(frame.feature).frames.append(frame)
    for datum in found.datums:
        tag_at(datum.feature).datum = datum.letter
    for surface in surfaces:
        tag = tag_at(surface.feature)
        tag.roughness = min(surface.roughness, tag.roughness or surface.roughness)
        tag.process = tag.process or surface.process
    for measure in (each for each in found.measures if each.together):
        tags.of_measures.setdefault(measure, Tag()).remark = f"ream with {measure.together}"
    return tags


def _diameter_of(feature: Feature, faces: set[int], measures: Sequence[Measure]) -> Measure | None:
    """The callout of a bore or journal: the nearest on its axis, or else one that counts it among others."""
    point, axis = np.array(feature.point, dtype=float), unit(np.array(feature.direction, dtype=float))
    alike = [
        each
        for each in measures
        if each.kind == "diameter" and abs(each.value - feature.diameter) < 10 * ON and not each.construction
    ]
    coaxial = [
        each
        for each in alike
        if parallel(each.direction, axis) and length(across(point - each.points[0], axis)) < ON
    ]
    able = coaxial or [each for each in alike if each.faces & faces]
    return min(able, key=lambda each: length(each.points.mean(axis=0) - point), default=None)


def share_out(tags: Tags, body: Body, panels: Sequence[Panel]) -> list[str]:
    """Give each face's tag to the earliest panel that shows the face best. Returns notes for the others."""
    notes = []
    for feature, faces, tag in tags.of_features:
        facets = np.flatnonzero(np.isin(body.face_of, list(faces)) & (not feature.diameter))
        for shown in (_edge_on, _facing):
            choices = [(panel, *found) for panel in panels if (found := shown(tag, body, facets, panel))]
            if choices:
                panel, _, face_tag = max(choices, key=lambda choice: round(choice[1], 2))
                panel.face_tags.append(face_tag)
                break
        else:
            notes.append(_note(feature, tag))
    return notes


def _edge_on(tag: Tag, body: Body, facets: Indices, panel: Panel) -> tuple[float, FaceTag] | None:
    """How well a view shows a face as a line, from 0 to 1, with points of that line."""
    view = panel.view
    edge_on = facets[np.abs(body.normals[facets] @ view.frame[2]) < _EDGE_ON]
    if not len(edge_on):
        return None
    share = float(body.areas[edge_on].sum() / body.areas[facets].sum())
    points = (_BLENDS @ body.corners[edge_on]).reshape(-1, 3)
    normals = np.repeat(body.normals[edge_on], len(_BLENDS), axis=0)
    seen = shapely.dwithin(view.visible, shapely.points(view.flat(points)), view.screen.size / 1000)
    if seen.any():
        points, normals = points[seen], normals[seen]
    elif panel.cut is None:
        share *= _DASHED
    else:  # a section has no hidden lines
        return None
    picks = _spread(view.flat(points))
    return share, FaceTag(tag, points[picks], normals[picks])


def _facing(tag: Tag, body: Body, facets: Indices, panel: Panel) -> tuple[float, FaceTag] | None:
    """The share of a face's area that a view shows, with points of it."""
    view = panel.view
    areas = body.areas[facets] * (body.normals[facets] @ view.frame[2])
    points = body.middles[facets]
    seen = areas > 0
    if (
        panel.cut is not None
        or not seen.any()
        or not (seen := seen & ~view.screen.hides(points @ view.frame.T)).any()
    ):
        return None
    picks = _spread(view.flat(points[seen]))
    return float(areas[seen].sum() / body.areas[facets].sum()), FaceTag(tag, points[seen][picks])


def _spread(points: Floats) -> list[int]:
    """A few of some points (n, 2) along a line, from its middle outward. Its very ends are left out."""
    levels = points[:, np.ptp(points, axis=0).argmax()]
    wanted = levels.min() + np.ptp(levels) * np.array(_SHARES)
    return list(dict.fromkeys(np.abs(levels - wanted[:, None]).argmin(axis=1).tolist()))


def _note(feature: Feature, tag: Tag) -> str:
    what = f"Ø{number(feature.diameter, 3)}" if feature.diameter else "The face"
    return f"{what} at {place(np.array(feature.point))}: {tag.words}."
