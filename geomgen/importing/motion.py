"""The parts of a STEP file, moving and touching as a motion file and the options of the check say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from geomgen.errors import GeomgenError
from geomgen.importing.contacts import add_growth, allowances_of, contacts_of
from geomgen.importing.linkage.connection import Connection
from geomgen.importing.linkage.declared import connections_of, held_together, one_body
from geomgen.importing.linkage.features import Features, features_of
from geomgen.importing.linkage.inference import infer
from geomgen.importing.linkage.joined import contacts_in, notes_on
from geomgen.importing.linkage.mates import Mates
from geomgen.importing.linkage.rig import Facts
from geomgen.importing.linkage.snapping import snap
from geomgen.importing.linkage.solving import FoundLinkage, Solved, solved
from geomgen.importing.motion_file import MotionFile, located
from geomgen.importing.request import Driving
from geomgen.importing.step import StepFile
from geomgen.kinematics.motion import Chain, Step, Vector, slide, table, turn
from geomgen.solids.assembly import Allowance, Assembly, Contact

_ADVICE = (
    "Parts that must stay still can be named with --ground. To correct the joints, write them out with "
    "`geomgen inspect FILE.step --write-motion motion.toml`, and check with --motion."
)


@dataclass
class _Moving:
    """What is added to the parts as they stand."""

    chains: dict[str, Chain] = field(default_factory=dict)
    contacts: list[Contact] = field(default_factory=list)
    allowances: list[Allowance] = field(default_factory=list)
    growth: dict[str, float] = field(default_factory=dict)
    path_error: float = 0.0
    notes: list[str] = field(default_factory=list)


def with_motion(step: StepFile, file: MotionFile | None, driving: Driving) -> Assembly:
    mates = Mates(features_of(step.instances))
    moving = _Moving()
    if file:
        _follow_tables(moving, step, file, mates.features)
    if driving.is_given or (file and (file.joints or file.ground)):
        _follow_joints(moving, step, file, driving, mates)
    if file:
        _declare(moving, step, file)
    still = step.assembly()
    return replace(
        still,
        instances=[replace(one, motion=moving.chains.get(one.name, ())) for one in step.instances],
        contacts=moving.contacts,
        allowances=moving.allowances,
        growth=moving.growth,
        path_error=moving.path_error,
        notes=[*still.notes, *dict.fromkeys(moving.notes)],
    )


def _follow_tables(
    moving: _Moving, step: StepFile, file: MotionFile, features: Mapping[str, Features]
) -> None:
    moved: list[list[str]] = []
    # Parts that share a typed axis must go on sharing it, whichever of them it snaps to.
    sharing: dict[tuple[Vector | None, Vector], dict[str, Features]] = {}
    for index, motion in enumerate(file.motions, 1):
        with located(file.path, "motion", index):
            moved.append(step.named(motion.part))
        parts = sharing.setdefault((motion.origin, motion.axis), {})
        parts |= {name: features[name] for name in moved[-1]}
        moving.notes += motion.notes
    snapped = {typed: snap(*typed, parts) for typed, parts in sharing.items()}
    steps: dict[object, Step] = {}  # equal entries share a step, so parts that move together are seen to
    for motion, names in zip(file.motions, moved, strict=True):
        origin, axis, _ = snapped[motion.origin, motion.axis]
        one = turn(origin, axis, motion.law) if motion.kind == "turn" else slide(axis, motion.law)
        key = (one.kind, one.origin, one.axis, motion.law.angle.tobytes(), motion.law.value.tobytes())
        for name in names:
            moving.chains[name] = (*moving.chains.get(name, ()), steps.setdefault(key, one))
    moving.notes += [note for _, _, note in snapped.values() if note]
    moving.path_error = file.path_error


def _declare(moving: _Moving, step: StepFile, file: MotionFile) -> None:
    """A declared contact takes the place of one that follows from a joint."""
    contacts: list[Contact] = []
    for index, contact in enumerate(file.contacts, 1):
        with located(file.path, "contact", index):
            contacts += contacts_of(contact, step.nodes)
    declared = {frozenset((one.first, one.second)) for one in contacts}
    moving.contacts = [one for one in moving.contacts if {one.first, one.second} not in declared] + contacts
    for index, allowance in enumerate(file.allowances, 1):
        with located(file.path, "allow", index):
            moving.allowances += allowances_of(allowance, step.nodes)
    for index, tolerance in enumerate(file.tolerances, 1):
        with located(file.path, "tolerance", index):
            add_growth(moving.growth, tolerance, step.nodes)


def _follow_joints(
    moving: _Moving, step: StepFile, file: MotionFile | None, driving: Driving, mates: Mates
) -> None:
    ground = ground_of(step, driving.ground)
    joints: list[Connection] = []
    drive = None
    travel = None
    if file:
        with located(file.path):
            ground += ground_of(step, file.ground)
        for index, joint in enumerate(file.joints, 1):
            with located(file.path, "joint", index):
                own = connections_of(joint, step, mates, moving.notes)
            joints += own
            if joint.drive:
                drive = own[0]
                travel = joint.drive
    if not (joints or driving.is_given):
        return
    if not (ground or moving.chains) or (driving.drive and not ground):
        raise GeomgenError(
            'Name the part that stays still: --ground PART, or ground = "PART" in the motion file.'
        )
    if drive and driving.drive:
        raise GeomgenError("Both --drive and a [[joint]] of the motion file name the drive. Keep one.")
    if not (drive or driving.drive) and (driving.travel or not joints):
        raise GeomgenError(
            "Name the part that drives the others: --drive PART, or drive = [0, 360] in a [[joint]]."
        )
    if driving.drive:
        found = inferred(step, mates, ground, driving, joints, moving.chains)
    elif travel := driving.travel or travel or _span(moving.chains):
        found = solved(FoundLinkage(mates.features, ground, joints, drive, travel, moving.chains))
    else:
        moving.notes.append("No [[joint]] has a `drive`, so nothing moves.")
        moving.contacts = contacts_in(joints, ground, mates)
        return
    _check_spans(found, moving.chains)
    moving.chains = found.chains()
    moving.contacts = contacts_in(found.linkage.joints, ground, mates)
    moving.path_error += found.error
    moving.notes += notes_on(found, moving.chains)


def ground_of(step: StepFile, names: Sequence[str]) -> list[str]:
    parts = list(dict.fromkeys(part for name in names for part in step.matching(name)))
    if names and not parts:
        raise GeomgenError(f"The ground {names[0]} could not be read. `geomgen inspect` says why.")
    return parts


def facts_of(step: StepFile, mates: Mates, ground: Sequence[str]) -> Facts:
    units = [node.instances for node in step.nodes if node.parent and len(node.instances) > 1]
    return Facts(mates, ground, units=sorted(units, key=len))


def inferred(
    step: StepFile,
    mates: Mates,
    ground: Sequence[str],
    driving: Driving,
    declared: Sequence[Connection],
    tables: Mapping[str, Chain],
) -> Solved:
    """The motion from the joints that the geometry shows, with the declared ones."""
    drive = one_body(driving.drive or "", step, mates)
    joints = [*declared, *held_together(drive)]
    facts = replace(facts_of(step, mates, ground), drive=drive[0], declared=joints, tables=tables)
    try:
        return infer(facts, driving.travel)
    except GeomgenError as error:
        raise GeomgenError(f"{error} {_ADVICE}") from None


def _span(chains: Mapping[str, Chain]) -> tuple[float, float] | None:
    angles = [table(step).angle for chain in chains.values() for step in chain]
    return (float(min(one[0] for one in angles)), float(max(one[-1] for one in angles))) if angles else None


def _check_spans(found: Solved, tables: Mapping[str, Chain]) -> None:
    """Beyond its travel a linkage stands still, so a table that drives it must not go on."""
    linkage = found.linkage
    jointed = {found.links[part] for joint in linkage.joints if joint.kind != "fixed" for part in joint.parts}
    for part, chain in tables.items():
        low, high = _span({part: chain}) or linkage.travel
        if found.links[part] in jointed and (low < linkage.travel[0] or high > linkage.travel[1]):
            raise GeomgenError(
                f"The [[motion]] of {part} runs from {low:g} to {high:g}, beyond the drive's travel. "
                "Give both the same range."
            )
