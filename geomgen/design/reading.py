"""The entries that design files, motion files and the command line share, each read or refused."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from geomgen.design.inputs import Declaration, shown, tidy
from geomgen.design.model import FORMAT
from geomgen.errors import DesignError
from geomgen.kinematics.motion import Vector

_LONGEST_NAME = 120


def settings(pairs: Iterable[str]) -> dict[str, str]:
    """The inputs in `--set name=value` arguments. The last one of a name counts."""
    found = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals or not name.strip():
            raise DesignError(f"--set takes name=value, not {shown(pair)}.")
        value = value.strip()
        is_quoted = value[:1] in ("'", '"') and value[-1] == value[0]
        found[tidy(name)] = value[1:-1] if is_quoted else value
    return found


def design_name(given: object) -> str:
    name = str(given).strip()
    if not isinstance(given, str | int | float) or not 0 < len(name) <= _LONGEST_NAME:
        raise DesignError(f"name = {shown(given)}: give text of 1 to {_LONGEST_NAME} characters.", "name")
    if any(ord(letter) < 32 or 0xD800 <= ord(letter) < 0xE000 for letter in name):
        raise DesignError(f"name = {shown(given)}: it holds a control character.", "name")
    return name


def check_format(document: Mapping[str, Any], path: Path) -> None:
    if str(document.get("format", FORMAT)) != str(FORMAT):
        raise DesignError(
            f"{path} has format {shown(document['format'])}; this geomgen reads format {FORMAT}. Upgrade it."
        )


def table(given: object, where: str) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise DesignError(f"{where} must be a table of name = value entries, not {shown(given)}.")
    return given


def tables(document: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    """The [[key]] entries of a document. A single [key] counts as one."""
    given = document.get(key, [])
    return [table(entry, f"[[{key}]]") for entry in (given if isinstance(given, list) else [given])]


def number(given: object, name: str, unit: str) -> float:
    return Declaration(0.0, "", unit, -1e9, 1e9).read_number(name, given)


def vector(given: object, name: str, unit: str) -> Vector:
    if not isinstance(given, list) or len(given) != 3:
        raise DesignError(f"{name} = {shown(given)}: give three numbers, such as [0, 0, 1.5].")
    x, y, z = (number(value, name, unit) for value in given)
    return x, y, z


def beside(folder: Path, given: object, name: str) -> Path:
    """A file that another one names, relative to that one's folder."""
    if not isinstance(given, str) or not given.strip() or "\0" in given:
        raise DesignError(f"{name} = {shown(given)}: give a file's name in quotes.")
    return Path(os.path.abspath(folder / given.strip().replace("\\", "/")))
