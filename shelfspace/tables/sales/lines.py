"""What the rows of a long table are: single sales, single units, or sales of several sizes."""

from shelfspace.tables.fields import MONEY, RECEIPT
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.doubts import NO_QUANTITY, doubt
from shelfspace.tables.headers.evidence import Evidence, grouped
from shelfspace.tables.headers.hints import with_likely_product
from shelfspace.tables.headers.meanings import TELLING, says
from shelfspace.tables.table import quoted


def from_a_till(claims: Claims) -> bool:
    return (
        any(says(header, f"{RECEIPT}|^(?:time|hour)$") for _, header in claims.free())
        or claims.evidence.timed
    )


def lines_are_units(claims: Claims) -> bool:
    """Counting lines is a silent misread if any column could be a quantity, or shows that there is one."""
    evidence = with_likely_product(claims)
    sales = list(zip(evidence.visits, evidence.keys("product"), strict=True))
    single_sales = from_a_till(claims) or len(set(sales)) < len(sales)
    for claim in claims.candidates("units"):
        values = evidence[claim.position]
        if claim.meaning.rank <= TELLING and values.filled:
            return False
        if not values.numeric or set(values.numbers) == {1} or values.dates:
            continue
        if not (why := doubt(claim, evidence)) or not why.certain:
            return False
        if values.money or says(claim.header, f"{MONEY}|total|amount"):
            if _are_takings(claim.position, evidence, single_sales):
                return False
        elif not (single_sales or says(claim.header, NO_QUANTITY)):
            return False
    return True


def _are_takings(at: int, evidence: Evidence, single_sales: bool) -> bool:
    """Whether a product's amounts differ as they would if its lines were for different quantities."""
    if "product" not in evidence.known:
        return False
    positive = [amount if amount and amount > 0 else None for amount in evidence[at].figures]
    amounts = grouped(evidence.keys("store", "product"), positive).values()
    ratios = [amount / least for least, *others in map(sorted, amounts) for amount in others]
    if not single_sales:
        return bool(ratios) and not says(evidence.table.headers[at], "price|cost|discount")
    return bool(ratios) and sum(abs(ratio - round(ratio)) < 1e-3 for ratio in ratios) >= 0.8 * len(ratios)


def report_variants(claims: Claims) -> None:
    """Sizes that share an identifier cannot be told apart, and the user should know that they are not."""
    for at, header in claims.free() if "product" in claims else ():
        if says(header, r"^(?:\w+ )?(?:variant|variante|variation|size|grosse|flavou?r)(?: name| title)?$"):
            variants = grouped(claims.evidence[claims["product"].position].cells, claims.evidence[at].cells)
            for product in [product for product in variants if len(variants[product]) > 1][:1]:
                claims.table.notice(
                    f"{quoted(product)} has several values of {quoted(header)}, whose sales are added up; "
                    "if they are different products, give each its own identifier"
                )
