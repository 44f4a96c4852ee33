"""python sync_client.py PLAN OUTPUT [HOST:PORT]

Optimizes a planner file with the Python client. Without an address it starts a private server.
"""

import os
import sys
from pathlib import Path

from crewflow import Client, InputError, Progress, SearchOptions, load_plan


def show(progress: Progress) -> None:
    if progress.best_order:
        print(f"{progress.fraction_done:4.0%}  best {progress.best_cost:,.2f}", file=sys.stderr)


def main(plan: str, output: str, address: str | None = None) -> None:
    with Client(address, token=os.environ.get("CREWFLOW_TOKEN")) as client:
        try:
            result = client.optimize(load_plan(plan), SearchOptions(seed=1), on_progress=show)
        except InputError as error:
            sys.exit(str(error))
    Path(output).write_bytes(result.file.content)
    print(*result.warnings, sep="\n", file=sys.stderr)
    print(f"{result.schedule.cost.total:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
