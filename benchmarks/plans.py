"""Large plans, in and out. CREWFLOW_PLANS names the folder of the public plans."""

import json
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.instances import estate
from benchmarks.memory import watch
from crewflow import Client, FileFormat
from tests.support.cases import SHARED

HOTEL = Path(os.environ.get("CREWFLOW_PLANS", SHARED / "plans")) / "hotel_zones.xer"
# Its zones are on floors, so without the first flag there would be nothing to search.
# The time limit covers reading and writing too, and must leave the search 10 s.
FLAGS = ("--unit-order", "free", "--indirect-cost", 500, "--idle-cost", 100, "--time-limit", 34)


def real_plan() -> Iterator[Figure]:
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


def largest_plan() -> Iterator[Figure]:
    """It must pass the default limits."""
    project = estate(850, 20, seed=1)
    project.calendar.start_date = "2027-01-04"
    for crew in project.crews:
        crew.teams = 10
    with Client() as client:
        content = client.export_plan(project, FileFormat.FILE_FORMAT_MSPDI).file.content
    with tempfile.TemporaryDirectory() as folder:
        (plan := Path(folder) / "large.xml").write_bytes(content)
        output = Path(folder) / "out.xml"
        run = watch("optimize", plan, "-o", output, "--json", "--time-limit", 60)
    result = json.loads(run.out)
    saving = 1 - result["schedule"]["cost"]["total"] / result["baseline"]["cost"]["total"]
    yield Figure("17,000 tasks: size", len(content) / 1e6, "MB", at_least=50)
    yield Figure("17,000 tasks: saving", 100 * saving, "%", at_least=0.01)
    yield Figure("17,000 tasks: whole process", run.seconds, "s")
    yield Figure("17,000 tasks: peak memory of all processes", run.peak_megabytes, "MB")


def measure() -> Iterator[Figure]:
    yield from real_plan()
    yield from largest_plan()
