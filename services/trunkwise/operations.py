"""The one table of operations. The routes, the OpenAPI file, the client and the command all derive from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from trunkwise.engine import erlang, faulty_group, inventory, maintenance, markov, network, trunk_group
from trunkwise.engine._calculation import Calculation
from trunkwise.tables import inventory as inventory_csv
from trunkwise_schemas.inventory import CsvOptions
from trunkwise_schemas.limits import Limits


@dataclass(frozen=True)
class CsvForm:
    """How a route also takes and gives CSV."""

    read: Callable[[bytes, CsvOptions, Limits], Any]
    write: Callable[[Any], bytes]
    example: str


@dataclass(frozen=True)
class Operation:
    """A route under `/v1/`, and the calculation that brings its request, reply, function and cost estimate."""

    route: str
    calculation: Calculation[..., Any, Any]
    csv: CsvForm | None = None

    @cached_property
    def name(self) -> str:
        """The name of the client's method, the engine's function and the metrics' label."""
        return self.route.replace("/", "_").replace("-", "_")

    @property
    def request(self) -> type:
        return self.calculation._request

    @property
    def reply(self) -> type:
        return self.calculation._reply

    def prepare(self, body: bytes, limits: Limits, csv_options: CsvOptions | None = None) -> tuple[Any, float]:
        """Decode a body, as CSV if there are options for it, and check it. Return the request and its seconds."""
        if self.csv and csv_options:
            request = self.csv.read(body, csv_options, limits)
        else:
            request = self.calculation._decode(body, self.calculation._request, limits)
        return request, self.calculation._cost(request, limits)

    def answer(self, request: Any, limits: Limits) -> Any:
        """Return the reply to a prepared request."""
        return self.calculation._answer(request, limits)


_TABLE = (
    Operation("erlang-b", erlang.erlang_b),
    Operation("erlang-b/trunks", erlang.erlang_b_trunks),
    Operation("erlang-b/capacity", erlang.erlang_b_capacity),
    Operation("erlang-b/offered", erlang.erlang_b_offered),
    Operation("erlang-b/table", erlang.erlang_b_table),
    Operation("engset", erlang.engset),
    Operation("overflow", erlang.overflow),
    Operation(
        "inventory/audit",
        inventory.inventory_audit,
        CsvForm(inventory_csv.read, inventory_csv.write, inventory_csv.EXAMPLE),
    ),
    Operation("trunk-group/unserviceability", trunk_group.trunk_group_unserviceability),
    Operation("trunk-group/capacity", trunk_group.trunk_group_capacity),
    Operation("trunk-group/trunks", trunk_group.trunk_group_trunks),
    Operation("trunk-group/failure-budget", trunk_group.trunk_group_failure_budget),
    Operation("trunk-group/simulate", trunk_group.trunk_group_simulate),
    Operation("faulty-group", faulty_group.faulty_group),
    Operation("maintenance/curve", maintenance.maintenance_curve),
    Operation("maintenance/interval", maintenance.maintenance_interval),
    Operation("maintenance/trunks", maintenance.maintenance_trunks),
    Operation("maintenance/optimum", maintenance.maintenance_optimum),
    Operation("markov/mean-blocking", markov.markov_mean_blocking),
    Operation("markov/transient", markov.markov_transient),
    Operation("markov/switch", markov.markov_switch),
    Operation("markov/switch/capacity", markov.markov_switch_capacity),
    Operation("network/lost-traffic", network.network_lost_traffic),
    Operation("network/trunks", network.network_trunks),
)
OPERATIONS = {operation.route: operation for operation in _TABLE}
