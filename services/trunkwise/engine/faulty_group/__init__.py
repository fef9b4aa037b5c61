"""Groups with faulty trunks: K = B + Z."""

from trunkwise.engine.faulty_group._faulty_group import faulty_group

__all__ = ["faulty_group"]
