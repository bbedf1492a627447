"""What the geometry hints at beyond its pins: locked hubs, slides, slots, clamps and seats.

Each is a guess, which `inference` may use. The rig that it is read from has no riders.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from geomgen.importing.linkage.connection import Connection
from geomgen.importing.linkage.features import PARALLEL, Line, are_parallel, are_square
from geomgen.importing.linkage.mates import RESTING, Bore, Mates, Touch
from geomgen.importing.linkage.rig import Hinge, Rig

_REACH = 0.15  # mm; how far short of its shaft a set screw may be drawn
_KEY_REACH = 1.8  # how many of a shaft's radii from its axis a key's faces may lie
_CLEARANCE = 0.05  # a hole wider than its screw by this share is a clearance hole


def locks(rig: Rig) -> list[Connection]:
    """Hubs that a set screw, a key or a flat keeps from turning on their shafts."""
    found: dict[tuple[str, str], Connection] = {}
    for seat in rig.facts.mates.bores:
        if seat.fit == "close":
            reason = _set_screw(rig, seat) or _key(rig, seat)
            if reason:
                found.setdefault(seat.parts, Connection("fixed", seat.parts[::-1], reason=reason))
    return list(found.values())


def set_screws(mates: Mates, seat: Bore) -> Iterator[str]:
    """Those of the other things in a hub's holes that point at its shaft, and reach it."""
    for other in mates.holes_of[seat.parts[0]]:
        if other.fit == "holes" or are_parallel(other.axis, seat.axis):
            continue
        across = np.cross(other.axis, seat.axis)
        miss = abs((other.origin - seat.origin) @ across) / np.linalg.norm(across)
        heights = other.height(mates.features[other.parts[1]].points)
        on_axis = other.origin + np.outer(np.linspace(heights.min(), heights.max(), 50), other.axis)
        tip = on_axis[seat.distance(on_axis).argmin()]
        is_in_hub = -_REACH <= seat.hole.height(tip) <= seat.hole.length + _REACH
        if miss < seat.shaft.radius and is_in_hub and seat.distance(tip) <= seat.shaft.radius + _REACH:
            yield other.parts[1]


def _set_screw(rig: Rig, seat: Bore) -> str | None:
    return next((f"{screw} locks it" for screw in set_screws(rig.facts.mates, seat)), None)


def _key(rig: Rig, seat: Bore) -> str | None:
    hub, shaft = seat.parts
    beside: dict[str, set[str]] = {hub: set(), shaft: set()}
    touches = rig.facts.mates.touches_of
    for touch in (*touches[hub], *touches[shaft]):
        is_near = seat.distance(touch.point) <= _KEY_REACH * seat.shaft.radius
        if is_near and are_square(touch.normal, seat.axis):
            beside[touch.parts[0]].add(touch.parts[1])
    if shaft in beside[hub]:
        return "a flat in its hole locks it"
    return next((f"{key} locks it" for key in sorted(beside[hub] & beside[shaft])), None)


def guides(rig: Rig) -> list[Connection]:
    """Blocks and pins that lie between two flats of one body."""
    between: dict[tuple[str, str], list[Touch]] = {}
    for touch in rig.facts.mates.touches:
        if not rig.bodies.connected(*touch.parts):
            between.setdefault((rig.bodies[touch.parts[0]], rig.bodies[touch.parts[1]]), []).append(touch)
    found = []
    for touches in between.values():
        walls = (
            one
            for one, other in combinations(touches, 2)
            if one.normal @ other.normal < PARALLEL - 1 and (other.point - one.point) @ one.normal > 0
        )
        slides = (_slide(rig, wall, touches, "it lies between two flats") for wall in walls)
        found += list(filter(None, slides))[:1]
    for slot in rig.facts.mates.slots:
        if not (rig.bodies.connected(*slot.parts) or _share_a_hinge(rig, *slot.parts)):
            found.append(
                Connection("follower", slot.parts, slot.pin, "it lies in a slot", normal=slot.normal)
            )
    return found


def _slide(rig: Rig, wall: Touch, touches: list[Touch], reason: str) -> Connection | None:
    """The slide runs along the wall: square to the block's pin, or else along a second flat."""
    if _share_a_hinge(rig, *wall.parts):
        return None
    pins = [hinge.line.axis for hinge in rig.hinges_of(wall.parts[1]) if len(rig.links(hinge)) > 0]
    others = [touch.normal for touch in sorted(touches, key=lambda touch: -touch.area)]
    if any(are_parallel(pin, wall.normal) for pin in pins):  # the cheeks of a fork
        return None
    drive = [hinge.line.axis for hinge in rig.hinges_of(rig.facts.drive)] if rig.facts.drive else []
    for second in (*pins, *others, *drive):
        if not are_parallel(second, wall.normal):
            along = np.cross(wall.normal, second)
            return Connection("slide", wall.parts, Line(wall.point, along / np.linalg.norm(along)), reason)
    return None


def _share_a_hinge(rig: Rig, first: str, second: str) -> bool:
    return not set(rig.hinges_of(first)).isdisjoint(rig.hinges_of(second))


def _doubtful(parts: tuple[str, str], reason: str) -> Connection:
    return Connection("fixed", parts, reason=reason, is_doubtful=True)


def clamps(rig: Rig) -> Iterator[Connection]:
    """A screw's head holds a part down, through a slot or through the part's only hole."""
    bores = rig.facts.mates.bores
    for touch in rig.facts.mates.touches:
        screw, clamped = touch.parts
        if touch.gap > RESTING or screw not in rig.hardware or clamped in rig.hardware:
            continue
        own = [bore for bore in bores if bore.parts[1] == screw and bore.fit != "holes"]
        through = [bore for bore in own if bore.parts[0] == clamped]
        for thread in own:
            is_under_head = (
                are_parallel(touch.normal, thread.axis) and (thread.origin - touch.point) @ touch.normal > 0
            )
            if not is_under_head or thread.fit != "close" or thread in through:
                continue
            nut = thread.parts[0]
            has_one_hole = min(len(rig.hinges_of(clamped)), len(rig.hinges_of(nut))) == 1
            is_clear = all(bore.play > _CLEARANCE * 2 * bore.shaft.radius for bore in through)
            if not through or (has_one_hole and is_clear):
                yield _doubtful((nut, clamped), f"the head of {screw} clamps them")


def hubs(rig: Rig) -> list[Connection]:
    """Cranks and levers that turn with one shaft: it runs in the ground, or fits them tightly."""
    return [joint for hinge in rig.hinges for joint in _hubs(rig, hinge)]


def _hubs(rig: Rig, hinge: Hinge) -> Iterator[Connection]:
    links = rig.links(hinge)
    if len(links) < 3 or all(bore.fit == "holes" or rig.is_ground(bore.parts[1]) for bore in hinge.bores):
        return

    def play(link: str) -> float:
        return min(
            bore.play for bore in hinge.bores if any(rig.bodies.connected(link, p) for p in bore.parts)
        )

    def throw(link: str) -> float:
        others = [one for one in rig.hinges_of(link) if one is not hinge]
        return min((float(hinge.line.distance(one.line.origin)) for one in others), default=0.0)

    def is_drive(link: str) -> bool:
        return bool(rig.facts.drive and rig.bodies.connected(link, rig.facts.drive))

    turning = [link for link in links if not rig.is_ground(link)]
    turning.sort(key=lambda link: (not is_drive(link), play(link), throw(link)))
    for first, second in combinations(turning, 2):
        if len(turning) < len(links):
            yield _doubtful((first, second), "they are on one shaft")
        elif max(play(first), play(second)) < max(map(play, links)):
            yield _doubtful((first, second), "both fit their shaft tightly")


def seats(rig: Rig) -> Iterator[Connection]:
    """A bearing block or a post stands on a flat. Failing that, a block slides on it."""
    slides = []
    for touch in sorted(rig.facts.mates.touches, key=lambda touch: -touch.area):
        base, part = touch.parts
        if touch.gap > RESTING or rig.bodies.connected(base, part) or rig.is_ground(part):
            continue
        hinges = [hinge for hinge in rig.hinges_of(part) if part in rig.hardware or len(rig.links(hinge)) > 1]
        if not hinges or base in rig.hardware or _share_a_hinge(rig, base, part):
            continue
        is_beside_axes = all(are_square(touch.normal, hinge.line.axis) for hinge in hinges)
        is_spare_pin = part in rig.hardware and len(rig.links(hinges[0])) > 1
        if is_beside_axes or (len(hinges) == 1 and not is_spare_pin):
            yield _doubtful(touch.parts, "the one stands on the other")
        if is_beside_axes and len(hinges) == 1:
            slides.append(_slide(rig, touch, [], "it lies on a flat, and cannot be fixed there"))
    yield from filter(None, slides)


def bars(rig: Rig) -> list[Connection]:
    """Pins that may be slides instead: a needle bar has a second pin, across the first."""
    found = list(rig.could_slide)
    pins = [joint for joint in rig.joints() if joint.kind == "pin" and joint.line]
    for pin in pins:
        movers = [part for part in pin.parts if not rig.is_ground(part)]
        crossing = (
            hinge
            for part in movers
            for hinge in rig.hinges_of(part)
            if pin.line and not are_parallel(hinge.line.axis, pin.line.axis) and len(rig.links(hinge)) > 1
        )
        if any(crossing):
            found.append(Connection("slide", pin.parts, pin.line, f"{pin.reason}, in which it cannot turn"))
    return sorted(found, key=lambda slide: not any(map(rig.is_ground, slide.parts)))
