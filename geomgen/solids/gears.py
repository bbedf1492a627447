"""Spur gears and internal sectors as flat parts: one outline of lines and arcs, ready for wire EDM."""

import cmath
import math
from collections.abc import Sequence
from typing import Any

import cadquery as cq

from geomgen.kinematics.plane import xy
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Angle, Diameter, Dimension, Radius
from geomgen.solids.outlines import Piece, arc, path, polar
from geomgen.solids.plates import Hole, plate
from geomgen.standards.gears import Gear, InternalMesh
from geomgen.standards.tooth_form import FLANK_ERROR, OutlineSegment, round_origin, tooth_row

GRADE = "ISO 1328-1 class 6"
THICKNESS_TOLERANCE = 0.02  # mm; a tooth may only be thinner, so that the backlash is never less

_FLANK_NOTE = (
    f"Cut the teeth from the flat DXF. Its flanks are arcs within {FLANK_ERROR:g} mm of the involute."
)


def _pieces(segments: Sequence[OutlineSegment]) -> list[Piece]:
    """The arcs, for `path`, which draws the lines between them."""

    return [(xy(s.start), xy(s.through), xy(s.end)) for s in segments if s.through is not None]


def gear_outline(gear: Gear) -> cq.Wire:
    """All the teeth round the origin, one of them centred on +X."""
    return path(*_pieces(tooth_row(gear, gear.teeth, 0.0)))


def sector_outline(ring: Gear, teeth: int, outside: float, half_angle: float) -> cq.Wire:
    """Some of a ring's teeth, symmetrical about +X, on a rim that reaches `half_angle` degrees each way."""
    row = tooth_row(ring, teeth, -(teeth - 1) * ring.pitch_angle / 2)
    foot = cmath.phase(row[-1].end)
    end = math.radians(half_angle)
    if end <= foot:
        raise ValueError(f"{teeth} teeth do not fit within ±{half_angle:g}°")
    ear = round_origin(ring.root_radius, foot, end)
    return path(*_pieces([ear.mirrored(), *row, ear]), arc((0, 0), outside, half_angle, -half_angle))


def gear_data(gear: Gear, mesh: InternalMesh, teeth: int) -> list[tuple[str, str]]:
    """The table for the drawing of one of the mesh's gears, of which `teeth` teeth are cut."""
    lobes, span = gear.span()
    over = f"Span over {lobes} {'spaces' if gear.internal else 'teeth'}"
    return [
        ("Module", f"{gear.module:g} mm"),
        ("Teeth of the whole ring" if gear.internal else "Teeth", str(gear.teeth)),
        ("Pressure angle", f"{math.degrees(gear.pressure_angle):g}°"),
        ("Profile shift", f"{gear.shift:g}"),
        ("Reference diameter", f"{2 * gear.radius:.3f} mm"),
        ("Base diameter", f"{2 * gear.base_radius:.3f} mm"),
        ("Tip diameter", f"{2 * gear.tip_radius:.3f} mm"),
        ("Root diameter", f"{2 * gear.root_radius:.3f} mm"),
        ("Root fillet", f"R{gear.fillet:.3g} mm"),
        ("Accuracy", GRADE),
        ("Tooth thickness, reference arc", f"{gear.thickness(gear.radius):.3f} mm"),
        ("Its tolerance", f"0/−{THICKNESS_TOLERANCE:g} mm"),
        *([(over, f"{span:.3f} mm")] if lobes < teeth else []),
        ("Teeth of the mating gear", str((mesh.pinion if gear.internal else mesh.ring).teeth)),
        ("Centre distance", f"{mesh.centre_distance:.3f} mm"),
        ("Backlash of the pair", f"{mesh.backlash:.3f} mm"),
    ]


def pinion(
    name: str,
    mesh: InternalMesh,
    width: float,
    bore: cq.Wire,
    dimensions: Sequence[Dimension],
    **details: Any,
) -> Part:
    """The mesh's pinion, lying on Z = 0 with a tooth on +X. `dimensions` are those of its `bore`."""
    gear = mesh.pinion
    middle = (0.0, 0.0, width / 2)
    circles = [
        Diameter(2 * gear.tip_radius, middle, symbol="da"),
        Diameter(2 * gear.radius, middle, symbol="d", construction=True),
    ]
    return plate(
        name,
        gear_outline(gear),
        width,
        cutouts=[bore],
        dimensions=[*circles, *dimensions],
        data=gear_data(gear, mesh, gear.teeth),
        notes=(_FLANK_NOTE, *details.pop("notes", ())),
        **details,
    )


def sector(
    name: str,
    mesh: InternalMesh,
    teeth: int,
    width: float,
    rim: tuple[float, float],
    holes: Sequence[Hole],
    dimensions: Sequence[Dimension] = (),
    **details: Any,
) -> Part:
    """A piece of the mesh's ring, with its axis at the origin. `rim` is its outer radius and half angle."""
    ring = mesh.ring
    outside, half_angle = rim
    centre = (0.0, 0.0, width)
    last_tooth = math.degrees((teeth - 1) * ring.pitch_angle / 2)
    first, last = ((*polar(outside, side * half_angle), width) for side in (-1, 1))
    declared: list[Dimension] = [
        Radius(ring.tip_radius, centre, (*polar(ring.tip_radius, last_tooth), width), symbol="ra"),
        Radius(outside, centre, (*polar(outside, -half_angle / 2), width)),
        Angle(min(2 * half_angle, 360 - 2 * half_angle), centre, first, last),
    ]
    return plate(
        name,
        sector_outline(ring, teeth, outside, half_angle),
        width,
        holes,
        dimensions=[*declared, *dimensions],
        data=[("Teeth on the sector", str(teeth)), *gear_data(ring, mesh, teeth)],
        notes=(_FLANK_NOTE, *details.pop("notes", ())),
        **details,
    )
