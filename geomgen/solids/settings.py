"""What an assembly adds to its parts' sheets: settings, thrust faces, and the results that get a range.

Points and directions are in the assembly's frame at shaft angle 0, and move with their instance.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from geomgen.kinematics.motion import Vector


@dataclass(frozen=True)
class Gauge:
    """A distance from `start` on the instance `first` to `end` on `second`, taken at a shaft angle.

    It counts along `direction`, which moves with `first`. The end play is taken up while it is read. If it is
    `loaded`, so is the play across every joint.
    """

    first: str
    second: str
    start: Vector
    end: Vector
    direction: Vector
    angle: float = 0.0
    pushed: Literal["apart", "together"] = "apart"
    loaded: bool = False


@dataclass(frozen=True)
class Setting:
    """Something that the fitter sets to `value` ± `tolerance`, as the assembly sheet tells in `text`.

    place    mm: where a fixed joint is held, along `direction` (by default its axis)
    turn     degrees: how it is turned about that direction
    stroke   mm or degrees: the whole travel of a joint that something outside drives
    phase    degrees of the shaft: the timing of that joint
    backlash degrees: how far a round bar that slides may turn, in whatever keeps it from turning
    run-out  mm: how far off its axis a part may run, in a bearing that the assembly does not have

    `joint` is a joint's name. It may also be an instance's, if that has one fixed joint to be set or none at
    all. A driven joint has a `place` or a `turn` too: the middle of its travel. With a `gauge`, the joint is
    adjusted until that reads `value` mm, which takes out the errors of every size in between.
    """

    joint: str
    kind: Literal["place", "turn", "stroke", "phase", "backlash", "run-out"]
    value: float
    tolerance: float
    text: str
    direction: Vector | None = None
    gauge: Gauge | None = None

    @property
    def figure(self) -> str:
        """As the sheet prints it, such as "0.2 ±0.05"."""
        unit = "°" if self.kind in ("turn", "phase", "backlash") and not self.gauge else ""
        return f"{round(self.value, 3):g}{unit} ±{self.tolerance:g}{unit}"


@dataclass(frozen=True)
class Thrust:
    """Two instances whose nearest flat faces, square to `axis`, are meant to rub.

    Neighbours on one pin or shaft need none: their joints say as much.
    """

    first: str
    second: str
    axis: Vector


@dataclass(frozen=True)
class Reading:
    """How far a point of an instance is out of place at a shaft angle, in mm along a fixed `direction`.

    With no point, it is how far the instance is turned about that direction, in degrees.
    """

    instance: str
    point: Vector | None
    direction: Vector
    angle: float = 0.0
    weight: float = 1.0


@dataclass(frozen=True)
class Range:
    """A result that moves from `nominal` by the weighted sum of its readings. It may have limits to keep.

    Backlash is set with the joints' play pressed toward its least, and the teeth then push that play back.
    `pushed_back` is then the play of those joints at their tightest, as a share of that at their loosest.
    """

    name: str
    nominal: float
    unit: str
    readings: Sequence[Reading]
    least: float | None = None
    most: float | None = None
    pushed_back: float | None = None
