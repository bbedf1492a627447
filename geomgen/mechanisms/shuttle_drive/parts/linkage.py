"""The parts from the main shaft to the rocker. Each has its axis of rotation along Z."""

import math
from dataclasses import replace

from geomgen.joints import Skeleton
from geomgen.mechanisms.shuttle_drive import proportions as p
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BLUE, GREEN
from geomgen.solids.dimensions import Length
from geomgen.solids.hinges import holes, journal_shaft
from geomgen.solids.hubs import lever
from geomgen.solids.keys import with_key
from geomgen.solids.machining import with_flat
from geomgen.solids.placing import Fitted
from geomgen.solids.plates import link
from geomgen.solids.treatments import HARDENED


def main_shaft(skeleton: Skeleton, sizes: Proportions) -> Fitted:
    """From the crank through the frame, where a ring holds it, to a key or a flat for the pulley."""
    diameter = sizes.sections.main_shaft
    start, end = sizes.drive_end
    turned = journal_shaft(skeleton, "main_shaft", ends=(None, end), **HARDENED)
    if sizes.key_length:
        return with_key(turned, diameter, (start + end) / 2, sizes.key_length)
    return replace(turned, part=with_flat(turned.part, diameter, (start, end - p.RECESS)))


def clamped_lever(skeleton: Skeleton, name: str, symbol: str) -> Fitted:
    """The crank or the rocker. Their clamps let the shuttle be timed to the needle."""
    hub, eye = holes(skeleton, name)
    fitted = lever(name, hub.diameter, [eye], skeleton.link(name).thickness, clamp=True, colour=BLUE)
    return replace(fitted, part=_named_length(fitted.part, eye.at[0], symbol))


def rod(skeleton: Skeleton, sizes: Proportions) -> Part:
    eyes = holes(skeleton, "rod")
    thickness = skeleton.link("rod").thickness
    part = link("rod", eyes, thickness, wall=p.EYE_WALL, shank=sizes.sections.shank, colour=GREEN)
    return _named_length(part, sizes.links.rod, "l1")


def _named_length(part: Part, length: float, symbol: str) -> Part:
    """The part with the method's symbol on the distance between its bores."""

    def is_centres(dimension: Length) -> bool:
        return dimension.tolerance is not None and math.isclose(dimension.value, length)

    dimensions = [
        replace(d, symbol=symbol) if isinstance(d, Length) and is_centres(d) else d for d in part.dimensions
    ]
    return replace(part, dimensions=dimensions)
