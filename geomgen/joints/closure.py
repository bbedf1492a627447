"""The equations that close the loops of a tree, and Newton's method on them.

`values` is always an array (n, freedoms) of radians and millimetres, with a row for each shaft angle.
"""

from typing import Any

import numpy as np

from geomgen.joints.gearing import coupling
from geomgen.joints.model import Gear, Joint
from geomgen.joints.tree import GROUND, Loop, Tree
from geomgen.kinematics.jet import Jet, stacked
from geomgen.kinematics.motion import Floats

LEVER = 10.0
"""The length (mm) at which an angle between two links counts as a gap: about that of a bearing."""

_MOST_ROUNDS = 12
_SETTLED = 1e-11  # the last correction, in radians or in sizes of the mechanism
_RIDGE = 1e-15


def frames(tree: Tree, values: Any) -> dict[int, Any]:
    """The transform (n, 4, 4) that each freedom gives to what hangs from it. `values` may be a jet."""
    if isinstance(values, Jet):
        return _frames_with_rates(tree, values)
    found = {GROUND: np.broadcast_to(np.eye(4), (len(values), 4, 4))}
    shares = _shares(tree, np.ones_like(values), values, np.sin(values), 1 - np.cos(values))
    for number, freedom in enumerate(tree.freedoms):
        own = (shares[number] @ freedom.powers).reshape(-1, 4, 4)
        found[number] = own if freedom.parent == GROUND else found[freedom.parent] @ own
    return found


def _frames_with_rates(tree: Tree, values: Jet) -> dict[int, Jet]:
    circle = values.direction()
    one = Jet(1.0)
    terms = zip(one.terms, values.terms, circle.imag.terms, (1 - circle.real).terms, strict=True)
    shares = np.stack([_shares(tree, *each) for each in terms], axis=1)
    still = np.zeros((4, len(values.value), 4, 4))
    still[0] = np.eye(4)
    found = {GROUND: Jet(*still)}
    for number, freedom in enumerate(tree.freedoms):
        own = Jet(*(shares[number] @ freedom.powers).reshape(still.shape))
        found[number] = own if freedom.parent == GROUND else found[freedom.parent] @ own
    return found


def _shares(tree: Tree, ones: Floats, values: Floats, sines: Floats, versines: Floats) -> Floats:
    """Of each freedom's `powers` in its transform, (freedoms, n, 3). A turn's are Rodrigues' formula."""
    turns = np.array([freedom.kind == "turn" for freedom in tree.freedoms], dtype=bool)
    shares = np.empty((*sines.shape, 3))
    shares[..., 0], shares[..., 1], shares[..., 2] = ones, np.where(turns, sines, values), versines
    return shares.swapaxes(0, 1)


def _markers(loop: Loop) -> Floats:
    """Columns (4, m): the joint's origin and, if the loop is rigid there, three directions."""
    origin = np.append(loop.joint.origin, 1.0)[:, None]
    return np.hstack([origin, LEVER * np.eye(4, 3)]) if loop.rigid else origin


class Closure:
    """Each loop's two ends must carry its markers to the same places, and each gear must keep its ratio."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        count = len(tree.freedoms)
        self.scale = np.array([1.0 if each.kind == "turn" else tree.size for each in tree.freedoms])
        self._markers = [_markers(loop) for loop in tree.loops]
        self._twists = np.array([each.twist for each in tree.freedoms]).reshape(count, 4, 4)
        self._paths = [[tree.path(end) for end in loop.ends] for loop in tree.loops]
        gears = [joint for joint in tree.skeleton.joints if isinstance(joint, Gear)]
        self.gearing = np.zeros((len(gears), count))
        for row, gear in zip(self.gearing, gears, strict=True):
            first, second, factor = coupling(tree, gear)
            row[first] += factor
            row[second] -= 1
            row *= LEVER / max(1.0, abs(factor))
        self.joints: list[Joint] = [*(loop.joint for loop in tree.loops), *gears]
        self._rows = [3 * markers.shape[1] for markers in self._markers] + [1] * len(gears)
        self._laws = {
            number: law
            for name, number in tree.number.items()
            if (law := tree.skeleton.law(tree.skeleton[name]))
        }
        self.given = sorted(self._laws)  # the freedoms that laws move
        self._zero = {number: law(Jet.shaft([0.0])).value for number, law in self._laws.items()}

    def from_laws(self, angles: Floats, derivatives: bool = True) -> Jet:
        """The values that laws give, from shaft angle 0. The other freedoms are left at zero."""
        shaft = Jet.shaft(angles) if derivatives else Jet(np.radians(angles), *np.zeros((3, len(angles))))
        terms = np.zeros((4, len(angles), len(self.scale)))
        for number, law in self._laws.items():
            for order, term in enumerate((law(shaft) - self._zero[number]).terms):
                terms[order, :, number] = term
        return Jet(*terms)

    def residual(self, values: Any, posed: dict[int, Any] | None = None) -> Any:
        """What is left of every equation (n, rows), in mm. `values` may be a jet."""
        posed = posed or frames(self.tree, values)
        pieces = []
        for loop, markers in zip(self.tree.loops, self._markers, strict=True):
            apart = (posed[loop.ends[0]] - posed[loop.ends[1]]) @ markers
            pieces += [apart[:, :3, column] for column in range(markers.shape[1])]
        pieces.append(values @ self.gearing.T)
        return stacked(pieces) if isinstance(values, Jet) else np.hstack(pieces)

    def linearised(self, values: Floats) -> tuple[Floats, Floats]:
        """The residual, and its Jacobian (n, rows, freedoms)."""
        posed = frames(self.tree, values)
        count = len(self.scale)
        poses = np.stack([posed[number] for number in range(count)], axis=1)
        inverses = np.zeros_like(poses)
        inverses[..., :3, :3], inverses[..., 3, 3] = poses[..., :3, :3].swapaxes(2, 3), 1
        inverses[..., :3, 3:] = -inverses[..., :3, :3] @ poses[..., :3, 3:]
        twists = (poses @ self._twists @ inverses)[:, :, :3]  # where the axes now stand
        blocks = []
        for loop, markers, paths in zip(self.tree.loops, self._markers, self._paths, strict=True):
            speeds = np.zeros((len(values), count, 3, markers.shape[1]))
            for sign, end, path in zip((1, -1), loop.ends, paths, strict=True):
                speeds[:, path] += sign * twists[:, path] @ (posed[end] @ markers)[:, None]
            blocks.append(speeds.transpose(0, 3, 2, 1).reshape(len(values), -1, count))
        blocks.append(np.broadcast_to(self.gearing, (len(values), *self.gearing.shape)))
        return self.residual(values, posed), np.concatenate(blocks, axis=1)

    def gaps(self, residual: Floats) -> Floats:
        """How far each of `joints` stands open (n, joints), mm."""
        if not self.joints:
            return residual
        return np.sqrt(np.add.reduceat(residual**2, np.cumsum([0, *self._rows[:-1]]), axis=1))

    def error(self, residual: Floats) -> float:
        """How far a point of the mechanism would have to move to close the joints as they stand, mm."""
        worst = 0.0
        start = 0
        for loop, rows in zip(self.tree.loops, self._rows, strict=False):
            shift = np.linalg.norm(residual[:, start : start + 3], axis=1)
            tilt = np.linalg.norm(residual[:, start + 3 : start + rows], axis=1) / LEVER / np.sqrt(2)
            worst = max(worst, float((shift + loop.rigid * tilt * self.tree.size).max()))
            start += rows
        return worst

    def correction(self, jacobian: Floats, residual: Floats, free: list[int]) -> Floats:
        """The change (n, free) that cancels a residual best. Redundant joints make it least squares."""
        scale = self.scale[free]
        matrix = jacobian[:, :, free] * scale
        normal = matrix.swapaxes(1, 2) @ matrix + _RIDGE * self.tree.size**2 * np.eye(len(free))
        return -scale * np.linalg.solve(normal, matrix.swapaxes(1, 2) @ residual[:, :, None])[:, :, 0]

    def closed(self, guess: Floats, free: list[int]) -> tuple[Floats, Floats, Floats]:
        """Newton's method from a guess. Returns the values, with their residual and its Jacobian."""
        values = guess.copy()
        residual, jacobian = self.linearised(values)
        for _ in range(_MOST_ROUNDS):
            change = self.correction(jacobian, residual, free)
            if not np.abs(change / self.scale[free]).max(initial=0) > _SETTLED:
                break
            values[:, free] += np.clip(change, -self.scale[free], self.scale[free])
            residual, jacobian = self.linearised(values)
        return values, residual, jacobian

    def with_derivatives(self, values: Floats, from_laws: Jet, jacobian: Floats, free: list[int]) -> Jet:
        """The loops stay closed, so each derivative of the residual is zero. That gives the next order."""
        found = Jet(values, *(term.copy() for term in from_laws.terms[1:]))
        for order in (1, 2, 3):
            unbalanced = self.residual(found).terms[order]
            found.terms[order][:, free] = self.correction(jacobian, unbalanced, free)
        return found
