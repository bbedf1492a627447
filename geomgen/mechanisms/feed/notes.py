"""What a user should know about a feed that can be built."""

from collections.abc import Iterator

from geomgen.mechanisms.feed.dimensions import entered
from geomgen.mechanisms.feed.inputs import DIMENSIONS, FeedInputs
from geomgen.mechanisms.feed.lift_law import STRAIGHT_STROKE
from geomgen.mechanisms.feed.results import FeedMotion
from geomgen.mechanisms.feed.stroke import backstroke

_NO_STITCH = 1e-4
_POOR_TRANSMISSION = 30.0
_GRIPPING_TILT = 3.0
_DRAGGING = 0.3  # mm of travel against the feed, over the plate, that deserves a note


def notes(inputs: FeedInputs, motion: FeedMotion) -> list[str]:
    return [*_on_entries(inputs), *_on_motion(inputs, motion)]


def _on_entries(inputs: FeedInputs) -> Iterator[str]:
    given = entered(inputs)
    if "regulator_angle" in given:
        yield "regulator_angle is entered, so stitch_length and reverse are results."
    if "advance_eccentricity" in given:
        yield "advance_eccentricity is entered, so the longest stitch is a result."
    if inputs.turned_to is not None:
        yield f"The results are those of the same parts with the regulator turned to {inputs.turned_to:g}°."
    heights = [name for name in ("lift_eccentricity", "shaft_depth") if name in given]
    if len(heights) == 1:
        yield f"{heights[0]} is entered, so working_share is a result."
    elif heights:
        yield "lift_eccentricity and shaft_depth are entered, so lift and working_share are results."
    if unused := [name for name in DIMENSIONS if getattr(inputs, name) is not None and name not in given]:
        yield f"{inputs.mechanism} has no {', '.join(unused)}: the entry has no effect."


def _on_motion(inputs: FeedInputs, motion: FeedMotion) -> Iterator[str]:
    criteria = motion.criteria
    half = inputs.element_length / 2
    if not min(motion.longest_forward, motion.longest_reverse) > _NO_STITCH:
        yield "The regulator does not pass through zero: this machine feeds one way only."
    if motion.transmission_angle < _POOR_TRANSMISSION:
        yield (
            f"Two links come within {motion.transmission_angle:.0f}° of lying in line. Their joints will be "
            "heavily loaded."
        )
    if criteria.max_tilt > _GRIPPING_TILT:
        yield f"The face tilts by {criteria.max_tilt:.1f}°: one end will feed before the other."
    if (back := max(backstroke(motion.linkage, motion.stroke, end) for end in (-half, half))) > _DRAGGING:
        yield (
            f"An end of the face moves back {back:.1f} mm while it is over the plate, and will drag the "
            "fabric. Lower working_share or element_length."
        )
    if inputs.mechanism == "M4" and criteria.height_variation > STRAIGHT_STROKE:
        yield (
            f"The element's height changes by {criteria.height_variation:.3f} mm while it feeds, more than "
            f"the {STRAIGHT_STROKE:g} mm of a straight stroke."
        )
