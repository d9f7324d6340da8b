import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, stats

import shelfspace
from shelfspace_generated import generate, product_table, shelf_table

RULES = ["proportional", "days-of-supply", "greedy", "relax-round"]


def shelf_of(shelf_width, width, mean, std=1.0, days=5, **columns):
    count = len(width)
    table = {"width": width, "mean_daily_sales": mean, "std_daily_sales": std, "days_to_delivery": days}
    table = {name: np.broadcast_to(column, count).copy() for name, column in (table | columns).items()}
    names = [f"P{number}" for number in range(count)]
    return shelfspace.read_problem(table | {"product": names}, shelf_width=shelf_width)


def awkward_shelf(seed, **columns):
    """Very unequal widths, minimums, maximums, optional products and products that never sell."""
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 9)
    width, fewest = rng.choice([0.1, 1, 3.7, 8, 55], count), rng.choice([0, 0, 1, 4], count)
    return shelf_of(
        round(float(width @ fewest + rng.choice([3, 40, 900])), 1),
        width,
        rng.lognormal(0, 1.5, count) * (rng.random(count) < 0.85),
        min_facings=fewest,
        max_facings=fewest + rng.choice([2, 300, 10**6], count),
        optional=rng.random(count) < 0.5,
        units_per_facing=rng.integers(1, 5, count),
        **columns,
    )


def facing_by_facing(problem, urgency):
    """The rule as a planner would say it. `urgency` is None for a product that wants no more."""
    facings, widths = problem.min_facings.tolist(), problem.widths.tolist()
    while True:
        room = problem.shelf_width - sum(z * w for z, w in zip(facings, widths, strict=True))
        offers = []
        for product, now in enumerate(facings):
            then = max(now + 1, int(problem.shelf_min_facings[product, 0]))
            fits = then <= problem.max_facings[product] and (then - now) * widths[product] <= room
            if fits and (claim := urgency(product, now, then)) is not None:
                offers.append((claim, -product, then))
        if not offers:
            return facings
        _, product, then = max(offers)
        facings[-product] = then


@pytest.mark.parametrize("seed", range(40))
def test_proportional_serves_the_product_furthest_below_its_share(seed):
    problem = awkward_shelf(seed)
    sales = [Fraction(mean) for mean in problem.demand.mean]
    due = [
        problem.shelf_width * (mean / sum(sales) if any(sales) else Fraction(1, len(sales))) for mean in sales
    ]
    expected = facing_by_facing(problem, lambda i, now, _: due[i] - now * int(problem.widths[i]))
    assert shelfspace.solve(problem, "proportional").facings.tolist() == expected


@pytest.mark.parametrize("seed", range(40))
def test_days_of_supply_serves_the_shortest_cover(seed):
    problem = awkward_shelf(seed)
    sales, units = problem.demand.mean, problem.units_per_facing[:, 0]
    expected = facing_by_facing(
        problem, lambda i, now, _: (-now * units[i] / sales[i], sales[i]) if sales[i] else None
    )
    assert shelfspace.solve(problem, "days-of-supply").facings.tolist() == expected


@pytest.mark.parametrize("elasticity", [0.0, 0.4])
@pytest.mark.parametrize("seed", range(20))
def test_greedy_takes_the_best_saving_for_its_width(seed, elasticity):
    problem = awkward_shelf(seed, space_elasticity=elasticity)

    def saving(product, now, then):
        costs = problem.cost_table.row(product)
        if then < costs.size and costs[now] > costs[then]:
            return (costs[now] - costs[then]) / ((then - now) * problem.widths[product])
        return None

    assert shelfspace.solve(problem, "greedy").facings.tolist() == facing_by_facing(problem, saving)


@pytest.mark.parametrize("seed", range(8))
def test_relax_round_rounds_the_solution_of_the_optimality_conditions(seed):
    problem = generate(12, cover=0.6 + seed / 5, seed=seed)
    days, widths = problem.demand.days, problem.widths
    demand = stats.norm(days * problem.demand.mean, np.sqrt(days) * problem.demand.std)

    def facings_at(price):  # P(demand > z)/R = price·w
        return np.maximum(demand.isf(np.minimum(price * widths * days, 1)), 0)

    relaxed = facings_at(optimize.brentq(lambda p: facings_at(p) @ widths - problem.shelf_width, 1e-14, 1))
    expected = np.floor(relaxed)
    for product in np.argsort(expected - relaxed):
        if relaxed[product] > 0 and expected @ widths + widths[product] <= problem.shelf_width:
            expected[product] += 1
    assert shelfspace.solve(problem, "relax-round").facings.tolist() == expected.tolist()


@pytest.mark.parametrize("rule", ["proportional", "days-of-supply"])
@pytest.mark.parametrize("width", [10**9, 10**12])
def test_a_vast_shelf_is_divided_by_sales(rule, width):
    result = shelfspace.solve(shelf_of(width, [1, 1, 1], [1, 3, 4]), rule)
    assert result.facings.tolist() == [width // 8, 3 * width // 8, width // 2]


def test_a_narrow_product_takes_all_that_a_wide_one_leaves():
    result = shelfspace.solve(shelf_of(1999, [1000, 0.000001], [100, 1]), "proportional")
    assert result.facings.tolist() == [1, 999_000_000]


def test_proportional_gives_equal_widths_when_nothing_sells():
    result = shelfspace.solve(shelf_of(120, [1, 2, 4], 0.0, std=0.0), "proportional")
    assert result.facings.tolist() == [40, 20, 10]


def test_proportional_fills_a_shelf_of_100_000_products():
    problem = shelfspace.read_problem(product_table(100_000), shelf_width=10**9)
    facings = shelfspace.solve(problem, "proportional").facings
    due = problem.demand.mean / problem.demand.mean.sum() * problem.shelf_width
    assert problem.shelf_width - facings @ problem.widths < problem.widths.min()
    assert np.abs(facings * problem.widths - due).max() < 2 * problem.widths.max()


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(10))
def test_tight_minimums_on_several_shelves_stay_feasible(rule, seed):
    rng = np.random.default_rng(seed)
    products = product_table(12, seed, sized=True) | {"space_elasticity": rng.uniform(0, 0.3, 12)}
    products |= {"height": np.full(12, 20.0), "min_facings": np.full(12, 2), "optional": np.arange(12) > 8}
    # Three products' minimums fill each shelf to within a centimetre.
    widths = (2 * products["width"][:9].reshape(3, 3).sum(axis=1) + 1).round(1)
    shelves = shelf_table(products, 3) | {"width": widths, "demand_factor": [0.8, 1.2, 1.0]}
    result = shelfspace.solve(shelfspace.read_problem(products, shelves=shelves, substitution=0.5), rule)
    assert (result.status, result.bound) == ("feasible", None)


@pytest.mark.parametrize("rule", RULES)
def test_every_shelf_of_several_is_put_to_use(rule):
    problem = generate(80, shelves=4, cover=0.7)
    result = shelfspace.solve(problem, rule)
    used = [result.facings @ (problem.widths * (result.shelves == shelf)) for shelf in range(4)]
    assert (problem.shelf_widths - used).max() < 2 * problem.widths.max()


@pytest.mark.parametrize("rule", RULES)
def test_substitution_changes_the_score_and_not_the_plan(rule):
    plain, coupled = (shelfspace.solve(generate(15, substitution=share), rule) for share in (0, 0.6))
    assert coupled.facings.tolist() == plain.facings.tolist()
    assert coupled.objective < plain.objective


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("problem", "objective"),
    [
        pytest.param(shelf_of(10, [3], 2, std=0), 7 / 5, id="one product"),
        pytest.param(shelf_of(10, [3, 2], 0, std=0), 0, id="no sales"),
        pytest.param(shelf_of(1, [3, 2], 2, std=0), 4, id="nothing fits"),
        pytest.param(shelf_of(99, [3, 2], 2, std=0, min_facings=5, max_facings=5), 2, id="no choice"),
        pytest.param(shelf_of(10**12, [3.000001, 2], 2), 0, id="nothing is lost"),
        pytest.param(shelf_of(60_000, [2, 2], 10_000, std=0), 14_000, id="fast sellers"),
    ],
)
def test_edge_cases_get_the_obvious_plan(rule, problem, objective):
    assert shelfspace.solve(problem, rule).objective == pytest.approx(objective, abs=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_constraints_are_unsupported(rule):
    products = product_table(2) | {"current_facings": [1, 1]}
    problem = shelfspace.read_problem(products, shelf_width=50, max_changes=1)
    assert shelfspace.solve(problem, rule).status == "unsupported"


def test_no_rule_and_no_milp_imports_on_the_clock():
    script = """
import sys, shelfspace
from shelfspace.clock import running_clock
from shelfspace_generated import generate

def timed_import(event, details):
    if event == "import" and (clock := running_clock()) and clock.seconds < clock.seconds:  # It ticks.
        print(details[0])

sys.addaudithook(timed_import)
for solver in ["relax-round", "proportional", "days-of-supply", "greedy", "milp"]:
    for shelves in (1, 2):
        assert shelfspace.solve(generate(6, shelves=shelves), solver).objective
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout == ""
