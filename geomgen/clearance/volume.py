"""The volume that two overlapping parts share: the kernel's, or an estimate where the kernel finds none."""

import itertools

import cadquery as cq
import numpy as np
from OCP.TopAbs import TopAbs_SOLID

from geomgen.clearance.bodies import Product
from geomgen.clearance.boolean import Piece, common
from geomgen.clearance.boolean_worker import common_apart
from geomgen.clearance.depth import Overlap, placed_pair, shared_box
from geomgen.clearance.mesh.surfaces import FREE_FORM
from geomgen.clearance.mesh.topology import explore
from geomgen.clearance.pairing import Pairing
from geomgen.kinematics.motion import Floats
from geomgen.solids.assembly import box_corners, location_of

_LEAST = 1e-9  # mm³
_FEW_FACES = 2000  # pairs of them
_CUBES = 900  # kept at each level of the estimate
_EIGHTHS = np.array(list(itertools.product((-0.25, 0.25), repeat=3)))


def kernel_volume(pairing: Pairing, overlap: Overlap) -> float | None:
    """None if the kernel's answer misses the point that is known to be in both parts, or is too large."""
    pose = pairing.pose(overlap.place)
    place = location_of(pose)
    theirs = _solids(pairing.fixed)
    plain = _is_plain(pairing, pose)
    pieces = []
    for solid, corners in _solids(pairing.moving):
        posed = corners @ pose[:, :3].T + pose[:, 3]
        for other, others in theirs:
            if (posed.min(axis=0) <= others[-1]).all() and (others[0] <= posed.max(axis=0)).all():
                shapes = solid.moved(place).wrapped, other.wrapped
                pieces += common(*shapes) if plain else common_apart(*shapes, pairing.clock)
    volume = sum(max(piece[0], 0) for piece in pieces)
    most = 1.01 * np.ptp(shared_box(*placed_pair(pairing, overlap.place)), axis=0).prod()
    return volume if _LEAST < volume <= most and any(_near(piece, overlap) for piece in pieces) else None


def _solids(product: Product) -> list[tuple[cq.Shape, Floats]]:
    """Each solid of a part, with the corners of its box."""
    boxes = product.mesh.face_boxes
    owner = product.mesh.surfaces.faces["solid"]
    solids = enumerate(explore(product.shape.wrapped, TopAbs_SOLID))
    return [(cq.Shape.cast(solid), box_corners(boxes[owner == n].reshape(-1, 3))) for n, solid in solids]


def _near(piece: Piece, overlap: Overlap) -> bool:
    low, high = np.array(piece[1:])
    margin = overlap.depth + (high - low).max() / 10
    return bool((low - margin <= overlap.point).all() and (overlap.point <= high + margin).all())


def _is_plain(pairing: Pairing, pose: Floats) -> bool:
    """Whether the faces that may meet are few, and of kinds that the kernel is always quick to intersect."""
    mine, theirs = pairing.moving.mesh.face_boxes, pairing.fixed.mesh.face_boxes
    centres = mine.mean(axis=1) @ pose[:, :3].T + pose[:, 3]
    halves = np.ptp(mine, axis=1) / 2 @ np.abs(pose[:, :3]).T
    if len(mine) * len(theirs) > 1000 * _FEW_FACES:
        return False
    apart = np.abs(centres[:, None] - theirs.mean(axis=1)) > halves[:, None] + np.ptp(theirs, axis=1) / 2
    first, second = np.nonzero(~apart.any(axis=2))
    faces = np.concatenate(
        [pairing.moving.mesh.surfaces.faces[first], pairing.fixed.mesh.surfaces.faces[second]]
    )
    tori = (faces["tube"] > 0) & (faces["radius"] > 0)
    return len(first) <= _FEW_FACES and not (tori | (faces["kind"] == FREE_FORM)).any()


def estimated_volume(pairing: Pairing, overlap: Overlap) -> float:
    """To about a tenth, by halving the cubes that the overlap's surface may pass through.

    Where there are too many, some stand for the rest: most often those where the parts seem to overlap, and
    those near the known point. The last cubes count if their centres are inside.
    """
    moving, fixed = placed_pair(pairing, overlap.place)
    box = shared_box(moving, fixed)
    random = np.random.default_rng(0)
    side = 1.1 * float((box[1] - box[0]).max())
    centres = box.mean(axis=0, keepdims=True) + side * random.uniform(-0.04, 0.04, 3)
    volume = 0.0
    stands_for = np.ones(1)
    while len(centres):
        pairing.clock.check()
        centres = (centres[:, None] + side * _EIGHTHS).reshape(-1, 3)
        stands_for = np.repeat(stands_for, 8)
        side /= 2
        if side < overlap.depth / 3:
            centres += side * random.uniform(-0.5, 0.5, centres.shape)
        within = side / (30 if side < overlap.depth / 3 else 8)
        first, second = moving.depths(centres, within), fixed.depths(centres, within)
        inside = np.minimum(first, second)
        reach = 0.0 if side < overlap.depth / 3 else side * np.sqrt(3) / 2
        if reach < 2 * overlap.depth:  # a larger cube seems inside only by a wrong guess at a thin wall
            volume += stands_for[inside > reach].sum() * side**3
        chances = stands_for * np.where(first + second > 0, 1, 0.1) * (np.abs(inside) < reach)
        chances = np.minimum(chances * _CUBES / (chances.sum() + 1e-300), 1)
        chances[(chances > 0) & (np.abs(centres - overlap.point).max(axis=1) < 2 * side)] = 1
        kept = np.diff(np.floor(np.cumsum(np.append(random.uniform(), chances)))) > 0  # evenly spread
        centres = centres[kept]
        stands_for = stands_for[kept] / chances[kept]
    return volume
