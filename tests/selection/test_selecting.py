import tomllib

import pytest

import shelfspace

SMALL, LARGE = "dial:at=large,there=10", "dial:at=small,there=20"


def chosen(selection):
    return {(choice.store, choice.category): choice.solver for choice in selection.choices}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "dial:sleep=0.3"),
        ({"tolerance": 0.015}, "dial:gap=1,sleep=0.15"),
        ({"max_gap": 0.01}, "dial:gap=1,sleep=0.15"),
        ({"max_gap": 0.05}, "dial:gap=5"),
        ({"max_gap": 0}, "dial:sleep=0.3"),
        ({"time_limit": 0.07}, "dial:gap=5"),
    ],
)
def test_the_need_decides(select, options, expected):
    selection = select(["dial:sleep=0.3", "dial:gap=1,sleep=0.15", "dial:gap=5"], **options)
    assert selection.choices[0].solver == expected


def test_where_no_solver_is_in_time_the_reason_says_so(select):
    (choice,) = select("dial:sleep=0.1,gap=1|2", time_limit=0.01).choices
    assert choice.solver == "dial:sleep=0.1,gap=1"
    assert choice.reason.endswith("no candidate kept to the time limit")


def test_a_gap_that_no_solver_meets_gives_the_closest_and_says_so(select):
    (choice,) = select("dial:gap=7|3|5", max_gap=0.01).choices
    assert (choice.solver, choice.runner_up) == ("dial:gap=3", "dial:gap=5")
    assert (choice.gap, choice.absolute_gap, choice.runner_up_gap) == pytest.approx((0.03, 3, 0.05))
    assert choice.reason.startswith("no solver is within 1%, so lowest lost sales: gap 3% in ")
    assert "runner-up dial:gap=5: gap 5% in " in choice.reason


@pytest.mark.parametrize(
    ("solvers", "expected"),
    [
        (["seeded:gap=9,seed=0,then=0", "seeded:gap=5"], "seeded:gap=5"),  # Lucky at first.
        (["seeded:gap=0,seed=0,then=20", "seeded:gap=5"], "seeded:gap=0,seed=0,then=20"),  # Unlucky at first.
        (["seeded:seed=9,then=-1", "seeded:gap=50"], "seeded:gap=50"),  # Fails with a held-out seed.
    ],
)
def test_a_stochastic_solver_is_judged_over_all_seeds(select, solvers, expected):
    assert select(solvers).choices[0].solver == expected


def test_a_solver_is_not_chosen_where_it_failed(select, chain):
    selection = select(["dial:at=tea,there=-1", "dial:gap=5"], chain(tea=2, jam=2))
    assert chosen(selection) == {(None, "tea"): "dial:gap=5", (None, "jam"): "dial:at=tea,there=-1"}
    assert "ruled out: dial:at=tea,there=-1 (error)" in selection.choices[0].reason


@pytest.mark.parametrize("reference", ["prover", None])
def test_a_failure_in_any_sampled_store_rules_a_solver_out(select, chain, reference):
    fragile = f"dial:at={'|'.join(f'S{store}' for store in range(6))},there=-1"
    selection = select([fragile, "dial:gap=5"], chain(stores=6, tea=2), reference=reference)
    assert chosen(selection) == {(None, "tea"): "dial:gap=5"}


def test_a_category_on_which_all_fail_has_no_choice(select, chain):
    selection = select("dial:at=tea,there=-1", chain(tea=2, jam=2))
    assert chosen(selection)[None, "tea"] is None
    assert [choice.category for choice in selection.policy.choices] == ["jam"]


def test_a_store_that_differs_gets_an_override(select, chain):
    selection = select(["dial:at=S4,there=9", "dial:gap=3"], chain(stores=6, tea=2))
    assert chosen(selection) == {(None, "tea"): "dial:at=S4,there=9", ("S4", "tea"): "dial:gap=3"}


def test_clear_losers_are_dropped_and_stores_are_sampled(select, chain):
    selection = select("seeded:gap=0|10|20|30", chain(stores=200, tea=2), seeds=6)
    # The winner has 10 stores × 6 seeds, and each loser one seed in three stores.
    assert (selection.cost.runs, selection.cost.full_runs) == (60 + 3 * 3, 4 * 200 * 6)


def test_the_runs_of_a_comparison_are_reused(select, chain, dials, tmp_path):
    problems, options = chain(stores=2, tea=2, jam=20), {"seeds": 3, "out": tmp_path}
    shelfspace.compare(problems, "seeded:gap=0|10", reference="prover", plugins=[dials], **options)
    cost = select("seeded:gap=0|10", problems, **options).cost
    assert cost.reused_runs == cost.runs > 0


def test_an_unseen_category_gets_a_solver_by_its_features(select, chain, dials):
    selection = select([SMALL, LARGE], chain(a=2, b=3, c=4, d=30, e=40, f=50, g=5, h=6))
    results = shelfspace.solve_all(chain(few=7, many=90), policy=selection.policy, plugins=[dials])
    assert [result.solver for result in results] == [SMALL, LARGE]
    unseen = selection.evaluation[1]
    # The single best solver loses 10 units on each of three large categories out of eight.
    assert (unseen.held_out, unseen.single_best, unseen.measure) == ("categories", SMALL, "units")
    assert unseen.policy_regret_units == 0
    assert unseen.single_best_regret_units >= 30 / 8
    assert unseen.share_closed == 1


def test_what_features_cannot_tell_is_not_credited_on_unseen_categories(select, chain):
    selection = select(["dial:gap=4,at=a,there=0", "dial:gap=2"], chain(a=2, b=2, c=2, d=2))
    seen, unseen = selection.evaluation
    assert (seen.share_closed, unseen.share_closed) == (1, 0)
    assert unseen.policy_regret_units == pytest.approx(2 / 4)


def test_luck_on_the_training_seeds_is_not_credited(select, chain):
    selection = select(["seeded:seed=2,then=30", "seeded:gap=5", "dial:gap=40"], chain(tea=2), seeds=3)
    assert (selection.evaluation[0].single_best, selection.choices[0].solver) == (
        "seeded:seed=2,then=30",
        "seeded:gap=5",
    )


def test_the_command_writes_a_policy_that_solve_applies(cli, dials, tmp_path):
    header = "category,product,width,mean_daily_sales,std_daily_sales,days_to_delivery\n"
    (tmp_path / "p.csv").write_text(header + '"te""a",p,1,200,0,1\njam,p,1,200,0,1\n')
    shared = ["p.csv", "--shelf-width", 100, "--plugin", dials]
    select = ["select", *shared, "--solver", "dial:gap=1|9", "--reference", "prover", "-o", "policy.toml"]
    printed = cli(*select, "--max-gap", "2%", "--time-limit", 7).stdout
    assert printed.startswith("dial:gap=1 wins everywhere.")
    assert "closes" not in printed
    policy = tomllib.loads((tmp_path / "policy.toml").read_text())
    assert (policy["format_version"], policy["time_limit"]) == (1, 7)
    choices = cli(*select, "--format", "json").json["choices"]
    assert [(c["store"], c["category"], c["solver"]) for c in choices] == [
        (None, name, "dial:gap=1") for name in ('te"a', "jam")
    ]
    results = cli("solve", *shared, "--policy", "policy.toml", "--format", "json").json["results"]
    assert [(r["solver"], choices[k]["reason"] in r["reason"]) for k, r in enumerate(results)] == [
        ("dial:gap=1", True)
    ] * 2


@pytest.mark.parametrize("options", [{"max_gap": -1}, {"tolerance": float("nan")}, {"stores": 0}])
def test_bad_settings_are_refused(select, options):
    with pytest.raises(shelfspace.InputError, match=next(iter(options)).replace("_", "-")):
        select("dial", **options)


def test_a_policy_survives_writing_and_reading(select, chain, tmp_path):
    policy = select("dial:gap=1|2", chain(**{'a "b"\\\n# ä': 2, "007": 3})).policy
    policy.write(tmp_path / "p.toml")
    assert shelfspace.Policy.read(tmp_path / "p.toml") == policy
