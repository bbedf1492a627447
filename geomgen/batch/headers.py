"""Finding the header of a table of variants, and what each of its columns means."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Literal

from geomgen.design.inputs import Declaration, shown, suggestion
from geomgen.tables.headings import LONGEST_HEADING, heading_text, read_heading
from geomgen.tables.rows import HEADER_ROWS, Cell, Row, Unusable

Declarations = Mapping[str, Declaration]

_JUDGED_COLUMNS = 100  # of a row that may be the header
_NAMES = ("name", "variant", "configuration", "config", "family", "имя", "название", "назва", "вариант")
_REMARKS = (
    "comment",
    "comments",
    "note",
    "notes",
    "remark",
    "remarks",
    "description",
    "no",
    "no.",
    "№",
    "row",
)
# What follows the @ is a feature's name. A unit in brackets or after a comma may follow that.
_SOLIDWORKS = re.compile(r"(?:\$value@)?\"?([^@$\"]+)\"?@[^(\[,]+(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    role: Literal["input", "name", "ignored", "unknown"]
    input: str = ""
    unit: str = ""
    fault: str = ""  # what is wrong with the unit of an unknown column that starts as an input's name


Columns = Mapping[int, Column]
"""By their place from 0. A column with no heading is left out."""


def read_column(cell: Cell, declared: Declarations) -> Column:
    """A heading such as `stitch_width`, `Stitch width (in)` or `$VALUE@stitch_width@Equations`."""
    if isinstance(cell, Unusable):
        return Column("unknown", fault=str(cell))
    text = heading_text(cell)
    if len(text) <= LONGEST_HEADING and (solidworks := _SOLIDWORKS.fullmatch(text)):
        text = f"{solidworks[1]} {solidworks[2]}".strip()
    names = tuple(sorted(declared, key=len, reverse=True))
    start = _input_names(names).match(text)
    if start is None or start.end() < len(text):
        if text.casefold() in _NAMES:
            return Column("name")
        if text.casefold() in _REMARKS or text.startswith(("#", "$")):
            return Column("ignored")
    if start is None or start.lastindex is None:
        return Column("unknown")
    name = names[start.lastindex - 1]
    try:
        return Column("input", name, read_heading(text, declared[name].unit, start.end()).unit)
    except ValueError as error:
        return Column("unknown", fault=f"The column {shown(text)} is not {name}: {error}.")


@cache
def _input_names(names: tuple[str, ...]) -> re.Pattern[str]:
    """A pattern with a group for each name, which takes any case, and spaces or hyphens for underscores."""
    groups = (f"({'[ _-]+'.join(map(re.escape, name.split('_')))})" for name in names)
    return re.compile(rf"(?:{'|'.join(groups)})(?![^\W_])", re.IGNORECASE)


def column_fault(cell: Cell, column: Column, declared: Declarations) -> str:
    """Why an unknown column is refused."""
    text = heading_text(cell)
    stem = re.split(r"[(\[,]", text)[0]
    return column.fault or f"Unknown column {shown(text)}. {suggestion(stem, declared)}"


def find_header(rows: Sequence[Row], declared: Declarations) -> int:
    """The index of the first row that is most like a header. Titles may stand above it."""
    ranks = [_rank(row, declared) for row in rows[:HEADER_ROWS]]
    return ranks.index(max(ranks))


def likeness(rows: Sequence[Row], declared: Declarations) -> tuple[int, int]:
    """How well rows read as a table: the inputs in the header, then the fewer unknown columns the better."""
    roles = _roles(rows[find_header(rows, declared)], declared) if rows else []
    inputs = roles.count("input")
    if not inputs:  # the reading that splits the most columns then gives the clearest refusal
        return 0, len(roles)
    return inputs, -roles.count("unknown")


def _rank(row: Row, declared: Declarations) -> tuple[int, bool, int]:
    roles = _roles(row, declared)
    return roles.count("input"), "name" in roles, len(roles)


def _roles(row: Row, declared: Declarations) -> list[str]:
    """The roles that the row's cells would have as headings. A row of numbers has none."""
    cells = list(islice(row.own_cells.values(), _JUDGED_COLUMNS))
    if not any(isinstance(cell, str) and not cell[0].isdigit() for cell in cells):
        return []
    return [read_column(cell, declared).role for cell in cells]
