"""Whether the parts go together: end play, rings, plain fits, bearings in line, and screws in their holes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from geomgen.as_drawn.alignment import Room, alignments
from geomgen.as_drawn.curved_seats import Ring
from geomgen.as_drawn.linear import Linear, Tally, rounded, wrench
from geomgen.as_drawn.loops import Loops
from geomgen.as_drawn.mates import SharedHole, fits_between, shared_holes
from geomgen.as_drawn.members import Member, aligned
from geomgen.as_drawn.network import Network
from geomgen.as_drawn.passages import passages, split_bore
from geomgen.as_drawn.screws import bottoming, reach
from geomgen.as_drawn.thrust import Contact
from geomgen.as_drawn.verdicts import Check, Stack
from geomgen.dimensioning.body import across, length, unit
from geomgen.dimensioning.features import forward
from geomgen.kinematics.motion import Floats, cross

_LONGEST_CHAIN = 12  # pairs of thrust faces


def stacks_of(loops: Loops) -> list[Stack]:
    network = loops.network
    found = list(_end_plays(loops))
    for walls in network.groups.grooves:
        parts = walls[0].second.member.name, walls[0].first.member.name
        closing = walls[0].closing + walls[1].closing
        found.append(_stack("ring", parts, walls[0].gap + walls[1].gap, closing * -1.0, loops.scale))
    for each in network.running:
        if each.room:
            found.append(_stack("fit", each.joint.links, *each.room, loops.scale))
    found += _patterns(loops)
    found += (_tightest("alignment", parts, rooms, loops) for parts, rooms in alignments(network))
    for screw in (each for each in network.members.values() if each.is_bought):
        found += (
            _tightest("screw depth", parts, [room], loops) for parts, room in bottoming(screw, network.groups)
        )
    return sorted(found, key=lambda stack: (stack.passes, stack.least))


def _tightest(check: Check, parts: Sequence[str], rooms: Iterable[Room], loops: Loops) -> Stack:
    stacks = (_stack(check, parts, room, loops.as_set(opening), loops.scale) for room, opening in rooms)
    return min(stacks, key=lambda stack: stack.least)


def _stack(
    check: Check,
    parts: Sequence[str],
    nominal: float,
    opening: Linear,
    scale: float,
) -> Stack:
    """A stack is exactly linear, so it needs no allowance."""
    tally = Tally(scale)
    most = nominal
    for variable, rate in opening.terms.items():
        middle = (variable.low + variable.high) / 2
        half = (variable.high - variable.low) / 2
        if variable.role == "float":
            nominal, most = (each + rate * variable.low for each in (nominal, most))
        elif abs(rate) > 1e-9:
            tally.add(variable, -rate, scale * abs(rate) * half - rate * middle)
            most += scale * abs(rate) * half + rate * middle
    least = rounded(nominal - tally.total)
    return Stack(
        check, tuple(dict.fromkeys(parts)), rounded(nominal), least, rounded(most), tally.contributors()
    )


@dataclass(frozen=True, eq=False)
class _Gap:
    """Thrust faces between the group `behind` and the group `ahead` of it, which are those of `members`."""

    behind: str
    ahead: str
    members: tuple[str, ...]
    contact: Contact
    reads: Floats


def _end_plays(loops: Loops) -> Iterator[Stack]:
    """Round any closed chain of thrust faces, the gaps must add up to more than zero.

    Each pair of faces is listed with the tightest chain that it is in.
    """
    network = loops.network
    by_axis = defaultdict[bytes, list[_Gap]](list)
    for contact in network.holding():
        normal, axis = contact.faces.first.normal, forward(contact.faces.first.normal)
        members = tuple(each.name for each in contact.members)[:: 1 if axis @ normal > 0 else -1]
        behind, ahead = map(network.group_of, members)
        gap = _Gap(behind, ahead, members, contact, wrench(contact.points.mean(axis=0), axis))
        by_axis[(axis.round(4) + 0.0).tobytes()].append(gap)
    for gaps in by_axis.values():
        tightest: dict[_Gap, Stack] = {}
        for chain in _closed_chains(gaps):
            parts = [each.name for gap in chain for each in gap.contact.members]
            opening = loops.as_set(_opening(chain, network))
            stack = _stack(
                "end play", parts, sum(gap.contact.faces.gap for gap in chain), opening, loops.scale
            )
            for gap in chain:
                if gap not in tightest or stack.least < tightest[gap].least:
                    tightest[gap] = stack
        yield from {id(stack): stack for stack in tightest.values()}.values()


def _opening(chain: Sequence[_Gap], network: Network) -> Linear:
    """The faces' own errors, and within each group what moves one of the two parts and not the other."""
    total = Linear()
    for gap, following in zip(chain, [*chain[1:], chain[0]], strict=True):
        entered, left = (network.groups.twist[name].terms for name in (gap.members[1], following.members[0]))
        shared = {
            each for each in entered if each in left and np.allclose(entered[each], left[each], atol=1e-9)
        }
        for twist, reads in ((entered, gap.reads), (left, -following.reads)):
            total += Linear({each: reads @ own for each, own in twist.items() if each not in shared})
        total -= gap.contact.faces.closing
    return total


def _closed_chains(gaps: Sequence[_Gap]) -> Iterator[list[_Gap]]:
    """Each once, from its first gap."""

    def onward(chain: list[_Gap], later: Sequence[_Gap]) -> Iterator[list[_Gap]]:
        if chain[-1].ahead == chain[0].behind:
            yield chain
        elif len(chain) < _LONGEST_CHAIN:
            for gap in later:
                if gap.behind == chain[-1].ahead and all(gap.ahead != each.ahead for each in chain):
                    yield from onward([*chain, gap], later)

    for count, gap in enumerate(gaps):
        yield from onward([gap], gaps[count + 1 :])


def _patterns(loops: Loops) -> Iterator[Stack]:
    """Any two holes of one part must be as far apart as their mates, within the play round their screws.

    That play must also let the part reach the place that its seats, fits and settings give it.
    """
    network, scale = loops.network, loops.scale
    groups = network.groups
    pairs = {
        frozenset((first.name, second.name)): (first, second)
        for fastener in network.members.values()
        if fastener.is_bought
        for first, second in combinations(groups.neighbours(fastener.name), 2)
    }
    for first, second in pairs.values():
        holes = shared_holes(first, second, groups.fasteners(first, second)) + _spigots(first, second)
        found = [
            stack
            for two in combinations([each for each in holes if not each.is_matched], 2)
            if (stack := _pitch(*two, scale))
        ]
        if found:
            yield min(found, key=lambda stack: stack.least)
        screws = passages(first, second, groups.fasteners(first, second))
        if screws and not split_bore(first, second):
            parts = [first.name, second.name, *(each.screw.name for each in screws)]
            yield _stack("reach", parts, *reach(screws, loops), scale)


def _spigots(first: Member, second: Member) -> list[SharedHole]:
    """A journal of the one in a bore of the other is as good as a dowel."""
    found = []
    for fit in fits_between(first, second):
        hole, journal = fit.holes[0], fit.journals[0]
        found.append(
            SharedHole(journal.member, (hole, journal) if hole.member is first else (journal, hole), journal)
        )
    return found


def _apart(one: SharedHole, other: SharedHole) -> tuple[Floats, Floats] | None:
    """At each of two holes, the direction of their pitch. That of radial holes runs round the axis."""
    axis = one.shank.axis
    first = one.shank.ends.mean(axis=0)
    second = other.shank.ends.mean(axis=0)
    if aligned(axis, other.shank.axis):
        between = across(second - first, axis)
        return (unit(between), unit(between)) if length(between) > 0.1 else None
    ring = Ring.of(one.holes[0].member)
    if ring and all(ring.sector.is_radial(each.holes[0].own) for each in (one, other)):
        return cross(ring.axis, unit(ring.from_axis(first))), cross(ring.axis, unit(ring.from_axis(second)))
    return None


def _pitch(one: SharedHole, other: SharedHole, scale: float) -> Stack | None:
    if (ways := _apart(one, other)) is None:
        return None
    pitches = [ways[1] @ b.shift - ways[0] @ a.shift for a, b in zip(one.holes, other.holes, strict=True)]
    parts = [*(hole.member.name for hole in one.holes), one.fastener.name, other.fastener.name]
    play = one.play(scale)[0] + other.play(scale)[0]
    either_way = (
        _stack("pattern", parts, play, (pitches[0] - pitches[1]) * way, scale) for way in (1.0, -1.0)
    )
    return min(either_way, key=lambda stack: stack.least)
