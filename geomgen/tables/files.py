"""Opening a table, whichever way it was saved."""

from pathlib import Path

from geomgen.design.inputs import shown
from geomgen.design.text import plain_text, read_bytes
from geomgen.errors import GeomgenError
from geomgen.tables.delimited import DELIMITERS, read_delimited
from geomgen.tables.rows import Score, TableSheet

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_sheet(
    path: Path,
    score: Score,
    *,
    most_bytes: int,
    most_rows: int,
    name: str | None = None,
    delimiters: str = DELIMITERS,
) -> TableSheet:
    """The table in a text file or a workbook. `score` picks the delimiter, or the sheet if none is named."""
    data = read_bytes(path, "table", most_bytes)
    if data.startswith(_OLD_EXCEL):
        raise GeomgenError(f"The table {path} is an old or protected Excel file. Save it as .xlsx or CSV.")
    if data.startswith(_ZIP):
        from geomgen.tables.workbook import read_workbook  # openpyxl is slow to import

        return read_workbook(path, data, score, name, most_rows)
    if name is not None:
        raise GeomgenError(f"The table {path} is a text file, so it has no sheet {shown(name)}.")
    return read_delimited(path, plain_text(data, path, "table"), score, delimiters, most_rows)
