"""See `race`, which worker processes must be able to import."""

from benchmarks.blocks.race import main

main()
