"""Word of a compilation, on standard error and for whoever follows the progress."""

import logging
from types import FunctionType

from shelfspace.progress import tell


def announce(function: FunctionType) -> None:
    name = f"{function.__module__}.{function.__qualname__}"
    logging.getLogger("shelfspace").warning(
        "Compiling for this machine, once: %s", name, extra={"routine": True}
    )
    tell("Compiling for this computer, once")
