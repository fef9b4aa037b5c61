"""A plot for each model that has one. Each asks its operation again around the request."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click
import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from msgspec.structs import asdict, replace

from trunkwise.cli import asking, output
from trunkwise.engine import _progress
from trunkwise.operations import OPERATIONS, Operation
from trunkwise_schemas._wording import printable
from trunkwise_schemas.faulty_group import FaultCount
from trunkwise_schemas.maintenance import MaintenanceCurveRequest

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.alpha": 0.3,
    "legend.framealpha": 0.9,
    "svg.hashsalt": "trunkwise",
    "text.parse_math": False,  # a name with dollar signs stays a name
}
_PERCENT = FuncFormatter(lambda value, _: f"{100 * value:g}%")


def _sweep(route: str, requests: Sequence[Any]) -> list[Any]:
    """Answer requests in turn, as one stretch of progress."""
    replies = []
    for done, request in enumerate(requests):
        _progress.report_progress(done / len(requests))
        token = _progress.listener.set(lambda _: None)
        replies.append(asking.ask(OPERATIONS[route], request)[1])
        _progress.listener.reset(token)
    return replies


def _values(replies: Sequence[Any], field: str) -> list[float]:
    return [getattr(reply, field) for reply in replies]


def _probability_axis(axes: Axes, label: str, lowest: float) -> None:
    """Make the scale logarithmic, down to `lowest`, unless there is nothing above 0 to show."""
    highest = axes.dataLim.y1
    if highest > 0:
        axes.set_ylim(max(lowest, highest * 1e-12), min(2 * highest, 1.2))
        axes.set_yscale("log", nonpositive="mask")
        axes.yaxis.set_minor_formatter(FuncFormatter(lambda *_: ""))
    axes.yaxis.set_major_formatter(_PERCENT)
    axes.set_ylabel(label)


def _unserviceability(figure: Figure, request: Any, reply: Any) -> None:
    a, axes = request.offered_erlangs, figure.subplots()
    traffic = np.linspace(0.3 * min(a or reply.trunks, reply.trunks), 1.1 * max(a, reply.trunks, 1), 60).tolist()
    replies = _sweep(
        "trunk-group/unserviceability", [replace(request, offered_erlangs=x, sensitivity=False) for x in traffic]
    )
    axes.plot(
        traffic, total := _values(replies, "unserviceability"), color="black", linewidth=2.5, label="unserviceability"
    )
    for cause in ("complete_failure", "partial_failure", "congestion"):
        axes.plot(traffic, _values(replies, cause), "--", label=cause.replace("_", " "))
    axes.plot(a, reply.unserviceability, "o", color="C3", label=f"{reply.unserviceability:.3%} at {a:g} E")
    _probability_axis(axes, "share of calls", min(total) / 30)
    axes.set(xlabel="offered traffic (E)", title=f"Unserviceability of {reply.trunks:,} trunks, by cause")
    axes.legend()


def _faulty_group(figure: Figure, request: Any, _: Any) -> None:
    faults, n = request.faults, request.trunks
    given = getattr(faults, "count", len(getattr(faults, "positions", ()))) or n * getattr(faults, "probability", 0)
    counts = sorted({round(count) for count in np.linspace(0, min(max(2 * given, 6), n), 7).tolist()})
    figure.set_size_inches(12, 4.2)
    panels = dict(zip(("unsuccessful", "blocking", "failure"), figure.subplots(1, 3), strict=True))
    for hunting, style in (("sequential", "s-"), ("cyclic_random", "o-"), ("random", "x--")):
        replies = _sweep(
            "faulty-group", [replace(request, hunting=hunting, faults=FaultCount(count=i)) for i in counts]
        )
        note = "" if all(reply.accuracy.kind == "exact" for reply in replies) else " (estimated)"
        for field, axes in panels.items():
            (line,) = axes.plot(counts, _values(replies, field), style, label=hunting.replace("_", "-") + note)
        ends = [(r.accuracy.lower or r.unsuccessful, r.accuracy.upper or r.unsuccessful) for r in replies]
        panels["unsuccessful"].fill_between(
            counts, *zip(*ends, strict=True), color=line.get_color(), alpha=0.2, linewidth=0
        )
    for (field, axes), letter in zip(panels.items(), "KBZ", strict=True):
        axes.set(title=f"{letter}: {field}", xlabel="faulty trunks, over all arrangements", ylim=(0, None))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.yaxis.set_major_formatter(_PERCENT)
    panels["unsuccessful"].set_ylabel("share of calls")
    panels["unsuccessful"].legend(title="hunting")
    holding = "busied out" if request.busied_out else f"holding ratio {request.faulty_holding_ratio:g}"
    figure.suptitle(f"{n:,} trunks offered {request.offered_erlangs:g} E; faulty trunks: {holding}")


def _maintenance(figure: Figure, request: Any, reply: Any) -> None:
    axes, interval, rate = figure.subplots(), getattr(reply, "interval_hours", None), request.failure_rate_per_hour
    end = max(getattr(request, "hours", ()), default=0) or 2 * (interval or 0) or (3 / rate if rate else 8760)
    curve = MaintenanceCurveRequest(
        trunks=getattr(reply, "trunks", request.trunks),
        offered_erlangs=request.offered_erlangs,
        faulty_holding_ratio=request.faulty_holding_ratio,
        failure_rate_per_hour=rate,
        hours=np.linspace(0, min(end, 1e15), 200).tolist(),
    )
    points = _sweep("maintenance/curve", [curve])[0].points
    limits = asdict(request.limits) if getattr(request, "limits", None) else {}
    for field in ("unsuccessful", "failure", "blocking", "all_working_busy"):
        (line,) = axes.plot(curve.hours, _values(points, field), label=field.replace("_", " "))
        if limits.get(field):
            axes.axhline(
                limits[field], color=line.get_color(), linestyle="--", label=f"its limit, {100 * limits[field]:g}%"
            )
    if interval is not None:
        axes.axvline(interval, color="black", linestyle=":", label=f"interval, {interval:,.5g} h")
    axes.yaxis.set_major_formatter(_PERCENT)
    axes.set(xlabel="time since the last visit (h)", ylabel="probability", xlim=(0, None), ylim=(0, None))
    axes.set_title(f"Decay of {curve.trunks:,} trunks offered {request.offered_erlangs:g} E")
    axes.legend()


def _transient(figure: Figure, request: Any, reply: Any) -> None:
    axes, positive = figure.subplots(), [t for t in request.hours if t > 0] or [1.0]
    wide = max(positive) > 300 * min(positive)
    hours = (np.geomspace(min(positive), max(positive), 150) if wide else np.linspace(0, max(positive), 150)).tolist()
    curve = _values(_sweep("markov/transient", [replace(request, hours=hours)])[0].points, "mean_blocking")
    axes.plot(hours, curve)
    axes.plot(request.hours, _values(reply.points, "mean_blocking"), "o", color="C0", markersize=4)
    if wide:
        axes.set_xscale("log", nonpositive="mask")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    _probability_axis(axes, "mean blocking", min((value for value in curve if value > 0), default=0) / 2)
    axes.set(xlabel="time (h)", title=f'Blocking after a start in "{printable(request.initial_state)[:50]}"')


def _network(figure: Figure, request: Any, reply: Any) -> None:
    figure.set_size_inches(12, 4.6)
    bars, growth = figure.subplots(1, 2)
    links = output.costliest(reply.links)[::-1]
    places, blocked = range(len(links)), [link.offered_erlangs * link.blocking for link in links]
    bars.barh(places, blocked, label="blocked with no failure")
    bars.barh(places, _values(links, "risk_erlangs"), left=blocked, label="risk: lost to its failures")
    bars.set_yticks(places, [printable(link.name or " - ".join(link.ends))[:40] for link in links])
    bars.set(xlabel="lost traffic (E)", title="The links that cost most")
    bars.set_xlim(left=min(bars.get_xlim()[0], 0))
    bars.grid(axis="y", visible=False)
    bars.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2, frameon=False)
    factors = ((request.traffic_factor or 1) * np.linspace(0.5, 1.5, 11)).tolist()
    replies = _sweep("network/lost-traffic", [replace(request, traffic_factor=factor) for factor in factors])
    growth.plot(factors, _values(replies, "lost_erlangs"), color="black", label="with failures")
    ends = [(r.accuracy.lower, r.accuracy.upper) if r.accuracy.upper else (r.lost_erlangs,) * 2 for r in replies]
    growth.fill_between(factors, *zip(*ends, strict=True), color="black", alpha=0.15, linewidth=0)
    growth.plot(factors, _values(replies, "no_failure_lost_erlangs"), "--", color="C0", label="with no failure")
    growth.plot(
        request.traffic_factor, reply.lost_erlangs, "o", color="C3", label=f"as asked: {reply.lost_erlangs:.4g} E"
    )
    growth.set(xlabel="traffic_factor", ylabel="lost traffic (E)", title="Loss as traffic grows", ylim=(0, None))
    growth.legend()


_PLOTS: dict[str, Callable[[Figure, Any, Any], None]] = {
    "trunk-group/unserviceability": _unserviceability,
    "faulty-group": _faulty_group,
    **{route: _maintenance for route in OPERATIONS if route.startswith("maintenance/")},
    "markov/transient": _transient,
    "network/lost-traffic": _network,
}


def check(operation: Operation) -> None:
    """Refuse a route that has no plot, before any work."""
    if operation.route not in _PLOTS:
        raise click.UsageError(f"{operation.route} has no plot. These have: {', '.join(_PLOTS)}.")


def draw(operation: Operation, request: Any, reply: Any, path: Path) -> None:
    """Draw a reply's plot into an SVG or PNG file."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        figure = Figure(figsize=(7.5, 4.6), layout="constrained")
        with asking.progress_bar():
            _PLOTS[operation.route](figure, request, reply)
        figure.savefig(path, dpi=110, metadata={"Date": None} if path.suffix.lower() == ".svg" else {"Software": None})
    if any("Glyph" in str(warning.message) for warning in caught):
        click.echo("warning: The plot's font lacks some letters of the names.", err=True)
