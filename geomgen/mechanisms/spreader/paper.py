"""The equations of Gorobets and Manoilenko, as printed and with the ramp matched to the motion."""

from math import acos, atan, cos, degrees, hypot, radians, tan

from geomgen.kinematics.roots import root
from geomgen.mechanisms.advice import Refusal
from geomgen.mechanisms.spreader import limits, paper_outline
from geomgen.mechanisms.spreader.inputs import PRINTED_TRAVEL_DEPTH, SpreaderInputs
from geomgen.mechanisms.spreader.mounting import PAPER_GUIDING
from geomgen.mechanisms.spreader.needle import FABRIC_ROOM, SHOULDER, TIP_RADIUS, Needle, cone_length
from geomgen.mechanisms.spreader.notes import paper_notes
from geomgen.mechanisms.spreader.results import (
    LoopThread,
    NeedleMotion,
    PrintedSteps,
    Shape,
    Sizes,
    SpreaderMotion,
    thread_used,
)
from geomgen.mechanisms.spreader.stations import Harmonic, Station, needle_stroke
from geomgen.mechanisms.spreader.workings import BLUNT_END, NEEDLE_HOLE_PLAY, Blade, Feed, Opening, Workings

STEEPEST_TAPER = 60.0
_FREE_SHANK = 3.0  # below the clamp, which leaves room for the presser foot


def size(inputs: SpreaderInputs) -> Sizes:
    catch_step = inputs.catch_height_2 - inputs.catch_height_1
    point_step = inputs.point_length_2 - inputs.point_length_1
    height = catch_step + point_step / 2
    lag = 2 * (height + inputs.lug_height) - catch_step - point_step
    limits.check_needles(inputs, "point_length_1", "point_length_2")
    limits.check_height(height, lag)

    needles = _needle_motion(inputs, height, lag)
    spreaders, printed = _spreader_motion(inputs, height, lag, needles)
    shape = _shape(inputs, height, spreaders)
    thread = _thread(inputs, shape, spreaders)
    both = _stations(inputs, shape, needles, spreaders)
    overlap = 2 * spreaders.spreader_stroke - (both[1].nose_x - both[0].nose_x)
    shank = paper_outline.shank(inputs, shape, overlap)
    workings = _workings(
        inputs, both, Harmonic(needles.needle_stroke), _blade(inputs, shape, shank.crank_start)
    )
    remarks = paper_notes(inputs, both, shape, needles, spreaders, thread)
    special = _needle(inputs, both[0]), _needle(inputs, both[1])
    return Sizes(workings, shank, special, remarks, shape, needles, spreaders, printed, thread)


def _reaches(inputs: SpreaderInputs) -> tuple[float, float]:
    """h + a: how far each tip is below its spreader's underside at the catch."""
    return inputs.point_length_1 + inputs.catch_height_1, inputs.point_length_2 + inputs.catch_height_2


def _needle_motion(inputs: SpreaderInputs, height: float, lag: float) -> NeedleMotion:
    published = inputs.method == "published"
    depth = inputs.travel_depth or (PRINTED_TRAVEL_DEPTH if published else inputs.spreader_depth)
    limits.check_depth(inputs, depth)

    overall = height + inputs.lug_height
    reach_1, reach_2 = _reaches(inputs)
    # The lowest point of each tip, below the top of the upper spreader.
    plunge_1 = inputs.loop_rise_1 + reach_1 + 2 * overall
    plunge_2 = inputs.loop_rise_2 + reach_2 + height
    travel_1 = plunge_1 + depth + inputs.fabric_thickness
    travel_2 = plunge_2 + depth + inputs.fabric_thickness
    stroke = needle_stroke(max(travel_1, travel_2), inputs.feed_phase)

    lower_top = 2 * overall - height
    entry_1 = plunge_1
    entry_2 = inputs.loop_rise_2 + reach_2 + overall + lag if published else plunge_2 - lower_top
    limits.check_entry(entry_2, stroke)

    def rising(rise: float) -> float:
        return degrees(acos(1 - 2 * rise / stroke))

    def entering(rise: float) -> float:
        return 180 + rising(rise) if published else 360 - rising(rise)

    return NeedleMotion(
        assembly_depth=depth,
        needle_travel_1=travel_1,
        needle_travel_2=travel_2,
        needle_stroke=stroke,
        catch_angle_1=rising(inputs.loop_rise_1),
        catch_angle_2=rising(inputs.loop_rise_2),
        entry_rise_1=entry_1,
        entry_rise_2=entry_2,
        entry_angle_1=entering(entry_1),
        entry_angle_2=entering(entry_2),
    )


def _spreader_motion(
    inputs: SpreaderInputs, height: float, lag: float, needles: NeedleMotion
) -> tuple[SpreaderMotion, PrintedSteps | None]:
    published = inputs.method == "published"
    given = inputs.spreader_stroke
    ratio = inputs.stitch_width / inputs.spreader_depth
    if given and not published:
        ratio = given / needles.needle_stroke

    nose_flat = ratio * max(_reaches(inputs))
    ramp_length = ratio * height
    asked_2 = nose_flat + ramp_length + inputs.stitch_width
    asked_1 = asked_2 + ratio * lag
    entry_1, entry_2 = cos(radians(needles.entry_angle_1)), cos(radians(needles.entry_angle_2))
    swing_1 = cos(radians(needles.catch_angle_1)) - entry_2
    swing_2 = cos(radians(needles.catch_angle_2)) - entry_1

    printed = None
    stroke = ratio * needles.needle_stroke
    if published:
        swing_between = abs(entry_1 - entry_2)
        limits.check_swings(swing_1, swing_2, swing_between)
        strokes = asked_1 / swing_1, asked_2 / swing_2, ratio * lag / swing_between
        printed = PrintedSteps(nose_flat, ramp_length, nose_flat + ramp_length, *strokes)
        stroke = max(strokes)
    stroke = given or stroke
    limits.check_stroke(inputs, stroke)

    motion = SpreaderMotion(
        spreader_stroke=stroke,
        speed_ratio=ratio,
        stroke_ratio=stroke / needles.needle_stroke,
        ramp_ratio=needles.needle_stroke / stroke if published else ratio,
        entry_lag=lag,
        spreader_lag=ratio * lag,
        travel_asked_1=asked_1,
        travel_asked_2=asked_2,
        travel_available_1=stroke * swing_1 / 2,
        travel_available_2=stroke * swing_2 / 2,
    )
    return motion, printed


def _shape(inputs: SpreaderInputs, height: float, spreaders: SpreaderMotion) -> Shape:
    ratio = spreaders.ramp_ratio
    diameter = inputs.needle_diameter
    nose_flat = ratio * max(_reaches(inputs))
    ramp_length = ratio * height
    limits.check_nose(inputs, nose_flat - diameter, ratio)
    least_lip = diameter * (inputs.stitch_width + spreaders.spreader_lag) / inputs.stitch_width
    return Shape(
        height=height,
        overall_height=height + inputs.lug_height,
        nose_flat=nose_flat,
        ramp_length=ramp_length,
        nose_length=nose_flat + ramp_length,
        ramp_angle=degrees(atan(1 / ratio)),
        ramp_taper=_ramp_taper(inputs, ratio),
        lug_position=nose_flat - diameter,
        lip_width=max(least_lip, diameter + inputs.needle_gap),
    )


def _ramp_taper(inputs: SpreaderInputs, ratio: float) -> float:
    """The sweep, in degrees, that leaves `needle_gap` between the ramp and the nearer needle point.

    The ramp meets the blade exactly on the line from l1 to A, and falls back from there across the lip.
    A point is a cone, so it comes nearest to that plane at its tip or at its base.
    """
    radius = inputs.needle_diameter / 2
    gap = inputs.needle_gap
    reaches = _reaches(inputs)
    rims = [(TIP_RADIUS * inputs.needle_diameter, 0.0)]  # radius, and height above the lower-running tip
    for point, reach in zip((inputs.point_length_1, inputs.point_length_2), reaches, strict=True):
        rims.append((radius, cone_length(inputs.needle_diameter, point) + max(reaches) - reach))

    def spare(sweep: float) -> float:
        nearest = min(ratio * above - rim * hypot(1, sweep) for rim, above in rims)
        return (sweep * (radius + gap) + nearest) / hypot(1, ratio, sweep) - gap

    steepest = tan(radians(STEEPEST_TAPER))
    if spare(steepest) < 0:
        raise Refusal(
            f"The ramp cannot be set back by needle_gap = {gap:g} mm within the lip. Reduce needle_gap.",
            "needle_gap",
        )
    return degrees(atan(root(spare, 0, steepest)))


def _thread(inputs: SpreaderInputs, shape: Shape, spreaders: SpreaderMotion) -> LoopThread:
    across = inputs.stitch_width + spreaders.speed_ratio * shape.height
    down = shape.height + inputs.spreader_depth
    lean_1 = degrees(atan(across / down))
    lean_2 = degrees(atan((across + spreaders.spreader_lag) / (down + shape.overall_height)))
    return LoopThread(lean_1, lean_2, *thread_used(inputs))


def _stations(
    inputs: SpreaderInputs, shape: Shape, needles: NeedleMotion, spreaders: SpreaderMotion
) -> tuple[Station, Station]:
    def station(number: int, heading: int, point: float, rise: float, travel: float, drop: float) -> Station:
        needle_x = -heading * inputs.stitch_width / 2
        nose_x = needle_x - heading * spreaders.stroke_ratio * rise
        tip_z = inputs.fabric_thickness - travel
        return Station(
            number,
            heading,
            point,
            needle_x,
            tip_z,
            nose_x,
            -needles.assembly_depth - drop,
            Harmonic(spreaders.spreader_stroke),
        )

    lower, upper = 2 * shape.overall_height, shape.height
    return (
        station(1, +1, inputs.point_length_1, inputs.loop_rise_1, needles.needle_travel_1, lower),
        station(2, -1, inputs.point_length_2, inputs.loop_rise_2, needles.needle_travel_2, upper),
    )


def _needle(inputs: SpreaderInputs, station: Station) -> Needle:
    """Each is as long as its travel needs, so that both butts are level."""
    shank = _FREE_SHANK + PAPER_GUIDING.socket
    butt = inputs.fabric_thickness + FABRIC_ROOM + SHOULDER + shank
    return Needle("", inputs.shank_diameter, butt - station.tip_z - station.point_length, shank)


def _blade(inputs: SpreaderInputs, shape: Shape, straight: float) -> Blade:
    """It runs behind the needles. The loop sits ahead of the lip, so the lip is no part of this."""
    return Blade(
        side=+1,
        face=inputs.needle_diameter / 2 + inputs.needle_gap,
        width=inputs.blade_thickness,
        height=shape.height,
        point=BLUNT_END * inputs.edge_radius,
        bevel=0.0,
        taper=paper_outline.nose_lengths(inputs, shape)[1],
        seat=shape.lug_position,
        lug_height=inputs.lug_height,
        lug_angle=inputs.lug_angle,
        lug_has_back=True,
        straight=straight,
    )


def _workings(
    inputs: SpreaderInputs, both: tuple[Station, Station], rise: Harmonic, blade: Blade
) -> Workings:
    """Each needle has its own hole in the plate, drawn out by one stitch, and no scarf."""
    radius = (inputs.needle_diameter + NEEDLE_HOLE_PLAY) / 2
    first, second = (
        Opening(
            (each.needle_x - radius, each.needle_x + radius), (-radius, inputs.stitch_length + radius), radius
        )
        for each in both
    )
    return Workings(
        stations=both,
        rise=rise,
        blade=blade,
        feed=Feed.within(inputs.feed_phase, inputs.stitch_length),
        openings=(first, second),
        plate_thickness=inputs.plate_thickness,
        fabric_thickness=inputs.fabric_thickness,
        needle_diameter=inputs.needle_diameter,
        scarf=None,
        thread=inputs.thread,
    )
