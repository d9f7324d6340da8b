"""A program that gives the solvers problems of every kind, none of them one that `compile` uses."""

import sys
from pathlib import Path

import shelfspace
from shelfspace_generated import generate, product_table

examples = Path(sys.argv[1])
aisle = {"products": examples / "aisle.csv", "shelves": examples / "aisle_shelves.csv"}
sauces = {"products": examples / "sauces.csv", "shelves": examples / "sauces_shelves.csv"}
present = {"present": examples / "sauces_present.csv"}
cereals = {"products": examples / "cereals.csv", "shelf_width": 200}
elastic = {"products": product_table(9) | {"space_elasticity": [0.2] * 9}, "shelf_width": 150}


def read(products, **options):
    return shelfspace.read_problem(products, **options)


problems = [
    generate(1),
    generate(1, shelves=2, substitution=0.3),
    generate(4, shelves=3, optional=True, min_facings=2),
    read(**aisle),
    read(**cereals),
    read(**cereals, substitution=0.4, demand="poisson"),
    read(**elastic),
    read(**elastic, substitution=0.4),
    read(**sauces, **present),
    read(**sauces, **present, max_changes=3, substitution=0.4),
    read(**sauces, **present, change_cost=0.1),
    read(**aisle, block_by="brand", block_tolerance=2),
]
for solver in shelfspace.solvers():
    spec = solver.name + "".join(
        f":{budget}=3" for budget in {"iterations", "evaluations"} & set(solver.options)
    )
    for problem in problems[:3] if solver.name == "milp" else problems:
        if solver.name != "auto" or not problem.blocks:
            result = shelfspace.solve(problem, spec)
            assert result.status not in ("error", "invalid"), result.message

fast = product_table(30) | {"mean_daily_sales": [9000.0] * 30}
assert shelfspace.solve(read(fast, shelf_width=5e6)).status == "optimal"
chain = product_table(1000) | {"category": [str(row // 5) for row in range(1000)]}
for options in ({}, {"substitution": 0.4}, {"optional": True, "min_facings": 2}):
    assert shelfspace.solve_all(
        shelfspace.read_problems(chain, shelf_width=90, **options), jobs=1
    ).all_planned
