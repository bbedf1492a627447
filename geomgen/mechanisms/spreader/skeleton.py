"""The links and joints: three bars that slide in the machine, and what is fixed to each.

The machine's bed, bearings and drives are the user's, so it is a link with no part.
"""

from collections.abc import Iterator
from math import radians

import numpy as np

from geomgen.joints import Fixed, Joint, Link, Mass, Skeleton, Slide
from geomgen.joints.masses import disc, slab
from geomgen.joints.model import JointLaw
from geomgen.kinematics.motion import Floats, Vector
from geomgen.mechanisms.spreader import mounting
from geomgen.mechanisms.spreader.mounting import (
    BAR,
    BAR_FITS,
    BAR_SOCKET,
    BAR_STEEL,
    LEDGE,
    SHANK_LENGTH,
    Clamp,
    Guiding,
)
from geomgen.mechanisms.spreader.paper_outline import CrankedShank
from geomgen.mechanisms.spreader.results import Sizes
from geomgen.mechanisms.spreader.stations import Harmonic, Station

MACHINE = "machine"

_X, _Y, _Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_DOWN = (0.0, 0.0, -1.0)
_FORWARD = (0.0, -1.0, 0.0)


def skeleton(sizes: Sizes) -> Skeleton:
    plate = Link("needle_plate", frame=_frame((0, 0, -sizes.workings.plate_thickness)))
    members = [
        *_needles(sizes),
        *(each for station in sizes.workings.stations for each in _spreader(sizes, station)),
    ]
    links = [Link(MACHINE, virtual=True), *(each for each in members if isinstance(each, Link)), plate]
    return Skeleton(links, [each for each in members if isinstance(each, Joint)], [MACHINE, plate.name])


def guiding(sizes: Sizes) -> Guiding:
    return mounting.PAPER_GUIDING if isinstance(sizes.shank, CrankedShank) else mounting.SOLVED_GUIDING


def clamp(sizes: Sizes) -> Clamp:
    """Its sockets are as deep as it takes to set each needle's eye at its height."""
    workings = sizes.workings
    first, second = (
        workings.eye(station, 0) + needle.butt_to_eye
        for station, needle in zip(workings.stations, sizes.needle_sizes, strict=True)
    )
    level = min(first, second) - guiding(sizes).socket
    sockets = round(first - level, 9), round(second - level, 9)
    return Clamp(level, workings.pitch, sizes.needle_sizes[0].shank_diameter, sockets)


def _needles(sizes: Sizes) -> Iterator[Link | Joint]:
    workings = sizes.workings
    body = clamp(sizes)
    guides = guiding(sizes)
    seat = body.level + body.bar_seat
    length = mounting.bar_length(BAR_SOCKET, workings.rise.stroke)
    yield Link(
        "needle_bar", disc(BAR_STEEL, BAR, (0, length)), frame=_frame((0, 0, seat)), material=BAR_STEEL
    )
    bearings = seat + BAR_SOCKET + workings.rise.stroke + mounting.TO_GUIDE + guides.span / 2
    yield _guide("needle_bar", (0, 0, bearings), _Z, guides, workings.rise)

    block = _block("carbon_steel", body.width, mounting.CLAMP_DEPTH, (0, body.shoulder))
    hub = disc("carbon_steel", mounting.CLAMP_HUB, (body.shoulder, body.bar_seat + BAR_SOCKET))
    bore = disc("carbon_steel", BAR, (body.bar_seat, body.bar_seat + BAR_SOCKET))
    yield Link("needle_clamp", block + hub - bore, frame=_frame((0, 0, body.level)), material="carbon_steel")
    yield _hub("needle_clamp", "needle_bar", (0, 0, seat + BAR_SOCKET / 2), _Z, BAR_SOCKET)

    for station, needle, socket in zip(workings.stations, sizes.needle_sizes, body.sockets, strict=True):
        name = f"needle_{station.number}"
        butt = station.point_length + needle.butt_to_eye
        shoulder = butt - needle.shank_length
        mass = disc("needle_steel", workings.needle_diameter, (0, shoulder))
        mass += disc("needle_steel", body.shank, (shoulder, butt))
        yield Link(name, mass, frame=_frame((station.needle_x, 0, station.tip_z)), material="needle_steel")
        yield Fixed(
            f"{name}_socket",
            "needle_clamp",
            name,
            (station.needle_x, 0, body.level + socket - guides.socket / 2),
            size=body.shank,
            width=guides.socket,
            fits=mounting.NEEDLE_FITS,
            held=("set screw", "shoulder"),
        )


def _spreader(sizes: Sizes, station: Station) -> Iterator[Link | Joint]:
    """The holder lies on the +Y side of the shank, whichever side of the needles the blade runs on."""
    blade = sizes.workings.blade
    tab = sizes.shank
    heading = station.heading
    bar, holder, spreader = (f"{name}_{station.number}" for name in ("spreader_bar", "holder", "spreader"))
    flank = blade.side * blade.face
    seat_y = flank + tab.offset + tab.thickness if blade.side > 0 else flank
    y, z = seat_y - tab.holder_seat, station.underside_z + blade.height - tab.height - LEDGE
    front, middle = (station.nose_x - heading * behind for behind in (tab.start, tab.middle))

    length = mounting.bar_length(SHANK_LENGTH, station.advance.stroke)
    outward = _frame((front, y, z), (-heading, 0, 0), _DOWN)
    yield Link(bar, disc(BAR_STEEL, BAR, (0, length)), frame=outward, material=BAR_STEEL)
    guides = guiding(sizes)
    bearings = front - heading * (SHANK_LENGTH + mounting.TO_GUIDE + guides.span / 2)
    yield _guide(bar, (bearings, y, z), (heading, 0, 0), guides, station.advance)

    half = tab.holder_width / 2
    level = LEDGE + tab.height / 2
    bottom, top = -BAR / 2 - mounting.HOLDER_WALL, level + mounting.HOLDER_WALL
    corners = [
        (-half, bottom),
        (half, bottom),
        (half, top),
        (tab.holder_seat, top),
        (tab.holder_seat, LEDGE),
        (-half, LEDGE),
    ]
    mass = slab("carbon_steel", [complex(*corner) for corner in corners], (0, SHANK_LENGTH))
    mass -= disc("carbon_steel", BAR, (0, SHANK_LENGTH))
    yield Link(holder, mass, frame=_frame((middle - SHANK_LENGTH / 2, y, z), _X, _Y), material="carbon_steel")
    yield _hub(holder, bar, (middle, y, z), _X, SHANK_LENGTH)

    nose = _frame((station.nose_x, flank, station.underside_z), _FORWARD, _X)
    yield Link(spreader, _spreader_mass(sizes, heading), frame=nose, material="tool_steel")
    yield Fixed(
        f"{spreader}_seat", holder, spreader, (middle, seat_y, z + level), _Y, held=("screws", "shoulder")
    )


def _spreader_mass(sizes: Sizes, heading: int) -> Mass:
    """A plain arm and a plain tab, in the part's frame. The slot is counted as metal, for its screw."""
    blade = sizes.workings.blade
    tab = sizes.shank

    def piece(start: float, end: float, depth: float, offset: float, thickness: float) -> Mass:
        corners = [
            (start, blade.height),
            (end, blade.height),
            (end, blade.height - depth),
            (start, blade.height - depth),
        ]
        across = -blade.side * offset, -blade.side * (offset + thickness)
        return slab("tool_steel", [complex(-heading * x, y) for x, y in corners], across)

    arm = piece(0, tab.start, blade.depth, 0, blade.width)
    return arm + piece(tab.start, tab.start + SHANK_LENGTH, tab.height, tab.offset, tab.thickness)


def _guide(bar: str, origin: Vector, axis: Vector, guides: Guiding, motion: Harmonic) -> Slide:
    """The machine's bearings for a bar, about `origin`, and its drive."""
    return Slide(
        f"{bar}_guide",
        MACHINE,
        bar,
        origin,
        axis,
        size=BAR,
        width=guides.span,
        fits=(guides.bearing, BAR_FITS[1]),
        oil="drop",
        law=_law(motion),
        powered=True,
    )


def _hub(hub: str, bar: str, origin: Vector, axis: Vector, width: float) -> Fixed:
    return Fixed(
        f"{hub}_bore",
        hub,
        bar,
        origin,
        axis,
        size=BAR,
        width=width,
        fits=BAR_FITS,
        held=("set screw", "flat"),
    )


def _law(motion: Harmonic) -> JointLaw:
    lag = radians(motion.lag)
    return lambda shaft: (np.cos(lag) - (shaft - lag).direction().real) * (motion.stroke / 2)


def _block(material: str, width: float, depth: float, z: tuple[float, float]) -> Mass:
    corner = complex(width, depth) / 2
    return slab(material, [corner, -corner.conjugate(), -corner, corner.conjugate()], z)


def _frame(origin: Vector, z: Vector = _Z, x: Vector = _X) -> Floats:
    """The pose (4, 4) that puts a part's origin at `origin`, its Z axis along `z` and its X along `x`."""
    y = z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0]
    return np.array([(*x, 0), (*y, 0), (*z, 0), (*origin, 1)], dtype=float).T
