"""A STEP file and the files that it links to, each opened and checked before the kernel loads."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from geomgen.design.inputs import shown
from geomgen.errors import GeomgenError
from geomgen.importing.step_contents import MOST_LEVELS, MOST_PARTS, Contents, is_step_name
from geomgen.importing.step_damage import Mended, mend
from geomgen.importing.step_records import Records
from geomgen.importing.step_text import check_encoding, in_utf8, plain_text, step_bytes


@dataclass(frozen=True)
class FileLink:
    """A file in which a product keeps its shape."""

    name: str  # as the linking file writes it
    source: "Source | None" = None
    fault: str = ""  # why there is no source


@dataclass(eq=False)
class Source:
    """One file, ready for the kernel."""

    path: Path
    contents: Contents
    mended: Mended
    notes: list[str]
    links: dict[int, list[FileLink]] = field(default_factory=dict)  # by product
    linked_files: list[Path] = field(default_factory=list)  # of the top file: all levels, readable or not


def open_step(path: Path, encoding: str | None = None) -> Source:
    """A fault of this file is raised. A fault of a linked file is kept in its Link."""
    if encoding is not None:
        check_encoding(encoding)
    opener = _Opener(path, encoding)
    source = opener.open(path)
    source.linked_files = opener.linked_files
    return source


def linked_files(path: Path) -> list[Path]:
    """The files, all within its folder, that a check of this STEP file reads besides it."""
    return open_step(path).linked_files


class _Opener:
    def __init__(self, top: Path, encoding: str | None) -> None:
        self._folder = Path(os.path.realpath(top.parent))
        self._encoding = encoding
        self._has_guessed = False
        self._opening: list[str] = []  # the real paths of the files that led to the one in hand
        self._opened: dict[str, Source | GeomgenError] = {}
        self.linked_files: list[Path] = []

    def open(self, path: Path) -> Source:
        data, notes = in_utf8(step_bytes(path), path, self._encoding)
        contents = Contents(Records(plain_text(data, path), path), path)
        mended = mend(contents, path)
        if notes and self._has_guessed:  # one note on the encoding serves for all the files
            notes = []
        self._has_guessed |= bool(notes)
        source = Source(path, contents, mended, [*notes, *mended.notes])
        shaped = {body.product for body in contents.bodies} | contents.children.keys()
        self._opening.append(os.path.realpath(path))
        for product, names in contents.links.items():
            steps = list(filter(is_step_name, names))
            if product == 0:
                fault = "{} names this file, but does not say where in the assembly it belongs."
                source.links[0] = [FileLink(name, fault=fault.format(path.name)) for name in names]
            elif product not in shaped:
                source.links[product] = [self._link(source, name) for name in steps or names[:1]]
            elif steps:
                source.notes.append(
                    f"{contents.name(product)} has its own shape in {path.name}, so the file "
                    f"{shown(steps[0])}, which it also names, was not read."
                )
        self._opening.pop()
        return source

    def _link(self, holder: Source, name: str) -> FileLink:
        try:
            path = self._find(holder, name)
        except GeomgenError as error:
            return FileLink(name, fault=f"Its shape is kept in {shown(name)}, which {error}")
        real = os.path.realpath(path)
        if path not in self.linked_files:
            self.linked_files.append(path)
        if real in self._opening:
            return FileLink(
                name, fault=f"Its shape is kept in {shown(name)}, whose links lead back to itself."
            )
        if len(self._opening) >= MOST_LEVELS or len(self._opened) > 2 * MOST_PARTS:
            return FileLink(
                name, fault=f"Its shape is kept in {shown(name)}, past the limits on linked files."
            )
        if real not in self._opened:
            try:
                self._opened[real] = self.open(path)
            except GeomgenError as error:
                self._opened[real] = error
        found = self._opened[real]
        return FileLink(name, found) if isinstance(found, Source) else FileLink(name, fault=str(found))

    def _find(self, holder: Source, name: str) -> Path:
        """The file as it is written, or else beside the holder: exporters write their own folders."""
        if "\0" in name:
            raise GeomgenError("is no file's name.")
        written = name.replace("\\", "/")
        beside = _any_case(holder.path.parent, written.rpartition("/")[2])
        is_relative = not (written.startswith("/") or ":" in written or ".." in written.split("/"))
        places = [_any_case(holder.path.parent, written), beside] if is_relative else [beside]
        if ".." in written.split("/"):  # a file in a sub-folder may point up to the top file's folder
            above = Path(os.path.abspath(holder.path.parent / written))
            places = [above, beside] if self._is_inside(above.parent) else places
        for path in filter(os.path.lexists, places):
            if not self._is_inside(path):
                raise GeomgenError(
                    "leads out of the assembly's folder. Copy the file itself into the folder."
                )
            if path == beside and written.startswith(".."):
                holder.notes.append(
                    f"{shown(name)} is outside the folder, so {beside} was read in its place."
                )
            return path
        raise GeomgenError(f"is not beside {holder.path.name}. Copy it there, or export all into one file.")

    def _is_inside(self, path: Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(self._folder)


def _any_case(folder: Path, relative: str) -> Path:
    """The file of this name, or the one that differs from it only in case, as on Windows."""
    path = folder / relative
    if os.path.lexists(path):
        return path
    try:
        twins = [name for name in os.listdir(path.parent) if name.casefold() == path.name.casefold()]
    except (OSError, ValueError):
        return path
    return path.with_name(twins[0]) if len(twins) == 1 else path
