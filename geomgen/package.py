"""Every file of a build, written into one folder.

Whatever loads compiled code is imported where it is used, so that the first files need not wait for that.
"""

import json
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from geomgen.design.model import Design
from geomgen.design_file import design_text
from geomgen.dimensioning.parts import dimensioned
from geomgen.drawings import design_name, prepare_sheets, write_assembly_drawing, write_part_drawing
from geomgen.export.bom import bill_of_materials, write_bom
from geomgen.export.flat import write_flat
from geomgen.export.motion import write_motion
from geomgen.export.posing import posed_text
from geomgen.export.solidworks import write_solidworks
from geomgen.export.step import write_assembly, write_part
from geomgen.export.stl import write_stl
from geomgen.forks import Task
from geomgen.outcome import Outcome
from geomgen.solids.assembly import Assembly, Part


def files_of_solids(assembly: Assembly, name: str, folder: Path) -> list[Task]:
    """The tasks that write the solids and their outlines. No verdict can change these, or the part sheets."""
    for each in ("parts", "flat"):
        (folder / each).mkdir(exist_ok=True)
    # The largest first. Each part keeps its volume, which its STL file and the lists both need.
    parts = sorted(assembly.parts, key=lambda part: -part.volume)
    return [
        partial(write_assembly, assembly, name, folder / "assembly.step"),
        *(partial(_write_part_files, part, name, folder) for part in parts),
    ]


def part_sheets(assembly: Assembly, design: Design, folder: Path) -> list[Task]:
    """The tasks that draw the made parts, the longest first.

    What the analysis as drawn or the later files need too is worked out here, since a fork would lose it.
    """
    made = [item for item in bill_of_materials(assembly) if item.made]
    made.sort(key=lambda item: -len(dimensioned(item.part).measures))
    prepare_sheets(made)
    title = design_name(design.name, design.kind)
    return [partial(write_part_drawing, item, assembly, title, folder) for item in made]


def files_of_verdicts(outcome: Outcome, folder: Path, home: Path, drawings: bool) -> list[Task]:
    """The tasks that write the rest, the longest first. The files will be moved from `folder` to `home`."""
    return [
        *([partial(write_assembly_drawing, outcome, folder)] if drawings else []),
        partial(write_report, outcome, folder / "report.html"),
        partial(write_worst, outcome, folder / "worst.step", folder / "assembly.step"),
        partial(write_results, outcome, folder / "results.json"),
        partial(_write_lists, outcome, folder, home),
    ]


def _write_part_files(part: Part, name: str, folder: Path) -> None:
    write_part(part, name, folder / "parts" / f"{part.name}.step")
    write_stl(part, folder / "parts" / f"{part.name}.stl")
    if part.blank is not None:
        write_flat(part.blank, folder / "flat" / f"{part.name}.dxf", part.dimensions)


def _write_lists(outcome: Outcome, folder: Path, home: Path) -> None:
    write_motion(outcome.assembly, folder / "motion.toml", outcome.name)
    if outcome.calculation:
        text = design_text(outcome.calculation.design, home.resolve())
        (folder / "design.toml").write_text(text, encoding="utf-8", newline="\n")
    write_bom(outcome, folder)
    write_solidworks(outcome, folder)


def write_results(outcome: Outcome, path: Path) -> None:
    from geomgen.drawings.manufacture import manufacture_notes

    document: dict[str, Any] = outcome.calculation.as_dict() if outcome.calculation else {}
    document["parts"] = [
        {
            "name": part.name,
            "quantity": quantity,
            "volume": round(part.volume, 4),
            "material": part.material,
            "standard": part.standard or None,
            "notes": manufacture_notes(part),
        }
        for part, quantity in outcome.assembly.parts.items()
    ]
    document["clearance"] = outcome.clearance.as_dict()
    if outcome.as_drawn:
        document["as_drawn"] = outcome.as_drawn.as_dict()
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def write_report(outcome: Outcome, path: Path) -> None:
    from geomgen.report.writing import report_html

    path.write_text(report_html(outcome), encoding="utf-8", newline="\n")


def write_worst(outcome: Outcome, path: Path, unposed: Path | None = None) -> None:
    """The assembly, obstacles included, at the worst pair's shaft angle. `unposed` is its file at angle 0."""
    worst = outcome.clearance.worst
    angle = worst.angle if worst and worst.angle is not None else 0.0
    if unposed and (text := posed_text(unposed, outcome.assembly, angle)):
        path.write_text(text, encoding="latin-1", newline="\n")
    else:
        write_assembly(outcome.assembly, outcome.name, path, angle=angle, obstacles=True)


def write_findings(outcome: Outcome, worst: Path | None, report: Path | None) -> None:
    """The single files that `check` can write. Each appears whole or not at all."""
    for path, write in ((worst, write_worst), (report, write_report)):
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(dir=path.parent, prefix=".geomgen-") as scratch:
                write(outcome, Path(scratch) / path.name)
                (Path(scratch) / path.name).replace(path)
