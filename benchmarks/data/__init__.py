"""Builds the folder of public data that the benchmarks and some tests read."""
