"""CP-SAT on a flow shop with crashing, idle cost and deadlines by position, in whole days."""

import json
import os
import sys
from itertools import pairwise
from pathlib import Path

from ortools.sat.python import cp_model


def solve(project: dict, seconds: float) -> dict:
    units, crews = ([item["id"] for item in project[key]] for key in ("units", "crews"))
    offers = {(offer["unitId"], offer["crewId"]): offer for offer in project["offers"]}
    horizon = sum(offer["normalDays"] for offer in offers.values())
    model, positions, costs = cp_model.CpModel(), range(len(units)), []
    placed = {(u, p): model.new_bool_var("") for u in units for p in positions}
    for unit, position in zip(units, positions, strict=True):
        model.add_exactly_one(placed[unit, p] for p in positions)
        model.add_exactly_one(placed[u, position] for u in units)
    start, finish = (
        {(p, c): model.new_int_var(0, horizon, "") for p in positions for c in crews}
        for _ in range(2)
    )
    for position, crew in start:
        days = []
        for unit in units:
            offer = offers[unit, crew]
            room = offer["normalDays"] - offer.get("crashDays", offer["normalDays"])
            days.append(offer["normalDays"] * placed[unit, position])
            if room:
                saved = model.new_int_var(0, room, "")
                model.add(saved <= room * placed[unit, position])
                days.append(-saved)
                costs.append((offer["crashCost"] - offer["normalCost"]) / room * saved)
        model.add(finish[position, crew] == start[position, crew] + sum(days))
    idle = {penalty["crewId"]: penalty["costPerDay"] for penalty in project["penalties"]["idle"]}
    for position, crew in start:
        if position:
            model.add(start[position, crew] >= finish[position - 1, crew])
            costs.append(idle.get(crew, 0) * (start[position, crew] - finish[position - 1, crew]))
    for position in positions:
        for before, after in pairwise(crews):
            model.add(start[position, after] >= finish[position, before])
    for penalty in project["penalties"]["lateness"]:
        late = model.new_int_var(0, horizon, "")
        model.add(late >= finish[penalty["position"] - 1, crews[-1]] - penalty["deadlineDay"])
        costs.append(penalty["costPerDay"] * late)
    model.minimize(sum(costs) + project["indirectCostPerDay"] * finish[positions[-1], crews[-1]])

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = os.cpu_count()
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    order = [u for p in positions for u in units if found and solver.value(placed[u, p])]
    return {"order": order, "proven": status == cp_model.OPTIMAL, "seconds": solver.wall_time}


if __name__ == "__main__":
    document = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    print(json.dumps(solve(document, float(sys.argv[2]))))
