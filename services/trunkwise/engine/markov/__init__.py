"""Markov models of degrading equipment: any chain, and the three-stage switch."""

from trunkwise.engine.markov._steady import markov_mean_blocking
from trunkwise.engine.markov._switch import markov_switch, markov_switch_capacity
from trunkwise.engine.markov._transient import markov_transient

__all__ = ["markov_mean_blocking", "markov_switch", "markov_switch_capacity", "markov_transient"]
