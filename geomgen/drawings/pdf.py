"""Sheets as a vector PDF, a page each at its paper size, with text that can be searched."""

import math
from collections.abc import Sequence
from pathlib import Path

from reportlab import rl_config
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from geomgen.drawings.lettering import CAPITAL, NARROW, font, printable, width
from geomgen.drawings.sheet import DASHES, WEIGHTS, Arc, Fill, Pen, Sheet, Text, strokes_of
from geomgen.kinematics.motion import Floats

rl_config.useA85 = False  # binary streams are smaller, and several times quicker to write


def write_pdf(sheets: Sequence[Sheet], path: Path) -> None:
    page = Canvas(str(path), invariant=True, initialFontName=font().fontName)
    page.setTitle(printable(sheets[0].title))
    page.setCreator("geomgen")
    page.setAuthor("")
    page.setSubject("")
    for sheet in sheets:
        _draw(page, sheet)
        page.showPage()
    page.save()


def _draw(page: Canvas, sheet: Sheet) -> None:
    page.setPageSize((sheet.size[0] * mm, sheet.size[1] * mm))
    page.scale(mm, mm)
    page.setLineCap(1)
    page.setLineJoin(1)
    for block, offset in sheet.blocks:
        page.saveState()
        page.translate(*offset)
        pen: Pen | None = None
        texts = []
        for stroke in strokes_of(block.items):
            if isinstance(stroke, Text):
                texts.append(stroke)
            elif isinstance(stroke, Fill):
                page.addLiteral(f"{_path(stroke.points)} f")
            else:
                if stroke.pen != pen:
                    pen = stroke.pen
                    page.setLineWidth(WEIGHTS[pen])
                    page.setDash(list(DASHES.get(pen, ())))
                if isinstance(stroke, Arc):
                    corners = [
                        *(stroke.centre - stroke.radius).tolist(),
                        *(stroke.centre + stroke.radius).tolist(),
                    ]
                    page.arc(*corners, stroke.start, stroke.end - stroke.start)
                else:
                    page.addLiteral(f"{_path(stroke.points)} S")
        _letter(page, texts)
        page.restoreState()


def _path(points: Floats) -> str:
    """A polyline as PDF operators. The library's own path objects take several times as long."""
    return ("%.3f %.3f m" + " %.3f %.3f l" * (len(points) - 1)) % tuple(points.ravel().tolist())


def _letter(page: Canvas, texts: Sequence[Text]) -> None:
    letters = page.beginText()
    height = None
    for text in texts:
        if text.height != height:
            height = text.height
            letters.setFont(font().fontName, height / CAPITAL)
        cos, sin = math.cos(math.radians(text.angle)), math.sin(math.radians(text.angle))
        back, down = text.centred * width(text.text, height) / 2, height / 2  # to the start of its baseline
        x, y = text.at.tolist()
        start = x - back * cos + down * sin, y - back * sin - down * cos
        letters.setTextTransform(NARROW * cos, NARROW * sin, -sin, cos, *start)
        letters.textOut(text.text)
    page.drawText(letters)
