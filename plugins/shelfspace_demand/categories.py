"""Several categories in one array, a row for each product. No category's figures depend on the others."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from shelfspace import Floats


class Categories:
    def __init__(self, sizes: Sequence[int]) -> None:
        self._sizes, starts = np.array(sizes), list(accumulate(sizes, initial=0))
        self._firsts = np.array(starts[:-1])
        self.rows = [slice(*ends) for ends in pairwise(starts)]

    def sums(self, values: Floats) -> Floats:
        """For each product, the sum over its category."""
        return np.add.reduceat(values, self._firsts).repeat(self._sizes)

    def times(self, left: Floats, right: Floats) -> Floats:
        """The matrix product, by category, as BLAS rounds a row by its place in the matrix."""
        product = np.empty((len(left), *right.shape[1:]))
        for rows in self.rows:
            np.matmul(left[rows], right, out=product[rows])
        return product


def dots(left: Floats, right: Floats) -> Floats:
    """Each row of `left` times that of `right`, or times its only row."""
    return np.einsum("it,it->i" if right.ndim == 2 else "it,t->i", left, right)
