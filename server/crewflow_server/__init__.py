"""The gRPC service: streaming, limits and worker processes."""

import logging

# An embedded server is silent unless its host sets up logging.
logging.getLogger(__name__).addHandler(logging.NullHandler())
