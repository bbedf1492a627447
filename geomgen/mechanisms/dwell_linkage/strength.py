"""Choosing the spring, the buffer, the pin and the shafts. Larger parts weigh more, so it is repeated."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, product
from typing import Any

from geomgen.errors import DesignError
from geomgen.mechanisms.dwell_linkage.blows import shaft_stiffness
from geomgen.mechanisms.dwell_linkage.inputs import DwellInputs
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.machine import Machine
from geomgen.mechanisms.dwell_linkage.overload import Overload
from geomgen.mechanisms.dwell_linkage.plan import Plan, Sizes, check_guide_bar, check_room, plan_for
from geomgen.mechanisms.dwell_linkage.ratings import buffer_ratings, rate
from geomgen.mechanisms.dwell_linkage.synthesis import check_dwell
from geomgen.ratings import Rating, failing, smallest, springs
from geomgen.standards.fasteners import thread
from geomgen.standards.pads import Pad
from geomgen.standards.sizes import SHAFTS, listed
from geomgen.standards.springs import Spring, size_spring

DIAMETERS = ("pin_diameter", "main_shaft_diameter", "output_shaft_diameter")
GROWS_WITH = {
    "pin_diameter": ("pin", "slider", "rod", "rod_shell", "strap_cap", "rocker", "spring_retainer"),
    "main_shaft_diameter": ("main_shaft", "main_bush", "main_rear_bush", "main_housing", "eccentric"),
    "output_shaft_diameter": (
        *("output_shaft", "output_bush", "output_rear_bush", "output_housing"),
        *("clamp_coupling", "guide_bar_arm", "arm_dowel"),
    ),
    "block_screw": ("stop", "stop_block", "stop_dowel"),
}
"""The parts that each size makes stronger."""

# The least and the greatest share of the output shaft's stiffness. A softer buffer settles slowly. A stiffer
# one leaves the blow in the shaft, where little damps it.
_BUFFER_SHARES = (0.25, 0.4)
_PAD_DIAMETERS = (6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 60)
_PAD_THICKNESSES, _PAD_HARDNESSES = (2, 3, 4, 5, 6, 8, 10, 12, 15), (70, 80, 90, 95)
_PADS_COMPARED = 3
_NEAR_ENOUGH = 1.2  # a buffer's stiffness over the one wanted, or the inverse
_BLOCK_SCREWS = tuple(thread(f"M{size}") for size in (3, 4, 5, 6, 8, 10, 12))
_LEAST_PRELOAD = 10.0  # N
_LEAST_SPRING_BORE = 4.0  # mm, for the spigots
_HEADROOM = 1.03  # on the preload, so that a slightly heavier guide does not call for another spring
_SPARE_TRAVEL = 0.15  # as a share of the slider's, since it changes when the stop is adjusted
_STRONGER = (1, 1.25, 2, 4, 10, 30)
_RISES = (0.5, 0.4, 0.3, 0.2)  # of the spring's force over its travel
_STEEP_RISES = (0.5, 0.75, 1, 1.5, 2, 3)
_SPRING_MARGIN = 1.03  # in fatigue, for the rounding of its length and a longer rebound
_MOST_ROUNDS = 30


def least_sizes(inputs: DwellInputs, linkage: Linkage) -> Sizes:
    """Parts in proportion to the rocker, and the spring that they need. This holds every refusal."""
    check_dwell(linkage)
    least = max(5, linkage.rocker_length / 15), *[linkage.rocker_length / 7.5] * 2
    pin, main, output = (
        next((size for size in _diameters(inputs, name) if size >= wanted), _diameters(inputs, name)[-1])
        for name, wanted in zip(DIAMETERS, least, strict=True)
    )
    # A small stand-in for the spring, to find the loads on the first real one.
    travel = linkage.slider_travel()
    stand_in = Spring(1, 8, 5, 10 + 4 * travel), 10 + 2 * travel
    pad = Pad(_PAD_DIAMETERS[0], _PAD_THICKNESSES[0], restitution=inputs.buffer_restitution)
    machine = Machine(inputs, linkage, Sizes(pin, main, output, _BLOCK_SCREWS[0], pad, stand_in))
    sizes = replace(machine.sizes, spring=_spring(_HEADROOM * _preload_wanted(machine), travel, _RISES[0]))
    _check_room(inputs, linkage, plan_for(linkage, sizes, inputs.needle_radius))
    return sizes


def grown(machine: Machine) -> tuple[Machine, tuple[Rating, ...]]:
    """Enlarge whatever fails, for as long as there are larger parts and room for them.

    Stiffer and heavier parts strike harder. If that outruns their strength, the best that was tried is kept.
    """
    tried = []
    for _ in range(_MOST_ROUNDS):
        ratings = rate(machine, machine.inputs.speed_rpm)
        tried.append((machine, ratings))
        sizes = _larger(machine, ratings)
        if any(sizes == earlier.sizes for earlier, _ in tried):
            break
        machine = Machine(machine.inputs, machine.linkage, sizes)
    return min(reversed(tried), key=lambda trial: (not _is_seated(trial[0]), _shortfall(trial[1])))


def size_for(rating: Rating) -> str | None:
    """The size that a failing rating calls to have raised."""
    if rating.check == "bearing sliding speed":
        return None
    if (rating.part, rating.check) == ("rocker", "hub torque"):
        return "output_shaft_diameter"
    return next((name for name, parts in GROWS_WITH.items() if rating.part in parts), None)


def _shortfall(ratings: Sequence[Rating]) -> float:
    return sum(1 - rating.margin for rating in failing(ratings))


def _larger(machine: Machine, ratings: Sequence[Rating]) -> Sizes:
    """For each size that is too small, the first of its candidates that has room."""
    inputs = machine.inputs
    linkage = machine.linkage
    sizes = machine.sizes
    failed = failing(ratings)

    def with_first(name: str, candidates: Iterator[Any] | Sequence[Any]) -> Sizes:
        for candidate in candidates:
            trial = replace(sizes, **{name: candidate})
            with suppress(DesignError):
                _check_room(inputs, linkage, plan_for(linkage, trial, inputs.needle_radius))
                return trial
        return sizes

    if weak := {rating.check for rating in failed if rating.part == "spring"}:
        usual = _springs(machine) if weak != {"spring surge"} else []
        surges = not usual or not springs.spring_surge("spring", usual[0][0], inputs.speed_rpm).passes
        sizes = with_first("spring", chain(_steep_springs(machine) if surges else (), usual))
    for name in GROWS_WITH:
        if margins := [rating.margin for rating in failed if size_for(rating) == name]:
            sizes = with_first(name, _steps_up(inputs, name, getattr(sizes, name), min(margins)))
    is_stand_in = sizes.pad.diameter == _PAD_DIAMETERS[0]
    if sizes == machine.sizes and not is_stand_in and all(rating.part != "stop_buffer" for rating in failed):
        return sizes
    return with_first("pad", _pads(machine, plan_for(linkage, sizes, inputs.needle_radius)))


def _steps_up(inputs: DwellInputs, name: str, size: Any, margin: float) -> list[Any]:
    """The larger sizes, from a guess downward. The guess is low, since a size is never taken back."""
    if name == "block_screw":
        larger: list[Any] = [screw for screw in _BLOCK_SCREWS if screw.diameter > size.diameter]
        growth = [screw.diameter / size.diameter for screw in larger]
    else:
        larger = [diameter for diameter in _diameters(inputs, name) if diameter > size]
        growth = [diameter / size for diameter in larger]
    too_small = sum(margin * each**4 < 1 for each in growth)
    return larger[too_small::-1]


def _diameters(inputs: DwellInputs, name: str) -> list[float]:
    """The standard sizes that a diameter may take, smallest first."""
    declared = inputs.declarations()[name]
    given = getattr(inputs, name)
    standard = [float(size) for size in SHAFTS if declared.low <= size <= declared.high]
    if given is not None and given not in standard:
        raise DesignError(f"{name} = {given:g} mm is not a standard size. Use {listed(standard)} mm.", name)
    return standard if given is None else [given]


def _check_room(inputs: DwellInputs, linkage: Linkage, plan: Plan) -> None:
    check_room(linkage, plan)
    check_guide_bar(linkage, plan, inputs.needle_direction)


def _pads(machine: Machine, plan: Plan) -> list[Pad]:
    """Of the few smallest buffers that meet their ratings, the nearest to the stiffness wanted comes first.

    That lets the eyes move by half of `still_tolerance` as the spring's force rises in the dwell.
    Smaller ones follow, in case there is no room.
    """
    inputs, peaks = machine.inputs, machine.peaks
    radius = plan.stop.radius
    holding = machine.loads.forces["anvil"].axial.max()
    like_shaft = shaft_stiffness(plan) / radius**2
    keeping_still = (holding - peaks.push) * inputs.needle_radius / radius / (inputs.still_tolerance / 2)
    wanted = min(max(keeping_still, _BUFFER_SHARES[0] * like_shaft), _BUFFER_SHARES[1] * like_shaft)

    def rate_pad(pad: Pad) -> list[Rating]:
        return buffer_ratings(pad, peaks, inputs.speed_rpm)

    def mismatch(pad: Pad) -> float:
        return max(pad.stiffness / wanted, wanted / pad.stiffness, _NEAR_ENOUGH)

    sound: list[Pad] = []
    weak: list[Pad] = []
    for diameter in _PAD_DIAMETERS:
        thicknesses = [
            thickness for thickness in _PAD_THICKNESSES if diameter / 8 <= thickness <= diameter / 2
        ]
        pads = [
            Pad(diameter, *each, inputs.buffer_restitution) for each in product(thicknesses, _PAD_HARDNESSES)
        ]
        pad = smallest(sorted(pads, key=mismatch), rate_pad)
        (weak if failing(rate_pad(pad)) else sound).append(pad)
        if len(sound) == _PADS_COMPARED:
            break
    return [*sorted(sound, key=mismatch), *reversed(weak)]


def _preload_wanted(machine: Machine) -> float:
    return max(_LEAST_PRELOAD, machine.inputs.seating_safety * machine.loads.least_preload)


def _is_seated(machine: Machine) -> bool:
    return bool(machine.loads.spring[0] >= _preload_wanted(machine))


def _springs(machine: Machine) -> list[tuple[Spring, float]]:
    """A spring for the loads as they now are, soft enough for its fatigue; then shorter ones."""
    preload = _HEADROOM * _preload_wanted(machine)
    rpm = machine.inputs.speed_rpm
    travel = machine.greatest_travel(machine.loads, rpm)
    found = []
    for rise in _RISES:
        try:
            spring, length = _spring(preload, travel, rise)
        except Overload:
            break
        found.append((spring, length))
        if springs.spring_fatigue(
            "spring", spring, spring.force(length), spring.force(length - travel)
        ).passes:
            break
    return found[::-1]


def _steep_springs(machine: Machine) -> Iterator[tuple[Spring, float]]:
    """For a long travel at speed, the gentlest first.

    A spring's own frequency grows with the range of its stress for each mm of travel. So one that must
    not surge has few coils, and a force that rises steeply from a low stress.
    """
    preload = _HEADROOM * _preload_wanted(machine)
    rpm = machine.inputs.speed_rpm
    travel = machine.greatest_travel(machine.loads, rpm)

    def suits(spring: Spring) -> Any:
        stress, limit = springs.fatigue_stress(spring, preload, preload + spring.rate * travel)
        quick = spring.surge_frequency >= springs.SURGE_HARMONIC * rpm / 60
        return quick & (_SPRING_MARGIN * stress <= limit)

    for rise in _STEEP_RISES:
        with suppress(DesignError):
            spring = size_spring(preload, _room(travel), rise=rise, inner=_LEAST_SPRING_BORE, suits=suits)
            yield _fitted(spring, preload)


def _room(travel: float) -> float:
    return (1 + _SPARE_TRAVEL) * travel + 0.1


def _fitted(spring: Spring, preload: float) -> tuple[Spring, float]:
    """With its fitted length, which is rounded down to a tenth."""
    return spring, math.floor(10 * spring.length(preload)) / 10


def _spring(preload: float, travel: float, rise: float) -> tuple[Spring, float]:
    """A light spring with a long travel would buckle, so stronger ones are tried as well."""
    for force in (preload * share for share in _STRONGER):
        with suppress(DesignError):
            return _fitted(size_spring(force, _room(travel), rise=rise, inner=_LEAST_SPRING_BORE), force)
    raise Overload(
        f"The loads call for a spring of {preload:.0f} N with {travel:.3g} mm of travel, which no standard "
        "wire gives. Lower speed_rpm, driven_inertia or load_torque. A smaller swing, or a guide_angle "
        "nearer the line of the rod, shortens the travel.",
        "speed_rpm",
    )
