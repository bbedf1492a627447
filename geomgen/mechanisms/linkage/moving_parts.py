"""The links, sliders and eccentrics of a linkage. Each comes with its place in the frame of its link."""

from dataclasses import dataclass, replace
from itertools import combinations

import cadquery as cq

from geomgen.joints import Skeleton
from geomgen.kinematics.plane import heading, unit, xy
from geomgen.mechanisms.linkage.parts import CASE_HARDENED, STACKED, thickness_of
from geomgen.mechanisms.linkage.sections import SHEAVE_RELIEF, SLOT_CORNER, TIP_HOLE
from geomgen.mechanisms.linkage.skeleton import HARD, SLIDE_FITS, Plan
from geomgen.solids import colours, drafting
from geomgen.solids.assembly import Colour, Part
from geomgen.solids.dimensions import Axis, Diameter, Dimension, Length
from geomgen.solids.hinges import holes
from geomgen.solids.outlines import Point, circle, hull, polygon, rectangle
from geomgen.solids.placing import XY, Fitted, Fitting
from geomgen.solids.plates import CENTRE_TOLERANCE, Hole, link, plate, radii
from geomgen.solids.shafts import ShaftSection, shaft
from geomgen.solids.shapes import face, prism, reworked, rod
from geomgen.solids.treatments import HARD_SHEAVE
from geomgen.standards.fasteners import ring
from geomgen.standards.fits import modelled

Placed = tuple[Fitted, cq.Location]

_BURIED = 1.5  # a sheave starts this deep in its crank, so that it has no chamfer at the shoulder


@dataclass(frozen=True)
class _Axes:
    """A part's own frame, in the plane of the linkage."""

    origin: complex
    angle: float

    def own(self, place: complex) -> Point:
        x, y = xy((place - self.origin) / unit(self.angle))
        return round(x, 9) + 0.0, round(y, 9) + 0.0

    @property
    def location(self) -> cq.Location:
        return XY.place(xy(self.origin), angle=self.angle)


def _axes(plan: Plan, name: str) -> _Axes:
    """X runs along a link's first slot, toward its first eccentric, or between its two farthest eyes."""
    scheme = plan.scheme
    places = [plan.scheme.points[point] for point, _ in plan.sections.eyes[name]]
    if name == scheme.drive and plan.sections.eccentrics:
        origin = scheme.points[scheme.centre]
        return _Axes(origin, heading(scheme.points[plan.sections.eccentrics[0]] - origin))
    if slots := scheme.slots(name):
        return _Axes(places[0], scheme.sliders[slots[0]].direction)
    pairs = combinations(places, 2)
    origin, end = max(pairs, key=lambda pair: abs(pair[1] - pair[0]), default=(places[0], places[0]))
    return _Axes(origin, heading(end - origin))


def moving_link(plan: Plan, skeleton: Skeleton, name: str, colour: Colour) -> Placed:
    sections = plan.sections
    axes = _axes(plan, name)
    bored = holes(skeleton, name)
    sheaves = sections.eccentrics if name == plan.scheme.drive else ()
    places = {plan.scheme.points[point]: size for point, size in sections.eyes[name] if point not in sheaves}
    eyes = []
    walls = []
    for place in sorted(places, key=lambda each: each != axes.origin):
        hole = next((each for each in bored if abs(complex(*each.at) - place) < 1e-6), Hole(TIP_HOLE))
        eyes.append(replace(hole, at=axes.own(place)))
        walls.append((places[place] - hole.diameter) / 2)
    thickness = sections.thickness(name)
    material = plan.material(name)
    dimensions: list[Dimension] = [thickness_of(thickness, (modelled(eyes[0].diameter, eyes[0].fit) / 2, 0))]
    if sheaves or plan.scheme.slots(name):
        outline = hull([(diameter, axes.own(at)) for diameter, at in sections.outline(name)])
        slots = [_slot(plan, block, axes) for block in plan.scheme.slots(name)]
        dimensions += [*radii(outline), *(each for _, own in slots for each in own)]
        cutouts = [wire for wire, _ in slots]
        part = plate(name, outline, thickness, eyes, cutouts, dimensions=dimensions, material=material)
    else:
        shank = sections.shank(name)
        part = link(name, eyes, thickness, wall=walls, shank=shank, dimensions=dimensions, material=material)
    part = replace(part, colour=colour, finish=CASE_HARDENED if material == HARD else "")
    if (web := sections.web(name)) < thickness:
        bosses = [(size, axes.own(plan.scheme.points[at])) for at, size in sections.bosses(name)]
        part = _webbed(part, thickness, web, bosses)
    fitted = _with_sheaves(plan, part, eyes[0], axes) if sheaves else Fitted(part, ())
    return fitted, axes.location


def _slot(plan: Plan, block: str, axes: _Axes) -> tuple[cq.Wire, list[Dimension]]:
    """Its outline, and its width, length and corners."""
    slider = plan.scheme.sliders[block]
    (start, end), width = plan.sections.guide(block)

    def own(along: float, across: float) -> Point:
        return axes.own(plan.scheme.points[slider.point] + complex(along, across) * unit(slider.direction))

    # The cheek that is farther from the first eye stands at its nominal place, and the other takes the fit.
    side = 1 if own(0, 0)[1] >= 0 else -1
    far, near = side * width / 2, side * (width / 2 - modelled(width, SLIDE_FITS[0]))
    outline = polygon([own(start, near), own(end, near), own(end, far), own(start, far)], SLOT_CORNER)
    square = slider.direction == axes.angle
    cheeks = [(*own((start + end) / 2, y), 0.0) for y in (near, far)]
    ends = [(*own(x, 0), 0.0) for x in (start, end)]
    dimensions: list[Dimension] = [
        Length(width, cheeks[0], cheeks[1], "y" if square else None, fit=SLIDE_FITS[0]),
        Length(end - start, ends[0], ends[1], "x" if square else None),
    ]
    if square:
        dimensions.append(Length(abs(cheeks[1][1]), (0, 0, 0), cheeks[1], "y", tolerance=CENTRE_TOLERANCE))
    return outline, [*dimensions, *radii(outline)]


def _with_sheaves(plan: Plan, crank: Part, bore: Hole, axes: _Axes) -> Fitted:
    """A crank with its eccentrics, each with a ring. Its bore is fitted only in the crank itself."""
    back = plan.spans[crank.name][0]
    solids = []
    dimensions = list(crank.dimensions)
    rings = []
    relief = bore.diameter + SHEAVE_RELIEF
    thickness = plan.sections.thickness(crank.name)
    cuts = [rod(modelled(bore.diameter, bore.fit), (0, 0, 0), (0, 0, thickness))]
    for point in plan.sections.eccentrics:
        row = plan.sections.pins[point]
        x, y = axes.own(plan.scheme.points[point])
        shoulder, wall, end = (round(level - back, 6) for level in plan.sheave(point))
        if plan.points_back(point):
            start = end
            groove = round(wall - ring(row.bore).groove_width, 6)
        else:
            start = shoulder - _BURIED
            groove = wall
        journal = ShaftSection(row.bore, abs(end - shoulder) + _BURIED, row.shaft_fit)
        made = shaft(crank.name, [journal], start=start, rings=[groove])
        solids.append(made.part.solid.translate(cq.Vector(x, y, 0)))
        cuts.append(rod(relief, (0, 0, shoulder), (0, 0, end)))
        [fitting] = made.fittings
        name = f"ring_{point}" if len(plan.sections.eccentrics) > 1 else "ring"
        rings.append(Fitting(name, fitting.part, cq.Location((x, y, 0)) * fitting.location, held="groove"))

        edge = x + modelled(row.bore, row.shaft_fit) / 2
        middle = (shoulder + wall) / 2
        dimensions += [
            Diameter(row.bore, (x, y, middle), fit=row.shaft_fit),
            Diameter(relief, (0, 0, middle), depth=abs(end - shoulder)),
            Length(abs(groove - shoulder), (edge, y, shoulder), (edge, y, groove), "z", tolerance=STACKED),
            Length(abs(end - shoulder), (edge, y, shoulder), (edge - 1, y, end), "z"),
            *(_shifted(each, x, y) for each in made.part.dimensions[1:3]),  # the groove's width and root
        ]
        offsets: dict[Axis, float] = {"x": x, "y": y}
        for along, offset in offsets.items():
            if abs(offset) > 1e-6:
                centres = (0, 0, middle), (x, y, middle)
                dimensions.append(Length(abs(offset), *centres, along, tolerance=CENTRE_TOLERANCE))
    part = replace(
        crank,
        solid=reworked(crank.name, crank.solid, *solids, cut=cuts),
        blank=None,
        dimensions=dimensions,
        finish=HARD_SHEAVE["finish"],
        views=[drafting.Section((0, 0, 0), "y")],
    )
    return Fitted(part, rings)


def _shifted(dimension: Dimension, x: float, y: float) -> Dimension:
    def moved(point: tuple[float, float, float]) -> tuple[float, float, float]:
        return point[0] + x, point[1] + y, point[2]

    if isinstance(dimension, Length):
        return replace(dimension, start=moved(dimension.start), end=moved(dimension.end))
    if isinstance(dimension, Diameter):
        return replace(dimension, centre=moved(dimension.centre))
    return dimension


def _webbed(part: Part, thickness: float, web: float, bosses: list[tuple[float, Point]]) -> Part:
    """A link that is milled from both sides, leaving a boss of some diameter at each of some eyes."""
    extent = part.solid.BoundingBox()
    relief = (thickness - web) / 2
    around = rectangle((extent.xmin - 1, extent.xmax + 1), (extent.ymin - 1, extent.ymax + 1))
    milled = face(around, [circle(diameter, at) for diameter, at in bosses])
    cuts = [prism(milled, (0, relief)), prism(milled, (relief + web, thickness))]
    diameter, (x, y) = bosses[0]
    rim = part.solid.Vertices()[0]  # of the outline, and so of the web
    step = Length(relief, (x + diameter / 2, y, 0), (rim.X, rim.Y, relief), "z")
    solid = reworked(part.name, part.solid, cut=cuts)
    return replace(part, solid=solid, dimensions=(*part.dimensions, step))


def slider(plan: Plan, skeleton: Skeleton, name: str, colour: Colour) -> Placed:
    own = plan.scheme.sliders[name]
    length, width = plan.sections.block(name)
    thickness = plan.sections.thickness(name)
    half = modelled(width, SLIDE_FITS[1]) / 2
    hard = plan.material(name) == HARD
    part = plate(
        name,
        rectangle((-length / 2, length / 2), (-half, half)),
        thickness,
        [replace(hole, at=(0, 0)) for hole in holes(skeleton, name)],
        dimensions=[
            Length(width, (length / 2, -half, 0), (length / 2, half, 0), "y", fit=SLIDE_FITS[1]),
            thickness_of(thickness, (length / 2, half)),
        ],
        material=plan.material(name),
        finish=CASE_HARDENED if hard else "",
        colour=colour if hard else colours.BRONZE,
    )
    return Fitted(part, ()), _Axes(plan.scheme.points[own.point], own.direction).location
