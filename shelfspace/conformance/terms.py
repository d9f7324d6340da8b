"""What every constraint and cost term owes the solvers, checked on every choice of small problems."""

import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from shelfspace.conformance import cases
from shelfspace.conformance.case import Case
from shelfspace.conformance.trials import HANG, Fault
from shelfspace.errors import FaultyTerm, InputError
from shelfspace.extending.registry import Registry
from shelfspace.extending.solver import Run, Solver
from shelfspace.extending.terms import Constraint, CostTerm
from shelfspace.model import sums
from shelfspace.model.arrays import Floats, Ints
from shelfspace.model.columns import UnknownColumn
from shelfspace.model.cost_table import entries
from shelfspace.model.problem import ALL_FEATURES, Problem
from shelfspace.running.outcome import Job
from shelfspace.running.runner import Runner

_MOST_COLUMNS = 20


def term_faults(term: Constraint | CostTerm, registry: Registry) -> Iterator[Fault]:
    """At most one for each check, on the smallest problem that shows it."""
    option = "constraints" if isinstance(term, Constraint) else "costs"
    tried = []
    for count, mix in ((1, ()), (4, ()), (5, ALL_FEATURES - {"constraints"})):
        case = cases.with_present(cases.generated(count, mix, count))
        case, error = _with_its_columns(replace(case, rules={option: [term]}))
        if error:
            yield Fault("answers", error, case, None)
            return
        tried.append(case)
    if fault := _unrepeated(tried[-1], registry):
        yield fault
    else:
        yield from [fault for case in tried if (fault := _entangled(case))][:1]


def _values(problem: Problem, products: Ints, facings: Ints, shelves: Ints) -> Floats:
    """A row for each sum, and a column for each choice."""
    return np.vstack(
        [problem.usage(products, facings, shelves), *sums.charges(problem, products, facings, shelves)]
    )


def _with_its_columns(case: Case) -> tuple[Case, str | None]:
    """Make up each column that the term asks for: as numbers, or as text if it fails on those."""
    numbers = _with_made_up(case, as_text=False)
    if numbers[1] and numbers[0] is not case and not (texts := _with_made_up(case, as_text=True))[1]:
        return texts
    return numbers


def _with_made_up(case: Case, as_text: bool) -> tuple[Case, str | None]:
    for left in reversed(range(_MOST_COLUMNS)):
        try:
            _values(case.problem, *entries(case.problem.shelf_max_facings))
        except InputError as error:
            if not (left and isinstance(lacking := error.__cause__, UnknownColumn)):
                return case, str(error)
            rows = [
                {**row, lacking.header: "ABC"[at % 3] if as_text else 1 + at % 3}
                for at, row in enumerate(case.products)
            ]
            case = replace(case, products=rows)
        else:
            break
    return case, None


def _entangled(case: Case) -> Fault | None:
    problem = case.problem
    choices = entries(problem.shelf_max_facings)
    together = _values(problem, *choices)
    for at, (product, facings, shelf) in enumerate(zip(*choices, strict=True)):
        what = (
            f'product "{problem.products[product]}" with {facings} facings on shelf {problem.shelves[shelf]}'
        )
        try:
            alone = _values(problem, *(column[at : at + 1] for column in choices))[:, 0]
        except FaultyTerm as error:
            return Fault("separable", f"for {what} alone, {error}", case, None)
        if not np.allclose(alone, together[:, at], rtol=1e-12, atol=1e-12):
            message = f"{what} gives {alone.tolist()} alone, but {together[:, at].tolist()} among others"
            return Fault(
                "separable", f"{message}: the arrays are no plan, so use each entry by itself", case, None
            )
    return None


def _digest(problem: Problem) -> int:
    values = _values(problem, *entries(problem.shelf_max_facings))
    return zlib.crc32(values.tobytes() + problem.limits.tobytes())


class _Probe(Solver):
    name = "probe"
    features = ALL_FEATURES

    def solve(self, problem: Problem, run: Run) -> None:
        run.record(0, digest=_digest(problem))


def _unrepeated(case: Case, registry: Registry) -> Fault | None:
    with Runner(registry, 1) as runner:
        [(_, there)] = runner.run([case.problem], [Job(0, registry.spec(_Probe), 0, HANG, trace=True)])
    if "digest" not in there.diagnostics:
        return Fault("same", f"it does not run in a worker process: {there.message}", case, None)
    with suppress(FaultyTerm):
        if {_digest(replace(case.problem)) for _ in range(2)} == {there.diagnostics["digest"][0][1]}:
            return None
    return Fault(
        "same", "its values differ between calls or processes: use no chance and no state", case, None
    )
