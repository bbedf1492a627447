"""The outline of the paper's spreader, without the kernel. X runs back from the nose."""

from dataclasses import dataclass
from math import ceil, floor, radians, tan

from geomgen.mechanisms.spreader.inputs import SpreaderInputs
from geomgen.mechanisms.spreader.mounting import ADJUSTMENT, SHANK_HEIGHT, SHANK_SCREWS, Shank
from geomgen.mechanisms.spreader.results import Shape
from geomgen.mechanisms.spreader.workings import BLUNT_END

Point = tuple[float, float]

STRAIGHT = 1.5  # of the arm, on both sides of its crank

_SHANK_STEP = 0.75  # on each side of the arm
_PASSING_GAP = 0.5  # to the other spreader's screw and shank
_POINTED_SHARE = 0.85  # of the way to the lug
_LEAST_BEVEL = 8.0  # degrees; the kernel takes a flatter corner for a smooth one and rounds it badly
_LIP_LAND = 1.0
_LIP_RUN_OUT = 12.0  # degrees
_LUG_LAND = 0.8
_LUG_BACK = 30.0  # degrees


@dataclass(frozen=True)
class CrankedShank(Shank):
    @property
    def crank(self) -> float:
        """How far the arm steps back, at 45°."""
        return self.offset + _SHANK_STEP

    @property
    def crank_start(self) -> float:
        return self.start - STRAIGHT - self.crank


def shank(inputs: SpreaderInputs, shape: Shape, overlap: float) -> CrankedShank:
    """A shank that lets the other spreader by, when the noses pass each other by `overlap`.

    The other blade passes in front of the screw's head. The other crank stops short of the tab, wherever
    both are set in their slots.
    """
    offset = inputs.blade_thickness + _PASSING_GAP + SHANK_SCREWS[0].head_height
    lead = offset + _SHANK_STEP + STRAIGHT
    working_end = max(lip_corners(shape)[-1][0], lug_corners(inputs, shape)[-1][0])
    start = max(
        working_end + STRAIGHT + lead,
        (overlap + lead + inputs.blade_thickness + _PASSING_GAP) / 2 + ADJUSTMENT,
    )
    thickness = inputs.blade_thickness + 2 * _SHANK_STEP
    return CrankedShank(
        float(ceil(start)), offset, thickness, max(SHANK_HEIGHT, float(ceil(shape.height + 2)))
    )


def nose_lengths(inputs: SpreaderInputs, shape: Shape) -> tuple[float, float]:
    """How far back the nose reaches the blade's full height, and its full thickness."""
    tip = BLUNT_END * inputs.edge_radius
    slope = tan(radians(_LEAST_BEVEL))
    crown = min(shape.nose_flat, floor((shape.height - tip) / slope))
    pointed = min(_POINTED_SHARE * min(shape.lug_position, crown), (inputs.blade_thickness - tip) / slope)
    return crown, floor(10 * pointed) / 10


def sweep(shape: Shape) -> float:
    return tan(radians(shape.ramp_taper))


def lip_corners(shape: Shape) -> list[Point]:
    """Where the lip's full width ends and where it has tapered back into the blade, as (X, Z)."""
    end = float(ceil(shape.nose_length + shape.lip_width * sweep(shape) + _LIP_LAND))
    return [(end, shape.lip_width), (end + ceil(shape.lip_width / tan(radians(_LIP_RUN_OUT))), 0)]


def lug_corners(inputs: SpreaderInputs, shape: Shape) -> list[Point]:
    """The lug's four corners from front to back, as (X, Y)."""
    height = inputs.lug_height
    toe = shape.lug_position + height / tan(radians(inputs.lug_angle))
    heel = ceil(2 * (max(toe, shape.lug_position) + _LUG_LAND)) / 2
    back = heel + ceil(2 * height / tan(radians(_LUG_BACK))) / 2
    return [(shape.lug_position, 0), (toe, -height), (heel, -height), (back, 0)]
