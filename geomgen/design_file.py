"""Making a design of any kind, reading it from its file, and writing that file."""

import os
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

from geomgen.design.contacts import read_allowance, read_contact, read_tolerance
from geomgen.design.inputs import Value, known_keys, tidy
from geomgen.design.model import DEFAULT_MIN_GAP, FORMAT, Design, Obstacle, read_min_gap
from geomgen.design.reading import beside, check_format, design_name, table, tables, vector
from geomgen.design.text import MEGABYTE, read_toml, toml_text
from geomgen.errors import DesignError
from geomgen.mechanisms import KINDS, kind_name, mechanism

_KEYS = ("format", "kind", "name", "min_gap", "inputs", "obstacle", "contact", "allow", "tolerance")


def new(kind: str, /, **inputs: object) -> Design:
    """A design of this kind with its defaults, changed by `inputs`."""
    kind = kind_name(kind)
    return Design(kind, kind, mechanism(kind).inputs.model_validate(inputs))


def load(path: str | os.PathLike[str], /, **inputs: object) -> Design:
    """Read a design file. `inputs` take the place of the file's own."""
    path = Path(path)
    given = read_toml(path, "design file", MEGABYTE)
    kinds = [value for key, value in given.items() if tidy(key) == "kind"]
    if not kinds:
        raise DesignError(f'{path} has no kind. Start it with kind = "...", one of {", ".join(KINDS)}.')
    kind = kind_name(kinds[0])
    model = mechanism(kind).inputs
    own_tables = {tidy(key): value for key, value in given.items() if tidy(key) in model.own_tables}
    declared = model.model_validate(own_tables).declarations()
    if misplaced := [key for key in given if tidy(key) in declared]:
        raise DesignError(f"{misplaced[0]} is an input: move it below the line [inputs].", tidy(misplaced[0]))
    document = known_keys(given, (*_KEYS, *model.own_tables), "key")
    check_format(document, path)
    written = table(document.get("inputs", {}), "[inputs]")
    if misplaced := [key for key in written if tidy(key) in _KEYS]:
        raise DesignError(f"{misplaced[0]} is not an input: move it above the line [inputs].")
    values = known_keys(written, declared, "input") | known_keys(inputs, declared, "input")
    return replace(
        new(kind, **own_tables, **values),
        name=design_name(document.get("name", path.stem)),
        min_gap=read_min_gap(document.get("min_gap", DEFAULT_MIN_GAP)),
        obstacles=tuple(_obstacle(entry, path.parent) for entry in tables(document, "obstacle")),
        contacts=tuple(map(read_contact, tables(document, "contact"))),
        allowances=tuple(map(read_allowance, tables(document, "allow"))),
        tolerances=tuple(map(read_tolerance, tables(document, "tolerance"))),
        source=path.absolute(),
    )


def _obstacle(given: dict[str, Any], folder: Path) -> Obstacle:
    entry = known_keys(given, ("file", "offset", "rotation"), "[[obstacle]] key")
    if "file" not in entry:
        raise DesignError('An [[obstacle]] needs a STEP file: file = "housing.step".')
    return Obstacle(
        beside(folder, entry["file"], "[[obstacle]] file"),
        vector(entry.get("offset", [0, 0, 0]), "[[obstacle]] offset", "mm"),
        vector(entry.get("rotation", [0, 0, 0]), "[[obstacle]] rotation", "°"),
    )


def toml_value(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return toml_text(value) if isinstance(value, str) else repr(value)


def design_text(design: Design, folder: Path | None = None, named: bool = True) -> str:
    """A commented design file with every input. Obstacle paths are relative to `folder`, if given."""
    lines = [f"# {KINDS[design.kind]}", f"format = {FORMAT}", f"kind = {toml_text(design.kind)}"]
    lines += [f"name = {toml_text(design.name)}"] if named else []
    lines += [f"min_gap = {design.min_gap!r}  # the least gap that counts as clear, mm", "", "[inputs]"]
    for name, declared in design.inputs.declarations().items():
        if name not in type(design.inputs).model_fields:  # it stands in one of the kind's own tables
            continue
        value = getattr(design.inputs, name)
        symbol = f"{declared.symbol}: " if declared.symbol else ""
        comment = f"{symbol}{declared.description} ({declared.allowed})"
        lines += textwrap.wrap(comment, 108, initial_indent="# ", subsequent_indent="# ")
        lines += [f"# {name} =" if value is None else f"{name} = {toml_value(value)}", ""]
    lines += design.inputs.table_lines()
    for obstacle in design.obstacles:
        lines += ["[[obstacle]]", f"file = {toml_text(_relative(obstacle.file, folder))}"]
        lines += [f"offset = {list(obstacle.offset)}", f"rotation = {list(obstacle.rotation)}", ""]
    for contact in design.contacts:
        lines += ["[[contact]]", _parts_line(contact.parts), f"kind = {toml_text(contact.kind)}", ""]
    for allowance in design.allowances:
        lines += ["[[allow]]", _parts_line(allowance.parts), f"depth = {allowance.depth!r}", ""]
    for each in design.tolerances:
        lines += ["[[tolerance]]", f"part = {toml_text(each.part)}", f"plus_minus = {each.plus_minus!r}", ""]
    return "\n".join(lines)


def _parts_line(parts: tuple[str, str]) -> str:
    return f"parts = [{', '.join(map(toml_text, parts))}]"


def _relative(file: Path, folder: Path | None) -> str:
    try:
        return (Path(os.path.relpath(file, folder)) if folder else file).as_posix()
    except ValueError:  # on another Windows drive
        return file.as_posix()
