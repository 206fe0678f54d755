"""Rolling stock: the assumed circulation, the composition model, and each unit's day."""
