"""A large real plan, in and out. CREWFLOW_PLANS names the folder of the public plans."""

import json
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.memory import watch
from tests.support.cases import SHARED

HOTEL = Path(os.environ.get("CREWFLOW_PLANS", SHARED / "plans")) / "hotel_zones.xer"
# Its zones are on floors, so without the first flag there would be nothing to search.
FLAGS = ("--unit-order", "free", "--indirect-cost", 500, "--idle-cost", 100, "--time-limit", 28)


def measure() -> Iterator[Figure]:
    if not HOTEL.exists():
        print(f"  skipped: {HOTEL.name} is not here; docs/benchmarks.md says where it is from")
        return
    with tempfile.TemporaryDirectory() as folder:
        run = watch("optimize", HOTEL, "-o", Path(folder) / "out.xer", "--json", *FLAGS)
    result = json.loads(run.out)
    yield Figure("4,217 tasks: search", result["statistics"]["searchSeconds"], "s", at_least=10)
    yield Figure("4,217 tasks: changes written", len(result["changes"]), "", at_least=1)
    yield Figure("4,217 tasks: whole process", run.seconds, "s", at_most=60)
    yield Figure(
        "4,217 tasks: peak memory of all processes", run.peak_megabytes, "MB", at_most=2000
    )
