"""The written parts of a sheet: its border, title block, tables and notes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

import numpy as np

from geomgen.dimensioning.measures import Measure, number
from geomgen.drawings.lettering import printable, shortened, width, wrapped
from geomgen.drawings.sheet import SMALL, Arc, Block, Item, Text, line, rectangle
from geomgen.solids.drafting import Listing
from geomgen.standards import general
from geomgen.standards.fits import LARGEST_SIZE, deviations, limits

MARGINS = np.array([(20.0, 10.0), (10.0, 10.0)])  # left and bottom, right and top (ISO 5457)
_TITLE_WIDTH = 180.0
_TITLE_ROW = 10.0
TITLE_HEIGHT = 3 * _TITLE_ROW
_CAPTION = 1.8
_FIELD = 2.8
_PADDING = 1.5
_LEADING = 4.2
_WIDEST_COLUMN = 86.0
_LISTING_ROWS, _LISTING_WIDTH = 24, 180.0


@dataclass(frozen=True)
class Title:
    """What the title block says, besides the scale and the paper."""

    name: str
    design: str
    item: str = "–"
    quantity: str = "1"
    material: str = "See the parts list"
    finish: str = "–"
    mass: str = "–"


def scale_text(scale: float) -> str:
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"


def _left(text: str, x: float, y: float, height: float = SMALL) -> Text:
    return Text(text, np.array([x, y]), height, centred=False)


def border(size: tuple[float, float]) -> Block:
    (left, bottom), (right, top) = MARGINS[0], size - MARGINS[1]
    return Block([rectangle(left, bottom, right, top, "frame")])


def title_block(title: Title, scale: float | None, paper: str) -> Block:
    """Three rows of cells, with the origin at the lower right corner. A sheet of lists has no scale."""
    rows = [
        [
            ("General tolerances", general.TITLE, 36.0),
            ("Units", "mm", 16.0),
            ("Scale", scale_text(scale) if scale else "–", 20.0),
            ("Sheet", paper, 16.0),
            ("Item", title.item, 16.0),
            ("Quantity", title.quantity, 20.0),
            ("Mass", title.mass, 26.0),
            ("First angle", "", 30.0),
        ],
        [("Material", title.material, 72.0), ("Finish", title.finish, 108.0)],
        [("Title", title.name, 88.0), ("Design", title.design, 92.0)],
    ]
    items: list[Item] = [rectangle(-_TITLE_WIDTH, 0, 0, TITLE_HEIGHT, "frame")]
    for count, row in enumerate(rows):
        left = -_TITLE_WIDTH
        bottom = count * _TITLE_ROW
        for caption, value, wide in row:
            items.append(line((left, bottom + _TITLE_ROW), (left, bottom), (left + wide, bottom), pen="thin"))
            items.append(_left(caption, left + _PADDING, bottom + _TITLE_ROW - _CAPTION, _CAPTION))
            if text := printable(value):
                room = wide - 2 * _PADDING
                height = 3.5 if caption == "Title" else _FIELD
                height = max(_CAPTION, min(height, 0.999 * height * room / width(text, height)))
                items.append(_left(shortened(text, height, room), left + _PADDING, bottom + 3.5, height))
            left += wide
    return Block([*items, *_projection_symbol(-21.0, 3.6)])


def fits_title(finish: str) -> bool:
    """Whether a finish is short enough to be read in the title block."""
    return width(printable(finish), SMALL) < 105


def _projection_symbol(x: float, y: float) -> list[Item]:
    """A cone and its view from the narrow end, which first-angle projection puts beyond the wide end."""
    small = 1.2
    large = 2.4
    centre = np.array([x + 11, y])
    return [
        line((x, y - small), (x + 5.5, y - large), (x + 5.5, y + large), (x, y + small), (x, y - small)),
        Arc(centre, small),
        Arc(centre, large),
        line((x - 1.5, y), (x + 15, y), pen="thin"),
    ]


def table(header: Sequence[str], rows: Sequence[Sequence[str]], widest: float = _WIDEST_COLUMN) -> Block:
    """A ruled table. Long cells wrap."""
    cells = [[wrapped(cell, SMALL, widest) for cell in row] for row in (header, *rows)]
    widths = [
        max(width(text, SMALL) for cell in column for text in cell) for column in zip(*cells, strict=True)
    ]
    edges = np.concatenate([[0], np.cumsum(np.array(widths) + 2 * _PADDING)])
    items: list[Item] = []
    top = 0.0
    for count, (row, height) in enumerate(zip(cells, row_heights([header, *rows], widest), strict=True)):
        if count:
            items.append(line((0, top), (edges[-1], top), pen="visible" if count == 1 else "thin"))
        for left, cell in zip(edges, row, strict=False):
            items += [
                _left(text, left + _PADDING, top - 2.5 - _LEADING * n) for n, text in enumerate(cell) if text
            ]
        top -= height
    items += [line((x, 0), (x, top), pen="thin") for x in edges[1:-1]]
    return Block([*items, rectangle(0, top, edges[-1], 0, "visible")])


def row_heights(rows: Sequence[Sequence[str]], widest: float) -> list[float]:
    return [_LEADING * max(len(wrapped(cell, SMALL, widest)) for cell in row) + 1.0 for row in rows]


def headed(block: Block, heading: str) -> Block:
    """A table with a heading above its left corner."""
    (left, _), (right, top) = block.box
    lines = wrapped(heading, _FIELD, max(right - left, _WIDEST_COLUMN))
    texts = [_left(text, left, top + 3.2 + 4.8 * n, _FIELD) for n, text in enumerate(lines[::-1]) if text]
    return Block([*texts[::-1], *block.items])


def listing_tables(listing: Listing) -> list[Block]:
    """Its rows run down each column in turn, and on into further tables."""
    if not listing.rows:
        return []
    wide = np.ptp(table(listing.header, listing.rows).box[:, 0])
    step = _LISTING_ROWS * max(1, int(_LISTING_WIDTH / wide))
    blocks = []
    for start in range(0, len(listing.rows), step):
        rows = listing.rows[start : start + step]
        high = math.ceil(len(rows) / math.ceil(len(rows) / _LISTING_ROWS))
        columns = [rows[first : first + high] for first in range(0, len(rows), high)]
        across = zip_longest(*columns, fillvalue=("",) * len(listing.header))
        block = table(listing.header * len(columns), [list(chain(*row)) for row in across])
        blocks.append(headed(block, f"{listing.title} (continued)" if start else listing.title))
    return blocks


def fits_table(measures: Sequence[Measure]) -> list[Block]:
    """The limits of every fit on the sheet; nothing if there is none."""
    rows = {}
    for measure in sorted((each for each in measures if each.fit), key=lambda each: (each.value, each.fit)):
        size = f"{'Ø' if measure.kind == 'diameter' else ''}{number(measure.value, 3)} {measure.fit}"
        if measure.value > LARGEST_SIZE:
            rows[size] = (size, "see the standard", "", "")
            continue
        lower, upper = (
            f"{each:+d}".replace("-", "−") if each else "0" for each in deviations(measure.value, measure.fit)
        )
        least, greatest = limits(measure.value, measure.fit)
        rows[size] = (size, f"{upper} / {lower}", f"{greatest:.3f}", f"{least:.3f}")
    return [table(("ISO 286", "µm", "Max", "Min"), list(rows.values()))] if rows else []


def notes_block(notes: Sequence[str], room: float) -> Block:
    """Numbered notes, no wider than `room`."""
    items: list[Item] = []
    indent = 6.0
    y = 0.0
    for count, note in enumerate(notes, 1):
        items.append(_left(f"{count}.", 0, y))
        for text in wrapped(note, SMALL, room - indent):
            items.append(_left(text, indent, y))
            y -= _LEADING
    return Block(items)


def captioned(block: Block, caption: str) -> Block:
    """A block with a heading above it."""
    if not caption:
        return block
    (left, _), (right, top) = block.box
    return Block([*block.items, Text(caption, np.array([(left + right) / 2, top + 6]))], block.scale)


def mass_text(grams: float | None) -> str:
    if grams is None:
        return "–"
    return f"{grams / 1000:.3g} kg" if grams >= 999.5 else f"{float(f'{grams:.3g}'):g} g"
