"""Plans made on past sales and replayed on later ones, with their report."""
