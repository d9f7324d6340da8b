"""Where in a plugin an exception arose."""

import os
import traceback
from pathlib import Path

import pluggy

_LIBRARIES = tuple(
    f"{Path(file).parents[depth]}{os.sep}"
    for file, depth in ((os.__file__, 0), (pluggy.__file__, 1), (__file__, 1))
)


def describe(error: BaseException) -> str:
    """An exception and the line that raised it, in one line."""
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename[:1] != "<"]
    if isinstance(error, SyntaxError) or not frames:
        return text
    # The author's own line says more than a line in the library that it called.
    frame = ([frame for frame in frames if not frame.filename.startswith(_LIBRARIES)] or frames)[-1]
    return f"{text} ({frame.filename}, line {frame.lineno})"
