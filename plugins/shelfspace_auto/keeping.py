"""No needless move: of the plans that are as good as a solver's, one that keeps more of the present plan."""

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, InputError, Ints, Plan, Problem, Run, Stack
from shelfspace_auto.settling import settled
from shelfspace_exact.present import placed_if_fitting

#: As good is within these shares of the objective, or of the empty shelf's: a fifth of the tolerance.
_RELATIVE, _ABSOLUTE = 2e-10, 2e-13


def with_fewer_changes(problem: Problem, plan: Plan, run: Run) -> Plan:
    if problem.present is None or (placed := placed_if_fitting(problem, plan)) is None:
        return plan
    keeper = _Keeper(problem, problem.present, placed)
    keeper.try_plan(problem.present.facings, problem.present.shelves)
    are_shelves_known = len(problem.shelves) > 1 and problem.present.shelves is not None
    changes = len(problem.products) + 1
    while 0 < keeper.changes < changes and run.time_left:
        changes = keeper.changes
        keeper.swap_like_products()
        keeper.put_back()
        if are_shelves_known and keeper.changes:
            from shelfspace_exact.proof.staying import as_good, fewest_moves

            keeper.swap_like_shelves()
            facings, shelves = keeper.plan.facings, keeper.plan.shelves
            homes = np.where(facings == problem.present.facings, problem.present.shelves, -1)
            keeper.try_plan(facings, settled(problem, facings, shelves, homes, as_good(problem, keeper.plan)))
            moved = fewest_moves(problem, keeper.plan, keeper.dearest, run)
            keeper.try_plan(moved.facings, moved.shelves)
    return keeper.plan


def on_preferred_shelves(problem: Problem, plan: Plan) -> Plan:
    """The present plan comes first: a product that stands as it does today stays."""
    try:
        names = problem.column("preferred_shelf").tolist()
    except InputError:
        return plan
    from shelfspace_exact.proof.staying import as_good

    if (placed := placed_if_fitting(problem, plan)) is None:
        return plan
    number = {name: shelf for shelf, name in enumerate(problem.shelves)}
    facings, shelves, wanted = (
        placed.facings,
        placed.shelves,
        np.array([number.get(name, -1) for name in names]),
    )
    allowed = as_good(problem, placed)
    if (present := problem.present) is not None and present.shelves is not None:
        stays = (facings > 0) & (facings == present.facings) & (shelves == present.shelves)
        wanted[stays], allowed[stays] = shelves[stays], shelves[stays, None] == np.arange(allowed.shape[1])
    near = settled(problem, facings, shelves, wanted, allowed)
    is_nearer = (near == wanted).sum() > (shelves == wanted).sum()
    is_as_good = problem.objective(facings, near) <= problem.objective(facings, shelves) + _margin(
        problem, placed
    )
    return (
        Plan(facings, near, plan.bound) if is_nearer and is_as_good and problem.keeps(facings, near) else plan
    )


def _margin(problem: Problem, plan: Plan) -> float:
    objective = problem.objective(plan.facings, plan.shelves)
    return max(_RELATIVE * abs(objective), _ABSOLUTE * abs(problem.empty_objective))


class _Keeper:
    def __init__(self, problem: Problem, present: Plan, plan: Plan) -> None:
        self._problem, self._present, self.plan = problem, present, plan
        self._products = np.arange(len(problem.products))
        self._margin, self.changes = _margin(problem, plan), self._changed(plan).size
        self.dearest = problem.objective(plan.facings, plan.shelves) + self._margin

    def _changed(self, plan: Plan) -> Ints:
        return np.flatnonzero(self._problem.changed(self._products, plan.facings, plan.shelves))

    def try_plan(self, facings: Ints, shelves: Ints | None) -> None:
        problem, plan = (
            self._problem,
            placed_if_fitting(self._problem, Plan(facings, shelves, self.plan.bound)),
        )
        if plan is None or (changes := self._changed(plan).size) >= self.changes:
            return
        if problem.objective(plan.facings, plan.shelves) <= self.dearest and problem.keeps(
            plan.facings, plan.shelves
        ):
            self.plan, self.changes = plan, changes

    def put_back(self) -> None:
        """Give products what they have now, where that costs nothing: first those that free most width."""
        problem, present, products = self._problem, self._present, self._changed(self.plan)
        facings, own = present.facings[products], (self.plan.facings[products], self.plan.shelves[products])
        shelves = own[1] if present.shelves is None else present.shelves[products]
        shelves = np.where(shelves < 0, own[1], shelves).clip(0)
        is_free = problem.costs(products, facings, shelves) <= problem.costs(products, *own) + self._margin
        order = np.argsort((facings - own[0]) * problem.widths[products], kind="stable")
        for at in order[is_free[order]]:
            trial = self.plan.facings.copy(), self.plan.shelves.copy()
            trial[0][products[at]], trial[1][products[at]] = facings[at], shelves[at]
            self.try_plan(*trial)

    def swap_like_products(self) -> None:
        for group in _groups(_likeness(self._problem, np.zeros(self._products.size))):
            facings, shelves = self.plan.facings.copy(), self.plan.shelves.copy()
            differs = facings[group] != self._present.facings[group, None]
            if (moves := self._problem.changed(group[:, None], facings[group], shelves[group])).trace():
                taken = group[_matched(moves + differs * 1.0)]
                facings[group], shelves[group] = facings[taken], shelves[taken]
                self.try_plan(facings, shelves)

    def swap_like_shelves(self) -> None:
        problem, present = self._problem, self._present
        factors = np.ones(len(problem.shelves)) if problem.demand_factors is None else problem.demand_factors
        rows = [problem.shelf_widths, factors, problem.units_per_facing, problem.shelf_max_facings]
        for group in _groups(np.vstack(rows).T):
            stays = np.zeros((factors.size + 1, factors.size + 1))
            np.add.at(stays, (self.plan.shelves, present.shelves), self.plan.facings == present.facings)
            renamed = np.append(np.arange(factors.size), -1)
            renamed[group] = group[_matched(-stays[group[:, None], group])]
            self.try_plan(self.plan.facings, renamed[self.plan.shelves])


def _likeness(problem: Problem, owners: Floats | Ints) -> Floats:
    """A row for each product, the same for products that could trade places."""
    demand = problem.demand
    return np.column_stack(
        [
            owners,
            problem.widths,
            demand.mean,
            demand.std,
            demand.days,
            problem.values,
            problem.units_per_facing,
        ]
    )


def _groups(rows: Floats) -> list[Ints]:
    """The sets of two or more equal rows."""
    order = np.lexsort(rows.T)
    ends = np.flatnonzero(np.diff(rows[order], axis=0, prepend=np.nan, append=np.nan).any(axis=1))
    return [order[ends[at] : ends[at + 1]] for at in np.flatnonzero(np.diff(ends) > 1)]


def _matched(costs: Floats) -> Ints:
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment(costs)[1]


def _true_costs(problem: Problem, facings: Ints) -> Floats:
    products, gained = np.arange(facings.size), None
    if problem.substitution:
        gained = problem.demand.mean * problem.sum_of_others(problem.spill(products, facings))
    return problem.costs(products, facings, 0, gained)


def may_move_needlessly(stack: Stack, facings: Ints) -> NDArray[np.bool_]:
    """For each problem of a stack, whether `with_fewer_changes` could do anything for it."""
    problem, firsts, sizes = stack.problem, stack.starts[:-1], np.diff(stack.starts)
    if (present := problem.current_facings) is None:
        return np.zeros(firsts.size, bool)
    products, owners, differs = (
        np.arange(facings.size),
        np.arange(firsts.size).repeat(sizes),
        facings != present,
    )
    rises, widths = problem.costs(products, present) - problem.costs(products, facings), problem.widths * 1.0
    margins = _RELATIVE * np.add.reduceat(problem.values * problem.demand.mean, firsts)
    rooms, more = stack.shelf_widths - np.add.reduceat(facings * widths, firsts), (present - facings) * widths
    now, then = (np.add.reduceat(_true_costs(problem, plan), firsts) for plan in (present, facings))
    margins = np.maximum(margins, _RELATIVE * np.abs(then))
    could = (now - then <= margins) & (np.add.reduceat(more, firsts) <= rooms)
    could[owners[differs & (rises <= margins[owners]) & (more <= rooms[owners])]] = True
    for group in _groups(_likeness(problem, owners)[differs]):
        could[owners[differs][group[0]]] = True
    return could & np.logical_or.reduceat(differs, firsts)
