"""Several shelves: a price for each, then a search among the placements that the prices leave open."""
