"""How long a disruption will last, and what it costs to be wrong about that."""
