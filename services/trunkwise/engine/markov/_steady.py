"""The long run of a chain, with transient states and several closed classes too."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from trunkwise.engine._calculation import calculation
from trunkwise.engine._kernels import gth
from trunkwise.engine._kernels.arrays import Bools, Floats, Ints
from trunkwise.engine._kernels.ordering import Rates
from trunkwise.engine.markov import _chain
from trunkwise_schemas._wording import quote
from trunkwise_schemas.errors import AmbiguousModelError
from trunkwise_schemas.limits import Limits
from trunkwise_schemas.markov import MarkovMeanBlockingReply, MarkovMeanBlockingRequest, StateResult


def _solve(rates: Rates, group: Ints, limits: Limits) -> Floats:
    return gth.stationary(rates, _chain.affordable_plan(rates, limits), group)


def _with_more(rates: Rates, source: Ints, target: Ints) -> Rates:
    """Add transitions at rate 1."""
    ends = np.concatenate((rates.source, source)), np.concatenate((rates.target, target))
    return _chain.summed(rates.size, *ends, np.concatenate((rates.rate, np.ones(source.size))))


def _absorption(rates: Rates, leader: Ints, recurrent: Bools, initial: int, limits: Limits) -> Floats:
    """Return, at each closed class's leading state, the probability of ending in that class.

    If each class is one state that returns to the start at rate 1, its long-run share is that probability.
    """
    edges = ~recurrent[rates.source]
    merged = _chain.summed(rates.size, rates.source[edges], leader[rates.target[edges]], rates.rate[edges])
    kept = _chain.reachable(merged, initial)
    merged, number = _chain.restricted(merged, kept)
    ends = number[kept & recurrent]
    cycling = _with_more(merged, ends, np.full_like(ends, number[initial]))
    result = np.zeros(rates.size)
    result[kept] = _solve(cycling, recurrent[kept].astype(np.int64), limits)
    return result


def long_run(rates: Rates, initial: int | None, names: list[str], limits: Limits) -> Floats:
    """Return each state's long-run probability."""
    count, label = connected_components(_chain.matrix(rates), connection="strong")
    if count == 1:
        return _solve(rates, np.zeros(rates.size, np.int64), limits)
    closed = np.ones(count, bool)
    closed[label[rates.source][label[rates.source] != label[rates.target]]] = False
    recurrent = closed[label]
    firsts = np.unique(label, return_index=True)[1]
    if initial is None and closed.sum() > 1:
        examples = np.sort(firsts[closed])
        shown = ", ".join(quote(names[state]) for state in examples[:10])
        raise AmbiguousModelError(
            f"The chain has {examples.size} closed classes, sets of states that it never leaves, so its long run "
            f"depends on its start. A state of each: {shown}. Give initial_state, or add the missing transitions.",
            pointer="/initial_state",
        )
    kept = recurrent if initial is None else recurrent & _chain.reachable(rates, initial)
    inside, number = _chain.restricted(rates, kept)
    leaders, group = np.unique(firsts[label[kept]], return_inverse=True)
    # Joining the classes in a row, by one pair of transitions each, leaves the balance within each as it
    # is, so that one elimination solves them all.
    here, there = number[leaders[:-1]], number[leaders[1:]]
    joined = _with_more(inside, np.concatenate((here, there)), np.concatenate((there, here)))
    result = np.zeros(rates.size)
    result[kept] = _solve(joined, group, limits)
    if initial is not None and leaders.size > 1:
        leader = np.where(recurrent, firsts[label], np.arange(rates.size))
        result *= _absorption(rates, leader, recurrent, initial, limits)[leader]
    return result


def state_results(names: list[str], probabilities: Floats, blocking: Floats) -> list[StateResult]:
    """List the states for a reply."""
    rows = zip(names, probabilities.tolist(), blocking.tolist(), strict=True)
    return [StateResult(name=name, probability=p, blocking=b) for name, p, b in rows]


@calculation(MarkovMeanBlockingRequest, cost=_chain.check)
def markov_mean_blocking(request: MarkovMeanBlockingRequest, limits: Limits) -> MarkovMeanBlockingReply:
    """Long-run blocking of any Markov model.

    Each state's blocking, weighted by its probability. Rare states keep their relative accuracy.
    """
    chain = _chain.read(request, request.initial_state, limits)
    probabilities = long_run(chain.rates, chain.initial, chain.names, limits)
    return MarkovMeanBlockingReply(
        mean_blocking=min(float(probabilities @ chain.blocking), 1.0),
        states=state_results(chain.names, probabilities, chain.blocking),
        warnings=chain.warnings,
    )
