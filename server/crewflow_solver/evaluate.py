"""The cheapest schedule for one given order."""

from crewflow_api.faults import InfeasibleError, InputError
from crewflow_api.v1 import Project, Schedule
from crewflow_solver.errors import SolverError
from crewflow_solver.model.build import build_network
from crewflow_solver.model.conflict import conflict_faults
from crewflow_solver.model.ordering import Ordering
from crewflow_solver.model.tasks import TaskGraph
from crewflow_solver.schedules.cheapest import cheapest_schedule


def evaluate(project: Project, unit_ids: list[str]) -> Schedule:
    """The project must be valid. No ids means the listed order."""
    ordering = Ordering(project)
    unit_ids = unit_ids or ordering.unit_ids
    if faults := ordering.faults(unit_ids, "order"):
        raise InputError(faults)
    graph, order = TaskGraph(project), ordering.from_ids(unit_ids)
    network = build_network(graph)
    schedule = cheapest_schedule(graph, network, order)
    if schedule is not None:
        return schedule
    if faults := conflict_faults(graph, network, order, "infeasible in this order"):
        raise InfeasibleError(faults)
    raise SolverError("HiGHS finds no schedule, yet no constraints conflict")
