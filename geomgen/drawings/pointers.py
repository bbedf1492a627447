"""The letters on a view that refer to other views: auxiliary ones, sections and details."""

from collections.abc import Iterator
from functools import partial

from geomgen.drawings.canvas import Canvas, Draft, Option
from geomgen.drawings.sheet import Arc, Text, arrow, heading, leftward, line
from geomgen.kinematics.motion import Floats

_LETTER = 4.0
_REACHES = (7, 11, 16, 22, 29, 37, 46, 58, 72, 90, 115, 150, 200)
_TRACE = 5.0  # the length of the thick line at each end of a cutting plane


def pointer_options(canvas: Canvas, letter: str, sight: Floats) -> Iterator[Option]:
    """A lettered arrow that looks at the view along `sight`."""
    middle = canvas.box.mean(axis=0)
    side = leftward(sight)
    for reach in _REACHES:
        for shift in (0, 10, -10, 20, -20):
            tip = middle + shift * side - (canvas.extent(-sight) + middle @ sight + reach) * sight
            yield reach + abs(shift), partial(_pointer, letter, tip, sight)


def _pointer(letter: str, tip: Floats, sight: Floats) -> Draft:
    shaft = line(tip, tip - 9 * sight, pen="visible")
    label = Text(letter, tip - 14 * sight, _LETTER)
    return Draft([shaft, arrow(tip, sight), label], label, [shaft.points])


def add_trace(canvas: Canvas, letter: str, point: Floats, sight: Floats) -> None:
    """The two ends of a cutting plane through a point, with arrows that look along `sight`."""
    for outward in (leftward(sight), -leftward(sight)):
        edge = point + (canvas.extent(outward) - point @ outward) * outward
        canvas.place(
            (reach, partial(_trace, letter, edge + reach * outward, outward, sight))
            for reach in (3, *_REACHES)
        )


def _trace(letter: str, start: Floats, outward: Floats, sight: Floats) -> Draft:
    tip = start + 0.7 * _TRACE * outward
    thick, shaft = line(start, start + _TRACE * outward, pen="frame"), line(tip, tip - 6 * sight)
    label = Text(letter, tip - 9.5 * sight, _LETTER)
    return Draft(
        [thick, shaft, arrow(tip, sight), label], label, [thick.points, shaft.points], lane=shaft.points
    )


def letter_options(letter: str, circle: Arc) -> Iterator[Option]:
    """A detail's letter, on a leader to its circle."""
    for angle in range(15, 360, 30):
        for reach in (2, *_REACHES):
            yield 0.7 * reach, partial(_lettered, letter, circle, heading(angle), reach)


def _lettered(letter: str, circle: Arc, way: Floats, reach: float) -> Draft:
    start = circle.centre + circle.radius * way
    leader = line(start, start + reach * way, pen="thin")
    label = Text(letter, start + (reach + 4.2) * way, _LETTER)
    return Draft([leader, label], label, [leader.points])
