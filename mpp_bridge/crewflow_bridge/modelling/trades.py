"""How many teams each trade has, and which of its links only express the old order."""

import enum
from dataclasses import dataclass, field

from crewflow_api.v1 import Mapping
from crewflow_bridge.plan.content import Activity, Link
from crewflow_bridge.plan.marks import mark_of
from crewflow_bridge.plan.timeline import Timeline
from crewflow_bridge.repetition.block import Block
from crewflow_bridge.teams import asked_teams


class Basis(enum.Enum):
    """Where a number of teams comes from."""

    ASKED = "as asked"
    REMEMBERED = "as when crewflow wrote this file"
    PLANNED = "as many as the plan has at work at once"
    MILESTONES = "milestones need no crew"


@dataclass
class Trade:
    work: str
    # In the order of the units.
    tasks: list[Activity]
    teams: int
    basis: Basis
    move_minutes: int = 0
    order_links: list[Link] = field(default_factory=list)
    # If true, the trade does not take the units in turn, and plain links hold its sequence.
    keeps_own_sequence: bool = False

    def takes_turns_as_planned(self, calendar: Timeline) -> bool:
        return all(
            calendar.minutes_at(second.start) >= calendar.minutes_at(first.finish)
            for first, second in zip(self.tasks, self.tasks[self.teams :], strict=False)
        )


def find_trades(block: Block, links: list[Link], mapping: Mapping, is_free: bool) -> list[Trade]:
    """`links` are the planner's own. Trades come in the order in which they reach a unit."""
    crewed = [work for work, tasks in block.works.items() if any(t.minutes for t in tasks.values())]
    given = asked_teams(mapping, block.works, crewed)
    trades = {
        work: _trade(work, list(t.values()), given.get(work)) for work, t in block.works.items()
    }
    for link in links:
        first, second = block.place.get(link.predecessor), block.place.get(link.successor)
        is_plain = link.type == "FS" and link.lag >= 0 and link.lag_kind == "working"
        if first and second and first[1] == second[1] and is_plain:
            trades[first[1]].order_links.append(link)
    for trade in trades.values():
        if trade.order_links:
            # What all its links share is the crew's time to move. A longer lag has another cause.
            trade.move_minutes = min(link.lag for link in trade.order_links)
        # In a stack, a link from floor to floor may well be physical.
        needless = is_free or (
            trade.basis is Basis.ASKED and trade.teams > most_at_once(trade.tasks)
        )
        trade.order_links = [
            x for x in trade.order_links if needless and x.lag == trade.move_minutes
        ]

    turns = {
        task: turn / len(tasks)
        for tasks in block.units.values()
        for turn, task in enumerate(sorted(tasks.values(), key=lambda t: (t.start, t.finish)))
    }
    return sorted(
        trades.values(), key=lambda t: sum(map(turns.__getitem__, t.tasks)) / len(t.tasks)
    )


def _trade(work: str, tasks: list[Activity], given: int | None) -> Trade:
    marks = [mark_of(task) for task in tasks]
    remembered, at_once = max(mark.teams for mark in marks), most_at_once(tasks)
    if given:
        trade = Trade(work, tasks, given, Basis.ASKED)
    elif remembered >= max(1, at_once):
        trade = Trade(work, tasks, remembered, Basis.REMEMBERED)
    elif at_once:
        trade = Trade(work, tasks, at_once, Basis.PLANNED)
    else:
        trade = Trade(work, tasks, len(tasks), Basis.MILESTONES)
    trade.move_minutes = max(mark.move for mark in marks)
    return trade


def most_at_once(tasks: list[Activity]) -> int:
    calendar = tasks[0].calendar
    changes = sorted(
        change
        for task in tasks
        if (start := calendar.minutes_at(task.start)) < (finish := calendar.minutes_at(task.finish))
        for change in ((start, 1), (finish, -1))
    )
    working = most = 0
    for _, step in changes:
        working += step
        most = max(most, working)
    return most
