"""Rounds of the engine on ever more choices, until the plan meets the bound or time runs out."""

import math
from collections.abc import Callable
from time import perf_counter

import numpy as np

from shelfspace import Floats, Infeasible, Ints, Plan, Problem, Run
from shelfspace_milp import highs, prices
from shelfspace_milp.choices import Choices
from shelfspace_milp.exchange import best_exchange
from shelfspace_milp.formulation import Formulation
from shelfspace_milp.pieces import cut_into_pieces
from shelfspace_milp.usage import NO_PLAN

# Shares of the tolerance of "optimal". The cost table's cut tails take up to another tenth.
_PROVEN = 0.5
_STRAIGHTENING = 0.1
_ENGINE_GAP = 0.1
_TIED = 0.01
#: Engines' tolerances are absolute, 1e-5 at most. Costs are scaled so that ours is this large.
_SCALED_TOLERANCE = 1e-3
#: A trial round sees only the likeliest choices, so many for each shelf at first, and has few nodes.
#: Other engines share no word for a limit on nodes, and get a share of the time instead.
_FIRST_TRIAL = 40
_TRIAL_NODES = 200
_TRIAL_SHARE = 0.25
#: A cautious guess of Pyomo's seconds for a variable, as building a model cannot be interrupted.
_SECONDS_A_VARIABLE = 4e-5
#: On one shelf the first plan is nearly always optimal, and presolve would undo the tallies of widths.
_JUST_PROVE: dict[str, object] = {"presolve": "off"} | {
    f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rens", "rins", "root_reduced_cost")
}


class Search:
    def __init__(self, problem: Problem, run: Run, patience: float | None, engine: str, reduce: bool) -> None:
        self.problem, self.run, self._engine = problem, run, engine
        self._patience = patience if patience and run.time_left == math.inf else math.inf
        self._reduce, least = reduce, problem.minimum_plan
        if is_kept := problem.keeps(least.facings, least.shelves):
            run.report(least.facings, least.shelves)
        problem.repair(np.empty((0, len(problem.products))))  # Compiling it must not use up the patience.
        self._began = perf_counter()
        self.choices = Choices.of(problem)
        #: It fits the shelves. Until it keeps the constraints too, the cost is infinite.
        self.best = self.choices.of_plan(problem, least)
        self.cost = self._cost_of(self.best) if is_kept else math.inf
        self.bound = -math.inf
        #: False once a plan has refuted a bound of the engine's.
        self._trusts_engine = True

    def time_left(self) -> float:
        return max(min(self.run.time_left, self._patience - (perf_counter() - self._began)), 0.0)

    @property
    def tolerance(self) -> float:
        tolerance = max(1e-9 * abs(self._cost_of(self.best)), 1e-12 * abs(self.problem.empty_objective))
        return tolerance or 1e-12 * float(np.abs(self.choices.costs).max()) or 1.0

    @property
    def is_proven(self) -> bool:
        return self.cost - self.bound <= _PROVEN * self.tolerance

    def solve(self) -> Plan | None:
        pricing = self._price()
        dearest = np.maximum.reduceat(self.choices.costs, self.choices.firsts)
        if self.cost == math.inf and pricing.bound > dearest.sum() + 1e-3 * np.abs(dearest).sum() + 1e-9:
            raise Infeasible(NO_PLAN)
        trial = _FIRST_TRIAL * self.choices.capacities.size
        # Should HiGHS fail under one setting, the other is tried. Another engine gets a second round too:
        # its gap is a share of what it gains on the first plan, so only a round without gain is a proof.
        # That there is no plan at all is put to both.
        attempts = [_JUST_PROVE, {}] if self.choices.capacities.size == 1 else [{}, _JUST_PROVE]
        while attempts and not self.is_proven and self.time_left():
            tolerance, reach = self.tolerance, self.cost - pricing.bound if self._reduce else math.inf
            costs = pricing.reduced_costs
            doubtful = costs[(costs > _TIED * tolerance) & (costs <= reach)]
            if self._reduce and doubtful.size > 2 * trial:
                self._round(pricing, np.partition(doubtful, trial)[trial], attempts[0], is_trial=True)
                trial *= 4
            else:
                self._round(pricing, reach, attempts[0], is_trial=False)
                # A far better plan has a finer tolerance or rules out more, and then deserves another round.
                if self.tolerance > 0.9 * tolerance and not self._is_far_within(reach, pricing):
                    del attempts[0]
        if self.bound == math.inf:
            raise Infeasible(NO_PLAN)
        if self.cost == math.inf:
            return None
        plan = self.choices.plan(self.best)
        return Plan(plan.facings, plan.shelves, self.cost if self.is_proven else self.bound)

    def _price(self) -> prices.Pricing:
        limits = self.choices.capacities.size + self.choices.rooms.size
        pricing = prices.at_prices(self.choices, np.zeros(limits))
        self.bound = pricing.bound
        if self.problem.present and (self.problem.constraints or self.problem.cost_terms):
            self._offer(self.choices.of_plan(self.problem, self.problem.present))
        self._offer(pricing.cheapest)
        if not self.is_proven:
            if limits > 1:  # Pricing several shelves may take all the time there is.
                self._offer_repaired(self.best)
            method = prices.price_one_shelf if limits == 1 else prices.price_shelves
            pricing, rounded = method(self.choices, pricing, self.best, self.time_left)
            self.bound = pricing.bound
            self._offer_repaired(rounded)
        if not self.is_proven and limits == 1:
            self._offer_repaired(best_exchange(self.choices, pricing.reduced_costs, self.best))
            self._offer_repaired(best_exchange(self.choices, pricing.reduced_costs, rounded))
        return pricing

    def _round(
        self, pricing: prices.Pricing, reach: float, options: dict[str, object], is_trial: bool
    ) -> None:
        """Give the engine the best plan's choices and those with a reduced cost of at most `reach`."""
        is_kept = pricing.reduced_costs <= reach + _TIED * self.tolerance
        is_kept[self.best] = True
        if not self.problem.features:  # Convex costs without holes need no binaries.
            is_kept = self.choices.spanned(is_kept)
        kept = np.flatnonzero(is_kept)
        choices, tolerance = self.choices.only(kept), self.tolerance
        start, known = self._cost_of(self.best), self.cost
        error = _STRAIGHTENING * tolerance / max(int((np.bincount(choices.products) > 2).sum()), 1)
        pieces = cut_into_pieces(choices, error, known_convex="non_convex" not in self.problem.features)
        if (
            pieces.stretches.size - self.best.size + pieces.slopes.size
        ) * _SECONDS_A_VARIABLE > self.time_left():
            return
        scale = _SCALED_TOLERANCE / tolerance
        formulation = Formulation(choices, pieces, np.searchsorted(kept, self.best), scale)

        def found(values: Floats) -> bool:
            self._offer_repaired(kept[formulation.chosen(values)])
            return self._is_far_within(reach, pricing)

        gain = self._minimise(formulation, found, options, is_trial)
        if gain == math.inf and known < math.inf:  # The engine has failed, as it started from a plan.
            return
        among_kept = start + gain / scale - (_STRAIGHTENING + _ENGINE_GAP) * tolerance
        among_others = pricing.bound + pricing.reduced_costs.min(where=~is_kept, initial=np.inf)
        self.bound = max(self.bound, min(among_kept, among_others))
        self._trusts_engine &= among_kept <= known + tolerance and self.bound <= self.cost + tolerance
        if not self._trusts_engine:
            self.bound = pricing.bound

    def _minimise(
        self,
        formulation: Formulation,
        found: Callable[[Floats], bool],
        options: dict[str, object],
        is_trial: bool,
    ) -> float:
        model, variables = formulation.model, formulation.variables
        if not variables:
            return 0.0
        if self._engine == "highs":
            options = options | {"mip_abs_gap": _ENGINE_GAP * _SCALED_TOLERANCE}
            if is_trial:
                options["mip_max_nodes"] = _TRIAL_NODES
            return highs.minimise(model, variables, found, self.time_left, **options)
        from shelfspace_milp import engines  # Pyomo's solver interfaces are slow to import.

        seconds = self.time_left() * (_TRIAL_SHARE if is_trial else 1)
        return engines.minimise(self._engine, model, variables, found, seconds) if seconds else -math.inf

    def _is_far_within(self, reach: float, pricing: prices.Pricing) -> bool:
        """Whether the best plan now rules out so much of what is in `reach` that a new model pays."""
        return self._reduce and 4 * (self.cost - pricing.bound) < reach

    def _cost_of(self, chosen: Ints) -> float:
        return float(self.choices.costs[chosen].sum())

    def _offer_repaired(self, chosen: Ints) -> None:
        self._offer(chosen)
        plan = self.choices.plan(chosen)
        self._offer(self.choices.of_plan(self.problem, self.problem.repair(plan.facings, plan.shelves)))

    def _offer(self, chosen: Ints) -> None:
        """Keep a plan if it is better and fits: in integers, whatever the engine thought of it."""
        cost, plan = self._cost_of(chosen), self.choices.plan(chosen)
        is_better = cost < self.cost and max(self.choices.excess(chosen)) <= 0
        if is_better and self.problem.keeps(plan.facings, plan.shelves):
            self.best, self.cost = chosen, cost
            self.run.report(plan.facings, plan.shelves, self.bound if self.bound <= cost else None)
