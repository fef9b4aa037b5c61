"""Error codes, the exceptions that carry them, and the problem reply (RFC 9457)."""

from typing import Annotated, ClassVar

from trunkwise_schemas.common import Reply, _doc


class Problem(Reply, kw_only=True):
    """Why a request was not answered, as `application/problem+json` (RFC 9457)."""

    type: Annotated[str, _doc("URI of the kind of problem: `urn:trunkwise:problem:` and the code.")]
    title: Annotated[str, _doc("The kind of problem, as text.")]
    status: Annotated[int, _doc("HTTP status code.")]
    detail: Annotated[str, _doc("The field, its value and the remedy, as text.")]
    code: Annotated[str, _doc("Stable name of the kind of problem, such as `invalid_request`.")]
    request_id: Annotated[str, _doc("Identifier of the request, as in `X-Request-ID` and the log.")]
    pointer: Annotated[
        str | None, _doc("JSON pointer (RFC 6901) into the request. Present where one field is at fault.")
    ] = None
    best_achievable: Annotated[
        float | None,
        _doc("The floor that the target lies below (probability). Present for `target_unreachable`."),
    ] = None


class TrunkwiseError(Exception):
    """A request that cannot be answered. `detail` names the field, the value and the remedy."""

    code: ClassVar[str] = "internal_error"
    title: ClassVar[str] = "Internal error"
    status: int = 500

    def __init__(
        self,
        detail: str,
        *,
        pointer: str | None = None,
        best_achievable: float | None = None,
        status: int | None = None,
    ) -> None:
        super().__init__(detail)
        self.detail = detail
        self.pointer = pointer
        self.best_achievable = best_achievable
        if status is not None:
            self.status = status


class MalformedRequestError(TrunkwiseError):
    """The body is not JSON, or has a media type that the route does not take."""

    code, title, status = "malformed_request", "Malformed request", 400


class UnauthorizedError(TrunkwiseError):
    """API keys are configured and none matches."""

    code, title, status = "unauthorized", "Unauthorized", 401


class NotFoundError(TrunkwiseError):
    """There is no such route."""

    code, title, status = "not_found", "Not found", 404


class MethodNotAllowedError(TrunkwiseError):
    """The route does not take this HTTP method."""

    code, title, status = "method_not_allowed", "Method not allowed", 405


class InvalidRequestError(TrunkwiseError):
    """A field, or a combination of fields, is wrong."""

    code, title, status = "invalid_request", "Invalid request", 422


class LimitExceededError(TrunkwiseError):
    """The request is past one of the limits in force."""

    code, title, status = "limit_exceeded", "Limit exceeded", 422


class TargetUnreachableError(TrunkwiseError):
    """No answer meets the target; `best_achievable` holds the floor."""

    code, title, status = "target_unreachable", "Target unreachable", 422


class AmbiguousModelError(TrunkwiseError):
    """The model has no unique answer."""

    code, title, status = "ambiguous_model", "Ambiguous model", 422


class NotConvergedError(TrunkwiseError):
    """An iteration did not reach its tolerance."""

    code, title, status = "not_converged", "Not converged", 422


class InternalError(TrunkwiseError):
    """Trunkwise itself failed."""


class OverloadedError(TrunkwiseError):
    """The queue of calculations is full; try again after `Retry-After`."""

    code, title, status = "overloaded", "Overloaded", 503


class DeadlineExceededError(TrunkwiseError):
    """The calculation was stopped at the deadline."""

    code, title, status = "deadline_exceeded", "Deadline exceeded", 504


ERRORS = {error.code: error for error in TrunkwiseError.__subclasses__()}
"""Every error's class, by its code."""
