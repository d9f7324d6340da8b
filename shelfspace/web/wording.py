"""The page's words. The library's messages name flags, which a planner knows as the page's settings."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from shelfspace.options.problems import ProblemOptions
from shelfspace.plans.report.planogram.items import Item
from shelfspace.reading.extracts import Edit
from shelfspace.reports.text import figure
from shelfspace.reports.wording import counted
from shelfspace.web.jobs.viewing import View


class Setting(NamedTuple):
    label: str
    #: What holds while it is blank.
    usual: str
    choices: Mapping[str, str] = {}


def _own(*names: str) -> dict[str, str]:
    return {name: name for name in names}


#: The only options that the page can set. None names a file or a plugin.
READING = {
    "unit": Setting("Unit of length", "as the files say", _own("mm", "cm", "m", "in", "ft")),
    "days_to_delivery": Setting("Days to delivery", "each product's own"),
    "width": Setting("Product width", "each product's own"),
    "sales_period": Setting("Sales period", "as the files say", _own("day", "week", "month")),
    "decimal": Setting("Decimal mark", "as the files show", {"point": "point: 3.5", "comma": "comma: 3,5"}),
    "date_order": Setting(
        "Date order", "as the files show", {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
    ),
    "encoding": Setting(
        "Text encoding",
        "as the files show",
        _own(
            "utf-8",
            "utf-16",
            "cp1250",
            "cp1251",
            "cp1252",
            "cp1253",
            "cp1254",
            "cp1257",
            "gbk",
            "big5",
            "cp932",
            "cp949",
        ),
    ),
    "variance_ratio": Setting("Variance ratio", "2"),
}
PLANNING = {
    "min_facings": Setting("Fewest facings", "0"),
    "min_days_of_supply": Setting("Fewest days of supply", "0"),
    "max_days_of_supply": Setting("Most days of supply", "no limit"),
    "finger_space": Setting("Finger space", "0"),
    "substitution": Setting("Substitution", "0, and at most 1"),
    "plan_from": Setting("First day of the plan", "after the sales"),
    "horizon_days": Setting("Days in the plan", "91"),
}
SETTINGS = READING | PLANNING
KINDS = {
    "products": "Products",
    "shelves": "Shelves",
    "sales": "Sales",
    "present": "Present plan",
    "promotions": "Promotions",
}
_FLAGS = {ProblemOptions.spelling(name): f"“{setting.label}”" for name, setting in SETTINGS.items()} | {
    "--max-changes": "“Most changes”",
    "--block-by": "“Blocks”",
    "--sales": "a file of sales",
    "--present": "a present plan",
    "--shelves": "a file of shelves",
}
#: Advice that only a terminal can take, where the page has a list.
_FOR_A_TERMINAL = re.compile(
    r"[;.] (?:Is it|Name its|Name the|Say it|choose|rename or|if it is the|to go by).* --(?:column|kind)"
    r".*|; --(?:column|sheet) .*|; add --sales-period .*|: unlock it(?: or change that)?"
)


def plain(message: str) -> str:
    text = re.sub(
        r"(?<!\S)(--[a-z-]+)(?: FILE)?", lambda it: _FLAGS.get(it[1], it[0]), _FOR_A_TERMINAL.sub("", message)
    )
    return text if text.endswith((".", ":", "?", "…")) else f"{text}."


def sentence(message: str) -> str:
    """For a message that does not begin with a file's name."""
    return (text := plain(message))[:1].upper() + text[1:]


def edit_words(edit: Edit, names: Mapping[str, str], unit: str) -> str:
    what, name, value = edit
    if what == "column":
        return "Products keep their shelves"
    if what == "width":
        return f"Shelf {name} is {value:,.12g}{f' {unit}' * bool(unit)} wide"
    if name == "max_changes" and what == "option":
        return "No cap on changes" if value is None else f"At most {counted(value, 'change')}"
    if what == "option":
        return "No blocks" if value is None else f"Blocks by {value}"
    if value.facings == 0:
        return f"{names.get(name, name)} is dropped"
    count = "" if value.facings is None else f" has {counted(value.facings, 'facing')}"
    shelf = "" if value.shelf is None else f"{'' if count else ' stands'} on shelf {value.shelf}"
    return f"{names.get(name, name)}{count + shelf or ' is unlocked'}"


def amount(a_day: float) -> str:
    """Without its sign."""
    if (size := abs(a_day)) < 0.0005:
        return "under 0.001" if size else "0"
    return f"{size:,.3f}" if size < 1 else f"{size:,.2f}"


def outcome_words(before: View | None, after: View | None) -> str:
    if not (after and after.figures):
        return "There is no plan."
    if not (before and before.figures):
        return "Now there is a plan."
    rise = after.figures.objective - before.figures.objective
    pairs = list(zip(before.products, after.products, strict=True))
    recounted = sum(old.facings != new.facings for old, new in pairs)
    moved = sum(old.facings == new.facings and old.shelf != new.shelf for old, new in pairs)
    moves = f"Facings change for {counted(recounted, 'product')}" if recounted else "No facings change"
    moves += f", and {counted(moved, 'other moves', 'others move')} to another shelf." if moved else "."
    if abs(rise) <= 1e-9 * abs(after.figures.objective):
        return f"That costs nothing. {moves}"
    units = " units" * after.figures.counts_units
    return f"That {'costs' if rise > 0 else 'saves'} {amount(rise)}{units} a day. {moves}"


def product_facts(item: Item) -> dict[str, object]:
    facts = {"Lost sales a day": f"{item.lost_sales:,.3f}"}
    if item.facings:
        facts = {
            "Risk of selling out": figure(item.risk, ".0%"),
            **facts,
            "Units on the shelf": f"{item.stock:,.0f}",
            "Days of supply": figure(item.days_of_supply, ",.1f"),
        }
    note = f"No facing: {plain(item.reason)}" if item.reason else ""
    if change := item.change:
        shelf = f" on shelf {change.current_shelf}" if change.current_shelf else ""
        note += f" Today it has {counted(change.current_facings, 'facing')}{shelf}."
    return {
        "caption": " · ".join(filter(None, (item.name and item.product, item.brand))),
        "facts": list(facts.items()),
        "note": note.strip(),
    }
