"""The names of stores, categories and shelves, matched as people mean them. Products never are."""

import logging
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

import polars as pl

from shelfspace.tables.table import listed, quoted
from shelfspace.tables.whole import Whole

# Greek capitals drop their accents, and Turkish has an i with and without a dot in both cases.
_LOST_IN_CAPITALS = re.compile("(?<=[α-ω])\u0301|(?<=[α-ω]\u0308)\u0301|(?<=i)\u0307")
_MOST_COMPARED = 20_000
_log = logging.getLogger("shelfspace")


@lru_cache(maxsize=2**16)
def name_key(name: str) -> str:
    """The same for names that differ only in letter case, spacing, Unicode width or a trailing dot."""
    text = name.casefold()
    if not text.isascii():
        text = unicodedata.normalize("NFKD", unicodedata.normalize("NFKC", name).casefold())
        text = _LOST_IN_CAPITALS.sub("", text.replace("ı", "i"))
    # Shelf "1 1" is not shelf "11".
    text = re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(text.split()))
    return text.rstrip(".。") or text


def respellings(names: Iterable[str | None], known: Iterable[str | None] = ()) -> dict[str, str]:
    """Each name that is another spelling of a `known` one, or else of an earlier one, with that one."""
    return _Speller(known).respellings(names)


class _Speller:
    def __init__(self, known: Iterable[str | None]) -> None:
        self._exact = dict.fromkeys(name for name in known if name is not None)
        self._first = {name_key(name): name for name in reversed(self._exact)}

    def respellings(self, names: Iterable[str | None]) -> dict[str, str]:
        pairs = (
            (name, self._first.setdefault(name_key(name), name))
            for name in names
            if not (name is None or name in self._exact)
        )
        return {name: spelling for name, spelling in pairs if name != spelling}


def report_respellings(spellings: Mapping[str, str], source: str, kind: str) -> None:
    if spellings:
        pairs = [f"{quoted(name)} as {quoted(spelling)}" for name, spelling in spellings.items()]
        _log.warning("%s: read the %s %s, the same name spelt another way", source, kind, listed(pairs, 5))


def report_lookalikes(products: pl.Series, source: str) -> None:
    """Two products may differ only in case, but a slip in typing is the likelier cause."""
    if len(products) <= _MOST_COMPARED and (spellings := respellings(products.sort())):
        pairs = listed([f"{quoted(first)} and {quoted(name)}" for name, first in spellings.items()], 3)
        _log.warning("%s: the products %s are kept apart; if they are one, spell them alike", source, pairs)


def respelt(
    names: pl.Series, source: str, kind: str, known: pl.Series | None = None, whole: Whole | None = None
) -> pl.Series:
    """A column of names in the spelling of `known`, or else in their own first, with a notice."""
    whole, column = whole or Whole(), (kind, names.name)
    speller = whole.carried(("speller", column), lambda: _Speller(() if known is None else _distinct(known)))
    spellings = speller.respellings(_distinct(names))
    found = whole.gathered(("spellings", column), spellings)
    report_respellings({name: spelling for part in found for name, spelling in part.items()}, source, kind)
    return names.cast(pl.String).replace(spellings).cast(names.dtype) if spellings else names


def _distinct(names: pl.Series) -> list[str | None]:
    """In order of appearance. A chain's names come in long runs, which are quicker to skip than to hash."""
    if len(names) > 1000:
        names = names.filter(names.ne_missing(names.shift()))
    return names.unique(maintain_order=True).to_list()
