"""Planning the maintenance of a group whose trunks turn faulty."""

from trunkwise.engine.maintenance._planning import (
    maintenance_curve,
    maintenance_interval,
    maintenance_optimum,
    maintenance_trunks,
)

__all__ = ["maintenance_curve", "maintenance_interval", "maintenance_optimum", "maintenance_trunks"]
