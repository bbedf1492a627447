"""Sorting the rows of a table of variants: header, units, variants, and what is none of these.

Whatever leaves the meaning of a column in doubt refuses the whole table, since every row depends on it.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from geomgen.batch.headers import Column, Columns, Declarations, column_fault, find_header, read_column
from geomgen.design.inputs import shown
from geomgen.design.units import converts, own_unit
from geomgen.errors import GeomgenError
from geomgen.tables.headings import bare_unit, check_remarks, is_only_unit, may_stand_for, unit_below
from geomgen.tables.rows import Cell, Row, is_fence, is_rule, is_total

_UNITS_LABEL = re.compile(r"\b(units?|uom|ед|единиц[аы]|einheit(en)?)\b|单位", re.IGNORECASE)
_STATISTIC = re.compile(r"(average|avg|mean|median|count|min(imum)?|max(imum)?|среднее):?", re.IGNORECASE)


@dataclass
class TableLayout:
    header: Row
    columns: dict[int, Column]
    variants: list[Row] = field(default_factory=list)
    left_out: list[Row] = field(default_factory=list)  # totals, fences and prose, of which the user is told


def read_layout(rows: Sequence[Row], declared: Declarations, path: Path) -> TableLayout:
    if not rows:
        raise GeomgenError(f"The table {path} is empty.")
    top = find_header(rows, declared)
    layout = TableLayout(rows[top], _read_header(rows[top], declared, path))
    sorter = _Sorter(layout, declared, path)
    for row in rows[top + 1 :]:
        sorter.add(row)
    remarks = [*rows[:top], *sorter.comments, *layout.left_out]
    check_remarks(remarks, _assumed_units(layout, declared), path)
    return layout


def _read_header(row: Row, declared: Declarations, path: Path) -> dict[int, Column]:
    where = f"Row {row.number} of the table {path}"
    columns = {place: read_column(cell, declared) for place, cell in row.own_cells.items()}
    unknown = [place for place, column in columns.items() if column.role == "unknown"]
    if unknown and not all(own_unit(str(cell)) == "" for cell in row.cells.values()):
        fault = column_fault(row.cells[unknown[0]], columns[unknown[0]], declared)
        raise GeomgenError(
            f"{where} is taken as its header. {fault} A heading that starts with # is ignored."
        )
    if not any(column.input for column in columns.values()):
        raise GeomgenError(f"{where} must be a header that names inputs: {', '.join(declared)}.")
    named = Counter(column.input or column.role for column in columns.values() if column.role != "ignored")
    if repeated := [name for name, times in named.items() if times > 1]:
        raise GeomgenError(f"{where} has two columns for {repeated[0]}. Keep one.")
    if 0 not in columns and "name" not in named:  # as in a SolidWorks design table
        return {0: Column("name"), **columns}
    return columns


def _numeric(columns: Columns, declared: Declarations) -> dict[int, Column]:
    """The columns of inputs that are numbers, and not words or flags."""
    return {
        place: column
        for place, column in columns.items()
        if column.input and not declared[column.input].choices and not declared[column.input].is_flag
    }


def _assumed_units(layout: TableLayout, declared: Declarations) -> dict[str, str]:
    """The inputs that have numbers with no unit stated, each with the unit that they are read in."""
    return {
        column.input: declared[column.input].unit
        for place, column in _numeric(layout.columns, declared).items()
        if not column.unit
        and any(place in row.cells and not own_unit(str(row.cells[place])) for row in layout.variants)
    }


class _Sorter:
    """Takes the rows below the header one by one, and puts each where it belongs in the layout."""

    def __init__(self, layout: TableLayout, declared: Declarations, path: Path) -> None:
        self.comments: list[Row] = []
        self._layout = layout
        self._declared = declared
        self._path = path
        self._numeric = list(_numeric(layout.columns, declared))
        self._name_place = next((place for place, one in layout.columns.items() if one.role == "name"), -1)
        self._units_rows: list[Row] = []
        self._after_line = False  # below a drawn line or a fence, where prose may follow
        self._after_total = False

    def add(self, row: Row) -> None:
        if any(row.cells == earlier.cells for earlier in (self._layout.header, *self._units_rows)):
            return  # repeated at the top of each page
        label = row.cells.get(self._name_place, row.first)
        if is_rule(row):
            self._after_line = True
        elif is_fence(row):
            self._after_line = True
            self._layout.left_out.append(row)
        elif is_total(label) or (self._after_total and _STATISTIC.fullmatch(str(label))):
            self._after_total = True
            self._layout.left_out.append(row)
        elif self._is_comment(row):
            self.comments.append(row)
        elif self._holds_units(row):
            self._read_units(row)
            if self._layout.variants:
                self._layout.left_out.append(row)
        elif self._is_prose(row):
            self._layout.left_out.append(row)
        else:
            self._check_no_header(row)
            self._after_total = False
            self._layout.variants.append(row)

    def _is_comment(self, row: Row) -> bool:
        if list(row.own_cells) == [0] and str(row.first).startswith("# "):
            return True
        columns = self._layout.columns
        return all(place in columns and columns[place].role == "ignored" for place in row.cells)

    def _is_prose(self, row: Row) -> bool:
        """One text that is merged across the table, or that stands alone below the table's end."""
        if len(row.own_cells) > 1 or not isinstance(row.first, str) or own_unit(row.first) is not None:
            return False
        if row.merged.intersection(self._numeric):
            return True
        is_choice = self._layout.columns.get(0, Column("unknown")).input and 0 not in self._numeric
        return (self._after_line or self._after_total) and list(row.cells) == [0] and not is_choice

    def _below_headings(self, row: Row) -> dict[int, Cell]:
        """The row's cells in the columns of numbers, without headings that are merged down into it."""
        header = self._layout.header.cells
        return {
            place: row.cells[place]
            for place in self._numeric
            if place in row.cells and row.cells[place] != header[place]
        }

    def _holds_units(self, row: Row) -> bool:
        below = self._below_headings(row)
        if self._layout.variants:
            return any(self._is_unit_for(place, cell) for place, cell in below.items())
        cells = below.values()
        if any(map(is_only_unit, cells)):
            return True
        if self._is_prose(row):
            return False
        # Before the first variant, a row with no name and no number can only hold units, known or not.
        name = row.cells.get(self._name_place, "")
        unnamed = name in ("", self._layout.header.cells.get(self._name_place)) or not bare_unit(str(name))
        if not (unnamed or _UNITS_LABEL.search(str(name))):
            return False
        return bool(cells) and all(_is_word(cell) for cell in cells)

    def _is_unit_for(self, place: int, cell: Cell) -> bool:
        unit = bare_unit(str(cell))
        wanted = self._declared[self._layout.columns[place].input].unit
        return converts(unit, wanted) or may_stand_for(unit, wanted)

    def _read_units(self, row: Row) -> None:
        where = f"Row {row.number} of the table {self._path}"
        for place, cell in self._below_headings(row).items():
            column = self._layout.columns[place]
            wanted = self._declared[column.input].unit
            # Below the first variant, a row may only repeat the units that are in force.
            above = column.unit or (wanted if self._layout.variants else "")
            try:
                unit = unit_below(cell, above, wanted)
            except ValueError as error:
                raise GeomgenError(
                    f"{where} is taken as a row of units. For {column.input}, {error}."
                ) from None
            self._layout.columns[place] = replace(column, unit=unit)
        self._units_rows = [row]

    def _check_no_header(self, row: Row) -> None:
        for place, cell in self._below_headings(row).items():
            if _is_word(cell) and read_column(cell, self._declared).input:
                raise GeomgenError(
                    f"Row {row.number} of the table {self._path} is a second header: it has {shown(cell)} "
                    f"below {shown(self._layout.header.cells[place])}. Give each table its own file or sheet."
                )


def _is_word(cell: Cell) -> bool:
    """Whether the cell is text that starts with no number, and is no spreadsheet's error such as #REF!."""
    return isinstance(cell, str) and own_unit(cell.lstrip("'=\" ")) is None and not cell.startswith("#")
