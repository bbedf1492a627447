"""The options of a check, as a user gives them on the command line or in Python."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from geomgen.clearance.rules import INTERFERENCE_DEPTH, Rules
from geomgen.design.inputs import Declaration, shown
from geomgen.design.model import read_min_gap, read_tolerance_scale
from geomgen.errors import GeomgenError

LONGEST_TRAVEL = 7200
"""How far a drive may go from the saved pose, in degrees or mm."""

_DEPTH = Declaration(0.0, "The deepest overlap that passes.", "mm", 0, 100)
_TIME = Declaration(0.0, "The longest time for one pair.", "s", 1e-6, 1e9)


@dataclass(frozen=True)
class Driving:
    """How to move an assembly by its joints."""

    ground: Sequence[str] = ()
    drive: str | None = None
    travel: tuple[float, float] | None = None  # degrees, or mm if the drive slides

    @property
    def is_given(self) -> bool:
        return bool(self.ground or self.drive or self.travel)


@dataclass(frozen=True)
class Request:
    """A number may be text with a unit, such as "0.002 in"."""

    motion: str | os.PathLike[str] | None = None
    min_gap: float | str | None = None
    interference: bool = False
    allow_depth: float | str | None = None
    only: str | Sequence[str] = ()
    ignore: str | Sequence[str] = ()
    bodies: bool = False
    time_limit: float | str | None = None
    encoding: str | None = None
    ground: str | Sequence[str] = ()
    drive: str | None = None
    travel: str | tuple[float, float] | None = None
    answer_on_interrupt: bool = False
    tolerance_scale: float | str | None = 1.0  # None leaves out clearance as drawn

    def rules(self, min_gap: float) -> Rules:
        """`min_gap` holds unless the request has its own."""
        depth = INTERFERENCE_DEPTH if self.interference else 0.0
        if self.allow_depth is not None:
            depth = _DEPTH.read_number("allow_depth", self.allow_depth)
        time_limit = None if self.time_limit is None else _TIME.read_number("time_limit", self.time_limit)
        scale = None if self.tolerance_scale is None else read_tolerance_scale(self.tolerance_scale)
        return Rules(
            min_gap=min_gap if self.min_gap is None else read_min_gap(self.min_gap),
            interference=bool(self.interference),
            allow_depth=depth,
            only=read_names(self.only or (), "only"),
            ignore=read_names(self.ignore or (), "ignore"),
            time_limit=time_limit,
            answer_on_interrupt=self.answer_on_interrupt,
            tolerance_scale=scale,
        )

    def driving(self) -> Driving:
        if self.drive is not None and len(read_names(self.drive, "drive")) != 1:
            raise GeomgenError(f"drive = {shown(self.drive)}: name one part.")
        return Driving(
            ground=read_names(self.ground or (), "ground"),
            drive=None if self.drive is None else read_names(self.drive, "drive")[0],
            travel=None if self.travel is None else read_travel(self.travel, "travel", ""),
        )


def read_names(given: object, key: str) -> tuple[str, ...]:
    """One name or pattern, or a list of them."""
    names = given if isinstance(given, list | tuple | set) else [given]
    if not all(type(name) in (str, int) and str(name).strip() for name in names):
        raise GeomgenError(
            f'{key} = {shown(given)}: give a name in quotes, or a list such as ["base", "screw*"].'
        )
    return tuple(str(name).strip() for name in names)


def read_travel(given: object, key: str, unit: str) -> tuple[float, float]:
    """Two numbers, or text such as "0:360". Either may be the lower."""
    ends = given.split(":") if isinstance(given, str) else given
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        example = "0:360" if key == "travel" else "[0, 360]"
        raise GeomgenError(f"{key} = {shown(given)}: give where it starts and ends, such as {example}.")
    allowed = Declaration(0.0, "", unit, -LONGEST_TRAVEL, LONGEST_TRAVEL)
    low, high = sorted(allowed.read_number(key, end) for end in ends)
    if high - low < 1e-6:
        raise GeomgenError(f"{key} = {shown(given)}: it starts where it ends.")
    return low, high
