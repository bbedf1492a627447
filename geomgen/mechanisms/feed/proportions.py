"""This project's own layout: every dimension that the user left out, from the size of the strokes.

At mid-stroke with the regulator at neutral, each rod is level and square to the link that it drives.
"""

import math
from dataclasses import dataclass, replace

from geomgen.kinematics.plane import heading, unit
from geomgen.mechanisms.feed import cams, skeleton, stock
from geomgen.mechanisms.feed.dimensions import Advance, Lift, Linkage, Mount, used
from geomgen.mechanisms.feed.element import seat_depth
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.lift_law import ABOVE_PLATE
from geomgen.mechanisms.feed.linkage import closed, hinge_path, pose
from geomgen.mechanisms.feed.stock import EYE, FAST_ROLLER, ROLLERS, ROOM, SECTIONS, cam_reach
from geomgen.standards.bearings import TrackRoller

_USUAL_LONGEST_STITCH = 5.0
_LEVERAGE = 1.4  # of the advance rocker
_LINKS_PER_THROW = 4.5  # a link is at least this many times as long as the throw that swings it
_SHORT_LINK, _LONG_LINK = 18.0, 80.0
_DIP = 0.25  # of the lift
_LINK_SWING = math.radians(14)  # of the regulator's link, beyond the regulator's own
_ROD = 36.0
_LEVER = 24.0
_FAST_LINK, _FAST_LEVER = 24.0, 32.0  # longer ones swing less, which spares their bushes
_DRIVE_LINK = 20.0
_LIFT_OVERHANG = 8.0  # how far past the element's middle the lift bears on the bar
_JOINT_DROP = stock.BAR_DEPTH - EYE / 2  # how far M1's joint 12 lies below hinge 7, to miss the screws
_PAST_BOSS = 1.0  # between the regulator at full swing and the boss of the advance shaft
_TABLE_PIVOTS = 20.0  # how far to the side of the main shaft M4's arms carry the table
# The share of the working phase that M4's advance takes. What it leaves makes the lift gentler: for less jerk
# under a magnet, and for rollers that last at the speed of a dog.
_ADVANCING = {"magnetic": 0.965, "toothed": 0.894}
_UNDER_THE_BAR = (
    *("advance_throw", "knee", "regulator_pivot", "advance_eye", "advance_shaft"),
    *("lift_throw", "lift_eye", "lift_shaft", "arm_end", "bar_eye"),
)


def _is_fast_cam(inputs: FeedInputs) -> bool:
    return inputs.mechanism == "M4" and inputs.element == "toothed"


def reserve(inputs: FeedInputs) -> float:
    """How much more than the longest stitch the regulator's full swing gives. A fast cam can spare little."""
    return 1.01 if _is_fast_cam(inputs) else 1.05


def longest_stitch(inputs: FeedInputs) -> float:
    return inputs.longest_stitch or max(_USUAL_LONGEST_STITCH, inputs.stitch_length)


def holding_height(inputs: FeedInputs) -> float:
    """How far over the plate the element takes hold of the fabric."""
    return inputs.magnet_height if inputs.element == "magnetic" else 0.0


def holding_angle(inputs: FeedInputs) -> float:
    """Half the shaft angle for which the element holds the fabric, in radians, if the lift is a sine.

    M4's lift is so steep that it holds for nearly all of its advance.
    """
    half_phase = math.pi * inputs.working_share
    share = holding_height(inputs) / inputs.lift
    if inputs.mechanism == "M4" or share >= 1:
        return half_phase
    return math.acos(math.cos(half_phase) + share * (1 - math.cos(half_phase)))


@dataclass(frozen=True)
class _Chooser:
    inputs: FeedInputs

    def __call__(self, name: str, default: float) -> float:
        """The entered dimension, or else the default."""
        entered = getattr(self.inputs, name) if used(name, self.inputs.mechanism) else None
        return float(default if entered is None else entered)

    def length(self, name: str, *least: float) -> float:
        """The entered length, or else whole millimetres that meet every need."""
        return self(name, math.ceil(max(least)))


def proportioned(inputs: FeedInputs) -> Linkage:
    """The linkage, with first estimates for the dimensions that `solving` settles."""
    choose = _Chooser(inputs)
    half_phase = math.pi * inputs.working_share
    sinusoidal = inputs.mechanism != "M4"
    stroke = (
        reserve(inputs) * longest_stitch(inputs) / 2 / (math.sin(holding_angle(inputs)) if sinusoidal else 1)
    )
    above_plate = 1 - math.cos(half_phase) if sinusoidal else 2 * ABOVE_PLATE
    lift_throw = choose("lift_eccentricity", inputs.lift / above_plate)
    advance = _advance(choose, stroke, lift_throw)
    hinge = complex(hinge_path(replace(advance, advance_eccentricity=0), 0, 0).value)
    lift = _lift(choose, advance, hinge, stroke, lift_throw)
    unmounted = Linkage(inputs.mechanism, advance, lift, Mount(0, 0, 0, 0))
    return replace(unmounted, mount=_mount(choose, unmounted))


def _rocker_height(lift_throw: float) -> float:
    """The least height of the lift shaft at which the rocker's arm clears the lift eccentric's strap."""
    return max(stock.strap_reach(lift_throw) + lift_throw + EYE / 2 + ROOM, _LINKS_PER_THROW * lift_throw)


def _lift_link(choose: _Chooser, stroke: float) -> float:
    """M1's link swings with the bar, which dips at each end of its stroke. A long link keeps that small."""
    steady = min(stroke**2 / (2 * _DIP * choose.inputs.lift), _LONG_LINK)
    return choose.length("lift_link", _SHORT_LINK, _LINKS_PER_THROW * stroke, steady)


def _cam(choose: _Chooser, advance: float, lift: float) -> tuple[TrackRoller, float]:
    """M4's rollers, and the mean radius of their grooves. An entered radius may take smaller rollers."""
    inputs = choose.inputs
    rollers = (*ROLLERS, FAST_ROLLER) if _is_fast_cam(inputs) else ROLLERS

    def needs(roller: TrackRoller, sections: stock.Sections) -> float:
        smooth = cams.smooth_radius(
            advance, lift, inputs.working_share, _ADVANCING[inputs.element], roller.outer
        )
        return max(smooth, cams.radius_round(sections, advance, lift, roller.outer))

    largest = stock.FAST_SECTIONS if _is_fast_cam(inputs) else SECTIONS[-1]
    radius = choose.length("cam_radius", needs(rollers[-1], largest))
    fitting = [roller for roller in rollers if needs(roller, SECTIONS[0]) <= radius + ROOM / 3]
    return (fitting[-1] if fitting else rollers[0]), radius


def _advance(choose: _Chooser, stroke: float, lift_throw: float) -> Advance:
    inputs = choose.inputs
    swing = math.radians(inputs.regulator_swing)
    leverage = _LEVERAGE
    if inputs.advance_arm and inputs.advance_rocker:
        leverage = inputs.advance_arm / inputs.advance_rocker
    throw = choose("advance_eccentricity", stroke / leverage / math.tan(swing))
    roller, radius = _cam(choose, throw, lift_throw)
    stouter = stock.FAST_SECTIONS.pin - stock.PIN if roller is FAST_ROLLER else 0

    if inputs.mechanism == "M4":
        past_cam = cam_reach(radius, max(throw, lift_throw), roller) + (EYE + stouter) / 2 + 2 * ROOM
        rod = choose.length("advance_rod", past_cam + throw - radius)
        knee = radius + rod
        hinge_height = past_cam + lift_throw
    else:
        past_straps = stock.strap_reach(max(throw, lift_throw)) + throw + EYE / 2 + ROOM
        hung = inputs.mechanism == "M1"
        rod = knee = choose.length("advance_rod", _ROD, past_straps, _LINKS_PER_THROW * throw)
        hinge_height = _rocker_height(lift_throw) + _JOINT_DROP + (_lift_link(choose, stroke) if hung else 0)

    def rocker_for(link: float) -> float:
        """The advance shaft stands clear of the regulator's full swing."""
        clear = link * math.sin(swing) + (EYE + stock.ROCK_BOSS) / 2 + 2 * stouter + _PAST_BOSS
        return choose.length("advance_rocker", clear, (inputs.advance_arm or 0) / _LEVERAGE)

    swung = throw / (math.sin(swing + _LINK_SWING) - math.sin(swing))
    link = float(math.ceil(max(_FAST_LINK if stouter else _SHORT_LINK, _LINKS_PER_THROW * throw, swung)))
    while link + _LEVERAGE * rocker_for(link) < hinge_height:
        link += 1
    # The stitch passes exactly through zero when these three are equal, so one entry sets them all.
    link = inputs.regulator_link or inputs.advance_link or inputs.regulator_arm or link
    rocker = rocker_for(link)
    neutral = choose("regulator_neutral", 90)
    regulator = complex(choose("regulator_x", -knee), choose("regulator_z", 0))
    shaft = regulator + unit(neutral) * complex(choose("advance_link", link), rocker)
    return Advance(
        advance_eccentricity=throw,
        advance_rod=rod,
        regulator_link=choose("regulator_link", link),
        regulator_arm=choose("regulator_arm", link),
        regulator_x=regulator.real,
        regulator_z=regulator.imag,
        regulator_neutral=neutral,
        regulator_angle=choose("regulator_angle", 0),
        advance_link=choose("advance_link", link),
        advance_rocker=rocker,
        advance_arm=choose.length("advance_arm", _LEVERAGE * rocker),
        advance_arm_angle=choose("advance_arm_angle", 90),
        advance_shaft_x=choose("advance_shaft_x", round(shaft.real, 6)),
        advance_shaft_z=choose("advance_shaft_z", round(shaft.imag, 6)),
        cam_radius=radius,
        follower_arm=choose.length(
            "follower_arm", _FAST_LEVER if stouter else _LEVER, _LINKS_PER_THROW * throw
        ),
        cam_share=_ADVANCING[inputs.element] * inputs.working_share if inputs.mechanism == "M4" else None,
        roller=roller,
    )


def _lift(choose: _Chooser, advance: Advance, hinge: complex, stroke: float, throw: float) -> Lift:
    inputs, mechanism = choose.inputs, choose.inputs.mechanism
    link = _lift_link(choose, stroke)
    under_bar = round(hinge.imag - _JOINT_DROP - link, 6)
    rocker = choose.length("lift_rocker", _rocker_height(throw), under_bar)
    least_rod = max(_ROD, _LINKS_PER_THROW * max(throw, stroke) + stock.BLOCK + _LIFT_OVERHANG)
    rod = choose.length(
        "lift_rod", least_rod if inputs.lift_arm is None else inputs.lift_arm + _LIFT_OVERHANG
    )
    if mechanism == "M4":
        cam = cam_reach(advance.cam_radius, max(advance.advance_eccentricity, throw), advance.roller)
        past_cam = cam + stock.ROCK_BOSS / 2 + 2 * ROOM
        arm = choose.length("lift_arm", past_cam - _TABLE_PIVOTS, _LINKS_PER_THROW * throw)
        under_bar = hinge.imag - stock.BAR_DEPTH - 2 * throw - ROOM
        shaft = complex(
            max(_TABLE_PIVOTS + arm, math.ceil(past_cam)), math.floor(under_bar) - stock.ARM_SPACING
        )
    else:
        arm = choose.length("lift_arm", rod - _LIFT_OVERHANG)
        shaft = complex(rod, rocker)
    level_at = throw * (1 - ABOVE_PLATE)  # M4's drive link is level half-way up from the plate
    lift = Lift(
        lift_eccentricity=throw,
        lift_phase=choose("lift_phase", -90 if mechanism in ("M1", "M3") else 180),
        lift_rod=rod,
        lift_rocker=rocker,
        lift_arm=arm,
        lift_arm_angle=choose("lift_arm_angle", -90),
        lift_shaft_x=choose("lift_shaft_x", shaft.real),
        lift_shaft_z=choose("lift_shaft_z", shaft.imag),
        lift_link=link,
        bar_length=0,
        fork_offset=choose("fork_offset", math.copysign(1, -hinge.real) * hinge.imag),
        drive_link=choose("drive_link", _DRIVE_LINK),
        guide_height=choose("guide_height", round(hinge.imag - level_at, 1)),
        branch=1 if hinge.real < 0 else -1,
        working_share=inputs.working_share,
    )
    return _joined(choose, advance, lift, hinge) if used("bar_length", mechanism) else lift


def _joined(choose: _Chooser, advance: Advance, lift: Lift, hinge: complex) -> Lift:
    """M1 and M3: the bar's length, and the branch that puts joint 12 over, or at, the end of the lift arm."""
    sketch = skeleton.advance_train(replace(advance, advance_eccentricity=0), 0)
    skeleton.rocker_train(sketch, replace(lift, lift_eccentricity=0))
    end = complex(closed(sketch, 0)["arm_end"].value)
    if choose.inputs.mechanism == "M1":
        joint = end + 1j * lift.lift_link
        branch = -1 if hinge.real < end.real else 1
    else:
        joint = end
        branch = 1 if ((end - hinge) / (end - lift.shaft)).real > 0 else -1
    return replace(lift, bar_length=choose("bar_length", round(abs(joint - hinge), 1)), branch=branch)


def _mount(choose: _Chooser, linkage: Linkage) -> Mount:
    """The face stands over the main shaft and as near the hinge's level as the bar allows.

    The higher it stands, the more the bar's tilt skews its path.
    """
    middle = pose(linkage.changed(advance_eccentricity=0, lift_eccentricity=0), 0, 0)
    origin, bar = complex(middle.position.place("feed_bar", 0j).value), complex(middle.face.value)
    joints = [float(middle[point].value.imag) for point in _UNDER_THE_BAR if point in middle.position]
    seat = max(float(middle["hinge"].value.imag) + EYE / 2, max(joints) + stock.BAR_DEPTH)
    face = 1j * math.ceil(round(seat, 1) + seat_depth(choose.inputs, choose.inputs.lift))
    reach = (face - origin) / bar
    return Mount(
        element_distance=choose("element_distance", round(abs(reach), 4)),
        element_angle=choose("element_angle", round(heading(reach), 4)),
        face_angle=choose("face_angle", 0.0 - round(heading(bar) / 180) * 180),
        shaft_depth=choose("shaft_depth", face.imag),
    )
