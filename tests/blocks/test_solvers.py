"""`blocks`, `milp`, `proportional` and `auto` on problems with blocks."""

import pytest

import shelfspace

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
