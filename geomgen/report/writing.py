"""report.html: one file that holds its data and its libraries, and asks the network for nothing."""

import base64
import json
import zlib
from functools import cache

from geomgen.outcome import Outcome
from geomgen.report.charts import chart
from geomgen.report.findings import findings, gap_chart
from geomgen.report.meshes import display_meshes
from geomgen.report.pages import page
from geomgen.report.scene import scene
from geomgen.report.scripts import scripts
from geomgen.report.tolerances import as_drawn_html
from geomgen.solids.assembly import Part
from geomgen.summary import as_drawn_standing, faults

_EFFORT = 2  # of 9; the most would save a sixth of the size and take five times as long


def report_html(outcome: Outcome) -> str:
    meshes = display_meshes(outcome.assembly, _drawn_parts(outcome))
    found = findings(outcome, meshes)
    plots = outcome.calculation.plots() if outcome.calculation else ()
    data = {
        "scene": scene(outcome.assembly, meshes),
        "findings": found,
        "gaps": gap_chart(outcome),
        "charts": [chart(plot) for plot in plots],
    }
    return page(
        "report.html",
        outcome=outcome,
        calculation=outcome.calculation,
        findings=found,
        drawn=as_drawn_standing(outcome),
        as_drawn=as_drawn_html(outcome),
        plots=plots,
        data=_deflated(json.dumps(data, separators=(",", ":"), allow_nan=False).encode()),
        modules=_modules(),
    )


def _drawn_parts(outcome: Outcome) -> set[Part]:
    """A design's own parts, but for springs and those that collide, whose overlap needs a finer mesh."""
    if outcome.calculation is None:
        return set()
    assembly = outcome.assembly
    colliding = {assembly[name].part for pair in faults(outcome.clearance) for name in pair.parts}
    return {part for part in assembly.parts if part.envelope is None} - colliding


@cache
def _modules() -> dict[str, str]:
    return {name: _deflated(file.read_bytes()) for name, file in scripts().items() if name != "geomgen/live"}


def _deflated(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content, _EFFORT)).decode()
