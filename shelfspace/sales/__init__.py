"""From a sales table to each product's history, its demand, and a replay of plans on later sales."""
