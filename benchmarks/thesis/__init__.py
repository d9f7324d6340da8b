"""The study of Warras's thesis, repeated against the true optimum."""
