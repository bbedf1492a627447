"""The element's paths, the synchrogram and the regulator's scale."""

from functools import partial

import numpy as np

from geomgen.kinematics.jet import Array
from geomgen.mechanisms.charts import over_cycle, phase
from geomgen.mechanisms.feed.comparison import cycle, tilt
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.linkage import pose
from geomgen.mechanisms.feed.results import FeedSizing
from geomgen.results import Plot, Series, Table


def plots(inputs: FeedInputs, sizing: FeedSizing) -> list[Plot]:
    motion = sizing.motion
    half = inputs.element_length / 2
    posed = cycle(motion)
    stroke = motion.stroke
    synchrogram = partial(over_cycle, bands=phase("Above the plate", motion.rise_angle, motion.sink_angle))
    middle = posed.on_face()
    face = {"Middle": middle, "End at −X": posed.on_face(-half), "End at +X": posed.on_face(half)}
    travel = {name: point.value.real - point.value.real[0] for name, point in face.items()}
    height = {name: point.value.imag for name, point in face.items()}

    events = pose(motion.linkage, [stroke.rises, stroke.engages, stroke.releases, stroke.sinks]).on_face()
    span = np.array([travel["Middle"].min(), travel["Middle"].max()])
    paths = [
        *(Series(name, travel[name], height[name]) for name in face),
        Series("Needle plate", span, [0, 0], "dashed"),
        Series("A, B, C, D", events.value.real - middle.value.real[0], events.value.imag, "points"),
    ]

    def both_ways(derivative: Array) -> dict[str, Array]:
        return {"Along X": derivative.real, "Along Z": derivative.imag}

    settings, stitches = ([getattr(s, name) for s in motion.sweep.strokes] for name in ("setting", "stitch"))
    scale = [
        Series("Stitch", settings, stitches),
        Series("As set", [stroke.setting], [stroke.stitch], "points"),
    ]
    return [
        Plot(
            "Paths of the face",
            "Travel from shaft angle 0, mm",
            "Height over the plate, mm",
            paths,
            equal=True,
        ),
        synchrogram("Travel", "x from shaft angle 0, mm", travel),
        synchrogram("Height over the plate", "z, mm", height),
        synchrogram("Speed of the middle", "mm/rad", both_ways(middle.d1)),
        synchrogram("Acceleration of the middle", "mm/rad²", both_ways(middle.d2)),
        synchrogram("Jerk of the middle", "mm/rad³", both_ways(middle.d3)),
        synchrogram("Tilt of the face", "Tilt, °", {"Tilt": tilt(posed)}),
        Plot("Regulator", "Regulator angle, °", "Stitch, mm (negative in reverse)", scale),
    ]


def tables(inputs: FeedInputs, sizing: FeedSizing) -> list[Table]:
    rows = [
        [round(value, 4) + 0.0 for value in (stroke.setting, stroke.stitch, stroke.lift, stroke.share)]
        for stroke in sizing.motion.sweep.strokes
    ]
    columns = ["Regulator angle, °", "Stitch, mm", "Lift, mm", "Working share"]
    return [Table("The regulator's scale (a negative stitch is reverse)", columns, rows)]
