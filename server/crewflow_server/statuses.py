"""Turns errors into gRPC statuses. No traceback ever reaches a caller."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import grpc
from google.protobuf.message import Message
from google.rpc import code_pb2, error_details_pb2, status_pb2
from grpc_status import rpc_status

from crewflow_api.faults import InfeasibleError, InputError, UnavailableError, describe
from crewflow_api.transport import ERROR_DOMAIN, INFEASIBLE, INVALID_INPUT
from crewflow_api.v1 import Fault
from crewflow_solver.errors import AbandonedError, SolverError

_log = logging.getLogger(__name__)

# Clients drop a status of over 8 kB. Details grow by a third in transit, and the message is sent
# twice, once with every byte outside ASCII tripled.
_DETAIL_BYTES = 3600
_DESCRIPTION_BYTES = 1200
_MESSAGE_BYTES = 400


@contextmanager
def errors_as_statuses(context: grpc.ServicerContext) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        context.abort_with_status(rpc_status.to_status(_status_of(error)))


def _status_of(error: Exception) -> status_pb2.Status:
    if isinstance(error, InputError):
        return _bad_request(error)
    if isinstance(error, AbandonedError):
        return _status(code_pb2.CANCELLED, "the call was cancelled")
    if isinstance(error, UnavailableError):
        return _status(code_pb2.UNAVAILABLE, str(error))
    _log.error("a call failed", exc_info=error)
    if isinstance(error, SolverError):
        return _status(code_pb2.INTERNAL, f"no schedule is returned, because {error}")
    return _status(code_pb2.INTERNAL, "an internal error occurred; the server's log has more")


def _bad_request(error: InputError) -> status_pb2.Status:
    details = error_details_pb2.BadRequest()
    for fault in error.faults:
        violation = details.FieldViolation(
            field=_clip(fault.field, _MESSAGE_BYTES),
            description=_clip(fault.description, _DESCRIPTION_BYTES),
        )
        if details.ByteSize() + violation.ByteSize() > _DETAIL_BYTES:
            left_out = len(error.faults) - len(details.field_violations)
            details.field_violations.add(description=more_faults(left_out).description)
            break
        details.field_violations.append(violation)
    info = error_details_pb2.ErrorInfo(
        reason=INFEASIBLE if isinstance(error, InfeasibleError) else INVALID_INPUT,
        domain=ERROR_DOMAIN,
    )
    more = f" (and {len(error.faults) - 1} more)" if len(error.faults) > 1 else ""
    message = _clip(describe(error.faults[0]), _MESSAGE_BYTES) + more
    return _status(code_pb2.INVALID_ARGUMENT, message, details, info)


def more_faults(count: int) -> Fault:
    return Fault(description=f"and {count} more")


def _status(code: int, message: str, *details: Message) -> status_pb2.Status:
    status = status_pb2.Status(code=code, message=message)
    for detail in details:
        status.details.add().Pack(detail)
    return status


def _clip(text: str, most_bytes: int) -> str:
    encoded = text.encode("utf-8")
    if len(encoded) <= most_bytes:
        return text
    return encoded[:most_bytes].decode("utf-8", errors="ignore") + "..."
