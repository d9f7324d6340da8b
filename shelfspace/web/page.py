"""A state as HTML: the whole page, or its regions for the script to put in place."""

from typing import Any

from shelfspace.options.problems import ProblemOptions
from shelfspace.reports import wording as figures
from shelfspace.reports.page import render
from shelfspace.tables.fields import FIELDS
from shelfspace.web import questions, uploads, wording
from shelfspace.web.state import Notice, State

_REGIONS = ("tools", "files", "shelf", "compare")
_KIT = {
    "wording": wording,
    "questions": questions.questions,
    "address": questions.address,
    "uploads": uploads,
    "fields": FIELDS,
    "flags": ProblemOptions.flags(),
    "percent": figures.percent,
    "duration": figures.duration,
    "counted": figures.counted,
}


def whole(state: State, token: str) -> str:
    return render(__package__, "desk.html", update=update(state, None, token), **_KIT)


def update(state: State, notice: Notice | None, token: str) -> dict[str, Any]:
    view = state.view
    shown = {"state": state, "survey": state.survey, "view": view, "token": token, **_KIT}
    details = {item.index: item for item in view.items} if view else {}
    return {
        "regions": {name: render(__package__, f"{name}.html", **shown) for name in _REGIONS},
        "about": state.about,
        "hasProblems": bool(state.survey and state.survey.keys),
        "prefix": "".join(f"{part} " for part in state.key if part),
        "isBehind": state.is_behind,
        "notice": notice and notice._asdict(),
        "shelves": [shelf._asdict() for shelf in view.shelves] if view else [],
        "products": [
            product._asdict() | wording.product_facts(details[at])
            for at, product in enumerate(view.products if view and view.has_plan else ())
        ],
    }
