"""Designs that cannot be made or assembled, each refused with the input to change."""

from geomgen.errors import DesignError
from geomgen.mechanisms.advice import Refusal
from geomgen.mechanisms.spreader.inputs import LONGEST_STROKE, SpreaderInputs
from geomgen.mechanisms.spreader.workings import NEEDLE_HOLE_PLAY

LEAST_HEIGHT = 1.0
LEAST_NOSE = 1.0  # ahead of the lug
FLATTEST_RAMP = 4.0  # length over height
LEAST_POINT = 2.0  # in needle diameters
LEAST_SHOULDER = 0.1  # shank diameter less blade diameter
LEAST_WEB = 0.4  # between the needles, in the clamp and in the plate
LEAST_PLATE_GAP = 0.2
LEAST_SWING = 1e-6


def check_needles(inputs: SpreaderInputs, *point_lengths: str) -> None:
    diameter, shank = inputs.needle_diameter, inputs.shank_diameter
    for name in point_lengths:
        if getattr(inputs, name) < LEAST_POINT * diameter:
            raise DesignError(
                f"{name} = {getattr(inputs, name):g} mm has no room for an eye and a point on a needle "
                f"{diameter:g} mm thick. Raise it to {LEAST_POINT * diameter:g} mm or reduce "
                "needle_diameter.",
                name,
            )
    if round(shank - diameter, 9) < LEAST_SHOULDER:
        raise DesignError(
            f"The needle's shank must be thicker than its blade. Raise shank_diameter to "
            f"{diameter + LEAST_SHOULDER:g} mm or reduce needle_diameter.",
            "shank_diameter",
        )
    hole, part, cause = max(
        (shank, "clamp", "shank_diameter"), (diameter + NEEDLE_HOLE_PLAY, "plate", "needle_diameter")
    )
    if round(inputs.stitch_width - hole, 9) < LEAST_WEB:
        raise DesignError(
            f"Two holes of {hole:g} mm do not fit side by side in the needle {part}. Raise stitch_width to "
            f"{hole + LEAST_WEB:g} mm or reduce {cause}.",
            "stitch_width",
        )


def check_height(height: float, lag: float) -> None:
    if round(height, 9) < LEAST_HEIGHT:
        raise Refusal(
            f"The blade height (a2 − a1) + (h2 − h1)/2 is {height:.3g} mm and must be at least "
            f"{LEAST_HEIGHT:g} mm. Raise catch_height_2 or point_length_2, or reduce catch_height_1 or "
            "point_length_1.",
            "catch_height_2",
        )
    if round(lag, 9) < 0:
        raise Refusal(
            f"The needles enter their loops in the wrong order: Sc is {lag:.3g} mm. Raise catch_height_2 or "
            "lug_height, or reduce catch_height_1.",
            "catch_height_2",
        )


def check_depth(inputs: SpreaderInputs, depth: float) -> None:
    if round(depth - inputs.plate_thickness, 9) < LEAST_PLATE_GAP:
        name = "travel_depth" if inputs.travel_depth or inputs.method == "published" else "spreader_depth"
        raise DesignError(
            f"At a depth of {depth:g} mm the upper spreader does not pass under the needle plate. "
            f"Raise {name} to {inputs.plate_thickness + LEAST_PLATE_GAP:g} mm or reduce plate_thickness.",
            name,
        )


def check_entry(rise: float, stroke: float) -> None:
    if rise <= 0:
        raise Refusal(
            "Needle 2 never reaches down to spreader 1. Reduce lug_height, or raise loop_rise_2.",
            "lug_height",
        )
    if rise > stroke:
        raise Refusal(
            f"The published entry rise S42 = {rise:.4g} mm is more than the needle stroke, {stroke:.4g} mm. "
            'Raise travel_depth or feed_phase, or use method = "matched".',
            "travel_depth",
        )


def check_swings(first: float, second: float, between: float) -> None:
    """The divisors of the published method's three strokes."""
    if min(first, second) < LEAST_SWING:
        raise Refusal(
            "The published method finds no stroke: at its entry angle a spreader is back behind the catch. "
            'Raise travel_depth or feed_phase, or use method = "matched".',
            "travel_depth",
        )
    if between < LEAST_SWING:
        raise Refusal(
            "The published method finds no stroke: its two entry angles are equal. "
            'Change loop_rise_2, or use method = "matched".',
            "loop_rise_2",
        )


def check_stroke(inputs: SpreaderInputs, stroke: float) -> None:
    if stroke > LONGEST_STROKE:
        name = "spreader_depth"
        advice = "Raise spreader_depth, or reduce stitch_width or feed_phase."
        if inputs.method == "published":
            name = "spreader_stroke"
            advice = 'Give spreader_stroke, or use method = "matched".'
        raise Refusal(
            f"The spreader stroke would be {stroke:.4g} mm; the limit is {LONGEST_STROKE:g} mm. {advice}",
            name,
        )


def check_nose(inputs: SpreaderInputs, lug_position: float, ramp_ratio: float) -> None:
    if lug_position < LEAST_NOSE:
        name, advice = _ratio_advice(inputs, longer=True)
        raise Refusal(
            f"The nose would lead the lug by {lug_position:.3g} mm; it needs {LEAST_NOSE:g} mm. {advice}",
            name,
        )
    if ramp_ratio > FLATTEST_RAMP:
        name, advice = _ratio_advice(inputs, longer=False)
        raise Refusal(
            f"The ramp would be {ramp_ratio:.3g} times as long as it is high, a knife edge; the limit is "
            f"{FLATTEST_RAMP:g}. {advice}",
            name,
        )


def _ratio_advice(inputs: SpreaderInputs, longer: bool) -> tuple[str, str]:
    """The input that makes nose and ramp longer or shorter, and a sentence that says how."""
    if inputs.method == "published":
        verb = "a shorter" if longer else "a longer"
        return "spreader_stroke", f'Give {verb} spreader_stroke, or use method = "matched".'
    if inputs.spreader_stroke:
        return "spreader_stroke", f"{'Raise' if longer else 'Reduce'} spreader_stroke."
    if longer:
        return "spreader_depth", "Reduce spreader_depth or raise stitch_width."
    return "spreader_depth", "Raise spreader_depth or reduce stitch_width."
