"""Sales in each of their shapes."""
