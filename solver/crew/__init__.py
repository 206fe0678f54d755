"""Import paths that an earlier manual showed. The code is in `solver.engines.crew`."""
