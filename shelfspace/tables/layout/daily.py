"""The products' mean and deviation, brought to one day."""

import math

from shelfspace.errors import InputError, Need
from shelfspace.tables.fields import DEVIATION, MEAN
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.layout.records import Records
from shelfspace.tables.options import Reading
from shelfspace.tables.table import quoted
from shelfspace.tables.units import DAYS

VARIANCE_RATIO = 2.0


def period_needs(claims: Claims) -> list[Need]:
    """A plain "Sales" may be those of any period, while an average is most likely a day's."""
    demand = [claims[name] for name in (MEAN, DEVIATION) if name in claims]
    if claims.reading.sales_period or any(claim.meaning.period for claim in demand):
        return []
    way_out = "does not say what period it covers; add --sales-period day, week or month"
    return [
        Need(f"{claims.table.name}: {quoted(claim.header)} {way_out}", ("--sales-period", "PERIOD"))
        for claim in demand
        if not claim.meaning.average
    ]


def to_daily(products: Records, reading: Reading, with_sales: bool) -> None:
    """Days are taken as independent: over n of them the mean is n times a day's, the deviation √n times."""
    present = [name for name in (MEAN, DEVIATION) if products.has(name)]
    claims, table = products.claims, products.claims.table
    stated = [period for name in present if (period := claims[name].meaning.period)]
    # Beside a sales table, --sales-period describes that table.
    given = None if with_sales else reading.sales_period
    for name in present:
        claim = claims[name]
        own = claim.meaning.period
        period = (own if own != "day" else None) or given or own or next(iter(stated), None)
        if given and own not in (None, "day", given):
            raise InputError(
                f"{table.name}: {quoted(claim.header)} covers a {own}, but --sales-period says a {given}; "
                "drop the flag or rename the column"
            )
        if period is None and with_sales:
            del products.values[name]
        elif period is None:
            table.notice(f"{quoted(claim.header)} is taken to be daily; if not, add --sales-period")
        elif period != "day":
            days = DAYS[period]
            products.values[name] = products.values[name] / (days if name == MEAN else math.sqrt(days))
            table.notice(
                f"{quoted(claim.header)} covers a {period}, and is converted at {days} days a {period}"
            )


def assume_deviation(products: Records, reading: Reading) -> None:
    """Where there is no deviation at all, or the user gave a ratio, let the variance follow the mean."""
    if products.has(DEVIATION):
        if reading.variance_ratio is None:
            return
        lacking = sum(products.whole.gathered("no deviation", products.values[DEVIATION].null_count()))
        whom = f"{lacking:,} of the products have no standard deviation ({DEVIATION})" if lacking else ""
    else:
        whom = f"there is no standard deviation ({DEVIATION})"
    ratio = VARIANCE_RATIO if reading.variance_ratio is None else float(reading.variance_ratio)
    products.fill(DEVIATION, (products.values[MEAN] * ratio).sqrt())
    if whom:
        products.claims.table.notice(
            f"{whom}, so variance = {ratio:g} x mean is assumed; set --variance-ratio, or give --sales"
        )
