"""Settings on which a client and a server must agree."""

from crewflow_api.faults import input_error

DEFAULT_PORT = 50051

# A server that allows pings less often than a client sends them ends the call (too_many_pings).
KEEPALIVE_MS = 30_000
SHORTEST_PING_INTERVAL_MS = 10_000

ERROR_DOMAIN = "crewflow"
REQUEST_ID = "x-request-id"
TOKEN_VARIABLE = "CREWFLOW_TOKEN"


def checked_token(token: str, source: str) -> str:
    """The error never repeats the token."""
    token = token.strip()
    if not (token and token.isascii() and token.isprintable() and " " not in token):
        raise input_error(source, "a token must be one word of printable ASCII characters")
    return token
