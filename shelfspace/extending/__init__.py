"""What a plugin builds on, and how plugins are found."""
