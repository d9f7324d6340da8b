"""The checked answer to a problem, with its table, JSON, text and planogram."""
