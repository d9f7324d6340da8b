"""Each variant against a plain statement of the thesis's equations, fed the same random numbers."""

import math
from functools import cache

import numpy as np
import pytest

import shelfspace
from shelfspace_generated import generate

VARIANTS = ["sa-linear", "sa-dynamic", "sa-log", "sa-tsa", "sa-tsa-linear"]
#: The thesis's settings: T₀ (or c) and k_A.
SETTINGS = dict(zip(VARIANTS, [(0.1, 0), (1, 0), (0.5, 0), (10, 1), (0.1, 0.1)], strict=True))


def uniforms(state):
    while True:
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        yield (state >> 32) / 2**32


def plain_walk(problem, variant, k_max, seed):
    """The plan (facings, then shelves), temperature and step of each iteration, from iteration 0."""
    (t0, ka), (count, shelf_count) = SETTINGS[variant], problem.shelf_max_facings.shape
    moves, chances = map(
        uniforms, np.random.default_rng(seed).integers(2**64, size=2, dtype=np.uint64).tolist()
    )

    def placed(product, facings, shelf):
        plan = state.copy()
        plan[:, product] = facings, shelf
        fewest = problem.shelf_min_facings[product, shelf] * problem.required[product]
        fits = (plan[0] * (plan[1] == shelf)) @ problem.widths <= problem.shelf_widths[shelf]
        return plan if fits and fewest <= facings <= problem.shelf_max_facings[product, shelf] else None

    def resized(product, change):
        return placed(product, state[0, product] + change, state[1, product])

    def reshelved(product, shelf):
        had, fewest = state[0, product], problem.shelf_min_facings[product, shelf] * problem.required[product]
        most = problem.shelf_max_facings[product, shelf]
        plans = (placed(product, facings, shelf) for facings in range(max(had, fewest), min(had, 1) - 1, -1))
        return next((plan for plan in plans if plan is not None), None) if most else None

    def drawn(step):
        directions = (-1, 1) if shelf_count == 1 else (-1, 0, 1)
        product, kind = divmod(int(next(moves) * len(directions) * count), len(directions))
        if directions[kind]:
            return resized(product, directions[kind] * step)
        others = np.delete(np.arange(shelf_count), state[1, product])
        return reshelved(product, others[int(next(moves) * others.size)])

    def can_take(step):
        return any(
            resized(product, change) is not None for product in range(count) for change in (-step, step)
        )

    @cache
    def costs_of(facings, shelves):
        plan = np.array([facings, shelves])
        return problem.objective(*plan) if problem.substitution else problem.costs(np.arange(count), *plan)

    def rise_to(candidate):
        after, before = (costs_of(*map(tuple, plan.tolist())) for plan in (candidate, state))
        return np.sum(after - before)

    state, step = np.array([problem.minimum_plan.facings, problem.minimum_plan.shelves]), 1
    for product in np.flatnonzero(state[0] == 0):
        allowed = np.flatnonzero(problem.shelf_max_facings[product])
        state[1, product] = allowed[product % allowed.size] if allowed.size else 0
    if variant == "sa-dynamic":
        step = max(round(problem.shelf_width / (count * problem.widths.mean())), 1)
        while not can_take(step):
            step -= 1
    walk, verdicts, accepted_sum, uphill_sum, thermodynamic = [(state, None, step)], [], 0.0, 0.0, t0
    for k in range(1, k_max + 1):
        linear = t0 * (1 - k / k_max)
        temperature = {"sa-linear": linear, "sa-dynamic": linear, "sa-log": t0 / math.log(k + 1)}.get(
            variant, thermodynamic
        )
        candidate = None
        while candidate is None:
            candidate = drawn(step)
        rise, chance = float(rise_to(candidate)), next(chances) + 2**-33
        verdicts.append(rise <= 0 or (temperature > 0 and math.exp(-rise / temperature) >= chance))
        if verdicts[-1]:
            state, accepted_sum = candidate, accepted_sum + rise
        if rise > 0:
            uphill_sum += rise / temperature if temperature else math.inf
        if accepted_sum >= 0 or uphill_sum == 0:
            thermodynamic = t0
        else:
            thermodynamic = max(-ka * accepted_sum / uphill_sum, linear if variant == "sa-tsa-linear" else 0)
        if variant == "sa-dynamic":
            share = sum(verdicts[-100:]) / len(verdicts[-100:])
            if share > 0.7 and can_take(step + 1):
                step += 1
            elif share < 0.3:
                step = max(step - 1, 1)
        walk.append((state, temperature, step))
    return walk


@pytest.fixture(scope="module")
def problems(shelf_of):
    widths, means = [3.7, 5.1, 8, 4.2], [1.0, 2.5, 0.7, 0.2]
    limits = {"min_facings": [1, 0, 2, 0], "max_facings": [3, 20, 2, 20]}
    return {
        "mixed": generate(12),
        "limits": shelf_of(widths, means, limits, shelf_width=70),
        "past the table's end": shelf_of(
            widths, means, {"std_daily_sales": [0, 0.01, 0, 0.1]}, shelf_width=900
        ),
        "first step too large": shelf_of(widths, means, {"max_facings": [2] * 4}, shelf_width=900),
        "elastic": shelf_of(widths, means, {"space_elasticity": [0.3, 0, 0.5, 0.1]}, shelf_width=70),
        "too large to tabulate": shelf_of(widths, means, {"space_elasticity": [0.2] * 4}, shelf_width=10**9),
        "substitution": generate(8, substitution=0.7),
        "substitution of counts": generate(8, substitution=0.7, demand="poisson"),
        "substitution with kinks": shelf_of(
            widths, means, {"std_daily_sales": [0] * 4}, shelf_width=60, substitution=0.9
        ),
        "a bay": generate(12, shelves=5),
        "a bay with minimums": generate(9, shelves=3, cover=1.5, min_days_of_supply=1),
        "a bay with substitution": generate(8, shelves=2, substitution=0.7),
        "a bay with kinks": shelf_of(
            widths, means, {"std_daily_sales": [0] * 4}, shelves={"width": [25, 35]}, substitution=0.9
        ),
    }


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_variant_takes_the_walk_that_its_equations_state(variant, problems, traced):
    for seed, (name, problem) in enumerate(problems.items()):
        walk = plain_walk(problem, variant, 700, seed)
        outcome = traced(problem, f"{variant}:iterations=700", seed)
        assert outcome.facings.tolist() == walk[-1][0][0].tolist(), name
        assert len(outcome.progress) > 8
        for _, k, objective in outcome.progress:
            assert objective == problem.objective(*walk[k][0]), name
        for k, temperature in outcome.diagnostics["temperature"]:
            assert temperature == pytest.approx(walk[k][1], rel=1e-6), name
        for k, step in outcome.diagnostics["step"]:
            assert step == walk[k][2], name


@pytest.mark.parametrize("options", ["t0=0", "t0=1e-3", "t0=3", "t0=0.1,keep=best"])
def test_a_falling_schedule_takes_the_same_walk_in_batches_as_step_by_step(options, problems, monkeypatch):
    def plans():
        solver = f"sa-linear:iterations=50000,{options}"
        plain = [it for it in problems.values() if not it.features & {"coupled", "several_shelves"}]
        return [
            shelfspace.solve(problem, solver).facings.tolist()
            for problem in plain
            if problem.shelf_width < 10**9
        ]

    in_batches = plans()
    monkeypatch.setattr("shelfspace_annealing.thesis.schedule.FALLING", set())
    assert len(in_batches) == 5
    assert plans() == in_batches


def test_keep_best_returns_the_best_state_of_the_same_walk(problems):
    for problem in (problems["mixed"], problems["substitution"], problems["a bay"]):
        objectives = [problem.objective(*plan) for plan, _, _ in plain_walk(problem, "sa-log", 2000, 0)]
        result = shelfspace.solve(problem, "sa-log:iterations=2000,keep=best")
        assert result.objective == pytest.approx(min(objectives), rel=1e-12)
        assert result.objective < objectives[-1]


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_walk_with_no_feasible_move_ends_at_its_start(variant, shelf_of):
    narrow = shelf_of([5, 6], [1, 2], shelf_width=4)
    fixed = shelf_of([5, 6], [1, 2], {"min_facings": [2, 1], "max_facings": [2, 1]}, shelf_width=99)
    assert shelfspace.solve(narrow, variant).facings.tolist() == [0, 0]
    assert shelfspace.solve(fixed, variant).facings.tolist() == [2, 1]
    full = shelf_of([5, 6], [1, 2], shelves={"width": [6, 6]}, min_facings=1)
    assert shelfspace.solve(full, variant).facings.tolist() == [1, 1]


def test_a_product_that_can_only_change_shelves_does_so(shelf_of):
    shelves = {"width": [9, 5], "demand_factor": [1, 2]}
    problem = shelf_of([5], [1], {"units_per_facing": [50]}, shelves=shelves, min_facings=1)
    assert problem.minimum_plan.shelves.tolist() == [0]
    assert shelfspace.solve(problem, "sa-dynamic").shelves.tolist() == [1]


@pytest.mark.parametrize("solver", ["sa-linear:t0=0", "sa-log:c=0", "sa-tsa:t0=0", "sa-tsa-linear:t0=0"])
def test_at_zero_temperature_the_walk_only_descends(solver, traced):
    outcome = traced(generate(10), solver)
    assert (np.diff([objective for _, _, objective in outcome.progress]) <= 0).all()
    assert {temperature for _, temperature in outcome.diagnostics["temperature"]} == {0}


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_variants_refuse_products_that_get_none_or_their_minimum(variant):
    assert shelfspace.solve(generate(5, min_facings=2, optional=True), variant).status == "unsupported"


@pytest.mark.parametrize("shelves", [1, 2])
def test_a_cost_term_steers_the_walk_and_a_constraint_is_refused(shelves, shelf_of, traced):
    def priced(**rules):
        layout = {"width": [90 / shelves] * shelves}
        return shelf_of([3.7, 5.1, 8], [1, 2.5, 0.7], {"current_facings": [2, 3, 1]}, shelves=layout, **rules)

    walk = plain_walk(priced(change_cost=0.3), "sa-log", 700, 0)
    assert (
        traced(priced(change_cost=0.3), "sa-log:iterations=700").facings.tolist() == walk[-1][0][0].tolist()
    )
    assert shelfspace.solve(priced(max_changes=1), "sa-log").status == "unsupported"
