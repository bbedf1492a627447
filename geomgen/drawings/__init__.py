"""Shop drawings of parts and assemblies, as DXF and PDF.

The engine is imported at the first sheet: a build without drawings needs only the notes on manufacture.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from geomgen.export.bom import Item, bill_of_materials
from geomgen.outcome import Outcome
from geomgen.solids.assembly import Assembly

if TYPE_CHECKING:
    from geomgen.drawings.sheet import Sheet


def design_name(name: str, kind: str) -> str:
    """A design as the title block names it."""
    return name if kind == name else f"{name} ({kind})"


def prepare_sheets(items: Sequence[Item]) -> None:
    """Do before any fork what each would do again: load the engine, and find the notes on manufacture."""
    import numpy as np

    from geomgen.drawings import assembly_sheet, dxf, part_sheet, pdf  # noqa: F401
    from geomgen.drawings.lettering import font
    from geomgen.drawings.manufacture import manufacture_notes
    from geomgen.drawings.visibility import Screen

    font()
    Screen(np.eye(3)[None]).hides(np.zeros((1, 3)))  # loads its compiled code
    for item in items:
        manufacture_notes(item.part)


def write_part_drawing(item: Item, assembly: Assembly, design: str, folder: Path) -> None:
    """Write drawings/<part> under a build's folder."""
    from geomgen.drawings.part_sheet import part_sheet

    _write([part_sheet(item, assembly, design)], folder / "drawings", item.part.name)


def write_assembly_drawing(outcome: Outcome, folder: Path) -> None:
    """Write drawings/assembly under a build's folder."""
    from geomgen.drawings.assembly_sheet import assembly_sheets

    kind = outcome.calculation.design.kind if outcome.calculation else outcome.name
    sheets = assembly_sheets(bill_of_materials(outcome.assembly), outcome, design_name(outcome.name, kind))
    _write(sheets, folder / "drawings", "assembly")


def _write(sheets: Sequence["Sheet"], folder: Path, name: str) -> None:
    from geomgen.drawings.dxf import write_dxf
    from geomgen.drawings.pdf import write_pdf

    folder.mkdir(parents=True, exist_ok=True)
    write_dxf(sheets, folder / f"{name}.dxf")
    write_pdf(sheets, folder / f"{name}.pdf")
