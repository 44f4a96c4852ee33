"""The service as a caller in any language sees it, through a bare gRPC channel."""

import grpc
import psutil
import pytest
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from grpc_status import rpc_status

from crewflow_api.v1 import (
    EvaluateRequest,
    Evaluator,
    OptimizeRequest,
    Phase,
    SearchOptions,
    ValidateRequest,
)
from crewflow_api.v1.scheduler_pb2_grpc import SchedulerServiceStub
from tests.support.cases import case, grid
from tests.support.commands import eventually

SERVICE = "crewflow_api.v1.SchedulerService"


@pytest.fixture
def channel(server):
    with grpc.insecure_channel(server.address) as opened:
        yield opened


@pytest.fixture
def stub(channel):
    return SchedulerServiceStub(channel)


def test_the_stream_is_progress_and_then_one_result(stub):
    options = SearchOptions(time_limit_seconds=2)
    *events, last = stub.Optimize(OptimizeRequest(project=case("estate_100x20"), options=options))
    assert {event.WhichOneof("event") for event in events} == {"progress"}
    progress = [event.progress for event in events]
    assert progress[0].phase == Phase.PHASE_STARTING
    assert len(progress) <= 10 * progress[-1].elapsed_seconds + 2
    for field in ("iteration", "fraction_done", "elapsed_seconds"):
        values = [getattr(event, field) for event in progress]
        assert values == sorted(values)
    costs = [event.best_cost for event in progress if event.best_order]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(last.result.schedule.cost.total)
    assert progress[-1].fraction_done == 1


@pytest.mark.parametrize("evaluator", [Evaluator.EVALUATOR_FLOW, Evaluator.EVALUATOR_CVXPY])
def test_a_client_that_leaves_stops_its_search(stub, evaluator):
    options = SearchOptions(time_limit_seconds=600, evaluator=evaluator)
    events = stub.Optimize(OptimizeRequest(project=case("estate_50x10"), options=options))
    next(event for event in events if event.progress.iteration)
    events.cancel()

    def workers_rest():
        try:
            return all(child.cpu_percent(0.2) < 10 for child in psutil.Process().children())
        except psutil.NoSuchProcess:
            return False

    assert eventually(workers_rest)


def violations(call):
    with pytest.raises(grpc.RpcError) as raised:
        call()
    assert raised.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    details = error_details_pb2.BadRequest()
    assert rpc_status.from_call(raised.value).details[0].Unpack(details)
    return [(v.field, v.description) for v in details.field_violations]


def test_every_call_reports_the_same_faults(stub):
    project = grid([[-1, (2, 5, 3, 1)]])
    faults = [
        (f.field, f.description) for f in stub.Validate(ValidateRequest(project=project)).faults
    ]
    assert len(faults) == 3
    assert violations(lambda: stub.Evaluate(EvaluateRequest(project=project))) == faults
    assert violations(lambda: next(stub.Optimize(OptimizeRequest(project=project)))) == faults


def test_thousands_of_faults_still_fit_in_a_status(stub):
    project = grid([[-1]] * 2000)
    for offer in project.offers:
        offer.crew_id = "屋" * 500
    found = violations(lambda: stub.Evaluate(EvaluateRequest(project=project)))
    assert found[-1][1] == f"and {4000 - len(found) + 1} more"


def test_messages_may_exceed_four_megabytes(client):
    assert client.validate(grid([[1]], name="x" * 6_000_000)) == []


@pytest.mark.parametrize("service", ["", SERVICE])
def test_health(channel, service):
    answer = health_pb2_grpc.HealthStub(channel).Check(
        health_pb2.HealthCheckRequest(service=service)
    )
    assert answer.status == answer.SERVING


def test_reflection(channel):
    database = ProtoReflectionDescriptorDatabase(channel)
    assert SERVICE in database.get_services()
    methods = database.FindFileContainingSymbol(SERVICE).service[0].method
    assert {"Optimize", "Evaluate", "Validate"} <= {method.name for method in methods}
