"""What a designer should know about a design that can be made."""

from collections.abc import Container, Iterator, Mapping
from math import degrees

from geomgen.mechanisms.spreader.inputs import SpreaderInputs
from geomgen.mechanisms.spreader.needle import SIZES, SYSTEMS, Needle, systems
from geomgen.mechanisms.spreader.results import (
    LoopThread,
    NeedleMotion,
    Shape,
    SolvedNeedleMotion,
    SolvedShape,
    SpreaderMotion,
)
from geomgen.mechanisms.spreader.stations import Station

USUAL = {
    "catch_height_1": (1.5, 4),
    "catch_height_2": (1.5, 4),
    "loop_rise_1": (1.5, 4.5),
    "loop_rise_2": (1.5, 4.5),
    "lug_height": (1, 2),
    "lug_angle": (75, 90),
}
SLIP_ANGLES = degrees(0.4), degrees(0.8)
"""A loop slips off beyond some lean in this range, which depends on the thread and the finish."""
EQUAL_LEAN = 1.0  # degrees
_ROUNDING = 1e-6


def solved_notes(
    inputs: SpreaderInputs, shape: SolvedShape, needles: SolvedNeedleMotion, needle: Needle, reach: float
) -> list[str]:
    used = {name: value for name, value in (vars(needles) | vars(shape)).items() if name in USUAL}
    moved = {name: value for name, value in used.items() if value != getattr(inputs, name)}
    return [
        _needle(inputs, needle, reach),
        *_moved(moved),
        *_depth(inputs, needles),
        *_unused(inputs, "point_length_2"),
        *_unusual(inputs, moved),
    ]


def _moved(moved: Mapping[str, float]) -> Iterator[str]:
    if moved:
        values = ", ".join(f"{name} = {value:g}" for name, value in moved.items())
        yield f"For the stitch's margins, this design has {values}. Set keep_catch to keep what was entered."


def paper_notes(
    inputs: SpreaderInputs,
    both: tuple[Station, Station],
    shape: Shape,
    needles: NeedleMotion,
    spreaders: SpreaderMotion,
    thread: LoopThread,
) -> list[str]:
    return [
        *_method(inputs, needles, spreaders),
        *_needle_paths(inputs, both, shape, spreaders),
        *_loops(inputs, thread),
        *_unused(inputs, "phase_lag_1", "phase_lag_2", "blade_width"),
        *_unusual(inputs),
    ]


def _needle(inputs: SpreaderInputs, needle: Needle, reach: float) -> str:
    if needle.designation:
        return (
            f"{needle.designation}: check on the needles you buy that they measure {needle.butt_to_eye:g} mm "
            f"from butt to eye and {inputs.point_length_1:g} mm (point_length_1) from there to the tip."
        )
    special = "The needles have to be made to their drawing:"
    if found := systems(inputs.needle_diameter, inputs.shank_diameter):
        return (
            f"{special} they need {reach:.1f} mm of blade above the eye, and system {found[-1].name} has "
            f"{found[-1].reach:g}. Reduce spreader_depth or fabric_thickness."
        )
    shanks = " or ".join(f"{each:g}" for each in sorted({system.shank_diameter for system in SYSTEMS}))
    return (
        f"{special} no stock needle has this needle_diameter with this shank_diameter. Stock blades are "
        f"{', '.join(f'{size / 100:g}' for size in SIZES)} mm, on shanks of {shanks} mm."
    )


def _unused(inputs: SpreaderInputs, *names: str) -> Iterator[str]:
    for name in names:
        if getattr(inputs, name) != inputs.declarations()[name].default:
            yield f'{name} has no effect with method = "{inputs.method}".'


def _depth(inputs: SpreaderInputs, needles: NeedleMotion) -> Iterator[str]:
    if needles.assembly_depth != inputs.spreader_depth:
        others = f"; all other results use spreader_depth = {inputs.spreader_depth:g} mm"
        yield (
            f"The needle travel and assembly use a depth of {needles.assembly_depth:g} mm (travel_depth)"
            f"{'' if inputs.method == 'solved' else others}."
        )


def _method(inputs: SpreaderInputs, needles: NeedleMotion, spreaders: SpreaderMotion) -> Iterator[str]:
    if inputs.method == "published":
        yield (
            f"The published method cuts the ramp for Sx/Lx = {spreaders.ramp_ratio:.3g}, but the parts move "
            f'at Lx/Sx = {spreaders.stroke_ratio:.3g}. Use method = "matched" for a ramp that clears.'
        )
    yield from _depth(inputs, needles)
    yield (
        f"From catch to entry the method asks spreader 1 to travel {spreaders.travel_asked_1:.1f} mm and "
        f"spreader 2 {spreaders.travel_asked_2:.1f} mm; {spreaders.travel_available_1:.1f} and "
        f"{spreaders.travel_available_2:.1f} mm are available."
    )


def _needle_paths(
    inputs: SpreaderInputs, both: tuple[Station, Station], shape: Shape, spreaders: SpreaderMotion
) -> Iterator[str]:
    """Where each tip crosses the other spreader's top: it should be past the nose and short of the ramp."""
    first, second = both
    for needle, spreader in ((first, second), (second, first)):
        rise = spreader.underside_z + shape.height - needle.tip_z
        behind_nose = spreader.behind_nose(needle.needle_x) + spreaders.stroke_ratio * rise
        if behind_nose < -_ROUNDING:
            yield (
                f"Needle {needle.number} comes down {-behind_nose:.2f} mm ahead of the nose of spreader "
                f"{spreader.number} and will miss its loop. Reduce loop_rise_{spreader.number}, or "
                f"{'raise spreader_stroke' if inputs.spreader_stroke else 'reduce spreader_depth'}."
            )
        elif behind_nose > shape.nose_length + _ROUNDING:
            yield (
                f"Needle {needle.number} comes down on the lip of spreader {spreader.number}. "
                f"Raise loop_rise_{spreader.number} or reduce loop_rise_{needle.number}."
            )


def _loops(inputs: SpreaderInputs, thread: LoopThread) -> Iterator[str]:
    flatter, steeper = sorted((thread.loop_angle_1, thread.loop_angle_2))
    if steeper - flatter > EQUAL_LEAN:
        yield (
            f"The loops lean at {thread.loop_angle_1:.1f}° and {thread.loop_angle_2:.1f}°. They lean equally "
            "when point_length_2 exceeds point_length_1 by twice lug_height"
            f"{' and spreader_stroke is left out' if inputs.spreader_stroke else ''}."
        )
    if flatter < SLIP_ANGLES[0]:
        yield (
            f"A loop leans at only {flatter:.1f}° and may not slip off: that takes {SLIP_ANGLES[0]:.0f}° to "
            f"{SLIP_ANGLES[1]:.0f}°, by thread and finish. Reduce spreader_depth."
        )


def _unusual(inputs: SpreaderInputs, moved: Container[str] = ()) -> Iterator[str]:
    for name, (low, high) in USUAL.items():
        if name not in moved and not low <= getattr(inputs, name) <= high:
            yield f"{name} = {getattr(inputs, name):g} is outside the usual {low:g} to {high:g}."
