"""Constraints and cost terms: how they are given, summed, checked and blamed."""

import pickle

import numpy as np
import pytest

import shelfspace

pytestmark = pytest.mark.usefixtures("kept_workers")

PRODUCTS = {
    "product": ["a", "b", "c"],
    "brand": ["Own", None, "own"],
    "width": [2, 3, 4],
    "mean_daily_sales": [3, 2, 0.001],
    "std_daily_sales": [1, 1, 0],
    "days_to_delivery": [1, 1, 1],
    "current_facings": [1, 2, 0],
    "current_shelf": ["low", None, None],
    "pack_kg": [0.5, 1, 2],
}
SHELVES = {"shelf": ["low", "high"], "width": [12, 8]}


class MaxLoad(shelfspace.Constraint):
    """Each shelf carries at most `kg`."""

    name = "max-load"
    kg: float

    def usage(self, problem, products, facings, shelves):
        load = problem.column("pack_kg")[products] * facings
        return [load * (shelves == shelf) for shelf in range(len(problem.shelves))]

    def limits(self, problem):
        return self.kg


class Rent(shelfspace.CostTerm):
    name = "rent"
    each: float = 0.25

    def cost(self, problem, products, facings, shelves):
        return self.each * facings * (1 + shelves) + shelves


def answering(facings, shelves=(0, 0, 0), features=(*shelfspace.FEATURES, "constraints")):
    class Fixed(shelfspace.Solver):
        name = "fixed"

        def solve(self, problem, run):
            if facings == "none exists":
                raise shelfspace.Infeasible("None exists")
            return None if facings is None else shelfspace.Plan(facings, shelves)

    Fixed.features = features
    return Fixed


def read(products=PRODUCTS, **options):
    return shelfspace.read_problem(products, shelves=SHELVES, plugins=[MaxLoad, Rent], **options)


def test_the_rows_of_all_constraints_are_stacked():
    problem = read(max_changes=1, constraints=["max-load:kg=2", "share:value=Own,least=0.25,most=0.5"])
    assert problem.features == {"several_shelves", "constraints"}
    assert problem.limits.tolist() == [1, 2, 2, -5, 10]
    assert problem.usage([0, 1, 2], [1, 2, 1], [1, 1, 0]).tolist() == [
        [1, 0, 1], [0, 0, 2], [0.5, 2, 0], [-2, 0, -4], [2, 0, 4],
    ]  # fmt: skip
    assert problem.usage(np.zeros((2, 1), int), [0, 1, 2], 0).shape == (5, 2, 3)
    assert problem.keeps([3, 2, 0], [0, 1, -1]) is True
    assert problem.keeps([[3, 2, 0], [3, 2, 0]], [[0, 1, 0], [0, 0, 0]]).tolist() == [True, False]


def test_a_problem_without_constraints_has_no_rows():
    problem = read()
    assert problem.usage([0, 1], 1, 0).shape == (0, 2)
    assert problem.keeps([9, 9, 9], [0, 0, 0])


@pytest.mark.parametrize(("kg", "kept"), [(1, True), (1 - 9e-10, True), (1 - 2e-9, False)])
def test_a_sum_may_pass_its_limit_by_a_billionth(kg, kept):
    assert read(constraints=MaxLoad(kg=kg)).keeps([2, 0, 0], [0, 0, 0]) is kept


@pytest.mark.parametrize("substitution", [0, 0.5])
def test_cost_terms_are_in_the_objective_and_the_table(substitution):
    plain, charged = (
        read(substitution=substitution, **terms) for terms in ({}, {"costs": [Rent], "change_cost": 10})
    )
    plan = [2, 2, 0], [1, 0, 1]
    assert charged.objective(*plan) - plain.objective(*plan) == pytest.approx(2 + 0.5 + 10)
    assert "non_convex" in charged.features
    table = charged.tabulate(gained=np.zeros(3))
    assert table.row(2, 0).tolist() == pytest.approx([0.001, 10.25, 10.5, 10.75])


def test_the_core_refuses_a_plan_that_breaks_a_constraint():
    result = shelfspace.solve(read(constraints=["max-load:kg=2"]), answering([1, 2, 0]))
    assert result.status == "invalid"
    assert '"max-load:kg=2.0": its sum is 2.5, above the limit of 2' in result.message


def test_a_solver_written_for_the_released_features_is_unsupported():
    result = shelfspace.solve(read(max_changes=5), answering([1, 2, 0], features=shelfspace.FEATURES))
    assert (result.status, "(constraints)" in result.message) == ("unsupported", True)


def test_finding_no_plan_is_no_fault_of_the_solver():
    assert shelfspace.solve(read(max_changes=0), answering(None)).status == "timeout"


@pytest.mark.parametrize(("kg", "status"), [(1, "invalid"), (-1, "infeasible")])
def test_a_claim_that_no_plan_exists_stands_unless_the_core_knows_one(kg, status):
    assert shelfspace.solve(read(constraints=[MaxLoad(kg=kg)]), answering("none exists")).status == status


def test_a_long_chain_keeps_its_rules():
    rows = {"store": np.arange(250).repeat(3)} | {name: cells * 250 for name, cells in PRODUCTS.items()}
    del rows["current_shelf"]
    problems = shelfspace.read_problems(rows, shelf_width=12, change_cost=100)
    table = shelfspace.solve_all(problems, "exact", jobs=1).table()
    assert table["facings"].to_list() == [1, 2, 0] * 250


def faulty(usage=lambda facings: facings, limits=1):
    class Faulty(shelfspace.Constraint):
        name = "faulty"

        def usage(self, problem, products, facings, shelves):
            return usage(facings)

        def limits(self, problem):
            return limits

    return Faulty


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        (faulty(lambda facings: 1 / 0), r"failed: ZeroDivisionError.*test_terms.py, line"),
        (faulty(lambda facings: facings.fill(0)), "read-only"),
        (faulty(lambda facings: np.where(facings > 5, np.nan, 0)), 'NaN for product "a" with 6 facings on'),
        (faulty(lambda facings: facings.sum()), r"wrong shape, \(\)"),
        (faulty(lambda facings: np.ones(3)), r"wrong shape, \(3,\)"),
        (faulty(limits=[1, 2]), "wrong shape.*with 2 limits"),
        (faulty(lambda facings: None), "must return numbers, not None"),
        (faulty(lambda facings: np.array(["07"], object) * (1 + facings)), "must return numbers"),
        (faulty(limits="4"), "must return numbers"),
        (faulty(limits=np.nan), "a limit of NaN"),
    ],
)
def test_a_faulty_constraint_is_named(constraint, message):
    with pytest.raises(shelfspace.InputError, match=f'the constraint "faulty" .*{message}'):
        read(constraints=[constraint])


def test_a_fault_that_shows_only_in_a_plan_is_the_runs_error():
    problem = read(constraints=[faulty(lambda facings: np.where(facings == 5, np.nan, 0))])
    result = shelfspace.solve(problem, answering([5, 0, 0]))
    assert (result.status, result.message[:36]) == ("error", 'the constraint "faulty" gives a usag')


def test_any_column_can_be_read_also_in_a_worker(tmp_path):
    (tmp_path / "p.csv").write_text(
        "Products\n\nstore;sku;Breite;weekly sales;Pack kg;supplier;note\n"
        "N;a;2,5;14;0,5;007;x\nS;a;2;7;1.200;12;\n\nN;b;3;7;;12;y\nTotal;;7,5;28;;;\n"
    )
    problems = shelfspace.read_problems(tmp_path / "p.csv", shelf_width=9, days_to_delivery=1)
    for north, south in (problems, pickle.loads(pickle.dumps(problems[:2]))):
        assert np.array_equal(north.column("Pack kg"), [0.5, np.nan], equal_nan=True)
        assert south.column("pack_kg").tolist() == [1200]
        assert north.column("supplier").tolist() == ["007", "12"]
        assert south.column("note").tolist() == [None]
        assert north.column("Breite").tolist() == north.column("width").tolist() == [2.5, 3]
        assert (north.column("weekly sales")[0], north.column("mean_daily_sales")[0]) == (14, 2)
        with pytest.raises(shelfspace.InputError, match='did you mean "supplier"'):
            north.column("suplier")
