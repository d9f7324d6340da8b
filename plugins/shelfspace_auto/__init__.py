"""The default solver: `exact` on a budget, after a cheap plan where that takes long, and no needless move."""

import math
from time import perf_counter

import numpy as np

import shelfspace
from shelfspace_exact import Exact, exact_within, is_one_knapsack
from shelfspace_rules import Proportional, RelaxRound

#: The effort that `exact` gets without a time limit, and the entries of a cost table that are worth one more.
_EFFORT, _ENTRIES_AN_EFFORT = 3, 1_000_000
#: A cost table of this many entries is quick to make, whatever the distribution.
_QUICK_TABLE = 100_000
_ONE_SHELF = "auto: one shelf, so the optimum is quick to prove"
_PROOF = "auto: it proves the optimum, or bounds its gap"


class Auto(shelfspace.Solver):
    """The optimum where a few seconds prove it, and else the best plan found, with a bound."""

    name = "auto"
    features = (*shelfspace.FEATURES, "constraints", "blocks")
    requires = ("numba",)
    stack_features = Exact.stack_features

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
        if problem.blocks:
            return _with_blocks(problem, run)
        try:
            plan = self._best_suited(problem, run)
        except shelfspace.Unsupported as refusal:
            if "constraints" in problem.features:
                raise
            plan = run.delegate(RelaxRound(), problem, f"auto: a rule of thumb, as {refusal}")
        if plan is None or (problem.present is None and len(problem.shelves) == 1):
            return plan
        from shelfspace_auto.keeping import on_preferred_shelves, with_fewer_changes

        plan = with_fewer_changes(problem, plan, run)
        return on_preferred_shelves(problem, plan) if len(problem.shelves) > 1 and run.time_left else plan

    def _best_suited(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
        entries, has_limit = _table_entries(problem), math.isfinite(run.time_left)
        if entries > _QUICK_TABLE and has_limit:
            cheap = _cheap_plan(problem, run)
            if (
                cheap
                and not is_one_knapsack(problem)
                and 2 * entries * _seconds_an_entry(problem) > run.time_left
            ):
                return cheap
        if is_one_knapsack(problem):
            return run.delegate(Exact(), problem, _ONE_SHELF)
        effort = None if has_limit else _EFFORT + entries // _ENTRIES_AN_EFFORT
        return run.delegate(exact_within(effort), problem, _PROOF)

    def solve_stack(self, stack: shelfspace.Stack, run: shelfspace.Run) -> shelfspace.Plan | None:
        exact, reason = (
            (Exact(), _ONE_SHELF) if is_one_knapsack(stack.problem) else (exact_within(_EFFORT), _PROOF)
        )
        plan = run.delegate(exact, stack, reason)
        if plan is None or stack.problem.current_facings is None:
            return plan
        from shelfspace_auto.keeping import may_move_needlessly

        bounds = np.where(may_move_needlessly(stack, plan.facings), np.nan, plan.bound)
        return shelfspace.Plan(plan.facings, bound=bounds)


def _with_blocks(problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
    from shelfspace_auto.blocks import plan_with_blocks

    try:
        return plan_with_blocks(problem, run)
    except shelfspace.Unsupported as refusal:
        if "constraints" in problem.features:
            raise
        return run.delegate(Proportional(), problem, f"auto: a rule of thumb, as {refusal}")


def _cheap_plan(problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
    """The planner's rule, or under constraints the present plan, reported in case nothing else is in time."""
    if "constraints" not in problem.features:
        plan = run.delegate(Proportional(), problem, "auto: a planner's rule, as time was short for more")
    else:
        from shelfspace_exact.present import placed_if_fitting

        plan = placed_if_fitting(problem, problem.present)
    if plan is None or not problem.keeps(plan.facings, plan.shelves):
        return None
    run.report(plan.facings, plan.shelves)
    return plan


def _table_entries(problem: shelfspace.Problem) -> int:
    """About how many entries the cost table has."""
    demand, most = problem.demand, problem.shelf_max_facings
    if problem.space_elasticities is None and not (problem.constraints or problem.cost_terms):
        stock = demand.mean * demand.days + 7.5 * demand.std * np.sqrt(demand.days)
        return int(np.minimum(most, stock[:, None] / problem.units_per_facing.clip(1) + 1).sum()) + most.size
    return int(most.sum(dtype=np.float64)) + most.size


def _seconds_an_entry(problem: shelfspace.Problem) -> float:
    """To tabulate it, from a sample, and to put a first price on it."""
    products = np.resize(np.arange(len(problem.products)), 2000)
    began = perf_counter()
    problem.costs(products, 1 + np.arange(products.size) % 8)
    return (perf_counter() - began) / products.size * (6 if "coupled" in problem.features else 1) + 2e-7


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Auto]
