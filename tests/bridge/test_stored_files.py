"""What users saved with a release still opens whole. Files in tests/stored are never rewritten."""

import json

import pytest

from crewflow import File, load_plan, load_project
from tests.support.cases import ROOT

FIRST = ROOT / "tests" / "stored" / "1"
PLANS = ["optimized.mspdi.xml", "optimized.xer", "optimized.p6.xml"]


@pytest.mark.parametrize("name", ["project.json", "project.xlsx"])
def test_a_project_keeps_its_fields_and_its_cost(client, name):
    result = client.optimize(load_plan(FIRST / name))
    assert result.project == load_project(FIRST / "project.json")
    assert result.schedule.cost.total == pytest.approx(6160)


@pytest.mark.parametrize("name", PLANS)
def test_an_optimized_plan_starts_free_of_what_was_added(client, name):
    imported = client.import_plan(load_plan(FIRST / name))
    project = imported.project
    offers = {(offer.unit_id, offer.crew_id): offer for offer in project.offers}
    shortened, held = offers["House 3", "Paint"], offers["House 3", "Build"]
    assert (shortened.normal_days, shortened.normal_cost) == (9, 900)
    assert (shortened.crash_days, shortened.crash_cost) == (6, 990)
    assert held.window.earliest_start_day == 2
    assert [unit.id for unit in project.units] == ["House 3", "House 2", "House 1"]
    assert [crew.teams for crew in project.crews] == [2, 1, 1]
    assert not project.order_rules
    assert all(link.successor.task_id for link in project.task_links)
    assert imported.baseline.cost.total == pytest.approx(19_690)


def test_a_cost_sheet_is_merged(client):
    plan = load_plan(FIRST / "optimized.p6.xml")
    plan.cost_sheet.CopyFrom(File(content=(FIRST / "costs.xlsx").read_bytes()))
    project = client.import_plan(plan).project
    assert (project.offers[0].normal_cost, project.indirect_cost_per_day) == (1234, 650)


def test_a_mapping_is_followed(cli):
    finished = cli("inspect", FIRST / PLANS[0], "--mapping", FIRST / "mapping.json", "--json")
    project = json.loads(finished.out)["project"]
    assert {unit["id"] for unit in project["units"]} == {"House 1", "House 3"}
    assert [crew["teams"] for crew in project["crews"]] == [2, 3, 3]
    assert len(project["orderRules"]) == 1
