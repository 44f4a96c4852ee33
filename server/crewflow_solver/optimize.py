"""One optimization, from a valid project to its result. This only wires the parts together."""

import math
from concurrent.futures import ThreadPoolExecutor

from crewflow_api.v1 import Evaluator, Phase, Project, Result, SearchOptions, Statistics, StopReason
from crewflow_solver.model.build import build_network
from crewflow_solver.model.ordering import Ordering
from crewflow_solver.model.tasks import TaskGraph
from crewflow_solver.schedules.baseline import baseline_schedule
from crewflow_solver.schedules.cheapest import cheapest_schedule
from crewflow_solver.search.budget import plan_budget
from crewflow_solver.search.monitor import Monitor
from crewflow_solver.search.presets import with_preset
from crewflow_solver.search.runner import ThreadRunner
from crewflow_solver.search.search import Search
from crewflow_solver.search.warm_up import warm_up


def optimize(project: Project, options: SearchOptions, monitor: Monitor | None = None) -> Result:
    """The project and the options must be valid."""
    monitor = monitor or Monitor()
    options = with_preset(options)
    options.evaluator = options.evaluator or Evaluator.EVALUATOR_FLOW
    only_prices = options.HasField("iteration_limit") and not options.iteration_limit
    needs_kernel = options.evaluator == Evaluator.EVALUATOR_FLOW or not only_prices
    compile_seconds = warm_up(options.evaluator, monitor) if needs_kernel else 0

    graph = TaskGraph(project)
    network = build_network(graph)
    baseline, warnings = baseline_schedule(graph, network)
    budget = plan_budget(options, network, monitor.elapsed(), excused=compile_seconds)
    with ThreadPoolExecutor(budget.chains, thread_name_prefix="chain") as threads:
        runner = ThreadRunner(threads)
        search = Search(graph, network, Ordering(project), options, budget, runner, monitor)
        outcome = search.run()

    monitor.reach(1)
    monitor.enter(Phase.PHASE_FINISHING)
    schedule = cheapest_schedule(graph, network, outcome.best.order, outcome.best.cost)
    assert schedule is not None
    proven = outcome.stop_reason == StopReason.STOP_REASON_PROVEN_OPTIMAL
    return Result(
        schedule=schedule,
        baseline=baseline,
        lower_bound=schedule.cost.total if proven else None,
        stop_reason=outcome.stop_reason,
        statistics=Statistics(
            iterations=outcome.moves,
            search_seconds=monitor.progress.search_seconds,
            total_seconds=monitor.elapsed(),
            workers=budget.chains,
            evaluator=options.evaluator,
        ),
        seed=options.seed,
        listed_order_cost=search.listed_cost if search.listed_cost < math.inf else None,
        warnings=warnings,
    )
