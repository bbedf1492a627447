"""What the fitter is told: the order of assembly, and the settings."""

from collections.abc import Collection, Iterator

from geomgen.mechanisms.spreader.stations import Station
from geomgen.mechanisms.spreader.workings import Workings
from geomgen.ratings.order import Step, written_order
from geomgen.solids.settings import Gauge, Setting

_Y, _Z = (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_FEELER = 0.05  # ± mm: the next thinner leaf of a common set goes, and the next thicker does not
_PLACE = 0.05  # ± mm
_STROKE = 0.05  # ± mm
_PHASE = 0.1  # ± degrees: 0.03 mm on a dial gauge at mid-stroke
_IN_LINE = 0.1  # ± degrees
_BACKLASH = 0.05  # ± degrees: 0.04 mm of play at the end of an arm of 25 mm

_STEPS = (
    (
        "spreader_bar_? needle_bar",
        "Put each bar through the machine's bearings, and clamp it lightly in its drive.",
    ),
    (
        "holder_? holder_?_screw needle_clamp needle_clamp_screw",
        "Slide the holders on flush, and push the clamp home. Seat each screw on its flat.",
    ),
    (
        "needle_? needle_clamp_screw_?",
        "Push each needle home, scarf toward the blades, and tighten its screw.",
    ),
    (
        "spreader_? holder_?_shank_screw",
        "Screw each spreader lightly to its holder, down on the ledge. Make the settings.",
    ),
    ("needle_plate", "Fit the plate. Check the gauged settings again, and turn the shaft once by hand."),
)


def order(instances: Collection[str]) -> list[Step]:
    return written_order(_STEPS, instances)


def settings(workings: Workings) -> list[Setting]:
    """In the order in which they are made."""
    bar = "needle_bar_guide"
    in_line = "Turn needle_bar in its drive until the clamp's face clocks parallel to the spreaders' bars"
    bars = "needle_bar", "spreader_bar_1", "spreader_bar_2"
    return [
        *(Setting(f"{each}_guide", "backlash", 0, _BACKLASH, f"Free turn of {each}") for each in bars),
        Setting(bar, "stroke", workings.rise.stroke, _STROKE, "Stroke of needle_bar"),
        Setting(bar, "phase", 0, _PHASE, "Shaft angle at which needle_bar is lowest"),
        # The angle is read on the clamp, so the error of its set screw on the bar's flat drops out.
        Setting("needle_clamp_bore", "turn", 0, _IN_LINE, in_line),
        *(setting for station in workings.stations for setting in _drive_settings(station)),
        _needle_height(workings),
        *([] if workings.blade.lug_has_back else [_spacing(workings)]),
        *(setting for station in workings.stations for setting in _spreader_settings(workings, station)),
    ]


def _needle_height(workings: Workings) -> Setting:
    """From the lower blade, and not from the plate: needle 2 has the least time to get into that loop."""
    blade, (lower, upper) = workings.blade, workings.stations
    angle = round(lower.leaving(workings.pitch + blade.seat / 2), 1) % 360
    tip = (upper.needle_x, 0.0, upper.tip_z)
    across = blade.side * (blade.face + blade.bevel + blade.point / 2)
    underside = (lower.nose_x - lower.heading * blade.seat / 2, across, lower.underside_z)
    gauge = Gauge("needle_2", "spreader_1", tip, underside, _Z, angle)
    depth = lower.underside_z - workings.tip(upper, angle)
    text = f"Slide needle_bar in its drive: tip of needle_2 below the underside of spreader_1, at {angle:g}°"
    return Setting("needle_bar_guide", "place", depth, _PLACE, text, gauge=gauge)


def _spacing(workings: Workings) -> Setting:
    """With the blades fully crossed, midway between the needles."""
    blade = workings.blade
    lower, upper = workings.stations
    angle = 180.0
    across = blade.side * (blade.face + blade.width / 2)
    top, foot = lower.underside_z + blade.height, upper.underside_z - blade.lug_height
    on_lower = (-lower.heading * lower.advance.at(angle), across, top)
    on_upper = (-upper.heading * upper.advance.at(angle), across, foot)
    gauge = Gauge("spreader_1", "spreader_2", on_lower, on_upper, _Z, angle)
    text = "Shim the bearings of spreader_bar_2 up or down for this gap between the blades, midway, at 180°"
    return Setting("spreader_bar_2_guide", "place", foot - top, _FEELER, text, _Z, gauge)


def _drive_settings(station: Station) -> Iterator[Setting]:
    bar = f"spreader_bar_{station.number}"
    yield Setting(f"{bar}_guide", "stroke", station.advance.stroke, _STROKE, f"Stroke of {bar}")
    yield Setting(
        f"{bar}_guide", "phase", station.rear_end, _PHASE, f"Shaft angle at which {bar} is farthest back"
    )

    text = f"Turn {bar} in its drive until the holder's face clocks upright"
    yield Setting(f"holder_{station.number}_bore", "turn", 0, _IN_LINE, text)


def _spreader_settings(workings: Workings, station: Station) -> Iterator[Setting]:
    blade = workings.blade
    radius = workings.needle_diameter / 2
    needle, spreader, bar = (f"{name}_{station.number}" for name in ("needle", "spreader", "spreader_bar"))
    angle = station.passing(blade.seat / 2)
    level = station.underside_z + blade.height / 2
    on_needle = (station.needle_x, blade.side * radius, level - workings.rise.at(angle))
    on_flank = (station.nose_x - station.heading * blade.seat / 2, blade.side * blade.face, level)
    feeler = Gauge(needle, spreader, on_needle, on_flank, (0.0, blade.side, 0.0), angle)
    text = f"Shim the bearings of {bar} sideways for this gap from {spreader} to the round side of {needle}"
    yield Setting(f"{bar}_guide", "place", blade.face - radius, _FEELER, text, _Y, feeler)

    catch = station.passing(0)
    forward = (float(station.heading), 0.0, 0.0)
    on_axis = (station.needle_x, 0.0, station.underside_z - workings.rise.at(catch))
    nose = (station.nose_x, blade.side * blade.point_offset, station.underside_z)
    text = f"Slide {spreader} in its slot: nose past the axis of {needle}, at {catch:.1f}°"
    yield Setting(
        f"{spreader}_seat",
        "place",
        0,
        _PLACE,
        text,
        forward,
        Gauge(needle, spreader, on_axis, nose, forward, catch),
    )
