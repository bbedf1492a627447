"""The choice of scale and paper, and a place on the paper for every block."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from geomgen.drawings.canvas import CrowdedError
from geomgen.drawings.projection import View
from geomgen.drawings.sheet import Block, Line, Sheet, scaled
from geomgen.drawings.tables import MARGINS, Title, border, captioned, notes_block, scale_text, title_block
from geomgen.kinematics.motion import Floats

SCALES = (50.0, 20.0, 10.0, 5.0, 2.0, 1.0, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01)  # ISO 5455
PAPERS = {
    "A4": (297.0, 210.0),
    "A3": (420.0, 297.0),
    "A2": (594.0, 420.0),
    "A1": (841.0, 594.0),
    "A0": (1189.0, 841.0),
}
_PAPER_FAULT = {"A4": 0.0, "A3": 1.0, "A2": 3.6, "A1": 6.0, "A0": 9.0}
_SPACE = 5.0  # between blocks
_BETWEEN_VIEWS = 12.0
_GRID = 4.0
_MOST_STEPS = 80  # of that grid, each way
_CAPTION_ROOM = np.array([(-8, -2), (8, 10)])
_LARGEST_PICTURE = 125.0
_NOTES_WIDTH = 174.0

_Move = tuple[Sequence[tuple[Block, Floats]], tuple[float, float]]
"""Blocks with their offsets, and the way in which they are pushed."""


@dataclass(frozen=True)
class Views:
    """Blocks at one scale: the main view, those in line below it and beside it, and any that stand free."""

    main: Block
    below: Block | None = None
    beside: Block | None = None
    free: Sequence[Block] = ()


@dataclass(frozen=True)
class Contents:
    title: Title
    views: Callable[[float], Views]
    size: Floats  # the true width and height of the views in line, without their dimensions
    longest: float  # the true length of the part
    legible: float  # the length on paper at which it reads well
    tables: Sequence[Block]
    notes: Sequence[str]
    picture: View | None = None  # shown if there is room


def laid_out(contents: Contents) -> Sheet:
    """The first sheet that holds everything. Raises CrowdedError if there is none."""

    @cache
    def views_at(scale: float) -> Views | None:
        try:
            return contents.views(scale)
        except CrowdedError:
            return None

    for scale, paper in _choices(contents):
        room = np.array(PAPERS[paper]) - MARGINS.sum(axis=0)
        if (contents.size * scale + 25 < room).all() and (views := views_at(scale)):
            for notes_width in (_NOTES_WIDTH, room[0] - _NOTES_WIDTH - 4 * _SPACE):
                if sheet := _packed(contents, views, scale, paper, notes_width):
                    return sheet
    raise CrowdedError(
        f"The drawing of {contents.title.name!r} fits no sheet up to A0. Build with --no-drawings."
    )


def _choices(contents: Contents) -> Iterator[tuple[float, str]]:
    """Scales and papers, the best first: small paper is good, and a view that is too small is worse."""

    def fault(scale: float, paper: str) -> float:
        ratio = contents.longest * scale / contents.legible
        return _PAPER_FAULT[paper] + max(-5 * np.log(ratio), 0.8 * np.log(ratio))

    yield from sorted(((scale, paper) for scale in SCALES for paper in PAPERS), key=lambda pair: fault(*pair))


class _Page:
    """The space inside the border, and the boxes that have been taken from it."""

    def __init__(self, size: tuple[float, float]) -> None:
        self.inside = np.array([MARGINS[0], size - MARGINS[1]])
        self.blocks: list[tuple[Block, Floats]] = []

    def put(self, group: Sequence[tuple[Block, Floats]], toward: tuple[float, float] | None = None) -> bool:
        """Place blocks that keep their offsets: nearest a corner, or else where they have most room."""
        boxes = np.array([block.box + offset for block, offset in group])
        least = self.inside[0] + _SPACE / 2 - boxes[:, 0].min(axis=0)
        most = self.inside[1] - _SPACE / 2 - boxes[:, 1].max(axis=0)
        if (most < least).any():
            return False
        # The shifts to try are a grid: x runs along each row of the arrays below, and y down each column.
        x, y = (
            np.linspace(a, b, min(int((b - a) / _GRID) + 2, _MOST_STEPS))
            for a, b in zip(least, most, strict=True)
        )
        y = y[:, None]
        room = np.full((len(y), len(x)), np.inf)
        for block, offset in self.blocks:
            (left, bottom), (right, top) = (block.box + offset).tolist()
            for (x0, y0), (x1, y1) in boxes.tolist():
                across, upward = (
                    np.maximum(left - x1 - x, x0 + x - right),
                    np.maximum(bottom - y1 - y, y0 + y - top),
                )
                np.minimum(room, np.maximum(across, upward), out=room)
        if toward is None:
            edge = np.minimum(np.minimum(x - least[0], most[0] - x), np.minimum(y - least[1], most[1] - y))
            middle_x, middle_y = (least + most) / 2
            merit = np.minimum(room, edge + _SPACE) - 0.02 * (np.abs(x - middle_x) + np.abs(y - middle_y))
        else:
            merit = x * toward[0] + y * toward[1]
        merit[room < _SPACE / 2] = -np.inf
        if merit.max() == -np.inf:
            return False
        row, column = divmod(int(merit.argmax()), len(x))
        shift = np.array([x[column], y[row, 0]])
        self.blocks += [(block, offset + shift) for block, offset in group]
        return True


def _packed(contents: Contents, views: Views, scale: float, paper: str, notes_width: float) -> Sheet | None:
    """Each block is pushed to its corner. If all fit, the views then move into the open."""
    origin = np.zeros(2)
    group = [(views.main, origin)]
    if views.below:
        group.append(
            (views.below, np.array([0, views.main.box[0, 1] - views.below.box[1, 1] - _BETWEEN_VIEWS]))
        )
    if views.beside:
        right = max(block.box[1, 0] for block, _ in group)
        group.append((views.beside, np.array([right - views.beside.box[0, 0] + _BETWEEN_VIEWS, 0])))
    notes = notes_block(contents.notes, min(notes_width, _NOTES_WIDTH))
    drawn: list[_Move] = [(group, (-1, 1)), *(([(block, origin)], (-0.2, -1)) for block in views.free)]
    written: list[_Move] = [([(notes, origin)], (1, -1) if notes_width == _NOTES_WIDTH else (-1, -1))]
    written += [([(block, origin)], (2, 1)) for block in contents.tables]
    page = _Page(PAPERS[paper])
    title = title_block(contents.title, scale, paper)
    for moves in (written + drawn, drawn + written):
        page.blocks = [(title, page.inside[[1, 0], [0, 1]])]
        if all(page.put(*move) for move in moves):
            break
    else:
        return None
    _add_picture(page, contents.picture, scale)
    for moving, _ in drawn:
        before = page.blocks
        page.blocks = [pair for pair in before if all(pair[0] is not block for block, _ in moving)]
        if not page.put(moving):
            page.blocks = before
    name = f"{contents.title.design}: {contents.title.name}"
    return Sheet(name, PAPERS[paper], scale, [(border(PAPERS[paper]), origin), *page.blocks])


def _add_picture(page: _Page, view: View | None, scale: float) -> None:
    if view is None:
        return
    for smaller in [
        each for each in SCALES if each <= scale and each * np.ptp(view.box, axis=0).max() < _LARGEST_PICTURE
    ][:2]:
        low, high = view.box * smaller
        stand_in = Block([Line(np.array([low, high]) + _CAPTION_ROOM)])
        if page.put([(stand_in, np.zeros(2))], (1, -0.5)):
            picture = Block([scaled(stroke, smaller) for stroke in view.lines])
            caption = "" if smaller == scale else f"({scale_text(smaller)})"
            page.blocks[-1] = captioned(picture, caption), page.blocks[-1][1]
            return
