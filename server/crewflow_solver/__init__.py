"""Validation, the task network, both evaluators and the search. No gRPC, files or Java."""
