"""The symbols at the end of a leader: frames (ISO 1101), datums (ISO 5459) and roughness (ISO 1302)."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geomgen.dimensioning.measures import number
from geomgen.drawings.lettering import printable, width
from geomgen.drawings.sheet import SMALL, Arc, Block, Fill, Line, Stroke, Text, leftward, line, rectangle
from geomgen.kinematics.motion import Floats
from geomgen.solids.dimensions import Characteristic, Frame

_CELL = 5.4  # the height of a frame
_PADDING = 1.2
_STEM = 3.6  # from a frame to the datum's letter below it
_TICK = 7.0  # the height of the roughness symbol
_ROUND_ZONES = ("parallelism", "perpendicularity", "coaxiality", "position")  # for an axis


@dataclass(eq=False)
class Tag:
    """All that is said of one feature, besides its size."""

    frames: list[Frame] = field(default_factory=list)
    datum: str = ""
    roughness: float | None = None
    process: str = ""
    remark: str = ""

    @property
    def is_only_datum(self) -> bool:
        return bool(self.datum) and not self.frames and self.roughness is None

    @property
    def words(self) -> str:
        """The same for a note, where no view can carry it."""
        said = [f"datum {self.datum}"] if self.datum else []
        for frame in self.frames:
            datums = f" to {', '.join(frame.datums)}" if frame.datums else ""
            said.append(f"{frame.characteristic} {zone_text(frame)}{datums}")
        if self.roughness is not None:
            said.append(f"{self.process} Ra {self.roughness:g}".strip())
        return "; ".join([*said, self.remark] if self.remark else said)

    @cached_property
    def block(self) -> Block:
        """The symbols, which a leader meets at y = 0. Without a frame, they stand on a line there."""
        items: list[Stroke] = []
        top = _CELL / 2 if self.frames else 0.0
        low = top
        for frame in self.frames:
            low -= _CELL
            items += _frame(frame, low)
        if self.roughness is not None:
            items += _roughness(self.roughness, self.process, top)
        if self.datum:
            items += datum_symbol(self.datum, np.array([_CELL / 2, low]), np.array([0, -1.0]), _STEM)
            low -= _STEM + _CELL
        if self.remark:
            items.append(Text(printable(self.remark), np.array([0, low - 2.6]), SMALL, centred=False))
        if not self.frames:
            items.append(line((0, 0), (Block(items).box[1, 0], 0)))
        return Block(items)

    @cached_property
    def right_edge(self) -> float:
        """Where a leader from the right meets the block. One from the left meets it at 0."""
        return float(_edges(self.frames[0])[-1] if self.frames else self.block.box[1, 0])


def zone_text(frame: Frame) -> str:
    is_round = frame.feature.diameter and frame.characteristic in _ROUND_ZONES
    return f"{'Ø' if is_round else ''}{number(frame.zone, 4)}"


def _edges(frame: Frame) -> Floats:
    cells = [max(_CELL, width(text, SMALL) + 2 * _PADDING) for text in (zone_text(frame), *frame.datums)]
    return np.cumsum([0.0, _CELL, *cells])


def _frame(frame: Frame, low: float) -> list[Stroke]:
    edges = _edges(frame)
    middle = low + _CELL / 2
    items: list[Stroke] = [rectangle(0, low, edges[-1], low + _CELL, "dimension")]
    items += [line((x, low), (x, low + _CELL)) for x in edges[1:-1]]
    items += [moved(stroke, np.array([_CELL / 2, middle])) for stroke in _sign(frame.characteristic)]
    for text, left, right in zip((zone_text(frame), *frame.datums), edges[1:-1], edges[2:], strict=True):
        items.append(Text(text, np.array([(left + right) / 2, middle]), SMALL))
    return items


def _sign(characteristic: Characteristic) -> list[Stroke]:
    """Round the origin. A profile's is that of a surface."""
    centre = np.zeros(2)
    signs: dict[Characteristic, list[Stroke]] = {
        "flatness": [line((-2, -1.1), (0.9, -1.1), (2, 1.1), (-0.9, 1.1), (-2, -1.1))],
        "parallelism": [line((-1.7, -1.7), (0.2, 1.7)), line((-0.2, -1.7), (1.7, 1.7))],
        "perpendicularity": [line((-1.8, -1.6), (1.8, -1.6)), line((0, -1.6), (0, 1.7))],
        "coaxiality": [Arc(centre, 1.0), Arc(centre, 1.8)],
        "symmetry": [line((-half, y), (half, y)) for half, y in ((1.1, 1), (1.9, 0), (1.1, -1))],
        "position": [Arc(centre, 1.2), line((-2, 0), (2, 0)), line((0, -2), (0, 2))],
        "run-out": [line((-1.4, -1.7), (0.5, 0.6)), Fill(np.array([(1.4, 1.7), (-0.1, 0.7), (0.7, 0.05)]))],
        "profile": [Arc(np.array([0, -0.9]), 1.9, 0, 180), line((-1.9, -0.9), (1.9, -0.9))],
    }
    return signs[characteristic]


def datum_symbol(letter: str, base: Floats, outward: Floats, stem: float) -> tuple[Fill, Line, Line, Text]:
    """A triangle with its base on a line, a stem, and the letter in a box."""
    side = 1.3 * leftward(outward)
    end = base + stem * outward
    centre = end + _CELL / 2 * outward / np.abs(outward).max()
    (left, bottom), (right, top) = centre - _CELL / 2, centre + _CELL / 2
    return (
        Fill(np.array([base - side, base + side, base + 2.2 * outward])),
        line(base, end),
        rectangle(left, bottom, right, top, "dimension"),
        Text(letter, centre, SMALL),
    )


def _roughness(roughness: float, process: str, base: float) -> list[Stroke]:
    """The tick for a face from which material is removed, standing on the line `base`."""
    figure = f"Ra {roughness:g}"
    process = printable(process)
    tip = 2.5
    lean = np.tan(np.radians(30))
    knee = tip + _TICK * lean
    short = _TICK / 2 * lean
    end = knee + max(width(figure, SMALL), width(process, SMALL)) + _PADDING
    items: list[Stroke] = [
        line((tip + short, base + _TICK / 2), (tip - short, base + _TICK / 2), (tip, base)),
        line((tip, base), (knee, base + _TICK), (end, base + _TICK)),
        Text(figure, np.array([knee + 0.5, base + _TICK - 2.3]), SMALL, centred=False),
    ]
    if process:
        items.append(Text(process, np.array([knee + 0.5, base + _TICK + 2.4]), SMALL, centred=False))
    return items


def moved(stroke: Stroke, shift: Floats) -> Stroke:
    match stroke:
        case Line():
            return Line(stroke.points + shift, stroke.pen)
        case Arc():
            return Arc(stroke.centre + shift, stroke.radius, stroke.start, stroke.end, stroke.pen)
        case Fill():
            return Fill(stroke.points + shift)
        case Text():
            return Text(stroke.text, stroke.at + shift, stroke.height, stroke.angle, stroke.centred)
