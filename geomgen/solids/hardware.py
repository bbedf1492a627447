"""Bought parts. Equal ones are the same Part, so that they count together in a bill of materials.

Threads are not modelled. A tapped hole has its tap drill's diameter and a screw's shank just fits it, so
leave the thread's depth free round any length of shank that stands in the open. The limits of
their lengths are assumed, after the usual classes.
"""

from functools import cache

from geomgen.solids.assembly import Part
from geomgen.solids.colours import BLACK_OXIDE
from geomgen.solids.dimensions import Diameter, along_z
from geomgen.solids.outlines import arc, circle, hexagon, path, polar
from geomgen.solids.shapes import face, machined, prism, turned
from geomgen.standards import fasteners
from geomgen.standards.fits import RUNNING_CLEARANCE, either_way, modelled
from geomgen.standards.sizes import SCREW_LENGTHS, at_most

_SOCKET_DEPTH = 0.55  # of the thread's diameter
_RING_OPENING = {"DIN 6799": 55.0, "DIN 471": 8.0}  # half the gap between its ends, degrees
_LUG_ANGLE = 28.0
_HEAD_HEIGHT = (-0.18, 0.0)  # deviations, mm
_RING_THICKNESS = {"DIN 6799": (-0.02, 0.02), "DIN 471": (-0.06, 0.0)}


def label(*words: str | float) -> str:
    """A part name from words and sizes: `label("pin", 2.5, 10) == "pin_2p5_10"`."""
    return (
        "_".join(word if isinstance(word, str) else f"{word:g}" for word in words).replace(".", "p").lower()
    )


def core(size: str) -> float:
    """The diameter at which an external thread is modelled."""
    return fasteners.thread(size).tap_drill - RUNNING_CLEARANCE


@cache
def screw(size: str, length: float, /) -> Part:
    """A socket head cap screw. The head stands on Z = 0 and the shank runs down to Z = −length."""
    thread = fasteners.thread(size)
    name = label("screw", f"{size}x{length:g}")
    head = thread.head_diameter
    top = thread.head_height
    chamfer = thread.pitch / 2
    shank = [(0, -length), (core(size), -length), (core(size), 0)]
    body = turned([*shank, (head, 0), (head, top - chamfer), (head - 2 * chamfer, top), (0, top)])
    socket = prism(hexagon(thread.key), (top - _SOCKET_DEPTH * thread.diameter, top))
    standard = f"Socket head cap screw ISO 4762 - {size} x {length:g} - 8.8"
    return Part(
        name,
        machined(name, body, cut=[socket]),
        "fastener_steel",
        BLACK_OXIDE,
        standard=standard,
        dimensions=[along_z(-length, 0, either_way(length, 15)), along_z(0, top, _HEAD_HEIGHT)],
    )


@cache
def set_screw(size: str, length: float, /) -> Part:
    """A socket set screw with its flat point on Z = 0 and its socket at Z = length."""
    thread = fasteners.thread(size)
    name = label("set_screw", f"{size}x{length:g}")
    chamfer = thread.pitch / 2
    point = [(0, 0), (core(size) - 2 * chamfer, 0), (core(size), chamfer)]
    body = turned([*point, (core(size), length), (0, length)])
    depth = _SOCKET_DEPTH * min(thread.diameter, length)
    socket = prism(hexagon(thread.set_screw_key), (length - depth, length))
    standard = f"Set screw ISO 4026 - {size} x {length:g} - 45H"
    return Part(name, machined(name, body, cut=[socket]), "fastener_steel", BLACK_OXIDE, standard=standard)


@cache
def nut(size: str, /) -> Part:
    """A hexagon nut standing on Z = 0, with two corners on the X axis."""
    thread = fasteners.thread(size)
    solid = prism(face(hexagon(thread.nut_width), [circle(thread.tap_drill)]), (0, thread.nut_height))
    standard = f"Hexagon nut ISO 4032 - {size} - 8"
    return Part(label("nut", size), solid, "fastener_steel", BLACK_OXIDE, standard=standard)


@cache
def dowel(diameter: float, length: float, /) -> Part:
    """A hardened parallel pin from Z = 0 to Z = length."""
    chamfer = min(diameter, length) / 10
    end = diameter - 2 * chamfer
    actual = modelled(diameter, "m6")
    side = [(end, 0), (actual, chamfer), (actual, length - chamfer), (end, length)]
    standard = f"Parallel pin ISO 8734 - {diameter:g} m6 x {length:g}"
    name = label("dowel", f"{diameter:g}x{length:g}")
    return Part(
        name,
        turned([(0, 0), *side, (0, length)]),
        "bearing_steel",
        standard=standard,
        dimensions=[Diameter(diameter, (0, 0, length / 2), fit="m6"), along_z(0, length, (-0.25, 0.25))],
    )


def longest_screw(size: str, room: float) -> Part:
    """The longest standard `screw` whose shank fits in `room`."""
    return screw(size, at_most(room, SCREW_LENGTHS))


def retaining_ring(shaft: float) -> Part:
    """The ring for a shaft of this diameter, as fitted, lying on Z = 0 and open toward +X."""
    return _ring(fasteners.ring(shaft))


@cache
def _ring(ring: fasteners.Ring) -> Part:
    inner = modelled(ring.groove_diameter) / 2
    outer = ring.outer_diameter / 2
    gap = _RING_OPENING[ring.standard]
    seat = arc((0, 0), inner, 360 - gap, gap)
    if ring.standard == "DIN 6799":
        mouth = gap / 2 + _RING_OPENING["DIN 471"]
        section = face(path(arc((0, 0), outer, mouth, 360 - mouth), seat))
    else:
        back = ring.groove_diameter / 2 + ring.back
        heel = gap + _LUG_ANGLE
        lugs = arc((0, 0), outer, gap, heel), arc((0, 0), outer, -heel, -gap)
        outline = path(lugs[0], arc((0, 0), back, heel, 360 - heel), lugs[1], seat)
        eyes = [polar((inner + outer) / 2, side * (gap + heel) / 2) for side in (1, -1)]
        section = face(outline, [circle((outer - inner) / 2.5, eye) for eye in eyes])
    solid = prism(section, (0, ring.thickness))
    standard = f"Retaining ring {ring.designation}"
    return Part(
        label("ring", ring.size),
        solid,
        "spring_steel",
        BLACK_OXIDE,
        standard=standard,
        dimensions=[along_z(0, ring.thickness, _RING_THICKNESS[ring.standard])],
    )
