"""All the dimensions of one part: those it declares, and those that its solid still needs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import cadquery as cq
import numpy as np

from geomgen.dimensioning.body import SAME, Body, body_of, parallel
from geomgen.dimensioning.declared import LENGTH_ERROR, measure_of, named, on_body, zoned
from geomgen.dimensioning.features import ON, Round
from geomgen.dimensioning.geometric import geometric_tolerances
from geomgen.dimensioning.measures import Measure, number
from geomgen.dimensioning.positions import missing_positions, overall
from geomgen.dimensioning.sizes import missing_sizes
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Datum, Diameter, Dimension, Frame

_BLANK_THICKNESS = 1.0  # a blank is drawn as a plate, of which only the outline is shown


@dataclass
class Dimensioned:
    """`faults` tell of declared dimensions that the solid does not bear out. They are left off the sheet."""

    body: Body
    measures: list[Measure] = field(default_factory=list)
    threads: list[Measure] = field(default_factory=list)  # one for each threaded hole or end
    mirrors: Sequence[int] = ()
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    complete: bool = True
    datums: Sequence[Datum] = ()
    frames: Sequence[Frame] = ()


DIMENSIONED: WeakKeyDictionary[Part, Dimensioned] = WeakKeyDictionary()


def _on_blank(dimension: Dimension) -> bool:
    return not isinstance(dimension, Diameter) and dimension.view == "blank"


def _states(notes: str, form: str, size: float) -> bool:
    """Whether notes give a size in a form such as "R{}"."""
    figures = re.findall(form.format(r"(\d+(?:\.\d+)?)"), notes)
    return any(abs(float(figure) - size) < LENGTH_ERROR for figure in figures)


def dimensioned(part: Part) -> Dimensioned:
    """Worked out once for each part, so do not change it.

    Raises GeomgenError if a declared value is not what its points give.
    """
    if part not in DIMENSIONED:
        found = _measured(part)
        found.datums, found.frames = geometric_tolerances(part, found.body, found.measures)
        DIMENSIONED[part] = found
    return DIMENSIONED[part]


def _measured(part: Part) -> Dimensioned:
    body = body_of(part)
    declared = [each for each in part.dimensions if not _on_blank(each)]
    found, sized = _declared(body, declared, part.name)
    if part.envelope is not None:  # a spring is made to its table
        found.measures.append(overall(body.nodes, body.box, 2).for_reference())
        found.mirrors = (0, 1)
        return found
    sizes = missing_sizes(body, sized, found.measures)
    noted = " ".join(part.notes)
    found.measures += [
        measure
        for measure in sizes.measures
        if not ("×" in measure.suffix and _states(noted, "{} × 45°", measure.value))
    ]
    if blends := [f"R{number(radius, 3)}" for radius in sizes.blends if not _states(noted, "R{}", radius)]:
        found.notes.append(f"Radii that have no dimension: {', '.join(blends)}.")
    if any(map(_on_blank, part.dimensions)):  # its faces are placed on the developed outline
        found.measures += [overall(body.nodes, body.box, index).for_reference() for index in range(3)]
        found.complete = False
        return found
    positions = missing_positions(body, found.measures, sizes.tapers)
    found.measures += [_nominal(measure, found.measures) for measure in positions.measures]
    found.mirrors, found.complete = positions.mirrors, sizes.complete and positions.complete
    return found


def dimensioned_blank(part: Part) -> Dimensioned | None:
    """The developed outline, for a part that declares dimensions on it."""
    declared = [each for each in part.dimensions if _on_blank(each)]
    if part.blank is None or not declared:
        return None
    body = Body(cq.Solid.extrudeLinear(part.blank, cq.Vector(0, 0, -_BLANK_THICKNESS)))
    found, sized = _declared(body, declared, part.name)
    sizes = missing_sizes(body, sized, found.measures)
    found.measures += [measure for measure in sizes.measures if measure.kind != "diameter"]
    positions = missing_positions(body, [*found.measures, *sizes.measures], ())
    found.measures += [measure for measure in positions.measures if not measure.direction[2]]
    found.measures = [replace(measure, view="blank") for measure in found.measures]
    return found


def dimension_faults(part: Part) -> list[str]:
    """Why any of a part's declared dimensions cannot be printed."""
    blank = dimensioned_blank(part)
    return dimensioned(part).faults + (blank.faults if blank else [])


def _nominal(measure: Measure, declared: Sequence[Measure]) -> Measure:
    """A length to the wall of a fitted guide, without the clearance that the solid has on each side."""
    if measure.kind != "length":
        return measure
    ends = measure.points @ measure.direction
    for guide in (each for each in declared if each.kind == "length" and each.fit):
        if parallel(guide.direction, measure.direction):
            walls = guide.points @ measure.direction
            inward = np.sign(walls.mean() - walls) * (np.ptp(walls) - guide.value) / 2
            ends = ends + (np.abs(ends[:, None] - walls) < SAME) @ inward
    # A clearance that lies all on one side leaves a round figure as it is.
    nominal = float(np.ptp(ends))
    if abs(nominal - round(nominal, 2)) < SAME < abs(measure.value - round(measure.value, 2)):
        return replace(measure, value=nominal)
    return measure


def _without_repeated_depth(measure: Measure, measures: Sequence[Measure]) -> Measure:
    """A hole's depth is left out of its callout where a length gives it."""
    if measure.suffix.endswith(" deep"):
        ends = np.sort(measure.points @ measure.direction)
        for other in (each for each in measures if each.kind == "length"):
            if parallel(other.direction, measure.direction) and np.allclose(
                np.sort(other.points @ measure.direction), ends, atol=ON
            ):
                return replace(measure, suffix=measure.suffix.rpartition(", ")[0])
    return measure


def _declared(body: Body, dimensions: Sequence[Dimension], name: str) -> tuple[Dimensioned, list[Round]]:
    found = Dimensioned(body)
    sized: list[Round] = []
    for dimension in dimensions:
        measure = measure_of(dimension, name)
        if measure.value < ON:  # a feature that this design has shrunk away
            continue
        match on_body(dimension, measure, body):
            case str(reason):
                found.faults.append(f"The {named(dimension)} is left off: {reason}.")
            case (measure, rounds):
                sized += rounds
                measure = replace(measure, faces=frozenset(face for each in rounds for face in each.faces))
                if isinstance(dimension, Diameter):
                    measure = zoned(measure, dimension, dimensions, body)
                if not any(_repeats(measure, other) for other in found.measures):
                    found.measures.append(measure)
                if measure.thread:
                    found.threads += [
                        replace(measure, points=r.ends, direction=r.axis) for r in dict.fromkeys(rounds)
                    ]
    found.measures = [_without_repeated_depth(measure, found.measures) for measure in found.measures]
    return found, sized


def _repeats(first: Measure, second: Measure) -> bool:
    if first.text != second.text or first.kind != second.kind:
        return False
    if first.kind == "length" and not parallel(first.direction, second.direction):
        return False  # a hole at 45° is as far across as it is up
    return bool(np.abs(np.sort(first.points, axis=0) - np.sort(second.points, axis=0)).max() < ON)
