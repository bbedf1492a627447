"""Worker processes that can be killed, so that a row which hangs or crashes the kernel costs only itself.

Each is a fresh interpreter: the kernel hangs after a fork, and Dask's own workers, being daemons, may not
use multiprocessing. Jobs and outputs are pickled over the process's standard streams.
"""

import faulthandler
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from geomgen.batch.jobs import Job, JobOutput
from geomgen.errors import GeomgenError
from geomgen.failures import TEMPORARY_PREFIX
from geomgen.kernel import load_kernel
from geomgen.mechanisms import mechanism

_START_TIME = 300.0  # seconds for loading the program, which no row is charged for
_ORPHAN_TIME = 10.0  # seconds past its limit, after which a row ends itself: its parent must be dead
_BUILDS_PER_PROCESS = 50  # the kernel does not give all its memory back
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class Worker:
    """One process, which does one job at a time."""

    def __init__(self) -> None:
        self._folder = TemporaryDirectory(prefix=TEMPORARY_PREFIX, ignore_cleanup_errors=True)
        self._log = Path(self._folder.name) / "log"
        self._overdue = False
        self._prepared: set[tuple[str, bool]] = set()
        self._builds = 0
        with self._log.open("wb") as log:
            self._process: Any = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=_ONE_THREAD | os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            )

    @property
    def usable(self) -> bool:
        return self._process.poll() is None and not self._overdue and self._builds < _BUILDS_PER_PROCESS

    def run(self, job: Job, timeout: float) -> JobOutput:
        self._builds += job.needs_kernel
        try:
            if (needs := (job.design.kind, job.needs_kernel)) not in self._prepared:
                self._call(_START_TIME, _prepare, *needs)
                self._prepared.add(needs)
            return self._call(timeout, _run, job, Path(self._folder.name) / "row")
        except (EOFError, OSError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_ORPHAN_TIME)
            self.kill()
        if self._overdue:
            return job.fault(
                "timed out", f"It did not finish in {timeout:g} s. Raise --timeout to wait longer."
            )
        code = self._process.wait()
        cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        last_words = self._log.read_text("utf-8", "replace").strip().rpartition("\n")[2][:200]
        return job.fault("failed", f"The worker process crashed ({cause}). {last_words}".strip())

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()
        self._folder.cleanup()

    def _call(self, limit: float, *call: object) -> Any:
        watchdog = threading.Timer(limit, self._expire)
        watchdog.daemon = True
        watchdog.start()
        try:
            pickle.dump((limit, *call), self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        finally:
            watchdog.cancel()

    def _expire(self) -> None:
        self._overdue = True
        self.kill()


class Crew:
    """Workers, started as threads need them and kept for the next job."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._lock = threading.Lock()
        self._dismissed = False

    def run(self, jobs: Sequence[Job], timeout: float) -> list[JobOutput]:
        return [self._run(job, timeout) for job in jobs]

    def dismiss(self) -> None:
        """End every process now."""
        with self._lock:
            self._dismissed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close()

    def _run(self, job: Job, timeout: float) -> JobOutput:
        with self._lock:
            if self._dismissed:
                return job.fault("failed", "The batch was stopped.")
            while self._idle and not self._idle[-1].usable:
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else Worker()
            self._busy.add(worker)
        try:
            return worker.run(job, timeout)
        finally:
            with self._lock:
                self._busy.remove(worker)
                if worker.usable and not self._dismissed:
                    self._idle.append(worker)
                else:
                    worker.close()


def serve() -> None:
    """The worker's side: answer calls until the parent goes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to act on
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever the kernel prints stays out of the answers
    calls = os.fdopen(sys.stdin.fileno(), "rb", closefd=False)
    while calls.peek(1):
        limit, function, *arguments = pickle.load(calls)
        faulthandler.dump_traceback_later(limit + _ORPHAN_TIME, exit=True)
        pickle.dump(function(*arguments), answers)
        answers.flush()
        faulthandler.cancel_dump_traceback_later()


def _prepare(kind: str, kernel: bool) -> None:
    with suppress(GeomgenError, ImportError):  # the row will report it
        mechanism(kind)
        if kernel:
            load_kernel()


def _run(job: Job, scratch: Path) -> JobOutput:
    scratch.mkdir(exist_ok=True)
    try:
        return job.run(scratch)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
