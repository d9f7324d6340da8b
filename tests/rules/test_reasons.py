"""Why a product has no facing, and why a problem has no plan."""

import pytest

import shelfspace
from shelfspace.plans.omissions import reasons

PRESENT = {"present": "present.csv"}


def solved(solver="auto", **options):
    problem = shelfspace.read_problem("sauces.csv", shelves="shelves.csv", plugins=["load.py"], **options)
    return shelfspace.solve(problem, solver)


def test_the_best_seller_is_told_what_the_minimums_leave(run, caplog):
    printed = run("solve no-room.csv --shelf-width 40")
    assert "No facing (1): cocoa\n  cocoa: its minimum needs 30, and the other minimums leave 20" in printed
    assert "One unit a facing is assumed" in caplog.text


def test_depths_leave_nothing_to_assume(run, caplog):
    run("solve sauces.csv --shelves shelves.csv --solver greedy")
    assert "One unit" not in caplog.text


@pytest.mark.parametrize(
    ("columns", "options", "product", "reason"),
    [
        ({}, {}, 3, "making room would cost more than it saves"),
        ({}, {"finger_space": 7}, 4, "it fits no shelf, being too tall"),
        ({"shelf_zone": {"soy": "chilled"}}, {}, 4, "it fits no shelf, being outside its shelf_zone"),
        ({"locked": {"chilli": "yes"}}, PRESENT, 5, "it is locked without one"),
        ({}, {"min_days_of_supply": 6, "optional": True}, 0, "of-supply 6 needs 5, but max_facings is 4"),
        ({}, PRESENT | {"max_changes": 0}, 5, "a facing would break --max-changes 0"),
        ({}, PRESENT | {"change_cost": 9}, 5, "would save no more than it adds in --change-cost 9"),
        ({}, {"constraints": "share:value=Own,most=0"}, 2, "a facing would break share:value=Own,most=0.0"),
    ],
)
def test_each_product_without_a_facing_gets_its_reason(sauces, columns, options, product, reason):
    sauces(**columns)
    result = solved(**options)
    given = reasons(result)
    assert list(given) == (result.facings == 0).nonzero()[0].tolist()
    assert given[product].endswith(reason)


def test_a_solver_that_overlooks_a_product_is_blamed_for_it():
    class Idle(shelfspace.Solver):
        name, features = "idle", shelfspace.FEATURES

        def solve(self, problem, run):
            return problem.minimum_plan

    assert reasons(solved(Idle))[0].startswith("the solver left it out, though it fits and would save 2 a")


def test_minimums_that_cannot_be_packed_say_by_how_much(run):
    printed = run("solve unpackable.csv --shelves unpackable-shelves.csv", code=1)
    assert "by 20) or require one product fewer" in printed


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        (
            {},
            PRESENT | {"max_changes": 0, "min_facings": 1, "max_days_of_supply": 99},
            "No plan for these shelves keeps --min-facings 1 and --max-changes 0 together. The smallest "
            'repairs found, each enough alone: exempt "chilli" from --min-facings 1; use --max-changes 1',
        ),
        (
            # Four facings of mayo and of relish are 64 of 88 wide.
            {},
            {"constraints": ["max-load:kg=99", "share:value=Own,least=0.8"]},
            "keeps max_facings and share:value=Own,least=0.8 together. The smallest repairs found, each "
            "enough alone: exempt ",
        ),
        ({}, {"constraints": "share:value=Own,least=0.9"}, "found: use share:value=Own,least=0.7272"),
        (
            # One facing of each weighs 2.4, and ketchup's is the only one over 0.5.
            {},
            {"constraints": "max-load:kg=1.85", "min_facings": 1},
            'exempt "ketchup" from --min-facings 1; use max-load:kg=2.4',
        ),
        (
            {"locked": {"relish": "yes", "soy": "yes"}},
            PRESENT | {"constraints": "share:value=Own,most=0.1"},
            'unlock "relish"; use share:value=Own,most=0.2387',
        ),
        (
            {"locked": {"mayo": "yes"}},
            PRESENT | {"min_facings": 2},
            'Product "mayo" is locked at 1 facing on shelf "low", but --min-facings 2 needs 2: unlock it',
        ),
        (
            {"locked": {"ketchup": "yes"}},
            PRESENT | {"finger_space": 2},
            'locked at 1 facing on shelf "high", but there it is too tall',
        ),
        ({"shelf_zone": {"soy": "eye"}}, {"min_facings": 1}, "fits no shelf, being outside its shelf_zone"),
    ],
)
def test_an_infeasible_problem_names_its_conflict_and_repairs(sauces, columns, options, message):
    sauces(**columns)
    result = solved(**options)
    assert result.status == "infeasible"
    assert message in result.message


def test_locks_that_overfill_a_shelf_say_by_how_much(sauces):
    sauces("sauces-at-optimum.csv", locked={"ketchup": "yes", "soy": "yes"})
    problem = shelfspace.read_problem("sauces-at-optimum.csv", shelves="shelves-narrower.csv")
    assert shelfspace.solve(problem).message == (
        "Locked facings of the products that fit only low need 44 but those shelves are 38 wide: "
        "widen them by 6 or unlock a product"
    )


def test_a_false_claim_that_no_plan_exists_is_found_out():
    class Gloomy(shelfspace.Solver):
        name, features = "gloomy", ("several_shelves", "constraints")

        def solve(self, problem, run):
            raise shelfspace.Infeasible("None exists")

    assert solved(Gloomy, constraints="share:value=Own,least=0.5").status == "invalid"
