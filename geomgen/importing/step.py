"""The parts of a STEP file and of the files that it links to, in millimetres, as one flat list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import cadquery as cq
from OCP.TopLoc import TopLoc_Location

from geomgen.errors import GeomgenError
from geomgen.importing.step_account import ReadingFault
from geomgen.importing.step_bodies import StepBody
from geomgen.importing.step_contents import MOST_LEVELS, MOST_PARTS, too_deep, too_many_parts
from geomgen.importing.step_files import Source
from geomgen.importing.step_names import (
    Node,
    give_names,
    give_paths,
    is_given,
    nearest_name,
    numbered,
    resolve,
    resolve_pattern,
)
from geomgen.importing.step_tree import Component, Product, printable, read_tree
from geomgen.solids.assembly import Assembly, Instance, Part
from geomgen.unchecked import Unchecked

_MOST_NAMED = 10  # in one note


@dataclass(frozen=True)
class StepFile:
    instances: Sequence[Instance]
    nodes: Sequence[Node]  # the tree: holders come before what they hold
    bodies: Mapping[str, Sequence[StepBody]]  # of each instance
    unchecked: Sequence[Unchecked]
    notes: Sequence[str]
    whole: Sequence[str]  # the parts of several bodies that were kept as one

    def named(self, name: str) -> list[str]:
        """The instances that the name or path of a body, a part or a sub-assembly stands for."""
        return resolve(name, self.nodes)

    def matching(self, pattern: str) -> list[str]:
        """The same for a name or a shell pattern."""
        return resolve_pattern(pattern, self.nodes)

    def assembly(self) -> Assembly:
        """The parts as they stand."""
        notes = list(self.notes)
        if self.whole:
            notes.append(
                f"These parts have several bodies, which were not checked against each other: "
                f"{listed(self.whole)}. Add --bodies to check them."
            )
        return Assembly(self.instances, unchecked=self.unchecked, notes=notes)


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def read_step(source: Source, bodies: bool = False) -> StepFile:
    """With `bodies`, and in a file of only one solid part, each body is an instance."""
    walk = _Walk(source)
    stem = source.path.stem
    leaves = {node: product for node, product in walk.products.items() if product.bodies}
    give_names(list(leaves), stem)
    give_names(list(dict.fromkeys(above for node in leaves for above in node.lineage[1:])), "assembly")
    solids = [sum(body.is_solid for body in product.bodies) for product in leaves.values()]
    is_one_part = sum(solids) > 1 and sum(solids) == max(solids)  # several solids, all in one part
    items = _items(leaves, stem, split=bodies or is_one_part)
    if len(items) > MOST_PARTS:
        raise too_many_parts(source.path, len(items))
    nodes = [*walk.products, *(item.node for item in items if item.node.kind == "body")]
    give_paths(nodes, stem)
    parts: dict[tuple[StepBody, ...], Part] = {}  # occurrences of one product share one Part
    instances = []
    for item in items:
        for holder in item.node.lineage:
            holder.instances.append(item.node.name)
        if item.bodies not in parts:
            parts[item.bodies] = _part(item.part_name, item.bodies, leaves[item.leaf])
        place = cq.Location(walk.places[item.leaf])
        instances.append(Instance(item.node.name, parts[item.bodies], place, path=item.node.path))
    unchecked = walk.unchecked()
    if not instances and not unchecked:
        raise GeomgenError(f"The STEP file {source.path} holds no solid and no surface.")
    whole = [
        item.node.product if is_given(item.node.product) else item.node.name
        for item in items
        if len(item.bodies) > 1
    ]
    own_bodies = {item.node.name: item.bodies for item in items}
    return StepFile(instances, nodes, own_bodies, unchecked, walk.notes(), list(dict.fromkeys(whole)))


@dataclass(frozen=True)
class _Item:
    """What becomes one instance: a part, or one of its bodies."""

    node: Node
    leaf: Node  # the part's node
    part_name: str
    bodies: tuple[StepBody, ...]


def _items(leaves: Mapping[Node, Product], stem: str, split: bool) -> list[_Item]:
    taken = {leaf.name for leaf in leaves}
    items = []
    for leaf, product in leaves.items():
        part_name = nearest_name(leaf, stem)
        if split and len(product.bodies) > 1:
            names = numbered([leaf.name] * len(product.bodies), "_", taken)
            taken.update(names)
            for number, (body, name) in enumerate(zip(product.bodies, names, strict=True), 1):
                node = Node("body", "", "", leaf, body_name(body), name)
                items.append(_Item(node, leaf, f"{part_name}_{number}", (body,)))
        else:
            if len(product.bodies) == 1 and not leaf.cad_name:
                leaf.body = body_name(product.bodies[0])
            items.append(_Item(leaf, leaf, part_name, tuple(product.bodies)))
    return items


def body_name(body: StepBody) -> str:
    name = printable(body.declared.name) if body.declared else ""
    return name if is_given(name) else ""


def _part(name: str, bodies: Sequence[StepBody], product: Product) -> Part:
    shapes = [body.shape for body in bodies]
    part = Part(name, shapes[0] if len(shapes) == 1 else cq.Compound.makeCompound(shapes))
    return replace(part, colour=product.colour) if product.colour else part


class _Walk:
    """Every occurrence of every product, through all the links. A file is read once."""

    def __init__(self, top: Source) -> None:
        self._top = top
        self._stray: list[tuple[str, ReadingFault]] = []
        self._notes: list[str] = []
        self._leaves = 0
        self._roots = cache(self._read)
        self._followed = cache(self._follow)
        self.products: dict[Node, Product] = {}
        self.places: dict[Node, Any] = {}
        roots = self._roots(top)
        if isinstance(roots, GeomgenError):
            raise roots
        for root in roots:
            self._visit(root, None, TopLoc_Location(), 1)

    def _read(self, source: Source) -> list[Component] | GeomgenError:
        try:
            tree = read_tree(source)
        except GeomgenError as error:
            return error
        self._stray += tree.stray
        self._notes += tree.notes
        return tree.roots

    def _follow(self, product: Product) -> Product:
        """The product with what its linked files hold."""
        roots = []
        faults = list(product.faults)
        for link in product.links:
            found = self._roots(link.source) if link.source else GeomgenError(link.fault)
            if isinstance(found, GeomgenError):
                faults.append(ReadingFault("", str(found)))
            elif any(root.product.bodies or root.product.components or root.product.links for root in found):
                roots += found
            else:
                faults.append(
                    ReadingFault("", f"Its shape is kept in {link.name}, in which no body could be read.")
                )
        if len(roots) == 1 and roots[0].location.IsIdentity():  # the file is the product itself
            inner = self._followed(roots[0].product)
            return replace(inner, name=product.name or inner.name, faults=faults + inner.faults)
        return replace(product, components=product.components + roots, faults=faults, links=[])

    def _visit(self, component: Component, parent: Node | None, place: Any, level: int) -> None:
        if level > MOST_LEVELS:
            raise too_deep(self._top.path)
        is_link = bool(component.product.links)
        product = self._followed(component.product)
        occurrence = "" if is_link and not is_given(component.name) else component.name
        node = Node("assembly" if product.components else "part", occurrence, product.name, parent)
        self.products[node] = product
        self.places[node] = place.Multiplied(component.location)
        self._leaves += not product.components
        if self._leaves > MOST_PARTS:
            raise GeomgenError(f"The STEP file {self._top.path} holds parts over the limit of {MOST_PARTS}.")
        for child in product.components:
            self._visit(child, node, self.places[node], level + 1)

    def unchecked(self) -> list[Unchecked]:
        """Call it once the nodes have their paths."""
        faults = [(node.path, fault) for node, product in self.products.items() for fault in product.faults]
        entries = (
            Unchecked(printable(f"{name}/{fault.body}" if is_given(fault.body) else name), fault.reason)
            for name, fault in faults + self._stray
        )
        return list(dict.fromkeys(entries))

    def notes(self) -> list[str]:
        empty = [
            node.cad_name or node.path
            for node, product in self.products.items()
            if not (product.bodies or product.components or product.faults)
        ]
        note = f"These parts hold no solid and no surface: {listed(list(dict.fromkeys(empty)))}."
        return list(dict.fromkeys(self._notes)) + ([note] if empty else [])
