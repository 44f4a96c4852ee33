"""A quick share of the fuzzing. `make benchmark ONLY=fuzzing` runs many more seeds."""

import pytest

from tests.support import fuzzing


@pytest.fixture(scope="module")
def files(client):
    return fuzzing.sample_files(client)


@pytest.mark.parametrize("name", ["mspdi", "xer", "pmxml", "JSON", "XLSX", "CSV"])
def test_a_damaged_file_is_refused_or_solved(client, files, name):
    outcomes = {fuzzing.outcome_of_file(client, files[name], seed) for seed in range(30)}
    assert outcomes == {"refused", "solved"}


def test_a_damaged_project_is_refused_or_solved(client):
    assert {fuzzing.outcome(client, fuzzing.damaged_project(seed)) for seed in range(150)} == {
        "refused",
        "solved",
    }
