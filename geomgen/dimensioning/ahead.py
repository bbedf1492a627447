"""Dimensioning parts in a fork while this process does other work, and taking over what it has found."""

import pickle
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from geomgen.dimensioning.body import BODIES
from geomgen.dimensioning.features import ROUNDS, rounds_of
from geomgen.dimensioning.parts import DIMENSIONED, dimensioned
from geomgen.forks import answers_meanwhile
from geomgen.solids.assembly import Part


@contextmanager
def dimensioning_meanwhile(parts: Iterable[Part]) -> Iterator[None]:
    """After the block, `dimensioned` answers at once for the parts that the fork has finished.

    Any other part is dimensioned when it is asked for, and raises its errors then.
    """
    wanted = [part for part in parts if part not in BODIES and part.envelope is None]
    with answers_meanwhile([partial(_pickled, part) for part in wanted]) as answers:
        yield
    for number, answer in answers.items():
        part = wanted[number]
        found, rounds = pickle.loads(answer)
        found.body.solid = part.solid
        if part not in BODIES:
            BODIES[part] = found.body
            ROUNDS[found.body] = rounds
            DIMENSIONED[part] = found


def _pickled(part: Part) -> bytes:
    """This runs only in the fork. It leaves out the solid, which both processes have."""
    found = dimensioned(part)
    rounds = rounds_of(found.body)
    del found.body.solid
    return pickle.dumps((found, rounds), pickle.HIGHEST_PROTOCOL)
