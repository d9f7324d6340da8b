import pytest

import shelfspace
from shelfspace.conformance.case import csv_of
from shelfspace.conformance.cases import small_cases
from shelfspace.conformance.enumeration import best_plan


def test_the_optimum_of_each_small_case_is_that_of_an_independent_enumeration(enumerated):
    for case in small_cases(shelfspace.FEATURES):
        best, expected = best_plan(case.problem), enumerated(case.problem)
        assert (best and best[0]) == (None if expected is None else pytest.approx(expected, abs=1e-12))


def test_the_printed_tables_read_back_as_the_same_problem(tmp_path, caplog):
    for case in small_cases(shelfspace.FEATURES):
        (products := tmp_path / "products.csv").write_text(csv_of(case.products))
        (shelves := tmp_path / "shelves.csv").write_text(csv_of(case.shelves))
        again = shelfspace.read_problem(products, shelves=shelves, substitution=case.substitution)
        assert best_plan(again) == best_plan(case.problem)
        assert again.features == case.problem.features
    assert caplog.text == ""


@pytest.mark.parametrize("feature", sorted(shelfspace.FEATURES))
def test_a_solver_meets_the_features_that_it_declares_and_no_other(feature):
    assert {case.problem.features for case in small_cases([feature])} == {frozenset(), frozenset([feature])}
