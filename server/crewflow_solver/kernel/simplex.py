"""A primal network simplex on the dual of the schedule's linear program.

The dual is a circulation. With `excess` = an arc's flow + its rate, the dual value is

    fixed cost + the sum over arcs of excess * (shortest if excess > 0 else longest).

All limits are finite here, so every circulation is feasible and its value is a lower bound on the
order's cost. It is the cost itself once there are times that give each arc its shortest span where
the excess is positive, its longest where it is negative, and any allowed span where it is zero.

Invariants between pivots:
- Flow is conserved exactly, since all rates are multiples of one power of two.
- A tree arc spans its longest if `is_long` and its shortest if not, and its excess does not
  contradict that. Arcs off the tree may carry any excess, so any old flow is a warm start.
- The value never falls.
"""

from typing import NamedTuple

import numpy as np

from crewflow_solver.arrays import Flags, Indices, Integers, Reals
from crewflow_solver.kernel.compiler import compiled
from crewflow_solver.kernel.tree import ROOT, Tree, rehang

OPTIMAL, ABOVE_CEILING, INFEASIBLE, STALLED = range(4)


class Flow(NamedTuple):
    """By arc slot, but for the tree and the two single values."""

    tail: Indices
    head: Indices
    shortest: Reals
    longest: Reals
    rate: Reals
    excess: Reals
    is_long: Flags
    tree: Tree
    arc_count: Integers
    value: Reals


class Workspace(NamedTuple):
    times: Reals
    candidates: Indices
    tolerance_days: float
    # Ties could make the pivots cycle, so there is a limit to them.
    most_pivots: int


@compiled
def solve(flow: Flow, work: Workspace, ceiling: float) -> int:
    """Pivot until the value is the cost, or has passed `ceiling`."""
    if flow.value[0] > ceiling:
        return ABOVE_CEILING
    _set_times(flow, work.times)
    count = 0
    for _ in range(work.most_pivots):
        arc, count = _most_violated(flow, work, count)
        if count == 0:
            count = _list_violated(flow, work)
            if count == 0:
                return OPTIMAL
        elif not _pivot(flow, work.times, arc):
            return INFEASIBLE
        elif flow.value[0] > ceiling:
            return ABOVE_CEILING
    return STALLED


@compiled
def arc_value(excess: float, shortest: float, longest: float) -> float:
    return excess * (shortest if excess > 0 else longest)


@compiled
def _set_times(flow: Flow, times: Reals) -> None:
    tree = flow.tree
    times[ROOT] = 0.0
    node = tree.following[ROOT]
    while node != ROOT:
        arc = tree.arc[node]
        is_long = (flow.excess[arc] < 0) | ((flow.excess[arc] == 0) & flow.is_long[arc])
        flow.is_long[arc] = is_long
        shortest, longest = flow.shortest[arc], flow.longest[arc]
        span = longest if is_long else shortest
        times[node] = times[tree.parent[node]] + (span if flow.head[arc] == node else -span)
        node = tree.following[node]


@compiled
def _shortfall(flow: Flow, times: Reals, arc: int) -> float:
    """Days by which the arc's span must grow (or, if negative, shrink) to suit its excess."""
    span = times[flow.head[arc]] - times[flow.tail[arc]]
    excess, shortest, longest = flow.excess[arc], flow.shortest[arc], flow.longest[arc]
    least = longest if excess < 0 else shortest
    most = shortest if excess > 0 else longest
    return float(min(max(span, least), most) - span)


@compiled
def _list_violated(flow: Flow, work: Workspace) -> int:
    count = np.uint32(0)
    for arc in range(np.uint64(flow.arc_count[0])):
        work.candidates[count] = arc
        count += abs(_shortfall(flow, work.times, arc)) > work.tolerance_days
    return int(count)


@compiled
def _most_violated(flow: Flow, work: Workspace, count: int) -> tuple[int, int]:
    """The worst of the listed arcs, and how many stay listed once the satisfied are dropped."""
    worst_arc, worst, kept = np.uint32(0), 0.0, np.uint32(0)
    for index in range(np.uint64(count)):
        arc = work.candidates[index]
        violation = abs(_shortfall(flow, work.times, arc))
        work.candidates[kept] = arc
        kept += violation > work.tolerance_days
        if violation > worst:
            worst_arc, worst = arc, violation
    return int(worst_arc), int(kept)


@compiled
def _room(flow: Flow, arc: int, rising: bool) -> float:
    """How far an arc's excess can move before it changes sign and the arc needs its other span."""
    blocks = (flow.is_long[arc] == rising) & (flow.shortest[arc] != flow.longest[arc])
    return abs(flow.excess[arc]) if blocks else np.inf


@compiled
def _pivot(flow: Flow, times: Reals, arc: int) -> bool:
    """Push flow round the cycle that `arc` closes. False if it is unlimited: no schedule exists."""
    tree = flow.tree
    shortfall = _shortfall(flow, times, arc)
    rising = shortfall > 0
    source, sink = (flow.tail[arc], flow.head[arc]) if rising else (flow.head[arc], flow.tail[arc])
    flow.is_long[arc] = flow.excess[arc] < 0 if flow.excess[arc] != 0 else not rising

    # The flow runs over the arc from source to sink, up to the apex, and down to the source.
    step, top, on_sink_side = _room(flow, arc, rising), np.uint32(ROOT), False
    down, up = source, sink
    while down != up:
        if tree.size[down] < tree.size[up]:
            room = _room(flow, tree.arc[down], flow.head[tree.arc[down]] == down)
            if room < step:
                step, top, on_sink_side = room, down, False
            down = tree.parent[down]
        else:
            room = _room(flow, tree.arc[up], flow.tail[tree.arc[up]] == up)
            if room < step or (room == step and top != ROOT):
                step, top, on_sink_side = room, up, True
            up = tree.parent[up]
    if step == np.inf:
        return False

    if step > 0:
        flow.value[0] += step * abs(shortfall)
        flow.excess[arc] += step if rising else -step
        _push_up(flow, sink, up, step)
        _push_up(flow, source, up, -step)
    if top != ROOT:
        _shift_subtree(tree, times, int(top), abs(shortfall) if on_sink_side else -abs(shortfall))
        inner, outer = (sink, source) if on_sink_side else (source, sink)
        rehang(tree, int(top), inner, outer, arc, up)
    return True


@compiled
def _push_up(flow: Flow, node: int, apex: int, amount: float) -> None:
    while node != apex:
        arc = flow.tree.arc[node]
        flow.excess[arc] += amount if flow.tail[arc] == node else -amount
        node = flow.tree.parent[node]


@compiled
def _shift_subtree(tree: Tree, times: Reals, top: int, days: float) -> None:
    """Only differences of times matter, so the rest moves the other way if it is smaller."""
    node, count = top, int(tree.size[top])
    if 2 * count > len(times):
        node, count, days = tree.following[tree.last[top]], len(times) - count, -days
    for _ in range(count):
        times[node] += days
        node = tree.following[node]
