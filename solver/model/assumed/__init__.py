"""Rolling stock and duties for a network that has none of its own."""
