"""The stop: a buffer on a screw, and the block that carries them."""

import math
from dataclasses import replace

from geomgen.mechanisms.dwell_linkage.proportions import StopSizes, tapped_depth
from geomgen.solids import bought
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BRIGHT_STEEL, RED
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hardware import core
from geomgen.solids.outlines import hexagon
from geomgen.solids.shapes import box, machined, prism, rod
from geomgen.standards.fits import modelled

_LEVEL_TOLERANCE = 0.1  # ± mm, on the height of the stop's screw


def buffer(stop: StopSizes, thickness: float) -> Part:
    """The pad, squeezed to a thickness. The stillness of the dwell rests on its resilience."""
    pad = bought.pad(stop.pad, thickness)
    return replace(
        pad, standard=f"{pad.standard}, rebound resilience {100 * stop.pad.restitution**2:.0f} % or less"
    )


def stop_screw(stop: StopSizes) -> Part:
    """A screw with a platen for the buffer. The platen's face is on Z = 0 and the thread runs up Z."""
    thread = stop.thread
    shank = core(stop.thread.name)
    end = math.ceil(stop.standoff - stop.pad.thickness + stop.block_length)
    solid = machined(
        "stop",
        rod(stop.face, (0, 0, 0), (0, 0, stop.platen)),
        prism(hexagon(thread.nut_width), (stop.platen, stop.head)),
        rod(shank, (0, 0, stop.head), (0, 0, end)),
    )
    flat = thread.nut_width / 2
    dimensions: list[Dimension] = [
        Diameter(shank, (0, 0, (stop.head + end) / 2), thread=thread.name),
        Length(thread.nut_width, (0, -flat, stop.head), (0, flat, stop.head), "y"),
    ]
    notes = ("Face the platen square to the thread, roughen it, and bond the buffer to its middle.",)
    return Part("stop", solid, "alloy_steel", RED, dimensions=dimensions, notes=notes)


def stop_block(stop: StopSizes, level: float) -> Part:
    """A post on Z = 0, tapped along X for the stop and from below for two screws, with a dowel."""
    length = stop.block_length
    half = stop.block_width / 2
    screw = stop.block_screw
    depth = tapped_depth(screw)
    near, far = stop.block_screws
    cuts = [
        rod(stop.thread.tap_drill, (0, 0, level), (length, 0, level)),
        *(rod(screw.tap_drill, (x, 0, 0), (x, 0, depth)) for x in (near, far)),
        rod(modelled(stop.dowel), (length / 2, 0, 0), (length / 2, 0, depth)),
    ]
    solid = machined("stop_block", box((0, length), (-half, half), (0, level + math.ceil(half))), cut=cuts)
    dimensions: list[Dimension] = [
        Diameter(stop.thread.tap_drill, (length / 2, 0, level), "x", thread=stop.thread.name),
        Diameter(screw.tap_drill, (near, 0, depth / 2), count=2, thread=screw.name, depth=depth),
        Diameter(stop.dowel, (length / 2, 0, depth / 2), fit="H7", depth=depth, together="frame_plate"),
        Length(level, (0, 0, 0), (0, 0, level), "z", tolerance=_LEVEL_TOLERANCE),
        Length(far - near, (near, 0, 0), (far, 0, 0), "x"),
    ]
    return Part("stop_block", solid, "carbon_steel", BRIGHT_STEEL, dimensions=dimensions)
