"""From cells as they were typed to numbers, dates and identifiers."""
