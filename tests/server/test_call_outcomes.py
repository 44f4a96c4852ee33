"""How a call ended, as the log tells it."""

import grpc
import pytest

from crewflow_api.v1 import OptimizeRequest, SearchOptions, TradeoffRequest
from crewflow_api.v1.scheduler_pb2_grpc import SchedulerServiceStub
from tests.support.cases import case, grid
from tests.support.commands import eventually
from tests.support.serving import serving


@pytest.fixture(scope="module")
def served():
    with serving() as running:
        yield running


def code_after_hanging_up(served, method, request, request_id, has_enough):
    with grpc.insecure_channel(served.address) as channel:
        rpc = getattr(SchedulerServiceStub(channel), method)
        responses = rpc(request, metadata=[("x-request-id", request_id)])
        next(filter(has_enough, responses))
        responses.cancel()

    def logged():
        return [event for event in served.events() if event.get("request_id") == request_id]

    assert eventually(logged)
    (event,) = logged()
    return event["code"]


@pytest.mark.parametrize(
    ("method", "message", "answer"),
    [("Optimize", OptimizeRequest(), "result"), ("Tradeoff", TradeoffRequest(points=2), "curve")],
)
def test_a_caller_that_hangs_up_with_its_answer_counts_as_served(served, method, message, answer):
    message.project.CopyFrom(grid([[(3, 10, 2, 15)], [2]]))
    codes = {
        code_after_hanging_up(served, method, message, f"{method}{n}", lambda r: r.HasField(answer))
        for n in range(10)
    }
    assert codes == {"OK"}


def test_a_caller_that_hangs_up_sooner_counts_as_cancelled(served):
    options = SearchOptions(time_limit_seconds=300)
    request = OptimizeRequest(project=case("estate_100x20"), options=options)
    code = code_after_hanging_up(
        served, "Optimize", request, "left", lambda r: r.progress.iteration
    )
    assert code == "CANCELLED"
