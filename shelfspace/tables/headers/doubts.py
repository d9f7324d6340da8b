"""What a column's values say against its being one of ours. The clearer the header, the less is asked."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from shelfspace.tables.cells.dates import month_number
from shelfspace.tables.cells.values import Values, figure
from shelfspace.tables.fields import MEAN, MONEY, RECEIPT, STOCK
from shelfspace.tables.headers.evidence import Evidence, decides, grouped
from shelfspace.tables.headers.meanings import LAST_RESORT, NOTHING, SYNONYM, TELLING, Claim, says, squash
from shelfspace.tables.table import quoted

_PARTS = {"year": (1901, 2199), "month": (1, 12), "week": (1, 53), "day": (1, 31)}
_COUNTED = "qty|quantit|unit|pcs|pieces|demand|sold|count|volume|menge"
#: In sales, these head an order or a customer as often as a product.
VAGUE = ("id", "name", "code")
#: Headers of numbers that are no quantity sold.
NO_QUANTITY = (
    rf"{MONEY}|{STOCK}|{RECEIPT}|total|promo|\b(?:time|hour|year|month|week|weekday|day|quarter|index|"
    r"unnamed|holiday|dow|table|seat|guests|covers|coil|slot|aisle|shelf|position|pos|rating|age|zip|phone)\b|"
    r"id$|code$|^(?:order|line|order line)$|.(?: no|nr|number|nummer|num|key)$"
)


@dataclass(frozen=True)
class Doubt:
    text: str
    """It follows the header: "Each" never changes for a product."""
    certain: bool = True
    """False if the column could yet be what it is doubted to be, as weights could be the units sold."""


def doubt(claim: Claim, evidence: Evidence) -> Doubt | None:
    meaning, at = claim.meaning, claim.position
    field, values = meaning.field, evidence[at]
    if not values.filled:
        return Doubt("is blank")
    example = quoted(values.filled[0])
    if field.holds in ("number", "count") and not values.are_numbers(field.measure):
        return Doubt(f"holds text such as {example}")
    if field.holds == "flag" and not values.flags:
        return Doubt("holds more than yes and no")
    if field.holds == "date":
        period = evidence.period or meaning.period
        if not (values.are_dates(period) if meaning.rank <= TELLING else values.dates):
            return Doubt(f"holds {example}, which is not a date")
    if field.holds == "date part":
        return _as_date_part(field.name, values, evidence)
    if (
        field.holds in ("date", "id")
        and 2 * len(values.filled) < len(values.cells)
        and meaning.rank != LAST_RESORT
    ):
        return Doubt("is mostly blank")
    if field.name == "product":
        return _as_product(meaning.rank, at, evidence)
    if field.name == "units" and meaning.rank > SYNONYM:
        return _as_units(meaning.rank, at, evidence)
    if field.name == MEAN and meaning.rank > TELLING and values.flags:
        return Doubt("holds only yes and no")
    return None


def _as_date_part(name: str, values: Values, evidence: Evidence) -> Doubt | None:
    least, most = _PARTS[name]

    def fits(cell: str) -> bool:
        number = month_number(cell) if name == "month" else None
        return least <= (number or figure(cell.lower().lstrip("wekc ")) or 0) <= most

    if not values.mostly(fits):
        return Doubt(f"holds {quoted(values.filled[0])}, which is not a {name}")
    if name == "week" and "month" in evidence.known:
        months = grouped(values.cells, evidence[evidence.known["month"]].cells)
        if (
            len(months) <= 6
            and any(len(found) > 1 for found in months.values())
            and months.keys() & {"1", "W1"}
        ):
            return Doubt("counts the weeks of a month")
    return None


def _as_product(rank: int, at: int, evidence: Evidence) -> Doubt | None:
    values, dated = evidence[at], len(set(evidence.days)) > 1
    if rank > SYNONYM and (values.clocks or (values.dates and not values.numeric)):
        return Doubt("holds dates or times")
    if rank > LAST_RESORT:
        if values.flags and len(values.distinct) <= 2:
            return Doubt("holds only yes and no")
        if values.numeric and (values.decimals or not (values.codes or tells_rows_apart(at, evidence))):
            return Doubt("holds figures")
        if rank == NOTHING and len(values.distinct) > 1 and evidence.follows_date(at):
            return Doubt("restates the date")
        if not evidence.known.keys() & {"date", "year"} and evidence.unique and _repeats(at, evidence):
            return Doubt("has a value twice")
    if not evidence.known.keys() & {"date", "year"}:
        return None
    # In a few rows, real products may each have sold on one day.
    enough = 2 if squash(evidence.table.headers[at]) in VAGUE else 4 if rank > LAST_RESORT else 20
    if dated and len(values.distinct) >= enough and not evidence.recurs(at):
        return Doubt("has no value that comes back on a later date, like an order number", certain=False)
    return Doubt("numbers the lines of each order") if _numbers_lines(values, evidence) else None


def tells_rows_apart(at: int, evidence: Evidence) -> bool:
    """Whether a day has several rows, each with another value, and the same values come day after day."""
    values = evidence[at]
    days = grouped(evidence.visits, values.cells)
    rows, most = sum(map(len, days.values())), max(map(len, days.values()), default=0)
    is_key = rows == len(values.filled) and most > 1 and len(values.distinct) <= 1.25 * most
    return is_key and len(days) > 1 and 0 not in values.numbers


def _repeats(at: int, evidence: Evidence) -> bool:
    cells = zip(evidence.keys("store", "category"), evidence[at].cells, strict=True)
    keys = [key for key in cells if key[1]]
    return len(set(keys)) < len(keys)


def _numbers_lines(values: Values, evidence: Evidence) -> bool:
    if not values.numeric or (step := min(values.numbers)) not in (1, 10):
        return False
    rows = [(visit, value) for visit, value in zip(evidence.visits, values.figures, strict=True) if value]
    pairs = list(pairwise(rows))
    counted = sum(later in (step, earlier + step) for (_, earlier), (_, later) in pairs)
    restarts = sum(one == other and later == step for (one, _), (other, later) in pairs)
    return restarts > 0 and counted >= 0.98 * len(pairs)


def _as_units(rank: int, at: int, evidence: Evidence) -> Doubt | None:
    values, header = evidence[at], evidence.table.headers[at]
    counted = says(header, _COUNTED)
    if rank == NOTHING and says(header, NO_QUANTITY) and not counted:
        is_small_total = says(header, "total") and not values.fractions and 1 < median(values.numbers) < 10
        return Doubt("is no quantity, by its header", certain=not is_small_total)
    if not header and values.numbers == list(range(len(values.numbers))):
        return Doubt("numbers the rows")
    if values.money and not counted:
        return Doubt(
            "looks like an amount of money", certain=_is_fixed(at, evidence) or says(header, "amount")
        )
    if not counted and (factor := price_multiple(at, evidence)):
        return Doubt(f"is {quoted(factor)} times a price, an amount of money")
    if rank <= LAST_RESORT:
        return None
    if _is_fixed(at, evidence) and (rank > TELLING or set(values.numbers) != {1}):
        return Doubt("never changes for a product", certain=rank > TELLING)
    if rank == TELLING:
        return None
    if part := len(values.distinct) > 3 and evidence.restated(at):
        return Doubt(f"is the {part}")
    if values.fractions > 0.2:
        return Doubt("holds fractions", certain=False)
    if values.codes or _is_slot(at, evidence):
        return Doubt("holds identifiers")
    if set(values.numbers) == {0, 1}:
        return Doubt("holds only yes and no")
    if len(values.numbers) >= 30 and _numbers_lines(values, evidence) and len(values.distinct) > 2:
        return Doubt("numbers the lines of each order")
    if _describes_receipts(at, evidence):
        return Doubt("is the same on all lines of a receipt")
    steps = [later - earlier for earlier, later in pairwise(values.numbers)]
    if len(values.distinct) > 4 and sum(step >= 0 for step in steps) >= 0.95 * len(steps):
        return Doubt("only counts up, like a receipt number")
    return None


def _is_fixed(at: int, evidence: Evidence) -> bool:
    """Whether each product has one figure, as it has one price, though some were sold again and again."""
    if "product" not in evidence.known:
        return False
    products, values = evidence.keys("store", "product"), evidence[at]
    return len(values.numbers) >= len(set(products)) + 2 and decides(products, values.figures)


def _describes_receipts(at: int, evidence: Evidence) -> bool:
    values, headers = evidence[at], enumerate(evidence.table.headers)
    ids = [evidence[one].cells for one, header in headers if one != at and says(header, f"{RECEIPT}|order")]
    receipts = list(zip(evidence.visits, evidence.times, *ids, strict=True))
    # Where most lines are for one unit, those of a receipt agree by chance.
    telling = [receipt for receipt, value in zip(receipts, values.figures, strict=True) if value != 1]
    return (
        bool(ids or evidence.timed)
        and len(telling) >= len(set(telling)) + 5
        and decides(receipts, values.figures)
    )


def _is_slot(at: int, evidence: Evidence) -> bool:
    """Whether the numbers are large and close together, and each is one product's own, time after time."""
    values = evidence[at]
    if "product" not in evidence.known or len(values.numbers) < 1.5 * len(values.distinct):
        return False
    products = evidence[evidence.known["product"]]
    return min(values.numbers) >= 10 and len(products.distinct) > 1 and decides(values.cells, products.cells)


def price_multiple(at: int, evidence: Evidence) -> str | None:
    """The header of a column of counts that this one is a multiple of, by about one price a product."""
    if "product" not in evidence.known:
        return None
    products = evidence[evidence.known["product"]].cells
    for other, header in enumerate(evidence.table.headers[:50]):
        counts = evidence[other]
        if other == at or other in evidence.known.values() or not counts.numeric or counts.fractions:
            continue
        rows = zip(evidence[at].figures, counts.figures, strict=True)
        sales = grouped(
            products, [(count, total / count) if total and count else None for total, count in rows]
        )
        prices = [sorted(price for _, price in found) for found in sales.values() if len(dict(found)) > 1]
        # Discounts move a price a little.
        if prices and sum(least > 1 and most <= 1.3 * least for least, *_, most in prices) >= 0.8 * len(
            prices
        ):
            return header
    return None
