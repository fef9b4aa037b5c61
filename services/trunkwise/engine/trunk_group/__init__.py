"""Trunk groups whose transmission facility fails."""

from trunkwise.engine.trunk_group._decisions import (
    trunk_group_capacity,
    trunk_group_failure_budget,
    trunk_group_trunks,
)
from trunkwise.engine.trunk_group._simulation import trunk_group_simulate
from trunkwise.engine.trunk_group._unserviceability import trunk_group_unserviceability

__all__ = [
    "trunk_group_capacity",
    "trunk_group_failure_budget",
    "trunk_group_simulate",
    "trunk_group_trunks",
    "trunk_group_unserviceability",
]
