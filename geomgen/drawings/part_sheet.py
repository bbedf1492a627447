"""The drawing of one made part: which way it lies, which views it needs, and what the sheet says."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geomgen.dimensioning.body import SAME, Body, across, length, parallel, unit
from geomgen.dimensioning.features import AXES, HALF_TURN, ON, Form, rounds_of
from geomgen.dimensioning.measures import Measure
from geomgen.dimensioning.parts import Dimensioned, dimensioned, dimensioned_blank
from geomgen.drawings.annotation import Panel, aligned, axis_lines, best_view, shows
from geomgen.drawings.canvas import CrowdedError
from geomgen.drawings.details import enlargements
from geomgen.drawings.finishes import fitted_roughness, surfaces_of
from geomgen.drawings.layout import Contents, laid_out
from geomgen.drawings.lettered_views import LetteredViews
from geomgen.drawings.part_notes import part_notes
from geomgen.drawings.projection import Placed, View, corner_frame, first_angle, frame_of
from geomgen.drawings.sections import section, sections
from geomgen.drawings.sheet import Sheet
from geomgen.drawings.tables import (
    Title,
    fits_table,
    fits_title,
    listing_tables,
    mass_text,
    table,
)
from geomgen.drawings.tags import share_out, tags_of
from geomgen.export.bom import Item
from geomgen.kinematics.motion import Floats
from geomgen.solids.assembly import Assembly
from geomgen.solids.drafting import Detail, Section
from geomgen.standards import general

_NATURAL = [frame_of(AXES[0], AXES[2]), frame_of(-AXES[1], AXES[2]), frame_of(AXES[2], AXES[1])]
_SHAFT = 1.5  # a round part this many diameters long is drawn lying down
_UPRIGHT = 1.25  # a part this much taller than wide is turned on its side
_SMALLEST_CIRCLE = 6.0  # on paper, as far as the sheet allows
_SHORTEST_LENGTH = 1.5
_LONGEST = 320.0  # a part is enlarged up to this length on paper
_CLUSTER, _CLUSTER_SIZE = 4, 4.5  # so many small sizes should reach this length on paper


def part_sheet(item: Item, assembly: Assembly, design: str) -> Sheet:
    try:
        return laid_out(_contents(item, assembly, design, symbols=True))
    except CrowdedError:
        return laid_out(_contents(item, assembly, design, symbols=False))


def _contents(item: Item, assembly: Assembly, design: str, symbols: bool) -> Contents:
    """Without `symbols`, frames and roughness are in notes, and there are no details or extra sections."""
    part = item.part
    found, blank = dimensioned(part), dimensioned_blank(part)
    body = found.body
    form = Form(found.body)
    main = _main_frame(form, spring=part.envelope is not None)
    lying = _shaft_axis(form) is not None or part.envelope is not None
    plain = form.turned_about is not None or part.envelope is not None or form.upright(main[2])
    panels = _three_panels(form, main, hidden_lines=part.envelope is None)
    spare = panels[1 if lying else 2]
    wanted = [panel for panel in panels if panel is not spare] + [spare]
    profile = None if lying else form.extruded_along
    if profile is not None:  # a prism is dimensioned on its profile, even where that is its smallest view
        wanted.sort(key=lambda panel: not parallel(panel.view.frame[2], profile))
    auxiliary: list[Panel] = []
    for measure in found.measures:
        _panel_for(measure, wanted, auxiliary, body, plain, lying).measures.append(measure)

    wide, high, deep = np.abs(main) @ np.ptp(body.box, axis=0)
    longest = max(wide, high, deep)
    measures = [*found.measures, *(blank.measures if blank else [])]
    tags = tags_of(found, surfaces_of(part, found, assembly), fitted_roughness(part, found, assembly))
    tagged = tags.notes()
    cuts = []
    details = []
    if symbols:
        for panel in (*wanted, *auxiliary):
            panel.tags = tags.of_measures
        cuts = sections(body, wanted, [each for each in part.views if isinstance(each, Section)])
        tagged = share_out(tags, body, [*wanted, *cuts])
        asked = [each for each in part.views if isinstance(each, Detail)]
        details = enlargements([*wanted, *cuts], asked, max(_roomy(measures) / longest, 1.0))
    is_needed = spare.measures or spare.face_tags or any(each.parent is spare for each in details)
    if not is_needed and (plain or lying or found.complete):
        wanted.remove(spare)
    for panel in (*wanted, *auxiliary, *cuts):
        _add_centre_lines(panel, found)

    enlarged = {measure for each in details for measure in each.measures}
    unenlarged = [
        each for panel in (*wanted, *auxiliary, *cuts) for each in panel.measures if each not in enlarged
    ]
    developed = [_developed(blank)] if blank else []
    taken = {datum.letter for datum in found.datums}
    arranged = LetteredViews(panels, wanted, auxiliary, cuts, details, developed, taken)
    return Contents(
        _title(item, design),
        arranged.at,
        size=np.array([wide + deep * (panels[2] in wanted), high + deep * (panels[1] in wanted)]),
        longest=longest,
        legible=max(_roomy(measures), _legible([*unenlarged, *(blank.measures if blank else [])], longest)),
        tables=[
            *([table(("Data", ""), part.data)] if part.data else []),
            *fits_table(measures),
            *(block for listing in part.tables for block in listing_tables(listing)),
        ],
        notes=part_notes(part, assembly, found, blank, tagged),
        picture=None if lying or form.extruded_along is not None else _picture(body, main),
    )


def _title(item: Item, design: str) -> Title:
    finish = item.part.finish or "As machined"
    return Title(
        item.part.name,
        design,
        str(item.number),
        str(item.quantity),
        item.material or "Not specified",
        finish if fits_title(finish) else "See the notes",
        mass_text(item.mass),
    )


def _three_panels(form: Form, main: Floats, hidden_lines: bool) -> list[Panel]:
    """The main view of a hollow turned part is its section."""
    body = form.body
    panels = [Panel(View([Placed(body, hidden_lines=hidden_lines)], frame)) for frame in first_angle(main)]
    bores = [face for face in body.faces if face.kind == "cylinder" and face.concave]
    if form.turned_about is not None and bores:
        panels[0] = section(body, main, bores[0].origin) or panels[0]
    return panels


def _roomy(measures: Sequence[Measure]) -> float:
    """The length on paper that leaves room for so many dimensions."""
    return min(50.0 + 4.0 * len(measures), 150.0)


def _legible(measures: Sequence[Measure], longest: float) -> float:
    """The length on paper that shows the smallest of some dimensions."""
    scales = [_SMALLEST_CIRCLE / each.value for each in measures if each.kind == "diameter"]
    scales += [_SHORTEST_LENGTH / each.value for each in measures if each.kind == "length"]
    wanted = [min(longest * max([1.0, *scales]), _LONGEST)]
    # One small size can be read off its figure. Several have to be told apart.
    sizes = sorted(each.value for each in measures if each.kind != "angle")
    if len(sizes) >= _CLUSTER and sizes[_CLUSTER - 1] < general.SMALLEST:
        wanted.append(min(longest * _CLUSTER_SIZE / sizes[_CLUSTER - 1], 1.5 * _LONGEST))
    return max(wanted)


def _picture(body: Body, main: Floats) -> View:
    return View([Placed(body, hidden_lines=False)], corner_frame(main), tangents=True)


def _shaft_axis(form: Form) -> Floats | None:
    """The axis of a turned part, or of a long one that is round for most of its length."""
    if form.turned_about is not None:
        return form.turned_about
    extent = np.ptp(form.body.box, axis=0)
    axis = AXES[extent.argmax()]
    journals = [each for each in rounds_of(form.body) if each.whole and not each.concave]
    run = sum(each.depth for each in journals if parallel(each.axis, axis))
    return axis if extent.max() > _SHAFT * np.median(extent) and run > extent.max() / 2 else None


def _main_frame(form: Form, spring: bool) -> Floats:
    """Turned parts lie along the sheet. Others face the eye with their profile, their longer side level."""
    body = form.body
    extent = np.ptp(body.box, axis=0)
    holes = [each for each in rounds_of(body) if each.sweep > HALF_TURN]
    if (axis := AXES[2] if spring else _shaft_axis(form)) is not None:
        others = [each for each in -AXES[[1, 0, 2]] if not parallel(each, axis)]
        toward = max(
            others, key=lambda way: (sum(parallel(h.axis, way) for h in holes), -round(extent @ abs(way), 3))
        )
        toward = toward * _open_side(body, toward)
        return np.array([axis, np.cross(toward, axis), toward]) + 0.0

    def merit(index: int) -> float:
        bores = sum(each.radius for each in holes if parallel(each.axis, AXES[index]))
        profile = 3.0 if form.upright(AXES[index]) else 1.0
        return float(np.prod(extent) / extent[index] * profile * (1 + 4 * bores / body.size))

    right, up, toward = _NATURAL[max((2, 1, 0), key=merit)]
    right, toward = np.array([right, toward]) * _open_side(body, toward)
    if extent @ abs(up) > _UPRIGHT * (extent @ abs(right)):
        right, up = up, -right
    return np.array([right, up, toward]) + 0.0


def _open_side(body: Body, toward: Floats) -> int:
    """−1 if more steps and pockets are seen from the other side, else 1."""
    steps = [
        face.axis @ toward for face in body.faces if face.kind == "plane" and parallel(face.axis, toward)
    ]
    return -1 if sum(steps) < -0.5 else 1


def _panel_for(
    measure: Measure, panels: Sequence[Panel], auxiliary: list[Panel], body: Body, plain: bool, lying: bool
) -> Panel:
    """The best of the three views, or of two for a plain part. A slanting plane gets a view of its own."""
    for group in ([panels[:2]] if plain else []) + [panels, auxiliary]:
        number = best_view(measure, [panel.view for panel in group], rounds_of(body), lying)
        if number is not None:
            return group[number]
    toward = measure.direction
    if measure.kind == "length" or not length(toward):
        reach = unit(measure.points[1] - measure.points[0])
        toward = unit(across(AXES[np.abs(reach).argmin()], reach))
    view = View(panels[-1].view.bodies, frame_of(toward, AXES[1 if abs(toward[2]) > 0.9 else 2]))
    auxiliary.append(Panel(view))
    return auxiliary[-1]


def _add_centre_lines(panel: Panel, found: Dimensioned) -> None:
    view = panel.view
    body = found.body
    ends = [point for measure in panel.measures if measure.kind == "length" for point in measure.points]

    marked = [each for each in rounds_of(body) if each.sweep > HALF_TURN]
    if panel.plane is not None:
        marked = [each for each in marked if _is_cut(each.ends, panel.plane, view)]
    end_on = [view.flat(each.centre) for each in marked if parallel(each.axis, view.frame[2])]
    panel.centres = axis_lines(view, marked) + aligned(np.reshape(end_on, (-1, 2)))
    for guide in (each for each in panel.measures if each.kind == "length" and each.fit):
        middle, way = view.flat(guide.points.mean(axis=0)), view.flat(guide.direction)
        panel.centres += [
            np.array([middle, centre]) for centre in end_on if abs((middle - centre) @ way) < SAME
        ]
    for each in rounds_of(body):
        if parallel(each.axis, view.frame[2]) and any(map(each.has_axis, ends)):
            panel.centres += [view.flat(each.centre) + np.outer((-SAME, SAME), way) for way in np.eye(2)]
    panel.threads = [
        each for each in found.threads if panel.plane is None or _is_cut(each.points, panel.plane, view)
    ]
    middle = view.flat(body.box.mean(axis=0))
    reach = np.ptp(view.box, axis=0) / 2
    for index in found.mirrors:
        if view.shows(AXES[index]) and np.abs(way := view.flat(AXES[index])).max() > 1 - SAME:
            panel.centres.append(middle + np.outer((-1, 1), np.abs(way[::-1]) * reach))


def _is_cut(axis: Floats, plane: Floats, view: View) -> bool:
    """Whether an axis (2, 3) lies in the plane of a section, or passes through it."""
    depths = (axis - plane) @ view.frame[2]
    return bool(depths.min() < ON and depths.max() > -ON)


def _developed(blank: Dimensioned) -> Panel:
    view = View([Placed(blank.body, hidden_lines=False)], AXES)
    measures = [measure for measure in blank.measures if shows(view, measure)]
    panel = Panel(view, measures, caption="Developed outline")
    _add_centre_lines(panel, replace(blank, mirrors=()))
    return panel
