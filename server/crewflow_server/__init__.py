"""The gRPC service: streaming, limits and worker processes."""
