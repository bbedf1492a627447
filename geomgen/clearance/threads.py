"""Threads for the compiled searches, which leave Python free while they run."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

_MOST_THREADS = 8


@contextmanager
def threads() -> Iterator[tuple[ThreadPoolExecutor, Event]]:
    """A thread for each core, and an event that tells their jobs to stop. No thread outlives the block."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    pool = ThreadPoolExecutor(min(cores, _MOST_THREADS))
    stopped = Event()
    try:
        yield pool, stopped
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)
