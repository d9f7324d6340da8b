"""From a sales table to each product's history and its demand."""
