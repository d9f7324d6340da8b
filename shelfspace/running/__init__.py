"""Running a solver under the core's clock and seed, and checking what it answers."""
