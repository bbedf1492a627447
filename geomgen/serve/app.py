"""The routes. Each request carries the whole form, so the server holds no state that tabs could share."""

import json
import queue
import secrets
from collections.abc import AsyncIterator
from functools import lru_cache

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse, StreamingResponse

from geomgen.calculation import calculate
from geomgen.design.model import MIN_GAP, Design
from geomgen.design_file import design_text
from geomgen.errors import GeomgenError
from geomgen.export.names import folder_name
from geomgen.report.charts import chart
from geomgen.report.pages import page
from geomgen.report.scripts import scripts
from geomgen.serve import tasks
from geomgen.serve.form import Form, FormError, read_form, starting_design
from geomgen.serve.guard import Guard
from geomgen.serve.worker import PageWorker, Task, failure, is_last

_POLICY = (
    "default-src 'none'; script-src 'self' 'nonce-{nonce}'; connect-src 'self'; style-src 'unsafe-inline'; "
    "img-src data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_LISTENING = 0.1  # s between looks at whether the page still wants a job


def make_app(opened: Design, worker: PageWorker) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.add_middleware(Guard)
    app.add_exception_handler(GeomgenError, _refuse)
    app.add_exception_handler(RequestValidationError, _refuse)
    modules = scripts()
    run = secrets.token_hex(8)
    calculated = lru_cache(maxsize=8)(calculate)  # one edit asks for numbers, plots and a model

    def stream(task: Task, form: Form, request: Request) -> Response:
        design = calculated(read_form(form, opened)).design
        return StreamingResponse(_events(worker, task, design, request), media_type="application/x-ndjson")

    @app.get("/")
    def live_page(kind: str = opened.kind) -> Response:
        nonce = secrets.token_hex(16)
        imports = {name: f"/scripts/{name}.js" for name in modules}
        design = starting_design(kind, opened)
        html = page("live.html", design=design, min_gap=MIN_GAP, imports=imports, nonce=nonce, run=run)
        headers = {"Content-Security-Policy": _POLICY.format(nonce=nonce), "Cache-Control": "no-store"}
        return HTMLResponse(html, headers=headers)

    @app.get("/scripts/{name:path}.js")
    def script(name: str) -> Response:
        if name not in modules:
            raise HTTPException(404)
        return FileResponse(
            modules[name], media_type="text/javascript", headers={"Cache-Control": "no-cache"}
        )

    @app.post("/api/calculation")
    def calculation(form: Form) -> Response:
        worked = calculated(read_form(form, opened))
        return JSONResponse(
            {
                "html": page("calculation.html", calculation=worked),
                "standings": page("standings.html", calculation=worked),
            }
        )

    @app.post("/api/plots")
    def plots(form: Form) -> Response:
        return JSONResponse({"charts": [chart(plot) for plot in calculated(read_form(form, opened)).plots()]})

    @app.post("/api/design")
    def design_file(form: Form) -> Response:
        design = read_form(form, opened)
        return JSONResponse({"name": f"{folder_name(design.name)}.toml", "text": design_text(design)})

    @app.post("/api/check")
    def check(form: Form, request: Request) -> Response:
        return stream(tasks.check, form, request)

    @app.post("/api/build")
    def build(form: Form, request: Request) -> Response:
        return stream(tasks.build, form, request)

    return app


async def _events(worker: PageWorker, task: Task, design: Design, request: Request) -> AsyncIterator[str]:
    """A job's events, one to a line. The job is abandoned as soon as the page stops listening."""
    job = worker.submit(task, design)
    try:
        while not worker.closing and not await request.is_disconnected():
            try:
                event = await run_in_threadpool(job.events.get, timeout=_LISTENING)
            except queue.Empty:
                continue
            yield json.dumps(event, separators=(",", ":")) + "\n"
            if is_last(event):
                return
    finally:
        job.abandoned = True


def _refuse(request: Request, error: Exception) -> Response:
    if not isinstance(error, GeomgenError):
        error = GeomgenError("The request is not a form: send kind, name, min_gap and inputs, all as text.")
    errors = error.errors if isinstance(error, FormError) else [error]
    # json.dumps writes ASCII, so a lone surrogate quoted in a message cannot break the answer.
    return Response(json.dumps(failure(*errors)), 422, media_type="application/json")
