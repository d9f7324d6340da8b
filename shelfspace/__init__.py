"""Decide how many facings each grocery product gets, so that the fewest sales are lost.

Names are imported on first use, which keeps `shelfspace --help` free of NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shelfspace.backtest.backtesting import backtest
    from shelfspace.compiling import compiled
    from shelfspace.conformance.suite import check_solver
    from shelfspace.errors import Infeasible, InputError, ShelfspaceError, Unsupported
    from shelfspace.exporting import export
    from shelfspace.extending.catalogue import solvers
    from shelfspace.extending.hooks import ProblemSource, hookimpl
    from shelfspace.extending.registry import register
    from shelfspace.extending.solver import Run, Solver
    from shelfspace.extending.terms import Constraint, CostTerm
    from shelfspace.model.arrays import Floats, Ints
    from shelfspace.model.blocks import Blocks
    from shelfspace.model.cost_table import CostTable
    from shelfspace.model.demand import Demand, Distribution
    from shelfspace.model.history import History
    from shelfspace.model.plan import Plan
    from shelfspace.model.problem import FEATURES, Problem
    from shelfspace.model.stack import Stack
    from shelfspace.plans.result import Result
    from shelfspace.plans.results import Results
    from shelfspace.policies.policy import Policy
    from shelfspace.reading.inspecting import inspect
    from shelfspace.reading.inspection import Inspection
    from shelfspace.reading.problems import read_problem, read_problems
    from shelfspace.sales.estimating import estimate
    from shelfspace.selection.selecting import select
    from shelfspace.selection.tuning import tune
    from shelfspace.solving import solve, solve_all
    from shelfspace.study.comparing import compare
    from shelfspace.study.stored.reporting import read_runs, report
    from shelfspace.study.summary import summarize

    __version__: str

_MODULES = {
    "backtest.backtesting": ["backtest"],
    "compiling": ["compiled"],
    "conformance.suite": ["check_solver"],
    "errors": ["Infeasible", "InputError", "ShelfspaceError", "Unsupported"],
    "exporting": ["export"],
    "extending.catalogue": ["solvers"],
    "extending.hooks": ["ProblemSource", "hookimpl"],
    "extending.registry": ["register"],
    "extending.solver": ["Run", "Solver"],
    "extending.terms": ["Constraint", "CostTerm"],
    "model.arrays": ["Floats", "Ints"],
    "model.blocks": ["Blocks"],
    "model.cost_table": ["CostTable"],
    "model.demand": ["Demand", "Distribution"],
    "model.history": ["History"],
    "model.plan": ["Plan"],
    "model.problem": ["FEATURES", "Problem"],
    "model.stack": ["Stack"],
    "plans.result": ["Result"],
    "plans.results": ["Results"],
    "policies.policy": ["Policy"],
    "reading.inspecting": ["inspect"],
    "reading.inspection": ["Inspection"],
    "reading.problems": ["read_problem", "read_problems"],
    "sales.estimating": ["estimate"],
    "selection.selecting": ["select"],
    "selection.tuning": ["tune"],
    "solving": ["solve", "solve_all"],
    "study.comparing": ["compare"],
    "study.stored.reporting": ["read_runs", "report"],
    "study.summary": ["summarize"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}

__all__ = [
    "FEATURES",
    "Blocks",
    "Constraint",
    "CostTable",
    "CostTerm",
    "Demand",
    "Distribution",
    "Floats",
    "History",
    "Infeasible",
    "InputError",
    "Inspection",
    "Ints",
    "Plan",
    "Policy",
    "Problem",
    "ProblemSource",
    "Result",
    "Results",
    "Run",
    "ShelfspaceError",
    "Solver",
    "Stack",
    "Unsupported",
    "backtest",
    "check_solver",
    "compare",
    "compiled",
    "estimate",
    "export",
    "hookimpl",
    "inspect",
    "read_problem",
    "read_problems",
    "read_runs",
    "register",
    "report",
    "select",
    "solve",
    "solve_all",
    "solvers",
    "summarize",
    "tune",
]  # fmt: skip

if not TYPE_CHECKING:
    # Python binds a folder's name here when it first loads the folder, which would hide the function.
    import_module(f"{__name__}.backtest")
    del globals()["backtest"]

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version(__name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
