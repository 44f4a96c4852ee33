"""Loads the compiled kernel before the clock starts, and says so if it has to be compiled."""

import functools

import numpy as np

from crewflow_api.v1 import Crew, Evaluator, Offer, Phase, Project, Unit
from crewflow_solver.kernel.annealing import propose, settle
from crewflow_solver.kernel.compiler import watching_compilation
from crewflow_solver.kernel.moves import DRAWS_PER_MOVE
from crewflow_solver.model.build import build_network
from crewflow_solver.model.ordering import Ordering
from crewflow_solver.model.tasks import TaskGraph
from crewflow_solver.search.chain import Priced, new_walk
from crewflow_solver.search.monitor import Monitor
from crewflow_solver.search.neighbourhood import neighbourhood
from crewflow_solver.search.search import make_evaluator


def warm_up(evaluator: Evaluator.ValueType, monitor: Monitor) -> float:
    """Returns the seconds spent compiling: 0 unless this is the first run after installation."""
    began = monitor.elapsed()
    with watching_compilation(lambda: monitor.enter(Phase.PHASE_COMPILING)):
        _exercise(evaluator)
    return monitor.elapsed() - began if monitor.progress.phase == Phase.PHASE_COMPILING else 0


@functools.cache
def _exercise(kind: Evaluator.ValueType) -> None:
    project = Project(
        units=[Unit(id=name) for name in "ab"],
        crews=[Crew(id="crew")],
        offers=[Offer(unit_id=name, crew_id="crew", normal_days=1) for name in "ab"],
    )
    network, ordering = build_network(TaskGraph(project)), Ordering(project)
    evaluator = make_evaluator(kind, network, ordering.listed())
    start = Priced(ordering.listed(), evaluator.cost(ordering.listed()))
    walk, moves = new_walk(start, network.cost_tolerance), neighbourhood(ordering, False)
    draws = np.zeros((1, DRAWS_PER_MOVE))
    evaluator.advance(walk, moves, draws, 1.0)
    propose(walk, moves, draws[0], 1.0)
    settle(walk, start.cost)
