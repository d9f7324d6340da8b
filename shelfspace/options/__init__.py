"""Each option for reading, declared once: the flag, the Python keyword and the study file's key follow.

Nothing here loads NumPy or Polars, as `--help` reads it.
"""
