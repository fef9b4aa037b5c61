"""Runs the service under granian, and stops it gracefully."""

import ipaddress
import logging
import os
import signal
import socket
import tempfile
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import FrameType

from granian.constants import Interfaces
from granian.log import LogLevels
from granian.server.mp import MPServer

from trunkwise import __version__
from trunkwise.api import logs
from trunkwise.api.settings import Settings, SettingsError, available_cpus
from trunkwise_schemas.limits import Limits

_log = logging.getLogger("trunkwise")


def _load(settings: Settings, limits: Limits, pool_size: int, folder: Path, draining: Path) -> Callable[..., object]:
    """Make a worker's application. It is imported only now, when the environment is ready for it."""
    from trunkwise.api.app import create_app
    from trunkwise.api.jobs import when_orphaned

    when_orphaned(lambda: os.kill(os.getpid(), signal.SIGTERM))
    return create_app(settings, limits, pool_size, folder, draining)


class _Server(MPServer):
    """On SIGTERM, fails `/readyz` and serves on for a while, so that a balancer can turn away in time."""

    draining: Path
    drain_seconds: float

    def signal_handler_interrupt(self, number: int, frame: FrameType | None) -> None:
        wait = self.drain_seconds if number == signal.SIGTERM and not self.draining.exists() else 0
        self.draining.touch()
        timer = threading.Timer(wait, super().signal_handler_interrupt)
        timer.daemon = True
        timer.start()


def _free_address(host: str, port: int) -> str:
    """Resolve the host, and check the port. Granian would share a port in use without a word."""
    try:
        family, kind, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        with socket.socket(family, kind) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind(address)
    except (OSError, UnicodeError) as error:
        raise SettingsError(f"Cannot listen on {host}:{port}: {error}. Choose another --host or --port.") from None
    return str(address[0])


def warn_if_open(settings: Settings, address: str) -> None:
    """Warn of a service that other machines can use without a key."""
    if not settings.keys and not ipaddress.ip_address(address).is_loopback:
        _log.warning("Serving on %s without TRUNKWISE_API_KEYS: anyone who can reach it can use it.", address)


def serve(settings: Settings, limits: Limits) -> None:
    """Serve until SIGTERM or SIGINT."""
    address = _free_address(settings.host, settings.port)
    workers, pool_size = settings.sized(available_cpus())
    try:
        temporary = tempfile.TemporaryDirectory(prefix="trunkwise-")
    except OSError:
        raise SettingsError("No temporary folder is writable. Set TMPDIR to one, such as /dev/shm.") from None
    with temporary as name:
        folder = Path(name)
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = name
        # The pool brings the parallelism; threads within a job would only fight the other jobs.
        os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"))
        server = _Server(
            "trunkwise",
            address=address,
            port=settings.port,
            interface=Interfaces.ASGI,
            workers=workers,
            websockets=False,
            respawn_failed_workers=True,
            # A job may wait for its body, then for a process, and then run.
            workers_kill_timeout=int(settings.body_timeout_seconds + 2 * limits.deadline_seconds) + 5,
            log_level=LogLevels(settings.log_level),
            log_dictconfig=logs.configuration(settings.log_level),
        )
        server.draining, server.drain_seconds = folder / "draining", settings.drain_seconds
        _log.info("Trunkwise %s: %d worker(s), each with %d pool process(es)", __version__, workers, pool_size)
        warn_if_open(settings, address)
        server.serve(
            target_loader=partial(_load, settings, limits, pool_size, folder, server.draining), wrap_loader=False
        )
