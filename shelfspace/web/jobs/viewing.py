"""A plan as the page shows it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import polars as pl

from shelfspace.errors import InputError
from shelfspace.extending.catalogue import solvers
from shelfspace.model.problem import Problem
from shelfspace.plans.changes import present_plan
from shelfspace.plans.report import planogram
from shelfspace.plans.report.planogram.bays import bays_of
from shelfspace.plans.report.planogram.drawing import Canvas
from shelfspace.plans.report.planogram.items import Item
from shelfspace.plans.report.planogram.sheet import Saving, Sheet, baseline_spec, is_tie, saving_over
from shelfspace.plans.result import Result
from shelfspace.reading.extracts import Edit
from shelfspace.tables.fields import PRODUCTS
from shelfspace.web.jobs.planning import Subject, original, plan, tables
from shelfspace.web.jobs.taking import command

_RULES = ("max_changes", "block_by")
#: The columns of text that say something else than which group a product is in.
_NO_GROUPS = {field.name for field in PRODUCTS} - {"brand"}


class Product(NamedTuple):
    id: str
    name: str
    facings: int
    shelf: int
    is_locked: bool
    locked_facings: int | None
    #: What it needs to stand at all, and the shelves that could take it.
    fewest: int
    homes: list[int]


class Shelf(NamedTuple):
    number: int
    id: str
    #: Its turn in the picture: by bay, from the top down.
    turn: int
    width: float
    left: float | None


class Solver(NamedTuple):
    name: str
    description: str
    is_guest: bool
    obstacle: str | None


class Figures(NamedTuple):
    objective: float
    bound: float | None
    is_proven: bool
    lost_sales: float
    lost_sales_range: tuple[float, float] | None
    fill_rate: float | None
    counts_units: bool
    #: Against the present plan, from so many `changes`; or else against space in proportion to sales.
    saving: Saving | str
    changes: int | None
    #: The objective without any edit, if that has a plan, and whether it is proven.
    optimum: float | None
    is_optimum_proven: bool


@dataclass(frozen=True)
class View:
    """Products and shelves are in the problem's order. Where there is no plan, `message` says why."""

    canvas: Canvas
    message: str
    figures: Figures | None
    drawing: str
    items: Sequence[Item]
    products: Sequence[Product]
    shelves: Sequence[Shelf]
    unit: str
    notices: Sequence[str]
    has_present: bool
    #: The rules that the page can set: before any edit, and now.
    given: Mapping[str, object]
    rules: Mapping[str, object]
    groups: Sequence[str]
    solvers: Sequence[Solver]
    command: str

    @property
    def has_plan(self) -> bool:
        return self.figures is not None

    @property
    def names(self) -> dict[str, str]:
        return {product.id: product.name for product in self.products}

    @property
    def standing(self) -> tuple[tuple[str, str], ...]:
        """Each placed product and its shelf, if there is a choice of shelves."""
        return tuple(
            (it.id, self.shelves[it.shelf].id) for it in self.products if it.facings and self.shelves[1:]
        )


def view(subject: Subject, canvas: Canvas) -> View:
    unedited, given = original(subject.setup, subject.key)
    if (count := len(unedited.products)) > planogram.MOST_PRODUCTS:
        raise InputError(
            f"The page draws {planogram.MOST_PRODUCTS:,} products at most, not {count:,}: split them."
        )
    result, extract = plan(subject), tables(subject)
    sheet, problem = Sheet(result, canvas), result.problem
    warnings = [sheet.present_fault, sheet.uncounted_moves, result.message if sheet.has_plan else None]
    warnings += ["One unit a facing is assumed, as no depths are given."] * sheet.lacks_depths
    texts = extract.tables["products"].select(pl.col(pl.String))
    return View(
        canvas,
        result.message or result.status,
        _figures(result, sheet, plan(subject._replace(edits=()))) if sheet.has_plan else None,
        planogram.figures(sheet),
        sheet.items,
        _products(result, unedited, subject.edits),
        _shelves(problem, sheet),
        sheet.unit,
        list(filter(None, warnings)),
        problem.present is not None,
        {name: given.options.get(name) for name in _RULES},
        {name: extract.options.get(name) for name in _RULES},
        [it.name for it in texts if it.name not in _NO_GROUPS and 1 < it.n_unique() < len(it)],
        _solvers(tuple(subject.setup.options["plugins"]), problem.features),
        command(extract),
    )


def _figures(result: Result, sheet: Sheet, unedited: Result) -> Figures:
    assert result.objective is not None
    optimum = unedited.objective
    if optimum is not None and is_tie(result.problem, optimum, result.objective - optimum):
        optimum = result.objective
    return Figures(
        result.objective,
        result.bound,
        result.status == "optimal",
        sheet.lost_sales,
        result.lost_sales_range,
        sheet.fill_rate,
        sheet.counts_units,
        _saving(result, unedited),
        len(sheet.present.changes) if sheet.present else None,
        optimum,
        unedited.status == "optimal",
    )


def _saving(result: Result, unedited: Result) -> Saving | str:
    """What it is against must not vary from edit to edit, as a present plan without shelves would."""
    first = result if unedited.facings is None else unedited
    other = (
        Saving(it.objective, it.saving * bool(it.changes))
        if (it := present_plan(first))
        else saving_over(baseline_spec(), first)
    )
    if isinstance(other, str):
        return other
    amount = other.amount + (first.objective or 0) - (result.objective or 0)
    return Saving(other.against, 0.0 if is_tie(result.problem, other.against, amount) else amount)


def _products(result: Result, unedited: Problem, edits: Sequence[Edit]) -> list[Product]:
    """One that only keeps its shelf, as all do, does not count as locked."""
    problem, limits, given = (
        result.problem,
        result.problem._details.facing_limits,
        unedited._details.facing_limits,
    )
    assert limits is not None
    assert given is not None
    edited = {edit.name for edit in edits if edit.what == "lock"}
    count, names = len(problem.products), problem._details.names
    facings, shelves = ([0] * count if it is None else it.tolist() for it in (result.facings, result.shelves))
    return [
        Product(
            product,
            (names and names[at]) or product,
            facings[at],
            shelves[at],
            (limits if product in edited else given).is_locked(at),
            limits.locked_at(at),
            int(unedited.shelf_min_facings[at].min()),
            limits.fits(at).nonzero()[0].tolist(),
        )
        for at, product in enumerate(problem.products)
    ]


def _shelves(problem: Problem, sheet: Sheet) -> list[Shelf]:
    left = [use.width_left for use in sheet.shelf_uses()] if sheet.has_plan else [None] * len(problem.shelves)
    drawn = enumerate(shelf for bay in bays_of(problem, []) for shelf in bay.shelves)
    return sorted(
        Shelf(it.index, problem.shelves[it.index], turn, it.width, left[it.index]) for turn, it in drawn
    )


@lru_cache
def _solvers(plugins: tuple[str, ...], features: frozenset[str]) -> list[Solver]:
    def obstacle(lacking: frozenset[str]) -> str | None:
        return f"It cannot handle: {', '.join(sorted(lacking)).replace('_', ' ')}." if lacking else None

    found = [
        Solver(
            it.name,
            it.description,
            it.package != "shelfspace",
            it.reason or obstacle(features - {*it.features}),
        )
        for it in solvers(plugins)
    ]
    return sorted(found, key=lambda it: (bool(it.obstacle), not it.is_guest))
