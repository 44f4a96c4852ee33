"""Puts the service, health checking and reflection on a port."""

import contextlib
from concurrent.futures import ThreadPoolExecutor

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from crewflow_api import transport
from crewflow_api.faults import UnavailableError
from crewflow_api.v1 import scheduler_pb2, scheduler_pb2_grpc
from crewflow_server.backend import Backend
from crewflow_server.service import SchedulerService

SERVICE_NAME = scheduler_pb2.DESCRIPTOR.services_by_name["SchedulerService"].full_name
_HANDLER_THREADS = 32
_CHANNEL_OPTIONS = [
    ("grpc.max_receive_message_length", transport.MOST_MESSAGE_BYTES),
    ("grpc.max_send_message_length", transport.MOST_MESSAGE_BYTES),
    ("grpc.keepalive_time_ms", transport.KEEPALIVE_MS),
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.min_ping_interval_without_data_ms", transport.SHORTEST_PING_INTERVAL_MS),
    ("grpc.so_reuseport", 0),  # Or a second server would silently share the port.
]


class Server:
    """Listens as soon as it is made. Port 0 takes any free port."""

    def __init__(self, host: str = "127.0.0.1", port: int = 0) -> None:
        self._backend = Backend()
        self._health = health.HealthServicer()
        self._threads = ThreadPoolExecutor(_HANDLER_THREADS, thread_name_prefix="rpc")
        self._server = server = grpc.server(self._threads, options=_CHANNEL_OPTIONS)
        service = SchedulerService(self._backend)
        scheduler_pb2_grpc.add_SchedulerServiceServicer_to_server(service, server)
        health_pb2_grpc.add_HealthServicer_to_server(self._health, server)
        names = [SERVICE_NAME, health.SERVICE_NAME, reflection.SERVICE_NAME]
        reflection.enable_server_reflection(names, server)
        host = f"[{host}]" if ":" in host and not host.startswith("[") else host
        try:
            self.address = f"{host}:{server.add_insecure_port(f'{host}:{port}')}"
        except RuntimeError:
            raise OSError(f"cannot listen on {host}:{port}; is the port in use?") from None
        self._health.set(SERVICE_NAME, health_pb2.HealthCheckResponse.SERVING)
        server.start()

    def warm_up(self) -> None:
        """Start a solver and load its kernel, so that the first call need not wait for that."""
        with contextlib.suppress(UnavailableError):
            self._backend.warm_up()

    def stop(self) -> None:
        self._health.enter_graceful_shutdown()
        self._server.stop(grace=0.1).wait()  # Without any grace, gRPC prints on stderr.
        self._backend.close()
        self._threads.shutdown()
