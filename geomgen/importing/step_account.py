"""What a STEP file declares, held against what the kernel made of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from geomgen.importing.step_bodies import StepBody
from geomgen.importing.step_contents import DeclaredBody
from geomgen.importing.step_files import Source
from geomgen.importing.step_kernel import Transfer
from geomgen.importing.step_units import unit_fault

AGAIN = "Export it again."


@dataclass(frozen=True)
class ReadingFault:
    """Something of a product that could not be read."""

    body: str  # its name, if the fault is one body's
    reason: str


class Account:
    """Products are known by their numbers."""

    def __init__(self, source: Source, transfer: Transfer) -> None:
        self._source = source
        self._contents = source.contents
        self._transfer = transfer
        self._product_uses = Counter[int]()
        self._body_uses = Counter[DeclaredBody]()
        self._faces = Counter[DeclaredBody]()

    def enter(self, product: int, pieces: Sequence[StepBody], times: int) -> None:
        """Record that a product with these pieces stands so many times in the kernel's tree."""
        self._product_uses[product] += times
        self._body_uses.update({piece.declared: times for piece in pieces if piece.declared})
        for piece in pieces:
            if piece.declared and piece.declared.kind == "surface":
                self._faces[piece.declared] += len(piece.shape.Faces())

    def faults(self) -> Iterator[tuple[int, ReadingFault]]:
        """Whatever is missing, each with its product, or with 0 if the fault is the whole file's."""
        for body in self._contents.bodies:
            if reason := self._body_fault(body):
                yield body.product, ReadingFault(body.name, reason)
        for product, links in self._source.links.items():
            found = self._product_uses[product]
            wanted = self._contents.uses.get(product, 1)
            if product == 0:
                yield from ((0, ReadingFault(link.name, link.fault)) for link in links)
            elif found != wanted:
                yield product, ReadingFault("", _misplaced(found, wanted))
        for context in sorted(self._contents.contexts()):
            if cause := unit_fault(self._contents.records, context, self._transfer.unit(context)):
                yield 0, ReadingFault("", f"The file {cause}, so its sizes may be wrong. {AGAIN}")

    def _body_fault(self, body: DeclaredBody) -> str | None:
        if body.number in self._transfer.broken:
            return f"It is damaged: some of its records are lost or spoilt. {AGAIN}"
        if body.kind == "mesh":
            if self._contents.is_picture_of_a_body(body):
                return None
            return "It is only a mesh of triangles. Export it as a solid or as surfaces."
        found = self._body_uses[body]
        wanted = self._contents.uses.get(body.product, 1)
        if not found and body.kind == "other":
            kind = " ".join(self._contents.records.kinds(body.number))
            return f"It is a {kind}, which is not read. Export it as a solid."
        if not found:
            return f"The kernel could not build it, or the file gives it no place. {AGAIN}"
        if body.kind == "surface" and self._faces[body] < (declared := self._contents.face_count(body)):
            return f"Only {self._faces[body]} of its {declared} faces could be read. {AGAIN}"
        return _misplaced(found, wanted) if found < wanted else None


def _misplaced(found: int, wanted: int) -> str:
    return f"The file uses it {wanted} times, but places it {found} times. {AGAIN}"
