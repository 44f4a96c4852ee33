"""Searches for the order that ends soonest when every task may be shortened."""

import math

from crewflow_api.v1 import Project, SearchOptions
from crewflow_solver.evaluators.linear_program import LinearProgram
from crewflow_solver.model.build import build_network
from crewflow_solver.model.duration_goal import fastest_stand_in
from crewflow_solver.model.ordering import Ordering
from crewflow_solver.model.tasks import TaskGraph
from crewflow_solver.search.budget import plan_budget
from crewflow_solver.search.chain import Priced
from crewflow_solver.search.monitor import Monitor
from crewflow_solver.search.runner import OpenRunner
from crewflow_solver.search.search import Search


def fastest_order(
    project: Project,
    options: SearchOptions,
    monitor: Monitor,
    open_runner: OpenRunner,
    soon_enough: float = -math.inf,
) -> Priced:
    """Its cost is the duration. `monitor` must be this search's own."""
    graph = TaskGraph(fastest_stand_in(TaskGraph(project)))
    network, own = build_network(graph), SearchOptions()
    own.CopyFrom(options)
    own.ClearField("annealing")  # Its temperatures are in money.
    own.ClearField("preset")
    budget = plan_budget(own, network, monitor)
    with open_runner(budget.chains) as runner:
        return Search(graph, network, own, budget, runner, monitor, soon_enough).run().best


def ending_by(
    day: float, project: Project, options: SearchOptions, monitor: Monitor, open_runner: OpenRunner
) -> tuple[Project, SearchOptions]:
    """The project with a hard finish on `day`, or as soon after as was found, and a start."""
    first = share_of(options, 1 / 2)
    fastest = fastest_order(project, first, monitor.for_part(), open_runner, soon_enough=day)
    limited, starting = with_hard_finish(project, max(day, fastest.cost)), SearchOptions()
    starting.CopyFrom(options)
    if not _starts_in_time(limited, options):
        starting.starting_order[:] = [project.units[unit].id for unit in fastest.order]
    return limited, starting


def _starts_in_time(limited: Project, options: SearchOptions) -> bool:
    if not options.starting_order:
        return False
    order = Ordering(limited).from_ids(list(options.starting_order))
    return LinearProgram(build_network(TaskGraph(limited))).schedule(order) is not None


def with_hard_finish(project: Project, day: float) -> Project:
    limited = Project()
    limited.CopyFrom(project)
    limited.finish_by_day = (
        min(day, project.finish_by_day) if project.HasField("finish_by_day") else day
    )
    return limited


def share_of(options: SearchOptions, share: float) -> SearchOptions:
    part = SearchOptions()
    part.CopyFrom(options)
    if options.time_limit_seconds:
        part.time_limit_seconds *= share
    if options.iteration_limit:
        part.iteration_limit = math.ceil(options.iteration_limit * share)
    return part
