"""Each row's folder: choosing it, filling it, and knowing later that it is finished."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from geomgen.batch.jobs import Job, JobOutput
from geomgen.batch.reports import SUMMARY, RowReport
from geomgen.batch.table import Variant
from geomgen.design.inputs import shown
from geomgen.design.model import Obstacle
from geomgen.design_file import design_text
from geomgen.errors import GeomgenError
from geomgen.export.manifest import is_inside, is_whole
from geomgen.export.names import folder_name
from geomgen.export.staging import staged

_RECORD = ".geomgen-row.json"


def with_own_folders(variants: Iterable[Variant], output: Path) -> Iterator[Variant]:
    """The variants, with a fault for each whose folder is taken. Windows ignores case, so this does too."""
    owners = {SUMMARY: "the summary"}
    for variant in variants:
        name = folder_name(variant.name)
        owner = owners.setdefault(name.casefold(), f"row {variant.row}")
        if variant.design and owner != f"row {variant.row}":
            fault = f"The name {shown(variant.name)} is taken by {owner}. Give each row its own."
        elif variant.design and (output / name).resolve() != output.resolve() / name:
            fault = f"{output / name} is a link to another place. Remove it, or rename the row."
        else:
            yield variant
            continue
        yield replace(variant, design=None, fault=fault)


def finished(job: Job, output: Path) -> RowReport | None:
    """The report of an earlier run of this very job, if its files stand unchanged."""
    folder = output / folder_name(job.design.name)
    try:
        record = json.loads((folder / _RECORD).read_bytes())
        if record["key"] == job.key and is_whole(folder):
            return replace(RowReport(**record["report"]), row=job.row, status="skipped")
    except (OSError, ValueError, LookupError, TypeError):
        pass
    return None


def store(
    job: Job, made: JobOutput, obstacles: tuple[Obstacle, ...], output: Path, inputs: Sequence[Path]
) -> RowReport:
    """Write a built row's files, but over none of the `inputs`.

    Its design file names the `obstacles` where the user keeps them.
    """
    design = replace(job.design, obstacles=obstacles)
    name = folder_name(design.name)
    report = replace(made.report, folder=name)
    files = {
        **made.files,
        "design.toml": design_text(design, (output / name).resolve()).encode(),
        _RECORD: json.dumps({"key": job.key, "report": asdict(report)}).encode(),
    }
    try:
        if not all(map(is_inside, files)):
            raise GeomgenError("The worker sent a file that would lie outside the row's folder.")
        with staged(output / name, files, inputs) as scratch:
            for path, content in files.items():
                (scratch / path).parent.mkdir(parents=True, exist_ok=True)
                (scratch / path).write_bytes(content)
    except GeomgenError as error:
        return job.fault("failed", str(error)).report
    return report
