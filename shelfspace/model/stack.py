"""Many small problems as one set of arrays."""

from dataclasses import dataclass

from shelfspace.model.arrays import FrozenArrays, Ints
from shelfspace.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Stack(FrozenArrays):
    """Problem k is products `starts[k]` to `starts[k + 1]` of `problem`, on a shelf of `shelf_widths[k]`.

    `problem` serves for its products' limits and costs, not for its shelf. It has the features of them all.
    Its `demand_factors` are by product, and substitution stays within each problem.
    """

    problem: Problem
    starts: Ints
    shelf_widths: Ints
