"""Running the kernel's booleans in other processes, which can be stopped."""

import atexit
import pickle
import queue
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from geomgen.clearance import boolean
from geomgen.clearance.pairing import Clock

_LONGEST = 20.0  # seconds for one boolean
_idle: "queue.SimpleQueue[subprocess.Popen[bytes]]" = queue.SimpleQueue()


def common_apart(first: Any, second: Any, clock: Clock) -> list[boolean.Piece]:
    """As `boolean.common`. A boolean that crashes or takes too long finds nothing."""
    request = boolean.packed(first), boolean.packed(second)
    worker = _worker()
    deadline = time.monotonic() + _LONGEST
    with ThreadPoolExecutor(1) as talker:
        answer = talker.submit(_ask, worker, request)
        while wait([answer], timeout=0.1).not_done and not clock.expired and time.monotonic() < deadline:
            pass
        if answer.done() and not answer.exception():
            _idle.put(worker)
            return answer.result()
        worker.kill()
    _close(worker)
    clock.check()
    return []


def _worker() -> "subprocess.Popen[bytes]":
    try:
        return _idle.get_nowait()
    except queue.Empty:
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        return subprocess.Popen([sys.executable, "-P", boolean.__file__], stderr=subprocess.DEVNULL, **pipes)


def _ask(worker: Any, request: tuple[bytes, bytes]) -> list[boolean.Piece]:
    pickle.dump(request, worker.stdin)
    worker.stdin.flush()
    pieces: list[boolean.Piece] = pickle.load(worker.stdout)
    return pieces


def _close(worker: "subprocess.Popen[bytes]") -> None:
    worker.kill()
    worker.communicate()


@atexit.register
def _close_idle() -> None:
    while not _idle.empty():
        _close(_idle.get())
