"""Each face's outline as polygons in (u, v), with a bound on how far the true outline is from each side.

An edge is cut at the same places for all its faces, until every one of them is content with every side.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geomgen.clearance.compiled import compiled, inner
from geomgen.clearance.mesh import REPAIR, CannotMesh
from geomgen.clearance.mesh.curved import derivatives_over, pieces_wanted
from geomgen.clearance.mesh.edges import ELLIPSE, LINE, SPLINE, Edges, edge_at, hull_of
from geomgen.clearance.mesh.surfaces import FLAT, FREE_FORM, Surfaces
from geomgen.clearance.mesh.tables import Indices, Mask, Record
from geomgen.clearance.mesh.topology import Topology
from geomgen.clearance.vectors import length, nearest_on_segment, row, sub
from geomgen.kinematics.motion import Floats, Vector

_WIDEST_ARC = 0.5  # radians
_AT_A_POLE = 13  # sides of an edge that is one point in space
_MOST_ROUNDS = 8
_MOST_SIDES = 3_000_000
_JOINED = 1e-5  # mm between two edges' ends, below which they share a node
_WIDEST_GAP = 0.25  # mm


class Sides(NamedTuple):
    """The stretches into which all edges are cut, edge by edge."""

    edge: Indices
    start: Floats
    end: Floats

    def cut(self, pieces: Indices) -> "Sides":
        whole = np.repeat(np.arange(len(pieces)), pieces)
        place = np.arange(len(whole)) - (np.cumsum(pieces) - pieces)[whole]
        start = self.start[whole]
        step = ((self.end - self.start) / pieces)[whole]
        return Sides(self.edge[whole], start + place * step, start + (place + 1) * step)

    def firsts(self) -> Indices:
        """Where each edge's sides start, and then their number."""
        return np.searchsorted(self.edge, np.arange(self.edge[-1] + 2))


class Nodes(NamedTuple):
    uv: Floats
    rim: Floats  # the error of the side that starts at each node
    vertex: Indices  # the same for the nodes that different faces have at one point


@dataclass(frozen=True)
class Outlines:
    nodes: Nodes
    loop_starts: Indices  # each loop's first node, and then the number of nodes
    loop_faces: Indices
    vertex_count: int


def first_sides(topology: Topology) -> Sides:
    """Few enough to be quick, and short enough for `hull_of`."""
    uses = topology.edges.uses
    curves = topology.edges.curves[uses["curve"]]
    arcs = np.ceil((curves["end"] - curves["start"]) / _WIDEST_ARC)
    kinds = [curves["kind"] == kind for kind in (LINE, ELLIPSE, SPLINE)]
    wanted = np.select(kinds, [1, np.clip(arcs, 1, 1000), curves["poles"] // 4 + 3], 4).astype(np.intp)
    pieces = np.where(topology.poles, _AT_A_POLE, 1)
    np.maximum.at(pieces, uses["edge"], wanted)
    count = len(pieces)
    return Sides(np.arange(count), np.zeros(count), np.ones(count)).cut(pieces)


def parameter_boxes(topology: Topology, sides: Sides) -> Floats:
    """For each curved face, the low and high corners of a box that holds its outline: (faces, 2, 2)."""
    boxes = np.tile([[np.inf] * 2, [-np.inf] * 2], (len(topology.surfaces), 1, 1))
    _widen_boxes(topology.edges, sides, sides.firsts(), np.zeros((4, 3)), boxes)
    return boxes


def outlines_of(topology: Topology, surfaces: Surfaces, sides: Sides, edge_error: float) -> Outlines:
    edges = topology.edges
    unsettled = np.ones(len(sides.edge), bool)
    for _ in range(_MOST_ROUNDS):
        pieces = np.ones(len(sides.edge), np.intp)
        _count_pieces(edges, surfaces, sides, sides.firsts(), unsettled, edge_error, pieces)
        if pieces.max() == 1 or pieces.sum() > _MOST_SIDES:
            break
        sides = sides.cut(pieces)
        unsettled = np.repeat(pieces > 1, pieces)
    ends = np.empty((len(edges.uses), 2, 2))
    _find_ends(edges, surfaces, ends)
    loops = _loops(topology, ends)
    order = np.array([use for loop in loops for use in loop])
    following = np.array([use for loop in loops for use in (*loop[1:], loop[0])])
    firsts = sides.firsts()
    room = int(np.diff(firsts)[edges.uses["edge"]].sum()) + len(order)
    nodes = Nodes(np.empty((room, 2)), np.empty(room), np.empty(room, np.intp))
    vertices = topology.vertex_count + np.arange(len(sides.edge))  # at the start of each side
    vertices[firsts[:-1]] = topology.ends[:, 0]
    at_pole = topology.poles[sides.edge]
    vertices[at_pole] = topology.ends[sides.edge[at_pole], 0]
    starts = np.zeros(len(order) + 1, np.intp)
    gap = _lay_out(
        edges, surfaces, sides, firsts, vertices, topology.ends, order, ends[following, 0], nodes, starts
    )
    if not gap < _WIDEST_GAP:
        raise CannotMesh(f"it has a face whose outline is not closed. {REPAIR}")
    loop_starts = starts[np.cumsum([0, *map(len, loops)])]
    used = Nodes(nodes.uv[: starts[-1]], nodes.rim[: starts[-1]], nodes.vertex[: starts[-1]])
    faces = edges.uses["face"][[loop[0] for loop in loops]]
    return Outlines(used, loop_starts, faces, topology.vertex_count + len(sides.edge))


def _loops(topology: Topology, ends: Floats) -> list[list[int]]:
    """Each wire's uses, end to start. Where several start at one vertex, the nearest in (u, v) is next."""
    uses = topology.edges.uses
    vertices = topology.ends[uses["edge"]]
    start_vertex, end_vertex = np.where(uses["reversed"][:, None], vertices[:, ::-1], vertices).T.tolist()
    start_uv, end_uv = ends[:, 0].tolist(), ends[:, 1].tolist()
    limits = [0, *(np.flatnonzero(np.diff(uses["wire"])) + 1).tolist(), len(uses)]
    loops = []
    for first, last in pairwise(limits):
        starting: dict[int, list[int]] = {}
        for use in range(first, last):
            starting.setdefault(start_vertex[use], []).append(use)
        loop: list[int] = []
        while starting:
            options = starting.get(end_vertex[loop[-1]]) if loop else None
            if loop and not options and end_vertex[loop[-1]] == start_vertex[loop[0]]:
                loops.append(loop)
                loop = []
            options = options or [use for waiting in starting.values() for use in waiting]
            use = options[0]
            if loop and len(options) > 1:
                use = min(options, key=lambda option, at=end_uv[loop[-1]]: math.dist(at, start_uv[option]))  # type: ignore[misc]
            starting[start_vertex[use]].remove(use)
            if not starting[start_vertex[use]]:
                del starting[start_vertex[use]]
            loop.append(use)
        loops.append(loop)
    return loops


@inner
def _hull_box(edges: Edges, count: int) -> tuple[float, float, float, float]:
    u_low = v_low = math.inf
    u_high = v_high = -math.inf
    for index in range(count):
        u, v, _ = row(edges.hull, index)
        u_low = min(u_low, u)
        u_high = max(u_high, u)
        v_low = min(v_low, v)
        v_high = max(v_high, v)
    return u_low, u_high, v_low, v_high


@compiled
def _widen_boxes(edges: Edges, sides: Sides, firsts: Indices, no_frame: Floats, boxes: Floats) -> None:
    for index in range(len(edges.uses)):
        use = edges.uses[index]
        curve = edges.curves[use.curve]
        for side in range(firsts[use.edge], firsts[use.edge] if curve.in_space else firsts[use.edge + 1]):
            count = hull_of(edges, curve, no_frame, sides.start[side], sides.end[side])
            u_low, u_high, v_low, v_high = _hull_box(edges, count)
            boxes[use.face, 0, 0] = min(boxes[use.face, 0, 0], u_low)
            boxes[use.face, 0, 1] = min(boxes[use.face, 0, 1], v_low)
            boxes[use.face, 1, 0] = max(boxes[use.face, 1, 0], u_high)
            boxes[use.face, 1, 1] = max(boxes[use.face, 1, 1], v_high)


@inner
def _in_mm(face: Record, step: Vector) -> float:
    """How far a step of (u, v), each times the surface's greatest slope, goes at most."""
    return abs(step[0]) + abs(step[1]) if face.kind == FREE_FORM else length(step)


@inner
def _rim(edges: Edges, surfaces: Surfaces, use: Record, start: float, end: float) -> float:
    """How far a stretch of an edge is from its chord in (u, v) at most, in mm on the face."""
    curve = edges.curves[use.curve]
    face = surfaces.faces[use.face]
    if curve.kind == LINE:
        return 0.0
    a, b = edge_at(edges, curve, face.frame, start), edge_at(edges, curve, face.frame, end)
    count = hull_of(edges, curve, face.frame, start, end)
    by_u, by_v = derivatives_over(surfaces, face, _hull_box(edges, count))[:2]
    error = 0.0
    for index in range(count):
        to_a, to_b = sub(a, row(edges.hull, index)), sub(b, row(edges.hull, index))
        away = nearest_on_segment(
            (to_a[0] * by_u, to_a[1] * by_v, 0.0), (to_b[0] * by_u, to_b[1] * by_v, 0.0)
        )[0]
        error = max(error, _in_mm(face, away))
    return error


@compiled
def _count_pieces(
    edges: Edges,
    surfaces: Surfaces,
    sides: Sides,
    firsts: Indices,
    unsettled: Mask,
    edge_error: float,
    pieces: Indices,
) -> None:
    """Errors fall with the square of a side's length."""
    for index in range(len(edges.uses)):
        use = edges.uses[index]
        curve = edges.curves[use.curve]
        face = surfaces.faces[use.face]
        for side in range(firsts[use.edge], firsts[use.edge + 1]):
            if not unsettled[side]:
                continue
            start, end = sides.start[side], sides.end[side]
            wanted = math.sqrt(_rim(edges, surfaces, use, start, end) / edge_error)
            if face.kind != FLAT:
                a, b = edge_at(edges, curve, face.frame, start), edge_at(edges, curve, face.frame, end)
                wanted = max(wanted, 1.2 * pieces_wanted(surfaces, face, a[0], a[1], b[0], b[1]))
            if wanted > 1:
                pieces[side] = max(pieces[side], math.ceil(min(wanted, 64.0)))


@compiled
def _find_ends(edges: Edges, surfaces: Surfaces, ends: Floats) -> None:
    for index in range(len(edges.uses)):
        use = edges.uses[index]
        for end in range(2):
            share = float(1 - end if use.reversed else end)
            u, v, _ = edge_at(edges, edges.curves[use.curve], surfaces.faces[use.face].frame, share)
            ends[index, end, 0] = u
            ends[index, end, 1] = v


@compiled
def _lay_out(
    edges: Edges,
    surfaces: Surfaces,
    sides: Sides,
    firsts: Indices,
    vertices: Indices,
    edge_ends: Indices,
    order: Indices,
    next_starts: Floats,
    nodes: Nodes,
    starts: Indices,
) -> float:
    """Write the nodes of the uses in `order`. Returns the widest gap, in mm, from one use to the next."""
    count = 0
    widest = 0.0
    for place in range(len(order)):
        use = edges.uses[order[place]]
        curve = edges.curves[use.curve]
        face = surfaces.faces[use.face]
        first, last = firsts[use.edge], firsts[use.edge + 1]
        for step in range(last - first + 1):
            side = last - step if use.reversed else first + step  # the side that starts at this node
            u, v, _ = edge_at(edges, curve, face.frame, 1.0 if side == last else sides.start[side])
            nodes.uv[count, 0] = u
            nodes.uv[count, 1] = v
            nodes.vertex[count] = edge_ends[use.edge, 1] if side == last else vertices[side]
            nodes.rim[count] = 0.0
            if step < last - first:
                ahead = side - 1 if use.reversed else side
                nodes.rim[count] = _rim(edges, surfaces, use, sides.start[ahead], sides.end[ahead])
            count += 1
        u, v = nodes.uv[count - 1, 0], nodes.uv[count - 1, 1]
        next_u, next_v = next_starts[place, 0], next_starts[place, 1]
        box = min(u, next_u), max(u, next_u), min(v, next_v), max(v, next_v)
        by_u, by_v = derivatives_over(surfaces, face, box)[:2]
        gap = _in_mm(face, ((next_u - u) * by_u, (next_v - v) * by_v, 0.0))
        widest = max(widest, gap)
        if gap < _JOINED and abs(next_u - u) + abs(next_v - v) < _JOINED:
            count -= 1
            nodes.rim[count - 1] += gap
        starts[place + 1] = count
    return widest
