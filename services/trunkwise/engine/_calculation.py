"""What makes a model's function a checked, public calculation."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Generic, ParamSpec, Self, TypeVar, cast, get_type_hints

from trunkwise_schemas._codec import as_json, decode, require_finite
from trunkwise_schemas.limits import Limits

_Fields = ParamSpec("_Fields")
_Request = TypeVar("_Request")
_Reply = TypeVar("_Reply")


@dataclass
class Calculation(Generic[_Fields, _Request, _Reply]):
    """One question that Trunkwise answers. Call it with the request's fields as keywords."""

    _request: type[_Request]
    _reply: type[_Reply]
    _cost: Callable[[_Request, Limits], float]
    _function: Callable[[_Request, Limits], _Reply]
    _decode: Callable[[bytes, type[_Request], Limits], _Request]
    _limits: Limits = field(default_factory=Limits)

    def __post_init__(self) -> None:
        self.__doc__ = inspect.getdoc(self._function)
        self.__name__ = self._function.__name__

    def __call__(self, *args: _Fields.args, **fields: _Fields.kwargs) -> _Reply:
        if args:
            raise TypeError(f"{self.__name__}() takes keyword arguments only")
        request = self._decode(as_json(fields), self._request, self._limits)
        self._cost(request, self._limits)
        return self._answer(request, self._limits)

    def within(self, limits: Limits) -> Self:
        """Return the same calculation under other limits than the defaults."""
        return replace(self, _limits=limits)

    def _answer(self, request: _Request, limits: Limits) -> _Reply:
        reply = self._function(request, limits)
        require_finite(reply)
        return reply


def calculation(
    request: Callable[_Fields, _Request],
    *,
    cost: Callable[[_Request, Limits], float],
    decode: Callable[[bytes, type[_Request], Limits], _Request] = decode,
) -> Callable[[Callable[[_Request, Limits], _Reply]], Calculation[_Fields, _Request, _Reply]]:
    """Declare a calculation. The function's docstring becomes the route's description.

    `cost` runs first, on the service's event loop, so it must take no longer than a pass over the
    request. It enforces the limits and returns the seconds that the work takes on one core. An estimate
    under a millisecond makes the job run on the event loop too, so it has to be an upper bound.
    """

    def declare(function: Callable[[_Request, Limits], _Reply]) -> Calculation[_Fields, _Request, _Reply]:
        reply = get_type_hints(function)["return"]
        return Calculation(cast("type[_Request]", request), reply, cost, function, decode)

    return declare
