from types import SimpleNamespace

import pytest

from shelfspace_annealing import pacing


def paced(limit, iterations, compress):
    """The last stretch and the time left, on a mock clock by which an iteration takes a microsecond."""
    run, done = SimpleNamespace(time_left=limit), 0
    for stretch in pacing.stretches(run, iterations, compress=compress):
        run.time_left, done = run.time_left - (stretch[0] - done) * 1e-6, stretch[0]
    return *stretch, run.time_left


@pytest.mark.parametrize("compress", [False, True])
def test_a_budget_that_fits_the_time_is_run_in_full(compress):
    assert paced(1.0, 500_000, compress)[:3] == (500_000, 500_000, True)


@pytest.mark.parametrize(("iterations", "compress"), [(None, False), (10**9, True)])
def test_cooling_fitted_to_the_limit_ends_just_before_it(iterations, compress):
    stop, k_max, is_point, left = paced(2.0, iterations, compress)
    assert stop == k_max
    assert is_point
    assert 0 < left < 0.1


def test_a_published_schedule_is_cut_off_but_not_changed():
    stop, k_max, _, left = paced(2.0, 10**9, False)
    assert (k_max, stop) == (10**9, pytest.approx(2e6, rel=0.05))
    assert left > 0
