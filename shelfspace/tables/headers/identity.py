"""Choosing among several columns that name the product, such as a name and an SKU."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from shelfspace.tables.barcodes import match_barcodes
from shelfspace.tables.headers.doubts import VAGUE, doubt
from shelfspace.tables.headers.evidence import Evidence, decides, grouped
from shelfspace.tables.headers.meanings import LAST_RESORT, SYNONYM, TELLING, Claim, says, squash
from shelfspace.tables.table import quoted

_CODE = r"sku|gtin|upc|barcode|\b(?:ean|plu)"
_ID = rf"{_CODE}|(?:id|code|no|nr|num|number|nbr|nummer|key)$"


def best_product(best: Claim, others: Sequence[Claim], evidence: Evidence, known: pl.Series | None) -> Claim:
    """A column that has some of the `known` products, and that gives no two products one name."""
    others = [one for one in others if not doubt(one, evidence) and not _numbers_sales(one, evidence)]
    if known is not None and others:
        distinct = known.unique().drop_nulls()
        if matching := [
            one for one in (best, *others) if _matches(evidence[one.position].distinct, distinct)
        ]:
            first, *others = matching
            best = best if first is best else _instead(first, best, "which names none of the products")
    names = evidence[best.position]
    is_worded = not says(best.header, _ID) and names.mostly(
        lambda cell: " " in cell or not any(map(str.isdigit, cell))
    )
    if is_worded or best.meaning.rank == LAST_RESORT:
        for other in others:
            if better := _finer(best, other, evidence):
                return better
    for other in others:
        # A shop gives SKUs to some of its goods only, while a charge has a description too.
        if (
            other.meaning.rank <= SYNONYM
            and not says(other.header, _ID)
            and len(names.filled) < len(names.cells)
        ):
            return replace(best, stand_in=other.position)
    return best


def _finer(best: Claim, other: Claim, evidence: Evidence) -> Claim | None:
    """`other`, if it tells apart products that `best` would merge."""
    names, ids = evidence[best.position].cells, evidence[other.position].cells
    places = evidence.keys("store", "category") if evidence.unique else evidence.keys("store")
    keys = [(*place, name) if name else None for place, name in zip(places, names, strict=True)]
    groups = grouped(keys, ids)
    merged = next((key[-1] for key in keys if key and len(groups.get(key, ())) > 1), None)
    if merged is None:
        return None
    finer = _instead(other, best, f"as {quoted(merged)} has several")
    if decides(ids, names, 0.9):
        return replace(finer, stand_in=best.position) if says(other.header, _ID) else None
    return finer if squash(best.header) in VAGUE and other.meaning.rank == TELLING else None


def _numbers_sales(claim: Claim, evidence: Evidence) -> bool:
    """An "Item ID" may be that of the line, which no clearer header than "SKU" rules out."""
    dated = len(set(evidence.days)) > 1
    return dated and not says(claim.header, _CODE) and not evidence.recurs(claim.position)


def _instead(claim: Claim, other: Claim, reason: str) -> Claim:
    return replace(claim, remark=f"rather than {quoted(other.header)}, {reason}")


def _matches(ids: list[str], known: pl.Series) -> bool:
    return bool(known.is_in(ids).any() or match_barcodes(ids, known))
