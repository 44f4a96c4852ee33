"""Turns a `Calendar`'s day numbers into dates, and back."""

import bisect
import math
import re
from datetime import date, timedelta

from crewflow_api.v1 import Calendar

DEFAULT_WEEKDAYS = (1, 2, 3, 4, 5)
_ROUNDING = 1e-6


def parse_date(text: str) -> date | None:
    """The date written YYYY-MM-DD, or None."""
    try:
        return date.fromisoformat(text) if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else None
    except ValueError:
        return None


class WorkingDays:
    """The working dates of a valid calendar. Day 0 runs from 0.0 to 1.0 on the first of them."""

    def __init__(self, calendar: Calendar) -> None:
        self._weekdays = set(calendar.working_weekdays or DEFAULT_WEEKDAYS)
        self._holidays = {date.fromisoformat(text) for text in calendar.holidays}
        self._extra = {date.fromisoformat(text) for text in calendar.extra_working_dates}
        self._unseen = date.fromisoformat(calendar.start_date)
        self._dates: list[date] = []

    def is_working(self, day: date) -> bool:
        usual = day.isoweekday() in self._weekdays and day not in self._holidays
        return usual or day in self._extra

    def start_date(self, day: float) -> date:
        """The first date of work that starts on `day`. Raises OverflowError beyond year 9999."""
        index = max(0, math.floor(day + _ROUNDING))
        while len(self._dates) <= index:
            self._look_at_next_date()
        return self._dates[index]

    def finish_date(self, day: float) -> date:
        """The last date of work that finishes on `day`."""
        return self.start_date(math.ceil(day - _ROUNDING) - 1)

    def day_ending(self, last_date: date) -> int:
        """The day number reached when `last_date` is over."""
        while self._unseen <= last_date:
            self._look_at_next_date()
        return bisect.bisect_right(self._dates, last_date)

    def _look_at_next_date(self) -> None:
        day = self._unseen
        if self.is_working(day):
            self._dates.append(day)
        self._unseen = day + timedelta(days=1)
