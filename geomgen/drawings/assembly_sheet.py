"""The assembly drawing: three views with their details, then the exploded view, then the fitter's lists."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geomgen.clearance.verdicts import Clearance
from geomgen.dimensioning.body import body_of, tight_box
from geomgen.dimensioning.declared import measure_of, named
from geomgen.dimensioning.features import AXES, ON, Round, rounds_of
from geomgen.dimensioning.measures import Measure
from geomgen.dimensioning.positions import overall
from geomgen.drawings.annotation import Panel, axis_lines, best_view
from geomgen.drawings.balloons import sightings
from geomgen.drawings.canvas import CrowdedError
from geomgen.drawings.details import enlargements, small_parts
from geomgen.drawings.exploded_sheet import exploded_sheet
from geomgen.drawings.fitting import fitting_lists
from geomgen.drawings.fitting_sheets import fitting_sheets
from geomgen.drawings.layout import Contents, Views, laid_out
from geomgen.drawings.lettered_views import LetteredViews
from geomgen.drawings.projection import Placed, View, corner_frame, first_angle, frame_of
from geomgen.drawings.sheet import Sheet
from geomgen.drawings.tables import Title, fits_table, mass_text
from geomgen.export.bom import Item
from geomgen.kinematics.motion import Floats
from geomgen.outcome import Outcome
from geomgen.solids.assembly import Instance, location_of, matrix_of
from geomgen.standards import general
from geomgen.summary import as_drawn_standing, faults, measure, standings

_LONG = 1.3  # an assembly this much longer along Y than along X is drawn from its side
_TYPICAL_PART = 30.0  # its size on paper, as far as the limits on the whole allow
_LEGIBLE = (130.0, 440.0)
_LARGEST_DETAIL = 170.0  # its diameter on paper


def assembly_sheets(items: Sequence[Item], outcome: Outcome, design: str) -> list[Sheet]:
    assembly = outcome.assembly
    instances = [instance for instance in assembly.instances if not instance.obstacle]
    number_of = {item.part: item.number for item in items}
    item_of = {instance.name: number_of[instance.part] for instance in instances}
    bodies = [Placed(body_of(each.part), matrix_of(each.location), hidden_lines=False) for each in instances]
    front = _front(bodies, list(item_of.values()))
    masses = [item.total_mass for item in items]
    total = None if None in masses else sum(mass or 0.0 for mass in masses)
    title = Title("assembly", design, mass=mass_text(total))

    lists = fitting_lists(assembly, item_of)
    contents = "Sheet 2 has the exploded view and the parts list."
    if lists:
        contents += " The lists for fitting start on sheet 3."
    first = _views_sheet(title, front, instances, outcome, contents)
    second = exploded_sheet(replace(title, name="assembly 2: exploded"), items, assembly, front.frame)
    return [first, second, *fitting_sheets(title, lists, first.scale, first_number=3)]


def _front(bodies: Sequence[Placed], numbers: Sequence[int]) -> View:
    """Of the two views square to the assembly's longer side, the one that shows more of its parts."""
    along_x, along_y = np.ptp(View(bodies, AXES).box, axis=0)
    toward = AXES[0] if along_y > _LONG * along_x else -AXES[1]
    views = [View(bodies, frame_of(way, AXES[2])) for way in (toward, -toward)]
    return max(views, key=lambda view: len(sightings(view, numbers)))


def _views_sheet(
    title: Title, front: View, instances: Sequence[Instance], outcome: Outcome, contents: str
) -> Sheet:
    views = [front, *(View(front.bodies, frame) for frame in first_angle(front.frame)[1:])]
    panels, notes = _panels(views, outcome)
    made = [count for count, each in enumerate(instances) if not each.part.standard]

    def views_at(scale: float) -> Views:
        asked = [*outcome.assembly.views] or small_parts(views, made, scale)
        details = enlargements(panels, asked, scale, _LARGEST_DETAIL)
        try:
            return LetteredViews(panels, panels, details=details).at(scale)
        except CrowdedError:
            return LetteredViews(panels, panels).at(scale)

    (wide, high), (deep, _) = np.ptp(front.box, axis=0), np.ptp(views[2].box, axis=0)
    typical = np.median([front.bodies[count].body.size for count in made] or [wide])
    return laid_out(
        Contents(
            title,
            views_at,
            size=np.array([wide + deep, high + deep]),
            longest=max(wide, high, deep),
            legible=float(np.clip(max(wide, high, deep) * _TYPICAL_PART / typical, *_LEGIBLE)),
            tables=fits_table([each for panel in panels for each in panel.measures]),
            notes=[
                "Shown at shaft angle 0°. Sizes in brackets are for reference.",
                *_verdicts(outcome),
                *notes,
                *outcome.assembly.instructions,
                *general.ASSEMBLY_NOTES,
                contents,
            ],
            picture=View(front.bodies, corner_frame(front.frame)),
        )
    )


def _panels(views: Sequence[View], outcome: Outcome) -> tuple[list[Panel], list[str]]:
    """The views with their dimensions; and notes for those that no view shows true."""
    panels = [Panel(view) for view in views]
    notes = []
    rounds = [
        _moved(each, placed.matrix)
        for placed in views[0].bodies
        for each in rounds_of(placed.body)
        if each.whole
    ]
    for dimension in outcome.assembly.dimensions:
        measure = measure_of(dimension, "assembly")
        if measure.value < ON:
            continue
        index = best_view(measure, views, rounds, turned=False)
        if index is None:
            notes.append(f"The {named(dimension)} lies in none of these views.")
            continue
        panels[index].measures.append(measure)
        for point in measure.points:
            near = [each for each in rounds if each.has_axis(point)]
            if near:
                panels[index].centres += axis_lines(
                    views[index], [min(near, key=lambda each: each.beyond(point))]
                )
    for measure in _overall_sizes(views[0]):
        panels[0 if views[0].shows(measure.direction) else 2].measures.append(measure)
    return panels, notes


def _moved(feature: Round, matrix: Floats) -> Round:
    return replace(
        feature, ends=feature.ends @ matrix[:3, :3].T + matrix[:3, 3], axis=matrix[:3, :3] @ feature.axis
    )


def _overall_sizes(view: View) -> list[Measure]:
    """From the exact solids, of which only those near the outside need be measured."""
    meshes = [nodes @ view.frame for nodes in view.nodes]
    points = np.concatenate(meshes)
    rough = np.array([points.min(axis=0), points.max(axis=0)])
    boxes = [rough]
    for placed, mesh in zip(view.bodies, meshes, strict=True):
        if (np.abs(np.array([mesh.min(axis=0), mesh.max(axis=0)]) - rough) < 2 * placed.body.chord).any():
            boxes.append(tight_box(placed.body.solid.moved(location_of(placed.matrix))))
    box = np.array([np.min(boxes, axis=(0, 1)), np.max(boxes, axis=(0, 1))])
    return [overall(points, box, index).for_reference() for index in range(3)]


def _verdicts(outcome: Outcome) -> list[str]:
    """A note each for the clearance, the stitch and the ratings. One that fails starts in capitals."""
    notes = [_clearance_note(outcome.clearance)]
    for standing in standings(outcome.calculation, as_drawn_standing(outcome)):
        heading = f"{standing.subject} {standing.word}."
        notes.append(f"{heading if standing.passes else heading.upper()} {standing.text}")
    return notes


def _clearance_note(clearance: Clearance) -> str:
    least = f"{clearance.min_gap:g} mm"
    warning = "See report.html before making any part."
    if clearance.verdict == "clear":
        return f"Clearance check passed, with a least gap of {least} asked: see report.html."
    if clearance.verdict == "incomplete":
        more = f" and {len(clearance.unchecked) - 1} more" if len(clearance.unchecked) > 1 else ""
        return f"CLEARANCE CHECK INCOMPLETE. Not checked: {clearance.unchecked[0].name}{more}. {warning}"
    worst = faults(clearance)[0]
    fault = "collides with" if worst.verdict == "collision" else f"comes within {least} of"
    depth = f", {measure(worst)}" if worst.depth else ""
    return f"CLEARANCE CHECK FAILED: {worst.parts[0]} {fault} {worst.parts[1]}{depth}. {warning}"
