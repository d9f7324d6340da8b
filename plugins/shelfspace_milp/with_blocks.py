"""A problem with blocks goes to the engine whole, as `export` writes it. Only small bays are proven."""

import math
from time import perf_counter

import numpy as np

from shelfspace import Floats, Infeasible, Plan, Problem, Run
from shelfspace_milp import highs
from shelfspace_milp.exporting import NamedModel
from shelfspace_milp.whole_rows import weighted

#: Costs are scaled so that the tolerance of "optimal" is this large. The engine may leave a tenth of it.
_SCALED_TOLERANCE, _ENGINE_GAP = 1e-3, 0.1
#: Beyond this width in integers, a big-M row hides whole units in the engine's tolerance: no proof counts.
_WIDEST = 10**6


class BlockSearch:
    def __init__(self, problem: Problem, run: Run, patience: float | None, engine: str) -> None:
        self.problem, self.run, self._engine = problem, run, engine
        self._ends = perf_counter() + (patience if patience and run.time_left == math.inf else math.inf)
        self.plan: Plan | None = None
        self.cost = math.inf
        self._offer(problem.arrange(problem.minimum_plan.facings, problem.minimum_plan.shelves))

    def time_left(self) -> float:
        return max(min(self.run.time_left, self._ends - perf_counter()), 0.0)

    @property
    def tolerance(self) -> float:
        cost = self.cost if self.plan else self._dearest
        return (
            max(1e-9 * abs(cost), 1e-12 * abs(self.problem.empty_objective)) or 1e-12 * self._dearest or 1.0
        )

    def solve(self) -> Plan | None:
        self._named = named = NamedModel(self.problem)
        costs, firsts = named.choices.costs, named.choices.firsts
        self._dearest = float(np.maximum.reduceat(np.abs(costs), firsts).sum())
        cheapest = np.minimum.reduceat(costs, firsts)
        bound, is_settled = float(cheapest.sum()), False
        while not is_settled and self.cost - bound > 0.5 * self.tolerance and self.time_left():
            proven, is_settled = self._round(costs - cheapest[named.choices.products], float(cheapest.sum()))
            if self.problem.shelf_widths.max() <= _WIDEST and proven <= self.cost + self.tolerance:
                bound = max(bound, proven)
        if self.plan is None:
            if bound == math.inf:
                raise Infeasible(
                    "No plan keeps the blocks" + " and the constraints" * bool(self.problem.constraints)
                )
            return None
        bound = self.cost if self.cost - bound <= 0.5 * self.tolerance else bound
        return Plan(self.plan.facings, self.plan.shelves, bound, self.plan.positions)

    def _round(self, extras: Floats, base: float) -> tuple[float, bool]:
        """A bound, and whether another round is of no use. A far better plan ends it, to scale anew."""
        model, picks, tolerance, known = self._named.model, self._named.picks, self.tolerance, self.cost
        is_hopeless = extras > known - base + tolerance
        for choice in np.flatnonzero(is_hopeless).tolist():
            picks[choice].value = picks[choice].ub = 0
        scale, level = _SCALED_TOLERANCE / tolerance, known if self.plan else base
        weights = np.where(is_hopeless, 0, scale * extras)
        model.cost.expr = weighted(weights.tolist(), picks) + scale * (base - level)
        variables, refused = list(model.variables.values()), list[list[int]]()

        def found(values: Floats) -> bool:
            for variable, value in zip(variables, np.rint(values).tolist(), strict=True):
                variable.set_value(int(value), skip_validation=True)
            if (chosen := self._take()) is not None:
                refused.append(chosen)
            return self.tolerance < tolerance / 2

        if self._engine == "highs":
            gap = _ENGINE_GAP * _SCALED_TOLERANCE
            gain = highs.minimise(model, variables, found, self.time_left, mip_abs_gap=gap)
        else:
            from shelfspace_milp import engines

            gain = engines.minimise(self._engine, model, variables, found, self.time_left())
        for chosen in refused:
            model.rows.add(sum(picks[choice] for choice in chosen) <= len(chosen) - 1)
        is_coarse = self.tolerance < tolerance / 2 or (self._engine != "highs" and self.cost < known)
        proven = level + gain / scale - _ENGINE_GAP * tolerance
        return proven, proven == math.inf or not (is_coarse or refused)

    def _take(self) -> list[int] | None:
        """Offer the variables' plan. Return its choices if they keep a limit only within a tolerance."""
        named = self._named
        chosen = np.flatnonzero([pick.value for pick in named.picks])
        if chosen.size != len(self.problem.products) or named.rectangles is None:
            return None
        plan = named.choices.plan(chosen)
        if max(named.choices.excess(chosen)) > 0 or not self.problem.keeps(plan.facings, plan.shelves):
            return chosen.tolist()
        positions = named.rectangles.positions(plan.facings, plan.shelves)
        self._offer(self.problem.arrange(plan.facings, plan.shelves, positions))
        return None

    def _offer(self, plan: Plan | None) -> None:
        if plan is not None and self.problem.keeps(plan.facings, plan.shelves):
            cost = float(self.problem.objective(plan.facings, plan.shelves))
            if cost < self.cost:
                self.plan, self.cost = plan, cost
                self.run.report(plan.facings, plan.shelves, positions=plan.positions)
