"""The command line. Exit 0: done and clear. Exit 1: a check failed. Exit 2: no answer, or an incomplete one.

This module imports no library, so that it can say which one is missing.
"""

import atexit
import gc
import os
import sys
from contextlib import suppress
from types import ModuleType
from typing import Any

from geomgen.cli.streams import steady_streams
from geomgen.errors import GeomgenError
from geomgen.failures import explain


def main() -> None:
    # The kernel's modules hold a great many objects. Collecting garbage seldom, and not at exit, saves time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and threads slow the start
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # or it looks in every installed package
    # The kernel imports `vtk` only to see that it is there. That loads every viewer, which no command uses.
    sys.modules.setdefault("vtk", ModuleType("vtk"))
    with steady_streams():
        try:
            _run()
        except Exception as error:  # never exit 1, which means that a check ran and failed
            message = explain(error) or (str(error) if isinstance(error, GeomgenError) else None)
            if message is None and os.environ.get("GEOMGEN_DEBUG"):
                raise
            bug = f"geomgen failed: {error!r}. This is a bug; set GEOMGEN_DEBUG=1 to see where."
            with suppress(OSError):
                print(f"Error: {message or bug}", file=sys.stderr, flush=True)
            sys.exit(2)


def _run() -> None:
    from geomgen.cli.commands import app

    try:
        app(prog_name="geomgen")
    finally:
        sys.stdout.flush()  # now, while a full disk can still be reported


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from geomgen.cli.commands import app

    return app
