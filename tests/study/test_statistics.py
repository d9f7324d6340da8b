import numpy as np
import pytest
from scipy import stats

from shelfspace.study.statistics import paired_tests


@pytest.mark.parametrize("seed", range(5))
def test_paired_tests_give_scipys_p_values_with_ties_and_zeros(seed):
    losses = np.random.default_rng(seed).integers(0, 6, (4, 3, 20)) + np.array([0, 0, 1, 3.0])[:, None, None]
    tests = paired_tests(list("abcd"), losses, np.zeros(3), np.zeros(4, bool))
    differences = [(losses["abcd".index(it.solver)] - losses["abcd".index(it.other)]).ravel() for it in tests]
    plain = [stats.wilcoxon(each, method="asymptotic", correction=True).pvalue for each in differences]
    assert [test.p_value for test in tests] == pytest.approx(stats.false_discovery_control(plain), rel=1e-10)
    assert tests[2].verdict == "better"
