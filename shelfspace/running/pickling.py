"""Pickling for a worker that may run on another system, and cannot import the user's script."""

import io
import sys
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import cloudpickle


class _Portable(cloudpickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        # A WindowsPath cannot be made on Linux, nor a PosixPath on Windows.
        return (Path, (value.as_posix(),)) if isinstance(value, Path) else super().reducer_override(value)


def portable(value: object, modules: Iterable[str]) -> bytes:
    """What a script defines goes by value, and so does what `modules` do, where that is possible."""
    with suppress(Exception), ExitStack() as by_value:
        for module in map(sys.modules.__getitem__, modules):
            cloudpickle.register_pickle_by_value(module)
            by_value.callback(cloudpickle.unregister_pickle_by_value, module)
        return _pickled(value)
    return _pickled(value)


def _pickled(value: object) -> bytes:
    _Portable(file := io.BytesIO()).dump(value)
    return file.getvalue()
