"""What the worker does. The kernel is imported only when one of these runs, so the server never loads it."""

import base64
import io
import zipfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from geomgen import pipeline
from geomgen.design.model import Design
from geomgen.design_file import design_text
from geomgen.export.names import folder_name
from geomgen.importing.request import Request
from geomgen.kernel import load_kernel
from geomgen.progress import Progress
from geomgen.serve.worker import Event
from geomgen.summary import as_drawn_standing, standings


def warm_up() -> None:
    load_kernel()
    for module in ("as_drawn.analysis", "clearance.proof", "report.findings", "report.scene"):
        import_module(f"geomgen.{module}")


def check(design: Design, progress: Progress) -> Iterator[Event]:
    """The model as soon as it is made, then the verdict, then gap against angle."""
    progress("Making the solids", 0, 1)
    assembly = pipeline.assemble(design)
    from geomgen.clearance.proof import cycle_of
    from geomgen.report.findings import findings, gap_chart
    from geomgen.report.meshes import display_meshes
    from geomgen.report.pages import page
    from geomgen.report.scene import scene
    from geomgen.report.tolerances import as_drawn_html

    progress("Drawing the model", 0, 1)
    meshes = display_meshes(assembly)
    yield {"scene": scene(assembly, meshes), "cycle": cycle_of(assembly)}
    outcome = pipeline.examine(assembly, Request(min_gap=design.min_gap), progress)
    standing = page("standings.html", calculation=None, drawn=as_drawn_standing(outcome))
    yield {"findings": findings(outcome, meshes) | {"standing": standing, "bars": as_drawn_html(outcome)}}
    yield {"gaps": gap_chart(outcome)}


def build(design: Design, progress: Progress) -> Iterator[Event]:
    """Everything that `geomgen build` writes, in a zip with one folder."""
    name = folder_name(design.name)
    content = io.BytesIO()
    with TemporaryDirectory() as scratch:
        folder = Path(scratch) / name
        outcome = pipeline.build(design, folder, progress=progress)
        progress("Packing", 0, 1)
        # No one knows where the zip will be unpacked, so obstacles keep their whole paths.
        (folder / "design.toml").write_text(design_text(design), encoding="utf-8", newline="\n")
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for file in sorted(folder.rglob("*")):
                archive.write(file, file.relative_to(scratch))
    packed = base64.b64encode(content.getvalue()).decode()
    beside = [
        f"{each.subject}: {each.word}." for each in standings(outcome.calculation, as_drawn_standing(outcome))
    ]
    yield {"name": f"{name}.zip", "zip": packed, "verdict": outcome.clearance.verdict, "standings": beside}
