"""The sheet with the exploded view, its balloons and the parts list."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geomgen.dimensioning.body import body_of
from geomgen.drawings.annotation import Panel, annotated
from geomgen.drawings.balloons import Sighting, add_ring, clearest, sightings
from geomgen.drawings.exploded import exploded
from geomgen.drawings.layout import Contents, Views, laid_out
from geomgen.drawings.projection import Placed, View, corner_frame
from geomgen.drawings.sheet import Block, Sheet
from geomgen.drawings.tables import Title, table
from geomgen.export.bom import Item
from geomgen.kinematics.motion import Floats
from geomgen.solids.assembly import Assembly, matrix_of

_TYPICAL_PART = 42.0  # its size on paper, as far as the limits on the whole allow
_LEGIBLE = (130.0, 560.0)
_LIST_ROWS = 40  # a longer parts list is set in several tables


def exploded_sheet(title: Title, items: Sequence[Item], assembly: Assembly, front: Floats) -> Sheet:
    """`front` is the frame of the main view, from a corner of which this one looks."""
    instances = [instance for instance in assembly.instances if not instance.obstacle]
    number_of = {item.part: item.number for item in items}
    numbers = [number_of[instance.part] for instance in instances]
    explosion = exploded(assembly, instances)
    bodies = []
    for instance, shift in zip(instances, explosion.shifts, strict=True):
        matrix = matrix_of(instance.location)
        matrix[:3, 3] += shift
        bodies.append(Placed(body_of(instance.part), matrix, hidden_lines=False))

    view, seen = _most_telling(bodies, front, numbers)
    buried = {number: numbers.index(number) for number in {*numbers} - seen.keys()}
    if buried:
        dashed = [replace(each, hidden_lines=n in buried.values()) for n, each in enumerate(bodies)]
        view = View(dashed, view.frame)
        seen |= {number: Sighting(view.facets[n].mean(axis=1)[:, :2], 0.0) for number, n in buried.items()}
    spots = {number: clearest(view, sighting) for number, sighting in sorted(seen.items())}
    panel = Panel(view, centres=list(view.flat(explosion.trails)))

    def ballooned(scale: float) -> Views:
        canvas = annotated(panel, scale)
        add_ring(canvas, {number: spot * scale for number, spot in spots.items()})
        return Views(canvas.block())

    size = np.ptp(view.box, axis=0)
    typical = np.median([body_of(item.part).size for item in items if item.made] or [size.max()])
    contents = Contents(
        title,
        ballooned,
        size=size,
        longest=size.max(),
        legible=float(np.clip(size.max() * _TYPICAL_PART / typical, *_LEGIBLE)),
        tables=_parts_list(items),
        notes=[
            "Each part goes home along its chain line." + (" A dashed one lies behind others." * bool(buried))
        ],
    )
    return laid_out(contents)


def _most_telling(
    bodies: Sequence[Placed], front: Floats, numbers: Sequence[int]
) -> tuple[View, dict[int, Sighting]]:
    """From above and the left, unless that hides items that show from the right."""
    tried = []
    for right in (-1, 1):
        view = View(bodies, corner_frame(front, right))
        tried.append((view, sightings(view, numbers)))
        if len(tried[-1][1]) == len({*numbers}):
            break
    return max(tried, key=lambda each: len(each[1]))


def _parts_list(items: Sequence[Item]) -> list[Block]:
    header = ("Item", "Part", "Qty", "Material, or standard if bought")
    rows = [
        (str(item.number), item.part.name, str(item.quantity), item.part.standard or item.material)
        for item in items
    ]
    return [table(header, rows[start : start + _LIST_ROWS]) for start in range(0, len(rows), _LIST_ROWS)]
