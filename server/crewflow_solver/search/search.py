"""Finds the cheapest order: picks a start, then tries every order or anneals."""

import dataclasses
import math
from dataclasses import dataclass

from crewflow_api.faults import InfeasibleError
from crewflow_api.v1 import Annealing, Evaluator, Phase, Preset, SearchOptions, StopReason
from crewflow_solver.arrays import Order
from crewflow_solver.errors import SolverError
from crewflow_solver.evaluators.base import OrderEvaluator
from crewflow_solver.evaluators.cvxpy_evaluator import CvxpyEvaluator
from crewflow_solver.evaluators.flow_evaluator import FlowEvaluator
from crewflow_solver.model.build import Purpose, build_network
from crewflow_solver.model.conflict import conflict_faults
from crewflow_solver.model.network import Network
from crewflow_solver.model.ordering import Ordering
from crewflow_solver.model.tasks import TaskGraph
from crewflow_solver.search.annealer import Annealer, Goal, Outcome
from crewflow_solver.search.budget import Budget, default_moves
from crewflow_solver.search.chain import Priced
from crewflow_solver.search.goals import LeastCost, NoOverlap
from crewflow_solver.search.monitor import Monitor
from crewflow_solver.search.neighbourhood import neighbourhood
from crewflow_solver.search.runner import ChainRunner

_MOST_ENUMERATED = 5040


def make_evaluator(kind: Evaluator.ValueType, network: Network, order: Order) -> OrderEvaluator:
    if kind == Evaluator.EVALUATOR_CVXPY:
        return CvxpyEvaluator(network)
    return FlowEvaluator.near(network, order)


@dataclass
class Search:
    graph: TaskGraph
    network: Network
    ordering: Ordering
    options: SearchOptions
    budget: Budget
    runner: ChainRunner
    monitor: Monitor
    # Infinite unless the listed order is allowed and has a schedule.
    listed_cost: float = math.inf

    def run(self) -> Outcome:
        """Raises InfeasibleError if no order with a schedule is found."""
        listed = self.ordering.listed()
        wanted = self.ordering.from_ids(list(self.options.starting_order))
        first = self.ordering.nearest_allowed(wanted if len(wanted) else listed)
        assert first is not None, "validation refuses a project that allows no order"
        self._evaluator = make_evaluator(self.options.evaluator, self.network, first)
        self._goal = LeastCost(self.ordering, self.monitor)
        start = self._price(first)
        known = [start]
        if self.ordering.allows(listed):
            # First in the list, so that a tie leaves the planner's order alone.
            known.insert(0, start if (first == listed).all() else self._price(listed))
            self.listed_cost = known[0].cost
        if start.cost == math.inf:
            start = known[0]

        orders = self._few_orders()
        outcome = self._anneal(start) if orders is None else self._enumerate(orders, start)
        return dataclasses.replace(outcome, best=self._cheapest([*known, outcome.best]))

    def _price(self, order: Order) -> Priced:
        priced = Priced(order, self._evaluator.cost(order))
        self._goal.announce(priced)
        return priced

    def _cheapest(self, candidates: list[Priced]) -> Priced:
        least = min(priced.cost for priced in candidates) + self.network.cost_tolerance
        return next(priced for priced in candidates if priced.cost <= least)

    def _few_orders(self) -> list[Order] | None:
        """All allowed orders, if trying them is no more work than annealing."""
        most = min(_MOST_ENUMERATED, default_moves(self.network, self.options.evaluator) // 10)
        if self.options.preset == Preset.PRESET_PAPER:
            most = 1
        return self.ordering.all_allowed(int(max(1, min(most, self.budget.moves))))

    def _enumerate(self, orders: list[Order], start: Priced) -> Outcome:
        monitor, best = self.monitor, start
        monitor.enter(Phase.PHASE_SEARCHING)
        reason, tried = StopReason.STOP_REASON_PROVEN_OPTIMAL, 0
        for order in orders if len(orders) > 1 else []:
            if monitor.interrupted():
                reason = StopReason.STOP_REASON_INTERRUPTED
                break
            if monitor.elapsed() >= self.budget.until_seconds:
                reason = StopReason.STOP_REASON_TIME_LIMIT
                break
            best = self._cheapest([best, self._price(order)])
            monitor.progress.iteration = tried = tried + 1
            monitor.reach(tried / len(orders))
            monitor.report()
        if best.cost == math.inf:
            raise self._infeasible(best.order, reason == StopReason.STOP_REASON_PROVEN_OPTIMAL)
        return Outcome(best, tried, reason)

    def _anneal(self, start: Priced) -> Outcome:
        budget, moves_before = self.budget, 0
        if start.cost == math.inf:
            found = self._find_feasible(start.order)
            start, moves_before = self._price(found.best.order), found.moves
            if start.cost == math.inf:
                raise self._infeasible(start.order, proven=False)
            budget = dataclasses.replace(budget, moves=budget.moves - moves_before)
        self.monitor.progress.current_cost = start.cost
        self.monitor.enter(Phase.PHASE_SEARCHING)
        annealing = self.options.annealing
        annealer = self._annealer(self._evaluator, self.network, annealing, budget, self._goal)
        outcome = annealer.run(start)
        return dataclasses.replace(outcome, moves=moves_before + outcome.moves)

    def _find_feasible(self, order: Order) -> Outcome:
        """Anneal on the days by which teams would have to overlap their tasks, down to none."""
        self.monitor.enter(Phase.PHASE_FINDING_FEASIBLE_ORDER)
        network = build_network(self.graph, Purpose.OVERLAP)
        evaluator = make_evaluator(self.options.evaluator, network, order)
        budget = self.budget
        if budget.moves == budget.until_seconds == math.inf:
            moves = default_moves(network, self.options.evaluator) * budget.chains
            budget = dataclasses.replace(budget, moves=moves)
        annealer = self._annealer(evaluator, network, Annealing(), budget, NoOverlap())
        return annealer.run(Priced(order, evaluator.cost(order)))

    def _annealer(
        self,
        evaluator: OrderEvaluator,
        network: Network,
        annealing: Annealing,
        budget: Budget,
        goal: Goal,
    ) -> Annealer:
        return Annealer(
            evaluator=evaluator,
            neighbourhood=neighbourhood(self.ordering, self.options.preset == Preset.PRESET_PAPER),
            cost_tolerance=network.cost_tolerance,
            annealing=annealing,
            budget=budget,
            seed=self.options.seed,
            runner=self.runner,
            monitor=self.monitor,
            goal=goal,
        )

    def _infeasible(self, order: Order, proven: bool) -> Exception:
        lead = (
            "infeasible in every allowed order; in the first"
            if proven
            else "infeasible in every order that the search tried; in the nearest"
        )
        if faults := conflict_faults(self.graph, self.network, order, lead):
            return InfeasibleError(faults)
        return SolverError("the evaluator finds no schedule, yet no constraints conflict")
