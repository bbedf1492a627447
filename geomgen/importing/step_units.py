"""The units that a STEP file declares. Where the kernel cannot work one out, it takes mm and says nothing."""

import math

from geomgen.design.inputs import shown
from geomgen.importing.step_records import Records

_PREFIXES = {
    "$": 1e3,
    ".KILO.": 1e6,
    ".DECI.": 100,
    ".CENTI.": 10,
    ".MILLI.": 1,
    ".MICRO.": 1e-3,
    ".NANO.": 1e-6,
}
_NAMED = {"INCH": 25.4, "IN": 25.4, "FOOT": 304.8, "FT": 304.8, "MILLIMETRE": 1, "MM": 1, "METRE": 1e3}
_CONVERTED = "CONVERSION_BASED_UNIT"
_CONTEXT = "GLOBAL_UNIT_ASSIGNED_CONTEXT"


def unit_fault(records: Records, context: int, as_read: float) -> str | None:
    """What is wrong with a context's unit of length, which the kernel took to be `as_read` mm."""
    units = [unit for unit in records.references(context, 0, _CONTEXT) if records.is_a(unit, "LENGTH_UNIT")]
    sizes = {_millimetres(records, unit) for unit in units}
    if not units:
        return "states no unit of length"
    if len(sizes) > 1:
        return "states two units of length at once"
    size = sizes.pop()
    name = records.text(units[0], 0, _CONVERTED)
    if size is None:
        return f"has a unit of length that cannot be worked out{f' ({shown(name)})' if name else ''}"
    if not math.isclose(size, _NAMED.get(name.upper(), size), rel_tol=1e-4):
        return f"defines the unit {shown(name)} as {size:g} mm"
    if not math.isclose(size, as_read, rel_tol=1e-9):
        return f"has a unit of {size:g} mm, written in a way that could not be read"
    return None


def direct_units(records: Records) -> dict[int, bytes]:
    """New records that define units straight from the metre, where the file has a foot of twelve inches."""
    changes = {}
    for unit in records.of_kind("LENGTH_UNIT"):
        steps = _definition(records, unit)
        size, base = _millimetres(records, unit), _millimetres(records, steps[-1])
        if len(steps) > 2 and size and base:
            measure = records.reference(unit, 1, _CONVERTED)
            changes[measure] = b"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(%.15E),#%d)" % (
                size / base,
                steps[-1],
            )
    return changes


def _definition(records: Records, unit: int) -> list[int]:
    """The unit, the one that it is a multiple of, and so on."""
    steps = [unit]
    while records.is_a(steps[-1], _CONVERTED) and len(steps) < 10:
        steps.append(records.reference(records.reference(steps[-1], 1, _CONVERTED), 1, "MEASURE_WITH_UNIT"))
    return steps


def _millimetres(records: Records, unit: int) -> float | None:
    *multiples, base = _definition(records, unit)
    if records.field(base, 1, "SI_UNIT").upper() != b".METRE.":
        return None
    size = _PREFIXES.get(records.field(base, 0, "SI_UNIT").decode(errors="replace").upper(), math.nan)
    for multiple in multiples:
        size *= records.number(records.reference(multiple, 1, _CONVERTED), 0, "MEASURE_WITH_UNIT")
    return size if 1e-7 < size < 1e7 else None
