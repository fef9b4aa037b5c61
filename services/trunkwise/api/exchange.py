"""The outermost ASGI layer: a request's id, its log line and metrics, and every error as a problem reply."""

import asyncio
import contextlib
import os
import re
import time
import traceback
from collections.abc import Awaitable, Callable, Mapping, Sequence
from datetime import UTC, datetime
from itertools import count
from typing import Any

from trunkwise.api.logs import RequestLine, RequestLog
from trunkwise.api.metrics import Metrics
from trunkwise_schemas._codec import encode
from trunkwise_schemas.errors import InternalError, Problem, TrunkwiseError

Scope = dict[str, Any]
Receive = Callable[[], Awaitable[dict[str, Any]]]
Send = Callable[[dict[str, Any]], Awaitable[None]]
App = Callable[[Scope, Receive, Send], Awaitable[None]]

CALLER_GONE = 499  # as nginx logs it; never sent
_WELL_FORMED_ID = re.compile(rb"[A-Za-z0-9._:=+/@-]{1,128}")
_DISCARD_SECONDS = 0.5
_LEVELS = {"info": 0, "warning": 400, "error": 500}  # the lowest status that each logs
_PROBLEM_HEADERS = {401: [(b"www-authenticate", b"Bearer")], 503: [(b"retry-after", b"1")]}


def problem_headers(error: TrunkwiseError) -> list[tuple[bytes, bytes]]:
    """Return the headers that go with a refusal."""
    return _PROBLEM_HEADERS.get(error.status, [])


class Exchange:
    """One request and its reply."""

    __slots__ = ("_send", "body_read", "error", "headers", "id", "receive", "scope", "status")

    def __init__(self, scope: Scope, receive: Receive, send: Send, fresh_id: bytes) -> None:
        self.scope, self.receive, self._send = scope, receive, send
        self.headers: dict[bytes, bytes] = dict(scope["headers"])
        given = self.headers.get(b"x-request-id")
        self.id = given if given and _WELL_FORMED_ID.fullmatch(given) else fresh_id
        self.status = CALLER_GONE
        self.error: TrunkwiseError | None = None
        self.body_read = False

    def _closing(self) -> list[tuple[bytes, bytes]]:
        """The server drops a connection whose body was left unread. Say so, or the caller's next request is lost."""
        has_body = self.headers.get(b"content-length", b"0") != b"0" or b"transfer-encoding" in self.headers
        closes = has_body and not self.body_read and self.scope["http_version"].startswith("1")
        return [(b"connection", b"close")] if closes else []

    async def _discard_body(self) -> None:
        """Let a refused upload end, if it soon does. Many clients read no reply until they have sent everything."""
        if self.body_read or b"expect" in self.headers:  # with Expect, the caller waits for our word before it sends
            return
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_DISCARD_SECONDS):
                while not self.body_read:
                    self.body_read = not (await self.receive()).get("more_body")

    async def send(self, message: dict[str, Any]) -> None:
        """Pass on a message of the framework's reply."""
        if message["type"] == "http.response.start":
            self.status = message["status"]
            message["headers"] = [*message["headers"], (b"x-request-id", self.id), *self._closing()]
        await self._send(message)

    async def reply(
        self, status: int, media_type: bytes, body: bytes, more: Sequence[tuple[bytes, bytes]] = ()
    ) -> None:
        """Send a whole reply."""
        self.status = status
        headers = [(b"content-type", media_type), (b"x-request-id", self.id), *more]
        await self._send({"type": "http.response.start", "status": status, "headers": headers})
        await self._send({"type": "http.response.body", "body": body})

    def problem(self, error: BaseException) -> tuple[TrunkwiseError, bytes]:
        """Return the refusal that stands for an exception, and its reply's body. A 500 shows no internals."""
        if not isinstance(error, TrunkwiseError) or error.status == 500:
            cause, error = error, InternalError("Trunkwise failed on this request. Report it with request_id.")
            error.__cause__ = cause
        self.error = error
        problem = Problem(
            type=f"urn:trunkwise:problem:{error.code}",
            title=error.title,
            status=error.status,
            detail=error.detail,
            code=error.code,
            request_id=self.id.decode(),
            pointer=error.pointer,
            best_achievable=error.best_achievable,
        )
        return error, encode(problem)

    async def refuse(self, error: Exception, more: Sequence[tuple[bytes, bytes]] = ()) -> None:
        """Send the problem reply for an exception."""
        refusal, body = self.problem(error)
        await self._discard_body()
        headers = [*problem_headers(refusal), *self._closing(), *more]
        await self.reply(refusal.status, b"application/problem+json", body, headers)


def observed(app: App, operations: Mapping[str, str], metrics: Metrics, log: RequestLog, log_level: str) -> App:
    """Wrap an app. `operations` gives the label of each known path; all other paths share one."""
    prefix, numbers, lowest_logged = os.urandom(8).hex().encode(), count(), _LEVELS[log_level]

    async def observe(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await app(scope, receive, send)
            return
        start, path = time.perf_counter(), scope["path"]
        exchange = scope["exchange"] = Exchange(scope, receive, send, b"%b-%x" % (prefix, next(numbers)))
        try:
            await app(scope, receive, exchange.send)
        finally:
            seconds, status, error = time.perf_counter() - start, exchange.status, exchange.error
            operation = operations.get(scope["path"], "other")
            metrics.requests(operation, status).inc()
            metrics.latency(operation).observe(seconds)
            if error:
                metrics.errors(operation, error.code).inc()
                metrics.refusals(error.code).inc()
            if status >= lowest_logged:
                level = "info" if status < 400 else "warning" if status < 500 else "error"
                request = exchange.id.decode(), scope["method"][:20], path[:200], operation
                line = RequestLine(datetime.now(UTC), level, "request", *request, status, int(seconds * 1e6) / 1e6)
                if error:
                    line.code = error.code
                    if isinstance(error, InternalError):
                        line.traceback = (
                            "".join(traceback.format_exception(error.__cause__)).encode(errors="replace").decode()
                        )
                log.add(line)

    return observe
