"""What crewflow records on a task, in a text field, so that a later run can start free of it.

A mark is only believed while the task still shows what it describes, since planners edit and
copy tasks. The format is stored in users' files: keys may be added, but never change meaning.
"""

import functools
from dataclasses import dataclass, replace
from datetime import datetime
from urllib.parse import quote as escape
from urllib.parse import unquote

from crewflow_api.faults import input_error, quote
from crewflow_bridge.plan.content import Activity, Constraint, Limit, Link
from crewflow_bridge.plan.fields import MARK

_VERSION = "1"
LONGEST_TEXT = 255


@dataclass(frozen=True)
class Mark:
    # The unit's place in the order, the trade's teams and moving time, and the order's freedom.
    turn: int = 0
    teams: int = 0
    move: int = 0
    order: str = ""
    # Keys of predecessors whose links crewflow added: for the crews, and to keep implied logic.
    after: tuple[str, ...] = ()
    logic: tuple[str, ...] = ()
    # The date of the no-earlier-than that crewflow set, and of the planner's own that it replaced.
    hold: datetime | None = None
    was: datetime | None = None
    # Minutes and cost before shortening, and the minutes that were written.
    normal: tuple[int, float] | None = None
    now: int = 0

    def __str__(self) -> str:
        text = self._text(self.logic)
        # Nothing depends on the list of logic links, so it is the part to lose.
        return text if len(text) <= LONGEST_TEXT else self._text(())

    def _text(self, logic: tuple[str, ...]) -> str:
        parts = {
            "turn": self.turn,
            "teams": self.teams,
            "move": self.move,
            "order": self.order,
            "after": ",".join(escape(key, safe="") for key in self.after),
            "logic": ",".join(escape(key, safe="") for key in logic),
            "hold": self.hold and self.hold.isoformat(timespec="minutes"),
            "was": self.was and self.was.isoformat(timespec="minutes"),
            "normal": self.normal and f"{self.normal[0]}/{self.normal[1]!r}",
            "now": self.now,
        }
        given = [f"{name}={value}" for name, value in parts.items() if value]
        return "; ".join([f"v={_VERSION}", *given]) if given else ""


def mark_of(activity: Activity) -> Mark:
    text = str(activity.fields.get(MARK.key, "")).strip()
    try:
        mark = _parse(text)
    except ValueError:
        cause = "was edited, or written by a newer crewflow; clear it or upgrade"
        raise input_error(f"{activity}, field {MARK.alias}", f"{quote(text)} {cause}") from None
    if mark.hold and not _holds(mark.hold).intersection(activity.constraints):
        mark = replace(mark, hold=None, was=None)
    if mark.normal and mark.now != activity.minutes:
        mark = replace(mark, normal=None, now=0)
    return mark


def is_own(link: Link) -> bool:
    return link.predecessor.key in mark_of(link.successor).after


def planners_constraints(activity: Activity, mark: Mark) -> list[Constraint]:
    """The constraints without crewflow's hold."""
    if not mark.hold:
        return list(activity.constraints)
    before = [Constraint(Limit.START_NO_EARLIER_THAN, mark.was)] if mark.was else []
    return before + [c for c in activity.constraints if c not in _holds(mark.hold)]


def _holds(moment: datetime) -> set[Constraint]:
    return {Constraint(limit, moment) for limit in Limit if not limit.is_upper}


@functools.lru_cache(maxsize=1 << 15)
def _parse(text: str) -> Mark:
    parts = {name.strip(): value for name, _, value in (p.partition("=") for p in text.split(";"))}
    if text and parts.get("v") != _VERSION:
        raise ValueError

    def keys(name: str) -> tuple[str, ...]:
        return tuple(unquote(key) for key in parts.get(name, "").split(",") if key)

    def when(name: str) -> datetime | None:
        return datetime.strptime(parts[name], "%Y-%m-%dT%H:%M") if name in parts else None

    minutes, _, cost = parts.get("normal", "").partition("/")
    return Mark(
        turn=int(parts.get("turn", 0)),
        teams=int(parts.get("teams", 0)),
        move=int(parts.get("move", 0)),
        order=parts.get("order", ""),
        after=keys("after"),
        logic=keys("logic"),
        hold=when("hold"),
        was=when("was"),
        normal=(int(minutes), float(cost)) if minutes else None,
        now=int(parts.get("now", 0)),
    )
