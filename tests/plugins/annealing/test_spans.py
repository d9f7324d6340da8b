"""Compiled code sees the same cells in a span as NumPy does in the array."""

from typing import NamedTuple

import numba
import numpy as np

from shelfspace_annealing.native import spans


class Arrays(NamedTuple):
    cube: np.ndarray
    pairs: np.ndarray
    strided: np.ndarray


def shuffled(arrays):
    cube, pairs, strided = spans(arrays)
    planes, rows, _ = cube.shape
    for plane in range(planes):
        for row in range(rows):
            for at in range(len(cube[plane, row])):
                cube[plane, row, at] = cube[plane][row][at] * 2 + plane * 100 + row * 10 + at
    pairs[0] = pairs[2]
    pairs[1].count += strided[-1]


def test_reading_and_writing_by_any_index():
    cube = np.arange(24.0).reshape(2, 3, 4)
    pairs = np.array([(1, 0.5), (2, 1.5), (3, 2.5)], [("count", np.int64), ("share", np.float64)])
    plane, row, at = np.indices(cube.shape)
    expected = cube * 2 + plane * 100 + row * 10 + at
    numba.njit(shuffled)(Arrays(cube, pairs, np.arange(6)[::2]))
    assert cube.tolist() == expected.tolist()
    assert pairs.tolist() == [(3, 2.5), (6, 1.5), (3, 2.5)]
