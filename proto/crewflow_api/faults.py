"""The one way in which every package reports bad input."""

import difflib
import json
from collections.abc import Iterable

from crewflow_api.v1 import Fault

_LONGEST_QUOTE = 80
_MOST_NAMES_COMPARED = 2000


class InputError(Exception):
    """The input cannot be used. `faults` says where and why."""

    # As in the status's google.rpc.ErrorInfo.
    reason = "INVALID_INPUT"

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(describe(fault) for fault in self.faults)


class InfeasibleError(InputError):
    """The input is well formed, but no schedule satisfies it. `faults` lists the conflict."""

    reason = "INFEASIBLE"


class TooLargeError(InputError):
    """The input is beyond one of the server's limits."""

    reason = "LIMIT_EXCEEDED"


class UnavailableError(Exception):
    """Something that the call needs is missing or has failed. The message is safe to pass on."""


def input_error(field: str, description: str) -> InputError:
    return InputError([Fault(field=field, description=description)])


def too_large(field: str, size: float, most: float, unit: str, flag: str) -> TooLargeError:
    text = f"{size:,.7g} {unit} is beyond the server's limit of {most:,.7g} ({flag})"
    return TooLargeError([Fault(field=field, description=text)])


def describe(fault: Fault) -> str:
    return f"{fault.field}: {fault.description}" if fault.field else fault.description


def quote(text: str) -> str:
    """Users' text, safe to put in a message: quoted, escaped and of bounded length."""
    short = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
    return json.dumps(short, ensure_ascii=False)


def number(value: float) -> str:
    return f"{value:.12g}"


def suggestion(wrong: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """'; did you mean ...?' with the nearest known name, or nothing."""
    names = zip(known, range(_MOST_NAMES_COMPARED), strict=False)
    by_folded = {name[:_LONGEST_QUOTE].casefold(): name for name, _ in names}
    nearest = difflib.get_close_matches(wrong[:_LONGEST_QUOTE].casefold(), by_folded, 1, cutoff)
    return f"; did you mean {quote(by_folded[nearest[0]])}?" if nearest else ""


def some(names: Iterable[str], most: int = 6) -> str:
    """The first few names, and how many more there are."""
    every = list(names)
    more = f" and {len(every) - most} more" if len(every) > most else ""
    return ", ".join(every[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
