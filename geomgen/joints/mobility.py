"""What can move while the drive stands still: the harmless spin of a roller, or a loose part."""

import numpy as np

from geomgen.joints.closure import Closure, frames
from geomgen.joints.model import Ball, Joint, LooseError, OpenLoopError, Pin
from geomgen.kinematics.motion import Floats

_SUSPECT = 2e-3  # a singular value this small may be a freedom, hidden by the rounding of the axes
_SINGULAR = 1e-6
_NUDGES = (0.2, -0.2, 0.02, -0.02)  # radians, or sizes of the mechanism
_UNMOVED = 0.02  # of the nudge


def unknowns(closure: Closure) -> list[int]:
    """The freedoms that the loops settle. Of the others, those without a law only spin, and are held."""
    tree = closure.tree
    open_ones = [number for number in range(len(tree.freedoms)) if number not in closure.given]
    if not open_ones:
        return []
    jacobian = closure.linearised(np.zeros((1, len(tree.freedoms))))[1][0]
    suspects = _pivots(_null_space(jacobian[:, open_ones], _SUSPECT), open_ones)
    settled = [number for number in open_ones if number not in suspects]
    loose: set[str] = set()
    left_over = 0
    for suspect in suspects:
        moved = _nudged(closure, suspect, settled)
        if moved is not None:
            open_ones.remove(suspect)
            left_over += bool(moved)
            loose |= moved
    if loose:
        raise LooseError([link.name for link in tree.skeleton.links if link.name in loose], left_over)
    if len(_null_space(jacobian[:, open_ones], _SINGULAR)):
        cause = "the links lie in line, and could go either way. Start from another position"
        joint = folding_joint(closure, np.zeros(len(tree.freedoms)), jacobian, open_ones)
        raise OpenLoopError(joint, 0.0, tree.skeleton.place(0), cause)
    return open_ones


def folding_joint(closure: Closure, values: Floats, jacobian: Floats, free: list[int]) -> Joint:
    """The joint that buckles at a dead centre: the one that moves most while the loops stay closed."""
    tree = closure.tree
    nudged = values.copy()
    direction = np.linalg.svd(jacobian[:, free] * closure.scale[free])[2][-1]
    nudged[free] += 1e-4 * direction * closure.scale[free]
    posed = frames(tree, np.array([values, nudged]))

    def carried(joint: Joint) -> float:
        changes = [np.diff(posed[tree.carrier[link]], axis=0)[0] for link in joint.links]
        return max(float(np.linalg.norm(change @ (*joint.origin, 1))) for change in changes)

    return max((tree.freedoms[number].joint for number in free), key=carried)


def _null_space(jacobian: Floats, threshold: float) -> Floats:
    """Rows that span the moves which barely open any loop."""
    lengths = np.linalg.norm(jacobian, axis=0)
    columns = jacobian / np.maximum(lengths, 1.0)
    padded = np.vstack([columns, np.zeros((columns.shape[1], columns.shape[1]))])
    _, singular_values, directions = np.linalg.svd(padded, full_matrices=False)
    return directions[singular_values < threshold]


def _pivots(null_space: Floats, numbers: list[int]) -> list[int]:
    """One freedom for each row, such that holding them all leaves no move."""
    pivots = []
    rows = null_space.copy()
    for _ in range(len(rows)):
        column = int(np.linalg.norm(rows, axis=0).round(6).argmax())
        pivots.append(numbers[column])
        along = rows[:, column] / np.linalg.norm(rows[:, column])
        rows -= np.outer(along, along @ rows)
    return pivots


def _nudged(closure: Closure, suspect: int, settled: list[int]) -> set[str] | None:
    """The links that a real move of one freedom displaces. None if the loops do not let it move."""
    tree = closure.tree
    for nudge in _NUDGES:
        guess = np.zeros((1, len(tree.freedoms)))
        guess[0, suspect] = nudge * closure.scale[suspect]
        values, residual, _ = closure.closed(guess, settled)
        if closure.gaps(residual).max(initial=0) <= tree.skeleton.slack:
            break
    else:
        return None
    posed = frames(tree, values)
    rounds = {link.name for link in tree.skeleton.links if link.round}
    moved = set()
    for link, carrier in tree.carrier.items():
        joints = tree.outer_joints(link)
        change = posed[carrier][0] - np.eye(4)
        shifts = [np.linalg.norm(change @ (*joint.origin, 1)) for joint in joints]
        turned = np.linalg.norm(change[:3, :3]) > _UNMOVED * abs(nudge)
        between_balls = len(joints) > 1 and all(isinstance(joint, Ball) for joint in joints)
        on_its_axis = set(tree.body(link)) <= rounds and any(isinstance(each, Pin | Ball) for each in joints)
        if max(shifts, default=0) > _UNMOVED * abs(nudge) * 10 or (
            turned and not (between_balls or on_its_axis)
        ):
            moved.add(link)
    return moved
