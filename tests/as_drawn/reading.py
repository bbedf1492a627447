"""A build's written sheets and STEP files, held against its clearance as drawn and against each other."""

import re

import cadquery as cq
import numpy as np

from geomgen.standards.fits import limits
from tests.sheets import Drawing, Gauge

_SIZE = re.compile(r"(?:length|thickness|bore|diameter|radius) (.*)")
_FRAME = re.compile(
    r"(?:flatness|parallelism|perpendicularity|coaxiality|symmetry|position|run-out|profile) ([\d.]+)"
)
_FIT = re.compile(r" ([A-Za-z]\d+)")


def check_contributors(folder, outcome):
    """Each size, frame and setting that has an effect is printed, with the tolerance that was used."""
    found, parts = outcome.as_drawn, {each.name: each.part for each in outcome.assembly.instances}
    sheets = {path.stem: Drawing(path) for path in (folder / "drawings").glob("*.dxf")}
    checked = 0
    for each in {one for entry in (*found.pairs, *found.stacks, *found.ranges) for one in entry.contributors}:
        sheet = sheets.get(parts[each.part].name) if each.part in parts else None
        if each.what.startswith("setting "):
            assert each.what.removeprefix("setting ") in sheets["assembly"].words, each
        elif each.what.startswith("play round its screws"):
            assert "anywhere that its screws allow" in " ".join(sheets["assembly"].words), each
        elif "as assembled" in each.what:
            assert f"±{each.tolerance:g}" in " ".join(sheets["assembly"].words), each
        elif sheet is None or parts[each.part].envelope:
            continue
        elif "general" in each.what:
            assert "ISO 2768-fH" in sheet.words, each
        elif frame := _FRAME.match(each.what):
            assert any(word.removeprefix("Ø") == frame[1] for word in sheet.words), each
        elif each.what.startswith("angle "):
            assert any(each.what.removeprefix("angle ") in one.text for one in sheet.dimensions), each
        elif size := _SIZE.match(each.what):
            printed = [one for one in sheet.dimensions if size[1] in one.text]
            assert any(abs(_tolerance(one) - each.tolerance) < 1e-4 for one in printed), each
        else:
            continue
        checked += 1
    assert checked or not found.pairs


def _tolerance(printed):
    """Half the zone that a printed size has: its own, or else that of ISO 2768-f."""
    if fit := _FIT.match(printed.rest):
        return np.ptp(limits(printed.value, fit[1])) / 2
    if either_way := re.match(r" ±([\d.]+)", printed.rest):
        return float(either_way[1])
    if two := re.match(r" ([-+]?[\d.]+)/([-+]?[\d.]+)", printed.rest):
        return (float(two[1]) - float(two[2])) / 2
    steps = [(0.499, 0.02), (6, 0.05), (30, 0.1), (120, 0.15), (400, 0.2), (1000, 0.3), (2000, 0.5)]
    return next(tolerance for size, tolerance in steps if printed.value <= size)


def check_fitted_sizes(folder):
    """Every size that a sheet gives a fit is within that fit in the part's STEP file."""
    for path in (folder / "drawings").glob("*.dxf"):
        fitted = [each for each in Drawing(path).dimensions if _FIT.match(each.rest) and each.view != "blank"]
        if path.stem == "assembly" or not fitted:
            continue
        gauge = Gauge([cq.importers.importStep(str(folder / "parts" / f"{path.stem}.step")).val()])
        for each in fitted:
            low, high = limits(each.value, _FIT.match(each.rest)[1])
            sizes = 2 * gauge.radii_round(each.points.mean(axis=0)) if each.sign else _widths(each, gauge)
            assert ((sizes > low - 1e-5) & (sizes < high + 1e-5)).any(), (
                f"{path.stem}: {each.text} is {sizes}"
            )


def _widths(printed, gauge):
    """Between the flat faces, or the crests of round ones, at the two ends of a length."""
    way = printed.direction
    flats = gauge.planes[np.abs(gauge.planes[:, :3] @ way) > 0.999999]
    rounds = gauge.cylinders[np.abs(gauge.cylinders[:, 3:6] @ way) < 1e-6]
    crests = [rounds[:, :3] @ way + side * rounds[:, 6] for side in (1, -1)]
    levels = np.concatenate([flats[:, 3] * (flats[:, :3] @ way), *crests])
    first, second = (levels[np.abs(levels - end @ way) < 0.1] for end in printed.points)
    return np.abs(np.subtract.outer(first, second)).ravel()
