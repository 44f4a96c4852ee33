"""Generated projects for the benchmarks."""

import json
import random

from crewflow import LinkType, Project, TaskRef
from tests.support.cases import CASES

TAILLARD = json.loads((CASES / "taillard.json").read_text(encoding="utf-8"))


def taillard(instance: dict) -> Project:
    """Taillard's (1993) generator: a Lehmer sequence fills the times crew by crew."""
    project = _empty(instance["name"], instance["units"], instance["crews"])
    project.indirect_cost_per_day = 1
    seed, modulus = instance["seed"], 2**31 - 1
    for crew in project.crews:
        for unit in project.units:
            seed = seed * 16807 % modulus
            project.offers.add(
                unit_id=unit.id, crew_id=crew.id, normal_days=1 + 99 * seed // modulus
            )
    first_unit = [offer.normal_days for offer in project.offers if offer.unit_id == "U1"]
    assert first_unit == instance["firstUnitDays"]
    return project


def estate(units: int, crews: int, seed: int) -> Project:
    """Like the case study: every task can be shortened, and deadlines belong to positions."""
    rng = random.Random(seed)
    project = _empty(f"estate {units} x {crews}", units, crews)
    project.indirect_cost_per_day = 300
    usual = [rng.uniform(10, 35) for _ in range(crews)]
    for unit in project.units:
        for crew, typical in zip(project.crews, usual, strict=True):
            days = max(2, round(typical * rng.uniform(0.6, 1.4)))
            cost = 10 * round(days * rng.uniform(25, 65))
            project.offers.add(
                unit_id=unit.id,
                crew_id=crew.id,
                normal_days=days,
                normal_cost=cost,
                crash_days=max(1, min(days - 1, round(days * rng.uniform(0.5, 0.95)))),
                crash_cost=10 * round(cost * rng.uniform(0.103, 0.14)),
            )
    for position in range(1, units + 1):
        deadline = round(0.8 * (sum(usual) + max(usual) * (position - 1)))
        project.penalties.lateness.add(position=position, deadline_day=deadline, cost_per_day=200)
    for crew in rng.sample(list(project.crews), crews // 2):
        project.penalties.idle.add(crew_id=crew.id, cost_per_day=rng.choice([200, 300]))
    return project


def irregular_estate(units: int, crews: int, seed: int) -> Project:
    """With a tenth of the works missing, teams, a network in each unit, and outside tasks."""
    rng, project = random.Random(seed), estate(units, crews, seed)
    kept = [offer for offer in project.offers if offer.crew_id == "C1" or rng.random() > 0.1]
    del project.offers[:]
    project.offers.extend(kept)
    for crew in project.crews[1::3]:
        crew.teams = rng.choice([2, 3])
    for second in range(1, crews):
        for first in {second - 1, max(0, second - 2)}:
            overlaps = first == second - 1 and second % 3 == 0
            project.work_links.add(
                predecessor_crew_id=project.crews[first].id,
                successor_crew_id=project.crews[second].id,
                type=LinkType.LINK_TYPE_START_TO_START if overlaps else None,
                lag_days=5 * overlaps,
            )
    for number, offer in enumerate(rng.sample(kept, 20)):
        project.other_tasks.add(id=f"T{number}", days=rng.randint(10, 200))
        ends = [
            TaskRef(task_id=f"T{number}"),
            TaskRef(unit_id=offer.unit_id, crew_id=offer.crew_id),
        ]
        first, second = ends if number % 2 else ends[::-1]
        project.task_links.add(predecessor=first, successor=second)
    return project


def _empty(name: str, units: int, crews: int) -> Project:
    project = Project(name=name)
    for number in range(1, units + 1):
        project.units.add(id=f"U{number}")
    for number in range(1, crews + 1):
        project.crews.add(id=f"C{number}")
    return project
