"""Requests and replies for planning the maintenance of a group whose trunks turn faulty."""

from typing import Annotated, Literal

from msgspec import Meta

from trunkwise_schemas.common import (
    Count,
    Erlangs,
    HoldingRatio,
    Hours,
    PositiveHours,
    RatePerHour,
    Reply,
    Request,
    Target,
    _doc,
)

_Amount = Annotated[float, Meta(ge=0, le=1e15)]


class _Group(Request, kw_only=True):
    trunks: Annotated[Count, _doc("Number of trunks, all sound at the last visit and hunted at random.")]
    offered_erlangs: Annotated[Erlangs, _doc("Offered traffic, in erlangs.")]
    faulty_holding_ratio: Annotated[
        HoldingRatio, _doc("A faulty trunk's mean holding time over a sound one's (ratio).")
    ]
    failure_rate_per_hour: Annotated[RatePerHour, _doc("Rate at which one trunk turns faulty, per hour.")]


class ServiceLimits(Request, kw_only=True):
    """The highest acceptable probabilities. Give one or more; `failure` and `unsuccessful` suit best."""

    blocking: Annotated[Target | None, _doc("Limit on `blocking` (probability).")] = None
    failure: Annotated[Target | None, _doc("Limit on `failure` (probability).")] = None
    unsuccessful: Annotated[Target | None, _doc("Limit on `unsuccessful` (probability).")] = None
    all_working_busy: Annotated[Target | None, _doc("Limit on `all_working_busy` (probability).")] = None


_Limits = Annotated[ServiceLimits, _doc("The limits that must hold until the next visit.")]


class MaintenancePoint(Reply, kw_only=True):
    """A group at one time after a visit."""

    hours: Annotated[float, _doc("Time since the visit, in hours.")]
    blocking: Annotated[float, _doc("Share of calls that find every trunk busy (probability).")]
    failure: Annotated[float, _doc("Share of calls that seize a faulty trunk (probability).")]
    unsuccessful: Annotated[float, _doc("`blocking` plus `failure` (probability).")]
    all_working_busy: Annotated[float, _doc("Probability that every sound trunk is busy.")]


class MaintenanceCurveRequest(_Group, kw_only=True):
    """A group and the times to look at it."""

    hours: Annotated[list[Hours], _doc("Times since the last visit, in hours.")]


class MaintenanceCurveReply(Reply, kw_only=True):
    """How a group decays."""

    points: Annotated[list[MaintenancePoint], _doc("One point for each of `hours`, in that order.")]


class MaintenanceIntervalRequest(_Group, kw_only=True):
    """A group and its limits."""

    limits: _Limits


class MaintenanceIntervalReply(Reply, kw_only=True):
    """How long a group may be left alone."""

    interval_hours: Annotated[float | None, _doc("Time until a limit is first passed, in hours. Null if none ever is.")]
    limited_by: Annotated[
        Literal["blocking", "failure", "unsuccessful", "all_working_busy"] | None,
        _doc("Name of the limit that is passed first. Null if none ever is."),
    ]
    at_interval: Annotated[MaintenancePoint | None, _doc("The group at that time. Null if no limit is ever passed.")]


class MaintenanceTrunksRequest(_Group, kw_only=True):
    """A group, its limits, and how long they must hold."""

    limits: _Limits
    interval_hours: Annotated[PositiveHours, _doc("Time between visits, in hours.")]


class MaintenanceTrunksReply(Reply, kw_only=True):
    """The trunks that last between visits."""

    trunks: Annotated[int, _doc("Fewest trunks that last (number), not below the group's.")]
    interval_hours: Annotated[
        float | None, _doc("How long those trunks last, in hours. Null if they never pass a limit.")
    ]


class MaintenanceOptimumRequest(_Group, kw_only=True):
    """A group and its costs."""

    visit_cost: Annotated[_Amount, _doc("Cost of one visit, in any currency.")]
    unsuccessful_call_cost: Annotated[_Amount, _doc("Cost of one unsuccessful call, in that currency.")]
    calls_per_hour: Annotated[_Amount, _doc("Call attempts per hour, averaged over the interval.")]
    limits: Annotated[ServiceLimits | None, _doc("Limits that must hold whatever the cost.")] = None


class MaintenanceOptimumReply(Reply, kw_only=True):
    """The cheapest interval."""

    interval_hours: Annotated[float | None, _doc("Cheapest time between visits, in hours. Null if a visit never pays.")]
    cost_per_hour: Annotated[
        float,
        _doc("Cost of visits and of calls lost to faults, in currency per hour; long-run if no visit pays."),
    ]
