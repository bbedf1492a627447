"""Transmission angles of any planar mechanism, from its statics.

A link that two pins hold is given a torque, with the drive standing still. Its pins answer with a force
across it and one along it, and tan μ is the first over the second. A block is pushed along its guide, and
tan μ is that push over the guide's answer. In a dyad μ is the angle between the two links, or between the rod
and the guide's normal. In any loop it falls to zero at a dead centre or a change point.
"""

from collections import defaultdict

import numpy as np

from geomgen.joints.forces import Equilibrium, Load
from geomgen.joints.model import Joint, Pin, Slide
from geomgen.joints.motion import State
from geomgen.kinematics.motion import Floats, cross

_NO_FORCE = 1e-6  # of the greatest on the link


def transmission_angles(state: State) -> dict[str, Floats]:
    """The acute angle in degrees, of each block and of each link that hangs between two pins.

    The pins of links that it only drives do not count. A plate that three links hold has no angle of its own,
    but each of those has.
    """
    equilibrium = Equilibrium(state)
    found = {}
    for link, joints in state.motion.tree.joints_of.items():
        guides = [joint for joint in joints if isinstance(joint, Slide) and joint.second == link]
        pins = [joint for joint in joints if isinstance(joint, Pin)]
        if guides:
            push = Load(link, state.turned(link, guides[0].axis), guides[0].origin)
            answer = equilibrium.holding(push)[guides[0].name][:, :3]
            found[link] = np.degrees(np.arctan2(1, np.linalg.norm(answer, axis=1)))
        elif pins and link not in state.motion.skeleton.ground:
            wrenches = equilibrium.holding(Load(link, torque=pins[0].axis))
            if (angles := _between_pins(state, link, joints, wrenches)) is not None:
                found[link] = angles
    return found


def _between_pins(state: State, link: str, joints: list[Joint], wrenches: dict[str, Floats]) -> Floats | None:
    """None unless the link's load goes to two pins alone. Several joints may share each of those."""
    forces: dict[tuple[str, tuple[float, ...]], Floats] = defaultdict(lambda: np.zeros(3))
    for joint in joints:
        own = wrenches[joint.name][:, :3] * (1 if joint.second == link else -1)
        forces[joint.kind, joint.origin] = forces[joint.kind, joint.origin] + own
    least = max(_NO_FORCE * max(np.abs(each).max() for each in forces.values()), 1e-9)
    holding = {place: force for place, force in forces.items() if np.abs(force).max() > least}
    if [kind for kind, _ in holding] != [Pin.kind, Pin.kind]:
        return None
    ((_, start), force), ((_, end), _) = holding.items()
    line = state.turned(link, np.subtract(end, start))
    across, along = np.linalg.norm(cross(line, force), axis=1), np.abs(np.sum(line * force, axis=1))
    return np.degrees(np.arctan2(across, along))
