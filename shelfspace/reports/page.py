"""One-file HTML pages that work offline. Templates extend page.html, and escape what they are given."""

from functools import cache
from typing import Any

import jinja2

from shelfspace.reports.text import figure


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("shelfspace.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["figure"] = figure
    return environment


def render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(values)
