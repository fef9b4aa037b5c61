"""Checks on requests that several models share."""

from trunkwise_schemas.errors import InvalidRequestError
from trunkwise_schemas.limits import Limits


def check_traffic(erlangs: float, limits: Limits, pointer: str = "/offered_erlangs") -> None:
    """Enforce the limit on one group's traffic."""
    limits.enforce("max_erlangs", erlangs, what=pointer[1:], pointer=pointer, remedy="Check the unit")


def check_trunks(trunks: float, limits: Limits, pointer: str = "/trunks") -> None:
    """Enforce the limit on an Erlang group's trunks."""
    limits.enforce("max_trunks", trunks, what=pointer[1:], pointer=pointer, remedy="Split the group")


def check_one_of(request: object, first: str, second: str) -> None:
    """Require exactly one of two optional top-level fields."""
    given = [name for name in (first, second) if getattr(request, name) is not None]
    if len(given) != 1:
        found = "both are given" if given else "neither is given"
        raise InvalidRequestError(
            f"Give exactly one of {first} and {second}: {found}.", pointer=f"/{second if given else first}"
        )
