"""Writes a new schedule into a planner file."""

from crewflow_api.faults import InputError


class UnsoundFileError(InputError):
    """Recalculated, the file would break a hard date or a link that the schedule keeps."""
