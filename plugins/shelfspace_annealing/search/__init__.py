"""The `anneal` solver."""
