"""Orthographic views of bodies, with their hidden lines. Lengths are the model's millimetres.

Sight is decided on a mesh, which is far quicker than the kernel's exact method on gears, springs and
assemblies. Lines, circles and the outlines of cylinders are still drawn from the exact solid.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from geomgen.dimensioning.body import SAME, Body, Flags, unit
from geomgen.drawings.linework import joined_arcs, joined_lines
from geomgen.drawings.sheet import Arc, Line, Pen, as_shape
from geomgen.drawings.visibility import Screen
from geomgen.kinematics.motion import Floats

_EDGE_ON = 1e-5
_LIFT = np.array([0, 0, 1.5])  # toward the eye, for each millimetre that a mesh may be out
_SHORTEST = 1 / 200  # hidden lines below this share of the view are specks


@dataclass(frozen=True, eq=False)
class Placed:
    """A body where a matrix (4, 4) puts it."""

    body: Body
    matrix: Floats = field(default_factory=lambda: np.eye(4))
    hidden_lines: bool = True


def frame_of(toward: Floats, up: Floats) -> Floats:
    """The rows right, up and toward the eye (3, 3), with `up` as nearly as it can be."""
    right = unit(np.cross(up, toward))
    return np.array([right, np.cross(unit(toward), right), unit(toward)]) + 0.0


def first_angle(main: Floats) -> list[Floats]:
    """The main frame, the view from above that goes below it, and the view from the left at its right."""
    right, up, toward = main
    return [main, np.array([right, -toward, up]), np.array([toward, up, -right])]


def corner_frame(main: Floats, right: float = -1.0, up: float = 1.0, toward: float = 1.0) -> Floats:
    """An isometric frame, looking from one corner of the main view."""
    return frame_of(np.array([right, up, toward]) @ main, main[1])


def _to_outline(points: Floats, axes: Floats) -> Floats:
    """How far (n, 2, 2) to move lines (n, 2, 3) of cylinders or cones, to bring them onto the outline.

    Both are in the view's frame, and each line is measured from a point of its own axis (n, 1, 3).
    """
    spokes = points - (points * axes).sum(axis=2, keepdims=True) * axes
    radii = np.linalg.norm(spokes, axis=2, keepdims=True)
    outward = np.stack([axes[..., 1], -axes[..., 0]], axis=2)
    outward /= np.linalg.norm(outward, axis=2, keepdims=True)
    side = np.sign((spokes[..., :2] * outward).sum(axis=2, keepdims=True))
    return side * radii * outward - spokes[..., :2]


class View:
    """Bodies seen through a frame. `tangents` adds thin lines where faces blend."""

    def __init__(self, bodies: Sequence[Placed], frame: Floats, tangents: bool = False) -> None:
        self.bodies = bodies
        self.frame = frame
        self.tangents = tangents
        self._moves = [frame @ placed.matrix[:3] for placed in bodies]
        self.nodes = [
            placed.body.nodes @ move[:, :3].T + move[:, 3]
            for placed, move in zip(bodies, self._moves, strict=True)
        ]

    def flat(self, points: Floats) -> Floats:
        """Model points or directions (..., 3) in the view's plane (..., 2)."""
        return points @ self.frame[:2].T

    def shows(self, *directions: Floats) -> bool:
        """Whether lengths along all these unit directions appear true."""
        return all(abs(direction @ self.frame[2]) < 10 * SAME for direction in directions)

    @cached_property
    def box(self) -> Floats:
        flat = np.concatenate(self.nodes)[:, :2]
        return np.array([flat.min(axis=0), flat.max(axis=0)])

    @cached_property
    def facets(self) -> list[Floats]:
        """Each body's facets that face the eye (n, 3, 3)."""
        return [
            nodes[placed.body.triangles[facing]]
            for placed, facing, nodes in zip(self.bodies, self._facing, self.nodes, strict=True)
        ]

    @cached_property
    def _facing(self) -> list[Flags]:
        pairs = zip(self.bodies, self._moves, strict=True)
        return [placed.body.normals @ move[2, :3] > _EDGE_ON for placed, move in pairs]

    @cached_property
    def screen(self) -> Screen:
        """A curved face's facets are set back, so that they hide nothing that lies on the face itself."""
        pairs = zip(self.bodies, self._facing, strict=True)
        sags = np.concatenate([placed.body.sags[placed.body.face_of[facing]] for placed, facing in pairs])
        return Screen(np.concatenate(self.facets) - sags[:, None, None] * _LIFT)

    @cached_property
    def lines(self) -> list[Line | Arc]:
        found = zip(*map(self._outline, range(len(self.bodies))), strict=True)
        meshed, exact, circles, blend, dashed = (np.concatenate(column) for column in found)
        line, ranges, hidden = self.screen.split(meshed)
        pieces = exact[line, :1] + ranges[:, :, None] * (exact[line, 1:] - exact[line, :1])
        circles, blend = circles[line], blend[line]
        wanted = ~hidden | dashed[line]
        curved = circles[:, 2] > 0
        shortest = self.screen.size * _SHORTEST
        drawn: list[Line | Arc] = []
        layers: list[tuple[Pen, Flags]] = [("thin", blend & ~hidden), ("visible", wanted & ~blend)]
        for pen, chosen in layers:
            straight = chosen & ~curved
            bent = chosen & curved
            drawn += joined_lines(pieces[straight], hidden[straight], pen, shortest)
            drawn += joined_arcs(pieces[bent], circles[bent], hidden[bent], pen, shortest)
        return drawn

    @cached_property
    def visible(self) -> shapely.Geometry:
        """The visible lines, to measure distances to."""
        shape = as_shape([line for line in self.lines if line.pen == "visible"])
        shapely.prepare(shape)
        return shape

    @cached_property
    def line_tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.get_parts(self.visible))

    def _outline(self, number: int) -> tuple[Floats, Floats, Floats, Flags, Flags]:
        """One body's lines as meshed (n, 2, 3) and as drawn (n, 2, 2), with their circles (n, 3).

        Then, for each, whether it is only a blend, and whether it is drawn when hidden.
        """
        placed, move = self.bodies[number], self._moves[number]
        body = placed.body
        turn = move[:, :3]
        shift = move[:, 3]
        ends, facets, edge = body.creases
        axes = np.array([face.axis for face in body.faces]) @ turn.T
        kinds = np.array([face.kind for face in body.faces])
        facing = body.normals @ turn[2]
        end_on = (kinds == "cylinder") & (np.abs(axes[:, 2]) > 1 - SAME**2)
        side = np.where((np.abs(facing) < _EDGE_ON) | end_on[body.face_of], 0, np.sign(facing))
        sharp = np.array([entry.sharp for entry in body.edges] + [False])[edge]
        contour = (side[facets[:, 0]] != side[facets[:, 1]]) & ~sharp
        faces = body.face_of[facets]
        blend = (faces[:, 0] != faces[:, 1]) & ~sharp & ~contour & self.tangents
        chosen = sharp | contour | blend
        if not placed.hidden_lines:
            chosen &= (side[facets] >= 0).any(axis=1)
        meshed = self.nodes[number][ends[chosen]]
        faces = faces[chosen]
        exact = meshed[:, :, :2].copy()
        lifted = meshed + body.sags[faces].max(axis=1)[:, None, None] * _LIFT

        # A facet's edge lies up to a chord inside the true outline of a cylinder or cone: move it out.
        face = np.where(kinds[faces[:, 0]] == "plane", faces[:, 1], faces[:, 0])
        ruled = (kinds[face] == "cylinder") | ((kinds[face] == "cone") & (np.abs(axes[face, 2]) < SAME))
        rim = np.flatnonzero(contour[chosen] & ruled & ~end_on[face] & (faces[:, 0] == faces[:, 1]))
        origins = np.array([entry.origin for entry in body.faces]) @ turn.T + shift
        exact[rim] += _to_outline(meshed[rim] - origins[face[rim], None], axes[face[rim], None])

        rings = [np.zeros(7) if entry.circle is None else entry.circle for entry in body.edges]
        ring = np.array([*rings, np.zeros(7)])[edge[chosen]]
        true_shape = np.abs(ring[:, 3:6] @ turn[2]) > 1 - SAME**2
        circles = np.column_stack([ring[:, :3] @ turn[:2].T + shift[:2], ring[:, 6] * true_shape])
        return lifted, exact, circles, blend[chosen], np.full(len(meshed), placed.hidden_lines)
