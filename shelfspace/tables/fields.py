"""The columns of the tables: what each may hold, and the headers that people give it.

Headers are written here as `meanings.squash` leaves them: lower case, without accents or spaces.
"""

from dataclasses import dataclass, replace
from typing import Literal

from shelfspace.tables.units import LENGTH, SHARE, TIME, WEIGHT, Measure

MEAN, DEVIATION = "mean_daily_sales", "std_daily_sales"


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    holds: Literal["id", "text", "number", "count", "flag", "date"]
    synonyms: str = ""
    last_resorts: str = ""
    """Headers that are taken, the earlier the better, when there is no synonym."""
    lookalikes: str = ""
    """Headers that often mean something else. They are pointed out, and never taken."""
    measure: Measure | None = None
    least: float = 0
    most: float = 1e12
    positive: bool = False


def _length(name: str, synonyms: str, owners: str, *, positive: bool, lookalikes: str = "") -> Field:
    owned = " ".join(owner + name for owner in owners.split())
    return Field(name, "number", f"{owned} {synonyms}", name[0], lookalikes, LENGTH, positive=positive)


def _count(name: str, synonyms: str, *, positive: bool = False, lookalikes: str = "") -> Field:
    return Field(name, "count", synonyms, lookalikes=lookalikes, most=1e9, positive=positive)


_NAMES = "productname itemname articlename skuname description productdescription itemdescription bezeichnung"
_STORE = Field(
    "store",
    "id",
    "storeid storeno storenr storenumber storecode storenbr shop shopid branch branchid outlet outletid "
    "filiale magasin tienda myymala butik winkel storename",
    lookalikes="site siteid location locationid",
)
# An id often codes a finer grouping than the shelves have, and would split one shelf into many problems.
_CATEGORY = Field(
    "category",
    "id",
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
)
_PACK, _SHELF = "product item unit facing pack package", "shelf total usable available"
_WIDTH, _HEIGHT = "breite largeur ancho leveys bredd breedte", "hohe hoehe hauteur alto korkeus hojd hoogte"
_DEPTH = "tiefe profondeur profundidad syvyys djup diepte"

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
    Field(MEAN, "number"),
    Field(DEVIATION, "number"),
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
    Field("value", "number", "unitvalue valueperunit"),
    _length("height", _HEIGHT, _PACK, positive=True),
    _length("depth", _DEPTH, _PACK, positive=True, lookalikes="length"),
    Field("weight", "number", "unitweight productweight itemweight grossweight gewicht", measure=WEIGHT),
    _count("max_stack", "maximumstack maxstacking stacklimit", positive=True),
    _count("case_pack", "casesize casepacksize unitspercase caseqty casequantity", positive=True),
    _count("current_facings", "currentfacing facingsnow existingfacings", lookalikes="facings"),
    Field("space_elasticity", "number", lookalikes="elasticity", measure=SHARE, most=10),
    Field("optional", "flag", "isoptional"),
    Field("current_shelf", "id", "currentshelfid", lookalikes="shelf"),
    Field("reference_product", "id", "referencesku referenceitem refproduct likeitem"),
    Field("locked", "flag", "islocked", lookalikes="lock frozen"),
    _ZONE,
    _PUSHER,
    Field("orientation", "text"),
    Field("max_days_of_supply", "number", "maximumdaysofsupply maxdayssupply maxdos", most=1e9),
)
SHELVES = (
    _STORE,
    SHARED_CATEGORY,
    Field("shelf", "id", _SHELF_ID, "id name"),
    Field("bay", "id", "bayid bayno baynumber module moduleid", lookalikes="fixture section"),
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
    Field("shelf", "id", _SHELF_ID, "currentshelf"),
    Field("facings", "count", "facing numberoffacings nooffacings faces", "currentfacings", most=1e9),
    Field("status", "text"),
)
SALES = (
    Field(
        "date",
        "date",
        "salesdate saledate transactiondate businessdate tradingdate receiptdate calendardate dateofsale "
        "datetime dateandtime timestamp transactiontimestamp soldat datum fecha paivamaara pvm",
        "invoicedate orderdate day weekstart weekstarting weekbeginning weekcommencing weekstartdate "
        "weekending weekenddate weekof week yearweek month yearmonth period transactiontime time",
    ),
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
    ),
)
FIELDS = {"products": PRODUCTS, "shelves": SHELVES, "sales": SALES, "present": PRESENT}
ESSENTIAL = {
    "products": {"product", "width"},
    "shelves": {"width"},
    "sales": {"date", "product", "units"},
    "present": {"product", "facings"},
}
