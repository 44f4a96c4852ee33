"""python asyncio_client.py PROJECT.json HOST:PORT

Runs three seeds at once on a server, through the generated stub and grpc.aio.
"""

import asyncio
import os
import sys

import grpc

from crewflow import Project, Result, SearchOptions, load_project
from crewflow_api.v1 import OptimizeRequest
from crewflow_api.v1.scheduler_pb2_grpc import SchedulerServiceStub


async def optimize(channel: grpc.aio.Channel, project: Project, seed: int) -> Result:
    token = os.environ.get("CREWFLOW_TOKEN")
    metadata = [("authorization", f"Bearer {token}")] if token else []
    request = OptimizeRequest(project=project, options=SearchOptions(seed=seed))
    async for event in SchedulerServiceStub(channel).Optimize(
        request, timeout=60, metadata=metadata
    ):
        if event.HasField("result"):
            return event.result
        print(f"seed {seed}: {event.progress.fraction_done:.0%}", file=sys.stderr)
    raise RuntimeError("the stream ended without a result")


async def main(path: str, address: str) -> None:
    project = load_project(path)
    async with grpc.aio.insecure_channel(
        address, [("grpc.max_receive_message_length", -1)]
    ) as channel:
        results = await asyncio.gather(*(optimize(channel, project, seed) for seed in range(3)))
    print(f"{min(result.schedule.cost.total for result in results):.2f}")


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
