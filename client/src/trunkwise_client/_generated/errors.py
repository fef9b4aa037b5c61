# Generated from openapi/openapi.json by `make generate`. Do not edit.
"""An exception for each error code."""

from trunkwise_client._errors import ApiError

__all__ = [
    "AmbiguousModelError",
    "DeadlineExceededError",
    "InternalError",
    "InvalidRequestError",
    "LimitExceededError",
    "MalformedRequestError",
    "MethodNotAllowedError",
    "NotConvergedError",
    "NotFoundError",
    "OverloadedError",
    "TargetUnreachableError",
    "UnauthorizedError",
]


class MalformedRequestError(ApiError):
    """The body is not JSON, or has a media type that the route does not take."""

    code = "malformed_request"


class UnauthorizedError(ApiError):
    """API keys are configured and none matches."""

    code = "unauthorized"


class NotFoundError(ApiError):
    """There is no such route."""

    code = "not_found"


class MethodNotAllowedError(ApiError):
    """The route does not take this HTTP method."""

    code = "method_not_allowed"


class InvalidRequestError(ApiError):
    """A field, or a combination of fields, is wrong."""

    code = "invalid_request"


class LimitExceededError(ApiError):
    """The request is past one of the limits in force."""

    code = "limit_exceeded"


class TargetUnreachableError(ApiError):
    """No answer meets the target; `best_achievable` holds the floor."""

    code = "target_unreachable"


class AmbiguousModelError(ApiError):
    """The model has no unique answer."""

    code = "ambiguous_model"


class NotConvergedError(ApiError):
    """An iteration did not reach its tolerance."""

    code = "not_converged"


class InternalError(ApiError):
    """Trunkwise itself failed."""

    code = "internal_error"


class OverloadedError(ApiError):
    """The queue of calculations is full; try again after `Retry-After`."""

    code = "overloaded"


class DeadlineExceededError(ApiError):
    """The calculation was stopped at the deadline."""

    code = "deadline_exceeded"


BY_CODE: dict[str, type[ApiError]] = {
    "malformed_request": MalformedRequestError,
    "unauthorized": UnauthorizedError,
    "not_found": NotFoundError,
    "method_not_allowed": MethodNotAllowedError,
    "invalid_request": InvalidRequestError,
    "limit_exceeded": LimitExceededError,
    "target_unreachable": TargetUnreachableError,
    "ambiguous_model": AmbiguousModelError,
    "not_converged": NotConvergedError,
    "internal_error": InternalError,
    "overloaded": OverloadedError,
    "deadline_exceeded": DeadlineExceededError,
}
