"""What the element does: its working stroke at each setting of the regulator, and the criteria."""

from dataclasses import dataclass

import numpy as np

from geomgen.errors import DesignError
from geomgen.mechanisms.feed.dimensions import Linkage
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.linkage import FeedPose, pose
from geomgen.mechanisms.feed.periodic import GRID, STEP, Periodic
from geomgen.results import result

STEADY_SHARE = 0.9  # the middle part of the stitch over which the height is judged
_SETTINGS_EACH_WAY = 6
_SAMPLES = 481
_DIGITS = 9  # below these, a tilt or a jerk of zero is rounding error


@dataclass(frozen=True, eq=False)
class Stroke:
    """The path of the face's middle. Angles are crank angles that rise from A through B and C to D."""

    setting: float
    x: Periodic
    z: Periodic
    rises: float  # A, through the plate
    engages: float  # B, through the magnet's height
    releases: float  # C, back through it
    sinks: float  # D, back through the plate
    magnetic: bool

    @property
    def holding(self) -> tuple[float, float]:
        """When the element has the fabric: a dog while it is over the plate, a magnet from B to C."""
        return (self.engages, self.releases) if self.magnetic else (self.rises, self.sinks)

    @property
    def stitch(self) -> float:
        """Negative in reverse."""
        takes, leaves = self.holding
        return self.x.at(leaves) - self.x.at(takes)

    @property
    def direction(self) -> int:
        return -1 if round(self.stitch, 6) < 0 else 1

    @property
    def lift(self) -> float:
        return self.z.at(self.z.peak())

    @property
    def share(self) -> float:
        return (self.sinks - self.rises) / 360

    @property
    def acceleration(self) -> float:
        """The greatest |d²x/dφ²| from A to C, taken from a step before to a step after."""
        held = (GRID - self.rises + STEP) % 360 <= self.releases - self.rises + 2 * STEP
        return float(np.abs(self.x.terms[2][held]).max())

    @property
    def start(self) -> float:
        """The crank angle at which the element is farthest back: shaft angle 0."""
        return (self.x if self.direction < 0 else -self.x).peak() % 360


@dataclass(frozen=True, eq=False)
class RegulatorSweep:
    """The linkage over the regulator's whole range, one row for each setting."""

    posed: FeedPose
    chosen: Stroke
    strokes: list[Stroke]  # at even steps, less any at which the element does not feed


def swept(inputs: FeedInputs, linkage: Linkage) -> RegulatorSweep:
    steps = np.linspace(-1, 1, 2 * _SETTINGS_EACH_WAY + 1) * inputs.regulator_swing
    settings = np.append(linkage.advance.regulator_angle, steps)
    posed = pose(linkage, GRID, settings[:, None])
    path = posed.on_face()
    hold = inputs.magnet_height
    rows = list(zip(settings.tolist(), Periodic.rows(path.real), Periodic.rows(path.imag), strict=True))
    _check_height(inputs, rows[0][2])
    strokes = []
    for setting, x, z in rows:
        if z.passes(0) == z.passes(hold) == 1:
            (rises, sinks), (engages, releases) = z.above(0), z.above(hold)
            strokes.append(
                Stroke(setting, x, z, rises, engages, releases, sinks, inputs.element == "magnetic")
            )
    return RegulatorSweep(posed, strokes[0], strokes[1:])


def _check_height(inputs: FeedInputs, z: Periodic) -> None:
    low, high = z.values.min(), z.values.max()
    if not z.passes(0):
        raise DesignError(
            f"The element moves between {low:.2f} and {high:.2f} mm over the plate, so it never passes "
            "through it. Change shaft_depth or lift_eccentricity.",
            "lift_eccentricity" if inputs.shaft_depth is None else "shaft_depth",
        )
    if high <= inputs.magnet_height + 1e-5:
        raise DesignError(
            f"The element rises {high:.2f} mm and never passes magnet_height = {inputs.magnet_height:g} mm. "
            "Lower magnet_height or raise lift.",
            "magnet_height",
        )
    if z.passes(0) == 1 < z.passes(inputs.magnet_height):
        raise DesignError(
            f"The top of the element's path dips under magnet_height = {inputs.magnet_height:g} mm, "
            "so the magnet would take hold twice. Lower magnet_height, raise lift or shorten the stitch.",
            "magnet_height",
        )
    if z.passes(0) > 1:
        raise DesignError(
            "The element rises twice in a turn, because the advance moves it up and down more than the lift "
            "does. Raise lift or shorten the stitch.",
            "lift",
        )


@dataclass(frozen=True)
class Criteria:
    """Speeds and accelerations count along the direction of feed, so they keep their sign in reverse."""

    max_tilt: float = result("°", "Greatest tilt of the face from A to C.", "γ", "asin(|z₁ − z₂| / L)")
    release_speed: float = result("mm/rad", "Speed of the element as the magnet lets go.", "", "dx/dφ at C")
    max_acceleration: float = result(
        "mm/rad²", "Greatest acceleration of the feed from A to C.", "", "max d²x/dφ²"
    )
    engage_speed: float = result(
        "mm/rad", "Vertical speed at which the face meets the magnet.", "", "dz/dφ at B"
    )
    engage_jerk: float = result("mm/rad³", "Vertical jerk as the magnet takes hold.", "", "|d³z/dφ³| at B")
    max_jerk: float = result("mm/rad³", "Greatest vertical jerk from A to C.", "", "max |d³z/dφ³|")
    height_variation: float = result(
        "mm", "Change of the element's height over the middle 90 % of the stitch.", "", "max z − min z"
    )


def criteria(linkage: Linkage, stroke: Stroke) -> Criteria:
    held = np.append(stroke.engages, np.linspace(stroke.rises, stroke.releases, _SAMPLES))
    posed = pose(linkage, held)
    path = posed.on_face()
    return Criteria(
        max_tilt=round(float(np.degrees(np.arcsin(np.abs(posed.face.value.imag).max()))), _DIGITS),
        release_speed=float(stroke.direction * path.d1.real[-1]),
        max_acceleration=max(0.0, float((stroke.direction * path.d2.real).max())),
        engage_speed=float(path.d1.imag[0]),
        engage_jerk=round(float(abs(path.d3.imag[0])), _DIGITS),
        max_jerk=float(np.abs(path.d3.imag).max()),
        height_variation=_height_variation(linkage, stroke),
    )


def backstroke(linkage: Linkage, stroke: Stroke, along: float) -> float:
    """How far a point of the face moves against the feed while it is over the plate."""
    point = pose(linkage, GRID).on_face(along)
    backward = np.maximum(-stroke.direction * point.d1.real, 0)
    return float(backward[point.value.imag > 0].sum() * np.radians(STEP))


def _height_variation(linkage: Linkage, stroke: Stroke) -> float:
    path = pose(linkage, np.linspace(*stroke.holding, _SAMPLES)).on_face().value
    fed = np.maximum.accumulate(stroke.direction * (path.real - path.real[0]))
    ends = abs(stroke.stitch) * (1 + np.array([-STEADY_SHARE, STEADY_SHARE])) / 2
    heights = np.append(path.imag[(ends[0] < fed) & (fed < ends[1])], np.interp(ends, fed, path.imag))
    return float(np.ptp(heights))
