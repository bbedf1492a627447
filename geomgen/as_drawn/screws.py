"""Whether the screws go in once their parts are set, and stop short of the bottom of their holes."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from geomgen.as_drawn.alignment import Room
from geomgen.as_drawn.linear import Linear, Variable, square_to, wrench
from geomgen.as_drawn.loops import Loops
from geomgen.as_drawn.mates import hole_round, shank_of
from geomgen.as_drawn.members import Member
from geomgen.as_drawn.passages import Passage
from geomgen.as_drawn.seats import Groups
from geomgen.clearance.mesh.tables import Indices
from geomgen.dimensioning.body import across
from geomgen.kinematics.motion import Floats

_STEP = 7.5  # degrees between the directions in which a screw may bear


def _moved(groups: Groups, member: Member, point: Floats, direction: Floats) -> Linear:
    return wrench(point, direction) @ groups.twist[member.name]


def reach(screws: Sequence[Passage], loops: Loops) -> Room:
    """The least room that is left round the screws of two parts, with all the freedom that the fitter has.

    A screw may bear on its hole in any direction, alone or with another. Two that bear together stop a
    movement that would free either one. For each such case, the play and the freedom must cover the errors.
    """
    free, errors = zip(*(_free_and_erring(each, loops) for each in screws), strict=True)
    directions = _round_each(screws)
    shares, turns = _cases(_rates(free, directions)[1])
    ways = shares[:, :, None] * directions[:, turns].swapaxes(0, 1)  # (cases, screws, 3)

    def most(vectors: Sequence[Linear], sign: float) -> Floats:
        variables, rates = _rates(vectors, directions)
        summed = sign * np.einsum("cs,scv->cv", shares, rates[:, turns])
        low, high = np.reshape([(each.low, each.high) for each in variables], (-1, 2)).T
        return np.asarray(summed @ (high + low) / 2 + loops.scale * np.abs(summed) @ (high - low) / 2)

    room = most(free, -1.0)
    for count, screw in enumerate(screws):
        bearing = np.sign(shares[:, count, None]) * directions[count, turns]
        room += np.abs(shares[:, count]) * screw.play(bearing, loops.scale)[0]
    worst = int((room - most(errors, 1.0)).round(9).argmin())
    closing = sum((way @ error for way, error in zip(ways[worst], errors, strict=True)), Linear())
    return float(room[worst]), closing * -1.0


def _free_and_erring(screw: Passage, loops: Loops) -> tuple[Linear, Linear]:
    """What moves a screw in its hole: what the fitter may choose, and what is given.

    A gauge ties the part to others. Their play and their settings are then given, and only its own tolerance
    is chosen.
    """
    groups = loops.network.groups
    aside = _aside(screw, groups)
    free = Linear({each: rate for each, rate in aside.terms.items() if groups.is_set(each)})
    gauged = {each.sources[0][0].what for each in aside.terms if each.role == "free"}
    errors = loops.as_set(
        Linear({each: rate for each, rate in aside.terms.items() if each not in free.terms})
    )
    for each in [each for each in errors.terms if each.sources and each.sources[0][0].what in gauged]:
        free.terms[each] = errors.terms.pop(each)
    return free, errors


def _aside(screw: Passage, groups: Groups) -> Linear:
    """How far a screw stands from where it is drawn in its hole, as a vector."""
    holding, held = (groups.twist[each.member.name] for each in (screw.tapped, screw.ends[0]))
    return wrench(np.tile(screw.point, (3, 1)), np.eye(3)) @ (holding - held) - screw.shift


def _round_each(screws: Sequence[Passage]) -> Floats:
    """Directions (screws, turns, 3) over half a turn round each screw. They are alike for all."""
    first, second = square_to(screws[0].axis)
    angles = np.radians(np.arange(0, 180, _STEP))
    round_first = np.outer(np.cos(angles), first) + np.outer(np.sin(angles), second)
    directions = np.array([across(round_first, each.axis) for each in screws])
    return np.asarray(directions / np.linalg.norm(directions, axis=2, keepdims=True))


def _rates(vectors: Sequence[Linear], directions: Floats) -> tuple[list[Variable], Floats]:
    """The variables, and how far each moves each screw along its directions (screws, turns, variables)."""
    variables = list(dict.fromkeys(each for vector in vectors for each in vector.terms))
    rates = np.array([[vector.terms.get(each, np.zeros(3)) for each in variables] for vector in vectors])
    return variables, directions @ rates.reshape(len(vectors), len(variables), 3).swapaxes(1, 2)


def _cases(freed: Floats) -> tuple[Floats, Indices]:
    """Each screw's share (cases, screws) in each way of bearing, and the number of that way's direction.

    Two screws share it so that one of the fitter's movements frees the one as much as it binds the other.
    """
    count, turns, _ = freed.shape
    alone = np.eye(count)
    cases = [(shares, turn) for shares in alone for turn in range(turns)]
    for first, second in combinations(range(count), 2):
        totals = np.abs(freed[first]) + np.abs(freed[second])
        for turn, movement in np.argwhere(totals > 1e-6).tolist():
            shares = (
                freed[second, turn, movement] * alone[first] - freed[first, turn, movement] * alone[second]
            )
            cases.append((shares / totals[turn, movement], turn))
    cases += [(-shares, turn) for shares, turn in cases]
    return np.array([shares for shares, _ in cases]), np.array([turn for _, turn in cases])


def bottoming(screw: Member, groups: Groups) -> Iterator[tuple[list[str], Room]]:
    """From a screw's tip to the bottom of each blind hole that it is screwed into."""
    if not (shank := shank_of(screw)):
        return
    for part in groups.neighbours(screw.name):
        hole = hole_round(shank, part)
        if not (hole and hole.thread and hole.own.floor is not None):
            continue
        floor = part.placed(hole.drawn.body.faces[hole.own.floor].points).mean(axis=0)
        inward = hole.axis * np.sign((floor - hole.ends.mean(axis=0)) @ hole.axis)
        tip = max(screw.facing(inward), key=lambda flat: flat.points[0] @ inward, default=None)
        if tip:
            opening = inward @ part.shift(hole.own.floor) - tip.outward
            opening += _moved(groups, part, floor, inward) - _moved(groups, screw, floor, inward)
            yield (
                [screw.name, part.name],
                (float((hole.ends @ inward).max() - tip.points[0] @ inward), opening),
            )
