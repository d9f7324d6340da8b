"""Telling the user what was guessed and what is lacking. A header is suggested only if its values fit."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches

from shelfspace.errors import Incomplete, Need
from shelfspace.tables.fields import DEVIATION, MEAN
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.doubts import VAGUE, doubt
from shelfspace.tables.headers.evidence import Evidence
from shelfspace.tables.headers.meanings import (
    LOOKALIKE,
    NOTHING,
    OWN_NAME,
    SYNONYM,
    TELLING,
    Claim,
    Meaning,
    squash,
    stated_period,
)
from shelfspace.tables.headers.wishes import flag, flag_words
from shelfspace.tables.table import listed, quoted


def likely(claims: Claims, name: str, worst: int = NOTHING) -> list[Claim]:
    """The unread columns that are likeliest to be `name`. Several are equally likely."""
    if not claims.free():
        return []
    evidence = with_likely_product(claims) if name == "units" else claims.evidence
    misspelt = _misspelt(claims, name, 0.8 if worst == NOTHING else 0.82)
    if fitting := [one for one in misspelt if not doubt(one, evidence)]:
        return fitting
    others = [one for one in claims.candidates(name, worst) if one.position not in evidence.known.values()]
    doubts = [doubt(one, evidence) for one in others]
    rank = next((one.meaning.rank for one, why in zip(others, doubts, strict=True) if not why), None)
    # Of "Retail sales" by weight and "Warehouse sales" in cases, the second is no safe bet.
    return [
        one
        for one, why in zip(others, doubts, strict=True)
        if one.meaning.rank == rank and not (why and (why.certain or rank == NOTHING))
    ]


def with_likely_product(claims: Claims) -> Evidence:
    """Figures are judged product by product, even while the user has yet to confirm the product's column."""
    products = [] if "product" in claims else likely(claims, "product")
    return claims.evidence.given(product=products[0].position) if len(products) == 1 else claims.evidence


def _misspelt(claims: Claims, name: str, cutoff: float) -> list[Claim]:
    free = {
        squash(header): (at, header)
        for at, header in claims.free()[:200]
        if all(one.rank >= TELLING or name in (MEAN, DEVIATION) for one in claims.meanings[at])
    }
    field = claims.fields[name]
    for _, text in _unmet(claims, name):
        for near in get_close_matches(squash(text), free, n=1, cutoff=0.6):
            return [Claim(*free[near], Meaning(field, SYNONYM))]
    # "width" is close to "casewidth" too, but that is no slip of the pen.
    slips = [key for key in free if abs(len(key) - len(squash(name))) < 3]
    return [
        Claim(*free[near], Meaning(field, LOOKALIKE))
        for near in get_close_matches(squash(name), slips, 1, cutoff)
    ]


def _unmet(claims: Claims, name: str) -> list[tuple[str, str]]:
    wished = [(wish.name, text) for wish in claims.wishes if wish.field.name == name for text in wish.headers]
    return [pair for pair in wished if pair[1] and pair not in claims.granted]


def needs(
    claims: Claims,
    names: Iterable[str],
    ways_out: Mapping[str, Need] | None = None,
    beside: Collection[str] = (),
) -> list[Need]:
    """What keeps the table from being read. `beside` are the headers of a table that shares the flags."""
    table, lacking = claims.table, [name for name in names if name not in claims and name not in claims.tied]
    found = [_tie(claims, name) for name in claims.tied]
    found += [_missing(claims, name, (ways_out or {}).get(name, Need("")), beside) for name in lacking]
    headers = listed([quoted(header) for header in table.headers if header], 30)
    if found and headers and not claims.evidence[0].cells:
        return [Need(f"{table.name}: there are no rows below the header, {headers}")]
    if found and table.head.missing:
        first = [
            f"{header} has {quoted(cell)}"
            for at, header in enumerate(table.headers)
            for cell in claims.evidence[at].filled[:1]
        ]
        advice = "Add one, or name its columns by number"
        return [Need(f"{table.name}: the file has no header row. {advice}: {listed(first)}"), *found]
    if lacking:
        found.append(Need(f"The headers of {table.name} are {headers or 'blank'}"))
    return found


def require(claims: Claims, names: Iterable[str], ways_out: Mapping[str, Need] | None = None) -> None:
    if lacking := needs(claims, names, ways_out):
        raise Incomplete(*lacking)


def _tie(claims: Claims, name: str) -> Need:
    one, other, *_ = claims.tied[name]
    pair = " and ".join(f"{quoted(claim.header)} (column {claim.position + 1})" for claim in (one, other))
    way_out = f"choose one with --column {name}=HEADER"
    if one.header == other.header:
        way_out = f"rename or remove one, or choose by number, with --column {name}=columnN"
    return Need(f"{claims.table.name}: both {pair} could be {name}; {way_out}", flag_words(name, "HEADER"))


def _missing(claims: Claims, name: str, way_out: Need, beside: Collection[str]) -> Need:
    unmet, found = _unmet(claims, name), likely(claims, name)
    text = f"{claims.table.name}: no column {name}"
    if unmet:
        text += f", and no header {' or '.join(quoted(header) for _, header in unmet)}"
    text += "".join(f". {objection}" for objection in _objections(claims, name, found)[:4])
    stale = tuple(f"{wish}={header}" for wish, header in unmet if found)
    if len(found) != 1:
        choice = f". It could be {listed([quoted(one.header) for one in found], 6)}" if found else ""
        flags = way_out.flags if way_out.flags and not found else flag_words(name, "HEADER")
        return Need(
            f"{text}{choice}. Name its header with --column {name}=HEADER{way_out.text}", flags, stale
        )
    header = address(claims, found[0])
    aimed = f"{claims.kind}.{name}" if squash(header) in map(squash, beside) else name
    need = Need(
        f"{text}. Is it {quoted(header)}? Then add {flag(aimed, header)}", flag_words(aimed, header), stale
    )
    if name == MEAN and not (stated_period(header) or claims.reading.sales_period):
        period = " and --sales-period day, week or month"
        need = need._replace(text=need.text + period, flags=(*need.flags, "--sales-period", "PERIOD"))
    return need._replace(text=need.text + way_out.text)


def _objections(claims: Claims, name: str, found: list[Claim]) -> list[str]:
    """Why the columns that the user would expect were not taken."""
    evidence = with_likely_product(claims) if name == "units" else claims.evidence
    expected = [
        one
        for one in claims.candidates(name)
        if one.meaning.rank < LOOKALIKE or (name == "units" and not found and evidence[one.position].numeric)
    ]
    return [f"{quoted(one.header)} {why.text}" for one in expected if (why := doubt(one, evidence))]


def address(claims: Claims, claim: Claim) -> str:
    """What to call a column in `--column`: its header, unless that is blank or there twice."""
    is_clear = claim.header and claims.positions(claim.header) == [claim.position]
    return claim.header if is_clear else f"column{claim.position + 1}"


def report(claims: Claims, unneeded: Collection[str] = ()) -> None:
    """Say which headers were guessed at, and which look like a column but were left."""
    table = claims.table
    guessed = [
        f"{quoted(claim.header or address(claims, claim))} as {name}"
        + (f" ({claim.remark})" if claim.remark else "")
        for name, claim in claims.items()
        if not claim.wished and (claim.meaning.rank != OWN_NAME or claim.remark)
    ]
    if guessed:
        headless = "the file has no header row; " * table.head.missing
        table.notice(f"{headless}read {', '.join(guessed)}; --column NAME=HEADER changes that", routine=True)
    product = claims.get("product")
    if product and not product.wished and squash(product.header) in ("product", *VAGUE):
        worst = LOOKALIKE if product.meaning.rank != OWN_NAME and claims.kind == "sales" else SYNONYM
        for other in [one for one in claims.candidates("product", worst) if not claims.doubt(one)][:1]:
            way = flag("product", address(claims, other))
            table.notice(
                f"products go by {quoted(product.header)}; to go by {quoted(other.header)}, add {way}"
            )
    if (units := claims.get("units")) and units.wished:
        why = claims.doubt(replace(units, meaning=replace(units.meaning, rank=TELLING)))
        if why and len(claims.evidence[units.position].distinct) > 1:
            table.notice(f"{quoted(units.header)} is read as units, as asked, but it {why.text}")
    for name, field in claims.fields.items():
        if name in claims or name in claims.declined or name in unneeded or field.holds == "date part":
            continue
        found = likely(claims, name, LOOKALIKE)
        way = flag(name, address(claims, found[0])) if len(found) == 1 else f"--column {name}=HEADER"
        if found:
            headers = " or ".join(quoted(one.header) for one in found[:4])
            table.notice(f"{headers} is not read; if it is the {name}, add {way}")
