import itertools

import numpy as np
import polars as pl
import pytest

import shelfspace
from benchmarks import enumerated as held
from benchmarks.bays import bay
from shelfspace_demand.continuous import Normal
from shelfspace_exact.proof import case, improving, view
from shelfspace_exact.proof.packing import pack
from shelfspace_generated import generate

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("seed", range(120))
def test_proofs_agree_with_enumeration(seed):
    problem = held.awkward(seed)
    assert held.verdict(problem, held.optimum(problem)) in ("optimal", "infeasible")


@pytest.fixture(params=["sweep", "cover"])
def one_search(request, monkeypatch):
    """Small problems end at the first sweep. Leave all to one search, on little effort and few ways."""
    searched = view.View._searched
    monkeypatch.setattr(improving.Improver, "take_turn", lambda _: None)
    monkeypatch.setattr(case, "_FIRST_EFFORT", 10)
    monkeypatch.setattr(view, "_FEW_WAYS", 0)

    def only(self, ascent, ceiling, effort, by_shelf):
        by_shelf = request.param == "cover" and (ascent.ways.visits > 1).any()
        return searched(self, ascent, ceiling, effort, by_shelf)

    monkeypatch.setattr(view.View, "_searched", only)


@pytest.mark.parametrize("seed", range(1000, 1040))
def test_each_search_proves_the_same_on_its_own(seed, one_search):
    problem = held.awkward(seed)
    assert held.verdict(problem, held.optimum(problem)) in ("optimal", "infeasible")


@pytest.mark.parametrize(("room", "like"), list(itertools.product(["tight", "roomy"], [False, True])))
def test_agrees_with_the_milp_on_bays(room, like):
    problem = bay(9, 3, room, like, seed=1)
    peer = shelfspace.solve(problem, "milp")
    assert peer.status == "optimal"
    assert held.verdict(problem, peer.objective) == "optimal"


@pytest.mark.parametrize(("substitution", "optimum"), [(0, 14.771335), (0.5, 10.507031)])
def test_proves_the_aisle(examples, substitution, optimum):
    files = {"shelves": examples / "aisle_shelves.csv", "substitution": substitution}
    result = shelfspace.solve(shelfspace.read_problem(examples / "aisle.csv", **files), "exact")
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-6))


@pytest.mark.parametrize(("name", "optimum"), [("small", 41.109591), ("large", 11.059582)])
def test_proves_the_aalto_sets(shared_data, name, optimum):
    folder = shared_data / "aalto" / name
    problem = shelfspace.read_problem(folder / "products.csv", shelves=folder / "shelves.csv")
    result = shelfspace.solve(problem, "exact")
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-6))


@pytest.mark.parametrize("substitution", [0, 0.5])
def test_short_of_effort_it_repeats_itself_and_its_bound_still_holds(substitution):
    problem = bay(30, 6, "tight", False, seed=24, substitution=substitution)
    optimum = shelfspace.solve(problem, "exact")
    assert optimum.status == "optimal"
    for effort in (1e-4, 0.005, 0.02):
        first, second = (shelfspace.solve(problem, f"exact:effort={effort}", seed=seed) for seed in (0, 1))
        assert first.status == "feasible"
        assert (first.objective, first.bound) == (second.objective, second.bound)
        assert first.bound <= optimum.objective <= first.objective


def test_it_stops_at_the_time_limit_by_itself():
    result = shelfspace.solve(generate(300, shelves=12, substitution=0.5), "exact", time_limit=1.5)
    assert result.status == "feasible"
    assert result.bound < result.objective  # A run that had to be killed would have none.


class Wavy(Normal):
    """Its loss is not convex in the mean, and it inherits from one that is."""

    name = "wavy"

    def loss(self, stock, mean, std):
        return super().loss(stock, mean, std) * (1 + 0.9 * np.sin(40 * mean))


def test_under_substitution_a_distribution_without_a_floor_gets_no_bound():
    shelfspace.register(Wavy)
    coupled, plain = (generate(8, demand="wavy", substitution=share) for share in (0.5, 0))
    result = shelfspace.solve(coupled, "exact")
    assert (result.status, result.bound) == ("feasible", None)
    assert shelfspace.solve(plain, "exact").status == "optimal"


@pytest.mark.parametrize("seed", range(60))
def test_packing_is_certain_only_when_it_is_right(seed):
    rng = np.random.default_rng(seed)
    widths, allowed = rng.integers(1, 12, 8), rng.random((8, 3)) < rng.choice([0.7, 1])
    allowed[np.arange(8), rng.integers(3, size=8)] = True
    capacities = np.full(3, -(-widths.sum() // 3)) + rng.integers(-1, 2, 3) * (seed % 2)
    every = np.array(list(itertools.product(range(3), repeat=8)))
    loads = np.stack([(every == shelf) @ widths for shelf in range(3)], axis=1)
    fitting = every[(loads <= capacities).all(axis=1) & allowed[np.arange(8), every].all(axis=1)]
    shelves, is_certain, _ = pack(widths, allowed, capacities, 10**6)
    assert is_certain
    assert not len(fitting) if shelves is None else (fitting == shelves).all(axis=1).any()


@pytest.mark.parametrize("share", ["least=0.6", "least=0.5,most=0.52", "least=0.97"])
def test_it_finds_a_plan_that_keeps_the_rows_where_the_costs_give_no_hint(examples, share):
    products = pl.read_csv(examples / "aisle.csv").with_columns(value=0)
    rule = f"share:column=brand,value=Fieldway,{share}"
    problem = shelfspace.read_problem(products, shelves=examples / "aisle_shelves.csv", constraints=[rule])
    assert shelfspace.solve(problem, "exact:effort=1").status == "optimal"


def test_rows_that_no_plan_keeps_under_substitution_are_infeasible(examples):
    rules = [f"share:column=brand,value={brand},least=0.55" for brand in ("Fieldway", "Own label")]
    files = {"shelves": examples / "aisle_shelves.csv", "substitution": 0.5, "constraints": rules}
    assert (
        shelfspace.solve(shelfspace.read_problem(examples / "aisle.csv", **files), "exact").status
        == "infeasible"
    )
