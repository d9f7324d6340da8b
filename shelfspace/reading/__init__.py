"""From the user's tables to problems: one for each store and category."""
