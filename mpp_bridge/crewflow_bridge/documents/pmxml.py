"""Edits Primavera P6 XML."""

from collections import defaultdict
from datetime import datetime, timedelta

from crewflow_api.faults import input_error
from crewflow_bridge.documents.editor import Owner, decimal
from crewflow_bridge.documents.xml_tree import (
    Node,
    check_values,
    is_moment,
    is_number,
    parse_xml,
    write_moment,
)
from crewflow_bridge.plan.content import Activity, Constraint, Dates, FieldValue, Kind, Limit, Link
from crewflow_bridge.plan.fields import Field, ValueKind, field_key

_LIMITS = {
    Limit.START_NO_EARLIER_THAN: "Start On or After",
    Limit.START_NO_LATER_THAN: "Start On or Before",
    Limit.FINISH_NO_EARLIER_THAN: "Finish On or After",
    Limit.FINISH_NO_LATER_THAN: "Finish On or Before",
    Limit.MUST_START_ON: "Mandatory Start",
    Limit.MUST_FINISH_ON: "Mandatory Finish",
    Limit.START_ON: "Start On",
    Limit.FINISH_ON: "Finish On",
}
_ENDS = {"S": "Start", "F": "Finish"}
# The UDF's data type, and the element that holds its value.
_UDF_TYPES = {
    ValueKind.TEXT: ("Text", "TextValue"),
    ValueKind.MONEY: ("Cost", "CostValue"),
    ValueKind.DAYS: ("Double", "DoubleValue"),
    ValueKind.DATE: ("Finish Date", "FinishDateValue"),
}
_ROOT_ORDER = (
    "UDFType",
    "UDFCode",
    "NotebookTopic",
    "OBS",
    "Calendar",
    "Role",
    "Resource",
    "Project",
)
_PROJECT_ORDER = (
    *("UDF", "Calendar", "WBS", "Activity", "ResourceAssignment", "ActivityExpense"),
    *("ActivityNote", "ActivityStep", "Relationship", "ScheduleOptions"),
)
_WORK = " ".join(
    f"{stage}{kind}{measure}"
    for stage in ("Planned", "Remaining", "AtCompletion")
    for kind in ("", "Labor", "NonLabor")
    for measure in ("Units", "Cost")
)


def parse_pmxml(content: bytes) -> Node:
    root = parse_xml(content)
    numbers = (
        "PlannedDuration",
        "RemainingDuration",
        "AtCompletionDuration",
        "Lag",
        "RemainingCost",
    )
    moments = ("StartDate", "FinishDate", "PrimaryConstraintDate", "ActualStartDate", "DataDate")
    check_values(
        root,
        dict.fromkeys(numbers, (is_number, "a number"))
        | dict.fromkeys(moments, (is_moment, "a date")),
    )
    return root


class PmxmlEditor:
    def __init__(self, content: bytes, project_id: int) -> None:
        self._root = root = parse_xml(content)
        self._project_id = str(project_id)
        projects = (*root.all("Project"), *root.all("BaselineProject"))
        self._project = next(p for p in projects if p.text("ObjectId") == self._project_id)
        self._tasks: dict[str, list[Node]] = defaultdict(list)
        for task in self._project.all("Activity"):
            self._tasks[task.text("Id")].append(task)
        self._children: dict[tuple[str, str], list[Node]] = defaultdict(list)
        for name in ("ResourceAssignment", "ActivityExpense", "Relationship"):
            for row in self._project.all(name):
                task_id = row.text("ActivityObjectId") or row.text("SuccessorActivityObjectId")
                self._children[name, task_id].append(row)
        ids = ((element.text or "").strip() for element in root.element.iter("{*}ObjectId"))
        self._last_id = max(int(text) for text in ids if text.isdigit())
        self._definitions = {
            (row.text("SubjectArea"), field_key(row.text("Title"))): row.text("ObjectId")
            for row in root.all("UDFType")
        }

    def set_duration(self, task: Activity, minutes: int) -> float:
        row, ratio, change = self._row(task), minutes / (task.minutes or 1), 0.0
        for name in ("PlannedDuration", "RemainingDuration", "AtCompletionDuration"):
            _set(row, name, decimal(minutes / 60))
        row.scale(_WORK, ratio)
        for assignment in self._of(row, "ResourceAssignment"):
            assignment.scale("PlannedDuration RemainingDuration PlannedLag RemainingLag", ratio)
            if assignment.text("ResourceType") == "Material":
                assignment.scale("PlannedUnitsPerTime RemainingUnitsPerTime", 1 / (ratio or 1))
            else:
                change += assignment.number("RemainingCost") * (ratio - 1)
                assignment.scale(_WORK, ratio)
        return change

    def add_cost(self, task: Activity, amount: float, label: str) -> None:
        row = self._row(task)
        expenses = self._of(row, "ActivityExpense")
        expense = next((found for found in expenses if found.text("ExpenseItem") == label), None)
        if expense is None:
            expense = self._project.add(
                "ActivityExpense",
                _PROJECT_ORDER,
                AccrualType="Uniform Over Activity",
                ActivityObjectId=row.text("ObjectId"),
                ActualCost="0",
                ExpenseItem=label,
                ObjectId=self._new_id(),
                PlannedUnits="1",
                ProjectObjectId=self._project_id,
                RemainingUnits="1",
            )
            expenses.append(expense)
        total = decimal(expense.number("RemainingCost") + amount)
        for name in ("AtCompletionCost", "PlannedCost", "PricePerUnit", "RemainingCost"):
            _set(expense, name, total)
        row.update(
            "AtCompletionExpenseCost", decimal(row.number("AtCompletionExpenseCost") + amount)
        )

    def set_constraints(self, task: Activity, constraints: list[Constraint]) -> None:
        row = self._row(task)
        for rank, constraint in zip(
            ("Primary", "Secondary"), [*constraints, None, None], strict=False
        ):
            row.drop(f"{rank}ConstraintDate {rank}ConstraintType")
            if constraint:
                _set(row, f"{rank}ConstraintDate", write_moment(constraint.date))
                _set(row, f"{rank}ConstraintType", _LIMITS[constraint.limit])

    def clear_levelling_delay(self, task: Activity) -> None:
        """P6 stores none."""

    def remove_link(self, link: Link) -> None:
        wanted = self._row(link.predecessor).text("ObjectId"), _type_name(link)
        rows = self._of(self._row(link.successor), "Relationship")
        for row in [
            r for r in rows if (r.text("PredecessorActivityObjectId"), r.text("Type")) == wanted
        ]:
            rows.remove(row)
            row.remove()

    def add_link(self, link: Link) -> None:
        self._project.add(
            "Relationship",
            _PROJECT_ORDER,
            Lag=decimal(link.lag / 60),
            ObjectId=self._new_id(),
            PredecessorActivityObjectId=self._row(link.predecessor).text("ObjectId"),
            PredecessorProjectObjectId=self._project_id,
            SuccessorActivityObjectId=self._row(link.successor).text("ObjectId"),
            SuccessorProjectObjectId=self._project_id,
            Type=_type_name(link),
        )

    def set_field(self, owner: Owner, field: Field, value: FieldValue) -> None:
        row = self._owner_row(owner)
        type_id = self._definitions.get((row.name, field.key))
        for old in row.all("UDF"):
            if old.text("TypeObjectId") == type_id:
                old.remove()
        if value == "":
            return
        if isinstance(value, timedelta):
            assert isinstance(owner, Activity)
            value = value.total_seconds() / 60 / owner.calendar.day_minutes
        if isinstance(value, datetime):
            value = write_moment(value)
        new = row.add("UDF", _PROJECT_ORDER, TypeObjectId=type_id or self._define(row.name, field))
        new.set(_UDF_TYPES[field.kind][1], value if isinstance(value, str) else decimal(value))

    def set_dates(self, activity: Activity, dates: Dates) -> None:
        if activity.kind is Kind.SUMMARY:  # P6 works out the dates of the WBS itself.
            return
        task = self._row(activity)
        ends = (
            ("Start", dates.start, dates.late_start),
            ("Finish", dates.finish, dates.late_finish),
        )
        for row in (task, *self._of(task, "ResourceAssignment")):
            for end, early, late in ends:
                for stage in ("", "Planned", "Early", "Remaining", "RemainingEarly"):
                    row.update(f"{stage}{end}Date", write_moment(early))
                row.update(f"Late{end}Date RemainingLate{end}Date", write_moment(late))
        task.update("TotalFloat", decimal(dates.total_float / 60))
        task.update("FreeFloat", decimal(dates.free_float / 60))

    def set_finish(self, finish: datetime) -> None:
        self._project.update("ScheduledFinishDate FinishDate", write_moment(finish))

    def content(self) -> bytes:
        return self._root.serialize()

    def _row(self, task: Activity) -> Node:
        rows = self._tasks[task.key.strip()]
        if len(rows) != 1:
            raise input_error(repr(task), "its activity ID is not unique in the project")
        return rows[0]

    def _of(self, task: Node, name: str) -> list[Node]:
        return self._children[name, task.text("ObjectId")]

    def _owner_row(self, owner: Owner) -> Node:
        if owner is None:
            return self._project
        if isinstance(owner, Activity) and owner.kind is not Kind.SUMMARY:
            return self._row(owner)
        rows = (
            self._project.all("WBS") if isinstance(owner, Activity) else self._root.all("Resource")
        )
        return next(row for row in rows if row.text("ObjectId") == str(owner.id))

    def _define(self, subject: str, field: Field) -> str:
        self._definitions[subject, field.key] = number = self._new_id()
        self._root.add(
            "UDFType",
            _ROOT_ORDER,
            DataType=_UDF_TYPES[field.kind][0],
            IsSecureCode="0",
            ObjectId=number,
            SubjectArea=subject,
            Title=field.alias,
        )
        return number

    def _new_id(self) -> str:
        self._last_id += 1
        return str(self._last_id)


def _set(row: Node, name: str, text: str) -> None:
    """P6 lists an object's values by the alphabet."""
    names = (Node(child).name for child in row.element.iterchildren("{*}*"))
    row.set(name, text, sorted({name, *names}))


def _type_name(link: Link) -> str:
    return f"{_ENDS[link.type[0]]} to {_ENDS[link.type[1]]}"
