from importlib.util import find_spec
from typing import Annotated

from shelfspace.cli import flags
from shelfspace.cli.flags import ProblemFlags, flag
from shelfspace.errors import InputError


def serve(
    products: Annotated[str | None, flags.argument("[PRODUCTS]", "Open these products at once.")] = None,
    *,
    port: Annotated[int | None, flag("--port", "N", "The port on this computer (any that is free).")] = None,
    plugins: flags.Plugins = None,
    problem: ProblemFlags,
) -> None:
    """Open a page to load spreadsheets, adjust the shelf and take the plan away.

    It prints the page's address, and runs until Ctrl-C.
    """
    if not (find_spec("fastapi") and find_spec("uvicorn")):
        raise InputError(
            "The page needs FastAPI and uvicorn: install the extra web, as in "
            "pip install '.[web]' in a clone, or pip install 'shelfspace[web]'"
        )
    from shelfspace.web import server

    server.serve(products, problem.options(), plugins or (), port or 0)
