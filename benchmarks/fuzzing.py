"""Seeded fuzzing of every reader, and of Project messages, through the service."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.figures import Figure
from crewflow import Client, ServiceError
from tests.support import fuzzing

SEEDS = int(os.environ.get("CREWFLOW_FUZZ_SEEDS", "300"))


def tally(name: str, run: Callable[[int], str], seeds: int) -> Figure:
    outcomes, findings = Counter(), []
    for seed in range(seeds):
        try:
            outcomes[run(seed)] += 1
        except (ServiceError, AssertionError):
            findings.append(seed)
    note = f"({outcomes['refused']} refused, {outcomes['solved']} solved) {findings or ''}"
    return Figure(f"{name}: other outcomes in {seeds}", len(findings), "", at_most=0, note=note)


def measure() -> Iterator[Figure]:
    with Client(resumes=0) as client:
        for name, content in fuzzing.sample_files(client).items():
            yield tally(name, partial(fuzzing.outcome_of_file, client, content), SEEDS)
        yield tally(
            "Project",
            lambda seed: fuzzing.outcome(client, fuzzing.damaged_project(seed)),
            6 * SEEDS,
        )
