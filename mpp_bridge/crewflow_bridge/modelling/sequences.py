"""Links that keep tasks in their planned sequence, so that nobody is double-booked."""

from collections import defaultdict
from dataclasses import dataclass, field

from crewflow_api.faults import quote, some
from crewflow_bridge.modelling.trades import Basis, Trade
from crewflow_bridge.plan.content import Activity, Link, Plan, Resource
from crewflow_bridge.plan.timeline import Timeline

_TOLERANCE = 1e-6


@dataclass
class SharedResources:
    links: list[Link] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def share_resources(
    plan: Plan, trades: list[Trade], calendar: Timeline, released: bool
) -> SharedResources:
    trade_of = {task: trade for trade in trades for task in trade.tasks}
    demands: dict[Resource, dict[Activity, float]] = defaultdict(dict)
    for task in plan.tasks:
        for resource, units in task.demands.items():
            if units and task.minutes and (task.remaining_minutes or not task.started):
                demands[resource][task] = units
    shared, kept, overbooked = SharedResources(), [], []
    for resource, users in demands.items():
        if not resource.capacities or _teams_suffice(users, resource.capacities[0], trade_of):
            continue
        # Where the capacity changes over time, the least that the plan kept to is enforced.
        attempts = (hand_overs(users, capacity, calendar) for capacity in resource.capacities)
        links = next((attempt for attempt in attempts if attempt is not None), None)
        if links is None:
            overbooked.append(quote(resource.name))
        elif links:
            kept.append(quote(resource.name))
            shared.links += [] if released else links
    if kept and released:
        shared.warnings.append(f"These resources may now be double-booked, as asked: {some(kept)}.")
    elif kept:
        shared.warnings.append(
            "Tasks keep their sequence where they share a resource that the plan kept within its "
            f"capacity: {some(kept)}. --release-resources frees them."
        )
    if overbooked:
        shared.warnings.append(
            f"The plan already has more work than these resources can do, so their capacity is "
            f"not enforced: {some(overbooked)}."
        )
    return shared


def hand_overs(
    demands: dict[Activity, float], capacity: float, calendar: Timeline
) -> list[Link] | None:
    """A link wherever capacity passes from one task to the next; None if there is too little.

    Any schedule that keeps these links stays within the capacity.
    """
    unused, links = capacity, []
    held: dict[Activity, float] = {}
    for task in sorted(demands, key=lambda task: (task.start, task.finish, task.id)):
        start = calendar.minutes_at(task.start)
        need = demands[task] - min(unused, demands[task])
        unused = max(0, unused - demands[task])
        done = [other for other in held if calendar.minutes_at(other.finish) <= start]
        # The giver that finished first leaves this task the most room to move.
        for giver in sorted(done, key=lambda other: other.finish):
            if need > _TOLERANCE:
                links.append(Link(giver, task))
                taken = min(need, held[giver])
                need, held[giver] = need - taken, held[giver] - taken
                if held[giver] <= _TOLERANCE:
                    del held[giver]
        if need > _TOLERANCE:
            return None
        held[task] = demands[task]
    return links


def _teams_suffice(
    users: dict[Activity, float], capacity: float, trade_of: dict[Activity, Trade]
) -> bool:
    """Whether the resource serves one trade only, whose teams already limit it."""
    trade = trade_of.get(next(iter(users)))
    if trade is None or any(trade_of.get(task) is not trade for task in users):
        return False
    fits = trade.teams * max(users.values()) <= capacity + _TOLERANCE
    return fits or trade.basis in (Basis.ASKED, Basis.REMEMBERED)
