"""The dispatcher's inner loops, compiled, and the arrays that they work on."""
