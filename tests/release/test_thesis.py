"""A seed gives the plan that it gave, for each of the thesis's variants."""

import pytest

import shelfspace


@pytest.mark.parametrize("variant", ["sa-linear", "sa-dynamic", "sa-log", "sa-tsa", "sa-tsa-linear"])
def test_a_variant_gives_the_released_plans(variant, record):
    for case in record("thesis")[variant]:
        problem = shelfspace.read_problem("cereals.csv", **case["problem"])
        result = shelfspace.solve(problem, case["solver"], seed=case["seed"])
        assert " ".join(map(str, result.facings)) == case["facings"], case
        assert result.objective == pytest.approx(case["objective"]), case


def test_a_released_cooling_schedule_walks_as_the_variant_that_it_copies():
    problem = shelfspace.read_problem("cereals.csv", shelf_width=200)
    copy = shelfspace.solve(problem, "sa-again:iterations=2000", plugins=["schedule.py"])
    assert copy.facings.tolist() == shelfspace.solve(problem, "sa-linear:iterations=2000").facings.tolist()
