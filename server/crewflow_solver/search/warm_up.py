"""Loads the compiled kernel before the clock starts, and says so if it has to be compiled."""

import functools

import numpy as np

from crewflow_api.v1 import Crew, Offer, Phase, Project, SearchOptions, Unit
from crewflow_solver.evaluators.choice import make_evaluator
from crewflow_solver.kernel.annealing import propose, settle
from crewflow_solver.kernel.compiler import watching_compilation
from crewflow_solver.kernel.moves import DRAWS_PER_MOVE
from crewflow_solver.model.build import build_network
from crewflow_solver.model.ordering import Ordering
from crewflow_solver.model.tasks import TaskGraph
from crewflow_solver.search.chain import Priced, new_walk
from crewflow_solver.search.monitor import Monitor
from crewflow_solver.search.neighbourhood import neighbourhood


def warm_up(monitor: Monitor) -> float:
    """Returns the seconds spent compiling: 0 unless this is the first run after installation."""
    began = monitor.elapsed()
    with watching_compilation(lambda: monitor.enter(Phase.PHASE_COMPILING)):
        _exercise()
    return monitor.elapsed() - began if monitor.progress.phase == Phase.PHASE_COMPILING else 0


@functools.cache
def _exercise() -> None:
    project = Project(
        units=[Unit(id=name) for name in "ab"],
        crews=[Crew(id="crew")],
        offers=[Offer(unit_id=name, crew_id="crew", normal_days=1) for name in "ab"],
    )
    graph, ordering = TaskGraph(project), Ordering(project)
    network, draws = build_network(graph), np.zeros((1, DRAWS_PER_MOVE))
    for evaluator in (make_evaluator(SearchOptions(), given, network) for given in (graph, None)):
        start = Priced(ordering.listed(), evaluator.cost(ordering.listed()))
        walk, moves = new_walk(start, network.cost_tolerance), neighbourhood(ordering, False)
        evaluator.advance(walk, moves, draws, 1.0)
        propose(walk, moves, draws[0], 1.0)
        settle(walk, start.cost)
