"""Worker processes, which keep heavy or fragile work away from the gRPC server."""
