"""A calendar's working time as one count of minutes, so that dates can be added and compared."""

import bisect
from collections import Counter
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import cached_property

from crewflow_api.faults import input_error, quote

# A date's working periods, each from and to a minute of that date.
Periods = tuple[tuple[int, int], ...]

_LONGEST_PLAN = timedelta(days=366 * 150)
MOST_HOURS = _LONGEST_PLAN / timedelta(hours=1)
_SAMPLE_DAYS = 728


class Timeline:
    """Minute 0 is the first working minute on or after `origin`. Earlier moments count as 0."""

    def __init__(self, name: str, origin: date, periods_on: Callable[[date], Periods]) -> None:
        self.name = name
        self.origin = origin
        self._periods_on = periods_on
        self._by_date: list[Periods] = []
        self._begins: list[datetime] = []
        # Working minutes before each period, and after the last.
        self._worked = [0]

    def periods(self, day: date) -> Periods:
        while len(self._by_date) <= (day - self.origin).days:
            self._add_date()
        return self._by_date[(day - self.origin).days]

    def minutes_at(self, moment: datetime) -> int:
        self.periods(max(moment.date(), self.origin))
        index = bisect.bisect_right(self._begins, moment) - 1
        if index < 0:
            return 0
        into = round((moment - self._begins[index]).total_seconds() / 60)
        return min(self._worked[index] + into, self._worked[index + 1])

    def start_at(self, minutes: int) -> datetime:
        """The moment at which work goes on after this many minutes: a morning, not an evening."""
        return self._moment(minutes, bisect.bisect_right)

    def finish_at(self, minutes: int) -> datetime:
        """The moment at which this many minutes are done: an evening, not the next morning."""
        return self._moment(minutes, bisect.bisect_left)

    def days_at(self, moment: datetime) -> float:
        return self.minutes_at(moment) / self.day_minutes

    @cached_property
    def day_minutes(self) -> int:
        """The usual working day by the real hours, which a calendar's header often misstates."""
        lengths = Counter(sum(end - begin for begin, end in day) for day in self._sample if day)
        if not lengths:
            raise input_error("", f"the calendar {quote(self.name)} has no working time")
        return max(lengths, key=lambda length: (lengths[length], length))

    @cached_property
    def working_share(self) -> float:
        """Working minutes over all minutes."""
        worked = sum(end - begin for day in self._sample for begin, end in day)
        return worked / (_SAMPLE_DAYS * 24 * 60)

    def same_until(self, other: "Timeline", last: date) -> bool:
        days = (self.origin + timedelta(n) for n in range((last - self.origin).days + 1))
        return self is other or all(self.periods(day) == other.periods(day) for day in days)

    @cached_property
    def _sample(self) -> list[Periods]:
        return [self.periods(self.origin + timedelta(n)) for n in range(_SAMPLE_DAYS)]

    def _moment(self, minutes: int, search: Callable[[list[int], int], int]) -> datetime:
        minutes = max(0, minutes)
        while self._worked[-1] <= minutes:
            self._add_date()
        index = max(0, search(self._worked, minutes) - 1)
        return self._begins[index] + timedelta(minutes=minutes - self._worked[index])

    def _add_date(self) -> None:
        passed = timedelta(len(self._by_date))
        if passed > min(_LONGEST_PLAN, date.max - self.origin - timedelta(2)):
            raise input_error(
                "", f"the plan runs for over 150 years on calendar {quote(self.name)}"
            )
        day = self.origin + passed
        self._by_date.append(self._periods_on(day))
        for begin, end in self._by_date[-1]:
            self._begins.append(datetime.combine(day, time()) + timedelta(minutes=begin))
            self._worked.append(self._worked[-1] + end - begin)
