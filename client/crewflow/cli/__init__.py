"""The `crewflow` command: a gRPC client like any other."""
