"""Keeps a result's lower bound and its gap in step."""

from crewflow_api.v1 import Result


def set_lower_bound(result: Result, bound: float) -> None:
    cost = result.schedule.cost.total
    result.lower_bound = min(bound, cost)
    result.gap = cost - result.lower_bound
    result.gap_percent = 100 * result.gap / cost if cost else 0
