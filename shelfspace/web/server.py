"""Starting and ending the server."""

import secrets
import signal
import socket
import sys
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from types import FrameType
from typing import Any

import uvicorn

from shelfspace.errors import InputError
from shelfspace.running.process import Process
from shelfspace.web import warming
from shelfspace.web.back_room import BackRoom
from shelfspace.web.desk import Desk
from shelfspace.web.guard import Guard
from shelfspace.web.routes import application
from shelfspace.web.starting import first_state

_HOST = "127.0.0.1"


def serve(products: str | None, options: Mapping[str, Any], plugins: Iterable[Path], port: int) -> None:
    """Print the page's address, and answer until Ctrl-C. The uploads go with the server."""
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit(0))
    with (
        suppress(KeyboardInterrupt),
        _listening(port) as listener,
        TemporaryDirectory(prefix="shelfspace-", ignore_cleanup_errors=True) as scratch,
    ):
        (folder := Path(scratch, "files")).mkdir()
        state = first_state(folder, products, options, plugins)
        with closing(BackRoom(folder)) as room, ExitStack() as stack:
            stack.callback(Process(warming.__name__).end)
            token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
            guarded = Guard(application(Desk(folder, state, room), token), token, port)
            print(f"http://{_HOST}:{port}/?token={token}", flush=True)
            print("Open this address in a browser. Ctrl-C ends the page.", file=sys.stderr)
            _Server(guarded, room).run([listener])


def _listening(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"--port must be from 1 to 65535, or 0 for any that is free, not {port}")
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0]
        raise InputError(f"--port {port}: {cause}; choose another, or leave it out") from None


class _Server(uvicorn.Server):
    def __init__(self, guarded: Guard, room: BackRoom) -> None:
        settings = uvicorn.Config(
            guarded, lifespan="off", ws="none", log_config=None, access_log=False, timeout_graceful_shutdown=2
        )
        super().__init__(settings)
        self._room = room

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """uvicorn waits for the requests in hand, which may be waiting for a solver."""
        self._room.shut()
        super().handle_exit(sig, frame)
