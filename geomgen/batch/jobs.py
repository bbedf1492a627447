"""The work of one row. A job and its output are plain values, so they can travel to another machine."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path

from geomgen.batch.obstacles import PackedObstacle
from geomgen.batch.reports import RowReport, Status
from geomgen.calculation import Calculation, calculate
from geomgen.design.model import Design
from geomgen.design_file import design_text
from geomgen.errors import DesignError, GeomgenError
from geomgen.failures import explain
from geomgen.pipeline import build
from geomgen.summary import as_drawn_word

_REPORT_FORMAT = 3  # rows stored in an earlier one lack findings, so they are built again


@cache
def own_version() -> str:
    return version("geomgen")


@dataclass(frozen=True)
class JobOutput:
    report: RowReport
    files: Mapping[str, bytes] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class Job:
    row: int
    design: Design  # without its obstacles and its source, whose paths mean nothing elsewhere
    obstacles: Sequence[PackedObstacle] = ()
    calc_only: bool = False
    drawings: bool = True
    version: str = field(default_factory=own_version)
    tolerance_scale: float = 1.0

    @property
    def needs_kernel(self) -> bool:
        return not self.calc_only

    @property
    def key(self) -> str:
        """A digest of everything that the built files depend on."""
        facts = (
            _REPORT_FORMAT,
            self.version,
            design_text(self.design),
            self.obstacles,
            self.drawings,
            self.tolerance_scale,
        )
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def fault(self, status: Status, message: str) -> JobOutput:
        return JobOutput(RowReport(self.row, self.design.name, status, message))

    def run(self, scratch: Path) -> JobOutput:
        """Do the row, with an empty folder to work in. Errors come back as reports."""
        if self.version != own_version():
            return self.fault("failed", f"The worker has geomgen {own_version()}, not {self.version}.")
        try:
            return self._run(scratch)
        except DesignError as error:
            return self.fault("refused", str(error))
        except GeomgenError as error:
            return self.fault("failed", explain(error) or str(error))
        except Exception as error:  # one row's fault must not end the others
            bug = f"geomgen failed: {error!r}. Build this row alone to see more."
            return self.fault("failed", explain(error) or bug)

    def _run(self, scratch: Path) -> JobOutput:
        if self.calc_only:
            return JobOutput(self._report(calculate(self.design)))
        folder = scratch / "out"
        design = self._unpacked(scratch)
        # In one process: the other rows have the other cores.
        outcome = build(design, folder, drawings=self.drawings, tolerance_scale=self.tolerance_scale, jobs=1)
        report = self._report(outcome.calculation or calculate(self.design))
        clearance = outcome.clearance
        report = replace(
            report,
            status="built",
            verdict=clearance.verdict,
            unchecked=[asdict(entry) for entry in clearance.unchecked],
            notes=[*report.notes, *clearance.notes],
            shortfalls=outcome.shortfalls,
        )
        if drawn := outcome.as_drawn:
            gap = drawn.pairs[0].worst_gap if drawn.pairs else None
            report = replace(report, as_drawn=as_drawn_word(drawn), gap_as_drawn=gap)
        if worst := clearance.worst:
            report = replace(report, worst_pair=" / ".join(worst.parts), gap=worst.gap)
        written = (path for path in folder.rglob("*") if path.is_file() and not path.name.startswith("."))
        return JobOutput(report, {path.relative_to(folder).as_posix(): path.read_bytes() for path in written})

    def _report(self, calculation: Calculation) -> RowReport:
        report = RowReport(
            self.row,
            self.design.name,
            "calculated",
            results=calculation.results,
            units={entry.name: entry.unit for entry in calculation.details},
            notes=calculation.notes,
            stitch=calculation.stitch.verdict if calculation.stitch else None,
            shortfalls=calculation.shortfalls,
        )
        if ratings := calculation.ratings:
            verdict = "pass" if all(rating.passes for rating in ratings) else "fail"
            return replace(report, ratings=verdict, least_margin=min(rating.margin for rating in ratings))
        return report

    def _unpacked(self, scratch: Path) -> Design:
        obstacles = (packed.unpack(scratch / str(index)) for index, packed in enumerate(self.obstacles))
        return replace(self.design, obstacles=tuple(obstacles))
