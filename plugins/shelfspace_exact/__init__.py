"""Our own compiled algorithms: `exact` for one shelf, and `lagrange`, built on it, for several."""

from importlib import import_module

import shelfspace


class Exact(shelfspace.Solver):
    """The proven optimum of one shelf, by dynamic programming."""

    name = "exact"
    features = ("non_convex", "optional_products")
    deterministic = True
    requires = ("numba",)

    def warm_up(self) -> None:
        import_module("shelfspace_exact.one_shelf")

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan:
        from shelfspace_exact import one_shelf

        return one_shelf.solve(problem, run)


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Exact]
