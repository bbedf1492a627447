"""The magnet, its carrier, and the presser foot that guides them.

The return spring lies in a pocket of the guide, between two posts of the carrier. Whichever way the carrier
moves, one post pushes the spring against the pocket's far end, so one spring centres it for both directions.
"""

import math
from dataclasses import dataclass
from itertools import product

import cadquery as cq

from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.feed.element import ROW_GAP, TONGUE
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.magnet import (
    DECK,
    HEADROOM,
    OVER_ELEMENT,
    PLAY,
    POST_LENGTH,
    POST_WIDTH,
    PROUD,
    SPRING_FLOOR,
    WALL,
    Magnet,
)
from geomgen.mechanisms.feed.parts.surface import ADJUSTING_HOLE, NEEDLE_HOLE
from geomgen.mechanisms.feed.stock import SCREW
from geomgen.solids.assembly import Part
from geomgen.solids.colours import ALUMINIUM, BLACK_OXIDE, BRASS
from geomgen.solids.dimensions import Datum, Diameter, Feature, Frame, Length
from geomgen.solids.drafting import Section
from geomgen.solids.outlines import arc, path
from geomgen.solids.shapes import Span, box, machined, prism, rod
from geomgen.standards.fits import modelled

SCREW_SIDE = 7.0  # from the middle of the guide to each screw of its shank
_GUIDE_WALL = 2.5
_BESIDE_ELEMENT = 1.5
_PAD = ROW_GAP - 2.2  # the width of the foot round the needle
_DECK_PLAY = 0.1  # between the sides of the deck, which guide the carrier, and the channel
_PASSING = 0.85  # beside the rest of the carrier
_OVER_POSTS = 1.5  # beside them, in the groove of the shank
_CLOSE = 0.02  # ± mm: the two tolerances of its sizes
_MEDIUM = 0.05
_WALL_LIMITS = (-0.1, 0)  # of the walls round the magnet
_PARALLEL = 0.05
_TOE_BEVEL = 1.5
_CORNER_RELIEF = 1.0
_RELIEF_INSET = 0.25  # of its centre from the corner, so that it leaves most of the wall
_CUTTER = 2.0
_BRIDGE = 2.0  # the thickness of the toe, from which the foot hangs
_TOE = 4.0  # from the needle to where the fabric enters
_STEM, _STEM_LENGTH = 7.0, 15.0


def _about(half: float) -> Span:
    return -half, half


@dataclass(frozen=True)
class Presser:
    """Sizes that these parts share. X is from the magnet's middle at rest, and Z from the guide's sole."""

    inputs: FeedInputs
    magnet: Magnet
    needle: float

    @property
    def nose(self) -> float:
        return -self.magnet.magnet_length / 2 - WALL

    @property
    def pocket(self) -> Span:
        return self.nose + POST_LENGTH, self.nose + POST_LENGTH + self.magnet.carrier.spring_length

    @property
    def roof(self) -> float:
        return self.inputs.magnet_height + self.magnet.carrier.roof_height

    @property
    def top(self) -> float:
        return self.inputs.magnet_height + self.magnet.carrier.post_height

    @property
    def spring_axis(self) -> float:
        return (self.roof + SPRING_FLOOR + self.top) / 2

    @property
    def half_width(self) -> float:
        inside = max(
            self.inputs.element_width / 2 + _BESIDE_ELEMENT, self.magnet.carrier.deck_width / 2 + _DECK_PLAY
        )
        return math.ceil(max(inside, SCREW_SIDE + _BESIDE_ELEMENT) + _GUIDE_WALL)

    @property
    def cap(self) -> float:
        """The thickness of the shank's flange."""
        return math.ceil(self.magnet.carrier.rise + HEADROOM + _GUIDE_WALL)


def magnet_block(presser: Presser) -> Part:
    length, width, thickness = presser.magnet.carrier.block
    standard = (
        f"Block magnet {length:g} x {width:g} x {thickness:g}, NdFeB, Br {presser.inputs.remanence:g} T, "
        f"of a grade for 80 °C or more, nickel-plated, magnetised through the {thickness:g} mm"
    )
    solid = box(_about(length / 2), _about(width / 2), (0, thickness))
    return Part("magnet", solid, "ndfeb", BLACK_OXIDE, standard=standard)


def magnet_carrier(presser: Presser) -> Part:
    """The magnet's underside is centred on the origin."""
    carrier = presser.magnet.carrier
    nose = presser.nose
    length, width, thickness = carrier.block
    deck = (carrier.deck_height, carrier.deck_height + DECK)
    side = _about(POST_WIDTH / 2)
    first, last = presser.pocket
    edge = carrier.deck_width / 2
    top = carrier.post_height
    stock = [
        box(_about(-nose), _about(width / 2 + WALL), (PROUD, deck[0])),
        box((nose, nose + carrier.deck_length), _about(carrier.deck_width / 2), deck),
        *(box((x, x + POST_LENGTH), side, (deck[1], carrier.post_height)) for x in (nose, last)),
    ]
    xs, ys = _about(modelled(length, "D10") / 2), _about(modelled(width, "D10") / 2)
    corners = product(_about(length / 2 - _RELIEF_INSET), _about(width / 2 - _RELIEF_INSET))
    reliefs = [rod(_CORNER_RELIEF, (x, y, 0), (x, y, thickness)) for x, y in corners]
    return Part(
        "magnet_carrier",
        machined("magnet_carrier", *stock, cut=[box(xs, ys, (0, thickness)), *reliefs]),
        "aluminium",
        ALUMINIUM,
        "Hard-anodise, seal with PTFE",
        dimensions=[
            Length(length, (xs[0], 0, PROUD), (xs[1], 0, PROUD), "x", fit="D10"),
            Length(width, (0, ys[0], PROUD), (0, ys[1], PROUD), "y", fit="D10"),
            Length(WALL, (nose, 0, PROUD), (xs[0], 0, PROUD), "x", deviations=_WALL_LIMITS),
            Length(WALL, (0, -width / 2 - WALL, PROUD), (0, ys[0], PROUD), "y", deviations=_WALL_LIMITS),
            Length(carrier.deck_width, (0, -edge, deck[1]), (0, edge, deck[1]), "y", tolerance=_CLOSE),
            Length(POST_WIDTH, (nose, side[0], top), (nose, side[1], top), "y", tolerance=_CLOSE),
            Length(edge + side[0], (0, -edge, deck[1]), (nose, side[0], top), "y", tolerance=_CLOSE),
            Length(edge + ys[0], (0, -edge, deck[1]), (0, ys[0], PROUD), "y", tolerance=_MEDIUM),
            Length(last - first, (first, 0, deck[1]), (last, 0, deck[1]), "x", tolerance=_CLOSE),
        ],
        notes=(
            f"Fit the pocket to the magnet in hand. Bond that in, with its face {deck[0]:g} under the deck.",
        ),
        views=[Section((0, 0, 0), "y")],
    )


def _spring_pocket(ends: Span, edge: float) -> cq.Wire:
    """A rectangle with a cutter's run-out to the side at each corner, so that the spring seats squarely."""
    radius = _CUTTER / 2
    first, last = ends[0] + radius, ends[1] - radius
    corners = [(last, edge, 0), (first, edge, 0), (first, -edge, 180), (last, -edge, 180)]
    return path(*(arc((x, y), radius, start, start + 180) for x, y, start in corners))


def _centred(axis: float, point: Vector, tolerance: float) -> list[Length]:
    """From a bore or stem at X = `axis` to a face through `point`, and to its twin on the other side."""
    x, y, z = point
    return [Length(y, (axis, 0, 0), (x, side * y, z), "y", tolerance=tolerance) for side in (-1, 1)]


def presser_guide(presser: Presser) -> Part:
    """It stands on the fabric either side of the element, and round the needle between the element's prongs.

    The carrier slides in from +X.
    """
    magnet = presser.magnet
    carrier = presser.magnet.carrier
    top = presser.top
    half = presser.half_width
    toe = presser.needle - _TOE
    face = presser.needle + TONGUE
    heel = toe + math.ceil(presser.nose + carrier.deck_length + magnet.carrier_travel + PLAY - toe)
    channel = (face, heel)
    pad = _PAD / 2
    body = magnet.magnet_width / 2 + WALL + _PASSING
    deck = (carrier.deck_width + _DECK_PLAY) / 2
    post = POST_WIDTH / 2 + _PASSING
    sole = Feature((presser.needle, 0.5 - half, 0), (0, 0, -1))
    through = (toe, heel)
    ledge = presser.inputs.magnet_height + carrier.deck_height
    over_element = presser.inputs.magnet_height + carrier.rise + OVER_ELEMENT
    beside = presser.inputs.element_width / 2 + _BESIDE_ELEMENT
    first, last = presser.pocket
    middle = (first + last) / 2
    tapped = top - presser.roof
    edge = (carrier.spring_diameter + PLAY) / 2
    seat = Feature((middle, half - _GUIDE_WALL / 2, top))  # of the shank
    bevel = box(_about(_TOE_BEVEL / math.sqrt(2)), _about(half), _about(_TOE_BEVEL / math.sqrt(2)))
    cuts = [
        box((toe, face), _about(half), (over_element + _BRIDGE, top)),
        *(box(through, (side * pad, side * beside), (0, over_element)) for side in (-1, 1)),
        box(channel, _about(pad), (0, over_element)),
        box(channel, _about(body), (0, ledge)),
        box(channel, _about(deck), (ledge, presser.roof)),
        box(channel, _about(post), (presser.roof, top)),
        rod(NEEDLE_HOLE, (presser.needle, 0, 0), (presser.needle, 0, top)),
        prism(_spring_pocket(presser.pocket, edge), (presser.roof + SPRING_FLOOR, top)),
        *(rod(SCREW.tap_drill, (middle, y, top - tapped), (middle, y, top)) for y in _about(SCREW_SIDE)),
        *(bevel.rotate((0, 0, 0), (0, 1, 0), 45).translate((x, 0, 0)) for x in through),
    ]
    return Part(
        "presser_guide",
        machined("presser_guide", box(through, _about(half), (0, top)), cut=cuts),
        "brass",
        BRASS,
        "Polish the sole and the ledges",
        dimensions=[
            Length(last - first, (first, edge, top), (last, edge, top), "x", tolerance=_CLOSE),
            Length(ledge, (middle, half, 0), (face, carrier.deck_width / 2, ledge), "z", tolerance=_CLOSE),
            *_centred(presser.needle, (heel, deck, presser.roof), _CLOSE),
            *_centred(presser.needle, (heel, body, ledge), _CLOSE),
            *_centred(presser.needle, (heel, post, top), _CLOSE),
            *_centred(presser.needle, (face, pad, 0), _CLOSE),
            *_centred(presser.needle, (face, beside, 0), _MEDIUM),
            *_centred(presser.needle, (heel, half, top), _MEDIUM),
            Length(presser.roof, (middle, half, 0), (heel, deck, presser.roof), "z", tolerance=_MEDIUM),
            Length(TONGUE, (presser.needle, 0, 0), (face, 0, 0), "x"),
            Length(
                first - presser.needle, (presser.needle, 0, 0), (first, edge, top), "x", tolerance=_MEDIUM
            ),
            *_centred(presser.needle, (middle, SCREW_SIDE, top), _MEDIUM),
            Diameter(NEEDLE_HOLE, (presser.needle, 0, over_element)),
            Diameter(SCREW.tap_drill, (middle, SCREW_SIDE, top - 1), count=2, thread=SCREW.name),
        ],
        datums=[Datum("A", sole)],
        frames=[Frame("flatness", _CLOSE, sole), Frame("parallelism", _PARALLEL, seat, ("A",))],
        notes=(f"Bevel the toe and the heel {_TOE_BEVEL:g} × 45°.", "The guide must not be magnetic."),
        views=[Section((0, 0, 0), "y")],
    )


def presser_shank(presser: Presser) -> Part:
    """Covers the spring, and ends in a stem for the machine's presser bar. The origin is under the stem."""
    cap = presser.cap
    half = math.ceil(presser.magnet.carrier.spring_length / 2 + POST_LENGTH)
    groove = POST_WIDTH / 2 + _OVER_POSTS
    depth = presser.magnet.carrier.rise + HEADROOM
    flange = box(_about(half), _about(presser.half_width), (0, cap))
    cuts = [
        box(_about(half), _about(groove), (0, depth)),
        *(rod(ADJUSTING_HOLE, (0, y, 0), (0, y, cap)) for y in _about(SCREW_SIDE)),
    ]
    stem = rod(_STEM, (0, 0, cap), (0, 0, cap + _STEM_LENGTH))
    return Part(
        "presser_shank",
        machined("presser_shank", flange, stem, cut=cuts),
        "stainless_steel",
        dimensions=[
            Diameter(_STEM, (0, 0, cap + _STEM_LENGTH / 2), fit="h7"),
            *_centred(0, (half, groove, depth), _CLOSE),
            *_centred(0, (half, presser.half_width, cap), _MEDIUM),
        ],
    )
