"""Screws of class 8.8 and set screws of class 45H: what to tighten them to, and what they then hold.

Forces are in N and torques in N·m. Preload and torque follow VDI 2230, for coarse threads and socket heads.
"""

import math

from geomgen.ratings.rating import Rating
from geomgen.standards.fasteners import thread

THREAD_FRICTION = 0.14  # in the thread and under the head, lightly oiled
UTILISATION = 0.7  # of the yield strength. The standard's tables use 0.9; this spares threads in iron
SCATTER = 1.8  # the greatest preload over the least, with a torque wrench (Bossard's example)
JOINT_FRICTION = 0.12  # between clamped metal faces. This and the next are assumed
SLIP_SAFETY = 1.5
_YIELD = 640.0  # MPa

# Assumed. From M3 up they are within the proof torques of class 45H, as Monster Bolts tabulate them.
_SEATING_TORQUES = {
    1.6: 0.08,
    2: 0.15,
    2.5: 0.4,
    3: 0.9,
    4: 2.0,
    5: 4.0,
    6: 7.0,
    8: 17,
    10: 30,
    12: 52,
    16: 125,
}


def preload(size: str, utilisation: float = UTILISATION) -> float:
    """F = ν·Re·As / √(1 + 3·(1.5·(d2/ds)·(P/(π·d2) + 1.155·μ))²): the most that tightening gives.

    >>> round(preload("M12", utilisation=0.9), -3)  # Bossard gives 41.9 kN
    42000.0
    """
    screw = thread(size)
    flank, core = screw.diameter - 0.6495 * screw.pitch, screw.diameter - 1.2269 * screw.pitch
    stressed = (flank + core) / 2
    twist = 1.5 * flank / stressed * (screw.pitch / (math.pi * flank) + 1.155 * THREAD_FRICTION)
    return utilisation * _YIELD * math.pi * stressed**2 / 4 / math.sqrt(1 + 3 * twist**2)


def least_preload(size: str) -> float:
    return preload(size) / SCATTER


def tightening_torque(size: str, utilisation: float = UTILISATION) -> float:
    """M = F·(0.16·P + 0.58·d2·μ + μ·Dkm/2). It wants a thread 1·d deep in steel, and 2·d in aluminium."""
    screw = thread(size)
    flank = screw.diameter - 0.6495 * screw.pitch
    under_head = (screw.head_diameter + screw.clearance_hole) / 4
    arm = 0.16 * screw.pitch + THREAD_FRICTION * (0.58 * flank + under_head)
    return preload(size, utilisation) * arm / 1000


def seating_torque(size: str) -> float:
    """For a set screw."""
    return _SEATING_TORQUES[thread(size).diameter]


def screwed_joint(part: str, size: str, count: int, shear: float, tension: float = 0.0) -> Rating:
    """Faces that must neither slip nor open: each screw needs a preload of (shear/μ + tension)/count.

    Give no `shear` where dowels take it.
    """
    needed = (shear / JOINT_FRICTION + tension) / count
    return Rating(
        part, "screw preload", needed, least_preload(size) / SLIP_SAFETY, "N", f"VDI 2230, {size} 8.8"
    )
