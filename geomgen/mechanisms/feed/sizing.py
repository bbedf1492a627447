"""From the inputs to a solved linkage, its criteria, the element and the magnet."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from geomgen.errors import DesignError
from geomgen.mechanisms.feed.dimensions import entered
from geomgen.mechanisms.feed.element import Element, sized_element
from geomgen.mechanisms.feed.fitting import check_cam, check_parts, grooves
from geomgen.mechanisms.feed.guides import placed_guides
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.linkage import LoopError, least_transmission_angle
from geomgen.mechanisms.feed.loads import rated
from geomgen.mechanisms.feed.magnet import holding_magnet, nearest_magnet
from geomgen.mechanisms.feed.notes import notes
from geomgen.mechanisms.feed.proportions import holding_height, longest_stitch
from geomgen.mechanisms.feed.results import FeedMotion, FeedSizing
from geomgen.mechanisms.feed.solving import solved
from geomgen.mechanisms.feed.stroke import RegulatorSweep, criteria, swept

_REACHED = 1e-4  # how near the solved stitch must be to the one asked for, mm
_DIGITS = 5  # decimals that the solution is good for
_LEAST_REACH, _REACH_STEP = 1.0, 0.5
_DEMANDS = ["working_share", "regulator_swing", "lift"]


def size(inputs: FeedInputs) -> FeedSizing:
    motion, element = _laid_out(inputs)
    magnet = None
    advice: list[str] = []
    if inputs.element == "magnetic":
        magnet = holding_magnet(inputs, motion.linkage, motion.sweep, element)
        if magnet is None and (shorter := _with_less_reach(inputs)):
            return shorter
        if magnet is None:
            magnet, advice = nearest_magnet(inputs, motion.linkage, motion.sweep, element)
    guides = placed_guides(motion.sweep.posed, element)
    loaded = rated(inputs, motion, element, guides, magnet)
    return FeedSizing(
        motion=motion,
        element=element,
        magnet=magnet,
        link_thickness=float(loaded.sections.link),
        main_shaft_diameter=float(loaded.sections.main_shaft),
        top_speed_rpm=loaded.top_speed,
        ratings=loaded.ratings,
        notes=[*notes(inputs, motion), *advice],
        guides=guides,
        sections=loaded.sections,
        bosses=loaded.bosses,
    )


def _laid_out(inputs: FeedInputs) -> tuple[FeedMotion, Element]:
    motion = solved_motion(inputs)
    check_parts(inputs, motion.linkage, motion.sweep.posed)
    return motion, sized_element(inputs, motion.sweep.posed)


def _with_less_reach(inputs: FeedInputs) -> FeedSizing | None:
    """The magnet must hold at the regulator's longest stitch. If that was left open, it gives way."""
    usual = longest_stitch(inputs)
    shortest = max(inputs.stitch_length, _LEAST_REACH)
    if inputs.longest_stitch or entered(inputs) or shortest >= usual:
        return None

    def holds(reach: float) -> bool:
        trial = inputs.model_copy(update={"longest_stitch": reach})
        try:
            motion, element = _laid_out(trial)
            return holding_magnet(trial, motion.linkage, motion.sweep, element) is not None
        except DesignError:
            return False

    if not holds(shortest):
        return None
    steps = np.arange(usual - _REACH_STEP, shortest, -_REACH_STEP).tolist()
    reach = next(filter(holds, steps), shortest)
    sizing = size(inputs.model_copy(update={"longest_stitch": reach}))
    note = f"No magnet holds this fabric at {usual:g} mm, so longest_stitch is taken as {reach:g} mm."
    return replace(sizing, notes=[*sizing.notes, note])


@lru_cache(maxsize=8)  # a report asks for the comparison twice, for its table and for its plots
def solved_motion(inputs: FeedInputs) -> FeedMotion:
    _check_regulator(inputs)
    try:
        linkage = solved(inputs)
        sweep = swept(inputs, linkage)
        _check_reached(inputs, sweep)
        if inputs.turned_to is not None:
            linkage = linkage.changed(regulator_angle=inputs.turned_to)
            sweep = swept(inputs, linkage)
    except LoopError as error:
        given = entered(inputs)
        names = [name for name in error.suspects if name in given] or given or _DEMANDS
        if not given and holding_height(inputs) > inputs.lift / 2:  # it takes a very long stroke
            names = ["magnet_height", *names]
        raise DesignError(f"{error} Change {' or '.join(names[:4])}.", names[0]) from None
    stroke = sweep.chosen
    pressure_angle = None
    stitches = [0.0, *(each.stitch for each in (stroke, *sweep.strokes))]
    if inputs.mechanism == "M4":
        both = grooves(linkage)
        check_cam(linkage, both)
        pressure_angle = max(groove.pressure_angle for groove in both)
    start = stroke.start
    events = (stroke.rises, stroke.engages, stroke.releases, stroke.sinks)
    rises, engages, releases, sinks = (round(angle - start, _DIGITS) % 360 for angle in events)
    return FeedMotion(
        stitch_length=round(abs(stroke.stitch), _DIGITS),
        reverse=stroke.direction < 0,
        lift=round(stroke.lift, _DIGITS),
        working_share=round(stroke.share, _DIGITS),
        criteria=criteria(linkage, stroke),
        rise_angle=rises,
        engage_angle=engages,
        release_angle=releases,
        sink_angle=sinks,
        start_angle=start,
        longest_forward=max(stitches),
        longest_reverse=abs(min(stitches)),
        transmission_angle=least_transmission_angle(linkage, sweep.posed),
        pressure_angle=pressure_angle,
        dimensions=linkage.as_shown(),
        linkage=linkage,
        sweep=sweep,
    )


def _check_regulator(inputs: FeedInputs) -> None:
    for name, angle in (("regulator_angle", inputs.regulator_angle), ("turned_to", inputs.turned_to)):
        if angle is not None and abs(angle) > inputs.regulator_swing:
            raise DesignError(
                f"{name} = {angle:g}° is beyond the regulator's swing of ±{inputs.regulator_swing:g}°. "
                "Lower it or raise regulator_swing.",
                name,
            )
    if inputs.regulator_angle is None and inputs.stitch_length > (inputs.longest_stitch or math.inf):
        raise DesignError(
            f"stitch_length = {inputs.stitch_length:g} mm is more than longest_stitch = "
            f"{inputs.longest_stitch:g} mm. Raise longest_stitch, or leave it out.",
            "longest_stitch",
        )


def _check_reached(inputs: FeedInputs, sweep: RegulatorSweep) -> None:
    sign = -1 if inputs.reverse else 1
    stroke = sweep.chosen
    if inputs.regulator_angle is None and abs(sign * stroke.stitch - inputs.stitch_length) > _REACHED:
        fed = [sign * each.stitch for each in (stroke, *sweep.strokes)]
        way = "in reverse" if inputs.reverse else "forward"
        reach = f"{max(0, min(fed)):.2f} to {max(fed):.2f} mm" if max(fed) > 0 else "no stitch"
        raise DesignError(
            f"The regulator gives {reach} {way}, not stitch_length = {inputs.stitch_length:g} mm. Change "
            "stitch_length, or raise regulator_swing or advance_eccentricity.",
            "stitch_length",
        )
