"""The editor's web server. The page holds no rule: it draws what these routes answer."""

import json
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from importlib.resources import files
from urllib.parse import quote

import uvicorn
from starlette.applications import Starlette
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from ctt.editor.actions import CHANGES, QUESTIONS
from ctt.editor.downloads import hand_out
from ctt.editor.fields import Fields
from ctt.editor.guard import Guard
from ctt.editor.session import Session
from ctt.editor.views import status, view
from ctt.editor.workspace import Workspace
from ctt.report.page import ASSETS
from ctt_validator import InputError
from ctt_validator.errors import located
from ctt_validator.limits import FILE_BYTES

_REQUEST_BYTES = 2**20
_MEDIA = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_FILES = {
    **{name: ASSETS / name for name in ("grid.js", "grid.css", "penalties.js", "penalties.css")},
    **{file.name: file for file in (files(__package__) / "assets").iterdir()},
}
_STALE = "The week has changed, in another tab or on disk. Here it is now; your step was not made."


def application(workspace: Workspace, key: str, host: str) -> ASGIApp:
    async def asset(request: Request) -> Response:
        if (name := request.path_params.get("name", "index.html")) not in _FILES:
            raise HTTPException(404, "There is no such file")
        return Response(_FILES[name].read_bytes(), media_type=_MEDIA[name.rpartition(".")[2]])

    def template(_: Request) -> Response:
        from ctt.department.sheets.template import template_workbook

        return _attachment("term.xlsx", template_workbook())

    async def upload(request: Request) -> Response:
        query, content = request.query_params, await _body(request, FILE_BYTES)
        name, is_new_version = query.get("name", ""), query.get("version") == "new"
        await run_in_threadpool(workspace.receive, name, content, is_new_version)
        return await run_in_threadpool(_answer, workspace.session, "state", Fields({}))

    async def api(request: Request) -> Response:
        try:
            values = json.loads(await _body(request, _REQUEST_BYTES))
        except (ValueError, RecursionError):
            raise InputError("The request is not JSON") from None
        name = request.path_params["name"]
        return await run_in_threadpool(_answer, workspace.session, name, Fields(values))

    routes = [
        Route("/", asset),
        Route("/template.xlsx", template),
        Route("/upload", upload, methods=["POST"]),
        Route("/api/{name}", api, methods=["POST"]),
        Route("/{name}", asset),
    ]
    handlers = dict.fromkeys([InputError, OSError, HTTPException], _error)
    return Guard(
        Starlette(routes=[Mount(f"/{key}", routes=routes)], exception_handlers=handlers), key, host
    )


def _answer(session: Session | None, name: str, fields: Fields) -> Response:
    if session is None:
        if name != "state":
            raise InputError("No term is open")
        return JSONResponse({"revision": "none"})
    with session.lock:
        session.refresh()
        week, advice = session.week, session.advice
        is_current = fields.text("revision") == session.revision
        if name == "state" and is_current:
            return JSONResponse(status(session))
        if name not in ("state", "stop") and not is_current:
            raise HTTPException(409, _STALE)
        if name not in QUESTIONS:
            return _act(session, name, fields) or _view(session, fields)
    if not (week and advice):
        raise InputError("The term is not read yet")
    return JSONResponse(QUESTIONS[name](advice, week, fields))  # which may wait for the engine


def _view(session: Session, fields: Fields) -> Response:
    """Answer with the whole view. The engine is loaded afterwards, so the page is drawn first."""
    loading = BackgroundTask(session.advice.prepare) if session.advice else None
    return JSONResponse(view(session, fields.text("termRevision")), background=loading)


def _act(session: Session, name: str, fields: Fields) -> Response | None:
    if name == "stop":
        if session.search:
            session.search.stop()
    elif name == "answer":
        session.source.answer(fields)
        session.read(session.source.path)
    elif name == "forget":
        kept = session.source.forget_answers()
        session.read(session.source.path)
        session.notice += [f"The earlier answers are kept as {kept.name}."]
    elif name == "waive":
        session.waive()
    elif name in CHANGES or name == "download":
        if session.week is None:
            raise InputError("The term is not read yet")
        if session.search:
            raise InputError("A search is running. Stop it first")
        if name == "download":
            return _attachment(*hand_out(session, session.week, fields))
        CHANGES[name](session, session.week, fields)
    elif name != "state":
        raise HTTPException(404, "There is no such action")
    return None


async def _body(request: Request, limit: int) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise HTTPException(413, f"That is more than the limit of {limit >> 20} MB")
    return bytes(body)


def _attachment(name: str, content: bytes, note: str = "") -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(content, 200, headers | {"X-Note": quote(note)}, "application/octet-stream")


def _error(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code)
    if isinstance(error, OSError):
        cause = located(error.strerror or str(error), error.filename)
        return JSONResponse({"error": f"{cause}. Nothing was changed"}, 500)
    return JSONResponse({"error": str(error)}, 400)


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on {host}, port {port}: {error}") from error


def serve(workspace: Workspace, host: str, port: int, on_ready: Callable[[str], None]) -> None:
    """Run the server until it is interrupted. `on_ready` gets the page's address."""
    key = secrets.token_urlsafe(24)
    with listen(host, port) as listener, suppress(KeyboardInterrupt):
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        config = uvicorn.Config(
            application(workspace, key, host),
            log_level="warning",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(
            host, f"[{host}]" if ":" in host else host
        )
        on_ready(f"http://{shown}:{listener.getsockname()[1]}/{key}/")
        uvicorn.Server(config).run([listener])
