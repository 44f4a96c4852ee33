"""Real files from other people. They are not part of the project, so these tests may skip."""

import pytest

from crewflow import CostRules, CrashRule, Mapping, SearchOptions, load_plan
from tests.support.cases import SHARED
from tests.support.plans import longpath_dates, mpxj_dates, reported_dates

PLANS = SHARED / "plans"
pytestmark = pytest.mark.skipif(not PLANS.is_dir(), reason="the public plans are not here")

IDLE = {"costs": CostRules(idle_cost_per_day=100, indirect_cost_per_day=500)}
CRASH = {
    "costs": CostRules(
        indirect_cost_per_day=9000, crash=CrashRule(percent_shorter=20, percent_more=15)
    )
}
RELEASED = {"release_constraints": True}
RUNS = [
    ("five_houses.mpp", RELEASED | CRASH),
    ("five_houses.xer", RELEASED | CRASH),
    ("five_houses.xer", RELEASED | IDLE | {"release_resources": True}),
    ("ten_buildings.xer", IDLE | {"mapping": Mapping(teams=2)}),
    ("floors_by_code.xer", CRASH),
    ("floors_by_code.xer", IDLE),
    ("terminal_parts.xer", IDLE | {"mapping": Mapping(teams=3)}),
    ("apartments_nl.xml", RELEASED | IDLE),
    ("two_buildings_in_progress.xer", CRASH),
    ("hotel_zones.xer", IDLE),
]


@pytest.mark.parametrize(
    ("name", "units", "block_tasks"),
    [
        ("five_houses.mpp", 5, 50),
        ("five_houses.xer", 5, 50),
        ("ten_buildings.xer", 10, 260),
        ("floors_by_code.xer", 6, 143),
        ("terminal_parts.xer", 4, 63),
    ],
)
def test_the_block_is_found_without_flags(client, name, units, block_tasks):
    project = client.import_plan(load_plan(PLANS / name)).project
    assert (len(project.units), len(project.offers)) == (units, block_tasks)


@pytest.mark.parametrize("name", ["not_repetitive.xml", "p6_many_projects.xml"])
def test_no_block_is_made_up(client, name):
    assert not client.import_plan(load_plan(PLANS / name)).inspection.has_repetition


@pytest.mark.parametrize(("name", "options"), RUNS, ids=[name for name, _ in RUNS])
def test_it_is_written_back_whole_and_recalculates_as_reported(client, name, options):
    source = load_plan(PLANS / name)
    source.MergeFrom(type(source)(**options))
    result = client.optimize(source, SearchOptions(iteration_limit=4000))
    assert not result.unchanged
    reported = reported_dates(result.schedule)
    assert mpxj_dates(result.file, recalculate=False) == reported
    assert reported.keys() == mpxj_dates(source.file, recalculate=False).keys()
    started = {
        (o.unit_id, o.crew_id)
        for o in result.project.offers
        if o.window.HasField("fixed_start_day")
    }
    block = {
        task.activity_id: (task.start_time, task.finish_time)
        for task in result.schedule.tasks
        if (task.unit_id, task.crew_id) not in started
    }
    recalculated = mpxj_dates(result.file)
    assert {key: recalculated[key] for key in block} == block
    if name != "hotel_zones.xer":  # longpath misreads that file's calendars, even untouched.
        second = longpath_dates(result.file)
        for key, (start, finish) in block.items():
            # It knows no resource calendars, which can move a finish within its day.
            assert start == finish or (second[key][0], second[key][1][:10]) == (start, finish[:10])
