"""What a fitter needs in words: the order of assembly, settings, strokes, screw torques and oiling."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from geomgen.dimensioning.measures import number
from geomgen.drawings.finishes import all_joints
from geomgen.joints import Fixed, Follower, Gear, Joint, JointError, Stop
from geomgen.ratings.order import Step, assembly_order
from geomgen.ratings.screws import seating_torque, tightening_torque
from geomgen.solids.assembly import Assembly, Drive, Instance
from geomgen.solids.drafting import Listing
from geomgen.solids.settings import Setting
from geomgen.standards.bushes import Bush
from geomgen.standards.strength import STRENGTHS

_SCREW = re.compile(r"(?P<standard>ISO \d+)(?:-\d)? - (?P<size>M\d+(?:\.\d+)?)\b")
_CAP_SCREW, _SET_SCREW, _NUT = "ISO 4762", "ISO 4026", "ISO 4032"
_OILING = {
    "drop": "A drop of oil",
    "oil hole": "Oil through the oil hole",
    "wick": "Soak the wick, and keep it wet",
    "splash": "Oil at assembly; splash in service",
    "grease": "Grease",
    "self-lubricating": "None: it carries its own. Do not degrease",
    "dry": "None: keep it dry",
}
_STILL = 1e-6  # of a stroke: a drive this near its end is at its end


def fitting_lists(assembly: Assembly, item_of: Mapping[str, int]) -> list[Listing]:
    """Those that have rows. `item_of` has each instance's number in the parts list."""
    steps = [
        (str(count), step.text, ", ".join(map(str, sorted({item_of[n] for n in step.parts if n in item_of}))))
        for count, step in enumerate(order_of(assembly), 1)
    ]
    settings = [(str(count), *_setting(each)) for count, each in enumerate(assembly.settings, 1)]
    strokes = []
    if not any(each.kind == "stroke" for each in assembly.settings):
        strokes = [row for drive in assembly.drives if (row := _stroke(drive))]
    lists = [
        Listing("Order of assembly", ("Step", "What to do", "Items"), steps),
        Listing("Settings, in this order", ("No.", "What to set", "To", "Gauge"), settings),
        Listing("Strokes and phases, to check", ("Of", "Stroke", "Least at", "Most at"), strokes),
        Listing(
            "Screw torques, lightly oiled", ("Item", "Size", "Torque", "Where"), _torques(assembly, item_of)
        ),
        Listing("Oiling", ("How", "Where"), _oiling(assembly)),
    ]
    return [each for each in lists if each.rows]


def bases(assembly: Assembly) -> list[str]:
    """What each group of joined parts is built on: its ground, or what the machine carries, or its first."""
    groups = DisjointSet(each.name for each in assembly.instances)
    for joint in (each for each in assembly.joints if not isinstance(each, Follower | Gear)):
        groups.merge(*joint.links)
    names = [each.name for each in assembly.instances if not each.obstacle]
    ground = [name for motion in assembly.motions for name in motion.skeleton.ground]
    carried = [link for joint in all_joints(assembly)[len(assembly.joints) :] for link in joint.links]
    first: dict[str, str] = {}
    for name in (each for each in (*ground, *carried, *names) if each in names):
        first.setdefault(groups[name], name)
    return list(first.values())


def order_of(assembly: Assembly) -> Sequence[Step]:
    """The assembly's own, or the one that follows from its joints. Without joints there is none."""
    if assembly.order or not assembly.joints:
        return assembly.order
    ground = bases(assembly)
    try:
        steps = assembly_order(assembly.joints, ground)
    except JointError:
        return []
    return [Step(tuple(ground), f"Start with {', '.join(ground)}."), *steps]


def _setting(setting: Setting) -> tuple[str, str, str]:
    if not (gauge := setting.gauge):
        return setting.text, setting.figure, ""
    shaft = f"shaft at {number(gauge.angle % 360, 1)}°"
    return setting.text, setting.figure, f"{gauge.first} to {gauge.second}, pushed {gauge.pushed}; {shaft}"


def _stroke(drive: Drive) -> tuple[str, ...] | None:
    """None for one that stands still, or that turns right round."""
    angles = np.linspace(0, 360, 3601)
    values = np.asarray(drive.law(angles), dtype=float)
    stroke = float(np.ptp(values))
    if not stroke > 0 or abs(values[-1] - values[0]) > 1e-3 * stroke:
        return None
    unit = "°" if drive.unit == "deg" else " mm"
    ends = (np.abs(values[:-1] - end) <= _STILL * stroke for end in (values.min(), values.max()))
    return drive.name, f"{number(stroke)}{unit}", *(_stretches(angles[:-1], at_end) for at_end in ends)


def _stretches(angles: np.ndarray, chosen: np.ndarray) -> str:
    """The runs of chosen angles round a turn, such as "90°" or "300° to 60°"."""
    starts, stops = angles[chosen & ~np.roll(chosen, 1)], angles[chosen & ~np.roll(chosen, -1)]
    if len(stops) and stops[0] < starts[0]:
        stops = np.roll(stops, -1)
    runs = []
    for start, stop in zip(starts, stops, strict=True):
        span = (stop - start) % 360
        middle = round(start + span / 2) % 360
        runs.append(f"{round(start) % 360}° to {round(stop) % 360}°" if span > 5 else f"{middle}°")
    return ", ".join(runs)


def _torques(assembly: Assembly, item_of: Mapping[str, int]) -> list[tuple[str, ...]]:
    instances = {each.name: each for each in assembly.instances if not each.obstacle}
    touching = defaultdict(list)
    for contact in assembly.contacts:
        if contact.first in instances and contact.second in instances:
            touching[contact.first].append(instances[contact.second])
            touching[contact.second].append(instances[contact.first])
    places = defaultdict(list)
    for name, instance in instances.items():
        if screw := _SCREW.search(instance.part.standard):
            own = dict(instance.part.data).get("Torque")
            torque = own or _torque(screw["standard"], screw["size"], touching[name])
            places[item_of[name], screw["size"], torque].append(name)
    return [(str(item), size, torque, ", ".join(at)) for (item, size, torque), at in sorted(places.items())]


def _torque(standard: str, size: str, touching: Sequence[Instance]) -> str:
    """The torques that the ratings rely on. They hold for a steel screw that bears on metal."""
    mates = {found["standard"] for each in touching if (found := _SCREW.search(each.part.standard))}
    materials = [STRENGTHS.get(each.part.material) for each in touching]
    if any(each.polymer for each in materials if each):
        return "by hand: it bears on a polymer"
    if standard == _SET_SCREW:
        return "set, then lock its nut" if _NUT in mates else f"{seating_torque(size):.2g} N·m"
    if standard == _NUT and _SET_SCREW in mates:
        return f"{seating_torque(size):.2g} N·m"
    if standard == _CAP_SCREW or (standard == _NUT and _CAP_SCREW in mates):
        return f"{float(f'{tightening_torque(size):.2g}'):g} N·m"
    if standard == _NUT and any(each.part.standard for each in touching):
        return "as the stud's maker gives"
    return "firmly, by hand"


def _oiling(assembly: Assembly) -> list[tuple[str, ...]]:
    names = {each.name for each in assembly.instances}
    places: dict[str, dict[str, None]] = defaultdict(dict)
    for joint in all_joints(assembly):
        sintered = isinstance(joint.bearing, Bush) and joint.bearing.sintered
        if (oil := joint.oil or ("self-lubricating" if sintered else "")) and (place := _place(joint, names)):
            places[oil][place] = None
    for thrust in assembly.thrusts:
        places["drop"][f"the thrust faces of {thrust.first} and {thrust.second}"] = None
    return [(how, "; ".join(places[oil])) for oil, how in _OILING.items() if oil in places]


def _place(joint: Joint, instances: set[str]) -> str:
    present = [link for link in joint.links if link in instances]
    if isinstance(joint, Fixed) or not present:
        return ""
    if len(present) == 1:
        return f"{present[0]} at {joint.name}"
    if isinstance(joint, Gear):
        return f"the teeth of {joint.first} and {joint.second}"
    return f"{joint.second} {'on' if isinstance(joint, Follower | Stop) else 'in'} {joint.first}"
