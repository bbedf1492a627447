"""What a designer should know about a result before relying on it."""

import math
from collections.abc import Iterator

from geomgen.design.inputs import span_text
from geomgen.mechanisms.knitting_cam.duty import HEEL, Duty, counts_left_out, spectrum
from geomgen.mechanisms.knitting_cam.fatigue import Hook
from geomgen.mechanisms.knitting_cam.garter import missing_length
from geomgen.mechanisms.knitting_cam.impact import MM, REGRESSION_RANGE, Impact, lift_speed
from geomgen.mechanisms.knitting_cam.inputs import FASTEST, FLATTEST, PLACEHOLDERS, KnittingCamInputs
from geomgen.mechanisms.knitting_cam.jamming import search_limit
from geomgen.mechanisms.knitting_cam.ratings import System
from geomgen.mechanisms.knitting_cam.results import Blows, Life
from geomgen.mechanisms.knitting_cam.reverse import SOLVED_ANGLES
from geomgen.mechanisms.knitting_cam.surround import Surround
from geomgen.mechanisms.knitting_cam.track import MOST_LEAD, Track
from geomgen.ratings import failing

_SPARE_LIFE = 1.001  # a search that ends this far above the required life was stopped by something else


def life_notes(inputs: KnittingCamInputs, duty: Duty, life: Life) -> Iterator[str]:
    hook = Hook.of(inputs)
    if hook.placeholders:
        values = ", ".join(f"{name} = {PLACEHOLDERS[name]:g}" for name in hook.placeholders)
        built = "" if inputs.solve_for == "life" else " So does the solved design."
        yield (
            f"Placeholder fatigue data: {values}. Stresses, life, steepest angles and highest speed rest on "
            f"these stand-ins and only compare one design with another.{built} Enter your needle's test "
            "data; until then the ratings and top_speed_rpm leave the hook out."
        )
    reliable = f"{100 * inputs.reliability:g} % of needles last " + hook.marked(f"{life.reliable_life:.4g} h")
    if inputs.life_basis == "reliability":
        hours = life.reliable_life
        lasts = reliable
    else:
        hours = life.needle_life
        lasts = "The needle lasts " + hook.marked(f"{life.needle_life:.4g} h")
    if hours < inputs.required_life:
        yield (
            f"{lasts}, short of required_life = {inputs.required_life:g} h. "
            "Flatten the cams or lower the speed; solve_for can do either."
        )
    elif life.reliable_life < inputs.required_life:
        yield (
            f"A needle of mean drag reaches required_life, but with the spread of drag {reliable}. "
            "To design for those, set life_basis = 'reliability'."
        )
    if inputs.solve_for == "life":
        return
    angles = SOLVED_ANGLES.get(inputs.solve_for, ())
    found = " and ".join(f"{name} = {getattr(duty, name):.5g}°" for name in angles)
    found = hook.marked(found or f"a surface speed of {duty.speed:.5g} m/s")
    yield f"solve_for = {inputs.solve_for!r} gives {found}, in place of what was entered."
    if hours > _SPARE_LIFE * inputs.required_life:
        if angles and all(getattr(duty, name) == search_limit(inputs) for name in angles):
            cause = "angle_limit" if search_limit(inputs) == inputs.angle_limit else "the limit for jamming"
        elif not angles and math.isclose(duty.top_speed, FASTEST):
            cause = f"{FASTEST:g} m/s, the top of the speed range"
        else:
            cause = "the onset of rebound, which would double the blows, so leave a margin"
        yield f"{lasts}, longer than required: the search stopped at {cause}."


def blow_notes(inputs: KnittingCamInputs, duty: Duty, blows: Blows) -> Iterator[str]:
    impact = Impact.of(inputs)
    worked = {load.zone for load in spectrum(inputs, duty, inputs.needle_type)}
    speeds = {zone: speed for zone, speed in duty.zones.items() if zone in worked}
    for cam, angle in (("raising", duty.raising_angle), ("stitch", duty.stitch_angle)):
        zones = [zone for zone, speed in speeds.items() if impact.rebounds(lift_speed(speed, angle))]
        if doubled := [zone for zone in zones if zone != HEEL]:
            yield f"Butts rebound from the {cam} cam in the {' and '.join(doubled)}: those blows count twice."
        if HEEL in zones:
            yield (
                f"Butts rebound from the {cam} cam in the heel and toe, where the method counts no second "
                "blow, so the life is overstated. Check heel_speed."
            )
    if blows.limiter_speed > 0:
        safe = math.ceil(1000 * blows.safe_limiter_gap) / 1000
        in_heel = impact.limiter_speed(
            lift_speed(duty.heel_speed, duty.stitch_angle), inputs.limiter_gap * MM
        )
        uncounted = " The method does not count it in the heel and toe." if in_heel and HEEL in worked else ""
        yield (
            f"Butts strike the limiting cam at {blows.limiter_speed:.3g} m/s. "
            f"A limiter_gap of {safe:g} mm avoids the blow.{uncounted}"
        )
    if inputs.limiter_gap == 0:
        yield "With limiter_gap = 0 the track is no wider than the butt, and will pinch it."


def jam_notes(system: System) -> Iterator[str]:
    inputs, land = system.inputs, system.land
    locking = land.locking_angle
    safe = math.floor(10 * land.safe_angle) / 10
    for cam, angle in system.duty.angles.items():
        if angle > land.safe_angle:
            fate = "jam on" if angle >= locking else "may jam on"
            remedy = (
                f"Lower {cam}_angle to {safe:g}° or less"
                if safe >= FLATTEST
                else "Lower friction or flank_land"
            )
            yield (
                f"Needles {fate} the {angle:.4g}° {cam} cam: with friction = {inputs.friction:g} they "
                f"lock at {locking:.3g}°. The forces and the life do not hold. {remedy}."
            )
    if land.backed_off and inputs.flank_land is None:
        yield f"The flanks are backed off behind a land of {land.width:g} mm, to push nearer to the slots."
    if system.is_lapped:
        yield (
            "Half-round butts would dent the flanks. The ratings hold for butts whose edges are lapped to a "
            f"radius of {system.edge_radius:g} mm, as the assembly sheet says."
        )
    if failing(system.butt_fatigue()):
        yield (
            "The flanks bend the butts beyond the endurance limit assumed for their steel, so a butt may "
            "break before its hook. The life counts only the hook. Flatten the cams, or lower flank_land."
        )


def count_notes(inputs: KnittingCamInputs) -> Iterator[str]:
    if left_out := counts_left_out(inputs):
        yield (
            "Blows are counted as in a jacquard sock on a three-system machine. For another sock or machine, "
            f"enter {', '.join(left_out)}."
        )


def input_notes(inputs: KnittingCamInputs, duty: Duty) -> Iterator[str]:
    if inputs.cylinder_rpm is not None and inputs.solve_for != "speed":
        yield f"cylinder_rpm gives a surface speed of {duty.speed:.4g} m/s; surface_speed is not used."
    if inputs.minutes_per_sock is not None and inputs.solve_for == "speed":
        yield "minutes_per_sock stays as entered while the speed changes. Leave it out to have it follow."
    used = inputs.model_dump() | {
        "surface_speed": duty.speed,
        "raising_angle": duty.raising_angle,
        "stitch_angle": duty.stitch_angle,
    }
    for name, (low, high) in REGRESSION_RANGE.items():
        if not low <= used[name] <= high:
            span = span_text(low, high, inputs.declarations()[name].unit)
            yield (
                f"{name} = {used[name]:.5g} is outside the regression's range, {span}. "
                "The regression is extrapolated there; the life does not use it."
            )


def room_notes(inputs: KnittingCamInputs, blows: Blows, track: Track, around: Surround) -> Iterator[str]:
    if blows.raising_overrun > MOST_LEAD - 1:
        yield (
            f"Needles may fly {blows.raising_overrun:.3g} mm above the raising cam and strike the end of the "
            f"stitch cam, whose flank starts {MOST_LEAD:g} mm up. Lower raising_angle or the speed."
        )
    if around.carrier_top > around.cylinder_top:
        yield (
            f"The carrier stands {around.carrier_top - around.cylinder_top:.3g} mm above the cylinder, where "
            "the yarn is fed. A longer needle_length lifts the hooks clear of it."
        )
    if track.garter_seat is None:
        least = math.ceil(inputs.needle_length + missing_length(inputs, track.shoulder - track.setting))
        yield (
            "Nothing keeps the needles in their slots: their shanks are too short for a garter spring above "
            f"the cams' flanks. Raise needle_length to {least} mm or more."
        )
