"""The routes, and the server that listens for them."""

import logging
import secrets
import signal
import socket
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import uvicorn
from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route

from recipsim.app import form
from recipsim.app.answers import Answers, problem
from recipsim.app.case_files import CaseFiles, PageRequest
from recipsim.app.guard import Guard
from recipsim.app.lanes import DroppedError, Lanes
from recipsim.app.palette import ADDABLE
from recipsim.errors import InputError, SolveError
from recipsim.formats.text import LARGEST_FILE, TOO_LARGE
from recipsim.kernels.compiler import is_compiling

_HOST = "127.0.0.1"
_STATIC = Path(__file__).parent / "static"
# Windows keeps these in its registry, where they may be wrong.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_DOWNLOADS = ("toml", "h5", "html", "draft")


class _Routes:
    def __init__(self, cases: CaseFiles) -> None:
        self._cases, self._answers, self.lanes = cases, Answers(cases), Lanes()
        self._files = {path.name: path for path in _STATIC.iterdir() if path.suffix in _TYPES}
        self._files["plotly.js"] = Path(str(files("plotly") / "package_data" / "plotly.min.js"))

    def all(self) -> list[Route]:
        posts = {
            "upload": self._upload,
            "upload/forget": self._forget,
            "cancel/{lane}": self._cancel,
            "download/{kind}": self._download,
        }
        return [
            Route("/api/start", self._start),
            Route("/api/status", self._status),
            *(Route(f"/api/{path}", _explained(route), methods=["POST"]) for path, route in posts.items()),
            Route("/api/{lane}", _explained(self._answer), methods=["POST"]),
            Route("/", self._file),
            Route("/{name}", self._file),
        ]

    async def _file(self, request: Request) -> Response:
        path = self._files.get(request.path_params.get("name", "index.html"))
        return FileResponse(path, media_type=_TYPES[path.suffix]) if path else Response(status_code=404)

    async def _start(self, _request: Request) -> Response:
        opened = self._cases.opened
        lists = {"examples": self._cases.gallery(), "fields": form.fields(), "addable": ADDABLE}
        lists |= {"types": form.types(), "faults": form.faults()}
        return JSONResponse(lists | {"opened": opened and opened.stem})

    async def _status(self, request: Request) -> Response:
        progress = self.lanes.progress(request.query_params.get("page", ""))
        return JSONResponse({"is_compiling": is_compiling(), "progress": progress})

    async def _answer(self, request: Request) -> Response:
        if (lane := request.path_params["lane"]) not in self._answers.lanes:
            return Response(status_code=404)
        sent = await _page_request(request)
        return JSONResponse(
            await self.lanes.run(sent.page, lane, sent.number, partial(self._answers.lanes[lane], sent))
        )

    async def _download(self, request: Request) -> Response:
        if (kind := request.path_params["kind"]) not in _DOWNLOADS:
            return Response(status_code=404)
        sent = await _page_request(request)
        content = await self.lanes.run(
            sent.page, f"download/{kind}", sent.number, partial(self._answers.download, kind, sent)
        )
        return Response(content, media_type="application/octet-stream")

    async def _cancel(self, request: Request) -> Response:
        sent = await _page_request(request)
        self.lanes.cancel(sent.page, request.path_params["lane"], sent.number)
        return JSONResponse({})

    async def _upload(self, request: Request) -> Response:
        name, beside = (request.query_params.get(key, "") for key in ("name", "beside"))
        size = int(request.headers.get("content-length", 0))
        with self._cases.uploads.receiving(name, beside, size) as (key, write):
            async for part in request.stream():
                write(part)
        return JSONResponse({"upload": key})

    async def _forget(self, request: Request) -> Response:
        self._cases.uploads.forget(request.query_params.get("upload", ""))
        return JSONResponse({})


def _explained(route: Callable[[Request], Awaitable[Response]]) -> Callable[[Request], Awaitable[Response]]:
    async def explained(request: Request) -> Response:
        try:
            return await route(request)
        except (InputError, SolveError) as error:
            return JSONResponse(problem(error), 422)
        except (DroppedError, ClientDisconnect):
            return JSONResponse({"is_dropped": True}, 409)
        except Exception as error:
            logging.getLogger("recipsim").exception("The app met a fault of its own.")
            return JSONResponse(problem(SolveError(f"recipsim itself failed, with {type(error).__name__}.")), 500)

    return explained


async def _body(request: Request) -> bytes:
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > LARGEST_FILE:
            raise InputError(TOO_LARGE)
    return bytes(content)


async def _page_request(request: Request) -> PageRequest:
    try:
        return PageRequest.model_validate_json(await _body(request))
    except ValidationError:
        raise InputError("this is not a request that the page makes.") from None


def _listening(port: int) -> socket.socket:
    # Only for a socket that names its protocol does asyncio turn off the wait that would cost each answer 40 ms.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if sys.platform != "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((_HOST, port))
    except OSError as error:
        listener.close()
        raise InputError(f"{port} cannot be used: {error.strerror}. Choose another, or none.", key="port") from None
    listener.listen()
    return listener


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, lanes: Lanes) -> None:
        super().__init__(config)
        self._lanes = lanes

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """It would wait for each open request."""
        self._lanes.cancel_all()
        await super().shutdown(sockets)


def _end_as_for_ctrl_c() -> None:
    """A kill or a closed terminal would otherwise leave the uploads on the disk."""
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda *_: signal.raise_signal(signal.SIGINT))


def serve(opened: Path | None, port: int, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. `announce` is given the address, once it can be opened."""
    token = secrets.token_urlsafe(24)
    with _listening(port) as listener, TemporaryDirectory(prefix="recipsim-", ignore_cleanup_errors=True) as scratch:
        routes, port = _Routes(CaseFiles(opened, Path(scratch))), listener.getsockname()[1]
        app = Guard(Starlette(routes=[Mount(f"/{token}", routes=routes.all())]), token, port)
        quiet = {"log_level": "error", "access_log": False, "lifespan": "off", "ws": "none", "proxy_headers": False}
        server = _Server(uvicorn.Config(app, timeout_graceful_shutdown=2, **quiet), routes.lanes)  # type: ignore[arg-type]
        _end_as_for_ctrl_c()
        announce(f"http://{_HOST}:{port}/{token}/")
        with suppress(KeyboardInterrupt):
            server.run([listener])
