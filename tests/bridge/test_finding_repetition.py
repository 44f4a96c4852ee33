"""The same three houses, written down in the ways that planners do."""

import json

import pytest

from crewflow import InputError, Mapping
from tests.support.plans import PlanBuilder, in_format

DAYS = {"Dig": [3, 4, 3], "Build": [20, 22, 19], "Plaster": [8, 7, 9], "1st fix": [5, 5, 6]}


def found(client, source):
    project = client.import_plan(source).project
    return [unit.id for unit in project.units], [crew.id for crew in project.crews]


def link_up(plan, tasks):
    for (unit, work), uid in tasks.items():
        for earlier in ((unit - 1, work), (unit, work - 1)):
            if earlier in tasks:
                plan.link(tasks[earlier], uid)
    return plan


def flat(name, **options):
    plan = PlanBuilder()
    plan.task("Site set-up", 2, level=1)
    tasks = {
        (unit, number): plan.task(
            name.format(work=work, n=unit + 1, letter="ABC"[unit]),
            days[unit],
            level=1,
            **{key: value.format(n=unit + 1) for key, value in options.items()},
        )
        for unit in range(3)
        for number, (work, days) in enumerate(DAYS.items())
    }
    return link_up(plan, tasks)


def nested(outer, inner, trade_major):
    plan, tasks = PlanBuilder(), {}
    cells = [(unit, number) for unit in range(3) for number in range(4)]
    heading = None
    for unit, number in sorted(cells, key=lambda cell: cell[::-1]) if trade_major else cells:
        work = list(DAYS)[number]
        names = {"work": work, "n": unit + 1, "tree": ("Oak", "Elm", "Ash")[unit]}
        if heading != (heading := outer.format(**names)):
            plan.summary(heading)
        tasks[unit, number] = plan.task(inner.format(**names), DAYS[work][unit])
    return link_up(plan, tasks)


@pytest.mark.parametrize(
    ("plan", "units"),
    [
        (nested("House {n}", "{work}", False), "House 1,House 2,House 3"),
        (nested("House {n}", "{work} house {n}", False), "House 1,House 2,House 3"),
        (nested("{tree}", "{work}", False), "Oak,Elm,Ash"),
        (nested("{work}", "House {n}", True), "House 1,House 2,House 3"),
        (nested("{work}", "{work} - Plot {n}", True), "Plot 1,Plot 2,Plot 3"),
        (nested("{work}", "{tree}", True), "Oak,Elm,Ash"),
        (flat("{work} - Floor {n}"), "Floor 1,Floor 2,Floor 3"),
        (flat("Block {letter}: {work}"), "Block A,Block B,Block C"),
        (flat("{work} (Pier {n})"), "Pier 1,Pier 2,Pier 3"),
        (flat("L0{n} {work}"), "L01,L02,L03"),
        (flat("{work} Дом {n}"), "Дом 1,Дом 2,Дом 3"),
        (flat("{work}", location="Villa {n}"), "Villa 1,Villa 2,Villa 3"),
        (flat("{work}"), "Unit 1,Unit 2,Unit 3"),
    ],
    ids=range(13),
)
@pytest.mark.parametrize("name", ["mspdi", "xer"])
def test_units_and_works_are_found(client, plan, units, name):
    assert found(client, in_format(client, plan.source(), name)) == (units.split(","), list(DAYS))


def test_a_pattern_and_a_list_of_units_correct_the_reading(client):
    mapping = Mapping(units_by=r"pattern:(q\d)", units=["q1", "q3"])
    assert found(client, flat("q{n} {work}").source(mapping=mapping)) == (["q1", "q3"], list(DAYS))


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        (Mapping(block="Hous 1"), 'did you mean "House 1"'),
        (Mapping(units_by="field:where"), 'no task has the field "where"'),
        (Mapping(units_by="pattern:("), "no regular expression"),
        (Mapping(units_by="colour"), "is not one of"),
        (Mapping(units=["House 1", "Shed"]), '"Shed"'),
        (Mapping(project="Other"), "not exactly one project"),
        (Mapping(teams_by_work={"Plastre": 2}), 'did you mean "Plaster"'),
    ],
)
def test_a_wrong_mapping_is_explained(client, mapping, words):
    with pytest.raises(InputError, match=words):
        client.import_plan(nested("House {n}", "{work}", False).source(mapping=mapping))


def test_inspect_shows_the_reading_and_its_mapping_file_reproduces_it(cli, tmp_path):
    plan, mapping = tmp_path / "plan.dat", tmp_path / "mapping.json"
    plan.write_bytes(flat("{work} - Plot {n}").xml())
    shown = cli("inspect", plan, "--teams", "Build=2", "--write-mapping", mapping).out
    for words in ("Plot 3 (4)", "--units-by name", "Order: free", "Site set-up", "Replaced"):
        assert words in shown
    crews = json.loads(cli("inspect", plan, "--mapping", mapping, "--json").out)["project"]["crews"]
    assert [crew["teams"] for crew in crews] == [1, 2, 1, 1]


def test_a_plan_without_repetition_says_so_yet_converts(cli, tmp_path):
    plan = PlanBuilder()
    for number, name in enumerate(["Design", "Permit", "Dig", "Build", "Move in"]):
        plan.task(name, 5, level=1, after=[number] if number else [])
    path = tmp_path / "plan.xml"
    path.write_bytes(plan.xml())
    refused = cli("optimize", path, "-o", tmp_path / "out.xml")
    assert (refused.status, "no repetition" in refused.err) == (2, True)
    assert "No repetition" in cli("inspect", path).out
    assert cli("convert", path, tmp_path / "plan.json").status == 0
    assert (
        json.loads(cli("evaluate", tmp_path / "plan.json", "--json").out)["schedule"][
            "durationDays"
        ]
        == 25
    )
