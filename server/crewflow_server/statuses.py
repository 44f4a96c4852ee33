"""Turns errors into gRPC statuses. No traceback ever reaches a caller."""

from google.protobuf.message import Message
from google.rpc import code_pb2, error_details_pb2, status_pb2

from crewflow_api.faults import InputError, UnavailableError, describe
from crewflow_api.transport import ERROR_DOMAIN
from crewflow_api.v1 import Fault
from crewflow_server.gate import BusyError
from crewflow_solver.errors import AbandonedError, SolverError

# Clients drop a status of over 8 kB. Details grow by a third in transit, and the message is sent
# twice, once with every byte outside ASCII tripled.
_DETAIL_BYTES = 3600
_DESCRIPTION_BYTES = 1200
_MESSAGE_BYTES = 400
_RETRY_SECONDS = 5


def status_of(error: Exception, request_id: str) -> status_pb2.Status:
    if isinstance(error, InputError):
        return _bad_request(error)
    if isinstance(error, AbandonedError):
        return _status(code_pb2.CANCELLED, "the call was cancelled")
    if isinstance(error, UnavailableError):
        return _status(code_pb2.UNAVAILABLE, str(error))
    if isinstance(error, BusyError):
        retry = error_details_pb2.RetryInfo()
        retry.retry_delay.FromSeconds(_RETRY_SECONDS)
        advice = f"the server is busy: {error}; try again in {_RETRY_SECONDS} s"
        return _status(code_pb2.RESOURCE_EXHAUSTED, advice, retry)
    if isinstance(error, SolverError):
        return _status(code_pb2.INTERNAL, f"no schedule is returned, because {error}")
    return _status(code_pb2.INTERNAL, f"an internal error occurred; the log has it as {request_id}")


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
        reason=error.reason,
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
