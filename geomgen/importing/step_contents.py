"""What a STEP file declares: its products, bodies and links. The kernel's reading is held against this."""

import graphlib
from collections import Counter, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from geomgen.errors import GeomgenError
from geomgen.importing.step_records import Records
from geomgen.importing.step_text import SUFFIXES, damaged

MOST_PARTS = 2000
MOST_LEVELS = 100

PRODUCT = "PRODUCT_DEFINITION(_WITH_ASSOCIATED_DOCUMENTS)?"
PLACEMENT = "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"
USAGE = "NEXT_ASSEMBLY_USAGE_OCCURRENCE"
_SOLID = "MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP"
_SURFACE = "(SHELL|FACE)_BASED_SURFACE_MODEL|GEOMETRIC_SET|(ADVANCED_)?FACE(_SURFACE)?"
_MESH = r"\w*(TESSELLATED|TRIANGULATED)_(SOLID|SHELL|FACE|SURFACE_SET)"
_NO_BODY = (
    r"\w*(PLACEMENT|POINT|DIRECTION|VECTOR|CURVE|LINE|CIRCLE|ELLIPSE|PARABOLA|HYPERBOLA|WIRE|EDGE|VERTEX|PATH"
    r"|MAPPED_ITEM|STYLED|ANNOTATION|CAMERA|CALLOUT|TEXT|OPERATOR|TESSELLATED_GEOMETRIC_SET|PLANAR_BOX"
    r"|(MEASURE|VALUE|DESCRIPTIVE|INTEGER|REAL|BOOLEAN|COMPOUND)_REPRESENTATION_ITEM)\w*|PLANE"
)

BodyKind = Literal["solid", "surface", "mesh", "other"]


@dataclass(frozen=True)
class DeclaredBody:
    number: int
    name: str
    kind: BodyKind
    product: int  # 0 if no product has it


class Contents:
    """Products are known by the number of their PRODUCT_DEFINITION record."""

    def __init__(self, records: Records, path: Path) -> None:
        self.records = records
        self.products = records.of_kind(PRODUCT)
        self.children: dict[int, list[int]] = {}
        for usage in records.of_kind(USAGE):
            parent, child = (records.reference(usage, n, "PRODUCT_DEFINITION_RELATIONSHIP") for n in (3, 4))
            self.children.setdefault(parent, []).append(child)
        self.uses = _uses(self.children, path)
        shapes = self._shapes()
        self._check_placements(shapes, path)
        self.owners = self._owners(shapes)
        self._check_copies(path)
        self.bodies = self._bodies()
        self.links = self._links()

    def name(self, product: int) -> str:
        described = self.records.reference(self.records.reference(product, 2), 2)
        return self.records.text(described, 1) or self.records.text(described, 0)

    def items(self, representation: int) -> list[int]:
        return self.records.references(representation, 1, "REPRESENTATION")

    def face_count(self, body: DeclaredBody) -> int:
        """How many faces a body of surfaces declares in its shells."""
        shells = [
            one for one in self.records.references(body.number) if self.records.is_a(one, ".*(SHELL|SET)")
        ]
        return sum(len(self.records.references(shell)) for shell in shells)

    def is_picture_of_a_body(self, mesh: DeclaredBody) -> bool:
        """Whether a mesh only repeats an exact body, for quick viewing: it points to one, or has its name."""
        records = self.records
        exact = [body for body in self.bodies if body.product == mesh.product and body.kind != "mesh"]
        is_linked = any(records.is_a(one, f"{_SOLID}|.*_SHELL") for one in records.references(mesh.number, 2))
        return bool(exact) and (is_linked or any(mesh.name and body.name == mesh.name for body in exact))

    def contexts(self) -> set[int]:
        """The contexts, which hold the units, of the shapes that have bodies or place parts."""
        bodies = {body.number for body in self.bodies}
        return {
            self.records.reference(representation, 2, "REPRESENTATION")
            for representation, product in self.owners.items()
            if not bodies.isdisjoint(items := self.items(representation))
            or (product in self.children and len(items) > 1)
        }

    def _shapes(self) -> list[tuple[int, int]]:
        """Each shape representation that is a product's own, with that product."""
        records = self.records
        shapes = []
        for definition in records.of_kind("SHAPE_DEFINITION_REPRESENTATION"):
            subject = records.reference(definition, 0)
            for _ in range(3):  # the shape of a product, or of an aspect of that shape
                if records.is_a(subject, "PRODUCT_DEFINITION_SHAPE|PROPERTY_DEFINITION|SHAPE_ASPECT"):
                    subject = records.reference(subject, 2)
            if records.is_a(subject, PRODUCT):
                shapes.append((records.reference(definition, 1), subject))
        return shapes

    def _check_placements(self, shapes: list[tuple[int, int]], path: Path) -> None:
        """A placement relates a part's shape to its assembly's. Two other shapes crash the kernel."""
        records = self.records
        own = set(shapes)
        anyones = {shape for shape, _ in shapes}
        for placement in records.of_kind(PLACEMENT):
            usage = records.reference(records.reference(placement, 1), 2)
            part = records.reference(usage, 4, "PRODUCT_DEFINITION_RELATIONSHIP")
            related = self._related(records.reference(placement, 0))
            if part and anyones.issuperset(related) and own.isdisjoint((one, part) for one in related):
                raise damaged(path, f"record #{placement} places another shape than its part's")

    def _related(self, relation: int) -> list[int]:
        return [self.records.reference(relation, index, "REPRESENTATION_RELATIONSHIP") for index in (2, 3)]

    def _owners(self, shapes: list[tuple[int, int]]) -> dict[int, int]:
        """The product of each shape representation: its own, those related to it, and those it copies."""
        records = self.records
        owners = dict(reversed(shapes))
        placing = {records.reference(placement, 0) for placement in records.of_kind(PLACEMENT)}
        related: dict[int, list[int]] = {}
        for relation in records.of_kind("SHAPE_REPRESENTATION_RELATIONSHIP"):
            if relation not in placing:
                first, second = self._related(relation)
                related.setdefault(first, []).append(second)
                related.setdefault(second, []).append(first)
        waiting = deque(owners)
        while waiting:
            representation = waiting.popleft()
            for other in [*related.get(representation, ()), *self._copied(representation)]:
                if other not in owners:
                    owners[other] = owners[representation]
                    waiting.append(other)
        return owners

    def _copied(self, representation: int) -> list[int]:
        """The representations that this one holds placed copies of."""
        records = self.records
        copies = [item for item in self.items(representation) if records.is_a(item, "MAPPED_ITEM")]
        maps = [records.reference(copy, 1) or records.reference(copy, 0, "MAPPED_ITEM") for copy in copies]
        return [records.reference(one, 1) for one in maps]

    def _check_copies(self, path: Path) -> None:
        """Copies of copies multiply as sub-assemblies do, and the same limits hold."""
        if self.records.of_kind("MAPPED_ITEM"):
            check_size({one: self._copied(one) for one in self.owners}, path)

    def _bodies(self) -> list[DeclaredBody]:
        """Every solid and shell in the file, and whatever else in a product's shape may have faces."""
        records = self.records
        aids = {
            item
            for one in records.of_kind("CONSTRUCTIVE_GEOMETRY_REPRESENTATION")
            for item in self.items(one)
        }
        shells = [shell for shell in records.of_kind("SHELL_BASED_SURFACE_MODEL") if shell not in aids]
        products = dict.fromkeys([*records.of_kind(_SOLID), *shells], 0)
        for representation, product in self.owners.items():
            for item in self.items(representation):
                if not records.is_a(item, _NO_BODY) or records.is_a(item, ".*(SOLID|SURFACE)"):
                    products[item] = product
        bodies = []
        for number, product in products.items():
            kind = self._body_kind(number)
            if kind == "surface" and records.is_a(number, "GEOMETRIC_SET") and not self._has_surface(number):
                continue
            bodies.append(DeclaredBody(number, records.text(number, 0, "REPRESENTATION_ITEM"), kind, product))
        return bodies

    def _body_kind(self, number: int) -> BodyKind:
        if self.records.is_a(number, _SOLID):
            return "solid"
        if self.records.is_a(number, _MESH):
            return "mesh"
        return "surface" if self.records.is_a(number, _SURFACE) else "other"

    def _has_surface(self, geometric_set: int) -> bool:
        members = self.records.references(geometric_set)
        return any(one not in self.records or self.records.is_a(one, ".*SURFACE.*") for one in members)

    def _links(self) -> dict[int, list[str]]:
        """The files that each product names. Under 0 are the STEP files that no product names."""
        records = self.records
        names = {one: records.text(one, 0, "DOCUMENT") for one in records.of_kind("DOCUMENT(_FILE)?")}
        for assignment in records.of_kind("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"):
            for document in records.references(assignment, 3):
                names[document] = records.text(assignment, 0) or names.get(document, "")
        documents: dict[int, list[int]] = {}
        for product in records.of_kind("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"):
            documents.setdefault(product, []).extend(records.references(product, 4))
        for reference in records.of_kind("APPLIED_DOCUMENT_REFERENCE|CC_DESIGN_SPECIFICATION_REFERENCE"):
            for product in records.references(reference, 2):
                documents.setdefault(product, []).append(records.reference(reference, 0))
        for definition in records.of_kind("PROPERTY_DEFINITION_REPRESENTATION") if names else ():
            document = records.reference(records.reference(definition, 0), 2)
            if document in names and (product := self.owners.get(records.reference(definition, 1), 0)):
                documents.setdefault(product, []).append(document)
        shaped = set(self.owners.values())
        links = {
            product: _distinct(names.get(document, "") for document in own)
            for product, own in documents.items()
            if product in shaped or product in self.uses
        }
        named = {name for own in links.values() for name in own}
        links[0] = _distinct(name for name in names.values() if is_step_name(name) and name not in named)
        return {product: own for product, own in links.items() if own}


def is_step_name(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


def _distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, names)))


def check_size(children: Mapping[int, Sequence[int]], path: Path) -> list[int]:
    """Count parts and levels without expanding repeated sub-assemblies. Returns the products, parts first."""
    try:
        order = list(graphlib.TopologicalSorter(children).static_order())
    except graphlib.CycleError:
        raise damaged(path, "an assembly contains itself") from None
    parts: dict[int, int] = {}
    levels: dict[int, int] = {}
    for product in order:
        parts[product] = sum(parts[child] for child in children.get(product, ())) or 1
        levels[product] = 1 + max((levels[child] for child in children.get(product, ())), default=0)
        if levels[product] > MOST_LEVELS:
            raise too_deep(path)
    if (count := max(parts.values(), default=0)) > MOST_PARTS:
        raise too_many_parts(path, count)
    return order


def _uses(children: Mapping[int, Sequence[int]], path: Path) -> dict[int, int]:
    """How many times each product of an assembly stands in the whole."""
    uses = Counter[int]()
    for product in reversed(check_size(children, path)):
        uses[product] = uses[product] or 1
        for child in children.get(product, ()):
            uses[child] += uses[product]
    return dict(uses)


def too_many_parts(path: Path, count: int) -> GeomgenError:
    return GeomgenError(f"The STEP file {path} holds {count} parts, over the limit of {MOST_PARTS}.")


def too_deep(path: Path) -> GeomgenError:
    return GeomgenError(f"The STEP file {path} nests assemblies over the limit of {MOST_LEVELS} deep.")
