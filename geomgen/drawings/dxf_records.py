"""Lines, arcs and text as ready-made DXF records.

A build draws tens of thousands of them, and ezdxf takes ten times as long over an entity for each.
The records are those that it would write, and it still writes all the rest of the file.
"""

from collections.abc import Sequence

from ezdxf.entities import DXFGraphic
from ezdxf.layouts import BlockLayout, Modelspace
from ezdxf.lldxf.tagwriter import AbstractTagWriter

Point = Sequence[float]

# A record is a run of tags: a group code on one line, and its value on the next.
_START = "  0\n%s\n  5\n%s\n330\n%s\n100\nAcDbEntity\n  8\n%s\n"  # its type, handle, owner and layer
_DASH_SCALE = " 48\n%.12g\n"
_POINTS = [f" 1{n}\n%.12g\n 2{n}\n%.12g\n 3{n}\n0.0\n" for n in range(4)]  # an entity's first to fourth
_LINE = f"100\nAcDbLine\n{_POINTS[0]}{_POINTS[1]}"
_POLYLINE = "100\nAcDbPolyline\n 90\n%d\n 70\n128\n"  # the count of its vertices; 128: dashes turn corners
_VERTEX = " 10\n%.12g\n 20\n%.12g\n"
_CIRCLE = f"100\nAcDbCircle\n{_POINTS[0]} 40\n%.12g\n"
_ARC = f"{_CIRCLE}100\nAcDbArc\n 50\n%.15g\n 51\n%.15g\n"
_SOLID = f"100\nAcDbTrace\n{''.join(_POINTS)}"
_TEXT = f"100\nAcDbText\n{_POINTS[0]} 40\n%.12g\n  1\n%s\n 50\n%.12g\n  7\n%s\n 41\n%g\n"
_ALIGNMENT = f" 72\n%d\n{_POINTS[1]}100\nAcDbText\n 73\n2\n"  # centred or not; 2: half way up


class Records(DXFGraphic):
    """One entity to ezdxf, which writes all the records in its place."""

    def __init__(self, layout: Modelspace | BlockLayout) -> None:
        super().__init__()
        self._records: list[str] = []
        self._owner = layout.block_record_handle
        self._next_handle = layout.entitydb.next_handle
        layout.add_entity(self)

    def export_dxf(self, tagwriter: AbstractTagWriter) -> None:
        tagwriter.write_str("".join(self._records))

    def add_line(self, coordinates: list[float], layer: str, dash_scale: float | None) -> None:
        """A line through two or more points, given as x, y, x, y and so on."""
        count = len(coordinates) // 2
        if count == 2:
            self._add("LINE", layer, _LINE % tuple(coordinates), dash_scale)
        else:
            self._add("LWPOLYLINE", layer, (_POLYLINE + _VERTEX * count) % (count, *coordinates), dash_scale)

    def add_circle(self, centre: Point, radius: float, layer: str, dash_scale: float | None) -> None:
        self._add("CIRCLE", layer, _CIRCLE % (*centre, radius), dash_scale)

    def add_arc(
        self, centre: Point, radius: float, start: float, end: float, layer: str, dash_scale: float | None
    ) -> None:
        self._add("ARC", layer, _ARC % (*centre, radius, start % 360, end % 360), dash_scale)

    def add_solid(self, corners: Sequence[Point], layer: str) -> None:
        """Three or four corners, in their order round it. DXF has the last before the third."""
        self._add("SOLID", layer, _SOLID % (*corners[0], *corners[1], *corners[-1], *corners[2]))

    def add_text(
        self,
        text: str,
        at: Point,
        height: float,
        angle: float,
        centred: bool,
        font: tuple[str, float],
        layer: str,
    ) -> None:
        """`font` is the name of a text style, and its width factor."""
        one_line = text.replace("\n", "").replace("\r", "")
        self._add("TEXT", layer, _TEXT % (*at, height, one_line, angle, *font) + _ALIGNMENT % (centred, *at))

    def _add(self, kind: str, layer: str, tags: str, dash_scale: float | None = None) -> None:
        start = _START % (kind, self._next_handle(), self._owner, layer)
        self._records.append(start + (_DASH_SCALE % dash_scale if dash_scale else "") + tags)
