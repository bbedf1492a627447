"""The links and joints of the four mechanisms. Points are x + iz, and each link has its part's frame.

The pins keep the numbers that the points have in the published scheme, as the symbols of the dimensions do.
Each is pressed into one link up to its head. The other link turns on a bush, behind a ring unless it floats.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

from numpy.typing import ArrayLike

from geomgen.joints import Sketch
from geomgen.joints.laws import still
from geomgen.kinematics.jet import Jet
from geomgen.kinematics.plane import unit
from geomgen.mechanisms.feed import stock
from geomgen.mechanisms.feed.cams import advance_law
from geomgen.mechanisms.feed.dimensions import Advance, Lift, Linkage
from geomgen.mechanisms.feed.layers import FLOAT, MAIN_WASHER, WASHER, layers, main_bearing
from geomgen.mechanisms.feed.lift_law import lift_law
from geomgen.mechanisms.feed.stock import (
    ARM_SPACING,
    BLOCK,
    PIN,
    SECTIONS,
    Sections,
    eccentric_bearing,
)
from geomgen.standards.bearings import TrackRoller
from geomgen.standards.bushes import ThrustWasher, solid_bush, thrust_washer
from geomgen.standards.fits import END_PLAY

HARD = "case_hardening_steel"
SOFT = "carbon_steel"
SHAFT = "alloy_steel"
TRACK_PLAY = 0.02  # of a roller in its groove or fork

Details = dict[str, Any]

_HEADED: Details = {"seat": ("H7", "p6"), "held": ("head", "ring"), "end_play": END_PLAY, "oil": "drop"}
_ON_A_FLAT: Details = {"held": ("set screw", "flat")}
# A block is located by its pin, and floats across its slot.
_GUIDED: Details = {
    "size": BLOCK,
    "width": stock.BLOCK_LENGTH,
    "fits": ("H7", "g6"),
    "oil": "drop",
    "floating": True,
}
_BLOCK_PIN: Details = _HEADED | {"size": PIN, "fits": ("H7", "g6")}


def _spacer(sketch: Sketch, pin: float, behind: str, ahead: str) -> ThrustWasher:
    """Between two layers. A sketch that is only for the motion has none."""
    gap = sketch.layers[ahead][0] - sketch.layers[behind][1] if sketch.layers else 1.0
    return ThrustWasher("bronze", pin, pin + 4, round(gap - 2 * END_PLAY, 6), turned=True)


@cache
def _located(sections: Sections, pin: float = PIN) -> Details:
    """An eye between two thrust washers."""
    washer = thrust_washer(pin, WASHER)
    return _HEADED | {"bearing": solid_bush(pin, sections.link), "washers": (washer, washer)}


@cache
def _floating(sections: Sections, pin: float = PIN) -> Details:
    """An eye with room on both sides, so that the errors along the shafts do not bind it.

    A ring so far off would not keep its pin seated. A fit that is always tight does.
    """
    seat: Details = {"seat": ("H7", "s6"), "held": ("press", "shoulder")}
    return seat | {
        "bearing": solid_bush(pin, sections.link),
        "end_play": FLOAT,
        "floating": True,
        "oil": "drop",
    }


def feed(
    linkage: Linkage, setting: ArrayLike | None = None, start: float = 0.0, sections: Sections = SECTIONS[0]
) -> Sketch:
    """The whole linkage. `start` is the crank's direction at shaft angle 0."""
    sketch = Sketch(layers=layers(linkage, sections), drive="main_bearing")
    _advance(sketch, linkage.advance, setting, start, sections)
    _LIFTS[linkage.mechanism](sketch, linkage, start, sections)
    return sketch


def advance_train(advance: Advance, setting: ArrayLike | None = None) -> Sketch:
    """From the main shaft to the hinge. `setting`, perhaps an array, replaces the regulator's angle."""
    sketch = Sketch(drive="main_bearing")
    _advance(sketch, advance, setting, 0.0, SECTIONS[0])
    return sketch


def _advance(
    sketch: Sketch, advance: Advance, setting: ArrayLike | None, start: float, sections: Sections
) -> None:
    sketch.link("frame", {"main_shaft": 0j}, "frame", material="cast_iron")
    _main_shaft(sketch, start, sections)
    turned: Any = advance.regulator_angle if setting is None else setting
    _regulator(sketch, advance, advance.regulator_neutral - turned, sections)

    sketch.link(
        "advance_rod",
        {"advance_throw": 0j, "knee": advance.advance_rod},
        "advance_rod",
        material=sections.strut,
    )
    if advance.cam_share is None:
        _eccentric(sketch, "advance", advance.advance_eccentricity, sections)
        _strap(sketch, "advance", advance.advance_eccentricity, sections)
    else:
        _cam_and_follower(sketch, advance, advance.cam_share, start, sections)

    swing = {"regulator_pivot": 0j, "knee": advance.regulator_link}
    sketch.link("regulator_link", swing, "regulator_link", material=SOFT)
    link = {"knee": 0j, "advance_eye": advance.advance_link}
    sketch.link("advance_link", link, "advance_link", material=sections.strut)
    eye = advance.advance_rocker * unit(-advance.advance_arm_angle)
    rocker = {"advance_shaft": 0j, "hinge": advance.advance_arm, "advance_eye": eye}
    sketch.link("advance_rocker", rocker, "advance_rocker", material=SOFT)
    _rock_shaft(sketch, "advance_shaft", advance.shaft, "advance_rocker", sections)
    located = _located(sections, sections.pin)
    beside_rod = located | {"washers": (None, located["washers"][1])}
    sketch.pin("pin_3", "advance_rod", "regulator_link", "knee", branch=+1, **located)
    sketch.pin("pin_3_link", "advance_link", "regulator_link", "knee", **beside_rod)
    # The knee's three links lie side by side, so they twist the regulator's link. Two bushes hold it square.
    pivot = _HEADED | {"bearing": sections.pivot_bush}
    for name, layer, washers in (
        ("pin_4", "pivot_front", (None, _spacer(sketch, sections.pivot, "regulator", "regulator_link"))),
        (
            "pin_4_rear",
            "pivot_rear",
            (ThrustWasher("bronze", sections.pivot, sections.pivot + 4, 2 * WASHER, turned=True), None),
        ),
    ):
        sketch.pin(
            name, "regulator", "regulator_link", "regulator_pivot", layer=layer, washers=washers, **pivot
        )
    driven = _floating(sections, sections.pin)
    sketch.pin("pin_5", "advance_link", "advance_rocker", "advance_eye", branch=-1, **driven)


def _main_shaft(sketch: Sketch, start: float, sections: Sections) -> None:
    """It runs on needles, between the hub of its first eccentric and a ring."""
    washer = thrust_washer(sections.main_shaft, MAIN_WASHER)
    both: Details = {"bearing": main_bearing(sections), "end_play": END_PLAY, "oil": "oil hole"}
    front: Details = {"layer": "main_shaft_front", "washers": (None, washer), "held": ("neighbour",)}
    rear: Details = {"layer": "main_shaft_rear", "washers": (washer, None), "held": ("ring",)}
    sketch.link("main_shaft", material=HARD, round=True)
    sketch.pin("main_bearing", "frame", "main_shaft", "main_shaft", angle=start, **front, **both)
    sketch.pin("main_rear_bearing", "frame", "main_shaft", "main_shaft", **rear, **both)


def _regulator(sketch: Sketch, advance: Advance, pointing: Any, sections: Sections) -> None:
    """It turns only when it is set, so its shaft needs no bushes."""
    shaft = "regulator_shaft"
    points = {"regulator_shaft": 0j, "regulator_pivot": advance.regulator_arm}
    sketch.link("regulator", points, "regulator", material=SOFT)
    _hub(sketch, shaft, advance.regulator_shaft, "regulator", sections)
    plain: Details = {
        "size": sections.rock_shaft,
        "fits": ("H7", "g6"),
        "end_play": 2 * END_PLAY,
        "oil": "drop",
    }
    sketch.pin(f"{shaft}_bearing", "frame", shaft, shaft, held=("neighbour", "ring"), **plain)
    sketch.fixed("regulator_lock", "frame", "regulator", shaft, angle=pointing, held=("screws",))


def _hub(sketch: Sketch, shaft: str, at: complex, rocker: str, sections: Sections) -> None:
    sketch.links["frame"].points[shaft] = at
    sketch.link(shaft, material=SHAFT, round=True)
    sketch.fixed(
        f"{rocker}_hub", rocker, shaft, shaft, size=sections.rock_shaft, fits=("H7", "k6"), **_ON_A_FLAT
    )


def _rock_shaft(sketch: Sketch, shaft: str, at: complex, rocker: str, sections: Sections, **law: Any) -> None:
    """A shaft in two flanged bushes, between its rocker and a ring."""
    _hub(sketch, shaft, at, rocker, sections)
    layer = sketch.links[rocker].layer
    both: Details = {"bearing": sections.rock_bush, "end_play": END_PLAY, "oil": "oil hole"}
    front: Details = {"layer": f"{layer}_front", "held": ("neighbour",)}
    rear: Details = {"layer": f"{layer}_rear", "held": ("ring",), "flange_behind": True}
    sketch.pin(f"{shaft}_bearing", "frame", shaft, shaft, **front, **both, **law)
    sketch.pin(f"{shaft}_rear_bearing", "frame", shaft, shaft, **rear, **both)


def _on_main_shaft(sketch: Sketch, name: str, train: str, sections: Sections, phase: float = 0.0) -> None:
    seat: Details = {"size": sections.main_shaft, "fits": ("H7", "h6"), "layer": f"{train}_hub"}
    sketch.fixed(f"{name}_hub", name, "main_shaft", "main_shaft", angle=-phase, **seat, **_ON_A_FLAT)


def _eccentric(sketch: Sketch, train: str, throw: float, sections: Sections, phase: float = 0.0) -> None:
    name = f"{train}_eccentric"
    sketch.link(name, {"main_shaft": 0j, f"{train}_throw": throw}, f"{train}_sheave", material=HARD)
    _on_main_shaft(sketch, name, train, sections, phase)


def _strap(sketch: Sketch, train: str, throw: float, sections: Sections) -> None:
    """Needles take no thrust, so the rod is located by its small end."""
    name = f"{train}_strap"
    links = (f"{train}_rod", f"{train}_eccentric")
    cup = eccentric_bearing(throw, sections.main_shaft)
    sketch.pin(name, *links, f"{train}_throw", bearing=cup, layer=name, floating=True, oil="drop")


def _roller(sketch: Sketch, train: str, holder: str, pin: str, row: TrackRoller) -> None:
    roller, groove, centre = f"{train}_roller", f"{train}_groove", f"{train}_throw"
    both: Details = {"bearing": row, "oil": "splash" if row is stock.FAST_ROLLER else "grease"}
    sketch.link(roller, layer=roller, material="bearing_steel", round=True)
    washers = (None, _spacer(sketch, row.bore, roller, "table") if train == "lift" else None)
    sketch.pin(pin, roller, holder, centre, washers=washers, **(_HEADED | both))
    sketch.follower(groove, "feed_cam", roller, centre, layer=groove, end_play=TRACK_PLAY, **both)


def _cam_and_follower(
    sketch: Sketch, advance: Advance, share: float, start: float, sections: Sections
) -> None:
    """M4: the cam moves the roller of an upright lever along X."""
    arm, throw = advance.follower_arm, advance.advance_eccentricity

    def lean(shaft: Jet) -> Jet:
        return math.pi / 2 - (advance_law(shaft + math.radians(start), share) * (throw / arm)).arcsin()

    sketch.link("feed_cam", layer="cam", material=HARD)
    _on_main_shaft(sketch, "feed_cam", "advance", sections)
    sketch.link("cam_follower", {"follower_shaft": 0j, "advance_throw": arm}, "regulator_link", material=SOFT)
    _rock_shaft(sketch, "follower_shaft", advance.follower_shaft, "cam_follower", sections, law=lean)
    eye = _located(sections, advance.roller.bore)
    washers = eye["washers"][0], _spacer(sketch, advance.roller.bore, "advance_rod", "advance_roller")
    sketch.pin("pin_2", "advance_rod", "cam_follower", "advance_throw", **(eye | {"washers": washers}))
    _roller(sketch, "advance", "cam_follower", "pin_2_roller", advance.roller)


def _bar(sketch: Sketch, linkage: Linkage, points: dict[str, complex], material: str) -> None:
    """`points` are measured along the bar's line. The bar's own frame lies along the element's face."""
    mount = linkage.mount
    points = points | {"face": mount.element_distance * unit(mount.element_angle)}
    line = unit(-mount.face_angle)
    sketch.link("feed_bar", {name: line * at for name, at in points.items()}, "bar", material=material)


def _hinge(sketch: Sketch) -> None:
    """Two bushes, far apart, keep the bar upright and square. Its guide locates it along the pin."""
    both = _floating(SECTIONS[0]) | {"bearing": stock.HINGE_BUSH}
    for name, layer in (("pin_7", "hinge_rear"), ("pin_7_front", "hinge_front")):
        sketch.pin(name, "feed_bar", "advance_rocker", "hinge", layer=layer, **both)


def rocker_train(sketch: Sketch, lift: Lift, sections: Sections = SECTIONS[0], slotted: bool = False) -> None:
    """M1 and M3: the eccentric and rod that swing the lift rocker. A `slotted` one lies behind the bar."""
    rocker_layer, rod_layer = ("advance_rocker", "lift") if slotted else ("lift", "advance_rocker")
    _eccentric(sketch, "lift", lift.lift_eccentricity, sections, lift.lift_phase)
    sketch.link("lift_rod", {"lift_throw": 0j, "lift_eye": lift.lift_rod}, rod_layer, material=SOFT)
    _strap(sketch, "lift", lift.lift_eccentricity, sections)
    eye = lift.lift_rocker * unit(-lift.lift_arm_angle)
    points = {"lift_shaft": 0j, "arm_end": lift.lift_arm, "lift_eye": eye}
    sketch.link("lift_rocker", points, rocker_layer, material=HARD if slotted else SOFT)
    _rock_shaft(sketch, "lift_shaft", lift.shaft, "lift_rocker", sections)
    sketch.pin("pin_9", "lift_rod", "lift_rocker", "lift_eye", branch=-1, **_located(sections))


def _hinged_lift(sketch: Sketch, linkage: Linkage, start: float, sections: Sections) -> None:
    """M1 stands the bar on the lift rocker by a link."""
    lift = linkage.lift
    located = _located(sections)
    rocker_train(sketch, lift, sections)
    sketch.link("lift_link", {"arm_end": 0j, "bar_eye": lift.lift_link}, "advance_rocker", material=SOFT)
    _bar(sketch, linkage, {"hinge": 0j, "bar_eye": lift.bar_length}, sections.bar)
    _hinge(sketch)
    sketch.pin("pin_11", "lift_link", "lift_rocker", "arm_end", **located)
    sketch.pin("pin_12", "lift_link", "feed_bar", "bar_eye", branch=lift.branch, **_floating(sections))


def _fork_lift(sketch: Sketch, linkage: Linkage, start: float, sections: Sections) -> None:
    """M2: the centre line of the bar's fork passes through a ball bearing on the eccentric."""
    lift = linkage.lift
    _eccentric(sketch, "lift", lift.lift_eccentricity, sections, lift.lift_phase)
    _bar(sketch, linkage, {"hinge": 0j, "fork": -1j * lift.fork_offset}, HARD)
    _hinge(sketch)
    balls = eccentric_bearing(lift.lift_eccentricity, sections.main_shaft, balls=True)
    sketch.link("fork_roller", layer="lift_strap", material="bearing_steel", round=True)
    seat: Details = {"size": balls.bore, "held": ("press", "neighbour", "ring")}
    sketch.fixed("fork_roller_seat", "fork_roller", "lift_eccentric", "lift_throw", **seat)
    line: Details = {"flat": -linkage.mount.face_angle, "through": "fork", "branch": +1, "layer": "bar"}
    sketch.follower(
        "fork",
        "feed_bar",
        "fork_roller",
        "lift_throw",
        bearing=balls,
        end_play=TRACK_PLAY,
        oil="drop",
        **line,
    )


def _guided_lift(sketch: Sketch, linkage: Linkage, start: float, sections: Sections) -> None:
    """M3 lets the bar slide along the lift rocker's arm."""
    lift = linkage.lift
    rocker_train(sketch, lift, sections, slotted=True)
    _bar(sketch, linkage, {"hinge": 0j, "bar_eye": lift.bar_length}, sections.bar)
    sketch.link("slider_block", layer="block", material="bronze")
    _hinge(sketch)
    sketch.pin("pin_12", "slider_block", "feed_bar", "bar_eye", branch=lift.branch, **_BLOCK_PIN)
    sketch.slide("slot", "lift_rocker", "slider_block", "bar_eye", 0, through="lift_shaft", **_GUIDED)


def _table_lift(sketch: Sketch, linkage: Linkage, start: float, sections: Sections) -> None:
    """M4: a roller raises a table on two parallel arms, and a link pushes the bar along the table."""
    advance = linkage.advance
    lift = linkage.lift
    mount = linkage.mount
    located = _located(sections)
    arm, throw = lift.lift_arm, lift.lift_eccentricity
    law = lift_law(lift.working_share, throw, lift.level_share)

    def rise(shaft: Jet) -> Jet:
        height = law(shaft + math.radians(start + lift.lift_phase)) * throw
        return math.pi - (height / arm).arcsin()

    sketch.link("lower_arm", {"lift_shaft": 0j, "arm_end": arm}, "lower_arm", material=sections.strut)
    _rock_shaft(sketch, "lift_shaft", lift.shaft, "lower_arm", sections, law=rise)
    sketch.link("upper_arm", {"guide_shaft": 0j, "upper_end": arm}, "upper_arm", material=sections.strut)
    _rock_shaft(sketch, "guide_shaft", lift.shaft + 1j * ARM_SPACING, "upper_arm", sections)
    pivot = lift.shaft - arm - 1j * advance.cam_radius
    slot = 1j * (lift.guide_height - advance.cam_radius)
    points = {"lift_throw": 0j, "arm_end": pivot, "upper_end": pivot + 1j * ARM_SPACING, "slot": slot}
    sketch.link("lift_table", points, "table", material=HARD)
    wide: Details = {"bearing": stock.ARM_BUSH}
    sketch.pin("pin_11", "lower_arm", "lift_table", "arm_end", **(located | wide))
    sketch.pin(
        "pin_11_upper", "upper_arm", "lift_table", "upper_end", branch=-1, **(_floating(sections) | wide)
    )
    _roller(sketch, "lift", "lift_table", "pin_8", advance.roller)

    middle = (mount.element_distance * unit(mount.element_angle)).real
    blocks = {"block_1": middle - stock.BLOCK_SPACING / 2, "block_2": middle + stock.BLOCK_SPACING / 2}
    _bar(sketch, linkage, {"bar_eye": 0j, **blocks}, sections.bar)
    for block in blocks:
        name = f"slider_{block}"
        sketch.link(name, layer="block", material="bronze")
        # Both blocks ride in one slot, so neither turns on its pin.
        sketch.pin(f"pin_{block}", name, "feed_bar", block, angle=mount.face_angle, law=still, **_BLOCK_PIN)
        sketch.slide(f"slot_{block}", "lift_table", name, block, 0, through="slot", **_GUIDED)
    sketch.link(
        "drive_link", {"hinge": 0j, "bar_eye": lift.drive_link}, "drive_link", material=sections.strut
    )
    driven, driving = ({"bearing": solid_bush(pin, stock.DRIVE_LINK)} for pin in (sections.pin, PIN))
    sketch.pin(
        "pin_7", "drive_link", "advance_rocker", "hinge", **(_floating(sections, sections.pin) | driven)
    )
    sketch.pin("pin_12", "drive_link", "feed_bar", "bar_eye", branch=lift.branch, **(located | driving))


_LIFTS: dict[str, Callable[[Sketch, Linkage, float, Sections], None]] = {
    "M1": _hinged_lift,
    "M2": _fork_lift,
    "M3": _guided_lift,
    "M4": _table_lift,
}
