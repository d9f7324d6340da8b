"""The base classes of constraints and cost terms, and the checks on what they return."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from shelfspace.errors import FaultyTerm, InputError
from shelfspace.extending.blame import describe
from shelfspace.extending.options import Configurable, spec_text
from shelfspace.model.arrays import Floats, Ints
from shelfspace.model.problem import Problem
from shelfspace.model.terms import Choices, flattened
from shelfspace.streams import printing_aside


class _Term(Configurable):
    _kind: ClassVar[str]

    def __str__(self) -> str:
        return spec_text(self)

    def _fault(self, what: str) -> FaultyTerm:
        return FaultyTerm(f'the {self._kind} "{self}" {what}')

    def _numbers(self, method: Callable[..., Any], *arguments: Any) -> Floats:
        try:
            with printing_aside():
                answer = method(*arguments)
        except FaultyTerm:
            raise
        except (Exception, SystemExit) as error:
            cause = error if isinstance(error, InputError) else describe(error)
            raise self._fault(f"failed: {cause}") from error
        try:
            numbers = np.asarray(answer)
            if numbers.dtype.kind == "O":  # Not by a cast, which would take the text "07" * 2 for 707.
                numbers = np.array(numbers.tolist())
            if numbers.dtype.kind in "biuf":
                return numbers.astype(np.float64)
        except (TypeError, ValueError, OverflowError):
            pass
        raise self._fault(f"must return numbers, not {answer!r:.60}")

    def _finite(self, numbers: Floats, what: str, problem: Problem, choices: Choices) -> Floats:
        if not (finite := np.isfinite(numbers)).all():
            product, facings, shelf = (column[np.nonzero(~finite)[-1][0]] for column in choices)
            where = f" on shelf {problem.shelves[shelf]}" if facings and len(problem.shelves) > 1 else ""
            value = str(numbers[~finite][0]).replace("nan", "NaN")
            raise self._fault(
                f'gives a {what} of {value} for product "{problem.products[product]}" with {facings} '
                f"facings{where}: it must be finite, and a blank cell counts as NaN"
            )
        return numbers


class Constraint(_Term):
    """Subclass with a `name`, a `usage` and `limits`. Typed fields are options.

    A plan keeps it if each sum of `usage` over the products is at most its limit.
    """

    _kind = "constraint"

    def usage(self, problem: Problem, products: Ints, facings: Ints, shelves: Ints) -> ArrayLike:
        """What `products` (indices) use with their `facings` on their `shelves` (indices).

        The three arrays have one shape. Return that shape, or k such arrays stacked, for k sums.
        """
        raise NotImplementedError(f"{type(self).__name__} has no usage method")

    def limits(self, problem: Problem) -> ArrayLike:
        """The most that each sum may be: one number for all, or k."""
        raise NotImplementedError(f"{type(self).__name__} has no limits method")

    def _limits(self, problem: Problem, /) -> Floats:
        limits = self._numbers(self.limits, problem)
        if limits.ndim > 1:
            raise self._fault(f"gives limits of the shape {limits.shape}: return one number, or a list")
        if not np.isfinite(limits).all():
            value = str(limits[~np.isfinite(limits)][0]).replace("nan", "NaN")
            raise self._fault(f"gives a limit of {value}: it must be finite")
        if limits.ndim:
            return limits
        # One more than there are products, so that an answer by product does not pass by chance.
        choices, shape = flattened(np.zeros(len(problem.products) + 1), 0, 0)
        usage = self._numbers(self.usage, problem, *choices)
        return limits.repeat(len(usage) if usage.shape[1:] == shape else 1)

    def _usage(self, problem: Problem, choices: Choices, rows: int, /) -> Floats:
        usage, size = self._numbers(self.usage, problem, *choices), choices[0].size
        wanted = (size,) if rows == 1 else (rows, size)
        if usage.shape not in (wanted, (rows, size)):
            raise self._fault(
                f"gives a usage of the wrong shape, {usage.shape}: with {rows} limit{'s' * (rows != 1)} "
                f"and arrays of the shape {(size,)}, it must be {wanted}"
            )
        return self._finite(usage.reshape(rows, size), "usage", problem, choices)


class CostTerm(_Term):
    """Subclass with a `name` and a `cost`, whose sum over the products is added to the objective."""

    _kind = "cost term"

    def cost(self, problem: Problem, products: Ints, facings: Ints, shelves: Ints) -> ArrayLike:
        """What `products` (indices) cost a day with their `facings` on their `shelves` (indices).

        The three arrays have one shape, and so has the answer.
        """
        raise NotImplementedError(f"{type(self).__name__} has no cost method")

    def _cost(self, problem: Problem, choices: Choices, /) -> Floats:
        cost = self._numbers(self.cost, problem, *choices)
        if cost.shape != choices[0].shape:
            raise self._fault(
                f"gives a cost of the wrong shape, {cost.shape}: it must be that of its arrays, "
                f"{choices[0].shape}"
            )
        return self._finite(cost, "cost", problem, choices)
