"""Laws for joints, from other forms."""

import math

import numpy as np

from geomgen.joints.model import JointLaw
from geomgen.kinematics.jet import Jet
from geomgen.kinematics.motion import Law

_STEP = 0.05  # degrees


def still(shaft: Jet) -> Jet:
    """The law of a joint that does not move."""
    return shaft * 0.0


def sampled(law: Law, unit: str) -> JointLaw:
    """A law in "deg" or "mm" that has no derivatives of its own. They come from central differences."""
    factor = math.radians(1) if unit == "deg" else 1.0
    step = math.radians(_STEP)

    def joint_law(shaft: Jet) -> Jet:
        if not shaft.d1.any():  # only the values are wanted
            return Jet(factor * law(np.degrees(shaft.value)))
        angles = np.add.outer(_STEP * np.arange(-2, 3), np.degrees(shaft.value))
        far_back, back, here, ahead, far_ahead = factor * law(angles.ravel()).reshape(angles.shape)
        return shaft.through(
            here,
            (ahead - back) / (2 * step),
            (ahead - 2 * here + back) / step**2,
            (far_ahead - 2 * ahead + 2 * back - far_back) / (2 * step**3),
        )

    return joint_law
