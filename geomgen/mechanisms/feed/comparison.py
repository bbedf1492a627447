"""All four mechanisms side by side, at the same stitch, lift and working share."""

from collections.abc import Sequence

import numpy as np

from geomgen.design.inputs import Value
from geomgen.errors import DesignError
from geomgen.kinematics.jet import Jet
from geomgen.mechanisms.charts import SHAFT_ANGLES, over_cycle
from geomgen.mechanisms.feed.inputs import DIMENSIONS, MECHANISMS, FeedInputs
from geomgen.mechanisms.feed.linkage import FeedPose
from geomgen.mechanisms.feed.results import FeedMotion
from geomgen.mechanisms.feed.sizing import size, solved_motion
from geomgen.results import Plot, Series, Table, results_of

_OF_MOTION = (
    *("stitch_length", "lift", "working_share", "max_tilt", "release_speed", "max_acceleration"),
    *("engage_speed", "engage_jerk", "max_jerk", "height_variation"),
)
_OF_MAGNET = {"clamp_force": "N", "moving_mass": "g"}


def cycle(motion: FeedMotion) -> FeedPose:
    """The linkage at each of SHAFT_ANGLES."""
    return motion.at(SHAFT_ANGLES)


def tilt(posed: FeedPose) -> np.ndarray:
    return np.degrees(np.arcsin(posed.face.value.imag))


def _rivals(inputs: FeedInputs) -> dict[str, FeedInputs]:
    """Entered dimensions belong to the design's own mechanism. The others are laid out to do what it does."""
    own = solved_motion(inputs)
    demands = {}
    if any(getattr(inputs, name) is not None for name in DIMENSIONS):
        demands = {name: getattr(own, name) for name in ("stitch_length", "lift", "working_share")}
        demands |= {"reverse": own.reverse, **dict.fromkeys(("longest_stitch", "turned_to", *DIMENSIONS))}
    return {
        name: inputs if name == inputs.mechanism else inputs.model_copy(update={"mechanism": name, **demands})
        for name in MECHANISMS
    }


def compare(inputs: FeedInputs) -> tuple[Table, Sequence[Plot]]:
    """A mechanism that cannot meet the inputs has an empty column, and the last row says why."""
    motions: dict[str, FeedMotion] = {}
    figures: dict[str, dict[str, Value]] = {name: {} for name in MECHANISMS}
    for name, rival in _rivals(inputs).items():
        try:
            motions[name] = solved_motion(rival.changed())
            figures[name] |= {entry.name: entry.value for entry in results_of(motions[name])}
            motions[name] = (sizing := size(rival)).motion
            figures[name] |= {entry.name: entry.value for entry in results_of(sizing)}
        except DesignError as error:
            figures[name]["refused"] = str(error)
    declared = {entry.name: entry.unit for entry in results_of(motions[inputs.mechanism])}
    units = {name: declared[name] for name in _OF_MOTION}
    if inputs.element == "magnetic":
        units |= _OF_MAGNET
    units["top_speed_rpm"] = "rpm"
    if any("refused" in column for column in figures.values()):
        units["refused"] = ""
    rows = [[row, unit, *(figures[name].get(row) for name in MECHANISMS)] for row, unit in units.items()]
    return Table("The four mechanisms compared", ["result", "unit", *MECHANISMS], rows), _plots(motions)


def _plots(motions: dict[str, FeedMotion]) -> list[Plot]:
    poses = {name: cycle(motion) for name, motion in motions.items()}
    paths: dict[str, Jet] = {name: posed.on_face() for name, posed in poses.items()}
    centred = [
        Series(name, path.value.real - (path.value.real.min() + path.value.real.max()) / 2, path.value.imag)
        for name, path in paths.items()
    ]
    curves = {
        ("Tilt of the face", "Tilt, °"): {name: tilt(posed) for name, posed in poses.items()},
        ("Height", "z, mm"): {name: path.value.imag for name, path in paths.items()},
        ("Feed speed", "dx/dφ, mm/rad"): {name: path.d1.real for name, path in paths.items()},
        ("Feed acceleration", "d²x/dφ², mm/rad²"): {name: path.d2.real for name, path in paths.items()},
        ("Vertical jerk", "d³z/dφ³, mm/rad³"): {name: path.d3.imag for name, path in paths.items()},
    }
    return [
        Plot("Paths compared", "x, mm", "z, mm", centred, equal=True),
        *(over_cycle(f"{title} compared", label, each) for (title, label), each in curves.items()),
    ]
