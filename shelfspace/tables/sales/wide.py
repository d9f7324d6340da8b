"""Whether a table of sales has one column for each product, and which of its columns those are."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from shelfspace.tables.cells.totals import LABEL
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.doubts import price_multiple, tells_rows_apart
from shelfspace.tables.headers.evidence import Evidence
from shelfspace.tables.headers.meanings import words
from shelfspace.tables.table import listed, quoted

_HOURS = "hour hours hr minute time shift daypart stunde uhrzeit heure hora ora uur timme tunti"
_FLAG_WORDS = (
    "promo promos promotion promotions onpromotion aktion campaign flag discount "
    "holiday holidays feiertag event events open closed is has promocion promozione angebot kampanj actie"
)
#: A header of only these words describes the day. One that has a product's words too describes that product.
_ABOUT_WORDS = (
    f"{_HOURS} {_FLAG_WORDS} year yr quarter qtr month week wk weekday weekend workday day dow doy "
    "iso fiscal season date dayofweek dayofmonth dayofyear weekofyear weekno weeknumber jahr quartal "
    "monat tages woche kw wochentag tag annee mois semaine jour ano mes semana dia weather wetter "
    "temperature temp rain rainfall "
    "note notes comment comments remark remarks index unnamed row price preis prix precio cost revenue "
    "takings turnover umsatz margin amount value stock inventory customers visitors footfall transactions"
)
_FILLER_WORDS = (
    "of the des der im du de la del on in no nr num number name id total avg max min public school bank eur "
    "usd 0"
)
#: These name a dish as well, so they mark a column only if it holds yes and no.
_OFFERS = {"offer", "oferta", "offerta", "deal", "special", "feature", "featured", "display", "ad", "advert"}
_FLAGGED, _ABOUT = _OFFERS.union(_FLAG_WORDS.split()), _OFFERS.union(_ABOUT_WORDS.split())
_QUANTITY = {"qty", "quantity", "units", "sold", "sales", "menge"}
_NO_PRODUCT = _ABOUT | _QUANTITY | set(_FILLER_WORDS.split())
#: With one of these, "Promo" and "Holiday" are words of a product's name.
_PACKS = {"pack", "box", "bundle", "bag", "bottle", "set", "kit", "hamper", "basket", "meal", "case"}
_SIZE = r"x*[sml]|small|medium|large|big|mini|maxi|[0-9].*"
#: So few columns of figures are as likely a product, its quantity and its price.
_FEW = 4


@dataclass(frozen=True)
class Wide:
    positions: list[int]
    left: dict[int, str]
    """The other columns, each with what its values showed it to be, if its header did not."""
    hourly: bool

    def notice(self, headers: Sequence[str]) -> str:
        products = listed([quoted(headers[at]) for at in self.positions], 3)
        left = [quoted(headers[at]) + (why and f" ({why})") for at, why in self.left.items() if headers[at]]
        text = f"read as one column for each product ({products})"
        return (
            text
            + f", leaving out {listed(left, 8)}" * bool(left)
            + "; a day's rows are added up" * self.hourly
        )


def product_columns(claims: Claims) -> Wide | None:
    """None if the table is more likely a long one whose headers are unknown."""
    table, evidence = claims.table, claims.evidence
    asked = "product" in claims.declined
    wished = [text for wish in claims.wishes if wish.field.name == "units" for text in wish.headers]
    added = {at for text in wished for at in claims.positions(text)} if asked else set()
    if table.head.missing or "product" in claims.tied:
        return None
    free = dict(claims.free())
    left = _described(free, evidence) | {at: "" for at in free if claims.has_meaning(at) or not free[at]}
    left |= {at: "text" for at in free if at not in left and evidence[at].filled and not evidence[at].numeric}
    left |= _calendar_columns(evidence, [at for at in free if at not in left], left.keys() & free.keys())
    left |= _flag_families({at: free[at] for at in free if at not in left}, evidence)
    positions = sorted({at for at in free if at not in left} | added)
    left = {at: why for at, why in sorted(left.items()) if at not in added}
    hours = [
        at for at, why in left.items() if why == "the hour" or set(words(free[at])) & set(_HOURS.split())
    ]
    several = len(set(evidence.visits)) < len(evidence.visits)
    hourly = several and (evidence.timed or any(len(evidence[at].distinct) > 1 for at in hours))
    texts = [at for at, why in left.items() if why == "text"]
    if not positions or not (asked or _is_wide(claims, positions, texts, hourly)):
        return None
    total = {claims["units"].position: "their total"} if "units" in claims and not asked else {}
    return Wide(positions, left | total, hourly)


def _is_wide(claims: Claims, positions: list[int], texts: list[int], hourly: bool) -> bool:
    evidence, few = claims.evidence, len(positions) <= _FEW
    if "units" in claims:
        rows = zip(*(evidence[at].figures for at in (claims["units"].position, *positions)), strict=True)
        if len(positions) < 2 or any(
            abs((total or 0) - sum(filter(None, parts))) > 0.01 for total, *parts in rows
        ):
            return False
    if not evidence.known.keys() & {"date", "year"}:
        return not texts
    visits = Counter(evidence.visits)
    several = 4 * len(visits) < 3 * len(evidence.visits)
    if (few or several) and any(_names_products(at, positions, evidence) for at in texts):
        return False
    amounts = [evidence[at] for at in positions]
    if few and any(values.money for values in amounts) and not all(values.fractions for values in amounts):
        return False
    if not several:
        return True
    if hourly:
        # A till's times are all different, while a report has the same few on each day.
        regular = (
            not evidence.timed or 2 * len(set(evidence.times)) <= len(evidence.times) or len(visits) == 1
        )
        on_the_hour = all(time[1] % 15 == 0 for time in evidence.times if time)
        return not any(evidence[at].codes for at in positions) and (regular or on_the_hour or not few)
    return not any(evidence[at].codes or tells_rows_apart(at, evidence) for at in positions)


def _names_products(at: int, figures: list[int], evidence: Evidence) -> bool:
    """Whether a column of text could. Notes are mostly blank, and the shop's name is always the same."""
    values = evidence[at]
    if 10 * len(values.filled) < 8 * len(values.cells) or values.clocks or values.dates or values.flags:
        return False
    if len(values.distinct) > 1:
        return not evidence.follows_date(at)
    return len(figures) == 1 or any(
        price_multiple(other, evidence.given(product=at)) for other in figures[:_FEW]
    )


def _described(headers: dict[int, str], evidence: Evidence) -> dict[int, str]:
    """The columns whose headers show that they are about the day, or about a product that has another."""
    said = {at: words(header) for at, header in headers.items() if not re.search(LABEL, header)}
    topics = {at: frozenset(_ABOUT.intersection(said[at])) for at in said}
    stems = {at: [word for word in said[at] if word not in _NO_PRODUCT] for at in said}
    products = {tuple(stems[at]) for at in said if not topics[at]}
    paired = {at for at in said if topics[at] and tuple(stems[at]) in products}
    topic_counts = Counter(topics[at] for at in paired)

    def is_about(at: int) -> bool:
        if topics[at] <= _OFFERS and not evidence[at].flags:
            return False
        if not stems[at] or "°" in headers[at]:
            return True
        if topics[at] & _FLAGGED and evidence[at].flags:
            return at in paired or not (topics[at] <= _OFFERS or _PACKS.intersection(said[at]))
        # One "Chicken stock" beside "Chicken" is a product, but not if every product has its stock.
        is_usual = topic_counts[topics[at]] >= max(2, len(products) / 2) or re.search("[_(]", headers[at])
        return at in paired and bool(is_usual or evidence[at].money)

    return {at: "" for at in said if topics[at] and is_about(at)}


def _calendar_columns(evidence: Evidence, positions: list[int], others: set[int]) -> dict[int, str]:
    """In a few rows, a product's sales can equal the month or the weekday. Those of two hardly can."""
    found = {at: part for at in positions if evidence[at].numbers and (part := evidence.restated(at))}
    days = len(set(evidence.days))
    company = len(set(found.values())) > 1 or any(
        evidence[at].numeric and evidence.restated(at) for at in others
    )

    def is_sure(at: int, part: str) -> bool:
        values = evidence[at]
        if min(values.numbers) > 1900 or _ABOUT.intersection(words(evidence.table.headers[at])):
            return True
        if part == "weekend":
            return len(values.distinct) == 2 and days >= (7 if company else 14)
        rows = len(values.cells) if part in ("hour", "minute") else days
        if len(values.distinct) == 1 and not company:
            return rows >= 14 and values.numbers[0] > 1
        return rows >= (3 if company else 6)

    left = {at: f"the {part}" for at, part in found.items() if is_sure(at, part)}
    # Beside one other column, numbers that count up each day are more likely those of products.
    rest = [at for at in positions if at not in left]
    return left | {at: "the hour" for at in rest[:_FEW] if len(rest) > 2 and _counts_hours(at, evidence)}


def _counts_hours(at: int, evidence: Evidence) -> bool:
    """Whether each day has the same run of hours. Products numbered from 1 would look just so."""
    numbers = evidence[at].numbers
    if (
        not numbers
        or re.match("0[0-9]{2}", evidence[at].filled[0])
        or evidence.timed
        or not (min(numbers) == 0 or min(numbers) > 4)
        or max(numbers) > 24
    ):
        return False
    runs = defaultdict(list)
    for visit, hour in zip(evidence.visits, evidence[at].figures, strict=True):
        runs[visit].append(hour)
    run, days = Counter(map(tuple, runs.values())).most_common(1)[0]
    return (
        len(run) > 1
        and days >= max(2, len(runs) / 2)
        and list(run) == [min(numbers) + step for step in range(len(run))]
    )


def _flag_families(headers: dict[int, str], evidence: Evidence) -> dict[int, str]:
    """Columns such as X_1 and X_2 beside Y_1 and Y_2, where only the Y hold more than zeros and ones."""
    families: dict[tuple[int, str], dict[tuple[str, ...], int]] = defaultdict(dict)
    for at, header in headers.items():
        said = words(header)
        families[0, ""][tuple(said)] = at
        if len(said) > 1:
            families[0, said[0]][tuple(said[1:])] = families[-1, said[-1]][tuple(said[:-1])] = at
    families = {affix: family for affix, family in families.items() if len(family) > 1}
    flags = {affix for affix, family in families.items() if all(evidence[at].flags for at in family.values())}
    counts = [affix for affix in families if affix not in flags]
    named = [affix for affix in counts if affix[1] in _QUANTITY]
    left: dict[int, str] = {}
    for affix, family in families.items():
        word = affix[1]
        # A large size may be as rare as a promotion.
        is_code = not re.fullmatch(_SIZE, word) and all("_" in headers[at] for at in family.values())
        twins = counts if affix in flags and is_code else named
        if word and word not in _QUANTITY and any(family.keys() <= families[twin].keys() for twin in twins):
            left |= dict.fromkeys(family.values(), "")
    return left
