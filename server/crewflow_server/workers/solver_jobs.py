"""The jobs of a solver worker. Only workers import this, and with it CVXPY and Numba."""

import time

from crewflow_api.v1 import Curve, Project, Result, Schedule, SearchOptions
from crewflow_server.workers.protocol import Line
from crewflow_solver.evaluate import evaluate
from crewflow_solver.optimize import optimize
from crewflow_solver.search.monitor import Monitor
from crewflow_solver.search.warm_up import warm_up
from crewflow_solver.tradeoff import tradeoff


def run_optimize(
    line: Line, project: Project, options: SearchOptions, baseline: Schedule | None, began: float
) -> Result:
    """`began` is the call's start by `time.monotonic`, which all processes of a machine share."""
    monitor = Monitor(line.send, line.wrap_up, line.abandon, time.monotonic() - began)
    return optimize(project, options, monitor, baseline)


def run_tradeoff(
    line: Line, project: Project, options: SearchOptions, count: int, began: float
) -> Curve:
    monitor = Monitor(line.send, line.wrap_up, line.abandon, time.monotonic() - began)
    return tradeoff(project, options, count, monitor, line.send)


def run_evaluate(_: Line, project: Project, order: list[str]) -> Schedule:
    return evaluate(project, order)


def run_warm_up(_: Line) -> None:
    warm_up(Monitor())
