"""A design: the kind of mechanism, its inputs and what it is checked against."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from geomgen.design.contacts import DeclaredAllowance, DeclaredContact, DeclaredTolerance
from geomgen.design.inputs import Declaration, Inputs
from geomgen.kinematics.motion import Vector

FORMAT = 1
"""The version of design files, motion files and results.json."""

DEFAULT_MIN_GAP = 0.05
MIN_GAP = Declaration(DEFAULT_MIN_GAP, "The least gap that counts as clear.", "mm", 0, 100)
_TOLERANCE_SCALE = Declaration(1.0, "Multiplies all tolerances and play.", "", 0, 100)


def read_tolerance_scale(given: object) -> float:
    return _TOLERANCE_SCALE.read_number("tolerance_scale", given)


def read_min_gap(given: object) -> float:
    return MIN_GAP.read_number("min_gap", given)


@dataclass(frozen=True)
class Obstacle:
    """A user's fixed STEP file: rotated about x, then y, then z (degrees), then offset (mm)."""

    file: Path
    offset: Vector = (0.0, 0.0, 0.0)
    rotation: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Design:
    """Made by `geomgen.load` or `geomgen.new`."""

    kind: str
    name: str
    inputs: Inputs
    min_gap: float = DEFAULT_MIN_GAP
    obstacles: tuple[Obstacle, ...] = ()
    contacts: tuple[DeclaredContact, ...] = ()
    allowances: tuple[DeclaredAllowance, ...] = ()
    source: Path | None = field(default=None, compare=False)  # the design file that it was read from
    tolerances: tuple[DeclaredTolerance, ...] = ()

    @property
    def files(self) -> list[Path]:
        """Its design file, if it has one, and its obstacles' files."""
        return [*([self.source] if self.source else []), *(obstacle.file for obstacle in self.obstacles)]

    def changed(self, **inputs: object) -> Self:
        """A copy with some inputs changed. Values are numbers, or text such as "1/4 in"."""
        return replace(self, inputs=self.inputs.changed(**inputs))
