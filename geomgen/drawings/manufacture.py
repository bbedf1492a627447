"""Notes on manufacture from a part's geometry: thin walls, holes near an edge, tight slots and corners."""

from weakref import WeakKeyDictionary

import cadquery as cq
import numpy as np

from geomgen.dimensioning.body import Body, across, body_of, parallel, unit
from geomgen.dimensioning.features import AXES, HALF_TURN, ON, Form, Round, rounds_of
from geomgen.dimensioning.measures import number, place
from geomgen.drawings.rays import cast
from geomgen.kinematics.motion import Floats, cross
from geomgen.solids.assembly import Part

THINNEST_WALL = 0.5
TOOL_RADIUS = 0.5  # of the smallest end mill that a general shop keeps
EDGE_SHARE = 0.5  # a hole should have this share of its diameter in metal beside it,
EDGE_ENOUGH = 1.0  # though this many millimetres will do for any

_OPPOSITE = np.cos(np.radians(20))  # faces nearer parallel than this form a wall; others meet in an edge
_WALL_PROBES = 300
_HOLE_PROBES = 48
_SLACK = 0.011  # a fitted bore is modelled a little large

_NOTES: WeakKeyDictionary[Part, list[str]] = WeakKeyDictionary()


def manufacture_notes(part: Part) -> list[str]:
    """What would trouble a machinist, a sentence each. Bought parts and springs have none."""
    if part.standard or part.envelope is not None:
        return []
    if part not in _NOTES:
        body = body_of(part)
        holes = _holes_near_edges(body)
        _NOTES[part] = [
            *_thin_walls(body, {face for hole in holes for face in hole.faces}),
            *_hole_notes(holes),
            *_narrow_slots(body),
            *_inside_corners(body),
        ]
    return list(_NOTES[part])


def _least_between(body: Body, reach: float, ignored: set[int], sense: int) -> tuple[float, Floats] | None:
    """The least run of metal (`sense` 1) or air (−1) between opposite faces, and where it is."""
    each = max(1, _WALL_PROBES // len(body.faces))
    facets = np.concatenate(
        [face.facets.start + np.argsort(-body.areas[face.facets])[:each] for face in body.faces]
    )
    starts = body.middles[facets]
    normals = body.normals[facets]
    distance, leaves = cast(body, starts, -sense * normals, reach - _SLACK, sense)
    found = np.isfinite(distance) & ((body.normals[leaves] * normals).sum(axis=1) < -_OPPOSITE)
    found &= ~np.isin(body.face_of[[facets, leaves],], list(ignored)).any(axis=0)
    if not found.any():
        return None
    least = np.flatnonzero(found)[distance[found].argmin()]
    return distance[least], starts[least]


def _thin_walls(body: Body, reported: set[int]) -> list[str]:
    if (wall := _least_between(body, THINNEST_WALL, reported, 1)) is None:
        return []
    return [
        f"Thin wall: about {number(wall[0])} mm near {place(wall[1])}. Under "
        f"{THINNEST_WALL:g} mm it may bend in machining or warp in hardening."
    ]


def _narrow_slots(body: Body) -> list[str]:
    """A drill makes a small hole and a lathe a ring's groove, so neither is a slot."""
    ignored = {face for each in rounds_of(body) if each.concave for face in each.faces}
    turned = [each for each in rounds_of(body) if each.sweep > HALF_TURN and not each.concave]
    grooves = [body.faces[face] for each in turned for face in each.faces]
    ignored |= {
        beside
        for groove in grooves
        for beside in groove.neighbours
        if parallel(body.faces[beside].axis, groove.axis)
    }
    if (slot := _least_between(body, 2 * TOOL_RADIUS, ignored, -1)) is None:
        return []
    return [
        f"Narrow slot: about {number(slot[0])} mm near {place(slot[1])}, under the Ø{2 * TOOL_RADIUS:g} of "
        "the smallest end mill. Use a slitting saw or wire erosion."
    ]


def _least_edge(hole: Round) -> float:
    return max(THINNEST_WALL, min(EDGE_SHARE * 2 * hole.radius, EDGE_ENOUGH))


def _holes_near_edges(body: Body) -> dict[Round, float]:
    """The holes with too little metal beside them, and how much each has."""
    holes = [each for each in rounds_of(body) if each.concave and each.whole]
    found = {}
    turn = np.linspace(0, 2 * np.pi, _HOLE_PROBES, endpoint=False)[:, None]
    for hole in holes:
        first = unit(across(AXES[np.abs(hole.axis).argmin()], hole.axis))
        outward = np.tile(np.cos(turn) * first + np.sin(turn) * cross(hole.axis, first), (3, 1))
        centres = hole.ends[0] + np.repeat([0.2, 0.5, 0.8], _HOLE_PROBES)[:, None] * (
            hole.ends[1] - hole.ends[0]
        )
        distance, leaves = cast(body, centres + hole.radius * outward, outward, 1.5 * _least_edge(hole))
        # A face that the hole breaks into, such as a cross hole or a slit, is no edge beside it.
        met = {number for face in hole.faces for number in (face, *body.faces[face].neighbours)}
        distance[np.isin(body.face_of[leaves], list(met))] = np.inf
        if np.isfinite(distance.min()):
            ray = distance.argmin()
            face = body.shape_of(body.faces[body.face_of[leaves[ray]]])
            metal = face.distance(cq.Vertex.makeVertex(*centres[ray])) - hole.radius
            if 0 < metal < _least_edge(hole) - _SLACK:
                found[hole] = metal
    return found


def _hole_notes(holes: dict[Round, float]) -> list[str]:
    notes = []
    for radius in sorted({round(hole.radius, 3) for hole in holes}):
        alike = [hole for hole in holes if round(hole.radius, 3) == radius]
        worst = min(alike, key=lambda hole: round(holes[hole], 3))
        others = f" ({len(alike)} holes of this size are as near)" if len(alike) > 1 else ""
        notes.append(
            f"Hole near an edge: Ø{number(2 * radius)} at {place(worst.centre)} leaves "
            f"{number(holes[worst])} mm of metal, under the {number(_least_edge(worst))} mm advised{others}."
        )
    return notes


def _inside_corners(body: Body) -> list[str]:
    notes = []
    remedy = "Use wire erosion, a broach or a form tool."
    tight = [
        each
        for each in rounds_of(body)
        if each.concave and not each.whole and each.radius < TOOL_RADIUS - 1e-6
    ]
    if tight:
        least = min(tight, key=lambda each: round(each.radius, 4))
        notes.append(
            f"Inside radius: R{number(least.radius)} at {place(least.centre)}{_more(len(tight))} is under "
            f"the {TOOL_RADIUS:g} mm of the smallest end mill. {remedy}"
        )
    if corners := _sharp_corners(body):
        notes.append(
            f"Sharp inside corner at {place(corners[0])}{_more(len(corners))}: an end mill leaves "
            f"R{TOOL_RADIUS:g} or more. {remedy}"
        )
    return notes


def _sharp_corners(body: Body) -> list[Floats]:
    """Inside corners that no cutter reaches: those through a plate, and those where three walls meet."""
    ends, facets, edge = body.creases
    rise = (body.middles[facets[:, 1]] - body.nodes[ends[:, 0]]) * body.normals[facets[:, 0]]
    steep = (body.normals[facets[:, 0]] * body.normals[facets[:, 1]]).sum(axis=1) < _OPPOSITE
    hollow = [body.edges[n] for n in np.unique(edge[(edge >= 0) & steep & (rise.sum(axis=1) > 0)])]
    tips = [each.nodes[[0, -1]] for each in hollow if each.sharp and each.straight]
    if not tips:
        return []
    extent = np.ptp(body.box, axis=0)
    axis = Form(body).extruded_along
    if axis is not None and extent @ axis < extent.min() + ON:  # along a bar, a cutter's end makes the corner
        return [
            body.nodes[pair].mean(axis=0)
            for pair in tips
            if parallel(unit(np.subtract(*body.nodes[pair])), axis)
        ]
    nodes, count = np.unique(tips, return_counts=True)
    return list(body.nodes[nodes[count >= 3]])


def _more(count: int) -> str:
    return f" and {count - 1} more" if count > 1 else ""
