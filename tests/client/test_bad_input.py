"""Bad input gets exit status 2 and a message with the place, the field and the value."""

import json

import pytest

from tests.support.cases import case_path, ref

CYCLE = {"predecessorCrewId": "C5", "successorCrewId": "C1"}
CONTRADICTION = {"beforeUnitId": "U1", "afterUnitId": "U5"}
SELF_LINK = {"predecessor": ref("U1", "C1"), "successor": ref("U1", "C1")}
FAULTS = [
    ("offers.1.unitId", "U77", ["offers[1].unitId", '"U77" is not a unit', 'mean "U7"']),
    ("offers.1.crewId", "C1", ["offers[1]", "duplicate of offers[0]"]),
    ("units.2.id", "U1", ["units[2].id", '"U1" is a duplicate']),
    ("crews.1.id", "", ["crews[1].id", "is empty"]),
    ("crews.1.teams", 0, ["crews[1].teams", "0 is below 1"]),
    ("crews.1.teams", 1.5, ["crews[1].teams", "1.5 is not a whole number"]),
    ("offers.1.crashDays", 60, ["offers[1].crashDays", "60 is longer", '"U1"', '"C2"']),
    ("offers.1.crashCost", 7, ["offers[1].crashCost", "7 is cheaper"]),
    ("offers.1.crashCost", None, ["offers[1].crashCost", "is missing"]),
    ("offers.1.crashDays", None, ["offers[1].crashDays", "is missing"]),
    ("offers.1.normalDays", -3, ["offers[1].normalDays", "-3 is negative"]),
    ("offers.1.normalDays", 1e300, ["offers[1].normalDays", "1e+300 is above"]),
    ("offers.1.normalDays", True, ["offers[1].normalDays", "true is not a number"]),
    ("offers.1.normalCost", float("nan"), ["offers[1].normalCost", "NaN"]),
    ("offers.1.normalCost", "1,280", ["offers[1].normalCost", '"1,280" is not a number']),
    ("indirectCostPerDay", float("inf"), ["indirectCostPerDay", "Infinity"]),
    ("workLinks.0.lagDays", "-Infinity", ["workLinks[0].lagDays", "-Infinity"]),
    ("workLinks.0.type", "FS", ["workLinks[0].type", '"FS"', "LINK_TYPE_FINISH_TO_START"]),
    ("offers.1.crashDay", 3, ["offers[1].crashDay", 'did you mean "crashDays"']),
    ("penalties.lateness.0.position", 1, ["lateness[0].position", "together with unitId"]),
    ("penalties.lateness.0", {"position": 8}, ["lateness[0].position", "8 is not a position"]),
    ("penalties.idle.1.crewId", "C2", ["idle[1].crewId", "duplicate"]),
    ("workLinks.5", CYCLE, ["workLinks[5]", "cycle", '"C5"']),
    ("taskLinks", [SELF_LINK], ["taskLinks[0]", "cycle"]),
    ("taskLinks", [{"predecessor": {"taskId": "x"}}], ['predecessor.taskId: "x"', ".successor"]),
    ("orderRules.1", CONTRADICTION, ["orderRules[1]", "contradict", '"U5"']),
    ("units.0.pinnedPosition", 1, ["units[0].pinnedPosition", "position 1"]),
    ("units.0.finishByDay", 3, ["units[0].finishByDay", "infeasible in every order", "day 3"]),
    ("calendar", {"startDate": "03/04/2027"}, ["calendar.startDate", '"03/04/2027"']),
    ("units", {}, ["project.units", "is not a list"]),
]


def spoiled(tmp_path, *changes):
    document = json.loads(case_path("small_all").read_text(encoding="utf-8"))
    for place, value in changes:
        *parents, last = (int(part) if part.isdigit() else part for part in place.split("."))
        holder = document
        for part in parents:
            holder = holder[part]
        holder[last] = value
    path = tmp_path / "project.json"
    path.write_text(json.dumps(document), encoding="utf-8")
    return path


@pytest.mark.parametrize("command", ["validate", "optimize", "evaluate"])
@pytest.mark.parametrize(("place", "value", "words"), FAULTS)
def test_a_fault_is_named(cli, tmp_path, command, place, value, words):
    finished = cli(command, spoiled(tmp_path, (place, value)))
    assert (finished.status, finished.out) == (2, "")
    assert [word for word in ["project.json", *words] if word not in finished.err] == []


def test_all_faults_come_at_once(cli, tmp_path):
    changes = [("workLinks.0.successorCrewId", "X"), ("orderRules.1", CONTRADICTION)]
    changes += [("offers.0.normalDays", -1), ("workLinks.5", CYCLE | {"successorCrewId": "C2"})]
    finished = cli("validate", spoiled(tmp_path, *changes), "--json")
    assert {fault["field"] for fault in json.loads(finished.out)["faults"]} == {
        "project.offers[0].normalDays",
        "project.workLinks[0].successorCrewId",
        "project.workLinks[5]",
        "project.orderRules[1]",
    }


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"{}", "project.units: is empty"),
        (b"[]", "is not an object"),
        (b'{\n"name": "x",}', "line 2"),
        (b'{"name": "a", "name": "b"}', "name: is given twice"),
        (b'{"name": "Gda\xf1sk"}', "UTF-8"),
        (b'{"name": "\\ud800"}', "is not text"),
        (b'{"indirectCostPerDay": 1e999}', "Infinity"),
        pytest.param(b"[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_a_broken_file_is_explained(cli, tmp_path, content, words):
    (tmp_path / "project.json").write_bytes(content)
    finished = cli("optimize", tmp_path / "project.json")
    assert finished.status == 2
    assert words in finished.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["optimize", "--time-limit", "nan"], "--time-limit: NaN"),
        (["optimize", "--workers", "0"], "--workers"),
        (["optimize", "--cooling-factor", "1"], "--cooling-factor: 1"),
        (["optimize", "--start-order", "U1"], '--start-order: unit "U2" is missing'),
        (["evaluate", "--order", "U1,U1,U9"], '--order: "U9" is not a unit'),
        (["evaluate"], 'unit "U5" must come before "U1"'),
    ],
)
def test_a_bad_flag_is_named(cli, arguments, words):
    finished = cli(*arguments, case_path("small_all"))
    assert finished.status == 2
    assert words in finished.err
