"""Turns gRPC statuses back into exceptions."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

import grpc
from google.rpc import error_details_pb2
from grpc_status import rpc_status

from crewflow_api.faults import InfeasibleError, InputError
from crewflow_api.transport import INFEASIBLE
from crewflow_api.v1 import Fault


class ServiceError(Exception):
    """A call failed for a reason other than its input."""

    def __init__(self, code: grpc.StatusCode, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.message} ({self.code.name})"


@contextmanager
def statuses_as_errors() -> Iterator[None]:
    try:
        yield
    except grpc.RpcError as error:
        raise _error_of(cast(grpc.Call, error)) from None


def _error_of(call: grpc.Call) -> Exception:
    status = rpc_status.from_call(call)
    bad_request, info = error_details_pb2.BadRequest(), error_details_pb2.ErrorInfo()
    for detail in status.details if status else []:
        detail.Unpack(bad_request if detail.Is(bad_request.DESCRIPTOR) else info)
    if not bad_request.field_violations:
        return ServiceError(call.code(), call.details())
    kind = InfeasibleError if info.reason == INFEASIBLE else InputError
    return kind(
        Fault(field=v.field, description=v.description) for v in bad_request.field_violations
    )
