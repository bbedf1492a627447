"""A job that needs no kernel, and that misbehaves as its row's name asks."""

import os
import re
import sys
from dataclasses import replace

from geomgen.batch.jobs import Job, JobOutput
from geomgen.batch.obstacles import files_of


class StandIn(Job):
    needs_kernel = False

    def _run(self, scratch):
        name = self.design.name
        os.write(1, b"noise, as from the kernel\n")
        if name == "hang":
            re.fullmatch("(a+)+b", "a" * 99)
        if name == "crash":
            os._exit(7)
        if name == "raise":
            raise RuntimeError("Standard_Failure")
        report = Job._run(replace(self, calc_only=True), scratch).report
        assert "OCP" not in sys.modules
        files = {"parts/width.txt": str(self.design.inputs.stitch_width).encode()}
        for obstacle in self._unpacked(scratch).obstacles:
            files |= {file.name: file.read_bytes() for file in files_of(obstacle)}
        report = replace(report, status="built", verdict=name if name in ("tight", "incomplete") else "clear")
        if name == "incomplete":
            report = replace(report, unchecked=[{"name": "housing/lid", "reason": "Its file is missing."}])
        weak = name == "weak"
        report = replace(report, ratings="fail" if weak else "pass", shortfalls=["A rating fails."] * weak)
        return JobOutput(report, files)
