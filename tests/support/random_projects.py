"""Seeded random projects that use every feature of the model."""

import random

from crewflow import LinkType, Project, TaskRef
from crewflow_solver.validation import project_faults

LINK_TYPES = LinkType.values()


def random_project(seed, units=None, crews=None, hard_dates=True, whole_days=False):
    """A valid project. With hard dates and links between units, some orders are infeasible."""
    rng = random.Random(seed)
    while True:
        unit_count, crew_count = units or rng.randint(1, 6), crews or rng.randint(1, 5)
        project = _Drawer(rng, whole_days).project(unit_count, crew_count, hard_dates)
        if not project_faults(project):
            return project


class _Drawer:
    def __init__(self, rng, whole_days):
        self.rng = rng
        self.steps = 1 if whole_days else rng.choice([1, 1, 2, 3, 10])
        self.currency = rng.choice([1, 1, 0.001, 1000])

    def chance(self, probability):
        return self.rng.random() < probability

    def days(self, least, most):
        return self.rng.randint(int(least * self.steps), int(most * self.steps)) / self.steps

    def money(self, most):
        return self.rng.choice([0, 100, self.rng.randint(1, most)]) * self.currency

    def project(self, unit_count, crew_count, hard_dates):
        project = Project(indirect_cost_per_day=self.money(500))
        self.length = 7 * (unit_count + crew_count)
        self.offers(project, unit_count, crew_count)
        self.links(project)
        self.penalties(project)
        self.order(project)
        self.dates(project, hard_dates and self.chance(0.6))
        return project

    def offers(self, project, unit_count, crew_count):
        rng, missing = self.rng, self.rng.choice([0, 0, 0.2, 0.5])
        for crew in range(crew_count):
            project.crews.add(id=f"C{crew}", teams=rng.choice([None, None, 1, 2, 3, 50]))
            project.crews[-1].move_days = self.days(0, 2) if self.chance(0.2) else 0
        for unit in range(unit_count):
            project.units.add(id=f"U{unit}", task_links_only=self.chance(0.1))
            works = [c for c in project.crews if not self.chance(missing)]
            for crew in works or [rng.choice(project.crews)]:
                days = 0 if self.chance(0.1) else self.days(1, 12)
                offer = project.offers.add(unit_id=f"U{unit}", crew_id=crew.id, normal_days=days)
                offer.normal_cost = self.money(5000)
                if self.chance(0.7):
                    offer.crash_days = min(days, self.days(0, days))
                    offer.crash_cost = offer.normal_cost + self.money(2000)
        for index in range(rng.choice([0, 0, 1, 3])):
            project.other_tasks.add(id=f"T{index}", days=self.days(0, 9), cost=self.money(900))
        self.tasks = [TaskRef(unit_id=o.unit_id, crew_id=o.crew_id) for o in project.offers]
        self.tasks += [TaskRef(task_id=task.id) for task in project.other_tasks]

    def links(self, project):
        rng, crews = self.rng, [crew.id for crew in project.crews]
        for _ in range(
            rng.randint(1, 2 * len(crews)) if len(crews) > 1 and self.chance(0.5) else 0
        ):
            first, second = sorted(rng.sample(crews, 2))
            project.work_links.add(
                predecessor_crew_id=first, successor_crew_id=second, **self.type_and_lag()
            )
        for _ in range(rng.choice([0, 1, 2, 5]) if len(self.tasks) > 1 else 0):
            first, second = rng.sample(self.tasks, 2)
            project.task_links.add(predecessor=first, successor=second, **self.type_and_lag())

    def type_and_lag(self):
        lag = self.days(-5, 5) if self.chance(0.5) else 0
        return {"type": self.rng.choice(LINK_TYPES), "lag_days": lag}

    def penalties(self, project):
        rng, count = self.rng, len(project.units)
        for _ in range(rng.randint(0, 2 * count)):
            target = rng.choice(
                [
                    {"unit_id": rng.choice(project.units).id},
                    {"position": rng.randint(1, count)},
                    {"task": rng.choice(self.tasks)},
                ]
            )
            day = self.days(0, self.length)
            project.penalties.lateness.add(deadline_day=day, cost_per_day=self.money(900), **target)
        for crew in project.crews:
            if self.chance(0.5):
                project.penalties.idle.add(crew_id=crew.id, cost_per_day=self.money(700))

    def order(self, project):
        rng, units = self.rng, project.units
        for _ in range(rng.choice([0, 0, 1, 2]) if len(units) > 1 else 0):
            before, after = rng.sample(list(units), 2)
            project.order_rules.add(before_unit_id=before.id, after_unit_id=after.id)
        for _ in range(rng.choice([0, 0, 0, 1, 2])):
            rng.choice(units).pinned_position = rng.randint(1, len(units))

    def dates(self, project, hard):
        rng, length = self.rng, self.length
        limits = ["earliest_start_day", "earliest_finish_day"]
        if hard:
            limits += ["latest_start_day", "fixed_start_day", "finish_by_day", "fixed_finish_day"]
        for _ in range(rng.randint(0, 3)):
            task = rng.choice([*project.offers, *project.other_tasks])
            setattr(task.window, rng.choice(limits), self.days(0, length))
        for unit in project.units:
            if self.chance(0.15):
                unit.earliest_start_day = self.days(0, length // 2)
            if hard and self.chance(0.2):
                unit.finish_by_day = self.days(length // 4, length)
        if hard and self.chance(0.3):
            project.finish_by_day = self.days(length // 2, length)
