"""`lagrange`: the prices' bound, and refills for as long as they are allowed."""

import numpy as np

from shelfspace import Plan, Problem, Run
from shelfspace_exact.proof.prices import best_prices
from shelfspace_exact.proof.refill import Refills
from shelfspace_exact.proof.ways import Ways


def solve(problem: Problem, run: Run, tries: int) -> Plan:
    plan = problem.repair(problem.minimum_plan.facings, problem.minimum_plan.shelves)
    run.report(plan.facings, plan.shelves, iteration=0)
    ways, reserve = Ways.of(problem, problem.cost_table), run.time_left / 2
    prices = best_prices(ways, np.inf, lambda: run.time_left >= reserve)
    refills, longest = Refills(ways, prices, ways.nearest(plan), run.rng), 0.0

    def best() -> tuple[Plan, float]:
        cost = float(ways.costs[refills.best].sum())
        return Plan(ways.facings[refills.best], ways.shelves[refills.best], min(prices.bound, cost)), cost

    plan, cost = best()
    for number in range(tries):
        if problem.is_optimal(cost, prices.bound) or (time_left := run.time_left) <= longest:
            break
        if refills.step():
            plan, cost = best()
            run.report(plan.facings, plan.shelves, plan.bound, iteration=number + 1)
        if time_left < np.inf:
            longest = time_left - run.time_left
    return plan
