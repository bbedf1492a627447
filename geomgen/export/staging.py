"""Writing an output folder safely: build aside, move in at the end, and never destroy a user's file."""

import logging
import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path, PurePosixPath

from filelock import FileLock, Timeout

from geomgen.design.model import Design
from geomgen.design_file import load
from geomgen.errors import GeomgenError
from geomgen.export.manifest import MANIFEST, Files, digest, files_in, is_plain, read_manifest, write_manifest
from geomgen.export.targets import protect_inputs, same_file
from geomgen.failures import room_advice

BUILD_FILES = ("assembly.step", "design.toml", "motion.toml", "results.json", "bom.csv", "report.html")
SCRATCH = ".geomgen-scratch"

_log = logging.getLogger("geomgen")


@contextmanager
def staged(
    folder: Path, expected: Iterable[str] = BUILD_FILES, inputs: Sequence[Path] = (), keep: Sequence[str] = ()
) -> Iterator[Path]:
    """Yield an empty folder whose files replace the last output in `folder` if the block succeeds.

    A file that is in the way and that geomgen did not write is refused: at once if it is one of the
    `expected` paths, else at the end. An output that the user edited is kept as `<name>.edited.<type>`.
    None of the `inputs` is replaced or removed. The files named in `keep` stay as they stand.
    """
    try:
        folder = Path(os.path.realpath(folder))
        _check_scratch(folder, inputs)
        with _workshop(folder) as scratch:
            own = {name: digests for name, digests in read_manifest(folder).items() if name not in keep}
            _check_way(folder, [name for name in expected if name not in keep], own, inputs)
            (scratch / "new").mkdir()
            yield scratch / "new"
            for name in keep:
                (scratch / "new" / name).unlink(missing_ok=True)
            _move_in(folder, scratch, inputs, keep)
    except OSError as error:
        raise write_error(error, folder) from None


def staged_build(folder: Path, design: Design, linked: Iterable[Path] = ()) -> AbstractContextManager[Path]:
    """`staged` for a build of `design`, whose obstacles link to the files `linked`.

    A folder may be built again from its own design.toml, which then stays as it is.
    """
    inputs = [*design.files, *linked]
    if design.source and _describes(folder / "design.toml", design):
        inputs.remove(design.source)
        return staged(folder, inputs=inputs, keep=["design.toml"])
    return staged(folder, inputs=inputs)


def _describes(file: Path, design: Design) -> bool:
    """Whether `design` was read from this file, and has not been changed since."""
    return design.source is not None and same_file(file, design.source) and load(design.source) == design


def _check_scratch(folder: Path, inputs: Iterable[Path]) -> None:
    for file in inputs:
        if Path(os.path.realpath(file)).is_relative_to(folder / SCRATCH):
            raise GeomgenError(f"{file} lies in a folder that geomgen clears before it writes. Move it out.")


def write_error(error: OSError, folder: Path) -> GeomgenError:
    """The system's refusal in a user's terms."""
    paths = [str(path) for path in (error.filename, error.filename2) if path and SCRATCH not in str(path)]
    place = paths[0] if paths else folder
    if isinstance(error, PermissionError):
        advice = "Close any program that has it open, such as SolidWorks or Excel, or choose another folder."
    else:
        advice = room_advice(error, place) or "Choose another output folder."
    return GeomgenError(f"Cannot write {place}: {error.strerror or error}. {advice}")


@contextmanager
def _workshop(folder: Path) -> Iterator[Path]:
    """The scratch folder, held against other builds. Folders made for it are removed if they stay empty."""
    scratch = folder / SCRATCH
    if scratch.is_symlink() or (folder.exists() and not folder.is_dir()):
        raise _in_the_way(scratch if scratch.is_symlink() else folder)
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    with ExitStack() as cleanup:
        cleanup.callback(_prune, [scratch, *made])
        scratch.mkdir(parents=True, exist_ok=True)
        lock = FileLock(scratch / "lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise GeomgenError(f"Another geomgen is writing to {folder}. Wait for it to finish.") from None
        cleanup.callback(_release, lock)
        for name in ("new", "old"):
            shutil.rmtree(scratch / name, ignore_errors=True)  # left by a run that was killed
            cleanup.callback(shutil.rmtree, scratch / name, ignore_errors=True)
        yield scratch


def _release(lock: FileLock) -> None:
    with suppress(OSError):  # on Windows the file is open still, and releasing removes it
        os.unlink(lock.lock_file)
    lock.release()


def _prune(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


def _in_the_way(path: Path) -> GeomgenError:
    return GeomgenError(
        f"{path} is in the way, and geomgen did not write it. Move it, or choose another output folder."
    )


def _check_way(folder: Path, names: Collection[str], own: Files, inputs: Sequence[Path]) -> None:
    """Refuse to write `names` and to remove the `own` files, if that would harm a file of the user's."""
    protect_inputs((folder / name for name in (*names, *own, MANIFEST)), inputs)
    for name in names:
        for parent in (folder / step for step in reversed(PurePosixPath(name).parents)):
            if os.path.lexists(parent) and not (parent.is_dir() and parent.resolve() == parent):
                raise _in_the_way(parent)
        if os.path.lexists(folder / name) and not (name in own and is_plain(folder, name)):
            raise _in_the_way(folder / name)
    if os.name == "nt":  # where a file that a program holds open cannot be replaced
        for name in own:
            if is_plain(folder, name) and os.access(folder / name, os.W_OK):
                (folder / name).open("r+b").close()


def _move_in(folder: Path, scratch: Path, inputs: Sequence[Path], keep: Sequence[str]) -> None:
    """Swap the old files for the new, and swap them back if any one of them cannot be moved."""
    new = files_in(scratch / "new")
    recorded = read_manifest(folder)
    kept = {name: digests for name, digests in recorded.items() if name in keep}
    own = {name: digests for name, digests in recorded.items() if name not in keep}
    _check_way(folder, new, own, inputs)
    present = {name: digest(folder / name) for name in own if is_plain(folder, name)}
    untouched = [name for name in present if present[name] in (*own[name], *new.get(name, ()))]
    edited = {name: _spare_name(folder / name) for name in present if name in new and name not in untouched}
    moves = [
        *((folder / name, spare) for name, spare in edited.items()),
        *((folder / name, scratch / "old" / name) for name in untouched),
        *((scratch / "new" / name, folder / name) for name in new),
    ]
    needed = {folder / step for name in new for step in PurePosixPath(name).parents}
    made = sorted((path for path in needed if not path.exists()), reverse=True)
    begun = []
    try:
        # Both builds are on record meanwhile, so that the run after a power cut knows them all for its own.
        both = {name: [*own.get(name, ()), *new.get(name, ())] for name in own | new}
        write_manifest(folder, kept | both, scratch)
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            os.replace(source, target)
        write_manifest(folder, kept | new, scratch)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists() and target.exists():
                os.replace(target, source)
        _prune(made)
        if recorded:
            write_manifest(folder, recorded, scratch)
        else:
            (folder / MANIFEST).unlink(missing_ok=True)
        raise
    emptied = {folder / step for name in untouched for step in PurePosixPath(name).parents[:-1]}
    _prune(sorted(emptied, reverse=True))
    for name, spare in edited.items():
        _log.warning("%s was edited since the last build. Your version is kept as %s.", name, spare.name)


def _spare_name(path: Path) -> Path:
    names = (f"{path.stem}.edited{f'-{number}' if number > 1 else ''}{path.suffix}" for number in count(1))
    return next(spare for spare in map(path.with_name, names) if not os.path.lexists(spare))
