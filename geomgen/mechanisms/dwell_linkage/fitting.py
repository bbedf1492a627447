"""What the fitter is told: the order of assembly and the settings."""

from collections.abc import Collection

import numpy as np

from geomgen.kinematics.jet import Jet
from geomgen.kinematics.motion import Vector
from geomgen.kinematics.plane import xy
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.plan import Plan, stop_axis
from geomgen.mechanisms.dwell_linkage.proportions import SHAFT_PLAY
from geomgen.ratings.order import Step, written_order
from geomgen.solids.settings import Gauge, Setting

# The parts that each step adds, as names or patterns.
# How closely the fitter sets each.
_PLACE = 0.05  # ± mm
_END_PLAY = 0.1  # ± mm
_TURN = 0.1  # ± degrees

_STEPS = (
    ("*_housing *_bush", "Press the bushes into both housings, each flanged one at the spigot's end."),
    ("frame_plate *_housing_screw_*", "Screw the housings to the back of the plate, oil holes upward."),
    (
        "main_shaft main_shaft_ring_1 main_rear_back_washer",
        "Put the rear ring on the main shaft, then the washer, and pass it through from behind.",
    ),
    ("main_shaft_*key eccentric main_shaft_ring_2", "Fit both keys, the eccentric and the front ring."),
    (
        "rocker slider spring spring_retainer retainer_screw_*",
        "On the bench, put the slider in the rocker, chamfers first, then the spring and its retainer. "
        "Close them in a vice, and fit the screws.",
    ),
    (
        "rod pin pin_ring",
        "Put the rod's fork over the slider, with the strap's oil hole upward. Press the pin in from the "
        "plate's side, and fit its ring.",
    ),
    (
        "output_shaft output_shaft_key output_shaft_ring",
        "Pass the output shaft through, and fit its key. Hold the rod aside, slide the rocker on, and fit "
        "the ring.",
    ),
    (
        "output_rear_back_washer clamp_coupling clamp_coupling_screw*",
        "Behind the plate, fit the washer and the coupling. Tighten it lightly.",
    ),
    (
        "rod_shell",
        "Lay the shell in the rod, oil holes in line. Swing the rocker until it lies on the sheave.",
    ),
    (
        "strap_cap cap_shell strap_screw_* strap_dowel_*",
        "Fit the cap with its shell. Bond the dowels in, and tighten the screws.",
    ),
    (
        "shell_screw",
        "Run the set screw in with thread lock until it meets the shell, and back it off a turn.",
    ),
    (
        "stop stop_buffer stop_nut stop_block",
        "Bond the buffer to the stop. Run the nut on, and screw the stop right into its block.",
    ),
    ("stop_block_screw_* stop_dowel", "Screw the block to the plate. Ream for the dowel, and bond it in."),
    ("guide_bar guide_needle_*", "On the bench, solder the needles into the bar with their eyes in line."),
    ("guide_bar_arm bar_screw_*", "Screw the bar to its arm."),
    ("arm_screw_* arm_dowel", "Screw the arm to the coupling. Ream for the dowel, and bond it in."),
)


def order(instances: Collection[str]) -> list[Step]:
    """The strap and the fork close a loop, and the rocker is filled on the bench, so this is written out."""
    return written_order(_STEPS, instances)


def instructions(linkage: Linkage) -> list[str]:
    way = "anticlockwise" if linkage.sense > 0 else "clockwise"
    return [
        "Shaft angle 0° has crank and rod stretched out in line. Seen from the rod's side, the main shaft "
        f"turns {way}."
    ]


def settings(linkage: Linkage, plan: Plan, needle_direction: float) -> list[Setting]:
    dwell = np.linspace(linkage.back_phase, linkage.dwell_end, 721)
    farthest = float(dwell[linkage.travel(Jet.shaft(dwell)).value.argmax()])
    seat = (*xy(linkage.start_pin + plan.guide.seat * linkage.start_guide), plan.level)
    along_stop = stop_axis(linkage, plan.stop, 1) - stop_axis(linkage, plan.stop, 0)

    def behind_housing(level: float) -> Vector:
        return (*xy(linkage.pivot + plan.output.shaft / 2 + 1), level)

    coupling = plan.coupling[1]
    return [
        Setting(
            "strap_cap",
            "place",
            0,
            _PLACE,
            "Set the sides of strap_cap flush with those of the rod, before they are dowelled and bored.",
            direction=(0.0, 0.0, 1.0),
        ),
        Setting(
            "stop_thread",
            "place",
            round(linkage.slider_travel(), 2),
            _PLACE,
            "Turn the stop until the slider leaves its seat by this much in mid-dwell. Lock the nut.",
            direction=(*xy(along_stop), 0.0),
            gauge=Gauge("rocker", "slider", seat, seat, (*xy(linkage.start_guide), 0.0), farthest),
        ),
        Setting(
            "clamp",
            "place",
            2 * SHAFT_PLAY,
            _END_PLAY,
            "Set the output shaft's end play with a feeler between the coupling and its washer.",
            gauge=Gauge(
                "clamp_coupling",
                "output_rear_back_washer",
                behind_housing(coupling),
                behind_housing(coupling + SHAFT_PLAY),
                (0.0, 0.0, 1.0),
            ),
        ),
        Setting(
            "clamp",
            "turn",
            needle_direction,
            _TURN,
            "With the rocker on the stop, turn the needles' eyes to this angle from +X. Tighten the clamp.",
        ),
    ]
