"""The Litestar application of one worker."""

from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any, cast

from litestar import Litestar, Request, Response, asgi, get
from litestar.exceptions import HTTPException
from litestar.handlers import ASGIRouteHandler
from litestar.types import Receive, Scope, Send

from trunkwise.api import openapi, pages
from trunkwise.api.calculations import Calculations
from trunkwise.api.exchange import App, Exchange, observed, problem_headers
from trunkwise.api.logs import RequestLog
from trunkwise.api.metrics import Metrics
from trunkwise.api.negotiation import Keys
from trunkwise.api.pool import Pool
from trunkwise.api.settings import Settings
from trunkwise.operations import OPERATIONS, Operation
from trunkwise_schemas import errors
from trunkwise_schemas._codec import encode
from trunkwise_schemas._wording import did_you_mean, quote
from trunkwise_schemas.limits import Limits

_LABELS = {f"/v1/{route}": operation.name for route, operation in OPERATIONS.items()} | {
    "/healthz": "healthz",
    "/readyz": "readyz",
    "/metrics": "metrics",
    "/openapi.json": "openapi",
    "/docs": "docs",
    "/v1/limits": "limits",
}


def _exchange(scope: Scope) -> Exchange:
    exchange: Exchange = cast("dict[str, Any]", scope)["exchange"]
    return exchange


def _problem(request: Request[Any, Any, Any], error: Exception) -> Response[bytes]:
    """Answer for the framework's own errors, and for those of the routes that are not calculations."""
    headers = {}
    if isinstance(error, HTTPException) and error.status_code < 500:
        path = request.scope["path"]
        if error.status_code == 404:
            error = errors.NotFoundError(f"There is no route {quote(path)}.{did_you_mean(path, _LABELS)} See /docs.")
        elif error.status_code == 405:
            error, headers = errors.MethodNotAllowedError(f"{quote(path)} takes GET."), {"allow": "GET"}
        else:
            error = errors.MalformedRequestError(f"{error.detail}. Correct the HTTP request.")
    refusal, body = _exchange(request.scope).problem(error)
    headers |= {name.decode(): value.decode() for name, value in problem_headers(refusal)}
    return Response(body, status_code=refusal.status, media_type="application/problem+json", headers=headers)


def _route(operation: Operation, calculations: Calculations) -> ASGIRouteHandler:
    # A plain ASGI handler, because the body must reach the strict decoder as bytes, and often in another process.
    @asgi(f"/v1/{operation.route}", copy_scope=False)
    async def calculate(scope: Scope, receive: Receive, send: Send) -> None:
        await calculations.serve(operation, _exchange(scope))

    return calculate


def create_app(settings: Settings, limits: Limits, pool_size: int, folder: Path, draining: Path) -> App:
    """Make the application. The workers share `folder`, and are no longer ready once `draining` exists."""
    metrics, log, keys = Metrics(folder, list(errors.ERRORS)), RequestLog(), Keys(settings.keys)
    pool = Pool(pool_size, settings.queue_size, limits, metrics)
    calculations = Calculations(limits, settings.body_timeout_seconds, keys, pool, metrics)
    document = encode(openapi.document())

    @asynccontextmanager
    async def running(_: Litestar) -> AsyncIterator[None]:
        log.start()
        try:
            async with pool.running():
                yield
        finally:
            log.stop()

    @get("/healthz")
    async def healthz() -> dict[str, str]:
        return {"status": "ok"}

    @get("/readyz")
    async def readyz() -> dict[str, str]:
        if draining.exists():
            raise errors.OverloadedError("This replica is shutting down. Use another.")
        return {"status": "ok"}

    @get("/metrics", media_type="text/plain; version=0.0.4", sync_to_thread=True)
    def scrape() -> bytes:
        return metrics.exposition()

    @get("/openapi.json", media_type="application/json")
    async def describe() -> bytes:
        return document

    @get("/v1/limits")
    async def limits_in_force(scope: Scope) -> Limits:
        keys.check(_exchange(scope).headers)
        return limits

    routes = [_route(operation, calculations) for operation in OPERATIONS.values()]
    app = Litestar(
        [*routes, healthz, readyz, scrape, describe, limits_in_force, pages.router()],
        exception_handlers={Exception: _problem},
        lifespan=[running],
        openapi_config=None,
        logging_config=None,
        debug=False,
    )
    by_path = {f"/v1/{route}": operation for route, operation in OPERATIONS.items()}

    def dispatch(scope: dict[str, Any], receive: Any, send: Any) -> Awaitable[None]:
        # A path that is spelt exactly needs no router, which would be a fifth of a small calculation's time.
        if operation := by_path.get(scope.get("path", "")):
            return calculations.serve(operation, scope["exchange"])
        return app(cast(Scope, scope), receive, send)

    return observed(dispatch, _LABELS, metrics, log, settings.log_level)
