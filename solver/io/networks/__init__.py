"""A network's tables, read and written."""
