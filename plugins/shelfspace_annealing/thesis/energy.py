"""The objective as compiled loops see it: a cost table, a series in the spill, or a call to Python.

Under substitution the objective is Σ g_j(z_j, P), where the one number P = Σ q_j(z_j) is all that couples
the products. With each g_j a Chebyshev series in P, their sum is one too, and a move costs O(degree).
"""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, compiled
from shelfspace_annealing.native import call_address, piece

#: Rows of `Coupling.sums`.
CURRENT, CANDIDATE = 0, 1


class Coupling(NamedTuple):
    """What takes the place of the cost table's differences where those do not describe the problem."""

    #: For each entry of the table: its share of P, scaled so that P spans [−1, 1], then its coefficients.
    terms: Floats
    #: The same summed over the current plan and over the candidate.
    sums: Floats
    #: If not 0, the address of a function that returns the exact objective of the plan as it stands.
    oracle: int


def uncoupled() -> Coupling:
    return Coupling(np.empty((0, 0)), np.empty((2, 0)), 0)


@piece
def is_coupled(coupling: Coupling) -> bool:
    return coupling.oracle != 0 or coupling.terms.size > 0


@piece
def copy_sums(sums: Floats, source: int, target: int) -> None:
    for term in range(sums.shape[1]):
        sums[target, term] = sums[source, term]


@piece
def exchange_terms(terms: Floats, sums: Floats, old: int, new: int) -> None:
    """In the candidate, put the table's entry `new` in place of `old`."""
    for term in range(sums.shape[1]):
        sums[CANDIDATE, term] += terms[new, term] - terms[old, term]


@compiled
def first_objective(coupling: Coupling) -> float:
    return candidate_objective(coupling.sums, coupling.oracle) if is_coupled(coupling) else 0.0


@piece
def candidate_objective(sums: Floats, oracle: int) -> float:
    """By Clenshaw's recurrence; infinite where P has left the range of the series."""
    if oracle:
        return call_address(oracle, ())
    x, last, before = sums[CANDIDATE, 0], 0.0, 0.0
    if abs(x) > 1 + 1e-6:
        return np.inf
    for term in range(sums.shape[1] - 1, 1, -1):
        last, before = 2 * x * last + (sums[CANDIDATE, term] - before), last
    return x * last + sums[CANDIDATE, 1] - before
