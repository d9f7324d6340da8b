"""Each edit's plan is held against trying every plan of the problem as the files give it."""

import itertools

import numpy as np
import pytest

import shelfspace
from shelfspace.web import adjusting

#: By enumeration, in tests/rules.
OPTIMUM = 4.346321


@pytest.fixture(scope="module")
def best_where(examples):
    problem = shelfspace.read_problem(examples / "sauces.csv", shelves=examples / "sauces_shelves.csv")
    ways = [
        [(0, 0), *((z, s) for s in (0, 1) for z in range(1, most[s] + 1))]
        for most in problem.shelf_max_facings
    ]
    facings, shelves = np.array(list(itertools.product(*ways))).transpose(2, 0, 1)
    objectives, loads = (
        problem.objective(facings, shelves),
        [(facings * (shelves == s)) @ problem.widths for s in (0, 1)],
    )

    def best(widths=(44, 44), **locks):
        kept = (loads[0] <= widths[0]) & (loads[1] <= widths[1])
        for name, (count, shelf) in locks.items():
            at = problem.products.index(name)
            kept &= facings[:, at] > 0 if count is None else facings[:, at] == count
            kept &= shelf is None or shelves[:, at] == shelf
        return pytest.approx(objectives[kept].min())

    return best


@pytest.mark.parametrize(("do", "change"), [("give", 1), ("take", -1), ("lock", 0)])
def test_the_rest_is_solved_around_a_products_facings(sauces, best_where, do, change):
    before = sauces.product("mayo")
    sauces.act(do, product="mayo")
    after = sauces.product("mayo")
    assert (after.facings, after.shelf, after.is_locked) == (before.facings + change, before.shelf, True)
    assert sauces.objective == best_where(mayo=(after.facings, after.shelf))
    assert sauces.state.view.figures.optimum == pytest.approx(OPTIMUM, abs=1e-6)


def test_a_move_leaves_the_facings_free(sauces, best_where):
    said = sauces.act("move", product="ketchup", shelf="high")
    assert sauces.objective == best_where(ketchup=(None, 1))
    assert said.startswith("ketchup stands on shelf high. That costs 0.460 units a day.")
    assert "10.6% above the optimum" in sauces.html


def test_a_dropped_product_goes_whatever_its_minimum_and_can_come_back(planner, examples, best_where):
    sauces = planner(examples / "sauces.csv", shelves=examples / "sauces_shelves.csv", min_facings=1)
    sauces.act("drop", product="mayo")
    others = dict.fromkeys(("ketchup", "mustard", "relish", "soy", "chilli"), (None, None))
    assert sauces.objective == best_where(mayo=(0, None), **others)
    sauces.act("give", product="mayo")
    assert sauces.objective == best_where(mayo=(1, None), **others)


def test_the_saving_falls_by_what_an_edit_costs_also_where_present_shelves_are_unknown(planner):
    aisle = planner()
    aisle.act("example")
    before = aisle.state.view.figures
    aisle.act("give", product="C06")
    after = aisle.state.view.figures
    assert before.saving.amount - after.saving.amount == pytest.approx(after.objective - before.objective)


def test_a_wider_shelf_saves(sauces, best_where):
    assert "That saves" in sauces.act("width", shelf="low", value="60")
    assert sauces.objective == best_where(widths=(60, 44))
    assert "Your edits save" in sauces.html


def test_a_cap_on_changes_and_its_removal(sauces):
    sauces.act("max_changes", value="2")
    assert (sauces.objective, sauces.state.view.figures.changes) == (pytest.approx(7.807392, abs=1e-6), 2)
    sauces.act("max_changes", value="")
    assert (sauces.objective, sauces.state.history.edits) == (pytest.approx(OPTIMUM, abs=1e-6), ())


def test_products_can_be_kept_on_their_shelves(sauces, best_where):
    held = {it.id: (None, it.shelf) for it in sauces.state.view.products if it.facings}
    sauces.act("hold")
    sauces.act("move", product="ketchup", shelf="high")
    assert sauces.objective == best_where(**held | {"ketchup": (None, 1)})
    assert [it.id for it in sauces.state.view.products if it.is_locked] == ["ketchup"]


def test_a_lock_from_the_file_can_be_lifted(planner):
    planner = planner(shelf_width="30")
    planner.drop(
        "p.csv",
        "product,width,mean_daily_sales,days,current_facings,locked\na,10,9,1,1,yes\nb,10,0.1,1,0,no\n",
    )
    assert planner.product("a").facings == 1
    planner.act("lock", product="a")
    assert (planner.product("a").facings, planner.product("a").is_locked) == (3, False)


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([("move", {"product": "soy", "shelf": "high"})], "there it is too tall"),
        ([("give", {"product": "ketchup"})] * 4, "max_facings allows 4"),
        ([("lock", {"product": "ketchup"}), ("width", {"shelf": "low", "value": "5"})], "but has 5"),
        ([("max_changes", {"value": "0"}), ("give", {"product": "mayo"})], "--max-changes 0"),
        ([("max_changes", {"value": "1.5"})], "whole number"),
        ([("width", {"shelf": "low", "value": "nan"})], "must be a number"),
        ([("block_by", {"value": "colour"})], 'unknown column "colour"'),
    ],
)
def test_an_impossible_edit_is_explained_and_undone(sauces, steps, reason):
    for do, fields in steps:
        before = sauces.state
        try:
            sauces.act(do, **fields)
        except shelfspace.InputError as error:
            refusal = str(error)
            break
    assert reason in refusal
    assert sauces.state is before


def test_shelves_too_narrow_for_any_plan_can_be_widened(planner, examples):
    cereals = planner(examples / "cereals.csv", shelf_width="20", min_facings=1)
    assert "There is no plan" in cereals.html
    assert cereals.act("width", shelf="1", value="30").endswith("There is no plan.")
    assert cereals.act("width", shelf="1", value="200").endswith("Now there is a plan.")


def test_undo_and_redo_bring_back_each_picture(sauces):
    pictures = [sauces.state.view.drawing]
    for do, product in (("give", "mayo"), ("drop", "ketchup")):
        sauces.act(do, product=product)
        pictures.append(sauces.state.view.drawing)
    assert len(set(pictures)) == 3
    for do, at in (("undo", 1), ("undo", 0), ("undo", 0), ("redo", 1), ("redo", 2), ("undo", 1)):
        sauces.act(do)
        assert sauces.state.view.drawing == pictures[at]
    sauces.act("take back")
    assert (sauces.act("redo"), sauces.state.view.drawing) == ("There is nothing to redo.", pictures[0])


def test_each_category_keeps_its_own_edits(planner, examples):
    chain = planner(examples / "chain.csv", shelves=examples / "chain_shelves.csv")
    chain.act("drop", product="CER01")
    stale = adjusting.Handle(do="give", product=0, about=chain.state.about)
    chain.act("store", value="South")
    assert (chain.state.key, chain.state.history.edits) == (("South", "Cereal"), ())
    with pytest.raises(shelfspace.InputError, match="out of date"):
        chain.desk.act(stale)
    chain.act("store", value="North")
    assert (chain.product("CER01").facings, chain.product("CER01").is_locked) == (0, True)


def test_on_like_shelves_an_edit_moves_few_products(planner):
    rng = np.random.default_rng(5)
    rows = (f"p{k},{rng.integers(50, 140) / 10},{rng.gamma(1.5, 2):.2f},2,5" for k in range(80))
    planner = planner()
    planner.drop("p.csv", "\n".join(["product,width,mean_daily_sales,days,units_per_facing", *rows]))
    planner.act("shelves", rows=[["", "125", "", ""]] * 10)
    before = planner.state.view.standing
    planner.act("give", product=before[0][0])
    assert len(set(before) - set(planner.state.view.standing)) <= 12
    assert planner.state.view.figures.is_proven
    again, own = planner.plan_of_command()
    assert again.equals(own)
