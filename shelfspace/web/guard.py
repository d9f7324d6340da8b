"""Who may ask: this computer's own page, with the token from the printed address."""

from secrets import compare_digest

from fastapi import Request
from fastapi.responses import PlainTextResponse
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

#: The page's own scripts and styles, which hold no data. A module's imports cannot carry the token.
STATIC = "/static"
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; img-src data:; "
    "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    # Not no-referrer, under which a browser may send its own page's Origin as null.
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = {name + f":{port}" * (port != 80) for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = self._refusal(Request(scope))
        await (PlainTextResponse(refusal, 403) if refusal else self._app)(scope, receive, with_headers)

    def _refusal(self, request: Request) -> str | None:
        """The Host stops a site whose name was pointed at this computer, and the Origin any other site."""
        host = ",".join(request.headers.getlist("host")).lower()
        if host not in self._hosts or set(request.headers.getlist("origin")) - {f"http://{host}"}:
            return "shelfspace answers only its own page, on this computer."
        has_token = compare_digest(request.query_params.get("token", "").encode(), self._token)
        if not (has_token or request.scope["path"].startswith(f"{STATIC}/")):
            return "Open the whole address that shelfspace serve printed. Its token is new at each start."
        return None
