"""The RPCs of SchedulerService."""

from collections.abc import Iterator

import grpc

from crewflow_api.faults import InputError
from crewflow_api.v1 import (
    EvaluateRequest,
    EvaluateResponse,
    OptimizeRequest,
    OptimizeResponse,
    Progress,
    Result,
    Schedule,
    ValidateRequest,
    ValidateResponse,
)
from crewflow_api.v1.scheduler_pb2_grpc import SchedulerServiceServicer
from crewflow_server.call import Call
from crewflow_server.statuses import errors_as_statuses, more_faults
from crewflow_server.workers.pool import WorkerPool
from crewflow_server.workers.protocol import Job
from crewflow_solver.model.ordering import Ordering
from crewflow_solver.validation import option_faults, project_faults

SOLVER_JOBS = "crewflow_server.workers.solver_jobs"
_MOST_FAULTS = 1000


class SchedulerService(SchedulerServiceServicer):
    def __init__(self, solvers: WorkerPool) -> None:
        self._solvers = solvers

    def Optimize(
        self, request: OptimizeRequest, context: grpc.ServicerContext
    ) -> Iterator[OptimizeResponse]:
        with errors_as_statuses(context):
            call = _open_call(context)
            project, options = request.project, request.options
            faults = project_faults(project)
            if options.starting_order and not faults:
                order = list(options.starting_order)
                faults = Ordering(project).faults(order, "options.startingOrder")
            if faults := faults + option_faults(options):
                raise InputError(faults)
            job = Job(SOLVER_JOBS, "run_optimize", (project, options, call.began))
            for event in call.stream(lambda: self._solve(job, call)):
                if isinstance(event, Progress):
                    yield OptimizeResponse(progress=event)
                else:
                    assert isinstance(event, Result)
                    yield OptimizeResponse(result=event)

    def Evaluate(self, request: EvaluateRequest, context: grpc.ServicerContext) -> EvaluateResponse:
        with errors_as_statuses(context):
            if faults := project_faults(request.project):
                raise InputError(faults)
            job = Job(SOLVER_JOBS, "run_evaluate", (request.project, list(request.order)))
            schedule = self._solve(job, _open_call(context))
            assert isinstance(schedule, Schedule)
            return EvaluateResponse(schedule=schedule)

    def Validate(self, request: ValidateRequest, context: grpc.ServicerContext) -> ValidateResponse:
        with errors_as_statuses(context):
            faults = project_faults(request.project)
            if len(faults) > _MOST_FAULTS:
                faults[_MOST_FAULTS:] = [more_faults(len(faults) - _MOST_FAULTS)]
            return ValidateResponse(faults=faults)

    def _solve(self, job: Job, call: Call) -> object:
        with self._solvers.lease() as worker:
            return worker.run(job, call.post, call.wrap_up, call.abandon)


def _open_call(context: grpc.ServicerContext) -> Call:
    call = Call()
    # gRPC lets a handler run on after its client has left, unless it is told.
    context.add_callback(call.abandon.set)
    if not context.is_active():
        call.abandon.set()
    return call
