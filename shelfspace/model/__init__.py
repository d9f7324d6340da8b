"""The problem: products, shelves, demand, and the cost of a plan."""
