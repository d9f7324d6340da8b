"""The page's requests."""

import mimetypes
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Annotated

from fastapi import FastAPI, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from fastapi.staticfiles import StaticFiles
from pydantic import Field, TypeAdapter, ValidationError
from starlette.requests import ClientDisconnect

from shelfspace.errors import InputError, ShelfspaceError
from shelfspace.web import adjusting, loading, page, uploads
from shelfspace.web.desk import Desk
from shelfspace.web.guard import STATIC
from shelfspace.web.jobs.taking import Download
from shelfspace.web.state import Action, Notice
from shelfspace.web.wording import plain

_ACTION: TypeAdapter[Action] = TypeAdapter(Annotated[loading.Any | adjusting.Any, Field(discriminator="do")])
_ACTION_BYTES = 10**6
#: The report's own scripts run, but as a stranger to this server.
_APART = {"Content-Security-Policy": "sandbox allow-scripts allow-modals; frame-ancestors 'none'"}


class _TooLarge(InputError):
    """A request's body is over its limit."""


def application(desk: Desk, token: str) -> FastAPI:
    app = FastAPI(openapi_url=None)
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may say text/plain.
    app.mount(STATIC, StaticFiles(directory=Path(__file__).with_name("static")))

    def answer(notice: Notice | None = None, status: int = 200) -> Response:
        return JSONResponse(page.update(desk.state, notice, token), status)

    @app.exception_handler(ShelfspaceError)
    def refuse(request: Request, error: ShelfspaceError) -> Response:
        """An edit that cannot be made is an answer, and no fault of the request."""
        return answer(Notice(plain(str(error)), is_fault=True), 413 if isinstance(error, _TooLarge) else 200)

    @app.exception_handler(ValidationError)
    @app.exception_handler(ClientDisconnect)
    def malformed(request: Request, error: Exception) -> Response:
        return answer(Notice("The page sent what it should not. Reload it.", is_fault=True), 400)

    @app.get("/")
    def whole() -> Response:
        return HTMLResponse(page.whole(desk.state, token))

    @app.post("/action")
    async def act(request: Request) -> Response:
        body = b"".join([chunk async for chunk in _chunks(request, _ACTION_BYTES, "The request")])
        action = _ACTION.validate_json(body)
        return await run_in_threadpool(lambda: answer(desk.act(action)))

    @app.put("/file")
    async def upload(request: Request, name: str) -> Response:
        name = uploads.plain_name(name)
        with uploads.arriving(desk.folder) as (path, file):
            async for chunk in _chunks(request, uploads.MOST_BYTES, name):
                file.write(chunk)
            file.close()
            await run_in_threadpool(desk.add, path, name)
        return answer()

    @app.get("/download/{what}")
    def download(what: Download) -> Response:
        headers = {"Content-Disposition": f"attachment; filename={what}"}
        return Response(desk.download(what), headers=headers, media_type="application/octet-stream")

    @app.get("/report")
    def report() -> Response:
        if league := desk.state.league:
            return HTMLResponse(league.report, headers=_APART)
        return PlainTextResponse("No solvers have been compared yet.", 404)

    @app.get("/progress")
    async def progress() -> Response:
        return JSONResponse(desk.room.progress and desk.room.progress._asdict())

    @app.post("/cancel")
    async def cancel() -> Response:
        desk.room.cancel()
        return JSONResponse(None)

    return app


async def _chunks(request: Request, most: int, what: str) -> AsyncIterator[bytes]:
    declared, size = int(request.headers.get("content-length", 0)), 0
    refusal = _TooLarge(f"{what} is over the limit of {most // 10**6} MB.")
    if declared > most:
        raise refusal
    async for chunk in request.stream():
        if (size := size + len(chunk)) > most:
            raise refusal
        yield chunk
