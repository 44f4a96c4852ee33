"""The RPCs of SchedulerService."""

from collections.abc import Iterator

import grpc

from crewflow_api.v1 import (
    CurvePoint,
    EvaluateRequest,
    EvaluateResponse,
    ExportPlanRequest,
    ExportPlanResponse,
    ImportPlanRequest,
    ImportPlanResponse,
    OptimizeRequest,
    OptimizeResponse,
    Progress,
    Result,
    TradeoffRequest,
    TradeoffResponse,
    ValidateRequest,
    ValidateResponse,
)
from crewflow_api.v1.scheduler_pb2_grpc import SchedulerServiceServicer
from crewflow_server.backend import Backend
from crewflow_server.call import Call
from crewflow_server.curves import draw_curve
from crewflow_server.optimizing import Optimization
from crewflow_server.requests import check_optimize, check_tradeoff
from crewflow_server.statuses import errors_as_statuses, more_faults
from crewflow_solver.validation import project_faults, require_valid

_MOST_FAULTS = 1000


class SchedulerService(SchedulerServiceServicer):
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def Optimize(
        self, request: OptimizeRequest, context: grpc.ServicerContext
    ) -> Iterator[OptimizeResponse]:
        with errors_as_statuses(context):
            call = _open_call(context)
            check_optimize(request)
            for event in call.stream(Optimization(self._backend, call, request).run):
                if isinstance(event, Progress):
                    yield OptimizeResponse(progress=event)
                elif isinstance(event, Result):
                    yield OptimizeResponse(result=event)

    def Tradeoff(
        self, request: TradeoffRequest, context: grpc.ServicerContext
    ) -> Iterator[TradeoffResponse]:
        with errors_as_statuses(context):
            call = _open_call(context)
            check_tradeoff(request)
            for event in call.stream(lambda: draw_curve(self._backend, call, request)):
                if isinstance(event, Progress):
                    yield TradeoffResponse(progress=event)
                elif isinstance(event, CurvePoint):
                    yield TradeoffResponse(point=event)
                else:
                    yield TradeoffResponse(curve=event)

    def Evaluate(self, request: EvaluateRequest, context: grpc.ServicerContext) -> EvaluateResponse:
        with errors_as_statuses(context):
            require_valid(request.project)
            call = _open_call(context)
            schedule = self._backend.evaluate(call, request.project, list(request.order))
            return EvaluateResponse(schedule=schedule)

    def Validate(self, request: ValidateRequest, context: grpc.ServicerContext) -> ValidateResponse:
        with errors_as_statuses(context):
            faults = project_faults(request.project)
            if len(faults) > _MOST_FAULTS:
                faults[_MOST_FAULTS:] = [more_faults(len(faults) - _MOST_FAULTS)]
            return ValidateResponse(faults=faults)

    def ImportPlan(
        self, request: ImportPlanRequest, context: grpc.ServicerContext
    ) -> ImportPlanResponse:
        with errors_as_statuses(context):
            return self._backend.import_plan(_open_call(context), request.plan)

    def ExportPlan(
        self, request: ExportPlanRequest, context: grpc.ServicerContext
    ) -> ExportPlanResponse:
        with errors_as_statuses(context):
            return self._backend.export_plan(_open_call(context), request)


def _open_call(context: grpc.ServicerContext) -> Call:
    call = Call()
    # gRPC lets a handler run on after its client has left, unless it is told.
    context.add_callback(call.abandon.set)
    if not context.is_active():
        call.abandon.set()
    return call
