import numpy as np

from shelfspace.selection.tree import folds, learn


def test_one_disaster_outweighs_many_near_ties():
    costs = np.array([[0, 0.01]] * 9 + [[5, 0]])
    assert learn(np.ones((10, 1)), costs, np.arange(10)).choose(np.ones(1)) == 1


def test_two_features_are_combined_and_a_third_is_ignored():
    rng = np.random.default_rng(0)
    features = np.c_[rng.uniform(1, 9, 90), rng.choice([1, 4], 90), rng.choice([5, 20, 200, 900], 90)]
    winner = np.where(features[:, 1] > 1, 2, features[:, 2] > 50)
    tree = learn(features, (np.arange(3) != winner[:, None]) * 1.0, np.arange(90))
    assert [tree.choose(np.array(point)) for point in ([3, 1, 8], [3, 1, 2000], [3, 2, 8])] == [0, 1, 2]
    assert {feature for limits, _ in tree.leaves() for feature, _ in limits} == {1, 2}


def test_noise_does_not_displace_a_good_single_solver():
    rng = np.random.default_rng(0)
    costs = rng.exponential(1, (60, 3)) + np.array([0, 1, 1])
    assert learn(rng.uniform(1, 9, (60, 5)), costs, np.arange(60)).branches is None


def test_folds_hold_out_each_category_once_and_whole():
    groups = np.arange(75) // 3
    held_out = np.array(folds(groups))
    assert (held_out.sum(axis=0) == 1).all()
    assert all(set(groups[fold]).isdisjoint(groups[~fold]) for fold in held_out)
