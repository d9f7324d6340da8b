"""One-file HTML pages that work offline. Templates extend page.html, and escape what they are given."""

from functools import cache

import jinja2

from shelfspace.reports.text import figure


@cache
def _templates(package: str) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [jinja2.PackageLoader(package), jinja2.PackageLoader("shelfspace.reports")]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["figure"] = figure
    return environment


def render(package: str, template: str, /, **values: object) -> str:
    """Fill in a template from the `templates` folder of a job's package. It can use those of the kit."""
    return _templates(package).get_template(template).render(values)
