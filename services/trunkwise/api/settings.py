"""The service's settings and the limits, from `TRUNKWISE_*` environment variables."""

import difflib
import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import msgspec
from msgspec import Meta, Struct

from trunkwise_schemas._diagnosis import diagnose
from trunkwise_schemas.errors import InvalidRequestError
from trunkwise_schemas.limits import Limits

_PREFIX = "TRUNKWISE_"
_MOST_CPUS = 8  # used without being asked to
_T = TypeVar("_T", bound=Struct)


class SettingsError(InvalidRequestError):
    """A setting that stops the start. The message names the variable and the remedy."""


class Settings(Struct, kw_only=True, frozen=True):
    """Each field's variable is `TRUNKWISE_` and its name in capitals."""

    host: Annotated[str, Meta(min_length=1)] = "127.0.0.1"
    port: Annotated[int, Meta(ge=1, le=65_535)] = 8000
    workers: Annotated[int, Meta(ge=1, le=256)] | None = None
    pool_size: Annotated[int, Meta(ge=1, le=256)] | None = None
    queue_size: Annotated[int, Meta(ge=0, le=100_000)] = 16
    body_timeout_seconds: Annotated[float, Meta(gt=0, le=86_400)] = 30.0
    drain_seconds: Annotated[float, Meta(ge=0, le=3_600)] = 1.0
    log_level: Literal["info", "warning", "error"] = "info"
    api_keys: str | None = None

    @property
    def keys(self) -> list[bytes]:
        return [key.strip().encode() for key in (self.api_keys or "").split(",") if key.strip()]

    def sized(self, cpus: int) -> tuple[int, int]:
        """Return the HTTP workers, and the pool processes of each. One worker keeps four processes busy."""
        cpus = min(cpus, _MOST_CPUS)
        workers = self.workers or math.ceil(cpus / 4)
        return workers, self.pool_size or math.ceil(cpus / workers)


def _read(schema: type[_T], environment: Mapping[str, str]) -> _T:
    values: dict[str, Any] = {}
    for field in schema.__struct_fields__:
        if (text := environment.get(_PREFIX + field.upper())) is not None:
            values[field] = text.strip()
            if field not in ("host", "api_keys") and re.fullmatch(r"-?[0-9_]+(\.[0-9]*)?(e-?[0-9]+)?", values[field]):
                number = float(text.replace("_", "") or "nan")
                values[field] = int(number) if number.is_integer() else number
    try:
        return msgspec.convert(values, schema)
    except msgspec.ValidationError as error:
        field, _, rest = diagnose(error, values, schema).detail.partition(" ")
        raise SettingsError(f"{_PREFIX}{field.upper()} {rest}".replace("without quotes", "without a unit")) from None


def read_limits(environment: Mapping[str, str]) -> Limits:
    """Return the limits in force."""
    return _read(Limits, environment)


def read_settings(environment: Mapping[str, str]) -> Settings:
    """Return the service's settings. A misspelt variable is refused, since it would silently change nothing."""
    known = [field.upper() for field in (*Settings.__struct_fields__, *Limits.__struct_fields__)]
    # Kubernetes and Docker describe a service named "trunkwise" to its pods in variables of this prefix.
    environment = {
        name: value
        for name, value in environment.items()
        if not (re.search("_(SERVICE_(HOST|PORT)|PORT_[0-9]+_)", name) or value.startswith("tcp://"))
    }
    for name in environment:
        if name.startswith(_PREFIX) and (short := name.removeprefix(_PREFIX)) not in known:
            for near in difflib.get_close_matches(short, known, n=1, cutoff=0.65):
                raise SettingsError(f"{name} is not a setting. Did you mean {_PREFIX}{near}?")
    settings = _read(Settings, environment)
    if settings.api_keys and not (settings.keys and all(re.fullmatch(rb"[!-~]+", key) for key in settings.keys)):
        raise SettingsError(f"{_PREFIX}API_KEYS must be keys of printable ASCII without spaces, parted by commas.")
    return settings


def available_cpus(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """Return the processors that this process may use, within its container's CPU quota."""
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((cgroup / name).read_text() for name in files).split())
        except (OSError, ValueError):  # the other version of cgroups, or no quota
            continue
        if quota > 0:
            return min(cpus, math.ceil(quota / period))
    return cpus
