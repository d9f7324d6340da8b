"""The files of a new solver package."""
