"""The audit of an inventory: a verdict on every group."""

import numpy as np

from trunkwise.engine._calculation import calculation
from trunkwise.engine._kernels import erlang
from trunkwise.engine._kernels.arrays import Floats, Ints
from trunkwise.engine._progress import report_progress
from trunkwise.engine.inventory._bulk import Modules
from trunkwise.engine.inventory._columns import Columns
from trunkwise_schemas import _inventory_rows
from trunkwise_schemas.inventory import AuditedGroup, AuditSummary, InventoryAuditReply, InventoryAuditRequest
from trunkwise_schemas.limits import Limits

_SECONDS_PER_TERM = 8e-6  # over the twenty or so evaluations that a row's searches take


def _cost(request: InventoryAuditRequest, limits: Limits) -> float:
    _inventory_rows.check_rows(len(request.groups), limits)
    return 5e-3 + 1e-5 * len(request.groups)


def _figures(modules: Modules, n: Ints, a: Floats, facility: Floats, target: Floats, limits: Limits) -> Floats:
    """Return rows of blocking, unserviceability, trunks needed and headroom; the last two NaN if unreachable."""
    blocking = erlang.blocking_array(n, a)
    failing = np.flatnonzero(modules.down)
    limits.enforce_deadline(
        modules.of(failing).terms(n[failing], target[failing]) * _SECONDS_PER_TERM,
        remedy="Split the inventory",
        pointer="/groups",
    )
    unserviceability = facility + (1 - facility) * modules.unserviceability(n, a, np.maximum(blocking, facility))
    reachable = np.flatnonzero((facility < target) & (modules.down < 1))
    goal = (target - facility)[reachable] / (1 - facility[reachable])
    needed, headroom = np.where(a > 0, np.nan, np.zeros((2, a.size)))
    modules, a = modules.of(reachable), a[reachable]
    report_progress(0.2)
    needed[reachable] = modules.trunks_needed(a, goal, limits.max_facility_trunks)
    report_progress(0.5)
    headroom[reachable] = modules.capacity(n[reachable], goal) - a
    return np.array([blocking, unserviceability, needed, headroom])


@calculation(InventoryAuditRequest, cost=_cost, decode=_inventory_rows.decode)
def inventory_audit(request: InventoryAuditRequest, limits: Limits) -> InventoryAuditReply:
    """Audit a list of trunk groups.

    For each group: its blocking, its unserviceability with module and facility failures, the trunks that it
    needs and its spare traffic. Send JSON, or `text/csv` as a spreadsheet saves it; `Accept: text/csv` gives CSV.
    """
    columns = Columns(request)
    trunks, size, down = columns["trunks"], columns["module_size"], columns["module_failure_probability"]
    columns.refuse_past(limits, "max_trunks", trunks, "trunks", "trunks is")
    columns.refuse_past(limits, "max_trunks", size, "module_size", "module_size is")
    columns.refuse_past(
        limits, "max_facility_trunks", trunks * (down > 0), "trunks", "trunks, on modules that fail, is"
    )
    a, target = columns.offered(trunks, limits), np.nan_to_num(columns["target_blocking"], nan=request.target_blocking)
    good, figures = columns.good, np.zeros((4, a.size))
    modules, n = Modules(size[good].astype(np.int64), down[good]), trunks[good].astype(np.int64)
    figures[:, good] = _figures(
        modules, n, a[good], columns["facility_failure_probability"][good], target[good], limits
    )
    blocking, unserviceability, needed, headroom = figures
    for limit, values in (("max_facility_trunks", needed * (down > 0)), ("max_trunks", needed)):
        columns.refuse_past(limits, limit, values, "trunks", "The trunks needed are at least")

    # Where the trunks are whole modules, the count decides, so that the verdict cannot disagree with it.
    meets = (trunks >= needed) | ((trunks > needed - size + 0.5) & (unserviceability <= target))
    verdicts = np.where(np.isnan(needed), "unreachable", np.where(meets, "ok", "undersized"))
    headroom, lost = np.where(meets, np.maximum(headroom, 0), np.minimum(headroom, 0)), a * unserviceability
    good, read = columns.good, columns.read
    answered = np.flatnonzero(good)
    rows = zip(
        *(x[good].tolist() for x in (a, blocking, unserviceability, lost, needed, headroom, verdicts)), strict=True
    )
    groups = [
        AuditedGroup(
            row=read.rows[index],
            name=read.groups[index].name,
            trunks=read.groups[index].trunks,
            offered_erlangs=offered,
            blocking=blocked,
            unserviceability=unserved,
            lost_erlangs=loss,
            trunks_needed=None if verdict == "unreachable" else int(need),
            headroom_erlangs=None if verdict == "unreachable" else room,
            verdict=verdict,
        )
        for index, (offered, blocked, unserved, loss, need, room, verdict) in zip(answered.tolist(), rows, strict=True)
    ]
    short = good & (verdicts == "undersized")
    summary = AuditSummary(
        groups=len(groups),
        ok=int((good & meets).sum()),
        undersized=int(short.sum()),
        unreachable=int((good & np.isnan(needed)).sum()),
        errors=len(columns.errors),
        trunks_to_add=int((needed - trunks)[short].sum()),
        lost_erlangs=float(lost[good].sum()),
    )
    errors = sorted(columns.errors, key=lambda error: error.row)
    return InventoryAuditReply(groups=groups, errors=errors, summary=summary, warnings=columns.warnings)
