"""Let in only the browser that was given the editor's address."""

import ipaddress
import secrets
import socket
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    """Refuses each request whose path does not start with the key.

    The key is not in a cookie, because a cookie would also go to other servers on this computer.
    """

    def __init__(self, app: ASGIApp, key: str, host: str) -> None:
        self._app, self._key = app, key
        self._names = {"localhost", host.lower()}
        self._is_shared = not (host == "localhost" or _is_address(host, loopback=True))
        if self._is_shared:
            self._names.add(socket.gethostname().lower())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        app = PlainTextResponse(refusal, 403) if refusal else self._app
        await app(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> str:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if not self._is_ours(host):
            return "The editor does not answer to this host name."
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return "The editor does not answer to other sites."
        key = scope["path"].removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(key.encode(errors="replace"), self._key.encode()):
            return "Open the whole address that `ctt edit` printed. It is new at each start."
        return ""

    def _is_ours(self, host: str) -> bool:
        """Whether the Host header names this computer.

        Another site can point its own name at this computer, but cannot pose as an IP address.
        """
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        return name in self._names or _is_address(name, loopback=not self._is_shared)


def _is_address(name: str, loopback: bool) -> bool:
    try:
        return ipaddress.ip_address(name).is_loopback or not loopback
    except ValueError:
        return False
