"""The arithmetic of the operating rules, for all engines. The checker has its own, on purpose."""
