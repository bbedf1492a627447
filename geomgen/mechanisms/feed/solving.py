"""Settling the eccentrics, their phase, the regulator and the plate's height on what the user asks for.

Each of these answers mainly to one demand, so each is corrected by its own error until none is left.
One that the user entered stays as it is, and its demand becomes a result.
"""

import math

import numpy as np

from geomgen.errors import DesignError
from geomgen.kinematics.plane import wrapped
from geomgen.kinematics.roots import root
from geomgen.mechanisms.feed.dimensions import Advance, Linkage
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.lift_law import LEVEL_SHARE
from geomgen.mechanisms.feed.linkage import FeedPose, hinge_path, pose
from geomgen.mechanisms.feed.periodic import GRID, Periodic
from geomgen.mechanisms.feed.proportions import (
    holding_angle,
    holding_height,
    longest_stitch,
    proportioned,
    reserve,
)
from geomgen.mechanisms.feed.stroke import STEADY_SHARE

_MOST_ROUNDS = 60
_SETTLED = 1e-6  # the largest last correction, in mm or degrees
_THROW_STEP = 0.05  # the advance eccentric is rounded up to this, as the regulator makes up the rest
_THROW_ROUNDS = 3
_LEAST_STITCH, _MOST_LEVEL = 0.4, 0.7  # beyond these, a level face is not worth a steeper cam
_NUDGE = 0.01  # of the regulator, to find the slope of the stitch, degrees


def solved(inputs: FeedInputs) -> Linkage:
    linkage = proportioned(inputs)
    if inputs.advance_eccentricity is not None:
        return _settled(inputs, linkage)
    swing = inputs.regulator_swing
    half = math.degrees(holding_angle(inputs))
    middle = _middle_of_advance(linkage.advance, swing)
    for _ in range(_THROW_ROUNDS):
        travel = _travel(linkage.advance, middle - half, middle + half, [swing, -swing])
        linkage = _with_longest_stitch(inputs, linkage, _weaker(*travel))
    linkage = _settled(inputs, linkage)
    # The bar's tilt can take more from the hinge's travel than the reserve allows for.
    for _ in range(_THROW_ROUNDS):
        if (reach := _reach(linkage, swing, holding_height(inputs))) is None or reach >= longest_stitch(
            inputs
        ):
            break
        linkage = _settled(inputs, _with_longest_stitch(inputs, linkage, reach))
    return linkage


def _settled(inputs: FeedInputs, linkage: Linkage) -> Linkage:
    middle = _middle_of_advance(linkage.advance, inputs.regulator_swing)
    for _ in range(_MOST_ROUNDS):
        corrections = _corrections(inputs, linkage, middle)
        now = vars(linkage.advance) | vars(linkage.lift) | vars(linkage.mount)
        if all(abs(change) < _SETTLED for change in corrections.values()):
            return linkage.changed(lift_phase=wrapped(round(now["lift_phase"], 4)))
        linkage = linkage.changed(**{name: now[name] + change for name, change in corrections.items()})
    name = max(corrections, key=lambda name: abs(corrections[name]))
    lower = "lower magnet_height, " if holding_height(inputs) else ""
    raise DesignError(
        f"No {name} gives this stitch_length, lift and working_share together: the advance disturbs the "
        f"lift too much. Raise lift, {lower}shorten the stitch, or enter fewer dimensions.",
        "lift",
    )


def _middle_of_advance(advance: Advance, swing: float) -> float:
    """The crank angle half-way through the stroke toward +X, with the regulator fully forward."""
    [x] = Periodic.rows(hinge_path(advance, GRID, swing).real)
    start = (-x).peak()
    return start + (x.peak() - start) % 360 / 2


def _travel(advance: Advance, start: float, end: float, settings: list[float]) -> list[float]:
    """How far the hinge moves along X between two crank angles, at each setting of the regulator."""
    x = hinge_path(advance, [start, end], np.array(settings)[:, None]).value.real
    return (x[:, 1] - x[:, 0]).tolist()


def _weaker(forward: float, back: float) -> float:
    """The shorter of the stitches at the regulator's two ends. A real machine may have no reverse."""
    return min(forward, -back) if back < 0 else forward


def _reach(linkage: Linkage, swing: float, level: float) -> float | None:
    """The stitch that the element makes at both ends of the regulator, if it rises through `level`."""
    path = pose(linkage, GRID, np.array([[swing], [-swing]])).on_face()
    stitches = []
    for x, z in zip(Periodic.rows(path.real), Periodic.rows(path.imag), strict=True):
        if z.passes(level) != 1:
            return None
        takes, leaves = z.above(level)
        stitches.append(x.at(leaves) - x.at(takes))
    return _weaker(*stitches) if stitches[0] > 0 else None


def _with_longest_stitch(inputs: FeedInputs, linkage: Linkage, reach: float) -> Linkage:
    """The advance eccentric scaled from one that gives `reach` to one that gives the longest stitch."""
    largest = FeedInputs.declarations()["advance_eccentricity"].high
    wanted = linkage.advance.advance_eccentricity * reserve(inputs) * longest_stitch(inputs)
    if wanted > largest * reach:
        late = holding_height(inputs) > inputs.lift / 2
        raise DesignError(
            f"A {longest_stitch(inputs):g} mm stitch needs an advance eccentric of more than {largest:g} mm. "
            f"{'Lower magnet_height, raise' if late else 'Raise'} regulator_swing or working_share, or "
            "shorten longest_stitch.",
            "magnet_height" if late else "regulator_swing",
        )
    throw = round(math.ceil(wanted / reach / _THROW_STEP) * _THROW_STEP, 6)
    return linkage.changed(advance_eccentricity=throw)


def _corrections(inputs: FeedInputs, linkage: Linkage, middle: float) -> dict[str, float]:
    posed = pose(linkage, GRID)
    path = posed.on_face()
    [x], [z] = Periodic.rows(path.real), Periodic.rows(path.imag)
    top = z.peak()
    changes, (start, end) = _height_corrections(inputs, linkage, z, z.at(top))
    if inputs.face_angle is None:
        changes |= _levelling(inputs, linkage, posed, top)
    if linkage.mechanism == "M4":
        changes["level_share"] = _level_share(x, start, end) - linkage.lift.level_share
    lag = 0.0
    if inputs.lift_phase is None:
        lag = changes["lift_phase"] = wrapped((start + end) / 2 - middle)
    if inputs.regulator_angle is None:
        setting = linkage.advance.regulator_angle
        swing = inputs.regulator_swing
        # The lift is about to be scaled, and a magnet's height counts after that.
        throw = linkage.lift.lift_eccentricity
        level = z.at(start) + holding_height(inputs) * throw / (throw + changes.get("lift_eccentricity", 0.0))
        if holding_height(inputs) and z.passes(level):
            start, end = z.above(level)
        inward = -math.copysign(_NUDGE, setting)
        here, nudged = _travel(linkage.advance, start - lag, end - lag, [setting, setting + inward])
        short = inputs.stitch_length * (-1 if inputs.reverse else 1) - (x.at(end) - x.at(start))
        wanted = setting + short * inward / (nudged - here) if nudged != here else setting
        changes["regulator_angle"] = min(max(wanted, -swing), swing) - setting
    return changes


def _level_share(x: Periodic, start: float, end: float) -> float:
    """How much of the working phase, about its middle, holds the part of the stitch that must be level."""
    first = x.at(start)
    stitch = x.at(end) - x.at(start)
    if abs(stitch) < _LEAST_STITCH:
        return LEVEL_SHARE

    def reaches(share: float) -> float:
        return root(lambda angle: x.at(angle) - first - share * stitch, start, end)

    middle = (start + end) / 2
    half = max(middle - reaches((1 - STEADY_SHARE) / 2), reaches((1 + STEADY_SHARE) / 2) - middle)
    return min(half / (end - middle), _MOST_LEVEL)


def _height_corrections(
    inputs: FeedInputs, linkage: Linkage, z: Periodic, highest: float
) -> tuple[dict[str, float], tuple[float, float]]:
    """Corrections for the lift and the share, and the crank angles that will bound the working phase."""
    throw = linkage.lift.lift_eccentricity
    mean = (highest + z.values.min()) / 2
    window = z.window(360 * inputs.working_share)
    plate = 0.0
    changes = {}
    scale = 1.0
    if inputs.lift_eccentricity is None and inputs.shaft_depth is None:
        plate = z.at(window[0])
        scale = inputs.lift / (highest - plate)
        changes["shaft_depth"] = mean + (plate - mean) * scale
    else:
        if inputs.shaft_depth is None:
            plate = changes["shaft_depth"] = highest - inputs.lift
        elif inputs.lift_eccentricity is None:
            scale = (inputs.lift - mean) / (highest - mean)
        window = z.above(plate) if z.passes(plate) else window
    if inputs.lift_eccentricity is None:
        allowed = FeedInputs.declarations()["lift_eccentricity"]
        if not allowed.low <= throw * scale <= allowed.high:
            culprit = "working_share" if inputs.shaft_depth is None else "shaft_depth"
            raise DesignError(
                f"No lift eccentric of {allowed.allowed} gives a lift of {inputs.lift:g} mm with this "
                f"{culprit}. Change {culprit} or lift.",
                culprit,
            )
        changes["lift_eccentricity"] = throw * (scale - 1)
    return changes, window


def _levelling(inputs: FeedInputs, linkage: Linkage, posed: FeedPose, top: float) -> dict[str, float]:
    """Level the face at the top of its path. In M2 the fork moves instead, to stay parallel to the face."""
    [across], [up] = Periodic.rows(posed.face.real), Periodic.rows(posed.face.imag)
    tilt = math.atan2(up.at(top), across.at(top))
    if linkage.mechanism == "M2" and inputs.fork_offset is None:
        return {"fork_offset": -tilt * abs(float(posed["hinge"].value.real.mean()))}
    return {"face_angle": -math.degrees(tilt)}
