import dataclasses
import pickle

import numpy as np
import pytest
from scipy import integrate, stats

import shelfspace
from shelfspace.model.plan import Plan
from shelfspace.running.checking import feasible_plan
from shelfspace_generated import generate, product_table, shelf_table


def certain(means, **columns):
    """Products without spread, delivered daily, so that a loss is max(mean − stock, 0)."""
    count = len(means)
    return {
        "product": list("abcd")[:count],
        "width": [1] * count,
        "mean_daily_sales": means,
        "std_daily_sales": [0] * count,
        "days_to_delivery": [1] * count,
    } | columns


@pytest.mark.parametrize("facings", [0, 1, 4, 9])
def test_the_objective_is_the_thesiss_integral(facings):
    table = certain([2.5], std_daily_sales=[1.8], days_to_delivery=[5], units_per_facing=[3], value=[2])
    density = stats.norm(5 * 2.5, 5**0.5 * 1.8).pdf
    lost, _ = integrate.quad(
        lambda sold: (sold - 3 * facings) * density(sold), 3 * facings, 100, epsabs=1e-14
    )
    assert shelfspace.read_problem(table, shelf_width=9).objective([facings]) == pytest.approx(2 * lost / 5)


def test_substitution_matches_a_hand_calculation():
    # a loses 4 and b 1. Half of it moves: a gains 0.5·1·6/7, b 0.5·4·3/4, and c 0.5·(4·1/4 + 1·1/7).
    # a and b are sold out, so the sales are 2, 2 and 1 + 4/7.
    problem = shelfspace.read_problem(certain([6, 3, 1], value=[1, 2, 3]), shelf_width=20, substitution=0.5)
    assert problem.objective([2, 2, 5]) == pytest.approx(1 * (6 - 2) + 2 * (3 - 2) + 3 * (1 - 11 / 7))


def test_only_real_demand_is_passed_on_though_the_normal_loses_more():
    problem = shelfspace.read_problem(certain([1, 5], std_daily_sales=[4, 0]), shelf_width=20, substitution=1)
    phantom = stats.norm(1, 4).expect(lb=0)
    assert phantom > 2
    assert problem.objective([0, 20]) == pytest.approx(phantom - 1)


def test_nothing_moves_where_no_other_product_sells():
    problem = shelfspace.read_problem(certain([4, 0]), shelf_width=9, substitution=1)
    assert problem.objective([1, 3]) == 3


def test_elasticity_and_eye_level_match_a_hand_calculation():
    table = certain([3, 3], space_elasticity=[0.5, 0.5], current_facings=[2, 4], units_per_facing=[5, 5])
    problem = shelfspace.read_problem(table, shelves={"width": [20], "demand_factor": [1.5]})
    # a sells 3·1.5·√(8/2) = 9. b is on no shelf and sells nothing.
    assert problem.objective([8, 0]) == pytest.approx((3 - 9) + 3)
    assert problem.daily_demand(np.array([1]), np.array([0])) == pytest.approx(3 * (1 / 4) ** 0.5)
    assert problem.features == {"non_convex"}


def test_units_behind_a_facing_follow_from_depth_and_stacking():
    table = certain([1] * 4, depth=[0.2, 0.25, 0.2, 0.2], height=[0.1, 0.1, 0.4, 0.1], weight=[1, 1, 1, 6])
    table |= {"max_stack": [5, None, 1, 1], "units_per_facing": [None, None, None, 7]}
    shelves = {"width": [9, 9], "depth": [0.6, 0.2], "height": [0.3, 0.5], "max_weight": [None, 5]}
    problem = shelfspace.read_problem(table, shelves=shelves)
    fits = problem.shelf_max_facings > 0
    assert (problem.units_per_facing * fits).tolist() == [[9, 5], [2, 0], [0, 1], [7, 0]]


@pytest.mark.parametrize(
    ("rule", "facings"),
    [
        ({"min_cases": 1.5}, [4, 2]),
        ({"min_days_of_supply": 30}, [1, 12]),
        ({"min_facings": 3}, [3, 3]),
        ({"min_facings": 3, "min_cases": 1.5}, [4, 3]),
    ],
)
def test_planners_rules_set_the_minimum(rule, facings):
    table = certain([0.1, 2], case_pack=[12, 6], units_per_facing=[5, 5], min_facings=[0, 2])
    assert shelfspace.read_problem(table, shelf_width=99, **rule).min_facings.tolist() == facings


def test_an_optional_product_gets_none_or_its_minimum():
    table = certain([1, 9], min_facings=[3, 0], optional=[True, False], value=[2, 1])
    plans = [
        shelfspace.solve(shelfspace.read_problem(table, shelf_width=w)).facings.tolist() for w in (5, 12)
    ]
    assert plans == [[0, 5], [3, 9]]


@pytest.mark.parametrize(
    ("columns", "rules", "words"),
    [
        ({"height": [50, 10]}, {"min_facings": 1}, 'Product "a" fits no shelf, being too tall'),
        ({"width": [11, 1]}, {"min_facings": 1}, "--min-facings 1 needs 11 but its widest shelf is 10"),
        (
            {"max_facings": [9, 3]},
            {"min_days_of_supply": 2},
            '"b" needs 6 facings for --min-days-of-supply 2',
        ),
        ({"height": [25, 25]}, {"min_facings": 6}, "fit only low need 12 but those shelves are 10 wide"),
    ],
)
def test_an_impossible_problem_names_the_product_or_rule(columns, rules, words):
    shelves = {"shelf": ["low", "top"], "width": [10, 10], "height": [30, 20]}
    result = shelfspace.solve(shelfspace.read_problem(certain([2, 3], **columns), shelves=shelves, **rules))
    assert result.status == "infeasible"
    assert words in result.message


def test_a_problem_cannot_be_changed_even_after_pickling():
    problem = pickle.loads(pickle.dumps(generate(5)))
    for array in (problem.widths, problem.min_facings, problem.demand.mean, problem.cost_table.costs):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.substitution = 1


@pytest.mark.parametrize("demand", ["normal", "poisson", "negative-binomial", "gamma"])
def test_a_cost_row_ends_only_where_more_facings_save_nothing(demand):
    problem = shelfspace.read_problem(product_table(12), shelf_width=10**6, demand=demand)
    last = problem.cost_table.last[:, 0]
    assert last.max() < 1000
    assert problem.objective(last) <= 1e-12 * problem.empty_objective
    assert problem.cost_table.row(3)[2] == problem.costs(np.array([3]), np.array([2]))


@pytest.mark.parametrize("substitution", [0, 0.5])
def test_a_moves_cost_is_the_difference_of_objectives(substitution):
    problem = generate(5, shelves=2, substitution=substitution)
    before, after = problem.objective(
        [[1, 2, 0, 3, 1], [1, 4, 0, 3, 1]], [[0, 0, -1, 1, 1], [0, 1, -1, 1, 1]]
    )
    assert problem.move_cost([1, 2, 0, 3, 1], 1, 2, [0, 0, -1, 1, 1], 1) == pytest.approx(after - before)


@pytest.mark.parametrize("shelves", [1, 4])
def test_repair_makes_a_feasible_plan_of_any_numbers(shelves):
    rng = np.random.default_rng(shelves)
    table = product_table(15, sized=True) | {
        "min_facings": rng.integers(0, 3, 15),
        "optional": rng.random(15) < 0.3,
    }
    problem = shelfspace.read_problem(table, shelves=shelf_table(table, shelves, 0.5))
    wild = rng.normal(2, 9, (200, 15))
    wild[0, :3] = np.nan, np.inf, -np.inf
    repaired = problem.repair(wild, rng.integers(-3, 9, (200, 15)))
    for facings, places in zip(repaired.facings, repaired.shelves, strict=True):
        assert feasible_plan(problem, Plan(facings, places))[0].tolist() == facings.tolist()


def test_repair_leaves_an_optimum_alone():
    best = shelfspace.solve(problem := generate(30))
    assert problem.repair(best.facings).facings.tolist() == best.facings.tolist()


def test_repair_does_not_crowd_all_products_onto_the_deepest_shelf():
    problem = generate(150, shelves=5, cover=0.75)
    plan = problem.repair(problem.min_facings)
    assert problem.objective(plan.facings, plan.shelves) < 1.3 * shelfspace.solve(problem, "lagrange").bound
