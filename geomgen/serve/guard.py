"""Keeps other web sites, which the user's browser may have open, away from the server."""

import re

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from geomgen.errors import GeomgenError
from geomgen.serve.worker import failure

LARGEST_REQUEST = 64_000  # bytes; a form is about 1,000

_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:\d{1,5})?")  # any port, so that one can be forwarded


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = _refusal(scope["method"], Headers(scope=scope)) if scope["type"] == "http" else None
        if refusal is None:
            await self.app(scope, receive, send)
        else:
            status, message = refusal
            await JSONResponse(failure(GeomgenError(message)), status)(scope, receive, send)


def _refusal(method: str, headers: Headers) -> tuple[int, str] | None:
    host = headers.get("host", "").lower()
    if not _LOOPBACK.fullmatch(host):
        return 403, "This server answers only to 127.0.0.1 and localhost."
    if headers.get("origin", f"http://{host}") != f"http://{host}":
        return 403, "This server answers only to its own page."
    # With chunks refused, the HTTP server holds every body to the length that it states.
    length = headers.get("content-length", "0")
    if "transfer-encoding" in headers or not length.isdecimal():
        return 411, "A request must state its length."
    if int(length) > LARGEST_REQUEST:
        return 413, f"The request is larger than {LARGEST_REQUEST:,} bytes. Shorten what you entered."
    if method == "POST" and headers.get("content-type", "").partition(";")[0].strip() != "application/json":
        return 415, "A request must be JSON."
    return None
