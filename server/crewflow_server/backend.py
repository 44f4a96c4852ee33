"""The work behind the RPCs, each piece done in a worker process of the right kind."""

from typing import TypeVar

from crewflow_api.v1 import (
    Curve,
    ExportPlanRequest,
    ExportPlanResponse,
    File,
    FileFormat,
    ImportPlanResponse,
    PlanSource,
    Project,
    Result,
    Schedule,
    SearchOptions,
)
from crewflow_server.call import Call
from crewflow_server.workers.pool import WorkerPool
from crewflow_server.workers.protocol import Job

Answer = TypeVar("Answer")

_FILE_TIMEOUT_SECONDS = 300


class Backend:
    def __init__(self) -> None:
        self.solvers = WorkerPool("crewflow_server.workers.solver_jobs", most_idle=2)
        self._files = WorkerPool("crewflow_server.workers.file_jobs", most_idle=1)

    def optimize(
        self, call: Call, project: Project, options: SearchOptions, baseline: Schedule | None
    ) -> Result:
        job = Job("run_optimize", (project, options, baseline, call.began))
        return _run(self.solvers, job, call, Result)

    def tradeoff(self, call: Call, project: Project, options: SearchOptions, count: int) -> Curve:
        return _run(
            self.solvers, Job("run_tradeoff", (project, options, count, call.began)), call, Curve
        )

    def evaluate(self, call: Call, project: Project, order: list[str]) -> Schedule:
        return _run(self.solvers, Job("run_evaluate", (project, order)), call, Schedule)

    def import_plan(self, call: Call, source: PlanSource) -> ImportPlanResponse:
        job = Job("run_import", (source,))
        return _run(self._files, job, call, ImportPlanResponse, _FILE_TIMEOUT_SECONDS)

    def day_ending(self, call: Call, source: PlanSource, date: str) -> float:
        job = Job("run_day_ending", (source, date))
        return _run(self._files, job, call, float, _FILE_TIMEOUT_SECONDS)

    def result_sheet(
        self, call: Call, project: Project, result: Result, wanted: FileFormat.ValueType
    ) -> File:
        job = Job("run_result_sheet", (project, result, wanted))
        return _run(self._files, job, call, File, _FILE_TIMEOUT_SECONDS)

    def export_plan(self, call: Call, request: ExportPlanRequest) -> ExportPlanResponse:
        job = Job("run_export", (request,))
        return _run(self._files, job, call, ExportPlanResponse, _FILE_TIMEOUT_SECONDS)

    def warm_up(self) -> None:
        _run(self.solvers, Job("run_warm_up"), Call(), type(None))

    def close(self) -> None:
        self.solvers.close()
        self._files.close()


def _run(
    pool: WorkerPool, job: Job, call: Call, kind: type[Answer], timeout: float = float("inf")
) -> Answer:
    with pool.lease() as worker:
        answer = worker.run(job, call.post, call.wrap_up, call.abandon, timeout)
    assert isinstance(answer, kind)
    return answer
