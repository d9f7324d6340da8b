import numpy as np
import polars as pl
import pytest
from scipy import stats

import shelfspace


def runs_of(**gaps):
    """A table of runs from each solver's gaps by problem and seed. NaN is a failure."""
    rows = [
        {
            **{
                "problem": problem,
                "store": None,
                "category": f"c{problem % 2}",
                "solver": solver,
                "seed": seed,
            },
            **{"status": "error" if np.isnan(gap) else "feasible", "seconds": 1.0, "reference": 10.0},
            **{"gap": gap, "absolute_gap": 10 * gap, "is_optimal": bool(gap == 0)},
            "reference_kind": "optimal",
            "seconds_to_1_percent": seed + 1.0 if gap <= 0.01 else np.nan,
            "seconds_to_0_1_percent": seed + 1.0 if gap <= 0.001 else np.nan,
        }
        for solver, table in gaps.items()
        for (problem, seed), gap in np.ndenumerate(np.array(table, dtype=float))
    ]
    return pl.DataFrame(rows, schema_overrides={"store": pl.String}).fill_nan(None)


def by_solver(**gaps):
    return {row["solver"]: row for row in shelfspace.summarize(runs_of(**gaps)).to_dicts()}


def test_the_figures_match_a_hand_calculation():
    row = by_solver(a=[[0, 0.005, 0.01, 0.105, np.nan]])["a"]
    expected = {"runs": 5, "failed": 1, "mean_gap": 0.03, "median_gap": 0.0075, "worst_gap": 0.105}
    expected |= {"mean_absolute_gap": 0.3, "share_optimal": 0.2, "share_within_1_percent": 0.6}
    assert {name: row[name] for name in expected} == pytest.approx(expected)
    assert (row["seconds_to_1_percent"], row["seconds_to_0_1_percent"]) == (3, None)


def test_failures_count_against_a_solver():
    rows = by_solver(flaky=[[0, 0] + [np.nan] * 18], steady=[[0.5] * 20])
    assert (rows["steady"]["rank"], rows["flaky"]["rank"], rows["flaky"]["versus_best"]) == (1, 2, "worse")


def test_the_interval_is_near_that_of_the_normal_theory():
    gaps = np.random.default_rng(0).normal(1, 0.1, (100, 1))
    row = by_solver(a=gaps)["a"]
    expected = stats.norm.interval(0.95, gaps.mean(), gaps.std() / 10)
    assert (row["mean_gap_low"], row["mean_gap_high"]) == pytest.approx(expected, abs=0.002)


def test_the_paired_test_sees_a_small_steady_lead_but_not_noise():
    rng = np.random.default_rng(1)
    base, noise = (
        rng.uniform(0.1, 1, (30, 1)),
        rng.uniform(0, 0.01, (30, 1)) * np.resize([[1], [-0.9]], (30, 1)),
    )
    rows = by_solver(
        a=base, twin=base + noise - noise.mean() + 1e-5, behind=base + rng.uniform(0.01, 0.02, (30, 1))
    )
    assert (rows["twin"]["versus_best"], rows["behind"]["versus_best"]) == ("indistinguishable", "worse")


def test_p_values_are_corrected_for_the_number_of_pairs():
    base = np.linspace(0.1, 1, 12)[:, None]
    other = base + np.array([1, 2, 3, 4, 5, 6, -7, 8, 9, 10, 11, 12])[:, None] / 1000
    alone = stats.wilcoxon((other - base).ravel(), method="asymptotic", correction=True).pvalue
    assert by_solver(a=base, b=other)["b"]["p_value"] == pytest.approx(alone)
    # Of three pairs two have this p-value, which Benjamini and Hochberg raise by 3/2.
    assert by_solver(a=base, a2=base, b=other)["b"]["p_value"] == pytest.approx(1.5 * alone)


def test_too_few_runs_are_not_called_a_tie():
    assert by_solver(a=[[0, 0, 0]], b=[[0.5, 0.6, 0.7]])["b"]["versus_best"] == "too_few_runs"


def test_two_deterministic_solvers_gain_no_pairs_from_the_seeds_of_a_third():
    assert by_solver(a=[[0]], b=[[0.5]], c=[[0.6] * 30])["b"]["versus_best"] == "too_few_runs"


def test_each_category_has_its_own_ranking():
    summary = shelfspace.summarize(runs_of(a=[[0], [0.2]], b=[[0.1], [0]]), "category")
    assert summary.filter(rank=1).select("category", "solver").rows() == [("c0", "a"), ("c1", "b")]
