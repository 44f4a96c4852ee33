"""One optimization, from a valid project to its result. This only wires the parts together."""

import math

from crewflow_api.gaps import set_lower_bound
from crewflow_api.v1 import (
    Evaluator,
    Phase,
    Project,
    Result,
    Schedule,
    SearchOptions,
    Statistics,
    StopReason,
)
from crewflow_solver.model.build import build_network
from crewflow_solver.model.duration_goal import EXPLANATION, duration_stand_in
from crewflow_solver.model.finish_by import ends_after, finish_by_day
from crewflow_solver.model.tasks import TaskGraph
from crewflow_solver.schedules.baseline import baseline_schedule
from crewflow_solver.schedules.cheapest import cheapest_schedule
from crewflow_solver.search.budget import plan_budget
from crewflow_solver.search.fastest import ending_by
from crewflow_solver.search.monitor import Monitor
from crewflow_solver.search.presets import with_preset
from crewflow_solver.search.runner import OpenRunner, local_runner
from crewflow_solver.search.search import Search
from crewflow_solver.search.warm_up import warm_up


def optimize(
    project: Project,
    options: SearchOptions,
    monitor: Monitor | None = None,
    baseline: Schedule | None = None,
    open_runner: OpenRunner = local_runner,
) -> Result:
    """The project and the options must be valid. A `baseline` replaces the project's own."""
    monitor = monitor or Monitor()
    options = with_preset(options)
    options.evaluator = options.evaluator or Evaluator.EVALUATOR_FLOW
    only_prices = options.HasField("iteration_limit") and not (
        options.iteration_limit or options.exact
    )
    needs_kernel = options.evaluator == Evaluator.EVALUATOR_FLOW or not only_prices
    compile_seconds = warm_up(monitor) if needs_kernel else 0

    graph = TaskGraph(project)
    network = build_network(graph)
    baseline, warnings = (baseline, []) if baseline else baseline_schedule(graph, network)
    limit = finish_by_day(project, options)
    if limit is not None:
        monitor.enter(Phase.PHASE_FINDING_FEASIBLE_ORDER)
        project, options = ending_by(limit, project, options, monitor, open_runner)
        graph = TaskGraph(project)
    stand_in = duration_stand_in(graph)
    searched = graph if stand_in is None else TaskGraph(stand_in)
    if stand_in is not None or limit is not None:
        network = build_network(searched)
    if stand_in is not None:
        monitor.constant_cost = math.fsum(task.normal_cost for task in graph.tasks)
        warnings.append(EXPLANATION)
    budget = plan_budget(options, network, monitor, excused=compile_seconds)
    with open_runner(budget.chains) as runner:
        found = Search(searched, network, options, budget, runner, monitor).run()

    monitor.fraction_scale = 1
    monitor.reach(1)
    monitor.enter(Phase.PHASE_FINISHING)
    schedule = cheapest_schedule(graph, network, *found.best, stand_in is not None)
    assert schedule is not None
    result = Result(
        schedule=schedule,
        baseline=baseline,
        stop_reason=found.stop_reason,
        statistics=Statistics(
            iterations=monitor.progress.iteration,
            search_seconds=monitor.progress.search_seconds,
            total_seconds=monitor.elapsed(),
            workers=budget.chains,
            evaluator=options.evaluator,
            history=found.history,
        ),
        seed=options.seed,
        warnings=warnings + found.warnings,
        minimized_duration=stand_in is not None,
    )
    if budget.is_cut_by_deadline and found.stop_reason == StopReason.STOP_REASON_TIME_LIMIT:
        result.stop_reason = StopReason.STOP_REASON_DEADLINE
    if limit is not None:
        result.missed_finish_by = ends_after(schedule, limit)
    if found.listed_cost < math.inf:
        result.listed_order_cost = found.listed_cost if stand_in is None else schedule.cost.total
    if stand_in is not None:
        result.lower_bound_days = min(found.bound, schedule.duration_days)
    set_lower_bound(result, found.bound if stand_in is None else schedule.cost.total)
    return result
