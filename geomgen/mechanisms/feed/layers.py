"""Where each part lies along the shafts, in mm from the frame's face toward the needle.

Every link lies in one layer, named after its part of the advance. The element hangs in front of the last, so
that the needle and the hook have the space under it.

layer            M1 lift     M2 lift    M3 lift         M4 lift
advance_link                                            cam
advance_rocker   rod, link              rocker, block   cam
lift             rocker                 rod
table                                                   table, blocks, drive link
lower_arm, upper_arm                                    arms
bar              bar         bar, fork  bar             bar

Each train is located along the shafts at one place: the knee by the regulator, a rocker by its shaft, and the
feed bar by its guide. Where two trains meet, an eye floats on its pin.
"""

import math

from geomgen.joints.masses import Span
from geomgen.mechanisms.feed import stock
from geomgen.mechanisms.feed.dimensions import Linkage
from geomgen.mechanisms.feed.stock import HUB_LENGTH, WALL, Sections, eccentric_bearing
from geomgen.standards.bearings import NeedleBearing, TrackRoller, needle_bearing
from geomgen.standards.fits import END_PLAY

WASHER = 0.5  # the thrust washers of a link
MAIN_WASHER = 1.0
FLOAT = 2.5  # on each side of an eye or a strap whose link is located by its other end
PAD = 6.0  # holds the regulator off the frame, for the washer and the ring on its pin
SHOULDER = 1.5  # of M2's eccentric, behind its ball bearing
GAP = WASHER + 2 * END_PLAY  # between two links on one pin
_BETWEEN_BUSHES = 2.0  # of the regulator
_PAST_KNEE = 1.5  # between the regulator and the head of the knee's pin, which is a quarter of its size high
_BEHIND_BAR = stock.CHEEK + 1.7
_STRAP_PROUD = 2.0  # before its rod at most, so that the rings of the lift pass it
_CAM_WEB = 2.0
_BEHIND_CAM, _BEFORE_CAM = 2.2, 3.7  # to the rod, and to the table, whose pins have their heads there
_BEFORE_TABLE = 2.8
_SPIGOT_LENGTH = 3.5
_GROOVE_ROOM = 4.0  # deeper than a roller is wide, for the end of its pin
_BLOCK_PROUD = 2.5  # behind its slot
_MAIN_CUP = 16  # the greatest width of the main shaft's bearings


def main_bearing(sections: Sections) -> NeedleBearing:
    return needle_bearing(sections.main_shaft, _MAIN_CUP)


def groove_depth(roller: TrackRoller) -> float:
    """For the roller and the end of its pin, with room beyond."""
    return float(math.ceil(roller.width + _GROOVE_ROOM))


def _from(back: float, width: float) -> Span:
    return back, back + width


def _to(front: float, width: float) -> Span:
    return front - width, front


def _widened(span: Span, by: float) -> Span:
    return span[0] - by, span[1] + by


def _centred(on: Span, width: float) -> Span:
    return _from((sum(on) - width) / 2, width)


def layers(linkage: Linkage, sections: Sections) -> dict[str, Span]:
    """The links' layers, and those of the straps, hubs, rollers and bearings."""
    link = sections.link
    pivot = sections.pivot_bush.width
    found = {"frame": (-WALL, 0.0), "regulator": _from(PAD, 2 * pivot + _BETWEEN_BUSHES)}
    found["pivot_rear"], found["pivot_front"] = _from(PAD, pivot), _to(found["regulator"][1], pivot)
    back = found["regulator"][1] + sections.pin / 4 + _PAST_KNEE
    for name in ("regulator_link", "advance_rod", "advance_link"):
        found[name] = _from(back, link)
        back += link + GAP
    found["advance_rocker"] = _from(found["advance_link"][1] + FLOAT, link)
    if linkage.mechanism == "M4":
        _add_cam(found, linkage.advance.roller)
    else:
        _add_hinged_bar(found, link)
        _add_eccentrics(found, linkage, sections)
    found["block"] = (
        found.get("table", found["advance_rocker"])[0] - _BLOCK_PROUD,
        found["bar"][0] - 2 * END_PLAY,
    )

    front = found.get("spigot", found["advance_hub"])[0] - END_PLAY - MAIN_WASHER
    cup = main_bearing(sections).width
    found["main_shaft_front"] = _to(front, cup)
    found["main_shaft_rear"] = _from(-WALL, cup)
    for layer in ("regulator_link", "advance_rocker", "lift", "lower_arm", "upper_arm"):
        if layer in found:  # the two bushes of a shaft whose rocker lies in that layer
            front = found[layer][0] - END_PLAY - sections.rock_bush.flange_thickness
            bush = sections.rock_bush.width - sections.rock_bush.flange_thickness
            found[f"{layer}_front"] = _to(front, bush)
            found[f"{layer}_rear"] = _from(-WALL, bush)
    return {name: (round(low, 6), round(high, 6)) for name, (low, high) in found.items()}


def _add_hinged_bar(found: dict[str, Span], link: float) -> None:
    """The bar's boss reaches forward, where nothing else moves."""
    found["lift"] = _from(found["advance_rocker"][1] + GAP, link)
    found["bar"] = _from(found["advance_rocker"][1] + _BEHIND_BAR, stock.BAR)
    found["hinge_rear"] = _from(found["bar"][0], stock.HINGE_BUSH.width)
    found["hinge_front"] = _to(found["bar"][0] + stock.HINGE, stock.HINGE_BUSH.width)


def _add_eccentrics(found: dict[str, Span], linkage: Linkage, sections: Sections) -> None:
    """A strap is wider than its rod. Each hub lies beside its sheave, where there is room."""
    shaft = sections.main_shaft
    mechanism = linkage.mechanism
    cup = eccentric_bearing(linkage.advance.advance_eccentricity, shaft).width
    front = min(_centred(found["advance_rod"], cup)[1], found["advance_rod"][1] + _STRAP_PROUD)
    found["advance_strap"] = _to(front, cup)
    found["advance_sheave"] = _widened(found["advance_strap"], FLOAT)
    found["advance_hub"] = _to(found["advance_sheave"][0], HUB_LENGTH)

    width = eccentric_bearing(linkage.lift.lift_eccentricity, shaft, mechanism == "M2").width
    free = found["advance_sheave"][1] + FLOAT / 2  # where the lift's eccentric may begin
    if mechanism == "M1":
        found["lift_strap"] = _from(max(_centred(found["advance_rocker"], width)[0], free + FLOAT), width)
        found["lift_sheave"] = _widened(found["lift_strap"], FLOAT)
        found["lift_hub"] = _from(found["lift_sheave"][1], HUB_LENGTH)
        return
    if mechanism == "M2":
        found["lift_strap"] = _centred(found["bar"], width)
        found["lift_sheave"] = found["lift_strap"][0] - SHOULDER, found["lift_strap"][1]
    else:
        found["lift_strap"] = _from(max(found["lift"][0], free + HUB_LENGTH + FLOAT), width)
        found["lift_sheave"] = _widened(found["lift_strap"], FLOAT)
    found["lift_hub"] = _to(found["lift_sheave"][0], HUB_LENGTH)


def _add_cam(found: dict[str, Span], roller: TrackRoller) -> None:
    """The hub is in front, so that the main bearing stands close behind the cam."""
    rod = found["advance_rod"][1]
    found["cam"] = _from(rod + _BEHIND_CAM, 2 * groove_depth(roller) + _CAM_WEB)
    found["spigot"] = _to(found["cam"][0], _SPIGOT_LENGTH)
    found["advance_hub"] = _from(found["cam"][1], HUB_LENGTH)
    found["table"] = _from(found["cam"][1] + _BEFORE_CAM, stock.BAR)
    found["lower_arm"] = _from(found["table"][1] + GAP, stock.ARM_BUSH.width)
    found["upper_arm"] = _from(found["table"][1] + FLOAT, stock.ARM_BUSH.width)
    found["bar"] = _from(found["table"][1] + _BEFORE_TABLE, stock.BAR)
    found["drive_link"] = _to(found["bar"][0] - GAP, stock.DRIVE_LINK)
    plate = (roller.width - roller.tread) / 2  # each tread is flush with the mouth of its groove
    found["advance_roller"] = _from(found["cam"][0] - plate, roller.width)
    found["lift_roller"] = _to(found["cam"][1] + plate, roller.width)
    found["advance_groove"] = _from(found["cam"][0], roller.tread)
    found["lift_groove"] = _to(found["cam"][1], roller.tread)
