"""Starting and stopping: the loopback socket, the worker and uvicorn."""

import contextlib
import os
import signal
import socket
from collections.abc import Callable

import uvicorn

from geomgen.design.model import Design
from geomgen.errors import GeomgenError
from geomgen.serve.app import make_app
from geomgen.serve.tasks import warm_up
from geomgen.serve.worker import PageWorker

HOST = "127.0.0.1"


class _Server(uvicorn.Server):
    """Stops the worker first, so that no page's running job holds up the exit."""

    def __init__(self, design: Design, worker: PageWorker) -> None:
        super().__init__(
            uvicorn.Config(make_app(design, worker), log_level="warning", ws="none", lifespan="off")
        )
        self.worker = worker

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self.worker.close()
        await super().shutdown(sockets)


def run(design: Design, port: int, announce: Callable[[str], None]) -> None:
    """Serve until interrupted. `announce` gets the page's address once it can be opened."""
    with _listen(port) as listener, contextlib.closing(PageWorker(warm_up)) as worker:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with contextlib.suppress(KeyboardInterrupt):
            server = _Server(design, worker)
            announce(f"http://{HOST}:{listener.getsockname()[1]}/")
            server.run([listener])


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise GeomgenError(f"Port {port} cannot be used: {cause}. Choose another with --port.") from None
    # Without this, each answer waits 40 ms for its body.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
