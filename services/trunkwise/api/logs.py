"""JSON logs on standard error, written by a thread so that a slow reader never holds up a request."""

import contextlib
import logging
import os
import threading
import time
from collections import deque
from datetime import UTC, datetime
from typing import Any

import msgspec

_ATOMIC_BYTES = 4096  # a pipe keeps writes up to this size whole, so workers' lines do not mix
_MOST_WAITING = 50_000


def _line(created: float, fields: dict[str, Any]) -> bytes:
    return msgspec.json.encode({"time": datetime.fromtimestamp(created, UTC), **fields}) + b"\n"


def _write(data: bytes) -> None:
    with contextlib.suppress(OSError):
        while data:
            data = data[os.write(2, data) :]


class JsonHandler(logging.Handler):
    """Writes the `logging` module's records, which are rare, at once."""

    def emit(self, record: logging.LogRecord) -> None:
        fields = {"level": record.levelname.lower(), "logger": record.name, "message": record.getMessage()}
        if record.exc_info:
            fields["traceback"] = logging.Formatter().formatException(record.exc_info)
        _write(_line(record.created, {k: v.encode(errors="replace").decode() for k, v in fields.items()}))


def configuration(level: str) -> dict[str, Any]:
    """Return a `logging` configuration that sends every logger's records to `JsonHandler`."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {},
        "handlers": {"json": {"class": f"{__name__}.JsonHandler"}},
        "loggers": {"_granian": {"handlers": [], "propagate": True}},
        "root": {"handlers": ["json"], "level": level.upper()},
    }


class RequestLog:
    """One line a request. If the reader falls far behind, lines are dropped, and a line says how many."""

    def __init__(self) -> None:
        self._waiting: deque[tuple[float, dict[str, Any]]] = deque()
        self._dropped = self._reported = 0
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="request-log", daemon=True)

    def add(self, fields: dict[str, Any]) -> None:
        if len(self._waiting) < _MOST_WAITING:
            self._waiting.append((time.time(), fields))
        else:
            self._dropped += 1

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(timeout=2)

    def _run(self) -> None:
        while not self._stopping.wait(0.05):
            self._flush()
        self._flush()

    def _flush(self) -> None:
        chunk = b""
        for _ in range(len(self._waiting)):
            line = _line(*self._waiting.popleft())
            if len(chunk) + len(line) > _ATOMIC_BYTES:
                _write(chunk)
                chunk = b""
            chunk += line
        if dropped := self._dropped - self._reported:
            self._reported += dropped
            chunk += _line(time.time(), {"level": "warning", "message": "log lines dropped", "lines": dropped})
        _write(chunk)
