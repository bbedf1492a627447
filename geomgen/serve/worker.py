"""One process that keeps the CAD kernel loaded and runs jobs in turn. It is replaced if it dies or hangs."""

import contextlib
import multiprocessing
import os
import queue
import signal
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from geomgen.design.model import Design
from geomgen.errors import GeomgenError
from geomgen.failures import TEMPORARY_PREFIX, explain
from geomgen.progress import Progress

Event = dict[str, Any]
"""What the page hears of a job. One that has `last` or `errors` ends it."""

Task = Callable[[Design, Progress], Iterator[Event]]

PATIENCE = 10.0  # s that an abandoned job may stay inside the kernel before its process is replaced
_POLL = 0.05  # s
_PROGRESS_INTERVAL = 0.1  # s
_NICENESS = 5  # the numbers come before the model


@dataclass(eq=False)
class PageJob:
    task: Task
    design: Design
    events: queue.SimpleQueue[Event] = field(default_factory=queue.SimpleQueue)
    abandoned: bool = False


def is_last(event: Event) -> bool:
    return "last" in event or "errors" in event


def failure(*errors: GeomgenError) -> Event:
    return {"errors": [{"message": str(error), "input": getattr(error, "input", None)} for error in errors]}


def progress_event(step: str, done: int = 0, total: int = 1) -> Event:
    return {"progress": {"step": step, "done": done, "total": total}}


class PageWorker:
    """`prepare` runs first in each new process. It and the tasks must be importable by name."""

    def __init__(self, prepare: Callable[[], None], patience: float = PATIENCE) -> None:
        self._prepare = prepare
        self._patience = patience
        self._jobs: queue.SimpleQueue[PageJob | None] = queue.SimpleQueue()
        self.closing = False
        self._thread = threading.Thread(target=self._dispatch, daemon=True)
        self._start()
        self._thread.start()

    def submit(self, task: Task, design: Design) -> PageJob:
        """Queue a job. Setting its `abandoned` stops it at its next report of progress."""
        job = PageJob(task, design)
        job.events.put(progress_event("Waiting for the CAD kernel"))
        self._jobs.put(job)
        return job

    def close(self) -> None:
        self.closing = True
        self._jobs.put(None)
        self._thread.join()
        self._stop()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")  # the kernel hangs after a fork
        self._scratch = tempfile.TemporaryDirectory(prefix=TEMPORARY_PREFIX, ignore_cleanup_errors=True)
        self._halt = context.RawValue("b", False)  # no lock, which a killed process might keep
        self._pipe, far_end = context.Pipe()
        arguments = (far_end, self._halt, self._scratch.name, self._prepare)
        self._process = context.Process(target=_work, args=arguments)
        self._process.start()
        far_end.close()

    def _stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()
        self._scratch.cleanup()

    def _replace(self) -> None:
        self._stop()
        self._start()

    def _dispatch(self) -> None:
        while (job := self._jobs.get()) and not self.closing:
            if job.abandoned:
                continue
            if not self._process.is_alive():
                self._replace()
            try:
                self._run(job)
            except (EOFError, OSError):
                stopped = "The CAD kernel stopped on this design, so nothing is checked. Change an input."
                job.events.put(failure(GeomgenError(stopped)))
                self._replace()

    def _run(self, job: PageJob) -> None:
        self._halt.value = False
        self._pipe.send((job.task, job.design))
        begun = False  # a process that is still loading the kernel is not hung
        deadline = None
        while not self.closing:
            if job.abandoned:
                self._halt.value = True
                if begun and deadline is None:
                    deadline = time.monotonic() + self._patience
                if deadline and time.monotonic() > deadline:
                    self._replace()
                    return
            if self._pipe.poll(_POLL):
                begun = True
                event = self._pipe.recv()
                job.events.put(event)
                if is_last(event):
                    return


class _Abandoned(BaseException):
    """Not an Exception, so that nothing takes it for a fault of the kernel's."""


def _work(pipe: Any, halt: Any, scratch: str, prepare: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server stops this process
    tempfile.tempdir = scratch  # which the server clears, even after a crash
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    with contextlib.suppress(GeomgenError):  # each job then says why the kernel will not load
        prepare()
    with contextlib.suppress(EOFError, ConnectionError):  # the server has gone
        while True:
            task, design = pipe.recv()
            _do(task, design, pipe.send, lambda: halt.value)


def _do(task: Task, design: Design, send: Callable[[Event], None], halted: Callable[[], bool]) -> None:
    told, told_at = "", 0.0

    def progress(step: str, done: int, total: int) -> None:
        nonlocal told, told_at
        if halted():
            raise _Abandoned
        if step != told or time.monotonic() > told_at + _PROGRESS_INTERVAL:
            told, told_at = step, time.monotonic()
            send(progress_event(step, done, total))

    try:
        progress("Starting", 0, 1)
        for event in task(design, progress):
            send(event)
        send({"last": True})
    except _Abandoned:
        send({"last": True})
    except GeomgenError as error:
        cause = explain(error)
        send(failure(GeomgenError(cause) if cause else error))
    except ConnectionError:
        raise
    except Exception as error:
        traceback.print_exc()
        bug = f"geomgen failed: {error!r}. This is a bug; the terminal shows where."
        send(failure(GeomgenError(explain(error) or bug)))
