"""Sheets as DXF. Model space has the part at full size, and the frame and lettering scaled to suit it.

Further sheets stand to the right of the first, and a layout prints each. A detail is at full size too, in the
middle of its place on the sheet: the layout hides it there, and enlarges it in a viewport of its own.
"""

import re
from collections.abc import Sequence
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.document import Drawing
from ezdxf.entities import Dimension
from ezdxf.enums import MTextEntityAlignment
from ezdxf.layouts import Modelspace, Paperspace
from ezdxf.math import Vec2

from geomgen.drawings.dxf_records import Records
from geomgen.drawings.sheet import ARROW, DASHES, FIGURES, WEIGHTS, Arc, Block, Fill, Line, Mark, Sheet, Text
from geomgen.kinematics.motion import Floats

APPLICATION = "GEOMGEN"
"""Each dimension's extended data under this name holds its points on the solid."""

_STYLE = "GEOMGEN"
_WIDTH_FACTOR = 0.8  # keeps Arial within the room that the PDF's typeface takes
_COLOURS = {"hidden": 8, "centre": 1, "dimension": 5}
_TYPES = {
    "length": Dimension.LINEAR,
    "ordinate": Dimension.ORDINATE,
    "diameter": Dimension.DIAMETER,
    "radius": Dimension.RADIUS,
    "angle": Dimension.ANGULAR_3P,
}
_OWN_BLOCK = 32
_PLACED_TEXT = 128
_DETAIL = "DETAIL_"  # before the name of a layer
_BETWEEN_SHEETS = 20.0
_CHARACTER_CODE = re.compile(r"\\(?=[UM]\+)", re.IGNORECASE)


def write_dxf(sheets: Sequence[Sheet], path: Path) -> None:
    document = _document(sheets[0])
    left = 0.0
    for count, sheet in enumerate(sheets, 1):
        paper = document.paperspace() if count == 1 else document.layouts.new(f"Layout{count}")
        _add_sheet(document, paper, sheet, np.array([left * sheet.scale, 0.0]))
        left += (sheet.size[0] + _BETWEEN_SHEETS) / sheet.scale
    document.saveas(path)


def _add_sheet(document: Drawing, paper: Paperspace, sheet: Sheet, corner: Floats) -> None:
    space = document.modelspace()
    size = np.array(sheet.size)
    records = Records(space)
    paper.page_setup(sheet.size, (0, 0, 0, 0))
    middle = (corner + size / 2) / sheet.scale
    whole = paper.add_viewport(tuple(size / 2), sheet.size, tuple(middle), size[1] / sheet.scale)
    for block, offset in sheet.blocks:
        pen = _Plotter(document, block, corner + offset, sheet.scale)
        for item in block.items:
            if isinstance(item, Mark):
                pen.dimension(space, item)
            elif isinstance(item, Text):
                pen.text(records, item)
            else:
                pen.stroke(records, item)
        if block.scale:
            centre = block.box.mean(axis=0)
            wide, high = np.ptp(block.box, axis=0) + 1
            paper.add_viewport(tuple(centre + offset), (wide, high), pen.point(centre), high / block.scale)
            whole.frozen_layers = [each.dxf.name for each in document.layers if _DETAIL in each.dxf.name]


def _document(first: Sheet) -> Drawing:
    document = ezdxf.new("R2013", units=ezdxf.units.MM)
    document.appids.add(APPLICATION)
    document.styles.add(_STYLE, font="arial.ttf").dxf.width = _WIDTH_FACTOR
    for pen, dashes in DASHES.items():
        pattern = [-dash if count % 2 else dash for count, dash in enumerate(dashes)]
        document.linetypes.add(pen.upper(), [sum(dashes), *pattern])
    _add_layers(document, "")
    _add_styles(document, _STYLE, first.scale)
    wide, high = np.array(first.size) / first.scale
    document.header["$LTSCALE"] = 1 / first.scale
    document.header["$PSLTSCALE"] = 0
    document.header["$LWDISPLAY"] = 1
    document.modelspace().reset_extents((0, 0, 0), (wide, high, 0))
    document.set_modelspace_vport(high, (wide / 2, high / 2))
    return document


def _add_layers(document: Drawing, prefix: str) -> None:
    for pen, weight in WEIGHTS.items():
        linetype = pen.upper() if pen in DASHES else "Continuous"
        document.layers.add(
            prefix + pen.upper(),
            color=_COLOURS.get(pen, 7),
            linetype=linetype,
            lineweight=round(100 * weight),
        )
    document.layers.add(f"{prefix}TEXT")


def _add_styles(document: Drawing, name: str, scale: float) -> None:
    style = {
        "dimtxsty": _STYLE,
        "dimscale": 1 / scale,
        "dimlfac": 1.0,
        "dimtxt": FIGURES,
        "dimasz": ARROW,
        "dimtad": 1,
        "dimdec": 2,
        "dimadec": 2,
        "dimzin": 8,  # no trailing zeros
        "dimazin": 2,
        "dimdsep": ord("."),
    }
    document.dimstyles.add(name, dxfattribs=style)
    document.dimstyles.add(f"{name}_FINE", dxfattribs=style | {"dimdec": 3})


def _literal(text: str) -> str:
    """Text with the codes of a TEXT entity disarmed: carets, %% switches, %< fields and backslashes."""
    text = _CHARACTER_CODE.sub(r"\\U+005C", text.replace("^", "^ "))
    return text.replace("%", "%%%") if "%%" in text or "%<" in text else text


def _formatted(text: str) -> str:
    """Text for a dimension, which takes the codes of an MTEXT entity."""
    return re.sub(r"([\\{}])", r"\\\1", text)


class _Plotter:
    """Turns one block's places on paper into model space."""

    def __init__(self, document: Drawing, block: Block, offset: Floats, sheet_scale: float) -> None:
        self.document = document
        self.scale = block.scale or sheet_scale
        self.offset = offset
        self.layers = _DETAIL if block.scale else ""
        self.style = f"{_STYLE}_{block.scale:g}" if block.scale else _STYLE
        self.dash_scale = 1 / (self.scale * document.header["$LTSCALE"])
        if block.scale:
            centre = block.box.mean(axis=0)
            self.offset = (centre + offset) * block.scale / sheet_scale - centre
        if f"{self.layers}TEXT" not in document.layers:
            _add_layers(document, self.layers)
        if self.style not in document.dimstyles:
            _add_styles(document, self.style, self.scale)

    def at(self, points: Floats) -> Floats:
        return (points + self.offset) / self.scale

    def point(self, point: Floats) -> Vec2:
        """The same for one that ezdxf is to write."""
        x, y = self.at(point).tolist()
        return Vec2(round(x, 9), round(y, 9))

    def stroke(self, records: Records, stroke: Line | Arc | Fill) -> None:
        if isinstance(stroke, Fill):
            records.add_solid(self.at(stroke.points).tolist(), f"{self.layers}DIMENSION")
            return
        layer = self.layers + stroke.pen.upper()
        dash_scale = self.dash_scale if stroke.pen in DASHES else None
        if isinstance(stroke, Line):
            records.add_line(self.at(stroke.points).ravel().tolist(), layer, dash_scale)
            return
        centre = self.at(stroke.centre).tolist()
        radius = stroke.radius / self.scale
        if stroke.closed:
            records.add_circle(centre, radius, layer, dash_scale)
        else:
            records.add_arc(centre, radius, stroke.start, stroke.end, layer, dash_scale)

    def text(self, records: Records, text: Text) -> None:
        at = self.at(text.at).tolist()
        height = text.height / self.scale
        font = (_STYLE, _WIDTH_FACTOR)
        layer = f"{self.layers}TEXT"
        records.add_text(_literal(text.text), at, height, text.angle, text.centred, font, layer)

    def dimension(self, layout: Modelspace, mark: Mark) -> None:
        """A DIMENSION whose figure is its own measurement, with its picture in a block."""
        measure, label = mark.measure, mark.label
        block = self.document.blocks.new_anonymous_block("D")
        records = Records(block)
        for stroke in mark.strokes:
            self.stroke(records, stroke)
        form = {"layer": f"{self.layers}DIMENSION", "style": _STYLE, "char_height": label.height / self.scale}
        block.add_mtext(_formatted(label.text), form).set_location(
            self.point(label.at), label.angle, MTextEntityAlignment.MIDDLE_CENTER
        )
        anchors = [self.point(each) for each in mark.anchors]
        at = self.point(mark.at)
        kind = _TYPES[measure.kind]
        prefix = measure.prefix
        if measure.kind == "length":
            points = {"defpoint": at, "defpoint2": anchors[0], "defpoint3": anchors[1], "angle": mark.angle}
        elif measure.kind == "ordinate":
            points = {"defpoint": anchors[0], "defpoint2": anchors[1], "defpoint3": at}
            kind |= Dimension.ORDINATE_TYPE * (abs(mark.angle) < 45)
        elif measure.kind == "angle":
            points = {
                "defpoint": at,
                "defpoint2": anchors[1],
                "defpoint3": anchors[2],
                "defpoint4": anchors[0],
            }
        else:
            points = {"defpoint": anchors[0], "defpoint4": anchors[1]}
            prefix = prefix[:-1]  # CAD puts its own Ø or R before the measurement
        # A thread's M stands in place of that Ø, so its text is spelled out.
        spelled = measure.thread and measure.kind == "diameter"
        attributes = {
            "layer": f"{self.layers}DIMENSION",
            "dimstyle": self.style if measure.places == 2 else f"{self.style}_FINE",
            "dimtype": kind | _OWN_BLOCK | _PLACED_TEXT,
            "geometry": block.name,
            "text": _formatted(measure.text if spelled else f"{prefix}<>{measure.suffix}"),
            "text_midpoint": self.point(label.at),
        }
        entity = layout.new_entity("DIMENSION", attributes | points)
        vectors = [(1010, tuple(point)) for point in (measure.direction, *measure.points)]
        entity.set_xdata(APPLICATION, [(1000, measure.view or ""), *vectors])
