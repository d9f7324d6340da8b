"""Deciding which of the user's headers is which of our columns."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches

from shelfspace.errors import InputError, unknown_name
from shelfspace.tables.fields import DEVIATION, FIELDS, MEAN, Field
from shelfspace.tables.headers.meanings import (
    LAST_RESORT,
    LOOKALIKE,
    OWN_NAME,
    SYNONYM,
    Meaning,
    meanings,
    squash,
    stated_period,
    stated_unit,
)
from shelfspace.tables.options import Reading
from shelfspace.tables.table import Table, listed, quoted

# Of an SKU and an EAN, either names the product. Of two widths, only the user knows which is meant.
_ANY_WILL_DO = {"product", "store", "name", "brand", "shelf", "bay", "date"}
_DESCRIPTIVE = {"name", "brand", "bay", "level"}


@dataclass(frozen=True)
class Wish:
    """One `--column NAME=HEADER`. An empty header says that the table has no such column."""

    name: str
    meaning: Meaning
    headers: tuple[str, ...]

    @property
    def field(self) -> Field:
        return self.meaning.field


@dataclass(frozen=True)
class Claim:
    position: int
    header: str
    meaning: Meaning


def wishes(reading: Reading, kind: str) -> list[Wish]:
    """The `--column` flags that can apply to this kind of table, those aimed at it first."""
    found = []
    for name, headers in sorted(reading.columns.items(), key=lambda pair: "." not in pair[0]):
        aim, _, bare = name.rpartition(".")
        if aim and aim not in FIELDS:
            raise InputError(f"--column {name}: {unknown_name('table', aim, FIELDS)}")
        kinds = [aim] if aim else list(FIELDS)
        meant = [(one.rank, table, one) for table in kinds for one in meanings(bare, FIELDS[table])]
        best = min((rank for rank, _, _ in meant), default=LOOKALIKE)
        if best >= LAST_RESORT:
            known = {field.name for table in kinds for field in FIELDS[table]}
            raise InputError(f"--column {name}: {unknown_name('column', bare, known)}")
        given = tuple(map(str, headers if isinstance(headers, list | tuple) else [headers]))
        found += [Wish(name, one, given) for rank, table, one in meant if (rank, table) == (best, kind)]
    return found


class Claims(dict[str, Claim]):
    """Our column names, each with the header that was taken for it."""

    def __init__(self, table: Table, kind: str, reading: Reading, fields: tuple[Field, ...] = ()) -> None:
        self.table, self.kind = table, kind
        self.fields = fields or FIELDS[kind]
        self.granted: set[tuple[str, str]] = set()
        """The (NAME, HEADER) of each `--column` that this table has."""
        self.declined: set[str] = set()
        self._guessed: list[str] = []
        self._wishes = wishes(reading, kind)
        self._possible: dict[str, list[Claim]] = {field.name: [] for field in self.fields}
        for at, header in enumerate(table.headers):
            for one in meanings(header, self.fields):
                self._possible[one.field.name].append(Claim(at, header, one))
        for wish in self._wishes:
            self._grant(wish)
        for rank in range(LOOKALIKE):
            for field in self.fields:
                if field.name not in self and field.name not in self.declined:
                    self._recognise(field, rank)

    def free(self) -> list[tuple[int, str]]:
        taken = {claim.position for claim in self.values()}
        return [(at, header) for at, header in enumerate(self.table.headers) if at not in taken]

    def take(self, name: str, position: int) -> None:
        """Take a column for what its cells show it to be."""
        field = next(field for field in self.fields if field.name == name)
        self[name] = Claim(position, self.table.headers[position] or name, Meaning(field, LAST_RESORT))
        self._guessed.append(f"column {position + 1} as {name}")

    def require(self, names: Iterable[str], ways_out: dict[str, str] | None = None) -> None:
        lines = []
        for name in [name for name in names if name not in self]:
            near = self._nearest(name, cutoff=0.6)
            asked = [
                quoted(text) for wish in self._wishes if wish.field.name == name for text in wish.headers
            ]
            lines.append(
                f"{self.table.name}: no column {name}"
                + (f", and no header {' or '.join(asked)}" if asked else "")
                + (f". Is it {quoted(near)}? Then add {flag(name, near)}" if near else "")
                + ("" if near else f". Name its header with --column {name}=HEADER")
                + (ways_out or {}).get(name, "")
            )
        if lines:
            found = listed([quoted(header) for header in self.table.headers if header], 30)
            raise InputError("\n".join([*lines, f"The headers are {found or 'blank'}"]))

    def report(self, unneeded: Collection[str] = ()) -> None:
        """Say which headers were guessed at, and which look like a column but were left."""
        if self._guessed:
            self.table.notice(f"read {', '.join(self._guessed)}; --column NAME=HEADER changes that")
        product = self.get("product")
        if product and product.meaning.rank == OWN_NAME and squash(product.header) == "product":
            for other in self._candidates(product.meaning.field, SYNONYM)[:1]:
                self.table.notice(
                    f"products go by {quoted(product.header)}; to go by {quoted(other.header)}, "
                    f"add {flag('product', other.header)}"
                )
        for name in (field.name for field in self.fields):
            wanted = name not in self and name not in self.declined and name not in unneeded
            if wanted and (near := self._nearest(name, cutoff=0.82)):
                self.table.notice(f"{quoted(near)} is not read; if it is the {name}, add {flag(name, near)}")

    def _grant(self, wish: Wish) -> None:
        name = wish.field.name
        for text in wish.headers:
            if not text:
                self.declined.add(name)
                continue
            found = [at for at, header in enumerate(self.table.headers) if header == text]
            if not found and (key := squash(text)):
                found = [at for at, header in enumerate(self.table.headers) if squash(header) == key]
            if len(found) > 1:
                raise InputError(f"{self.table.name}: two columns are headed {quoted(text)}; rename one")
            if found:
                self.granted.add((wish.name, text))
            if found and name not in self:
                header = self.table.headers[found[0]]
                unit = wish.meaning.unit or stated_unit(header, wish.field)
                period = wish.meaning.period
                if wish.meaning.rank == OWN_NAME:
                    period = stated_period(header) or period
                self[name] = Claim(found[0], header, replace(wish.meaning, unit=unit, period=period))

    def _candidates(self, field: Field, rank: int) -> list[Claim]:
        # With `--column shelf=level`, the level is still the level.
        shared = rank == OWN_NAME and field.name in _DESCRIPTIVE
        taken = () if shared else [claim.position for claim in self.values()]
        return [
            one
            for one in self._possible[field.name]
            if one.meaning.rank == rank and one.position not in taken
        ]

    def _recognise(self, field: Field, rank: int) -> None:
        found = sorted(self._candidates(field, rank), key=lambda claim: claim.meaning.order)
        if not found:
            return
        best, *others = found
        if others and (field.name not in _ANY_WILL_DO or others[0].meaning.order == best.meaning.order):
            same = others[0].header == best.header
            raise InputError(
                f"{self.table.name}: both {quoted(best.header)} (column {best.position + 1}) and "
                f"{quoted(others[0].header)} (column {others[0].position + 1}) could be {field.name}; "
                + ("rename or remove one" if same else f"choose one, as in {flag(field.name, best.header)}")
            )
        self[field.name] = best
        if rank != OWN_NAME:
            rather = f" (rather than {quoted(others[0].header)})" if others else ""
            self._guessed.append(f"{quoted(best.header)} as {field.name}{rather}")

    def _nearest(self, name: str, cutoff: float) -> str | None:
        field = next(field for field in self.fields if field.name == name)
        if alike := self._candidates(field, LOOKALIKE):
            return alike[0].header
        if not (free := {squash(header): header for _, header in self.free()[:200]}):
            return None
        wished = [squash(text) for wish in self._wishes if wish.field.name == name for text in wish.headers]
        for key in (*wished, squash(name)):
            for near in get_close_matches(key, free, n=1, cutoff=cutoff):
                if name in (MEAN, DEVIATION) or not meanings(free[near], self.fields):
                    return free[near]
        return None


def flag(name: str, header: str) -> str:
    """The `--column` flag as it is typed in a shell."""
    plain = header.replace("_", "").isalnum()
    return f"--column {name}={header if plain else quoted(header)}"
