"""Side-by-side measurements. Each module's `measure(data)` returns the figures for the performance page."""
