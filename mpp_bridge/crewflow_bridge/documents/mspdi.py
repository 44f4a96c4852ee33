"""Edits MS Project XML. Its money is in hundredths, its lags and slack in tenths of a minute."""

import re
from collections import defaultdict
from datetime import datetime, timedelta

from crewflow_api.faults import input_error, quote
from crewflow_bridge.documents import mspdi_schema as schema
from crewflow_bridge.documents.editor import Owner, decimal
from crewflow_bridge.documents.xml_tree import (
    Node,
    check_values,
    is_moment,
    is_number,
    parse_xml,
    write_moment,
)
from crewflow_bridge.plan.content import (
    Activity,
    Constraint,
    Dates,
    FieldValue,
    Kind,
    Link,
    Resource,
)
from crewflow_bridge.plan.fields import Field, field_key

_DURATION = re.compile(r"-?P(?:0Y)?(?:0M)?(?:0D)?T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?")
_ANY_DURATION = re.compile(r"-?P(?=.)(\d+Y)?(\d+M)?(\d+D)?(T(\d+(\.\d+)?[HMS]){1,3})?")
_MAY_BE_DURATIONS = ("Duration", "RemainingDuration", "Work", "RemainingWork", "Value")
_TIME = re.compile(r"([01]?\d|2[0-4]):([0-5]\d)(:\d\d(\.\d+)?)?")
_WORK = ("Work", "RegularWork", "RemainingWork")


def parse_mspdi(content: bytes) -> Node:
    """Checked, and with times and durations in the spelling that MPXJ does not silently drop."""
    root = parse_xml(content)
    check_values(
        root,
        dict.fromkeys(
            ("Duration", "RemainingDuration", "Work"), (_ANY_DURATION.fullmatch, "a duration")
        )
        | dict.fromkeys(("LinkLag", "Cost", "FixedCost"), (is_number, "a number"))
        | dict.fromkeys(("Start", "Finish", "ConstraintDate", "Deadline"), (is_moment, "a date"))
        | dict.fromkeys(("FromTime", "ToTime"), (_TIME.fullmatch, "a time of day")),
    )
    _refuse_repeated_ids(root)
    for element in root.element.iter("{*}FromTime", "{*}ToTime"):
        if match := _TIME.fullmatch((element.text or "").strip()):
            element.text = f"{int(match[1]) % 24:02}:{match[2]}:00"
    for element in root.element.iter(*(f"{{*}}{name}" for name in _MAY_BE_DURATIONS)):
        text = (element.text or "").strip()
        if "." in text and _DURATION.fullmatch(text) and _ANY_DURATION.fullmatch(text):
            element.text = _write_duration(_read_duration(text))
    return root


def _refuse_repeated_ids(root: Node) -> None:
    """MPXJ would renumber one of the tasks, and its links could then mean either."""
    seen = set()
    for task in root.element.iterfind("{*}Tasks/{*}Task"):
        uid = (task.findtext("{*}UID") or "").strip()
        if uid and task.findtext("{*}IsNull") != "1":
            if uid in seen:
                name = quote(task.findtext("{*}Name") or "")
                raise input_error(f"task {name}", f"has the UID {quote(uid)} of another task")
            seen.add(uid)


class MspdiEditor:
    def __init__(self, content: bytes) -> None:
        self._root = root = parse_mspdi(content)
        self._tasks = {task.text("UID"): task for task in self._all("Tasks", "Task")}
        self._resources = {row.text("UID"): row for row in self._all("Resources", "Resource")}
        self._assignments: dict[str, list[Node]] = defaultdict(list)
        for assignment in self._all("Assignments", "Assignment"):
            self._assignments[assignment.text("TaskUID")].append(assignment)
        self._used_fields = {(e.text or "").strip() for e in root.element.iter("{*}FieldID")}
        self._field_ids: dict[tuple[bool, str], str] = {}
        for definition in self._all("ExtendedAttributes", "ExtendedAttribute"):
            field_id = definition.text("FieldID")
            self._field_ids[field_id.startswith("205"), field_key(definition.text("Alias"))] = (
                field_id
            )

    def set_duration(self, task: Activity, minutes: int) -> float:
        row, ratio, change = self._tasks[task.key], minutes / (task.minutes or 1), 0.0
        row.set("Duration", _write_duration(minutes), schema.TASK_ORDER)
        row.update("RemainingDuration ManualDuration", _write_duration(minutes))
        assignments = self._assignments[task.key]
        for assignment in assignments:
            resource = self._resources.get(assignment.text("ResourceUID"))
            if resource and resource.text("Type") not in ("", schema.WORK_RESOURCE):
                continue
            work = _read_duration(assignment.text("Work")) * (ratio - 1)
            per_use = resource.number("CostPerUse") if resource else 0
            cost = max(0, assignment.number("Cost") - per_use) * (ratio - 1)
            for holder in (assignment, *self._with_summaries(task), *filter(None, [resource])):
                _add_work(holder, work)
                _add_cost(holder, cost)
            change += cost / 100
        if not assignments:
            work = _read_duration(row.text("Work")) * (ratio - 1)
            for holder in self._with_summaries(task):
                _add_work(holder, work)
        self._flatten(task)
        return change

    def add_cost(self, task: Activity, amount: float, label: str) -> None:
        row = self._tasks[task.key]
        row.set("FixedCost", decimal(row.number("FixedCost") + 100 * amount), schema.TASK_ORDER)
        for holder in self._with_summaries(task):
            for name in ("Cost", "RemainingCost"):
                holder.set(name, holder.text(name) or "0", schema.TASK_ORDER)
            _add_cost(holder, 100 * amount)

    def set_constraints(self, task: Activity, constraints: list[Constraint]) -> None:
        row = self._tasks[task.key]
        row.drop("ConstraintDate")
        row.set("ConstraintType", schema.AS_SOON_AS_POSSIBLE, schema.TASK_ORDER)
        for limit, moment in constraints[:1]:
            row.set("ConstraintType", schema.LIMITS[limit])
            row.set("ConstraintDate", write_moment(moment), schema.TASK_ORDER)

    def clear_levelling_delay(self, task: Activity) -> None:
        for row in (self._tasks[task.key], *self._assignments[task.key]):
            row.update("LevelingDelay", "0")

    def remove_link(self, link: Link) -> None:
        for row in self._tasks[link.successor.key].all("PredecessorLink"):
            found = row.text("PredecessorUID"), row.text("Type") or schema.LINK_TYPES["FS"]
            if found == (link.predecessor.key, schema.LINK_TYPES[link.type]):
                row.remove()

    def add_link(self, link: Link) -> None:
        self._tasks[link.successor.key].add(
            "PredecessorLink",
            schema.TASK_ORDER,
            PredecessorUID=link.predecessor.key,
            Type=schema.LINK_TYPES[link.type],
            CrossProject="0",
            LinkLag=str(10 * link.lag),
            LagFormat=schema.IN_DAYS,
        )

    def set_field(self, owner: Owner, field: Field, value: FieldValue) -> None:
        on_resource = isinstance(owner, Resource)
        if isinstance(owner, Resource):
            row = self._resources[str(owner.id)]
        else:  # The project's own fields go on its first row, the project summary if there is one.
            row = self._tasks[owner.key] if owner else next(iter(self._tasks.values()))
        if isinstance(value, datetime):
            row.set("Deadline", write_moment(value), schema.TASK_ORDER)
            return
        field_id = self._field_ids.get((on_resource, field.key))
        for old in row.all("ExtendedAttribute"):
            if old.text("FieldID") == field_id:
                old.remove()
        if value == "":
            return
        order = schema.RESOURCE_ORDER if on_resource else schema.TASK_ORDER
        new = row.add(
            "ExtendedAttribute", order, FieldID=field_id or self._define(field, on_resource)
        )
        if isinstance(value, timedelta):
            new.set("Value", _write_duration(value.total_seconds() / 60))
            new.set("DurationFormat", schema.IN_DAYS)
        else:
            new.set("Value", value if isinstance(value, str) else decimal(100 * value))

    def set_dates(self, activity: Activity, dates: Dates) -> None:
        row = self._tasks[activity.key]
        start, finish = write_moment(dates.start), write_moment(dates.finish)
        moved = (row.text("Start"), row.text("Finish")) != (start, finish)
        row.set("Start", start, schema.TASK_ORDER)
        row.set("Finish", finish, schema.TASK_ORDER)
        row.update("EarlyStart ManualStart", start)
        row.update("EarlyFinish ManualFinish", finish)
        row.update("LateStart", write_moment(dates.late_start))
        row.update("LateFinish", write_moment(dates.late_finish))
        row.update("TotalSlack StartSlack FinishSlack", str(10 * dates.total_float))
        row.update("FreeSlack", str(10 * dates.free_float))
        row.update("Critical", str(int(dates.critical)))
        if activity.kind is Kind.SUMMARY:
            calendar = activity.calendar
            span = calendar.minutes_at(dates.finish) - calendar.minutes_at(dates.start)
            row.set("Duration", _write_duration(span), schema.TASK_ORDER)
            row.update("ManualDuration", _write_duration(span))
            left = span - _read_duration(row.text("ActualDuration"))
            row.update("RemainingDuration", _write_duration(left))
        if moved:
            row.drop("StartText FinishText DurationText")
            for assignment in self._assignments[activity.key]:
                assignment.update("Start", start)
                assignment.update("Finish", finish)
            self._flatten(activity)

    def set_finish(self, finish: datetime) -> None:
        self._root.update("FinishDate", write_moment(finish))

    def content(self) -> bytes:
        # MS Project does without these, but other programs' schedulers refuse such a task.
        for row in self._tasks.values():
            if row.text("IsNull") != "1" and row.text("Summary") != "1":
                length = _read_duration(row.text("Duration"))
                done = _read_duration(row.text("ActualDuration"))
                done = done or (length if row.text("ActualFinish") else 0)
                figures = {
                    "Duration": length,
                    "ActualDuration": done,
                    "RemainingDuration": length - done,
                }
                for name in (name for name in figures if not row.text(name)):
                    row.set(name, _write_duration(figures[name]), schema.TASK_ORDER)
        return self._root.serialize()

    def _all(self, group: str, name: str) -> list[Node]:
        return [node for holder in self._root.all(group) for node in holder.all(name)]

    def _with_summaries(self, task: Activity) -> list[Node]:
        keys = [task.key, *(summary.key for summary in task.ancestors()), "0"]
        return [self._tasks[key] for key in dict.fromkeys(keys) if key in self._tasks]

    def _flatten(self, task: Activity) -> None:
        """Work that is spread over the old dates would pull the task back to them."""
        for assignment in self._assignments[task.key]:
            for period in assignment.all("TimephasedData"):
                if period.text("Type") == schema.REMAINING_WORK:
                    period.remove()
            if assignment.text("WorkContour") == schema.CONTOURED:
                assignment.set("WorkContour", schema.FLAT)

    def _define(self, field: Field, on_resource: bool) -> str:
        slots = (schema.RESOURCE_SLOTS if on_resource else schema.TASK_SLOTS)[field.kind]
        field_id = next((slot for slot in slots if slot not in self._used_fields), None)
        if field_id is None:
            kind = next(iter(slots.values()))[:-1]
            raise input_error(
                "", f"no {kind} field is free to hold {quote(field.alias)}; clear one"
            )
        self._used_fields.add(field_id)
        self._field_ids[on_resource, field.key] = field_id
        definitions = self._root.child("ExtendedAttributes")
        definitions = definitions or self._root.add("ExtendedAttributes", schema.PROJECT_ORDER)
        definitions.add(
            "ExtendedAttribute", FieldID=field_id, FieldName=slots[field_id], Alias=field.alias
        )
        return field_id


def _add_work(holder: Node, minutes: float) -> None:
    for name in _WORK:
        if old := _read_duration(holder.text(name)):
            holder.set(name, _write_duration(old + minutes))


def _add_cost(holder: Node, hundredths: float) -> None:
    for name in ("Cost", "RemainingCost"):
        holder.update(name, decimal(holder.number(name) + hundredths))


def _read_duration(text: str) -> float:
    match = _DURATION.fullmatch(text)
    hours, minutes, seconds = (float(part or 0) for part in match.groups()) if match else (0, 0, 0)
    return 60 * hours + minutes + seconds / 60


def _write_duration(minutes: float) -> str:
    whole_minutes, seconds = divmod(max(0, round(60 * minutes)), 60)
    return f"PT{whole_minutes // 60}H{whole_minutes % 60}M{seconds}S"
