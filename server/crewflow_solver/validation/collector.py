"""Gathers faults, with the checks that many fields share."""

import math
from collections.abc import Collection

from crewflow_api.faults import number, quote, suggestion
from crewflow_api.v1 import Fault

# Beyond these, double precision no longer holds a schedule to the cent.
MOST_DAYS = 1e6
MOST_MONEY = 1e15
_MOST_SUGGESTIONS = 20


class Collector:
    def __init__(self, root: str) -> None:
        self.faults: list[Fault] = []
        self._root = root
        # Names what is being checked, such as an offer's unit and crew.
        self.subject = ""

    def add(self, field: str, description: str) -> None:
        subject = f" ({self.subject})" if self.subject else ""
        self.faults.append(Fault(field=f"{self._root}.{field}", description=description + subject))

    def within(self, field: str, value: float, least: float, most: float) -> bool:
        if not math.isfinite(value):
            shown = "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
            self.add(field, f"{shown} is not a finite number")
        elif value < least:
            limit = "negative" if least == 0 else f"below {number(least)}"
            self.add(field, f"{number(value)} is {limit}")
        elif value > most:
            self.add(field, f"{number(value)} is above {number(most)}")
        else:
            return True
        return False

    def positive(self, field: str, value: float, most: float) -> bool:
        if value == 0:
            self.add(field, "0 is not above 0")
            return False
        return self.within(field, value, 0, most)

    def days(self, field: str, value: float) -> bool:
        return self.within(field, value, 0, MOST_DAYS)

    def money(self, field: str, value: float) -> bool:
        return self.within(field, value, 0, MOST_MONEY)

    def known(self, field: str, value: str, ids: Collection[str], kind: str) -> bool:
        if value in ids:
            return True
        if not value:
            self.add(field, f"is empty; it must name a {kind}")
        else:
            hint = suggestion(value, ids) if len(self.faults) < _MOST_SUGGESTIONS else ""
            self.add(field, f"{quote(value)} is not a {kind}{hint}")
        return False

    def member(self, field: str, value: int, values: Collection[int]) -> None:
        if value not in values:
            self.add(field, f"{value} is not one of its named values")
