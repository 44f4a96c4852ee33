"""Picks the evaluator for a search."""

import numpy as np

from crewflow_api.v1 import Evaluator, SearchOptions
from crewflow_solver.evaluators.base import OrderEvaluator
from crewflow_solver.evaluators.cvxpy_evaluator import CvxpyEvaluator
from crewflow_solver.evaluators.flow_evaluator import FlowEvaluator
from crewflow_solver.evaluators.flow_shop_evaluator import FlowShopEvaluator, as_flow_shop
from crewflow_solver.model.network import Network
from crewflow_solver.model.tasks import TaskGraph


def make_evaluator(
    options: SearchOptions, graph: TaskGraph | None, network: Network
) -> OrderEvaluator:
    """`graph` is the network's, if the network holds the project's own costs."""
    if options.evaluator == Evaluator.EVALUATOR_CVXPY:
        return CvxpyEvaluator(network)
    if graph and (shop := as_flow_shop(graph)):
        return FlowShopEvaluator(shop)
    return FlowEvaluator.near(network, np.arange(network.unit_count))
