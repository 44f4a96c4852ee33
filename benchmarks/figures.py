"""A measured figure beside its target."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    note: str = ""

    @property
    def met(self) -> bool | None:
        if self.at_least is not None:
            return self.value >= self.at_least
        return None if self.at_most is None else self.value <= self.at_most

    def __str__(self) -> str:
        limit = f">= {self.at_least}" if self.at_least is not None else f"<= {self.at_most}"
        verdict = "" if self.met is None else f"[{limit}: {'met' if self.met else 'MISSED'}]"
        return f"  {self.name:<58}{self.value:>12,.3f} {self.unit:<6}{verdict} {self.note}".rstrip()
