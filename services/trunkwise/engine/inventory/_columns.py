"""An inventory's rows as columns of numbers: one offered traffic each, and the faults that show only now."""

from collections.abc import Callable
from operator import attrgetter

import numpy as np

from trunkwise.engine._kernels.arrays import Bools, Floats
from trunkwise.engine.inventory._bulk import offered_for_carried
from trunkwise_schemas._inventory_rows import ReadInventory
from trunkwise_schemas.common import Caution
from trunkwise_schemas.inventory import InventoryAuditRequest
from trunkwise_schemas.limits import Limits

_TRAFFIC_FIELDS = ("offered_erlangs", "carried_erlangs", "traffic_erlangs", "ccs", "calls")


class Columns:
    """The rows that decoded. `good` marks those still to be answered."""

    def __init__(self, request: InventoryAuditRequest) -> None:
        if isinstance(request, ReadInventory):
            self.read = request
        else:
            self.read = ReadInventory(groups=request.groups, rows=list(range(1, len(request.groups) + 1)))
        self.errors, self.warnings = list(self.read.errors), list(self.read.warnings)
        self.good = np.ones(len(request.groups), bool)
        self._traffic = request.traffic

    def __getitem__(self, field: str) -> Floats:
        """Return a field of every row, with NaN where it is left out."""
        return np.array(list(map(attrgetter(field), self.read.groups)), dtype=np.float64)

    def refuse(self, wrong: Bools, field: str, detail: Callable[[int], str]) -> None:
        """Move the rows that are `wrong` to the errors."""
        for index in np.flatnonzero(wrong & self.good).tolist():
            self.errors.append(
                self.read.error(self.read.rows[index], self.read.groups[index].name, field, detail(index))
            )
        self.good &= ~wrong

    def refuse_past(self, limits: Limits, limit: str, values: Floats, field: str, what: str) -> None:
        """Move the rows whose value is past a limit to the errors."""
        most = getattr(limits, limit)
        self.refuse(
            values > most,
            field,
            lambda i: (
                f"{what} {values[i]:,.15g}, past the limit {limit} of {most:,.15g}. Check the unit or split the group."
            ),
        )

    def offered(self, trunks: Floats, limits: Limits) -> Floats:
        """Return each row's offered traffic, from whichever way it was given."""
        ways, holding = np.array([self[field] for field in _TRAFFIC_FIELDS]), self["holding_seconds"]
        given = ~np.isnan(ways)
        expected = next((field for field in _TRAFFIC_FIELDS if field in self.read.columns), "offered_erlangs")
        self.refuse(
            ~given.any(axis=0),
            expected,
            lambda _: (
                "The traffic is missing. Give offered_erlangs, carried_erlangs, ccs, or calls with holding_seconds."
            ),
        )
        self.refuse(
            given[4] & np.isnan(holding),
            "holding_seconds",
            lambda _: "holding_seconds is missing. Give the mean holding time of the calls.",
        )
        ways[3] /= 36
        ways[4] *= holding / 3600
        way = given.argmax(axis=0)
        erlangs = np.nan_to_num(ways[way, np.arange(way.size)])
        carried = (way == 1) | ((way > 1) & (self._traffic == "carried"))

        def several(index: int) -> str:
            fields = " and as ".join(field for field, has in zip(_TRAFFIC_FIELDS, given[:, index], strict=True) if has)
            return f"The traffic is given as {fields}. Keep one."

        def too_much(index: int) -> str:
            return (
                f"The carried traffic is {erlangs[index]:g} E, but {trunks[index]:g} trunks carry less than "
                f"{trunks[index]:g} E. Check the unit, and whether this is offered traffic."
            )

        for number, field in enumerate(_TRAFFIC_FIELDS):
            here = way == number
            self.refuse(here & (given.sum(axis=0) > 1), field, several)
            self.refuse(here & carried & (erlangs >= trunks) & (erlangs > 0), field, too_much)
            self.refuse_past(limits, "max_erlangs", erlangs * here, field, "The traffic in erlangs is")
        if self._traffic is None and (assumed := int((self.good & (way > 1)).sum())):
            detail = (
                f"{assumed:,} row(s) do not say whether their traffic is offered or carried, and it was read as "
                "offered. Switch reports usually give carried traffic, which needs more trunks: set traffic to "
                "carried or offered."
            )
            self.warnings.append(Caution(code="traffic_assumed_offered", detail=detail))
        measured = self.good & carried & (erlangs > 0)
        erlangs[measured] = offered_for_carried(trunks[measured], erlangs[measured])
        return np.asarray(erlangs)
