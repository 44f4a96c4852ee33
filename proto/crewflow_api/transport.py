"""Settings on which a client and a server must agree."""

DEFAULT_PORT = 50051
MOST_MESSAGE_BYTES = 256 * 1024 * 1024

# A server that allows pings less often than a client sends them ends the call (too_many_pings).
KEEPALIVE_MS = 30_000
SHORTEST_PING_INTERVAL_MS = 10_000

# The google.rpc.ErrorInfo of an INVALID_ARGUMENT status.
ERROR_DOMAIN = "crewflow"
INVALID_INPUT = "INVALID_INPUT"
INFEASIBLE = "INFEASIBLE"
