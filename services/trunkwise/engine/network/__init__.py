"""Lost call traffic in two-level networks, and their sizing."""

from trunkwise.engine.network._lost_traffic import network_lost_traffic
from trunkwise.engine.network._sizing import network_trunks

__all__ = ["network_lost_traffic", "network_trunks"]
