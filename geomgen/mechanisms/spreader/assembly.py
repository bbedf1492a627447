"""Two needles in their clamp, the plate, and two spreaders on their holders, at shaft angle 0."""

from dataclasses import replace

import numpy as np

from geomgen.joints import Fixed
from geomgen.mechanisms.spreader import setting, skeleton
from geomgen.mechanisms.spreader.inputs import SpreaderInputs
from geomgen.mechanisms.spreader.loops import moving_lines
from geomgen.mechanisms.spreader.mounting import BAR_SOCKET, SHANK_LENGTH
from geomgen.mechanisms.spreader.paper_outline import CrankedShank
from geomgen.mechanisms.spreader.parts import blade, clamp, holders, needles, paper_blade, plate
from geomgen.mechanisms.spreader.ranges import ranges
from geomgen.mechanisms.spreader.sizing import SpreaderSizing
from geomgen.mechanisms.spreader.stations import Station
from geomgen.solids.assembly import Assembly, Curve, Drive
from geomgen.solids.dimensions import Dimension, Length
from geomgen.solids.layout import Layout


def assemble(inputs: SpreaderInputs, sizing: SpreaderSizing) -> Assembly:
    workings = sizing.workings
    layout = Layout(sizing.motion)
    _add_spreaders(layout, inputs, sizing)
    _add_needles(layout, sizing)
    layout.link(plate.open_plate(workings) if inputs.method == "solved" else plate.bridged_plate(workings))
    holds = {check.name: check.holds for check in sizing.stitch.checks}
    assembly = layout.assembly(
        dimensions=_dimensions(inputs, sizing),
        curves=[_tip_path(sizing, station) for station in workings.stations],
        drives=_drives(sizing),
        settings=setting.settings(workings),
        ranges=ranges(workings) if holds["entry_1"] and holds["entry_2"] else (),
        moving_lines=moving_lines(workings, entered=(holds["entry_2"], holds["entry_1"])),
    )
    return replace(assembly, order=setting.order([each.name for each in assembly.instances]))


def _drives(sizing: SpreaderSizing) -> list[Drive]:
    bars = {bar: bar for bar in ("needle_bar", "spreader_bar_1", "spreader_bar_2")}
    first, second = sizing.workings.stations
    if first.advance == second.advance:
        bars = {"needle_bar": "needle_bar", "spreader_bars": "spreader_bar_1"}
    return [Drive(name, "mm", sizing.motion.law(f"{bar}_guide")) for name, bar in bars.items()]


def _add_spreaders(layout: Layout, inputs: SpreaderInputs, sizing: SpreaderSizing) -> None:
    tab = sizing.shank
    if isinstance(tab, CrankedShank):
        spreaders = paper_blade.spreaders(inputs, sizing.shape, tab)
    else:
        spreaders = blade.spreaders(sizing.workings.blade, tab, inputs.edge_radius)
    holder = holders.holder(tab)
    stroke = sizing.spreaders.spreader_stroke
    guides = skeleton.guiding(sizing)
    bar = holders.bar("spreader_bar", SHANK_LENGTH, stroke, guides, flat_angle=0)
    for number, spreader in enumerate(spreaders, 1):
        layout.link(spreader)
        layout.link(bar, f"spreader_bar_{number}")
        layout.link(holder, f"holder_{number}")
        _bears_on(layout, f"holder_{number}_shank_screw", spreader.name)


def _add_needles(layout: Layout, sizing: SpreaderSizing) -> None:
    workings = sizing.workings
    guides = skeleton.guiding(sizing)
    layout.link(holders.bar("needle_bar", BAR_SOCKET, workings.rise.stroke, guides, flat_angle=270))
    layout.link(clamp.needle_clamp(skeleton.clamp(sizing)))
    _bears_on(layout, "needle_clamp_screw", "needle_bar")
    for station, sizes in zip(workings.stations, sizing.needle_sizes, strict=True):
        name = layout.link(needles.needle(workings, station, sizes))
        _bears_on(layout, f"needle_clamp_screw_{station.number}", name)


def _bears_on(layout: Layout, screw: str, part: str) -> None:
    layout.join(Fixed(f"{screw} on {part}", part, screw))


def _dimensions(inputs: SpreaderInputs, sizing: SpreaderSizing) -> list[Dimension]:
    """What a fitter sets, with the needles at the bottom, and where the machine must guide the bars."""
    shape = sizing.shape
    both = sizing.workings.stations
    section = sizing.workings.blade
    y = section.side * (section.face + section.bevel + inputs.edge_radius)
    behind = shape.nose_length if inputs.method != "solved" else (shape.nose_length + shape.lug_position) / 2
    tips = [(station.needle_x, 0.0, station.tip_z) for station in both]
    noses = [(station.nose_x, y, station.underside_z + inputs.edge_radius) for station in both]
    top = (both[1].nose_x + behind, y, both[1].underside_z + shape.height)
    underside = (both[0].nose_x - behind, y, both[0].underside_z)
    plate_top = (0.0, 0.0, 0.0)
    frames = (sizing.motion.skeleton.link(f"spreader_bar_{station.number}").frame for station in both)
    bar_ends = [tuple(frame[:3, 3].tolist()) for frame in frames]
    return [
        Length(inputs.stitch_width, tips[0], tips[1], "x", "z", view="front"),
        Length(sizing.needles.assembly_depth, plate_top, top, "z", "e", view="front"),
        Length(-underside[2], plate_top, underside, "z", view="front"),
        *(
            Length(abs(nose[0] - tip[0]), nose, tip, "x", view="front")
            for nose, tip in zip(noses, tips, strict=True)
            if inputs.method != "solved"  # its noses lag, and are set at the catch
        ),
        Length(-both[1].tip_z, plate_top, tips[1], "z", view="front"),
        *(Length(-end[2], plate_top, end, "z", view="side") for end in bar_ends),
        Length(abs(bar_ends[0][1]), tips[0], bar_ends[0], "y", view="side"),
    ]


def _tip_path(sizing: SpreaderSizing, station: Station) -> Curve:
    """The line on which a needle's tip runs past its own spreader, with that spreader held still."""
    state = sizing.motion.at(np.linspace(0.0, 180.0, 19))
    tip = np.array([station.needle_x, 0, station.tip_z])
    needle, spreader = (state.point(f"{name}_{station.number}", tip).value for name in ("needle", "spreader"))
    return Curve(f"tip_{station.number}_path", needle - (spreader - tip))
