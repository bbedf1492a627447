"""The batch command."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from geomgen.cli.display import console, print_json, print_table, progress_display, say
from geomgen.cli.options import (
    SAME_NAMES,
    DesignFile,
    Json,
    NoDrawings,
    Settings,
    Strict,
    ToleranceScale,
    open_design,
)
from geomgen.design.model import FORMAT
from geomgen.results import Table
from geomgen.summary import OUT_OF_RANGE

if TYPE_CHECKING:
    from geomgen.batch import RowReport

_SHOWN_ROWS = 40
_SHOWN_COLUMNS = 5
_SHOWN_INPUTS = 3


def batch(
    design: DesignFile,
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A CSV or xlsx file.", show_default=False)],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="DIR", help="The folder to write to.")],
    settings: Settings = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The worksheet to read.")] = None,
    calc_only: Annotated[
        bool, typer.Option("--calc-only", help="Write only the summary of results.")
    ] = False,
    no_drawings: NoDrawings = False,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Worker processes; one a core, up to 8.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The limit for one row; 600.")
    ] = None,
    json: Json = False,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="Put this before each row's name.")
    ] = None,
    strict: Strict = False,
    tolerance_scale: ToleranceScale = "1",
) -> None:
    """Build a variant of a design for each row of a table."""
    from geomgen.batch.reports import SUMMARY, exit_code
    from geomgen.batch.running import DEFAULT_TIMEOUT, run_batch

    base = open_design(design, settings)
    notes = [SAME_NAMES] if settings and name is None and not calc_only else []
    with progress_display() as progress:
        reports = run_batch(
            base,
            table,
            output,
            sheet=sheet,
            calc_only=calc_only,
            drawings=not no_drawings,
            jobs=jobs,
            scheduler=scheduler,
            timeout=DEFAULT_TIMEOUT if timeout is None else timeout,
            progress=progress,
            name=name,
            on_note=notes.append,
            tolerance_scale=tolerance_scale,
        )
    if json:
        print_json({"format": FORMAT, "kind": base.kind, "rows": list(map(asdict, reports)), "notes": notes})
    else:
        print_table(_overview(reports, calc_only))
        say(f"Rows: {_tally(reports)}. See {output / SUMMARY}.")
    unfinished_first = sorted(reports, key=lambda report: report.finished)
    findings = [line for report in unfinished_first if (line := _finding(report))]
    if len(findings) > _SHOWN_ROWS:
        findings[_SHOWN_ROWS:] = [f"{len(findings) - _SHOWN_ROWS} more such rows are in {SUMMARY}."]
    for line in (*(f"Note: {note}" for note in notes), *findings):
        console(stderr=True).print(line, soft_wrap=True)
    raise typer.Exit(exit_code(reports, strict))


def _tally(reports: Sequence["RowReport"]) -> str:
    states = Counter[str](report.status for report in reports)
    states.update(report.verdict for report in reports if report.verdict)
    states.update("failing as drawn" for report in reports if report.as_drawn in ("collision", OUT_OF_RANGE))
    states.update("with a missed stitch" for report in reports if report.stitch == "misses")
    states.update("with a failed rating" for report in reports if report.ratings == "fail")
    return ", ".join(f"{count} {state}" for state, count in states.items())


def _finding(report: "RowReport") -> str:
    """A line on a row that was not finished, was not wholly checked or falls short. Else nothing."""
    row = f"Row {report.row} ({report.name})"
    if not report.finished:
        return f"{row} {report.status}: {report.message}"
    unchecked = [f"{entry['name']} is unchecked. {entry['reason']}" for entry in report.unchecked]
    if found := [*unchecked, *report.shortfalls]:
        return f"{row}: {found[0]}" + (f" And {len(found) - 1} more." if len(found) > 1 else "")
    return ""


def _overview(reports: Sequence["RowReport"], calc_only: bool) -> Table:
    """The first rows and columns of the summary."""
    shown = reports[:_SHOWN_ROWS]
    inputs = list(dict.fromkeys(name for report in shown for name in report.inputs))[:_SHOWN_INPUTS]
    results = list(dict.fromkeys(name for one in shown for name in one.results if name not in one.inputs))
    checked = () if calc_only else ("verdict", "worst gap, mm")
    judged = [
        name for name in ("as_drawn", "stitch", "ratings") if any(getattr(report, name) for report in shown)
    ]
    room = _SHOWN_COLUMNS - len(inputs) - len(judged) - (0 if calc_only else 1)
    results = results[: max(room, 0)]
    rows = [
        [
            *(report.row, report.name, report.status),
            *((report.verdict or "", "" if report.gap is None else report.gap) if checked else ()),
            *(getattr(report, name) or "" for name in judged),
            *(report.inputs.get(name, "") for name in inputs),
            *(report.results.get(name, "") for name in results),
        ]
        for report in shown
    ]
    title = "Variants" if len(shown) == len(reports) else f"The first {len(shown)} of {len(reports)} variants"
    return Table(title, ["row", "name", "status", *checked, *judged, *inputs, *results], rows)
