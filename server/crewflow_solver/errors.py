"""Failures that are the solver's own, rather than its input's."""


class SolverError(Exception):
    """A solver failed, or two independent calculations disagree. No schedule is returned."""


class AbandonedError(Exception):
    """Nobody waits for the result any more."""
