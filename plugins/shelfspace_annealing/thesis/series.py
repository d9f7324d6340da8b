"""Each entry of a coupled problem's table as a Chebyshev series in the total spill P."""

import numpy as np
from numpy.polynomial import chebyshev

import shelfspace
from shelfspace import Floats, Ints
from shelfspace_annealing.thesis.energy import Coupling

#: The error allowed in an entry, as a share of the value of its product's daily demand.
_TOLERANCE = 1e-12


class Spills:
    """A table long enough for any gain by substitution, and what each of its entries spills."""

    def __init__(self, problem: shelfspace.Problem, alone: shelfspace.CostTable) -> None:
        """`alone` is the cost table without substitution."""
        self.problem = problem
        #: The largest spill of each product: their sum bounds P.
        self.peaks = np.maximum.reduceat(problem.spill(*alone.entries()), alone.start[:, 0])
        self.table = problem.tabulate(gained=problem.demand.mean * (self.peaks.sum() - self.peaks))
        self.entries = self.table.entries()
        self.spill = problem.spill(*self.entries)
        self._demand = problem.daily_demand(*self.entries)

    def costs(self, total: float, chosen: Ints | slice = slice(None)) -> Floats:
        """g(z, P) of the `chosen` entries at P = `total`."""
        products, facings, shelves = (column[chosen] for column in self.entries)
        gained = self.problem.demand.mean[products] * (total - self.spill[chosen])
        # No plan has P below one entry's own spill, but a series is fitted there too.
        return self.problem.costs(products, facings, shelves, np.maximum(gained, -self._demand[chosen]))

    def expand(
        self,
        low: float,
        high: float,
        plan: Ints,
        sizes: tuple[int, ...],
        most_terms: int,
        run: shelfspace.Run,
    ) -> tuple[Coupling, bool]:
        """The series for P from `low` to `high`, summed over the entries `plan`, and whether it converged.

        It has the first of `sizes` (Chebyshev points, each 3 times the last) that is enough, or affordable.
        """
        middle, radius = (low + high) / 2, max((high - low) / 2, 1e-12)
        tolerance = _TOLERANCE * np.abs(self.problem.values * self.problem.demand.mean)[self.entries[0]]
        samples, allowed = np.empty((0, self.spill.size)), run.time_left
        for size in sizes:
            if samples.size and (size * self.spill.size > most_terms or run.time_left < 0.85 * allowed):
                break
            points = chebyshev.chebpts1(size)
            # Every third point is one of the size before.
            samples = np.array([
                samples[at // 3] if samples.size and at % 3 == 1 else self.costs(middle + radius * x)
                for at, x in enumerate(points)
            ])  # fmt: skip
            coefficients = np.einsum(
                "pd,pe->de", chebyshev.chebvander(points, size - 1) * (2 / size), samples
            )
            coefficients[0] /= 2
            matters = (np.abs(coefficients) > tolerance + _TOLERANCE * np.abs(coefficients[0])).any(axis=1)
            if converged := not matters[-2:].any():
                coefficients = coefficients[: np.flatnonzero(matters).max(initial=0) + 2]
                break
        terms = np.ascontiguousarray(np.vstack([self.spill / radius, coefficients]).T)
        sums = np.tile(terms[plan].sum(axis=0), (2, 1))
        sums[:, 0] -= middle / radius
        return Coupling(terms, sums, 0), converged
