"""The products and their shelves."""
