"""What a product's facings cost, as a function of the spill of all the other products."""

import numpy as np

from shelfspace import Floats, Ints, Problem


class Curves:
    """Entry j gives `products[j]` its `facings[j]` on `shelves[j]`."""

    def __init__(self, problem: Problem, products: Ints, facings: Ints, shelves: Ints | int = 0) -> None:
        self._demand, self._products = problem.demand, products
        mean, values = problem.demand.mean, problem.values
        self._means, self._rates = mean[products], (values / problem.demand.days)[products]
        self.spills = problem.spill(products, facings, shelves)
        self.demands = problem.daily_demand(products, facings, shelves)
        self.stocks = np.multiply(problem.units_per_facing[products, shelves], facings, dtype=np.float64)
        #: If nothing is lost, the cost is `fixed` − `worth` × the others' spill.
        self.worth = (values * mean)[products]
        if problem.cost_terms:
            lost = self._demand.loss(products, self.stocks, self.demands)
            self.fixed = problem.costs(products, facings, shelves) - self._rates * lost
        else:
            self.fixed = self.worth - values[products] * self.demands

    def costs(self, others: Floats, top: Floats | None = None, of: Ints | slice = np.s_[:]) -> Floats:
        """If the others' spills sum to `others`; or, with the `top` of those, a convex floor under that."""
        means, demands, lost = self._means[of], self.demands[of], None
        at = self._products[of], self.stocks[of], demands + means * others
        if top is not None:
            lost = self._demand.convex_floor(*at, demands + means * top)
        if lost is None:
            lost = self._demand.loss(*at)
        return self.fixed[of] + self._rates[of] * lost - self.worth[of] * others


def has_floor(problem: Problem) -> bool:
    """Without a floor the loss may be taken to be convex, which finds good plans but proves nothing."""
    one = np.ones(1)
    return problem.demand.convex_floor(np.zeros(1, np.int64), one, one, one) is not None


def most_gained(problem: Problem) -> Floats:
    """The daily demand that each product gains if all the others lose all that they can have."""
    mean, most = problem.demand.mean, problem.shelf_max_facings
    products, shelves = np.divmod(np.arange(most.size).reshape(most.shape), most.shape[1])
    demands = [
        problem.daily_demand(products, facings, shelves) for facings in (most * 0, most.clip(0, 1), most)
    ]
    others = problem.sum_of_others(mean)
    spills = problem.substitution * np.max(demands, axis=(0, 2)) / np.where(others > 0, others, np.inf)
    return mean * problem.sum_of_others(spills)
