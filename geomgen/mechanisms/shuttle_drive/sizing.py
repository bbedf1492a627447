"""From the inputs to every result of the shuttle drive."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from geomgen.mechanisms.advice import Refusal, advising
from geomgen.mechanisms.shuttle_drive import masses
from geomgen.mechanisms.shuttle_drive.blow import train
from geomgen.mechanisms.shuttle_drive.cycles import first_contact, steady_cycle
from geomgen.mechanisms.shuttle_drive.dynamics import Carriage
from geomgen.mechanisms.shuttle_drive.gearing import Gearing, gearing
from geomgen.mechanisms.shuttle_drive.growth import first_sizes, grown
from geomgen.mechanisms.shuttle_drive.impacts import (
    Estimate,
    Running,
    Striking,
    Stroke,
    estimate,
    first_stroke,
    hardest_impact,
    running,
    shuttle_at,
)
from geomgen.mechanisms.shuttle_drive.inputs import ShuttleDriveInputs
from geomgen.mechanisms.shuttle_drive.linkage import FourBar, four_bar
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.mechanisms.shuttle_drive.skeleton import CarriageTurn
from geomgen.mechanisms.shuttle_drive.timing import Timing, timing
from geomgen.ratings import TOP_SPEED, Rating, failing, top_speed
from geomgen.results import result, section
from geomgen.standards.physics import angular_speed

USUAL_SWING = (206.0, 210.0)
"""What an oscillating shuttle needs to take the loop round the bobbin, in degrees."""

_GOOD_TRANSMISSION = 40.0
_OTHER_INERTIA = 0.15  # an inertia that is given gets a note if it is this share off that of the parts
_ROUNDING = 1e-6


@dataclass(frozen=True)
class ShuttleDriveSizing:
    sizes: Proportions
    striking: Striking
    ratings: tuple[Rating, ...]
    notes: tuple[str, ...]

    shuttle_swing: float = result("°", "Swing of the shuttle shaft and its carriage.", "ψ", "(α1 − α2)·z2/z1")
    rocker_length: float = result("mm", "As given, or the shortest that gives target_swing.", "r3")
    sector_swing: float = result("°", "Swing of the rocker and the sector.", "", "α1 − α2")
    stretched_angle: float = result(
        "°", "Between frame and rocker at shaft angle 0.", "α1", "cos α1 = (l² + r3² − (l1 + r1)²)/(2·l·r3)"
    )
    folded_angle: float = result(
        "°", "The same at the other dead centre.", "α2", "cos α2 = (l² + r3² − (l1 − r1)²)/(2·l·r3)"
    )
    forward_stroke: float = result("°", "Shaft angle at which the carriage turns back.")
    transmission_angle: float = result("°", "The nearest that rod and rocker come to a straight line.")
    reduced_inertia: float = result(
        "g·mm²",
        "The parts from the carriage to the rod, at the shuttle shaft. It is Ik unless that is given.",
    )
    stroke: Stroke = section()
    estimate: Estimate = section()
    running: Running = section()
    timing: Timing = section()
    gears: Gearing = section()
    top_speed_rpm: float = result(*TOP_SPEED)


def _geometry(inputs: ShuttleDriveInputs) -> Proportions:
    """All that can be refused. The dynamics follow for any drive that can be made."""
    links = four_bar(inputs)
    gears = gearing(inputs, links.swing)
    swing = math.degrees(links.swing) * gears.gear_ratio
    if swing <= 2 * inputs.gap:
        raise Refusal(
            f"The carriage swings only {swing:.3g}°, and gap = {inputs.gap:g}° takes half of that or more: "
            "the shuttle would hardly be driven. Lower gap, or raise crank_radius.",
            "gap",
        )
    return first_sizes(inputs, links, gears)


def size(inputs: ShuttleDriveInputs) -> ShuttleDriveSizing:
    with advising(inputs, _geometry):
        start = _geometry(inputs)
    links = start.links
    gears = start.gears
    rpm = inputs.speed_rpm
    swing = math.degrees(links.swing) * gears.gear_ratio
    carriage = Carriage(CarriageTurn(start), links.forward_stroke)
    shuttle = shuttle_at(inputs, carriage, rpm)
    mode, flight = first_contact(shuttle)
    cycle = steady_cycle(shuttle)
    hardest = cycle.hardest * angular_speed(rpm)

    loads, ratings = grown(start, rpm, hardest)

    def rated_at(speed: float) -> tuple[Rating, ...]:
        return ratings if speed == rpm else loads.ratings(speed, hardest_impact(inputs, carriage, speed))

    sizes = loads.sizes
    reduced = sum(train(loads.sizes).inertias[1:])
    striking = Striking(inputs.shuttle_inertia, inputs.carriage_inertia or reduced, loads.blow)
    steady = running(sizes, striking, cycle, mode)
    timed = timing(sizes, cycle)
    return ShuttleDriveSizing(
        sizes=sizes,
        striking=striking,
        ratings=ratings,
        notes=(
            *_linkage_notes(links, swing),
            *_inertia_notes(sizes, reduced),
            *steady.notes,
            *timed.notes,
            *gears.notes,
            *_tooth_notes(ratings),
        ),
        shuttle_swing=swing,
        rocker_length=links.rocker,
        sector_swing=math.degrees(links.swing),
        stretched_angle=math.degrees(links.stretched),
        folded_angle=math.degrees(links.folded),
        forward_stroke=math.degrees(links.forward_stroke),
        transmission_angle=math.degrees(links.transmission_angle),
        reduced_inertia=reduced,
        stroke=first_stroke(striking, mode, flight, rpm),
        estimate=estimate(shuttle, flight, rpm),
        running=steady,
        timing=timed,
        gears=gears,
        top_speed_rpm=top_speed(rated_at, rpm),
    )


def _linkage_notes(links: FourBar, swing: float) -> Iterator[str]:
    least, most = USUAL_SWING
    if not least - _ROUNDING <= swing <= most + _ROUNDING:
        yield (
            f"The shuttle swings {swing:.2f}°, outside the usual {least:g}–{most:g}°. "
            "Give a target_swing in that range to have the rocker length solved."
        )
    if (transmission := math.degrees(links.transmission_angle)) < _GOOD_TRANSMISSION:
        best_rod = math.sqrt(max(0.0, links.frame**2 + links.crank**2 - links.rocker**2))
        remedy = f"bring rod_length nearer to {best_rod:.0f} mm" if best_rod else "shorten the rocker"
        yield (
            f"The transmission angle falls to {transmission:.1f}°. Below {_GOOD_TRANSMISSION:g}° the pins "
            f"are heavily loaded: {remedy}, or make crank_radius smaller."
        )


def _inertia_notes(sizes: Proportions, reduced: float) -> Iterator[str]:
    inputs = sizes.inputs
    drawn = masses.polar_inertia(masses.bare_shuttle(sizes))
    if inputs.carriage_inertia and abs(inputs.carriage_inertia / reduced - 1) > _OTHER_INERTIA:
        yield (
            f"carriage_inertia is {inputs.carriage_inertia:g} g·mm², but the parts reduce to {reduced:.0f}. "
            "It sets only the method's two energies. Leave it out to take it from the parts."
        )
    if drawn / inputs.shuttle_inertia - 1 > _OTHER_INERTIA:
        yield (
            f"The shuttle as drawn has {drawn:.0f} g·mm² without its bobbin case, but the impacts and "
            f"ratings are for shuttle_inertia = {inputs.shuttle_inertia:g}. Raise that, unless you fit a "
            "lighter shuttle."
        )
    if inputs.shuttle_inertia > (limit := inputs.shuttle_mass * inputs.race_radius**2):
        yield (
            f"shuttle_inertia is more than the {limit:.0f} g·mm² that all of shuttle_mass would have at "
            "race_radius. Check the three against each other."
        )


def _tooth_notes(ratings: Sequence[Rating]) -> Iterator[str]:
    if any(rating.check in ("tooth root stress", "contact stress") for rating in failing(ratings)):
        yield "The teeth are overloaded. Raise module or face_width, or lower speed_rpm or gap."
