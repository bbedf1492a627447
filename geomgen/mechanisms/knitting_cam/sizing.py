"""Loads, life and the track of one knitting system."""

import math
from dataclasses import dataclass

from geomgen.mechanisms.advice import advising
from geomgen.mechanisms.knitting_cam.duty import BLOW_INPUTS, Duty, counts_left_out, rpm, sock_time, spectrum
from geomgen.mechanisms.knitting_cam.fatigue import Hook, design_life, life, reliable_life, socks_required
from geomgen.mechanisms.knitting_cam.impact import MM, Impact, lift_speed
from geomgen.mechanisms.knitting_cam.inputs import NEEDLE_TYPES, KnittingCamInputs
from geomgen.mechanisms.knitting_cam.jamming import Land
from geomgen.mechanisms.knitting_cam.notes import (
    blow_notes,
    count_notes,
    input_notes,
    jam_notes,
    life_notes,
    room_notes,
)
from geomgen.mechanisms.knitting_cam.ratings import Hardware, System, sized_system
from geomgen.mechanisms.knitting_cam.results import (
    Blows,
    Cycles,
    DesignPoint,
    Friction,
    Geometry,
    Life,
    PlaceholderLife,
)
from geomgen.mechanisms.knitting_cam.reverse import fastest, solved, steepest
from geomgen.mechanisms.knitting_cam.surround import Surround, surround
from geomgen.mechanisms.knitting_cam.track import Track, lay_out
from geomgen.ratings import Rating
from geomgen.ratings.speed import TOP_SPEED, top_speed
from geomgen.results import result, section


@dataclass(frozen=True, kw_only=True)
class KnittingCamSizing:
    setting: DesignPoint = section()
    blows: Blows = section()
    friction: Friction = section()
    cycles: Cycles = section()
    life: Life = section()
    top_speed_rpm: float = result(*TOP_SPEED)
    geometry: Geometry = section()
    duty: Duty
    track: Track
    surround: Surround
    land: Land
    hardware: Hardware
    ratings: tuple[Rating, ...]
    notes: tuple[str, ...]


def size(inputs: KnittingCamInputs) -> KnittingCamSizing:
    duty = solved(inputs)
    blows, cycles = _blows(inputs, duty), _cycles(inputs, duty)

    def placed(trial: KnittingCamInputs) -> tuple[Track, Surround]:
        track = lay_out(trial, duty, blows.raising_overrun)
        return track, surround(trial, track)

    with advising(inputs, placed):
        track, around = placed(inputs)
    system = sized_system(inputs, duty, track, around)
    friction = _friction(system, blows)
    hardware = system.hardware()
    endurance = _life(inputs, duty, cycles, friction.jams)

    def rate(turns: float) -> tuple[Rating, ...]:
        return system.at_speed(duty.speed * (turns / rpm(inputs, duty.speed))).ratings(hardware)

    notes = (
        *life_notes(inputs, duty, endurance),
        *jam_notes(system),
        *count_notes(inputs),
        *blow_notes(inputs, duty, blows),
        *input_notes(inputs, duty),
        *room_notes(inputs, blows, track, around),
    )
    return KnittingCamSizing(
        setting=DesignPoint(duty.speed, rpm(inputs, duty.speed), duty.raising_angle, duty.stitch_angle),
        blows=blows,
        friction=friction,
        cycles=cycles,
        life=endurance,
        top_speed_rpm=0.0 if friction.jams else top_speed(rate, rpm(inputs, duty.speed)),
        geometry=_geometry(inputs, track, around),
        duty=duty,
        track=track,
        surround=around,
        land=system.land,
        hardware=hardware,
        ratings=system.ratings(hardware),
        notes=notes,
    )


def _blows(inputs: KnittingCamInputs, duty: Duty) -> Blows:
    impact = Impact.of(inputs)
    angles = (duty.raising_angle, duty.stitch_angle)
    up, down = (lift_speed(duty.speed, angle) for angle in angles)
    fastest_up, fastest_down = (lift_speed(duty.top_speed, angle) for angle in angles)
    arrival = impact.limiter_speed(fastest_down, inputs.limiter_gap * MM)
    return Blows(
        raising_force=impact.force(up),
        stitch_force=impact.force(down),
        raising_force_regression=impact.regression_force(duty.speed, duty.raising_angle),
        stitch_force_regression=impact.regression_force(duty.speed, duty.stitch_angle),
        raising_rebound_speed=impact.rebound_onset(duty.raising_angle),
        stitch_rebound_speed=impact.rebound_onset(duty.stitch_angle),
        raising_rebounds=impact.rebounds(up),
        stitch_rebounds=impact.rebounds(down),
        raising_flight_speed=impact.flight_speed(fastest_up),
        stitch_flight_speed=impact.flight_speed(fastest_down),
        raising_overrun=impact.overrun(fastest_up) / MM,
        safe_limiter_gap=impact.overrun(fastest_down) / MM,
        limiter_speed=arrival,
        limiter_force=impact.limiter_force(arrival),
        limiter_force_bound=impact.limiter_force_bound(arrival),
        holding_radius=impact.holding_radius(duty.top_speed, max(angles)) / MM,
    )


def _friction(system: System, blows: Blows) -> Friction:
    raising, stitch = system.pushes.get("raising_cam"), system.pushes.get("stitch_cam")
    return Friction(
        land_width=system.land.width,
        butt_edge_radius=system.edge_radius,
        locking_angle=system.land.locking_angle,
        jams=max(system.duty.angles.values()) > system.land.safe_angle,
        raising_flank_load=blows.raising_force * raising.normal if raising else None,
        stitch_flank_load=blows.stitch_force * stitch.normal if stitch else None,
    )


def _cycles(inputs: KnittingCamInputs, duty: Duty) -> Cycles:
    blows = {name: sum(load.blows for load in spectrum(inputs, duty, name)) for name in NEEDLE_TYPES}
    sources = {0: "given", len(BLOW_INPUTS): "three-system jacquard"}
    return Cycles(
        blow_counts=sources.get(len(counts_left_out(inputs)), "partly given"),
        blows_per_sock=blows[inputs.needle_type],
        blows_0_1305=blows["0-1305"],
        blows_0_1306=blows["0-1306"],
        blows_0_1308=blows["0-1308"],
        sock_time=sock_time(inputs, duty),
        required_cycles=blows[inputs.needle_type] * socks_required(inputs, duty),
        shank_section=Hook.of(inputs).shank_section,
    )


def _life(inputs: KnittingCamInputs, duty: Duty, cycles: Cycles, jams: bool) -> Life:
    hook = Hook.of(inputs)
    loads = spectrum(inputs, duty, inputs.needle_type)
    steep = steepest(inputs, duty)
    fast = None if jams else fastest(inputs, duty)
    return (PlaceholderLife if hook.placeholders else Life)(
        fatigue_data="placeholder" if hook.placeholders else "given",
        fatigue_placeholders=len(hook.placeholders),
        peak_stress=hook.stress(max(load.force for load in loads)),
        equivalent_stress=hook.equivalent_stress(loads),
        fatigue_limit=hook.fatigue_limit(cycles.required_cycles),
        needle_life=life(inputs, duty),
        reliable_life=reliable_life(inputs, duty),
        life_met=design_life(inputs, duty) >= inputs.required_life and not jams,
        steepest_raising_angle=steep.raising_angle if steep else None,
        steepest_stitch_angle=steep.stitch_angle if steep else None,
        highest_speed=fast.speed if fast else None,
        highest_rpm=rpm(inputs, fast.speed) if fast else None,
    )


def _geometry(inputs: KnittingCamInputs, track: Track, around: Surround) -> Geometry:
    nose, floor = track.stitch_cam.corners["blend"], track.limiting_cam.corners["floor"]
    return Geometry(
        cam_radius=track.radius,
        cam_thickness=around.cam_thickness,
        raising_run=track.raising.corner - track.raising.strike,
        stitch_run=track.stitch.corner - track.stitch.strike,
        track_width=nose.point.imag - floor.point.imag,
        track_angle=track.degrees(track.end - track.start),
        cylinder_turn=track.degrees(track.run),
        needle_pitch=math.pi * inputs.cylinder_diameter / inputs.cylinder_needles,
        slot_width=around.slot_width,
        slot_wall=around.slot_wall,
        shortest_stroke=inputs.stitch_stroke - inputs.stitch_adjustment,
        full_shank=around.head.shank_end,
    )
