"""Date constraints on the block: says when they pin it, and releases them when asked."""

from crewflow_bridge.plan.content import Activity, Constraint, Link, named
from crewflow_bridge.repetition.block import Block


def pin_warnings(block: Block, constraints: dict[Activity, list[Constraint]]) -> list[str]:
    open_tasks = [task for task in block.place if not task.started]
    pinned = [t for t in open_tasks if any(_binds(t, constraint) for constraint in constraints[t])]
    if not pinned:
        return []
    effect = "pin the block" if 2 * len(pinned) >= len(open_tasks) else "limit the block"
    return [
        f"Date constraints {effect}: they hold {len(pinned)} of its {len(open_tasks)} tasks "
        f"in place ({named(pinned)}). --release-constraints removes them."
    ]


def release(
    block: Block, constraints: dict[Activity, list[Constraint]], lasting: list[Link], is_free: bool
) -> list[Link]:
    """Clears the constraints of unstarted tasks, and returns links that must take their place.

    Where dates were all that kept a task behind the work before it, that sequence still holds.
    """
    has_logic = {
        link.successor
        for link in lasting
        if link.successor in block.place
        and block.place.get(link.predecessor, ("", ""))[1] != block.place[link.successor][1]
    }
    links: list[Link] = []
    previous: list[Activity] = []
    for tasks in block.units.values():
        for task in (task for task in tasks.values() if constraints[task] and not task.started):
            before = _done_before(task, list(tasks.values()))
            before = before or ([] if is_free else _done_before(task, previous))
            if task not in has_logic:
                links += [Link(other, task) for other in before]
            # The very first tasks of a stack have nothing but their date to wait for.
            if is_free or before or task in has_logic or previous:
                constraints[task] = []
        previous = list(tasks.values())
    return links


def _done_before(task: Activity, others: list[Activity]) -> list[Activity]:
    """The tasks that ended before this one began, and that no other of them came after."""
    done = [other for other in others if other.finish <= task.start and other.start < task.start]
    last_start = max((other.start for other in done), default=task.start)
    return [other for other in done if other.finish > last_start or other.start == last_start]


def _binds(task: Activity, constraint: Constraint) -> bool:
    planned = task.start if constraint.limit.on_start else task.finish
    is_fixed = constraint.limit.is_lower and constraint.limit.is_upper
    return is_fixed or task.calendar.minutes_at(planned) == task.calendar.minutes_at(
        constraint.date
    )
