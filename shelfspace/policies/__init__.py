"""Which solver each category gets: the stored policy, and solving by it."""
