"""What the search needs from an evaluator."""

from typing import Protocol

from crewflow_solver.arrays import Order, Reals
from crewflow_solver.kernel.annealing import Walk
from crewflow_solver.kernel.moves import Neighbourhood


class OrderEvaluator(Protocol):
    def cost(self, order: Order) -> float:
        """The cost of the order's cheapest schedule, or infinity if it has none."""

    def advance(self, walk: Walk, moves: Neighbourhood, draws: Reals, temperature: float) -> None:
        """Make one annealing move for each row of `draws`."""

    def clone(self) -> "OrderEvaluator":
        """An evaluator for another chain, which may run at the same time."""
