"""The fitter's lists, set in columns on as many sheets as they need."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from textwrap import wrap

import numpy as np

from geomgen.drawings.layout import PAPERS
from geomgen.drawings.sheet import Block, Sheet
from geomgen.drawings.tables import (
    MARGINS,
    TITLE_HEIGHT,
    Title,
    border,
    headed,
    row_heights,
    table,
    title_block,
)
from geomgen.kinematics.motion import Floats
from geomgen.solids.drafting import Listing

_PAPER = "A3"
_COLUMN = 184.0
_SPACE = 6.0
_HEADING = 7.0
_WIDTHS = (160.0, 140.0, 120.0, 100.0, 85.0, 70.0, 55.0, 40.0)  # of a table's cells: the first that fits
_LONGEST_CELL = 500  # letters; a longer one runs on in further rows


def fitting_sheets(title: Title, lists: Sequence[Listing], scale: float, first_number: int) -> list[Sheet]:
    """`scale` is that of the assembly's views, beside which these sheets stand in a DXF."""
    size = PAPERS[_PAPER]
    (left, bottom), (right, top) = MARGINS[0], size - MARGINS[1]
    lefts = left + _SPACE, right - _COLUMN - _SPACE
    heights = top - bottom - 2 * _SPACE, top - bottom - 2 * _SPACE - TITLE_HEIGHT
    columns = _flowed(lists, heights)
    sheets: list[Sheet] = []
    for first in range(0, len(columns), 2):
        numbered = replace(title, name=f"{title.name} {first_number + len(sheets)}: fitting")
        name = title_block(numbered, None, _PAPER)
        blocks: list[tuple[Block, Floats]] = [(border(size), np.zeros(2)), (name, np.array([right, bottom]))]
        for x, column in zip(lefts, columns[first:], strict=False):
            level = top - _SPACE
            for block in column:
                blocks.append((block, np.array([x - block.box[0, 0], level - block.box[1, 1]])))
                level -= np.ptp(block.box[:, 1]) + _SPACE
        sheets.append(Sheet(title.name, size, scale, blocks))
    return sheets


def _flowed(lists: Sequence[Listing], heights: tuple[float, float]) -> list[list[Block]]:
    """Tables in columns, whose heights alternate. One that is too long for its column runs on in the next."""
    columns: list[list[Block]] = []
    room = 0.0
    for listing in lists:
        rows = _short_rows(listing.rows)
        heading = listing.title
        widths = (each for each in _WIDTHS if np.ptp(table(listing.header, rows, each).box[:, 0]) < _COLUMN)
        widest = next(widths, _WIDTHS[-1])
        while rows:
            needs = _HEADING + np.cumsum(row_heights([listing.header, *rows], widest))[1:]
            if needs[min(2, len(rows) - 1)] > room:
                room = heights[len(columns) % 2]
                columns.append([])
            count = max(bisect_right(needs, room), 1)
            columns[-1].append(headed(table(listing.header, rows[:count], widest), heading))
            room -= needs[count - 1] + _SPACE
            rows = rows[count:]
            heading = f"{listing.title} (continued)"
    return columns


def _short_rows(rows: Sequence[Sequence[str]]) -> list[tuple[str, ...]]:
    pieces = ([wrap(cell, _LONGEST_CELL, break_on_hyphens=False) for cell in row] for row in rows)
    return [each for row in pieces for each in zip_longest(*row, fillvalue="")]
