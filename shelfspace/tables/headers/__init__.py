"""Which row is the header, and which of the user's columns is which of ours."""
