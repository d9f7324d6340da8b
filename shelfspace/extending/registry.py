"""The plugins in force for one call: installed, registered from Python, and passed in."""

import logging
import os
import sys
from collections.abc import Callable, Hashable, Iterable
from dataclasses import is_dataclass, replace
from functools import cached_property, lru_cache
from importlib.metadata import Distribution, entry_points
from types import ModuleType
from typing import Any, TypeVar

import pluggy

from shelfspace.errors import InputError, unknown_name
from shelfspace.extending import hooks
from shelfspace.extending.blame import describe
from shelfspace.extending.loading import OWN_CLASSES, Offer, kind_of, offer, offers_of
from shelfspace.extending.options import Configurable, converted, spec_text
from shelfspace.extending.plugin_file import PluginFile, loaded_files
from shelfspace.extending.solver import Solver
from shelfspace.extending.spec import Spec, split_spec
from shelfspace.streams import printing_aside

#: The path of a Python file, a `Solver` or `Distribution` class, or a module or object with hooks.
Plugin = Any
#: A SPEC, a solver class, or a solver with its options set.
SolverLike = str | type[Solver] | Solver
_Plugin = TypeVar("_Plugin")
_Kind = TypeVar("_Kind", bound=Configurable)

_registered: dict[object, Plugin] = {}
_log = logging.getLogger("shelfspace")


def register(plugin: _Plugin) -> _Plugin:
    """Add a class (a solver, distribution, constraint or cost term), a module with hooks or a file.

    It lasts for the rest of this process, and works as a class decorator. Defining the class again, as a
    notebook does, replaces it.
    """
    if isinstance(plugin, type):
        if fault := _class_offer(plugin).fault:
            raise InputError(fault)
        if plugin.__module__ in loaded_files:  # It belongs to that file, in place of a hook.
            vars(sys.modules[plugin.__module__]).setdefault(OWN_CLASSES, []).append(plugin)
        else:
            _registered[plugin.__module__, plugin.__qualname__] = plugin
    else:
        _registered[str(plugin) if isinstance(plugin, str | os.PathLike) else id(plugin)] = plugin
    return plugin


class Registry:
    def __init__(self, plugins: tuple[Plugin, ...]) -> None:
        self.files = tuple(plugin for plugin in plugins if isinstance(plugin, PluginFile))
        self._manager = pluggy.PluginManager("shelfspace")
        self._manager.add_hookspecs(hooks)
        offers = []
        # Not pluggy's own entry-point loader, which lets one failed import end the rest.
        for point in entry_points(group="shelfspace"):
            offers += offers_of(self._manager, point.load, point.name, *_package_of(point.dist))
        for plugin in plugins:
            offers += self._offers_of(plugin)
        self.offers = _without_clashes(offers)

    def _offers_of(self, plugin: Plugin) -> list[Offer]:
        if isinstance(plugin, type):
            return [_class_offer(plugin)]
        if isinstance(plugin, PluginFile):
            offers = offers_of(self._manager, plugin.load, plugin.path.stem, plugin.path.name, None)
        else:
            name = plugin.__name__ if isinstance(plugin, ModuleType) else type(plugin).__name__
            offers = offers_of(self._manager, lambda: plugin, name, name, None)
        for failed in offers:
            if failed.item is None:
                _log.warning("%s", failed.fault)
        return offers

    def find(self, kind: str, name: str) -> Offer:
        offers = {_key(found.name): found for found in self.offers if found.kind == kind}
        if (found := offers.get(_key(name))) is None:
            message = unknown_name(kind, name, [found.name for found in offers.values() if not found.fault])
            broken = [str(found.fault) for found in self.offers if found.item is None]
            raise InputError(". Note that ".join([message, *broken]))
        if found.fault:
            raise InputError(f'the {kind} "{name}" is unavailable: {found.fault}')
        return found

    @cached_property
    def has_guests(self) -> bool:
        """Whether any plugin is not our own."""
        return any(found.package != "shelfspace" for found in self.offers)

    def kinds_named(self, name: str) -> set[str]:
        return {found.kind for found in self.offers if found.item and _key(found.name) == _key(name)}

    def spec(self, solver: SolverLike) -> Spec:
        if isinstance(solver, str):
            name, options = split_spec(solver)
            found = self.find("solver", name)
            return Spec(solver.strip(), _created(found.item, options), found.package, found.version)
        kind = solver if isinstance(solver, type) else type(solver)
        known = [found for found in self.offers if found.item is kind and not found.fault]
        found = known[0] if known else offer("solver", kind, kind.__module__, None)
        if found.fault:
            raise InputError(found.fault)
        instance = _created(solver, {}) if isinstance(solver, type) else solver
        return Spec(spec_text(instance), instance, found.package, found.version)

    def create(self, kind: str, given: Any) -> Any:
        """A constraint or cost term from its SPEC or class, or as it is if its options are set."""
        if isinstance(given, str):
            name, options = split_spec(given, kind)
            return _created(self.find(kind, name).item, options)
        if fault := offer(kind, given if isinstance(given, type) else type(given), "", None).fault:
            raise InputError(fault)
        return _created(given, {}) if isinstance(given, type) else given

    @cached_property
    def model_writers(self) -> dict[str, Callable[..., None]]:
        """By file ending. A plugin that was passed in comes before an installed one."""
        offered = reversed(self._manager.hook.shelfspace_model_writers())
        return {ending.lower(): write for writers in offered for ending, write in writers.items()}

    @cached_property
    def observers(self) -> list[pluggy.HookImpl]:
        return self._manager.hook.shelfspace_run_finished.get_hookimpls()

    def run_finished(self, result: object) -> None:
        for observer in self.observers:
            try:
                with printing_aside():
                    observer.function(*(result for _ in observer.argnames))
            except (Exception, SystemExit) as error:
                package = observer.plugin_name.partition(":")[0]
                _log.warning("%s failed in shelfspace_run_finished: %s", package, describe(error))


def load_registry(plugins: Iterable[Plugin] = ()) -> Registry:
    given = [plugins] if isinstance(plugins, str | os.PathLike | type) else plugins
    every = [
        PluginFile.read(plugin) if isinstance(plugin, str | os.PathLike) else plugin
        for plugin in (*_registered.values(), *given)
    ]
    build = _registry if all(isinstance(plugin, Hashable) for plugin in every) else Registry
    return build(tuple(every))


_registry = lru_cache(maxsize=16)(Registry)


def _created(solver: type[_Kind], given: dict[str, str]) -> _Kind:
    try:
        # A dataclass has a constructor of its own, which would take the options as text.
        return solver(**(converted(solver, given) if is_dataclass(solver) else given))
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{solver.name} could not be created: {describe(error)}") from error


@lru_cache(maxsize=1)  # A package's entry points come together, and its metadata is slow to parse.
def _package_of(distribution: Distribution | None) -> tuple[str, str | None]:
    about = distribution.metadata if distribution else None
    return (about["Name"], about["Version"]) if about else ("an unknown package", None)


def _class_offer(plugin: type) -> Offer:
    return offer(kind_of(plugin), plugin, plugin.__module__, None)


def _key(name: str) -> str:
    return name.lower().replace("_", "-")


def _without_clashes(offers: list[Offer]) -> list[Offer]:
    """Where two things claim one name, neither wins."""
    claims: dict[tuple[str, str], list[Offer]] = {}
    for found in offers:
        rivals = claims.setdefault((found.kind, _key(found.name)), [])
        if found.item is None or all(rival.item is not found.item for rival in rivals):
            rivals.append(found)
    settled = []
    for rivals in claims.values():
        # A plugin that failed to load claims no name, though it is listed under its own.
        settled += [found for found in rivals if found.item is None and len(rivals) == 1]
        settled += [
            replace(found, name=f"{found.name} ({found.package})")
            for found in rivals
            if found.item is None and len(rivals) > 1
        ]
        if len(loaded := [found for found in rivals if found.item is not None]) > 1:
            packages = " and ".join(found.package for found in loaded)
            fault = f'duplicate name: {packages} each register "{loaded[0].name}"; rename or remove one'
            loaded = [replace(found, fault=fault) for found in loaded]
        settled += loaded
    return settled
