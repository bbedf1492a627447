"""A table's rows as they are read from a file, and the rows among them that hold no data."""

import logging
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from geomgen.design.inputs import shown
from geomgen.design.units import narrow
from geomgen.errors import GeomgenError

HEADER_ROWS = 100  # how many filled rows a header is looked for in
MOST_COLUMNS = 1000
MOST_CELLS = 2_000_000
_MOST_NOTES = 10

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_FENCE = re.compile(r"(```|~~~)[`~]*\s*[\w-]*")
_RULE = re.compile(r"[-=_:+| ─━═]+")
_TOTAL = re.compile(
    r"((grand |sub-? ?)?totals?|sum|summe|gesamt|totale|somme|suma|toplam|итого?|общий итог|всего|сумма|"
    r"разом|всього|合计|合計|总计|總計|小计|小計) ?([:(].*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Unusable:
    """A cell of a workbook that holds something other than what was typed."""

    address: str
    reason: str

    def __str__(self) -> str:
        return f"Cell {self.address} cannot be used: {self.reason}."


Cell = str | float | int | bool | Unusable
Note = Callable[[str], None]
"""Takes a sentence for the user about something that was left out or assumed."""

log_note: Note = logging.getLogger("geomgen").warning


@dataclass(frozen=True, slots=True)
class Row:
    """The filled cells of one row, by column from 0, left to right."""

    number: int  # as a spreadsheet shows it
    cells: Mapping[int, Cell]
    merged: frozenset[int] = frozenset()  # the columns that only continue the cell on their left

    @property
    def own_cells(self) -> Mapping[int, Cell]:
        """The cells, with each merged one only in its first column."""
        return {column: cell for column, cell in self.cells.items() if column not in self.merged}

    @property
    def first(self) -> Cell:
        return next(iter(self.cells.values()))

    @property
    def text(self) -> str:
        return " ".join(map(str, self.own_cells.values()))


@dataclass(frozen=True)
class TableSheet:
    rows: Sequence[Row]  # without the empty ones
    delimiter: str = ""  # of a text file
    notes: Sequence[str] = ()


Score = Callable[[Sequence[Row]], tuple[int, int]]
"""How much the first rows look like the table that is wanted. A first figure of 0 means not at all."""


def clean(text: str) -> str:
    return text.translate(_INVISIBLE).strip()


def first_rows(rows: Iterable[Row]) -> list[Row]:
    """Enough of a table to judge it by."""
    return list(islice(rows, HEADER_ROWS))


def within_limits(rows: Iterable[Row], path: Path, most_rows: int) -> list[Row]:
    """All the rows. Reading stops with a refusal as soon as there are too many, or too many cells."""
    kept: list[Row] = []
    cells = 0
    for row in rows:
        kept.append(row)
        cells += len(row.cells)
        if len(row.cells) > MOST_COLUMNS:
            raise GeomgenError(
                f"Row {row.number} of the table {path} is over the limit of {MOST_COLUMNS} columns."
            )
        if len(kept) > most_rows + HEADER_ROWS:
            raise GeomgenError(f"The table {path} is over the limit of {most_rows} rows.")
        if cells > MOST_CELLS:
            raise GeomgenError(f"The table {path} is over the limit of {MOST_CELLS} cells.")
    return kept


def is_fence(row: Row) -> bool:
    """Whether the row opens or closes a block of code in Markdown."""
    return len(row.cells) == 1 and bool(_FENCE.fullmatch(str(row.first)))


def is_rule(row: Row) -> bool:
    """Whether the row is a drawn line, such as the one under a Markdown header."""
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in row.cells.values()) and any(
        len(str(cell)) > 1 for cell in row.cells.values()
    )


def is_total(label: Cell) -> bool:
    return isinstance(label, str) and bool(_TOTAL.fullmatch(narrow(label)))


def note_left_out(rows: Sequence[Row], path: Path, on_note: Note) -> None:
    for row in rows[:_MOST_NOTES]:
        on_note(f"Row {row.number} of the table {path} is not data, and is left out: {shown(row.text)}.")
    if len(rows) > _MOST_NOTES:
        on_note(f"{len(rows) - _MOST_NOTES} more such rows of the table {path} are left out.")
