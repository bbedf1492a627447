"""The clamp that holds both needles on the needle bar."""

from dataclasses import replace

from geomgen.mechanisms.spreader.mounting import (
    BAR,
    BAR_FITS,
    BAR_SOCKET,
    CLAMP_DEPTH,
    CLAMP_HUB,
    NEEDLE_FITS,
    Clamp,
)
from geomgen.mechanisms.spreader.parts.holders import on_flat
from geomgen.solids.assembly import Part
from geomgen.solids.colours import DARK_STEEL
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hardware import set_screw
from geomgen.solids.outlines import rectangle
from geomgen.solids.placing import Fitted, Fitting, along
from geomgen.solids.shapes import machined, prism, rod
from geomgen.standards.fits import modelled
from geomgen.standards.sizes import SCREW_LENGTHS, at_most

_FLOOR_TOLERANCE = 0.05
_CENTRES = 0.02
_CORNER = 1.0


def needle_clamp(sizes: Clamp) -> Fitted:
    """Two sockets from below, each with a set screw from its side, under a hub for the bar."""
    shank, pitch, sockets = sizes.shank, sizes.pitch, sizes.sockets
    half = sizes.width / 2
    shoulder = sizes.shoulder
    seat = sizes.bar_seat
    top = sizes.bar_seat + BAR_SOCKET
    block = prism(rectangle((-half, half), (-CLAMP_DEPTH / 2, CLAMP_DEPTH / 2), _CORNER), (0, shoulder))

    thread = sizes.needle_screw
    grip = (pitch + modelled(shank)) / 2
    grub = set_screw(thread.name, at_most(half - grip + thread.pitch, SCREW_LENGTHS))
    cuts = [rod(modelled(BAR), (0, 0, seat), (0, 0, top))]
    fittings = []
    mouths = (-pitch / 2, 0, 1.0), (pitch / 2, 0, 1.0)
    dimensions: list[Dimension] = [
        Length(pitch, *mouths, "x", "z", _CENTRES),
        Length(pitch / 2, mouths[0], (0, 0, top - 1), "x", tolerance=_CENTRES),
        Diameter(BAR, (0, 0, top - 1), fit=BAR_FITS[0], depth=BAR_SOCKET),
    ]
    for number, side, depth in zip((1, 2), (-1, 1), sockets, strict=True):
        axis = side * pitch / 2
        level = depth - min(sockets) / 2
        cuts.append(rod(modelled(shank), (axis, 0, 0), (axis, 0, depth)))
        cuts.append(rod(thread.tap_drill, (axis, 0, level), (side * half, 0, level)))
        fittings.append(Fitting(f"screw_{number}", grub, along((side * grip, 0, level), (side, 0, 0))))
        if number == 2 or depth != sockets[1]:
            count = sockets.count(depth)
            dimensions.append(
                Diameter(shank, mouths[number - 1], fit=NEEDLE_FITS[0], count=count, depth=depth)
            )
            floor = (axis, 0, depth)
            dimensions.append(Length(depth, (axis + shank, 0, 0), floor, "z", tolerance=_FLOOR_TOLERANCE))
            tapped = (side * (grip + half) / 2, 0, level)
            dimensions.append(Diameter(thread.tap_drill, tapped, "x", count=count, thread=thread.name))

    solid = machined("needle_clamp", block, rod(CLAMP_HUB, (0, 0, shoulder), (0, 0, top)), cut=cuts)
    notes = ("The needles butt against the sockets' floors, which must be flat.",)
    part = Part("needle_clamp", solid, "carbon_steel", DARK_STEEL, dimensions=dimensions, notes=notes)
    clamp = on_flat(part, CLAMP_HUB, (seat, top))
    on_bar = [replace(screw, grips=False) for screw in clamp.fittings]  # it bears on the bar, not the needles
    return Fitted(clamp.part, [*on_bar, *fittings])
