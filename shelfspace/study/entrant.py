"""A solver as a study's results name it."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Entrant:
    #: The SPEC as the user gave it.
    name: str
    #: The SPEC with the study's budget.
    text: str
    time_limit: float
    is_bundled: bool
