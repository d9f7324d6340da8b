"""The base class of all solvers."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any, ClassVar, dataclass_transform

from shelfspace.extending import options

if TYPE_CHECKING:
    from shelfspace.model.plan import Plan
    from shelfspace.model.problem import Problem
    from shelfspace.model.stack import Stack
    from shelfspace.running.run import Run


@dataclass_transform(kw_only_default=True)
class Solver:
    """Subclass with a `name` and a `solve`. Typed fields are options; each run gets a fresh copy."""

    name: ClassVar[str]
    #: Which of `shelfspace.FEATURES` it handles. A problem with another is `unsupported`.
    features: ClassVar[Collection[str]] = ()
    #: True if the seed makes no difference, so that one run stands for all seeds.
    deterministic: ClassVar[bool] = False
    #: Modules that it imports when it runs. If one is not installed, the solver is unavailable.
    requires: ClassVar[Collection[str]] = ()
    #: The option that a study's iteration budget sets. None for that option means "use all the time".
    budget: ClassVar[str] = "iterations"

    def __init_subclass__(cls, **settings: Any) -> None:
        super().__init_subclass__(**settings)
        options.resolve_types(cls)

    def __init__(self, /, **given: Any) -> None:
        vars(self).update(options.validate(type(self), given))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {options.spec_text(self)}>"

    def warm_up(self) -> None:
        """Import heavy libraries. It is called before each run, off the clock."""

    def solve(self, problem: Problem, run: Run) -> Any:
        """Return each product's facings, or a `Plan`, or None to answer with the last plan reported."""
        raise NotImplementedError(f"{type(self).__name__} has no solve method")

    def solve_stack(self, stack: Stack, run: Run) -> Plan | None:
        """Optional, for an exact solver on a chain: all facings, and an array of each problem's bound.

        A problem that this does not prove optimal goes to `solve`.
        """
        return None
