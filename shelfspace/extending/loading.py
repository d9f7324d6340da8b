"""Importing one plugin and asking what it offers, so that its faults stay its own."""

import inspect
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import pluggy

from shelfspace.errors import unknown_name
from shelfspace.extending import hooks, options
from shelfspace.extending.blame import describe
from shelfspace.extending.solver import Solver
from shelfspace.extending.terms import Constraint, CostTerm
from shelfspace.model.demand import Distribution
from shelfspace.model.problem import ALL_FEATURES
from shelfspace.streams import printing_aside

#: For each kind of offer: its hook, and the class that it must be or derive from.
KINDS: dict[str, tuple[str, type]] = {
    "solver": ("shelfspace_solvers", Solver),
    "distribution": ("shelfspace_distributions", Distribution),
    "constraint": ("shelfspace_constraints", Constraint),
    "cost term": ("shelfspace_cost_terms", CostTerm),
    "problem source": ("shelfspace_problem_sources", hooks.ProblemSource),
}
_METHODS: dict[type, tuple[str, ...]] = {Constraint: ("usage", "limits"), CostTerm: ("cost",)}
#: Where a plugin file keeps the classes that it gave to `register`.
OWN_CLASSES = "_shelfspace_registered"
_HOOKS = [name for name in vars(hooks) if name.startswith("shelfspace_")]


@dataclass(frozen=True)
class Offer:
    """Something that a package offers under a name. With a `fault` it is unavailable."""

    kind: str
    name: str
    package: str
    version: str | None
    item: Any = None
    fault: str | None = None


def offers_of(
    manager: pluggy.PluginManager, load: Callable[[], object], name: str, package: str, version: str | None
) -> list[Offer]:
    """Register a plugin. What goes wrong is listed under the plugin's own `name`, among the solvers."""
    offers: list[Offer] = []
    faults: list[str] = []
    with _guarded(faults, "failed to load"):
        plugin = load()
        if manager.is_registered(plugin):
            return []
        manager.register(plugin, f"{package}:{name}:{id(plugin)}")
        faults += _hook_faults(manager, plugin)
        offers += [offer(kind_of(own), own, package, version) for own in getattr(plugin, OWN_CLASSES, ())]
        for kind, (hook, _) in KINDS.items():
            others = [other for other in manager.get_plugins() if other is not plugin]
            with _guarded(faults, f"failed in {hook}"):
                for items in manager.subset_hook_caller(hook, others)():
                    for item in [items] if isinstance(items, type) else items:
                        offers.append(offer(kind, item, package, version))
    if faults:
        taken = any(found.name == name for found in offers)
        fault = f"{package} {'; '.join(faults)}"
        offers.append(Offer("solver", f"{name} (plugin)" if taken else name, package, version, fault=fault))
    return offers


def kind_of(plugin: type) -> str:
    return next((kind for kind, (_, base) in KINDS.items() if issubclass(plugin, base)), "solver")


def offer(kind: str, item: Any, package: str, version: str | None) -> Offer:
    base, name = KINDS[kind][1], getattr(item, "name", None)
    label = getattr(item, "__name__", type(item).__name__)
    faults: list[str] = []
    if not (isinstance(item, base) if base is hooks.ProblemSource else base in getattr(item, "__mro__", ())):
        faults.append(f"{label} is not a subclass of shelfspace.{base.__name__}")
    elif not (isinstance(name, str) and re.fullmatch(r"[^\s:,=|]+", name)):
        faults.append(f'{label} needs a name such as "my-{kind.split()[0]}", without spaces or any of :,=|')
    elif base is Solver:
        with _guarded(faults, f"{label} has a faulty declaration"):
            faults += _solver_faults(item)
    elif methods := _METHODS.get(base):
        with _guarded(faults, f"{label} has a faulty declaration"):
            options.defaults(item)
        faults += [f"{label} has no {it} method" for it in methods if getattr(item, it) is getattr(base, it)]
    name = name if isinstance(name, str) and name else label
    return Offer(kind, name, package, version, item, "; ".join(faults) or None)


def _solver_faults(solver: type[Solver]) -> Iterator[str]:
    options.defaults(solver)
    if solver.solve is Solver.solve:
        yield f"{solver.__name__} has no solve method"
    for setting in ("features", "requires"):
        if isinstance(text := getattr(solver, setting), str):
            yield f'{setting} must be a collection: write ["{text}"]'
            return
    for feature in set(solver.features) - ALL_FEATURES:
        yield unknown_name("feature", feature, ALL_FEATURES)
    for module in solver.requires:
        if module not in sys.modules and find_spec(module.partition(".")[0]) is None:
            yield f"it needs {module}, which is not installed"


def _hook_faults(manager: pluggy.PluginManager, plugin: object) -> Iterator[str]:
    implemented = {caller.name for caller in manager.get_hookcallers(plugin) or ()}
    for hook in sorted(implemented.difference(_HOOKS)):
        yield f"implements an {unknown_name('hook', hook, _HOOKS)}"
    if unmarked := [
        name
        for name in set(dir(plugin)) - implemented
        if name in _HOOKS and manager.parse_hookimpl_opts(plugin, name) is None
    ]:
        yield f"has {' and '.join(sorted(unmarked))} without @shelfspace.hookimpl above it"
    elif not implemented and inspect.ismodule(plugin) and not hasattr(plugin, OWN_CLASSES):
        yield "implements no hook: add shelfspace_solvers, marked with @shelfspace.hookimpl"


@contextmanager
def _guarded(faults: list[str], what: str) -> Iterator[None]:
    try:
        with printing_aside():
            yield
    except (Exception, SystemExit) as error:
        faults.append(f"{what}: {describe(error)}")
