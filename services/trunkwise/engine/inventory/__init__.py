"""The audit of a whole inventory of trunk groups."""

from trunkwise.engine.inventory._audit import inventory_audit

__all__ = ["inventory_audit"]
