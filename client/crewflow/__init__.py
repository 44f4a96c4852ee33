"""Cheapest unit order, task durations and starts for repetitive construction.

>>> with Client() as client:  # or Client("host:port")
...     result = client.optimize(load_project("examples/case_study.json"))
"""

from crewflow.client import Client
from crewflow.errors import ServiceError
from crewflow.files import load_project
from crewflow_api.faults import InfeasibleError, InputError
from crewflow_api.v1 import (
    Annealing,
    Calendar,
    Crew,
    Evaluator,
    Fault,
    IdlePenalty,
    LatenessPenalty,
    LinkType,
    Offer,
    OrderRule,
    OtherTask,
    Penalties,
    Phase,
    Preset,
    Progress,
    Project,
    Result,
    Schedule,
    SearchOptions,
    StopReason,
    TaskLink,
    TaskRef,
    TaskWindow,
    Unit,
    WorkLink,
)
from crewflow_bridge.project_json import to_json

__all__ = [
    "Annealing",
    "Calendar",
    "Client",
    "Crew",
    "Evaluator",
    "Fault",
    "IdlePenalty",
    "InfeasibleError",
    "InputError",
    "LatenessPenalty",
    "LinkType",
    "Offer",
    "OrderRule",
    "OtherTask",
    "Penalties",
    "Phase",
    "Preset",
    "Progress",
    "Project",
    "Result",
    "Schedule",
    "SearchOptions",
    "ServiceError",
    "StopReason",
    "TaskLink",
    "TaskRef",
    "TaskWindow",
    "Unit",
    "WorkLink",
    "load_project",
    "to_json",
]
