"""The steps after calculation: solids, clearance and files. The kernel loads when one is first called."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from geomgen.as_drawn.verdicts import AsDrawn
from geomgen.calculation import Calculation, calculate
from geomgen.clearance.rules import Rules
from geomgen.clearance.verdicts import Clearance
from geomgen.design.model import DEFAULT_MIN_GAP, Design, read_tolerance_scale
from geomgen.design_file import load
from geomgen.errors import DesignError, GeomgenError
from geomgen.export.targets import check_targets
from geomgen.importing.request import Request
from geomgen.kernel import load_kernel
from geomgen.mechanisms import mechanism
from geomgen.outcome import Outcome
from geomgen.progress import Progress, silent

if TYPE_CHECKING:
    from geomgen.clearance.selection import Products
    from geomgen.importing.inspection import Inspection
    from geomgen.importing.step import StepFile
    from geomgen.importing.step_files import Source
    from geomgen.solids.assembly import Assembly

PathLike = str | os.PathLike[str]


def assemble(design: Design) -> "Assembly":
    """The design's parts as cadquery solids, with their motion, contacts and obstacles."""
    return _assemble(calculate(design), _obstacles(design), silent)


def check(
    subject: "Design | Assembly | PathLike",
    *,
    motion: PathLike | None = None,
    min_gap: float | None = None,
    interference: bool = False,
    allow_depth: float | None = None,
    only: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    bodies: bool = False,
    time_limit: float | None = None,
    encoding: str | None = None,
    ground: str | Sequence[str] = (),
    drive: str | None = None,
    travel: tuple[float, float] | None = None,
    progress: Progress = silent,
) -> Clearance:
    """Prove the clearance of a design, a design file, an assembly, or a STEP file with its `motion` file.

    The keywords are the options of `geomgen check`: see docs/assemblies.md.
    """
    request = Request(
        motion=motion,
        min_gap=min_gap,
        interference=interference,
        allow_depth=allow_depth,
        only=only,
        ignore=ignore,
        bodies=bodies,
        time_limit=time_limit,
        encoding=encoding,
        ground=ground,
        drive=drive,
        travel=travel,
        tolerance_scale=None,
    )
    return examine(subject, request, progress).clearance


def check_as_drawn(
    subject: "Design | Assembly | PathLike",
    *,
    motion: PathLike | None = None,
    tolerance_scale: float = 1.0,
    progress: Progress = silent,
) -> AsDrawn:
    """The worst that the sheets of a design allow, or the [[tolerance]] entries of a STEP file's `motion`."""
    request = Request(motion=motion, tolerance_scale=read_tolerance_scale(tolerance_scale))
    return cast(AsDrawn, examine(subject, request, progress).as_drawn)


def build(
    design: Design,
    folder: PathLike | None = None,
    *,
    drawings: bool = True,
    tolerance_scale: float | str = 1.0,
    jobs: int | None = None,
    progress: Progress = silent,
) -> Outcome:
    """Calculate, model, check and write everything to `folder` (out/<name> by default).

    The files are written whatever the verdict: see `Outcome.clearance`. On Linux, `jobs` processes share
    each stage of the writing: by default one for each core, up to 4.
    """
    from geomgen.export.staging import staged_build

    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise GeomgenError(f"jobs must be a whole number, 1 or more, not {jobs!r}.")
    home = default_folder(design) if folder is None else Path(folder)
    rules = Rules(design.min_gap, tolerance_scale=read_tolerance_scale(tolerance_scale))
    calculation, obstacles = calculate(design), _obstacles(design)
    with staged_build(home, design, _linked_files(obstacles)) as scratch:
        assembly = _assemble(calculation, obstacles, progress)
        from geomgen.forks import Forks
        from geomgen.package import files_of_solids, files_of_verdicts, part_sheets

        with Forks(jobs) as forks:
            forks.start(files_of_solids(assembly, design.name, scratch))
            if drawings:
                progress("Dimensioning the parts", 0, 1)
                forks.start(part_sheets(assembly, design, scratch))
            outcome = _prove(design.name, assembly, rules, calculation, progress)
            if outcome.clearance.interrupted:  # a half-checked build must not replace the last whole one
                raise KeyboardInterrupt
            forks.start(files_of_verdicts(outcome, scratch, home, drawings))
            forks.finish(partial(progress, "Writing the files"))
    return outcome


def default_folder(design: Design) -> Path:
    from geomgen.export.names import folder_name

    return Path("out") / folder_name(design.name)


def is_step(path: Path) -> bool:
    from geomgen.importing.step_text import SUFFIXES

    return path.suffix.lower() in SUFFIXES


def examine(
    subject: "Design | Assembly | PathLike",
    request: Request,
    progress: Progress,
    outputs: Sequence[Path | None] = (),
) -> Outcome:
    """`check`, keeping the assembly and the calculation. `outputs` may not be files that it reads."""
    if isinstance(subject, str | os.PathLike):
        if is_step(Path(subject)):
            rules = request.rules(DEFAULT_MIN_GAP)
            assembly = _read(Path(subject), request, progress, outputs)
            return _prove(Path(subject).stem, assembly, rules, None, progress)
        subject = load(subject)
    if request.motion is not None:
        raise GeomgenError("A motion file goes with a STEP file. A design has its own motion.")
    if request.driving().is_given:
        raise GeomgenError("A ground, a drive and a travel go with a STEP file. A design has its own motion.")
    if not isinstance(subject, Design):
        if request.bodies or request.encoding:
            raise GeomgenError("`bodies` and `encoding` say how to read a file. An assembly is already read.")
        return _prove("assembly", subject, request.rules(DEFAULT_MIN_GAP), None, progress)
    rules = request.rules(subject.min_gap)
    calculation = calculate(subject)
    obstacles = _obstacles(subject, request.encoding)
    check_targets(outputs, [*subject.files, *_linked_files(obstacles)])
    assembly = _assemble(calculation, obstacles, progress, request.bodies)
    return _prove(subject.name, assembly, rules, calculation, progress, has_spare_core=True)


def inspect(
    path: Path, request: Request, progress: Progress, outputs: Sequence[Path | None] = ()
) -> "Inspection":
    """What a STEP file holds. `outputs` may not be files that it reads."""
    from geomgen.importing.step_files import open_step

    driving = request.driving()
    source = open_step(path, request.encoding)
    check_targets(outputs, [path, *source.linked_files])
    step = _read_step(source, request, progress)
    progress("Looking for joints", 0, 1)
    from geomgen.importing.inspection import inspect_step

    return inspect_step(path, source.linked_files, step, driving)


def _read_step(source: "Source", request: Request, progress: Progress) -> "StepFile":
    progress("Reading the STEP file", 0, 1)
    load_kernel()
    from geomgen.importing.step import read_step

    return read_step(source, request.bodies)


def _read(path: Path, request: Request, progress: Progress, outputs: Sequence[Path | None]) -> "Assembly":
    """Bad files are refused before the kernel loads."""
    from geomgen.importing.motion_file import read_motion_file
    from geomgen.importing.step_files import open_step

    driving = request.driving()
    source = open_step(path, request.encoding)
    motion = None if request.motion is None else read_motion_file(Path(request.motion))
    check_targets(outputs, [path, *source.linked_files, *(motion.files if motion else ())])
    step = _read_step(source, request, progress)
    if not (motion or driving.is_given):
        return step.assembly()
    progress("Working out the motion", 0, 1)
    from geomgen.importing.motion import with_motion

    return with_motion(step, motion, driving)


def _obstacles(design: Design, encoding: str | None = None) -> list["Source"]:
    from geomgen.importing.step_files import open_step

    return [open_step(obstacle.file, encoding) for obstacle in design.obstacles]


def _linked_files(sources: Sequence["Source"]) -> list[Path]:
    return [file for source in sources for file in source.linked_files]


def _assemble(
    calculation: Calculation, obstacles: Sequence["Source"], progress: Progress, bodies: bool = False
) -> "Assembly":
    design = calculation.design
    progress("Loading the CAD kernel", 0, 1)
    load_kernel()
    from geomgen.importing.obstacles import with_obstacles

    progress("Making the solids", 0, 1)
    try:
        assembly = mechanism(design.kind).assemble(design.inputs, calculation.sizing)
    except MemoryError:
        raise
    except Exception as error:  # the kernel's exceptions share no base class
        if isinstance(error, DesignError) and error.input:
            raise
        cause = str(error).rstrip(".") if isinstance(error, GeomgenError) else repr(error)
        declared = design.inputs.declarations().items()
        changed = [name for name, each in declared if getattr(design.inputs, name) != each.default]
        changed += [f"[{name}]" for name in design.inputs.own_tables]
        raise DesignError(
            f"The solids could not be made ({cause}). Move these inputs nearer their defaults: "
            f"{', '.join(changed)}."
        ) from error
    return with_obstacles(assembly, design, obstacles, bodies)


def _prove(
    name: str,
    assembly: "Assembly",
    rules: Rules,
    calculation: Calculation | None,
    progress: Progress,
    has_spare_core: bool = False,
) -> Outcome:
    """With a spare core, the parts are dimensioned for the analysis as drawn while the proof runs."""
    products: Products = {}
    with ExitStack() as meanwhile:
        if has_spare_core and rules.tolerance_scale is not None:
            from geomgen.dimensioning.ahead import dimensioning_meanwhile

            meanwhile.enter_context(dimensioning_meanwhile(assembly.parts))
        from geomgen.clearance.disturbed import prove_all  # it is slow to load, and the fork need not wait

        clearance = prove_all(assembly, rules, progress, products)
    as_drawn = None
    if rules.tolerance_scale is not None:
        from geomgen.as_drawn.analysis import analyse

        try:
            as_drawn = analyse(assembly, clearance, rules, progress, products)
        except KeyboardInterrupt:
            if not rules.answer_on_interrupt:
                raise
            clearance = replace(clearance, interrupted=True)  # its findings stand
            as_drawn = analyse(assembly, clearance, rules, progress, products)
    return Outcome(name, assembly, clearance, calculation, as_drawn, products)
