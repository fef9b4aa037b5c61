"""The roots of the client's exceptions."""


class TrunkwiseError(Exception):
    """Anything that the client raises."""


class InvalidArgumentError(TrunkwiseError, ValueError):
    """An argument cannot be sent as JSON, such as a NaN."""


class TransportError(TrunkwiseError):
    """No reply came, even after the retries, or it could not be read."""


class ApiError(TrunkwiseError):
    """The service refused the request. Each known `code` has a subclass."""

    code = "http_error"  # an error that is not a problem reply, as from a proxy

    def __init__(
        self,
        detail: str,
        *,
        status: int = 0,
        code: str | None = None,
        request_id: str | None = None,
        pointer: str | None = None,
        best_achievable: float | None = None,
    ) -> None:
        super().__init__(detail)
        self.detail = detail
        self.status = status
        self.code = code or self.code
        self.request_id = request_id
        self.pointer = pointer
        self.best_achievable = best_achievable
