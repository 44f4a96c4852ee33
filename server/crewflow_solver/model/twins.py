"""Units that are identical, so that swapping them changes nothing."""

from collections import defaultdict

import numpy as np

from crewflow_solver.arrays import Integers, Order
from crewflow_solver.model.network import UNRANKED, Network
from crewflow_solver.model.ordering import Ordering


def unit_kinds(network: Network, ordering: Ordering) -> Integers:
    """For each unit, the first unit that is identical to it."""
    count = network.unit_count
    arcs: dict[int, list[tuple[float, ...]]] = defaultdict(list)
    special = {unit for rule in ordering.rules for unit in rule} | set(ordering.pins)
    columns = (*network.tail, *network.head, network.shortest, network.longest, network.rate)
    for tail, tail_rank, head, head_rank, *figures in zip(
        *(c.tolist() for c in columns), strict=True
    ):
        units = {(rank - 1) % count for rank in (tail_rank, head_rank) if rank != UNRANKED}
        if len(units) == 1:
            arcs[units.pop()].append((tail, bool(tail_rank), head, bool(head_rank), *figures))
        else:
            special |= units
    first: dict[tuple[tuple[float, ...], ...], int] = {}
    kinds = [
        u if u in special else first.setdefault(tuple(sorted(arcs[u])), u) for u in range(count)
    ]
    return np.array(kinds, dtype=np.int64)


def twin_rules(kinds: Integers) -> list[tuple[int, int]]:
    """Order rules that keep identical units as listed, which loses no cost."""
    previous: dict[int, int] = {}
    rules = []
    for unit, kind in enumerate(kinds.tolist()):
        if kind in previous:
            rules.append((previous[kind], unit))
        previous[kind] = unit
    return rules


def with_twins_as_listed(order: Order, kinds: Integers) -> Order:
    tidy = np.empty_like(order)
    tidy[np.argsort(kinds[order], kind="stable")] = np.argsort(kinds, kind="stable")
    return tidy
