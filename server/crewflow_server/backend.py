"""The work behind the RPCs, each piece done in a worker process of the right kind."""

import time
from contextlib import ExitStack
from typing import TypeVar

from crewflow_api import v1
from crewflow_server.call import Call
from crewflow_server.gate import Gate
from crewflow_server.settings import Settings
from crewflow_server.workers.pool import WorkerPool
from crewflow_server.workers.process import Worker
from crewflow_server.workers.protocol import Clock, Job

Answer = TypeVar("Answer")

# A solve aims to end at its limit. It is only killed if its last step takes this much longer.
_OVERRUN_SECONDS = 120


class Backend:
    def __init__(self, settings: Settings, is_private: bool) -> None:
        self.settings = settings
        self.solve_gate = Gate(settings.max_solves, settings.max_queue)
        self.file_gate = Gate(settings.max_file_jobs, settings.max_queue)

        def pool(jobs: str, size: int) -> WorkerPool:
            # On a shared server, health checks and quick calls go before the workers.
            return WorkerPool(
                lambda: Worker(f"{__package__}.workers.{jobs}", settings, not is_private), size
            )

        self.solvers = pool("solver_jobs", settings.max_solves)
        self._files = pool("file_jobs", settings.max_file_jobs)

    def optimize(
        self,
        call: Call,
        project: v1.Project,
        options: v1.SearchOptions,
        baseline: v1.Schedule | None,
    ) -> v1.Result:
        job = Job("run_optimize", (project, options, baseline, self._clock(call)))
        return self._solve(job, call, v1.Result)

    def tradeoff(
        self, call: Call, project: v1.Project, options: v1.SearchOptions, count: int
    ) -> v1.Curve:
        return self._solve(
            Job("run_tradeoff", (project, options, count, self._clock(call))), call, v1.Curve
        )

    def evaluate(self, call: Call, project: v1.Project, order: list[str]) -> v1.Schedule:
        return self._solve(Job("run_evaluate", (project, order)), call, v1.Schedule)

    def import_plan(self, call: Call, source: v1.PlanSource) -> v1.ImportPlanResponse:
        return self._file_job(Job("run_import", (source,)), call, v1.ImportPlanResponse)

    def export_plan(self, call: Call, request: v1.ExportPlanRequest) -> v1.ExportPlanResponse:
        return self._file_job(Job("run_export", (request,)), call, v1.ExportPlanResponse)

    def day_ending(self, call: Call, source: v1.PlanSource, date: str) -> float:
        return self._file_job(Job("run_day_ending", (source, date)), call, float)

    def result_sheet(
        self, call: Call, project: v1.Project, result: v1.Result, wanted: v1.FileFormat.ValueType
    ) -> v1.File:
        return self._file_job(Job("run_result_sheet", (project, result, wanted)), call, v1.File)

    def warm_up(self) -> None:
        """One solver after the other, so that the kernel is only compiled once."""
        call = Call()
        with ExitStack() as leases:
            for _ in range(min(2, self.settings.max_solves)):
                worker = leases.enter_context(self.solvers.lease())
                worker.run(Job("run_warm_up"), call.post, call.wrap_up, call.abandon)

    def close(self) -> None:
        self.solvers.close()
        self._files.close()

    def _clock(self, call: Call) -> Clock:
        return Clock(call.began, min(call.deliver_by, call.began + self.settings.max_solve_seconds))

    def _solve(self, job: Job, call: Call, kind: type[Answer]) -> Answer:
        left = call.began + self.settings.max_solve_seconds - time.monotonic()
        return _run(self.solvers, job, call, kind, left + _OVERRUN_SECONDS)

    def _file_job(self, job: Job, call: Call, kind: type[Answer]) -> Answer:
        self.file_gate.join(call, always=call.is_solving)
        with self.file_gate.turn(call, announce=not call.is_solving):
            return _run(self._files, job, call, kind, self.settings.max_file_seconds)


def _run(pool: WorkerPool, job: Job, call: Call, kind: type[Answer], timeout: float) -> Answer:
    with pool.lease() as worker:
        answer = worker.run(job, call.post, call.wrap_up, call.abandon, timeout)
    assert isinstance(answer, kind)
    return answer
