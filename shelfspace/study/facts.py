"""What a study must know of a problem once its runs are made, and all that it stores of it."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import MISSING, dataclass, fields, is_dataclass
from typing import Any, Self

import numpy as np

from shelfspace.model import sums
from shelfspace.model.demand import Demand
from shelfspace.model.problem import Problem, meets

#: The bits of a figure that count, about nine digits. Machines differ in the last few.
_BITS = 30


@dataclass(frozen=True)
class Known:
    """What a problem source ships with a problem."""

    #: The best plan's objective, a bound, and the solver that gave them.
    objective: float
    bound: float
    solver: str
    family: str
    #: Other solvers' mean objectives within `time_limit`; None where some run had no plan.
    results: tuple[tuple[str, float | None], ...]
    time_limit: float | None

    @classmethod
    def of(cls, entry: Mapping[str, Any]) -> Self:
        results = dict(entry.get("results", ()))
        return cls(
            float(entry["objective"]),
            float(entry["bound"]),
            str(entry["solver"]),
            str(entry.get("family", "all")),
            tuple((name, None if value is None else float(value)) for name, value in results.items()),
            entry.get("time_limit"),
        )


@dataclass(frozen=True)
class Facts:
    problem_id: str
    store: str | None
    category: str | None
    product_count: int
    empty_objective: float
    #: The SPECs whose bounds are trusted first, in turn.
    referees: tuple[str, ...] = ()
    known: Known | None = None

    @classmethod
    def of(cls, problem: Problem, referees: tuple[str, ...]) -> Self:
        empty = 0.0
        with suppress(Exception):  # A faulty demand model or cost term shows in the runs.
            empty = problem.empty_objective
        return cls(
            problem_id(problem), problem.store, problem.category, len(problem.products), empty, referees
        )

    @property
    def label(self) -> str:
        return " / ".join(part for part in (self.store, self.category) if part is not None)

    def is_optimal(self, objective: float, bound: float) -> bool:
        return meets(objective, bound, self.empty_objective)


def problem_id(problem: Problem) -> str:
    """A digest of names and figures alone, so that no machine, library or release changes it."""
    terms = [str(term) for term in (*problem.constraints, *problem.cost_terms)]
    return digest([problem, terms, sums.term_values(problem) if terms else []])


def digest(value: object) -> str:
    return hashlib.sha256(b"\0".join(_parts(value))).hexdigest()[:16]


def _parts(value: object) -> Iterator[bytes]:
    if isinstance(value, Demand):
        yield from _parts([value.mean, value.std, value.days, _losses(value)])
    elif is_dataclass(value):
        for field in fields(value):
            item = getattr(value, field.name)
            is_default = type(item) is type(field.default) and item == field.default
            # The obstacle is a sentence about the other fields.
            if field.compare and field.name != "obstacle" and (field.default is MISSING or not is_default):
                yield from _parts([field.name, item])
    elif isinstance(value, list | tuple):
        yield b"%d" % len(value)
        for item in value:
            yield from _parts(item)
    elif isinstance(value, str | None):
        yield ascii(value).encode()
    elif (numbers := np.asarray(value)).dtype.kind == "f":
        mantissas, exponents = np.frexp(numbers)
        yield (np.ldexp(np.round(mantissas * 2**_BITS), exponents - _BITS) + 0.0).astype("<f8").tobytes()
    else:
        yield numbers.astype("<i8").tobytes()


def _losses(demand: Demand) -> list[float]:
    """A demand model is known by what it does: its loss at half, once and twice the mean demand."""
    products = np.arange(demand.mean.size)
    with suppress(Exception):
        # The offset keeps round figures off the floor's step, and adding the stock keeps sums off zero.
        stocks = (np.floor(share * demand.mean * demand.days + 1 / np.pi) for share in (0.5, 1, 2))
        return [float((demand.loss(products, stock, demand.mean) + stock).sum()) for stock in stocks]
    return []
