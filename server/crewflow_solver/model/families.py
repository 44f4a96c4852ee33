"""Sorts a network's arcs by how they depend on the order."""

from dataclasses import dataclass

import numpy as np

from crewflow_solver.arrays import Integers, Reals
from crewflow_solver.model.network import UNRANKED, Network


@dataclass(frozen=True)
class Family:
    """Arcs whose ends depend on the turn alone, and whose figures on the unit that has the turn."""

    group: int
    # By turn.
    tail: Integers
    head: Integers
    # By member of the group, in the order of the unit numbers.
    shortest: Reals
    longest: Reals
    rate: Reals


@dataclass(frozen=True)
class Sorted:
    families: list[Family]
    # Arc numbers: those that are the same in every order, and those that are in no family.
    fixed: Integers
    loose: Integers


def sort_arcs(network: Network) -> Sorted:
    slot, ends = network.slot, (network.tail, network.head)
    is_fixed = (network.tail.rank == UNRANKED) & (network.head.rank == UNRANKED)
    is_loose = ~is_fixed
    in_runs = np.flatnonzero(slot.rank != UNRANKED)
    in_runs = in_runs[np.lexsort((slot.rank[in_runs], slot.base[in_runs]))]
    families = []
    for arcs in np.split(in_runs, np.flatnonzero(np.diff(slot.base[in_runs])) + 1):
        nodes = []
        for end in ends if len(arcs) else ():
            moves = bool((end.rank[arcs] == slot.rank[arcs]).all())
            if np.ptp(end.base[arcs]) == 0 and (moves or not end.rank[arcs].any()):
                nodes.append(int(end.base[arcs[0]]) + np.arange(len(arcs)) * moves)
        if len(nodes) == len(ends):
            is_loose[arcs] = False
            group = (int(slot.rank[arcs[0]]) - 1) // network.unit_count
            figures = network.shortest[arcs], network.longest[arcs], network.rate[arcs]
            families.append(Family(group, nodes[0], nodes[1], *figures))
    return Sorted(families, np.flatnonzero(is_fixed), np.flatnonzero(is_loose))


def least_cost(shortest: Reals, longest: Reals, rate: Reals) -> float:
    """What arcs cost at the very least, if nothing else holds their ends."""
    priced = rate != 0
    return float(rate[priced] @ np.where(rate > 0, shortest, longest)[priced])
