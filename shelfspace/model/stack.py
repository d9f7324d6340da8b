"""Many small problems as one set of arrays."""

from dataclasses import dataclass

from shelfspace.model.arrays import FrozenArrays, Ints
from shelfspace.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Stack(FrozenArrays):
    """Problem k is products `starts[k]` to `starts[k + 1]` of `problem`, on a shelf of `shelf_widths[k]`.

    None of them has a feature. `problem` serves for its products' limits and costs, not for its shelf.
    """

    problem: Problem
    starts: Ints
    shelf_widths: Ints
