"""What the user can say about the problems in their files."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from shelfspace.errors import InputError
from shelfspace.options.files import FileOptions
from shelfspace.options.kinds import (
    Count,
    Day,
    Flag,
    InputFile,
    Length,
    Names,
    Number,
    Repeated,
    Source,
    Switch,
)


@dataclass(frozen=True, kw_only=True)
class ProblemOptions(FileOptions):
    """The options of everything that reads problems."""

    shelf_width: Annotated[float | str | Decimal | None, Length("W", "One shelf: 200, or 1.2m.")] = None
    shelves: Annotated[Source | None, InputFile("FILE", "The shelves of each store and category.")] = None
    sales: Annotated[Source | None, InputFile("FILE", "A sales history to estimate demand from.")] = None
    promotions: Annotated[Source | None, InputFile("FILE", "Past and planned promotions.")] = None
    plan_from: Annotated[date | None, Day("DATE", "The plan's first day (the one after the sales).")] = None
    horizon_days: Annotated[
        int | None, Count("DAYS", "How long the plan is for (91).", least=1, most=3660)
    ] = None
    demand: Annotated[str | None, Flag("NAME", "The distribution of demand.")] = None
    substitution: Annotated[
        float, Number("SHARE", "The share of lost demand that tries another product.", most=1)
    ] = 0.0
    store: Annotated[str | None, Flag("NAME", "Only this store.")] = None
    category: Annotated[str | None, Flag("NAME", "Only this category.")] = None

    min_facings: Annotated[int, Count("N", "A minimum for every product.")] = 0
    min_days_of_supply: Annotated[float, Number("DAYS", "Room for this many days of mean sales.")] = 0.0
    min_cases: Annotated[float, Number("N", "Room for this many cases of case_pack.")] = 0.0
    optional: Annotated[bool, Switch(None, "A product gets its minimum or no facing.")] = False
    max_days_of_supply: Annotated[
        float | None, Number("DAYS", "No more facings than hold this many days of mean sales.")
    ] = None
    finger_space: Annotated[
        float | str | Decimal | None, Length("H", "Each shelf's height counts as this much less.")
    ] = None

    present: Annotated[Source | None, InputFile("FILE", "The present plan: any that -o wrote.")] = None
    max_changes: Annotated[int | None, Count("K", "Change at most this many products of a problem.")] = None
    change_cost: Annotated[float, Number("C", "What each change adds to the objective.")] = 0.0
    #: Each is a SPEC, a class, or one with its options set.
    constraints: Annotated[
        Iterable[object],
        Repeated("SPEC", "Such as share:column=brand,value=Own,least=0.4. Repeatable.", "--constraint"),
    ] = ()
    costs: Annotated[Iterable[object], Repeated("SPEC", "A plugin's cost term. Repeatable.", "--cost")] = ()

    block_by: Annotated[str | None, Flag("COLUMN", "Keep each value's products in one rectangle.")] = None
    block_tolerance: Annotated[
        float | str | Decimal | None, Length("T", "Two blocks may overlap by this much.")
    ] = None
    block_order: Annotated[Iterable[str], Names("A,B,C", "These blocks run from left to right.")] = ()
    sort_by: Annotated[str | None, Flag("COLUMN", "The order of products within a block and shelf.")] = None
    join_bays: Annotated[bool, Switch(None, "Neighbouring bays with like shelves count as one.")] = False

    #: Its flag belongs to each command, as solvers come from plugins too.
    plugins: Iterable[object] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("promotions", "plan_from", "horizon_days"):
            if getattr(self, name) is not None and self.sales is None:
                raise InputError(
                    f"--{name.replace('_', '-')} shapes a forecast from sales: give them with --sales"
                )
        if self.block_by is None and (self.block_order or self.block_tolerance):
            flag = "--block-order" if self.block_order else "--block-tolerance"
            raise InputError(f"{flag} needs blocks: name their column, as in --block-by brand")

    @property
    def has_terms(self) -> bool:
        return bool(self.max_changes is not None or self.change_cost or self.constraints or self.costs)
