"""What a fitter sets in a knitting system, and the results that depend on it."""

import math

import numpy as np

from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.needle import BUTT_TOLERANCE, THICKNESS_TOLERANCE, WIDTH_LIMITS
from geomgen.mechanisms.knitting_cam.sizing import KnittingCamSizing
from geomgen.mechanisms.knitting_cam.skeleton import END_FLOAT, HOLDERS, butt_face
from geomgen.mechanisms.knitting_cam.surround import ADJUSTING_THREAD, BED_BOLT, BED_BOLTS
from geomgen.mechanisms.knitting_cam.track import EDGE_RADIUS, Cam, Track
from geomgen.mechanisms.knitting_cam.wrap import UP
from geomgen.ratings.screws import tightening_torque
from geomgen.solids.settings import Gauge, Range, Reading, Setting

# ± mm
_FEELER = 0.03
_DEPTH_GAUGE = 0.05
_CLOCK = 0.01
_RUN_OUT = 0.015  # of the cylinder in the machine's bearing

_PLUMB = 0.015  # ± degrees
_CLOCKED_AT = 45  # degrees either side of the carrier's middle, at most


def settings(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> list[Setting]:
    track, around = sizing.track, sizing.surround
    run_out = "Run-out of the cylinder's surface in the machine's bearing, with its play"
    first_ends = "From the end C of cam_carrier to the end of raising_block beside it, at the carrier's wall"
    inset = (track.raising_cam.start - track.start) * (1 + around.carrier_face / track.radius)
    lift = "Lift of stitch_slide off the foot of cam_carrier, by adjusting_screw"
    slide_ends = (around.slide_start, "the overhanging end"), (around.guide, "the end C")
    nearer = min(slide_ends, key=lambda end: abs(end[0] - track.stitch_cam.start))
    return [
        Setting("cylinder_turn", "run-out", 0, _RUN_OUT, run_out),
        *_carrier(sizing),
        Setting(
            "raising_block_seat", "place", inset, _DEPTH_GAUGE, first_ends, _along(track, track.raising_cam)
        ),
        _cam(sizing, track.raising_cam, around.guide, "the end C"),
        _cam(sizing, track.limiting_cam, around.guide, "the end C"),
        _cam(sizing, track.stitch_cam, *nearer),
        Setting("stitch_slide_seat", "place", inputs.stitch_setting, _FEELER, lift, UP),
        _stitch_depth(inputs, sizing),
    ]


def _carrier(sizing: KnittingCamSizing) -> list[Setting]:
    """It is clocked from the cylinder's axis before the cams go in."""
    track, wrap = sizing.track, sizing.track.wrap
    wall = track.radius + sizing.surround.carrier_face
    angle = min(math.floor(track.degrees(track.end - track.start) / 2), _CLOCKED_AT)
    found = []
    for side, way in (("before", -1), ("after", 1)):
        place = wrap.origin + way * math.radians(angle) * track.radius
        reach = f"From the cylinder's axis to the bare wall of cam_carrier, {angle}° {side} its middle"
        lean = f"Lean of the wall there, by shims: {50 * math.radians(_PLUMB):.3f} in 50 at most"
        found.append(Setting("cam_carrier", "place", wall, _CLOCK, reach, wrap.outward(place)))
        found.append(Setting("cam_carrier", "turn", 0, _PLUMB, lean, wrap.sideways(place)))
    return found


def _along(track: Track, cam: Cam) -> Vector:
    return track.wrap.sideways(cam.middle)


def _cam(sizing: KnittingCamSizing, cam: Cam, end: float, name: str) -> Setting:
    """From the end of its holder at s = `end`."""
    track = sizing.track
    text = f"From the end C of {cam.name} to {name} of {HOLDERS[cam.name]}, at the cam's back"
    apart = abs(cam.set_end - end) * (1 + sizing.surround.cam_thickness / track.radius)
    return Setting(f"{cam.name}_seat", "place", round(apart, 2), _DEPTH_GAUGE, text, _along(track, cam))


def _under_the_nose(inputs: KnittingCamInputs, track: Track) -> float:
    return track.shaft_angle(track.stitch.flat + inputs.dwell_length / 2)


def _hook_and_verge(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> tuple[Vector, Vector]:
    """The top of the first needle's hook, and the cylinder's top behind it, at shaft angle 0."""
    track, around = sizing.track, sizing.surround
    s = track.first_position(0)
    floor = around.slot_radius - track.radius
    hook = track.wrap.at(
        complex(s, inputs.needle_length - inputs.tail_length), floor + around.head.hook_radius
    )
    return hook, track.wrap.at(complex(s, around.cylinder_top), floor - 1)


def _lowest_hook(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> float:
    lift = sizing.track.raising.stroke - sizing.track.stitch.stroke
    return lift + inputs.needle_length - inputs.tail_length - sizing.surround.cylinder_top


def _stitch_depth(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Setting:
    hook, verge = _hook_and_verge(inputs, sizing)
    gauge = Gauge("cylinder_sector", "needle_1", verge, hook, UP, _under_the_nose(inputs, sizing.track))
    text = "Cylinder's top below a hook whose butt is up against the stitch cam's nose"
    return Setting("cylinder_turn", "place", _lowest_hook(inputs, sizing), _FEELER, text, UP, gauge)


def ranges(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> list[Range]:
    track = sizing.track
    hook, verge = _hook_and_verge(inputs, sizing)
    highest = track.shaft_angle(track.raising.flat + inputs.dwell_length / 2)
    lowest = _under_the_nose(inputs, track)
    low_hook = Reading("needle_1", hook, UP, lowest)
    butt = butt_face(inputs, track, 0, "stitch_cam")
    fall = [Reading("needle_1", butt, UP, highest), Reading("needle_1", butt, UP, lowest, -1.0)]
    over_verge = [low_hook, Reading("cylinder_sector", verge, UP, lowest, -1.0)]
    return [
        Range("stitch depth", track.stitch.stroke, "mm", fall),
        Range("lowest hook over the cylinder", _lowest_hook(inputs, sizing), "mm", over_verge, least=0.0),
        _room_past_the_crest(inputs, track),
    ]


def _room_past_the_crest(inputs: KnittingCamInputs, track: Track) -> Range:
    """A butt must be off the raising cam before the stitch cam draws it down, or the two would shear it."""
    angle = math.radians(track.stitch.angle)
    wrap = track.wrap
    normal = complex(math.sin(angle), math.cos(angle))
    centre = track.raising_cam.blends["exit"].arc_centre
    struck = complex(track.stitch.strike, track.raising.stroke + inputs.butt_height)
    heel = struck - complex(track.butt_width, inputs.butt_height)
    room = ((heel - centre) / normal).real - EDGE_RADIUS

    def reading(instance: str, point: complex, weight: float) -> Reading:
        x, y, _ = np.multiply(wrap.hand * normal.real, wrap.sideways(point))
        return Reading(instance, wrap.at(point, EDGE_RADIUS), (x, y, normal.imag), weight=weight)

    readings = [
        reading("stitch_cam", struck, 1.0),
        reading("raising_cam", centre + EDGE_RADIUS * normal, -1.0),
    ]
    for cam, weight in (("stitch_cam", -normal.imag), ("raising_cam", normal.imag)):
        readings.append(Reading("needle_1", butt_face(inputs, track, 0, cam), UP, weight=weight))
    return Range("room for a butt past the crest", room, "mm", readings, least=0.0)


def instructions(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> list[str]:
    radius = sizing.friction.butt_edge_radius
    track = sizing.track
    lapping = (
        f"Lap the leading edges of each butt to R{radius:g} or more where they meet the flanks: the lower "
        f"at {track.raising.angle:.0f}° to the butt's end, and the upper at {track.stitch.angle:.0f}°."
    )
    return [
        *([lapping] if radius > inputs.needle_thickness / 2 else []),
        f"Use needles whose shanks are {inputs.shank_width:g} 0/{WIDTH_LIMITS[0]:g} wide and "
        f"{inputs.needle_thickness:g} ±{THICKNESS_TOLERANCE:g} thick, with butts {inputs.butt_height:g} "
        f"±{BUTT_TOLERANCE:g} high.",
        f"The machine's bearing must hold the cylinder's end float to {END_FLOAT:g} mm.",
        f"Bolt cam_carrier to the bed with {BED_BOLTS} screws {BED_BOLT.name} and washers, at "
        f"{tightening_torque(BED_BOLT.name):.1f} N·m.",
        "To change the stitch, slacken the clamp screws and turn adjusting_screw: "
        f"{ADJUSTING_THREAD.pitch:g} mm a turn, over {inputs.stitch_adjustment:g} mm. Press stitch_slide up "
        "against it and along against raising_block, tighten, and lock the nut.",
        "Lead a pipe for needle oil through the small hole in cam_carrier, to 0.5 mm behind the butts.",
    ]
