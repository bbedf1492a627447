"""How far the results that matter may move."""

import math
from collections import defaultdict

import numpy as np

from geomgen.as_drawn.limits import SECOND_ORDER
from geomgen.as_drawn.linear import Linear, Tally, couple, rounded, wrench
from geomgen.as_drawn.loops import Loops
from geomgen.as_drawn.settings import source_of
from geomgen.as_drawn.verdicts import Contributor, DrawnRange
from geomgen.errors import GeomgenError
from geomgen.kinematics.motion import Floats
from geomgen.solids.settings import Range, Reading


def range_of(declared: Range, loops: Loops) -> DrawnRange:
    sums: dict[int, Floats] = defaultdict(lambda: np.zeros(len(loops.variables)))
    own = Linear()  # errors of the parts that no joint depends on
    for reading in declared.readings:
        index = loops.index_of(reading.angle)
        of_part, of_face = _read(reading, loops, index, declared.name)
        shared = Linear({each: rate for each, rate in of_face.terms.items() if each in loops.columns})
        sums[index] += reading.weight * (of_part + loops.row(shared))
        own += (of_face - shared) * reading.weight
    down, up = (_tally(sums, own, way, loops) for way in (-1.0, 1.0))
    least = declared.nominal - (1 + SECOND_ORDER) * down.total
    most = declared.nominal + (1 + SECOND_ORDER) * up.total
    given_back = []
    if declared.pushed_back is not None:
        down, play = _pressed(sums, own, loops)
        eased = 2 * declared.pushed_back * play
        least = declared.nominal - (1 + SECOND_ORDER) * down.total + eased
        given_back = [Contributor("", "the least play, which is pushed back", 0.0, rounded(-eased))]
    nearer = (
        up
        if declared.most is not None
        and (declared.least is None or declared.most - most < least - declared.least)
        else down
    )
    allowance = Contributor("", "allowance for second order", 0.0, rounded(SECOND_ORDER * nearer.total))
    return DrawnRange(
        declared.name,
        declared.unit,
        rounded(declared.nominal),
        rounded(least),
        rounded(most),
        (declared.least, declared.most),
        [*nearer.contributors(), allowance, *(given_back if nearer is down else [])],
    )


def _read(reading: Reading, loops: Loops, index: int, name: str) -> tuple[Floats, Linear]:
    """What the part's twist gives, and what the point's own place on the part adds."""
    if reading.instance not in loops.network.members:
        raise GeomgenError(f"The range {name!r} reads {reading.instance!r}, which is not in the assembly.")
    member = loops.network.members[reading.instance]
    twist = loops.twist(reading.instance)[index]
    direction = np.array(reading.direction) / np.linalg.norm(reading.direction)
    if reading.point is None:
        return math.degrees(1) * couple(direction) @ twist, Linear()
    pose = loops.poses(member)[index]
    point = np.array(reading.point, dtype=float)
    reads = wrench(pose[:3, :3] @ point + pose[:3, 3], direction)
    return reads @ twist, member.movement(point, direction @ pose[:3, :3])


def _tally(sums: dict[int, Floats], own: Linear, way: float, loops: Loops) -> Tally:
    """Sizes are the same at every angle, so they may cancel between readings. Play never does."""
    tally = Tally(loops.scale)
    lasting = loops.lasting()
    shared = np.zeros(len(loops.variables))
    for index, rates in sums.items():
        balanced = loops.balanced(index, way * rates)
        shared += balanced * lasting
        tally.add_all(loops.variables, balanced * ~lasting, loops.low[index], loops.high[index])
    tally.add_all(loops.variables, shared, loops.low[0], loops.high[0])
    tally.add_all(list(own.terms), way * np.array(list(own.terms.values())), *loops.limits(list(own.terms)))
    return tally


def _pressed(sums: dict[int, Floats], own: Linear, loops: Loops) -> tuple[Tally, float]:
    """What lessens a result that was set with all its play pressed that way, and the effect of that play.

    The play itself can lessen it no further, and a setting only by its tolerance.
    """
    tally = _tally(sums, own, -1.0, loops)
    play = tally.take_out([source for source in tally.sources if source.is_play])
    gauged = {source_of(each, "").what for each in loops.network.assembly.settings if each.gauge}
    rates = sum(loops.balanced(index, -each) for index, each in sums.items())
    for variable, rate in zip(loops.variables, np.asarray(rates).tolist(), strict=True):
        if abs(rate) > 1e-9 and any(source.what in gauged for source, _ in variable.sources):
            tally.take_out(source for source, _ in variable.sources)
            tally.add(variable, rate, loops.scale * abs(rate) * (variable.high - variable.low) / 2)
    return tally, play
