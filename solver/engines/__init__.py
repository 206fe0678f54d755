"""The optimisers, one package a stage. Each takes a problem and returns checked plans."""
