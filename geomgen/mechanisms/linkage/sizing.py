"""From a linkage's points to its parts: the motion, then layers and sections until the ratings are met."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from geomgen.errors import DesignError
from geomgen.joints import JointError
from geomgen.mechanisms.linkage.driving import Driving
from geomgen.mechanisms.linkage.inputs import LinkageInputs
from geomgen.mechanisms.linkage.layers import find_layers
from geomgen.mechanisms.linkage.movement import Movement, movement_of, redundant
from geomgen.mechanisms.linkage.results import Overall, named_results, overall
from geomgen.mechanisms.linkage.scheme import Scheme, move
from geomgen.mechanisms.linkage.sections import Sections
from geomgen.mechanisms.linkage.skeleton import Plan
from geomgen.mechanisms.linkage.strength import PIN_BORES, SHAFT_BORES, Loaded, Remedy, bearings, with_shaft
from geomgen.ratings import TOP_SPEED, Rating, failing, top_speed
from geomgen.results import Result, result, section
from geomgen.standards.sizes import at_least

GOOD_TRANSMISSION = 30.0
_LENGTH_PER_PIN = 25.0  # the longest link over the first diameter tried for the pins
_SHORTEST_CRANK = 8.0  # mm. A shorter one is an eccentric, if that has room
_TOO_HEAVY = 1.5  # plain plates that would grow to this many times their first mass give way to webs
_HOPELESS = 0.1  # a least margin that more growth would not mend
_MOST_ROUNDS = 10
_PATIENCE = 3  # rounds of growth that may bring no gain


@dataclass(frozen=True, kw_only=True)
class LinkageSizing:
    named: tuple[Result, ...] = section()
    overall: Overall = section()
    top_speed_rpm: float = result(*TOP_SPEED)
    loaded: Loaded
    ratings: tuple[Rating, ...]
    notes: tuple[str, ...]


def size(inputs: LinkageInputs) -> LinkageSizing:
    movement = movement_of(inputs.linkage, Driving(inputs.drive_motion, inputs.rock_from, inputs.rock_to))
    try:
        loaded = _sized(_first_plan(movement, inputs), inputs)
    except JointError as error:
        raise DesignError(f"{error} Rename that point or link, or move it.") from None
    return LinkageSizing(
        named=tuple(named_results(loaded)),
        overall=overall(loaded),
        top_speed_rpm=top_speed(loaded.rate, inputs.speed_rpm),
        loaded=loaded,
        ratings=loaded.ratings,
        notes=tuple(_notes(loaded)),
    )


def _first_plan(movement: Movement, inputs: LinkageInputs) -> Plan:
    """With pins in proportion to the links, or else with the thinnest there are."""
    scheme = movement.scheme
    pin = at_least(min(max(scheme.longest_link / _LENGTH_PER_PIN, 4), 10), PIN_BORES)

    def plan(pin: float, shaft: float, eccentrics: tuple[str, ...]) -> Plan:
        rows = {point: bearings(pin, long=point in scheme.lone_pins)[0] for point in scheme.pins}
        sections = Sections(movement, bearings(shaft)[0], rows, dict.fromkeys(scheme.bodies, 0), eccentrics)
        sections = with_shaft(sections.shaft, sections)
        sections.require_room()
        return Plan(sections, find_layers(sections), inputs.link_material)

    eccentrics = _eccentrics(scheme)
    thinnest = (PIN_BORES[0], SHAFT_BORES[0])
    with suppress(DesignError):
        return plan(pin, at_least(2 * pin, SHAFT_BORES), eccentrics)
    try:
        return plan(*thinnest, eccentrics)
    except DesignError:
        if eccentrics:
            with suppress(DesignError):
                return plan(*thinnest, ())
        raise


def _eccentrics(scheme: Scheme) -> tuple[str, ...]:
    """The crank's pins that would stand too near its shaft."""
    centre = scheme.points[scheme.centre]
    pinned = [
        point for point in scheme.links[scheme.drive] if point in scheme.pins and point != scheme.centre
    ]
    short = tuple(point for point in pinned if abs(scheme.points[point] - centre) < _SHORTEST_CRANK)
    if len(short) > 2:
        raise move(
            short[2],
            f"{', '.join(short)} are within {_SHORTEST_CRANK:g} mm of {scheme.centre}, so each needs an "
            f"eccentric. {scheme.drive} can carry two.",
        )
    return short


def _sized(plan: Plan, inputs: LinkageInputs) -> Loaded:
    """Plain plates if they pass without growing heavy, or else whichever does best of webbed and plain."""
    plain = _Growth(plan, inputs)
    best = plain.grown(_TOO_HEAVY * plan.mass)
    if failing(best.ratings):
        webbed = replace(plan, sections=replace(plan.sections, webbed=True))
        if webbed.mass < plan.mass:
            best = _best([best, _Growth(webbed, inputs).grown()])
    return _best([best, plain.grown()]) if failing(best.ratings) else best


class _Growth:
    """Parts that fail grow where there is room. Growth adds mass, so the best round is kept."""

    def __init__(self, plan: Plan, inputs: LinkageInputs) -> None:
        self._inputs = inputs
        self._rounds: list[Loaded] = []
        self._next: Plan | None = plan

    def grown(self, most_mass: float = math.inf) -> Loaded:
        """It pauses before a plan that is heavier than this, and can be taken up again."""
        while self._next and self._next.mass <= most_mass:
            self._rounds.append(Loaded(self._next, self._inputs))
            self._next = _remedied(self._rounds[-1]) if self._is_worth_more() else None
        return _best(self._rounds)

    def _is_worth_more(self) -> bool:
        rounds = self._rounds
        best = _best(rounds)
        hopeless = len(rounds) > _PATIENCE and best.least_margin < _HOPELESS
        gaining = best in rounds[-_PATIENCE:] and len(rounds) <= _MOST_ROUNDS
        return bool(failing(best.ratings)) and gaining and not hopeless


def _remedied(loaded: Loaded) -> Plan | None:
    """With every remedy, or else with those that have room. None if that changes nothing."""
    remedies = list(loaded.remedies())
    if not (plan := _with(loaded.plan, remedies)):
        plan = loaded.plan
        for remedy in remedies:
            plan = _with(plan, [remedy]) or plan
    return None if plan == loaded.plan else plan


def _with(plan: Plan, remedies: list[Remedy]) -> Plan | None:
    """The plan with larger parts, or None if they have no room."""
    sections = plan.sections
    try:
        for remedy in remedies:
            sections = remedy(sections)
        sections.require_room()
        return replace(plan, sections=sections, layers=find_layers(sections, plan.layers))
    except DesignError:
        return None


def _best(rounds: list[Loaded]) -> Loaded:
    return max(rounds, key=lambda each: (each.merit, -each.plan.mass))


def _notes(loaded: Loaded) -> Iterator[str]:
    movement = loaded.sections.movement
    scheme = loaded.scheme
    aims = {slider.toward for slider in scheme.sliders.values()}
    for place, angles in movement.transmissions.items():
        if angles.min() < GOOD_TRANSMISSION:
            where = f"at {place}" if place in scheme.points else f"of {place}"
            yield (
                f"The transmission angle {where} falls to {angles.min():.1f}°. Under "
                f"{GOOD_TRANSMISSION:g}°, play and friction matter, and the forces leave both out."
            )
    if locked := redundant(scheme):
        yield (
            f"{', '.join(locked)} move only because their lengths agree. They are taken to share loads as "
            "equal springs would. Bore their holes together: an error beyond the bearings' play binds them."
        )
    if bridged := sorted(loaded.plan.layers.bridged):
        yield f"A bridge in front carries {', '.join(bridged)}: a post from the frame would be in the way."
    if unused := [point for point in scheme.points if not scheme.at(point) and point not in aims]:
        yield f"No link has {', '.join(unused)}."
    if failing(loaded.ratings):
        yield (
            "Larger parts have no room, or add more load than they carry. Lower speed_rpm, lighten the "
            "loads, or give the failing joint's points more room."
        )
