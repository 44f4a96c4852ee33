"""What the client does between a stream's answer and its status, against a scripted server."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc

from crewflow import Client, Project, Result
from crewflow_api.v1 import Curve, OptimizeResponse, TradeoffResponse
from crewflow_api.v1.scheduler_pb2_grpc import (
    SchedulerServiceServicer,
    add_SchedulerServiceServicer_to_server,
)

RESULT, CURVE = Result(seed=7, statistics={}), Curve(warnings=["scripted"])


@contextmanager
def answering_and_then(afterwards):
    class Scripted(SchedulerServiceServicer):
        def Optimize(self, request, context):
            yield OptimizeResponse(result=RESULT)
            afterwards(context)

        def Tradeoff(self, request, context):
            yield TradeoffResponse(curve=CURVE)
            afterwards(context)

    server = grpc.server(ThreadPoolExecutor(2))
    add_SchedulerServiceServicer_to_server(Scripted(), server)
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        with Client(f"127.0.0.1:{port}") as client:
            yield client
    finally:
        server.stop(None).wait()


def test_an_answered_call_is_not_cancelled():
    cancelled = []

    def linger(context):
        ended = threading.Event()
        cancelled.append(not context.add_callback(ended.set) or ended.wait(0.2))

    with answering_and_then(linger) as client:
        assert (client.optimize(Project()), client.tradeoff(Project())) == (RESULT, CURVE)
        assert cancelled == [False, False]


def test_a_break_after_the_answer_neither_loses_nor_repeats_it():
    def break_off(context):
        context.abort(grpc.StatusCode.UNAVAILABLE, "gone")

    with answering_and_then(break_off) as client:
        assert list(client.stream(Project())) == [RESULT]
        assert client.tradeoff(Project()) == CURVE
