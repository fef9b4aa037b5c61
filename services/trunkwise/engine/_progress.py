"""Lets long calculations say how far they are, to whoever listens."""

from collections.abc import Callable
from contextvars import ContextVar

listener: ContextVar[Callable[[float], None] | None] = ContextVar("progress", default=None)


def report_progress(fraction: float) -> None:
    """Tell the listener, if there is one, what fraction of the work is done."""
    listen = listener.get()
    if listen is not None:
        listen(min(fraction, 1.0))
