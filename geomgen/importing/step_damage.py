"""Taking the damaged records out of a STEP file, so that the kernel reads the rest and never meets them."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from geomgen.importing.step_contents import PLACEMENT, PRODUCT, USAGE, Contents
from geomgen.importing.step_text import damaged
from geomgen.importing.step_units import direct_units

_BLANK = b"CARTESIAN_POINT('',(0.,0.,0.))"  # refers to nothing, and the kernel makes nothing of it
_NAMING = f"PRODUCT|PRODUCT_DEFINITION_FORMATION.*|{PRODUCT}"
_CURVE = r"(?!.*(PCURVE|EDGE_|STYLE))(.*CURVE.*|(POLY)?LINE|CIRCLE|ELLIPSE|PARABOLA|HYPERBOLA)"
_SHAPING = "PRODUCT_DEFINITION_SHAPE|SHAPE_DEFINITION_REPRESENTATION|SHAPE_REPRESENTATION_RELATIONSHIP"
TREE = f"{USAGE}|{PLACEMENT}|{_SHAPING}"
"""The kinds of record that put shapes into products, and products into assemblies."""


@dataclass(frozen=True)
class Mended:
    text: bytes  # for the kernel
    broken: Collection[int]  # the bodies that are lost or were taken out
    notes: list[str]


def mend(contents: Contents, path: Path, unreadable: Collection[int] = ()) -> Mended:
    """Damage to a body costs that body, and damage outside the geometry nothing. Damaged places are refused.

    A record is damaged if it rests on a lost record, on endless references, or on one of `unreadable`.
    """
    records = contents.records
    changes = direct_units(records)
    broken: set[int] = set()
    notes = []
    # Damage stops at these: a shape can do without one of its bodies, and a product without its context.
    lasting = {*records.of_kind(_NAMING), *contents.owners}
    faulty = records.with_lost_references() | records.endless(but=lasting)
    faulty |= _misshapen(contents) | set(unreadable)
    if faulty:
        spoilt = records.resting_on(faulty, but=lasting)
        _check_places(contents, spoilt, path)
        changes |= _without_lost_items(contents) | dict.fromkeys(spoilt, _BLANK)
        broken = {
            body.number for body in contents.bodies if body.number in spoilt or body.number not in records
        }
        if not (broken or unreadable):
            notes.append(
                f"{path.name} has lost references outside its geometry, the first in record #{min(faulty)}. "
                "No body depends on them."
            )
    return Mended(records.edited(_without_links(contents) | changes), broken, notes)


def _misshapen(contents: Contents) -> set[int]:
    """Records that the kernel uses without a look, and crashes on.

    They are a body's points and directions that lack a coordinate, and curves on surfaces with no curve.
    """
    records = contents.records
    on_surfaces = set(records.of_kind("DEFINITIONAL_REPRESENTATION"))
    flat = records.with_few_commas(3).intersection(records.of_kind("CARTESIAN_POINT|DIRECTION"))
    if flat:
        flat &= records.needed_by((body.number for body in contents.bodies), but=on_surfaces)
    empty = on_surfaces - records.holders(records.of_kind(_CURVE)) if on_surfaces else set()
    return flat | records.holders(empty).intersection(records.of_kind("PCURVE"))


def _check_places(contents: Contents, spoilt: set[int], path: Path) -> None:
    """The kernel would put a part with a damaged placement somewhere else, and say nothing."""
    records = contents.records
    vital = records.of_kind(f"{USAGE}|{PLACEMENT}")
    for representation in contents.owners:
        vital += [item for item in contents.items(representation) if records.is_a(item, "MAPPED_ITEM")]
        vital += records.references(representation, 2, "REPRESENTATION")
    for number in vital:
        if number in spoilt or number not in records:
            raise damaged(path, f"record #{number}, which places parts, is lost or rests on a spoilt one")


def _without_lost_items(contents: Contents) -> dict[int, bytes]:
    records = contents.records
    changes = {}
    for representation in contents.owners:
        if not all(item in records for item in contents.items(representation)):
            kept = b",".join(b"#%d" % item for item in contents.items(representation) if item in records)
            listed = records.field(representation, 1, "REPRESENTATION")
            changes[representation] = records.content(representation).replace(listed, b"(%s)" % kept, 1)
    return changes


def _without_links(contents: Contents) -> dict[int, bytes]:
    """The kernel would open any file that a link names. Meshes go too: they are never checked."""
    records = contents.records
    meshes = [body.number for body in contents.bodies if body.kind == "mesh"]
    changes = dict.fromkeys([*meshes, *records.of_kind("APPLIED_DOCUMENT_REFERENCE")], _BLANK)
    for product in records.of_kind("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"):
        changes[product] = b"PRODUCT_DEFINITION(%s)" % b",".join(records.field(product, n) for n in range(4))
    return changes
