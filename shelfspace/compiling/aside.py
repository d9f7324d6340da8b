"""A process that compiles one kernel into the cache, on another core."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from shelfspace.compiling.kernel import Kernel
from shelfspace.compiling.notice import announce

# Numba would import SciPy's linear algebra, which no kernel with a role needs to be compiled.
_PROGRAM = """
import gc, os, pickle, sys
gc.disable()
sys.path[:], sys.modules["scipy.linalg"] = sys.argv[1:], None
from shelfspace.compiling.machine import compile_for
kernel, arguments = pickle.load(sys.stdin.buffer)
compile_for(kernel.dispatcher, arguments)
os._exit(0)
"""


def compile_aside(kernel: Kernel, arguments: tuple[Any, ...]) -> subprocess.Popen[bytes] | None:
    """None where that would not help. Whatever goes wrong there leaves the compiling to this process."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or Path(kernel.py_func.__code__.co_filename).parent)
    if (
        cores < 2
        or os.environ.get("NUMBA_DISABLE_JIT")
        or (folder.exists() and not os.access(folder, os.W_OK))
    ):
        return None
    try:
        with tempfile.TemporaryFile() as request:
            pickle.dump((kernel, arguments), request, protocol=5)  # It keeps an array read-only.
            request.seek(0)
            command = [sys.executable, "-c", _PROGRAM, *map(str, sys.path)]
            process = subprocess.Popen(
                command, stdin=request, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
    except (OSError, pickle.PicklingError):
        return None
    announce(kernel.py_func)
    return process
