"""Charts of the track and of force and life against speed and angle, and tables of the blows."""

from dataclasses import replace

import numpy as np

from geomgen.design.inputs import Value
from geomgen.mechanisms.charts import SHAFT_ANGLES, over_cycle
from geomgen.mechanisms.knitting_cam.duty import spectrum
from geomgen.mechanisms.knitting_cam.fatigue import Hook, design_life, life, reliable_life, socks_required
from geomgen.mechanisms.knitting_cam.impact import REGRESSION_RANGE, Impact, lift_speed
from geomgen.mechanisms.knitting_cam.inputs import FLATTEST, NEEDLE_TYPES, STEEPEST, KnittingCamInputs
from geomgen.mechanisms.knitting_cam.outline import polyline
from geomgen.mechanisms.knitting_cam.sizing import KnittingCamSizing
from geomgen.mechanisms.knitting_cam.track import Track
from geomgen.results import Band, Plot, Series, Table

_SPEED_SHARES = np.linspace(0.4, 1.6, 61)  # of the design's speed


def plots(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> list[Plot]:
    return [
        _track(inputs, sizing.track),
        _lift(sizing.track),
        _forces(inputs, sizing),
        _spectrum(inputs, sizing),
        _life_by_drag(inputs, sizing),
        _life_by_speed(inputs, sizing),
        _life_by_angle(inputs, sizing),
    ]


def _track(inputs: KnittingCamInputs, track: Track) -> Plot:
    outlines = {cam.name.replace("_", " "): polyline(cam.outline) for cam in track.cams}
    series = [Series(name, points.real, points.imag) for name, points in outlines.items()]
    s = track.position(0, SHAFT_ANGLES)
    series.append(Series("middle of the butt", s, track.lift(s) + inputs.butt_height / 2, "dashed"))
    title = f"The track, developed at radius {track.radius:g} mm"
    return Plot(title, "Along the butts' travel, mm", "Height, mm", series, equal=True)


def _lift(track: Track) -> Plot:
    s = track.position(0, SHAFT_ANGLES)
    bands = [
        Band(name, track.shaft_angle(flank.strike), track.shaft_angle(flank.flat))
        for name, flank in (("raising flank", track.raising), ("stitch flank", track.stitch))
    ]
    return over_cycle("Lift of the first needle", "Lift, mm", {"needle_1": track.lift(s)}, bands)


def _forces(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Plot:
    impact = Impact.of(inputs)
    duty = sizing.duty
    series = []
    fitted = np.linspace(*REGRESSION_RANGE["surface_speed"], 2)
    speeds = np.array([min(fitted[0], duty.speed), max(fitted[1], duty.speed)])  # both laws are linear
    for name, angle in (("raising cam", duty.raising_angle), ("stitch cam", duty.stitch_angle)):
        regression = [impact.regression_force(speed, angle) for speed in fitted]
        series.append(Series(name, speeds, [impact.force(lift_speed(speed, angle)) for speed in speeds]))
        series.append(Series(f"{name}, regression", fitted, regression, "dashed"))
    forces = [sizing.blows.raising_force, sizing.blows.stitch_force]
    series.append(Series("this design", [duty.speed] * 2, forces, "points"))
    onset = impact.rebound_onset(max(duty.raising_angle, duty.stitch_angle))
    bands = [Band("rebound", max(onset, speeds[0]), speeds[1])] if onset and onset < speeds[1] else []
    return Plot("Peak force on a butt", "Surface speed, m/s", "Force, N", series, bands)


def _spectrum(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Plot:
    """The blows of the required life, the hardest first, against the S-N line."""
    hook = Hook.of(inputs)
    socks = socks_required(inputs, sizing.duty)
    loads = sorted(spectrum(inputs, sizing.duty, inputs.needle_type), key=lambda load: -load.force)
    cycles = np.cumsum([load.blows * socks for load in loads])
    edges = np.concatenate([[cycles[0] / 10], cycles])
    stresses = [hook.stress(load.force) for load in loads]
    span = np.geomspace(edges[0], 3 * edges[-1], 25)
    series = [
        Series("load spectrum", np.repeat(edges, 2)[1:-1], np.repeat(stresses, 2)),
        Series("S-N line", span, [hook.fatigue_limit(n) for n in span], "dashed"),
        Series("equivalent stress", [cycles[-1]], [sizing.life.equivalent_stress], "points"),
    ]
    return Plot(hook.marked("Load spectrum"), "Cycles", "Hook stress, MPa", series, log_x=True)


def _life_by_drag(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Plot:
    mean, spread = inputs.drag_force, inputs.drag_spread
    drags = mean * (1 + max(3.2 * spread, 0.2) * np.linspace(-1, 1, 241))
    ends = drags[[0, -1]]
    series = [
        Series(f"needle {inputs.needle_type}", drags, life(inputs, sizing.duty, drag=drags)),
        Series("required", ends, [inputs.required_life] * 2, "dashed"),
        Series(f"reached by {100 * inputs.reliability:g} %", ends, [sizing.life.reliable_life] * 2, "dashed"),
        Series("mean drag", [mean], [sizing.life.needle_life], "points"),
    ]
    bands = (
        [Band("95 % of needles", mean * (1 - 1.96 * spread), mean * (1 + 1.96 * spread))] if spread else []
    )
    return Plot(Hook.of(inputs).marked("Life against drag"), "Drag, N", "Life, h", series, bands, log_y=True)


def _life_by_speed(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Plot:
    duty = sizing.duty
    speeds = sizing.duty.speed * _SPEED_SHARES
    series = [
        Series(
            f"needle {inputs.needle_type}", speeds, [design_life(inputs, duty.at_speed(v)) for v in speeds]
        ),
        Series("required", speeds[[0, -1]], [inputs.required_life] * 2, "dashed"),
        Series("this design", [duty.speed], [design_life(inputs, duty)], "points"),
    ]
    title = Hook.of(inputs).marked("Life against speed")
    return Plot(title, "Surface speed, m/s", "Life, h", series, log_y=True)


def _life_by_angle(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Plot:
    duty = sizing.duty
    angles = np.arange(FLATTEST, STEEPEST + 1)
    series = [
        Series("raising cam", angles, [design_life(inputs, replace(duty, raising_angle=a)) for a in angles]),
        Series("stitch cam", angles, [design_life(inputs, replace(duty, stitch_angle=a)) for a in angles]),
        Series("required", angles[[0, -1]], [inputs.required_life] * 2, "dashed"),
        Series(
            "this design", [duty.raising_angle, duty.stitch_angle], [design_life(inputs, duty)] * 2, "points"
        ),
    ]
    title = Hook.of(inputs).marked("Life against one cam's angle")
    safe = sizing.land.safe_angle
    bands = [Band("may jam", max(safe, FLATTEST), STEEPEST)] if safe < STEEPEST else []
    return Plot(title, "Flank angle, °", "Life, h", series, bands, log_y=True)


def tables(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> list[Table]:
    return [_spectrum_table(inputs, sizing), _needle_types(inputs, sizing)]


def _spectrum_table(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Table:
    hook = Hook.of(inputs)
    loads = spectrum(inputs, sizing.duty, inputs.needle_type)
    socks = socks_required(inputs, sizing.duty)
    return Table(
        hook.marked(f"Load spectrum of needle {inputs.needle_type}"),
        ("zone", "cam", "speed, m/s", "force, N", "stress, MPa", "blows a sock", "cycles", "damage, %"),
        [
            (
                load.zone,
                load.cam,
                sizing.duty.zones[load.zone],
                load.force,
                hook.stress(load.force),
                load.blows,
                load.blows * socks,
                100 * hook.damage(load) * hook.socks(loads),
            )
            for load in loads
        ],
    )


def _needle_types(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Table:
    hook = Hook.of(inputs)
    rows: list[list[Value]] = []
    for name in NEEDLE_TYPES:
        loads = spectrum(inputs, sizing.duty, name)
        blows = [
            float(sum(load.blows for load in loads if load.cam == cam))
            for cam in ("raising", "stitch", "limiting")
        ]
        lives = life(inputs, sizing.duty, name), reliable_life(inputs, sizing.duty, name)
        rows.append([name, *blows, hook.equivalent_stress(loads), *lives])
    columns = ["needle", "raising blows", "stitch blows", "limiter blows", "equivalent stress, MPa"]
    columns += ["life, h", "reliable life, h"]
    return Table(hook.marked("Blows a sock and life, by needle type"), columns, rows)
