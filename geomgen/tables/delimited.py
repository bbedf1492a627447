"""Tables in text files: CSV with any delimiter, Markdown, and columns set apart by spaces."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from geomgen.errors import GeomgenError
from geomgen.tables.rows import HEADER_ROWS, Cell, Row, Score, TableSheet, clean, first_rows, within_limits

DELIMITERS = ";\t|,"  # the first of equals is taken, so a single column keeps its decimal commas
_MOST_LINES = 1_100_000  # a spreadsheet can save 1,048,576 rows, filled or not
_LONGEST_LINE = 100_000
_SAMPLE = 200_000  # characters from which the delimiter is chosen

_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\n])"?[;,\t ]*\n', re.IGNORECASE)
_PADDED_QUOTE = re.compile(r'" ++(?=[;,\t|]|$)', re.MULTILINE)
_LONG_LINE = re.compile(rf"^.{{{_LONGEST_LINE}}}", re.MULTILINE)
_EMPHASIS = re.compile(r"(\*\*|__|\*|`)(.+)\1")
_WORD_WITH_UNIT = re.compile(r'"([^"]*)"|((?:[^\s,]|,(?=\S))+(?:, \S+| ?[(\[][^()\[\]]*[)\]])?)')


def read_delimited(path: Path, text: str, score: Score, delimiters: str, most_rows: int) -> TableSheet:
    if text.count("\n") > _MOST_LINES:
        raise GeomgenError(f"The table {path} is over the limit of {most_rows} rows.")
    if long := _LONG_LINE.search(text):
        number = text.count("\n", 0, long.start()) + 1
        raise GeomgenError(
            f"Line {number} of the table {path} is too long: it has too many columns, or is no table."
        )
    if declared := _DECLARED_DELIMITER.match(text):
        text = text[declared.end() :]
        delimiters = declared[1]
    text = _PADDED_QUOTE.sub('"', text)
    delimiter = _best_delimiter(path, text, score, delimiters)
    return TableSheet(within_limits(_rows(path, text, delimiter, strict=True), path, most_rows), delimiter)


def _best_delimiter(path: Path, text: str, score: Score, delimiters: str) -> str:
    """Judged by the first rows or, where a long preamble fills those, by the last."""

    def judged(sample: str, mark: str) -> tuple[int, int]:
        return score(first_rows(_rows(path, sample, mark, strict=False)))

    start = text[:_SAMPLE]
    end = "\n".join(text[-_SAMPLE:].rstrip().split("\n")[-HEADER_ROWS:])
    for sample in (start, end):
        best = max(delimiters, key=partial(judged, sample))
        if judged(sample, best)[0]:
            return best
    return max(delimiters, key=partial(judged, start))


def _rows(path: Path, text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    number = 0
    try:
        for number, fields in enumerate(_records(text, delimiter, strict), 1):
            cells: dict[int, Cell] = {
                column: cell
                for column, field in enumerate(fields)
                if field and (cell := _cell(field, delimiter))
            }
            if cells:
                yield Row(number, cells)
    except csv.Error as error:
        if strict:
            raise GeomgenError(
                f"Row {number + 1} of the table {path} cannot be read ({error}). Check its quotes."
            ) from None


def _records(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    if delimiter == " ":
        return map(_spaced_fields, io.StringIO(text))
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _spaced_fields(line: str) -> list[str]:
    """Wide gaps part the columns if there are any, else single spaces. A unit stays with its word."""
    fields = re.split(r"\s{2,}|\t", line.strip())
    if len(fields) > 1:
        return [field[1:-1] if field[0] == field[-1] == '"' else field for field in fields]
    return [quoted or word for quoted, word in _WORD_WITH_UNIT.findall(line)]


def _cell(field: str, delimiter: str) -> str:
    text = clean(field)
    emphasis = _EMPHASIS.fullmatch(text) if delimiter == "|" else None
    return emphasis[2].strip() if emphasis else text
