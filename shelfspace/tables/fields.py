"""The columns of the tables: what each may hold, and the headers that people give it.

Headers are written here as `meanings.squash` leaves them: lower case, without accents or spaces.
Patterns are searched for in a header's words, which are lower case and joined by single spaces.
"""

from dataclasses import dataclass, replace
from typing import Literal

from shelfspace.tables.units import LENGTH, SHARE, TIME, WEIGHT, Measure

MEAN, DEVIATION = "mean_daily_sales", "std_daily_sales"


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    holds: Literal["id", "name", "text", "number", "count", "flag", "date", "date part"]
    """An id is matched exactly, a name as `names.name_key` has it, and text not at all."""
    synonyms: str = ""
    last_resorts: str = ""
    """Headers that are taken, the earlier the better, when there is no synonym."""
    lookalikes: str = ""
    """Headers that often mean something else. They are pointed out, and never taken."""
    measure: Measure | None = None
    least: float = 0
    most: float = 1e12
    positive: bool = False
    telling: str = ""
    """A pattern. Failing a last resort, a header that has it is taken, if the values agree."""
    mentions: str = ""
    """A pattern. A header that has it is a lookalike."""
    unless: str = ""
    """A pattern that shows a header which is in none of the lists to be something else."""


def _length(name: str, synonyms: str, owners: str, *, positive: bool, lookalikes: str = "") -> Field:
    owned = " ".join(owner + name for owner in owners.split())
    # What is said of a shelf is no size of a product, and the other way round.
    other = "shel[fv]|bay|pallet|total" if positive else "product|item|facing|left|used"
    mentions = "|".join([name, *(rf"{word}\b" for word in synonyms.split())])
    length = Field(name, "number", f"{owned} {synonyms}", name[0], lookalikes, LENGTH, positive=positive)
    return replace(length, mentions=mentions, unless=other)


def _ids(nouns: str, endings: str = "id code no nr num number nbr nummer key") -> str:
    return " ".join(noun + ending for noun in nouns.split() for ending in endings.split())


def _count(name: str, synonyms: str, *, positive: bool = False, lookalikes: str = "") -> Field:
    return Field(name, "count", synonyms, lookalikes=lookalikes, most=1e9, positive=positive)


MONEY = (
    r"price|preis|prix|precio|prezzo|preco|\bpris\b|prijs|hinta|cost|revenue|takings|turnover|umsatz|value|"
    r"betrag|montant|importe|margin|profit|spend|discount|rabatt|dollars|money|\b(?:tax|vat|eur|usd|gbp|pct)\b"
)
STOCK = (
    r"stock|on ?hand|inventory|bestand|available|remaining|return|refund|retour|cancel|void|waste|damage|"
    r"received|re ?order|back ?order|on order|forecast|budget|target|"
    r"\b(?:min|max|minimum|maximum|ly|last year)\b"
)
#: What a receipt tells besides the product.
RECEIPT = (
    r"receipt|transaction|basket|ticket|invoice|cashier|customer|client|member|kunde|"
    r"\b(?:bon|bonnr|till|register)\b"
)
_NAMES = "productname itemname articlename skuname description productdescription itemdescription bezeichnung"
_STORE = Field(
    "store",
    "name",
    "storeid storeno storenr storenumber storecode storenbr shop shopid branch branchid outlet outletid "
    "filiale magasin tienda myymala butik winkel storename butikk loja negozio sucursal sklep магазин "
    + _ids("store shop branch outlet filial", "id code no nr num number nbr nummer key name"),
    lookalikes="site siteid location locationid",
    mentions=r"\b(?:store|shop|branch|outlet|site|location) (?:location|name|desc|description|label)$",
)
# An id often codes a finer grouping than the shelves have, and would split one shelf into many problems.
_CATEGORY = Field(
    "category",
    "name",
    "categoryname productcategory kategorie categorie categoria kategoria kategori",
    lookalikes="categoryid categorycode categoryno categorynumber productgroup department warengruppe",
)
SHARED_CATEGORY = replace(_CATEGORY, last_resorts=_CATEGORY.lookalikes, lookalikes="")
_PRODUCT = Field(
    "product",
    "id",
    "productid productcode productno productnumber sku skuid skucode skuno skunumber itemid itemcode itemno "
    "itemnumber itemnbr articleid articlecode articleno articlenumber artikelnummer artikelnr artnr "
    "gtin gtin13 gtin14 ean ean13 eancode upc upca upccode barcode plu "
    "item article artikel produkt produit producto tuote",
    f"id code {_NAMES} name",
    telling=r"\b(?:sku|ean|gtin|upc|barcode|plu|stock ?code|varenummer|varenr|prodotto|articolo|produto|"
    r"articulo|товар|артикул|varia(?:nt|tion) (?:id|code|no)|"
    r"(?:product|prod|item|article|lineitem|artikel|produkt)s? ?"
    r"(?:id|code|no|nr|num|number|key|name|title|desc|description|bezeichnung)?)$",
    mentions=r"product|item|article|artikel|produkt|sku|goods|material|\b(?:name|title|description)$",
    unless=rf"{RECEIPT}|{MONEY}|^(?:order|row|line|index)(?: ?(?:id|no|nr|number|name))?$|"
    r"(?:line|order) item (?:id|no)|supplier|vendor|parent|reference|staff|employee|user|billing|shipping|"
    r"payment|status|currency|country|city|region|store|shop|categor|brand|note|comment|criteria|"
    r"\b(?:qty|per)\b",
)
_PACK, _SHELF = "product item unit facing pack package", "shelf total usable available"
_WIDTH, _HEIGHT = "breite largeur ancho leveys bredd breedte", "hohe hoehe hauteur alto korkeus hojd hoogte"
_DEPTH = "tiefe profondeur profundidad syvyys djup diepte"
_DEMAND, _SPREAD = "sales|demand|sold|velocity|absatz", r"\b(?:std|sd|stdev|stddev|deviation)\b"

_ZONE = Field("shelf_zone", "text", "shelfzones", lookalikes="zone zones")
_PUSHER = _count("max_units_per_facing", "maximumunitsperfacing maxunitsfacing", positive=True)
_SHELF_ID = "shelfid shelfno shelfnumber shelfcode shelfname"

PRODUCTS = (
    _STORE,
    _CATEGORY,
    _PRODUCT,
    Field("name", "text", _NAMES),
    Field("brand", "text", "brandname brandid marke marque marca"),
    _length("width", _WIDTH, _PACK, positive=True),
    Field(
        MEAN, "number", mentions=_DEMAND, unless=rf"{MONEY}|{_SPREAD}|rank|share|tax|index|factor|days? of"
    ),
    Field(DEVIATION, "number", mentions=_SPREAD, unless=rf"{MONEY}|lead|pack|case"),
    Field(
        "days_to_delivery",
        "number",
        "daystonextdelivery daysuntildelivery daysuntilnextdelivery daysbetweendeliveries deliverydays "
        "deliveryinterval deliverycycle replenishmentinterval replenishmentdays replenishmentcycle",
        "days",
        "leadtime leadtimedays orderinterval reviewperiod",
        TIME,
        least=1e-6,
        most=1e5,
        positive=True,
    ),
    _count("min_facings", "minfacing minimumfacings minimumfacing facingsmin", lookalikes="min minimum"),
    _count("max_facings", "maxfacing maximumfacings maximumfacing facingsmax", lookalikes="max maximum"),
    _count("units_per_facing", "unitsfacing unitperfacing facingcapacity capacityperfacing", positive=True),
    Field("value", "number", "unitvalue valueperunit", unless="total|stock|sales|order"),
    _length("height", _HEIGHT, _PACK, positive=True),
    _length("depth", _DEPTH, _PACK, positive=True, lookalikes="length"),
    Field("weight", "number", "unitweight productweight itemweight grossweight gewicht", measure=WEIGHT),
    _count("max_stack", "maximumstack maxstacking stacklimit", positive=True),
    _count("case_pack", "casesize casepacksize unitspercase caseqty casequantity", positive=True),
    _count("current_facings", "currentfacing facingsnow existingfacings", lookalikes="facings"),
    Field("space_elasticity", "number", lookalikes="elasticity", measure=SHARE, most=10),
    Field("optional", "flag", "isoptional"),
    Field("current_shelf", "name", "currentshelfid", lookalikes="shelf"),
    Field("reference_product", "id", "referencesku referenceitem refproduct likeitem"),
    Field("locked", "flag", "islocked", lookalikes="lock frozen"),
    _count("locked_facings", ""),
    Field("locked_shelf", "name"),
    Field("preferred_shelf", "name"),
    _ZONE,
    _PUSHER,
    Field("orientation", "text"),
    Field("max_days_of_supply", "number", "maximumdaysofsupply maxdayssupply maxdos", most=1e9),
)
SHELVES = (
    _STORE,
    SHARED_CATEGORY,
    Field("shelf", "name", _SHELF_ID, "id name"),
    Field("bay", "name", "bayid bayno baynumber module moduleid", lookalikes="fixture section"),
    _count("level", "shelflevel levelno"),
    _length("width", _WIDTH, _SHELF, positive=False, lookalikes="length shelflength totallength"),
    _length("height", f"clearance {_HEIGHT}", _SHELF, positive=False),
    _length("depth", _DEPTH, _SHELF, positive=False, lookalikes="length shelflength totallength"),
    Field(
        "max_weight",
        "number",
        "maximumweight maxunitweight productmaxunitweight",
        lookalikes="weight weightlimit maxload",
        measure=WEIGHT,
    ),
    Field("demand_factor", "number", "demandmultiplier eyelevelfactor", measure=SHARE, most=1e6),
    _ZONE,
    _PUSHER,
)
PRESENT = (
    _STORE,
    _CATEGORY,
    _PRODUCT,
    Field("shelf", "name", _SHELF_ID, "currentshelf"),
    Field("facings", "count", "facing numberoffacings nooffacings faces", "currentfacings", most=1e9),
    Field("status", "text"),
)
# A fiscal year is not the calendar's.
_OTHER_YEAR = "fiscal|financial|birth|model|vintage|expir|launch|last|prior|previous|day of|week of"
SALES = (
    Field(
        "date",
        "date",
        "salesdate saledate transactiondate businessdate tradingdate receiptdate calendardate dateofsale "
        "datetime dateandtime timestamp transactiontimestamp soldat datum fecha paivamaara pvm",
        "invoicedate orderdate day weekstart weekstarting weekbeginning weekcommencing weekstartdate "
        "weekending weekenddate weekof week yearweek month yearmonth period transactiontime time "
        "createdat purchasedate transdate billdate",
        telling="date|datum|fecha|timestamp|created",
        unless=r"expir|birth|deliver|ship|due|launch|updated|modified|before|cancel|fulfil|export|\b(?:last|first)\b",
    ),
    Field(
        "year",
        "date part",
        "yr calendaryear salesyear jahr annee ano anno ar jaar vuosi rok год",
        telling="year$",
        unless=_OTHER_YEAR,
    ),
    Field(
        "month",
        "date part",
        "mth salesmonth monthname monthno monthnumber monat mois mes mese manad maned maand kuukausi месяц",
        telling="month(?: name| no| number)?$",
        unless=_OTHER_YEAR,
    ),
    Field(
        "week",
        "date part",
        "wk salesweek weekno weeknumber weekofyear kw woche semaine semana vecka uke uge viikko",
    ),
    Field("day", "date part", "dayofmonth tag jour dia giorno dag paiva день"),
    _STORE,
    _CATEGORY,
    _PRODUCT,
    Field(
        "units",
        "number",
        "qty quantity unitssold soldunits qtysold soldqty quantitysold salesqty salesquantity salesunits "
        "unitsales menge anzahl absatz quantite cantidad maara antal aantal",
        "sold pieces pcs count sales demand volume",
        least=-1e12,
        telling=r"qty|quantit|menge|anzahl|cantidad|stuck|antall|ilosc|количество|数量|"
        r"\b(?:units|sold|pcs|pieces|cnt|qte|qta|qtd|qnt|qnty|stk|kpl)\b",
        mentions=r"\b(?:amount|sales)\b",
        unless=rf"{MONEY}|{STOCK}|\b(?:case|pack|per|size|measure|uom|type|promo|out|lit(?:er|re)s?|gallons|kg|lbs?|weight)\b",
    ),
    Field(
        "sold_out",
        "flag",
        "issoldout soldoutflag outofstock isoutofstock outofstockflag stockout isstockout stockoutflag oos "
        "oosflag ausverkauft",
        lookalikes="emptyshelf",
    ),
    # A book stock can fall below zero.
    Field(
        "closing_stock",
        "number",
        "closingstockqty closingstockunits closinginventory endingstock endinginventory endstock "
        "endofdaystock eodstock endbestand",
        lookalikes="stock onhand stockonhand inventory stocklevel bestand",
        least=-1e12,
    ),
)
PROMOTIONS = (
    _STORE,
    _PRODUCT,
    Field(
        "start",
        "date",
        "startdate starts startday from fromdate datefrom validfrom begin begins firstday promostart "
        "promostartdate promotionstart promotionstartdate von beginn debut",
    ),
    Field(
        "end",
        "date",
        "enddate ends endday to todate dateto validto until validuntil through lastday promoend promoenddate "
        "promotionend promotionenddate bis ende fin",
    ),
)
#: In place of a kind of table: whichever its header suits best.
ANY_KIND = "any"
FIELDS = {
    "products": PRODUCTS,
    "shelves": SHELVES,
    "sales": SALES,
    "present": PRESENT,
    "promotions": PROMOTIONS,
}
ESSENTIAL = {
    "products": {"product", "width"},
    "shelves": {"width"},
    "sales": {"date", "product", "units"},
    "present": {"product", "facings"},
    "promotions": {"product", "start", "end"},
}
