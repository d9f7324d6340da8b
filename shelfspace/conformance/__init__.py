"""What every solver owes its users, checked by running it."""
