"""The jobs of a solver worker. Only workers import this, and with it CVXPY and Numba."""

import time

from crewflow_api.v1 import Curve, Project, Result, Schedule, SearchOptions
from crewflow_server.workers.dask_runner import DaskRunner
from crewflow_server.workers.protocol import Clock, Line
from crewflow_solver.evaluate import evaluate
from crewflow_solver.optimize import optimize
from crewflow_solver.search.budget import available_cores
from crewflow_solver.search.monitor import Monitor
from crewflow_solver.search.presets import with_preset
from crewflow_solver.search.runner import OpenRunner, local_runner
from crewflow_solver.search.warm_up import warm_up
from crewflow_solver.tradeoff import tradeoff


def run_optimize(
    line: Line, project: Project, options: SearchOptions, baseline: Schedule | None, clock: Clock
) -> Result:
    return optimize(project, options, _monitor(line, clock), baseline, _runner(line, options))


def run_tradeoff(
    line: Line, project: Project, options: SearchOptions, count: int, clock: Clock
) -> Curve:
    return tradeoff(
        project, options, count, _monitor(line, clock), line.send, _runner(line, options)
    )


def run_evaluate(_: Line, project: Project, order: list[str]) -> Schedule:
    return evaluate(project, order)


def run_warm_up(_: Line) -> None:
    warm_up(Monitor())


def _monitor(line: Line, clock: Clock) -> Monitor:
    spent = time.monotonic() - clock.began
    return Monitor(line.send, line.wrap_up, line.abandon, spent, clock.deliver_by - clock.began)


def _runner(line: Line, options: SearchOptions) -> OpenRunner:
    """Also settles the number of chains, which by default is one for each core there."""
    cluster = DaskRunner(line.settings.dask) if line.settings.dask else None
    if not with_preset(options).workers:
        options.workers = min(
            cluster.threads() if cluster else available_cores(), line.settings.max_workers
        )
    return cluster.open if cluster else local_runner
