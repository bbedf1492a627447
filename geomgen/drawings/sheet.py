"""What a sheet is made of, for the DXF and PDF writers to read. Millimetres on paper, y upward."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from geomgen.dimensioning.measures import Measure
from geomgen.drawings.lettering import width
from geomgen.kinematics.motion import Floats

Pen = Literal["visible", "hidden", "centre", "thin", "dimension", "frame"]

WEIGHTS: dict[Pen, float] = {
    "visible": 0.35,
    "hidden": 0.18,
    "centre": 0.13,
    "thin": 0.13,
    "dimension": 0.18,
    "frame": 0.5,
}
DASHES: dict[Pen, tuple[float, ...]] = {"hidden": (1.8, 0.8), "centre": (5.0, 0.8, 0.6, 0.8)}
FIGURES = 3.0  # the height of a dimension's text
SMALL = 2.5  # of notes and tables
ARROW = 2.8
_ARROW_HALF_WIDTH = 0.45
_TEXT_MARGIN = 0.45
_ARC_STEP = 6.0  # degrees


@dataclass(frozen=True, eq=False)
class Line:
    points: Floats
    pen: Pen = "dimension"


@dataclass(frozen=True, eq=False)
class Arc:
    """Anticlockwise from `start` to `end`, in degrees."""

    centre: Floats
    radius: float
    start: float = 0.0
    end: float = 360.0
    pen: Pen = "dimension"

    @property
    def closed(self) -> bool:
        return self.end - self.start > 359.95

    @cached_property
    def points(self) -> Floats:
        count = math.ceil((self.end - self.start) / _ARC_STEP) + 1
        angles = np.radians(self.start + (self.end - self.start) / max(count - 1, 1) * np.arange(count))
        return self.centre + self.radius * np.exp(1j * angles).view(float).reshape(-1, 2)


@dataclass(frozen=True, eq=False)
class Fill:
    """A solid triangle or quadrilateral."""

    points: Floats


@dataclass(frozen=True, eq=False)
class Text:
    """One line. `at` is half way up its capitals, at its middle or at its left end."""

    text: str
    at: Floats
    height: float = FIGURES
    angle: float = 0.0
    centred: bool = True

    @cached_property
    def points(self) -> Floats:
        return self._corners(0.0)

    @cached_property
    def room(self) -> shapely.Geometry:
        """The paper that it needs to itself."""
        if self.angle:
            return shapely.polygons(self._corners(_TEXT_MARGIN))
        x, y = self.at.tolist()
        left, low, right, high = self._box(_TEXT_MARGIN)
        return shapely.box(x + left, y + low, x + right, y + high)

    def _box(self, margin: float) -> tuple[float, float, float, float]:
        """Left, low, right and high of `at`, with room for descenders. The margin is doubled at its ends."""
        wide = width(self.text, self.height)
        left = -wide / 2 * self.centred - 2 * margin
        return left, -0.75 * self.height - margin, left + wide + 4 * margin, 0.65 * self.height + margin

    def _corners(self, margin: float) -> Floats:
        left, low, right, high = self._box(margin)
        turn = cmath.rect(1, math.radians(self.angle))
        at = complex(*self.at.tolist())
        box = (complex(left, low), complex(right, low), complex(right, high), complex(left, high))
        return np.array([at + corner * turn for corner in box]).view(float).reshape(4, 2)


Stroke = Line | Arc | Fill | Text


@dataclass(frozen=True, eq=False)
class Mark:
    """A dimension as drawn: what it measures, where (`anchors`), and a point of its line or arc (`at`).

    Anchors are the two ends of a length or diameter, a centre and a point, or a vertex and two legs.
    """

    measure: Measure
    anchors: Floats
    at: Floats
    label: Text
    strokes: Sequence[Line | Arc | Fill]
    angle: float = 0.0  # the direction that a length or an ordinate is measured in


Item = Stroke | Mark


@dataclass(frozen=True, eq=False)
class Block:
    """Items that move about the sheet as one. A dimensioned detail has a `scale` of its own."""

    items: Sequence[Item]
    scale: float | None = None

    @cached_property
    def box(self) -> Floats:
        points = np.concatenate([stroke.points for stroke in strokes_of(self.items)])
        return np.array([points.min(axis=0), points.max(axis=0)])


@dataclass(frozen=True)
class Sheet:
    """Blocks, each with its offset. `scale` is paper length over true length."""

    title: str
    size: tuple[float, float]
    scale: float
    blocks: Sequence[tuple[Block, Floats]]


def strokes_of(items: Iterable[Item]) -> Iterator[Stroke]:
    for item in items:
        yield from (*item.strokes, item.label) if isinstance(item, Mark) else (item,)


def as_shape(strokes: Sequence[Line | Arc]) -> shapely.Geometry:
    runs = [stroke.points for stroke in strokes]
    owner = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
    return shapely.multilinestrings(shapely.linestrings(np.concatenate(runs), indices=owner))


def heading(angle: float) -> Floats:
    return np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))])


def angle_of(direction: Floats) -> float:
    return math.degrees(math.atan2(direction[1], direction[0]))


def leftward(direction: Floats) -> Floats:
    x, y = direction.tolist()
    return np.array([-y, x])


def line(*points: Floats | tuple[float, float], pen: Pen = "dimension") -> Line:
    return Line(np.array(points, dtype=float), pen)


def rectangle(left: float, bottom: float, right: float, top: float, pen: Pen) -> Line:
    return line((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom), pen=pen)


def arrow(tip: Floats, direction: Floats) -> Fill:
    """An arrowhead that points along a unit direction."""
    (x, y), (dx, dy) = tip.tolist(), direction.tolist()
    tail_x, tail_y = x - ARROW * dx, y - ARROW * dy
    side_x, side_y = -_ARROW_HALF_WIDTH * dy, _ARROW_HALF_WIDTH * dx
    return Fill(np.array([(x, y), (tail_x + side_x, tail_y + side_y), (tail_x - side_x, tail_y - side_y)]))


def dot(at: Floats) -> Fill:
    return Fill(at + 0.7 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)]))


def scaled(stroke: Line | Arc, scale: float) -> Line | Arc:
    if isinstance(stroke, Line):
        return Line(stroke.points * scale, stroke.pen)
    return Arc(stroke.centre * scale, stroke.radius * scale, stroke.start, stroke.end, stroke.pen)
