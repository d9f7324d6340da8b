"""Measurements of speed, gaps and forecasts. Each module runs as `python -m benchmarks.NAME`."""

from shelfspace.compiling.starting import quick_start

with quick_start():  # Only a program's first solve runs as plain Python, and it must be none that is timed.
    pass
