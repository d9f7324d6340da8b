"""SciPy's special functions, without the import of their package, which takes longer than a small solve."""

import sys
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType

import numpy as np

_PACKAGE = "scipy.special"
#: The extension module that defines most of them. It needs only NumPy.
_EXTENSION = f"{_PACKAGE}._special_ufuncs"


@cache
def special(name: str) -> np.ufunc:
    """The very function that `scipy.special` has under this name."""
    return getattr(_extension(), name, None) or getattr(import_module(_PACKAGE), name)


@cache
def _extension() -> ModuleType | None:
    """None where the package is loaded anyway, or is laid out otherwise."""
    if _PACKAGE not in sys.modules and (scipy := find_spec("scipy")) and scipy.origin:
        spec = PathFinder.find_spec(_EXTENSION, [str(Path(scipy.origin).with_name("special"))])
        with suppress(ImportError):
            if spec and spec.loader:
                spec.loader.exec_module(module := module_from_spec(spec))
                return module
    return None
