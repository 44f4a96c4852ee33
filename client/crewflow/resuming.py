"""Carries a search on in a new call, from the last progress of the one before."""

from crewflow_api.gaps import set_lower_bound
from crewflow_api.v1 import Evaluator, OptimizeRequest, Phase, Progress, Result


def finishing_request(request: OptimizeRequest, last: Progress) -> OptimizeRequest:
    """Asks for the schedule of the best order so far, with no more searching."""
    finishing = OptimizeRequest()
    finishing.CopyFrom(request)
    finishing.options.iteration_limit = 0
    finishing.options.exact = False
    if last.best_order:
        finishing.options.starting_order[:] = last.best_order
    if last.phase == Phase.PHASE_COMPILING:
        finishing.options.evaluator = Evaluator.EVALUATOR_CVXPY  # It needs no compiled code.
    return finishing


def join_result(last: Progress, result: Result) -> Result:
    """Add the earlier call's effort to the later call's result."""
    result.statistics.iterations += last.iteration
    result.statistics.search_seconds += last.search_seconds
    result.statistics.total_seconds += last.elapsed_seconds
    # A planner file's own cost may differ from the search's, and then the bound is not its bound.
    if (
        last.lower_bound > result.lower_bound
        and abs(last.best_cost - result.schedule.cost.total) < 0.01
    ):
        set_lower_bound(result, last.lower_bound)
    return result
