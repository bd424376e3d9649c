"""What a request must pass before it is read, and what every answer carries."""

from __future__ import annotations

import json
import re

import anyio
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pyasp_pref.errors import PrefError

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self';"
    " img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none';"
    " frame-ancestors 'none'; require-trusted-types-for 'script'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-cache",
}
_LOOPBACK = {"localhost", "127.0.0.1", "::1"}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::[0-9]+)?")


class Refusal(PrefError):
    """An error with a status of its own."""

    def __init__(self, status: int, cause: str, fix: str) -> None:
        super().__init__(cause, fix)
        self.status = status


def refusal(code: int, cause: str, fix: str, **more: str) -> Response:
    """Return the answer to a request that is not served. A visitor's text is quoted in part."""
    cause, fix = (t if len(t) <= 1000 else f"{t[:600]} ... {t[-300:]}" for t in (cause, fix))
    document = more | {"error": cause, "fix": fix or "correct the request"}
    return Response(json.dumps(document), code, media_type="application/json")


class Guard:
    """Keeps other sites from using the server through a visitor's browser.

    Their scripts send a foreign `Origin`, or, once their name is made to point here, that `Host`.
    """

    def __init__(self, app: ASGIApp, hosts: frozenset[str]) -> None:
        self._app, self._hosts = app, hosts | _LOOPBACK

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refused = self._refused(scope) if scope["type"] == "http" else None
        await (refused or self._app)(scope, receive, send_with_headers)

    def _refused(self, scope: Scope) -> Response | None:
        headers, (address, _) = Headers(scope=scope), scope.get("server") or (None, None)
        host = ",".join(headers.getlist("host")).lower()
        parts = _HOST.fullmatch(host)
        if not parts or (parts[1] or parts[2]) not in self._hosts | {address}:
            fix = "use the address that the server printed, or start it with --allow-host NAME"
            return refusal(403, "the server does not answer under this Host", fix)
        own = f"http://{host}", f"https://{host}"
        if any(origin.lower() not in own for origin in headers.getlist("origin")):
            fix = "send it from the server's own page, or from a program"
            return refusal(403, "the request has a foreign Origin", fix)
        return None


async def read_body(request: Request, most: int, seconds: float) -> bytes:
    """Read a body, and stop as soon as it is known to be too long."""
    too_long = Refusal(413, f"the body is past the limit of {most:,} bytes", "send less")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_long
    body = bytearray()
    try:
        with anyio.fail_after(seconds):
            async for chunk in request.stream():
                body += chunk
                if len(body) > most:
                    raise too_long
    except (TimeoutError, ClientDisconnect):
        raise Refusal(408, "the body did not arrive in time", "send it again") from None
    return bytes(body)
