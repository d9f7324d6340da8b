"""What a problem's constraints and cost terms add up to."""

from contextlib import suppress
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from shelfspace.errors import FaultyTerm
from shelfspace.model.arrays import Floats, Ints
from shelfspace.model.cost_table import entries
from shelfspace.model.terms import Charge, Sums, flattened

_MOST_TELLING_FACINGS = 1000


class Summed(Protocol):
    """The part of a `Problem` that the sums are made from."""

    @property
    def constraints(self) -> tuple[Sums, ...]: ...
    @property
    def cost_terms(self) -> tuple[Charge, ...]: ...
    @property
    def shelf_min_facings(self) -> Ints: ...
    @property
    def shelf_max_facings(self) -> Ints: ...
    @property
    def current_facings(self) -> Ints | None: ...
    @property
    def limits(self) -> Floats: ...
    @property
    def _each_limits(self) -> tuple[Floats, ...]: ...


def owners(problem: Summed) -> list[Sums]:
    """The constraint that each sum belongs to."""
    each = zip(problem.constraints, problem._each_limits, strict=True)
    return [owner for owner, limits in each for _ in limits]


def usage(problem: Summed, products: ArrayLike, facings: ArrayLike, shelves: ArrayLike) -> Floats:
    choices, shape = flattened(products, facings, shelves)
    rows = [np.zeros((0, choices[0].size))]
    for constraint, limits in zip(problem.constraints, problem._each_limits, strict=True):
        rows.append(constraint._usage(problem, choices, limits.size))
    return np.concatenate(rows).reshape(problem.limits.size, *shape)


def totals(problem: Summed, facings: ArrayLike, shelves: ArrayLike) -> Floats:
    """The constraints' sums, along the last axis, under one plan or a stack of them."""
    products = np.arange(len(problem.shelf_max_facings))
    return np.moveaxis(usage(problem, products, facings, shelves).sum(axis=-1), 0, -1)


def charges(problem: Summed, products: ArrayLike, facings: ArrayLike, shelves: ArrayLike) -> list[Floats]:
    """What each cost term adds."""
    choices, shape = flattened(products, facings, shelves)
    return [term._cost(problem, choices).reshape(shape) for term in problem.cost_terms]


def try_terms(problem: Summed) -> None:
    """Raise `FaultyTerm` now, and have imports done, where no solver could be blamed or timed for it."""
    if problem.constraints or problem.cost_terms:
        most = problem.shelf_max_facings
        products, shelves = np.indices(most.shape)
        now = most * 0 if problem.current_facings is None else problem.current_facings[products]
        facings = np.stack([most * 0, np.minimum(problem.shelf_min_facings, most), most, now])
        usage(problem, products, facings, shelves)
        charges(problem, products, facings, shelves)


def term_values(problem: Summed) -> list[Floats]:
    """All that the terms make of their options and of the columns that they read."""
    choices = entries(np.minimum(problem.shelf_max_facings, _MOST_TELLING_FACINGS))
    with suppress(FaultyTerm):
        return [problem.limits, usage(problem, *choices), *charges(problem, *choices)]
    return []
