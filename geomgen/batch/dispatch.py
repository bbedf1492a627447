"""Handing jobs out, to processes on this machine or to a Dask cluster."""

import atexit
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

from geomgen.batch.jobs import Job, JobOutput
from geomgen.batch.workers import Crew
from geomgen.errors import GeomgenError
from geomgen.failures import explain

_MOST_DEFAULT_JOBS = 8  # each holds the kernel in memory
_CALCULATIONS_PER_TASK = 100
_TASKS_PER_SLOT = 2
_WAIT_FOR_WORKERS = 120  # seconds

Task = Future[list[JobOutput]]


@dataclass(frozen=True)
class Pool:
    submit: Callable[[Sequence[Job], float], Task]
    slots: Callable[[], int]  # how many tasks can run at once

    def run(self, jobs: Sequence[Job], timeout: float) -> Iterator[JobOutput]:
        """Every job's output, as it comes. Few tasks are out at a time, since outputs are large."""
        size = 1
        if all(job.calc_only for job in jobs):  # calculations are quick, so a task takes many
            share = len(jobs) // (_TASKS_PER_SLOT * self.slots())
            size = max(1, min(_CALCULATIONS_PER_TASK, share))
        waiting = [jobs[start : start + size] for start in reversed(range(0, len(jobs), size))]
        running: dict[Task, Sequence[Job]] = {}
        while waiting or running:
            for _ in range(min(len(waiting), _TASKS_PER_SLOT * self.slots() - len(running))):
                group = waiting.pop()
                running[self.submit(group, timeout)] = group
            for task in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:  # wakes for Ctrl+C
                group = running.pop(task)
                try:
                    outputs = task.result()
                except Exception as error:  # whatever befell the task, on whichever machine
                    message = f"The row could not be run. {explain(error) or repr(error)}"
                    outputs = [job.fault("failed", message) for job in group]
                yield from outputs


@contextmanager
def local_pool(count: int | None) -> Iterator[Pool]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    slots = count or min(cores, _MOST_DEFAULT_JOBS)
    crew = Crew()
    threads = ThreadPoolExecutor(slots)
    try:
        yield Pool(lambda jobs, timeout: threads.submit(crew.run, jobs, timeout), lambda: slots)
    finally:
        crew.dismiss()
        threads.shutdown(cancel_futures=True)


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise GeomgenError(
            '--scheduler needs the extra "cluster". Add it with: pip install "dask[distributed]"'
        ) from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise GeomgenError(f"No Dask scheduler answers at {address} ({error}).") from None

    def slots() -> int:
        try:
            if not (threads := sum(client.nthreads().values())):
                client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS)
        except Exception as error:  # Dask has many ways to say that it is closed
            raise GeomgenError(
                f"The Dask scheduler at {address} is gone or has no workers ({error!r}). "
                "Finished rows are kept: run the batch again."
            ) from None
        return threads or 1

    with client:
        executor = client.get_executor(pure=False)
        yield Pool(lambda jobs, timeout: executor.submit(_on_cluster, _Parcel(jobs), timeout), slots)


@dataclass(frozen=True)
class _Parcel:
    """Jobs in a wrapper, so that Dask does not search them for its own keys."""

    jobs: Sequence[Job]


@cache
def _resident_crew() -> Crew:
    crew = Crew()
    atexit.register(crew.dismiss)
    return crew


def _on_cluster(parcel: _Parcel, timeout: float) -> list[JobOutput]:
    return _resident_crew().run(parcel.jobs, timeout)
