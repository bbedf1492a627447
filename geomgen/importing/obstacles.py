"""The user's own fixed parts, added to a generated assembly, and the contacts that the design declares."""

from collections.abc import Sequence
from dataclasses import replace

import cadquery as cq
import numpy as np

from geomgen.design.inputs import shown
from geomgen.design.model import Design, Obstacle
from geomgen.errors import DesignError, GeomgenError
from geomgen.importing.contacts import add_growth, allowances_of, contacts_of
from geomgen.importing.step import StepFile, read_step
from geomgen.importing.step_files import Source
from geomgen.importing.step_names import Node
from geomgen.solids.assembly import Assembly, Instance


def with_obstacles(
    assembly: Assembly, design: Design, sources: Sequence[Source], bodies: bool = False
) -> Assembly:
    """A file of one part is named after the file, and the parts of an assembly `file/part`."""
    instances, unchecked, notes = list(assembly.instances), list(assembly.unchecked), list(assembly.notes)
    nodes = [_node(one, f"design/{one.name}") for one in instances]
    taken = {instance.name for instance in instances}
    tops = {"design"}
    for obstacle, source in zip(design.obstacles, sources, strict=True):
        step = read_step(source, bodies)
        top = _unused(obstacle.file.stem, tops, "#")
        added = _placed(step, obstacle, top, taken)
        instances += added
        nodes += _nodes(step, added, obstacle.file.stem, top)
        unchecked += [replace(entry, name=_under(top, entry.name, step)) for entry in step.unchecked]
        notes += step.notes
    contacts, allowances = list(assembly.contacts), list(assembly.allowances)
    growth = dict(assembly.growth)
    try:
        for tolerance in design.tolerances:
            where = f"[[tolerance]] {shown(tolerance.part)}"
            add_growth(growth, tolerance, nodes)
        for contact in design.contacts:
            where = f"[[contact]] {shown(list(contact.parts))}"
            contacts += contacts_of(contact, nodes)
        for allowance in design.allowances:
            where = f"[[allow]] {shown(list(allowance.parts))}"
            allowances += allowances_of(allowance, nodes)
    except GeomgenError as error:
        raise DesignError(f"In {where}: {error}") from None
    notes = list(dict.fromkeys(notes))
    return replace(
        assembly,
        instances=instances,
        contacts=contacts,
        allowances=allowances,
        growth=growth,
        unchecked=unchecked,
        notes=notes,
    )


def _placed(step: StepFile, obstacle: Obstacle, top: str, taken: set[str]) -> list[Instance]:
    place = cq.Location()
    for axis, angle in zip(np.eye(3).tolist(), obstacle.rotation, strict=True):
        place = cq.Location((0, 0, 0), cq.Vector(*axis), angle) * place
    place = cq.Location(obstacle.offset) * place
    stem = obstacle.file.stem
    is_one = len(step.instances) == 1
    placed = []
    for one in step.instances:
        name = _unused(stem if is_one else f"{stem}/{one.name}", taken, "_")
        path = name if is_one else _under(top, one.path, step)
        placed.append(replace(one, name=name, path=path, location=place * one.location, obstacle=True))
    return placed


def _unused(stem: str, taken: set[str], mark: str) -> str:
    name = stem
    copy = 1
    while name in taken:
        copy += 1
        name = f"{stem}{mark}{copy}"
    taken.add(name)
    return name


def _under(top: str, path: str, step: StepFile) -> str:
    """A path in an obstacle's file, with the file's name in place of the top assembly's."""
    roots = [node.path for node in step.nodes if node.parent is None]
    if len(roots) == 1 and f"{path}/".startswith(f"{roots[0]}/"):
        return top + path.removeprefix(roots[0])
    return f"{top}/{path}"


def _node(instance: Instance, path: str) -> Node:
    name = instance.name
    return Node("part", name, instance.part.name, None, name=name, path=path, instances=[name])


def _nodes(step: StepFile, added: Sequence[Instance], stem: str, top: str) -> list[Node]:
    """What a design file can name in an obstacle: the whole file, and each thing in it."""
    names = {old.name: new.name for old, new in zip(step.instances, added, strict=True)}
    whole = Node("assembly", stem, "", None, path=top, instances=list(names.values()))
    if len(added) == 1:
        return [replace(whole, name=added[0].name)]
    nodes = [whole]
    for node in step.nodes:
        if (path := _under(top, node.path, step)) != top:
            instances = [names[name] for name in node.instances]
            name = instances[0] if node.instances == [node.name] else ""
            nodes.append(replace(node, name=name, path=path, instances=instances))
    return nodes
