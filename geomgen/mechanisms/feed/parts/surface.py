"""The needle plate, the bracket that carries it, and the feed bar's guide. The feed runs along X."""

from dataclasses import replace
from functools import cache
from itertools import product

from geomgen.mechanisms.feed.element import (
    ROW_GAP,
    SIDE_ROOM,
    TONGUE,
    Element,
)
from geomgen.mechanisms.feed.guides import GUIDE, Guides
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.stock import BAR, BAR_OFFSET, BRACKET, CHEEK, SCREW, WALL
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BLACK_OXIDE, BRIGHT_STEEL, BRONZE, DARK_STEEL
from geomgen.solids.dimensions import Datum, Dimension, Feature, Frame, Length
from geomgen.solids.hardware import core, label
from geomgen.solids.outlines import polygon, rectangle, slot
from geomgen.solids.placing import YZ
from geomgen.solids.plates import CENTRE_TOLERANCE, Hole, clearance_hole, plate, tapped
from geomgen.solids.screw_holes import roomy_width, with_placed_holes
from geomgen.solids.shapes import box, machined, prism, reworked, turned
from geomgen.standards.fits import RUNNING_CLEARANCE

PLATE_BORDER = 9.0  # beside the element
SCREW_LENGTH = 8.0  # of the screws of all three
BRACKET_SCREW_SEAT = BRACKET - SCREW.head_height - 0.2  # the floor of its counterbores
ADJUSTING_HOLE = 4.0  # round a screw of a part that is set
_COUNTERBORE = SCREW.head_diameter + 1
_BRACKET_ADJUSTMENT = 1.0  # each way, in the slots for its screws
_GUIDE_SLOT = 3.8
_GUIDE_ADJUSTMENT = 1.5
ARM_WIDTH = 10.0  # of the bracket
GUIDE_SCREW_LENGTH = 16.0
GUIDE_SCREWS = (11.0, 21.0)  # how far behind the middle of the feed bar
GUIDE_PLAY = 0.12  # of the bar between its cheeks
_OVER_BAR = 2.0  # how deep the bracket's arms are relieved for the bar
_UNDER_PLATE = 0.8  # how much lower a guide is there
_GUIDE_BRIDGE = 2.2  # its depth over the bar
GUIDE_EDGE = 0.5  # from the top of the bracket to that of a guide
_PLACE_TOLERANCE = 0.05
_FLATNESS = 0.02
_THICKNESS_TOLERANCE = 0.01  # of the plate and the bracket, which both add to the plate's height
NEEDLE_HOLE = 1.8
_SLOT_CORNER = 0.5
_HEAD, _HEAD_HEIGHT, _DRIVER = 5.5, 1.65, 0.8  # of an M3 screw to ISO 2009
_SUNK = 0.05  # of that head, below the plate's top
_CONE_TIP = -_SUNK - _HEAD_HEIGHT - SCREW.diameter / 2  # where its cone would end


def plate_screw_span(guides: Guides) -> float:
    """From the middle of the slots to each of the plate's screws."""
    return guides.reach + ARM_WIDTH / 2


def needle_plate(inputs: FeedInputs, element: Element, guides: Guides) -> Part:
    """Lies on Z = 0 with the middle of its slots at the origin."""
    thickness = inputs.plate_thickness
    span = plate_screw_span(guides)
    half = element.slot_length / 2
    end = span + ARM_WIDTH / 2
    edge = inputs.element_width / 2 + PLATE_BORDER
    outer = inputs.element_width / 2 + SIDE_ROOM
    needle = element.needle_x - element.slot_x
    inner = ROW_GAP / 2 - SIDE_ROOM
    holes = [*(clearance_hole(SCREW.name, (x, 0)) for x in (-span, span)), Hole(NEEDLE_HOLE, (needle, 0))]
    if element.teeth is None:
        # One window, with a tongue that reaches between the element's prongs and has the needle hole.
        side = [(half, outer), (-half, outer), (-half, inner), (needle + TONGUE, inner)]
        windows = [polygon([*side, *((x, -y) for x, y in reversed(side))], _SLOT_CORNER)]
        tip = needle + TONGUE
        widths = [Length(TONGUE, (needle, 0, 0), (tip, 0, 0), "x", tolerance=_PLACE_TOLERANCE)]
        material = "stainless_steel"
        finish = "Polish the top and the needle hole. It must not be magnetic"
    else:
        windows = [rectangle((-half, half), row, _SLOT_CORNER) for row in ((-outer, -inner), (inner, outer))]
        widths = []
        material = "tool_steel"
        finish = "Harden to 52–56 HRC, polish the top and the needle hole"
    along = -(outer + inner) / 2
    underside, top = Feature((0, 1 - edge, 0), (0, 0, -1)), Feature((0, 1 - edge, thickness))
    part = plate(
        "needle_plate",
        rectangle((-end, end), (-edge, edge), ARM_WIDTH / 4),
        thickness,
        holes,
        windows,
        dimensions=[
            Length(2 * half, (-half, along, 0), (half, along, 0), "x", tolerance=_PLACE_TOLERANCE),
            Length(span - half, (-span, 0, 0), (-half, along, 0), "x", tolerance=_PLACE_TOLERANCE),
            *(
                Length(outer - y, (needle, outer, 0), (needle, y, 0), "y", tolerance=CENTRE_TOLERANCE)
                for y in (inner, 0.0, -inner, -outer)
            ),
            *widths,
            Length(edge - outer, (needle, outer, 0), (needle, edge, 0), "y", tolerance=CENTRE_TOLERANCE),
            Length(needle + half, (-half, along, 0), (needle, 0, 0), "x", tolerance=_PLACE_TOLERANCE),
            Length(thickness, (0, -edge, 0), (0, -edge, thickness), "z", tolerance=_THICKNESS_TOLERANCE),
        ],
        material=material,
        colour=BRIGHT_STEEL,
        datums=[Datum("A", underside)],
        frames=[
            Frame("flatness", _FLATNESS, underside),
            Frame("parallelism", _FLATNESS, top, ("A",)),
            Frame("perpendicularity", _FLATNESS, Feature((0, outer, thickness / 2), (0, -1, 0)), ("A",)),
        ],
        finish=finish,
        notes=(f"Countersink both screw holes 90° until an {SCREW.name} head lies just under the top.",),
    )
    part = with_placed_holes(part, [(span, 0)])
    rim = _HEAD + 2 * _SUNK
    tip = _CONE_TIP - RUNNING_CLEARANCE
    sink = turned([(0, tip), (rim, tip + rim / 2), (rim, 0), (0, 0)])
    cuts = [sink.translate((x, 0, thickness)) for x in (-span, span)]
    return replace(part, solid=reworked(part.name, part.solid, cut=cuts, input="plate_thickness"))


def plate_bracket(inputs: FeedInputs, guides: Guides, wall: float) -> Part:
    """A fork under the needle plate, with the same origin. Its back lies on the frame, from Y = `wall` on."""
    span = plate_screw_span(guides)
    front = -inputs.element_width / 2 - PLATE_BORDER
    back = wall + WALL
    inner, outer = span - ARM_WIDTH / 2, span + ARM_WIDTH / 2
    arm = [(inner, wall), (inner, front), (outer, front), (outer, back)]
    seats = [(x, wall + WALL / 2) for x in (-span, span)]
    travels = [((x, y - _BRACKET_ADJUSTMENT), (x, y + _BRACKET_ADJUSTMENT)) for x, y in seats]
    underside, top = Feature((0, back - 1, 0), (0, 0, -1)), Feature((0, back - 1, BRACKET))
    part = plate(
        "plate_bracket",
        polygon([*arm, *((-x, y) for x, y in reversed(arm))], ARM_WIDTH / 4),
        BRACKET,
        [tapped(SCREW.name, (x, 0)) for x, _ in seats],
        [slot(roomy_width(SCREW.name), *ends) for ends in travels],
        dimensions=[
            *(Length(y, (-span, 0, 0), (x, y, 0), "y") for x, y in travels[0]),
            Length(BRACKET, (0, back, 0), (0, back, BRACKET), "z", tolerance=_THICKNESS_TOLERANCE),
        ],
        colour=DARK_STEEL,
        finish="Grind both faces, black oxide",
        datums=[Datum("A", underside)],
        frames=[
            Frame("flatness", _FLATNESS, underside),
            Frame("parallelism", _FLATNESS, top, ("A",)),
            *(
                Frame("flatness", _FLATNESS, Feature((side * inner, 0, BRACKET / 2), (-side, 0, 0)))
                for side in guides.sides
            ),
        ],
    )
    bar = inputs.element_width / 2 + BAR_OFFSET
    level = BRACKET / 2
    relief = bar - BAR / 2 - CHEEK, bar + BAR / 2 + CHEEK
    cuts = [prism(slot(_COUNTERBORE, *each), (BRACKET_SCREW_SEAT, BRACKET)) for each in travels]
    cuts.append(box((-outer, outer), relief, (0, _OVER_BAR)))
    ends = [
        ((bar + y - _GUIDE_ADJUSTMENT, level), (bar + y + _GUIDE_ADJUSTMENT, level)) for y in GUIDE_SCREWS
    ]
    for side, (start, end) in product(guides.sides, ends):
        cutter = prism(slot(_GUIDE_SLOT, start, end), (side * span - ARM_WIDTH, side * span + ARM_WIDTH))
        cuts.append(cutter.moved(YZ.place((0, 0))))
    dimensions = [
        *(_closer(each) for each in part.dimensions),
        Length(-front, (-span, 0, 0), (-span, front, 0), "y", tolerance=_PLACE_TOLERANCE),
        Length(_OVER_BAR, (span, relief[1], 0), (span, bar, _OVER_BAR), "z"),
    ]
    return replace(part, solid=reworked(part.name, part.solid, cut=cuts), dimensions=dimensions)


def _closer(dimension: Dimension) -> Dimension:
    """The bracket's screw holes place the plate, so they are held closer than the general tolerance."""
    is_place = isinstance(dimension, Length) and dimension.tolerance is None
    return replace(dimension, tolerance=_PLACE_TOLERANCE) if is_place else dimension


def bar_guide(inputs: FeedInputs, guides: Guides) -> Part:
    """A fork that straddles the feed bar. X runs back from the bar's middle, and its screws are on Y = 0."""
    top = BRACKET / 2 - GUIDE_EDGE
    tips = guides.bottom + inputs.plate_thickness + BRACKET / 2
    inner = (BAR + GUIDE_PLAY) / 2
    outer = BAR / 2 + CHEEK
    end = GUIDE_SCREWS[1] + ARM_WIDTH / 2
    low, floor = top - _UNDER_PLATE, top - _UNDER_PLATE - _GUIDE_BRIDGE
    step = GUIDE_SCREWS[0] - SCREW.diameter
    hole = (GUIDE_SCREWS[0], 0.0, 0.0)
    fork = [(-outer, low), (-outer, tips), (-inner, tips), (-inner, floor), (inner, floor), (inner, tips)]
    foot = [(outer, tips), (outer, -top), (end, -top), (end, top), (step, top), (step - 2, low)]
    front, rear = ((side * inner, tips + 1, GUIDE / 2) for side in (-1, 1))
    flats = [
        Feature(front, (1, 0, 0)),
        Feature(rear, (-1, 0, 0)),
        Feature((step, 0, 0), (0, 0, -1)),
        Feature((step, 0, GUIDE)),
    ]
    return plate(
        "bar_guide",
        polygon([*fork, *foot], _SLOT_CORNER),
        GUIDE,
        [tapped(SCREW.name, (x, 0)) for x in GUIDE_SCREWS],
        dimensions=[
            Length(2 * inner, front, rear, "x", tolerance=_THICKNESS_TOLERANCE),
            Length(hole[0] - inner, rear, hole, "x", tolerance=_PLACE_TOLERANCE),
            Length(outer - inner, rear, (outer, *rear[1:]), "x"),
            *(
                Length(abs(y), hole, (x, y, 0), "y")
                for x, y in ((0, floor), (0, low), (end - 1, top), (end - 1, -top))
            ),
        ],
        frames=[Frame("flatness", _THICKNESS_TOLERANCE, each) for each in flats],
        material="bronze",
        colour=BRONZE,
    )


@cache
def plate_screw() -> Part:
    """A slotted countersunk screw, as it sits in a plate whose top is Z = 0."""
    shank = core(SCREW.name)
    length = SCREW_LENGTH
    tip = _CONE_TIP
    head = [(shank, tip + shank / 2), (_HEAD, tip + _HEAD / 2), (_HEAD, -_SUNK), (0, -_SUNK)]
    body = turned([(0, -_SUNK - length), (shank, -_SUNK - length), *head])
    name = label("countersunk_screw", f"{SCREW.name}x{length:g}")
    driver = box((-_DRIVER / 2, _DRIVER / 2), (-_HEAD, _HEAD), (-_DRIVER, 0))
    standard = f"Slotted countersunk screw ISO 2009 - {SCREW.name} x {length:g} - A2"
    return Part(name, machined(name, body, cut=[driver]), "stainless_steel", BLACK_OXIDE, standard=standard)
