"""The needle plate. Its underside is on Z = 0."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil

import cadquery as cq

from geomgen.mechanisms.spreader.parts.spreaders import POLISH
from geomgen.mechanisms.spreader.workings import Workings
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BRIGHT_STEEL
from geomgen.solids.dimensions import Dimension, Feature, Length
from geomgen.solids.drafting import Surface
from geomgen.solids.outlines import rectangle, slot
from geomgen.solids.plates import clearance_hole, plate
from geomgen.solids.shapes import reworked, turned

_MARGIN = 17.0  # beside each needle
_LENGTH = 32.0  # at least
_CORNER = 3.0
_SCREW = "M3"
_EDGE = 5.0  # to a screw's centre
_COUNTERSINK = 1.45  # deep, at 90°
_DEEPEST_COUNTERSINK = 0.8  # of the plate's thickness
_OPENING_TOLERANCE = 0.1  # ± mm
_PITCH_TOLERANCE = 0.05  # ± mm, between two needle holes
_DOG_WIDTH = 2.5
_DOG_LENGTH = 10.0
_DOG_WEB = 1.5
_SHORT_DOG = 5.0
_END_WEB = 3.0  # beyond a feed dog's slot


def open_plate(workings: Workings) -> Part:
    """One opening for both needles, so that nothing lies between the crossed threads and the fabric.

    The loops sweep out to both sides under the plate, so the feed dog's slots lie before and behind them.
    """
    opening = workings.openings[0]
    blade = workings.blade
    top = workings.plate_thickness
    (left, right), (front, back) = opening.x, opening.y
    dog = float(ceil(workings.pitch + _DOG_WIDTH + 2 * _DOG_WEB)) / 2  # the chain runs between the slots
    length = float(ceil(_SHORT_DOG + workings.feed.length))
    before = float(ceil(max(-front, blade.face + blade.width + workings.thread) + _DOG_WEB + _DOG_WIDTH / 2))
    behind = float(ceil(back + _DOG_WEB + _DOG_WIDTH / 2))
    spans = (-before - length, -before), (behind, behind + length)
    slots = [slot(_DOG_WIDTH, (x, start), (x, end)) for x in (-dog, dog) for start, end in spans]

    screw = (-_screw_x(workings), 0.0, top)
    dimensions = [
        Length(right - left, (left, 0, top), (right, 0, top), "x", tolerance=_OPENING_TOLERANCE),
        Length(-front, screw, (0, front, top), "y", tolerance=_OPENING_TOLERANCE),
        Length(back, screw, (0, back, top), "y", tolerance=_OPENING_TOLERANCE),
        Length(2 * dog, (-dog, spans[0][0], top), (dog, spans[0][0], top), "x"),
        *(Length(abs(y), screw, (-dog, y, top), "y") for span in spans for y in span),
    ]
    notes = (
        "The needles stand on the line of the screws, midway between them. The fabric feeds toward the "
        "longer side of the opening.",
        "Round the opening's edges to R0.3 and polish them: the stitch is drawn up over the far one.",
    )
    half_length = float(ceil(max(before, behind) + length + _DOG_WIDTH / 2 + _END_WEB))
    cutouts = [rectangle(opening.x, opening.y, opening.radius), *slots]
    return _plate(workings, half_length, cutouts, dimensions, notes)


def bridged_plate(workings: Workings) -> Part:
    """For the paper's methods: two needle holes drawn out by a stitch, between two feed dog slots."""
    pitch = workings.pitch
    stitch = workings.feed.length
    top = workings.plate_thickness
    hole = 2 * workings.openings[0].radius
    dog = (pitch + hole + _DOG_WIDTH) / 2 + _DOG_WEB
    reach = (_DOG_LENGTH + stitch) / 2
    cutouts = [slot(hole, (x, 0), (x, stitch)) for x in (-pitch / 2, pitch / 2)]
    cutouts += [slot(_DOG_WIDTH, (x, -reach), (x, reach)) for x in (-dog, dog)]
    first, second = (-pitch / 2, 0, top), (pitch / 2, 0, top)
    dimensions = [
        Length(pitch, first, second, "x", "z", _PITCH_TOLERANCE),
        Length(stitch, second, (pitch / 2, stitch, top), "y", "t"),
        Length(2 * dog, (-dog, -reach, top), (dog, -reach, top), "x"),
        Length(2 * reach, (dog, -reach, top), (dog, reach, top), "y"),
    ]
    return _plate(workings, _LENGTH / 2, cutouts, dimensions, ("Round and polish the needle holes.",))


def _screw_x(workings: Workings) -> float:
    return ceil(workings.pitch / 2 + _MARGIN) - _EDGE


def _plate(
    workings: Workings,
    half_length: float,
    cutouts: Sequence[cq.Wire],
    dimensions: Sequence[Dimension],
    notes: Sequence[str],
) -> Part:
    thickness = workings.plate_thickness
    half = _screw_x(workings) + _EDGE
    screws = [clearance_hole(_SCREW, (side * _screw_x(workings), 0)) for side in (-1, 1)]
    mouth = screws[0].diameter + 2 * min(_COUNTERSINK, _DEEPEST_COUNTERSINK * thickness)
    part = plate(
        "needle_plate",
        rectangle((-half, half), (-half_length, half_length), _CORNER),
        thickness,
        screws,
        cutouts,
        dimensions=dimensions,
        material="tool_steel",
        colour=BRIGHT_STEEL,
        finish="Harden to 52–56 HRC, polish the top",
        notes=(f"Countersink both screw holes to Ø{mouth:g} × 90°.", *notes),
    )
    cone = turned([(0, thickness - mouth / 2), (mouth, thickness), (0, thickness)])
    countersinks = [cone.translate((*each.at, 0)) for each in screws]
    top = Surface(Feature((0, 0, thickness)), POLISH, "polish")
    return replace(part, solid=reworked(part.name, part.solid, cut=countersinks), surfaces=[top])
