"""Durations, lags and date limits in the working minutes of one calendar.

The recalculated plan is the reference. Other calendars are measured at its dates, and a link or
limit that it already breaks is only held to be broken no further, so it is always feasible.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from crewflow_api.faults import counted, some
from crewflow_api.v1 import TaskWindow
from crewflow_bridge.plan.content import Activity, Constraint, Dates, Kind, Link, Plan, named
from crewflow_bridge.plan.timeline import Timeline
from crewflow_bridge.repetition.block import Block

_WINDOW_FIELDS = {
    (True, True): "earliest_start_day",
    (True, False): "latest_start_day",
    (False, True): "earliest_finish_day",
    (False, False): "finish_by_day",
}


class _Bound(NamedTuple):
    on_start: bool
    is_lower: bool
    minute: int


def main_calendar(block: Block) -> Timeline:
    return Counter(task.calendar for task in block.place).most_common(1)[0][0]


class Timing:
    def __init__(self, plan: Plan, calendar: Timeline, recalculated: dict[int, Dates]) -> None:
        self.plan = plan
        self.calendar = calendar
        self._at = calendar.minutes_at
        last = max(task.finish for task in plan.tasks).date()
        calendars = {plan.calendar, *(row.calendar for row in plan.activities)}
        self._alike = {other for other in calendars if calendar.same_until(other, last)}
        self._reference: dict[Activity, tuple[int, int]] = {}
        # How much later than recalculated work under way is taken to finish.
        self._margin: dict[Activity, int] = {}
        self.moves_by_itself: list[Activity] = []
        self.inexact: set[Activity] = set()
        for task in plan.tasks:
            self._measure(task, recalculated.get(task.id, Dates(task.start, task.finish)))
        self._external: dict[Activity, list[Link]] = {}
        for link in plan.external_links:
            ours = link.successor if link.successor in self._reference else link.predecessor
            self._external.setdefault(ours, []).append(link)
        self._approximate_lags: list[Link] = []
        self._already_broken: list[str] = []

    def days(self, minutes: float) -> float:
        return minutes / self.calendar.day_minutes

    def minutes(self, days: float) -> int:
        return round(days * self.calendar.day_minutes)

    def length(self, task: Activity) -> int:
        start, finish = self._reference[task]
        return finish - start

    def stretch(self, task: Activity) -> float:
        """Minutes of the main calendar for each of the task's own."""
        return self.length(task) / task.minutes if task.minutes and self.length(task) else 1

    def lag(self, link: Link, is_in_file: bool) -> int:
        lag = link.lag
        share = self._lag_share(link) if lag else 1
        if share != 1 or link.lag_kind == "percent":
            lag = round(lag * share)
            self._approximate_lags.append(link)
        first = self._reference[link.predecessor][link.type[0] == "F"]
        gap = self._reference[link.successor][link.type[1] == "F"] - first
        gap += self._margin.get(link.predecessor, 0) if link.type[0] == "F" else 0
        if is_in_file and gap < lag:
            if share == 1:
                self._already_broken.append(f"the link {link}")
            return gap
        return lag

    def window(self, task: Activity, constraints: list[Constraint]) -> TaskWindow:
        start, finish = self._reference[task]
        if task.started:
            return TaskWindow(fixed_start_day=self.days(start))
        bounds = [
            _Bound(limit.on_start, is_lower, self._at(moment))
            for limit, moment in constraints
            for is_lower in [True] * limit.is_lower + [False] * limit.is_upper
        ]
        window = TaskWindow()
        for on_start, is_lower, minute in (
            _Bound(True, True, self.floor(task)),
            *bounds,
            *self._external_bounds(task),
        ):
            name, now = _WINDOW_FIELDS[on_start, is_lower], start if on_start else finish
            if not is_lower and now > minute:
                self._already_broken.append(f"the date limit of {task}")
                minute = now
            days = [self.days(minute), *([getattr(window, name)] if _has(window, name) else [])]
            if minute > 0 or not is_lower:
                setattr(window, name, max(days) if is_lower else min(days))
        return window

    def floor(self, task: Activity) -> int:
        """The project start and the data date."""
        floor = min(self._at(self.plan.start), self._reference[task][0])
        moments: list[datetime | None] = [self.plan.data_date, task.external_start]
        return max([floor, *(self._at(moment) for moment in moments if moment)])

    def project_limit(self) -> float | None:
        if self.plan.must_finish_by is None:
            return None
        limit, last = (
            self._at(self.plan.must_finish_by),
            max(f for _, f in self._reference.values()),
        )
        if last > limit:
            self._already_broken.append("the project's must-finish-by date")
        return self.days(max(limit, last))

    def warnings(self) -> list[str]:
        rows = self.plan.activities
        groups = {
            "Dates change on recalculation even in the untouched plan": self.moves_by_itself,
            "Durations on another calendar, or set by resources or splits, are only estimated in "
            "the search; the reported dates are exact": [t for t in rows if t in self.inexact],
            "As-late-as-possible tasks are searched as if they came early": [
                task for task in rows if task.as_late_as_possible and not task.started
            ],
            "Level-of-effort and WBS summary activities follow the others; their cost is taken as "
            "fixed": [row for row in rows if row.kind is Kind.SPANNING],
            "Links to other projects hold at those projects' present dates": list(self._external),
            "Levelling delays give way to links and held starts": [t for t in rows if t.levelled],
        }
        found = [
            f"{text} ({counted(len(tasks), 'task')}): {named(tasks)}."
            for text, tasks in groups.items()
            if tasks
        ]
        if lags := list(dict.fromkeys(map(str, self._approximate_lags))):
            found.append(
                f"Lags in per cent or on another calendar are only estimated: {some(lags, 3)}."
            )
        if broken := list(dict.fromkeys(self._already_broken)):
            found.append(f"The plan already breaks these, which get no worse: {some(broken, 3)}.")
        return found

    def _measure(self, task: Activity, dates: Dates) -> None:
        own = self._at(task.start), self._at(task.finish)
        start, finish = self._at(dates.start), self._at(dates.finish)
        if (start, finish) != own:
            self.moves_by_itself.append(task)
        if task.started:
            # Whichever scheduler is right about the work that remains, what follows must hold.
            latest = max(finish, own[1])
            if task.remaining_minutes and finish != own[1]:
                evening = self.calendar.finish_at(latest).replace(hour=23, minute=59)
                latest = self._at(evening)
            self._margin[task] = latest - finish
            start, finish = own[0], latest
        elif task.minutes and (task.calendar not in self._alike or finish - start != task.minutes):
            self.inexact.add(task)
        elif not task.minutes:
            start = finish
        self._reference[task] = start, finish

    def _lag_share(self, link: Link) -> float:
        choice = "elapsed" if link.lag_kind == "elapsed" else self.plan.lag_calendar
        if choice == "elapsed":
            return self.calendar.working_share
        calendars = {"predecessor": link.predecessor.calendar, "successor": link.successor.calendar}
        used = calendars.get(choice, self.plan.calendar)
        return 1 if used in self._alike else self.calendar.working_share / (used.working_share or 1)

    def _external_bounds(self, task: Activity) -> Iterator[_Bound]:
        for link in self._external.get(task, []):
            if link.successor is task:
                other = link.predecessor.finish if link.type[0] == "F" else link.predecessor.start
                yield _Bound(link.type[1] == "S", True, self._at(other) + link.lag)
            else:
                other = link.successor.finish if link.type[1] == "F" else link.successor.start
                yield _Bound(link.type[0] == "S", False, self._at(other) - link.lag)


def _has(window: TaskWindow, name: str) -> bool:
    return any(field.name == name for field, _ in window.ListFields())
