"""The notes of a part's sheet: its own, then those that its material, its stock and its sizes call for."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from geomgen.dimensioning.body import SAME, tight_box
from geomgen.dimensioning.features import ON, rounds_of
from geomgen.dimensioning.measures import Measure, number
from geomgen.dimensioning.parts import Dimensioned
from geomgen.drawings.finishes import GENERAL, journals
from geomgen.drawings.manufacture import manufacture_notes
from geomgen.drawings.tables import fits_title
from geomgen.solids.assembly import Assembly, Part
from geomgen.solids.springs import SpringPart
from geomgen.standards import general
from geomgen.standards.sizes import PLATES

_FACING = 0.4  # mm of stock, for both faces together
_CASE_DEPTHS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
_CASE_SHARE = 0.1  # of the part's least size. This and the next two are assumed
_CASE_SHARE_OF_WALL = 0.25
_CASE_SHARE_OF_MODULE = 0.2
_BROAD = 0.2  # of the largest flat face: the sides of a wall are no smaller
_HARDNESS = {  # what the ratings take for granted
    "bearing_steel": "Harden to 58–62 HRC.",
    "tool_steel": "Harden to 56–60 HRC.",
    "needle_steel": "Harden to 58–60 HRC.",
    "case_hardening_steel": "Case-harden to 58–62 HRC.",
}


def part_notes(
    part: Part, assembly: Assembly, found: Dimensioned, blank: Dimensioned | None, tagged: Sequence[str]
) -> list[str]:
    """`tagged` are the frames and symbols that no view carries."""
    notes = [*_stock(part, found, blank), *_treatment(part, assembly, found), *part.notes, *found.notes]
    measures = [*found.measures, *(blank.measures if blank else [])]
    if part.finish and not fits_title(part.finish):
        notes.insert(0, f"Finish: {part.finish.rstrip('.')}.")
    for other in dict.fromkeys(each.together for each in measures if each.together):
        notes.append(
            f"Leave the holes marked 'ream with {other}' undersize. Ream both parts as one, once set."
        )
    if any(_is_interrupted(each, found) for each in found.measures):
        notes.append("Fitted diameters of one size on one axis are one feature. Finish them in one setting.")
    if any(each.characteristic == "profile" for each in found.frames):
        notes.append("A profile's zone holds for the whole of its smooth curve, and is centred on it.")
    if not found.complete:
        outline = f", and its outline from flat/{part.name}.dxf" if part.blank else ""
        notes.append(
            f"Take curves and features that have no dimension here from parts/{part.name}.step{outline}."
        )
    if any("drill" in each.suffix for each in found.measures):
        notes.append("Tap blind holes as deep as a bottoming tap goes.")
    if any(
        each.kind != "angle" and each.value < general.SMALLEST - SAME and not each.fine for each in measures
    ):
        notes.append(
            f"Sizes under {general.SMALLEST:g} mm that have no tolerance: ±{general.UNDER_SMALLEST:g}."
        )
    if isinstance(part, SpringPart):
        notes.append("Tolerances of diameter, free length, force and squareness: EN 15800, grade 2.")
    elif part.envelope is None:
        notes += [
            f"Unless stated otherwise: remove burrs, and finish to Ra {GENERAL:g}.",
            *general.PART_NOTES,
        ]
    placed = [*tagged, *manufacture_notes(part), *found.faults, *(blank.faults if blank else [])]
    return [*notes, *placed, *([f"Points (x, y, z) are those of parts/{part.name}.step."] if placed else [])]


def _is_interrupted(measure: Measure, found: Dimensioned) -> bool:
    """Whether a fitted bore or journal runs on after a gap, as it does for a shaft's two bearings."""
    rounds = rounds_of(found.body)
    own = [each for each in rounds if measure.fit and measure.faces & {*each.faces}]
    return any(each is not other and each.same_cylinder(other) for each in own for other in rounds)


def _stock(part: Part, found: Dimensioned, developed: Dimensioned | None) -> list[str]:
    """The plate for a flat outline. Rolled plate does not keep the general tolerance, so it is faced."""
    if part.blank is None or developed:
        return []
    extent = np.ptp(found.body.box, axis=0)
    if (extent > np.ptp(tight_box(part.blank), axis=0) + _FACING)[:2].any():  # it is bent after cutting
        return []
    thickness = number(extent[2])
    if extent[2] < PLATES[0]:
        return [f"Stock for flat/{part.name}.dxf: precision strip {thickness} thick."]
    plate = next((each for each in PLATES if each > extent[2] + _FACING - ON), None)
    stock = f"plate {plate:g} thick" if plate else "a block or a casting"
    is_standard = np.isclose(extent[2], PLATES).any()
    ground = ", or ground flat stock of that thickness" if is_standard and "steel" in part.material else ""
    return [f"Stock for flat/{part.name}.dxf: {stock}, faced on both sides to {thickness}{ground}."]


def _treatment(part: Part, assembly: Assembly, found: Dimensioned) -> list[str]:
    """The hardness and the case depth, where the part does not give them itself."""
    said = " ".join([part.finish, *part.notes, *(" ".join(row) for row in part.data)])
    notes = []
    if part.material == "alloy_steel":
        if not re.search(r"[Tt]emper|\+QT", said):
            notes.append("Make from quenched and tempered bar, of 300 HV or more.")
        if "HRC" not in said and journals(part, assembly):
            notes.append("Harden the journals to 50–55 HRC before grinding.")
    elif "HRC" not in said and part.material in _HARDNESS:
        notes.append(_HARDNESS[part.material])
    cased = re.search("[Cc]ase-harden", " ".join([said, *notes]))
    if cased and not re.search(r"CHD|[Cc]ase depth|[Cc]ase-harden[^.;]*\d[^;]* deep", said):
        depth = _case_depth(part, found)
        soft = " Keep threads soft." if found.threads else ""
        notes.append(f"Case depth after grinding: CHD {depth:g} to {1.5 * depth:.2g}, at 550 HV.{soft}")
    return notes


def _case_depth(part: Part, found: Dimensioned) -> float:
    """Thin enough to leave a soft core in the part, in its webs and in a gear's teeth."""
    most = _CASE_SHARE * np.ptp(found.body.box, axis=0).min()
    flats = [face for face in found.body.faces if face.kind == "plane"]
    broad = [face for face in flats if face.area > _BROAD * max(each.area for each in flats)]
    for first, second in combinations(broad, 2):
        wall = (first.origin - second.origin) @ first.axis
        if first.axis @ second.axis < SAME - 1 and wall > ON:
            most = min(most, _CASE_SHARE_OF_WALL * wall)
    if module := re.match(r"\d+(\.\d+)?", dict(part.data).get("Module", "")):
        most = min(most, _CASE_SHARE_OF_MODULE * float(module[0]))
    return max((each for each in _CASE_DEPTHS if each < most + ON), default=_CASE_DEPTHS[0])
