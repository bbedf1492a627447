"""How the drive follows the shaft angle, which counts one cycle from 0 to 360°."""

import math
from dataclasses import dataclass

from geomgen.errors import DesignError
from geomgen.joints.model import JointLaw
from geomgen.kinematics.jet import Jet

COUNTER_CLOCKWISE, CLOCKWISE, ROCKING = MOTIONS = ("counter-clockwise", "clockwise", "rocking")


@dataclass(frozen=True)
class Driving:
    motion: str = COUNTER_CLOCKWISE
    rock_from: float = 0.0  # degrees counter-clockwise from where the drive is drawn
    rock_to: float = 0.0

    def __post_init__(self) -> None:
        if self.rocks and self.rock_to - self.rock_from < 1:
            raise DesignError("A rocking drive needs 1° or more between rock_from and rock_to.", "rock_to")

    @property
    def rocks(self) -> bool:
        return self.motion == ROCKING

    @property
    def law(self) -> JointLaw | None:
        """None if the drive's angle is the shaft angle."""
        if self.rocks:
            return self._rocked
        return Jet.__neg__ if self.motion == CLOCKWISE else None

    def _rocked(self, shaft: Jet) -> Jet:
        """Simple harmonic motion, through the drawn position counter-clockwise at shaft angle 0."""
        middle = math.radians(self.rock_to + self.rock_from) / 2
        half = math.radians(self.rock_to - self.rock_from) / 2
        phase = math.asin(max(-1, min(1, -middle / half)))
        sine = (shaft + phase).direction().imag
        return sine * half + middle

    def turn(self, shaft_angle: float) -> float:
        """How far the drive has turned from where it is drawn, in degrees."""
        return math.degrees(self.law(Jet.shaft(shaft_angle)).value) if self.law else shaft_angle
