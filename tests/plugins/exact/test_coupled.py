"""One shelf under substitution: the rounds against enumeration, and against the search for any shelves."""

from dataclasses import replace

import numpy as np
import pytest

import shelfspace
from benchmarks import enumerated as held
from shelfspace_exact.coupled import rounds
from shelfspace_generated import generate, product_table, shelf_table

pytestmark = pytest.mark.filterwarnings("error")


def by_rounds(problem):
    plan = rounds.solve_stack(
        shelfspace.Stack(problem, np.array([0, problem.widths.size]), problem.shelf_widths)
    )
    assert plan.facings @ problem.widths <= problem.shelf_width
    return problem.objective(plan.facings), plan.bound[0]


def few_products(seed):
    """Four products with long rows, so that windows are left open."""
    rng = np.random.default_rng(seed)
    products = product_table(4, seed) | {"value": rng.choice([0.3, 1, 2], 4), "max_facings": [20] * 4}
    products |= {"min_facings": rng.choice([0, 3], 4), "optional": [True] * 4}
    return shelfspace.read_problem(
        products,
        shelves=shelf_table(products, cover=rng.choice([0.4, 1, 2])),
        substitution=rng.choice([0.2, 0.5, 0.9]),
        demand=held.DISTRIBUTIONS[seed % 4],
    )


@pytest.mark.parametrize("seed", range(24))
def test_it_proves_what_enumeration_finds_even_if_it_may_list_next_to_nothing(seed, monkeypatch):
    problem = few_products(seed)
    truth = held.optimum(problem)
    monkeypatch.setattr(rounds, "_NODES", 5000)
    for work in (rounds._FIRST_WORK, 5.0):
        monkeypatch.setattr(rounds, "_FIRST_WORK", work)
        monkeypatch.setattr(rounds, "_MOST_WORK", work)
        objective, bound = by_rounds(problem)
        assert objective == pytest.approx(truth, rel=1e-9)
        assert bound <= truth
        assert problem.is_optimal(objective, bound)


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_the_search_for_any_shelves_and_a_bound_short_of_a_proof_holds(seed, monkeypatch):
    problem = generate(30, cover=(0.5, 1, 1.6)[seed % 3], seed=seed, substitution=(0.3, 0.8)[seed % 2])
    objective, bound = by_rounds(problem)
    assert problem.is_optimal(objective, bound)
    monkeypatch.setattr(rounds, "_NODES", 1)
    early, early_bound = by_rounds(problem)
    assert -np.inf < early_bound <= objective <= early
    monkeypatch.setattr(rounds, "_MOST_ENTRIES", 0)
    peer = shelfspace.solve(problem, "exact")
    assert (peer.status, peer.objective) == ("optimal", pytest.approx(objective, rel=1e-9))


def test_a_shelf_with_too_many_ties_is_proven_by_the_other_search():
    products = {name: np.resize(column[:2], 40) for name, column in product_table(2).items()}
    products["product"] = [f"P{number}" for number in range(40)]
    problem = shelfspace.read_problem(products, shelves=shelf_table(products), substitution=0.4)
    assert not problem.is_optimal(*by_rounds(problem))
    assert shelfspace.solve(problem, "exact").status == "optimal"


def test_a_loss_that_is_no_number_proves_nothing():
    problem = generate(6, substitution=0.5)

    class Broken(type(problem.demand.distribution)):
        def convex_floor(self, stock, mean, std, top):
            return np.where(stock == 3, np.nan, self.loss(stock, mean, std))

    problem = replace(problem, demand=replace(problem.demand, distribution=Broken()))
    stack = shelfspace.Stack(problem, np.array([0, 6]), problem.shelf_widths)
    assert rounds.solve_stack(stack).bound[0] == -np.inf
