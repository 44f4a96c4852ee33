"""The steps of a Tradeoff call."""

from crewflow_api.v1 import Curve, TradeoffRequest
from crewflow_server.backend import Backend
from crewflow_server.call import Call
from crewflow_server.requests import check_project, read_plan

_USUAL_POINTS = 8


def draw_curve(backend: Backend, call: Call, request: TradeoffRequest) -> Curve:
    count = request.points or _USUAL_POINTS
    if not request.HasField("plan"):
        return backend.tradeoff(call, request.project, request.options, count)
    imported = read_plan(backend, call, request.plan)
    check_project(imported.project, request.options, backend.settings)
    curve = backend.tradeoff(call, imported.project, request.options, count)
    curve.project.CopyFrom(imported.project)
    curve.warnings[:] = [*imported.warnings, *curve.warnings]
    if imported.HasField("baseline"):
        curve.warnings.append(
            "No file is written for these points, so their figures are the search's. "
            "`optimize --finish-by` writes one."
        )
    return curve
