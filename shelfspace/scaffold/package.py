"""Writing a package that installs, registers a working solver and tests it."""

import os
import re
from importlib.metadata import distributions
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory

from shelfspace.errors import InputError
from shelfspace.extending.registry import load_registry

_NAME = re.compile(r"[A-Za-z0-9]+([-_][A-Za-z0-9]+)*")
_LONGEST = 64
_FILES = {
    "pyproject.toml": "pyproject.toml.in",
    "README.md": "README.md.in",
    "src/$module/__init__.py": "solver.py.in",
    "tests/test_$module.py": "tests.py.in",
}


def write_package(name: str) -> list[Path]:
    """Write the folder `name` in the current one, whole or not at all, and return its files."""
    _check(name)
    words = re.split("[-_]", name.lower())
    if words[0] == "shelfspace" and len(words) > 1:
        words = words[1:]
    module, camel = _free_module(words), "".join(word.capitalize() for word in words)
    values = {
        "name": name,
        "module": module,
        "distribution": module.replace("_", "-"),
        "solver": f"Solver{camel}" if camel[0].isdigit() else f"{camel.removesuffix('Solver') or 'My'}Solver",
    }
    templates = files("shelfspace.scaffold") / "templates"
    written = {Path(name, Template(path).substitute(values)): source for path, source in _FILES.items()}
    try:
        with TemporaryDirectory(dir=".", prefix=".shelfspace-") as scratch:
            for path, source in written.items():
                (scratch / path).parent.mkdir(parents=True, exist_ok=True)
                text = Template((templates / source).read_text(encoding="utf-8")).substitute(values)
                (scratch / path).write_text(text, encoding="utf-8")
            Path(scratch, name).rename(name)
    except OSError as error:
        raise InputError(f"{name}: cannot be written: {error.strerror or error}") from error
    return list(written)


def _check(name: str) -> None:
    if not _NAME.fullmatch(name) or len(name) > _LONGEST:
        raise InputError(
            f"{name!r} cannot name a solver and its folder: use up to {_LONGEST} of a-z, A-Z and 0-9, "
            "with single hyphens or underscores between them, as in my-solver"
        )
    if os.path.lexists(name):
        raise InputError(f"{name} exists already: choose another name, or remove it")
    for found in load_registry().offers:
        if found.kind == "solver" and _plain(found.name) == _plain(name):
            raise InputError(f'{found.package} has a solver "{found.name}" already: choose another name')


def _free_module(words: list[str]) -> str:
    """A name that shadows no module and, as a distribution's, replaces none when it is installed."""
    installed = {_plain(package.name or "") for package in distributions()}
    module = "_".join(["shelfspace", *words])
    while find_spec(module) or _plain(module) in installed:
        module += "_solver"
    return module


def _plain(name: str) -> str:
    return name.lower().replace("_", "-")
