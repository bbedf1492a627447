"""Gap against shaft angle, to plot. These are samples: the verdicts do not rest on them."""

import numpy as np

from geomgen.clearance.bodies import MeshedBody, Product
from geomgen.clearance.pairing import Clock, Pairing
from geomgen.clearance.relative import Relative
from geomgen.clearance.search import Scene
from geomgen.clearance.selection import Products
from geomgen.clearance.verdicts import Clearance
from geomgen.kinematics.motion import Floats
from geomgen.solids.assembly import Assembly

_MOST_PAIRS = 6
_MOST_STEADY = 24
_SAMPLES = 61
_PROBES = np.array([0, 0.29, 0.62, 1])  # shares of the cycle
_STEADY = 0.01  # mm
_EDGE_ERROR = 0.004  # mm
_CANDIDATES = 20_000  # for one pose

Curves = dict[tuple[str, str], tuple[Floats, Floats]]


def gap_curves(assembly: Assembly, clearance: Clearance, meshed: Products | None = None) -> Curves:
    """(angles, gaps) for the faults, then the closest pairs whose gap changes, or else the closest pairs.

    `meshed` has the meshes that the proof has made.
    """
    if clearance.cycle is None:
        return {}
    curves: Curves = {}
    steady: Curves = {}
    products = {part: each for part, each in (meshed or {}).items() if isinstance(each, Product)}

    def body(name: str) -> MeshedBody:
        instance = assembly[name]
        if instance.part not in products:
            products[instance.part] = Product(instance.part, _EDGE_ERROR)
        return MeshedBody(instance, products[instance.part], assembly.motion[name])

    for pair in clearance.pairs:
        if pair.verdict == "contact" or len(curves) == _MOST_PAIRS or len(steady) == _MOST_STEADY:
            break
        if pair.angle is None and (curves or steady):  # the rest are far apart
            break
        if pair.verdict == "incomplete" or assembly.motion[pair.parts[0]] == assembly.motion[pair.parts[1]]:
            continue
        a, b = map(body, pair.parts)
        pairing = Pairing(a, b, Relative(a.chain, b.chain, clearance.cycle), Clock())
        if pairing.motion.still:
            continue
        if pair.verdict == "clear" and pair.gap is not None:
            angles = np.interp(_PROBES, [0, 1], clearance.cycle)
            if (gaps := _gaps(pairing, angles)).max() < pair.gap + _STEADY:
                steady[pair.parts] = angles, gaps
                continue
        worst = [] if pair.angle is None else [pair.angle]
        angles = np.union1d(np.linspace(*clearance.cycle, _SAMPLES), worst)
        gaps = _gaps(pairing, angles)
        if pair.gap is not None:
            gaps[angles == pair.angle] = pair.gap
        curves[pair.parts] = angles, gaps
    return curves or dict(list(steady.items())[:_MOST_PAIRS])


def _gaps(pairing: Pairing, angles: Floats) -> Floats:
    scene = Scene(pairing.moving.tree(), pairing.fixed.tree(), pairing.timeline)
    places = pairing.motion.place(angles).tolist()
    found = (pairing.search(scene, np.inf, 0.0, _CANDIDATES, (place, place)) for place in places)
    return np.array([one.witness.gap if one.witness else one.lower for one in found])
