"""`milp` against the textbook Pyomo model, with one cut for each facing."""

from functools import partial
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

import shelfspace
from benchmarks.races.timing import Race, check_equal, solved, timed
from shelfspace_generated import generate


def textbook(problem: shelfspace.Problem) -> list[int]:
    products, table = range(len(problem.products)), problem.cost_table
    model = pyo.ConcreteModel()
    model.facings = pyo.Var(
        products, within=pyo.NonNegativeIntegers, bounds=lambda _, i: (0, table.last[i, 0])
    )
    model.cost = pyo.Var(products, within=pyo.NonNegativeReals)
    model.cuts = pyo.ConstraintList()
    for product in products:
        row = table.row(product).tolist()
        for count in range(len(row) - 1):
            slope = row[count + 1] - row[count]
            model.cuts.add(model.cost[product] >= row[count] + slope * (model.facings[product] - count))
    used = pyo.quicksum(
        width * model.facings[product] for product, width in enumerate(problem.widths.tolist())
    )
    model.width = pyo.Constraint(expr=used <= problem.shelf_width)
    model.objective = pyo.Objective(expr=pyo.quicksum(model.cost.values()))
    pyo.SolverFactory("appsi_highs").solve(model, options={"mip_rel_gap": 0, "mip_abs_gap": 0, "threads": 1})
    return [round(model.facings[product].value) for product in products]


def measure(data: Path) -> dict[str, Any]:
    textbook(generate(5))
    pairs = []
    for seed in range(5):
        problem = generate(200, seed=seed)
        ours, objective = solved(problem, "milp", repeats=3)
        peer, facings = timed(partial(textbook, problem))
        check_equal(objective, problem.objective(facings), 1e-6)
        pairs.append((ours, peer))
    return {"milp": Race.of(pairs)}
