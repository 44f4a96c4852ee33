"""What the streaming calls share: refusing a bad request early, and reading its file."""

from crewflow_api.faults import InputError, input_error
from crewflow_api.v1 import (
    ImportPlanResponse,
    OptimizeRequest,
    Phase,
    PlanSource,
    Project,
    SearchOptions,
    TradeoffRequest,
)
from crewflow_bridge import formats
from crewflow_server.backend import Backend
from crewflow_server.call import Call
from crewflow_solver.model.ordering import Ordering
from crewflow_solver.validation import option_faults, require_valid

_NO_REPETITION = (
    "no repetition was found: no group of units has the same works. `crewflow inspect` shows "
    "what came closest, and --units-by says how units are told apart"
)
_MOST_POINTS = 100


def check_optimize(request: OptimizeRequest) -> None:
    formats.output_format(request.output_format, formats.JSON, "outputFormat")
    _check_input(request)


def check_tradeoff(request: TradeoffRequest) -> None:
    if request.HasField("points") and not 2 <= request.points <= _MOST_POINTS:
        raise input_error("points", f"{request.points} is not from 2 to {_MOST_POINTS}")
    if request.options.HasField("finish_by"):
        raise input_error("options.finishByDay", "has no meaning for a curve")
    _check_input(request)


def check_project(project: Project, options: SearchOptions) -> None:
    require_valid(project, option_faults(options))
    order = list(options.starting_order)
    if order and (faults := Ordering(project).faults(order, "options.startingOrder")):
        raise InputError(faults)


def read_plan(backend: Backend, call: Call, source: PlanSource) -> ImportPlanResponse:
    call.enter(Phase.PHASE_READING)
    backend.solvers.prepare()
    imported = backend.import_plan(call, source)
    if not imported.inspection.has_repetition:
        raise input_error("", _NO_REPETITION)
    return imported


def _check_input(request: OptimizeRequest | TradeoffRequest) -> None:
    if not request.HasField("plan"):
        check_project(request.project, request.options)
    elif faults := option_faults(request.options):
        raise InputError(faults)
