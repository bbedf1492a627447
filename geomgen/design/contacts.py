"""The [[contact]], [[allow]] and [[tolerance]] entries of a design or motion file, with names as written."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, cast, get_args

from geomgen.design.inputs import Declaration, known_keys, shown
from geomgen.errors import DesignError

ContactKind = Literal["contact", "fixed", "pin", "slide", "follower", "stop", "gear"]

_KIND = Declaration("contact", "What joins the two parts.", choices=get_args(ContactKind))
_DEPTH = Declaration(0.0, "How far the two parts may overlap.", "mm", 0, 100)
_GROWTH = Declaration(0.0, "How far any face may be out of place.", "mm", 0, 100)


@dataclass(frozen=True)
class DeclaredContact:
    """Two parts that may touch. The names are looked up once the solids are made."""

    parts: tuple[str, str]
    kind: ContactKind = "contact"


@dataclass(frozen=True)
class DeclaredAllowance:
    """Two names or shell patterns, whose parts may overlap by up to `depth` mm."""

    parts: tuple[str, str]
    depth: float


@dataclass(frozen=True)
class DeclaredTolerance:
    """A name or a shell pattern, whose parts may be `plus_minus` mm larger all round."""

    part: str
    plus_minus: float


def read_tolerance(given: Mapping[str, Any]) -> DeclaredTolerance:
    entry = known_keys(given, ("part", "plus_minus"), "[[tolerance]] key")
    part = entry.get("part")
    if type(part) not in (str, int) or not str(part).strip():
        found = "" if part is None else f", not {shown(part)}"
        raise DesignError(f'[[tolerance]] needs the name of a part, such as part = "arm"{found}.')
    if "plus_minus" not in entry:
        raise DesignError("[[tolerance]] needs how far a face may be out of place, in mm: plus_minus = 0.05.")
    growth = _GROWTH.read_number("[[tolerance]] plus_minus", entry["plus_minus"])
    return DeclaredTolerance(str(part).strip(), growth)


def read_contact(given: Mapping[str, Any]) -> DeclaredContact:
    entry = known_keys(given, ("parts", "kind"), "[[contact]] key")
    kind = _KIND.read("[[contact]] kind", entry.get("kind", _KIND.default))
    return DeclaredContact(_two_names(entry.get("parts"), "[[contact]]"), cast(ContactKind, kind))


def read_allowance(given: Mapping[str, Any]) -> DeclaredAllowance:
    entry = known_keys(given, ("parts", "depth"), "[[allow]] key")
    parts = _two_names(entry.get("parts"), "[[allow]]")
    if "depth" not in entry:
        raise DesignError("[[allow]] needs the deepest overlap that is meant, in mm: depth = 0.02.")
    return DeclaredAllowance(parts, _DEPTH.read_number("[[allow]] depth", entry["depth"]))


def _two_names(given: object, where: str) -> tuple[str, str]:
    if isinstance(given, list) and len(given) == 2 and all(type(name) in (str, int) for name in given):
        first, second = (str(name).strip() for name in given)
        if first and second:
            return first, second
    found = "" if given is None else f", not {shown(given)}"
    raise DesignError(f'{where} needs the names of two parts, such as parts = ["arm", "shaft"]{found}.')
