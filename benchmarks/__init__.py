"""Measurements of speed, gaps and forecasts. Each module runs as `python -m benchmarks.NAME`."""
