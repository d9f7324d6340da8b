"""Deciding which of the user's columns is which of ours: a header proposes, and the values may object."""

from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from shelfspace.errors import InputError
from shelfspace.tables.fields import FIELDS, Field
from shelfspace.tables.headers.doubts import Doubt, doubt
from shelfspace.tables.headers.evidence import Evidence
from shelfspace.tables.headers.identity import best_product
from shelfspace.tables.headers.meanings import (
    LAST_RESORT,
    NOTHING,
    OWN_NAME,
    SYNONYM,
    TELLING,
    Claim,
    Meaning,
    says,
    squash,
    stated_period,
    stated_unit,
)
from shelfspace.tables.headers.prefixes import row_meanings, split_prefixes
from shelfspace.tables.headers.wishes import Wish, wishes
from shelfspace.tables.options import Reading
from shelfspace.tables.table import Table, quoted

# Of an SKU and an EAN, either names the product. Of two widths, only the user knows which is meant.
_ANY_WILL_DO = {"product", "store", "name", "brand", "shelf", "bay", "date", "year", "month", "week", "day"}
#: These may share their column: with `--column shelf=level`, the level is still the level.
_DESCRIPTIVE = {"name", "brand", "bay", "level"}
#: No plan depends on these, so of two the first will do.
_DISPENSABLE = {"name", "brand"}
#: These are known by their values, whatever their header.
_SEEN_IN_VALUES = {"date", "product", "units"}


class Claims(dict[str, Claim]):
    """Our column names, each with the header that was taken for it. `hints` words what is lacking."""

    def __init__(
        self,
        table: Table,
        kind: str,
        reading: Reading,
        fields: tuple[Field, ...] = (),
        products: pl.Series | None = None,
    ) -> None:
        """`products` are the identifiers that this table's should match, if another table has them."""
        self.table, self.kind, self.reading = table, kind, reading
        self.fields = {field.name: field for field in fields or FIELDS[kind]}
        self.wishes = wishes(reading, kind)
        self.granted: set[tuple[str, str]] = set()
        """The (NAME, HEADER) of each `--column` that this table has."""
        self.declined: set[str] = set()
        self.tied: dict[str, list[Claim]] = {}
        """The columns between which only the user can choose."""
        self.meanings = row_meanings(table.headers, tuple(self.fields.values()))
        self._products = products
        self._evidence = Evidence(table, period=reading.sales_period, unique=kind == "products")
        self._named: dict[str, list[Claim]] = {name: [] for name in self.fields}
        for at, meant in enumerate(self.meanings):
            for one in meant:
                self._named[one.field.name].append(Claim(at, table.headers[at], one))
        for wish in self.wishes:
            self._grant(wish)
        for name in self.fields:
            if name not in self and name not in self.declined and self._is_sought(name):
                self._choose(name)

    @property
    def evidence(self) -> Evidence:
        known = {name: claim.position for name, claim in self.items()}
        if known != self._evidence.known:
            self._evidence = replace(self._evidence, known=known)
        return self._evidence

    def free(self) -> list[tuple[int, str]]:
        taken = {claim.position for claim in self.values()}
        return [(at, header) for at, header in enumerate(self.table.headers) if at not in taken]

    def take(self, name: str, position: int) -> None:
        """Take a column for what the table's shape shows it to be."""
        self[name] = Claim(position, self.table.headers[position], Meaning(self.fields[name], NOTHING))

    def candidates(self, name: str, worst: int = NOTHING) -> list[Claim]:
        """The columns that could be `name` by a header of at least this rank, the likeliest first."""
        field, found = self.fields[name], list(self._named[name])
        if worst == NOTHING and name in _SEEN_IN_VALUES:
            found += [
                Claim(at, header, Meaning(field, NOTHING))
                for at, header in self.free()[:200]
                if all(_leaves_open(one, field) for one in self.meanings[at])
                and (name == "units" or not says(header, field.unless))
            ]
        found = [one for one in found if one.meaning.rank <= worst and self._is_open(one)]
        return sorted(found, key=lambda one: (one.meaning.rank, one.meaning.order))

    def has_meaning(self, position: int) -> bool:
        """Whether a header is in the lists of any of our columns."""
        return any(one.is_listed for one in self.meanings[position])

    def doubt(self, claim: Claim) -> Doubt | None:
        return doubt(claim, self.evidence)

    def _is_open(self, claim: Claim) -> bool:
        """Whether no other column of ours has this one, or a better right to it."""
        name, rank = claim.meaning.field.name, claim.meaning.rank
        owners = [other for other, one in self.items() if one.position == claim.position]
        is_spare = rank == OWN_NAME or all(self[owner].meaning.rank == LAST_RESORT for owner in owners)
        if name in _DESCRIPTIVE and is_spare:
            return True
        rivals = (one.field for one in self.meanings[claim.position] if one.rank < rank)
        return not owners and not any(
            field.name not in self and field.name not in _DESCRIPTIVE and field.holds != "date part"
            for field in rivals
        )

    def _is_sought(self, name: str) -> bool:
        """A date is put together from its parts only if there is a year, and no whole date."""
        if self.fields[name].holds != "date part":
            return True
        if name != "year":
            return "year" in self and (name != "day" or "month" in self)
        return bool(self._named[name]) and ("date" not in self or self.doubt(self["date"]) is not None)

    def _grant(self, wish: Wish) -> None:
        name = wish.field.name
        for text in wish.headers:
            if not text:
                self.declined.add(name)
            elif found := self.positions(text):
                if not all(self.evidence.same(found[0], at) for at in found[1:]):
                    raise InputError(f"{self.table.name}: two columns are headed {quoted(text)}; rename one")
                self.granted.add((wish.name, text))
                header = self.table.headers[found[0]]
                unit = wish.meaning.unit or stated_unit(header, wish.field)
                period = wish.meaning.period
                if wish.meaning.rank == OWN_NAME:
                    period = stated_period(header) or period
                meaning = replace(wish.meaning, unit=unit, period=period)
                self.setdefault(name, Claim(found[0], header, meaning, wished=True))

    def positions(self, text: str) -> list[int]:
        """The columns that the user means by a header, or by its number as in `column3`."""
        headers, key = self.table.headers, squash(text)
        spellings: list[Iterable[str]] = [
            map(squash, headers),
            (squash(bare) for _, bare in split_prefixes(headers)),
            (f"column{at + 1}" for at in range(len(headers))),
        ]
        found = [at for at, header in enumerate(headers) if header == text]
        for keys in spellings if key else ():
            found = found or [at for at, other in enumerate(keys) if other == key]
        return found

    def _choose(self, name: str) -> None:
        named = self.candidates(name, TELLING)
        if not (fitting := self._fitting(self.fields[name], named)):
            return
        best, *others = fitting
        if name not in _DISPENSABLE and (rivals := [one for one in others if self._ties(best, one)]):
            self.tied[name] = [best, *rivals]
            return
        others = [one for one in named if one is not best]
        if others and others[0].meaning.rank <= best.meaning.rank:
            where = f" in column {others[0].position + 1}" * (others[0].header == best.header)
            why = self.doubt(others[0])
            remark = f"rather than {quoted(others[0].header)}{where}{f', which {why.text}' if why else ''}"
            best = replace(best, remark=remark)
        if name == "product" and others:
            best = best_product(best, others, self.evidence, self._products)
        self[name] = best

    def _fitting(self, field: Field, named: list[Claim]) -> list[Claim]:
        # Without a rival, a clear header is taken even with bad values, whose faults are then listed by row.
        clear = [one for one in named if one.meaning.rank <= SYNONYM and field.holds != "date part"]
        if len(named) == len(clear) == 1:
            return clear
        if fitting := [one for one in named if not self.doubt(one)] or clear:
            return fitting
        # Dates are unmistakable, and without headers the values are all that there is.
        by_values = field.holds == "date" or (field.name == "product" and self.table.head.missing)
        return [one for one in self.candidates(field.name) if not self.doubt(one)] if by_values else []

    def _ties(self, best: Claim, other: Claim) -> bool:
        one, two = best.meaning, other.meaning
        if one.rank != two.rank or (one.field.name in _ANY_WILL_DO and one.order != two.order):
            return False
        if one.field.holds == "date":
            days = [self.evidence.given(date=claim.position).days for claim in (best, other)]
            return days[0] != days[1]
        alike = (one.unit, one.period) == (two.unit, two.period)
        return not (alike and self.evidence.same(best.position, other.position))


def _leaves_open(meaning: Meaning, field: Field) -> bool:
    """Whether a header with this meaning could be `field` by its values, as "Items" could be the units."""
    return meaning.field is not field and (meaning.field.holds == "date part" or not meaning.is_listed)
