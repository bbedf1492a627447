"""Tables in Excel workbooks.

openpyxl reads the list of sheets, the strings and the styles. The cells are read here, straight from each
sheet's XML, because openpyxl makes an object for every empty cell of a merged or formatted range, and gives
either a formula or its saved value but not both.
"""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries
from openpyxl.xml.constants import SHEET_MAIN_NS

from geomgen.design.inputs import shown, suggestion
from geomgen.design.text import MEGABYTE
from geomgen.errors import GeomgenError
from geomgen.tables.rows import (
    MOST_CELLS,
    Cell,
    Row,
    Score,
    TableSheet,
    Unusable,
    clean,
    first_rows,
    within_limits,
)

_LARGEST_UNPACKED = 100 * MEGABYTE
_MOST_TAGS_IN_SHEETS = 6_000_000  # a filled cell has four
_MOST_OTHER_TAGS = 1_000_000  # in the strings and the styles, which openpyxl reads more slowly
_MOST_SHEETS = 200

_TAG = f"{{{SHEET_MAIN_NS}}}"
_AWAITS_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calcMode=["']manual""")
_CONSTANT = re.compile(r"\s*([-+]?[\d.]+ ?[a-z]*)")
_FORMAT_TEXT = re.compile(r'"([^"]*)"|\\(.)|(%)')


def read_workbook(path: Path, data: bytes, score: Score, name: str | None, most_rows: int) -> TableSheet:
    """The sheet of this name, or else the one visible sheet that scores."""
    try:
        book = _Workbook(path, data)
        if name is not None and name not in book.parts:
            raise GeomgenError(f"The table {path} has no sheet {shown(name)}. {suggestion(name, book.parts)}")
        return book.sheet(_choose(book, score) if name is None else name, most_rows)
    except (GeomgenError, MemoryError):
        raise
    except Exception:  # a damaged archive can fail in any of zipfile, zlib, the XML parser and openpyxl
        raise GeomgenError(
            f"The table {path} is damaged or no Excel workbook. Save it as .xlsx or CSV."
        ) from None


def _choose(book: "_Workbook", score: Score) -> str:
    starts = {title: first_rows(book.rows(title, [])) for title in book.visible}
    tables = [title for title, rows in starts.items() if score(rows)[0]]
    if len(tables) > 1:
        raise GeomgenError(
            f"The workbook {book.path} has tables on the sheets {', '.join(map(shown, tables))}. "
            "Keep one visible or, for a batch, choose with --sheet."
        )
    return tables[0] if tables else max(starts, key=lambda title: len(starts[title]))


class _Workbook:
    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_size(path, archive)
        self._reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter
            self._reader.read()
            found = {sheet.name: relation.target for sheet, relation in self._reader.parser.find_sheets()}
        sheets = self._reader.wb.worksheets
        self.parts = {sheet.title: found[sheet.title] for sheet in sheets}  # each sheet's file in the archive
        self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        # A program that writes formulas but cannot calculate saves 0 for each, and asks Excel to calculate.
        settings = archive.read(self._reader.parser.workbook_part_name)
        self._awaits_calculation = bool(_AWAITS_CALCULATION.search(settings))
        self._formulas: list[str] = []  # the cells read so far whose saved values may be out of date
        self._formats: dict[int, str] = {}

    def sheet(self, title: str, most_rows: int) -> TableSheet:
        merges: list[str] = []
        self._formulas.clear()
        rows = within_limits(self.rows(title, merges), self.path, most_rows)
        notes = [
            f"The workbook {self.path} is marked as not yet calculated, so the saved values of formulas such "
            f"as that of cell {address} may be out of date."
            for address in self._formulas[:1]
        ]
        return TableSheet(_with_merges(rows, merges, self.path), notes=notes)

    def rows(self, title: str, merges: list[str]) -> Iterator[Row]:
        """The sheet's filled rows. Its merged ranges follow them in the file, and are added to `merges`."""
        number = 0
        with self._reader.archive.open(self.parts[title]) as source:
            for _, element in iterparse(source):
                if element.tag == f"{_TAG}mergeCell":
                    merges.append(element.attrib["ref"])
                elif element.tag == f"{_TAG}row":
                    number = int(float(element.get("r", number + 1)))
                    cells = self._cells(element, number)
                    element.clear()
                    if cells:
                        yield Row(number, cells)

    def _cells(self, row: Element, number: int) -> dict[int, Cell]:
        cells: dict[int, Cell] = {}
        column = 0
        for element in row.iterfind(f"{_TAG}c"):
            column = coordinate_to_tuple(element.attrib["r"])[1] if "r" in element.attrib else column + 1
            if len(element) and (cell := self._cell(element, f"{get_column_letter(column)}{number}")) != "":
                cells[column - 1] = cell
        return dict(sorted(cells.items()))

    def _cell(self, element: Element, address: str) -> Cell:
        kind = element.get("t", "n")
        saved = element.findtext(f"{_TAG}v") or ""
        formula = element.findtext(f"{_TAG}f")
        if formula is not None:
            if (saved == "" and kind != "str") or (self._awaits_calculation and saved in ("", "0")):
                return self._uncalculated(formula, element, address)
            if self._awaits_calculation:
                self._formulas.append(address)
        if kind == "inlineStr":
            pieces = [*element.iterfind(f"{_TAG}is/{_TAG}t"), *element.iterfind(f"{_TAG}is/{_TAG}r/{_TAG}t")]
            return clean("".join(piece.text or "" for piece in pieces))
        if saved == "" or kind == "str":
            return clean(saved)
        if kind == "s":
            return clean(self._reader.shared_strings[int(saved)])
        if kind == "b":
            return saved in ("1", "true")
        if kind == "e":
            return Unusable(address, f"it holds the error {shown(saved)}")
        if kind == "d" or is_date_format(self._number_format(element)):
            return Unusable(
                address, "the spreadsheet has made it a date; format the column as text and type it again"
            )
        return _with_shown_unit(float(saved), self._number_format(element))

    def _uncalculated(self, formula: str, element: Element, address: str) -> Cell:
        """A formula with no saved value. One such as =6.35 needs none."""
        constant = _CONSTANT.fullmatch(formula)
        if constant is None:
            return Unusable(
                address, "its formula has no saved value; open the file in Excel, calculate it and save it"
            )
        try:
            return _with_shown_unit(float(constant[1]), self._number_format(element))
        except ValueError:  # it has a unit of its own
            return constant[1]

    def _number_format(self, element: Element) -> str:
        style = int(element.get("s") or 0)
        if style not in self._formats:
            any_sheet = self._reader.wb.worksheets[0]
            self._formats[style] = ReadOnlyCell(any_sheet, 1, 1, None, style_id=style).number_format
        return self._formats[style]


def _check_size(path: Path, archive: zipfile.ZipFile) -> None:
    too_large = GeomgenError(f"The table {path} is too large when unpacked. Save its one sheet as CSV.")
    entries = archive.infolist()
    if sum(entry.file_size for entry in entries) > _LARGEST_UNPACKED:
        raise too_large
    tags = {entry.filename: archive.read(entry).count(b"<") for entry in entries if ".xml" in entry.filename}
    in_sheets = [count for name, count in tags.items() if re.search(r"worksheets/[^/]+$", name)]
    elsewhere = sum(tags.values()) - sum(in_sheets)
    if len(in_sheets) > _MOST_SHEETS or sum(in_sheets) > _MOST_TAGS_IN_SHEETS or elsewhere > _MOST_OTHER_TAGS:
        raise too_large


def _with_shown_unit(value: float, number_format: str) -> Cell:
    """A number format such as 0.00 "in" or 0% shows a unit that the value does not hold."""
    pieces = _FORMAT_TEXT.findall(number_format.split(";")[0])
    unit = "".join(map("".join, pieces)).strip(" -()")
    if unit:
        return f"{value * (100 if any(percent for _, _, percent in pieces) else 1):.15g} {unit}"
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _with_merges(rows: list[Row], merges: Sequence[str], path: Path) -> list[Row]:
    """The rows, with a merged value in each cell that it covers, as far as rows and columns are in use."""
    rows.sort(key=lambda row: row.number)
    numbers = [row.number for row in rows]
    columns = sorted({column for row in rows for column in row.cells})
    covered = 0
    for merge in merges:
        left, top, right, bottom = range_boundaries(merge)  # from 1, and None in a range such as A:C
        left = (left or 1) - 1
        top = top or 1
        across = columns[bisect_left(columns, left) : bisect_left(columns, right) if right else None]
        down = range(bisect_left(numbers, top), bisect_right(numbers, bottom) if bottom else len(rows))
        covered += len(across) + sum(len(across) + len(rows[index].cells) for index in down)
        if covered > MOST_CELLS:
            raise GeomgenError(f"The table {path} has too many merged cells. Save it as CSV.")
        value = rows[down[0]].cells.get(left) if down and numbers[down[0]] == top else None
        for index in down:
            rows[index] = _covered(rows[index], across, value)
    return [row for row in rows if row.cells]


def _covered(row: Row, columns: Sequence[int], value: Cell | None) -> Row:
    """The row with `value` in these columns. What a merged cell hides is dropped."""
    hidden = set(columns)
    cells = {column: cell for column, cell in row.cells.items() if column not in hidden}
    if value is None:
        return Row(row.number, cells, row.merged)
    cells |= dict.fromkeys(columns, value)
    return Row(row.number, dict(sorted(cells.items())), row.merged.union(columns[1:]))
