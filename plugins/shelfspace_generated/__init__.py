"""Generated benchmark problems. No figure in them comes from a real store."""

from functools import partial
from itertools import product

import shelfspace
from shelfspace_generated import standard
from shelfspace_generated.tables import generate, product_table, shelf_table

__all__ = ["generate", "product_table", "shelf_table"]


def _sizes(counts: tuple[int, ...], shelves: int, substitution: float) -> list[shelfspace.Problem]:
    return [
        generate(count, cover=cover, shelves=shelves, substitution=substitution, seed=seed)
        for seed, (count, cover) in enumerate(product(counts, (0.6, 1.0, 1.6)))
    ]


@shelfspace.hookimpl
def shelfspace_problem_sources() -> list[shelfspace.ProblemSource]:
    return [
        shelfspace.ProblemSource("standard", standard.problems, standard.known),
        shelfspace.ProblemSource("generated-one-shelf", partial(_sizes, (5, 20, 200), 1, 0.0)),
        shelfspace.ProblemSource("generated-several-shelves", partial(_sizes, (20, 100), 4, 0.0)),
        shelfspace.ProblemSource("generated-substitution", partial(_sizes, (5, 20, 100), 1, 0.5)),
    ]
