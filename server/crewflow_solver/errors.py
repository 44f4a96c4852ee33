"""Failures that are the solver's own, rather than its input's."""

# A thread of this name may outlive its solve. Only the end of its process stops it.
UNSTOPPABLE_THREAD = "highs"


class SolverError(Exception):
    """A solver failed, or two independent calculations disagree. No schedule is returned."""


class AbandonedError(Exception):
    """Nobody waits for the result any more."""
