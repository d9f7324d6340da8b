"""What a run was made with, beside its solver."""

import platform
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

_LIBRARIES = ("shelfspace", "numpy", "scipy", "numba", "highspy", "pyomo", "pymoo")


@cache
def library_versions() -> dict[str, str | None]:
    return {"python": platform.python_version()} | {name: version_of(name) for name in _LIBRARIES}


def machine_text(processor: str, libraries: Mapping[str, str | None]) -> str:
    return (
        f"{processor} with {', '.join(f'{name} {version}' for name, version in libraries.items() if version)}"
    )


def version_of(module: str) -> str | None:
    """The version of the installed distribution that provides `module`."""
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(module)
    return ", ".join(map(metadata.version, sorted(_providers().get(module, ())))) or None


_providers = cache(metadata.packages_distributions)


@cache
def cpu() -> str:
    if sys.platform == "linux":
        with suppress(OSError):
            for line in Path("/proc/cpuinfo").read_text(errors="replace").splitlines():
                if line.startswith("model name"):
                    return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
