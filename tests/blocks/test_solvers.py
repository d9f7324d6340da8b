"""`blocks`, `milp`, `proportional` and `auto` on problems with blocks."""

from xml.etree import ElementTree

import highspy
import numpy as np
import polars as pl
import pytest

import shelfspace
from shelfspace.conformance.cases import small_cases
from shelfspace.conformance.enumeration import best_plan
from shelfspace_blocks.evening import evened
from shelfspace_milp import Milp

SEEDS = range(40)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_solver_against_enumeration(seed, tiny):
    case = tiny(seed)
    problem, optimum = case.problem, case.optimum
    results = {name: shelfspace.solve(problem, name) for name in ("auto", "milp", "proportional")}
    for name, result in results.items():
        if result.facings is not None:
            assert case.holds(result), name
        else:
            allowed = {"infeasible"} if optimum is None else set()
            allowed |= {"unsupported"} if name != "auto" else set()
            assert result.status in allowed | ({"timeout"} if name == "proportional" else set()), result
    if optimum is not None:
        assert results["auto"].solver.startswith("blocks")
        assert results["auto"].objective == pytest.approx(optimum, rel=1e-9)
        assert results["auto"].bound <= optimum + 1e-9
        if "coupled" not in problem.features:
            assert (results["milp"].status, results["milp"].objective) == (
                "optimal",
                pytest.approx(optimum, rel=1e-9),
            )


def test_the_blocks_matter_in_those_cases(tiny, enumerated):
    optima = [(tiny(seed).optimum, enumerated(tiny(seed).problem)) for seed in SEEDS]
    assert sum(free is not None and (own is None or own > free + 1e-9) for own, free in optima) >= 10


def products(brands, **columns):
    usual = {"width": 2, "mean_daily_sales": 3, "std_daily_sales": 1, "days_to_delivery": 2}
    usual = {name: [value] * len(brands) for name, value in usual.items()}
    return {"product": [f"P{k}" for k in range(len(brands))], "brand": list(brands)} | usual | columns


def blocked(table, widths, **options):
    shelves = {"level": range(1, len(widths) + 1), "width": widths} | options.pop("shelves", {})
    return shelfspace.read_problem(table, shelves=shelves, block_by="brand", **options)


@pytest.fixture(scope="module")
def aisle(examples):
    files = {"products": examples / "aisle.csv", "shelves": examples / "aisle_shelves.csv"}
    return lambda **options: shelfspace.read_problem(**files, block_by="brand", **options)


def test_the_aisle_comes_near_the_best_known_plan_and_repeats(aisle):
    result = shelfspace.solve(aisle(), seed=3)
    assert result.objective <= 1.003 * 17.022227
    assert (result.status, result.bound) == ("feasible", pytest.approx(14.771335))
    first, again = (shelfspace.solve(aisle(), "blocks:iterations=3", seed=5) for _ in range(2))
    assert first.table().equals(again.table())


@pytest.mark.parametrize(("name", "objective"), [("small", 41.430715), ("large", 11.106634)])
def test_the_best_known_plans_pass_the_check(name, objective, shared_data):
    folder = shared_data / "aalto" / name
    problem = shelfspace.read_problem(
        folder / "products.csv", shelves=folder / "shelves.csv", block_by="brand"
    )
    rows = pl.read_csv(shared_data / "blocks" / f"{name}.csv")
    shelves = [problem.shelves.index(shelf) if shelf else 0 for shelf in rows["shelf"]]
    plan = problem.arrange(rows["facings"], shelves, rows["x"].fill_null(0))
    assert problem.objective(plan.facings, plan.shelves) == pytest.approx(objective)


def test_a_saved_plan_with_blocks_is_a_start_for_a_few_changes(aisle, tmp_path):
    before = shelfspace.solve(aisle(), "proportional")
    before.write(tmp_path / "plan.csv")
    after = shelfspace.solve(aisle(present=tmp_path / "plan.csv", max_changes=3), "blocks:iterations=4")
    assert after.objective < before.objective
    assert after.changes().height <= 3


def test_the_planners_rule_gives_columns_as_wide_as_their_sales():
    table = products("ABAB", mean_daily_sales=[30, 10, 30, 10])
    result = shelfspace.solve(blocked(table, [40, 40], block_order="B,A"), "proportional")
    assert result.table()["block", "level", "x", "facings"].rows() == [
        ("B", 1, 0, 5),
        ("A", 1, 10, 15),
        ("B", 2, 0, 5),
        ("A", 2, 10, 15),
    ]


def test_among_equal_plans_a_block_has_no_empty_level():
    problem = blocked(products("AAA"), [20] * 3)
    plan = evened(problem, problem.blocks, problem.arrange([2, 2, 2], [0, 0, 2]))
    assert np.diff(np.unique(plan.shelves)).max() == 1


LOCKED = {"locked": [True] * 5, "current_facings": [2] * 5}


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        # B fills the shelf between A's two products.
        (
            lambda: blocked(products("AABCC", **LOCKED, current_shelf=[1, 3, 2, 4, 5]), [4] * 5),
            'block "A"',
        ),
        (
            lambda: blocked(
                products("AB", **{name: cells[:2] for name, cells in LOCKED.items()}, current_shelf=[2, 1]),
                [9, 9],
                shelves={"bay": ["L", "R"]},
                block_order="A,B",
            ),
            "leave out --block-order A,B",
        ),
    ],
)
def test_an_impossible_set_of_rules_names_the_blocks_that_conflict(problem, words):
    result = shelfspace.solve(problem())
    assert (result.status, words in result.message, '"C"' in result.message) == ("infeasible", True, False), (
        result
    )


@pytest.mark.parametrize("seed", [0, 2, 8, 16])
def test_another_engine_and_the_exported_model_reach_the_optimum(seed, tiny, cbc, tmp_path):
    case, solver = tiny(seed), highspy.Highs()
    shelfspace.export(case.problem, tmp_path / "model.lp")
    solver.silent()
    solver.readModel(str(tmp_path / "model.lp"))
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.run()
    result = shelfspace.solve(case.problem, "milp:engine=cbc")
    if case.optimum is None:
        assert (solver.getModelStatus(), result.status) == (
            highspy.HighsModelStatus.kInfeasible,
            "infeasible",
        )
    else:
        assert [solver.getObjectiveValue(), result.objective] == pytest.approx([case.optimum] * 2)


class Scattering(shelfspace.Solver):
    """Claims blocks, and solves the problem without them."""

    name = "scattering"
    features = ("several_shelves", "blocks")

    def solve(self, problem, run):
        return run.delegate(Milp(), problem.without_blocks(), "no blocks")


def test_plugin_check_has_cases_on_which_ignoring_the_blocks_fails():
    cases = [case.problem for case in small_cases(Scattering.features) if case.problem.blocks]
    assert "invalid" in {shelfspace.solve(problem, Scattering).status for problem in cases}
    for problem in cases:
        assert best_plan(problem)[0] == pytest.approx(shelfspace.solve(problem, "milp").objective)


def test_the_planogram_draws_each_product_at_its_x_inside_its_blocks_colour(aisle, tmp_path):
    result = shelfspace.solve(aisle(), "proportional")
    result.write(tmp_path / "plan.svg")
    drawing, svg = ElementTree.parse(tmp_path / "plan.svg"), "{http://www.w3.org/2000/svg}"
    rows = {row["product"]: row for row in result.table().iter_rows(named=True)}
    colours = set()
    for shelf in drawing.iterfind(".//*[@data-shelf]"):
        scale = float(shelf.find(f"{svg}rect").get("width")) / 250
        patches = {it.get("data-block"): it.find(f"{svg}rect") for it in shelf.iterfind("*[@data-block]")}
        for product in shelf.iterfind("*[@data-product]"):
            row, facings = rows[product.get("data-product")], product.find(f"{svg}g")
            patch, x = patches[row["block"]], float(facings[0].get("x"))
            assert x == pytest.approx(scale * row["x"], abs=0.01)
            assert -0.01 <= x - float(patch.get("x")) < float(patch.get("width"))
            colours.add((row["block"], facings.get("fill")))
    assert len(colours) == len({fill for _, fill in colours}) == 4
