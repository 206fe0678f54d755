"""The railway, what happens to it, and what is done about it. Frozen and validated."""
