"""The names and paths of the things in a STEP file, and what a name in a motion file stands for."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from geomgen.design.inputs import shown, suggestion
from geomgen.errors import GeomgenError
from geomgen.paths import ends_with, matches

# What CAD programs and the kernel write where the user gave no name.
_UNNAMED = re.compile(r"|NAUO\d*|\d+|=>.*|NONE|SOLID|COMPOUND|ASSEMBLY|Open CASCADE STEP translator.*")
_SERIAL = re.compile(r"\*[A-Z]{3}\d+|#\d+")  # the numbers that CATIA and NX write as names

Kind = Literal["assembly", "part", "body"]


@dataclass(eq=False)
class Node:
    """One occurrence of a sub-assembly, a part or a body."""

    kind: Kind
    occurrence: str
    product: str
    parent: "Node | None"
    body: str = ""  # the name of a body, or of the only body of a part that has no name itself
    name: str = ""  # unlike any other of its kind: "pin_2"
    path: str = ""  # unlike any other: "machine/head/pin#2"
    instances: list[str] = field(default_factory=list)  # the names of all that it holds

    @property
    def lineage(self) -> list["Node"]:
        return [self, *(self.parent.lineage if self.parent else [])]

    @property
    def own_name(self) -> str:
        """What the file calls it, or ""."""
        if not _UNNAMED.fullmatch(self.occurrence):
            return self.occurrence
        is_name = self.product.isdigit() or not _UNNAMED.fullmatch(self.product)  # a part number is a name
        return self.product if is_name else ""

    @property
    def cad_name(self) -> str:
        """What its owner sees in CAD, or ""."""
        return next(filter(is_given, (self.occurrence, self.product, self.body)), self.own_name)


def is_given(name: str) -> bool:
    """Whether somebody chose this name."""
    return not (_UNNAMED.fullmatch(name) or _SERIAL.fullmatch(name))


def nearest_name(node: Node, fallback: str) -> str:
    return next(filter(None, (one.own_name for one in node.lineage)), fallback)


def give_names(nodes: Sequence[Node], fallback: str) -> None:
    """Give each node its own name or else its holder's, numbered where several would share it."""
    names = numbered([nearest_name(node, fallback) for node in nodes], "_")
    for node, name in zip(nodes, names, strict=True):
        node.name = name


def give_paths(nodes: Sequence[Node], fallback: str) -> None:
    """Holders come before what they hold. Twins in one holder are numbered."""
    families: dict[Node | None, list[Node]] = {}
    for node in nodes:
        families.setdefault(node.parent, []).append(node)
    for parent, family in families.items():
        is_only_root = parent is None and len(family) == 1
        unnamed = [fallback if is_only_root else node.name or node.kind for node in family]
        wanted = [
            (node.cad_name or name).replace("/", "_") for node, name in zip(family, unnamed, strict=True)
        ]
        for node, step in zip(family, numbered(wanted, "#"), strict=True):
            node.path = f"{parent.path}/{step}" if parent else step


def numbered(wanted: Sequence[str], mark: str, taken: Iterable[str] = ()) -> list[str]:
    """The names, made distinct from each other and from `taken` by a mark and a number."""
    times = Counter([*wanted, *taken])
    numbers = Counter[str]()
    used = {name for name in wanted if times[name] == 1} | set(taken)
    names = []
    for name in wanted:
        distinct = name
        while times[name] > 1 and (distinct == name or distinct in used):
            numbers[name] += 1
            distinct = f"{name}{mark}{numbers[name]}"
        used.add(distinct)
        names.append(distinct)
    return names


def resolve(name: str, nodes: Sequence[Node]) -> list[str]:
    """The instances that a name stands for."""
    return _instances(meaning(name, nodes))


def meaning(name: str, nodes: Sequence[Node]) -> list[Node]:
    """What a name stands for. Copies that share a name are one meaning."""
    meanings: dict[frozenset[str], list[Node]] = {}
    for kind in ("body", "part", "assembly"):
        named = [node for node in nodes if node.kind == kind and node.name == name]
        called = [node for node in nodes if node.kind == kind and _is_called(node, name)]
        # An instance that is itself called "pin" is meant, though others be copies of the product "pin".
        for group in [named] if named and named[0].own_name == name else [named, called]:
            if group:
                meanings.setdefault(frozenset(_instances(group)), group)
    if not meanings:
        known = (
            text for node in nodes for text in (node.name, node.cad_name, node.product) if is_given(text)
        )
        raise GeomgenError(f"There is no part {shown(name)}. {suggestion(name, known)}")
    if len(meanings) > 1:
        ways = ", or ".join(map(_way_to_write, meanings.values()))
        raise GeomgenError(f"{shown(name)} could mean {ways}.")
    (group,) = meanings.values()
    return group


def resolve_pattern(pattern: str, nodes: Sequence[Node]) -> list[str]:
    """The instances that a name stands for, or else a shell pattern on names, products and paths."""
    is_name = any(node.name == pattern or _is_called(node, pattern) for node in nodes)
    if is_name or not any(mark in pattern for mark in "*?["):
        return resolve(pattern, nodes)
    found = [
        node
        for node in nodes
        if (node.parent or node.kind != "assembly")
        and (matches(pattern, node.name, node.path) or matches(pattern, node.product))
    ]
    if not found:
        raise GeomgenError(f"No part's name or path matches {shown(pattern)}.")
    return _instances(found)


def _instances(nodes: Sequence[Node]) -> list[str]:
    return list(dict.fromkeys(name for node in nodes for name in node.instances))


def _is_called(node: Node, name: str) -> bool:
    return bool(name) and (name in (node.occurrence, node.product, node.body) or ends_with(node.path, name))


def _way_to_write(group: Sequence[Node]) -> str:
    node = group[0]
    if len(group) > 1:
        return f'each {node.kind} of that name (write an entry for each, such as "/{node.path}")'
    whole = f" with its {len(node.instances)} parts" if node.kind == "assembly" else ""
    return f'the {node.kind}{whole} (write "/{node.path}")'
