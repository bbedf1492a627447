"""What the joints of a skeleton need in metal: holes, pins, bushes, washers and shafts, with their fits.

A link's part lies on Z = 0 of the link's frame, and the pins that these functions serve run along that Z.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Any

import cadquery as cq
import numpy as np

from geomgen.joints import Fixed, Joint, Link, Pin, Skeleton
from geomgen.kinematics.motion import Floats, Vector
from geomgen.solids.assembly import Part, location_of
from geomgen.solids.colours import BRONZE
from geomgen.solids.dimensions import Diameter, Length
from geomgen.solids.hardware import label
from geomgen.solids.placing import Fitted
from geomgen.solids.plates import Hole
from geomgen.solids.shafts import ShaftSection, pin_head, ring_room, shaft, spacer
from geomgen.solids.shapes import Span, reworked, rod
from geomgen.solids.treatments import HARDENED
from geomgen.standards.bushes import ThrustWasher
from geomgen.standards.fasteners import ring
from geomgen.standards.fits import END_PLAY

_HEAD_ROOM = 0.5  # round a sunk head, on the diameter
_SPACER_TOLERANCE = 0.05  # ± mm, on its length
_DIGITS = 9


def own_point(link: Link, point: Sequence[float] | Floats) -> Floats:
    """A point of the assembly, in a link's own frame."""
    return (np.linalg.inv(link.frame) @ np.append(point, 1.0))[:3].round(_DIGITS) + 0.0


def holes(skeleton: Skeleton, link: str) -> list[Hole]:
    """The fitted holes that a link's joints need, from the nearest to its origin to the farthest."""
    found = set()
    for joint in skeleton.joints:
        if isinstance(joint, Pin | Fixed) and link in joint.links:
            x, y, _ = own_point(skeleton.link(link), joint.origin).tolist()
            if link == joint.first and joint.journal_fit:
                found.add(Hole(joint.hole[0], (x, y), joint.hole[1]))
            elif link == joint.second and isinstance(joint, Pin) and joint.seat:
                found.add(Hole(joint.size, (x, y), joint.seat[0]))
    return sorted(found, key=lambda hole: (np.hypot(*hole.at), hole.at))


def along_joint(skeleton: Skeleton, joint: Joint, level: float, flip: bool = False) -> cq.Location:
    """On a joint's axis, `level` from its origin, with Z along the axis or against it."""
    z = np.array(joint.axis)
    x = min(skeleton.link(joint.second).frame[:3, :2].T, key=lambda each: abs(round(each @ z, 6)))
    x = (x - (x @ z) * z) / np.linalg.norm(np.cross(x, z))
    origin = joint.origin + level * z
    z = -z if flip else z
    return location_of(np.column_stack([x, np.cross(z, x), z, origin]))


@dataclass(frozen=True, eq=False)
class Hinge:
    """A separate pin, and the joints that turn on it. Levels count along the first one's axis."""

    skeleton: Skeleton
    joints: tuple[Pin, ...]

    @property
    def main(self) -> Pin:
        return self.joints[0]

    def _level(self, point: Sequence[float] | Floats) -> float:
        return round(float(np.subtract(point, self.main.origin) @ self.main.axis), _DIGITS)

    def _span(self, link: str) -> Span:
        """What a link takes up of the pin, with its flanges and washers."""
        own = self.skeleton.link(link)
        if not own.thickness:
            raise self.main.error(f"needs a layer for {link}, from which its pin takes its length")
        levels = [self._level((own.frame @ (0, 0, z, 1))[:3]) for z in (0, own.thickness)]
        for joint in self.joints:
            if joint.first == link:
                levels += [self._level(joint.origin) + face for face in joint.faces]
        return min(levels), max(levels)

    @property
    def outermost(self) -> tuple[Pin, int]:
        """The joint that is farthest from the seat, and +1 if it is in front of it."""
        seat = sum(self._span(self.main.second)) / 2
        joint = max(self.joints, key=lambda each: abs(self._level(each.origin) - seat))
        return joint, 1 if self._level(joint.origin) > seat else -1

    @property
    def seat(self) -> tuple[Vector, float]:
        """The middle and the length of the hole that holds the pin."""
        low, high = self._span(self.main.second)
        return tuple(self.main.origin + (low + high) / 2 * np.array(self.main.axis)), high - low

    @property
    def sunk(self) -> bool:
        """A head with no ring bears on the outermost link, in a counterbore."""
        return "head" in self.main.held and "ring" not in self.main.held

    def pin(self) -> tuple[Fitted, cq.Location]:
        """It runs from the end that has the head: the seat's end, unless the head is sunk."""
        main, (_, side) = self.main, self.outermost
        if "head" not in main.held and "ring" not in main.held:
            raise main.error("has no head or ring to hold its pin, so its mechanism must supply that pin")
        way = -side if self.sunk else side
        spans = {link: self._span(link) for joint in self.joints for link in joint.links}
        start = min(way * level for span in spans.values() for level in span)
        along = {link: sorted(way * level - start for level in span) for link, span in spans.items()}
        fits = {joint.first: joint.journal_fit for joint in self.joints}
        fits[main.second] = main.seat[1] if main.seat else ""
        order = sorted(along, key=lambda link: along[link])
        head = pin_head(main.size)
        grip = max(span[1] for span in along.values())
        play = main.end_play or END_PLAY
        # Between two links the pin has the fit of the one that runs on it.
        steps = [along[a][1] if a == main.second else along[b][0] for a, b in pairwise(order)]
        details: dict[str, Any] = dict(HARDENED)
        if self.sunk:
            first = play + head.length
            ends = [*steps, grip - play]
            rings = []
            details["notes"] = (f"Press in until the link under the head has {play:g} mm of end play.",)
        elif "head" in main.held:
            first = 0.0
            ends = [*steps, grip + play + ring_room(main.size)]
            rings = [grip + play]
        else:
            first = -play - ring_room(main.size)
            ends = [*steps, grip + play + ring_room(main.size)]
            rings = [-play - ring(main.size).groove_width, grip + play]
        sections = _sections(
            first, [(main.size, fits[link], end) for link, end in zip(order, ends, strict=True)]
        )
        name = main.pin_part or label("pin", f"{main.size:g}x{round(ends[-1] - first, 3):g}")
        if "head" in main.held:
            sections = [head, *sections]
            first = first - head.length
        made = shaft(name, sections, start=round(first, _DIGITS), rings=rings, **details)
        return made, along_joint(self.skeleton, main, way * start, flip=way < 0)

    def counterbore(self, link: str) -> tuple[float, float, float, Span] | None:
        """The room for a sunk head in a link: its diameter, X, Y and levels in that link's frame."""
        joint, side = self.outermost
        if not self.sunk or joint.first != link:
            return None
        if joint.bearing or any(joint.washers):
            raise joint.error(
                "has no room for a sunk head beside its bearing. Hold its pin by a head and a ring"
            )
        own = self.skeleton.link(link)
        head = pin_head(joint.size)
        depth = head.length + 2 * (self.main.end_play or END_PLAY)
        x, y, _ = own_point(own, joint.origin).tolist()
        in_front = side * (own.frame[:3, 2] @ self.main.axis) > 0
        return (
            head.diameter + _HEAD_ROOM,
            x,
            y,
            (own.thickness - depth, own.thickness) if in_front else (0.0, depth),
        )


def hinges(skeleton: Skeleton) -> Iterator[Hinge]:
    sharing: dict[tuple[Any, ...], list[Pin]] = {}
    for joint in skeleton.joints:
        if isinstance(joint, Pin) and joint.seat:
            x, y, _ = own_point(skeleton.link(joint.second), joint.origin).round(6)
            sharing.setdefault((joint.second, x, y), []).append(joint)
    for joints in sharing.values():
        for joint in joints[1:]:
            if (joint.size, joint.seat) != (joints[0].size, joints[0].seat):
                raise joint.error(f"shares its pin with {joints[0].name!r}, but not its size and seat")
        yield Hinge(skeleton, tuple(joints))


@cache
def turned_washer(row: ThrustWasher, /) -> Part:
    """A spacer that is made to its length, lying on Z = 0."""
    name = label("spacer", f"{row.bore:g}x{row.outer:g}x{row.width:g}")
    part = spacer(
        name, row.bore, row.outer, row.width, fits=("D10", ""), material=row.material, colour=BRONZE
    )
    ends = (row.outer / 2, 0.0, 0.0), (row.outer / 2, 0.0, row.width)
    return replace(
        part, dimensions=(*part.dimensions, Length(row.width, *ends, "z", tolerance=_SPACER_TOLERANCE))
    )


def counterbored(part: Part, sinks: Sequence[tuple[float, float, float, Span]]) -> Part:
    cuts = [rod(diameter, (x, y, low), (x, y, high)) for diameter, x, y, (low, high) in sinks]
    declared = [
        Diameter(diameter, (x, y, (low + high) / 2), depth=round(high - low, _DIGITS))
        for diameter, x, y, (low, high) in sinks
    ]
    solid = reworked(part.name, part.solid, cut=cuts)
    return replace(part, solid=solid, dimensions=(*part.dimensions, *declared))


def _sections(start: float, stretches: Sequence[tuple[float, str, float]]) -> list[ShaftSection]:
    """From each stretch's diameter, fit and end. Neighbours that are alike become one section."""
    sections: list[ShaftSection] = []
    for diameter, fit, end in stretches:
        length = end - start
        start = end
        if sections and (sections[-1].diameter, sections[-1].fit) == (diameter, fit):
            length += sections.pop().length
        if length > 10**-_DIGITS:
            sections.append(ShaftSection(diameter, round(length, _DIGITS), fit))
    return sections


def journal_shaft(
    skeleton: Skeleton,
    link: str,
    name: str | None = None,
    *,
    collar: tuple[float, float] = (0.0, np.inf),
    ends: tuple[float | None, float | None] = (None, None),
    **details: Any,
) -> Fitted:
    """The shaft that a link's joints describe: a journal in each bearing, and a seat in each hub.

    A bearing that is held by a `collar` gets one of this (diameter, greatest length) on the side of the hubs.
    One that is held by a `ring` gets it on its other side. The shaft is no longer than that needs, unless
    `ends` gives their levels.
    """
    own = skeleton.link(link)
    stations = []
    for joint in skeleton.joints:
        if joint.second == link and joint.journal_fit and not (isinstance(joint, Pin) and joint.seat):
            level = float(own_point(own, joint.origin)[2])
            low, high = joint.faces if isinstance(joint, Pin) else (-joint.width / 2, joint.width / 2)
            stations.append((level + low, level + high, joint))
    stations.sort(key=lambda station: station[:2])
    hubs = [(low + high) / 2 for low, high, joint in stations if isinstance(joint, Fixed)]
    start, end = stations[0][0], stations[-1][1]
    rings = []
    collars: dict[tuple[Joint, int], float] = {}  # each one's face, by its bearing and its side of that
    for low, high, joint in stations:
        side = 1 if not hubs or np.mean(hubs) > (low + high) / 2 else -1
        if isinstance(joint, Pin) and "collar" in joint.held:
            collars[joint, side] = high + joint.end_play if side > 0 else low - joint.end_play
        if isinstance(joint, Pin) and "ring" in joint.held:
            face = low - joint.end_play if side > 0 else high + joint.end_play
            room = ring_room(joint.size)
            rings.append(round(face - ring(joint.size).groove_width if side > 0 else face, _DIGITS))
            start, end = min(start, face - room), max(end, face + room)
    stretches = []
    for (_, high, joint), (low, _, following) in pairwise(stations):
        diameter = collar[0] or max(joint.size, following.size) + 2
        if (joint, 1) in collars:
            first = collars[joint, 1]
            last = min(first + collar[1], collars.get((following, -1), low))
        elif (following, -1) in collars:
            last = collars[following, -1]
            first = max(last - collar[1], high)
        else:  # the plain stretch has the smaller size, or else the hub's fit
            plain = min(joint, following, key=lambda each: (each.size, isinstance(each, Pin)))
            first = last = low if plain is joint else high
        stretches += [(joint.size, joint.journal_fit, first), (diameter, "", last)]
    start = start if ends[0] is None else ends[0]
    final = stations[-1][2]
    stretches.append((final.size, final.journal_fit, end if ends[1] is None else ends[1]))
    details.setdefault("material", own.material or "alloy_steel")
    return shaft(
        name or link, _sections(start, stretches), start=round(start, _DIGITS), rings=rings, **details
    )
