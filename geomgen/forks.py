"""Independent tasks, shared among forked copies of this process.

A fork costs milliseconds and has the very same solids, where a fresh process would take seconds to load the
kernel. Forks only help: whatever they leave undone, by an error or by dying, this process does itself. So
errors are raised here, and where forking is not safe the tasks simply run in turn.
"""

import ctypes
import gc
import io
import mmap
import os
import signal
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NoReturn

from OCP.OSD import OSD_Parallel, OSD_ThreadPool

from geomgen.failures import TEMPORARY_PREFIX

Task = Callable[[], object]
"""Writes its own files and changes nothing else, so that it can be done again from its start."""

PATIENCE = 120.0  # s to wait for forks that finish nothing, before their tasks are taken back
_MOST_PROCESSES = 4  # by default: more would wait on the longest task
_NICENESS = 10  # this process goes first: it has work that cannot be shared
_POLL = 0.01  # s
_NUMBER = 4  # bytes for a task's number in the queue
_PR_SET_PDEATHSIG = 1  # from linux/prctl.h


class Forks(ExitStack):
    """Tasks begin in forks at `start`, and are all done after `finish`. No fork outlives the `with` block.

    `processes` share each lot of tasks, counting this one. By default there is one for each core.
    """

    def __init__(self, processes: int | None = None) -> None:
        super().__init__()
        self._processes = processes
        self._queues: list[_Queue] = []
        self._running: list[int] = []

    def start(self, tasks: Sequence[Task]) -> None:
        """The forks see this process as it is now. They take the tasks in order, so put long ones first."""
        queue = _Queue(tasks)
        self.callback(queue.close)
        self._queues.append(queue)
        if not _can_fork():
            return
        processes = self._processes or min(_cores(), _MOST_PROCESSES)
        if count := min(processes - 1, len(tasks)):
            with suppress(OSError), _without_kernel_threads():  # out of processes, memory or files
                scratch = tempfile.TemporaryDirectory(prefix=TEMPORARY_PREFIX, ignore_cleanup_errors=True)
                self.callback(scratch.cleanup)
                self.callback(self._stop)
                queue.share()
                for _ in range(count):
                    self._fork(queue, scratch.name)

    def finish(self, progress: Callable[[int, int], None]) -> None:
        """Join in until every task is done. `progress` hears how many are, and of how many."""

        def report() -> None:
            progress(self._done, sum(len(queue.tasks) for queue in self._queues))

        report()
        for queue in reversed(self._queues):  # the latest has had the least time
            for number in queue.untaken():
                queue.do(number)
                report()
        self._wait(report)
        self._stop()
        for queue in self._queues:
            for number in queue.undone():
                queue.do(number)
                report()

    @property
    def _done(self) -> int:
        return sum(len(queue.tasks) - len(queue.undone()) for queue in self._queues)

    def _fork(self, queue: "_Queue", scratch: str) -> None:
        parent = os.getpid()
        # The fork keeps these blocked. Ctrl+C and the caller's handlers are for this process to act on.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals() - {signal.SIGTSTP})
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # see _can_fork
                pid = os.fork()
            if pid == 0:
                _work(queue, parent, scratch)
            self._running.append(pid)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    def _wait(self, report: Callable[[], None]) -> None:
        done = self._done
        since = time.monotonic()
        while any(queue.undone() for queue in self._queues) and time.monotonic() < since + PATIENCE:
            self._running = [pid for pid in self._running if not _has_ended(pid)]
            if not self._running:
                return
            time.sleep(_POLL)
            report()
            if self._done > done:
                done = self._done
                since = time.monotonic()

    def _stop(self) -> None:
        while self._running:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(pid := self._running.pop(), signal.SIGKILL)
                os.waitpid(pid, 0)


@contextmanager
def answers_meanwhile(questions: Sequence[Callable[[], bytes]]) -> Iterator[dict[int, bytes]]:
    """Ask some questions in a fork while the block runs. After it, the dictionary has the answers by number.

    Nothing waits for the fork, and this process never asks a question itself. So any answer may be missing.
    """
    answers: dict[int, bytes] = {}
    with ExitStack() as stack:
        folder = None
        with suppress(OSError):  # no room for temporary files
            scratch = tempfile.TemporaryDirectory(prefix=TEMPORARY_PREFIX, ignore_cleanup_errors=True)
            folder = Path(stack.enter_context(scratch))
        with Forks(min(_cores(), 2)) as forks:
            if folder:
                forks.start([partial(_answer, ask, folder / str(n)) for n, ask in enumerate(questions)])
            yield answers
        for path in folder.glob("*.whole") if folder else ():
            answers[int(path.stem)] = path.read_bytes()


def _answer(question: Callable[[], bytes], path: Path) -> None:
    path.write_bytes(question())
    path.rename(path.with_suffix(".whole"))


class _Queue:
    """Tasks, and which are done. There is no lock, which a killed process might keep."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        self.tasks = tasks
        self._is_done = mmap.mmap(-1, len(tasks) + 1)  # a byte for each, which forks share
        self._pipe: int | None = None

    def share(self) -> None:
        """Put the tasks' numbers in a pipe, from which each can be read only once."""
        self._pipe, inlet = os.pipe()
        os.set_blocking(inlet, False)  # any that do not fit are left to the end
        with open(inlet, "wb", buffering=0) as pipe:
            pipe.write(b"".join(number.to_bytes(_NUMBER) for number in range(len(self.tasks))))

    def untaken(self) -> Iterator[int]:
        while self._pipe is not None and (number := os.read(self._pipe, _NUMBER)):
            yield int.from_bytes(number)

    def undone(self) -> list[int]:
        return [number for number in range(len(self.tasks)) if not self._is_done[number]]

    def do(self, number: int) -> None:
        self.tasks[number]()
        self._is_done[number] = True

    def close(self) -> None:
        self._is_done.close()
        if self._pipe is not None:
            os.close(self._pipe)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 1


def _can_fork() -> bool:
    """Windows has no fork, and macOS no safe one. Nor is one safe while another thread may hold a lock.

    The progress bar's thread locks only the terminal, which forks leave alone.
    """
    others = [thread for thread in threading.enumerate() if thread is not threading.current_thread()]
    harmless = all(type(thread).__module__.startswith("rich.") for thread in others)
    return sys.platform == "linux" and harmless and OSD_Parallel.ToUseOcctThreads_s()


@contextmanager
def _without_kernel_threads() -> Iterator[None]:
    """A fork has none of the kernel's threads, and would wait on them for ever at its first boolean."""
    pool = OSD_ThreadPool.DefaultPool_s()
    threads, launched = pool.NbThreads(), pool.NbDefaultThreadsToLaunch()
    pool.Init(1)
    try:
        yield
    finally:
        pool.Init(threads)
        pool.SetNbDefaultThreadsToLaunch(launched)


def _work(queue: _Queue, parent: int, scratch: str) -> NoReturn:
    """A fork's whole life. It must never return, or run the clean-up that it has inherited."""
    try:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # die with the parent, even a killed one
        if os.getppid() == parent:
            os.nice(_NICENESS)
            gc.freeze()  # the parent's garbage may have files to delete or flush
            tempfile.tempdir = scratch
            inherited = sys.stdout, sys.stderr  # noqa: F841 (held, since freeing one would flush it)
            sys.stdout = sys.stderr = io.StringIO()
            for number in queue.untaken():
                queue.do(number)
    finally:
        os._exit(0)


def _has_ended(pid: int) -> bool:
    try:
        return os.waitpid(pid, os.WNOHANG)[0] != 0
    except ChildProcessError:  # the caller has children reaped for it
        return True
