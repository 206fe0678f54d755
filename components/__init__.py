"""All that is seen. It imports `solver`, never the reverse."""
