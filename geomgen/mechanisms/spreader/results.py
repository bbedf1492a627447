"""The spreader's results, in the order in which they are shown.

Every method has the paper's results. The solved method declares again those that it finds in another way.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot

from geomgen.mechanisms.spreader.inputs import SpreaderInputs
from geomgen.mechanisms.spreader.mounting import Shank
from geomgen.mechanisms.spreader.needle import Needle
from geomgen.mechanisms.spreader.workings import Workings
from geomgen.results import result, section


@dataclass(frozen=True)
class Shape:
    """The working end of a spreader, as it is made. Lengths run back from the nose."""

    height: float = result("mm", "Blade height", "b", "(a2 − a1) + (h2 − h1)/2")
    overall_height: float = result("mm", "Height over blade and lug", "H", "b + l4")
    nose_flat: float = result("mm", "Nose to the foot of the ramp", "l1", "kr·max(h + a)")
    ramp_length: float = result("mm", "Length of the ramp", "l2", "kr·b")
    nose_length: float = result("mm", "Nose to the top of the ramp", "A", "l1 + l2")
    ramp_angle: float = result("°", "Slope of the ramp", "α", "atan(1/kr)")
    ramp_taper: float = result(
        "°", "Sweep of the ramp across the lip", "γ", "sets the ramp needle_gap back from the needle's point"
    )
    lug_position: float = result("mm", "Nose to the lug", "l3", "l1 − d")
    lip_width: float = result("mm", "Width of the lip", "f", "d(z + Lc)/z, at least d + needle_gap")


@dataclass(frozen=True)
class NeedleMotion:
    assembly_depth: float = result(
        "mm", "Depth of the upper spreader as assembled", "ea", "e, or travel_depth"
    )
    needle_travel_1: float = result(
        "mm", "Travel of needle 1 below the fabric's top", "S1", "h1 + S01 + a1 + 2H + ea + m"
    )
    needle_travel_2: float = result(
        "mm", "Travel of needle 2 below the fabric's top", "S2", "h2 + S02 + a2 + b + ea + m"
    )
    needle_stroke: float = result("mm", "Needle stroke", "Sx", "2·max(S1, S2)/(1 − cos(180° − φt/2))")
    catch_angle_1: float = result("°", "Spreader 1 catches its loop", "φ31", "acos(1 − 2·S01/Sx)")
    catch_angle_2: float = result("°", "Spreader 2 catches its loop", "φ32", "acos(1 − 2·S02/Sx)")
    entry_rise_1: float = result("mm", "Needle rise at the entry of needle 1", "S41", "h1 + S01 + a1 + 2H")
    entry_rise_2: float = result(
        "mm",
        "Needle rise at the entry of needle 2",
        "S42",
        "h2 + S02 + a2 − 2·l4; published: h2 + S02 + a2 + H + Sc",
    )
    entry_angle_1: float = result(
        "°",
        "Needle 1 enters the loop on spreader 2",
        "φ41",
        "360° − acos(1 − 2·S41/Sx); published: 180° + acos",
    )
    entry_angle_2: float = result(
        "°",
        "Needle 2 enters the loop on spreader 1",
        "φ42",
        "360° − acos(1 − 2·S42/Sx); published: 180° + acos",
    )


@dataclass(frozen=True)
class SpreaderMotion:
    spreader_stroke: float = result("mm", "Spreader stroke", "Lx", "k·Sx; published: max(Lx1, Lx2, Lx3)")
    speed_ratio: float = result(
        "", "Spreader speed over needle speed, as intended", "k", "z/e; matched with a given stroke: Lx/Sx"
    )
    stroke_ratio: float = result("", "Speed ratio that the strokes give", "", "Lx/Sx")
    ramp_ratio: float = result("", "Speed ratio that the ramp is cut for", "kr", "k; published: Sx/Lx")
    entry_lag: float = result("mm", "Needle travel between the entries", "Sc", "2H − (a2 − a1) − (h2 − h1)")
    spreader_lag: float = result("mm", "Spreader travel between the entries", "Lc", "k·Sc")
    travel_asked_1: float = result("mm", "Travel asked of spreader 1, catch to entry", "", "A + z + Lc")
    travel_asked_2: float = result("mm", "Travel asked of spreader 2, catch to entry", "", "A + z")
    travel_available_1: float = result("mm", "Travel that spreader 1 makes", "", "Lx(cos φ31 − cos φ42)/2")
    travel_available_2: float = result("mm", "Travel that spreader 2 makes", "", "Lx(cos φ32 − cos φ41)/2")


@dataclass(frozen=True)
class PrintedSteps:
    """The figures on the way to the published method's stroke and shape."""

    first_nose_flat: float = result("mm", "l1 before the stroke is known", "", "k·max(h + a)")
    first_ramp_length: float = result("mm", "l2 before the stroke is known", "", "k·b")
    first_nose_length: float = result("mm", "A before the stroke is known", "", "k(max(h + a) + b)")
    stroke_for_spreader_1: float = result(
        "mm", "Stroke for spreader 1", "Lx1", "(Lc + A + z)/(cos φ31 − cos φ42)"
    )
    stroke_for_spreader_2: float = result("mm", "Stroke for spreader 2", "Lx2", "(A + z)/(cos φ32 − cos φ41)")
    stroke_for_lag: float = result("mm", "Stroke for the lag", "Lx3", "Lc/|cos φ41 − cos φ42|")


@dataclass(frozen=True)
class LoopThread:
    loop_angle_1: float = result("°", "Lean of the loop that needle 1 enters", "", "atan((z + k·b)/(b + e))")
    loop_angle_2: float = result(
        "°", "Lean of the loop that needle 2 enters", "", "atan((z + k·b + Lc)/(b + H + e))"
    )
    thread_per_stitch: float = result("mm", "Thread used per stitch", "", "8m + 2t + 4√(z² + t²)")
    thread_per_stitch_406: float = result(
        "mm", "The same for stitch type 406", "", "8m + 6t + √(z² + t²) + z"
    )
    thread_per_stitch_four_thread: float = result(
        "mm", "The same for a four-thread stitch", "", "8m + 8t + 4√(z² + t²)"
    )


def thread_used(inputs: SpreaderInputs) -> tuple[float, float, float]:
    """The last three results of `Thread`."""
    width, length, fabric = inputs.stitch_width, inputs.stitch_length, inputs.fabric_thickness
    diagonal = hypot(width, length)
    return (
        8 * fabric + 2 * length + 4 * diagonal,
        8 * fabric + 6 * length + diagonal + width,
        8 * fabric + 8 * length + 4 * diagonal,
    )


@dataclass(frozen=True)
class SolvedShape(Shape):
    """The ramp is the taper of the far flank, which widens the loop."""

    height: float = result("mm", "Blade height where the loop sits", "b")
    nose_flat: float = result("mm", "Nose to the foot of the ramp", "l1", "0: the ramp starts at the nose")
    ramp_length: float = result("mm", "Length of the ramp, on the far flank", "l2", "at most l3 − 0.4")
    ramp_angle: float = result("°", "Slope of the ramp", "α", "25° to 50°")
    ramp_taper: float = result("°", "Sweep of the ramp across the lip", "γ", "0: there is no lip")
    lug_position: float = result("mm", "Nose to the lug, where the loop sits", "l3", "solved for the entries")
    lip_width: float = result("mm", "Width of the lip", "f", "0: there is no lip")
    blade_width: float = result(
        "mm", "Blade thickness where the loop sits", "w", "as the ramp allows, up to 6"
    )
    blade_gap: float = result(
        "mm", "Needle to blade, on the side that the fabric comes from", "g", "needle_gap + 0.65"
    )
    blade_length: float = result("mm", "Nose to the shank", "", "lets the other nose by")
    lug_angle: float = result("°", "Angle of the lug's face to the underside", "τ", "as entered, or steeper")


@dataclass(frozen=True)
class SolvedNeedleMotion(NeedleMotion):
    needle_travel_1: float = result(
        "mm", "Travel of needle 1 below the fabric's top", "S1", "h1 + S01 + a1 + H + 1 + b + ea + m"
    )
    needle_travel_2: float = result(
        "mm", "Travel of needle 2 below the fabric's top", "S2", "h1 + S02 + a2 + b + ea + m"
    )
    entry_rise_1: float = result("mm", "Needle rise at the entry of needle 1", "S41", "Sx(1 − cos φ41)/2")
    entry_rise_2: float = result("mm", "Needle rise at the entry of needle 2", "S42", "Sx(1 − cos φ42)/2")
    entry_angle_1: float = result(
        "°", "Needle 1 enters the loop on spreader 2", "φ41", "its tip meets the legs"
    )
    entry_angle_2: float = result(
        "°", "Needle 2 enters the loop on spreader 1", "φ42", "its tip meets the legs"
    )
    butt_to_eye: float = result(
        "mm", "Needle, from its butt to the top of the eye", "", "the shortest that reaches"
    )
    catch_height_1: float = result("mm", "Nose 1 above the eye, at its catch", "a1", "in scarf and bow")
    catch_height_2: float = result("mm", "Nose 2 above the eye, at its catch", "a2", "in scarf and bow")
    loop_rise_1: float = result("mm", "Rise of the needles at catch 1", "S01", "as entered, or more")
    loop_rise_2: float = result("mm", "Rise of the needles at catch 2", "S02", "as entered, or more")


@dataclass(frozen=True)
class SolvedSpreaderMotion(SpreaderMotion):
    spreader_stroke: float = result("mm", "Spreader stroke", "Lx", "solved for the least margin")
    speed_ratio: float = result("", "Spreader speed over needle speed", "k", "Lx/Sx")
    ramp_ratio: float = result("", "Length of the ramp over its rise", "kr", "1/tan α")
    entry_lag: float = result("mm", "Needle travel between the entries", "Sc", "|S41 − S42|")
    spreader_lag: float = result(
        "mm", "Travel of spreader 1 between the entries", "Lc", "|L1(φ41) − L1(φ42)|"
    )
    travel_asked_1: float = result("mm", "Least travel of spreader 1, catch to entry", "", "l3 + z")
    travel_asked_2: float = result("mm", "Least travel of spreader 2, catch to entry", "", "l3 + z")
    travel_available_1: float = result("mm", "Travel that spreader 1 makes", "", "L1(φ42) − L1(φ31)")
    travel_available_2: float = result("mm", "Travel that spreader 2 makes", "", "L2(φ41) − L2(φ32)")
    phase_lag_1: float = result(
        "°", "Lag of spreader 1 behind the needles", "δ1", "solved for the least margin"
    )
    phase_lag_2: float = result(
        "°", "Lag of spreader 2 behind the needles", "δ2", "solved for the least margin"
    )
    shedding_angle_1: float = result("°", "Spreader 1 lets its loop go", "", "its nose leaves needle 2")
    shedding_angle_2: float = result("°", "Spreader 2 lets its loop go", "", "its nose leaves needle 1")


@dataclass(frozen=True)
class SolvedThread(LoopThread):
    loop_angle_1: float = result(
        "°", "Lean of the loop that needle 1 enters", "", "from the vertical, at φ41"
    )
    loop_angle_2: float = result(
        "°", "Lean of the loop that needle 2 enters", "", "from the vertical, at φ42"
    )
    longest_loop: float = result(
        "mm", "Thread under the plate that a take-up must draw back", "", "at the end of the stroke"
    )


@dataclass(frozen=True)
class Sizes:
    """What a method gives."""

    workings: Workings
    shank: Shank
    needle_sizes: tuple[Needle, Needle]
    notes: Sequence[str]
    shape: Shape = section()
    needles: NeedleMotion = section()
    spreaders: SpreaderMotion = section()
    printed: PrintedSteps | None = section()
    thread: LoopThread = section()
