"""The figures by which a problem that a policy has not seen gets a solver."""

from collections.abc import Callable

from shelfspace.model.problem import Problem


def _cover(problem: Problem) -> float:
    """The shelves' width over the width that would hold the mean demand between two deliveries."""
    facings = problem.demand.mean * problem.demand.days / problem.units_per_facing.mean(axis=1).clip(1)
    return problem.shelf_width / max(float(facings @ problem.widths), 1e-6 * problem.shelf_width, 1e-300)


#: Where several split the evidence equally well, the earlier one is used.
FEATURES: dict[str, Callable[[Problem], float]] = {
    "substitution": lambda problem: problem.substitution if "coupled" in problem.features else 0,
    "shelves": lambda problem: len(problem.shelves),
    "non_convex": lambda problem: "non_convex" in problem.features,
    "optional_products": lambda problem: "optional_products" in problem.features,
    "products": lambda problem: len(problem.products),
    "space_per_product": lambda problem: problem.shelf_width / problem.widths.sum(dtype=float),
    "cover": _cover,
    "width_spread": lambda problem: problem.widths.std() / problem.widths.mean(),
}
