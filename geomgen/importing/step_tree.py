"""One STEP file as a tree of products, each with its bodies, its links and its faults."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import cadquery as cq
from OCP.TCollection import TCollection_AsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence, TDF_Tool
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from geomgen.errors import GeomgenError
from geomgen.importing.step_account import AGAIN, Account, ReadingFault
from geomgen.importing.step_bodies import StepBody, bodies_of, pieces_of
from geomgen.importing.step_colours import Colour, colours_of
from geomgen.importing.step_files import FileLink, Source
from geomgen.importing.step_kernel import Transfer

_KERNEL_NAMES = ("SHELL", "FACE", "WIRE", "EDGE", "VERTEX")  # of the shapes that are no product


@dataclass(eq=False)
class Product:
    """A part or a sub-assembly."""

    name: str
    components: list["Component"] = field(default_factory=list)
    bodies: list[StepBody] = field(default_factory=list)
    links: list[FileLink] = field(default_factory=list)
    faults: list[ReadingFault] = field(default_factory=list)
    colour: Colour | None = None


@dataclass(frozen=True)
class Component:
    name: str
    product: Product
    location: Any = field(default_factory=TopLoc_Location)


@dataclass(frozen=True)
class ProductTree:
    roots: list[Component]
    stray: list[tuple[str, ReadingFault]]  # with no place in the tree, by the name of a product or the file
    notes: list[str]


def read_tree(source: Source) -> ProductTree:
    """One file's products, in millimetres. Its links are not followed."""
    try:
        return _Reading(source).tree()
    except (GeomgenError, MemoryError):
        raise
    except Exception as error:  # the kernel's exceptions share no base class
        raise GeomgenError(f"The STEP file {source.path} could not be read: {error!r}") from error


class _Reading:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._contents = source.contents
        self._transfer = Transfer(source)
        self._known = self._transfer.declared_bodies()
        self._colours = colours_of(self._contents.records, {body.number for body in self._contents.bodies})
        self._products: dict[str, Product] = {}  # by label
        self._numbers: dict[Product, int] = {}
        self._pieces: dict[Product, list[StepBody]] = {}
        self._notes = list(source.notes)

    def tree(self) -> ProductTree:
        labels = TDF_LabelSequence()
        XCAFDoc_DocumentTool.ShapeTool_s(self._transfer.document.Main()).GetFreeShapes(labels)
        roots = list(map(self._component, _labels(labels)))
        account = Account(self._source, self._transfer)
        for product, times in _uses(roots).items():
            account.enter(self._numbers[product], self._pieces.get(product, ()), times)
        products = {number: product for product, number in self._numbers.items() if number}
        stray = []
        for number, fault in account.faults():
            if number in products:
                products[number].faults.append(fault)
            else:
                stray.append((self._contents.name(number) or self._source.path.name, fault))
        return ProductTree(roots, stray, self._notes)

    def _component(self, label: Any) -> Component:
        if not XCAFDoc_ShapeTool.IsReference_s(label):
            return Component("", self._product(label))
        name = "" if self._number(label) else _text(label)
        return Component(name, self._product(_referred(label)), XCAFDoc_ShapeTool.GetLocation_s(label))

    def _number(self, label: Any) -> int:
        """The product whose number a label carries, or 0."""
        found = re.fullmatch(r"#(\d{1,10})", _text(label))
        return int(found[1]) if found and int(found[1]) in self._contents.products else 0

    def _product(self, label: Any) -> Product:
        entry = TCollection_AsciiString()
        TDF_Tool.Entry_s(label, entry)
        if product := self._products.get(entry.ToCString()):
            return product
        number = self._number(label)
        name = printable(self._contents.name(number)) if number else _text(label)
        product = Product(name if number or name not in _KERNEL_NAMES else "")
        self._products[entry.ToCString()] = product
        self._numbers[product] = number
        product.links = self._source.links.get(number, []) if number else []
        labels = TDF_LabelSequence()
        XCAFDoc_ShapeTool.GetComponents_s(label, labels)
        members = _labels(labels)
        if members and (number in self._contents.children or not self._is_one_part(members)):
            product.components = list(map(self._component, members))
        else:
            self._read_part(product, label)
        return product

    def _is_one_part(self, members: list[Any]) -> bool:
        """The kernel makes an assembly of a part that has surfaces or curves beside its solids."""
        with_solids = sum(bool(_shape(member).Solids()) for member in members)
        are_products = any(self._number(_referred(member)) for member in members)
        return with_solids <= 1 and with_solids < len(members) and not are_products

    def _read_part(self, product: Product, label: Any) -> None:
        self._pieces[product] = list(pieces_of(_shape(label), self._known))
        bounded = []
        for piece in self._pieces[product]:
            if piece.is_bounded:
                bounded.append(piece)
            elif piece.declared:
                product.faults.append(
                    ReadingFault(piece.declared.name, f"It has a face without bounds. {AGAIN}")
                )
            else:
                self._notes.append(
                    f"{product.name} holds a construction plane without bounds. It was left out."
                )
        product.bodies = bodies_of(bounded)
        numbers = [piece.declared.number for piece in bounded if piece.declared]
        product.colour = next(filter(None, map(self._colours.get, numbers)), None)
        for body in product.bodies:
            if body.declared and body.declared.kind == "solid" and not body.is_solid:
                reason = f"Its faces do not close into a solid, so only they were checked. {AGAIN}"
                product.faults.append(ReadingFault(body.declared.name, reason))


def _uses(components: list[Component]) -> Counter[Product]:
    uses = Counter[Product]()
    for component in components:
        uses[component.product] += 1
        uses.update(_uses(component.product.components))
    return uses


def _labels(sequence: Any) -> list[Any]:
    return [sequence.Value(index) for index in range(1, sequence.Length() + 1)]


def _referred(label: Any) -> Any:
    product = TDF_Label()
    XCAFDoc_ShapeTool.GetReferredShape_s(label, product)
    return product


def _shape(label: Any) -> cq.Shape:
    return cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(label))


def _text(label: Any) -> str:
    name = TDataStd_Name()
    if label.IsAttribute(TDataStd_Name.GetID_s()) and label.FindAttribute(TDataStd_Name.GetID_s(), name):
        return printable(TCollection_AsciiString(name.Get()).ToCString())
    return ""


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()
