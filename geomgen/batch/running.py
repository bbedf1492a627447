"""A whole batch: from the table to a folder for each row, and the summary."""

import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from geomgen.batch.dispatch import cluster_pool, local_pool
from geomgen.batch.folders import finished, store, with_own_folders
from geomgen.batch.jobs import Job
from geomgen.batch.obstacles import files_of, pack
from geomgen.batch.reports import SUMMARY, RowReport, summary_rows
from geomgen.batch.table import Variant, read_table
from geomgen.design.model import MIN_GAP, Design, read_tolerance_scale
from geomgen.errors import GeomgenError
from geomgen.export.cells import write_csv
from geomgen.export.manifest import read_manifest
from geomgen.export.staging import staged
from geomgen.progress import Progress, silent
from geomgen.tables.rows import Note, log_note

DEFAULT_TIMEOUT = 600.0
_LONGEST_TIMEOUT = 86_400.0
_MOST_JOBS = 256


def run_batch(
    design: Design,
    table: str | os.PathLike[str],
    folder: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    calc_only: bool = False,
    drawings: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    progress: Progress = silent,
    name: str | None = None,
    on_note: Note = log_note,
    tolerance_scale: float | str = 1.0,
) -> list[RowReport]:
    """Build a variant of `design` for each row of a CSV or xlsx table, and write summary.csv.

    Rows run in `jobs` processes or on a Dask `scheduler`, for `timeout` seconds each at most. A fault in a
    row goes into its report, and the others are still built. Rows that stand finished are skipped.
    A `name` goes before each row's own. `on_note` is told of rows that are left out, such as totals.
    """
    scale = read_tolerance_scale(tolerance_scale)
    _check_options(jobs, scheduler, timeout)
    family = read_table(Path(table), design, sheet, on_note, name)
    output = Path(folder)
    variants = family.variants if calc_only else list(with_own_folders(family.variants, output))
    obstacle_files = {obstacle: files_of(obstacle) for obstacle in design.obstacles}
    obstacles = () if calc_only else tuple(pack(one, obstacle_files[one]) for one in design.obstacles)
    work = {
        one.row: Job(
            one.row,
            replace(one.design, obstacles=(), source=None),
            obstacles,
            calc_only,
            drawings,
            tolerance_scale=scale,
        )
        for one in variants
        if one.design
    }
    inputs = [Path(table), *design.files, *chain(*obstacle_files.values())]
    with staged(output, [SUMMARY], inputs) as scratch:
        if read_manifest(output).keys() - {SUMMARY}:
            raise GeomgenError(f"{output} holds a single build. Choose another folder for the batch.")
        step = "Calculating the rows" if calc_only else "Building the rows"
        progress(step, 0, len(variants))
        done = {one.row: RowReport(one.row, one.name, "refused", one.fault) for one in variants if one.fault}
        if not calc_only:
            done |= {row: earlier for row, job in work.items() if (earlier := finished(job, output))}
        if pending := [job for row, job in work.items() if row not in done]:
            with local_pool(jobs) if scheduler is None else cluster_pool(scheduler) as pool:
                for made in pool.run(pending, timeout):
                    row = made.report.row
                    if made.report.status == "built":
                        done[row] = store(work[row], made, design.obstacles, output, inputs)
                    else:
                        done[row] = made.report
                    progress(step, len(done), len(variants))
        reports = [_with_inputs(done[one.row], one, family.inputs) for one in variants]
        declared = {**design.inputs.declarations(), "min_gap": MIN_GAP}
        write_csv(scratch / SUMMARY, summary_rows(reports, {name: declared[name] for name in family.inputs}))
    return reports


def _check_options(jobs: int | None, scheduler: str | None, timeout: float) -> None:
    if jobs is not None and not 1 <= jobs <= _MOST_JOBS:
        raise GeomgenError(f"--jobs is {jobs}. Allowed: 1 to {_MOST_JOBS}.")
    if jobs is not None and scheduler is not None:
        raise GeomgenError("Give --jobs or --scheduler, not both: a cluster has its own number of workers.")
    if scheduler is not None and not scheduler.strip():
        raise GeomgenError("--scheduler is empty. Give an address such as tcp://host:8786.")
    if not 0 < timeout <= _LONGEST_TIMEOUT:
        raise GeomgenError(f"--timeout is {timeout:g}. Allowed: over 0, up to {_LONGEST_TIMEOUT:g} seconds.")


def _with_inputs(report: RowReport, variant: Variant, names: Sequence[str]) -> RowReport:
    if variant.design is None:
        return report
    design = variant.design
    values = {name: design.min_gap if name == "min_gap" else getattr(design.inputs, name) for name in names}
    return replace(report, inputs=values)
